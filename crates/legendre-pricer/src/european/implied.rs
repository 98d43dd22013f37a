//! Implied volatilities, from out-of-the-money prices with relative accuracy.

use super::{Outcome, Pricer, best};
use crate::{Contract, Error, Estimate, Payoff, Tolerance, black};

/// The error allowed in a volatility, or that share of one above 1.
const ACCURACY: f64 = 1e-8;
/// The relative tolerances of the prices. A volatility errs by at most the price's relative error
/// while σ√T is small, so the first nearly always serves; the second is for large σ√T.
const PRICE_TOLERANCES: [f64; 2] = [2e-9, Tolerance::FLOOR];
/// Dividing by vega gives the error only while the price is this close, relative to its bounds.
const LINEAR_RANGE: f64 = 1e-3;

impl Pricer<'_> {
    /// The Black-Scholes volatility that gives each contract's price, to 10⁻⁸.
    ///
    /// The out-of-the-money option at the same strike is priced to a relative tolerance and
    /// inverted, so the accuracy holds at any strike, whatever this pricer's own tolerance.
    ///
    /// # Errors
    ///
    /// Each fails with [`Error::Undefined`] for a digital, and where the price determines no
    /// volatility: at maturity 0, without time value, or with too little of it for a double.
    pub fn implied_vols(&self, contracts: &[Contract]) -> Vec<Result<Estimate, Error>> {
        let forward = self.carry.base * self.carry.growth.exp();
        let reason = "only calls and puts have an implied volatility";
        let mut vols = vec![Err(Error::Undefined { reason }); contracts.len()];
        let mut rows: Vec<usize> = (0..contracts.len()).collect();
        rows.retain(|&row| matches!(contracts[row].payoff(), Payoff::Call | Payoff::Put));

        for relative in PRICE_TOLERANCES {
            let tolerance =
                Tolerance::new(relative).and_then(|tolerance| tolerance.with_relative(relative));
            let wings: Vec<_> = rows
                .iter()
                .map(|&row| black::out_of_the_money(forward, contracts[row].strike()))
                .collect();
            let prices =
                self.prices_within(&wings, tolerance.expect("the tolerances are in range"));
            let mut retry = Vec::new();
            for ((&row, &wing), price) in rows.iter().zip(&wings).zip(&prices) {
                vols[row] = best(price).map_or(*price, |price| self.invert(wing, forward, price));
                if price.is_ok() && vols[row].is_err() {
                    retry.push(row);
                }
            }
            rows = retry;
        }
        vols
    }

    fn invert(&self, wing: Contract, forward: f64, price: Estimate) -> Outcome {
        let (value, error) = (price.value() / self.carry.cash, price.error() / self.carry.cash);
        let undefined = |reason| Err(Error::Undefined { reason });
        if value == 0.0 || error >= LINEAR_RANGE * value {
            return undefined("the time value is zero, or too small to resolve");
        }
        if error >= LINEAR_RANGE * (forward.min(wing.strike()) - value) {
            return undefined(
                "the price is too close to its upper bound to determine a volatility",
            );
        }
        let vol = black::implied_vol(wing, forward, self.term, value)?;
        // The rounding of the forward moves the volatility by about as much over √T.
        let rounding = 4.0 * self.carry.rounding;
        let from_price = (error + rounding * value) / black::vega(wing, forward, self.term, vol)?;
        let best =
            Estimate::new(vol, 2.0 * from_price + rounding * (vol + self.term.sqrt().recip()));
        let tolerance = ACCURACY * vol.max(1.0);
        if best.error() <= tolerance { Ok(best) } else { Err(Error::Tolerance { best, tolerance }) }
    }
}
