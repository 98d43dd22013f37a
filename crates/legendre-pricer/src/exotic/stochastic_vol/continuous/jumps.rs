//! The Galerkin matrix of a Lévy process, from its exponent alone.
//!
//! The generator multiplies e^(iωy) by the exponent ψ(ω). So with Fⱼ(ω) = ∫ φⱼ(y) e^(iωy) dy,
//!
//! ⟨φᵢ, Jφⱼ⟩ = (1/π) Re ∫₀^∞ ψ(ω) Fᵢ(ω) conj Fⱼ(ω) dω.
//!
//! Above some frequency, ψ is replaced by the exponent of a killed diffusion that meets it there. That
//! has a banded matrix, and only the rest is integrated, by the midpoint rule. The rule is exact if no jump is
//! longer than its period less the length of the domain.

use std::array::from_fn;
use std::f64::consts::{FRAC_1_PI, TAU};

use charfn_simd::{ComplexBlock, ComplexLanes, Kernel, LANES, Lanes, dispatch};
use legendre_fourier::{Source, Survey};
use legendre_poly::panel::Oscillation;

use super::spline::{Matrix, Splines};
use crate::exotic::budget::WORK_NANOSECONDS;
use crate::exotic::value::ValuePanel;

/// The most blocks of frequencies. They take a few hundredths of a second to sample.
const MOST_BLOCKS: f64 = 65_536.0;
/// About the nanoseconds that one block takes for the transform of a spline, and for a product of two.
const TRANSFORM_TIME: f64 = 300.0;
const PRODUCT_TIME: f64 = 1.5;

/// The killed diffusion whose exponent is like a Lévy process's near one frequency.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Diffusion {
    pub killing: f64,
    pub drift: f64,
    pub variance: f64,
}

impl Diffusion {
    /// It has the exponent of the `walk` at this frequency, and the real part at half of it too.
    pub(super) fn like(walk: &dyn Source, omega: f64) -> Self {
        let survey =
            Survey::along(walk, 0.0, from_fn(|lane| if lane == 0 { omega } else { 0.5 * omega }));
        let (own, half) = (survey.logs().get(0), survey.logs().get(1));
        let diffused = (4.0 / 3.0 * (half.re - own.re)).min(-own.re).max(0.0);
        Self {
            killing: -own.re - diffused,
            drift: own.im / omega,
            variance: 2.0 * diffused / omega / omega,
        }
    }
}

/// A Lévy process, and how finely its exponent must be sampled.
pub(super) struct Jumps<'a> {
    /// The process over one year.
    pub walk: &'a dyn Source,
    pub maturity: f64,
    /// No jump is longer, but for a negligible probability.
    pub longest: f64,
    /// The width of the narrowest part of the density.
    pub width: f64,
    /// The error that leaving frequencies out may cause, in a value between 0 and 1.
    pub negligible: f64,
}

/// The part of an exponent that its [`Diffusion`] lacks, at the frequencies where that matters.
pub(super) struct SampledExponent {
    pub local: Diffusion,
    /// The frequency above which it is 0.
    pub highest: f64,
    spacing: f64,
    /// The frequencies of each block are the midpoints of eight spacings, from this many.
    blocks: Vec<(usize, ComplexBlock)>,
    /// What the formula's own errors and the frequencies left out may do to a value between 0 and 1.
    pub error: f64,
}

impl Jumps<'_> {
    /// Samples the exponent up to a frequency, for a domain of some length, unless that takes too many.
    pub(super) fn sample(&self, length: f64, highest: f64) -> Option<SampledExponent> {
        let spacing = TAU / (length + self.longest);
        let count = Some((highest / spacing / LANES as f64).ceil())
            .filter(|&count| count <= MOST_BLOCKS)?;
        let highest = count * LANES as f64 * spacing;
        let local = Diffusion::like(self.walk, highest);
        let mut exponent =
            SampledExponent { local, highest, spacing, blocks: Vec::new(), error: 0.0 };
        for first in (0..count as usize).map(|block| block * LANES) {
            let omegas = exponent.frequencies(first);
            let survey = Survey::along(self.walk, 0.0, omegas);
            let (mut rest, mut effect) = (*survey.logs(), 0.0);
            for (lane, omega) in omegas.into_iter().enumerate() {
                rest.re[lane] += local.killing + 0.5 * local.variance * omega * omega;
                rest.im[lane] -= local.drift * omega;
                // By Parseval's identity, a change in ψ acts through the transforms of the value, which rises
                // and falls once, and of the density.
                let gain = FRAC_1_PI * self.maturity * spacing * length.min(2.0 / omega)
                    / (self.width * omega).max(1.0);
                exponent.error += gain * survey.errors()[lane];
                effect += gain * rest.get(lane).l1_norm();
            }
            if effect * count <= self.negligible {
                exponent.error += effect;
            } else {
                exponent.blocks.push((first, rest));
            }
        }
        Some(exponent)
    }
}

impl SampledExponent {
    fn frequencies(&self, first: usize) -> [f64; LANES] {
        from_fn(|lane| ((first + lane) as f64 + 0.5) * self.spacing)
    }

    /// The work of the matrix for so many splines.
    pub(super) fn work(&self, splines: usize) -> usize {
        let each = TRANSFORM_TIME + splines as f64 * PRODUCT_TIME;
        ((self.blocks.len() * splines) as f64 * each / WORK_NANOSECONDS) as usize
    }

    /// Its Galerkin matrix.
    pub(super) fn matrix(&self, splines: &Splines) -> Matrix {
        dispatch(Quadrature { exponent: self, splines })
    }
}

/// The integral over the frequencies.
struct Quadrature<'a> {
    exponent: &'a SampledExponent,
    splines: &'a Splines,
}

impl Kernel for Quadrature<'_> {
    type Output = Matrix;

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Matrix {
        let Self { exponent, splines } = self;
        let (count, zero) = (splines.len(), lanes.splat(0.0));
        let real = |series| [series, ValuePanel::ZERO];
        let pieces: Vec<_> =
            (0..splines.knots().len() - 1).map(|cell| splines.pieces(cell).map(real)).collect();
        let mut sums = vec![zero; count * count];
        for (first, rest) in &exponent.blocks {
            let omega = lanes.load(&exponent.frequencies(*first));
            let mut transforms = vec![ComplexLanes::new(zero, zero); count];
            for (cell, (ends, pieces)) in splines.knots().windows(2).zip(&pieces).enumerate() {
                let half = 0.5 * (ends[1] - ends[0]);
                let wave = Oscillation::new(omega * half);
                let turn = ComplexLanes::cis(omega * (ends[0] + half)) * half;
                for (transform, series) in transforms[cell..].iter_mut().zip(pieces) {
                    *transform = wave.integral(series).mul_add(turn, *transform);
                }
            }
            for (row, &own) in sums.chunks_exact_mut(count).zip(&transforms) {
                let image = own * ComplexLanes::load(lanes, rest);
                for (sum, other) in row.iter_mut().zip(&transforms) {
                    *sum = image.re.mul_add(other.re, image.im.mul_add(other.im, *sum));
                }
            }
        }
        let mut matrix = vec![vec![0.0; count]; count];
        for (entry, sum) in matrix.iter_mut().flatten().zip(sums) {
            *entry = FRAC_1_PI * exponent.spacing * sum.sum();
        }
        matrix
    }
}
