//! Forward automatic differentiation.

use std::ops::Neg;

use crate::first_order::{self, FirstOrder, operator};
use crate::number::sealed::Sealed;
use crate::plain::Plain;
use crate::{ComplexLanes, Field, Lanes, Number, Real};

/// How many derivatives a [`Dual`] carries. More take several passes.
pub const DIRECTIONS: usize = 3;

/// A number and its derivatives in [`DIRECTIONS`] directions.
///
/// `Dual<f64>` is a [`Real`], and `Dual<ComplexLanes<V>>` is the [`Number`] that goes with it.
#[derive(Clone, Copy, Debug)]
pub struct Dual<X> {
    value: X,
    slopes: [X; DIRECTIONS],
}

impl<X: Copy> Dual<X> {
    /// The number.
    #[inline(always)]
    pub fn get(self) -> X {
        self.value
    }

    /// Its derivative in each direction.
    #[inline(always)]
    pub fn slopes(self) -> [X; DIRECTIONS] {
        self.slopes
    }
}

impl Dual<f64> {
    /// The variable of one direction; a constant if `direction` is not below [`DIRECTIONS`].
    #[inline]
    pub fn variable(value: f64, direction: usize) -> Self {
        Self { value, slopes: std::array::from_fn(|i| f64::from(i == direction)) }
    }
}

impl<V: Lanes> From<ComplexLanes<V>> for Dual<ComplexLanes<V>> {
    #[inline(always)]
    fn from(value: ComplexLanes<V>) -> Self {
        Self { value, slopes: [value.constant(0.0); DIRECTIONS] }
    }
}

/// A `Dual` from its value and its slope in direction `i`. A closure here might not be inlined.
macro_rules! dual {
    ($value:expr, |$i:ident| $slope:expr) => {{
        let value = $value;
        let mut slopes = [value; DIRECTIONS];
        for $i in 0..DIRECTIONS {
            slopes[$i] = $slope;
        }
        Dual { value, slopes }
    }};
}

operator!(outlined [X: Plain] Add add(a: Dual<X>, b: Dual<X>) {
    dual!(a.value + b.value, |i| a.slopes[i] + b.slopes[i])
});
operator!(outlined [X: Plain] Sub sub(a: Dual<X>, b: Dual<X>) {
    dual!(a.value - b.value, |i| a.slopes[i] - b.slopes[i])
});
operator!(outlined [X: Plain] Mul mul(a: Dual<X>, b: Dual<X>) {
    dual!(a.value * b.value, |i| a.slopes[i].fused(b.value, a.value * b.slopes[i]))
});
operator!(outlined [X: Plain] Div div(a: Dual<X>, b: Dual<X>) { a * b.recip() });

operator!(outlined [X: Plain] Add add(a: Dual<X>, b: f64) { Dual { value: a.value + b, slopes: a.slopes } });
operator!(outlined [X: Plain] Sub sub(a: Dual<X>, b: f64) { Dual { value: a.value - b, slopes: a.slopes } });
operator!(outlined [X: Plain] Mul mul(a: Dual<X>, b: f64) { dual!(a.value * b, |i| a.slopes[i] * b) });

operator!(outlined [V: Lanes] Add add(a: Dual<ComplexLanes<V>>, b: Dual<f64>) {
    dual!(a.value + b.value, |i| a.slopes[i] + b.slopes[i])
});
operator!(outlined [V: Lanes] Sub sub(a: Dual<ComplexLanes<V>>, b: Dual<f64>) { a + -b });
operator!(outlined [V: Lanes] Mul mul(a: Dual<ComplexLanes<V>>, b: Dual<f64>) {
    dual!(a.value * b.value, |i| a.slopes[i] * b.value + a.value * b.slopes[i])
});

impl<X: Plain> Neg for Dual<X> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        dual!(-self.value, |i| -self.slopes[i])
    }
}

impl<X> Sealed for Dual<X> {}

impl<X: Plain> FirstOrder for Dual<X> {
    type Plain = X;

    #[inline(always)]
    fn plain(self) -> X {
        self.value
    }

    #[inline(always)]
    fn chain(self, value: X, slope: X) -> Self {
        dual!(value, |i| self.slopes[i] * slope)
    }
}

impl Real for Dual<f64> {
    #[inline]
    fn value(self) -> f64 {
        self.value
    }

    #[inline]
    fn is_zero(self) -> bool {
        self.value == 0.0 && self.slopes == [0.0; DIRECTIONS]
    }

    fn gamma(self) -> Self {
        first_order::gamma(self)
    }
}

impl<V: Lanes> Number for Dual<ComplexLanes<V>> {
    type Real = Dual<f64>;
    type Mask = V::Mask;
    type Lanes = V;

    #[inline(always)]
    fn values(self) -> ComplexLanes<V> {
        self.value
    }

    #[inline(always)]
    fn exact(values: ComplexLanes<V>) -> Self {
        values.into()
    }

    #[inline(always)]
    fn constant(self, x: f64) -> Self {
        self.value.constant(x).into()
    }

    #[inline(always)]
    fn is_smaller(self, other: Self) -> V::Mask {
        self.value.is_smaller(other.value)
    }

    #[inline(always)]
    fn select(mask: V::Mask, yes: Self, no: Self) -> Self {
        let value = ComplexLanes::select(mask, yes.value, no.value);
        dual!(value, |i| ComplexLanes::select(mask, yes.slopes[i], no.slopes[i]))
    }
}
