//! Keeping parallel jobs within a limit on work, whatever the threads do.
//!
//! The jobs are in order of promise. A job counts if those before it have not used up the limit, which
//! is what one thread would do. Threads take the jobs in that order, and take no more once the finished
//! ones have used up the limit. So every job that counts is run, and the few others are thrown away.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

/// What the jobs that count have found.
pub(super) struct Batch<T> {
    /// Their results, in the order of the jobs.
    pub(super) results: Vec<T>,
    pub(super) work: u64,
    /// Whether the limit left out a job.
    pub(super) is_cut_short: bool,
}

impl<T> Batch<T> {
    pub(super) const EMPTY: Self = Self { results: Vec::new(), work: 0, is_cut_short: false };
}

/// Runs `jobs` until they have done the `limit` of work and one has a result. `run` gives a job's
/// result, if it has one, and its work.
pub(super) fn within<J: Send, T: Send>(
    limit: u64,
    jobs: Vec<J>,
    run: impl Fn(J) -> (Option<T>, u64) + Sync,
) -> Batch<T> {
    let has_room = |work: u64, has_result: bool| work < limit || !has_result;
    let (count, work, has_result) = (jobs.len(), AtomicU64::new(0), AtomicBool::new(false));
    let taken =
        jobs.into_iter().take_while(|_| has_room(work.load(Relaxed), has_result.load(Relaxed)));
    let finished = taken.enumerate().par_bridge().panic_fuse().map(|(index, job)| {
        let (result, own) = run(job);
        work.fetch_add(own, Relaxed);
        has_result.fetch_or(result.is_some(), Relaxed);
        (index, result, own)
    });
    let mut finished: Vec<_> = finished.collect();
    finished.sort_by_key(|&(index, ..)| index);

    let (mut results, mut work, mut counted) = (Vec::new(), 0, 0);
    for (_, result, own) in finished {
        if !has_room(work, !results.is_empty()) {
            break;
        }
        results.extend(result);
        (work, counted) = (work + own, counted + 1);
    }
    Batch { results, work, is_cut_short: counted < count }
}
