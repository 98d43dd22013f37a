//! Contracts that the Lévy induction prices, each replicated by a bounded put.

use super::problem::PathProblem;
use crate::exotic::budget::{Accuracy, CashGreeks, NOTHING};
use crate::exotic::contract::BoundedPut;
use crate::exotic::convergence::{Replication, Valuation, chains, passes};
use crate::{Error, Estimate};

/// The rounding of a known amount, as a fraction of its terms' sizes, for each unit of their exponents.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// One contract. It has no put if all of it is known.
pub(super) type Position = (Replication, Option<BoundedPut>);

/// What is sure to be paid, from today's values of an amount of `cash` and of one in `shares`. Each comes
/// with the sum of the sizes of its terms.
pub(super) fn known(problem: &PathProblem, cash: [f64; 2], shares: [f64; 2]) -> CashGreeks {
    let exponents = problem
        .periods
        .iter()
        .map(|period| (period.rate.abs() + period.dividend.abs()) * (period.end - period.start));
    let rounding = ROUNDING * (1.0 + exponents.sum::<f64>());
    let price = Estimate::new(cash[0] + shares[0], rounding * (cash[1] + shares[1]));
    [price, Estimate::new(shares[0], rounding * shares[1]), NOTHING[2]]
}

/// Each position's results. Those whose puts differ only in their starts share a solve.
pub(super) fn solve(
    problem: &PathProblem,
    positions: impl ExactSizeIterator<Item = Position>,
    accuracy: Accuracy,
) -> Vec<Result<CashGreeks, Error>> {
    let PathProblem { model, curves, fixings, periods } = problem;
    if !model.family().is_levy() {
        let reason = "an arithmetic Asian or a lookback on dates needs a Lévy model, such as \
                      Black-Scholes, Merton, Kou, variance gamma, NIG or CGMY, or a sum of them";
        return vec![Err(Error::Unsupported { reason }); positions.len()];
    }
    let (mut results, mut members) = (Vec::new(), Vec::new());
    for (at, (replication, put)) in positions.enumerate() {
        results.push(Ok(replication.known));
        if let Some(put) = put {
            let form = (put.tilt != 0.0, put.accrues(), chains::size_of(&put, curves.spot()));
            members.push((form, at, put, replication));
        }
    }
    members.sort_by_key(|member| member.0);
    for chain in members.chunk_by(|a, b| a.0 == b.0) {
        let found = chains::together_or_alone(chain.len(), accuracy, |part| {
            let (puts, replications): (_, Vec<_>) =
                chain[part].iter().map(|&(.., put, replication)| (put, replication)).unzip();
            let mut accuracy = accuracy;
            accuracy.demand.with_greeks &= replications.iter().any(Replication::has_derivatives);
            let valuation =
                Valuation::new(puts, model, (curves, periods))?.replicating(replications);
            passes::solve(&valuation, fixings.times(), accuracy)
        });
        chain.iter().zip(found).for_each(|(member, found)| results[member.1] = found);
    }
    results
}
