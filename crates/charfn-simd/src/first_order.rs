//! The derivative of each elementary function, shared by the numbers that carry a perturbation.

use std::ops::{Div, Neg};

use crate::mixed::WithConstants;
use crate::number::sealed::Sealed;
use crate::plain::Plain;
use crate::{Arithmetic, Field};

/// The power series of the slopes of `exp_rel` and `ln_rel`.
pub(crate) const EXP_REL_SLOPE: [f64; 6] =
    [1.0 / 2.0, 1.0 / 3.0, 1.0 / 8.0, 1.0 / 30.0, 1.0 / 144.0, 1.0 / 840.0];
pub(crate) const LN_REL_SLOPE: [f64; 7] =
    [-1.0 / 2.0, 2.0 / 3.0, -3.0 / 4.0, 4.0 / 5.0, -5.0 / 6.0, 6.0 / 7.0, -7.0 / 8.0];

/// What limits the distance from an argument over which a function follows its tangent.
#[derive(Clone, Copy)]
pub enum Bend<X> {
    /// A pole or a logarithm's branch point, this far away.
    Singularity(X),
    /// The square root's branch point at 0, where the function stays bounded.
    Root,
    /// The growth of eˣ.
    Exponential,
    /// The period of a wave, which has this second derivative. At a crest, that alone passes errors on.
    Wave(X),
}

/// A plain number with a small perturbation attached.
pub trait FirstOrder:
    Sealed + Arithmetic + Arithmetic<f64> + Div<Output = Self> + Neg<Output = Self>
where
    Self: WithConstants,
{
    type Plain: Plain;

    fn plain(self) -> Self::Plain;
    /// The chain rule, for a function that has this `value` and `slope` at `self`.
    fn chain(self, value: Self::Plain, slope: Self::Plain) -> Self;
    /// The same, for a perturbation that may be too large for the tangent.
    #[inline(always)]
    fn chain_within(self, value: Self::Plain, slope: Self::Plain, _: Bend<Self::Plain>) -> Self {
        self.chain(value, slope)
    }
    /// See [`Field::with_error`].
    #[inline(always)]
    fn widened(self, _error: Self) -> Self {
        self
    }
}

/// Implements each listed function, given its derivative at `x` where its value is `y`, and its bend.
macro_rules! functions {
    ($($function:ident: |$x:ident, $y:pat_param| ($slope:expr, $bend:expr),)+) => {$(
        #[inline(always)]
        fn $function(self) -> Self {
            let $x = self.plain();
            let (value, slope) = $x.outlined(
                #[inline(always)]
                move || {
                    let value = $x.$function();
                    #[allow(unused_variables, reason = "it may serve only the bend")]
                    let $y = value;
                    (value, $slope)
                },
            );
            #[allow(unused_variables, reason = "it may serve only the slope")]
            let $y = value;
            self.chain_within(value, slope, $bend)
        }
    )+};
}

// `TrackedDual` has these derivatives too, in tracked arithmetic. A change to one table belongs in both.
impl<X: FirstOrder> Field for X {
    functions! {
        recip: |x, y| (-(y * y), Bend::Singularity(x)),
        sqrt: |x, y| ((y + y).recip(), Bend::Root),
        exp: |x, y| (y, Bend::Exponential),
        exp_m1: |x, _| (x.exp(), Bend::Exponential),
        exp_rel: |x, y| (
            x.near_zero_or(&EXP_REL_SLOPE, (x.unless_decayed(x * y + 1.0) - y) / x),
            Bend::Exponential
        ),
        ln: |x, _| (x.recip(), Bend::Singularity(x)),
        ln_1p: |x, _| ((x + 1.0).recip(), Bend::Singularity(x + 1.0)),
        ln_rel: |x, y| (
            x.near_zero_or(&LN_REL_SLOPE, ((x + 1.0).recip() - y) / x),
            Bend::Singularity(x + 1.0)
        ),
        sin: |x, y| (x.cos(), Bend::Wave(y)),
        cos: |x, y| (-x.sin(), Bend::Wave(y)),
        tan: |x, y| (y * y + 1.0, Bend::Wave(y * (y * y + 1.0) * 2.0)),
        sinh: |x, y| (x.cosh(), Bend::Wave(y)),
        cosh: |x, y| (x.sinh(), Bend::Wave(y)),
        tanh: |x, y| (-(y * y) + 1.0, Bend::Wave(y * (y * y - 1.0) * 2.0)),
    }

    #[inline(always)]
    fn with_error(self, error: Self) -> Self {
        self.widened(error)
    }
}

/// Γ(x), for x > 0. Its slope is Γψ. That changes over the distance to the pole, or over 1/ψ.
#[inline(always)]
pub(crate) fn gamma<X: FirstOrder<Plain = f64>>(number: X) -> X {
    /// 1/ψ is above this wherever Γ is finite.
    const LEAST_REACH: f64 = 0.125;
    let (x, gamma) = (number.plain(), libm::tgamma(number.plain()));
    number.chain_within(gamma, gamma * digamma(x), Bend::Singularity(x.min(LEAST_REACH)))
}

/// ψ(x), from ψ(x) = ψ(x + 1) − 1/x and the asymptotic series DLMF 5.11.2.
pub(crate) fn digamma(x: f64) -> f64 {
    const SHIFTS: u8 = 16;
    const BERNOULLI_TERMS: [f64; 5] =
        [1.0 / 12.0, -1.0 / 120.0, 1.0 / 252.0, -1.0 / 240.0, 1.0 / 132.0];
    let steps: f64 = (0..SHIFTS).map(|n| 1.0 / (x + f64::from(n))).sum();
    let far = x + f64::from(SHIFTS);
    let small = 1.0 / (far * far);
    far.ln() - 0.5 / far - small * small.horner(&BERNOULLI_TERMS) - steps
}

/// Implements a binary operator whose body is written in terms of its two named operands, and is
/// `outlined` or `inlined`. Outlining makes a formula compile faster. Inlining a tracked number's operators
/// lets the compiler see that no error was declared, which saves a third of their time.
macro_rules! operator {
    ($placed:ident [$($generics:tt)*] $trait:ident $method:ident($a:ident: $left:ty, $b:ident: $right:ty) $body:block) => {
        impl<$($generics)*> std::ops::$trait<$right> for $left {
            type Output = Self;
            #[inline(always)]
            #[allow(clippy::suspicious_arithmetic_impl, reason = "a perturbation follows other rules")]
            fn $method(self, $b: $right) -> Self {
                let $a = self;
                Plain::$placed(
                    $a.plain(),
                    #[inline(always)]
                    || $body,
                )
            }
        }
    };
}
pub(crate) use operator;
