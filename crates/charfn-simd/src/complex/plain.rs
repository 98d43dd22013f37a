//! What the numbers with a perturbation ask of a complex vector.

use super::ComplexLanes;
use crate::plain::{DECAYED, Plain, SERIES_RADIUS};
use crate::{Lanes, Mask, Number};

impl<V: Lanes> Plain for ComplexLanes<V> {
    type Square = V;

    #[inline(always)]
    fn outlined<T>(self, f: impl FnOnce() -> T) -> T {
        self.re.outlined(f)
    }

    #[inline(always)]
    fn inlined<T>(self, f: impl FnOnce() -> T) -> T {
        self.re.inlined(f)
    }

    #[inline(always)]
    fn square_modulus(self) -> V {
        self.norm_sqr()
    }

    #[inline(always)]
    fn square_plus(self, floor: V) -> V {
        self.re.mul_add(self.re, self.im.mul_add(self.im, floor))
    }

    #[inline(always)]
    fn square_times(self, weight: V) -> V {
        (weight * self.re).mul_add(self.re, weight * self.im * self.im)
    }

    #[inline(always)]
    fn real_part(self) -> V {
        self.re
    }

    #[inline(always)]
    fn unless_zero(self, variance: V, least: f64) -> V {
        variance.min(variance.splat(least))
    }

    #[inline(always)]
    fn root(square: V) -> V {
        square.sqrt()
    }

    #[inline(always)]
    fn lesser(a: V, b: V) -> V {
        a.min(b)
    }

    #[cold]
    #[inline(never)]
    fn linear_sum(a: V, b: V) -> V {
        a.outlined(
            #[inline(always)]
            || {
                let sum = a.sqrt() + b.sqrt();
                sum * sum
            },
        )
    }

    #[inline(always)]
    fn if_below(a: V, b: V, [yes, no]: [V; 2]) -> V {
        V::select(a.lt(b), yes, no)
    }

    #[inline(always)]
    fn filled(self, x: f64) -> V {
        self.re.splat(x)
    }

    #[inline(always)]
    fn fused(self, a: Self, b: Self) -> Self {
        self.mul_add(a, b)
    }

    #[inline(always)]
    fn near_zero_or<const N: usize>(self, series: &[f64; N], elsewhere: Self) -> Self {
        let near = self.norm_sqr().lt(self.re.splat(SERIES_RADIUS * SERIES_RADIUS));
        if near.any() { Self::select(near, self.horner(series), elsewhere) } else { elsewhere }
    }

    #[inline(always)]
    fn unless_decayed(self, power: Self) -> Self {
        Self::select(self.re.lt(self.re.splat(DECAYED)), self.constant(0.0), power)
    }
}
