//! The walk up the contour. It splits segments that are not resolved, and stops when the tail is
//! small, when every point is far, or when the source runs out of digits.

use charfn_simd::LANES;

use super::integrate::{Expansion, OSCILLATION_ONSET};
use super::segment::{NODES, ROUNDING, Sampler};
use crate::approx::Targets;
use crate::cost;
use crate::integrand::Integrand;
use crate::points::{Extent, Points};
use crate::samples::Samples;
use crate::survey::Survey;

/// The shares of the target for each doubling of the frequency, and for the tail.
const OCTAVE_SHARE: f64 = 1.0 / 32.0;
const TAIL_SHARE: f64 = 0.25;
/// An error of the derivatives that is below this part of a segment's share is not looked into.
const NEGLIGIBLE_SHARE: f64 = 0.1;
/// Halving a segment halves its share, down to this one, which 4,096 segments can all afford. A
/// singular end is thus closed in on, although its mean error never falls.
const LEAST_SHARE: f64 = 0.25 / 4096.0;
/// A segment is not split below this share of its frequency, where its nodes would run together.
const NARROWEST: f64 = 1e-12;
/// The central peak of |m| ends where ln|m| has fallen by this much.
const PEAK_DEPTH: f64 = 2.0;
/// The search for that peak looks at seven octaves at a time, this often at most.
const PEAK_SEARCHES: usize = 8;
/// Where |m| revives, a segment is at most this many times as wide as the central peak. Later peaks
/// are no narrower than that one, so none can hide between the nodes.
const PEAKS_PER_SEGMENT: f64 = 4.0;
/// A dip of ln|m| below its envelope by more than this is a sign of peaks to come.
const DEEP_DIP: f64 = 1.0;
/// Halving cuts a smooth function's misfit a thousandfold or more, and a kink's by about two. If it is
/// cut by less than this, and is already below [`OPAQUE_NOISE`], it is an opaque source's own noise.
const LEAST_GAIN: f64 = 8.0;
const OPAQUE_NOISE: f64 = 1e-10;
/// A heavy tail makes the transform singular at 0, which looks like noise too. So it is closed in on
/// down to this share of the first segment, where even √ω is below rounding.
const ORIGIN: f64 = 1e-36;

/// Room is made for this many segments at once, which few walks exceed.
const USUAL_SEGMENTS: usize = 24;

/// Where a walk ends in any case.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub(crate) frequency: f64,
    /// The most segments sampled, counting those that are then split. A dear source gets fewer.
    pub(crate) segments: usize,
}

/// Frequencies that wait to be sampled.
#[derive(Clone, Copy)]
struct Interval {
    from: f64,
    to: f64,
    /// The relative error that the source states for m.
    noise: f64,
    /// Its share of the target.
    share: f64,
    /// The relative misfit of the segment that it is a half of.
    misfit: f64,
}

impl Interval {
    fn octave(from: f64, to: f64, noise: f64) -> Self {
        Self { from, to, noise, share: OCTAVE_SHARE, misfit: f64::INFINITY }
    }

    /// The upper half, then the lower.
    fn halves(self, misfit: f64) -> [Self; 2] {
        let half = Self { share: (0.5 * self.share).max(LEAST_SHARE), misfit, ..self };
        let middle = self.from.midpoint(self.to);
        [Self { from: middle, ..half }, Self { to: middle, ..half }]
    }
}

/// The foot of a contour.
pub(crate) struct Start {
    alpha: f64,
    /// ln m(α).
    pub(crate) log_scale: f64,
    first: Interval,
}

impl Start {
    /// Finds a first segment within the central peak, by halving `widest`. If the source has lost its
    /// digits there, the error is an upper bound on ln m(α).
    pub(crate) fn find(
        integrand: &Integrand<'_>,
        alpha: f64,
        mut widest: f64,
    ) -> Result<Self, f64> {
        let mut ceiling = f64::INFINITY;
        for _ in 0..PEAK_SEARCHES {
            let widths = std::array::from_fn(|lane| {
                if lane == 0 { 0.0 } else { widest / f64::from(1 << (LANES - 1 - lane)) }
            });
            let survey = Survey::along(integrand.source, alpha, widths);
            let (logs, errors) = (survey.logs().re, survey.errors());
            let is_inside =
                |&lane: &usize| !survey.is_lost(lane) && logs[0] - logs[lane] < PEAK_DEPTH;
            if let Some(last @ 1..) = (0..LANES).take_while(is_inside).last() {
                let first = Interval::octave(0.0, widths[last], errors[0].max(errors[last]));
                return Ok(Self { alpha, log_scale: logs[0], first });
            }
            (widest, ceiling) = (0.5 * widths[1], survey.ceiling(0));
        }
        Err(ceiling)
    }

    /// The width of the first segment.
    pub(crate) fn width(&self) -> f64 {
        self.first.to
    }

    /// The same with a first segment that is halved until it is no wider than `widest`, down to [`ORIGIN`].
    pub(crate) fn narrowed(mut self, widest: f64) -> Self {
        let widest = widest.max(ORIGIN * self.width());
        while self.first.to > widest {
            self.first.to *= 0.5;
        }
        self
    }
}

/// The first segment, and those that are split.
const EXTRA_SEGMENTS: f64 = 4.0;
/// Before a walk ends, |m| is looked at these many times further on. Over that range a multiplier can grow by
/// three orders.
const LOOK_AHEAD: [f64; LANES] = [1.5, 2.0, 3.0, 5.0, 8.0, 13.0, 21.0, 34.0];

/// No predicted [`cost`] is below this.
pub(crate) const LEAST_COST: f64 = EXTRA_SEGMENTS * cost::SEGMENT;

/// The predicted cost of reaching a frequency.
pub(crate) fn cost(integrand: &Integrand<'_>, extent: Extent, alpha: f64, bandwidth: f64) -> f64 {
    let segments = (bandwidth / integrand.clearance(alpha)).log2().max(0.0) + EXTRA_SEGMENTS;
    let sampling = NODES as f64 * integrand.source.cost();
    segments * (sampling + cost::SEGMENT + extent.lanes() * cost::SEGMENT_POINT)
}

/// Expands h to these targets for ∫h dω: at the `points`, or without them at any point.
pub(crate) fn expand(
    integrand: &Integrand<'_>,
    start: &Start,
    points: Option<&Points>,
    targets: Targets,
    limits: Limits,
) -> Expansion {
    let samples = Samples::new(integrand, start.alpha, start.log_scale);
    let mut sampler = Sampler::new(samples, points, start.width());
    let mut octaves = Octaves { integrand, alpha: start.alpha, last: start.first, ahead: None };
    let is_opaque = integrand.source.is_opaque();
    let (mut expansion, mut pending) = (Expansion::default(), vec![start.first]);
    expansion.segments.reserve(USUAL_SEGMENTS);
    expansion.columns.reserve(USUAL_SEGMENTS * integrand.columns());
    let most_segments = cost::most_segments(limits.segments, integrand.source.cost());
    let (mut peak, mut sampled) = (start.width(), 0);
    while let Some(interval) = pending.pop().or_else(|| octaves.next()) {
        let Interval { from, to, noise, share, .. } = interval;
        let guess = expansion.segments.last().map_or(0.0, |before| before.slope);
        let own = targets.scaled(share);
        sampler.expand(from, to, noise, guess, NEGLIGIBLE_SHARE * own.derivative);
        sampled += 1;
        expansion.is_exhausted = sampled >= most_segments;

        let misfit = if is_opaque { sampler.misfit() } else { f64::INFINITY };
        let may_be_noise = is_opaque && (from > 0.0 || to < ORIGIN * start.width());
        if may_be_noise && misfit <= OPAQUE_NOISE && LEAST_GAIN * misfit > interval.misfit {
            sampler.book_misfit_as_noise();
        }
        let may_hide_peaks = to - from > PEAKS_PER_SEGMENT * peak && sampler.may_revive_above(own);
        if may_hide_peaks || !sampler.is_resolved(own) {
            if !expansion.is_exhausted && to - from > NARROWEST * to {
                // A segment from 0 has had the pole taken out, so its misfit is no guide to its upper half.
                let [upper, lower] = interval.halves(misfit);
                let misfit = if from == 0.0 { f64::INFINITY } else { misfit };
                pending.extend([Interval { misfit, ..upper }, lower]);
                continue;
            }
            sampler.distrust();
        }
        if from == peak && sampler.depth() < PEAK_DEPTH {
            peak = to;
        }
        expansion.segments.push(sampler.segment);
        expansion.columns.extend(&sampler.columns);
        expansion.tails.clear();
        expansion.tails.extend(sampler.samples.tails(0));

        // An opaque source has no envelope, so a whole octave of it must be small. A column that has
        // overflowed is not waited for.
        let are_small = |tails: &[f64]| {
            sampler.columns.iter().zip(tails).enumerate().all(|(index, (column, &tail))| {
                let target = TAIL_SHARE * targets.of(index);
                tail <= target && (!is_opaque || pending.is_empty() && column.mass <= target)
                    || !column.mass.is_finite()
            })
        };
        if are_small(&expansion.tails) {
            sampler.samples.look_ahead(0, &mut expansion.tails, || {
                let later = LOOK_AHEAD.map(|ratio| ratio * to);
                (later, Survey::along(integrand.source, start.alpha, later))
            });
        }
        let is_done = are_small(&expansion.tails);
        let is_at_limit = expansion.is_exhausted
            || to >= limits.frequency
            || 2.0 * sampler.noise > Survey::LOST
            || !sampler.columns[0].mass.is_finite();
        // A derivative's last fall says nothing of the rest if it may ripple with m, or if the source's digits may
        // end before m has begun to fall.
        let is_early = || integrand.variables() > 0 && to < limits.frequency && to == peak;
        if !is_done && (expansion.is_exhausted || is_early()) {
            expansion.tails[1..].fill(f64::INFINITY);
        }
        if is_done || is_at_limit || sampler.slowest >= sampler.segment.far {
            break;
        }
    }
    expansion
}

impl Sampler<'_> {
    /// Whether the series meet the targets. A NaN does, since splitting would not help.
    fn is_resolved(&self, targets: Targets) -> bool {
        let oscillation = (OSCILLATION_ONSET / self.slowest).min(1.0);
        !self.columns.iter().enumerate().any(|(index, column)| {
            column.truncation * oscillation + column.unresolved
                > targets.of(index).max((column.noise + ROUNDING * column.mass) * oscillation)
        })
    }

    /// Whether peaks between the nodes could add more than the targets.
    fn may_revive_above(&self, targets: Targets) -> bool {
        self.dip > DEEP_DIP
            && (0..self.columns.len()).any(|index| self.greatest_mass(index) > targets.of(index))
    }

    /// The largest share of a column that its series misses.
    fn misfit(&self) -> f64 {
        let shares = self.columns.iter().map(|c| (c.truncation + c.unresolved) / c.mass);
        shares.fold(0.0, f64::max)
    }

    fn book_misfit_as_noise(&mut self) {
        for column in &mut self.columns {
            column.noise += LEAST_GAIN * (column.truncation + column.unresolved);
            (column.truncation, column.unresolved) = (0.0, 0.0);
        }
    }

    /// Widens the errors of a segment that should have been split and could not be.
    fn distrust(&mut self) {
        self.segment.far = f64::INFINITY;
        for index in 0..self.columns.len() {
            self.columns[index].unresolved += self.columns[index].mass + self.greatest_mass(index);
        }
    }
}

/// The intervals [ω, 2ω] in turn, as long as the source has digits at their ends.
struct Octaves<'a> {
    integrand: &'a Integrand<'a>,
    alpha: f64,
    last: Interval,
    /// A survey of eight ends at once, and how many of them have been taken.
    ahead: Option<(Survey, usize)>,
}

impl Octaves<'_> {
    fn next(&mut self) -> Option<Interval> {
        let (source, from) = (self.integrand.source, self.last.to);
        let mut noise = self.last.noise;
        // An opaque source states no errors, and may fail at frequencies that are never needed.
        if !source.is_opaque() {
            let (survey, lane) =
                self.ahead.filter(|&(_, taken)| taken < LANES).unwrap_or_else(|| {
                    let ends = std::array::from_fn(|lane| from * f64::from(2 << lane));
                    (Survey::along(source, self.alpha, ends), 0)
                });
            if survey.is_lost(lane) {
                return None;
            }
            (self.ahead, noise) = (Some((survey, lane + 1)), noise.max(survey.errors()[lane]));
        }
        self.last = Interval::octave(from, 2.0 * from, noise);
        Some(self.last)
    }
}
