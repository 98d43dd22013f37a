//! Chooses the damping α and the period L from the targets, by Chernoff's inequality.
//!
//! Sampling h with spacing 2π/L adds to the integral at k the damped expectations at k ± L, k ± 2L,
//! and so on, each on its far side. For β ≥ 1 in the strip, an expectation above k is at most
//! C(β) m(β) e^((s − β)k), and for β ≤ 0 one below k is. So each side's aliases sum to at most
//!
//! C(β) m(β) e^((s − β)k) / (e^(|β − α|L) − 1).
//!
//! C is 1 for steps. For ramps it is at most 1/(1 + eδ), where δ is the distance from β to the nearer
//! of 0 and 1.
//!
//! Finding the source's own error costs several times as much as its value, and only the two β that are
//! chosen need it. So the search may [presume](Probing::Presumed) that error to be small, and leave the
//! check to the next survey: [`Ladder::confirming`](crate::trapezoid::Ladder::confirming). Nothing else that it
//! presumed bears on an error, since the other probes only steer the search and the choice of α.

use std::f64::consts::{E, TAU};

use charfn_simd::{Block, Kernel, LANES, Lanes, dispatch};

use crate::approx::Targets;
use crate::chernoff::Chernoff;
use crate::integrand::Integrand;
use crate::points::Extent;
use crate::shape::Shape;

/// Each side's aliases may use this share of the target.
const ALIAS_SHARE: f64 = 0.2;
/// The values of β tried on one side, as shares of the farthest.
const PROBES: [f64; LANES / 2] = [1.0, 0.87, 0.6, 0.3];
/// The farthest β, as a share of the way to the strip's edge.
const EDGE_SHARE: f64 = 0.97;
/// The least distance of the farthest β. A side with less room than this is not probed.
const LEAST_REACH: f64 = 1e-3;
/// The greatest, which suits a law as narrow as the rounding of a point.
const GREATEST_REACH: f64 = 1e9;
/// The probes move in if ln m at the nearest is above this share of its best value.
const TOO_FAR: f64 = 0.5;
/// They move out if ln m at the farthest is below this share of it.
const TOO_NEAR: f64 = 0.25;
/// eˣ − 1 ≥ e^(x − `DECAY_SLACK`) for x ≥ `LEAST_DECAY`.
const LEAST_DECAY: f64 = 4.0;
const DECAY_SLACK: f64 = 0.019;
/// The period allows for this error in ln m(β), which lengthens it by about a part in 20,000.
const PRESUMED_ERROR: f64 = 1e-3;
/// The probes move in or out at most this many times.
const MOST_ROUNDS: usize = 8;
/// The values of α tried, as shares of the way from ½ to the one that needs the shortest period.
const DAMPINGS: Block = [0.0, 1.0, 0.85, 0.7, 0.5, 0.3, 0.15, 0.05];
/// α keeps this far from the poles at 0 and 1.
const POLE_CLEARANCE: f64 = 0.25;
/// Derivatives of ln m vanish at the poles, so a β nearer than this says nothing of a derivative's tail.
const DERIVATIVE_CLEARANCE: f64 = 0.1;
/// The margin on the estimate of a derivative's aliases.
const DERIVATIVE_MARGIN: f64 = 16.0;
/// A law is taken to vary, on both sides, on the scale of this share of the farthest β on either.
const SHARPNESS_SHARE: f64 = 0.125;
/// The relative rounding error of a damped sum, which limits how far damping may magnify it.
const TYPICAL_ROUNDING: f64 = 1e-13;

#[derive(Clone, Copy)]
pub(crate) struct Contour {
    pub(crate) alpha: f64,
    /// Infinite if no period is known to be safe.
    pub(crate) period: f64,
    pub(crate) aliasing: Targets,
    /// The inequalities below 0 and above 1 that the aliasing rests on.
    pub(crate) premises: [Chernoff; 2],
}

/// How the source is evaluated on the real axis.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Probing {
    /// With its errors.
    Surveyed,
    /// Without them. The contour's premises are then still to be confirmed.
    Presumed,
}

/// One use of Chernoff's inequality.
#[derive(Clone, Copy)]
struct Bound {
    beta: f64,
    /// ln m(β).
    log_moment: f64,
    /// The value of |β − α|L at which the aliases meet their share of the target.
    decay: f64,
}

/// The search for β below 0 or above 1.
struct Search {
    pole: f64,
    direction: f64,
    /// The distance of the farthest probe from the pole, or 0 if this side is not probed.
    reach: f64,
    limit: f64,
    best: Bound,
}

impl Search {
    fn probe(&self, share: f64) -> f64 {
        if self.reach > 0.0 { self.pole + self.direction * self.reach * share } else { 0.5 }
    }

    /// Moves the probes if they are far from where ln m(β) ≈ `wanted`, which is best for a normal
    /// law. Returns whether they moved.
    fn adjust(&mut self, log_moments: &[f64], wanted: f64) -> bool {
        let (farthest, nearest) = (log_moments[0], log_moments[PROBES.len() - 1]);
        let old = self.reach;
        if nearest > wanted * TOO_FAR {
            self.limit = old * PROBES[PROBES.len() - 1];
            self.reach = self.limit.max(LEAST_REACH).min(old);
        } else if farthest < wanted * TOO_NEAR {
            self.reach = (old * (2.0 * wanted / farthest.abs()).sqrt()).min(self.limit);
        }
        self.reach != old
    }
}

impl Contour {
    /// The distance between even samples.
    #[inline]
    pub(crate) fn spacing(&self) -> f64 {
        TAU / self.period
    }

    /// The aliases of a column are at most this times its ∫|h| dω/π along the line of a premise, where h is
    /// scaled to m = 1 on the real axis.
    pub(crate) fn alias_weight(&self, shape: Shape, extent: Extent) -> f64 {
        let weight = |Chernoff { alpha: beta, log_moment }| {
            let decay = (beta - self.alpha).abs() * self.period - DECAY_SLACK;
            (log_moment + extent.greatest(shape.exponent(beta)) - decay).exp()
        };
        self.premises.map(weight).iter().sum()
    }

    /// The cheapest contour found for these undamped errors, or `None` if X is identically 0.
    pub(crate) fn plan(
        integrand: &Integrand<'_>,
        extent: Extent,
        targets: Targets,
        probing: Probing,
    ) -> Option<Self> {
        let (deviation, wanted) =
            (integrand.source.deviation(), -(ALIAS_SHARE * targets.value).ln());
        (deviation != 0.0)
            .then(|| dispatch(Planner { integrand, extent, targets, probing, deviation, wanted }))?
    }
}

struct Planner<'a> {
    integrand: &'a Integrand<'a>,
    extent: Extent,
    targets: Targets,
    probing: Probing,
    deviation: f64,
    /// Minus the logarithm of each side's share of the target.
    wanted: f64,
}

impl Kernel for Planner<'_> {
    type Output = Option<Contour>;

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Option<Contour> {
        let Self { integrand, wanted, .. } = self;
        // The lower half of the lanes searches below 0, and the upper half above 1.
        let poles = std::array::from_fn(|lane| (lane / PROBES.len()) as f64);
        let decays = self.decays(lanes.load(&poles), lanes, lanes).store();
        let guess = (2.0 * wanted).sqrt() / self.deviation;
        let search = |pole: f64, direction: f64, edge: f64, decay: f64| {
            let limit = (EDGE_SHARE * direction * (edge - pole)).min(GREATEST_REACH);
            let reach = if limit < LEAST_REACH { 0.0 } else { guess.max(LEAST_REACH).min(limit) };
            Search {
                pole,
                direction,
                reach,
                limit,
                best: Bound { beta: pole, log_moment: 0.0, decay },
            }
        };
        let (lower, upper) = integrand.strip;
        let mut sides =
            [search(0.0, -1.0, lower, decays[0]), search(1.0, 1.0, upper, decays[LANES - 1])];

        let mut balanced = 0.5;
        for _ in 0..MOST_ROUNDS {
            let betas = std::array::from_fn(|lane| {
                sides[lane / PROBES.len()].probe(PROBES[lane % PROBES.len()])
            });
            let bounds = match self.probing {
                Probing::Surveyed => Chernoff::probe(integrand.source, betas),
                Probing::Presumed => Chernoff::presumed(integrand.source, betas),
            };
            let log_moments = bounds.map(|bound| bound.log_moment);
            // By Jensen's inequality, m is 1 away from 0 and 1 only if X is constant. Had terms
            // cancelled, their errors would show here, so only a survey's verdict is believed.
            if log_moments == [0.0; LANES] {
                return None;
            }
            let (beta, gradients) =
                (lanes.load(&betas), lanes.load(&integrand.gradient_sizes(betas)));
            let decay = self.decays(beta, lanes.load(&log_moments), gradients);
            // The best β depends on α and the best α on β; two passes settle both. The period is
            // decay/|β − α|, so its reciprocal is compared, which needs one division for all.
            let (rates, decays) = ((lanes.splat(1.0) / decay).store(), decay.store());
            for _ in 0..2 {
                for (index, side) in
                    sides.iter_mut().enumerate().filter(|(_, side)| side.reach > 0.0)
                {
                    let mut best = side.direction * (side.best.beta - balanced) / side.best.decay;
                    for lane in index * PROBES.len()..(index + 1) * PROBES.len() {
                        let frequency = side.direction * (betas[lane] - balanced) * rates[lane];
                        if frequency > best && frequency > 0.0 {
                            let (beta, log_moment) = (betas[lane], log_moments[lane]);
                            (best, side.best) =
                                (frequency, Bound { beta, log_moment, decay: decays[lane] });
                        }
                    }
                }
                let [below, above] = [sides[0].best, sides[1].best];
                balanced = (below.beta * above.decay + above.beta * below.decay)
                    / (below.decay + above.decay);
            }
            let (below, above) = log_moments.split_at(PROBES.len());
            if !(sides[0].adjust(below, wanted) | sides[1].adjust(above, wanted)) {
                break;
            }
        }

        let bounds = [sides[0].best, sides[1].best];
        let (alpha, period) = self.damping(lanes, bounds, balanced);
        let is_unbounded = integrand.has_derivatives()
            && bounds.iter().any(|bound| (bound.beta - 0.5).abs() < 0.5 + DERIVATIVE_CLEARANCE);
        let period = if is_unbounded { f64::INFINITY } else { period };
        let premises = bounds.map(|Bound { beta, log_moment, .. }| Chernoff {
            alpha: beta,
            log_moment: log_moment + PRESUMED_ERROR,
        });
        Some(Contour { alpha, period, aliasing: self.targets.scaled(2.0 * ALIAS_SHARE), premises })
    }
}

impl Planner<'_> {
    /// The greatest of (s − α)k over the points.
    #[inline(always)]
    fn greatest_exponent<V: Lanes>(&self, alpha: V) -> V {
        let slope = -alpha + self.integrand.shape.exponent(0.0);
        (slope * self.extent.least).max(slope * self.extent.greatest)
    }

    /// [`Bound::decay`] for each β. A NaN passes through, and gives a bound that is never chosen.
    ///
    /// With derivatives, C(β) is raised until their aliases meet their target too. That part is an
    /// estimate: in a tail that falls like e^(−βk), each derivative in k multiplies the expectation by
    /// about |β|, and each derivative in a variable by that of ln m(β), whose sizes sum to `gradients`.
    /// An alias may also land in the bulk, which can be as sharp as the steeper tail.
    #[inline(always)]
    fn decays<V: Lanes>(&self, beta: V, log_moment: V, gradients: V) -> V {
        let (integrand, one, distance) =
            (self.integrand, beta.splat(1.0), (beta - 0.5).abs() - 0.5);
        let mut factor =
            if integrand.shape == Shape::Ramp { one / (distance * E + 1.0) } else { one };
        if integrand.has_derivatives() {
            let steepest = integrand.multipliers.iter().map(|m| m.linear.abs()).fold(0.0, f64::max);
            let distance = distance.max(beta.splat(SHARPNESS_SHARE * distance.greatest()));
            let multiplier =
                (distance + 2.0) * (distance + 2.0) + gradients + (distance + 1.0) * steepest;
            let ratio =
                multiplier * (DERIVATIVE_MARGIN * self.targets.value / self.targets.derivative);
            factor = factor * V::select(ratio.lt(one), one, ratio);
        }
        let log_ratio = factor.ln() + log_moment + self.greatest_exponent(beta) + self.wanted;
        let least = beta.splat(LEAST_DECAY);
        V::select(log_ratio.lt(least), least, log_ratio) + (DECAY_SLACK + PRESUMED_ERROR)
    }

    /// α and L. The `balanced` α needs the shortest period, but damping magnifies the errors at one
    /// end of the points, which costs bandwidth and, past a limit, is more than rounding allows.
    #[inline(always)]
    fn damping<V: Lanes>(&self, lanes: V, [below, above]: [Bound; 2], balanced: f64) -> (f64, f64) {
        let (zero, infinity) = (lanes.splat(0.0), lanes.splat(f64::INFINITY));
        let offset = lanes.load(&DAMPINGS) * (balanced - 0.5);
        let inside = offset.abs().min(lanes.splat(0.5 - POLE_CLEARANCE)).copysign(offset);
        let alpha =
            V::select(offset.abs().lt(lanes.splat(0.5 + POLE_CLEARANCE)), inside, offset) + 0.5;

        // ln m is convex and 0 at the poles, so it lies below the chord to the bound's β.
        let slope = |bound: Bound, pole: f64| {
            if bound.beta == pole { 0.0 } else { bound.log_moment / (bound.beta - pole) }
        };
        let chord = (alpha * slope(below, 0.0)).max((alpha - 1.0) * slope(above, 1.0)).max(zero);
        let magnification = chord + self.greatest_exponent(alpha);
        let rooms = [alpha - below.beta, -alpha + above.beta];
        let period = (lanes.splat(below.decay) / rooms[0]).max(lanes.splat(above.decay) / rooms[1]);
        let period = V::select(zero.lt(rooms[0]) & zero.lt(rooms[1]), period, infinity);

        let noise = self.integrand.source.noise().unwrap_or(0.0).max(TYPICAL_ROUNDING);
        let most = (self.targets.value / noise).ln().max(1.0);
        let work = period * (magnification.max(zero) * 0.5 + self.wanted);
        let work = V::select(magnification.le(lanes.splat(most)), work, infinity).store();
        let best =
            (1..LANES).fold(0, |best, lane| if work[lane] < work[best] { lane } else { best });
        (alpha.store()[best], period.store()[best])
    }
}
