//! Inversions against closed forms, and what becomes of a source that cannot be trusted.

mod closed_forms;
mod dyadic;
mod laplace;
mod streaming;
mod trust;

use std::f64::consts::FRAC_1_SQRT_2;
use std::fmt::Debug;

use legendre_fourier::{Approx, Complex64, CumulantFunction, Source};

/// P(Z > x) for a standard normal Z.
fn normal_tail(x: f64) -> f64 {
    0.5 * libm::erfc(x * FRAC_1_SQRT_2)
}

/// The normal law of this deviation whose exponential has the mean 1.
fn normal(deviation: f64) -> impl Source {
    let log = move |z: Complex64| 0.5 * deviation * deviation * z * (z - 1.0);
    CumulantFunction::new(log, f64::NEG_INFINITY, f64::INFINITY)
}

/// The stated error covers the exact value, but for the rounding of that, and is at most `limit`.
#[track_caller]
fn assert_covers(found: Approx, exact: f64, limit: f64, case: impl Debug) {
    let miss = (found.value - exact).abs() - 4.0 * f64::EPSILON * exact.abs();
    assert!(miss <= found.error && found.error <= limit, "{found:?} against {exact:e}: {case:?}");
}
