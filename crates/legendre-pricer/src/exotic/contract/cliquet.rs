//! The clipped sum of clipped returns.

use super::past::Past;
use crate::Error;
use crate::error::{AMOUNTS, require};

/// Pays, on a notional of 1, the sum of the simple returns between the dates of a
/// [`PathPricer`](crate::exotic::PathPricer), the first of them from today.
///
/// Local bounds clip each return, and global bounds clip the sum. The default has none. The price is
/// negative if the sum is expected to be.
///
/// ```
/// use legendre_pricer::exotic::Cliquet;
///
/// let cliquet = Cliquet::default().with_local_floor(-0.03).with_local_cap(0.03).with_global_floor(0.0);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub struct Cliquet {
    pub(crate) local_floor: Option<f64>,
    pub(crate) local_cap: Option<f64>,
    pub(crate) global_floor: Option<f64>,
    pub(crate) global_cap: Option<f64>,
    pub(crate) past: Option<Past>,
}

impl Cliquet {
    /// The same with each return raised to at least this.
    #[must_use]
    pub fn with_local_floor(self, floor: f64) -> Self {
        Self { local_floor: Some(floor), ..self }
    }

    /// The same with each return lowered to at most this.
    #[must_use]
    pub fn with_local_cap(self, cap: f64) -> Self {
        Self { local_cap: Some(cap), ..self }
    }

    /// The same with the sum raised to at least this.
    #[must_use]
    pub fn with_global_floor(self, floor: f64) -> Self {
        Self { global_floor: Some(floor), ..self }
    }

    /// The same with the sum lowered to at most this.
    #[must_use]
    pub fn with_global_cap(self, cap: f64) -> Self {
        Self { global_cap: Some(cap), ..self }
    }

    /// The same after `count` earlier returns, whose mean after clipping is `average`. The last of them
    /// ends today.
    #[must_use]
    pub fn with_past_fixings(self, average: f64, count: usize) -> Self {
        Self { past: Some(Past::Fixings { average, count }), ..self }
    }

    pub(crate) fn checked(self) -> Result<Self, Error> {
        let bounds = [
            (("local_floor", self.local_floor), ("local_cap", self.local_cap)),
            (("global_floor", self.global_floor), ("global_cap", self.global_cap)),
        ];
        for ((floor_name, floor), (cap_name, cap)) in bounds {
            let floor = floor.map(|floor| checked_return(floor_name, floor)).transpose()?;
            if let Some(cap) = cap {
                let valid = floor.is_none_or(|floor| floor <= cap);
                require(valid, cap_name, checked_return(cap_name, cap)?, "at least the floor")?;
            }
        }
        if let Some((average, _)) = Past::weighed(self.past, false)? {
            checked_return("past_average", average)?;
        }
        Ok(self)
    }
}

fn checked_return(field: &'static str, value: f64) -> Result<f64, Error> {
    require(value.abs() <= *AMOUNTS.end(), field, value, "from -1e100 to 1e100")
}
