//! Checks a declared strip along the real axis.
//!
//! Inside the true strip, ln m is real, convex and analytic on the real axis. A finite edge is a
//! singularity on that axis, and past it a formula gives numbers that mean nothing. Convexity alone
//! would miss a weak pole under a diffusion, which shows only very near it. But a polynomial cannot
//! follow a function across any pole that stands above the function's own error.
//!
//! So the scan marches outwards from 0 and from 1 in panels. A panel is sound if ln m is real and
//! convex at its Chebyshev nodes, and its last Chebyshev coefficients are within the formula's
//! error. One that is not is halved, so the march comes to rest just short of the first singularity.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

use charfn_simd::{Block, ComplexBlock, LANES};

use crate::{Law, Strip};

const BLOCKS: usize = 2;
const NODES: usize = BLOCKS * LANES;
/// A declared edge stands once the march is within this share of it.
const PRECISION: f64 = 1e-6;
/// The march rests at an obstacle once a panel is this share of the distance, which is well within that precision.
const NARROWEST: f64 = PRECISION / 16.0;
/// A declared edge also stands once the march is this far out, which is as far as any pricing contour goes.
const FARTHEST: f64 = 1e14;
/// A panel spans at most this share of the way to the declared edge. The coefficients that are due
/// to a singularity there then fall to ε.
const EDGE_SHARE: f64 = 0.3;
/// The limit on work for one side. Reaching [`FARTHEST`] takes 47 panels, and finding a pole 100.
const MOST_PANELS: usize = 400;
/// Values may be off by this many times their estimated error.
const MARGIN: f64 = 2.0;
/// ln m is lost where it errs by this share of itself, or of 1 if that is more: a pole could hide.
const LOST_SHARE: f64 = 1e-2;
/// No price depends on a moment whose logarithm is above this, and lognormal jumps soon pass it.
const LARGEST_LOG: f64 = 1e40;

/// For each node in turn: its place in [0, 1], and its weights in the last two coefficients.
static RULE: LazyLock<[(f64, [f64; 2]); NODES]> = LazyLock::new(|| {
    from_fn(|j| {
        let angle = PI * (j as f64 + 0.5) / NODES as f64;
        // At a node, cos((N − k)θ) = ±sin kθ, which is the better conditioned.
        let sign = if j % 2 == 0 { 1.0 } else { -1.0 };
        ((0.5 * angle).sin().powi(2), [1.0, 2.0].map(|k| sign * (k * angle).sin()))
    })
});

/// Why a march ended where it did.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Verdict {
    Sound,
    /// ln m is not that of a distribution beyond here.
    Unsound,
    /// Nothing can be told beyond here, for lost digits or the limit on work.
    Lost,
}

impl Law<'_> {
    /// Where m is finite.
    ///
    /// Unless the formula's [laws are tested](crate::Formula::LAWS_TESTED), the strip that it declares
    /// is checked along the real axis, and narrowed to where ln m is real, finite, convex and smooth.
    /// That takes some tens of microseconds, so keep the result. The check cannot see a singularity
    /// that is weaker than the formula's own error, within a millionth of the declared edge, or
    /// beyond 10¹⁴.
    pub fn strip(&self) -> Strip {
        self.trusted_strip(false)
    }

    /// Where the derivatives of m in the parameters are finite too. It is checked as
    /// [`strip`](Self::strip) is.
    pub fn gradient_strip(&self) -> Strip {
        self.trusted_strip(true)
    }

    pub(crate) fn trusted_strip(&self, with_gradients: bool) -> Strip {
        if self.model().family().0.laws_tested {
            return self.declared_strip(with_gradients);
        }
        let [(lower, _), (upper, _)] = edges(self, with_gradients);
        Strip::new(lower, upper)
    }
}

/// How far the declared strip is sound, below and above.
pub(crate) fn edges(law: &Law<'_>, with_gradients: bool) -> [(f64, Verdict); 2] {
    // A blur has no singularity, and would only help to hide one.
    let law = Law::new(law.model(), law.maturity());
    let switches = if with_gradients { switches(&law) } else { Vec::new() };
    let declared = law.declared_strip(with_gradients);
    [(0.0, declared.lower()), (1.0, declared.upper())]
        .map(|(start, edge)| march(start, edge, |nodes| judge(&law, &switches, nodes)))
}

/// How much of the way from 0 to a `declared` distance is sound. `sample` gives ln m and its error at real
/// distances along a line.
pub(crate) fn sound_distance(declared: f64, sample: impl Sample) -> f64 {
    march(0.0, declared, |nodes| judge_values(&sample, &nodes)).0
}

/// As [`Law::sample_with_errors`].
pub(crate) trait Sample: Fn(&[ComplexBlock], &mut [ComplexBlock], &mut [Block]) {}

impl<F: Fn(&[ComplexBlock], &mut [ComplexBlock], &mut [Block])> Sample for F {}

/// The variables that may have switched off a singular term, which their derivatives still have.
fn switches(law: &Law<'_>) -> Vec<usize> {
    let ranges = law.model().family().parameters().iter().map(|parameter| parameter.range());
    let at_limit =
        ranges.zip(law.model().values()).map(|(r, x)| [0.0, r.lower(), r.upper()].contains(x));
    at_limit
        .chain([law.maturity() == 0.0])
        .enumerate()
        .filter_map(|(i, is)| is.then_some(i))
        .collect()
}

fn march(start: f64, edge: f64, judge: impl Fn([f64; NODES]) -> Verdict) -> (f64, Verdict) {
    let (direction, first_width) = ((edge - start).signum(), (edge - start).abs().min(1.0));
    let (mut at, mut width, mut last, mut obstacle) =
        (start, first_width, Verdict::Sound, Verdict::Lost);
    for _ in 0..MOST_PANELS {
        let gap = (edge - at).abs();
        if gap <= PRECISION * at.abs() || at.abs() > FARTHEST {
            return (edge, Verdict::Sound);
        }
        width = width.min(EDGE_SHARE * gap);
        if width < NARROWEST * at.abs().max(first_width * PRECISION) {
            return (at, obstacle);
        }
        let verdict = judge(RULE.map(|(place, _)| at + direction * width * place));
        if verdict == Verdict::Sound {
            at += direction * width;
            width *= if last == Verdict::Sound { 2.0 } else { 1.0 };
        } else {
            (width, obstacle) = (0.5 * width, verdict);
        }
        last = verdict;
    }
    (at, Verdict::Lost)
}

fn blocks(nodes: &[f64; NODES]) -> [ComplexBlock; BLOCKS] {
    from_fn(|block| ComplexBlock { re: from_fn(|i| nodes[block * LANES + i]), im: [0.0; LANES] })
}

fn judge_values(sample: impl Sample, nodes: &[f64; NODES]) -> Verdict {
    let (mut logs, mut errors) = ([ComplexBlock::default(); BLOCKS], [[0.0; LANES]; BLOCKS]);
    sample(&blocks(nodes), &mut logs, &mut errors);
    let values: [_; NODES] = from_fn(|j| logs[j / LANES].re[j % LANES]);
    let errors: [_; NODES] = from_fn(|j| MARGIN * errors[j / LANES][j % LANES]);
    let known = |j: usize| {
        values[j].abs() < LARGEST_LOG && errors[j] < LOST_SHARE * values[j].abs().max(1.0)
    };
    if !(0..NODES).all(known) {
        return Verdict::Lost;
    }

    let complex = |j: usize| logs[j / LANES].im[j % LANES].abs() > errors[j];
    let concave = |j: usize| {
        let share = (nodes[j] - nodes[j - 1]) / (nodes[j + 1] - nodes[j - 1]);
        let chord = values[j - 1] + share * (values[j + 1] - values[j - 1]);
        values[j] - chord > errors[j - 1] + errors[j] + errors[j + 1]
    };
    if (0..NODES).any(complex)
        || (1..NODES - 1).any(concave)
        || is_rough(nodes, &values, errors.iter().sum())
    {
        return Verdict::Unsound;
    }
    Verdict::Sound
}

fn judge(law: &Law<'_>, switches: &[usize], nodes: [f64; NODES]) -> Verdict {
    let verdict = judge_values(|z, logs, errors| law.sample_with_errors(z, logs, errors), &nodes);
    if verdict != Verdict::Sound || switches.is_empty() {
        return verdict;
    }

    let (points, mut logs) = (blocks(&nodes), [ComplexBlock::default(); BLOCKS]);
    let variables = law.model().values().len() + 1;
    let mut gradients = vec![ComplexBlock::default(); BLOCKS * variables];
    law.sample_with_gradients(&points, &mut logs, &mut gradients);
    let has_rough_slope = |&index: &usize| {
        let slopes = from_fn(|j| gradients[j / LANES * variables + index].re[j % LANES]);
        let errors = points.map(|block| law.derivative_errors(block, index));
        is_rough(&nodes, &slopes, MARGIN * errors.as_flattened().iter().sum::<f64>())
    };
    if switches.iter().any(has_rough_slope) { Verdict::Unsound } else { Verdict::Sound }
}

/// Whether the last coefficients stand above the values' total `error` and the rounding of the nodes.
fn is_rough(nodes: &[f64; NODES], values: &[f64; NODES], error: f64) -> bool {
    let slope = |j: usize| ((values[j] - values[j - 1]) / (nodes[j] - nodes[j - 1])).abs();
    let misplaced: f64 = (1..NODES).map(|j| f64::EPSILON * nodes[j].abs() * slope(j)).sum();
    // The first value is taken out so that the rounding of the weights does not count.
    let coefficient = |n: usize| -> f64 {
        RULE.iter().zip(values).map(|((_, weights), value)| weights[n] * (value - values[0])).sum()
    };
    coefficient(0).abs().max(coefficient(1).abs()) > error + misplaced
}
