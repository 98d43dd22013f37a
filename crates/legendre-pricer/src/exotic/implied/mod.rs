//! Black-Scholes implied volatilities of options with early exercise or cash dividends.

mod range;
mod search;

use super::contract::Style;
use super::pricer::ExoticPricer;
use super::problem::Method;
use crate::error::{Outcome, require};
use crate::outcome::or_best;
use crate::{Contract, Curves, Error, Estimate, Model, Payoff, Tolerance};
use range::PriceRange;

/// A volatility may err by this many times the tolerance of a price. A price of 1% of spot, a month
/// from maturity, moves by about a hundredth of spot for each unit of volatility at the least.
const VOL_MULTIPLE: f64 = 100.0;
/// The fraction of that error which one price's own may cause.
const NOISE_FRACTION: f64 = 1.0 / 6.0;
/// No price is asked for a smaller fraction of the tolerance than this, which would take seconds.
const FINEST_FRACTION: f64 = 1e-3;

const NO_TIME_VALUE: Error = Error::Undefined {
    reason: "the price is not above its value at zero volatility, or too near it to determine one",
};
const AT_UPPER_BOUND: Error = Error::Undefined {
    reason: "the price is not below its upper bound, or too near it to determine a volatility",
};

/// Finds the volatility at which Black-Scholes gives a price, in one market and one [`Style`].
///
/// ```
/// use legendre_pricer::exotic::{Style, VolSolver};
/// use legendre_pricer::{Contract, Market};
///
/// let solver = VolSolver::new(&Market::new(100.0, 0.05, 0.05)?.into(), Style::american(1.0))?;
/// let vol = solver.implied_vol(Contract::put(100.0), 9.5694453)?;
/// assert!((vol.value() - 0.25).abs() <= vol.error());
///
/// // Exercise today pays 50, so no volatility gives less.
/// assert_eq!(solver.price_bounds(Contract::put(150.0))?, (50.0, 150.0));
/// assert!(solver.implied_vol(Contract::put(150.0), 49.0).is_err());
/// # Ok::<(), legendre_pricer::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct VolSolver {
    curves: Curves,
    style: Style,
    tolerance: Tolerance,
}

impl VolSolver {
    /// A solver at the style's [default tolerance](Style::default_tolerance).
    ///
    /// # Errors
    ///
    /// As [`ExoticPricer::new`]. [`Error::Unsupported`] for a barrier, whose price need not rise with
    /// the volatility.
    pub fn new(curves: &Curves, style: Style) -> Result<Self, Error> {
        if style.watched().is_some() {
            return Err(Error::Unsupported {
                reason: "a barrier option has no implied volatility",
            });
        }
        let solver = Self { curves: curves.clone(), tolerance: style.default_tolerance(), style };
        solver.under_black_scholes(0.0, solver.tolerance, |_| Ok(()))?;
        Ok(solver)
    }

    /// The same solver with another tolerance for prices. A volatility is resolved to 100 times that,
    /// or to that share of itself above 1.
    #[must_use]
    pub fn with_tolerance(self, tolerance: Tolerance) -> Self {
        Self { tolerance, ..self }
    }

    /// The prices of a call or put at zero volatility and as the volatility grows without bound.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] for a strike that is out of range, and [`Error::Undefined`] for a digital.
    pub fn price_bounds(&self, contract: Contract) -> Result<(f64, f64), Error> {
        PriceRange::new(&self.curves, &self.style, contract).map(|range| (range.lower, range.upper))
    }

    /// The volatility at which a call or put is worth `price`.
    ///
    /// Its error reaches to two volatilities whose prices lie, with their own errors, on either side.
    ///
    /// # Errors
    ///
    /// - [`Error::Undefined`] unless the price is clearly between its [bounds](Self::price_bounds). An
    ///   American option that is worth just what exercise pays today has that price at every low
    ///   volatility, and so has none.
    /// - [`Error::Tolerance`], with the best value, where the price moves too little with the volatility.
    /// - [`Error::Input`] unless the price is finite, and as [`ExoticPricer::price`].
    pub fn implied_vol(&self, contract: Contract, price: f64) -> Result<Estimate, Error> {
        let price = require(price.is_finite(), "price", price, "any finite number")?;
        self.search(contract, Estimate::new(price, 0.0))
    }

    /// The derivative of the Black-Scholes price in the volatility, at one that
    /// [`implied_vol`](Self::implied_vol) or [`ExoticPricer::implied_vols`] has found. Its error covers
    /// that of the volatility. For the vega at a volatility of your own, use [`ExoticPricer::greeks`].
    ///
    /// # Errors
    ///
    /// As a sensitivity of [`ExoticPricer::greeks`].
    pub fn vega(&self, contract: Contract, vol: Estimate) -> Result<Estimate, Error> {
        let at = |vol| {
            self.under_black_scholes(vol, self.tolerance, |pricer| {
                pricer.sensitivity_to_sigma(contract)
            })
        };
        let (own, moved) = (at(vol.value())?, at(vol.value() + vol.error())?);
        Ok(Estimate::new(own.value(), own.error() + 2.0 * (moved.value() - own.value()).abs()))
    }

    fn under_black_scholes<T>(
        &self,
        vol: f64,
        tolerance: Tolerance,
        ask: impl FnOnce(&ExoticPricer) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let model = Model::black_scholes(vol).map_err(|_| AT_UPPER_BOUND)?;
        ask(&ExoticPricer::new(&model, &self.curves, self.style.clone())?.with_tolerance(tolerance))
    }

    /// The error allowed in a volatility.
    fn limit(&self, vol: f64) -> f64 {
        VOL_MULTIPLE * self.tolerance.absolute() * vol.max(1.0)
    }

    /// The error, as a fraction of spot, that prices near `price` may have for its volatility to be
    /// resolved, where Black's volatility moves `slope` times as fast.
    fn price_tolerance(&self, range: &PriceRange, price: f64, slope: f64) -> f64 {
        let vol = range.black_vol(price);
        NOISE_FRACTION * self.limit(vol) * slope * range.black_vega(vol) / self.curves.spot()
    }

    fn finest_tolerance(&self) -> f64 {
        (FINEST_FRACTION * self.tolerance.absolute()).max(Tolerance::FLOOR)
    }
}

impl ExoticPricer<'_> {
    /// The volatility at which Black-Scholes gives each contract's price, in the same market and style.
    ///
    /// Each is resolved to 100 times the tolerance: by default, to 10⁻⁴ for American options and to
    /// 10⁻⁶ for the others. Prices are made sharper where that needs it.
    ///
    /// ```
    /// use legendre_pricer::exotic::{ExoticPricer, Style};
    /// use legendre_pricer::{Contract, Market, Model};
    ///
    /// let model: Model = "kou sigma=0.16 lambda=1 p=0.4 eta1=10 eta2=5".parse()?;
    /// let pricer = ExoticPricer::new(&model, &Market::new(100.0, 0.05, 0.0)?.into(), Style::american(1.0))?;
    /// let vols = pricer.implied_vols(&[Contract::put(80.0), Contract::put(100.0)]);
    /// assert!(vols[0]?.value() > vols[1]?.value()); // Falls are the larger jumps.
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Each fails as [`price`](Self::price) and [`VolSolver::implied_vol`] do.
    pub fn implied_vols(&self, contracts: &[Contract]) -> Vec<Result<Estimate, Error>> {
        let problem = &self.problem;
        let solver = match VolSolver::new(&problem.curves, problem.style.clone()) {
            Ok(solver) => solver.with_tolerance(self.tolerance),
            Err(error) => return vec![Err(error); contracts.len()],
        };
        let is_european = |contract: &Contract| {
            let is_vanilla = matches!(contract.payoff(), Payoff::Call | Payoff::Put);
            is_vanilla
                && problem.put(*contract).is_ok_and(|put| problem.method(&put) == Method::European)
        };
        let (european, others): (Vec<_>, Vec<_>) = contracts.iter().copied().partition(is_european);
        let mut european =
            match european.first().map(|_| problem.european_pricer(self.tolerance)) {
                Some(Ok(pricer)) => pricer.implied_vols(&european),
                Some(Err(error)) => vec![Err(error); european.len()],
                None => Vec::new(),
            }
            .into_iter();
        let mut others = self.inverted(&solver, &others).into_iter();
        let next = |contract| if is_european(contract) { european.next() } else { others.next() };
        contracts.iter().filter_map(next).collect()
    }

    /// The volatilities of contracts that are worth more than European ones, or have cash dividends.
    fn inverted(&self, solver: &VolSolver, contracts: &[Contract]) -> Vec<Outcome> {
        let mut prices: Vec<_> = self.prices(contracts).into_iter().map(or_best).collect();
        let range = |at: usize| PriceRange::new(&solver.curves, &solver.style, contracts[at]);
        if let Some(sigma) = self.problem.sigma() {
            let own = |(at, price): (usize, Outcome)| {
                let (range, price) = (range(at)?, price?);
                let is_exercised =
                    range.today > 0.0 && price.value() - price.error() <= range.today;
                if is_exercised || sigma == 0.0 {
                    Err(NO_TIME_VALUE)
                } else {
                    Ok(Estimate::new(sigma, 0.0))
                }
            };
            return prices.into_iter().enumerate().map(own).collect();
        }

        let needs = |at: usize| {
            let (range, price) = (range(at).ok()?, prices[at].ok()?);
            let needed = solver.price_tolerance(&range, price.value(), 1.0);
            (solver.finest_tolerance()..price.error() / solver.curves.spot())
                .contains(&needed)
                .then_some((at, needed))
        };
        let (blunt, needed): (Vec<_>, Vec<_>) = (0..contracts.len()).filter_map(needs).unzip();
        if let Some(Ok(tolerance)) = needed.into_iter().reduce(f64::min).map(Tolerance::new) {
            let chain: Vec<_> = blunt.iter().map(|&at| contracts[at]).collect();
            for (at, price) in
                blunt.into_iter().zip(self.clone().with_tolerance(tolerance).prices(&chain))
            {
                prices[at] = or_best(price).or(prices[at]);
            }
        }
        contracts
            .iter()
            .zip(prices)
            .map(|(&contract, price)| solver.search(contract, price?))
            .collect()
    }
}
