//! Why there is no inverse.

/// Why a transform could not be inverted.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument is outside its valid range.
    #[error("{field} is {value:?}; it must be {range}")]
    Input {
        /// The argument's name.
        field: &'static str,
        /// The value given.
        value: f64,
        /// The valid range, in words.
        range: &'static str,
    },
    /// The variable takes one value, as far as the transform shows.
    #[error("there is no density: the variable is certain, or varies by less than 1e-60")]
    Certain,
    /// The transform has fallen away before the lowest frequency tried.
    #[error("the law is too broad for a density in double precision")]
    TooBroad,
    /// The law is close to a lattice, and the limit on work was reached.
    #[error("the density has too many sharp peaks to resolve")]
    TooManyPeaks,
    /// The source is not finite, or its own error is over a hundredth of its value.
    #[error("the transform overflows or has lost its digits")]
    LostDigits,
}

pub(crate) fn require(
    valid: bool,
    field: &'static str,
    value: f64,
    range: &'static str,
) -> Result<(), Error> {
    if valid { Ok(()) } else { Err(Error::Input { field, value, range }) }
}
