//! A market whose rates depend on the maturity, and whose asset may pay cash dividends.
//!
//! A European price depends on the curves only through the forward and the discount factor at its
//! maturity, so it is the price in the flat market that has the same two. So are all its Greeks but
//! theta: as the maturity T moves, r·T and q·T grow at the instantaneous forward rates f and g
//! rather than at r and q. With V the price and F the forward, the chain rule gives
//!
//! θ = θ_flat + (f − r) V − ((f − r) − (g − q)) F ∂V/∂F.

mod cash_dividends;
#[cfg(feature = "serde")]
mod form;
mod periods;

use std::sync::Arc;

use crate::error::{amount, require};
use crate::{Curve, Error, Estimate, Greeks, Market};
pub(crate) use periods::Period;

/// How far rounding can set apart two times that are meant to be equal, as a share of the later.
pub(crate) const TIME_ROUNDING: f64 = 4.0 * f64::EPSILON;

/// Today's price of the asset, with a [`Curve`] of interest rates and one of dividend yields.
///
/// An [`ExoticPricer`](crate::exotic::ExoticPricer) takes them as they are, with any
/// [cash dividends](Self::with_cash_dividends). A [`Pricer`](crate::Pricer) takes the
/// [`market`](Self::market) of its maturity. Every Greek is then right as it comes, with rho the effect
/// of shifting the whole curve, except that theta is [`theta`](Self::theta).
///
/// ```
/// use legendre_pricer::{Contract, Curve, Curves, Model, Pricer};
///
/// let rates = Curve::new(&[(0.5, 0.05), (2.0, 0.03)])?;
/// let curves = Curves::new(100.0, rates, Curve::flat(0.0)?)?;
/// let model = Model::black_scholes(0.2)?;
///
/// let table = Pricer::new(&model, &curves.market(0.75)?, 0.75)?.greeks(&[Contract::call(100.0)]);
/// let greeks = table.get(0).unwrap();
/// assert!((greeks.price()?.value() - 8.42175354).abs() < 1e-8);
/// println!("delta {}, theta {}", greeks.delta()?, curves.theta(0.75, greeks)?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "form::Form", into = "form::Form"))]
pub struct Curves {
    spot: f64,
    rate: Curve,
    dividend: Curve,
    /// Times and amounts, in order of time. No amount is 0.
    cash_dividends: Arc<[(f64, f64)]>,
    is_future: bool,
}

impl From<Market> for Curves {
    fn from(market: Market) -> Self {
        let [rate, dividend] = [market.rate(), market.dividend()].map(Curve::level);
        Self::new(market.spot(), rate, dividend).expect("a market's spot is in range")
    }
}

impl Curves {
    /// The asset at `spot`, with these interest rates and dividend yields.
    ///
    /// # Errors
    ///
    /// Unless the spot is from 10⁻¹⁰⁰ to 10¹⁰⁰.
    pub fn new(spot: f64, rate: Curve, dividend: Curve) -> Result<Self, Error> {
        let (spot, cash_dividends) = (amount("spot", spot)?, Arc::default());
        Ok(Self { spot, rate, dividend, cash_dividends, is_future: false })
    }

    /// A future at this price. It costs nothing to hold, so its yield is the interest rate, and the
    /// rho of an [`ExoticPricer`](crate::exotic::ExoticPricer) moves both.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new).
    pub fn future(price: f64, rate: Curve) -> Result<Self, Error> {
        Ok(Self { is_future: true, ..Self::new(price, rate.clone(), rate)? })
    }

    /// The curves that have, at each maturity, this forward and this discount factor. The triples
    /// are (maturity, forward, discount factor), in any order.
    ///
    /// # Errors
    ///
    /// As [`Curve::new`] and [`new`](Self::new), and unless each forward and discount factor is from
    /// 10⁻¹⁰⁰ to 10¹⁰⁰.
    pub fn from_forwards(spot: f64, expiries: &[(f64, f64, f64)]) -> Result<Self, Error> {
        let spot = amount("spot", spot)?;
        let (mut rates, mut yields) = (Vec::new(), Vec::new());
        for &(maturity, forward, discount) in expiries {
            let rate = -amount("discount", discount)?.ln() / maturity;
            rates.push((maturity, rate));
            yields.push((maturity, rate - (amount("forward", forward)? / spot).ln() / maturity));
        }
        Self::new(spot, Curve::new(&rates)?, Curve::new(&yields)?)
    }

    /// Today's price of the asset.
    pub fn spot(&self) -> f64 {
        self.spot
    }

    /// The interest rates.
    pub fn rate(&self) -> &Curve {
        &self.rate
    }

    /// The dividend yields.
    pub fn dividend(&self) -> &Curve {
        &self.dividend
    }

    /// The times and amounts of the cash dividends, in order of time.
    pub fn cash_dividends(&self) -> &[(f64, f64)] {
        &self.cash_dividends
    }

    /// Whether the asset is a [future](Self::future).
    pub fn is_future(&self) -> bool {
        self.is_future
    }

    /// The forward price for a maturity in years. It counts each cash dividend in full, as if the
    /// asset could never be worth less than one.
    pub fn forward(&self, maturity: f64) -> f64 {
        let growth = |time: f64| ((self.rate.rate(time) - self.dividend.rate(time)) * time).exp();
        let paid: f64 = self.paid_by(maturity).iter().map(|&(at, cash)| cash / growth(at)).sum();
        (self.spot - paid).max(0.0) * growth(maturity)
    }

    /// The discount factor for a maturity in years.
    pub fn discount(&self, maturity: f64) -> f64 {
        (-self.rate.rate(maturity) * maturity).exp()
    }

    /// The flat market in which European contracts of this maturity have the same prices.
    ///
    /// # Errors
    ///
    /// Unless the maturity is finite and at least 0. [`Error::Unsupported`] if a cash dividend is paid
    /// by then, since no flat market gives the same prices.
    pub fn market(&self, maturity: f64) -> Result<Market, Error> {
        let is_valid = maturity.is_finite() && maturity >= 0.0;
        require(is_valid, "maturity", maturity, "finite and at least 0")?;
        if !self.paid_by(maturity).is_empty() {
            let reason = "a cash dividend before maturity cannot be priced by this method";
            return Err(Error::Unsupported { reason });
        }
        Market::new(self.spot, self.rate.rate(maturity), self.dividend.rate(maturity))
    }

    /// −∂V/∂T along the curves, from the Greeks of a contract in the [`market`](Self::market) of
    /// this maturity. At a point of a curve, it is the derivative from the left.
    ///
    /// # Errors
    ///
    /// If the flat theta, the price or delta is an error. Its own error is made of theirs.
    pub fn theta(&self, maturity: f64, greeks: Greeks<'_>) -> Result<Estimate, Error> {
        // Theta gains multiples of V and of F ∂V/∂F over its value in the flat market.
        let market = self.market(maturity)?;
        let for_price = self.rate.rates(maturity).1 - market.rate();
        let for_forward = self.dividend.rates(maturity).1 - market.dividend() - for_price;
        let delta = (for_forward * self.spot, greeks.delta());
        Estimate::sum(&[(1.0, greeks.theta()), (for_price, greeks.price()), delta])
    }

    /// The same market with every interest rate raised by one amount.
    pub(crate) fn with_rates_shifted(&self, change: f64) -> Self {
        let rate = self.rate.shifted(change);
        let dividend = if self.is_future { &rate } else { &self.dividend }.clone();
        Self { rate, dividend, ..self.clone() }
    }
}
