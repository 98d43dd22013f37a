//! Complex numbers that carry a bound on their error.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Complex64, Number, Precise, Real, Resolution, Solver, Wide};

/// The larger part plus this share of the smaller is at least the modulus, and at most 8.3% more.
const OCTAGON: f64 = 0.415;
/// So this share of that sum is at most the modulus.
const INNER_OCTAGON: f64 = 0.92;
/// Within a radius r up to this, eˣ moves by less than 2r of itself.
const LINEAR_RADIUS: f64 = 1.0;
/// Exponentials are taken as unknown above this argument, and as tiny below its negative.
const LARGEST_EXPONENT: f64 = 1e6;
/// The error of a reciprocal, root, exponential or logarithm, in roundings.
const FUNCTION_ROUNDINGS: f64 = 5.0;
/// A complex product errs by less than √5 roundings.
const PRODUCT_ROUNDINGS: f64 = 2.25;
/// A hypergeometric series errs by at most this many roundings: its terms after the first sum to under ¼,
/// and each of about twenty additions to them rounds once.
const SERIES_ROUNDINGS: f64 = 6.0;
/// Its slope is at most 1.5/(1 − 1.5/8)², rounded up.
const SERIES_SLOPE: f64 = 2.3;
/// A solver's sums of some hundreds of terms lose at most this share to rounding.
const SOLVER_ROUNDING: f64 = 1e-14;

/// The exact number is within `radius` of `re` + i `im`.
///
/// An exact 0 times anything is 0, so a term that a parameter switches off may overflow freely.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ball<R> {
    pub(crate) re: R,
    pub(crate) im: R,
    pub(crate) radius: R,
}

impl<R: Real> Ball<R> {
    pub(crate) const ZERO: Self = Self::new(R::ZERO, R::ZERO);
    pub(crate) const UNKNOWN: Self = Self { radius: R::HUGE, ..Self::ZERO };

    pub(crate) const fn new(re: R, im: R) -> Self {
        Self { re, im, radius: R::ZERO }
    }

    /// A number that was computed with this many roundings.
    #[inline(always)]
    pub(crate) fn rounded(re: R, im: R, roundings: f64) -> Self {
        let ball = Self::new(re, im);
        Self { radius: (ball.rough_modulus() * (roundings * R::ROUNDOFF).into()).into(), ..ball }
    }

    /// The same centre, with a further error.
    #[inline(always)]
    pub(crate) fn widened(self, error: R) -> Self {
        Self { radius: (self.radius.rough() + error.rough()).into(), ..self }
    }

    /// At least the modulus of every number in the ball.
    #[inline(always)]
    pub(crate) fn bound(self) -> R {
        (self.rough_modulus() + self.radius.rough()).into()
    }

    /// Whether nothing has overflowed. A power or root of `HUGE` still counts as an overflow.
    pub(crate) fn is_known(self) -> bool {
        self.bound() * R::TINY < 1.0.into()
    }

    pub(crate) fn widen(self) -> Precise {
        let Self { re, im, radius } = self;
        let wide = Ball { re: re.widen(), im: im.widen(), radius: radius.widen() };
        if self.is_known() { wide } else { Ball::UNKNOWN }
    }

    pub(crate) fn narrow(wide: Precise) -> Self {
        let (re, im) = (R::narrow(wide.re), R::narrow(wide.im));
        let error: Wide = (wide - Ball::new(re.widen(), im.widen())).bound();
        let underflow = if error == Wide::ZERO { R::ZERO } else { R::TINY };
        Self { re, im, radius: R::narrow(error) + underflow }
    }

    #[inline(always)]
    fn scaled(self, factor: R, roundings: f64) -> Self {
        if self.is_zero() {
            return self;
        }
        R::operation(|| {
            Self::rounded(self.re * factor, self.im * factor, roundings)
                .widened(self.radius * factor.abs() + R::TINY)
        })
    }

    #[inline(always)]
    fn product(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::ZERO;
        }
        let (ours, theirs) = (self.rough_modulus(), other.rough_modulus());
        let (our_radius, their_radius) = (self.radius.rough(), other.radius.rough());
        let rounding = theirs * (PRODUCT_ROUNDINGS * R::ROUNDOFF).into();
        Self {
            re: self.re * other.re - self.im * other.im,
            im: self.re * other.im + self.im * other.re,
            radius: (ours * (their_radius + rounding)
                + our_radius * (theirs + their_radius)
                + R::TINY.rough())
            .into(),
        }
    }

    /// At least the modulus of the centre.
    #[inline(always)]
    fn modulus(self) -> R {
        self.rough_modulus().into()
    }

    #[inline(always)]
    fn rough_modulus(self) -> R::Rough {
        let (re, im) = (self.re.rough(), self.im.rough());
        (re + im) * OCTAGON.into() + if re > im { re } else { im } * (1.0 - OCTAGON).into()
    }

    /// At most the modulus of every number in the ball, if that is positive.
    fn clearance(self) -> Option<R> {
        let least = self.modulus() * INNER_OCTAGON.into() - self.radius;
        (least > R::ZERO).then_some(least)
    }
}

impl<R: Real> Number for Ball<R> {
    const ROUNDOFF: f64 = R::ROUNDOFF;

    #[inline(always)]
    fn size(self) -> f64 {
        self.bound().to_f64()
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        self.radius == R::ZERO && self.re == R::ZERO && self.im == R::ZERO
    }

    fn is_smaller(self, other: Self) -> bool {
        self.modulus() < other.modulus()
    }

    fn centre(self) -> Complex64 {
        Complex64::new(self.re.to_f64(), self.im.to_f64())
    }

    fn approximate(inputs: &[Self], solver: Solver<'_>) -> Self {
        let centres = Vec::from_iter(inputs.iter().map(|input| input.centre()));
        let fine = solver(&centres, Resolution::Fine);
        if !fine.is_finite() {
            return Self::UNKNOWN;
        }
        let gap = (fine - solver(&centres, Resolution::Coarse)).norm();
        let radius = 2.0 * gap + SOLVER_ROUNDING * fine.norm();
        let ball = Self::new(fine.re.into(), fine.im.into());
        if radius.is_finite() { ball.widened(radius.into()) } else { Self::UNKNOWN }
    }

    fn hypergeometric<const COUNT: usize>(self, upper: [f64; COUNT], lower: f64) -> Self {
        let (mut term, mut rest, mut n) = (Self::from(1.0), Self::ZERO, 0.0);
        while term.modulus() > R::ROUNDOFF.into() {
            let rise: f64 = upper.iter().map(|a| a + n).product();
            let ratio = R::from(rise) * R::from((lower + n) * (n + 1.0)).recip();
            let (re, im) = (self.re * ratio, self.im * ratio);
            term = Self::new(term.re * re - term.im * im, term.re * im + term.im * re);
            (rest, n) = (Self::new(rest.re + term.re, rest.im + term.im), n + 1.0);
        }
        Self::rounded(rest.re + 1.0.into(), rest.im, SERIES_ROUNDINGS)
            .widened(self.radius * SERIES_SLOPE.into())
    }

    fn recip(self) -> Self {
        let Some(least) = self.clearance() else { return Self::UNKNOWN };
        let scale = self.modulus().recip();
        let (re, im) = (self.re * scale, self.im * scale);
        let (factor, slope) = (scale * (re * re + im * im).recip(), least.recip());
        Self::rounded(re * factor, -im * factor, FUNCTION_ROUNDINGS)
            .widened(self.radius * slope * slope + R::TINY)
    }

    /// The radius takes no account of the cut, which no contour crosses.
    fn sqrt(self) -> Self {
        let Some(least) = self.clearance() else {
            return Self::ZERO.widened(self.bound().sqrt());
        };
        let (modulus, half) = (self.modulus(), R::from(0.5));
        let (re, im) = (self.re * modulus.recip(), self.im * modulus.recip());
        let large = (((re * re + im * im).sqrt() + re.abs()) * half * modulus).sqrt();
        let small = self.im.abs() * half * large.recip();
        let (re, im) = if self.re < R::ZERO { (small, large) } else { (large, small) };
        Self::rounded(re, if self.im < R::ZERO { -im } else { im }, FUNCTION_ROUNDINGS)
            .widened(self.radius * half * least.sqrt().recip())
    }

    fn exp(self) -> Self {
        let (highest, radius) = ((self.re + self.radius).to_f64(), self.radius.to_f64());
        if highest < -LARGEST_EXPONENT {
            Self::ZERO.widened(R::TINY)
        } else if highest > LARGEST_EXPONENT || highest.is_nan() {
            Self::UNKNOWN
        } else if radius > LINEAR_RADIUS {
            Self::ZERO.widened(R::complex_exp(highest.into(), R::ZERO).0 + R::TINY)
        } else {
            let (re, im) = R::complex_exp(self.re, self.im);
            let ball = Self::rounded(re, im, FUNCTION_ROUNDINGS);
            ball.widened(ball.modulus() * self.radius * (1.0 + radius).into() + R::TINY)
        }
    }

    fn ln(self) -> Self {
        let Some(least) = self.clearance() else { return Self::UNKNOWN };
        let (re, im) = R::complex_ln(self.re, self.im);
        Self::rounded(re, im, FUNCTION_ROUNDINGS)
            .widened(self.radius * least.recip() + (FUNCTION_ROUNDINGS * R::ROUNDOFF).into())
    }
}

impl<R: Real> From<f64> for Ball<R> {
    #[inline(always)]
    fn from(x: f64) -> Self {
        Self::new(x.into(), R::ZERO)
    }
}

impl<R: Real> Neg for Ball<R> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { re: -self.re, im: -self.im, ..self }
    }
}

impl<R: Real> Add for Ball<R> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        R::operation(
            #[inline(always)]
            || match other.is_zero() {
                true => self,
                false => Self::rounded(self.re + other.re, self.im + other.im, 1.0)
                    .widened(self.radius + other.radius),
            },
        )
    }
}

impl<R: Real> Sub for Ball<R> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<R: Real> Mul for Ball<R> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        R::operation(
            #[inline(always)]
            || self.product(other),
        )
    }
}

impl<R: Real> Div for Ball<R> {
    type Output = Self;

    #[inline(always)]
    fn div(self, other: Self) -> Self {
        if self.is_zero() { self } else { Mul::mul(self, other.recip()) }
    }
}

impl<R: Real> Add<f64> for Ball<R> {
    type Output = Self;

    #[inline(always)]
    fn add(self, constant: f64) -> Self {
        R::operation(|| Self::rounded(self.re + constant.into(), self.im, 1.0).widened(self.radius))
    }
}

impl<R: Real> Sub<f64> for Ball<R> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, constant: f64) -> Self {
        self + -constant
    }
}

impl<R: Real> Mul<f64> for Ball<R> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, constant: f64) -> Self {
        if constant == 0.0 { Self::ZERO } else { self.scaled(constant.into(), 1.0) }
    }
}

impl<R: Real> Div<f64> for Ball<R> {
    type Output = Self;

    #[inline(always)]
    fn div(self, constant: f64) -> Self {
        if constant == 0.0 { Self::UNKNOWN } else { self.scaled(R::from(constant).recip(), 2.0) }
    }
}
