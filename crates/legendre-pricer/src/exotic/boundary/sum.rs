//! Adding up the premium at one spot, on stretches that are divided until the rule resolves them.
//!
//! The last coefficients of an integrand show what its samples have seen. Two features can escape
//! every sample, and both are known in advance: the moment that a spot near the boundary reaches it,
//! and the moment that a nearly certain path does.

use super::greeks::{INTEGRALS, PRICE, UnitGreeks};
use super::premium::{Spot, Stretch};
use crate::Estimate;
use crate::tolerance::ErrorLimit;

/// The fraction of a Greek's limit that the rule may take on each stretch.
const STRETCH_FRACTION: f64 = 0.25;
/// The rounding of an integral, as a fraction of that of the sizes of its terms.
const ROUNDING: f64 = 256.0 * f64::EPSILON;
/// The divisions for one spot, which take about a millisecond. The second half is kept for the features
/// that are known in advance.
const MOST_DIVISIONS: usize = 500;
/// The rule sees the spot reach the boundary if its first point comes before this fraction of the way
/// there, in √s. Three more points then come before the end of it.
const FIRST_POINT_FRACTION: f64 = 1.0 / 128.0;
/// The fraction of a stretch that is cut off to bring its first point nearer.
const NEAR_FRACTION: f64 = 0.25;
/// Over a stretch, the drift may carry the asset by this many standard deviations before a peak could
/// fall between the points.
const LARGEST_SWEEP: f64 = 12.0;
/// Beyond this many standard deviations, the density underflows.
const UNDERFLOW_DEVIATIONS: f64 = 39.0;

/// The Greeks at one spot, while the premium is being added.
pub(super) struct PremiumSum<'a> {
    pub greeks: UnitGreeks,
    spot: Spot,
    limits: &'a [ErrorLimit; INTEGRALS],
    divisions: usize,
}

impl<'a> PremiumSum<'a> {
    pub(super) fn new(
        spot: Spot,
        european: UnitGreeks,
        limits: &'a [ErrorLimit; INTEGRALS],
    ) -> Self {
        Self { greeks: european, spot, limits, divisions: 0 }
    }

    /// Adds a stretch, or else its parts. That of a lower boundary takes away from the premium.
    pub(super) fn add(&mut self, whole: &Stretch) {
        let mut pending = Vec::new();
        self.add_or_divide(whole, &mut pending);
        while let Some(span) = pending.pop() {
            self.add_or_divide(&whole.part(span), &mut pending);
        }
    }

    /// Adds a stretch if the rule resolves it, and otherwise leaves the spans of its parts `pending`.
    fn add_or_divide(&mut self, stretch: &Stretch, pending: &mut Vec<(f64, f64)>) {
        let count = if stretch.directions.is_some() { INTEGRALS } else { 1 };
        let allowed = |greek: usize, size: f64| {
            STRETCH_FRACTION * self.limits[greek].at(size.max(self.greeks[greek].value().abs()))
        };
        let missed = self.missed_start(stretch);
        if missed > if count > 1 { 0.0 } else { allowed(PRICE, 0.0) } {
            return self.divide(stretch, NEAR_FRACTION, pending);
        }
        if self.may_hide_peak(stretch) {
            return self.divide(stretch, 0.5, pending);
        }
        let integrals = &stretch.integrals(self.spot)[..count];
        let is_unresolved = integrals.iter().enumerate().any(|(greek, integral)| {
            let noise = ROUNDING * integral.size + STRETCH_FRACTION * integral.boundary_error;
            integral.rule_error > allowed(greek, integral.value.abs()).max(noise)
        });
        if is_unresolved && self.divisions < MOST_DIVISIONS / 2 {
            return self.divide(stretch, 0.5, pending);
        }
        for (greek, integral) in self.greeks.iter_mut().zip(integrals) {
            let error =
                integral.rule_error + integral.boundary_error + ROUNDING * integral.size + missed;
            *greek = Estimate::new(
                greek.value() + stretch.edge.sign * integral.value,
                greek.error() + error,
            );
        }
    }

    /// Divides a stretch into two parts, of which the nearer has this fraction of it.
    fn divide(&mut self, stretch: &Stretch, fraction: f64, pending: &mut Vec<(f64, f64)>) {
        if self.divisions == MOST_DIVISIONS {
            self.greeks = self.greeks.map(|greek| Estimate::new(greek.value(), f64::INFINITY));
            return;
        }
        self.divisions += 1;
        let at = stretch.near + fraction * (stretch.far - stretch.near);
        pending.extend([(at, stretch.far), (stretch.near, at)]);
    }

    /// What the price can lose because the spot reaches the boundary too soon for the rule to see, or 0
    /// if it does not. That is at most what exercise earns until then.
    fn missed_start(&self, stretch: &Stretch) -> f64 {
        let (put, first) = (stretch.edge.put, stretch.first());
        let start = put.deviation * root_time(stretch.near);
        let distance = (self.spot.x - stretch.edge.start + first.shift).abs().max(start);
        if first.deviation - start <= FIRST_POINT_FRACTION * distance {
            return 0.0;
        }
        let income = first.income + put.dividend.abs() * self.spot.price * distance;
        (income * (distance / put.deviation).powi(2)).max(f64::MIN_POSITIVE)
    }

    /// Whether the drift is so strong that the density's peak could fall between the points. The
    /// boundary has then settled, and d = c/t + mt for t = √s, which is least in size at √|c/m|.
    fn may_hide_peak(&self, stretch: &Stretch) -> bool {
        let put = stretch.edge.put;
        if put.drift().abs() <= LARGEST_SWEEP * put.deviation {
            return false;
        }
        let (near, far) = (root_time(stretch.near), root_time(stretch.far));
        let m = put.drift() / put.deviation;
        let c = (self.spot.x - stretch.edge.start + stretch.first().shift) / put.deviation;
        let t = (c / m).abs().sqrt().max(near).min(far);
        m.abs() * (far - near) > LARGEST_SWEEP
            && (c / t + m * t).abs() < UNDERFLOW_DEVIATIONS + put.deviation * t
    }
}

/// √s at a distance.
fn root_time(distance: f64) -> f64 {
    let root = 1.0 - distance.powi(4);
    distance * distance * ((1.0 + root) * (1.0 + root * root)).sqrt()
}
