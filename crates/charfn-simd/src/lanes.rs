//! The traits a vector kernel is written against.

use std::ops::{BitAnd, BitOr, Div, Neg, Not};

use crate::number::sealed::Sealed;
use crate::{Arithmetic, Block};

/// One truth value for each lane.
pub trait Mask:
    Sealed + Copy + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self>
{
    /// The lanes as bits, lane 0 lowest.
    fn bits(self) -> u8;

    /// Whether some lane is true.
    #[inline(always)]
    fn any(self) -> bool {
        self.bits() != 0
    }

    /// Whether every lane is true.
    #[inline(always)]
    fn all(self) -> bool {
        self.bits() == u8::MAX
    }

    /// The lanes whose truth rests on numbers that have lost their digits, as bits.
    #[doc(hidden)]
    fn doubt(self) -> u8;

    /// This mask, in doubt in these lanes.
    #[doc(hidden)]
    fn doubted(self, doubt: u8) -> Self;
}

/// Eight doubles in registers.
///
/// A value proves that its instructions exist on this processor, so new vectors are made from an
/// existing one: [`splat`](Self::splat) and [`load`](Self::load) ignore the lanes of `self`.
pub trait Lanes:
    Sealed + Arithmetic + Arithmetic<f64> + Div<Output = Self> + Neg<Output = Self>
{
    /// The result of a comparison.
    type Mask: Mask;

    /// `x` in every lane.
    fn splat(self, x: f64) -> Self;
    /// The numbers of a block.
    fn load(self, block: &Block) -> Self;
    /// The lanes as a block.
    fn store(self) -> Block;

    /// `self * a + b`, fused where the processor can.
    fn mul_add(self, a: Self, b: Self) -> Self;
    /// `self * a - b`, fused where the processor can.
    fn mul_sub(self, a: Self, b: Self) -> Self;
    /// |x|.
    fn abs(self) -> Self;
    /// √x.
    fn sqrt(self) -> Self;
    /// |x| with the sign of `sign`.
    fn copysign(self, sign: Self) -> Self;
    /// The lesser in each lane; either one if there is a NaN.
    fn min(self, other: Self) -> Self;
    /// The greater in each lane; either one if there is a NaN.
    fn max(self, other: Self) -> Self;

    /// Which lanes are below those of `other`; false for NaN.
    fn lt(self, other: Self) -> Self::Mask;
    /// Which lanes are at most those of `other`; false for NaN.
    fn le(self, other: Self) -> Self::Mask;
    /// `yes` in the lanes where `mask` is true, `no` in the others.
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;

    /// The sum of the lanes.
    fn sum(self) -> f64;
    /// The least lane.
    fn least(self) -> f64;
    /// The greatest lane.
    fn greatest(self) -> f64;

    /// eˣ; 0 below x = −708, where the result would be subnormal, and ∞ above x = 709.
    fn exp(self) -> Self;
    /// eˣ − 1, accurate near 0.
    fn exp_m1(self) -> Self;
    /// ln x. Subnormal numbers count as 0.
    fn ln(self) -> Self;
    /// ln(1 + x), accurate near 0.
    fn ln_1p(self) -> Self;
    /// sin x and cos x. The error is absolute, and past |x| = 10⁶ it may grow to ε|x|. Past
    /// 10¹⁵ a double has no phase, and the result is some point on the unit circle.
    fn sin_cos(self) -> (Self, Self);
    /// The angle of the finite point (`x`, `self`), in [−π, π].
    fn atan2(self, x: Self) -> Self;

    /// c₀ + c₁x + c₂x² + …, for at least four coefficients. Four interleaved Horner chains keep the
    /// latency short.
    #[inline(always)]
    fn polynomial<const N: usize>(self, c: &[f64; N]) -> Self {
        const { assert!(N >= 4) };
        let square = self * self;
        let fourth = square * square;
        let mut chains = [self; 4];
        for n in (0..N).rev() {
            let coefficient = self.splat(c[n]);
            chains[n % 4] =
                if n + 4 < N { chains[n % 4].mul_add(fourth, coefficient) } else { coefficient };
        }
        chains[3].mul_add(self, chains[2]).mul_add(square, chains[1].mul_add(self, chains[0]))
    }

    /// Runs `f` as a function of its own that keeps the vector instructions. This holds down code
    /// size and compile time where `f` is long and used in many places. Mark `f`
    /// `#[inline(always)]`.
    fn outlined<T>(self, f: impl FnOnce() -> T) -> T;
    /// Runs `f` in place, except on a path whose code is kept compact.
    #[doc(hidden)]
    fn inlined<T>(self, f: impl FnOnce() -> T) -> T;
}
