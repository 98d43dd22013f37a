//! One value of high order ν = n + ½, by Debye's expansions (DLMF §10.19 and §10.41).
//!
//! Let R = √|ν² − x²| for j and y, and R = √(ν² + x²) for i and k. With S± = Σ (±1)ᵏuₖ(ν/R)/νᵏ,
//!
//! ```text
//! x < ν:   jₙ = ½e^(−ξ) S₊/√(xR),   yₙ = −e^ξ S₋/√(xR),        ξ = ν acosh(ν/x) − R,
//! x > ν:   jₙ + iyₙ = e^(iξ) Σ (−1)ᵏuₖ(iν/R)/νᵏ /√(xR),         ξ = R − ν acos(ν/x) − π/4,
//! any x:   iₙ = ½e^ξ S₊/√(xR),      kₙ = ½π e^(−ξ) S₋/√(xR),   ξ = R − ν asinh(ν/x).
//! ```
//!
//! An absolute error in ξ is a relative error in the result, and the terms of ξ are as large as ν,
//! so it is computed in double-double arithmetic.
//!
//! The first two expansions fail at the turning point x = ν. Near it they give the function and its
//! derivative at the nearest order where they hold, and the recurrence walks from there in its
//! stable direction: down for jₙ where that decays, and otherwise up.

use core::f64::consts::FRAC_PI_2;

#[cfg(not(feature = "std"))]
use num_traits::Float;

use crate::argument::Argument;
use crate::kind::Kind;
use crate::wide::Wide;

/// The least order served. Below it the whole recurrence takes no longer, and a walk to the turning
/// point would have no room to start.
pub(crate) const LEAST_ORDER: usize = 100;

/// The expansions hold where |ν − x| is at least this many times ∛x. There |ξ| is about 30, and
/// term k is about (k − 1)!/(2π·60ᵏ).
const TURNING_WIDTH: f64 = 10.0;

/// The terms that are summed. At the edge of the turning region the next is 2·10⁻¹⁸.
const TERMS: usize = 17;

/// ξ is computed for x within this factor of 1, whose square is safe. Below, every function
/// underflows or overflows; above, |ξ − x| has reached its limit to within 10⁻³⁰.
const EXTREME: f64 = 1e40;

/// The series of atanh(t)/t is summed for |t²| up to this. ξ needs it to 10⁻²², which takes
/// [`ARC_TERMS`] terms, the first [`WIDE_ARC_TERMS`] of them in double-double.
const ARC_RANGE: f64 = 1.0 / 16.0;
const ARC_TERMS: u32 = 18;
const WIDE_ARC_TERMS: u32 = 5;

/// The coefficients of pᵐ, m = k + 2j, in Debye's polynomials uₖ(p) and vₖ(p), at `[k][j]`. They
/// follow from uₖ₊₁ = ½p²(1 − p²)uₖ′ + ⅛∫(1 − 5p²)uₖ; the vₖ serve the derivative.
static POLYNOMIALS: [[[f64; 2]; TERMS]; TERMS] = {
    let mut table = [[[0.0; 2]; TERMS]; TERMS];
    table[0][0] = [1.0, 1.0];
    let (mut k, mut j) = (1, 0);
    while k < TERMS {
        let m = (k + 2 * j) as f64;
        let lower = if j == 0 { 0.0 } else { table[k - 1][j - 1][0] };
        let u = (2.0 * m - 1.0) / (8.0 * m)
            * ((2.0 * m - 1.0) * table[k - 1][j][0] - (2.0 * m - 5.0) * lower);
        table[k][j] = [u, u * (1.0 + 2.0 * m) / (1.0 - 2.0 * m)];
        (k, j) = if j < k { (k, j + 1) } else { (k + 1, 0) };
    }
    table
};

/// `factor` times the spherical function, for x ≥ 0 and `n` ≥ [`LEAST_ORDER`]. A value that
/// overflows is not finite.
pub(crate) fn value(kind: Kind, n: usize, x: Argument, factor: f64) -> f64 {
    let (order, size) = (n as f64 + 0.5, x.rounded());
    let expand = |n| Expansion::new(kind, n, x, factor);
    if !matches!(kind, Kind::J | Kind::Y) {
        return expand(n).modified();
    }
    let width = TURNING_WIDTH * size.cbrt();
    if (order - size).abs() >= width {
        return expand(n).ordinary().0;
    }
    let downward = kind == Kind::J && order > size;
    let start = (if downward { size + width + 0.5 } else { size - width - 0.5 }) as usize;
    let expansion = expand(start);
    let (mut value, slope) = expansion.ordinary();
    // The neighbours of a cylinder function are (ν/x)f ∓ f′. The recurrence is in Reinsch's form.
    let excess = (expansion.x - expansion.order).high / size;
    let mut difference = excess * value + if downward { slope } else { -slope };
    let times_excess = x.multiplier(2.0);
    for step in 0..start.abs_diff(n) {
        // Grouped so that each step waits for only one product and one sum.
        let change = times_excess(if downward { start - step } else { start + step }, 1.0) * value;
        (value, difference) = (value + difference + change, difference + change);
    }
    value
}

/// What the expansions of all the functions have in common.
struct Expansion {
    kind: Kind,
    argument: Argument,
    /// ν.
    order: f64,
    /// The argument, kept within [`EXTREME`].
    x: Wide,
    /// ν² ∓ x², which is negative where the functions oscillate.
    square: Wide,
    /// R.
    root: Wide,
    /// `factor`/√(xR).
    amplitude: f64,
}

impl Expansion {
    fn new(kind: Kind, n: usize, argument: Argument, factor: f64) -> Self {
        let (order, size) = (n as f64 + 0.5, argument.rounded().max(1.0 / EXTREME));
        let x = if size < EXTREME {
            Wide { high: size, low: argument.remainder() }
        } else {
            Wide::from(EXTREME)
        };
        let square = if matches!(kind, Kind::J | Kind::Y) { -x * x } else { x * x } + order * order;
        let root = square.abs_sqrt();
        let amplitude = factor / size * (x.high / root.high).sqrt();
        Self { kind, argument, order, x, square, root, amplitude }
    }

    /// The function j or y, and the derivative of its cylindrical form on the same scale.
    fn ordinary(&self) -> (f64, f64) {
        let &Self { order, x, square, root, amplitude, .. } = self;
        let ([even, even_slope], [odd, odd_slope]) = self.sums();
        let arc = root * order * arc_over_root(order.into(), x, square);
        let (value, slope) = if square.high < 0.0 {
            // ξ − x is of the size of ν however large x is, and the sine of x itself is exact.
            let lag = -(Wide::from(order * order) / (root + x) + arc + Wide::PI * 0.25);
            let (sin, cos) = lag.high.sin_cos();
            let phase = add_angles((sin + lag.low * cos, cos - lag.low * sin), self.argument);
            let (sin, cos) = if self.kind == Kind::J { phase } else { (-phase.1, phase.0) };
            (amplitude * (cos * even + sin * odd), amplitude * (cos * odd_slope - sin * even_slope))
        } else {
            let (sign, scale) = if self.kind == Kind::J { (1.0, 0.5) } else { (-1.0, -1.0) };
            let grow = |sum: f64| times_exp(scale * amplitude * sum, (root - arc) * sign);
            (grow(even + sign * odd), grow(sign * even_slope + odd_slope))
        };
        (value, slope * root.high / x.high)
    }

    /// The function i or k, scaled or not.
    fn modified(&self) -> f64 {
        let &Self { order, x, root, amplitude, .. } = self;
        let ([even, _], [odd, _]) = self.sums();
        let order_squared = Wide::from(order * order);
        let lag =
            order_squared / (root + x) - order_squared * arc_over_root(root, x, order_squared);
        let exponent = if matches!(self.kind, Kind::I | Kind::K) { lag + x } else { lag };
        if matches!(self.kind, Kind::I | Kind::IScaled) {
            times_exp(0.5 * amplitude * (even + odd), exponent)
        } else {
            times_exp(FRAC_PI_2 * amplitude * (even - odd), -exponent)
        }
    }

    /// The sums of the even and of the odd terms, each over uₖ and over vₖ. Where the functions
    /// oscillate, the odd terms are divided by i.
    fn sums(&self) -> ([f64; 2], [f64; 2]) {
        let inverse = self.square.high.recip();
        let p_squared = self.order * self.order * inverse;
        let horner = |[u, v]: [f64; 2], at: f64, [a, b]: [f64; 2]| [u * at + a, v * at + b];
        let mut sums = [[0.0; 2]; 2];
        for (k, polynomial) in POLYNOMIALS.iter().enumerate().rev() {
            let term = polynomial[..=k].iter().rfold([0.0; 2], |sum, &c| horner(sum, p_squared, c));
            sums[k % 2] = horner(sums[k % 2], inverse, term);
        }
        (sums[0], sums[1].map(|sum| sum / self.root.high))
    }
}

/// acosh(a/g) or acos(a/g), whichever is real, over √|a² − g²|; `square` is a² − g².
///
/// Each step of Borchardt's mean halves the angle and the root alike, until a short series is left.
fn arc_over_root(mut a: Wide, mut g: Wide, mut square: Wide) -> Wide {
    while square.high.abs() > ARC_RANGE * a.high * a.high {
        a = (a + g) * 0.5;
        g = (a * g).abs_sqrt();
        square = square * 0.25;
    }
    let (t, odd) = (square / (a * a), |k| f64::from(2 * k + 1));
    let tail = (WIDE_ARC_TERMS..ARC_TERMS).rfold(0.0, |sum, k| sum * t.high + 1.0 / odd(k));
    (0..WIDE_ARC_TERMS).rfold(Wide::from(tail), |sum, k| sum * t + Wide::from(1.0) / odd(k)) / a
}

/// The sine and cosine of an angle, given by its own, plus `x`.
fn add_angles((sin, cos): (f64, f64), x: Argument) -> (f64, f64) {
    let (sin_x, cos_x) = x.sin_cos();
    (sin * cos_x + cos * sin_x, cos * cos_x - sin * sin_x)
}

/// y·eᵗ, which overflows only if the product does.
fn times_exp(y: f64, t: Wide) -> f64 {
    let half = (0.5 * t.high).exp() * (1.0 + 0.5 * t.low);
    y * half * half
}
