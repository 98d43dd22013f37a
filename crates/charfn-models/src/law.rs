//! One model at one maturity.

use charfn_simd::{Block, ComplexBlock, LANES};
use num_complex::Complex64;

use crate::transform::Transform;
use crate::{Cumulants, Model, Strip, cumulants};

/// The distribution of X = ln(S<sub>T</sub>/F) under one model at one maturity, from [`Model::at`].
///
/// Values of ln m(z) mean something only for Re z inside the [`strip`](Self::strip) or in [0, 1].
#[derive(Clone, Copy, Debug)]
pub struct Law<'a> {
    model: &'a Model,
    maturity: f64,
    /// The variance of an independent normal variable added to X.
    blur: f64,
}

impl<'a> Law<'a> {
    pub(crate) fn new(model: &'a Model, maturity: f64) -> Self {
        Self { model, maturity, blur: 0.0 }
    }

    /// This law with an independent normal variable of this variance added to X, and the drift that
    /// keeps m(1) = 1. A variance that is not positive adds nothing.
    #[must_use]
    pub fn blurred(self, variance: f64) -> Self {
        Self { blur: self.blur + variance.max(0.0), ..self }
    }

    /// The model.
    pub fn model(&self) -> &'a Model {
        self.model
    }

    /// The maturity, in years.
    pub fn maturity(&self) -> f64 {
        self.maturity
    }

    /// ln m(z) = ln E e<sup>zX</sup>, continuous in z unless the model is a mixture. Eight points cost the same as one: see
    /// [`log_mgf_many`](Self::log_mgf_many).
    pub fn log_mgf(&self, z: Complex64) -> Complex64 {
        let mut log = [ComplexBlock::default()];
        self.sample(&[splat(z)], &mut log);
        log[0].get(0)
    }

    /// ln m(z), and an estimate of its absolute error, as [`sample_with_errors`](Self::sample_with_errors)
    /// gives it.
    pub fn log_mgf_with_error(&self, z: Complex64) -> (Complex64, f64) {
        let (mut log, mut error) = ([ComplexBlock::default()], [Block::default()]);
        self.sample_with_errors(&[splat(z)], &mut log, &mut error);
        (log[0].get(0), error[0][0])
    }

    /// ln m at many points.
    pub fn log_mgf_many(&self, points: &[Complex64]) -> Vec<Complex64> {
        let blocks = ComplexBlock::pack(points);
        let mut logs = vec![ComplexBlock::default(); blocks.len()];
        self.sample(&blocks, &mut logs);
        (0..points.len()).map(|i| logs[i / LANES].get(i % LANES)).collect()
    }

    /// The characteristic function E e<sup>iuX</sup>.
    pub fn characteristic(&self, u: f64) -> Complex64 {
        self.log_mgf(Complex64::new(0.0, u)).exp()
    }

    /// The strip as the formula declares it, unchecked.
    pub(crate) fn declared_strip(&self, with_gradients: bool) -> Strip {
        self.transform().strip(*self, with_gradients)
    }

    /// About how many times longer a sample takes than one of Heston's model.
    pub fn cost(&self) -> f64 {
        self.transform().cost(*self)
    }

    /// What must be added to ln|m(α + iω)| to make it non-increasing in ω ≥ 0. It is infinite where
    /// it is lost to overflow.
    pub fn revival(&self, alpha: f64, omega: f64) -> f64 {
        let revival = self.transform().revival(*self, alpha, omega);
        if revival.is_nan() { f64::INFINITY } else { revival }
    }

    /// The first, second and fourth cumulants of X.
    pub fn cumulants(&self) -> Cumulants {
        let own = self.transform().cumulants(*self);
        own.map_or_else(
            || cumulants::by_contour(self),
            |own| Cumulants::new(own.c1 - 0.5 * self.blur, own.c2 + self.blur, own.c4),
        )
        .or_infinite()
    }

    /// For vector kernels: writes ln m at each block of `points` to the same place in `logs`.
    /// Blocks for which an output has no room are skipped.
    pub fn sample(&self, points: &[ComplexBlock], logs: &mut [ComplexBlock]) {
        self.kernels().values(*self, points, logs);
        self.add_blur(points, logs, &mut []);
    }

    /// As [`sample`](Self::sample), with an estimate of each value's absolute error: its
    /// rounding, that of the frequency, and what the formula [declares](crate::Field::with_error).
    /// Where the formula has lost all its digits, the error is infinite or NaN.
    pub fn sample_with_errors(
        &self,
        points: &[ComplexBlock],
        logs: &mut [ComplexBlock],
        errors: &mut [Block],
    ) {
        self.kernels().errors(*self, points, logs, errors);
        self.add_blur(points, logs, errors);
    }

    /// As [`sample`](Self::sample), with derivatives. For each block of points in turn, `gradients`
    /// receives one block for each parameter and then one for the maturity.
    pub fn sample_with_gradients(
        &self,
        points: &[ComplexBlock],
        logs: &mut [ComplexBlock],
        gradients: &mut [ComplexBlock],
    ) {
        self.kernels().gradients(*self, points, logs, gradients);
        self.add_blur(points, logs, &mut []);
    }

    /// Estimates the absolute error of the derivative of ln m along a direction, which has a weight for
    /// each parameter and then one for the maturity. It covers what
    /// [`sample_with_errors`](Self::sample_with_errors) does, and is infinite or NaN where the
    /// derivative is lost.
    pub fn sample_derivative_errors(
        &self,
        points: &[ComplexBlock],
        direction: &[f64],
        errors: &mut [Block],
    ) {
        for (z, error) in points.chunks(1).zip(errors.chunks_mut(1)) {
            self.sample_slopes(z, direction, &mut [ComplexBlock::default()], error);
        }
    }

    /// The derivative of ln m along a direction, and its error.
    pub(crate) fn sample_slopes(
        &self,
        points: &[ComplexBlock],
        direction: &[f64],
        slopes: &mut [ComplexBlock],
        errors: &mut [Block],
    ) {
        self.kernels().slope_errors(*self, points, direction, slopes, errors);
    }

    /// As [`sample_derivative_errors`](Self::sample_derivative_errors), for one block and one variable: the
    /// index of a parameter, or their number for the maturity.
    pub fn derivative_errors(&self, points: ComplexBlock, variable: usize) -> Block {
        let variables = 0..=variable.min(self.model.values().len());
        let direction: Vec<_> = variables.map(|index| f64::from(index == variable)).collect();
        let mut errors = [Block::default()];
        self.sample_derivative_errors(&[points], &direction, &mut errors);
        errors[0]
    }

    fn add_blur(&self, points: &[ComplexBlock], logs: &mut [ComplexBlock], errors: &mut [Block]) {
        /// The rounding of the variance, of ω and of three operations.
        const BLUR_ERROR: f64 = 4.0 * f64::EPSILON;
        if self.blur == 0.0 {
            return;
        }
        for (block, (points, logs)) in points.iter().zip(logs).enumerate() {
            for lane in 0..LANES {
                let z = points.get(lane);
                let term = z * (z - 1.0) * (0.5 * self.blur);
                logs.re[lane] += term.re;
                logs.im[lane] += term.im;
                if let Some(errors) = errors.get_mut(block) {
                    errors[lane] += BLUR_ERROR * term.l1_norm();
                }
            }
        }
    }

    fn transform(&self) -> &'static dyn Transform {
        self.model.family().0.transform
    }

    /// The transform that is evaluated.
    fn kernels(&self) -> &'static dyn Transform {
        let fitting = self.transform().rearranged(*self).filter(|other| {
            let is_formula = other.recipe().is_none() && !other.0.numerical;
            is_formula && other.parameters().len() == self.model.values().len()
        });
        fitting.map_or(self.transform(), |other| other.0.transform)
    }
}

pub(crate) fn splat(z: Complex64) -> ComplexBlock {
    ComplexBlock { re: [z.re; LANES], im: [z.im; LANES] }
}
