//! The derivative of each elementary function, shared by the numbers that carry a perturbation.

use std::ops::{Div, Neg};

use crate::number::sealed::Sealed;
use crate::{Arithmetic, Field};

/// Inside this radius, the slopes of `exp_rel` and `ln_rel` come from their series. The closed forms
/// lose a factor 1/radius to cancellation.
pub(crate) const SERIES_RADIUS: f64 = 1.0 / 256.0;
const EXP_REL_SLOPE: [f64; 5] = [1.0 / 2.0, 1.0 / 3.0, 1.0 / 8.0, 1.0 / 30.0, 1.0 / 144.0];
const LN_REL_SLOPE: [f64; 6] =
    [-1.0 / 2.0, 2.0 / 3.0, -3.0 / 4.0, 4.0 / 5.0, -5.0 / 6.0, 6.0 / 7.0];

/// A number with nothing attached.
pub trait Plain: Field {
    type Square: Arithmetic + Arithmetic<f64>;

    /// See [`Lanes::outlined`](crate::Lanes::outlined).
    fn outlined<T>(self, f: impl FnOnce() -> T) -> T;
    fn square_modulus(self) -> Self::Square;
    /// `self * a + b`.
    fn fused(self, a: Self, b: Self) -> Self;
    /// The power series inside [`SERIES_RADIUS`], and `elsewhere` outside.
    fn near_zero_or<const N: usize>(self, series: &[f64; N], elsewhere: Self) -> Self;

    #[inline(always)]
    fn horner<const N: usize>(self, series: &[f64; N]) -> Self {
        let mut sum = self * series[N - 1] + series[N - 2];
        for n in (0..N - 2).rev() {
            sum = sum * self + series[n];
        }
        sum
    }
}

/// A plain number with a small perturbation attached.
pub trait FirstOrder:
    Sealed + Arithmetic + Arithmetic<f64> + Div<Output = Self> + Neg<Output = Self>
{
    type Plain: Plain;

    fn plain(self) -> Self::Plain;
    /// The chain rule, for a function that has this `value` and `slope` at `self`.
    fn chain(self, value: Self::Plain, slope: Self::Plain) -> Self;
}

/// Implements each listed function, given its derivative at `x` where its value is `y`.
macro_rules! functions {
    ($($function:ident: |$x:pat_param, $y:pat_param| $slope:expr,)+) => {$(
        #[inline(always)]
        fn $function(self) -> Self {
            self.plain().outlined(
                #[inline(always)]
                || {
                    let value = self.plain().$function();
                    let ($x, $y) = (self.plain(), value);
                    self.chain(value, $slope)
                },
            )
        }
    )+};
}

impl<X: FirstOrder> Field for X {
    functions! {
        recip: |_, y| -(y * y),
        sqrt: |_, y| (y + y).recip(),
        exp: |_, y| y,
        exp_m1: |x, _| x.exp(),
        exp_rel: |x, y| x.near_zero_or(&EXP_REL_SLOPE, (x * y + 1.0 - y) / x),
        ln: |x, _| x.recip(),
        ln_1p: |x, _| (x + 1.0).recip(),
        ln_rel: |x, y| x.near_zero_or(&LN_REL_SLOPE, ((x + 1.0).recip() - y) / x),
    }
}

/// Γ(x), for x > 0. Its slope is Γψ, and ψ comes from ψ(x) = ψ(x + 1) − 1/x and the
/// asymptotic series DLMF 5.11.2.
pub(crate) fn gamma<X: FirstOrder<Plain = f64>>(number: X) -> X {
    const SHIFTS: u8 = 16;
    const BERNOULLI_TERMS: [f64; 5] =
        [1.0 / 12.0, -1.0 / 120.0, 1.0 / 252.0, -1.0 / 240.0, 1.0 / 132.0];
    let x = number.plain();
    let steps: f64 = (0..SHIFTS).map(|n| 1.0 / (x + f64::from(n))).sum();
    let far = x + f64::from(SHIFTS);
    let small = 1.0 / (far * far);
    let digamma = far.ln() - 0.5 / far - small * small.horner(&BERNOULLI_TERMS) - steps;
    let gamma = libm::tgamma(x);
    number.chain(gamma, gamma * digamma)
}

/// Implements a binary operator whose body is written in terms of its two named operands. Outlining
/// it makes a formula compile several times faster.
macro_rules! operator {
    ([$($generics:tt)*] $trait:ident $method:ident($a:ident: $left:ty, $b:ident: $right:ty) $body:block) => {
        impl<$($generics)*> std::ops::$trait<$right> for $left {
            type Output = Self;
            #[inline(always)]
            #[allow(clippy::suspicious_arithmetic_impl, reason = "a perturbation follows other rules")]
            fn $method(self, $b: $right) -> Self {
                let $a = self;
                $a.plain().outlined(
                    #[inline(always)]
                    || $body,
                )
            }
        }
    };
}
pub(crate) use operator;
