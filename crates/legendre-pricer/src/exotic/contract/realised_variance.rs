//! Swaps and calls on realised variance.

use super::past::Past;
use crate::Error;
use crate::error::{AMOUNTS, require};

/// A swap or a call on the sum of the squared log returns between the dates of a
/// [`PathPricer`](crate::exotic::PathPricer), over the maturity. The first return is from today.
///
/// The notional is 1, and the strike is a variance: 0.04 for a volatility of 20%.
///
/// ```
/// use legendre_pricer::exotic::RealisedVariance;
///
/// // Struck at a volatility of 20%, after 60 returns that realised 25%.
/// let running = RealisedVariance::swap(0.04).with_past_fixings(0.0625, 60);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub struct RealisedVariance {
    pub(crate) is_call: bool,
    pub(crate) strike: f64,
    pub(crate) past: Option<Past>,
}

impl RealisedVariance {
    /// Pays the realised variance less the strike, which may be negative.
    pub fn swap(strike: f64) -> Self {
        Self { is_call: false, strike, past: None }
    }

    /// Pays the same if it is positive.
    pub fn call(strike: f64) -> Self {
        Self { is_call: true, ..Self::swap(strike) }
    }

    /// The same after `count` earlier returns, the last of which ends today, whose realised variance
    /// was `average`. That and the variance to come are weighted by their numbers of returns.
    #[must_use]
    pub fn with_past_fixings(self, average: f64, count: usize) -> Self {
        Self { past: Some(Past::Fixings { average, count }), ..self }
    }

    pub(crate) fn checked(self) -> Result<Self, Error> {
        let variance = |field, value: f64| {
            require(
                (0.0..=*AMOUNTS.end()).contains(&value),
                field,
                value,
                "a variance, from 0 to 1e100",
            )
        };
        if let Some((average, _)) = Past::weighed(self.past, false)? {
            variance("past_average", average)?;
        }
        variance("strike", self.strike).map(|_| self)
    }
}
