//! Any contract that pays on the whole path, and the dates on which that is fixed.

use super::asian::{Asian, Mean};
use super::{Cliquet, Lookback, RealisedVariance, Schedule};
use crate::Error;

/// Any contract that a [`PathPricer`](crate::exotic::PathPricer) prices. Each kind converts into
/// it, so it is needed only to mix kinds in one list.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum PathContract {
    /// An option on a mean.
    Asian(Asian),
    /// An option on the highest or the lowest price.
    Lookback(Lookback),
    /// A sum of clipped returns.
    Cliquet(Cliquet),
    /// A variance swap or call.
    RealisedVariance(RealisedVariance),
}

macro_rules! from_kinds {
    ($($kind:ident),*) => {$(
        impl From<$kind> for PathContract {
            fn from(contract: $kind) -> Self {
                Self::$kind(contract)
            }
        }
    )*};
}

from_kinds!(Asian, Lookback, Cliquet, RealisedVariance);

impl PathContract {
    /// The contract, if its terms are valid on these fixings.
    pub(crate) fn checked(self, fixings: &Fixings) -> Result<Self, Error> {
        let is_continuous = matches!(fixings, Fixings::Continuous(_));
        match self {
            Self::Asian(asian) => asian.checked(is_continuous).map(Self::from),
            Self::Lookback(lookback) => lookback.checked().map(Self::from),
            _ if is_continuous => {
                let reason = "a cliquet or a variance contract needs dates, and is not continuous";
                Err(Error::Unsupported { reason })
            }
            Self::Cliquet(cliquet) => cliquet.checked().map(Self::from),
            Self::RealisedVariance(variance) => variance.checked().map(Self::from),
        }
    }

    /// Whether it pays on returns, with a notional of 1, and so does not depend on the spot.
    pub(crate) fn has_notional(self) -> bool {
        matches!(self, Self::Cliquet(_) | Self::RealisedVariance(_))
    }

    /// Whether its price can be negative.
    pub(crate) fn is_signed(self) -> bool {
        matches!(
            self,
            Self::Cliquet(_) | Self::RealisedVariance(RealisedVariance { is_call: false, .. })
        )
    }

    /// Whether its price is one inversion or one moment, as a European option's is.
    pub(crate) fn is_direct(self) -> bool {
        matches!(
            self,
            Self::Asian(Asian { mean: Mean::Geometric, .. })
                | Self::RealisedVariance(RealisedVariance { is_call: false, .. })
        )
    }
}

/// When the asset's price is observed.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Fixings {
    On(Schedule),
    /// At every time up to this maturity.
    Continuous(f64),
}

impl Fixings {
    /// The dates that the contract names. The last is the maturity.
    pub(crate) fn times(&self) -> &[f64] {
        match self {
            Self::On(schedule) => schedule.times(),
            Self::Continuous(maturity) => std::slice::from_ref(maturity),
        }
    }

    pub(crate) fn maturity(&self) -> f64 {
        self.times()[self.times().len() - 1]
    }

    /// The same with another maturity, and the other dates in proportion.
    pub(crate) fn stretched(&self, maturity: f64) -> Self {
        match self {
            Self::On(schedule) => Self::On(schedule.stretched(maturity)),
            Self::Continuous(_) => Self::Continuous(maturity),
        }
    }
}
