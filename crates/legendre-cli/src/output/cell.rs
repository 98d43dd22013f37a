//! The values in a row of output.

use std::borrow::Cow;

use legendre_pricer::Estimate;

/// One value. CSV and JSON write numbers in full; the variants differ in how a table rounds them.
/// A number that is not finite is written as empty.
#[derive(Clone, Debug)]
pub(crate) enum Cell<'a> {
    Empty,
    Text(Cow<'a, str>),
    /// A number as the user gave it, such as `30d`. JSON has its value.
    Given {
        text: Cow<'a, str>,
        value: f64,
    },
    /// A table shows this many decimals.
    Fixed(f64, usize),
    /// A table shows no digit that the error puts in doubt.
    Estimate {
        value: f64,
        error: f64,
    },
    /// An error bound. A table shows one digit, rounded up.
    Bound(f64),
}

impl<'a> Cell<'a> {
    pub(crate) fn text(text: impl Into<Cow<'a, str>>) -> Self {
        Self::Text(text.into())
    }

    /// The value, if this is a finite number.
    pub(super) fn number(&self) -> Option<f64> {
        match *self {
            Self::Empty | Self::Text(_) => None,
            Self::Given { value, .. }
            | Self::Fixed(value, _)
            | Self::Estimate { value, .. }
            | Self::Bound(value) => Some(value).filter(|value| value.is_finite()),
        }
    }
}

impl From<Estimate> for Cell<'_> {
    fn from(estimate: Estimate) -> Self {
        Self::Estimate { value: estimate.value(), error: estimate.error() }
    }
}

/// Appends the shortest digits that read back as the finite `value`.
pub(super) fn push_number(value: f64, text: &mut Vec<u8>) {
    text.extend_from_slice(ryu::Buffer::new().format_finite(value).as_bytes());
}
