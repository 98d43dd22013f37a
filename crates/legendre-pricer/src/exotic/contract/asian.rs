//! Options on the mean of the asset's prices.

use super::past::Past;
use crate::error::amount;
use crate::{Contract, Error, Payoff};

/// A call or put on the mean of the asset's prices on the dates of a
/// [`PathPricer`](crate::exotic::PathPricer). It pays at the last of them.
///
/// ```
/// use legendre_pricer::Contract;
/// use legendre_pricer::exotic::Asian;
///
/// // Three fixings have been made, and their mean is 103.2.
/// let running = Asian::arithmetic(Contract::call(100.0)).with_past_fixings(103.2, 3);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub struct Asian {
    pub(crate) mean: Mean,
    pub(crate) contract: Contract,
    pub(crate) with_today: bool,
    pub(crate) past: Option<Past>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "kebab-case"))]
pub(crate) enum Mean {
    Arithmetic,
    Geometric,
}

impl Asian {
    /// A call or put on the sum of the fixings over their number.
    pub fn arithmetic(contract: Contract) -> Self {
        Self { mean: Mean::Arithmetic, contract, with_today: false, past: None }
    }

    /// A call or put on the n-th root of the product of the n fixings.
    pub fn geometric(contract: Contract) -> Self {
        Self { mean: Mean::Geometric, ..Self::arithmetic(contract) }
    }

    /// The same with today's price as one more fixing. Delta and gamma move that fixing too. One instant
    /// adds nothing to a continuous mean.
    #[must_use]
    pub fn with_today(self) -> Self {
        Self { with_today: true, ..self }
    }

    /// The same after `count` earlier fixings, whose mean, of the option's own kind, is `average`.
    #[must_use]
    pub fn with_past_fixings(self, average: f64, count: usize) -> Self {
        Self { past: Some(Past::Fixings { average, count }), ..self }
    }

    /// The same for a continuous mean that has run for some `years`.
    #[must_use]
    pub fn with_past_years(self, average: f64, years: f64) -> Self {
        Self { past: Some(Past::Years { average, years }), ..self }
    }

    /// The option, if its terms are valid for a mean that `is_continuous` or is not.
    pub(crate) fn checked(self, is_continuous: bool) -> Result<Self, Error> {
        require_vanilla(self.contract)?;
        if let Some((average, _)) = Past::weighed(self.past, is_continuous)? {
            amount("past_average", average)?;
        }
        Ok(self)
    }
}

/// Checks that a contract is a call or a put, with a valid strike.
pub(super) fn require_vanilla(contract: Contract) -> Result<(), Error> {
    let reason = "an Asian or lookback option is a call or a put, not a digital";
    let is_vanilla = matches!(contract.checked()?.payoff(), Payoff::Call | Payoff::Put);
    is_vanilla.then_some(()).ok_or(Error::Unsupported { reason })
}
