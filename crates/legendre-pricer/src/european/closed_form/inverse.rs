//! Implied volatilities.
//!
//! Take the option that is out of the money, as a share of its upper bound. With x = |k|, s = σ√T,
//! z = x/s − s/2 and Mills's ratio R, that share is b(s) = Φ(−z) − φ(z) R(z + s), and b′ = φ(z). Its logarithm
//! is concave, so an iteration that starts below the root stays near it. Householder's of third order takes
//! three or four steps.

use charfn_simd::{Lanes, Mask, normal};

use super::formula::{Options, TERM_ROUNDING};

/// A lane that has not converged after this many steps is left to a slower method.
const MOST_STEPS: usize = 8;
/// After a step of this share of s, what is left is about its fourth power.
const LAST_STEP: f64 = 2e-5;
/// Householder's step is taken only within this factor of Newton's. Beyond it, the root is too far for the
/// higher derivatives to help.
const TAME: f64 = 5.0;
/// Shares nearer than this to 0 would have subnormal densities.
const LEAST_SHARE: f64 = 1e-280;
/// Dividing by the slope gives the error only while that is below this share of s, times 1/z².
const LINEAR_SHARE: f64 = 1e-3;

impl<V: Lanes> Options<V> {
    /// The volatilities at which calls and puts have these prices, and their errors.
    #[inline(always)]
    pub(in crate::european) fn implied_vols(&self, price: V) -> [V; 2] {
        let Self { side, asset, rounding, k: [k, k_error], .. } = *self;
        let (zero, one, cash, x) = (k.splat(0.0), k.splat(1.0), self.cash * self.strike, k.abs());
        let (gain, inverse_bound) = ((asset - cash) * side, one / asset.min(cash));
        // Within rounding of the money, either side may be the one that is in it.
        let doubt = asset.max(cash) * rounding;
        let share = (price - gain.max(zero)) * inverse_bound;
        let noise = (price * rounding + V::select((-doubt).lt(gain), doubt, zero)) * inverse_bound;
        let is_inside =
            self.is_valid & self.is_ramp & k.splat(LEAST_SHARE).le(share) & share.lt(one);
        // A lane with no volatility solves an easy problem, so that it does not hold up the others.
        let (share, x) =
            (V::select(is_inside, share, k.splat(0.25)), V::select(is_inside, x, zero));

        // b ≤ s φ(0) and b ≤ ½e^(−z²/2) each give an s that is too small.
        let depth = ((share + share).ln() * -2.0).max(zero);
        let wing = (x + x) / (depth.sqrt() + (depth + x + x).sqrt() + f64::MIN_POSITIVE);
        let lowest = wing.max(share * normal::PEAK.recip());
        let (mut s, mut error, mut is_done) = (lowest, zero, is_inside);
        for _ in 0..MOST_STEPS {
            let inverse = one / s;
            let z = x.mul_sub(inverse, s * 0.5);
            let density = normal::density(z);
            let terms =
                [normal::scaled_cdf(-z, one, density), density * normal::mills_ratio(z + s)];
            let (b, slope) = (terms[0] - terms[1], density / (terms[0] - terms[1]));
            let newton = (share / b).ln() / slope;
            // The second and third derivatives of ln b, over its first.
            let ratio = x * inverse * inverse;
            let second = (ratio * ratio).mul_sub(s, s * 0.25) - slope;
            let third = second * (second - slope) - (ratio * ratio * 3.0 + 0.25);
            let factor = (second * newton * 0.5 + 1.0)
                / (newton * (second + third * newton * (1.0 / 6.0)) + 1.0);
            let is_tame = k.splat(TAME.recip()).lt(factor) & factor.lt(k.splat(TAME));
            let step = V::select(is_tame, newton * factor, newton);

            let relative = k_error * 2.0 + (x + s * s) * (16.0 * f64::EPSILON) + TERM_ROUNDING;
            error = (terms[0] + terms[1]).mul_add(relative, noise) / density;
            is_done = newton.abs().le(s * LAST_STEP) & (error * (z * z + 1.0)).le(s * LINEAR_SHARE);
            s = (s + step).max(lowest);
            if is_done.all() {
                break;
            }
        }
        let root = one / self.maturity.sqrt();
        let error = (error + s * (4.0 * f64::EPSILON)) * root;
        [s * root, V::select(is_inside & is_done, error, k.splat(f64::INFINITY))]
    }
}
