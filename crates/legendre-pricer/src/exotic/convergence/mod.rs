//! From passes of the induction to results: finer passes, extrapolation, and exercise regions.

pub(crate) mod american;
pub(crate) mod chains;
pub(crate) mod passes;
mod region;
mod replication;
mod siegmund;
mod valuation;

pub use region::ExerciseRegion;
pub(crate) use region::regions;
pub(crate) use replication::Replication;
pub(crate) use valuation::Valuation;
