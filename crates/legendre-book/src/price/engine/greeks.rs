//! From a pricer's Greeks to the outcome of a row.

use legendre_pricer::charfn_models::Parameter;
use legendre_pricer::{Error, Estimate, Family, Greeks};

use super::{Engine, Outcome};
use crate::any_model::is_black_scholes;
use crate::price::greeks::GreekColumn::{self, Delta, Gamma, Rho, Sensitivity, Theta, Vega};

/// A Greek, and what its pricer found for it.
type Found = (GreekColumn, Result<Estimate, Error>);

impl Engine {
    /// The outcome of an option with these results. Only a Greek that was asked for counts against it.
    ///
    /// One of the `essential` that misses its tolerance keeps its best value, and costs the row its status.
    /// One of the `optional` is left out instead, with its reason.
    pub(super) fn with_greeks(
        &self,
        price: Result<Estimate, Error>,
        essential: impl IntoIterator<Item = Found>,
        optional: impl IntoIterator<Item = Found>,
    ) -> Outcome {
        let mut outcome = Outcome::new(price);
        for (greek, found) in essential {
            if let Some(best) = Estimate::best(found) {
                outcome.add_greek(greek, best.into());
            }
            if let Some(error) = found.err().filter(|_| self.greeks.has(greek)) {
                outcome.fault.get_or_insert_with(|| format!("{greek}: {error}").into());
            }
        }
        for (greek, found) in optional.into_iter().filter(|own| self.greeks.has(own.0)) {
            match found {
                Ok(found) => outcome.add_greek(greek, found.into()),
                Err(error) => outcome.explain(&format!("no {greek}: {error}")),
            }
        }
        outcome
    }

    /// That of a European option, whose Greeks are all exact derivatives.
    pub(super) fn with_exact_greeks(
        &self,
        family: Family,
        greeks: Greeks<'_>,
        [theta, rho]: [Result<Estimate, Error>; 2],
    ) -> Outcome {
        let of_market =
            [(Delta, greeks.delta()), (Gamma, greeks.gamma()), (Theta, theta), (Rho, rho)];
        self.with_greeks(greeks.price(), of_market.into_iter().chain(of_model(family, greeks)), [])
    }

    /// That of an exotic option, whose Greeks after gamma are differences of prices.
    pub(super) fn with_differences(&self, family: Family, greeks: Greeks<'_>) -> Outcome {
        let in_spot = [(Delta, greeks.delta()), (Gamma, greeks.gamma())];
        let others = [(Theta, greeks.theta()), (Rho, greeks.rho())].into_iter();
        self.with_greeks(greeks.price(), in_spot, others.chain(of_model(family, greeks)))
    }

    /// Whether vega is asked for, and must come from an implied volatility.
    pub(super) fn needs_implied_vega(&self, family: Family) -> bool {
        self.greeks.has(Vega) && !is_black_scholes(family)
    }
}

/// The sensitivities, and under Black-Scholes the only one again as vega.
fn of_model(family: Family, greeks: Greeks<'_>) -> impl Iterator<Item = Found> {
    let vega = is_black_scholes(family).then(|| (Vega, greeks.sensitivities()[0]));
    sensitivities(family.parameters(), greeks.sensitivities()).chain(vega)
}

pub(super) fn sensitivities(
    parameters: &'static [Parameter],
    found: &[Result<Estimate, Error>],
) -> impl Iterator<Item = Found> {
    parameters.iter().map(|parameter| Sensitivity(parameter.name())).zip(found.iter().copied())
}
