//! What the options of one expiry share.

use std::ops::RangeInclusive;

use legendre_pricer::Market;

use crate::error::{Error, positive, require, within};

/// The days in a year: maturities are on Actual/365.
pub const DAYS_PER_YEAR: f64 = 365.0;

/// Half a minute to a century.
pub(crate) const MATURITIES: RangeInclusive<f64> = 1e-6..=100.0;
/// Within these, prices and their squares stay finite.
const FORWARDS: RangeInclusive<f64> = 1e-100..=1e100;
const DISCOUNTS: RangeInclusive<f64> = 1e-20..=1e20;

/// What the options of one expiry share: the time to it, the forward and the discount factor.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "unchecked::Expiry"))]
pub struct Expiry {
    maturity: f64,
    forward: f64,
    discount: f64,
}

impl Expiry {
    /// An expiry `maturity` years away.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] unless the maturity is from 10⁻⁶ to 100, the forward from 10⁻¹⁰⁰ to 10¹⁰⁰
    /// and the discount factor from 10⁻²⁰ to 10²⁰.
    pub fn new(maturity: f64, forward: f64, discount: f64) -> Result<Self, Error> {
        Ok(Self {
            maturity: within("maturity", maturity, MATURITIES)?,
            forward: within("forward", forward, FORWARDS)?,
            discount: within("discount", discount, DISCOUNTS)?,
        })
    }

    /// The expiry that a spot and continuously compounded rate and dividend yield imply.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] unless the spot is positive and the rates finite, and as
    /// [`new`](Self::new).
    pub fn from_rates(maturity: f64, spot: f64, rate: f64, dividend: f64) -> Result<Self, Error> {
        positive("spot", spot)?;
        require("rate", rate, rate.is_finite(), "finite")?;
        require("dividend", dividend, dividend.is_finite(), "finite")?;
        Self::new(maturity, spot * ((rate - dividend) * maturity).exp(), (-rate * maturity).exp())
    }

    /// The time to expiry in years.
    pub fn maturity(&self) -> f64 {
        self.maturity
    }

    /// The time to expiry in days of which a year has 365, rounded to a hundredth for display.
    pub fn days(&self) -> f64 {
        (self.maturity * DAYS_PER_YEAR * 100.0).round() / 100.0
    }

    /// The forward price of the underlying.
    pub fn forward(&self) -> f64 {
        self.forward
    }

    /// Today's value of 1 paid at expiry.
    pub fn discount(&self) -> f64 {
        self.discount
    }

    /// The market in which to price options of this expiry. As in `Market::from_forward`, the
    /// forward takes the part of the spot.
    pub fn market(&self) -> Market {
        Market::from_forward(self.maturity, self.forward, self.discount)
            .expect("an expiry's ranges lie within a market's")
    }
}

#[cfg(feature = "serde")]
mod unchecked {
    /// An expiry as it is read, before it is validated.
    #[derive(serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    pub(super) struct Expiry {
        maturity: f64,
        forward: f64,
        discount: f64,
    }

    impl TryFrom<Expiry> for super::Expiry {
        type Error = super::Error;

        fn try_from(read: Expiry) -> Result<Self, Self::Error> {
            Self::new(read.maturity, read.forward, read.discount)
        }
    }
}
