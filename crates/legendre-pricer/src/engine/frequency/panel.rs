//! One panel in frequency: its Legendre series, and how far to trust them.
//!
//! With ω = centre + half-width × t, and b the slope of the phase of m across the panel,
//! h(ω) = e^(ib × half-width × t) Σ aₙ Pₙ(t). Taking out b leaves a function that barely oscillates.

use charfn_simd::{ComplexBlock, ComplexLanes, Kernel, LANES, Lanes, dispatch};
use num_complex::Complex64;

use super::rule::{BLOCKS, END_DERIVATIVES, NODES, RULE};
use crate::engine::samples::Samples;
use crate::engine::{Aims, Window};

/// Forming, expanding and integrating a sample errs by at most this share of its size.
const SUM_ERROR: f64 = 24.0 * f64::EPSILON;
/// Coefficients within this many times the samples' error are that error, and not a lack of terms.
const NOISE_FLOOR: f64 = 4.0;
/// Coefficients that fall at least this fast every two degrees show a resolved function.
const RESOLVED_RATIO: f64 = 0.25;
/// A polynomial of sixteen terms that is at most 1 has an integral against e^(iλt) of about 2 at
/// most, and past this |λ| it falls like 1/|λ|.
pub(super) const OSCILLATION_ONSET: f64 = 12.0;
/// The same for a smooth function or for independent rounding errors, in place of the worst case.
/// The rounding of a Greek is reckoned with this: its integrand may grow, and the worst case of each
/// panel would add up to a thousand times the true error.
pub(super) const TYPICAL_ONSET: f64 = 1.0;
/// The tail is summed by parts only past this |λ|, where that series falls quickly.
const BY_PARTS_ONSET: f64 = 32.0;
/// A dip of ln|m| below its envelope by more than this is a sign of peaks to come.
const DEEP_DIP: f64 = 1.0;
/// Dips shallower than this are lost in rounding. Deeper ones may be the mark of a peak in the density
/// away from the main one, which resonates with a strike that the rest of h passes by.
const FAINT_DIP: f64 = f64::EPSILON * f64::EPSILON;
/// The nodes at which dips are looked for.
const DIP_NODES: [usize; 4] = [0, 6, 10, NODES - 1];
/// A panel is not split below this share of its frequency, where its nodes would run together.
const NARROWEST: f64 = 1e-9;

#[derive(Clone, Copy)]
pub(super) struct Span {
    pub(super) from: f64,
    pub(super) to: f64,
    /// The relative error of m.
    pub(super) noise: f64,
    /// Its share of the tolerance.
    pub(super) share: f64,
}

impl Span {
    pub(super) fn centre(self) -> f64 {
        0.5 * (self.from + self.to)
    }

    pub(super) fn half_width(self) -> f64 {
        0.5 * (self.to - self.from)
    }

    pub(super) fn can_split(self) -> bool {
        self.half_width() > NARROWEST * self.to
    }

    /// The right half, then the left.
    pub(super) fn halves(self) -> [Self; 2] {
        let half = Self { share: 0.5 * self.share, ..self };
        [Self { from: self.centre(), ..half }, Self { to: self.centre(), ..half }]
    }
}

/// One column's series. Errors are those of the integral over ω.
#[derive(Clone, Copy, Default)]
pub(super) struct Series {
    pub(super) coefficients: [ComplexBlock; BLOCKS],
    /// ∫|h|.
    pub(super) mass: f64,
    /// The error from the samples' rounding, and from the dropped degrees of a resolved series. Both
    /// shrink at a strike for which the panel oscillates.
    pub(super) rounding: f64,
    pub(super) truncation: f64,
    /// The error from what the series does not resolve, which may resonate with any strike.
    pub(super) unresolved: f64,
    /// ∫|h| beyond the panel.
    pub(super) tail: f64,
}

impl Series {
    /// The derivatives of the series at t = 1.
    pub(super) fn end_derivatives(&self) -> [Complex64; END_DERIVATIVES] {
        RULE.end_derivatives.each_ref().map(|row| {
            (0..NODES)
                .map(|n| self.coefficients[n / LANES].get(n % LANES) * row[n / LANES][n % LANES])
                .sum()
        })
    }
}

pub(super) struct Panel<'a> {
    samples: Samples<'a>,
    values: Vec<ComplexBlock>,
    pub(super) span: Span,
    /// b.
    pub(super) slope: f64,
    /// The least |λ| = |b − k| × half-width of any strike.
    slowest: f64,
    /// The deepest dip of ln|m| below its envelope.
    dip: f64,
    pub(super) series: Vec<Series>,
}

impl<'a> Panel<'a> {
    pub(super) fn new(samples: Samples<'a>) -> Self {
        let columns = samples.integrand.columns();
        Self {
            samples,
            values: vec![ComplexBlock::default(); columns * BLOCKS],
            span: Span { from: 0.0, to: 0.0, noise: 0.0, share: 0.0 },
            slope: 0.0,
            slowest: 0.0,
            dip: 0.0,
            series: vec![Series::default(); columns],
        }
    }

    pub(super) fn expand(&mut self, span: Span, window: &Window) {
        let samples = &mut self.samples;
        samples.clear();
        samples.extend(
            RULE.nodes.iter().map(|block| block.map(|t| span.centre() + span.half_width() * t)),
        );
        let run = samples.frequency(NODES - 1) - samples.frequency(0);
        self.slope = (samples.log(NODES - 1).im - samples.log(0).im) / run;
        self.dip = DIP_NODES.iter().map(|&node| samples.revival(node)).fold(0.0, f64::max);
        self.span = span;
        dispatch(Analyse { panel: self, window });
    }

    /// Whether the series meet the aims. A NaN does, since splitting would not help.
    pub(super) fn is_resolved(&self, aims: Aims) -> bool {
        let oscillation = (OSCILLATION_ONSET / self.slowest).min(1.0);
        let misses = |(column, series): (usize, &Series)| {
            series.truncation * oscillation + series.unresolved
                > aims.of(column).max(series.rounding * oscillation)
        };
        !self.series.iter().enumerate().any(misses)
    }

    /// Whether peaks between the nodes could add more than the aims.
    pub(super) fn may_revive_above(&self, aims: Aims) -> bool {
        self.dip > DEEP_DIP
            && (0..self.series.len()).any(|column| self.greatest_mass(column) > aims.of(column))
    }

    /// Widens the errors of a panel that should have been split and could not be.
    pub(super) fn distrust(&mut self) {
        for column in 0..self.series.len() {
            self.series[column].unresolved += self.series[column].mass + self.greatest_mass(column);
        }
    }

    /// The most that ∫|h| over the panel can be, given the envelope.
    fn greatest_mass(&self, column: usize) -> f64 {
        let factor = self.samples.factor(0, column).max(self.samples.factor(NODES - 1, column));
        2.0 * self.span.half_width() * self.samples.envelope(0) * factor
    }

    /// How far ln|m| has fallen at the lowest node.
    pub(super) fn depth(&self) -> f64 {
        (0..NODES).map(|node| -self.samples.log(node).re).fold(0.0, f64::max)
    }

    pub(super) fn is_finite(&self) -> bool {
        self.series[0].mass.is_finite()
    }

    /// The |λ| from which the tail may be summed by parts.
    pub(super) fn by_parts_onset(&self) -> f64 {
        if self.dip > FAINT_DIP { f64::INFINITY } else { BY_PARTS_ONSET }
    }

    /// Bounds each tail, and says whether all meet the aims, as they stand or summed by parts. A
    /// column that has overflowed is not waited for.
    pub(super) fn tail_is_within(&mut self, aims: Aims) -> bool {
        for (series, tail) in self.series.iter_mut().zip(self.samples.tails(0)) {
            series.tail = tail;
        }
        let by_parts = self.slowest >= self.by_parts_onset();
        self.series.iter().enumerate().all(|(column, series)| {
            let remainder = || {
                let [.., fourth, fifth] =
                    series.end_derivatives().map(|derivative| derivative.l1_norm());
                self.span.half_width() * (fourth + fifth / self.slowest) / self.slowest.powi(5)
            };
            let aim = aims.of(column);
            // Where h grows, so does its rounding, and going on past that would lose more than it gains.
            let rounding = series.rounding * TYPICAL_ONSET / self.slowest;
            series.tail <= aim
                || by_parts && 2.0 * remainder() <= aim.max(rounding)
                || !series.mass.is_finite()
        })
    }
}

struct Analyse<'p, 'a> {
    panel: &'p mut Panel<'a>,
    window: &'p Window,
}

impl Kernel for Analyse<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) {
        let Panel { samples, values, span, slope, slowest, dip, series } = self.panel;
        let (rule, half_width) = (&*RULE, span.half_width());
        for (block, nodes) in rule.nodes.iter().enumerate() {
            let phase = lanes.load(nodes) * (*slope * half_width);
            samples.write(block, lanes.splat(1.0), phase, &mut values[block..], BLOCKS);
        }

        let mut nearest = lanes.splat(f64::INFINITY);
        for strikes in &self.window.blocks {
            nearest = nearest.min((lanes.load(&strikes.k) - *slope).abs());
        }
        *slowest = nearest.least() * half_width;

        let mut price_noise = None;
        for (column, (series, values)) in series.iter_mut().zip(values.chunks(BLOCKS)).enumerate() {
            let mut sums = [ComplexLanes::new(lanes, lanes); BLOCKS];
            for (node, row) in rule.analysis.iter().enumerate() {
                let value = values[node / LANES].get(node % LANES);
                for (sum, row) in sums.iter_mut().zip(row) {
                    sum.re = lanes.load(row).mul_add(lanes.splat(value.re), sum.re);
                    sum.im = lanes.load(row).mul_add(lanes.splat(value.im), sum.im);
                }
            }
            let mut total = lanes;
            for block in 0..BLOCKS {
                series.coefficients[block] = sums[block].store();
                total = total + ComplexLanes::load(lanes, &values[block]).norm_sqr().sqrt();
            }
            let size = total.sum() / NODES as f64;
            let noise = size * (span.noise + SUM_ERROR + samples.extra_error(column));
            let noise = noise + *price_noise.get_or_insert(noise) * samples.cancellation(column);
            let (resolved, unresolved) =
                dropped(sums[BLOCKS - 1].norm_sqr().sqrt().store(), noise, 2.0 * *dip * size);
            let width = 2.0 * half_width;
            (series.mass, series.rounding) = (width * size, width * noise);
            (series.truncation, series.unresolved) = (width * resolved, width * unresolved);
        }
    }
}

/// The mean error of a series, from the sizes of its last eight coefficients: as the first of the
/// pair if they fall steadily, and as the second if they do not.
///
/// Coefficients go in pairs, so that a nearly even or odd function does not pass for a resolved one.
/// The estimate is the next pair at the slower of the last two rates, doubled. For a resolved series
/// that is about fifteen times the true error, since |jₙ| < 0.06 for the degrees left out. A
/// `ripple` on the function may hide below the last coefficients, and counts as unresolved.
#[inline]
fn dropped(sizes: [f64; LANES], noise: f64, ripple: f64) -> (f64, f64) {
    let [_, early, middle, late] = [0, 2, 4, 6].map(|n| sizes[n] + sizes[n + 1]);
    if late.max(middle) <= NOISE_FLOOR * noise {
        return (0.0, 0.0);
    }
    let ratio = (late / middle).max(middle / early).min(1.0);
    let error = late.max(middle * ratio) * (2.0 * ratio).min(1.0);
    if ratio <= RESOLVED_RATIO || late <= NOISE_FLOOR * noise {
        (error, ripple.min(late))
    } else {
        (0.0, error)
    }
}
