//! European and forward-start options, with their Greeks and implied volatilities.

use legendre_pricer::{
    Contract, Error, Estimate, Greek, Greeks, Model, Payoff, Pricer, Tolerance, black,
};

use super::{Engine, Measured, Outcome};
use crate::price::greeks::GreekColumn::Vega;
use crate::price::terms::{Style, Terms};

/// The relative rounding error of Black's vega, with margin: its exponent is at most about 700.
const VEGA_ROUNDING: f64 = 1e-12;

impl Engine {
    pub(super) fn european(
        &self,
        model: &Model,
        terms: &Terms,
        contracts: &[Contract],
    ) -> Result<Vec<Outcome>, Error> {
        let (carry, maturity) = (&terms.carry, *terms.maturity);
        let start =
            if let Style::ForwardStart { start } = terms.style { Some(*start) } else { None };
        let market = terms.market()?;
        let pricer = match (&carry.curves, start) {
            (Some(curves), Some(start)) => {
                Pricer::forward_start_on_curves(model, curves, start, maturity)?
            }
            (None, Some(start)) => Pricer::forward_start(model, &market, start, maturity)?,
            (_, None) => Pricer::new(model, &market, maturity)?,
        };
        let pricer = pricer.with_tolerance(self.tolerance(Tolerance::default())?);
        let family = model.family();
        let mut outcomes: Vec<_> = if self.greeks.is_empty() {
            pricer.prices(contracts).into_iter().map(Outcome::new).collect()
        } else {
            let mut wanted = self.greeks.for_pricer(family);
            // Along a curve, theta is made from the flat market's theta and delta.
            if carry.curves.is_some() && wanted.contains(&Greek::Theta) {
                wanted.push(Greek::Delta);
            }
            let outcome =
                |row| self.with_exact_greeks(family, row, theta_and_rho(terms, start, row));
            pricer.some_greeks(contracts, &wanted).iter().map(outcome).collect()
        };

        let needs_vega = self.needs_implied_vega(family);
        if !self.implied_vol && !needs_vega {
            return Ok(outcomes);
        }
        for ((outcome, &contract), vol) in
            outcomes.iter_mut().zip(contracts).zip(pricer.implied_vols(contracts))
        {
            let is_vanilla = matches!(contract.payoff(), Payoff::Call | Payoff::Put);
            if self.implied_vol {
                match vol {
                    _ if !is_vanilla => outcome.explain("implied_vol is for calls and puts"),
                    Ok(vol) => outcome.extras().implied_vol = Some(vol.into()),
                    Err(error) => outcome.explain(&format!("no implied_vol: {error}")),
                }
            }
            if needs_vega {
                match vol.and_then(|vol| vega(terms, start, contract, vol)) {
                    _ if !is_vanilla => outcome.explain("vega is for calls and puts"),
                    _ if start.unwrap_or(0.0) == maturity => {
                        outcome.add_greek(Vega, Measured::default())
                    }
                    Ok(vega) => outcome.add_greek(Vega, vega),
                    Err(error) => outcome.explain(&format!("no vega: {error}")),
                }
            }
        }
        Ok(outcomes)
    }
}

/// Those in the row's own market, from the Greeks of a pricer that may know only a flat one.
fn theta_and_rho(
    terms: &Terms,
    start: Option<f64>,
    greeks: Greeks<'_>,
) -> [Result<Estimate, Error>; 2] {
    let maturity = *terms.maturity;
    let theta = match (&terms.carry.curves, start) {
        (Some(curves), None) => curves.theta(maturity, greeks),
        _ => greeks.theta(),
    };
    // With the future's price held, the rate only discounts.
    let rho = if terms.carry.is_future {
        Estimate::sum(&[(-maturity, greeks.price())])
    } else {
        greeks.rho()
    };
    [theta, rho]
}

/// The derivative of the Black-Scholes price in the volatility, at `vol`.
fn vega(
    terms: &Terms,
    start: Option<f64>,
    contract: Contract,
    vol: Estimate,
) -> Result<Measured, Error> {
    let (market, maturity) = (terms.market()?, *terms.maturity);
    // A forward start is an option on a unit spot, times the asset's price at the start.
    let notional = start.map_or(Ok(1.0), |start| terms.curves().map(|own| own.forward(start)))?;
    let (forward, term) = (market.forward(maturity) / notional, maturity - start.unwrap_or(0.0));
    let at = |vol| {
        black::vega(contract, forward, term, vol)
            .map(|vega| notional * market.discount(maturity) * vega)
    };
    let value = at(vol.value())?;
    let shifted = at(vol.value() + vol.error())?;
    Ok(Measured { value, error: 2.0 * (shifted - value).abs() + VEGA_ROUNDING * value })
}
