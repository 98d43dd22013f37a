//! What can go wrong, and the checks that say so.

use std::ops::RangeInclusive;

/// Why a quote or a calibration was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number is outside its valid range.
    #[error("{field} is {}, but must be {range}", short(*value))]
    #[non_exhaustive]
    Input {
        /// The name of the input or parameter.
        field: &'static str,
        /// The value given.
        value: f64,
        /// The valid range, in words.
        range: String,
    },
    /// A parameter to fix or bound is not one of the model's.
    #[error(transparent)]
    Model(#[from] legendre_pricer::ModelError),
    /// There is no quote with a positive weight.
    #[error("there are no quotes to fit")]
    NoQuotes,
    /// Bid-ask weights were asked for, and a quote has no bid and ask.
    #[error(
        "bid-ask weights need a bid and an ask, but strike {strike} at maturity {maturity} has none"
    )]
    #[non_exhaustive]
    NoSpread {
        /// The quote's maturity.
        maturity: f64,
        /// The quote's strike.
        strike: f64,
    },
    /// The search had nowhere to begin: the fixed values and bounds break the model's joint
    /// condition at every point tried, or the quotes cannot be priced there.
    #[error("found no valid {model} model to start from: {reason}")]
    #[non_exhaustive]
    NoStart {
        /// The model's name.
        model: &'static str,
        /// What stood in the way.
        reason: String,
    },
}

/// A number with an exponent if it is huge or tiny, and without a final `.0`.
fn short(value: f64) -> String {
    format!("{value:?}").trim_end_matches(".0").to_owned()
}

/// `value` if `valid`, else the error that names it.
pub(crate) fn require(
    field: &'static str,
    value: f64,
    valid: bool,
    range: impl std::fmt::Display,
) -> Result<f64, Error> {
    if valid { Ok(value) } else { Err(Error::Input { field, value, range: range.to_string() }) }
}

/// `value` if it is positive and finite.
pub(crate) fn positive(field: &'static str, value: f64) -> Result<f64, Error> {
    require(field, value, value > 0.0 && value.is_finite(), "positive and finite")
}

/// `value` if it is in `range`.
pub(crate) fn within(
    field: &'static str,
    value: f64,
    range: RangeInclusive<f64>,
) -> Result<f64, Error> {
    let words = format_args!("from {:e} to {:e}", range.start(), range.end());
    require(field, value, range.contains(&value), words)
}
