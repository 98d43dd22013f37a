//! Which contracts the [integral equation](crate::exotic::boundary) prices: American calls and puts
//! under Black-Scholes that may be worth exercising early, in a flat market with no cash dividend.

use super::Problem;
use crate::european::is_black_scholes;
use crate::exotic::boundary::FlatAmerican;
use crate::exotic::contract::Kind;
use crate::tolerance::ErrorLimit;
use crate::{Contract, Estimate, Market, Payoff};

impl Problem<'_> {
    /// The volatility, if the model is Black-Scholes.
    pub(crate) fn sigma(&self) -> Option<f64> {
        is_black_scholes(self.model.family()).then(|| self.model.values()[0])
    }

    /// The problem, if it is one for the integral equation.
    pub(crate) fn flat_american(&self) -> Option<FlatAmerican> {
        let (Kind::American(maturity), (curves, [period])) = (&self.style.0, self.market()) else {
            return None;
        };
        let (sigma, market) =
            (self.sigma()?, Market::new(curves.spot(), period.rate, period.dividend).ok()?);
        (!self.has_dividends()).then_some(FlatAmerican {
            sigma,
            market,
            maturity: *maturity,
            is_future: curves.is_future(),
        })
    }

    /// A result for each contract: `read` from the integral equation where that gives one, and from
    /// `otherwise` for the rest. `limits` are those of the [results](FlatAmerican::solve) that are wanted.
    pub(crate) fn by_boundary_or<T, const N: usize>(
        &self,
        contracts: &[Contract],
        limits: &[ErrorLimit; N],
        read: impl Fn([Estimate; N]) -> T,
        otherwise: impl FnOnce(&[Contract]) -> Vec<T>,
    ) -> Vec<T> {
        let Some(american) = self.flat_american() else { return otherwise(contracts) };
        let is_served = |contract: Contract| {
            matches!(contract.payoff(), Payoff::Call | Payoff::Put)
                && contract.checked().is_ok()
                && american.exercises_early(contract.payoff().is_call())
        };
        let found = american.solve(contracts, is_served, limits);
        let rest: Vec<_> = contracts
            .iter()
            .zip(&found)
            .filter(|(_, found)| found.is_none())
            .map(|(&own, _)| own)
            .collect();
        let mut rest = if rest.is_empty() { Vec::new() } else { otherwise(&rest) }.into_iter();
        let result = |found: &Option<_>| match found {
            Some(found) => read(*found),
            None => rest.next().expect("each contract has a result"),
        };
        found.iter().map(result).collect()
    }
}
