//! A number with its error.

use std::fmt;

/// A result of which nothing is known, as when it was not asked for or may not exist.
pub(crate) const UNKNOWN: Estimate = Estimate::new(0.0, f64::INFINITY);

/// A computed number and how far it may be from the exact one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Unchecked"))]
pub struct Estimate {
    value: f64,
    #[cfg_attr(feature = "serde", serde(serialize_with = "finite"))]
    error: f64,
}

impl Estimate {
    #[inline]
    pub(crate) const fn new(value: f64, error: f64) -> Self {
        Self { value, error }
    }

    pub(crate) fn is_finite(self) -> bool {
        self.value.is_finite() && self.error.is_finite()
    }

    /// The number.
    #[inline]
    pub fn value(self) -> f64 {
        self.value
    }

    /// At least |value − exact|. How much of that is proven and how much estimated with margin
    /// depends on the result: see the [crate](crate#accuracy), [`density`](crate::density#accuracy)
    /// and [`exotic`](crate::exotic#accuracy).
    #[inline]
    pub fn error(self) -> f64 {
        self.error
    }
}

impl fmt::Display for Estimate {
    /// `value ± error`. A precision applies to the value.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.value, f)?;
        write!(f, " ± {:.1e}", self.error)
    }
}

/// An estimate as it is read, before it is validated.
#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
#[serde(rename = "Estimate", deny_unknown_fields)]
struct Unchecked {
    value: f64,
    error: Option<f64>,
}

#[cfg(feature = "serde")]
impl TryFrom<Unchecked> for Estimate {
    type Error = crate::Error;

    fn try_from(Unchecked { value, error }: Unchecked) -> Result<Self, Self::Error> {
        use crate::error::require;
        let error = error.unwrap_or(f64::INFINITY);
        require(value.is_finite(), "value", value, "any finite number")?;
        Ok(Self::new(value, require(error >= 0.0, "error", error, "at least 0")?))
    }
}

/// Writes an infinite error as none, since JSON has no infinity.
#[cfg(feature = "serde")]
fn finite<S: serde::Serializer>(error: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    serde::Serialize::serialize(&error.is_finite().then_some(error), serializer)
}
