//! Real functions of y as Fourier series, one for each node of the variance.

use charfn_simd::{ComplexBlock, ComplexLanes, Kernel, LANES, Lanes, dispatch};
use num_complex::Complex64;

use super::axis::Axis;

/// The amplitudes cₖ of an even number of rows, each Σ cₖ e^(iωₖ(y − y₀)) over k of both signs. Those of one
/// block of frequencies are stored together.
#[derive(Clone)]
pub(crate) struct ValueSpectrum {
    pub(super) rows: usize,
    pub(super) waves: Vec<ComplexBlock>,
}

impl ValueSpectrum {
    pub(crate) fn zeros(axis: &Axis, rows: usize) -> Self {
        Self { rows, waves: vec![ComplexBlock::default(); axis.blocks() * rows] }
    }

    /// The one row that has these amplitudes.
    pub(crate) fn of(amplitudes: &[Complex64]) -> Self {
        Self { rows: 1, waves: ComplexBlock::pack(amplitudes) }
    }

    /// The factors that move each row down the axis by a distance of its own.
    pub(crate) fn shifts(axis: &Axis, distances: &[f64]) -> Self {
        struct Shifts<'a>(&'a Axis, &'a [f64]);
        impl Kernel for Shifts<'_> {
            type Output = Vec<ComplexBlock>;

            #[inline(always)]
            fn run<V: Lanes>(self, lanes: V) -> Self::Output {
                let mut waves = Vec::with_capacity(self.0.blocks() * self.1.len());
                for block in 0..self.0.blocks() {
                    let omega = lanes.load(&self.0.frequencies(block));
                    for &distance in self.1 {
                        waves.push(ComplexLanes::cis(omega * distance).store());
                    }
                }
                waves
            }
        }
        Self { rows: distances.len(), waves: dispatch(Shifts(axis, distances)) }
    }

    /// Moves the rows by some [shifts](Self::shifts), or back by them if the `sign` is −1.
    pub(crate) fn shift(&mut self, shifts: &Self, sign: f64) {
        struct Shift<'a>(&'a mut [ComplexBlock], &'a [ComplexBlock], f64);
        impl Kernel for Shift<'_> {
            type Output = ();

            #[inline(always)]
            fn run<V: Lanes>(self, lanes: V) {
                for (wave, factor) in self.0.iter_mut().zip(self.1) {
                    let factor =
                        ComplexLanes::new(lanes.load(&factor.re), lanes.load(&factor.im) * self.2);
                    *wave = (ComplexLanes::load(lanes, wave) * factor).store();
                }
            }
        }
        dispatch(Shift(&mut self.waves, &shifts.waves, sign));
    }

    /// Makes these the same functions on a [finer](Axis::finer) axis.
    pub(crate) fn extend_to(&mut self, axis: &Axis) {
        self.waves.resize(axis.blocks() * self.rows, ComplexBlock::default());
    }

    pub(crate) fn rows(&self) -> usize {
        self.rows
    }

    pub(crate) fn blocks_mut(&mut self) -> impl Iterator<Item = &mut [ComplexBlock]> {
        self.waves.chunks_exact_mut(self.rows)
    }

    /// The amplitudes of the first row.
    pub(crate) fn amplitudes(&self) -> impl Iterator<Item = Complex64> {
        self.waves
            .iter()
            .step_by(self.rows)
            .flat_map(|block| (0..LANES).map(|lane| block.get(lane)))
    }

    /// New rows, each a sum of these with the `share` that it gives to each.
    pub(crate) fn mixed(&self, rows: usize, share: impl Fn(usize, usize) -> f64) -> Self {
        struct Mix<'a>(&'a ValueSpectrum, &'a [f64]);
        impl Kernel for Mix<'_> {
            type Output = Vec<ComplexBlock>;

            #[inline(always)]
            fn run<V: Lanes>(self, lanes: V) -> Self::Output {
                let (Self(ValueSpectrum { rows, waves }, shares), mut mixed) = (self, Vec::new());
                for block in waves.chunks_exact(*rows) {
                    for shares in shares.chunks_exact(*rows) {
                        let mut sum = ComplexLanes::new(lanes.splat(0.0), lanes.splat(0.0));
                        for (wave, &share) in block.iter().zip(shares) {
                            sum = sum + ComplexLanes::load(lanes, wave) * share;
                        }
                        mixed.push(sum.store());
                    }
                }
                mixed
            }
        }
        let shares: Vec<_> =
            (0..rows * self.rows).map(|at| share(at / self.rows, at % self.rows)).collect();
        Self { rows, waves: dispatch(Mix(self, &shares)) }
    }
}
