//! Contracts that pay on the whole path: Asians, lookbacks, cliquets and realised variance.
//!
//! Each kind has a `solve`, which takes checked contracts and gives their values, within the tolerance or
//! not. The [`pricer`] sorts contracts into kinds and judges the results.

mod arithmetic;
mod cliquet;
mod continuous_asian;
mod continuous_lookback;
mod geometric;
mod induced;
mod lookback;
mod mean_equation;
mod notional;
mod pricer;
mod problem;
mod realised_variance;
mod spitzer;
mod steps;
mod sum;
mod weighted;

pub use pricer::PathPricer;
