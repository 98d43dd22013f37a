//! Fourier inversion with an error: a transform goes in, and its inverse comes out together with how
//! far it may be from the exact one.
//!
//! The transform is that of a random variable X, written m(z) = E e<sup>zX</sup>. On the imaginary
//! axis this is the characteristic function. Anything that can evaluate it is a [`Source`].
//!
//! # Invert a characteristic function
//!
//! The function may decay as slowly as it likes. This one falls only like 1/√u.
//!
//! ```
//! use legendre_fourier::{Characteristic, Complex64, Spectrum};
//!
//! let chi_squared = Characteristic::new(|u| Complex64::new(1.0, -2.0 * u).powf(-0.5));
//! let at_one = Spectrum::new(&chi_squared, 0.0)?.at(&[1.0])?[0];
//!
//! let exact = (-0.5_f64).exp() / std::f64::consts::TAU.sqrt();
//! assert!((at_one.density.value - exact).abs() <= at_one.density.error);
//! assert!(at_one.density.error < 1e-12);
//! # Ok::<(), legendre_fourier::Error>(())
//! ```
//!
//! # Find many tail probabilities at once
//!
//! Where m is known off the imaginary axis too, the contour is chosen for you, and a few dozen
//! samples serve any number of points.
//!
//! ```
//! use legendre_fourier::{CumulantFunction, Shape, Side, expectations};
//!
//! // A normal variable of variance 1, with the mean −½ that makes m(1) = 1.
//! let normal = CumulantFunction::new(|z| 0.5 * z * (z - 1.0), f64::NEG_INFINITY, f64::INFINITY);
//! let tails = expectations(&normal, Shape::Step, Side::Above, &[-0.5, 1.5], 1e-12)?;
//! assert!((tails[1].value - 0.022_750_131_948_179_2).abs() <= tails[1].error);
//! # Ok::<(), legendre_fourier::Error>(())
//! ```
//!
//! # Where to look
//!
//! | For | See |
//! | --- | --- |
//! | A density and its tail, at any points | [`Spectrum`] |
//! | Expectations of [steps and ramps](Shape), such as P(X > k) and E(e<sup>X</sup> − e<sup>k</sup>)⁺, to a tolerance | [`expectations`] |
//! | The same with derivatives | [`Integrand::expectations`] |
//! | The same with relative accuracy far in a tail | [`Integrand::invert_along`] |
//! | Very many points, inside a vector kernel and with nothing allocated | [`EvenSum`], [`Interpolant`] |
//! | Bounds on a tail | [`ChernoffLadder`] |
//! | Expectations of piecewise polynomials, even under a law with atoms | [`dyadic`] |
//! | A function of time, from its Laplace transform | [`Bromwich`] |
//! | A transform of your own, in vector code and with its own errors | [`Source`] |
//!
//! # Accuracy
//!
//! An error covers aliasing, truncation, rounding, and the error that the source declares. Aliasing
//! is bounded by [Chernoff's inequality](Chernoff). The frequencies left out of a ramp's integral are
//! bounded too, given that |m| stays below its [envelope](Source::revival). The other terms are
//! estimates with a margin.
//!
//! Where a source's own error in ln m is above 0.01, it has *lost its digits*, and gives no result: see [`Survey`].

mod approx;
mod chernoff;
mod closures;
mod contour;
mod cost;
mod derivative_errors;
pub mod dyadic;
mod error;
mod expectations;
mod fft;
mod filon;
mod integrand;
mod inversion;
mod invert;
mod laplace;
mod points;
mod power;
mod saddle;
mod samples;
mod shape;
mod source;
mod spectrum;
mod survey;
mod trapezoid;

pub use approx::{Approx, ApproxBlock, Targets};
pub use charfn_simd;
pub use chernoff::{Chernoff, ChernoffLadder};
pub use closures::{Characteristic, CumulantFunction};
pub use cost::SAMPLE_COST;
pub use error::Error;
pub use expectations::expectations;
pub use fft::Fft;
pub use integrand::{Integrand, Multiplier};
pub use inversion::{Inversion, Method, ResidueWeights};
pub use laplace::Bromwich;
pub use num_complex::Complex64;
pub use points::{Extent, PointBlock, Points, filled};
pub use shape::{Shape, Side};
pub use source::Source;
pub use spectrum::{Inverse, Spectrum, breadth};
pub use survey::Survey;
pub use trapezoid::{EvenSum, Interpolant};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
