//! Bessel functions of half-integer order.

mod argument;
mod error;
mod function;
mod recurrence;

pub use argument::Argument;
pub use error::Error;
pub use function::Bessel;

/// The largest n accepted.
pub const MAX_ORDER: usize = 100_000;
