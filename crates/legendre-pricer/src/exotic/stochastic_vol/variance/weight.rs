//! A smooth density that covers the variance's law at all times up to a horizon, and its Gauss rule.
//!
//! The variance at one time has a noncentral gamma law. The weight has the same form, and is widened to
//! hold the whole path. In units x = βv it is
//!
//! ```text
//! w(x) = x^(a − 1) e^(−x) F(λx),     F(u) = e^r / (r + a)^a,     r = √((a + 2)² + 4u),
//! ```
//!
//! where F stands in for the law's Bessel function. So √x is near √(a + λ), give or take 1/√2.
//!
//! The shape a is the process's own, 2κθ/ξ², unless that is large. With the true power of v at 0, the
//! ratio of the variance's density to the weight is smooth whether or not Feller's condition holds. With a
//! higher power, the generator would have modes near 0 that grow without bound.

use std::f64::consts::FRAC_PI_2;

use super::gauss;
use super::process::VarianceProcess;
use crate::exotic::value::RULE;

/// The weight and the variance's laws have the same range at the probability e^(−this). The number of
/// nodes needed was much the same at half of it.
const MATCHED_LEVEL: f64 = 3.0;
/// The process's own shape is kept up to this value, even if the path asks for a broader weight. Beyond
/// it, the density has vanished near 0.
const SINGULAR_SHAPE: f64 = 4.0;
/// With no inflow the shape is 0, and the law has an atom at 0. This one stands in for it.
const LEAST_SHAPE: f64 = 1e-6;
/// The greatest a + λ. The weight is then 3% wide, however certain the variance.
const GREATEST_CENTRE: f64 = 1000.0;
/// Polynomials are in ln(v + offset), with this fraction of the mean variance as the offset. From 0.5 to
/// 1.2 did about as well on market-like cases.
const OFFSET_FRACTION: f64 = 0.7;
/// The least offset in x, for a variance that is usually far below the scale of its tail.
const LEAST_OFFSET: f64 = 0.02;
/// The weight is summed on this many panels, and on one more for every two nodes.
const FEWEST_PANELS: usize = 8;
/// The lowest of them is divided this many times, by the next constant, towards the weight's singularity.
/// What is left is 10⁻¹⁰ of the range, and counts as a point.
const GRADED_PANELS: i32 = 7;
const GRADING: f64 = 4.0;

/// The weight on a finite range, which a coordinate s from 0 to 1 covers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Weight {
    shape: f64,
    noncentrality: f64,
    /// 1/β.
    unit: f64,
    /// The least x, and the same plus the offset.
    lowest: f64,
    base: f64,
    /// ln(x + offset) rises by this much over the range.
    span: f64,
}

impl Weight {
    /// The weight up to a `horizon`. It ends where it has fallen by e^(−`level`).
    pub(super) fn new(process: &VarianceProcess, horizon: f64, level: f64) -> Self {
        let [lower, upper] = process.root_range(horizon, MATCHED_LEVEL);
        let fitted = MATCHED_LEVEL * ((upper + lower) / (upper - lower)).powi(2);
        let fitted = fitted.min(GREATEST_CENTRE);
        let own = 2.0 * process.inflow / (process.xi * process.xi);
        let shape = own.min(fitted.max(SINGULAR_SHAPE)).max(LEAST_SHAPE);
        let (noncentrality, centre) = ((fitted - shape).max(0.0), fitted.max(shape).sqrt());
        let unit = (upper / (centre + MATCHED_LEVEL.sqrt())).powi(2);
        let [lowest, highest] =
            [-1.0, 1.0].map(|side| (centre + side * level.sqrt()).max(0.0).powi(2));
        let mean = 0.5 * (process.v0 + process.mean(horizon)) / unit;
        let base = lowest + (OFFSET_FRACTION * mean).max(LEAST_OFFSET);
        Self { shape, noncentrality, unit, lowest, base, span: ((highest - lowest) / base).ln_1p() }
    }

    fn x(&self, s: f64) -> f64 {
        self.lowest + self.base * (self.span * s).exp_m1()
    }

    /// v and dv/ds at a coordinate.
    pub(super) fn variance(&self, s: f64) -> (f64, f64) {
        (self.unit * self.x(s), self.unit * self.base * self.span * (self.span * s).exp())
    }

    /// The coordinate of a variance, or of the nearer end of the range.
    pub(super) fn coordinate(&self, variance: f64) -> f64 {
        let above = (variance / self.unit - self.lowest).max(0.0);
        ((above / self.base).ln_1p() / self.span).min(1.0)
    }

    fn root(&self, x: f64) -> f64 {
        ((self.shape + 2.0).powi(2) + 4.0 * self.noncentrality * x).sqrt()
    }

    /// (vw)′/w at a coordinate.
    pub(super) fn flux(&self, s: f64) -> f64 {
        let x = self.x(s);
        self.shape - x + 2.0 * self.noncentrality * x / (self.root(x) + self.shape)
    }

    /// ln w.
    fn log_density(&self, x: f64) -> f64 {
        let root = self.root(x);
        (self.shape - 1.0) * x.ln() - x + root - self.shape * (root + self.shape).ln()
    }

    /// Coordinates with masses that add up to 1, and that sum polynomials times the weight as its integral
    /// does, up to twice a `degree`. The panels are in an angle whose squared sine is s, since those
    /// polynomials oscillate evenly in it.
    fn atoms(&self, degree: usize) -> Vec<(f64, f64)> {
        let panels = FEWEST_PANELS + degree / 2;
        let width = FRAC_PI_2 / panels as f64;
        let graded = (1..=GRADED_PANELS).rev().map(|times| width / GRADING.powi(times));
        let edges: Vec<_> = graded.chain((1..=panels).map(|at| at as f64 * width)).collect();
        let (least, peak) = (edges[0].sin().powi(2), self.shape.max(1.0) + self.noncentrality);
        let density = |x: f64| (self.log_density(x) - self.log_density(peak)).exp();

        // Up to a small x, the mass of x^(a − 1) is x^a/a, and its mean is xa/(a + 1).
        let power = if self.lowest > 0.0 { 1.0 } else { self.shape };
        let first = density(self.x(least)) * (self.x(least) - self.lowest) / power;
        let mut atoms = vec![(least * power / (power + 1.0), first)];
        for &[lower, upper] in edges.array_windows() {
            for (angle, weight) in RULE.gauss().on(lower, upper) {
                let (sin, cos) = angle.sin_cos();
                let (variance, slope) = self.variance(sin * sin);
                let length = 2.0 * weight * sin * cos * slope / self.unit;
                atoms.push((sin * sin, density(variance / self.unit) * length));
            }
        }
        let total: f64 = atoms.iter().map(|atom| atom.1).sum();
        atoms.into_iter().map(|(s, mass)| (s, mass / total)).collect()
    }

    /// The Gauss rule of some `nodes`: their coordinates, in order, and their masses.
    pub(super) fn gauss_rule(&self, nodes: usize) -> (Vec<f64>, Vec<f64>) {
        gauss::rule(&self.atoms(nodes), nodes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stationary_variance_gets_the_moments_of_its_gamma_law() {
        for xi in [0.1, 0.4, 2.0] {
            let process = VarianceProcess {
                v0: 0.04,
                inflow: 0.08,
                reversion: 2.0,
                xi,
                rho: 0.0,
                convexity: 0.5,
            };
            let (weight, scale) = (Weight::new(&process, 100.0, 40.0), xi * xi / 4.0);
            let (nodes, masses) = weight.gauss_rule(32);
            let moment = |power| -> f64 {
                nodes
                    .iter()
                    .zip(&masses)
                    .map(|(&s, mass)| mass * weight.variance(s).0.powi(power))
                    .sum()
            };
            for (power, exact) in [(0, 1.0), (1, 0.04), (2, 0.04 * (0.04 + scale))] {
                assert!((moment(power) / exact - 1.0).abs() < 1e-10, "{xi} {power}");
            }
        }
    }
}
