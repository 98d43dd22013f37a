//! Sources made from closures.

use std::cell::Cell;

use charfn_simd::{ComplexBlock, LANES};
use num_complex::Complex64;

use crate::error::{Error, require};
use crate::source::Source;

/// A characteristic function may miss 1 at the origin, or exceed it in modulus, by this much.
const UNIT_SLACK: f64 = 1e-9;
/// A value of 0 is given this logarithm, which is finite and whose exponential is 0.
const LOG_OF_ZERO: f64 = -750.0;
/// A logarithm that every method takes for lost.
const UNKNOWN: Complex64 = Complex64::new(f64::NAN, f64::NAN);

/// A characteristic function u ↦ E e<sup>iuX</sup>, of which nothing else is known.
///
/// It is called only at real u ≥ 0. Once it has fallen to rounding over an octave, it is taken not
/// to rise again.
#[derive(Debug)]
pub struct Characteristic<F> {
    function: F,
    /// The first modulus met that is NaN or above 1.
    fault: Cell<Option<f64>>,
}

impl<F: Fn(f64) -> Complex64> Characteristic<F> {
    /// The source that calls `function`.
    pub fn new(function: F) -> Self {
        Self { function, fault: Cell::new(None) }
    }

    /// Says what is wrong with the function, judging by its value at 0 and by every value that has
    /// been asked of it. An inversion takes such a value for lost digits; this names it.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if the function is not 1 at 0, or a value was NaN or above 1 in modulus.
    pub fn check(&self) -> Result<(), Error> {
        // Formulas such as sin(u)/u are 0/0 at the origin, where no method needs them.
        let miss = ((self.function)(0.0) - 1.0).norm();
        let field = "distance of the characteristic function from 1 at 0";
        require(miss <= UNIT_SLACK || miss.is_nan(), field, miss, "at most 1e-9")?;
        let field = "modulus of the characteristic function";
        self.fault.get().map_or(Ok(()), |modulus| require(false, field, modulus, "from 0 to 1"))
    }

    fn log(&self, u: f64) -> Complex64 {
        let value = if u == 0.0 { Complex64::ONE } else { (self.function)(u) };
        if value.norm() <= 1.0 + UNIT_SLACK {
            return Complex64::new(value.norm().ln().max(LOG_OF_ZERO), value.arg());
        }
        self.fault.set(self.fault.get().or(Some(value.norm())));
        UNKNOWN
    }
}

impl<F: Fn(f64) -> Complex64> Source for Characteristic<F> {
    fn sample(&self, points: &[ComplexBlock], logs: &mut [ComplexBlock]) {
        apply(|z| self.log(z.im), self.strip(), points, logs);
    }

    fn strip(&self) -> (f64, f64) {
        (0.0, 0.0)
    }

    fn is_opaque(&self) -> bool {
        true
    }
}

/// A cumulant generating function z ↦ ln E e<sup>zX</sup>, on a strip of complex z.
///
/// It must be continuous there and lose no digits, and its real part must not rise as z moves away
/// from the real axis. For any other, implement [`Source`].
#[derive(Clone, Copy, Debug)]
pub struct CumulantFunction<F> {
    function: F,
    strip: (f64, f64),
}

impl<F: Fn(Complex64) -> Complex64> CumulantFunction<F> {
    /// The source that calls `function`, for Re z from `lower` to `upper`. It is NaN elsewhere.
    pub fn new(function: F, lower: f64, upper: f64) -> Self {
        Self { function, strip: (lower, upper) }
    }
}

impl<F: Fn(Complex64) -> Complex64> Source for CumulantFunction<F> {
    fn sample(&self, points: &[ComplexBlock], logs: &mut [ComplexBlock]) {
        apply(&self.function, self.strip, points, logs);
    }

    fn strip(&self) -> (f64, f64) {
        self.strip
    }
}

/// Outside its strip a formula may still give a finite value, which is not the transform's.
fn apply(
    f: impl Fn(Complex64) -> Complex64,
    (lower, upper): (f64, f64),
    points: &[ComplexBlock],
    logs: &mut [ComplexBlock],
) {
    for (points, logs) in points.iter().zip(logs) {
        for lane in 0..LANES {
            let z = points.get(lane);
            let log = if (lower..=upper).contains(&z.re) { f(z) } else { UNKNOWN };
            (logs.re[lane], logs.im[lane]) = (log.re, log.im);
        }
    }
}
