//! Bringing an option with a schedule to its tolerance, by passes of rising effort.
//!
//! One pass is nearly always enough for a price. The exception is a law that is almost an atom and
//! drifts towards a barrier: every date then leaves a step in the value, and resolving them all
//! would take too long. Those steps lie where the walk's density is smooth, so a least-squares panel
//! prices them far better than its own error says, and the changes between passes show that.

use super::goal::{Goal, Jet};
use super::problem::{Problem, Reading};
use super::throttle::WORK;
use crate::Estimate;

/// The work that each pass may take.
const PASS_WORK: [usize; 3] = [WORK / 13, WORK * 3 / 13, WORK * 9 / 13];

/// Each pass lowers the threshold by this factor more than seems needed.
const REFINEMENT: f64 = 4.0;

/// An error is taken as this many times the last change between passes.
const CHANGE_MARGIN: f64 = 8.0;

/// The value on a schedule.
pub(super) fn solve(problem: &Problem, times: &[f64], goal: &Goal) -> Jet {
    let mut effort = problem.effort(times, goal, goal.absolute(), PASS_WORK[0]);
    let mut readings = vec![problem.read(times, effort)];
    let mut best = readings[0].jet;
    for work in &PASS_WORK[1..] {
        let (last, excess) = (&readings[readings.len() - 1], goal.excess(&best));
        let factor = REFINEMENT * if last.throttled { 1.0 } else { excess.max(1.0) };
        let finer = effort.refined(factor, *work, problem.ceiling(times[times.len() - 1]));
        let spent: usize = readings.iter().map(|reading| reading.work).sum();
        let futile = spent > WORK / 2 || finer.threshold == effort.threshold && !last.throttled;
        // Derivatives have no error until there are two passes to compare.
        let compared = !goal.greeks || readings.len() > 1;
        if compared && (excess <= 1.0 || futile) {
            break;
        }
        effort = finer;
        readings.push(problem.read(times, effort));
        for (order, best) in best.iter_mut().enumerate() {
            let latest = judge(&readings, order);
            if latest.error() < best.error() || order > 0 && !compared {
                *best = latest;
            }
        }
    }
    best
}

/// The last pass's derivative of an order, with the error that two passes or more give it.
fn judge(readings: &[Reading], order: usize) -> Estimate {
    let last = &readings[readings.len() - 1];
    let (value, own) = (last.jet[order].value(), last.jet[order].error());
    let mut changes = readings
        .windows(2)
        .rev()
        .map(|pair| (pair[1].jet[order].value() - pair[0].jet[order].value()).abs());
    let doubt = changes.next().map_or(f64::INFINITY, |change| CHANGE_MARGIN * change);
    let error = match changes.next() {
        _ if order > 0 => own + doubt,
        // One change alone can be small by chance.
        Some(before) if last.throttled || readings[1].throttled => {
            own.min(last.floor + doubt + before)
        }
        _ => own,
    };
    Estimate::new(value, error)
}
