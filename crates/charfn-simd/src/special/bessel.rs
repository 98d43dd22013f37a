//! The modified Bessel function of the second kind, from its integral (DLMF 10.32.9):
//!
//! eˣ K(ν, x) = ½ ∫ exp(νs − x (cosh s − 1)) ds.
//!
//! A low order is reduced to one below 1. There the integral is summed along the real axis, and the
//! recurrence climbs back in its stable direction. A high order is summed through the saddle point.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::product::Product;
use super::saddle::{SHARP, STEP, Sums};
use super::{NEGLIGIBLE_SQUARE, real, unless};
use crate::{ComplexLanes, Field, Lanes, Mask, Number, Real};

/// The step makes the rule err by about e to minus this power.
const LOG_ACCURACY: f64 = 42.0;
/// The share of the integrand's strip of decay that the step counts on.
const STRIP_SHARE: f64 = 0.85;
/// At arg x = π/4, these reach down to the least |x| for a low order. About 20 are usual.
const MOST_NODES: u16 = 4096;
const LEAST_ARGUMENT: f64 = 1e-150;

/// ln(eˣ K<sub>ν</sub>(x)), for any real order ν and |arg x| ≤ π/4.
///
/// It is real for real x and continuous, where the principal logarithm of K would wrap. At a low order it
/// is NaN below |x| = 10⁻¹⁵⁰.
#[inline(always)]
pub fn ln_bessel_k_scaled<Z: Number>(order: Z::Real, x: Z) -> Z {
    let order = if order.value() < 0.0 { -order } else { order };
    if order.value() < SHARP { low_order(order, x) } else { high_order(order, x) }
}

/// The mask that is false in every lane, since nothing is below itself.
#[inline(always)]
fn no_lanes<V: Lanes>(lanes: V) -> V::Mask {
    lanes.lt(lanes)
}

/// The ratios r = K(ν + 1)/K(ν) obey r(ν) = 1/r(ν − 1) + 2ν/x, and have positive real parts.
#[inline(never)]
fn low_order<Z: Number>(order: Z::Real, x: Z) -> Z {
    x.outlined(
        #[inline(always)]
        || {
            let steps = order.value() as u8;
            let base = order - f64::from(steps);
            let (lowest, next) = along_real_axis(base, x);
            let (mut product, mut ratio, inverse) = (Product::new(lowest), next / lowest, 2.0 / x);
            for step in 1..=steps {
                product.multiply(ratio);
                ratio = ratio.recip() + inverse * (base + f64::from(step));
            }
            product.ln()
        },
    )
}

/// eˣK at the orders ν and ν + 1. The nodes at ±s are taken together.
#[inline(always)]
fn along_real_axis<Z: Number>(order: Z::Real, x: Z) -> (Z, Z) {
    let step = real_step(x.values());
    let decay = (real::<Z>(step * -2.0) * order).exp();
    let (mut lowest, mut next, mut mirror) = (x.constant(1.0), x.constant(1.0), decay);
    let mut going = no_lanes(step);
    for node in 1..=MOST_NODES {
        let s = step * f64::from(node);
        let growth = s.exp_m1();
        let (rise, fall) = (growth + 1.0, s.splat(1.0) / (growth + 1.0));
        let term = (real::<Z>(s) * order - x * real::<Z>(growth * fall * growth * 0.5)).exp();
        let (mirrored, raised) = (term * mirror, term * real::<Z>(rise));
        lowest = lowest + (term + mirrored);
        next = next + (raised + mirrored * real::<Z>(fall));
        // Near x = 0 the sums are too large to square.
        let unit = s.splat(1.0) / next.values().re.abs().max(s.splat(1.0));
        let [sum, last] = [next.values().scale(unit), raised.values().scale(unit)];
        going = (sum.norm_sqr() * NEGLIGIBLE_SQUARE).lt(last.norm_sqr());
        if !going.any() {
            break;
        }
        mirror = mirror * decay;
    }
    let weight = real::<Z>(step * 0.5);
    let is_finite = (next.values().re.abs() + next.values().im.abs()).lt(step.splat(f64::INFINITY));
    (unless(going | !is_finite, lowest * weight), next * weight)
}

/// The integrand decays for |Im s| < π/2 − |arg x|, and at Im s = d it has grown by about
/// exp(|x|² d²/2 Re x). The rule errs by that times e^(−2πd/h), and d is chosen to allow the widest h.
#[inline(always)]
fn real_step<V: Lanes>(x: ComplexLanes<V>) -> V {
    let stiffness = x.size() / x.re * x.size() * 0.5;
    let strip = (-x.im.atan2(x.re).abs() + FRAC_PI_2) * STRIP_SHARE;
    let depth = strip.min((x.re.splat(LOG_ACCURACY) / stiffness).sqrt());
    let step = depth * TAU / (stiffness * depth * depth + LOG_ACCURACY);
    V::select(x.re.splat(0.5 * LEAST_ARGUMENT).lt(x.re), step, x.re.splat(f64::NAN))
}

/// The saddle has sinh s = ν/x. With n = √(x² + ν²), the exponent falls from there by
/// n (cosh u − 1) + ν (sinh u − u).
#[inline(never)]
fn high_order<Z: Number>(order: Z::Real, x: Z) -> Z {
    x.outlined(
        #[inline(always)]
        || {
            let n = (x * x + order * order).sqrt();
            let (step, excess) = (STEP / n.values().sqrt(), order * order / (x + n));
            let sums = Sums::new(
                step,
                !no_lanes(step.re),
                #[inline(always)]
                |u: Z, growth: Z| {
                    let versine = growth * growth / (growth + 1.0) * 0.5;
                    (-(n * versine + order * (growth - versine - u)), u.constant(1.0))
                },
            );
            let peak = order * ((excess + order) / x).ln_1p() - excess;
            sums.qualify(peak + (sums.total * Z::exact(step * 0.5)).ln())
        },
    )
}
