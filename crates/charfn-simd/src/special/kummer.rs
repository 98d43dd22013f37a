//! Kummer's confluent hypergeometric function M(a, c, x), or ₁F₁.
//!
//! Everything is done for F = Γ(g)/Γ(c) xᵃ M(a, c, −x), where g = c − a, which tends to 1 as x grows.
//! Each lane takes one of three methods:
//!
//! | Where | Method |
//! | --- | --- |
//! | x is small beside c and c/a | the power series (DLMF 13.2.2) |
//! | x is large beside a, g and ag | the asymptotic series (DLMF 13.7.2) |
//! | elsewhere | [`kummer_integral`]: an integral through its saddle point, and recurrences |
//!
//! The series are used only where their sums stay within e² of 1. There they do not cancel, and their
//! principal logarithms are the continuous ones.

use super::gamma::ln_gamma_ratio;
use super::{NEGLIGIBLE_SQUARE, kummer_integral, unless};
use crate::{ComplexLanes, Lanes, Mask, Number};

/// The greatest modulus of a series' first term after 1.
const FIRST_TERM: f64 = 2.0;
/// The later terms fall by about this ratio or faster.
const LATER_RATIO: f64 = 0.25;
/// The asymptotic series keeps that ratio for at least this many terms.
const ASYMPTOTIC_TERMS: f64 = 24.0;
/// Neither series needs as many terms as this.
const MOST_TERMS: u8 = 64;

/// ln(Γ(g)/Γ(a + g) · xᵃ · ₁F₁(a; a + g; −x)), which tends to 0 as x grows, from a, g and ln x.
///
/// This is the form in which ₁F₁ enters the transforms of the 3/2 and 4/2 models. It keeps its digits
/// where its three factors are huge. It needs Re g > 0 and Re(a + g) > 0, and `ln_x` may be on any
/// branch. The phase is continuous for Re x > 0, away from zeros.
///
/// The result is lost if |arg x| > π/3 and |x| is above both 128 and half of |a + g|. It is also lost if
/// |g| < 32 while x exceeds a by between 256 and a + 48.
#[inline(never)]
pub fn ln_hyp1f1_scaled<Z: Number>(a: Z, g: Z, ln_x: Z) -> Z {
    a.outlined(
        #[inline(always)]
        || {
            let x = ln_x.exp();
            let near = is_near(a.values(), a.values() + g.values(), x.values());
            let mut log = a.constant(0.0);
            if near.any() {
                log = a * ln_x + ln_gamma_ratio(g, a, near) + power_series(a, a + g, -x, near);
            }
            if near.all() {
                return log;
            }
            let inverse = (-ln_x).exp();
            let far = !near & is_far(a.values(), g.values(), inverse.values());
            if far.any() {
                log = Z::select(far, asymptotic_series(a, 1.0 - g, inverse, far), log);
            }
            let rest = !(near | far);
            if rest.any() {
                log = Z::select(
                    rest,
                    kummer_integral::ln_scaled(a, g, x, ln_x.values().im, rest),
                    log,
                );
            }
            log
        },
    )
}

/// ln ₁F₁(a; c; x), for Re c > 0, on the branch that is 0 at x = 0.
///
/// It needs Re(c − a) > 0 where Re x < 0, and Re a > 0 elsewhere. The limits of
/// [`ln_hyp1f1_scaled`] apply to whichever of x and −x has a positive real part.
#[inline(never)]
pub fn ln_hyp1f1<Z: Number>(a: Z, c: Z, x: Z) -> Z {
    a.outlined(
        #[inline(always)]
        || {
            // Kummer's transformation (DLMF 13.2.39): M(a, c, x) = eˣ M(c − a, c, −x).
            let left = x.values().re.lt(x.values().re.splat(0.0));
            let (a, g) = (Z::select(left, a, c - a), Z::select(left, c - a, a));
            let (x, factor) = (Z::select(left, -x, x), Z::select(left, x.constant(0.0), x));
            let near = is_near(a.values(), c.values(), x.values());
            let mut log = power_series(a, c, -x, near);
            if !near.all() {
                let scale = a * x.ln() + ln_gamma_ratio(g, a, !near);
                log = Z::select(near, log, ln_hyp1f1_scaled(a, g, x.ln()) - scale);
            }
            factor + log
        },
    )
}

#[inline(always)]
fn is_near<V: Lanes>(a: ComplexLanes<V>, c: ComplexLanes<V>, x: ComplexLanes<V>) -> V::Mask {
    let (c, x) = (c.size(), x.size());
    (x * a.size()).le(c * FIRST_TERM) & x.le(c * LATER_RATIO + FIRST_TERM)
}

/// Within π/3 of the real axis, what the series leaves out is below e^(−|x|/2), and |x| is over 96.
#[inline(always)]
fn is_far<V: Lanes>(a: ComplexLanes<V>, g: ComplexLanes<V>, inverse: ComplexLanes<V>) -> V::Mask {
    let (a, g, size) = (a.size(), (g - 1.0).size(), inverse.size());
    let last = (a + ASYMPTOTIC_TERMS) * (g + ASYMPTOTIC_TERMS) * size;
    (a * g * size).le(size.splat(FIRST_TERM))
        & last.le(size.splat(ASYMPTOTIC_TERMS * LATER_RATIO))
        & (size * 0.5).le(inverse.re)
}

/// ln Σ (a)ₙ xⁿ/(c)ₙ n!.
#[inline(never)]
fn power_series<Z: Number>(a: Z, c: Z, x: Z, wanted: Z::Mask) -> Z {
    a.outlined(
        #[inline(always)]
        || {
            ln_series(
                wanted,
                #[inline(always)]
                |n| ([a + n, a.constant(1.0)], x / ((c + n) * (n + 1.0))),
            )
        },
    )
}

/// ln Σ (a)ₙ (b)ₙ yⁿ/n!.
#[inline(never)]
fn asymptotic_series<Z: Number>(a: Z, b: Z, y: Z, wanted: Z::Mask) -> Z {
    a.outlined(
        #[inline(always)]
        || {
            ln_series(
                wanted,
                #[inline(always)]
                |n| ([a + n, b + n], y / (n + 1.0)),
            )
        },
    )
}

/// ln(1 + r₀ + r₀r₁ + …), where each ratio has two factors that may vanish, and a third.
///
/// A factor that vanishes ends the series but not its derivatives. So the terms are judged with those
/// factors raised to 1.
#[inline(always)]
fn ln_series<Z: Number>(wanted: Z::Mask, ratio: impl Fn(f64) -> ([Z; 2], Z)) -> Z {
    let ([a, b], rest) = ratio(0.0);
    let mut term = a * (b * rest);
    let one = term.values().re.splat(1.0);
    let (mut sum, mut square, mut going) = (term, one, wanted);
    for n in 1..MOST_TERMS {
        let ([a, b], rest) = ratio(f64::from(n));
        term = term * (a * (b * rest));
        sum = Z::select(going, sum + term, sum);
        let sizes = [a.values().norm_sqr(), b.values().norm_sqr(), rest.values().norm_sqr()];
        square = square * (sizes[0].max(one) * sizes[2] * sizes[1].max(one));
        going = going & one.splat(NEGLIGIBLE_SQUARE).lt(square);
        if !going.any() {
            break;
        }
    }
    unless(going, sum.ln_1p())
}
