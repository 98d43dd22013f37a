//! Samples of the integrand h along the contour.

use charfn_simd::{Block, ComplexBlock, ComplexLanes, LANES, Lanes};
use num_complex::Complex64;

use super::{Integrand, Transform};

/// A derivative of ln m loses more digits to cancellation than ln m does. This is the allowance.
const DERIVATIVE_ERROR: f64 = 512.0 * f64::EPSILON;

pub(super) struct Samples<'a> {
    pub(super) integrand: &'a Integrand<'a>,
    alpha: f64,
    /// ln m(α).
    log_scale: f64,
    /// Whether the model is one of ours. Only Greeks ask, so for prices alone it is not looked up.
    built_in: bool,
    pub(super) points: Vec<ComplexBlock>,
    logs: Vec<ComplexBlock>,
    gradients: Vec<ComplexBlock>,
}

impl<'a> Samples<'a> {
    pub(super) fn new(integrand: &'a Integrand<'a>, alpha: f64, log_scale: f64) -> Self {
        let built_in = integrand.has_greeks() && integrand.law.model().family().is_built_in();
        Self {
            integrand,
            alpha,
            log_scale,
            built_in,
            points: Vec::new(),
            logs: Vec::new(),
            gradients: Vec::new(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.points.len() * LANES
    }

    pub(super) fn clear(&mut self) {
        self.points.clear();
    }

    /// Evaluates the model at more frequencies.
    pub(super) fn extend(&mut self, frequencies: impl Iterator<Item = Block>) {
        let old = self.points.len();
        self.points.extend(frequencies.map(|im| ComplexBlock { re: [self.alpha; LANES], im }));
        self.logs.resize(self.points.len(), ComplexBlock::default());
        let (law, derivatives) = (self.integrand.law, self.integrand.derivatives());
        let (points, logs) = (&self.points[old..], &mut self.logs[old..]);
        if derivatives == 0 {
            law.sample(points, logs);
        } else {
            self.gradients.resize(self.points.len() * derivatives, ComplexBlock::default());
            law.sample_with_gradients(points, logs, &mut self.gradients[old * derivatives..]);
        }
    }

    pub(super) fn frequency(&self, index: usize) -> f64 {
        self.points[index / LANES].im[index % LANES]
    }

    /// ln(m(z)/m(α)).
    pub(super) fn log(&self, index: usize) -> Complex64 {
        self.logs[index / LANES].get(index % LANES) - self.log_scale
    }

    pub(super) fn revival(&self, index: usize) -> f64 {
        self.integrand.law.revival(self.alpha, self.frequency(index))
    }

    /// A bound on |m(z)|/m(α) from this sample onwards.
    pub(super) fn envelope(&self, index: usize) -> f64 {
        (self.log(index).re + self.revival(index)).exp()
    }

    /// |R M| at a sample, or a little more.
    pub(super) fn factor(&self, index: usize, column: usize) -> f64 {
        let (omega, multiplier) = (self.frequency(index), self.integrand.multipliers[column]);
        let size = self.alpha.abs() + omega;
        let derivative = multiplier.derivative.map_or(0.0, |(variable, weight)| {
            let block = &self.gradients[index / LANES * self.integrand.derivatives() + variable];
            (block.get(index % LANES) * weight).l1_norm()
        });
        let polynomial = multiplier.constant.abs()
            + size * (multiplier.linear.abs() + multiplier.quadratic.abs() * (size + 1.0));
        (polynomial + derivative) * self.integrand.transform.modulus(self.alpha, omega)
    }

    /// ∫|h| dω from the last sample to infinity, for each column in turn.
    ///
    /// For the price of a call or put this is proven: |m| stays below its envelope and |R| ≤ 1/ω².
    /// Otherwise h is taken to go on falling at least like the power of ω that it has followed since
    /// the sample `earlier`.
    pub(super) fn tails(&self, earlier: usize) -> impl Iterator<Item = f64> {
        let last = self.len() - 1;
        let (omega, envelope) = (self.frequency(last), self.envelope(last));
        let mut history = None;
        (0..self.integrand.columns()).map(move |column| {
            if column == 0 && self.integrand.transform == Transform::Vanilla {
                return envelope / omega;
            }
            let (ratio, before) = *history
                .get_or_insert_with(|| (omega / self.frequency(earlier), self.envelope(earlier)));
            let (size, before) =
                (envelope * self.factor(last, column), before * self.factor(earlier, column));
            if size * ratio * ratio <= before {
                return size * omega;
            }
            let power = (before / size).ln() / ratio.ln();
            if power > 1.0 { size * omega / (power - 1.0) } else { f64::INFINITY }
        })
    }

    /// The relative error of a column's samples beyond that of m.
    pub(super) fn extra_error(&self, column: usize) -> f64 {
        if self.integrand.multipliers[column].derivative.is_some() { DERIVATIVE_ERROR } else { 0.0 }
    }

    /// What multiplies the price's rounding error to give a further error of this column.
    ///
    /// A formula that cancels as a parameter p nears 0 loses another factor 1/p in its derivative.
    /// The built-in formulas are arranged not to, except where p may not be 0, like CGMY's G.
    pub(super) fn cancellation(&self, column: usize) -> f64 {
        let model = self.integrand.law.model();
        let Some((index, _)) = self.integrand.multipliers[column].derivative else { return 0.0 };
        let (Some(&value), Some(parameter)) =
            (model.values().get(index), model.family().parameters().get(index))
        else {
            return 0.0;
        };
        let regular = parameter.range().contains(0.0) && self.built_in;
        if regular || value == 0.0 { 0.0 } else { value.abs().recip() }
    }

    /// Writes `weight` × h × e^(−i`phase`) for one block of samples to every `stride`-th place of
    /// `terms`, one column after another.
    #[inline(always)]
    pub(super) fn write<V: Lanes>(
        &self,
        block: usize,
        weight: V,
        phase: V,
        terms: &mut [ComplexBlock],
        stride: usize,
    ) {
        let z = ComplexLanes::load(weight, &self.points[block]);
        let log = ComplexLanes::load(weight, &self.logs[block]);
        let m = ComplexLanes::cis(log.im - phase).scale((log.re - self.log_scale).exp() * weight);
        let price = m * self.integrand.transform.at(z);
        terms[0] = price.store();
        for (column, multiplier) in self.integrand.multipliers.iter().enumerate().skip(1) {
            let mut factor =
                z * ((z - 1.0) * multiplier.quadratic + multiplier.linear) + multiplier.constant;
            if let Some((variable, weight)) = multiplier.derivative {
                let slope = &self.gradients[block * self.integrand.derivatives() + variable];
                factor = factor + ComplexLanes::load(z.re, slope) * weight;
            }
            terms[column * stride] = (price * factor).store();
        }
    }
}
