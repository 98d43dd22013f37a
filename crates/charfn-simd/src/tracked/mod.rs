//! Running error analysis: a formula estimates its own error.
//!
//! An error e is kept as its variance, (e/ε)². First-order propagation alone would report a tiny
//! error once the digits are wholly gone, so each rule also says what happens then. As in ball
//! arithmetic, a lost result is indeterminate, never small.

mod dual;
mod operators;

use std::fmt;

pub use self::dual::TrackedDual;
use crate::first_order::{self, Bend, FirstOrder};
use crate::number::sealed::Sealed;
use crate::plain::Plain;
use crate::{ComplexLanes, Lanes, Mask, Number, Real};

const EPSILON_SQUARED: f64 = f64::EPSILON * f64::EPSILON;
/// An elementary function errs by 2 ε of its result, where arithmetic errs by 1 ε.
const FUNCTION_VARIANCE: f64 = 4.0;
/// Every result but an exact 0 errs by at least 2 × 10⁻¹⁵¹. That covers what underflows, and marks as lost the
/// complex numbers whose squared moduli would.
const LEAST_VARIANCE: f64 = 1e-270;
/// Turns a variance into the square of 16 times its error. Where a function bends over a longer
/// distance than that, its tangent is within 7%.
const LINEAR_REACH: f64 = 256.0 * EPSILON_SQUARED;
/// Below this real part, eˣ is far below the least error.
const NEGLIGIBLE_EXPONENT: f64 = -400.0;
/// The square root of a number that may be 0 errs by at most √e (1 + √2). This is over that squared.
const ROOT_VARIANCE: f64 = 6.0;

/// A number and an estimate of the error it has gathered.
///
/// Each operation adds an error of ε times its result (two to five times the typical rounding) and
/// passes on the errors of its operands. Rounding errors add in quadrature, and those
/// [declared](crate::Field::with_error) add linearly. So a formula that cancels reports a large error,
/// whoever wrote it.
///
/// The error is infinite or NaN where the number is lost: after a division by, or a logarithm of, a
/// number that may be 0; after the exponential of a number whose error is not well below 1; and
/// after a step beyond 10¹⁵⁴. No result but an exact 0 claims an error below 10⁻¹⁵¹. Crossing a
/// branch cut does not count as an error.
///
/// `Tracked<f64>` is a [`Real`], and `Tracked<ComplexLanes<V>>` is the [`Number`] that goes with it.
#[derive(Clone, Copy)]
pub struct Tracked<X: Plain> {
    value: X,
    variance: X::Square,
    /// Whether some of the error was declared. Such errors may all have one sign.
    declared: bool,
}

/// The variance of a sum of two errors, by the triangle inequality if one was `declared`.
#[inline(always)]
fn combine<X: Plain>(declared: bool, a: X::Square, b: X::Square) -> X::Square {
    if declared { X::linear_sum(a, b) } else { a + b }
}

impl<X: Plain> Tracked<X> {
    /// The number.
    #[inline(always)]
    pub fn get(self) -> X {
        self.value
    }

    /// The least variance of a product that has this factor.
    #[inline(always)]
    fn floor(self) -> X::Square {
        self.value.unless_zero(self.variance, LEAST_VARIANCE)
    }

    /// The result of one rounded operation whose operands contribute `inherited`.
    #[inline(always)]
    fn rounded(value: X, inherited: X::Square, floor: X::Square, declared: bool) -> Self {
        Self { value, variance: inherited + value.square_plus(floor), declared }
    }

    /// A sum cannot underflow, so one that is 0 was not rounded.
    #[inline(always)]
    fn sum(value: X, inherited: X::Square, declared: bool) -> Self {
        Self::rounded(value, inherited, value.unless_zero(inherited, LEAST_VARIANCE), declared)
    }
}

impl<X: Plain + fmt::Debug> fmt::Debug for Tracked<X> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tracked").field("value", &self.value).finish_non_exhaustive()
    }
}

impl From<f64> for Tracked<f64> {
    /// An exact number.
    #[inline]
    fn from(value: f64) -> Self {
        Self { value, variance: 0.0, declared: false }
    }
}

impl Tracked<f64> {
    /// The estimated absolute error.
    ///
    /// ```
    /// use charfn_simd::{Field, Tracked};
    ///
    /// let x = Tracked::from(1e-10);
    /// assert!((x.exp() - 1.0).error() > 1e-16 && x.exp_m1().error() < 1e-25);
    /// ```
    pub fn error(self) -> f64 {
        self.variance.sqrt() * f64::EPSILON
    }
}

impl<V: Lanes> Tracked<ComplexLanes<V>> {
    /// A number that already has an absolute `error`.
    #[inline(always)]
    pub fn new(value: ComplexLanes<V>, error: V) -> Self {
        let epsilons = error * f64::EPSILON.recip();
        let variance = epsilons.mul_add(epsilons, error.splat(LEAST_VARIANCE));
        Self { value, variance, declared: false }
    }

    /// The estimated absolute error of each lane.
    #[inline(always)]
    pub fn error(self) -> V {
        self.variance.sqrt() * f64::EPSILON
    }
}

impl<X: Plain> Sealed for Tracked<X> {}

impl<X: Plain> FirstOrder for Tracked<X> {
    type Plain = X;

    #[inline(always)]
    fn plain(self) -> X {
        self.value
    }

    #[inline(always)]
    fn chain(self, value: X, slope: X) -> Self {
        let own = value.square_plus(self.floor()) * FUNCTION_VARIANCE;
        Self { value, variance: slope.square_times(self.variance) + own, ..self }
    }

    #[inline(always)]
    fn chain_within(self, value: X, slope: X, bend: Bend<X>) -> Self {
        let (mut tangent, one, lost) =
            (self.chain(value, slope), value.filled(1.0), value.filled(f64::INFINITY));
        // The squared distance over which the function bends, and the variance past its tangent.
        let (distance, beyond) = match bend {
            Bend::Singularity(offset) => (offset.square_plus(one * f64::MIN_POSITIVE), lost),
            Bend::Root => {
                let root_variance = X::root(self.variance) * (ROOT_VARIANCE / f64::EPSILON);
                (
                    self.value.square_modulus(),
                    root_variance + value.square_plus(self.floor()) * FUNCTION_VARIANCE,
                )
            }
            Bend::Exponential => {
                let room = self.value.real_part() * -1.0 + NEGLIGIBLE_EXPONENT;
                (X::if_below(one, room, [room * room, one]), lost)
            }
            Bend::Wave(curvature) => {
                let second = self.variance * self.variance * (0.25 * EPSILON_SQUARED);
                tangent.variance = tangent.variance + curvature.square_times(second);
                (one, lost)
            }
        };
        let variance =
            X::if_below(self.variance * LINEAR_REACH, distance, [tangent.variance, beyond]);
        Self { variance, ..tangent }
    }

    #[inline(always)]
    fn widened(self, error: Self) -> Self {
        let size = error.value.square_times(self.value.filled(EPSILON_SQUARED.recip()));
        let variance = combine::<X>(true, self.variance, combine::<X>(true, size, error.variance));
        Self { variance, declared: true, ..self }
    }
}

impl Real for Tracked<f64> {
    #[inline]
    fn value(self) -> f64 {
        self.value
    }

    /// A 0 left by cancellation or underflow is not known to be 0.
    #[inline]
    fn is_zero(self) -> bool {
        self.floor() == 0.0
    }

    #[inline(always)]
    fn gamma(self) -> Self {
        first_order::gamma(self)
    }
}

impl<V: Lanes> Number for Tracked<ComplexLanes<V>> {
    type Real = Tracked<f64>;
    type Mask = V::Mask;
    type Lanes = V;

    #[inline(always)]
    fn values(self) -> ComplexLanes<V> {
        self.value
    }

    #[inline(always)]
    fn exact(values: ComplexLanes<V>) -> Self {
        Self::new(values, values.re.splat(0.0))
    }

    #[inline(always)]
    fn constant(self, x: f64) -> Self {
        let variance = self.variance.splat(Tracked::from(x).floor());
        Self { value: self.value.constant(x), variance, declared: false }
    }

    /// A near tie of well-known numbers is not in doubt: a formula is continuous, so either choice
    /// serves. A comparison is in doubt when its errors are not small beside the larger number.
    #[inline(always)]
    fn is_smaller(self, other: Self) -> V::Mask {
        let (own, others) = (self.value.norm_sqr(), other.value.norm_sqr());
        let known = ((self.variance + other.variance) * LINEAR_REACH).lt(own.max(others));
        own.lt(others).doubted(!known.bits())
    }

    #[inline(always)]
    fn select(mask: V::Mask, yes: Self, no: Self) -> Self {
        let mut variance = V::select(mask, yes.variance, no.variance);
        if mask.doubt() != 0 {
            variance = covering_both(mask.doubt(), variance, yes, no);
        }
        let value = ComplexLanes::select(mask, yes.value, no.value);
        Self { value, variance, declared: yes.declared | no.declared }
    }
}

/// `variance`, or in the lanes that are in `doubt` one that covers either choice.
#[cold]
#[inline(never)]
fn covering_both<V: Lanes>(
    doubt: u8,
    variance: V,
    yes: Tracked<ComplexLanes<V>>,
    no: Tracked<ComplexLanes<V>>,
) -> V {
    variance.outlined(
        #[inline(always)]
        || {
            let gap = (yes.value - no.value).norm_sqr() * EPSILON_SQUARED.recip();
            let either = combine::<ComplexLanes<V>>(true, gap, yes.variance + no.variance);
            let flags = variance.load(&std::array::from_fn(|lane| f64::from(doubt >> lane & 1)));
            V::select(variance.splat(0.0).lt(flags), either, variance)
        },
    )
}
