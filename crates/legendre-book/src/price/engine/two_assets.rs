//! Spreads and quantos.

use legendre_pricer::two_assets::{
    Spread, SpreadGreeks, SpreadPricer, TwoAssetMarket, TwoAssetModel,
};
use legendre_pricer::{Contract, Error, Model, Pricer, Quanto, Tolerance};

use super::greeks::sensitivities;
use super::{Engine, Outcome};
use crate::price::greeks::GreekColumn;
use crate::price::terms::Terms;

impl Engine {
    pub(super) fn spreads(
        &self,
        model: &TwoAssetModel,
        terms: &Terms,
        contracts: &[Contract],
    ) -> Result<Vec<Outcome>, Error> {
        let market = TwoAssetMarket::from_curves(terms.curves()?, terms.second().clone())?;
        let pricer = SpreadPricer::new(model, &market, *terms.maturity)?;
        let pricer = pricer.with_tolerance(self.tolerance(SpreadPricer::TOLERANCE)?);
        let spread = |contract: &Contract| match contract.payoff().is_call() {
            true => Spread::call(contract.strike()),
            false => Spread::put(contract.strike()),
        };
        let spreads: Vec<_> = contracts.iter().map(spread).collect();
        let outcomes = if self.greeks.is_empty() {
            pricer.prices(&spreads).into_iter().map(Outcome::new).collect()
        } else {
            pricer.greeks(&spreads).iter().map(|row| self.with_spread_greeks(model, row)).collect()
        };
        Ok(self.without_implied_vol(outcomes, self.greeks.has(GreekColumn::Vega)))
    }

    fn with_spread_greeks(&self, model: &TwoAssetModel, greeks: &SpreadGreeks) -> Outcome {
        let of_first = [greeks.delta1(), greeks.gamma1(), greeks.theta(), greeks.rho()];
        let of_second = [greeks.delta2(), greeks.gamma2(), greeks.cross_gamma()];
        let of_first = GreekColumn::OF_MARKET.into_iter().zip(of_first);
        let of_market = of_first.chain(GreekColumn::OF_SPREADS.into_iter().zip(of_second));
        let of_model = sensitivities(model.family().parameters(), greeks.sensitivities());
        self.with_greeks(greeks.price(), of_market, of_model)
    }

    /// `fx` holds the exchange rate's volatility, its correlation with the asset, and its fixed value.
    pub(super) fn quantos(
        &self,
        model: &Model,
        terms: &Terms,
        [fx_sigma, fx_rho, fx_fixed]: [f64; 3],
        contracts: &[Contract],
    ) -> Result<Vec<Outcome>, Error> {
        let foreign_rate = terms.second().rate().clone();
        let quanto = Quanto::new(foreign_rate, fx_sigma, fx_rho, fx_fixed)?;
        let pricer = Pricer::quanto(model, &terms.curves()?, &quanto, *terms.maturity)?;
        let pricer = pricer.with_tolerance(self.tolerance(Tolerance::default())?);
        let family = model.family();
        let outcomes = if self.greeks.is_empty() {
            pricer.prices(contracts).into_iter().map(Outcome::new).collect()
        } else {
            let table = pricer.some_greeks(contracts, &self.greeks.for_pricer(family));
            table
                .iter()
                .map(|row| self.with_exact_greeks(family, row, [row.theta(), row.rho()]))
                .collect()
        };
        Ok(self.without_implied_vol(outcomes, self.needs_implied_vega(family)))
    }
}
