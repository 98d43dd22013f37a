//! A number with its error.

use std::fmt;

use crate::Error;

/// A computed number and how far it may be from the exact one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    value: f64,
    error: f64,
}

impl Estimate {
    #[inline]
    pub(crate) fn new(value: f64, error: f64) -> Self {
        Self { value, error }
    }

    /// The estimate in a result, whether or not it met its tolerance.
    #[inline]
    pub fn best(result: Result<Self, Error>) -> Option<Self> {
        result.map_or_else(|error| error.best(), Some)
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
