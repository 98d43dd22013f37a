//! The arithmetic of the references: complex balls, in two precisions, with or without a derivative.
//!
//! None of it is shared with the crates under test.

mod ball;
mod dual;
mod wide;

use std::ops::{Add, Div, Mul, Neg, Sub};

pub(super) use ball::Ball;
use charfn_models::Complex64;
pub(super) use dual::Dual;
pub(super) use wide::Wide;

/// A number to 33 digits, of any magnitude, with its error.
pub(super) type Precise = Ball<Wide>;

/// What a [`Ball`] is made of: a double, or a [`Wide`].
pub(super) trait Real:
    'static
    + Copy
    + PartialOrd
    + From<f64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Neg<Output = Self>
{
    /// What radii are worked out in: the same range, with no more digits than a double.
    type Rough: Copy
        + PartialOrd
        + From<f64>
        + Into<Self>
        + Add<Output = Self::Rough>
        + Mul<Output = Self::Rough>;

    /// The relative error of one operation.
    const ROUNDOFF: f64;
    const ZERO: Self;
    /// More than one operation can lose to underflow.
    const TINY: Self;
    /// The radius of a number of which nothing is known.
    const HUGE: Self;

    fn abs(self) -> Self;
    /// The absolute value.
    fn rough(self) -> Self::Rough;
    fn recip(self) -> Self;
    fn sqrt(self) -> Self;
    /// The exponential of a complex number, as its two parts.
    fn complex_exp(re: Self, im: Self) -> (Self, Self);
    /// The principal logarithm of a complex number other than 0, as its two parts.
    fn complex_ln(re: Self, im: Self) -> (Self, Self);
    fn widen(self) -> Wide;
    fn narrow(wide: Wide) -> Self;
    fn to_f64(self) -> f64;
    /// Runs one operation on balls: in line if it is a few instructions, and as a call if it is hundreds.
    fn operation<T>(body: impl FnOnce() -> T) -> T;

    fn larger(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    fn smaller(self, other: Self) -> Self {
        if other < self { other } else { self }
    }
}

impl Real for f64 {
    type Rough = Self;

    const ROUNDOFF: f64 = 0.5 * f64::EPSILON;
    const ZERO: Self = 0.0;
    const TINY: Self = f64::MIN_POSITIVE;
    const HUGE: Self = f64::INFINITY;

    fn abs(self) -> Self {
        self.abs()
    }

    fn rough(self) -> Self {
        self.abs()
    }

    fn recip(self) -> Self {
        self.recip()
    }

    fn sqrt(self) -> Self {
        self.sqrt()
    }

    fn complex_exp(re: Self, im: Self) -> (Self, Self) {
        let (modulus, (sin, cos)) = (re.exp(), im.sin_cos());
        (modulus * cos, modulus * sin)
    }

    fn complex_ln(re: Self, im: Self) -> (Self, Self) {
        let square = re * re + im * im;
        (if square.is_normal() { 0.5 * square.ln() } else { re.hypot(im).ln() }, im.atan2(re))
    }

    fn widen(self) -> Wide {
        self.into()
    }

    fn narrow(wide: Wide) -> Self {
        wide.to_f64()
    }

    fn to_f64(self) -> f64 {
        self
    }

    #[inline(always)]
    fn operation<T>(body: impl FnOnce() -> T) -> T {
        body()
    }
}

/// How finely a function without a closed form is solved. The gap between the two is its error.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Resolution {
    Fine,
    Coarse,
}

/// Such a function, in doubles.
pub(super) type Solver<'a> = &'a dyn Fn(&[Complex64], Resolution) -> Complex64;

/// What a textbook formula is written on. Constants go on the right.
pub(super) trait Number:
    'static
    + Copy
    + From<f64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
    + Div<f64, Output = Self>
{
    /// The relative error of one operation.
    const ROUNDOFF: f64;

    /// At least the modulus, for choosing between forms of a formula.
    fn size(self) -> f64;
    /// Whether it is exactly 0.
    fn is_zero(self) -> bool;
    fn is_smaller(self, other: Self) -> bool;
    /// The number in doubles, for choosing steps and branches.
    fn centre(self) -> Complex64;
    fn recip(self) -> Self;
    fn sqrt(self) -> Self;
    fn exp(self) -> Self;
    fn ln(self) -> Self;
    /// The hypergeometric series with these parameters. The number's size must be below ⅛, and no coefficient
    /// of the series or of its derivative may be more than 1.5 times the one before.
    fn hypergeometric<const COUNT: usize>(self, upper: [f64; COUNT], lower: f64) -> Self;
    /// A solver's value at the centres of these inputs.
    fn approximate(inputs: &[Self], solver: Solver<'_>) -> Self;

    fn i() -> Self {
        Self::from(-1.0).sqrt()
    }

    /// A number of which nothing is known.
    fn unknown() -> Self {
        Self::from(1.0) / 0.0
    }
}

#[cfg(test)]
mod tests {
    use dashu_float::FBig;
    use dashu_float::round::mode::HalfEven;

    use super::*;

    /// Whether a real ball holds a big float, and has 30 digits.
    fn holds(ball: Precise, exact: FBig<HalfEven>) -> bool {
        let (mut rest, mut miss) = (ball.re, exact.clone());
        for _ in 0..3 {
            let part = rest.to_f64();
            (rest, miss) = (rest - part.into(), miss - big(part));
        }
        let radius = ball.radius.to_f64();
        miss.to_f64().value().abs() <= radius && radius < 1e-30 * exact.to_f64().value().abs()
    }

    fn big(x: f64) -> FBig<HalfEven> {
        FBig::try_from(x).unwrap().with_precision(256).value()
    }

    #[test]
    fn wide_balls_hold_the_values_of_big_floats() {
        for x in [1e-9, 0.3, 1.7, 41.0, 333.3] {
            let ball = Precise::from(x);
            assert!(holds(ball.exp(), big(x).exp()), "exp {x}");
            assert!(holds((-ball).exp(), big(-x).exp()), "exp -{x}");
            assert!(holds(ball.ln(), big(x).ln()), "ln {x}");
            assert!(holds(ball.sqrt(), (big(x).ln() / 2_u8).exp()), "sqrt {x}");
            assert!(holds((ball - 0.1) / (ball + 3.0), (big(x) - big(0.1)) / (big(x) + 3_u8)));
        }
    }

    #[test]
    fn a_series_and_its_slope_are_those_of_the_closed_form() {
        let z = Precise::new(0.07.into(), (-0.09).into());
        // ₂F₁(1, 2; 3; z) = −2(z + ln(1 − z))/z².
        let x = Dual::new(z, true);
        let exact = (x + (-x + 1.0).ln()) * -2.0 / (x * x);
        let wide = x.hypergeometric([1.0, 2.0], 3.0);
        let quick = Dual::new(Ball::<f64>::narrow(z), true).hypergeometric([1.0, 2.0], 3.0);
        for (found, exact, within) in [
            (wide.value, exact.value, 1e-28),
            (wide.slope, exact.slope, 1e-28),
            (quick.value.widen(), exact.value, 2e-15),
            (quick.slope.widen(), exact.slope, 2e-15),
        ] {
            let miss = found - exact;
            assert!(miss.size() < within && miss.centre().norm() <= miss.radius.to_f64());
        }
    }

    #[test]
    fn complex_functions_invert_each_other_beyond_the_range_of_doubles() {
        let z = Precise::new((-3e200).into(), 4e200.into()) * 1e300;
        for again in [z.ln().exp(), z.sqrt() * z.sqrt(), z.recip().recip()] {
            let miss = again / z - 1.0;
            assert!(miss.size() < 1e-28 && miss.re.abs() <= miss.radius);
        }
        let turns = Precise::new(Wide::ZERO, 1e6.into()).exp();
        assert!((turns.im.to_f64() - 1e6_f64.sin()).abs() < 1e-15);
    }

    #[test]
    fn a_ball_of_doubles_knows_what_it_has_lost() {
        let lost = (Ball::<f64>::from(1e-20) + 1.0 - 1.0) * 1e20;
        assert!((lost.re - 1.0).abs() <= lost.radius);
        assert!(!(Ball::<f64>::from(1e200) * 1e200).recip().is_known());
    }
}
