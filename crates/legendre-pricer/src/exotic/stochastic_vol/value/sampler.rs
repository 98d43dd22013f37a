//! From Fourier series to their samples and back.

use charfn_simd::LANES;
use legendre_fourier::Fft;
use num_complex::Complex64;

use super::axis::Axis;
use super::spectrum::ValueSpectrum;

/// The nanoseconds that a sample takes to go to the grid and back, with an event between.
const SAMPLE_COST: f64 = 5.0;

/// Takes spectra to their samples and back. Two real rows share one complex FFT.
pub(crate) struct Sampler {
    synthesis: Fft,
    analysis: Fft,
    pair: Vec<Complex64>,
    scratch: Vec<Complex64>,
    samples: [Vec<f64>; 2],
    /// The nanoseconds taken so far, by a model of the cost.
    pub cost: f64,
}

impl Sampler {
    pub(crate) fn new(axis: &Axis) -> Self {
        let points = axis.points();
        Self {
            synthesis: Fft::inverse(points),
            analysis: Fft::forward(points),
            pair: vec![Complex64::ZERO; points],
            scratch: Vec::new(),
            samples: [vec![0.0; points], vec![0.0; points]],
            cost: 0.0,
        }
    }

    /// Lets a function `change` the samples of each row, which it is given with its index. The frequencies that
    /// the axis lacks are then dropped.
    pub(crate) fn map(
        &mut self,
        spectrum: &mut ValueSpectrum,
        mut change: impl FnMut(usize, &mut [f64]),
    ) {
        for row in (0..spectrum.rows).step_by(2) {
            self.synthesise(spectrum, row);
            change(row, &mut self.samples[0]);
            change(row + 1, &mut self.samples[1]);
            self.analyse(spectrum, row);
        }
        self.cost += SAMPLE_COST * (spectrum.rows * self.pair.len()) as f64;
    }

    /// Samples a row and the next, from the series a + ib whose amplitudes at −ω are ā + ib̄.
    fn synthesise(&mut self, spectrum: &ValueSpectrum, row: usize) {
        let (count, points) = (spectrum.waves.len() / spectrum.rows * LANES, self.pair.len());
        let (rising, rest) = self.pair.split_at_mut(count);
        // The mirror image of the frequency 0 is one place past the end, so all are written one place early.
        let (unused, falling) = rest.split_at_mut(points - 2 * count);
        let blocks = rising
            .as_chunks_mut::<LANES>()
            .0
            .iter_mut()
            .zip(falling.as_rchunks_mut::<LANES>().1.iter_mut().rev());
        for (waves, (rising, falling)) in spectrum.waves.chunks_exact(spectrum.rows).zip(blocks) {
            let (a, b) = (&waves[row], &waves[row + 1]);
            for lane in 0..LANES {
                rising[lane] = Complex64::new(a.re[lane] - b.im[lane], a.im[lane] + b.re[lane]);
                falling[LANES - 1 - lane] =
                    Complex64::new(a.re[lane] + b.im[lane], b.re[lane] - a.im[lane]);
            }
        }
        falling.copy_within(..count - 1, 1);
        falling[0] = Complex64::ZERO;
        unused.fill(Complex64::ZERO);
        self.synthesis.apply(&mut self.pair, &mut self.scratch);
        let [first, second] = &mut self.samples;
        for (both, (first, second)) in self.pair.iter().zip(first.iter_mut().zip(second)) {
            (*first, *second) = (both.re, both.im);
        }
    }

    /// The reverse.
    fn analyse(&mut self, spectrum: &mut ValueSpectrum, row: usize) {
        let [first, second] = &self.samples;
        for (both, (&first, &second)) in self.pair.iter_mut().zip(first.iter().zip(second)) {
            *both = Complex64::new(first, second);
        }
        self.analysis.apply(&mut self.pair, &mut self.scratch);
        let (count, points) = (spectrum.waves.len() / spectrum.rows * LANES, self.pair.len());
        self.pair.copy_within(points + 1 - count.., points - count);
        self.pair[points - 1] = self.pair[0];
        let blocks = self
            .pair
            .as_chunks::<LANES>()
            .0
            .iter()
            .zip(self.pair.as_rchunks::<LANES>().1.iter().rev());
        let scale = 0.5 / points as f64;
        for (waves, (rising, falling)) in spectrum.blocks_mut().zip(blocks) {
            let [a, b] = waves[row..].first_chunk_mut().expect("the rows are in pairs");
            for lane in 0..LANES {
                let (own, mirror) = (rising[lane], falling[LANES - 1 - lane]);
                (a.re[lane], a.im[lane]) =
                    (scale * (own.re + mirror.re), scale * (own.im - mirror.im));
                (b.re[lane], b.im[lane]) =
                    (scale * (own.im + mirror.im), scale * (mirror.re - own.re));
            }
        }
    }
}
