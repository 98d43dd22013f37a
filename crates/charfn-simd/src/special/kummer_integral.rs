//! Kummer's function between its two series, from its integral (DLMF 13.4.1):
//!
//! F = xᵃ I(a, g)/Γ(a),  I(a, g) = ∫ e^(−xt) t^(a−1) (1 − t)^(g−1) dt over (0, 1).
//!
//! In the variable s = ln(t/(1 − t)) the integrand has one peak, which is sharp if the parameters are
//! large. So they are raised by whole numbers to A and G, the integral is summed through its saddle
//! point, and recurrences bring them down again. The work is bounded, and nothing cancels however fast
//! F oscillates.
//!
//! The recurrences follow from integration by parts. With q = I(A, G + 1)/I(A, G) and C = A + G:
//!
//! | Step | I is multiplied by | q becomes | Stable if |
//! | --- | --- | --- | --- |
//! | G to G − 1 | R = (C − 1 − x(1 − q))/(G − 1) | 1/R | A ≥ \|x\| |
//! | A to A − 1 | R/(A − 1), where R = C − 1 + xq | 1 − (A − 1)/R | Re x > 0 |

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::gamma::stirling;
use super::product::Product;
use super::saddle::{SHARP, STEP, Sums};
use super::{MOST_STEPS, real, unless};
use crate::{ComplexLanes, Field, LANES, Lanes, Mask, Number};

/// The end t = 1 adds about e^(−x) xᴬ/Γ(A) of the whole, which is negligible from x = 2|A| + this.
const FAR_END: f64 = 48.0;

/// By how much to raise a and g, unless that is too much.
fn shifts(a: Complex64, g: Complex64, x: Complex64) -> Option<[f64; 2]> {
    let size = |z: Complex64| z.norm_sqr().sqrt();
    let to_sharp = |z: Complex64| if size(z) < SHARP { (SHARP - z.re).ceil() } else { 0.0 };
    let (is_rightwards, mut up) = (x.re >= 0.5 * size(x), to_sharp(a));
    if is_rightwards && x.re >= 2.0 * size(a + up) + FAR_END {
        return Some([up, 0.0]);
    }
    // C keeps the point t = ∞ away from the peak, and off the real axis it keeps the other saddle away.
    let (across, least_sum) =
        (to_sharp(g), 2.0 * if is_rightwards { SHARP } else { size(x).max(SHARP) });
    if size(a + g) < least_sum {
        up = up.max((least_sum - (a + g).re - across).ceil());
    }
    if across > 0.0 {
        up = up.max((size(x) - a.re).ceil());
    }
    up += to_sharp(a + up);
    (up <= MOST_STEPS).then_some([up, across])
}

/// ln F in the lanes that are `wanted`, or NaN where it would take too many steps. `angle` is arg x, on its branch.
#[inline(never)]
pub(super) fn ln_scaled<Z: Number>(a: Z, g: Z, x: Z, angle: Z::Lanes, wanted: Z::Mask) -> Z {
    a.outlined(
        #[inline(always)]
        || {
            let blocks = [a.values().store(), g.values().store(), x.values().store()];
            let (mut ups, mut acrosses, mut losses) = ([0.0; LANES], [0.0; LANES], [0.0; LANES]);
            for lane in (0..LANES).filter(|lane| wanted.bits() >> lane & 1 == 1) {
                match shifts(blocks[0].get(lane), blocks[1].get(lane), blocks[2].get(lane)) {
                    Some(both) => [ups[lane], acrosses[lane]] = both,
                    None => losses[lane] = 1.0,
                }
            }
            let (up, across) = (angle.load(&ups), angle.load(&acrosses));
            let peak = Peak::new(a + real::<Z>(up), g + real::<Z>(across), x, wanted);

            let mut ln_ratio = peak.excess.ln_1p();
            let turns = ((angle - ln_ratio.values().im) * TAU.recip()).store().map(f64::round);
            ln_ratio = ln_ratio + ln_ratio.i() * real::<Z>(angle.load(&turns) * TAU);
            let leading = a * ln_ratio - peak.a * peak.excess + g * (-peak.t).ln_1p();
            let log = leading - stirling(peak.a) + peak.descend(a, g, x, [up, across]);
            unless(angle.splat(0.0).lt(angle.load(&losses)), peak.sums.qualify(log))
        },
    )
}

/// The integral at the raised parameters.
///
/// Let its nodes be centred on t, and r = xt/A. Stirling's formula for Γ(A), with the rest S(A), gives
///
/// ln F = A (ln r + 1 − r) + G ln(1 − t) − S(A) + ln `width`.
struct Peak<Z: Number> {
    a: Z,
    /// r − 1. Any centre near the saddle serves, so this is taken as exact.
    excess: Z,
    t: Z,
    /// The integral over s, in units of its peak and of √(2π/A).
    width: Z,
    sums: Sums<Z>,
}

impl<Z: Number> Peak<Z> {
    /// With Δ² = (x + G − A)² + 4AG, the saddle has r = 2x/(x + C + Δ) and the curvature Δt(1 − t).
    #[inline(always)]
    fn new(a: Z, g: Z, x: Z, wanted: Z::Mask) -> Self {
        let (bare_a, bare_g, bare_x) = (a.values(), g.values(), x.values());
        let root = ((bare_x + bare_g - bare_a).powi(2) + bare_a * bare_g * 4.0).sqrt();
        let sum = bare_x + bare_a + bare_g + root;
        let excess = Z::exact(bare_x * 2.0 / sum - 1.0);
        let t = a * (excess + 1.0) / x;
        let deviation: ComplexLanes<Z::Lanes> = (sum / (root * (1.0 - t.values()) * 2.0)).sqrt();
        let step = deviation * STEP / bare_a.sqrt();

        let (c, pull) = (a + g, x * (1.0 - t));
        let sums = Sums::new(
            step,
            wanted,
            #[inline(always)]
            |s: Z, growth: Z| {
                // 1 − t is divided by 1 + `shift`.
                let shift = t * growth;
                let weight = (shift + 1.0).recip();
                (a * s - c * shift.ln_1p() - pull * shift * weight, weight)
            },
        );
        let width = sums.total * Z::exact(step) * a.sqrt() / TAU.sqrt();
        Self { a, excess, t, width, sums }
    }

    /// ln `width`, plus the logarithms of the steps down to a and g. Each step is taken relative to the
    /// factor r or 1 − t that it takes from the leading term.
    #[inline(always)]
    fn descend(&self, a: Z, g: Z, x: Z, [up, across]: [Z::Lanes; 2]) -> Z {
        let (one, rest, unit) = (a.constant(1.0), 1.0 - self.t, self.t / self.a);
        let mut q = rest * self.sums.weighted / self.sums.total;
        let mut product = Product::new(self.width);
        for step in (0..across.greatest() as u16).rev().map(f64::from) {
            let going = up.splat(step).lt(across);
            let ratio = (self.a - x * (1.0 - q)) / (g + step) + 1.0;
            product.multiply(Z::select(going, ratio * rest, one));
            q = Z::select(going, ratio.recip(), q);
        }
        for step in (0..up.greatest() as u16).rev().map(f64::from) {
            let (going, lower) = (up.splat(step).lt(up), a + step);
            let ratio = lower + g + x * q;
            product.multiply(Z::select(going, ratio * unit, one));
            q = Z::select(going, 1.0 - lower / ratio, q);
        }
        product.ln()
    }
}
