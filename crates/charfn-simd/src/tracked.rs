//! Running error analysis: a formula estimates its own rounding error.

use std::fmt;
use std::ops::Neg;

use crate::first_order::{self, FirstOrder, Plain, operator};
use crate::number::sealed::Sealed;
use crate::{ComplexLanes, Field, Lanes, Number, Real};

/// An elementary function errs by 2 ε of its result, where arithmetic errs by 1 ε.
const FUNCTION_VARIANCE: f64 = 4.0;

/// A number and an estimate of the rounding error it has gathered.
///
/// Each operation adds an error of ε times its result (two to five times the typical rounding) and
/// passes on the errors of its operands to first order. Errors add in quadrature. So a formula that
/// cancels reports a large error, whoever wrote it.
///
/// `Tracked<f64>` is a [`Real`], and `Tracked<ComplexLanes<V>>` is the [`Number`] that goes with it.
#[derive(Clone, Copy)]
pub struct Tracked<X: Plain> {
    value: X,
    /// The squared error, in units of ε².
    variance: X::Square,
}

impl<X: Plain> Tracked<X> {
    /// The number.
    #[inline(always)]
    pub fn get(self) -> X {
        self.value
    }

    /// The result of one rounded operation whose operands contribute `inherited`.
    #[inline(always)]
    fn rounded(value: X, inherited: X::Square) -> Self {
        Self { value, variance: inherited + value.square_modulus() }
    }
}

impl<X: Plain + fmt::Debug> fmt::Debug for Tracked<X> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tracked").field("value", &self.value).finish_non_exhaustive()
    }
}

impl From<f64> for Tracked<f64> {
    /// An exact number.
    #[inline]
    fn from(value: f64) -> Self {
        Self { value, variance: 0.0 }
    }
}

impl Tracked<f64> {
    /// The estimated absolute error.
    ///
    /// ```
    /// use charfn_simd::{Field, Tracked};
    ///
    /// let x = Tracked::from(1e-10);
    /// assert!((x.exp() - 1.0).error() > 1e-16 && x.exp_m1().error() < 1e-25);
    /// ```
    pub fn error(self) -> f64 {
        self.variance.sqrt() * f64::EPSILON
    }
}

impl<V: Lanes> Tracked<ComplexLanes<V>> {
    /// A number that already has an absolute `error`.
    #[inline(always)]
    pub fn new(value: ComplexLanes<V>, error: V) -> Self {
        let epsilons = error * f64::EPSILON.recip();
        Self { value, variance: epsilons * epsilons }
    }

    /// The estimated absolute error of each lane.
    #[inline(always)]
    pub fn error(self) -> V {
        self.variance.sqrt() * f64::EPSILON
    }
}

operator!([X: Plain] Add add(a: Tracked<X>, b: Tracked<X>) {
    Tracked::rounded(a.value + b.value, a.variance + b.variance)
});
operator!([X: Plain] Sub sub(a: Tracked<X>, b: Tracked<X>) { a + -b });
operator!([X: Plain] Mul mul(a: Tracked<X>, b: Tracked<X>) {
    let inherited = a.variance * b.value.square_modulus() + b.variance * a.value.square_modulus();
    Tracked::rounded(a.value * b.value, inherited)
});
operator!([X: Plain] Div div(a: Tracked<X>, b: Tracked<X>) { a * b.recip() });

operator!([X: Plain] Add add(a: Tracked<X>, b: f64) { Tracked::rounded(a.value + b, a.variance) });
operator!([X: Plain] Sub sub(a: Tracked<X>, b: f64) { a + -b });
operator!([X: Plain] Mul mul(a: Tracked<X>, b: f64) {
    Tracked::rounded(a.value * b, a.variance * (b * b))
});

operator!([V: Lanes] Add add(a: Tracked<ComplexLanes<V>>, b: Tracked<f64>) {
    Tracked::rounded(a.value + b.value, a.variance + b.variance)
});
operator!([V: Lanes] Sub sub(a: Tracked<ComplexLanes<V>>, b: Tracked<f64>) { a + -b });
operator!([V: Lanes] Mul mul(a: Tracked<ComplexLanes<V>>, b: Tracked<f64>) {
    let inherited = a.variance * (b.value * b.value) + a.value.norm_sqr() * b.variance;
    Tracked::rounded(a.value * b.value, inherited)
});

impl<X: Plain> Neg for Tracked<X> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { value: -self.value, ..self }
    }
}

impl<X: Plain> Sealed for Tracked<X> {}

impl<X: Plain> FirstOrder for Tracked<X> {
    type Plain = X;

    #[inline(always)]
    fn plain(self) -> X {
        self.value
    }

    #[inline(always)]
    fn chain(self, value: X, slope: X) -> Self {
        let own = value.square_modulus() * FUNCTION_VARIANCE;
        Self { value, variance: self.variance * slope.square_modulus() + own }
    }
}

impl Real for Tracked<f64> {
    #[inline]
    fn value(self) -> f64 {
        self.value
    }

    #[inline]
    fn is_zero(self) -> bool {
        self.value == 0.0
    }

    fn gamma(self) -> Self {
        first_order::gamma(self)
    }
}

impl<V: Lanes> Number for Tracked<ComplexLanes<V>> {
    type Real = Tracked<f64>;
    type Mask = V::Mask;

    #[inline(always)]
    fn constant(self, x: f64) -> Self {
        Self { value: self.value.constant(x), variance: self.variance.splat(0.0) }
    }

    #[inline(always)]
    fn is_smaller(self, other: Self) -> V::Mask {
        self.value.is_smaller(other.value)
    }

    #[inline(always)]
    fn select(mask: V::Mask, yes: Self, no: Self) -> Self {
        Self {
            value: ComplexLanes::select(mask, yes.value, no.value),
            variance: V::select(mask, yes.variance, no.variance),
        }
    }
}
