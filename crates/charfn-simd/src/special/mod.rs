//! Logarithms of special functions, for every kind of [`Number`].
//!
//! They are logarithms so that nothing overflows, and their phases are continuous, not principal: a
//! model multiplies them by its maturity. Each is built from the operations of [`Number`], so it has
//! derivatives in all its arguments and tracks its own error. Each is compiled once for each kind of
//! number, however many formulas call it, and every loop is bounded.
//!
//! ```
//! use charfn_simd::{Complex64, ComplexLanes, Kernel, Lanes, dispatch, special};
//!
//! struct LnGamma(Complex64);
//!
//! impl Kernel for LnGamma {
//!     type Output = Complex64;
//!
//!     #[inline(always)]
//!     fn run<V: Lanes>(self, lanes: V) -> Complex64 {
//!         let z = ComplexLanes::new(lanes.splat(self.0.re), lanes.splat(self.0.im));
//!         special::ln_gamma(z).store().get(0)
//!     }
//! }
//!
//! assert!((dispatch(LnGamma(5.0.into())).re - 24.0_f64.ln()).abs() < 1e-14);
//! ```
//!
//! # Accuracy
//!
//! Errors are absolute, so they are relative errors of the functions themselves. The tests hold values
//! and derivatives against 256-bit arithmetic, and hold each tracked error too.
//!
//! A result that is out of a function's reach is *lost*: it is NaN, for every kind of number. Where a
//! quadrature only falls short of rounding, a [`Tracked`](crate::Tracked) number alone shows it, in its error.
//!
//! | Function | Error, in ε of the greater of 1 and the result |
//! | --- | --- |
//! | [`ln_gamma`] | 50 |
//! | [`ln_bessel_k_scaled`] | 20 |
//! | [`ln_hyp1f1_scaled`], [`ln_hyp1f1`] | 500 |

mod bessel;
mod gamma;
mod kummer;
mod kummer_integral;
mod product;
mod saddle;

pub use self::bessel::ln_bessel_k_scaled;
pub use self::gamma::ln_gamma;
pub use self::kummer::{ln_hyp1f1, ln_hyp1f1_scaled};
use crate::{ComplexLanes, Lanes, Mask, Number};

/// The most steps of a recurrence. A result that would need more is lost.
const MOST_STEPS: f64 = 256.0;
/// A sum ends at a term whose square is below this share of its own: (ε/8)².
const NEGLIGIBLE_SQUARE: f64 = 7.7e-34;

/// A real constant for each lane.
#[inline(always)]
fn real<Z: Number>(x: Z::Lanes) -> Z {
    Z::exact(ComplexLanes::new(x, x.splat(0.0)))
}

/// `value`, or NaN in the lanes that are `lost`.
#[inline(always)]
fn unless<Z: Number>(lost: Z::Mask, value: Z) -> Z {
    if lost.any() { Z::select(lost, value * f64::NAN, value) } else { value }
}
