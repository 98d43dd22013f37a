//! Spot, rate and dividend yield.

use crate::Error;
use crate::error::{amount, require};

/// The largest |rate × maturity|, which keeps forwards and discount factors within a double.
pub(crate) const LARGEST_GROWTH: f64 = 100.0;
/// The rounding error of a discounted amount or of its logarithm, in units of ε, beyond that of its
/// exponent.
pub(crate) const AMOUNT_EPSILONS: f64 = 4.0;

/// Today's price of the asset, and the rate and dividend yield up to a maturity.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Unchecked"))]
pub struct Market {
    spot: f64,
    rate: f64,
    dividend: f64,
}

impl Market {
    /// A market with a continuously compounded rate and dividend yield, of either sign.
    ///
    /// # Errors
    ///
    /// Unless the spot is from 10⁻¹⁰⁰ to 10¹⁰⁰ and the other two are finite.
    pub fn new(spot: f64, rate: f64, dividend: f64) -> Result<Self, Error> {
        let finite =
            |field, value: f64| require(value.is_finite(), field, value, "any finite number");
        Ok(Self {
            spot: amount("spot", spot)?,
            rate: finite("rate", rate)?,
            dividend: finite("dividend", dividend)?,
        })
    }

    /// The market that has, at this maturity, this forward and discount factor.
    ///
    /// The forward takes the part of the spot: tolerances are shares of it, and delta and gamma are
    /// taken with respect to it.
    ///
    /// # Errors
    ///
    /// Unless the forward and the discount factor are from 10⁻¹⁰⁰ to 10¹⁰⁰ and the maturity is
    /// finite and positive. A maturity of 0 is accepted with a discount factor of 1.
    pub fn from_forward(maturity: f64, forward: f64, discount: f64) -> Result<Self, Error> {
        let (forward, discount) = (amount("forward", forward)?, amount("discount", discount)?);
        let valid = maturity.is_finite() && (maturity > 0.0 || maturity == 0.0 && discount == 1.0);
        require(valid, "maturity", maturity, "finite and above 0")?;
        let rate = if discount == 1.0 { 0.0 } else { -discount.ln() / maturity };
        Self::new(forward, rate, rate)
    }

    /// Today's price of the asset.
    pub fn spot(&self) -> f64 {
        self.spot
    }

    /// The continuously compounded interest rate.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// The continuous dividend yield.
    pub fn dividend(&self) -> f64 {
        self.dividend
    }

    /// The forward price for a maturity in years.
    pub fn forward(&self, maturity: f64) -> f64 {
        self.spot * ((self.rate - self.dividend) * maturity).exp()
    }

    /// The discount factor for a maturity in years.
    pub fn discount(&self, maturity: f64) -> f64 {
        (-self.rate * maturity).exp()
    }

    /// Checks a maturity, and that the forward and discount factor there are within range.
    pub(crate) fn check_maturity(&self, maturity: f64) -> Result<f64, Error> {
        require(
            maturity.is_finite() && maturity >= 0.0,
            "maturity",
            maturity,
            "finite and at least 0",
        )?;
        for (field, value) in [("rate", self.rate), ("dividend", self.dividend)] {
            let valid = (value * maturity).abs() <= LARGEST_GROWTH;
            require(valid, field, value, "from -100 to 100 when multiplied by the maturity")?;
        }
        Ok(maturity)
    }
}

/// ln(`price`/`spot`), to a relative accuracy that holds near the money too.
pub(crate) fn log_return(price: f64, spot: f64) -> f64 {
    if price < 0.5 * spot { (price / spot).ln() } else { ((price - spot) / spot).ln_1p() }
}

/// A market as it is read, before it is validated.
#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
#[serde(rename = "Market", deny_unknown_fields)]
struct Unchecked {
    spot: f64,
    rate: f64,
    dividend: f64,
}

#[cfg(feature = "serde")]
impl TryFrom<Unchecked> for Market {
    type Error = Error;

    fn try_from(read: Unchecked) -> Result<Self, Error> {
        Self::new(read.spot, read.rate, read.dividend)
    }
}
