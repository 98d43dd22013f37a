//! Telling the caller how far a search has come.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// How far a global search has come, counted in descents. One is sent as each descent ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The descents that have ended.
    pub done: usize,
    /// The most that will run.
    pub total: usize,
}

/// Counts descents from any thread and reports each.
pub(crate) struct Tally<'a> {
    done: AtomicUsize,
    total: AtomicUsize,
    report: &'a (dyn Fn(Progress) + Sync),
}

impl<'a> Tally<'a> {
    pub(crate) fn new(report: &'a (dyn Fn(Progress) + Sync)) -> Self {
        Self { done: AtomicUsize::new(0), total: AtomicUsize::new(0), report }
    }

    pub(crate) fn expect(&self, total: usize) {
        self.total.store(total, Relaxed);
    }

    pub(crate) fn advance(&self) {
        let done = self.done.fetch_add(1, Relaxed) + 1;
        (self.report)(Progress { done, total: self.total.load(Relaxed) });
    }
}
