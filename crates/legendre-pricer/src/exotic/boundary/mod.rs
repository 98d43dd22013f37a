//! American options under Black-Scholes, by the integral equation of the exercise boundary.
//!
//! The value is the European one plus what exercise earns while the asset is in the exercise region
//! (Kim, 1990). On the region's boundary the value meets the payoff smoothly, which is an equation for
//! that boundary. It is solved by collocation, after Andersen, Lake and Offengenden (2016), *High-
//! performance American option pricing*, but by Newton's method and on pieces that adapt to the
//! tolerance. `docs/american.md` has the method and its sources.

// Each module uses only those before it in this order: put, greeks, piece, point, linear, equation,
// collocation, curve, region, premium, sum, value, chain, certain, solve, exercise.
mod certain;
mod chain;
mod collocation;
mod curve;
mod equation;
mod exercise;
mod greeks;
mod linear;
mod piece;
mod point;
mod premium;
mod put;
mod region;
mod solve;
mod sum;
mod value;

pub(crate) use certain::CertainExercise;
pub use exercise::ExerciseBoundary;
pub(crate) use solve::FlatAmerican;
