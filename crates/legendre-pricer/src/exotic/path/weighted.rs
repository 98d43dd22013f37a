//! The transform of a weighted sum of log returns, Z = Σ wⱼxⱼ, where xⱼ is the change of ln(S/F) in step j.
//!
//! The Lévy part's returns are independent, so it adds Σ Δⱼ ψ(wⱼz) to ln E e^(zZ), where ψ is its
//! exponent and Δⱼ the step's length. Heston's returns are independent given the variance on each date,
//! and each [step](HestonStep) turns an exponential of the later variance into one of the earlier.

use std::array::from_fn;

use charfn_models::HestonStep;
use charfn_simd::{
    Block, ComplexBlock, ComplexLanes, Kernel, LANES, Lanes, Number, Tracked, dispatch,
};
use legendre_fourier::{SAMPLE_COST, Source, Survey};

use super::steps::Increments;
use crate::error::LOST_DIGITS;
use crate::exotic::model::HestonParts;
use crate::source::{ModelSource, USUAL_VOLATILITY};
use crate::{Error, Estimate};

/// An edge of the strip is sought this far from 0 or 1: no contour fits nearer, and none goes farther.
const NEAREST_EDGE: f64 = 1e-9;
const FARTHEST_EDGE: f64 = 1e12;
/// It is found to within this factor, from the inside. Contours stop 3% short of it in any case.
const EDGE_RATIO: f64 = 1.01;

/// A step's length in years, and the weight of its return, from 0 to 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct WeightedStep {
    pub gap: f64,
    pub weight: f64,
}

/// The source of Z − ln E e^Z.
pub(super) struct WeightedReturns<'a> {
    steps: &'a [WeightedStep],
    heston: Option<&'a HestonParts>,
    /// The Lévy part over all the steps.
    levy: Option<ModelSource<'a>>,
    /// ln E e^Z.
    pub log_mean: Estimate,
    strip: (f64, f64),
}

impl<'a> WeightedReturns<'a> {
    /// The sum over steps that follow each other from today.
    pub(super) fn new(
        increments: &'a Increments,
        steps: &'a [WeightedStep],
    ) -> Result<Self, Error> {
        let years = steps.iter().map(|step| step.gap).sum();
        let law = increments.levy().map(|model| model.at(years)).transpose();
        let mut source = Self {
            steps,
            heston: increments.heston(),
            levy: law.map_err(|_| LOST_DIGITS)?.map(ModelSource::new),
            log_mean: Estimate::new(0.0, 0.0),
            strip: (0.0, 1.0),
        };
        let at_one = Survey::along(&source, 1.0, [0.0; LANES]);
        if at_one.is_lost(0) {
            return Err(LOST_DIGITS);
        }
        source.log_mean = Estimate::new(at_one.logs().re[0], at_one.errors()[0]);
        let (lower, upper) = source.levy.map_or((f64::NEG_INFINITY, f64::INFINITY), |s| s.strip());
        let heaviest = steps.iter().map(|step| step.weight).fold(f64::MIN_POSITIVE, f64::max);
        source.strip = (source.edge(0.0, lower / heaviest), source.edge(1.0, upper / heaviest));
        Ok(source)
    }

    /// How far from a `pole`, 0 or 1, Heston's moments stay finite on the way to the `outer` edge.
    fn edge(&self, pole: f64, outer: f64) -> f64 {
        let Some(&HestonParts { kappa, xi, rho, .. }) = self.heston else { return outer };
        let at = |distance: f64| pole + distance.copysign(pole - 0.5);
        let is_finite = |distance: f64| {
            let back = |later, step: &WeightedStep| {
                HestonStep::new(kappa, xi, rho, step.gap)
                    .real_slope(at(distance) * step.weight, later)
            };
            self.steps.iter().rev().try_fold(0.0, back).is_some()
        };
        let (mut inside, mut outside) = (NEAREST_EDGE, (outer - pole).abs().min(FARTHEST_EDGE));
        if is_finite(outside) {
            return at(outside);
        }
        while outside > EDGE_RATIO * inside {
            let middle = (inside * outside).sqrt();
            *if is_finite(middle) { &mut inside } else { &mut outside } = middle;
        }
        if inside > NEAREST_EDGE { at(inside) } else { pole }
    }

    /// The steps that the Lévy part counts in, each with its share of that part's time.
    fn levy_steps(&self, levy: &ModelSource) -> impl Iterator<Item = (f64, f64)> {
        let years = levy.law.maturity();
        let counted = self.steps.iter().filter(|step| step.weight > 0.0 && step.gap > 0.0);
        counted.map(move |step| (step.weight, step.gap / years))
    }

    /// Adds the Lévy part at one block of points, and its error if that is wanted.
    fn add_levy(&self, z: &ComplexBlock, log: &mut ComplexBlock, error: Option<&mut Block>) {
        let Some(levy) = &self.levy else { return };
        let scaled = |(weight, _): (f64, f64)| ComplexBlock {
            re: z.re.map(|re| weight * re),
            im: z.im.map(|im| weight * im),
        };
        let points: Vec<_> = self.levy_steps(levy).map(scaled).collect();
        let mut terms = vec![ComplexBlock::default(); points.len()];
        if let Some(error) = error {
            let mut errors = vec![Block::default(); points.len()];
            levy.sample_with_errors(&points, &mut terms, &mut errors);
            // The weight and the share are rounded, and the roundings of the sum add in quadrature.
            let rounding = (2.0 + (points.len() as f64).sqrt()) * f64::EPSILON;
            for ((_, share), (term, own)) in self.levy_steps(levy).zip(terms.iter().zip(errors)) {
                *error =
                    from_fn(|i| error[i] + share * (own[i] + rounding * term.get(i).l1_norm()));
            }
        } else {
            levy.sample(&points, &mut terms);
        }
        for ((_, share), term) in self.levy_steps(levy).zip(&terms) {
            add_scaled(log, share, term);
        }
    }

    /// ln m at one block of points, and its error if that is wanted.
    fn log(&self, z: &ComplexBlock, mut error: Option<&mut Block>) -> ComplexBlock {
        let (steps, log_mean) = (self.steps, self.log_mean.value());
        if let Some(error) = &mut error {
            **error = from_fn(|lane| f64::EPSILON * (log_mean * z.get(lane)).l1_norm());
        }
        let of_heston =
            |heston| dispatch(HestonSteps { heston, steps, z, error: error.as_deref_mut() });
        let mut log = self.heston.map(of_heston).unwrap_or_default();
        self.add_levy(z, &mut log, error);
        add_scaled(&mut log, -log_mean, z);
        log
    }
}

fn add_scaled(sum: &mut ComplexBlock, factor: f64, term: &ComplexBlock) {
    for lane in 0..LANES {
        sum.re[lane] += factor * term.re[lane];
        sum.im[lane] += factor * term.im[lane];
    }
}

impl Source for WeightedReturns<'_> {
    fn sample(&self, points: &[ComplexBlock], logs: &mut [ComplexBlock]) {
        points.iter().zip(logs).for_each(|(z, log)| *log = self.log(z, None));
    }

    fn strip(&self) -> (f64, f64) {
        self.strip
    }

    fn sample_with_errors(&self, z: &[ComplexBlock], logs: &mut [ComplexBlock], out: &mut [Block]) {
        for ((z, log), error) in z.iter().zip(logs).zip(out) {
            *log = self.log(z, Some(error));
        }
    }

    fn revival(&self, alpha: f64, omega: f64) -> f64 {
        self.levy.map_or(0.0, |levy| {
            let own =
                |(weight, share): (f64, f64)| share * levy.revival(weight * alpha, weight * omega);
            self.levy_steps(&levy).map(own).sum()
        })
    }

    fn deviation(&self) -> f64 {
        let years: f64 = self.steps.iter().map(|step| step.gap * step.weight * step.weight).sum();
        USUAL_VOLATILITY * years.sqrt()
    }

    fn cost(&self) -> f64 {
        let each = self.heston.map_or(0.0, |_| SAMPLE_COST) + self.levy.map_or(0.0, |s| s.cost());
        each * self.steps.len() as f64
    }
}

/// Heston's part of ln E e^(zZ), whose error is added to `error` if that is wanted.
struct HestonSteps<'a> {
    heston: &'a HestonParts,
    steps: &'a [WeightedStep],
    z: &'a ComplexBlock,
    error: Option<&'a mut Block>,
}

impl HestonSteps<'_> {
    #[inline(always)]
    fn log<Z: Number<Real: From<f64>>>(&self, z: Z) -> Z {
        let HestonParts { v0, kappa, theta, xi, rho, .. } = *self.heston;
        let [v0, kappa, theta, xi, rho] = [v0, kappa, theta, xi, rho].map(Z::Real::from);
        let (mut integral, mut slope) = (z.constant(0.0), z.constant(0.0));
        for step in self.steps.iter().rev() {
            let (own, earlier) =
                HestonStep::new(kappa, xi, rho, step.gap.into()).back(z * step.weight, slope);
            (integral, slope) = (integral + own, earlier);
        }
        integral * (kappa * theta) + slope * v0
    }
}

impl Kernel for HestonSteps<'_> {
    type Output = ComplexBlock;

    #[inline(always)]
    fn run<V: Lanes>(mut self, lanes: V) -> ComplexBlock {
        let z = ComplexLanes::load(lanes, self.z);
        let Some(error) = self.error.take() else { return self.log(z).store() };
        // A frequency is a rounded product, while the real part is exact.
        let log = self.log(Tracked::new(z, z.im.abs() * f64::EPSILON));
        *error = (lanes.load(error) + log.error()).store();
        log.get().store()
    }
}
