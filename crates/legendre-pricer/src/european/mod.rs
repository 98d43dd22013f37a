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

pub use greeks::{Gradient, Gradients, GreekTable, Greeks};
pub use pricer::Pricer;

type Outcome = Result<crate::Estimate, crate::Error>;

/// The estimate in an outcome, whether or not it met its tolerance.
fn best(outcome: &Outcome) -> Option<crate::Estimate> {
    outcome.map_or_else(|error| error.best(), Some)
}
