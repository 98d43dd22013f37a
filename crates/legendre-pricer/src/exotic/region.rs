//! Where a Bermudan option is exercised.

use super::induction::{self, Effort};
use super::problem::Problem;
use super::throttle::WORK;
use crate::{Contract, Error};

/// Exercise is looked for down to this share of the strike, and for calls up to its reciprocal.
const DEEPEST: f64 = 1e-6;

/// The threshold of the pass. A boundary's error is that of the value over the small angle at which
/// the payoff meets it.
const THRESHOLD: f64 = 1e-14;

/// If the work runs out and the value's error passes this, boundaries are not to be trusted.
const LARGEST_ERROR: f64 = 1e-6;

/// The prices of the asset at which to exercise on one date.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ExerciseRegion {
    time: f64,
    spots: Option<(f64, f64)>,
}

impl ExerciseRegion {
    /// The date, in years.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The lowest and the highest price at which exercise pays, or `None` if it never does.
    ///
    /// A put's region starts at 0 and a call's ends at infinity, except that a negative rate (for a
    /// call, a negative dividend yield) gives it a second boundary.
    pub fn spots(&self) -> Option<(f64, f64)> {
        self.spots
    }
}

/// The region on every date, from a pass that counts all prices as likely.
pub(super) fn regions(
    problem: &Problem,
    contract: Contract,
    times: &[f64],
) -> Result<Vec<ExerciseRegion>, Error> {
    let (floor, maturity) = (DEEPEST.ln(), times[times.len() - 1]);
    let mut regions = vec![None; times.len() - 1];
    if problem.exercises_early() {
        let ceiling = problem.ceiling(maturity);
        let effort = Effort { threshold: THRESHOLD * ceiling, work: WORK, seat: None };
        let pass = induction::run(problem, times, (floor, 0.0), effort);
        if pass.error.is_nan() || pass.throttled && pass.error > LARGEST_ERROR * ceiling {
            return Err(Error::Undefined { reason: "the exercise boundary could not be resolved" });
        }
        regions = pass.regions;
    }
    regions.push(Some((floor, 0.0)));
    let spots = |(lower, upper): (f64, f64)| {
        let lower = if problem.walk.rate >= 0.0 || lower <= floor { 0.0 } else { lower.exp() };
        let (strike, upper) = (contract.strike(), upper.exp());
        if contract.payoff().is_call() {
            (strike / upper, strike / lower)
        } else {
            (strike * lower, strike * upper)
        }
    };
    let region =
        |(&time, region): (_, Option<_>)| ExerciseRegion { time, spots: region.map(spots) };
    Ok(times.iter().zip(regions).map(region).collect())
}
