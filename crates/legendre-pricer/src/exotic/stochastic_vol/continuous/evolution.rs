//! Carrying the density of the surviving paths from today to maturity.
//!
//! While the rates are constant, its coefficients obey M p′ = Aᵀp. A step of length h multiplies them by a
//! rational approximation of the exponential that has only one pole. With K = (M − γhAᵀ)⁻¹M, it is the start
//! of the generating function of Laguerre's polynomials,
//!
//! exp(hM⁻¹Aᵀ) = K Σ Lₙ(1/γ) (1 − K)ⁿ.
//!
//! So one real factorisation serves every stage of every step.

use charfn_simd::{Block, Kernel, Lanes, dispatch};

use super::banded::LuFactors;
use super::generator::{Generator, Numbering};
use crate::exotic::budget::WORK_NANOSECONDS;

/// The terms of the sum. The approximation's order is one less.
const STAGES: usize = 8;
/// γ. At this value the approximation is at most 1 in the left half plane, which a test checks, and it
/// vanishes at infinity. Four steps are then within 10⁻⁵ of the exponential on the whole negative axis, and
/// six within 10⁻⁷.
const POLE: f64 = 1.0 / 6.0;
/// The measured nanoseconds that a factorisation takes for one multiplication, and a solve for one entry.
const PRODUCT_TIME: f64 = 0.1;
const ENTRY_TIME: f64 = 0.33;

/// A time over which the generator does not change.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch {
    pub length: f64,
    pub steps: usize,
    /// The drift that the rates give to y.
    pub drift: f64,
    /// The rate at which the density is discounted.
    pub rate: f64,
}

impl Stretch {
    /// The work of carrying so many densities across it.
    pub(super) fn work(&self, numbering: Numbering, densities: usize) -> usize {
        let (off_diagonals, entries) =
            (numbering.off_diagonals as f64, (numbering.size * numbering.off_diagonals) as f64);
        let solves = self.steps as f64 * (STAGES * densities) as f64;
        (entries * (2.0 * solves * ENTRY_TIME + off_diagonals * PRODUCT_TIME) / WORK_NANOSECONDS)
            as usize
    }
}

/// The paths that have met no barrier yet.
pub(super) struct Survivors {
    /// The inner products of their density with the splines, Mp.
    moments: Vec<Block>,
    /// The coefficients of their density in y.
    pub density: Vec<f64>,
    /// Its integral today, less the interest that discounting has taken since.
    pub principal: f64,
}

impl Survivors {
    /// Paths that all start at one point, or the derivative of some order of their density in that y.
    pub(super) fn starting_at(generator: &Generator, y: f64, v: f64, order: usize) -> Self {
        let principal = if order == 0 { 1.0 } else { 0.0 };
        Self { moments: generator.at(y, v, order), density: Vec::new(), principal }
    }
}

/// Carries each density across a stretch.
pub(super) fn advance(generator: &Generator, stretch: Stretch, all: &mut [Survivors]) {
    let time = POLE * stretch.length / stretch.steps as f64;
    let factors = generator.implicit_step(time, stretch.drift, stretch.rate).factorised();
    let integrals = generator.y.integrals();
    for survivors in all {
        for _ in 0..stretch.steps {
            let last =
                dispatch(Step { generator, factors: &factors, moments: &mut survivors.moments });
            // The principal is one more unknown of the same system, and only the last two stages reach it.
            for (stage, sign) in last.into_iter().zip([-1.0, 1.0]) {
                survivors.density = generator.marginal(&stage);
                let mass: f64 = survivors.density.iter().zip(&integrals).map(|(a, b)| a * b).sum();
                survivors.principal -= sign * time * stretch.rate * mass;
            }
        }
    }
}

/// Lₙ(1/γ), by Laguerre's recurrence.
fn laguerre() -> [f64; STAGES] {
    let mut values = [1.0; STAGES];
    for n in 1..STAGES {
        let (order, before) = (n as f64, values[n.saturating_sub(2)]);
        values[n] =
            ((2.0 * order - 1.0 - 1.0 / POLE) * values[n - 1] - (order - 1.0) * before) / order;
    }
    values
}

/// One step, by Horner's rule. It returns the solutions of its last two stages, the second of which is the
/// new density.
struct Step<'a> {
    generator: &'a Generator,
    factors: &'a LuFactors,
    moments: &'a mut Vec<Block>,
}

impl Kernel for Step<'_> {
    type Output = [Vec<Block>; 2];

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Self::Output {
        let Self { generator, factors, moments } = self;
        let zeros = vec![Block::default(); moments.len()];
        let (mut sum, mut image, mut last) = (zeros.clone(), zeros.clone(), [zeros.clone(), zeros]);
        for coefficient in laguerre().into_iter().rev() {
            for ((sum, image), start) in sum.iter_mut().zip(&image).zip(moments.iter()) {
                *sum =
                    (lanes.load(sum) - lanes.load(image) + lanes.load(start) * coefficient).store();
            }
            last.swap(0, 1);
            last[1].copy_from_slice(&sum);
            factors.solve(lanes, &mut last[1]);
            image.copy_from_slice(&last[1]);
            generator.weigh(lanes, &mut image);
        }
        *moments = image;
        last
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;

    fn approximation(z: Complex64) -> Complex64 {
        let k = (1.0 - POLE * z).inv();
        k * laguerre().iter().rev().fold(Complex64::ZERO, |sum, term| sum * (1.0 - k) + term)
    }

    #[test]
    fn a_step_is_stable_and_a_few_are_the_exponential() {
        for size in (-400..800).map(|power| 10_f64.powf(f64::from(power) / 200.0)) {
            assert!(approximation(Complex64::I * size).norm() <= 1.0 + 1e-14, "{size}");
            for (steps, allowed) in [(4, 1e-5), (6, 1e-7)] {
                let found = approximation((-size / f64::from(steps)).into()).powi(steps);
                assert!((found.re - (-size).exp()).abs() < allowed, "{steps} steps at {size}");
            }
        }
    }
}
