//! Choosing a method for an integrand.
//!
//! With z = α + iω, each integral is e^((s − α)k) m(α) S(k), where
//!
//! S(k) = (1/π) Re ∫₀^∞ h(ω) e^(−iωk) dω,   h = m(z) R(z) M(z) / m(α).
//!
//! A method returns the damped sum S(k) with its error. [`trapezoid`](crate::trapezoid) samples h evenly, and expands S
//! in Legendre series over k. [`filon`] expands h itself over ω, for when h decays too slowly for that.

use std::f64::consts::PI;

use charfn_simd::LANES;

use crate::approx::{ApproxBlock, Targets};
use crate::contour::{Contour, Probing};
use crate::filon::{self, Limits, Start};
use crate::integrand::Integrand;
use crate::inversion::{Damping, Inversion, Method};
use crate::points::{Extent, Points};
use crate::trapezoid::{EvenSum, Ladder, Plan};

/// A planned contour aims no lower than this, where rounding takes over.
const FINEST_TARGET: f64 = 1e-14;
/// Nor higher than this, where the work no longer falls.
const LOOSEST_TARGET: f64 = 1e-4;
/// On a given contour, targets stay above this share of ∫|h| over the first segment, since rounding
/// would hide any gain.
const FINEST_SHARE: f64 = f64::EPSILON;
/// They stay below this share, or the walk could end before the tail has a finite bound.
const LOOSEST_SHARE: f64 = 1e-3;
/// Beyond a frequency of 10¹⁸, a double no longer resolves the phase at any point. 4,096 segments
/// take a few milliseconds.
const LIMITS: Limits = Limits { frequency: 1e18, segments: 4096 };

fn reachable(targets: Targets) -> Targets {
    targets.map(|target| target.clamp(FINEST_TARGET, LOOSEST_TARGET))
}

impl Integrand<'_> {
    /// The integrals to absolute `targets`, on the contour and by the method that are predicted to
    /// cost least. `None` if X is always 0: see [`Inversion::of_certain`].
    ///
    /// A target is missed where rounding or the limit on work, a few milliseconds, is in the way.
    pub fn invert(&self, points: &Points, targets: Targets) -> Option<Inversion> {
        let targets = reachable(targets);
        let (contour, ladder) = self.contour(points.extent, targets)?;
        let mut sum = EvenSum::new();
        Some(match self.even_plan(points.extent, contour, targets, ladder) {
            Some(plan) if plan.sample(self, &mut sum) => sum.invert(points),
            _ => self.invert_along(contour.alpha, points, |_| targets),
        })
    }

    /// Makes `sum` the even samples that [`invert`](Self::invert) would take for points of this extent,
    /// and says whether it would take any. Up to 256 samples of one column are not allocated.
    ///
    /// With a `target` for the first column alone, the others are the exact derivatives of its sum. That is
    /// what a search for a best fit needs, and it costs much less than an error for them.
    pub fn sample_evenly(&self, extent: Extent, target: f64, sum: &mut EvenSum) -> bool {
        let (first, targets) = (
            Self { multipliers: &self.multipliers[..1], ..*self },
            reachable(Targets::all(target)),
        );
        let contour = first.contour(extent, targets);
        let plan =
            contour.and_then(|(contour, ladder)| first.even_plan(extent, contour, targets, ladder));
        plan.is_some_and(|plan| plan.sample(self, sum))
    }

    /// The cheapest contour found and a first look along it, or `None` if X is always 0.
    ///
    /// This is the one place where a contour is presumed. It leaves here only once it is confirmed.
    #[inline]
    fn contour(&self, extent: Extent, targets: Targets) -> Option<(Contour, Ladder)> {
        // The error of a source that is solved numerically is seldom as small as is presumed.
        if self.source.noise().is_none()
            && let Some(contour) = Contour::plan(self, extent, targets, Probing::Presumed)
            && let Some(ladder) = Ladder::confirming(self.source, &contour)
        {
            return Some((contour, ladder));
        }
        let contour = Contour::plan(self, extent, targets, Probing::Surveyed)?;
        Some((contour, Ladder::whole(self.source, &contour)))
    }

    /// The plan for even samples, unless the expansion in frequency would cost less.
    #[inline]
    fn even_plan(
        &self,
        extent: Extent,
        contour: Contour,
        targets: Targets,
        ladder: Ladder,
    ) -> Option<Plan> {
        Plan::new(self, extent, contour, targets, ladder).filter(|plan| {
            let own = plan.cost(self);
            own <= filon::LEAST_COST
                || own <= filon::cost(self, extent, contour.alpha, plan.bandwidth())
        })
    }

    /// The integrals along Re z = `alpha`, which [must be](Method::BadContour) inside the strip and neither
    /// 0 nor 1. `targets` gives those of the point at each index.
    ///
    /// With the α of [`saddle`](Self::saddle), errors are relative to the expectation on the far
    /// side of the point, however small that is.
    pub fn invert_along(
        &self,
        alpha: f64,
        points: &Points,
        targets: impl Fn(usize) -> Targets,
    ) -> Inversion {
        let clearance = self.clearance(alpha);
        if !(clearance > 0.0 && alpha.is_finite()) {
            return Inversion::on_bad_contour(self, points);
        }
        // A width that is a power of two makes every later edge exact.
        let widest = clearance.log2().floor().exp2();
        let (method, log_scale, sums) = match Start::find(self, alpha, widest) {
            Ok(start) => {
                let targets = self.damped_targets(alpha, &start, points, targets);
                let expansion = filon::expand(self, &start, Some(points), targets, LIMITS);
                let method = if expansion.is_exhausted { Method::Exhausted } else { Method::Filon };
                (method, start.log_scale, expansion.sums(points))
            }
            Err(ceiling) => (Method::LostDigits, ceiling, self.unknown_sums(points)),
        };
        let (period, aliasing) = (f64::INFINITY, Targets::all(0.0));
        let damping = Damping { shape: self.shape, alpha, log_scale, period, aliasing };
        Inversion::new(method, damping, points, sums)
    }

    /// The targets for ∫h dω that serve every point.
    fn damped_targets(
        &self,
        alpha: f64,
        start: &Start,
        points: &Points,
        targets: impl Fn(usize) -> Targets,
    ) -> Targets {
        let mut least = Targets::all(f64::INFINITY);
        for (index, k) in points.iter().enumerate() {
            let damping = (-start.log_scale - self.shape.exponent(alpha) * k).exp();
            // A target of 0 times an overflowed factor is still 0.
            let own = targets(index).map(|target| (target * damping).max(0.0));
            least.value = least.value.min(own.value);
            least.derivative = least.derivative.min(own.derivative);
        }
        let mass = start.width() * self.shape.modulus(alpha, 0.0);
        least.map(|target| PI * target.max(FINEST_SHARE * mass).min(LOOSEST_SHARE * mass))
    }

    /// What holds for any source: |S| ≤ 1, by Chernoff's inequality. Of a derivative nothing is known,
    /// unless m(α) is so small that any double times it underflows.
    fn unknown_sums(&self, points: &Points) -> Vec<ApproxBlock> {
        let errors = Targets { value: 1.0, derivative: f64::MAX };
        let sum = |index: usize| ApproxBlock {
            value: [0.0; LANES],
            error: [errors.of(index % self.columns()); LANES],
        };
        (0..points.blocks.len() * self.columns()).map(sum).collect()
    }
}
