//! Choosing the panels of a grid, from 0 upwards.
//!
//! Each panel is about as wide as resolves what the solution is made of: the transform of the walk at the end of
//! each stage, as the Laplace rule gives it; 1/(q − Ψ), whose singularities are those of the factors; and a payoff.

use std::array::from_fn;

use charfn_simd::LANES;
use legendre_fourier::{Bromwich, Source, Survey};
use num_complex::Complex64;

use super::grid::Grid;
use crate::error::{Error, LOST_DIGITS};
use crate::exotic::continuous::stage::Stage;
use crate::exotic::model::LevyWalk;
use crate::exotic::value::{RULE, TERMS};

/// Leaving out the frequencies above Ω moves a barrier by less than this over Ω. It has been seen to reach a
/// tenth of that.
const TRUNCATION: f64 = 128.0;
/// A panel's last terms may be this many times the precision, as integrals average out what it lacks.
const LENIENCE: f64 = 30.0;
/// Up to this phase over the nearest distance, a frequency counts in full. Higher ones count in inverse
/// proportion.
const FULL_PHASE: f64 = 8.0;
/// The same for derivatives, whose transforms grow until an integral's tail is taken by parts.
const FULL_PHASE_OF_GREEKS: f64 = 128.0;
/// The last terms of a panel show this many times the noise of its samples.
const NOISE_GAIN: f64 = 16.0;
/// The greatest span of a panel, which is the logarithm of the ratio of its ends.
const GREATEST_SPAN: f64 = 2.75;
/// A function that needs a smaller one has a jump.
const LEAST_SPAN: f64 = 1e-9;
/// The last terms grow like about this power of the span.
const SPAN_POWER: f64 = 12.0;
/// The walk's transform is 1 at 0. A first panel on which it is below this has passed over the whole law.
const LEAST_FIRST_HEIGHT: f64 = 0.5;
/// The trials that each panel may take on average.
const TRIALS: usize = 4;
/// If there are too many panels, the precision is loosened by this factor.
const LOOSENING: f64 = 8.0;

/// What a grid has to resolve.
#[derive(Clone, Copy)]
pub(super) struct Layout<'a> {
    /// It has no carry.
    pub walk: LevyWalk<'a>,
    /// In the order in which they are solved.
    pub stages: &'a [Stage],
    /// The least distance from the start to a barrier, and at most 1.
    pub nearest: f64,
    pub with_greeks: bool,
}

/// A grid, and the errors that no finer Laplace rule would show.
pub(super) struct Laid {
    pub grid: Grid,
    /// What it reaches. That is looser than was asked if the panels or the model's digits ran out.
    pub precision: f64,
    /// The effect of the model's own error on a value of up to 1, and on its two derivatives.
    pub model_errors: [f64; 3],
    pub ripple: Ripple,
}

/// What the panels miss of an exponent that keeps oscillating, as it does under jumps of nearly one size.
///
/// The value has a kink at a barrier, so its second derivative has one a jump away. The transform of that is
/// the oscillating part of 1/(q − Ψ), relative to the whole, times the value's slope at the barrier. These are
/// measures of that product, over the frequencies that do not resolve it.
#[derive(Clone, Copy, Default)]
pub(super) struct Ripple {
    pub greatest: f64,
    pub integral: f64,
}

/// One panel's samples.
struct Trial {
    nodes: [f64; TERMS],
    exponents: [Complex64; TERMS],
    /// The largest last terms of the functions to resolve.
    roughness: f64,
    /// The model's error, relative to the distance from Ψ to the Laplace nodes.
    noise: f64,
    /// How far Ψ oscillates, relative to the same.
    revival: f64,
    /// The largest modulus of the walk's transform at maturity.
    height: f64,
}

impl Layout<'_> {
    /// The frequency up to which an error counts in full.
    pub(super) fn bandwidth(&self) -> f64 {
        (if self.with_greeks { FULL_PHASE_OF_GREEKS } else { FULL_PHASE }) / self.nearest
    }

    /// A grid of at most some panels, for a precision or the nearest that they allow.
    pub(super) fn lay(&self, rule: &Bromwich, precision: f64, most: usize) -> Result<Laid, Error> {
        let precisions = std::iter::successors(Some(precision), |last| Some(last * LOOSENING));
        let mut useful = precisions.take_while(|&precision| precision < Survey::LOST);
        let reason = "the model's characteristic function is too rough for continuous monitoring";
        let laid = useful.find_map(|precision| self.march(rule, precision, most));
        let laid = laid.ok_or(Error::Unsupported { reason })?;
        if laid.precision < Survey::LOST { Ok(laid) } else { Err(LOST_DIGITS) }
    }

    fn march(&self, rule: &Bromwich, precision: f64, most: usize) -> Option<Laid> {
        let mut laid = Laid {
            grid: Grid::default(),
            precision,
            model_errors: [0.0; 3],
            ripple: Ripple::default(),
        };
        let top = TRUNCATION / (precision * self.nearest);
        let gains = rule.weights().iter().zip(rule.nodes()).map(|(weight, q)| (weight / q).norm());
        let rounding = f64::EPSILON * gains.sum::<f64>();
        // The first panel about resolves a pole at i. As it depends on the precision, no two grids are alike.
        let (mut lower, mut upper) = (0.0, 3.0 * precision.powf(1.0 / TERMS as f64));
        let (mut span, mut height, mut slope) = (1.0, 1.0, 0.0);
        for _ in 0..TRIALS * most {
            let (middle, half) = (0.5 * (upper + lower), 0.5 * (upper - lower));
            let Some(trial) = self.sample(rule, middle, half) else {
                laid.precision = precision.max(TRUNCATION / (lower * self.nearest) + height);
                return Some(laid);
            };
            let weight = (self.bandwidth() / lower).min(1.0);
            let allowed = LENIENCE * precision / weight + NOISE_GAIN * (trial.noise + rounding);
            let change = (0.5 * allowed / trial.roughness).powf(1.0 / SPAN_POWER).clamp(0.5, 1.5);
            if lower > 0.0 {
                span = GREATEST_SPAN.min(span * change);
            }
            if trial.roughness <= allowed {
                for (order, error) in (0..).zip(&mut laid.model_errors) {
                    *error += trial.noise * weight.max(trial.height * upper.powi(order));
                }
                // The integral of the transform's modulus is about the steepest that a value can be.
                slope += trial.height * (upper - lower);
                let ripple = trial.revival.min(trial.roughness) * slope;
                laid.ripple.greatest = laid.ripple.greatest.max(ripple);
                laid.ripple.integral += ripple * (upper - lower);
                laid.grid.panels.push((middle, half));
                laid.grid.nodes.extend(trial.nodes);
                laid.grid.exponents.extend(trial.exponents);
                (lower, height) = (upper, trial.height);
            }
            if lower >= top {
                return Some(laid);
            } else if span < LEAST_SPAN || laid.grid.panels.len() >= most {
                break;
            }
            upper = if lower > 0.0 { lower * span.exp() } else { upper * change * change };
        }
        None
    }

    /// `None` if the model has lost its digits there.
    fn sample(&self, rule: &Bromwich, middle: f64, half: f64) -> Option<Trial> {
        let nodes = RULE.nodes().map(|t| middle + half * t);
        let surveys: [_; TERMS / LANES] =
            from_fn(|block| Survey::along(&self.walk, 0.0, nodes.as_chunks().0[block]));
        let errors: [_; TERMS] = from_fn(|node| surveys[node / LANES].errors()[node % LANES]);
        let logs: [_; TERMS] = from_fn(|node| surveys[node / LANES].logs().get(node % LANES));
        if !logs.iter().zip(errors).all(|(log, error)| (log.norm_sqr() + error).is_finite()) {
            return None;
        }
        // No characteristic function is above 1 in modulus, but for its rounding.
        let exponents = logs.map(|log| Complex64::new(log.re.min(0.0), log.im));

        let (qs, weights) = (rule.nodes(), rule.weights());
        let highest = qs[qs.len() - 1];
        let mut roughness = relative_roughness(nodes.map(|omega| Complex64::new(1.0, omega).inv()));
        if middle == half {
            // Ψ(0) is 0. Jumps too long for these frequencies to resolve show only as a miss there.
            let miss = Grid::at_zero(&exponents).abs()
                - NOISE_GAIN * errors.into_iter().fold(0.0, f64::max);
            roughness = roughness.max(LENIENCE * miss);
        }
        // A gain turns a change of the model's exponent into a relative one of 1/(q − Ψ).
        let (mut walked, mut gains) = ([Complex64::ONE; TERMS], [0.0; TERMS]);
        for stage in self.stages {
            let psi: [_; TERMS] = from_fn(|node| stage.exponent(exponents[node], nodes[node]));
            for (node, psi) in psi.iter().enumerate() {
                let term = |(q, w): (&Complex64, &Complex64)| {
                    w / (q - psi) + (w / (q - psi.conj())).conj()
                };
                walked[node] *= 0.5 * qs.iter().zip(weights).map(term).sum::<Complex64>();
                let distance = 1.0 - psi.re + (psi.im.abs() - highest.im).max(0.0);
                gains[node] += stage.fraction / distance;
            }
            let resolvent = |q: Complex64| relative_roughness(psi.map(|psi| (q - psi).inv()));
            let middle = qs[qs.len() / 2];
            roughness =
                [qs[0], middle, middle.conj()].map(resolvent).into_iter().fold(roughness, f64::max);
            roughness = roughness.max(last_terms(&walked));
        }
        let height = largest(&walked);
        if middle == half && height < LEAST_FIRST_HEIGHT {
            roughness = f64::INFINITY;
        }
        let [noise, revival] =
            [errors, nodes.map(|omega| self.walk.revival(0.0, omega))].map(|sizes| {
                sizes.iter().zip(gains).map(|(size, gain)| size * gain).fold(0.0, f64::max)
            });
        (noise <= Survey::LOST).then_some(Trial {
            nodes,
            exponents,
            roughness,
            noise,
            revival,
            height,
        })
    }
}

fn last_terms(values: &[Complex64; TERMS]) -> f64 {
    let parts = [values.map(|value| value.re), values.map(|value| value.im)];
    parts.iter().map(|part| RULE.interpolate(part).resolution().last()).sum()
}

fn largest(values: &[Complex64; TERMS]) -> f64 {
    values.iter().map(Complex64::l1_norm).fold(0.0, f64::max)
}

fn relative_roughness(values: [Complex64; TERMS]) -> f64 {
    last_terms(&values) / largest(&values)
}
