//! European options: from contracts to an inversion, and from there to prices with errors.

mod assemble;
mod greeks;
mod implied;
mod intrinsic;
mod mixture;
mod pricer;
mod setting;
mod solve;
#[cfg(test)]
mod tests;

pub use greeks::{Gradient, GradientTable, GreekTable, Greeks};
pub use pricer::Pricer;

type Outcome = Result<crate::Estimate, crate::Error>;
