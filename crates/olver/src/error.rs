//! What can go wrong, and the checks that report it.

use num_complex::ComplexFloat;

/// Why a recurrence was not solved.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An index lies outside the range that the solver accepts.
    #[error("{field} is {value}; it must be from {min} to {max}")]
    Index {
        /// The argument's name.
        field: &'static str,
        /// The value given.
        value: usize,
        /// The least valid value.
        min: usize,
        /// The greatest valid value.
        max: usize,
    },
    /// The tolerance is not strictly between 0 and 1.
    #[error("tolerance is {value:?}; it must be above 0 and below 1")]
    Tolerance {
        /// The value given.
        value: f64,
    },
    /// A number supplied to the solver is NaN or infinite.
    #[error("{field} is NaN or infinite at n = {index}; it must be finite")]
    NotFinite {
        /// Which number: `a`, `b`, `c`, `d`, `y`, `weight` or `sum`.
        field: &'static str,
        /// The index it belongs to.
        index: usize,
    },
    /// The elimination met a pivot that is zero, or too small to divide by.
    #[error("breakdown: the pivot at n = {index} is zero; try another normalisation")]
    Breakdown {
        /// The row of the pivot; 0 is the normalising condition.
        index: usize,
    },
    /// The stopping rule was still unmet at the limit on the truncation index.
    #[error(
        "no convergence by n = {limit}: the relative error is still about {estimate:.1e}; \
         the recurrence may have no minimal solution"
    )]
    NoConvergence {
        /// The limit that was reached.
        limit: usize,
        /// The stopping rule's last estimate of the relative truncation error.
        estimate: f64,
    },
    /// The solution is too large for the scalar type.
    #[error("the solution overflows at n = {index}")]
    Overflow {
        /// Where the overflow was met.
        index: usize,
    },
}

pub(crate) fn index_within(
    field: &'static str,
    value: usize,
    min: usize,
    max: usize,
) -> Result<(), Error> {
    if (min..=max).contains(&value) { Ok(()) } else { Err(Error::Index { field, value, min, max }) }
}

/// Passes on a finite input.
pub(crate) fn finite<T: ComplexFloat>(field: &'static str, index: usize, x: T) -> Result<T, Error> {
    if x.is_finite() { Ok(x) } else { Err(Error::NotFinite { field, index }) }
}

/// Passes on a finite result.
pub(crate) fn bounded<T: ComplexFloat>(index: usize, x: T) -> Result<T, Error> {
    if x.is_finite() { Ok(x) } else { Err(Error::Overflow { index }) }
}

/// The reciprocal of a pivot.
pub(crate) fn invert<T: ComplexFloat>(index: usize, pivot: T) -> Result<T, Error> {
    bounded(index, pivot)?;
    let inverse = pivot.recip();
    if inverse.is_finite() { Ok(inverse) } else { Err(Error::Breakdown { index }) }
}
