//! Samples of the integrand h along the contour.

use charfn_simd::{Block, ComplexBlock, ComplexLanes, LANES, Lanes};
use num_complex::Complex64;
use smallvec::SmallVec;

use crate::derivative_errors::errors_at;
use crate::integrand::Integrand;
use crate::shape::Shape;
use crate::survey::Survey;

/// A function that falls no faster than ω to minus this power cannot be told from 1/ω.
const LEAST_INTEGRABLE_POWER: f64 = 1.0 + 1e-9;
/// Between two frequencies nearer than this ratio, a fall may be no more than noise.
const LEAST_RATIO: f64 = 1.0 + 1e-5;
/// |m| has levelled off where it is this many times higher than its last fall would leave it. A power law
/// whose exponent is still settling stays below that.
const LEVELLING: f64 = 4.0;
/// A level |m| is an atom. A step beside it takes up to π/2 times that level from the tail.
const ATOM_MARGIN: f64 = 2.0;

/// One item for each block of samples. Up to 256 samples stay on the stack, which serves most laws.
pub(crate) type PerBlock<T> = SmallVec<[T; 32]>;
/// One item for each column. A single one stays on the stack.
pub(crate) type PerColumn<T> = SmallVec<[T; 1]>;

pub(crate) struct Samples<'a> {
    pub(crate) integrand: &'a Integrand<'a>,
    pub(crate) alpha: f64,
    /// ln m(α).
    log_scale: f64,
    /// How many derivatives of ln m each sample carries.
    variables: usize,
    points: PerBlock<ComplexBlock>,
    logs: PerBlock<ComplexBlock>,
    gradients: Vec<ComplexBlock>,
}

impl<'a> Samples<'a> {
    #[inline(always)]
    pub(crate) fn new(integrand: &'a Integrand<'a>, alpha: f64, log_scale: f64) -> Self {
        let variables = integrand.variables();
        Self {
            integrand,
            alpha,
            log_scale,
            variables,
            points: PerBlock::new(),
            logs: PerBlock::new(),
            gradients: Vec::new(),
        }
    }

    pub(crate) fn blocks(&self) -> usize {
        self.points.len()
    }

    pub(crate) fn clear(&mut self) {
        self.points.clear();
    }

    /// Evaluates the source at more frequencies.
    #[inline]
    pub(crate) fn extend(&mut self, frequencies: impl Iterator<Item = Block>) {
        let old = self.points.len();
        self.logs.truncate(old);
        for im in frequencies {
            self.points.push(ComplexBlock { re: [self.alpha; LANES], im });
            self.logs.push(ComplexBlock::default());
        }
        let (source, points, logs) =
            (self.integrand.source, &self.points[old..], &mut self.logs[old..]);
        if self.variables == 0 {
            source.sample(points, logs);
        } else {
            self.gradients.resize(self.points.len() * self.variables, ComplexBlock::default());
            source.sample_with_gradients(points, logs, &mut self.gradients[old * self.variables..]);
        }
    }

    pub(crate) fn frequency(&self, index: usize) -> f64 {
        self.points[index / LANES].im[index % LANES]
    }

    /// ln(m(z)/m(α)).
    pub(crate) fn log(&self, index: usize) -> Complex64 {
        self.logs[index / LANES].get(index % LANES) - self.log_scale
    }

    pub(crate) fn revival(&self, index: usize) -> f64 {
        self.integrand.source.revival(self.alpha, self.frequency(index))
    }

    /// A bound on |m(z)|/m(α) from this sample onwards. No sample in use errs by more than is added.
    pub(crate) fn envelope(&self, index: usize) -> f64 {
        (self.log(index).re + self.revival(index) + Survey::LOST).exp()
    }

    /// |R M| at a sample, or a little more.
    pub(crate) fn factor(&self, index: usize, column: usize) -> f64 {
        self.factors(index, column).iter().sum()
    }

    /// The same for the polynomial in M and for its derivative of ln m, each alone.
    fn factors(&self, index: usize, column: usize) -> [f64; 2] {
        let (omega, multiplier) = (self.frequency(index), self.integrand.multipliers[column]);
        let size = self.alpha.abs() + omega;
        let derivative = multiplier.derivative.map_or(0.0, |(variable, weight)| {
            let (block, lane) = (index / LANES, index % LANES);
            let mut slope = self.gradients[block * self.variables + variable].get(lane).l1_norm();
            if slope == 0.0 {
                // It may have underflowed or cancelled, and then only its error shows how it grows.
                slope = errors_at(self.integrand.source, self.points[block], variable)[lane];
            }
            slope * weight.abs()
        });
        let polynomial = multiplier.constant.abs()
            + size * (multiplier.linear.abs() + multiplier.quadratic.abs() * (size + 1.0));
        let shape = self.integrand.shape.modulus(self.alpha, omega);
        [polynomial, derivative]
            .map(|term| (0..self.integrand.order).fold(term * shape, |factor, _| factor * size))
    }

    /// ∫|h| dω from the last sample to infinity, for each column in turn.
    ///
    /// For a ramp itself this is proven: |m| stays below its envelope and |R| ≤ 1/ω². Otherwise h is
    /// taken to go on falling at least like the power of ω that it has followed since the sample
    /// `earlier`. That goes for each term of a multiplier alone, since one that falls can hide one that
    /// does not. No column is taken to fall faster than the first.
    pub(crate) fn tails(&self, earlier: usize) -> impl Iterator<Item = f64> {
        let last = self.blocks() * LANES - 1;
        let (omega, envelope) = (self.frequency(last), self.envelope(last));
        let (mut history, mut first_reach) = (None, 0.0);
        (0..self.integrand.columns()).map(move |column| {
            if column == 0 && self.integrand.shape == Shape::Ramp {
                return envelope / omega;
            }
            let (ratio, before) = *history
                .get_or_insert_with(|| (omega / self.frequency(earlier), self.envelope(earlier)));
            let sizes = self.factors(last, column).map(|factor| envelope * factor);
            let terms = sizes.into_iter().zip(self.factors(earlier, column));
            let tail: f64 =
                terms.map(|(size, factor)| tail(size, before * factor, ratio, omega)).sum();
            let size = sizes[0] + sizes[1];
            if column == 0 {
                first_reach = tail / size;
                return tail;
            }
            // A size of 0 may have underflowed, so it does not end a tail that the first column cannot.
            let least = if first_reach == f64::INFINITY { first_reach } else { size * first_reach };
            if least > tail { least } else { tail }
        })
    }

    /// Raises those of the `tails` that are estimates, if |m| stops falling as it has since the sample `earlier`.
    /// It does so where only the paths with no jump are left. `ahead` surveys some later frequencies.
    #[inline]
    pub(crate) fn look_ahead(
        &self,
        earlier: usize,
        tails: &mut [f64],
        ahead: impl FnOnce() -> (Block, Survey),
    ) {
        let Integrand { source, shape, order, .. } = *self.integrand;
        let proven = usize::from(shape == Shape::Ramp);
        if tails.len() <= proven || source.is_opaque() {
            return;
        }
        let last = self.blocks() * LANES - 1;
        let (omega, envelope) = (self.frequency(last), self.envelope(last));
        let power =
            (self.envelope(earlier) / envelope).ln() / (omega / self.frequency(earlier)).ln();
        let (frequencies, survey) = ahead();
        for lane in (0..LANES).filter(|&lane| frequencies[lane] > omega && !survey.is_lost(lane)) {
            let (later, ratio) = (frequencies[lane], frequencies[lane] / omega);
            let height =
                (survey.ceiling(lane) - self.log_scale + source.revival(self.alpha, later)).exp();
            if height == 0.0 {
                break;
            }
            if height > LEVELLING * envelope * ratio.powf(-power.max(0.0)) {
                let fall = shape.modulus(self.alpha, later) / shape.modulus(self.alpha, omega);
                for (column, tail) in tails.iter_mut().enumerate().skip(proven) {
                    // A multiplier grows at most like ω².
                    let growth = ratio.powi(order as i32 + if column == 0 { 0 } else { 2 });
                    let own =
                        ATOM_MARGIN * height * self.factor(last, column) * fall * growth * later;
                    *tail = if own > *tail { own } else { *tail };
                }
            }
        }
    }

    /// Writes `weight` × h × e^(−i`phase`) for one block of samples to every `stride`-th place of
    /// `terms`, one column after another.
    #[inline(always)]
    pub(crate) fn write<V: Lanes>(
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
        let mut first = m * self.integrand.shape.at(z);
        for _ in 0..self.integrand.order {
            first = first * -z;
        }
        terms[0] = first.store();
        for (column, multiplier) in self.integrand.multipliers.iter().enumerate().skip(1) {
            let mut factor =
                z * ((z - 1.0) * multiplier.quadratic + multiplier.linear) + multiplier.constant;
            if let Some((variable, weight)) = multiplier.derivative {
                let slope = &self.gradients[block * self.variables + variable];
                factor = factor + ComplexLanes::load(z.re, slope) * weight;
            }
            terms[column * stride] = (first * factor).store();
        }
    }
}

/// The integral from ω on of a power that has this `size` there, and had another at ω/`ratio`.
fn tail(size: f64, before: f64, ratio: f64, omega: f64) -> f64 {
    if ratio < LEAST_RATIO && size > 0.0 {
        return f64::INFINITY;
    }
    if size * ratio * ratio <= before {
        return size * omega;
    }
    let power = (before / size).ln() / ratio.ln();
    if power > LEAST_INTEGRABLE_POWER { size * omega / (power - 1.0) } else { f64::INFINITY }
}
