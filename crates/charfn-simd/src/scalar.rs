//! Plain doubles as parameters.

use crate::number::sealed::Sealed;
use crate::plain::{DECAYED, Plain, SERIES_RADIUS};
use crate::{Field, Real};

impl Sealed for f64 {}

impl Field for f64 {
    #[inline]
    fn recip(self) -> f64 {
        1.0 / self
    }
    #[inline]
    fn sqrt(self) -> f64 {
        f64::sqrt(self)
    }
    #[inline]
    fn exp(self) -> f64 {
        f64::exp(self)
    }
    #[inline]
    fn exp_m1(self) -> f64 {
        f64::exp_m1(self)
    }
    #[inline]
    fn exp_rel(self) -> f64 {
        if self == 0.0 { 1.0 } else { f64::exp_m1(self) / self }
    }
    #[inline]
    fn ln(self) -> f64 {
        f64::ln(self)
    }
    #[inline]
    fn ln_1p(self) -> f64 {
        f64::ln_1p(self)
    }
    #[inline]
    fn ln_rel(self) -> f64 {
        if self == 0.0 { 1.0 } else { f64::ln_1p(self) / self }
    }
    #[inline]
    fn sin(self) -> f64 {
        f64::sin(self)
    }
    #[inline]
    fn cos(self) -> f64 {
        f64::cos(self)
    }
    #[inline]
    fn tan(self) -> f64 {
        f64::tan(self)
    }
    #[inline]
    fn sinh(self) -> f64 {
        f64::sinh(self)
    }
    #[inline]
    fn cosh(self) -> f64 {
        f64::cosh(self)
    }
    #[inline]
    fn tanh(self) -> f64 {
        f64::tanh(self)
    }
}

impl Real for f64 {
    #[inline]
    fn value(self) -> f64 {
        self
    }
    #[inline]
    fn is_zero(self) -> bool {
        self == 0.0
    }
    #[inline]
    fn gamma(self) -> f64 {
        libm::tgamma(self)
    }
}

impl Plain for f64 {
    type Square = f64;

    #[inline]
    fn outlined<T>(self, f: impl FnOnce() -> T) -> T {
        f()
    }
    #[inline(always)]
    fn inlined<T>(self, f: impl FnOnce() -> T) -> T {
        f()
    }
    #[inline]
    fn square_modulus(self) -> f64 {
        self * self
    }
    #[inline]
    fn square_plus(self, floor: f64) -> f64 {
        self * self + floor
    }
    #[inline]
    fn square_times(self, weight: f64) -> f64 {
        weight * self * self
    }
    #[inline]
    fn real_part(self) -> f64 {
        self
    }
    #[inline]
    fn unless_zero(self, variance: f64, least: f64) -> f64 {
        if self == 0.0 && variance == 0.0 { 0.0 } else { least }
    }
    #[inline]
    fn root(square: f64) -> f64 {
        square.sqrt()
    }
    #[inline]
    fn lesser(a: f64, b: f64) -> f64 {
        Self::if_below(a, b, [a, b])
    }
    #[cold]
    #[inline(never)]
    fn linear_sum(a: f64, b: f64) -> f64 {
        (a.sqrt() + b.sqrt()).powi(2)
    }
    #[inline]
    fn if_below(a: f64, b: f64, [yes, no]: [f64; 2]) -> f64 {
        if a < b { yes } else { no }
    }
    #[inline]
    fn filled(self, x: f64) -> f64 {
        x
    }
    #[inline]
    fn fused(self, a: f64, b: f64) -> f64 {
        self * a + b
    }
    #[inline]
    fn near_zero_or<const N: usize>(self, series: &[f64; N], elsewhere: f64) -> f64 {
        if self.abs() < SERIES_RADIUS { self.horner(series) } else { elsewhere }
    }
    #[inline]
    fn unless_decayed(self, power: f64) -> f64 {
        if self < DECAYED { 0.0 } else { power }
    }
}
