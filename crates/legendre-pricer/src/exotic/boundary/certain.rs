//! The put on an asset whose path is certain, or as good as certain.

use super::equation::Directions;
use super::greeks::{DELTA, FIRST_DIRECTION, GAMMA, PRICE, THETA, UnitGreeks, ZEROS};
use super::put::UnitPut;
use crate::Estimate;

/// Below this σ√T the path counts as certain. A price then differs from that of the certain path by
/// less than this fraction of the strike, and the rounding of ln S would take six digits from gamma.
pub(super) const LEAST_DEVIATION: f64 = 1e-10;
/// In doubles, the normal law has no mass beyond this many standard deviations. So no kink is felt from
/// further away, and no boundary moves further.
pub(super) const NORMAL_REACH: f64 = 40.0;

/// When a certain put is best exercised.
#[derive(Clone, Copy, PartialEq)]
enum Timing {
    Never,
    Today,
    /// When the interest on the strike has come to equal the dividend.
    Between,
    Maturity,
}

/// Exercise at one time.
#[derive(Clone, Copy)]
pub(crate) struct CertainExercise {
    timing: Timing,
    time: f64,
    /// Today's values of the strike and of the asset, paid then.
    cash: f64,
    asset: f64,
    /// Their difference.
    value: f64,
}

impl CertainExercise {
    /// The best time from 0 to 1 to exercise a put with a strike of 1, where the spot is eˣ.
    pub(crate) fn best(rate: f64, dividend: f64, x: f64) -> Self {
        let at = |(timing, time): (Timing, f64)| Self {
            timing,
            time,
            cash: (-rate * time).exp(),
            asset: (x - dividend * time).exp(),
            value: -(-rate * time).exp() * (x + (rate - dividend) * time).exp_m1(),
        };
        let between = ((rate / dividend).ln() - x) / (rate - dividend);
        // The value is stationary there. That is its greatest, and positive, if r/q is below 1.
        if (0.0..=1.0).contains(&between) && rate / dividend < 1.0 {
            return at((Timing::Between, between));
        }
        let never = Self { timing: Timing::Never, time: 0.0, cash: 0.0, asset: 0.0, value: 0.0 };
        let ends = [(Timing::Today, 0.0), (Timing::Maturity, 1.0)].map(at);
        ends.into_iter()
            .fold(never, |best, next| if next.value() > best.value() { next } else { best })
    }

    pub(crate) fn value(self) -> f64 {
        self.value
    }

    fn greeks(self, put: UnitPut, directions: Directions) -> [f64; THETA + 1] {
        let Self { timing, time, cash, asset, value } = self;
        let mut greeks = [0.0; _];
        (greeks[PRICE], greeks[DELTA]) = (value, -asset);
        match timing {
            Timing::Between => greeks[GAMMA] = asset * put.dividend / (put.dividend - put.rate),
            Timing::Maturity => greeks[THETA] = put.rate * cash - put.dividend * asset,
            Timing::Never | Timing::Today => {}
        }
        for (layer, towards) in directions.iter().flatten().enumerate() {
            let diffusion = put.deviation * towards.deviation * greeks[GAMMA];
            greeks[FIRST_DIRECTION + layer] =
                time * (asset * towards.dividend - cash * towards.rate + diffusion);
        }
        greeks
    }
}

/// The Greeks at the spot eˣ. Each error covers the Greek's change over all that the noise can reach.
pub(super) fn greeks(put: UnitPut, directions: Directions, x: f64) -> UnitGreeks {
    let rounding = 4.0 * f64::EPSILON * (1.0 + x.abs() + put.rate.abs() + put.dividend.abs());
    let reach = NORMAL_REACH * put.deviation + rounding;
    let best = [x - reach, x, x + reach].map(|x| CertainExercise::best(put.rate, put.dividend, x));
    let [below, own, above] = best.map(|exercise| exercise.greeks(put, directions));
    let size = best[0].cash.max(best[0].asset);
    let mut greeks = ZEROS;
    for (at, greek) in greeks.iter_mut().enumerate() {
        let change = (below[at] - own[at]).abs().max((above[at] - own[at]).abs());
        *greek = Estimate::new(own[at], change + rounding * own[at].abs());
    }
    // Noise raises a convex function by less than its second difference.
    let bend = (below[PRICE] - 2.0 * own[PRICE] + above[PRICE]).abs();
    greeks[PRICE] = Estimate::new(own[PRICE], bend + 4.0 * rounding * size);
    if best[0].timing != best[2].timing {
        for greek in &mut greeks[GAMMA..] {
            *greek = Estimate::new(greek.value(), f64::INFINITY);
        }
    }
    greeks
}
