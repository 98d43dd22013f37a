//! From passes of the induction to results: finer passes, extrapolation, and exercise regions.

pub(crate) mod american;
pub(crate) mod chains;
mod holding;
pub(crate) mod passes;
mod region;
mod survivors;
mod valuation;

pub(crate) use holding::Holding;
pub use region::ExerciseRegion;
pub(crate) use region::regions;
pub(crate) use valuation::Valuation;
