//! The transitions over the gaps of a schedule, each built once where memory allows.

use super::band::Increment;
use super::density::{Density, Limits};
use super::problem::Problem;
use super::schedule::{REGULAR_GAPS, distinct_gaps, gap_slack};
use super::throttle::WORK;
use super::transition::{CELL_WORK, Transition};

/// A transition, and the increment that it is for.
struct Entry {
    gap: f64,
    shift: f64,
    transition: Transition,
}

/// The transitions met so far.
pub(super) struct Calendar<'a> {
    problem: &'a Problem<'a>,
    limits: Limits,
    /// How far apart two gaps may be and share a transition.
    slack: f64,
    kept: Vec<Entry>,
}

impl<'a> Calendar<'a> {
    /// Shares the work among the densities that a schedule needs.
    pub(super) fn new(problem: &'a Problem, times: &[f64], root: i32, cutoff: f64) -> Self {
        let builds = distinct_gaps(times).unwrap_or(times.len());
        let limits = Limits { root, cutoff, cells: WORK / CELL_WORK / builds };
        Self { problem, limits, slack: gap_slack(times), kept: Vec::new() }
    }

    /// The transition over a gap, followed by a shift.
    pub(super) fn over(&mut self, gap: f64, shift: f64) -> &mut Transition {
        let serves = |entry: &Entry| (entry.gap - gap).abs() <= self.slack && entry.shift == shift;
        let at = self.kept.iter().position(serves).unwrap_or_else(|| {
            self.kept.truncate(REGULAR_GAPS - 1);
            let increment = Increment { walk: &self.problem.walk, gap, shift };
            let density = Density::new(increment, &self.problem.spread, self.limits);
            self.kept.push(Entry { gap, shift, transition: Transition::new(density) });
            self.kept.len() - 1
        });
        &mut self.kept[at].transition
    }
}
