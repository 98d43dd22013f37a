//! Barriers that are watched at every time, under a stochastic variance.
//!
//! The paths that have met no barrier have a density in y = ±ln S and the variance. It is carried from
//! today to maturity by Galerkin's method, on products of B-splines, and every strike is an integral of it.
//! Its derivatives in the spot obey the same equation, and give delta and gamma.
//!
//! | Part | Modules |
//! | --- | --- |
//! | The contract | [`payoff`], and the corridor of its [`BoundedPut`] |
//! | The model | [`generator`], with [`killed`] and [`jumps`]; [`domain`] says where its paths go |
//! | Both, on one mesh | [`chain`] |
//! | Neither | [`mesh`], [`spline`], [`banded`], [`evolution`] |
//!
//! This module refines the mesh, and estimates the error from the changes.

mod banded;
mod chain;
mod domain;
mod evolution;
mod generator;
mod jumps;
mod killed;
mod mesh;
mod payoff;
mod spline;

use std::array::from_fn;

use self::chain::Chain;
use crate::curves::Period;
use crate::estimate::UNKNOWN;
use crate::exotic::budget::{Accuracy, CashGreeks, NOTHING, plus};
use crate::exotic::continuous::{europeans, refuse_cash_dividends, within};
use crate::exotic::contract::BoundedPut;
use crate::exotic::model::HestonParts;
use crate::refinement::with_changes;
use crate::{Curves, Error, Model};

/// The density of knots in the first pass, which takes well under a millisecond.
const FIRST_DENSITY: f64 = 1.4;
/// Each pass multiplies it by this. That multiplies the work by 2.5, and usually divides the error by 5.
const REFINEMENT: f64 = 1.3;
/// The error is the last changes from pass to pass, latest first, times these. The errors of passes change
/// their signs at random, so one change can be small by chance. On random options, the true error was at
/// most two thirds of the sum.
const CHANGE_WEIGHTS: [f64; 3] = [3.0, 1.0, 0.125];
/// The sum is multiplied by this while it misses the tolerance, since the passes may be converging slowly.
const UNSETTLED: f64 = 2.0;

const TOO_FINE: Error = Error::Unsupported {
    reason: "this continuous barrier needs too fine a mesh: the volatility is very small beside the drift \
             or the jumps, or the model's tails are too heavy",
};

/// Knock-outs that differ only in their strikes, or one touch option. The spot is inside the corridor,
/// and the variance is not 0 for ever.
pub(crate) fn solve(
    puts: &[BoundedPut],
    (model, heston): (&Model, &HestonParts),
    market: (&Curves, &[Period]),
    accuracy: Accuracy,
) -> Result<Vec<CashGreeks>, Error> {
    refuse_cash_dividends(market.0, puts[0].maturity)?;
    let chain = Chain::new(puts, (model, heston), market, accuracy)?;
    let found = if chain.can_knock() {
        converge(&chain, accuracy).ok_or(TOO_FINE)?
    } else {
        let plain = match puts[0].is_touch {
            true => vec![NOTHING],
            false => europeans(puts, (model, market.0), chain.ceiling, accuracy)?,
        };
        let add = |(put, plain)| plus(plain, 1.0, chain.in_money(put, [0.0; 3], 0.0));
        puts.iter().zip(plain).map(add).collect()
    };
    Ok(puts.iter().zip(found).map(|(put, found)| within(found, put.unit * chain.ceiling)).collect())
}

/// Finer passes, until their errors are small enough or the work is spent.
fn converge(chain: &Chain, accuracy: Accuracy) -> Option<Vec<CashGreeks>> {
    let (mut work, mut density) = (accuracy.demand.work, FIRST_DENSITY);
    let (mut passes, mut best) = (Vec::new(), None);
    let is_priced = |found: &Vec<CashGreeks>| found.iter().all(|found| found[0].is_finite());
    while let Some(found) = chain.pass(density, &mut work).filter(is_priced) {
        passes.push(found);
        density *= REFINEMENT;
        // With fewer passes, one change alone would stand for the error.
        if passes.len() < CHANGE_WEIGHTS.len() {
            continue;
        }
        let judged = |at: usize| {
            let found = compared(&passes, at, 1.0);
            let is_settled = passes.len() > CHANGE_WEIGHTS.len() && accuracy.excess(&found) <= 1.0;
            if is_settled { found } else { compared(&passes, at, UNSETTLED) }
        };
        let found = best.insert((0..passes[0].len()).map(judged).collect::<Vec<_>>());
        if passes.len() > CHANGE_WEIGHTS.len() && accuracy.worst_excess(found) <= 1.0 {
            break;
        }
    }
    best
}

/// One option in the last pass, with a multiple of the weighted changes added to its errors.
fn compared(passes: &[Vec<CashGreeks>], at: usize, multiple: f64) -> CashGreeks {
    from_fn(|order| {
        let results = Vec::from_iter(passes.iter().map(|pass| pass[at][order]));
        let found = with_changes(&results, &CHANGE_WEIGHTS.map(|weight| multiple * weight));
        if found.is_finite() { found } else { UNKNOWN }
    })
}
