//! [`Lanes`] on top of `fearless_simd`, which stays out of the public API.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8};

use crate::number::sealed::Sealed;
use crate::{Block, Lanes, Mask, elementary};

/// One operation as a function of its own, which is reduced to its few instructions once and then inlined.
/// Expanding the library's layers at every use would double the time that a kernel takes to compile.
macro_rules! primitive {
    ($vector:expr, $body:expr) => {
        $vector.0.simd.vectorize(
            #[inline(always)]
            || $body,
        )
    };
}

#[derive(Clone, Copy)]
pub(crate) struct Vector<S: Simd>(pub(crate) f64x8<S>);

#[derive(Clone, Copy)]
pub(crate) struct VectorMask<S: Simd> {
    truth: mask64x8<S>,
    /// See [`Mask::doubt`]. Only tracked numbers use this, so it compiles away elsewhere.
    doubt: u8,
}

impl<S: Simd> VectorMask<S> {
    #[inline(always)]
    pub(crate) fn new(truth: mask64x8<S>) -> Self {
        Self { truth, doubt: 0 }
    }
}

impl<S: Simd> Sealed for Vector<S> {}
impl<S: Simd> Sealed for VectorMask<S> {}

macro_rules! forward_operators {
    ($($operator:ident $method:ident),+) => {$(
        impl<S: Simd> $operator for Vector<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                primitive!(self, Self(self.0.$method(other.0)))
            }
        }
    )+};
}
forward_operators!(Add add, Sub sub, Mul mul, Div div);

macro_rules! scalar_operators {
    ($($operator:ident $method:ident),+) => {$(
        impl<S: Simd> $operator<f64> for Vector<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.splat(other))
            }
        }
    )+};
}
scalar_operators!(Add add, Sub sub, Mul mul);

impl<S: Simd> Neg for Vector<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        primitive!(self, Self(-self.0))
    }
}

impl<S: Simd> BitAnd for VectorMask<S> {
    type Output = Self;
    /// A lane that is surely false in one mask is not in doubt.
    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        let mut doubt = self.doubt | other.doubt;
        if doubt != 0 {
            doubt &= (self.bits() | self.doubt) & (other.bits() | other.doubt);
        }
        Self { truth: self.truth & other.truth, doubt }
    }
}

impl<S: Simd> BitOr for VectorMask<S> {
    type Output = Self;
    /// A lane that is surely true in one mask is not in doubt.
    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        let mut doubt = self.doubt | other.doubt;
        if doubt != 0 {
            doubt &= (!self.bits() | self.doubt) & (!other.bits() | other.doubt);
        }
        Self { truth: self.truth | other.truth, doubt }
    }
}

impl<S: Simd> Not for VectorMask<S> {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self { truth: !self.truth, ..self }
    }
}

impl<S: Simd> Mask for VectorMask<S> {
    #[inline(always)]
    fn bits(self) -> u8 {
        self.truth.to_bitmask() as u8
    }
    #[inline(always)]
    fn doubt(self) -> u8 {
        self.doubt
    }
    #[inline(always)]
    fn doubted(self, doubt: u8) -> Self {
        Self { doubt, ..self }
    }
}

impl<S: Simd> Lanes for Vector<S> {
    type Mask = VectorMask<S>;

    #[inline(always)]
    fn splat(self, x: f64) -> Self {
        primitive!(self, Self(f64x8::splat(self.0.simd, x)))
    }
    #[inline(always)]
    fn load(self, block: &Block) -> Self {
        primitive!(self, Self(f64x8::load_array_ref(self.0.simd, block)))
    }
    #[inline(always)]
    fn store(self) -> Block {
        self.0.to_array()
    }
    #[inline(always)]
    fn mul_add(self, a: Self, b: Self) -> Self {
        primitive!(self, Self(self.0.mul_add(a.0, b.0)))
    }
    #[inline(always)]
    fn mul_sub(self, a: Self, b: Self) -> Self {
        primitive!(self, Self(self.0.mul_sub(a.0, b.0)))
    }
    #[inline(always)]
    fn abs(self) -> Self {
        primitive!(self, Self(self.0.abs()))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        primitive!(self, Self(self.0.sqrt()))
    }
    #[inline(always)]
    fn copysign(self, sign: Self) -> Self {
        primitive!(self, Self(self.0.copysign(sign.0)))
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        primitive!(self, Self(self.0.min(other.0)))
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        primitive!(self, Self(self.0.max(other.0)))
    }
    #[inline(always)]
    fn lt(self, other: Self) -> VectorMask<S> {
        primitive!(self, VectorMask::new(self.0.simd_lt(other.0)))
    }
    #[inline(always)]
    fn le(self, other: Self) -> VectorMask<S> {
        primitive!(self, VectorMask::new(self.0.simd_le(other.0)))
    }
    #[inline(always)]
    fn select(mask: VectorMask<S>, yes: Self, no: Self) -> Self {
        primitive!(yes, Self(mask.truth.select(yes.0, no.0)))
    }
    #[inline(always)]
    fn sum(self) -> f64 {
        primitive!(self, self.0.reduce_sum())
    }
    #[inline(always)]
    fn least(self) -> f64 {
        primitive!(self, self.0.reduce_min())
    }
    #[inline(always)]
    fn greatest(self) -> f64 {
        primitive!(self, self.0.reduce_max())
    }
    #[inline(always)]
    fn exp(self) -> Self {
        elementary::exp(self)
    }
    #[inline(always)]
    fn exp_m1(self) -> Self {
        elementary::exp_m1(self)
    }
    #[inline(always)]
    fn ln(self) -> Self {
        elementary::ln(self)
    }
    #[inline(always)]
    fn ln_1p(self) -> Self {
        elementary::ln_1p(self)
    }
    #[inline(always)]
    fn sin_cos(self) -> (Self, Self) {
        elementary::sin_cos(self)
    }
    #[inline(always)]
    fn atan2(self, x: Self) -> Self {
        elementary::atan2(self, x)
    }
    #[inline(always)]
    fn outlined<T>(self, f: impl FnOnce() -> T) -> T {
        Self::outlined_on(self.0.simd, f)
    }
    #[inline(always)]
    fn inlined<T>(self, f: impl FnOnce() -> T) -> T {
        if const { Self::IS_COMPACT } { apart(f) } else { f() }
    }
}

impl<S: Simd> Vector<S> {
    /// Whether the size of the code matters more than its speed. SSE2 serves only processors that lack AVX2,
    /// and takes twice as many instructions, so it would be most of the time that a build takes.
    const IS_COMPACT: bool = cfg!(target_arch = "x86_64") && size_of::<S::f64s>() == 16;

    /// [`Lanes::outlined`], before there is a vector.
    #[inline(always)]
    pub(crate) fn outlined_on<T>(simd: S, f: impl FnOnce() -> T) -> T {
        if const { Self::IS_COMPACT } { apart(f) } else { simd.vectorize(f) }
    }
}

#[inline(never)]
fn apart<T>(f: impl FnOnce() -> T) -> T {
    f()
}
