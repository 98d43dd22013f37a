//! Real elementary functions on vectors: an exact reduction of the argument, then a Taylor
//! polynomial cut where its remainder falls below ε/4.

use std::f64::consts::{
    FRAC_1_SQRT_2, FRAC_2_PI, FRAC_PI_2, FRAC_PI_4, FRAC_PI_8, LOG2_E, PI, SQRT_2,
};

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, u64x8};

use crate::vector::{Vector, VectorMask};
use crate::{Lanes, Mask};

/// Adding 1.5 × 2⁵² rounds a small number to an integer, and leaves that integer in the low bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;
const MANTISSA_BITS: u32 = 52;
const EXPONENT_BIAS: f64 = 1023.0;

/// ln 2 and π/2 as sums. The leading parts are short, so their small multiples are exact.
const LN_2_PARTS: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
const HALF_PI_PARTS: [f64; 3] =
    [1.570_796_326_734_125_6, 6.077_100_506_303_966e-11, 2.022_266_248_795_950_6e-21];

/// The arguments between which eˣ is a normal number.
const LEAST_EXPONENT: f64 = -708.0;
const GREATEST_EXPONENT: f64 = 709.0;

const EXP_SERIES: [f64; 12] = factorial_series(2, 1, 1.0);
const SIN_SERIES: [f64; 8] = factorial_series(3, 2, -1.0);
const COS_SERIES: [f64; 8] = factorial_series(2, 2, -1.0);
const ATANH_SERIES: [f64; 9] = odd_series(1.0);
const ATAN_SERIES: [f64; 10] = odd_series(-1.0);

/// signⁿ⁺¹ / (first + step × n)!
const fn factorial_series<const N: usize>(first: usize, step: usize, sign: f64) -> [f64; N] {
    let mut series = [0.0; N];
    let (mut n, mut factor, mut factorial) = (0, 1, 1.0);
    while n < N {
        while factor < first + step * n {
            factor += 1;
            factorial *= factor as f64;
        }
        factorial *= sign;
        series[n] = 1.0 / factorial;
        n += 1;
    }
    series
}

/// signⁿ⁺¹ / (2n + 3)
const fn odd_series<const N: usize>(sign: f64) -> [f64; N] {
    let mut series = [0.0; N];
    let (mut n, mut numerator) = (0, 1.0);
    while n < N {
        numerator *= sign;
        series[n] = numerator / (2 * n + 3) as f64;
        n += 1;
    }
    series
}

/// 2ⁿ and eʳ − 1, where x = n ln 2 + r and |r| ≤ ½ ln 2.
#[inline(always)]
fn exp_parts<S: Simd>(x: Vector<S>) -> (Vector<S>, Vector<S>) {
    let shifted = x.mul_add(x.splat(LOG2_E), x.splat(ROUNDER + EXPONENT_BIAS));
    let n = shifted - (ROUNDER + EXPONENT_BIAS);
    let r = n.mul_add(x.splat(-LN_2_PARTS[1]), n.mul_add(x.splat(-LN_2_PARTS[0]), x));
    let power = Vector(f64x8::from_bits(shifted.0.to_bits() << MANTISSA_BITS));
    (power, (r * r).mul_add(r.polynomial(&EXP_SERIES), r))
}

/// `y` where eˣ is a normal number, `floor` below that and ∞ above.
#[inline(always)]
fn saturate<S: Simd>(x: Vector<S>, y: Vector<S>, floor: f64) -> Vector<S> {
    let y = Vector::select(x.lt(x.splat(LEAST_EXPONENT)), x.splat(floor), y);
    Vector::select(x.splat(GREATEST_EXPONENT).lt(x), x.splat(f64::INFINITY), y)
}

#[inline(always)]
pub(crate) fn exp<S: Simd>(x: Vector<S>) -> Vector<S> {
    let (power, growth) = exp_parts(x);
    saturate(x, power.mul_add(growth, power), 0.0)
}

#[inline(always)]
pub(crate) fn exp_m1<S: Simd>(x: Vector<S>) -> Vector<S> {
    let (power, growth) = exp_parts(x);
    saturate(x, power.mul_add(growth, power - 1.0), -1.0)
}

/// ln(u + c), for |c| ≤ εu. With u = 2ⁿf and f within √2 of 1, ln f = 2 atanh((f − 1)/(f + 1)).
#[inline(always)]
fn corrected_ln<S: Simd>(u: Vector<S>, c: Option<Vector<S>>) -> Vector<S> {
    let simd = u.0.simd;
    let one = 1.0_f64.to_bits();
    let exponent = (u.0.to_bits() + (one - FRAC_1_SQRT_2.to_bits())) >> MANTISSA_BITS;
    let n = Vector(f64x8::from_bits(exponent + ROUNDER.to_bits())) - (ROUNDER + EXPONENT_BIAS);
    let inverse_power = u64x8::splat(simd, 2 * one) - (exponent << MANTISSA_BITS);
    let f = Vector(f64x8::from_bits(u.0.to_bits() + one - (exponent << MANTISSA_BITS)));
    // The correction scaled like f. It is 0 wherever 2⁻ⁿ is out of range, and `max` drops that lane's garbage.
    let scale = Vector(f64x8::from_bits(inverse_power)).max(u.splat(0.0));
    let excess = match c {
        Some(c) => c.mul_add(scale, f - 1.0),
        None => f - 1.0,
    };
    let s = excess / (excess + 2.0);
    let square = s * s;
    // 2s = excess − s·excess, which keeps the rounding of s out of the leading term.
    let rest = s * (square + square).mul_sub(square.polynomial(&ATANH_SERIES), excess);
    let y = n.mul_add(u.splat(LN_2_PARTS[0]), excess + n.mul_add(u.splat(LN_2_PARTS[1]), rest));

    let normal = u.splat(f64::MIN_POSITIVE).le(u);
    let regular = normal & u.le(u.splat(f64::MAX));
    if regular.all() {
        return y;
    }
    let at_zero = Vector::select(u.splat(0.0).le(u), u.splat(f64::NEG_INFINITY), u.splat(f64::NAN));
    Vector::select(regular, y, Vector::select(normal, u, at_zero))
}

#[inline(always)]
pub(crate) fn ln<S: Simd>(x: Vector<S>) -> Vector<S> {
    corrected_ln(x, None)
}

#[inline(always)]
pub(crate) fn ln_1p<S: Simd>(x: Vector<S>) -> Vector<S> {
    let u = x + 1.0;
    corrected_ln(u, Some(x - (u - 1.0)))
}

/// With x = nπ/2 + r and |r| ≤ π/4, the last two bits of n swap and negate sin r and cos r.
#[inline(always)]
pub(crate) fn sin_cos<S: Simd>(x: Vector<S>) -> (Vector<S>, Vector<S>) {
    let shifted = x.mul_add(x.splat(FRAC_2_PI), x.splat(ROUNDER));
    let n = shifted - ROUNDER;
    let mut r = x;
    for part in HALF_PI_PARTS {
        r = n.mul_add(x.splat(-part), r);
    }
    // Where x is too large to have a phase, any point on the circle will do. NaN passes through.
    let r = Vector::select(x.splat(1.0).lt(r.abs()), x.splat(0.0), r);
    let square = r * r;
    let sin = (r * square).mul_add(square.polynomial(&SIN_SERIES), r);
    let cos = square.mul_add(square.polynomial(&COS_SERIES), x.splat(1.0));

    let quadrant = shifted.0.to_bits();
    let odd = VectorMask::new((quadrant & 1).simd_eq(1));
    (
        negate_if_bit_1(Vector::select(odd, cos, sin), quadrant),
        negate_if_bit_1(Vector::select(odd, sin, cos), quadrant + 1),
    )
}

#[inline(always)]
fn negate_if_bit_1<S: Simd>(x: Vector<S>, bits: u64x8<S>) -> Vector<S> {
    Vector(f64x8::from_bits(x.0.to_bits() ^ ((bits & 2) << 62)))
}

/// Folds the point into the first octant, then turns it by 0, π/8 or π/4 to within π/16 of the axis.
#[inline(always)]
pub(crate) fn atan2<S: Simd>(y: Vector<S>, x: Vector<S>) -> Vector<S> {
    const TAN_PI_16: f64 = 0.198_912_367_379_658;
    const TAN_3_PI_16: f64 = 0.668_178_637_919_298_9;
    const TAN_PI_8: f64 = 0.414_213_562_373_095_03;
    const { assert!((TAN_PI_8 + 1.0 - SQRT_2).abs() <= f64::EPSILON) };

    let steep = x.abs().lt(y.abs());
    let rise = Vector::select(steep, x.abs(), y.abs());
    let run = Vector::select(steep, y.abs(), x.abs());
    let (mut tangent, mut turn) = (x.splat(0.0), x.splat(0.0));
    for (from, its_tangent, its_turn) in
        [(TAN_PI_16, TAN_PI_8, FRAC_PI_8), (TAN_3_PI_16, 1.0, FRAC_PI_4)]
    {
        let beyond = (run * from).lt(rise);
        tangent = Vector::select(beyond, x.splat(its_tangent), tangent);
        turn = Vector::select(beyond, x.splat(its_turn), turn);
    }
    let turned_run = rise.mul_add(tangent, run);
    let t = -run.mul_sub(tangent, rise)
        / Vector::select(run.le(x.splat(0.0)), x.splat(1.0), turned_run);
    let square = t * t;
    let angle = turn + (t * square).mul_add(square.polynomial(&ATAN_SERIES), t);
    let angle = Vector::select(steep, -angle + FRAC_PI_2, angle);
    Vector::select(x.lt(x.splat(0.0)), -angle + PI, angle).copysign(y)
}
