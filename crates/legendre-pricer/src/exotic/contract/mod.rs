//! What the option pays, and what happens on its dates. Nothing here knows the model.

mod asian;
mod barrier;
mod bounded_put;
mod cliquet;
mod lookback;
mod past;
mod path;
mod realised_variance;
mod schedule;
mod style;
mod timeline;

pub use asian::Asian;
pub(crate) use asian::Mean;
pub use barrier::{Barrier, Knock};
pub(crate) use bounded_put::{BoundedPut, Event};
pub use cliquet::Cliquet;
pub use lookback::Lookback;
pub(crate) use past::Past;
pub(crate) use path::Fixings;
pub use path::PathContract;
pub use realised_variance::RealisedVariance;
pub(crate) use schedule::REGULAR_GAPS;
pub use schedule::Schedule;
pub use style::Style;
pub(crate) use style::{CONTINUOUS_TOLERANCE, Kind, SCHEDULE_TOLERANCE};
pub(crate) use timeline::{Date, Timeline};
