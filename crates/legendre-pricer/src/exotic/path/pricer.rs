//! One model, one market and one set of fixings, ready for any number of contracts.

use std::borrow::Cow;

use super::problem::PathProblem;
use super::{
    arithmetic, cliquet, continuous_asian, continuous_lookback, geometric, lookback,
    realised_variance,
};
use crate::error::Outcome;
use crate::exotic::budget::{Accuracy, CashGreeks, Demand, SpotGreeks, UNRESOLVED};
use crate::exotic::contract::{
    Asian, CONTINUOUS_TOLERANCE, Fixings, Mean, PathContract, SCHEDULE_TOLERANCE, Schedule,
};
use crate::exotic::sensitivity::Variable;
use crate::greek::NOT_ASKED;
use crate::{Curves, Error, Estimate, Greek, GreekTable, Model, Tolerance};

/// Prices [Asian](crate::exotic::Asian) and [lookback](crate::exotic::Lookback) options,
/// [cliquets](crate::exotic::Cliquet) and [variance contracts](crate::exotic::RealisedVariance) under one
/// model, on one set of dates.
///
/// The contracts of one call that differ only in their strikes share one solve, so pass a whole chain
/// at once.
#[derive(Clone, Debug)]
pub struct PathPricer<'a> {
    problem: PathProblem<'a>,
    /// Absent unless one was set, as each kind of contract has its own default.
    tolerance: Option<Tolerance>,
}

impl<'a> PathPricer<'a> {
    /// A pricer of contracts that are fixed on the dates of a schedule, and paid at the last.
    ///
    /// # Errors
    ///
    /// As [`ExoticPricer::new`](crate::exotic::ExoticPricer::new), and [`Error::Unsupported`] if a cash
    /// dividend is paid by maturity.
    pub fn new(model: &'a Model, curves: &Curves, schedule: Schedule) -> Result<Self, Error> {
        Self::with_fixings(model, curves, Fixings::On(schedule))
    }

    /// A pricer of Asians and lookbacks that are fixed at every time up to a maturity in years.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new).
    pub fn continuous(model: &'a Model, curves: &Curves, maturity: f64) -> Result<Self, Error> {
        Self::with_fixings(model, curves, Fixings::Continuous(maturity))
    }

    fn with_fixings(model: &'a Model, curves: &Curves, fixings: Fixings) -> Result<Self, Error> {
        let problem = PathProblem::new(Cow::Borrowed(model), curves.clone(), fixings)?;
        Ok(Self { problem, tolerance: None })
    }

    /// The same pricer with one tolerance for every contract.
    #[must_use]
    pub fn with_tolerance(self, tolerance: Tolerance) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// The tolerance of a contract, as a share of the spot or of a notional of 1. Unless one was
    /// [set](Self::with_tolerance), it is 10⁻⁶ with continuous fixings, 10⁻¹⁰ for a geometric Asian or a
    /// variance swap, and 10⁻⁸ for the others.
    pub fn tolerance(&self, contract: impl Into<PathContract>) -> Tolerance {
        self.tolerance.unwrap_or_else(|| match self.problem.fixings {
            Fixings::Continuous(_) => CONTINUOUS_TOLERANCE,
            Fixings::On(_) if contract.into().is_direct() => Tolerance::default(),
            Fixings::On(_) => SCHEDULE_TOLERANCE,
        })
    }

    /// The price of one contract, with an estimate of its error.
    ///
    /// # Errors
    ///
    /// - [`Error::Tolerance`], with the best value, if the tolerance is out of reach.
    /// - [`Error::Input`] if a term of the contract is out of range.
    /// - [`Error::Unsupported`] if the model cannot price it. The message names those that can.
    /// - [`Error::Undefined`] if the model's formula has lost its digits at frequencies that matter.
    pub fn price(&self, contract: impl Into<PathContract>) -> Result<Estimate, Error> {
        self.prices(&[contract.into()])[0]
    }

    /// The prices of any contracts, in order. Each may fail as in [`price`](Self::price).
    pub fn prices<C: Copy + Into<PathContract>>(
        &self,
        contracts: &[C],
    ) -> Vec<Result<Estimate, Error>> {
        self.judged(&converted(contracts), false).into_iter().map(|found| found?.price()).collect()
    }

    /// The price, delta and gamma of each contract, to the same tolerances as in
    /// [`ExoticPricer::spot_greeks`](crate::exotic::ExoticPricer::spot_greeks). Past fixings and the
    /// extreme so far are held.
    pub fn spot_greeks<C: Copy + Into<PathContract>>(
        &self,
        contracts: &[C],
    ) -> Vec<Result<SpotGreeks, Error>> {
        self.judged(&converted(contracts), true)
    }

    /// The [same](Self::spot_greeks) with theta, rho and every parameter sensitivity, which are differences
    /// of prices as in [`ExoticPricer::greeks`](crate::exotic::ExoticPricer::greeks).
    pub fn greeks<C: Copy + Into<PathContract>>(&self, contracts: &[C]) -> GreekTable {
        self.some_greeks(contracts, &Vec::from_iter(Greek::all(self.problem.model.values().len())))
    }

    /// The price, delta and gamma, which take one solve, and those other [Greeks](Self::greeks) that are
    /// `wanted`. Any other is [`Error::Undefined`].
    pub fn some_greeks<C: Copy + Into<PathContract>>(
        &self,
        contracts: &[C],
        wanted: &[Greek],
    ) -> GreekTable {
        self.table(&converted(contracts), wanted)
    }

    fn table(&self, contracts: &[PathContract], wanted: &[Greek]) -> GreekTable {
        let (problem, family) = (&self.problem, self.problem.model.family());
        let in_spot = self.judged(contracts, true).into_iter();
        let mut rows: Vec<Vec<Outcome>> = in_spot
            .map(|found| found.map_or_else(|error| [Err(error); 3], |found| found.0).into())
            .collect();
        let priced = (0..contracts.len()).filter(|&at| Estimate::best(rows[at][0]).is_some());
        for places in kinds(contracts, priced.collect()) {
            let chain: Vec<_> = places.iter().map(|&at| contracts[at]).collect();
            let accuracy = accuracy(problem, chain[0], Demand::new(self.tolerance(chain[0]), true));
            let limited: Vec<_> =
                chain.iter().map(|&contract| (contract, accuracy.limits[2])).collect();
            for variable in Variable::all(family) {
                if !wanted.contains(&variable.greek()) {
                    places.iter().for_each(|&at| rows[at].push(Err(NOT_ASKED)));
                    continue;
                }
                let found = problem.variables().greeks(
                    variable,
                    &limited,
                    accuracy.demand.tolerance,
                    |moved, chain, demand| Some(solve(&problem.moved(moved)?, chain, demand)),
                );
                places.iter().zip(found).for_each(|(&at, found)| rows[at].push(found));
            }
        }
        GreekTable::of_rows(family, rows)
    }

    fn judged(
        &self,
        contracts: &[PathContract],
        with_greeks: bool,
    ) -> Vec<Result<SpotGreeks, Error>> {
        let (problem, mut results) = (&self.problem, vec![Err(UNRESOLVED); contracts.len()]);
        let valid = (0..contracts.len()).filter(|&at| {
            contracts[at]
                .checked(&problem.fixings)
                .map_err(|error| results[at] = Err(error))
                .is_ok()
        });
        for places in kinds(contracts, valid.collect()) {
            let chain: Vec<_> = places.iter().map(|&at| contracts[at]).collect();
            let demand = Demand::new(self.tolerance(chain[0]), with_greeks);
            let accuracy = accuracy(problem, chain[0], demand);
            for (&at, found) in places.iter().zip(solve(problem, &chain, demand)) {
                results[at] = found.map(|found| accuracy.judge(found, problem.curves.spot()));
            }
        }
        results
    }
}

fn converted<C: Copy + Into<PathContract>>(contracts: &[C]) -> Vec<PathContract> {
    contracts.iter().map(|&contract| contract.into()).collect()
}

/// Some places among the contracts, divided by kind. A kind has one method and one default tolerance.
fn kinds(contracts: &[PathContract], places: Vec<usize>) -> Vec<Vec<usize>> {
    let kind = |at: usize| (std::mem::discriminant(&contracts[at]), contracts[at].is_direct());
    let mut kinds: Vec<Vec<usize>> = Vec::new();
    for at in places {
        match kinds.iter_mut().find(|others| kind(others[0]) == kind(at)) {
            Some(others) => others.push(at),
            None => kinds.push(vec![at]),
        }
    }
    kinds
}

fn accuracy(problem: &PathProblem, contract: PathContract, demand: Demand) -> Accuracy {
    let unit = if contract.has_notional() { 1.0 } else { problem.curves.spot() };
    Accuracy { is_signed: contract.is_signed(), ..Accuracy::in_units(demand, unit) }
}

/// The results of checked contracts of one kind, within the tolerance or not.
fn solve(
    problem: &PathProblem,
    chain: &[PathContract],
    demand: Demand,
) -> Vec<Result<CashGreeks, Error>> {
    macro_rules! by {
        ($method:ident, $kind:ident) => {{
            let own = chain.iter().filter_map(|contract| match contract {
                PathContract::$kind(contract) => Some(*contract),
                _ => None,
            });
            $method::solve(problem, &own.collect::<Vec<_>>(), accuracy(problem, chain[0], demand))
        }};
    }
    match chain[0] {
        PathContract::Asian(Asian { mean: Mean::Arithmetic, .. }) => match problem.fixings {
            Fixings::On(_) => by!(arithmetic, Asian),
            Fixings::Continuous(_) => by!(continuous_asian, Asian),
        },
        PathContract::Asian(_) => by!(geometric, Asian),
        PathContract::Lookback(_) => match problem.fixings {
            Fixings::On(_) => by!(lookback, Lookback),
            Fixings::Continuous(_) => by!(continuous_lookback, Lookback),
        },
        PathContract::Cliquet(_) => by!(cliquet, Cliquet),
        PathContract::RealisedVariance(_) => by!(realised_variance, RealisedVariance),
    }
}
