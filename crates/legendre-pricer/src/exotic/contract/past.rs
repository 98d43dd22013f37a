//! What a running Asian, cliquet or variance contract has fixed already.

use crate::Error;
use crate::error::require;

/// The part of a mean that is already known.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "kebab-case", deny_unknown_fields))]
pub(crate) enum Past {
    Fixings { average: f64, count: usize },
    Years { average: f64, years: f64 },
}

impl Past {
    /// Its average, and its weight: in fixings, or in years if the mean `is_continuous`.
    pub(crate) fn weighed(
        past: Option<Self>,
        is_continuous: bool,
    ) -> Result<Option<(f64, f64)>, Error> {
        let reason = match (past, is_continuous) {
            (None, _) => return Ok(None),
            (Some(Self::Fixings { average, count }), false) => {
                return Ok(Some((average, count as f64)));
            }
            (Some(Self::Years { average, years }), true) => {
                let valid = years.is_finite() && years >= 0.0;
                return Ok(Some((
                    average,
                    require(valid, "past_years", years, "finite and at least 0")?,
                )));
            }
            (_, true) => "the past of a continuous mean is measured in years, not in fixings",
            (_, false) => "the past of a mean over dates is measured in fixings, not in years",
        };
        Err(Error::Unsupported { reason })
    }
}
