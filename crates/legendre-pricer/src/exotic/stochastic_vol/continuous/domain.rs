//! Where the paths go, and so where the knots must be. Here y is measured from today's.
//!
//! The weights and widths of the features were chosen on a hundred random options, for the least work at an
//! error of 10⁻⁶. Doubling or halving any of them changes that work by about a tenth.

use std::f64::consts::PI;

use legendre_fourier::{ChernoffLadder, Side, Source};

use super::jumps::Diffusion;
use super::mesh::{Feature, Mesh};
use super::spline::Splines;
use crate::exotic::stochastic_vol::variance::VarianceProcess;

/// The features in y: the course of the bulk, the peak, each barrier and a lone strike.
const COURSE_WIDTH: f64 = 1.5;
const PEAK_WEIGHT: f64 = 0.3;
const BARRIER_WEIGHT: f64 = 0.4;
const BARRIER_WIDTH: f64 = 2.0;
const STRIKE_WEIGHT: f64 = 0.5;
/// The features in v, which are both at 0: the usual variance, and the corners that it makes with barriers.
const USUAL_WEIGHT: f64 = 0.5;
const USUAL_WIDTH: f64 = 0.4;
const CORNER_WEIGHT: f64 = 0.2;

/// The peak is an atom when ρ is ±1. It is taken to be no narrower than at |ρ| = 0.995.
const LEAST_INDEPENDENCE: f64 = 0.1;
/// Normal jumps leave this ratio of two dips when their deviation is a third of their mean. Broader ones smooth
/// a kink over about a cell of the first meshes.
const LEAST_DIP: f64 = 0.01;
/// The range of the variance is wider by this fraction at each end, so that it is never one point.
const VARIANCE_MARGIN: f64 = 0.01;
/// The weight in v is a gamma density. Its shape is that of the stationary law, 2κθ/ξ², so that the
/// density of the paths is smooth once it is divided by it. This least shape keeps it integrable.
const LEAST_SHAPE: f64 = 1e-6;
/// A greater shape would neglect a small variance today.
const GREATEST_SHAPE: f64 = 2.0;

/// How far a path goes below and above its start, but for some probability on each side. Doob's inequality
/// holds whether the walk is a Lévy process or not, if it is the logarithm of a martingale or minus one.
pub(super) fn reach(walk: &dyn Source, probability: f64) -> [f64; 2] {
    [Side::Below, Side::Above]
        .map(|side| ChernoffLadder::new(walk, side).path_distance(probability))
}

/// Whether a Lévy `walk` may have jumps that are close to one `length`. Its transform then dips at each odd
/// multiple of π/`length`, and the second dip is not far shallower than the first.
pub(super) fn may_jump_by(walk: &dyn Source, length: f64) -> bool {
    let [first, second] = [PI, 3.0 * PI].map(|phase| walk.revival(0.0, phase / length));
    second > LEAST_DIP * first
}

/// The same process, but for any growth of its mean beyond the inflow. That comes from a few paths.
fn tamed(process: &VarianceProcess) -> VarianceProcess {
    VarianceProcess { reversion: process.reversion.max(0.0), ..*process }
}

/// The bulk of the paths at maturity.
pub(super) struct Bulk {
    /// Their mean variance until then.
    pub variance: f64,
    /// The width of their density.
    pub width: f64,
    /// How far the model alone has moved them.
    pub drift: f64,
    /// The paths whose variance is soon spent end in a peak. This is its distance from the rest, and its
    /// width. There is none if ξ is 0.
    peak: Option<[f64; 2]>,
}

impl Bulk {
    pub(super) fn new(process: &VarianceProcess, levy: Option<&dyn Source>, maturity: f64) -> Self {
        let VarianceProcess { v0, inflow, xi, rho, convexity, .. } = *process;
        let integral = tamed(process).integral(0.0, maturity);
        // At high frequencies, Heston's transform is like exp(−ω(√(1 − ρ²) + iρ)(v₀ + κθT)/ξ).
        let spent = (v0 + inflow * maturity) / xi;
        let width = integral.sqrt().min(spent);
        let like = levy.map(|levy| Diffusion::like(levy, 1.0 / width)).unwrap_or_default();
        let blur = (0.5 * like.variance + like.killing * width * width).max(0.0).sqrt();
        let independence = (1.0 - rho * rho).sqrt().max(LEAST_INDEPENDENCE);
        Self {
            variance: integral / maturity,
            width: width.hypot(blur),
            drift: like.drift + convexity * width * width,
            peak: spent.is_finite().then(|| [-rho * spent, (spent * independence).hypot(blur)]),
        }
    }
}

/// Where a drift takes a point.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Course {
    pub least: f64,
    pub most: f64,
    last: f64,
}

impl Course {
    pub(super) fn of(moves: impl Iterator<Item = f64>) -> Self {
        moves.fold(Self::default(), |before, change| {
            let last = before.last + change;
            Self { least: before.least.min(last), most: before.most.max(last), last }
        })
    }
}

/// The interval of y that the surviving paths keep to, and what happens in it.
pub(super) struct Domain {
    pub process: VarianceProcess,
    pub maturity: f64,
    pub ends: [f64; 2],
    /// The ends that are barriers.
    pub barriers: Vec<f64>,
    pub bulk: Bulk,
    pub course: Course,
    /// The strike, unless there is a chain of them.
    pub strike: Option<f64>,
    /// The distance to a barrier that one jump of nearly a fixed size may reach, if gamma is wanted. The value has
    /// a kink at the barrier, so gamma may then have one at today's point.
    pub jump_to_barrier: Option<f64>,
}

impl Domain {
    pub(super) fn length(&self) -> f64 {
        self.ends[1] - self.ends[0]
    }

    /// The value is singular in the corner where a barrier meets v = 0, and its shape there depends only on the
    /// ratio of v to the distance. This is the ratio at which the two matter equally. The meshes resolve the
    /// corner down to today's point.
    fn corner_slope(&self) -> f64 {
        let drift = (self.course.most - self.course.least) / self.maturity;
        drift.max(self.process.xi).max(self.process.inflow.sqrt())
    }

    /// The splines in y at some density of knots, unless they are too many.
    pub(super) fn splines(&self, density: f64) -> Option<Splines> {
        let (Bulk { width, peak, .. }, Course { least, most, last }) = (&self.bulk, self.course);
        let mut features =
            vec![Feature { span: [least, most], width: COURSE_WIDTH * width, weight: 1.0 }];
        features.extend(peak.map(|[place, width]| Feature::at(last + place, width, PEAK_WEIGHT)));
        // A drift that outruns the diffusion leaves a narrower layer at a barrier.
        let layer = width * (width / (most - least)).min(1.0);
        features.extend(self.barriers.iter().map(|&end| {
            let corner = end.abs().max(self.process.v0 / self.corner_slope());
            Feature::at(
                end,
                BARRIER_WIDTH * layer.min(corner) / (density * density),
                BARRIER_WEIGHT,
            )
        }));
        features.extend(self.jump_to_barrier.map(|distance| {
            let own = BARRIER_WIDTH * layer.min(distance) / (density * density);
            Feature::at(0.0, own, BARRIER_WEIGHT)
        }));
        features.extend(self.strike.map(|strike| Feature::at(strike, *width, STRIKE_WEIGHT)));
        Some(Splines::new(Mesh::new(self.ends, &features)?.knots(density)?, 1.0, 0.0))
    }

    /// The splines in v, on a range that the variance leaves with about this probability, unless they
    /// cannot follow it.
    pub(super) fn variance_splines(&self, probability: f64, density: f64) -> Option<Splines> {
        let (process, maturity) = (&self.process, self.maturity);
        let VarianceProcess { v0, inflow, reversion, xi, .. } = *process;
        // Where the drift enters the range, the values near that end are extrapolated. So it is far ahead.
        let ahead = tamed(process).mean(2.0 * maturity);
        let horizons = [maturity, maturity.min(reversion.abs().recip())];
        let roots = horizons.map(|horizon| process.root_range(horizon, -probability.ln())).concat();
        let [lowest, highest] = [f64::min, f64::max]
            .map(|pick| roots.iter().map(|root| root.max(0.0).powi(2)).fold(ahead, pick));
        let ends = [lowest * (1.0 - VARIANCE_MARGIN), highest * (1.0 + VARIANCE_MARGIN)];
        let corners = self.barriers.iter().map(|end| v0.max(end.abs() * self.corner_slope()));
        let features = [
            Feature::at(0.0, USUAL_WIDTH * self.bulk.variance, USUAL_WEIGHT),
            Feature::at(0.0, corners.fold(self.bulk.variance, f64::min) / density, CORNER_WEIGHT),
        ];
        let shape = if inflow > 0.0 { 2.0 * inflow / (xi * xi) } else { 0.0 };
        // The weight falls as the variance's own tail does, if that leaves its mean some weight.
        let scale = process.scale(maturity).max(v0).max(process.mean(maturity)).max(ahead);
        // A coarse mesh takes the weight's mean for the variance's own. If the least shape has raised that
        // too far, every mesh knocks out every path, and they all agree.
        if (LEAST_SHAPE - shape) * scale > self.bulk.variance {
            return None;
        }
        let knots = Mesh::new(ends, &features)?.knots(density)?;
        Some(Splines::new(knots, shape.clamp(LEAST_SHAPE, GREATEST_SHAPE), scale.recip()))
    }
}
