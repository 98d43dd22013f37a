//! From what a contract on a notional is expected to pay, to its price within the tolerance.

use super::problem::PathProblem;
use crate::error::Outcome;
use crate::exotic::budget::{Accuracy, CashGreeks, NOTHING};
use crate::outcome::keep_better;
use crate::{Error, Estimate};

/// No expectation on a notional of 1 is asked for a smaller error, which rounding would hide.
const FINEST_TARGET: f64 = 1e-15;

/// The prices of contracts that do not depend on the spot. `expect` gives what they are expected to pay,
/// aiming at an absolute error, and is asked again if a relative tolerance turns out to be tighter.
pub(super) fn discounted(
    problem: &PathProblem,
    accuracy: Accuracy,
    expect: impl Fn(f64) -> Vec<Outcome>,
) -> Vec<Result<CashGreeks, Error>> {
    let (limit, discount) =
        (accuracy.limits[0], problem.curves.discount(problem.fixings.maturity()));
    let rounding = (2.0 + discount.ln().abs()) * f64::EPSILON;
    let prices = |error: f64| {
        let price = |paid: Estimate| {
            let error = paid.error() + rounding * paid.value().abs();
            Estimate::new(discount * paid.value(), discount * error)
        };
        let expected = expect((error / discount).max(FINEST_TARGET));
        Vec::from_iter(expected.into_iter().map(|paid| paid.map(price)))
    };
    let mut found = prices(limit.absolute);
    let missed = found.iter().flatten().filter(|&&price| limit.judge(price).is_err());
    let needed = missed.map(|&price| limit.around(price)).fold(limit.absolute, f64::min);
    if needed < limit.absolute {
        found.iter_mut().zip(prices(needed)).for_each(|(old, new)| keep_better(old, new));
    }
    found.into_iter().map(|price| Ok([price?, NOTHING[1], NOTHING[2]])).collect()
}
