//! Bessel functions of half-integer order: J, Y, I and K of order n + ½, and the spherical jₙ, yₙ,
//! iₙ and kₙ, for real arguments. Choose a function from [`Bessel`], then ask it for one order or a
//! whole sequence.
//!
//! # Evaluate one function
//!
//! ```
//! use bessel_half::Bessel;
//!
//! let x: f64 = 2.0;
//! let j1 = Bessel::SphericalJ.value(1, x)?;
//! assert!((j1 - (x.sin() / x - x.cos()) / x).abs() < 1e-15);
//! # Ok::<(), bessel_half::Error>(())
//! ```
//!
//! # Tabulate many orders
//!
//! A sequence costs one step of a recurrence for each order. [`Bessel::fill`] writes into your own
//! buffer.
//!
//! ```
//! use bessel_half::Bessel;
//!
//! let j = Bessel::SphericalJ.sequence(200, 75.0)?;
//! let sum: f64 = j.iter().enumerate().map(|(n, j)| (2 * n + 1) as f64 * j * j).sum();
//! assert!((sum - 1.0).abs() < 1e-14);
//! # Ok::<(), bessel_half::Error>(())
//! ```
//!
//! # Evaluate at an exact multiple of π
//!
//! ```
//! use bessel_half::{Argument, Bessel};
//!
//! let mut row = [0.0; 64];
//! Bessel::SphericalJ.fill(Argument::pi_times(1000.0), &mut row)?;
//! assert_eq!(row[0], 0.0);
//! # Ok::<(), bessel_half::Error>(())
//! ```
//!
//! # Avoid overflow and underflow
//!
//! ```
//! use bessel_half::Bessel;
//!
//! assert!(Bessel::SphericalI.value(0, 5000.0).is_err());
//! assert_eq!(Bessel::SphericalIScaled.value(0, 5000.0)?, 1e-4);
//! assert_eq!(Bessel::K.value(0, 5000.0)?, 0.0);
//! assert!(Bessel::KScaled.value(0, 5000.0)? > 0.01);
//! # Ok::<(), bessel_half::Error>(())
//! ```
//!
//! # Use vector code
//!
//! With the feature `simd`, the module `lanes` gives jₙ and yₙ at eight arguments at once. Its
//! vectors are those of `charfn_simd`, which is re-exported.
//!
//! # Build without `std`
//!
//! With `default-features = false` the crate needs only `alloc`, and takes its elementary functions
//! from `libm`.
//!
//! # Errors
//!
//! An [`Error`] is returned for an order above [`MAX_ORDER`], an argument that is not finite or is
//! outside the function's [domain](Bessel), and a value that overflows. A value that is too small
//! underflows to zero.
//!
//! # Accuracy
//!
//! For n up to 10,000 the error is below 10⁻¹³ (450 epsilons) of the function's envelope. That is
//! √(jₙ² + yₙ²) where jₙ and yₙ oscillate, for |x| ≥ n, and likewise for J and Y. Everywhere else it
//! is the value itself, so the error is relative.
//!
//! The table gives errors in epsilons (2⁻⁵²) of the envelope, against power series and Hankel's
//! finite sums in big floats, for x from 10⁻³⁰⁰ to 10³⁰⁰ and k up to 8,000. The high orders are
//! from 100 to 10,000. `cargo test -p bessel-half -- --nocapture` prints them.
//!
//! | Function | Peak, n ≤ 70 | Mean | Peak, one high order | Mean | Peak, in a sequence | Mean |
//! | --- | --- | --- | --- | --- | --- | --- |
//! | jₙ(x) | 7.1 | 0.7 | 6.3 | 0.8 | 30 | 4.5 |
//! | jₙ(πk) | 9.6 | 0.7 | 2.7 | 0.5 | 13 | 3.8 |
//! | J<sub>n+½</sub>(x) | 7.3 | 0.8 | 5.6 | 0.9 | 36 | 4.3 |
//! | J<sub>n+½</sub>(πk) | 9.8 | 0.7 | 2.0 | 0.6 | 38 | 4.4 |
//! | yₙ(x) | 7.1 | 0.6 | 6.6 | 1.0 | 30 | 4.2 |
//! | yₙ(πk) | 3.2 | 0.5 | 2.0 | 0.5 | 18 | 4.0 |
//! | Y<sub>n+½</sub>(x) | 6.7 | 0.7 | 7.1 | 1.0 | 47 | 4.3 |
//! | Y<sub>n+½</sub>(πk) | 3.3 | 0.6 | 2.6 | 0.7 | 8.3 | 2.7 |
//! | iₙ(x) | 8.3 | 1.3 | 2.3 | 0.8 | 21 | 4.7 |
//! | e⁻ˣiₙ(x) | 7.7 | 0.9 | 2.8 | 0.8 | 41 | 5.1 |
//! | I<sub>n+½</sub>(x) | 6.5 | 1.4 | 2.3 | 0.7 | 9.6 | 3.7 |
//! | e⁻ˣI<sub>n+½</sub>(x) | 6.6 | 1.1 | 3.2 | 0.7 | 43 | 4.9 |
//! | kₙ(x) | 5.2 | 0.7 | 1.9 | 0.7 | 22 | 4.1 |
//! | eˣkₙ(x) | 5.6 | 0.6 | 2.0 | 0.6 | 22 | 3.0 |
//! | K<sub>n+½</sub>(x) | 7.3 | 0.9 | 2.3 | 0.7 | 54 | 5.1 |
//! | eˣK<sub>n+½</sub>(x) | 6.7 | 0.6 | 2.6 | 0.7 | 26 | 3.3 |
//!
//! Errors are largest where n is near |x|. In a sequence they grow like √n.
//!
//! # Method
//!
//! The three-term recurrence runs forward while that is stable: always for yₙ and kₙ, to n = |x| for
//! jₙ, and to n = √|x| for iₙ. Beyond, the function is the recurrence's minimal solution. It is
//! found backward, from a start given by Olver's algorithm in the `olver` crate.
//!
//! A single value from n = 100 on comes from Debye's asymptotic expansions, with the phase in twice
//! the precision. They fail for jₙ and yₙ within 10∛x orders of x, which the recurrence bridges. So
//! such a value and the same order of a sequence may differ in their last digits.
//!
//! Complex arguments and negative orders are not provided.

#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod argument;
mod debye;
mod error;
mod function;
mod kind;
#[cfg(feature = "simd")]
pub mod lanes;
mod recurrence;
mod wide;

pub use argument::Argument;
#[cfg(feature = "simd")]
pub use charfn_simd;
pub use error::Error;
pub use function::Bessel;

/// The largest n accepted.
pub const MAX_ORDER: usize = 100_000;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
