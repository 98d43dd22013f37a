//! One octave of a step's characteristic function, as Legendre series of its density.
//!
//! With w a smooth window, φ(ω) is the sum over levels of φ(ω)(w(ωh) − w(2ωh)), h being the level's
//! cell width. Each term is band-limited, so cells of that width resolve it, and it vanishes away
//! from the points where the density is rough, so a few cells hold all of it. The identity
//! ∫Pₙ(t)e^(iλt)dt = 2iⁿjₙ(λ) turns its samples into coefficients, by one FFT for each degree.

use std::f64::consts::TAU;
use std::sync::{Arc, OnceLock};

use bessel_half::{Argument, Bessel};
use charfn_simd::{Block, ComplexBlock, LANES, Lanes};
use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use super::cell::width;
use super::series::Moments;
use super::walk::Walk;

/// The cells of a band around one rough point. The window's transform fills two thirds of them.
pub(super) const FEWEST_CELLS: usize = 32;

/// The cells of a band that has to span many rough points.
pub(super) const MOST_CELLS: usize = 4096;

/// Harmonics for each cell. At the last, ωh/2 = 4π, and j₃₂ times the window is far below rounding.
const HARMONICS: usize = 4;

/// The window is ½erfc(x), with x running over ± this value, where it is within 2⁻⁵² of 1 and 0.
const WINDOW_EDGE: f64 = 5.8;

/// The window, at a share of the top frequency.
fn window(share: f64) -> f64 {
    0.5 * libm::erfc(WINDOW_EDGE * (2.0 * share - 1.0))
}

/// The top frequency of a level's band.
pub(super) fn top_frequency(level: i32) -> f64 {
    TAU * HARMONICS as f64 / width(level)
}

/// A band's place among the others. The first takes all lower frequencies too, and the last needs
/// no window above, since φ has died out there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub first: bool,
    pub last: bool,
}

impl Place {
    /// The weight of a frequency in the band, at a share of the top frequency.
    pub(super) fn weight(self, share: f64) -> f64 {
        let above = if self.last { 1.0 } else { window(share) };
        above - if self.first { 0.0 } else { window(2.0 * share) }
    }
}

/// What depends only on a band's number of cells.
struct Tables {
    /// The weight of each harmonic, by whether the band is first and whether it is last.
    weights: [[Vec<Block>; 2]; 2],
    /// For each harmonic k, (2n + 1)jₙ(πk/cells) with the sign of the nonzero part of (−i)ⁿ.
    bessel: Vec<Moments>,
    fft: Arc<dyn Fft<f64>>,
}

impl Tables {
    fn of(cells: usize) -> &'static Self {
        const SIZES: usize = (MOST_CELLS / FEWEST_CELLS).ilog2() as usize + 1;
        static TABLES: [OnceLock<Tables>; SIZES] = [const { OnceLock::new() }; SIZES];
        TABLES[(cells / FEWEST_CELLS).ilog2() as usize].get_or_init(|| Self::new(cells))
    }

    fn new(cells: usize) -> Self {
        let harmonics = HARMONICS * cells;
        let weights = |place: Place| {
            let at = |k: usize| place.weight(k as f64 / harmonics as f64);
            let block = |first| std::array::from_fn(|lane| at(first + lane));
            (0..harmonics).step_by(LANES).map(block).collect()
        };
        let weights =
            [false, true].map(|first| [false, true].map(|last| weights(Place { first, last })));
        let bessel = |k: usize| {
            let j = Bessel::SphericalJ
                .sequence(Moments::TERMS - 1, Argument::pi_times(k as f64 / cells as f64))
                .expect("the orders and arguments are small");
            Moments::from_fn(|n| (2 * n + 1) as f64 * if n % 4 < 2 { j[n] } else { -j[n] })
        };
        let fft = FftPlanner::new().plan_fft_forward(cells);
        Self { weights, bessel: (0..harmonics).map(bessel).collect(), fft }
    }
}

/// Y over a gap of time, plus a constant.
#[derive(Clone, Copy)]
pub(super) struct Increment<'a> {
    pub walk: &'a Walk<'a>,
    pub gap: f64,
    pub shift: f64,
}

/// A band's share of φ at the harmonics of its period.
pub(super) struct Samples {
    level: i32,
    cells: usize,
    /// With the phase of half a cell taken out, which centres the series in their cells.
    values: Vec<ComplexBlock>,
    /// Where the band's share of the density lies.
    pub centre: f64,
    /// The largest rounding error of a sample.
    pub noise: f64,
}

impl Samples {
    #[inline(always)]
    pub(super) fn new<V: Lanes>(
        lanes: V,
        increment: Increment,
        place: Place,
        level: i32,
        cells: usize,
    ) -> Self {
        let Increment { walk, gap, shift } = increment;
        let tables = Tables::of(cells);
        let spacing = TAU / (cells as f64 * width(level));
        let point = |first: usize| ComplexBlock {
            re: [0.0; LANES],
            im: std::array::from_fn(|lane| (first + lane) as f64 * spacing),
        };
        let points: Vec<_> = (0..HARMONICS * cells).step_by(LANES).map(point).collect();
        let mut values = walk.exponents(&points);
        (values[0].re[0], values[0].im[0]) = (0.0, 0.0);
        let weights = &tables.weights[usize::from(place.first)][usize::from(place.last)];
        let mut noise = lanes.splat(0.0);
        let (mut strongest, mut centre) = (-1.0, 0.0);
        for (block, value) in values.iter_mut().enumerate() {
            let weighted = (lanes.load(&value.re) * gap).exp() * lanes.load(&weights[block]);
            let omega = lanes.load(&points[block].im);
            let phase = lanes.load(&value.im) * gap + omega * (shift - 0.5 * width(level));
            noise = noise.max(weighted * (phase.abs() + 1.0));
            if weighted.sum() > strongest {
                let slope = (value.im[LANES - 1] - value.im[0]) / ((LANES - 1) as f64 * spacing);
                (strongest, centre) = (weighted.sum(), slope * gap + shift);
            }
            let (sin, cos) = phase.sin_cos();
            *value = ComplexBlock { re: (weighted * cos).store(), im: (weighted * sin).store() };
        }
        // The transform counts each harmonic with its mirror image, and the first has none.
        values[0].re[0] *= 0.5;
        Self { level, cells, values, centre, noise: noise.greatest() * f64::EPSILON }
    }

    /// One period of the band's share of the density, from the cell with the index `first`.
    #[inline(always)]
    pub(super) fn transform<V: Lanes>(&self, lanes: V, first: i64) -> Vec<Moments> {
        let (cells, tables) = (self.cells, Tables::of(self.cells));
        let scale = 1.0 / (cells as f64 * width(self.level));
        // Harmonics that differ by the number of cells have the same phase in every cell.
        let mut folded = Vec::with_capacity(cells);
        for lowest in 0..cells {
            let (mut re, mut im) = (Moments::ZERO, Moments::ZERO);
            for k in (0..HARMONICS).map(|turn| lowest + turn * cells) {
                let value = self.values[k / LANES].get(k % LANES) * scale;
                re.add_scaled(lanes, value.re, &tables.bessel[k]);
                im.add_scaled(lanes, value.im, &tables.bessel[k]);
            }
            folded.push([re, im]);
        }
        // Degree n takes the real part of its FFT if it is even and the imaginary part if it is
        // odd. Keeping the symmetry that gives each, one FFT serves degrees n and n + 1.
        let mut rows = vec![Complex64::ZERO; cells * Moments::TERMS / 2];
        for (k, [re, im]) in folded.iter().enumerate() {
            let [mirror_re, mirror_im] = &folded[(cells - k) & (cells - 1)];
            for n in (0..Moments::TERMS).step_by(2) {
                rows[n / 2 * cells + k] = Complex64::new(
                    (re[n] + mirror_re[n]) + (re[n + 1] - mirror_re[n + 1]),
                    (im[n] - mirror_im[n]) + (im[n + 1] + mirror_im[n + 1]),
                );
            }
        }
        tables.fft.process(&mut rows);
        let term = |cell: usize, n: usize| {
            let value = rows[n / 2 * cells + cell];
            if n.is_multiple_of(2) { value.re } else { value.im }
        };
        let mut series = Vec::with_capacity(cells);
        for index in (first..).take(cells) {
            series.push(Moments::from_fn(|n| term(index as usize & (cells - 1), n)));
        }
        series
    }
}
