//! The trapezoid rule on a straight line through a saddle point.
//!
//! The integrand is nearly e^(−ns²/2). With |n| of 16 or more, steps of 0.6/√n give every digit from
//! about 33 nodes. The rule checks itself: by its last terms, and by the rule of twice the step.

use super::{NEGLIGIBLE_SQUARE, real};
use crate::{ComplexLanes, Lanes, Mask, Number};

/// The step, in standard deviations. A Gaussian would allow 0.73.
pub(super) const STEP: f64 = 0.6;
/// A parameter of this modulus makes the integrands here nearly enough Gaussian.
pub(super) const SHARP: f64 = 32.0;
/// The most nodes on each side. About 16 are usual.
const MOST_NODES: u8 = 48;
/// The terms left out sum to less than this many times the last one taken.
const TAIL_TERMS: f64 = 4.0;
/// An error of the rule below this is within the rounding that its sum has tracked already.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// The sums of an integrand over the nodes.
pub(super) struct Sums<Z: Number> {
    pub(super) total: Z,
    /// With each term times its weight.
    pub(super) weighted: Z,
    /// The relative error of the rule.
    error: Z::Lanes,
}

impl<Z: Number> Sums<Z> {
    /// Sums in the lanes that are `wanted`. From s and eˢ − 1, `integrand` gives its logarithm and a
    /// weight, which are 0 and 1 at the saddle.
    #[inline(always)]
    pub(super) fn new(
        step: ComplexLanes<Z::Lanes>,
        wanted: Z::Mask,
        integrand: impl Fn(Z, Z) -> (Z, Z),
    ) -> Self {
        let zero = step.re.splat(0.0);
        let one = real::<Z>(zero + 1.0);
        let (mut total, mut weighted, mut alternating, mut last) = (one, one, one.values(), zero);
        for side in [step, -step] {
            let (step, mut going, mut square) = (Z::exact(side), wanted, zero);
            let first = step.exp_m1();
            let mut growth = first;
            for node in 1..=MOST_NODES {
                let (log, weight) = integrand(step * f64::from(node), growth);
                let term = Z::select(going, log.exp(), one.constant(0.0));
                total = total + term;
                weighted = Z::select(going, weighted + term * weight, weighted);
                alternating = alternating + term.values() * if node % 2 == 0 { 1.0 } else { -1.0 };
                square = term.values().norm_sqr();
                going = zero.splat(NEGLIGIBLE_SQUARE).lt(square);
                if !going.any() {
                    break;
                }
                growth = growth + first * (growth + 1.0);
            }
            last = last + square.sqrt();
        }
        // Halving the step raises the error to the fourth power for a Gaussian, and to the third here.
        let coarse = alternating.size() / total.values().size();
        let error = last * TAIL_TERMS / total.values().size() + coarse * coarse * coarse;
        Self { total, weighted, error: Lanes::select(wanted, error, zero) }
    }

    /// A logarithm that rests on these sums, with their error where that is above its rounding.
    #[inline(always)]
    pub(super) fn qualify(&self, log: Z) -> Z {
        let matters = !self.error.lt(self.error.splat(ROUNDING));
        if matters.any() { log.with_error(real(self.error)) } else { log }
    }
}
