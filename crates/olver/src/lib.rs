//! Olver's algorithm for three-term recurrences.

mod error;
mod lu;
mod recurrence;
mod solution;
mod stopping;

pub use error::Error;
pub use lu::Lu;
pub use recurrence::Recurrence;
pub use solution::Solution;

/// The largest index that any solver in this crate accepts or reaches.
pub const MAX_INDEX: usize = 10_000_000;
