//! What the numbers with a perturbation ask of the plain number inside them.

use crate::{Arithmetic, Field};

/// Inside this radius, the slopes of `exp_rel` and `ln_rel` come from their series. The closed forms
/// lose a factor 1/radius to cancellation.
pub(crate) const SERIES_RADIUS: f64 = 1.0 / 256.0;
/// Left of this, eˣ is below the rounding of 1. Found as 1 + (eˣ − 1) it would be that rounding alone,
/// which the slope of `exp_rel` magnifies |x| times.
pub(crate) const DECAYED: f64 = -37.0;

/// A number with nothing attached.
pub trait Plain: Field {
    /// What a squared modulus is: a double, or a vector of them.
    type Square: Arithmetic + Arithmetic<f64>;

    /// See [`Lanes::outlined`](crate::Lanes::outlined).
    fn outlined<T>(self, f: impl FnOnce() -> T) -> T;
    /// See [`Lanes::inlined`](crate::Lanes::inlined).
    fn inlined<T>(self, f: impl FnOnce() -> T) -> T;
    fn square_modulus(self) -> Self::Square;
    /// |x|² + `floor`.
    fn square_plus(self, floor: Self::Square) -> Self::Square;
    /// |x|² `weight`, in an order that overflows or underflows only if the result does.
    fn square_times(self, weight: Self::Square) -> Self::Square;
    fn real_part(self) -> Self::Square;
    /// `least`, or 0 where this number, which has this `variance`, is exactly 0. In a vector, only an
    /// exact 0 has a variance below `least`, so the lesser of the two serves.
    fn unless_zero(self, variance: Self::Square, least: f64) -> Self::Square;
    fn root(square: Self::Square) -> Self::Square;
    fn lesser(a: Self::Square, b: Self::Square) -> Self::Square;
    /// (√a + √b)². It is kept out of line, since most formulas never need it.
    fn linear_sum(a: Self::Square, b: Self::Square) -> Self::Square;
    /// The first choice where `a` < `b`, and the second elsewhere, or where either is NaN.
    fn if_below(a: Self::Square, b: Self::Square, choices: [Self::Square; 2]) -> Self::Square;
    /// `x` as a square of this number's kind.
    fn filled(self, x: f64) -> Self::Square;
    /// `self * a + b`.
    fn fused(self, a: Self, b: Self) -> Self;
    /// The power series inside [`SERIES_RADIUS`], and `elsewhere` outside.
    fn near_zero_or<const N: usize>(self, series: &[f64; N], elsewhere: Self) -> Self;
    /// `power`, or 0 where this exponent is left of [`DECAYED`].
    fn unless_decayed(self, power: Self) -> Self;

    #[inline(always)]
    fn horner<const N: usize>(self, series: &[f64; N]) -> Self {
        let mut sum = self * series[N - 1] + series[N - 2];
        for n in (0..N - 2).rev() {
            sum = sum * self + series[n];
        }
        sum
    }
}
