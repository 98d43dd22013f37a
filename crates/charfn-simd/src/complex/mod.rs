//! Complex numbers in vectors.

mod hyperbolic;
mod operators;
mod plain;

use crate::number::sealed::Sealed;
use crate::{ComplexBlock, Field, Lanes, Number};

/// Below this squared modulus, f(z)/z is 1 to working precision for f = eᶻ − 1 and ln(1 + z).
const UNIT_RATIO_SQUARE: f64 = 1e-36;

/// Eight complex numbers in registers.
#[derive(Clone, Copy, Debug)]
pub struct ComplexLanes<V> {
    /// The real parts.
    pub re: V,
    /// The imaginary parts.
    pub im: V,
}

impl<V: Lanes> ComplexLanes<V> {
    /// The numbers `re` + i`im`.
    #[inline(always)]
    pub fn new(re: V, im: V) -> Self {
        Self { re, im }
    }

    /// The numbers of a block, on the same instructions as `lanes`.
    #[inline(always)]
    pub fn load(lanes: V, block: &ComplexBlock) -> Self {
        Self::new(lanes.load(&block.re), lanes.load(&block.im))
    }

    /// The lanes as a block.
    #[inline(always)]
    pub fn store(self) -> ComplexBlock {
        ComplexBlock { re: self.re.store(), im: self.im.store() }
    }

    /// cos `angle` + i sin `angle`.
    #[inline(always)]
    pub fn cis(angle: V) -> Self {
        let (sin, cos) = angle.sin_cos();
        Self::new(cos, sin)
    }

    /// |z|².
    #[inline(always)]
    pub fn norm_sqr(self) -> V {
        self.re.mul_add(self.re, self.im * self.im)
    }

    /// |z|. Where its square underflows, this is the larger part, which is at least |z|/√2.
    #[inline(always)]
    pub fn size(self) -> V {
        let (root, larger) = (self.norm_sqr().sqrt(), self.re.abs().max(self.im.abs()));
        V::select(root.lt(larger), larger, root)
    }

    /// Each lane times a real number of its own.
    #[inline(always)]
    pub fn scale(self, factor: V) -> Self {
        Self::new(self.re * factor, self.im * factor)
    }

    /// `self * a + b`, in four fused operations.
    #[inline(always)]
    pub fn mul_add(self, a: Self, b: Self) -> Self {
        Self::new(
            self.re.mul_sub(a.re, self.im.mul_sub(a.im, b.re)),
            self.re.mul_add(a.im, self.im.mul_add(a.re, b.im)),
        )
    }

    /// `value`/z, where `value` ≈ z near 0.
    #[inline(always)]
    fn relative(self, value: Self) -> Self {
        let at_zero = self.norm_sqr().lt(self.re.splat(UNIT_RATIO_SQUARE));
        Self::select(at_zero, self.constant(1.0), value / self)
    }
}

impl<V: Lanes> Sealed for ComplexLanes<V> {}

impl<V: Lanes> Field for ComplexLanes<V> {
    #[inline(always)]
    fn recip(self) -> Self {
        Self::new(self.re, -self.im).scale(self.re.splat(1.0) / self.norm_sqr())
    }

    /// The larger part is √((|z| + |x|)/2), which cannot cancel; the other follows from y.
    #[inline(always)]
    fn sqrt(self) -> Self {
        let large = ((self.norm_sqr().sqrt() + self.re.abs()) * 0.5).sqrt();
        let small = self.im.abs() / (large + large + f64::MIN_POSITIVE);
        let left = self.re.lt(self.re.splat(0.0));
        Self::new(V::select(left, small, large), V::select(left, large, small).copysign(self.im))
    }

    #[inline(always)]
    fn exp(self) -> Self {
        self.re.outlined(
            #[inline(always)]
            || Self::cis(self.im).scale(self.re.exp()),
        )
    }

    /// The half angle gives cos y − 1 = −2 sin²(y/2) without cancellation.
    #[inline(always)]
    fn exp_m1(self) -> Self {
        self.re.outlined(
            #[inline(always)]
            || {
                let (sin, cos) = (self.im * 0.5).sin_cos();
                let growth = self.re.exp_m1();
                let factor = (growth + 1.0) * (sin + sin);
                Self::new(growth - factor * sin, factor * cos)
            },
        )
    }

    #[inline(always)]
    fn exp_rel(self) -> Self {
        self.relative(self.exp_m1())
    }

    #[inline(always)]
    fn ln(self) -> Self {
        self.re.outlined(
            #[inline(always)]
            || Self::new(self.norm_sqr().ln() * 0.5, self.im.atan2(self.re)),
        )
    }

    /// ln|1 + z|² is ln(1 + t) with t = |1 + z|² − 1, or −ln(1 + t) with t = 1/|1 + z|² − 1,
    /// whichever t is positive. That is accurate near z = 0 and near z = −1.
    #[inline(always)]
    fn ln_1p(self) -> Self {
        self.re.outlined(
            #[inline(always)]
            || {
                let shifted = self + 1.0;
                let excess = self.re.mul_add(self.re + 2.0, self.im * self.im);
                let inside = excess.lt(excess.splat(0.0));
                let t = V::select(inside, -excess / shifted.norm_sqr(), excess);
                Self::new((t.ln_1p() * 0.5).copysign(excess), shifted.im.atan2(shifted.re))
            },
        )
    }

    #[inline(always)]
    fn ln_rel(self) -> Self {
        self.relative(self.ln_1p())
    }

    #[inline(always)]
    fn sin(self) -> Self {
        -self.times_i().sinh().times_i()
    }

    #[inline(always)]
    fn cos(self) -> Self {
        self.times_i().cosh()
    }

    #[inline(always)]
    fn tan(self) -> Self {
        -self.times_i().tanh().times_i()
    }

    #[inline(always)]
    fn sinh(self) -> Self {
        self.sinh_cosh().0
    }

    #[inline(always)]
    fn cosh(self) -> Self {
        self.sinh_cosh().1
    }

    #[inline(always)]
    fn tanh(self) -> Self {
        self.bounded_tanh()
    }
}

impl<V: Lanes> Number for ComplexLanes<V> {
    type Real = f64;
    type Mask = V::Mask;
    type Lanes = V;

    #[inline(always)]
    fn values(self) -> Self {
        self
    }

    #[inline(always)]
    fn exact(values: Self) -> Self {
        values
    }

    #[inline(always)]
    fn constant(self, x: f64) -> Self {
        Self::new(self.re.splat(x), self.re.splat(0.0))
    }

    #[inline(always)]
    fn is_smaller(self, other: Self) -> V::Mask {
        self.norm_sqr().lt(other.norm_sqr())
    }

    #[inline(always)]
    fn select(mask: V::Mask, yes: Self, no: Self) -> Self {
        Self::new(V::select(mask, yes.re, no.re), V::select(mask, yes.im, no.im))
    }
}
