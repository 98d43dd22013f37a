//! One octave of a characteristic function φ, as Legendre series of its part of the density.
//!
//! With w a smooth window, φ(ω) is the sum over levels of φ(ω)(w(ωh) − w(2ωh)), h being the level's
//! cell width. Each term is band-limited, so cells of that width resolve it, and it vanishes away
//! from the points where the density is rough, so a few cells hold all of it. Rayleigh's expansion of
//! a plane wave turns its samples into coefficients, by one FFT for each pair of degrees.

use std::array::from_fn;
use std::f64::consts::TAU;
use std::sync::OnceLock;

use charfn_simd::{Block, ComplexBlock, LANES, Lanes};
use legendre_poly::{Argument, plane_wave};
use num_complex::Complex64;

use super::cell::width;
use super::run::{Moments, Run, TERMS};
use crate::fft::Fft;
use crate::source::Source;

/// The cells of an octave around one rough point. The window's transform fills two thirds of them.
pub(super) const FEWEST_CELLS: usize = 32;
/// The cells of an octave that has to span many rough points: a megabyte of series.
pub(super) const MOST_CELLS: usize = 4096;
/// Harmonics for each cell. At the last, ωh/2 = 4π, and j₃₂ times the window is far below rounding.
pub(super) const HARMONICS: usize = 4;
/// The window is ½erfc(x), with x running over ± this value, where it is within 2⁻⁵² of 1 and 0.
const WINDOW_EDGE: f64 = 5.8;

/// The highest frequency of a level's octave.
pub(super) fn top_frequency(level: i32) -> f64 {
    TAU * HARMONICS as f64 / width(level)
}

/// An octave's place among the others. The first takes all lower frequencies too, and the last needs
/// no window above, since φ has died out there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Octave {
    pub level: i32,
    pub first: bool,
    pub last: bool,
}

impl Octave {
    /// The weight of the frequency that is a fraction of the top one.
    pub(super) fn weight(self, fraction: f64) -> f64 {
        let window = |x: f64| 0.5 * libm::erfc(WINDOW_EDGE * (2.0 * x - 1.0));
        let above = if self.last { 1.0 } else { window(fraction) };
        above - if self.first { 0.0 } else { window(2.0 * fraction) }
    }
}

/// What depends only on the number of cells in a period.
struct Tables {
    /// The weight of each harmonic, by whether the octave is first and whether it is last.
    weights: [[Vec<Block>; 2]; 2],
    /// Each harmonic's Legendre series on a cell.
    waves: Vec<Moments>,
    fft: Fft,
}

impl Tables {
    fn of(cells: usize) -> &'static Self {
        const SIZES: usize = (MOST_CELLS / FEWEST_CELLS).ilog2() as usize + 1;
        static TABLES: [OnceLock<Tables>; SIZES] = [const { OnceLock::new() }; SIZES];
        TABLES[(cells / FEWEST_CELLS).ilog2() as usize].get_or_init(|| Self::new(cells))
    }

    fn new(cells: usize) -> Self {
        let harmonics = HARMONICS * cells;
        let weights = |first, last| {
            let at = |k| Octave { level: 0, first, last }.weight(k as f64 / harmonics as f64);
            (0..harmonics).step_by(LANES).map(|k| from_fn(|lane| at(k + lane))).collect()
        };
        let wave = |k: usize| {
            let (x, mut terms) = (Argument::pi_times(k as f64 / cells as f64), [0.0; TERMS]);
            plane_wave(x, &mut terms).expect("the degree and the argument are small");
            Moments::new(terms)
        };
        Self {
            weights: [false, true].map(|first| [false, true].map(|last| weights(first, last))),
            waves: (0..harmonics).map(wave).collect(),
            fft: Fft::forward(cells),
        }
    }
}

/// An octave's part of φ, at the harmonics of a period.
pub(super) struct Harmonics {
    level: i32,
    cells: usize,
    /// With the phase of half a cell taken out, which centres the series in their cells.
    values: Vec<ComplexBlock>,
    /// Where the octave's part of the density lies: the slope of the phase where |φ| is greatest.
    pub centre: f64,
    /// The largest error of a value from the rounding of its phase.
    pub rounding: f64,
}

impl Harmonics {
    #[inline(always)]
    pub(super) fn new<V: Lanes>(
        lanes: V,
        source: &dyn Source,
        octave: Octave,
        cells: usize,
    ) -> Self {
        let Octave { level, first, last } = octave;
        let spacing = TAU / (cells as f64 * width(level));
        let point = |k: usize| ComplexBlock {
            re: [0.0; LANES],
            im: from_fn(|lane| (k + lane) as f64 * spacing),
        };
        let points: Vec<_> = (0..HARMONICS * cells).step_by(LANES).map(point).collect();
        let mut values = vec![ComplexBlock::default(); points.len()];
        source.sample(&points, &mut values);
        (values[0].re[0], values[0].im[0]) = (0.0, 0.0);
        let weights = &Tables::of(cells).weights[usize::from(first)][usize::from(last)];
        let (mut rounding, mut strongest, mut centre) = (lanes.splat(0.0), -1.0, 0.0);
        for (block, value) in values.iter_mut().enumerate() {
            let size = lanes.load(&value.re).exp() * lanes.load(&weights[block]);
            let phase =
                lanes.load(&value.im) - lanes.load(&points[block].im) * (0.5 * width(level));
            rounding = rounding.max(size * (phase.abs() + 1.0));
            if size.sum() > strongest {
                strongest = size.sum();
                centre = (value.im[LANES - 1] - value.im[0]) / ((LANES - 1) as f64 * spacing);
            }
            let (sin, cos) = phase.sin_cos();
            *value = ComplexBlock { re: (size * cos).store(), im: (size * sin).store() };
        }
        // The transform counts each harmonic with its mirror image, and the first has none.
        values[0].re[0] *= 0.5;
        Self { level, cells, values, centre, rounding: rounding.greatest() * f64::EPSILON }
    }

    /// One period of the octave's part of the density, around a point.
    #[inline(always)]
    pub(super) fn invert<V: Lanes>(&self, lanes: V, around: f64) -> Run {
        let (cells, tables) = (self.cells, Tables::of(self.cells));
        let scale = 1.0 / (cells as f64 * width(self.level));
        // Harmonics that differ by the number of cells have the same phase in every cell.
        let mut folded = Vec::with_capacity(cells);
        for lowest in 0..cells {
            let (mut re, mut im) = (Moments::ZERO, Moments::ZERO);
            for k in (0..HARMONICS).map(|turn| lowest + turn * cells) {
                let value = self.values[k / LANES].get(k % LANES) * scale;
                re.add_scaled(lanes, value.re, &tables.waves[k]);
                im.add_scaled(lanes, value.im, &tables.waves[k]);
            }
            folded.push([re, im]);
        }
        // Degree n takes the real part of its FFT if it is even and the imaginary part if it is
        // odd. Keeping the symmetry that gives each, one FFT serves degrees n and n + 1.
        let mut pairs = vec![Complex64::ZERO; cells * TERMS / 2];
        for (k, [re, im]) in folded.iter().enumerate() {
            let [mirror_re, mirror_im] = &folded[(cells - k) & (cells - 1)];
            for n in (0..TERMS).step_by(2) {
                pairs[n / 2 * cells + k] = Complex64::new(
                    (re[n] + mirror_re[n]) + (re[n + 1] - mirror_re[n + 1]),
                    (im[n] - mirror_im[n]) + (im[n + 1] + mirror_im[n + 1]),
                );
            }
        }
        tables.fft.apply(&mut pairs, &mut Vec::new());
        let first = (around / width(self.level)).round() as i64 - cells as i64 / 2;
        let mut run = Run { first, cells: vec![Moments::ZERO; cells] };
        for (index, moments) in (first..).zip(&mut run.cells) {
            for n in (0..TERMS).step_by(2) {
                let pair = pairs[n / 2 * cells + (index as usize & (cells - 1))];
                (moments[n], moments[n + 1]) = (pair.re, pair.im);
            }
        }
        run
    }
}
