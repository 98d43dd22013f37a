//! Floats with 120 bits and an exponent that does not overflow.
//!
//! Big floats are hundreds of times too slow to serve a million cases, and a pair of doubles would
//! overflow on the parameters that need it most.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::LazyLock;

use super::Real;

/// The bits of a mantissa. Two more are left for a sum and its sign.
const BITS: i64 = 126;
/// The lowest bits of a mantissa are 0, so that a difference that cancels is exact.
const GUARD_MASK: u128 = (1 << 6) - 1;
/// Exponents stop here, far beyond that of `HUGE`.
const LARGEST_EXPONENT: i64 = 1 << 60;
/// An exponential's argument is halved this often, to below 0.05.
const HALVINGS: i64 = 6;
/// The first term that its series then leaves out is below 2⁻¹²⁰.
const EXP_TERMS: usize = 17;

/// ln 2 and 2π, each as the sum of three doubles.
static LN_2: LazyLock<Wide> =
    LazyLock::new(|| sum([std::f64::consts::LN_2, 2.3190468138462996e-17, 5.707708438416212e-34]));
static TAU: LazyLock<Wide> =
    LazyLock::new(|| sum([std::f64::consts::TAU, 2.4492935982947064e-16, -5.989539619436679e-33]));
static INVERSE_FACTORIALS: LazyLock<[Wide; EXP_TERMS]> = LazyLock::new(|| {
    std::array::from_fn(|n| Wide::from((1..=n as u64).product::<u64>() as f64).recip())
});

fn sum(parts: [f64; 3]) -> Wide {
    parts.into_iter().fold(Wide::ZERO, |sum, part| sum + part.into())
}

/// `mantissa` × 2^`exponent`. The mantissa is 0, or has exactly [`BITS`] bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wide {
    mantissa: i128,
    exponent: i64,
}

impl Wide {
    pub(crate) fn tau() -> Self {
        *TAU
    }

    const fn power_of_two(exponent: i64) -> Self {
        Self { mantissa: 1 << (BITS - 1), exponent: exponent - (BITS - 1) }
    }

    #[inline]
    fn new(is_negative: bool, magnitude: u128, exponent: i64) -> Self {
        if magnitude == 0 {
            return Self::ZERO;
        }
        let zeros = magnitude.leading_zeros();
        let mantissa = ((magnitude << zeros) >> (128 - BITS) & !GUARD_MASK) as i128;
        let exponent = exponent + 128 - BITS - i64::from(zeros);
        Self {
            mantissa: if is_negative { -mantissa } else { mantissa },
            exponent: exponent.clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT),
        }
    }

    /// The number times 2^`power`.
    fn scaled(self, power: i64) -> Self {
        if self.mantissa == 0 { self } else { Self { exponent: self.exponent + power, ..self } }
    }

    /// The power of 2 that the number is just below.
    fn order(self) -> i64 {
        self.exponent + BITS
    }

    /// The number less its nearest multiple of `period`, and which multiple that was.
    fn reduced(self, period: Self) -> (Self, f64) {
        let count = (self.to_f64() / period.to_f64()).round();
        (self - period * count.into(), count)
    }
}

fn complex_product((a, b): (Wide, Wide), (c, d): (Wide, Wide)) -> (Wide, Wide) {
    (a * c - b * d, a * d + b * c)
}

impl Real for Wide {
    type Rough = Rough;

    /// A thousand times the error of a product, which covers the squarings of an exponential.
    const ROUNDOFF: f64 = 1.0 / (1_u128 << 110) as f64;
    const ZERO: Self = Self { mantissa: 0, exponent: -2 * LARGEST_EXPONENT };
    const TINY: Self = Self::power_of_two(-(1 << 30));
    const HUGE: Self = Self::power_of_two(1 << 50);

    fn abs(self) -> Self {
        Self { mantissa: self.mantissa.abs(), ..self }
    }

    #[inline]
    fn rough(self) -> Rough {
        Rough {
            exponent: self.exponent + 64,
            mantissa: (self.mantissa.unsigned_abs() >> 64) as u64,
        }
    }

    /// From a guess y in doubles, 1/x = y (1 + e + e² + …), where e = 1 − xy.
    fn recip(self) -> Self {
        let guess = Self::from(self.scaled(-self.order()).to_f64().recip()).scaled(-self.order());
        let miss = Self::from(1.0) - self * guess;
        guess + guess * (miss + miss * miss)
    }

    /// Two steps of Newton's method for 1/√x, from a double.
    fn sqrt(self) -> Self {
        if self.mantissa == 0 {
            return self;
        }
        let half = self.order() / 2;
        let guess = Self::from(self.scaled(-2 * half).to_f64().sqrt().recip()).scaled(-half);
        self * (0..2).fold(guess, |y, _| y + (y * (Self::from(1.0) - self * y * y)).scaled(-1))
    }

    fn complex_exp(re: Self, im: Self) -> (Self, Self) {
        let (re, doublings) = re.reduced(*LN_2);
        if im == Self::ZERO {
            let small = re.scaled(-HALVINGS);
            let series = INVERSE_FACTORIALS.iter().rfold(im, |sum, &term| sum * small + term);
            return (
                (0..HALVINGS).fold(series, |power, _| power * power).scaled(doublings as i64),
                im,
            );
        }
        // A double cannot count the turns of a large angle, so a second reduction follows the first.
        let im = im.reduced(*TAU).0.reduced(*TAU).0;
        let small = (re.scaled(-HALVINGS), im.scaled(-HALVINGS));
        let series = INVERSE_FACTORIALS.iter().rfold((Self::ZERO, Self::ZERO), |sum, &term| {
            let (re, im) = complex_product(sum, small);
            (re + term, im)
        });
        let (re, im) = (0..HALVINGS).fold(series, |power, _| complex_product(power, power));
        (re.scaled(doublings as i64), im.scaled(doublings as i64))
    }

    /// With a guess w from doubles, ln z = w + ln(1 + δ), where δ = z e^(−w) − 1 is tiny.
    fn complex_ln(re: Self, im: Self) -> (Self, Self) {
        let order = re.order().max(im.order());
        let (re, im) = (re.scaled(-order), im.scaled(-order));
        let (modulus, angle) = f64::complex_ln(re.to_f64(), im.to_f64());
        let (modulus, angle) = (Self::from(modulus), Self::from(angle));
        let ratio = complex_product((re, im), Self::complex_exp(-modulus, -angle));
        let delta = (ratio.0 - 1.0.into(), ratio.1);
        let square = complex_product(delta, delta);
        (
            modulus + *LN_2 * (order as f64).into() + (delta.0 - square.0.scaled(-1)),
            angle + (delta.1 - square.1.scaled(-1)),
        )
    }

    fn widen(self) -> Self {
        self
    }

    fn narrow(wide: Self) -> Self {
        wide
    }

    fn to_f64(self) -> f64 {
        let exponent = (self.exponent + 64).clamp(i32::MIN.into(), i32::MAX.into());
        libm::ldexp((self.mantissa >> 64) as i64 as f64, exponent as i32)
    }

    #[inline(never)]
    fn operation<T>(body: impl FnOnce() -> T) -> T {
        body()
    }
}

impl From<f64> for Wide {
    /// Exact for a finite double, and `HUGE` for any other.
    #[inline]
    fn from(x: f64) -> Self {
        const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
        const LEAST_EXPONENT: i64 = -1074;
        if !x.is_finite() {
            return Self::HUGE;
        }
        let bits = x.abs().to_bits();
        let binade = (bits >> FRACTION_BITS).saturating_sub(1);
        let mantissa = bits - (binade << FRACTION_BITS);
        Self::new(x < 0.0, mantissa.into(), LEAST_EXPONENT + binade as i64)
    }
}

impl PartialOrd for Wide {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        // Among numbers of one sign, the exponent decides first.
        let key = |x: &Self| {
            let sign = x.mantissa.signum() as i64;
            (sign, sign * x.exponent, x.mantissa)
        };
        Some(key(self).cmp(&key(other)))
    }
}

impl Neg for Wide {
    type Output = Self;

    fn neg(self) -> Self {
        Self { mantissa: -self.mantissa, ..self }
    }
}

impl Add for Wide {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (large, small) =
            if self.exponent >= other.exponent { (self, other) } else { (other, self) };
        let shift = large.exponent - small.exponent;
        if shift >= BITS {
            return large;
        }
        let sum = large.mantissa + (small.mantissa >> shift);
        Self::new(sum < 0, sum.unsigned_abs(), large.exponent)
    }
}

impl Sub for Wide {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Wide {
    type Output = Self;

    /// The upper half of the mantissas' product.
    #[inline]
    fn mul(self, other: Self) -> Self {
        let halves = |x: Self| {
            let full = x.mantissa.unsigned_abs() << (128 - BITS);
            (full >> 64, u128::from(full as u64))
        };
        let ((a, b), (c, d)) = (halves(self), halves(other));
        let upper = a * c + ((a * d) >> 64) + ((b * c) >> 64);
        let exponent = self.exponent + other.exponent + 2 * BITS - 128;
        Self::new((self.mantissa < 0) != (other.mantissa < 0), upper, exponent)
    }
}

/// A [`Wide`] that is not negative, cut to the upper half of its mantissa. Its operations are several times
/// quicker. The fields are in the order in which they decide a comparison.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) struct Rough {
    exponent: i64,
    mantissa: u64,
}

impl Rough {
    const BITS: i64 = BITS - 64;

    /// From a mantissa that may have one bit too many.
    #[inline]
    fn new(mantissa: u64, exponent: i64) -> Self {
        let carry = mantissa >> Self::BITS;
        Self { exponent: exponent + carry as i64, mantissa: mantissa >> carry }
    }
}

impl From<f64> for Rough {
    #[inline]
    fn from(x: f64) -> Self {
        Wide::from(x).rough()
    }
}

impl From<Rough> for Wide {
    #[inline]
    fn from(x: Rough) -> Self {
        Self { mantissa: i128::from(x.mantissa) << 64, exponent: x.exponent - 64 }
    }
}

impl Add for Rough {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (large, small) =
            if self.exponent >= other.exponent { (self, other) } else { (other, self) };
        let shift = (large.exponent - small.exponent).min(Self::BITS);
        Self::new(large.mantissa + (small.mantissa >> shift), large.exponent)
    }
}

impl Mul for Rough {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let upper = (u128::from(self.mantissa) * u128::from(other.mantissa)) >> (Self::BITS - 1);
        let exponent = (self.exponent + other.exponent + Self::BITS - 1)
            .clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT);
        if upper == 0 { Wide::ZERO.rough() } else { Self::new(upper as u64, exponent) }
    }
}
