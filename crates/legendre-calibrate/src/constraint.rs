//! Where each parameter may go.

use legendre_pricer::charfn_models::Parameter;

use crate::error::{Error, require};

/// A range that excludes its end is searched up to this share of the typical width from it.
const OPEN_MARGIN: f64 = 1e-6;

/// An unbounded range is searched up to this many typical widths beyond the typical values. Some
/// optima lie at infinity (NIG's α on a flat surface), and must be reported as at a bound.
const FAR_WIDTHS: f64 = 100.0;

/// The closed, finite interval of valid values that one parameter is searched over. A fixed
/// parameter has equal ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Constraint {
    pub(crate) lower: f64,
    pub(crate) upper: f64,
}

impl Constraint {
    /// The default: all the valid values that are not absurdly far from `start` or typical ones.
    pub(crate) fn widest(parameter: &Parameter, start: Option<f64>) -> Self {
        let (range, (low, high)) = (parameter.range(), parameter.typical());
        let end = |end: f64, typical: f64, outwards: f64| match end {
            end if end.is_infinite() => typical + outwards * FAR_WIDTHS * (high - low),
            end if range.contains(end) => end,
            end => end - outwards * OPEN_MARGIN * (high - low),
        };
        let start = start.unwrap_or(low);
        Self {
            lower: end(range.lower(), low, -1.0).min(start),
            upper: end(range.upper(), high, 1.0).max(start),
        }
    }

    /// The user's bounds. One that is infinite, or is an excluded end of the valid range, stands
    /// for the default on that side.
    pub(crate) fn between(parameter: &Parameter, lower: f64, upper: f64) -> Result<Self, Error> {
        let (name, range) = (parameter.name(), parameter.range());
        let end = |value: f64, limit: f64, outwards: f64| match value {
            value if value.is_finite() && range.contains(value) => Ok(Some(value)),
            value if lower != upper && (value == limit || value == outwards) => Ok(None),
            value => require(name, value, false, format_args!("in {range}")).map(Some),
        };
        let given_lower = end(lower, range.lower(), f64::NEG_INFINITY)?;
        let given_upper = end(upper, range.upper(), f64::INFINITY)?;
        require(name, lower, lower <= upper, format_args!("at most its upper bound, {upper}"))?;
        let widest = Self::widest(parameter, given_lower.or(given_upper));
        Ok(Self {
            lower: given_lower.unwrap_or(widest.lower),
            upper: given_upper.unwrap_or(widest.upper),
        })
    }

    pub(crate) fn is_fixed(&self) -> bool {
        self.lower == self.upper
    }
}
