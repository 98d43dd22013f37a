//! Values found without the crates under test.
//!
//! Of those crates a reference uses one fact, the edges of a built-in model's strip, and it drops any
//! contour on which its own formula is not real at the real axis.

mod contour;
mod european;
mod exotics;
mod heston_barrier;
mod induction;
mod integral;
mod integrand;
mod inverter;
mod law;
mod mean;
pub(super) mod moments;
mod oracle;
mod passage;
mod paths;
pub(super) mod returns;
mod saddle;
mod series;
#[cfg(test)]
mod tests;

pub(super) use european::{European, Quantity};
pub(super) use exotics::Exotics;
pub(super) use heston_barrier::KnockOut;
pub(super) use integral::{Column, Integral, Kernel, Side};
pub(super) use law::Law;
pub(super) use oracle::Oracle;
pub(super) use passage::Passage;
pub(super) use paths::Paths;

/// How hard a reference tries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Effort {
    /// In doubles, for every result.
    Quick,
    /// With more nodes where those were too few, and in 33 digits where doubles overflow or cancel.
    Wide,
    /// In 33 digits, with far more work and margin, to settle a disagreement.
    Sure,
}
