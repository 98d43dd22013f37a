//! A cell on which the function changes from one polynomial to another.

use std::sync::LazyLock;

use charfn_simd::{LANES, Lanes};

use super::halving::PANELS;
use super::series::{Panel, Series, gauss};

/// Gauss's rule for the product of two panels: its nodes, moved to [0, 1], and its weights.
static RULE: LazyLock<[Panel; 2]> = LazyLock::new(|| {
    let rule = gauss(Panel::TERMS);
    [Panel::from_fn(|i| 0.5 * (rule[i].0 + 1.0)), Panel::from_fn(|i| 0.5 * rule[i].1)]
});

/// Pₙ₊₁ = (1 + c)tPₙ − cPₙ₋₁, with c = n/(n + 1).
const RECURRENCE: [f64; Panel::TERMS] = {
    let (mut ratios, mut n) = ([0.0; Panel::TERMS], 0);
    while n < Panel::TERMS {
        ratios[n] = n as f64 / (n + 1) as f64;
        n += 1;
    }
    ratios
};

/// max|Pₙ′| = n(n + 1)/2.
static STEEPNESS: LazyLock<Panel> = LazyLock::new(|| Panel::from_fn(|n| (n * (n + 1) / 2) as f64));

/// Newton's method either converges in this many steps or is given a narrower cell.
const NEWTON_STEPS: usize = 6;

/// The function `base`, with `extra` added below the point `at` of [−1, 1].
#[derive(Clone, Copy, Debug)]
pub(super) struct Kink {
    pub base: Panel,
    pub extra: Panel,
    pub at: f64,
}

impl Kink {
    /// The least-squares fit. Exact, as the integrand is a polynomial below the point.
    #[inline(always)]
    pub(super) fn projection<V: Lanes>(&self, lanes: V) -> Panel {
        let ([nodes, weights], length) = (&*RULE, self.at + 1.0);
        let zero = [lanes.splat(0.0); 2];
        let (mut polynomials, mut values) = ([zero; Panel::TERMS], zero);
        let (mut before, mut now) = (zero, [lanes.splat(1.0); 2]);
        let t = [lanes.load(&nodes.0[0]) * length - 1.0, lanes.load(&nodes.0[1]) * length - 1.0];
        for (n, &c) in RECURRENCE.iter().enumerate() {
            polynomials[n] = now;
            for block in 0..Panel::TERMS / LANES {
                values[block] = now[block].mul_add(lanes.splat(self.extra[n]), values[block]);
                let next = now[block].mul_sub(t[block] * (1.0 + c), before[block] * c);
                (before[block], now[block]) = (now[block], next);
            }
        }
        let weighted =
            [values[0] * lanes.load(&weights.0[0]), values[1] * lanes.load(&weights.0[1])];
        let mut panel = self.base;
        for (n, p) in polynomials.iter().enumerate() {
            panel[n] +=
                (n as f64 + 0.5) * length * p[0].mul_add(weighted[0], p[1] * weighted[1]).sum();
        }
        panel
    }

    /// The half that keeps the kink, as 0 or 1; the kink there; and the other half's panel.
    #[inline(always)]
    pub(super) fn split<V: Lanes>(&self, lanes: V) -> (usize, Self, Panel) {
        let (base, extra) = (PANELS.split(lanes, &self.base), PANELS.split(lanes, &self.extra));
        let side = usize::from(self.at > 0.0);
        let mut other = base[1 - side];
        other.add_scaled(lanes, side as f64, &extra[0]);
        let at = 2.0 * (self.at - side as f64) + 1.0;
        (side, Self { base: base[side], extra: extra[side], at }, other)
    }
}

/// Whether the linear term outweighs the slopes of all others, so that there is at most one root.
#[inline(always)]
pub(super) fn is_monotone<V: Lanes>(lanes: V, panel: &Panel) -> bool {
    let slopes = |block: usize| std::array::from_fn(|i| panel.0[block][i] * STEEPNESS.0[block][i]);
    Series([slopes(0), slopes(1)]).size(lanes) < 2.0 * panel[1].abs()
}

/// The root of a panel that changes sign, and the mean error of cutting there, once that is at most
/// `allowed`.
#[inline(always)]
pub(super) fn root(panel: &Panel, allowed: f64) -> Option<(f64, f64)> {
    let mut t = (-panel[0] / panel[1]).clamp(-1.0, 1.0);
    for _ in 0..NEWTON_STEPS {
        let (mut value, mut slope) = (0.0, 0.0);
        let (mut before, mut now, mut derivative) = (0.0, 1.0, 0.0);
        for (n, &c) in RECURRENCE.iter().enumerate() {
            (value, slope) = (value + panel[n] * now, slope + panel[n] * derivative);
            derivative = (n + 1) as f64 * now + t * derivative;
            (before, now) = (now, (1.0 + c) * t * now - c * before);
        }
        // The triangle between t and the root, which the next iterate is closer to still.
        let miss = 0.25 * (value * value / slope).abs();
        t = (t - value / slope).clamp(-1.0, 1.0);
        if miss <= allowed {
            return Some((t, miss));
        }
    }
    None
}
