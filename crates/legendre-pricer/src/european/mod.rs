//! European options: from contracts to an inversion, and from there to prices with errors.

mod assemble;
mod closed_form;
mod exposure;
mod forward_start;
mod greeks;
mod implied;
mod intrinsic;
mod jacobian;
mod mixture;
mod numerical;
mod on_source;
mod parity;
mod pricer;
mod prices;
mod quanto;
mod rows;
mod setting;
mod solve;
mod stream;
mod strikes;
#[cfg(test)]
mod tests;

pub(crate) use closed_form::is_black_scholes;
pub use greeks::{Gradient, GradientTable, GreekTable, Greeks};
pub(crate) use on_source::OnSource;
pub use pricer::Pricer;
pub use quanto::Quanto;
pub use rows::{RowError, Rows};
