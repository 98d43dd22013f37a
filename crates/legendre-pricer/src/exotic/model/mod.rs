//! How the log-price moves from one date to the next. Nothing here knows the contract.

mod cache;
mod heston;
mod marginal;
mod matrix;
mod starts;
mod tail_bounds;
mod transition;
mod walk;

pub(crate) use cache::TransitionCache;
pub(crate) use heston::HestonParts;
pub(crate) use marginal::{Course, MEAN_SIZE, Marginal, Payouts, Walls};
pub(crate) use matrix::Accumulator;
pub(crate) use starts::Starts;
pub(crate) use tail_bounds::{LARGEST_DISTANCE, Peak, TailBounds};
pub(crate) use transition::{JITTER_GAIN, Transition};
pub(crate) use walk::LevyWalk;
