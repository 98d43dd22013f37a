//! The search for one volatility, among prices that have errors.
//!
//! A price that is above or below the target by more than its error bounds the volatility on that
//! side. The secant method on [Black's scale](PriceRange::black_vol) says where to look, and each look
//! is a little past that, on the side that is still open. Four or five prices usually close both.

use super::range::PriceRange;
use super::{AT_UPPER_BOUND, NO_TIME_VALUE, VolSolver};
use crate::error::Outcome;
use crate::outcome::or_best;
use crate::{Contract, Error, Estimate, Tolerance};

/// Enough halvings to come from any first guess to the limit.
const MOST_STEPS: usize = 60;
/// The secant method gets this many steps to itself. After that, every other one halves the bracket.
const SECANT_STEPS: usize = 6;
/// A look goes past the estimate by this fraction of the error allowed.
const REACH_FRACTION: f64 = 1.0 / 32.0;
/// And by at least this many times what the prices' errors blur.
const REACH_BLURS: f64 = 2.0;
/// Two prices give a slope if they are this many times their errors apart.
const SLOPE_BLURS: f64 = 8.0;
/// A volatility with no bound above it grows by at most this factor in one step.
const LARGEST_GROWTH: f64 = 4.0;
/// The prices of a search are at least this accurate, as a fraction of spot.
const COARSEST: f64 = 1e-4;
/// They need be no more accurate than this fraction of the target's own error, which then dominates.
const DOUBT_FRACTION: f64 = 0.25;

impl VolSolver {
    /// The volatility at which a contract has a price.
    pub(super) fn search(&self, contract: Contract, price: Estimate) -> Outcome {
        let range = PriceRange::new(&self.curves, &self.style, contract)?;
        let (target, doubt) = (price.value(), price.error() + range.rounding);
        if self.style.maturity() == 0.0 {
            return Err(Error::Undefined {
                reason: "an option at expiry has no implied volatility",
            });
        }
        // How far an error in the price moves it on Black's scale.
        let blur = |noise: f64| match [target - noise, target + noise]
            .map(|price| range.black_vol(price))
        {
            [0.0, _] => Err(NO_TIME_VALUE),
            [_, f64::INFINITY] => Err(AT_UPPER_BOUND),
            [low, high] => Ok(0.5 * (high - low)),
        };
        blur(doubt)?;

        let target_vol = range.black_vol(target);
        let (mut low, mut high) = (0.0, f64::INFINITY);
        let (mut vol, mut last, mut slope) = (target_vol, (0.0, 0.0), 1.0);
        for step in 0..MOST_STEPS {
            let needed = self
                .price_tolerance(&range, target, slope)
                .max(DOUBT_FRACTION * doubt / self.curves.spot());
            let tolerance = Tolerance::new(needed.min(COARSEST).max(self.finest_tolerance()))?;
            let found = self.under_black_scholes(vol, tolerance, |pricer| pricer.price(contract));
            let found = or_best(found)?;
            let (miss, noise) = (found.value() - target, found.error() + doubt);
            if miss < -noise {
                low = vol;
            } else if miss > noise {
                high = vol;
            }
            // A price far above the target may have an error that is larger than it.
            let blur = if miss > noise { blur(noise).or(blur(doubt)) } else { blur(noise) }?;

            // At its lower bound a price says only that the volatility is too low.
            let own = range.black_vol(found.value());
            let is_telling =
                found.value() - found.error() > range.lower + range.rounding && own.is_finite();
            if is_telling && (own - last.1) * (vol - last.0).signum() > SLOPE_BLURS * blur {
                (slope, last) = ((own - last.1) / (vol - last.0), (vol, own));
            }
            let root = vol + (target_vol - own) / slope;
            let reach = (REACH_FRACTION * self.limit(vol)).max(REACH_BLURS * blur / slope);
            let is_inside = is_telling && (low..=high).contains(&root);
            let estimate = if is_inside { root } else { 0.5 * (low + high) };
            let error = (estimate - low).max(high - estimate);
            if error <= 2.0 * reach || step + 1 == MOST_STEPS && error.is_finite() {
                let (best, tolerance) = (Estimate::new(estimate, error), self.limit(estimate));
                return if error <= tolerance {
                    Ok(best)
                } else {
                    Err(Error::Tolerance { best, tolerance })
                };
            }

            let is_stalling = step >= SECANT_STEPS && step % 2 == 0 && miss.abs() > noise;
            vol = if !is_inside || is_stalling {
                (0.5 * (low + high)).min(LARGEST_GROWTH * vol)
            } else if high - root > root - low {
                (root + reach).min(LARGEST_GROWTH * vol).min(0.5 * (root + high))
            } else {
                (root - reach).max(0.5 * (low + root))
            };
        }
        Err(AT_UPPER_BOUND)
    }
}
