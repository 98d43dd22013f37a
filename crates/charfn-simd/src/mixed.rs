//! Arithmetic between numbers of different kinds, in either order: `1.0 - z`, `sigma * z`, `z / 2.0`.
//!
//! A trait can promise its users only what holds for `Self`. That `f64` can be multiplied by a number
//! is a fact about `f64`, so [`Names`] restates it as a fact about an associated type of the number.

use std::marker::PhantomData;
use std::ops::{Add, Div, Mul, Sub};

use crate::plain::Plain;
use crate::{ComplexLanes, Dual, Field, Lanes, Tracked, TrackedDual};

pub(crate) use self::bounds::{Left, Names, WithConstants};

mod bounds {
    use super::{Add, Div, Mul, PhantomData, Sub};

    /// The left-hand side of arithmetic with an `X`.
    pub trait Left<X>:
        Add<X, Output = X> + Sub<X, Output = X> + Mul<X, Output = X> + Div<X, Output = X>
    {
    }

    impl<L, X> Left<X> for L where
        L: Add<X, Output = X> + Sub<X, Output = X> + Mul<X, Output = X> + Div<X, Output = X>
    {
    }

    pub trait HasType<T> {
        type Is;
    }

    impl<X, T> HasType<T> for X {
        type Is = T;
    }

    /// As a supertrait, `Names<T, Is: Bound>` implies `T: Bound`.
    pub trait Names<T>: HasType<T, Is = T> {}

    impl<X, T> Names<T> for X {}

    /// A second right-hand side for `f64`, which is never made. Where a bound names only one, the
    /// compiler takes every right-hand side for that one, and rejects a product of two doubles.
    pub struct Decoy<X>(PhantomData<X>);

    /// A number that takes a constant on either side of every operator.
    pub trait WithConstants:
        Sized + Div<f64, Output = Self> + Names<f64, Is: Left<Self> + Left<Decoy<Self>>>
    {
    }

    impl<X: Div<f64, Output = X>> WithConstants for X where f64: Left<X> + Left<Decoy<X>> {}
}

/// Implements one operator, whose result is `$output`.
macro_rules! mixed {
    ([$($generics:tt)*] $trait:ident $method:ident($a:pat_param = $left:ty, $b:ident: $right:ty) -> $output:ty $body:block) => {
        impl<$($generics)*> $trait<$right> for $left {
            type Output = $output;
            #[inline(always)]
            #[allow(clippy::suspicious_arithmetic_impl, reason = "it is built from the others")]
            fn $method(self, $b: $right) -> $output {
                let $a = self;
                $body
            }
        }
    };
}

/// From `+` and `*` with the simpler kind on the right, derives the rest.
macro_rules! either_side {
    ($($generics:tt $simple:ty, $number:ty;)+) => {$(
        mixed!($generics Add add(a = $simple, x: $number) -> $number { x + a });
        mixed!($generics Sub sub(a = $simple, x: $number) -> $number { -x + a });
        mixed!($generics Mul mul(a = $simple, x: $number) -> $number { x * a });
        mixed!($generics Div div(a = $simple, x: $number) -> $number { x.recip() * a });
        mixed!($generics Div div(x = $number, a: $simple) -> $number { x * a.recip() });
    )+};
}

either_side! {
    [V: Lanes] f64, ComplexLanes<V>;
    [X: Plain] f64, Dual<X>;
    [X: Plain] f64, Tracked<X>;
    [X: Plain] f64, TrackedDual<X>;
    [V: Lanes] Dual<f64>, Dual<ComplexLanes<V>>;
    [V: Lanes] Tracked<f64>, Tracked<ComplexLanes<V>>;
    [V: Lanes] TrackedDual<f64>, TrackedDual<ComplexLanes<V>>;
}

mixed!([X] Add add(_ = f64, x: bounds::Decoy<X>) -> bounds::Decoy<X> { x });
mixed!([X] Sub sub(_ = f64, x: bounds::Decoy<X>) -> bounds::Decoy<X> { x });
mixed!([X] Mul mul(_ = f64, x: bounds::Decoy<X>) -> bounds::Decoy<X> { x });
mixed!([X] Div div(_ = f64, x: bounds::Decoy<X>) -> bounds::Decoy<X> { x });
