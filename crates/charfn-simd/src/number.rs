//! The traits a formula is written against.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::mixed::{Left, Names, WithConstants};
use crate::{ComplexLanes, Lanes, Mask};

/// Sums, differences and products with a right-hand side of type `R`.
pub trait Arithmetic<R = Self>:
    Copy + Add<R, Output = Self> + Sub<R, Output = Self> + Mul<R, Output = Self>
{
}

impl<X, R> Arithmetic<R> for X where
    X: Copy + Add<R, Output = X> + Sub<R, Output = X> + Mul<R, Output = X>
{
}

/// Keeps the traits of this crate closed, so that they can gain methods.
pub(crate) mod sealed {
    pub trait Sealed {}
}

/// Arithmetic and elementary functions, real or complex, on principal branches.
///
/// A constant may stand on either side of an operator.
///
/// ```
/// use charfn_simd::{Dual, Field};
///
/// fn versine<X: Field>(x: X) -> X {
///     2.0 * (x / 2.0).sin().powi(2)
/// }
///
/// let y = versine(Dual::variable(1.0, 0));
/// assert!((y.get() - (1.0 - 1.0_f64.cos())).abs() < 1e-15);
/// assert!((y.slopes()[0] - 1.0_f64.sin()).abs() < 1e-15);
/// ```
pub trait Field:
    sealed::Sealed + Arithmetic + Arithmetic<f64> + Div<Output = Self> + Neg<Output = Self>
where
    Self: WithConstants,
{
    /// 1/x.
    fn recip(self) -> Self;
    /// √x.
    fn sqrt(self) -> Self;
    /// eˣ.
    fn exp(self) -> Self;
    /// eˣ − 1, accurate near 0.
    fn exp_m1(self) -> Self;
    /// (eˣ − 1)/x, which is 1 at 0.
    fn exp_rel(self) -> Self;
    /// ln x.
    fn ln(self) -> Self;
    /// ln(1 + x), accurate near 0.
    fn ln_1p(self) -> Self;
    /// ln(1 + x)/x, which is 1 at 0.
    fn ln_rel(self) -> Self;
    /// sin x.
    fn sin(self) -> Self;
    /// cos x.
    fn cos(self) -> Self;
    /// tan x, which stays finite however far x is from the real axis.
    fn tan(self) -> Self;
    /// sinh x.
    fn sinh(self) -> Self;
    /// cosh x.
    fn cosh(self) -> Self;
    /// tanh x, which stays finite however large the real part of x is. Its derivative, like that of the
    /// tangent, is found from its value, so far out it is accurate only beside 1.
    fn tanh(self) -> Self;

    /// x to a whole power, by repeated squaring.
    #[inline(always)]
    fn powi(self, exponent: i32) -> Self {
        let count = exponent.unsigned_abs();
        let Some(leading) = count.checked_ilog2() else { return self * 0.0 + 1.0 };
        let mut power = self;
        for bit in (0..leading).rev() {
            power = power * power;
            if count >> bit & 1 == 1 {
                power = power * self;
            }
        }
        if exponent < 0 { power.recip() } else { power }
    }

    /// e<sup>`exponent` ln x</sup>, where the exponent is a constant, a parameter or a number like x.
    /// A real x must be positive. At x = 0 the result has no derivative and no known error.
    #[inline(always)]
    fn powf<E>(self, exponent: E) -> Self
    where
        Self: Mul<E, Output = Self>,
    {
        Mul::<E>::mul(self.ln(), exponent).exp()
    }

    /// This number, declared to be off by up to |`error`| for a reason other than rounding, such as
    /// a step size or a series cut short.
    ///
    /// A `Tracked` number adds that to its error, and from then on adds errors
    /// linearly. A `TrackedDual` also adds the derivative of `error` to the error
    /// of its derivative. Other numbers are unchanged.
    ///
    /// ```
    /// use charfn_simd::{Field, Tracked};
    ///
    /// /// Two terms of the series, which for |x| ≤ 1 leave out less than x².
    /// fn rough_exp<X: Field>(x: X) -> X {
    ///     (x + 1.0).with_error(x * x)
    /// }
    ///
    /// let y = rough_exp(Tracked::from(0.01));
    /// assert!((y.get() - 0.01_f64.exp()).abs() <= y.error() && (y + y).error() >= 2e-4);
    /// assert_eq!(rough_exp(0.01), 1.01);
    /// ```
    #[inline(always)]
    #[must_use]
    fn with_error(self, _error: Self) -> Self {
        self
    }
}

/// A model's parameter or maturity: one real number, perhaps with derivatives attached.
pub trait Real: Field {
    /// The number without its attachments, for choosing between forms of a formula.
    fn value(self) -> f64;
    /// Whether the number is zero and is not being differentiated, so that a term it multiplies can
    /// be skipped.
    fn is_zero(self) -> bool;
    /// Γ(x), for x > 0.
    fn gamma(self) -> Self;
}

/// The argument of a characteristic function: one complex number in each lane.
///
/// A parameter may stand on either side of an operator.
///
/// ```
/// use charfn_simd::Number;
///
/// /// The exponent of the Meixner process, as it is printed.
/// fn meixner<Z: Number>(z: Z, alpha: Z::Real, beta: Z::Real, delta: Z::Real) -> Z {
///     use charfn_simd::Field;
///     2.0 * delta * ((beta / 2.0).cos() / ((alpha * z + beta) / 2.0).cos()).ln()
/// }
/// ```
pub trait Number: Field + Arithmetic<Self::Real>
where
    Self: Div<Self::Real, Output = Self> + Names<Self::Real, Is: Field + Left<Self>>,
{
    /// The type of the parameters that combine with this number.
    type Real: Real;
    /// One truth value for each lane.
    type Mask: Mask;
    /// The vectors that hold its parts.
    type Lanes: Lanes<Mask = Self::Mask>;

    /// The numbers without their attachments, for choosing between forms of a formula.
    fn values(self) -> ComplexLanes<Self::Lanes>;
    /// A constant for each lane, which has no error and no derivative.
    fn exact(values: ComplexLanes<Self::Lanes>) -> Self;

    /// The imaginary unit in every lane. The value of `self` is not used.
    #[inline(always)]
    fn i(self) -> Self {
        let lanes = self.values().re;
        Self::exact(ComplexLanes::new(lanes.splat(0.0), lanes.splat(1.0)))
    }

    /// Runs `f` with the vector instructions, inside a function that is not inlined.
    ///
    /// A long function that is marked `#[inline(never)]` and has this as its body is compiled once
    /// for all its callers. Mark `f` `#[inline(always)]`.
    #[inline(always)]
    fn outlined<T>(self, f: impl FnOnce() -> T) -> T {
        self.values().re.outlined(f)
    }

    /// The constant `x` in every lane. The value of `self` is not used.
    fn constant(self, x: f64) -> Self;
    /// Which lanes are smaller in modulus than those of `other`.
    fn is_smaller(self, other: Self) -> Self::Mask;
    /// `yes` in the lanes where `mask` is true, `no` in the others. A NaN that is not chosen does no
    /// harm.
    ///
    /// If the mask compared `Tracked` numbers that had lost their digits, the
    /// error of the result covers both choices. A branch on [`Mask::any`] or [`Real::value`] has no
    /// such cover, so either side of it should be right.
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;
}
