//! Arithmetic Asians on dates, by a backward induction in one variable.
//!
//! Let each of the n prices have the weight w = 1/n, and let K be what the fixings so far have left of the
//! strike. The value is homogeneous in wS and K, so it is a function of their ratio. A fixing takes wS from K,
//! and so 1 from K/wS, as a cash dividend takes from a price. This is a backward price convolution, as in
//! Černý and Kyriakou (2011), *An improved convolution algorithm for discretely sampled Asian options*,
//! Quantitative Finance 11, 381–389. One pass serves every strike and every past.
//!
//! A put is between 0 and K, and a call follows from it by parity. Where the strike is far above the mean, or
//! the model's left tail is too heavy for that pass, the claim to min(mean, K) is valued in shares instead.

use super::induced::{self, Position};
use super::problem::PathProblem;
use crate::Error;
use crate::estimate::UNKNOWN;
use crate::exotic::budget::{Accuracy, CashGreeks};
use crate::exotic::contract::{Asian, BoundedPut, Event, Past};
use crate::exotic::convergence::Replication;

/// A tail is heavy if it falls more slowly than the exponential at this rate. The walk's range then
/// exceeds a hundred, and a pass takes several times as long.
const HEAVY_TAIL: f64 = 0.25;
/// A strike is far if it is this many times the mean of the forwards. Parity then loses two digits, which
/// cost more than the pass in shares does.
const FAR_STRIKE: f64 = 64.0;

pub(super) fn solve(
    problem: &PathProblem,
    contracts: &[Asian],
    accuracy: Accuracy,
) -> Vec<Result<CashGreeks, Error>> {
    let (times, curves) = (problem.fixings.times(), &problem.curves);
    let forwards: f64 = times.iter().map(|&time| curves.forward(time)).sum();
    let strip = problem.model.at(problem.fixings.maturity()).map(|law| law.strip());
    let shares_above = match strip {
        Ok(strip) if strip.upper() - 1.0 < HEAVY_TAIL.min(-strip.lower()) => f64::INFINITY,
        Ok(strip) if strip.lower() > -HEAVY_TAIL => 0.0,
        _ => FAR_STRIKE,
    };
    let position = |&asian: &Asian| position(problem, asian, forwards, shares_above);
    induced::solve(problem, contracts.iter().map(position), accuracy)
}

/// An option whose later prices have `forwards` that add up to this. It is valued in shares if its strike is
/// above some multiple of their part of the mean.
fn position(problem: &PathProblem, asian: Asian, forwards: f64, shares_above: f64) -> Position {
    let (fixings, maturity) = (problem.fixings.times().len(), problem.fixings.maturity());
    let (spot, discount) = (problem.curves.spot(), problem.curves.discount(maturity));
    let (average, count) = match asian.past {
        Some(Past::Fixings { average, count }) => (average, count as f64),
        _ => (0.0, 0.0),
    };
    let total = count + f64::from(asian.with_today) + fixings as f64;
    // The parts of the mean: from the past, from today and from later prices.
    let [past, today, later] =
        [average * count, spot * f64::from(asian.with_today), forwards].map(|sum| sum / total);
    let (strike, is_call) = (asian.contract.strike(), asian.contract.payoff().is_call());
    let left = strike - past - today;

    // Multiples of the later part of the mean, and of what is left of the strike. Rounding that moves the put too.
    let known = |of_later: f64, of_left: f64| {
        let has_left = of_left != 0.0 || left < strike;
        let cash = [of_left * (strike - past), f64::from(has_left) * (strike + past)];
        let rounded_sum = later * (fixings as f64).sqrt();
        let shares = [of_later * later - of_left * today, of_later.abs() * rounded_sum + today];
        induced::known(problem, cash.map(|own| discount * own), shares.map(|own| discount * own))
    };
    let parity = f64::from(is_call);
    if left <= 0.0 || maturity == 0.0 {
        let paid = f64::from(left > later);
        let mut known = known(parity - paid, paid - parity);
        if left == later {
            known[1..].fill(UNKNOWN);
        }
        return (Replication::of(0.0, known), None);
    }
    let in_shares = left > shares_above * later;
    let (amount, known) = match in_shares {
        true => (-1.0, known(parity, 1.0 - parity)),
        false => (1.0, known(parity, -parity)),
    };
    // If today is a fixing, the spot also moves K. The value is homogeneous, which gives its slope in that.
    let gearing = 1.0 + today / left;
    let amounts = [[1.0, 0.0, 0.0], [1.0 - gearing, gearing, 0.0], [0.0, 0.0, gearing * gearing]];
    let replication =
        Replication { known, amounts: amounts.map(|row| row.map(|own| amount * own)) };
    let put = BoundedPut::on_path(Event::Fix, in_shares, [left, spot / total], maturity);
    (replication, Some(BoundedPut { fixings, ..put }))
}
