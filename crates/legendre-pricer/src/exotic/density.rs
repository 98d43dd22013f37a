//! The Legendre moments of a step's distribution on any cell, from its bands.

use std::collections::BTreeMap;

use charfn_simd::{Kernel, Lanes, dispatch};

use super::band::{FEWEST_CELLS, Increment, MOST_CELLS, Place, Samples, top_frequency};
use super::cell::{Cell, FINEST, level_of, width};
use super::halving::MOMENTS;
use super::series::Moments;
use super::spread::Spread;

/// Whatever the cutoff, a band has room enough when its outermost cells hold this probability.
/// Less could be the rounding of the model's formula.
const LEAK: f64 = 1e-13;

/// The samples' rounding may put this many times their own error into those cells.
const NOISE_GAIN: f64 = 16.0;

/// A level's window blurs the density over this many cells, on both sides together. An octave is
/// blurred twice as far, by the window of the level before.
const BLUR_CELLS: f64 = 13.0;

/// Panels oscillate as fast as the band this many levels below their own.
const LEVELS_AHEAD: i32 = 3;

/// Frequencies of a band at which |φ| is watched for revivals.
const PROBES: usize = 12;

/// Series on adjacent cells of one level.
#[derive(Clone, Default)]
struct Strip {
    first: i64,
    series: Vec<Moments>,
}

impl Strip {
    fn get(&self, index: i64) -> Option<&Moments> {
        self.series.get(usize::try_from(index - self.first).ok()?)
    }

    fn last(&self) -> i64 {
        self.first + self.series.len() as i64 - 1
    }

    /// The sum of this strip and the projection of one from the next level.
    #[inline(always)]
    fn with_finer<V: Lanes>(&self, lanes: V, finer: &Self) -> Self {
        let (mut first, mut last) = (finer.first >> 1, finer.last() >> 1);
        if !self.series.is_empty() {
            (first, last) = (first.min(self.first), last.max(self.last()));
        }
        let (halving, mut series) = (&*MOMENTS, Vec::with_capacity((last - first + 1) as usize));
        for index in first..=last {
            let mut sum = *self.get(index).unwrap_or(&Moments::ZERO);
            let halves = [finer.get(2 * index), finer.get(2 * index + 1)];
            if halves.iter().any(Option::is_some) {
                let [lower, upper] = halves.map(|half| half.unwrap_or(&Moments::ZERO));
                sum.add_scaled(lanes, 1.0, &halving.merge(lanes, lower, upper));
            }
            series.push(sum);
        }
        Self { first, series }
    }
}

/// How much of a density to build.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    /// The coarsest level that will be asked for.
    pub root: i32,
    /// Tails of this probability are left out, and so are frequencies at which |φ| is below it.
    pub cutoff: f64,
    /// The most cells in all bands together.
    pub cells: usize,
}

/// The distribution of an increment. It may have atoms and infinite peaks: only its moments are used.
pub(super) struct Density {
    /// The level of the first entries of `bands` and `projected`.
    coarsest: i32,
    bands: Vec<Strip>,
    /// For each level, the projection of its band and all finer ones.
    projected: Vec<Strip>,
    /// On the cells met so far, the sum of all coarser bands.
    inherited: BTreeMap<Cell, Moments>,
    /// The finest level whose panels this density moves faithfully.
    pub finest: i32,
}

impl Density {
    pub(super) fn new(increment: Increment, spread: &Spread, limits: Limits) -> Self {
        let (lower, upper) = spread.range(increment.gap, 0.25 * limits.cutoff);
        let support = (lower + increment.shift, upper + increment.shift);
        dispatch(Build { increment, support, limits })
    }

    /// The cells in all bands together.
    pub(super) fn cells(&self) -> usize {
        self.bands.iter().map(|band| band.series.len()).sum()
    }

    /// The density's projection on a cell.
    #[inline(always)]
    pub(super) fn on<V: Lanes>(&mut self, lanes: V, cell: Cell) -> Moments {
        let mut sum = self.inherit(lanes, cell);
        if let Some(own) = self.look_up(&self.projected, cell) {
            sum.add_scaled(lanes, 1.0, own);
        }
        sum
    }

    fn look_up<'s>(&self, strips: &'s [Strip], cell: Cell) -> Option<&'s Moments> {
        strips.get((cell.level - self.coarsest) as usize)?.get(cell.index)
    }

    #[inline(always)]
    fn inherit<V: Lanes>(&mut self, lanes: V, cell: Cell) -> Moments {
        let (mut known, mut sum) = (cell, Moments::ZERO);
        while known.level > self.coarsest {
            if let Some(found) = self.inherited.get(&known) {
                sum = *found;
                break;
            }
            known = known.parent();
        }
        while known.level < cell.level {
            if let Some(band) = self.look_up(&self.bands, known) {
                sum.add_scaled(lanes, 1.0, band);
            }
            let halves = MOMENTS.split(lanes, &sum);
            self.inherited.extend([0, 1].map(|side| (known.half(side), halves[side])));
            let side = (cell.index >> (cell.level - known.level - 1) & 1) as usize;
            (known, sum) = (known.half(side), halves[side]);
        }
        sum
    }
}

struct Build<'a> {
    increment: Increment<'a>,
    support: (f64, f64),
    limits: Limits,
}

impl Build<'_> {
    /// The cells that an octave needs to span the whole support, even with a peak at its end.
    fn spanning(&self, level: i32) -> f64 {
        (self.support.1 - self.support.0) / width(level) + 2.0 * BLUR_CELLS
    }

    /// Bounds |φ| from `omega` on, and says how much of that is due to revivals.
    fn envelope(&self, omega: f64) -> (f64, f64) {
        let Increment { walk, gap, .. } = self.increment;
        let [log] = walk.exponents_at([num_complex::Complex64::new(0.0, omega)]);
        let envelope = (gap * (log.re + walk.revival(omega))).exp();
        (envelope, envelope - (gap * log.re).exp())
    }

    /// Whether |φ| revives within a level's octave. The density is then rough at several points,
    /// which a short period would fold onto each other unnoticed.
    fn revives(&self, place: Place, level: i32) -> bool {
        // Irrational steps miss the harmonics, at which a fold would hide the revival too.
        (1..=PROBES).map(|k| (k as f64 * std::f64::consts::FRAC_1_SQRT_2).fract().powi(2)).any(
            |share| {
                let omega = share * top_frequency(level);
                self.increment.gap * self.increment.walk.revival(omega) > self.limits.cutoff
                    && self.envelope(omega).1 * place.weight(share) > self.limits.cutoff
            },
        )
    }

    /// A level's band on the fewest cells that hold it, unless that is more than `most`.
    #[inline(always)]
    fn band<V: Lanes>(&self, lanes: V, place: Place, level: i32, most: usize) -> Option<Strip> {
        let (spanning, mut cells) = (self.spanning(level), FEWEST_CELLS);
        if !place.first && self.revives(place, level) {
            cells = (spanning.min(2.0 * MOST_CELLS as f64) as usize).next_power_of_two().max(cells);
        }
        while cells <= most.min(MOST_CELLS) {
            let samples = Samples::new(lanes, self.increment, place, level, cells);
            let spans = place.first || cells as f64 >= spanning;
            let middle = 0.5 * (self.support.0 + self.support.1);
            let centre = if spans { middle } else { samples.centre };
            let first = (centre / width(level)).round() as i64 - cells as i64 / 2;
            let strip = Strip { first, series: samples.transform(lanes, first) };
            let ends = strip.series[0].size(lanes) + strip.series[cells - 1].size(lanes);
            if spans
                || ends * width(level) <= self.limits.cutoff.max(LEAK) + NOISE_GAIN * samples.noise
            {
                return Some(strip);
            }
            cells *= 2;
        }
        None
    }
}

impl Kernel for Build<'_> {
    type Output = Density;

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Density {
        let Limits { root, cutoff, cells: mut budget } = self.limits;
        let base = level_of((self.support.1 - self.support.0) / (FEWEST_CELLS as f64 - BLUR_CELLS));
        let coarsest = base.min(root);
        let mut bands = vec![Strip::default(); (base - coarsest) as usize];
        let mut finest = FINEST;
        for level in base..=FINEST + LEVELS_AHEAD {
            let place = Place {
                first: level == base,
                last: self.envelope(top_frequency(level)).0 <= cutoff,
            };
            let Some(strip) = self.band(lanes, place, level, budget) else {
                finest = level - 1 - LEVELS_AHEAD;
                break;
            };
            budget -= strip.series.len();
            bands.push(strip);
            if place.last {
                break;
            }
        }
        let mut projected: Vec<Strip> = Vec::with_capacity(bands.len());
        for band in bands.iter().rev() {
            projected.push(match projected.last() {
                Some(finer) => band.with_finer(lanes, finer),
                None => band.clone(),
            });
        }
        projected.reverse();
        Density { coarsest, bands, projected, inherited: BTreeMap::new(), finest }
    }
}
