//! One segment of frequencies: its Legendre series, and how far to trust them.
//!
//! With ω = centre + half-width × t, and b the slope of the phase of m across the segment,
//! h(ω) = e^(ib × half-width × t) Σ aₙ Pₙ(t). Taking out b leaves a function that barely oscillates.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use charfn_simd::{ComplexBlock, ComplexLanes, Field, Kernel, LANES, Lanes, dispatch};
use legendre_poly::Remainder;
use legendre_poly::panel::{Panel, Rule};

use crate::derivative_errors::DerivativeErrors;
use crate::points::Points;
use crate::samples::{PerColumn, Samples};

/// The samples of a segment, and the terms of its series.
pub(super) const NODES: usize = 16;
const BLOCKS: usize = NODES / LANES;
static RULE: LazyLock<Rule<NODES>> = LazyLock::new(Rule::new);

/// Forming a sample, expanding it and integrating it errs by about this share of its size.
pub(super) const ROUNDING: f64 = 6.0 * f64::EPSILON;
/// The last coefficients magnify that by up to this, the square root of their number.
const COEFFICIENT_GAIN: f64 = 4.0;
/// From this |λ| on, the series stands for all higher frequencies too. Turned to run vertically from
/// t = −1, their integral sees h only within 1/|λ| of the segment. A converging series holds out to
/// 0.45 there, and e^(−0.45 × 32) is below its own error of 2⁻¹⁶.
const FAR: f64 = 32.0;
/// A part of an octave can be accepted just because it is narrow. If its series misses more than this share of its
/// function, it stands for no other frequencies: its slope may be false, as across a step of 2π in the phase.
const WORST_FAR_FIT: f64 = 0.01;
/// Dips of ln|m| below its envelope that are shallower than this are lost in rounding. Deeper ones
/// may mark a second peak of the density, which resonates with a point that the rest of h passes by.
const FAINT_DIP: f64 = f64::EPSILON * f64::EPSILON;
/// The nodes at which dips are looked for.
const DIP_NODES: [usize; 4] = [0, 6, 10, NODES - 1];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Segment {
    pub(super) from: f64,
    pub(crate) to: f64,
    /// b: the point k that these frequencies describe.
    pub(crate) slope: f64,
    /// The |λ| = |b − k| × half-width from which a point is far; infinite if none may count as far.
    pub(super) far: f64,
    /// Whether the segment starts at the pole z = 0, which the first column's series leaves out.
    pub(super) has_pole: bool,
}

impl Segment {
    pub(super) fn centre(&self) -> f64 {
        self.from.midpoint(self.to)
    }

    pub(super) fn half_width(&self) -> f64 {
        0.5 * (self.to - self.from)
    }
}

/// One column on one segment. Errors are those of the integral over ω.
#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    /// The real and the imaginary part.
    pub(super) series: [Panel<NODES>; 2],
    /// ∫|h|.
    pub(super) mass: f64,
    /// The error from the source's own, and from the dropped degrees of a converging series. Both
    /// shrink at a point for which the segment oscillates.
    pub(super) noise: f64,
    pub(super) truncation: f64,
    /// The error from what the series does not resolve, which may resonate with any point.
    pub(super) unresolved: f64,
}

/// Samples segments, one at a time, and holds the last.
pub(super) struct Sampler<'a> {
    pub(super) samples: Samples<'a>,
    derivatives: Option<DerivativeErrors<'a>>,
    /// What the errors of the derivatives add to each column's mean error.
    inherited: PerColumn<f64>,
    points: Option<&'a Points>,
    values: Vec<ComplexBlock>,
    pub(super) segment: Segment,
    pub(super) columns: Vec<Column>,
    /// The relative error of m.
    pub(super) noise: f64,
    /// The least |λ| of any point; 0 if the points are not known yet.
    pub(super) slowest: f64,
    /// The deepest dip of ln|m| below its envelope.
    pub(super) dip: f64,
}

impl<'a> Sampler<'a> {
    /// `width` is that of the first segment.
    pub(super) fn new(samples: Samples<'a>, points: Option<&'a Points>, width: f64) -> Self {
        let values = vec![ComplexBlock::default(); samples.integrand.columns() * BLOCKS];
        let segment = Segment { from: 0.0, to: 0.0, slope: 0.0, far: FAR, has_pole: false };
        Self {
            derivatives: DerivativeErrors::new(samples.integrand, samples.alpha, width),
            inherited: PerColumn::from_elem(0.0, samples.integrand.columns()),
            samples,
            points,
            values,
            segment,
            columns: Vec::new(),
            noise: 0.0,
            slowest: 0.0,
            dip: 0.0,
        }
    }

    /// Expands h from one frequency to another. `noise` is the error that the source states there,
    /// and `guess` the slope of the segment before. A derivative's integral may err by `negligible`
    /// without harm.
    pub(super) fn expand(&mut self, from: f64, to: f64, noise: f64, guess: f64, negligible: f64) {
        let (centre, half_width) = (from.midpoint(to), 0.5 * (to - from));
        let nodes = RULE.nodes().as_chunks::<LANES>().0;
        self.samples.clear();
        self.samples.extend(nodes.iter().map(|block| block.map(|t| centre + half_width * t)));

        let slope = self.slope(guess);
        self.dip = DIP_NODES.iter().map(|&node| self.samples.revival(node)).fold(0.0, f64::max);
        // Whatever the source states, a rounded frequency moves the logarithm by this much.
        self.noise = noise.max(f64::EPSILON * (to * slope.abs() - self.samples.log(0).re));
        let far = if self.dip > FAINT_DIP || from == 0.0 { f64::INFINITY } else { FAR };
        let has_pole =
            from == 0.0 && self.samples.alpha == 0.0 && self.samples.integrand.order == 0;
        self.segment = Segment { from, to, slope, far, has_pole };
        dispatch(Analyse { sampler: self, negligible: negligible / (to - from) });
    }

    /// The mean slope of the phase. Any slope gives a right result, but a poor one takes more segments.
    fn slope(&self, guess: f64) -> f64 {
        let samples = &self.samples;
        let run = |i: usize, j: usize| samples.frequency(j) - samples.frequency(i);
        let rise = |i: usize, j: usize| samples.log(j).im - samples.log(i).im;
        if !samples.integrand.source.is_opaque() {
            return rise(0, NODES - 1) / run(0, NODES - 1);
        }
        let beyond_guess = (1..NODES).map(|j| rise(j - 1, j) - guess * run(j - 1, j));
        let turn: f64 = beyond_guess.map(|angle| angle - TAU * (angle / TAU).round()).sum();
        guess + turn / run(0, NODES - 1)
    }

    /// The most that ∫|h| over the segment can be, given the envelope.
    pub(super) fn greatest_mass(&self, column: usize) -> f64 {
        let factor = self.samples.factor(0, column).max(self.samples.factor(NODES - 1, column));
        2.0 * self.segment.half_width() * self.samples.envelope(0) * factor
    }

    /// How far ln|m| has fallen, at the node where it is least.
    pub(super) fn depth(&self) -> f64 {
        (0..NODES).map(|node| -self.samples.log(node).re).fold(0.0, f64::max)
    }
}

/// Turns a segment's samples into its columns.
struct Analyse<'s, 'a> {
    sampler: &'s mut Sampler<'a>,
    /// A mean error of a derivative that does no harm.
    negligible: f64,
}

impl Kernel for Analyse<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) {
        let Sampler { samples, points, values, segment, columns, noise, slowest, dip, .. } =
            self.sampler;
        let (rule, half_width) = (&*RULE, segment.half_width());
        let nodes = rule.nodes().as_chunks::<LANES>().0;
        for (block, nodes) in nodes.iter().enumerate() {
            let phase = lanes.load(nodes) * (segment.slope * half_width);
            samples.write(block, lanes.splat(1.0), phase, &mut values[block..], BLOCKS);
        }
        if let Some(points) = points {
            let mut nearest = lanes.splat(f64::INFINITY);
            for block in &points.blocks {
                nearest = nearest.min((lanes.load(&block.k) - segment.slope).abs());
            }
            *slowest = nearest.least() * half_width;
        }

        let weights = rule.gauss().weights().as_chunks::<LANES>().0;
        let was_split = 2.0 * segment.from > segment.to;
        columns.clear();
        for (column, values) in values.chunks(BLOCKS).enumerate() {
            let (mut parts, mut total) = ([Panel::<NODES>::ZERO; 2], lanes.splat(0.0));
            for block in 0..BLOCKS {
                let mut h = ComplexLanes::load(lanes, &values[block]);
                total = h.size().mul_add(lanes.load(&weights[block]), total);
                if segment.has_pole && column == 0 {
                    // Near 0, h is e^(ib × centre)/iω once its phase is taken out.
                    let omega = (lanes.load(&nodes[block]) + 1.0) * half_width;
                    let residue = ComplexLanes::cis(lanes.splat(segment.slope * half_width));
                    h = h - residue * ComplexLanes::new(lanes.splat(0.0), omega).recip();
                }
                (parts[0].blocks_mut()[block], parts[1].blocks_mut()[block]) =
                    (h.re.store(), h.im.store());
            }
            let series = [
                rule.analyse(lanes, parts[0].coefficients()),
                rule.analyse(lanes, parts[1].coefficients()),
            ];
            let mut moduli = Panel::<NODES>::ZERO;
            let last = [
                lanes.load(&series[0].blocks()[BLOCKS - 1]),
                lanes.load(&series[1].blocks()[BLOCKS - 1]),
            ];
            moduli.blocks_mut()[BLOCKS - 1] = ComplexLanes::new(last[0], last[1]).size().store();

            let size = 0.5 * total.sum();
            if column == 0
                && let Some(derivatives) = &mut self.sampler.derivatives
            {
                self.sampler.inherited.fill(0.0);
                derivatives.add(
                    segment.centre(),
                    size,
                    self.negligible,
                    &mut self.sampler.inherited,
                );
            }
            let sample_error = size * *noise + self.sampler.inherited[column];
            // A converging series' estimate is about fifteen times its true error, since |jₙ| < 0.06
            // for the degrees left out. A ripple may hide below its last coefficients.
            let resolution = moduli.resolution();
            let (truncation, unresolved) = match resolution
                .remainder(sample_error + COEFFICIENT_GAIN * ROUNDING * size)
            {
                Remainder::Noise => (0.0, 0.0),
                Remainder::Converging(error) => (error, resolution.last().min(2.0 * *dip * size)),
                Remainder::Stalled(error) => (0.0, error),
            };
            if column == 0 && was_split && truncation + unresolved > WORST_FAR_FIT * size {
                segment.far = f64::INFINITY;
            }
            let [mass, noise, truncation, unresolved] =
                [size, sample_error, truncation, unresolved].map(|mean| 2.0 * half_width * mean);
            columns.push(Column { series, mass, noise, truncation, unresolved });
        }
    }
}
