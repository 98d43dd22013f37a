//! Olver's algorithm: stable solutions of three-term recurrences.
//!
//! aₙyₙ₋₁ − bₙyₙ + cₙyₙ₊₁ = dₙ,  n = 1, 2, …
//!
//! Running such a recurrence forward fails when the homogeneous equation has a solution that grows
//! faster than the wanted one: rounding errors feed it, and it takes over. Olver's method solves a
//! boundary-value problem instead, with one condition at the start and y<sub>N</sub> = 0 far away,
//! and finds a sufficient N as it goes. Scalars are `f32`, `f64`, or a `num_complex::Complex` of
//! either.
//!
//! # Find a minimal solution from its first value
//!
//! The Bessel functions obey Jₙ₋₁ − (2n/x)Jₙ + Jₙ₊₁ = 0. At x = 1:
//!
//! ```
//! use olver::Recurrence;
//!
//! let bessel = Recurrence::homogeneous(|n| (1.0, 2.0 * n as f64, 1.0));
//! let j = bessel.solve(0.7651976865579666, 20)?;
//! assert!((j.values()[20] / 3.8735030085246576e-25 - 1.0).abs() < 1e-14);
//! # Ok::<(), olver::Error>(())
//! ```
//!
//! # Normalise by a sum
//!
//! A first value near a zero determines the rest poorly, and sometimes none is known. Here x is a
//! zero of J₀, and J₀ + 2J₂ + 2J₄ + … = 1 fixes the scale.
//!
//! ```
//! use olver::Recurrence;
//!
//! let x = 2.404825557695773;
//! let bessel = Recurrence::homogeneous(|n| (1.0, 2.0 * n as f64 / x, 1.0));
//! let weight = |n| if n == 0 { 1.0 } else { [2.0, 0.0][n % 2] };
//! let j = bessel.solve_with_sum(weight, 1.0, 5)?;
//! assert!((j.values()[1] - 0.5191474972894667).abs() < 1e-15);
//! # Ok::<(), olver::Error>(())
//! ```
//!
//! # Solve an inhomogeneous recurrence to a tolerance
//!
//! Weber's function Eₙ(1) lies between Jₙ and Yₙ in growth, so neither forward nor backward
//! recurrence finds it.
//!
//! ```
//! use olver::Recurrence;
//!
//! let source = |n: usize| -4.0 / std::f64::consts::PI * (n % 2) as f64;
//! let weber = Recurrence::new(|n| (1.0, 2.0 * n as f64, 1.0), source);
//! let e = weber.with_tolerance(5e-9).solve(-0.5686566270482879, 10)?;
//! assert!(e.truncation_index() < 20);
//! assert!((e.values()[10] - 0.006502129215969803).abs() < 2.0 * e.error());
//! # Ok::<(), olver::Error>(())
//! ```
//!
//! [`Lu`] keeps the factors for many right-hand sides between fixed ends, and
//! [`Recurrence::forward`] is the plain recurrence, for the cases where it is stable.
//!
//! # Build without `std`
//!
//! With `default-features = false` the crate needs only `alloc`, and takes its elementary functions
//! from `libm`.
//!
//! # Errors
//!
//! Every failure is an [`Error`] that says where it happened: a zero pivot, no convergence,
//! overflow, or an input that is not finite or is out of range. Intermediate quantities are ratios,
//! so a long recurrence does not overflow unless its solution does. Values that are too small
//! underflow to zero.
//!
//! # Accuracy
//!
//! Errors in epsilons (2⁻⁵²) of the largest value, against power series in big floats, for n up to
//! 1,100 and x from 0.01 to 1,000. `cargo test -p olver -- --nocapture` prints them.
//!
//! | Function | Recurrence | Normalised by | Peak | Mean |
//! | --- | --- | --- | --- | --- |
//! | Jₙ(x) | homogeneous | a sum | 17 | 1.6 |
//! | e⁻ˣIₙ(x) | homogeneous | y₀ | 1.9 | 0.1 |
//! | Eₙ(x) | inhomogeneous | y₀ | 11 | 1.2 |
//!
//! A decaying minimal solution also keeps its relative accuracy until it underflows.
//! [`Solution::error`] is an estimate, not a bound.
//!
//! # Limits
//!
//! - The homogeneous equation needs a minimal solution, and the wanted solution must grow more slowly
//!   than the dominant one. The better they separate, the sooner the method stops.
//! - The stopping rule ends after three negligible terms in a row. It cannot foresee a dₙ or a weight
//!   that is zero for longer than that and then returns: ask for values up to that index.
//! - Time and memory are linear in N, which is at most [`MAX_INDEX`].
//!
//! # Notation of the DLMF
//!
//! [Section 3.6](https://dlmf.nist.gov/3.6) of the NIST Digital Library of Mathematical Functions
//! writes the recurrence from the other end, as aₙwₙ₊₁ − bₙwₙ + cₙwₙ₋₁ = dₙ. **Its aₙ and cₙ are
//! swapped**: to solve an equation in that form, return its (cₙ, bₙ, aₙ) from your closure.
//!
//! | DLMF | Here |
//! | --- | --- |
//! | wₙ, aₙ, bₙ, cₙ, dₙ | yₙ, cₙ, bₙ, aₙ, dₙ |
//! | λₙ in the normalising sum | `weights`, with a `sum` of 1 |
//! | w₀ = λ in the truncated system | `first` |
//! | M and ε in the stopping rule | `last` and the tolerance |
//! | N | [`Solution::truncation_index`], under the stricter rule above |
//! | pₙ and eₙ in the elimination | Kept only as pₙ/pₙ₊₁ and eₙ/pₙ₊₁, since pₙ overflows |
//!
//! # Sources
//!
//! The method and its stopping rule are F. W. J. Olver's (1967), and the LU form of the elimination
//! is Van der Cruyssen's (1979). Hok and Chan point to both in *Option Pricing with Legendre
//! Polynomials*.

#![no_std]

extern crate alloc;

mod error;
mod lu;
mod recurrence;
mod solution;
mod stopping;

pub use error::Error;
pub use lu::Lu;
pub use recurrence::Recurrence;
pub use solution::Solution;

/// The largest index that any solver in this crate accepts or reaches.
pub const MAX_INDEX: usize = 10_000_000;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
