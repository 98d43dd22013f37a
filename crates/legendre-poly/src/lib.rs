//! Legendre polynomials Pₙ, Gauss-Legendre quadrature, Legendre series on an interval, and the
//! integrals of Pₙ against exponentials. The polynomials are the standard ones on [−1, 1], with
//! Pₙ(1) = 1.
//!
//! # Evaluate polynomials and their derivatives
//!
//! ```
//! assert_eq!(legendre_poly::values(3, 0.5)?, [1.0, 0.5, -0.125, -0.4375]);
//! assert_eq!(legendre_poly::derivative(100, 1, 1.0)?, 5050.0);
//! # Ok::<(), legendre_poly::Error>(())
//! ```
//!
//! # Integrate a function
//!
//! ```
//! let rule = legendre_poly::GaussLegendre::new(20)?;
//! let ln2 = rule.integrate(1.0, 2.0, f64::recip)?;
//! assert!((ln2 - std::f64::consts::LN_2).abs() < 1e-15);
//! # Ok::<(), legendre_poly::Error>(())
//! ```
//!
//! # Expand a function, then do calculus on it
//!
//! ```
//! use legendre_poly::Series;
//!
//! let slope = Series::fit_to_tolerance(0.0, 3.0, 1e-13, |x| 1.0 / (1.0 + x * x))?;
//! let arctangent = slope.antiderivative()?;
//! assert!((arctangent.value(2.0) - 2f64.atan()).abs() < 1e-13);
//! # Ok::<(), legendre_poly::Error>(())
//! ```
//!
//! # Integrate against a fast oscillation
//!
//! Twenty samples of eᵗ give ∫₋₁¹ eᵗ e<sup>iλt</sup> dt at any frequency.
//!
//! ```
//! use legendre_poly::{Complex64, Series, fourier_integrals};
//!
//! let series = Series::fit(-1.0, 1.0, 19, f64::exp)?;
//! let integrals = fourier_integrals(series.degree(), 1e6)?;
//! let terms = series.coefficients().iter().zip(integrals);
//! let sum: Complex64 = terms.map(|(c, integral)| c * integral).sum();
//! let z = Complex64::new(1.0, 1e6);
//! assert!((sum * z / (2.0 * z.sinh()) - 1.0).norm() < 1e-13);
//! # Ok::<(), legendre_poly::Error>(())
//! ```
//!
//! For a real exponential over part of the interval, see [`exponential`]. [`plane_wave`] expands the
//! oscillation itself.
//!
//! # Write a piecewise method
//!
//! [`Resolution`] judges from its last coefficients whether a series has enough terms. With the
//! feature `simd`, the module `panel` has series of a fixed size in vector code. Its vectors are those
//! of `charfn_simd`, which is re-exported.
//!
//! # Build without `std`
//!
//! With `default-features = false` the crate needs only `alloc`, and takes its elementary functions
//! from `libm`.
//!
//! # Errors
//!
//! An [`Error`] names the argument, its value and its valid range. Degrees go up to [`MAX_DEGREE`]
//! in general, fits up to [`MAX_NODES`] samples and rules up to [`GaussLegendre::MAX_NODES`]; larger
//! requests are refused before anything is allocated. Overflow is an error too, except in the
//! methods that return a bare number, such as [`Series::value`].
//!
//! # Accuracy
//!
//! Errors in epsilons (2⁻⁵²), against power series and recurrences in big floats; the last row is
//! against `f64::cos`. `cargo test -p legendre-poly -- --nocapture` prints them.
//!
//! | Quantity | Range | Relative to | Peak | Mean |
//! | --- | --- | --- | --- | --- |
//! | Pₙ | n ≤ 2,000, −1 ≤ x ≤ 1.001 | its local amplitude | 21 | 1.5 |
//! | Pₙ′ | the same | the same | 20 | 1.6 |
//! | Pₙ″ | the same | the same | 35 | 2.2 |
//! | Pₙ‴ | the same | the same | 327 | 5.1 |
//! | Gauss nodes | up to 10,001 | the node | 0.5 | 0.1 |
//! | Gauss weights | up to 10,001 | the weight | 0.5 | 0.2 |
//! | Fourier integrals | n ≤ 330, complex λ, \|λ\| ≤ 500 | the larger of it and the next | 157 | 4.6 |
//! | Uₙ | n ≤ 2,000, \|β\| ≤ 50, any α | max \|Uₙ\| = U₀ | 25 | 0.9 |
//! | Scaled Uₙ | n ≤ 2,000, \|β\| ≤ 10⁷, any α | the same | 252 | 1.1 |
//! | A fitted series | degree 24 to 500 | the function's peak | 3.0 | 0.5 |
//!
//! For real λ the Fourier integrals have the accuracy of `bessel-half`. For complex λ the error
//! grows in proportion to the smaller of n and |λ|.

#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod error;
pub mod exponential;
mod fit;
mod fourier;
mod gauss;
mod moments;
#[cfg(feature = "simd")]
pub mod panel;
mod polynomial;
mod resolution;
mod series;

pub use bessel_half::Argument;
#[cfg(feature = "simd")]
pub use charfn_simd;
pub use error::Error;
pub use fourier::{fourier_integrals, plane_wave};
pub use gauss::GaussLegendre;
pub use num_complex::Complex64;
pub use polynomial::{derivative, derivatives, power_coefficients, value, values};
pub use resolution::{Remainder, Resolution};
pub use series::Series;

/// The largest degree accepted by the functions whose cost is linear in it.
pub const MAX_DEGREE: usize = bessel_half::MAX_ORDER;

/// The most nodes at which [`Series::fit`] samples, since its cost is quadratic in their number. A
/// rule on its own may have [`GaussLegendre::MAX_NODES`].
pub const MAX_NODES: usize = 10_000;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
