//! Lookbacks on dates, as a walk that is reflected at the extreme.
//!
//! Let L be the furthest of the strike, the extreme so far and the spot. Every lookback is a known amount and
//! one of two claims, on the highest later price M or on the lowest m:
//!
//! (M − L)⁺, or S_T − min(m, L).
//!
//! In shares, each is a function of y = ln(L/S) alone, and a new extreme puts y back at 0. The second claim
//! then pays 1 − eʸ at maturity. The first earns 1 − eʸ whenever y is below 0, which is the rise of the
//! maximum. So one pass serves every strike and every past. Where L is the spot, [`spitzer`] may be
//! quicker.

use std::cell::OnceCell;

use super::induced::{self, Position};
use super::problem::PathProblem;
use super::spitzer;
use crate::Error;
use crate::exotic::budget::{Accuracy, CashGreeks, NOTHING};
use crate::exotic::contract::{BoundedPut, Event, Lookback};
use crate::exotic::convergence::Replication;

pub(super) fn solve(
    problem: &PathProblem,
    contracts: &[Lookback],
    accuracy: Accuracy,
) -> Vec<Result<CashGreeks, Error>> {
    let fresh = [const { OnceCell::new() }; 2];
    let by_spitzer = |(replication, put): Position| {
        let put = put.filter(|put| put.start == 0.0)?;
        let claim = || spitzer::claim(problem, &put, accuracy.demand.tolerance);
        let claim = (*fresh[usize::from(put.accrues())].get_or_init(claim))?;
        let found = replication.value([claim, NOTHING[1], NOTHING[2]], put.unit);
        (accuracy.excess(&found) <= 1.0).then_some((Replication::of(0.0, found), None))
    };
    let positions = contracts.iter().map(|&lookback| position(problem, lookback));
    induced::solve(problem, positions.map(|own| by_spitzer(own).unwrap_or(own)), accuracy)
}

fn position(problem: &PathProblem, lookback: Lookback) -> Position {
    let (curves, maturity) = (&problem.curves, problem.fixings.maturity());
    let (spot, discount) = (curves.spot(), curves.discount(maturity));
    let (is_highest, strike) = (lookback.is_on_highest(), lookback.fixed_strike());
    let level = lookback.level(spot);

    // What is paid besides the claim, as today's values of L, of the last price and of the strike.
    let (forward, paid) = (discount * curves.forward(maturity), discount * strike.unwrap_or(0.0));
    let is_over = maturity == 0.0;
    let [of_level, of_last, of_strike] = match (is_highest, strike) {
        (true, Some(_)) => [discount * level, 0.0, -paid],
        (true, None) => [discount * level, -forward, 0.0],
        (false, Some(_)) if is_over => [-level, 0.0, paid],
        (false, None) if is_over => [-level, spot, 0.0],
        (false, Some(_)) => [0.0, -forward, paid],
        (false, None) => [0.0; 3],
    };
    let sum = |terms: [f64; 2]| [terms[0] + terms[1], terms[0].abs() + terms[1].abs()];
    let replication = if level == spot {
        // L moves with the spot, so the claim is in proportion to it.
        let known = induced::known(problem, sum([of_strike, 0.0]), sum([of_level, of_last]));
        Replication { known, amounts: [[1.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0; 3]] }
    } else {
        Replication::of(
            1.0,
            induced::known(problem, sum([of_strike, of_level]), sum([of_last, 0.0])),
        )
    };
    let corridor = if is_highest { [0.0, f64::INFINITY] } else { [f64::NEG_INFINITY, 0.0] };
    let claim = BoundedPut::on_path(Event::Ratchet, true, [level, spot], maturity);
    (replication, (!is_over).then_some(BoundedPut { corridor, ..claim }))
}
