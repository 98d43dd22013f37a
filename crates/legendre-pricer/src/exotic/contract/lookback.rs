//! Options on the highest or the lowest of the asset's prices.

use super::asian::require_vanilla;
use crate::error::amount;
use crate::{Contract, Error};

/// An option on the highest or the lowest of the asset's prices, today and on the dates of a
/// [`PathPricer`](crate::exotic::PathPricer). It pays at the last of them.
///
/// ```
/// use legendre_pricer::exotic::Lookback;
///
/// // The right to sell at the highest price, which so far is 112.
/// let running = Lookback::floating_put().with_extreme(112.0);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub struct Lookback {
    pub(crate) strike: Strike,
    pub(crate) extreme: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "kebab-case"))]
pub(crate) enum Strike {
    Fixed(Contract),
    FloatingCall,
    FloatingPut,
}

impl Lookback {
    /// A call on the highest price, or a put on the lowest.
    pub fn fixed(contract: Contract) -> Self {
        Self { strike: Strike::Fixed(contract), extreme: None }
    }

    /// Pays the last price less the lowest.
    pub fn floating_call() -> Self {
        Self { strike: Strike::FloatingCall, extreme: None }
    }

    /// Pays the highest price less the last.
    pub fn floating_put() -> Self {
        Self { strike: Strike::FloatingPut, extreme: None }
    }

    /// The same when the highest or lowest price before today, whichever it pays on, was `extreme`.
    /// Today's price still counts, and replaces it if it is further out.
    #[must_use]
    pub fn with_extreme(self, extreme: f64) -> Self {
        Self { extreme: Some(extreme), ..self }
    }

    pub(crate) fn is_on_highest(self) -> bool {
        match self.strike {
            Strike::Fixed(contract) => contract.payoff().is_call(),
            floating => floating == Strike::FloatingPut,
        }
    }

    pub(crate) fn fixed_strike(self) -> Option<f64> {
        if let Strike::Fixed(contract) = self.strike { Some(contract.strike()) } else { None }
    }

    /// The furthest of the strike, the extreme so far and the spot: the price that a new extreme
    /// must pass.
    pub(crate) fn level(self, spot: f64) -> f64 {
        let further = if self.is_on_highest() { f64::max } else { f64::min };
        self.fixed_strike().into_iter().chain(self.extreme).fold(spot, further)
    }

    pub(crate) fn checked(self) -> Result<Self, Error> {
        if let Strike::Fixed(contract) = self.strike {
            require_vanilla(contract)?;
        }
        self.extreme.map_or(Ok(self), |extreme| amount("extreme", extreme).map(|_| self))
    }
}
