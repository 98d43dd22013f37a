//! Sorting contracts into chains, and giving each chain to its method.

use std::borrow::Cow;
use std::ops::Range;

use super::{Method, Problem};
use crate::exotic::budget::{Accuracy, CashGreeks, Demand, NOTHING, UNRESOLVED};
use crate::exotic::contract::{BoundedPut, Kind};
use crate::exotic::convergence::{Valuation, american, chains, passes};
use crate::exotic::model::HestonParts;
use crate::exotic::{continuous, european, stochastic_vol};
use crate::{Contract, Error};

/// Over a longer time, products of several of Heston's rates could underflow and yet matter.
const LONGEST_HESTON: f64 = 1e50;

impl Problem<'_> {
    /// Each contract's results, within the tolerance or not.
    pub(crate) fn solve(
        &self,
        contracts: &[Contract],
        demand: Demand,
    ) -> Vec<Result<CashGreeks, Error>> {
        let demand = self.sharpened(demand);
        if let Some(levy) = self.heston.as_ref().and_then(HestonParts::as_levy) {
            return Self { model: Cow::Owned(levy), heston: None, ..self.clone() }
                .solve(contracts, demand);
        }
        if let Some(barrier) = self.style.watched().filter(|barrier| barrier.rebate() > 0.0) {
            return self.with_rebate(barrier, contracts, demand);
        }
        let spot = self.curves.spot();
        // A dividend is no multiple of the strike, and the dual of a chain of knock-outs gives no
        // derivatives.
        let has_dual = matches!(self.style.0, Kind::Barrier(..)) && self.heston.is_none();
        let can_share = !(self.has_dividends() || has_dual && demand.with_greeks);
        let (mut results, mut members) = (vec![Err(UNRESOLVED); contracts.len()], Vec::new());
        for (at, &contract) in contracts.iter().enumerate() {
            match self.put(contract) {
                Ok(put) => {
                    let is_alone = !can_share || put.is_cash;
                    let size = if is_alone { at } else { chains::size_of(&put, spot) };
                    members.push(((contract.payoff() as usize, is_alone, size), at, put));
                }
                Err(error) => results[at] = Err(error),
            }
        }
        members.sort_by_key(|member| member.0);
        for chain in members.chunk_by(|a, b| a.0 == b.0) {
            let (own, puts): (Vec<_>, Vec<_>) =
                chain.iter().map(|&(_, at, put)| (contracts[at], put)).unzip();
            let accuracy = Accuracy::new(demand, own[0].payoff(), spot);
            let solve = |part: Range<usize>| {
                self.solve_chain(&own[part.clone()], puts[part].to_vec(), accuracy)
            };
            // A grid in two dimensions, or of frequencies, is no finer for one strike than for all
            // of them.
            let found = match (&self.style.0, &self.heston) {
                (Kind::ContinuousBarrier(..), _) | (_, Some(_)) => {
                    chains::together(chain.len(), solve)
                }
                _ => chains::together_or_alone(chain.len(), accuracy, solve),
            };
            chain.iter().zip(found).for_each(|(member, found)| results[member.1] = found);
        }
        results
    }

    /// A certain variance is no second dimension, so a schedule then gets the digits of a Lévy model.
    fn sharpened(&self, demand: Demand) -> Demand {
        let is_certain = self.heston.as_ref().is_some_and(|heston| heston.xi == 0.0);
        let fraction = self.style.default_tolerance().absolute() / demand.tolerance.absolute();
        match is_certain && !self.style.is_continuous() && fraction < 1.0 {
            true => Demand { tolerance: demand.tolerance.scaled(fraction, 1.0), ..demand },
            false => demand,
        }
    }

    /// Contracts of one payoff, in one solve.
    fn solve_chain(
        &self,
        contracts: &[Contract],
        puts: Vec<BoundedPut>,
        accuracy: Accuracy,
    ) -> Result<Vec<CashGreeks>, Error> {
        let Demand { tolerance, with_greeks, .. } = accuracy.demand;
        match self.method(&puts[0]) {
            Method::European if puts[0].is_cash => Ok(vec![self.cash_at(puts[0].maturity)]),
            Method::European => {
                let pricer = self.european_pricer(tolerance)?;
                european::values(&pricer, self.curves.spot(), contracts, with_greeks)
            }
            Method::Worthless => Ok(vec![NOTHING; contracts.len()]),
            Method::Induction => {
                match self.style.watched().filter(|barrier| barrier.knock().is_in()) {
                    Some(barrier) => self.knock_in(barrier, contracts, puts, accuracy),
                    None => self.induce(puts, accuracy),
                }
            }
        }
    }

    /// Puts that differ only in their strikes, by the method for this style and model. With a barrier,
    /// they are knock-outs.
    pub(super) fn induce(
        &self,
        puts: Vec<BoundedPut>,
        accuracy: Accuracy,
    ) -> Result<Vec<CashGreeks>, Error> {
        let (put, times, market) = (puts[0], self.style.times(), self.market());
        let is_american =
            put.is_american && self.periods.iter().any(|period| put.exercises_in(period));
        match (&self.style.0, &self.heston) {
            (_, Some(_)) if put.maturity > LONGEST_HESTON => {
                let range = "at most 1e50 for early exercise or a barrier under Heston's model";
                Err(Error::Input { field: "maturity", value: put.maturity, range })
            }
            (Kind::ContinuousBarrier(..), Some(heston)) => {
                stochastic_vol::continuous::solve(&puts, (&self.model, heston), market, accuracy)
            }
            (Kind::ContinuousBarrier(..), None) => {
                continuous::solve(&puts, &self.model, market, accuracy)
            }
            (_, Some(heston)) if is_american => {
                stochastic_vol::american(&puts, (&self.model, heston), market, accuracy)
            }
            (_, Some(heston)) => {
                stochastic_vol::on_dates(&puts, (&self.model, heston), market, times, accuracy)
            }
            _ if is_american => {
                let intrinsic: Vec<_> =
                    puts.iter().map(|put| put.intrinsic(self.curves.spot())).collect();
                let valuation = Valuation::new(puts, &self.model, market)?;
                american::solve(&valuation, &valuation, &intrinsic, accuracy)
            }
            // An American option that gets here is exercised only just before a dividend, if at all.
            _ => passes::solve(&Valuation::new(puts, &self.model, market)?, times, accuracy),
        }
    }
}
