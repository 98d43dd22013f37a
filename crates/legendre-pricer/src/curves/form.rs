//! Saving and loading curves.

use super::Curves;
use crate::{Curve, Error};

/// Curves as they are written, and as they are read before they are validated.
#[derive(serde::Serialize, serde::Deserialize)]
#[serde(rename = "Curves", deny_unknown_fields)]
pub(super) struct Form {
    spot: f64,
    rate: Curve,
    /// None for a future.
    dividend: Option<Curve>,
    #[serde(default)]
    cash_dividends: Vec<(f64, f64)>,
    #[serde(default)]
    is_future: bool,
}

impl From<Curves> for Form {
    fn from(Curves { spot, rate, dividend, cash_dividends, is_future }: Curves) -> Self {
        let (dividend, cash_dividends) =
            ((!is_future).then_some(dividend), cash_dividends.to_vec());
        Self { spot, rate, dividend, cash_dividends, is_future }
    }
}

impl TryFrom<Form> for Curves {
    type Error = Error;

    fn try_from(
        Form { spot, rate, dividend, cash_dividends, is_future }: Form,
    ) -> Result<Self, Error> {
        let reason = "a future has no dividend curve, and any other asset has one";
        let curves = match (dividend, is_future) {
            (Some(dividend), false) => Self::new(spot, rate, dividend)?,
            (None, true) => Self::future(spot, rate)?,
            _ => return Err(Error::Unsupported { reason }),
        };
        curves.with_cash_dividends(&cash_dividends)
    }
}
