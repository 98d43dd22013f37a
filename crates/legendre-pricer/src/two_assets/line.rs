//! Where the [contour](super::contour) lies, and how closely it is sampled.
//!
//! Summing at q = q₀ + 2πij/P adds to a call C(S) the aliases e^(nq₀P) C(Se^(nP)), for every whole n ≠ 0. Those
//! with n < 0 are at most e^(nq₀P), since C ≤ 1. The others are at most e^(−n(β − q₀)P) E(L^(1 + β) S^(−β)) for
//! any β > q₀, by Chernoff's inequality. Neither bound depends on the strike.

use std::f64::consts::TAU;

use charfn_simd::LANES;
use legendre_fourier::Chernoff;

use super::exchange::{FARTHEST_MOMENT, Ratio};
use super::pair::Pair;
use crate::Error;

/// The share of the target for the aliases.
pub(super) const ALIAS_SHARE: f64 = 0.1;
/// The margin on the estimate of a derivative's aliases, each of which is about (2 + β)² times the value's.
const DERIVATIVE_MARGIN: f64 = 16.0;
/// The values of β tried, which double from ½ and then close in on the last finite moment.
const LADDER_BLOCKS: usize = 3;
/// With less room for β than this, the period would be beyond any limit on work.
const LEAST_ROOM: f64 = 1e-3;
/// (β − q₀)P is at least this, so that the first alias stands for all.
const LEAST_DECAY: f64 = 4.0;
/// The first alias on each side takes this much of the share. The later ones then add under 2% to it.
const FIRST_ALIAS: f64 = 0.48;
/// The terms may be e to this power times the long forward: less if their rounding would reach the target.
const GREATEST_MAGNIFICATION: f64 = 7.0;
/// About the relative rounding of a term, whose logarithm has parts that add up to a hundred or so.
const TYPICAL_ROUNDING: f64 = 1e-13;

/// The line Re q = q₀, and the spacing of the terms on it.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub shift: f64,
    pub spacing: f64,
}

impl Line {
    /// The line with the shortest period whose aliases are within their share.
    pub(super) fn plan(pair: &Pair<'_>) -> Result<Self, Error> {
        let reach =
            |w| pair.law.reach(pair.ordered(w, 0.0), pair.ordered(1.0, -1.0), FARTHEST_MOMENT);
        let room = reach(0.0).min(reach(1.0));
        let rung =
            |index: usize| 1.0 / (2.0 / (room.min(1.0) * f64::from(1 << index)) + 1.0 / room);
        let probe = |block: usize| {
            Chernoff::probe(
                &Ratio(pair),
                std::array::from_fn(|lane| 1.0 + rung(block * LANES + lane)),
            )
        };
        let line = |bound: Chernoff| {
            let (beta, mut target) = (bound.alpha() - 1.0, pair.targets.value);
            if pair.with_greeks {
                let gain = DERIVATIVE_MARGIN * (2.0 + beta).powi(2) * pair.law.maturity().max(1.0);
                target = target.min(pair.targets.derivative / gain);
            }
            let wanted = -(FIRST_ALIAS * ALIAS_SHARE * target).ln();
            let log_moment = bound.log_bound(pair.log_ratio) + pair.log_ratio;
            // That logarithm is convex in β and 0 at 0, so at q₀ it is below the chord.
            let most = (target / TYPICAL_ROUNDING).ln().clamp(1.0, GREATEST_MAGNIFICATION);
            let decays = wanted + (wanted + log_moment).max(LEAST_DECAY);
            let period = decays.max(wanted * log_moment / most) / beta;
            Self { shift: wanted / period, spacing: TAU / period }
        };
        let lines = (0..LADDER_BLOCKS).filter(|_| room >= LEAST_ROOM).flat_map(probe).map(line);
        let reason = "the ratio of the two prices has too few finite moments under this model, or its \
                      formula has lost its digits";
        let best =
            lines.filter(|line| line.spacing > 0.0).max_by(|a, b| a.spacing.total_cmp(&b.spacing));
        best.ok_or(Error::Undefined { reason })
    }
}
