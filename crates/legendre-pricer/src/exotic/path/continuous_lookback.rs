//! Lookbacks on the extreme over all times.
//!
//! Let L be the furthest of the strike, the extreme so far and the spot. Every lookback pays the distance from its
//! strike, or from the last price, to L; and then whatever the extreme goes beyond L.

use super::induced;
use super::problem::PathProblem;
use crate::exotic::budget::{Accuracy, CashGreeks, NOTHING, UNRESOLVED, plus};
use crate::exotic::continuous;
use crate::exotic::contract::Lookback;
use crate::market::log_return;
use crate::{Error, Estimate};

/// The part of the tolerance that is asked of each derivative of the excess, as a Greek adds up two.
const EXCESS_FRACTION: f64 = 0.5;

pub(super) fn solve(
    problem: &PathProblem,
    contracts: &[Lookback],
    accuracy: Accuracy,
) -> Vec<Result<CashGreeks, Error>> {
    if !problem.model.family().is_levy() {
        let reason = "a continuous lookback needs a Lévy model, such as Black-Scholes, Merton, Kou, \
                      variance gamma, NIG or CGMY, or a sum of them";
        return vec![Err(Error::Unsupported { reason }); contracts.len()];
    }
    let (spot, market) = (problem.curves.spot(), (&problem.curves, &problem.periods[..]));
    let mut results = vec![Err(UNRESOLVED); contracts.len()];
    for sign in [1.0, -1.0] {
        let is_on_side = |&at: &usize| contracts[at].is_on_highest() == (sign > 0.0);
        let places: Vec<_> = (0..contracts.len()).filter(is_on_side).collect();
        if places.is_empty() {
            continue;
        }
        let distance = |&at: &usize| sign * log_return(contracts[at].level(spot), spot);
        let distances: Vec<_> = places.iter().map(distance).collect();
        let accuracy = accuracy.scaled(EXCESS_FRACTION);
        let found = continuous::excesses((sign, &distances), &problem.model, market, accuracy);
        for (place, &at) in places.iter().enumerate() {
            let value = |found: &Vec<_>| value(problem, contracts[at], sign, found[place]);
            results[at] = found.as_ref().map(value).map_err(|&error| error);
        }
    }
    results
}

/// A lookback from the `excess` over L, with its derivatives in the distance of L from the spot.
fn value(
    problem: &PathProblem,
    lookback: Lookback,
    sign: f64,
    excess: [Estimate; 3],
) -> CashGreeks {
    let (curves, maturity) = (&problem.curves, problem.fixings.maturity());
    let (level, discount) = (lookback.level(curves.spot()), curves.discount(maturity));
    let [value, slope, bend] = excess;
    // Where today's price is L, it moves with the spot, and so does the excess.
    let (cash, shares, excess) = match level == curves.spot() {
        true => (0.0, level, [value, value, NOTHING[2]]),
        false => (level, 0.0, plus([value, value, bend], -sign, [NOTHING[0], slope, slope])),
    };
    let (strike, last) = match lookback.fixed_strike() {
        Some(strike) if strike == cash => return excess,
        Some(strike) => (strike, 0.0),
        None => (0.0, curves.forward(maturity)),
    };
    let distance = |to: f64, from: f64| [sign * discount * (to - from), discount * (to + from)];
    plus(induced::known(problem, distance(cash, strike), distance(shares, last)), 1.0, excess)
}
