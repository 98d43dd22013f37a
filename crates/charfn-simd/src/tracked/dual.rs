//! A derivative that estimates its own error.
//!
//! A derivative can cancel where the value does not, so its error cannot be inferred from the
//! value's. Here the rules of [`Dual`](crate::Dual) are carried out in tracked arithmetic.
//!
//! These numbers are evaluated at a few points only. So each operation is a function of its own, and
//! a formula compiles to little more than a list of calls.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{EPSILON_SQUARED, FUNCTION_VARIANCE, Tracked, combine};
use crate::first_order::{self, EXP_REL_SLOPE, FirstOrder, LN_REL_SLOPE};
use crate::number::sealed::Sealed;
use crate::plain::{Plain, SERIES_RADIUS};
use crate::{ComplexLanes, Field, Lanes, Number, Real};

/// An estimate of a declared error is meant for the value. It is doubled for the derivative.
const DECLARED_MARGIN: f64 = 2.0;

/// A number and its derivative in one direction, each with an estimate of its error.
///
/// Where an error e is [declared](Field::with_error) for x, the derivative is taken to be off by twice
/// the sum of |e′| and |x′e/x|. So the difference of two approximations serves for both.
///
/// `TrackedDual<f64>` is a [`Real`], and `TrackedDual<ComplexLanes<V>>` is the [`Number`] that goes
/// with it.
///
/// ```
/// use charfn_simd::{Field, TrackedDual};
///
/// // √(x²)/x is 1, and keeps its digits. Its derivative is a difference of two terms near 10¹².
/// let x = TrackedDual::variable(1.3e-12, 1.0);
/// let y = (x * x).sqrt() / x;
/// assert!(y.get().error() < 1e-14 && y.slope().error() > 1e-4);
/// assert!(y.slope().get().abs() <= y.slope().error());
/// ```
#[derive(Clone, Copy, Debug)]
pub struct TrackedDual<X: Plain> {
    value: Tracked<X>,
    slope: Tracked<X>,
}

impl<X: Plain> TrackedDual<X> {
    /// The number with this value and this derivative.
    #[inline(always)]
    pub fn new(value: Tracked<X>, slope: Tracked<X>) -> Self {
        Self { value, slope }
    }

    /// The number.
    #[inline(always)]
    pub fn get(self) -> Tracked<X> {
        self.value
    }

    /// Its derivative.
    #[inline(always)]
    pub fn slope(self) -> Tracked<X> {
        self.slope
    }
}

impl TrackedDual<f64> {
    /// An exact number with an exact derivative.
    #[inline]
    pub fn variable(value: f64, slope: f64) -> Self {
        Self::new(value.into(), slope.into())
    }
}

impl<V: Lanes> From<Tracked<ComplexLanes<V>>> for TrackedDual<ComplexLanes<V>> {
    /// A constant.
    #[inline(always)]
    fn from(value: Tracked<ComplexLanes<V>>) -> Self {
        Self::new(value, value.constant(0.0))
    }
}

/// The body of a function that is not inlined: a value and a slope, on the instructions of `$x`.
macro_rules! pair {
    ($x:expr, $value:expr, |$y:pat_param| $slope:expr) => {
        Plain::outlined(
            $x.value.value,
            #[inline(always)]
            || {
                let value = $value;
                let $y = value;
                TrackedDual::new(value, $slope)
            },
        )
    };
}

/// Implements the operators for a right-hand side that has a slope of its own.
macro_rules! operators {
    ([$($generics:tt)*] $left:ty, $right:ty) => {
        impl<$($generics)*> Add<$right> for $left {
            type Output = Self;
            #[inline(never)]
            fn add(self, b: $right) -> Self {
                pair!(self, self.value + b.value, |_| self.slope + b.slope)
            }
        }

        impl<$($generics)*> Sub<$right> for $left {
            type Output = Self;
            #[inline(never)]
            fn sub(self, b: $right) -> Self {
                pair!(self, self.value - b.value, |_| self.slope - b.slope)
            }
        }

        impl<$($generics)*> Mul<$right> for $left {
            type Output = Self;
            #[inline(never)]
            fn mul(self, b: $right) -> Self {
                pair!(self, self.value * b.value, |_| self.slope * b.value + self.value * b.slope)
            }
        }
    };
}
operators!([X: Plain] TrackedDual<X>, TrackedDual<X>);
operators!([V: Lanes] TrackedDual<ComplexLanes<V>>, TrackedDual<f64>);

impl<X: Plain> Div for TrackedDual<X> {
    type Output = Self;
    #[inline(always)]
    fn div(self, b: Self) -> Self {
        Mul::mul(self, b.recip())
    }
}

impl<X: Plain> Add<f64> for TrackedDual<X> {
    type Output = Self;
    #[inline(never)]
    fn add(self, b: f64) -> Self {
        pair!(self, self.value + b, |_| self.slope)
    }
}

impl<X: Plain> Sub<f64> for TrackedDual<X> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, b: f64) -> Self {
        Add::add(self, -b)
    }
}

impl<X: Plain> Mul<f64> for TrackedDual<X> {
    type Output = Self;
    #[inline(never)]
    fn mul(self, b: f64) -> Self {
        pair!(self, self.value * b, |_| self.slope * b)
    }
}

impl<X: Plain> Neg for TrackedDual<X> {
    type Output = Self;
    #[inline(never)]
    fn neg(self) -> Self {
        pair!(self, -self.value, |_| -self.slope)
    }
}

impl<X: Plain> Sealed for TrackedDual<X> {}

impl<X: Plain> Tracked<X> {
    /// A slope that comes from its `series` near 0, where it changes more slowly than its argument.
    #[inline(always)]
    fn near_zero_or<const N: usize>(self, series: &[f64; N], elsewhere: Self) -> Self {
        let (square, radius) = (self.value.square_modulus(), self.value.filled(SERIES_RADIUS));
        Self {
            value: self.value.near_zero_or(series, elsewhere.value),
            variance: X::if_below(
                square,
                radius * radius,
                [self.variance + FUNCTION_VARIANCE, elsewhere.variance],
            ),
            ..self
        }
    }

    /// eˣ, with the error that it has when it is found as 1 + (eˣ − 1).
    #[inline(always)]
    fn recovered_exp(self) -> Self {
        let (power, one) = (self.exp(), self.value.unless_decayed(self.value * 0.0 + 1.0));
        Self { variance: power.variance + one.square_modulus() * FUNCTION_VARIANCE, ..power }
    }
}

/// Implements each listed function, given its derivative at `x` where its value is `y`.
macro_rules! functions {
    ($($function:ident: |$x:ident, $y:pat_param| $slope:expr,)+) => {$(
        #[inline(never)]
        fn $function(self) -> Self {
            let $x = self.value;
            pair!(self, $x.$function(), |$y| self.slope * $slope)
        }
    )+};
}

// These are the derivatives of `first_order`, in tracked arithmetic. A change to one table belongs in both.
impl<X: Plain> Field for TrackedDual<X> {
    functions! {
        sqrt: |x, y| (y * 2.0).recip(),
        exp: |x, y| y,
        exp_m1: |x, _| x.exp(),
        exp_rel: |x, y| x.near_zero_or(&EXP_REL_SLOPE, (x.recovered_exp() - y) / x),
        ln: |x, _| x.recip(),
        ln_1p: |x, _| (x + 1.0).recip(),
        ln_rel: |x, y| x.near_zero_or(&LN_REL_SLOPE, ((x + 1.0).recip() - y) / x),
        sin: |x, _| x.cos(),
        cos: |x, _| -x.sin(),
        tan: |x, y| y * y + 1.0,
        sinh: |x, _| x.cosh(),
        cosh: |x, _| x.sinh(),
        tanh: |x, y| -(y * y) + 1.0,
    }

    /// The square of the reciprocal is not formed alone, since its variance could overflow.
    #[inline(never)]
    fn recip(self) -> Self {
        pair!(self, self.value.recip(), |y| -(self.slope * y * y))
    }

    #[inline(never)]
    fn with_error(self, error: Self) -> Self {
        pair!(self, self.value.widened(error.value), |_| {
            let (x, e) = (self.value.value, error.value.value);
            let (zero, one, share) = (x.filled(0.0), x.filled(1.0), (e / x).square_modulus());
            let share = X::if_below(share, one, [share, one]);
            let share = X::if_below(zero, e.square_modulus(), [share, zero]);
            let weight = share * (DECLARED_MARGIN * DECLARED_MARGIN / EPSILON_SQUARED);
            let slope = self.slope.widened(error.slope * DECLARED_MARGIN);
            let variance = combine::<X>(true, slope.variance, slope.value.square_times(weight));
            Tracked { variance, ..slope }
        })
    }
}

impl Real for TrackedDual<f64> {
    #[inline]
    fn value(self) -> f64 {
        self.value.value
    }

    #[inline]
    fn is_zero(self) -> bool {
        self.value.is_zero() && self.slope.is_zero()
    }

    /// The digamma function is a sum of terms near 3, and its own slope is below 1/x + 1/x².
    fn gamma(self) -> Self {
        const TERMS_VARIANCE: f64 = 36.0;
        let x = self.value.value;
        let mut digamma = self.value.chain(first_order::digamma(x), (1.0 + x.recip()) / x);
        digamma.variance += TERMS_VARIANCE;
        pair!(self, self.value.gamma(), |y| self.slope * y * digamma)
    }
}

impl<V: Lanes> Number for TrackedDual<ComplexLanes<V>> {
    type Real = TrackedDual<f64>;
    type Mask = V::Mask;
    type Lanes = V;

    #[inline(always)]
    fn values(self) -> ComplexLanes<V> {
        self.value.value
    }

    #[inline(always)]
    fn exact(values: ComplexLanes<V>) -> Self {
        Tracked::exact(values).into()
    }

    #[inline(always)]
    fn constant(self, x: f64) -> Self {
        self.value.constant(x).into()
    }

    #[inline(always)]
    fn is_smaller(self, other: Self) -> V::Mask {
        self.value.is_smaller(other.value)
    }

    #[inline(never)]
    fn select(mask: V::Mask, yes: Self, no: Self) -> Self {
        pair!(yes, Tracked::select(mask, yes.value, no.value), |_| {
            Tracked::select(mask, yes.slope, no.slope)
        })
    }
}
