//! Bringing a chain to its tolerance, by passes with ever more Laplace terms on ever finer grids.

use charfn_simd::LANES;
use legendre_fourier::Bromwich;

use super::grid::Grid;
use super::inverse::LaplaceNodes;
use super::layout::{Laid, Layout};
use super::projection::PAIRS_A_WORK;
use crate::error::not_inverted;
use crate::estimate::UNKNOWN;
use crate::exotic::budget::{Accuracy, CashGreeks};
use crate::exotic::value::TERMS;
use crate::{Error, Estimate};

/// The Laplace terms of each pass. The first two serve unless the value changes abruptly near maturity.
const LAPLACE_TERMS: [usize; 9] = [24, 32, 48, 64, 96, 128, 192, 256, 384];
/// The first pass aims at this share of the tolerance, so that its change to the second is within it.
const FIRST_SHARE: f64 = 1.0 / 8.0;
/// A looser pass would hardly be cheaper.
const LOOSEST_PRECISION: f64 = 1e-6;
/// Rounding, which the Laplace rule magnifies, allows no finer one.
const FINEST_PRECISION: f64 = 1e-12;
/// Each pass is this many times more precise than the last.
const REFINEMENT: f64 = 16.0;
/// Or this many, if it was Laplace terms that the last one lacked.
const SLIGHT_REFINEMENT: f64 = 1.5;
/// A finer grid that leaves more than this share of the error has met rounding, or the model's own error.
const LEAST_PROGRESS: f64 = 0.5;
/// An error holds this many times the change from the pass before.
const CHANGE_MARGIN: f64 = 2.0;
/// And this many times the Laplace rule's doubt. The worst case is a jump at maturity, which needs 5.5.
const DOUBT_MARGIN: f64 = 8.0;
/// The precision of a value is worth this many times less in each derivative. The figure is empirical.
const DERIVATIVE_LOSS: f64 = 30.0;
/// At worst it is this over the distance to the nearest barrier.
const LIMITED_LOSS: f64 = 4.0;
/// The aliases of a [ripple](super::layout::Ripple) move a second derivative by up to this times its greatest size,
/// over the distance to the nearest barrier. With it, 110 exact gammas under jumps of one size were all within half
/// of their stated errors.
const ALIAS_MARGIN: f64 = 0.5;
/// The first two passes may have this many panels whatever the work, which most models stay within.
const LEAST_PANELS: usize = 48;
/// Each stage takes milliseconds, and tens of them with two barriers and Greeks.
const MOST_STAGES: usize = 128;

/// What one pass works with.
pub(super) struct Pass<'a> {
    pub grid: &'a Grid,
    pub nodes: Vec<LaplaceNodes>,
    /// The error to aim for in one stage, in a value of up to 1.
    pub precision: f64,
    /// The work that it may take.
    pub work: usize,
}

/// Options that are solved together.
pub(super) struct Chain<'a> {
    pub layout: Layout<'a>,
    /// The money that a value of 1 stands for in each.
    pub scales: &'a [f64],
    /// About how many projections a stage takes for one batch.
    pub projections: usize,
    pub accuracy: Accuracy,
}

impl Chain<'_> {
    /// The best results that the work allows. `read` gives those of a pass, with their doubts for errors.
    pub(super) fn refine(
        &self,
        read: impl Fn(&Pass) -> Vec<CashGreeks>,
    ) -> Result<Vec<CashGreeks>, Error> {
        let Self { layout, scales, accuracy, .. } = self;
        if layout.stages.len() > MOST_STAGES {
            let reason =
                "continuous monitoring takes curves with up to 128 forward rates before maturity";
            return Err(Error::Unsupported { reason });
        }
        let stages = layout.stages.len() as f64;
        let allowed = accuracy.limits[0].absolute / scales.iter().copied().fold(0.0, f64::max);
        let mut precision = (FIRST_SHARE * allowed / stages)
            .clamp(REFINEMENT * FINEST_PRECISION, LOOSEST_PRECISION);
        let (mut best, mut before) = (vec![[UNKNOWN; 3]; scales.len()], Vec::new());
        let mut reached = f64::INFINITY;
        let mut left = accuracy.demand.work;
        for (index, terms) in LAPLACE_TERMS.into_iter().enumerate() {
            let rule = Bromwich::new(terms, precision).map_err(not_inverted)?;
            let (work, is_optional) = (left / 2, index > 1);
            let most = self.most_panels(&rule, work);
            let laid = match layout.lay(
                &rule,
                precision,
                if is_optional { most } else { most.max(LEAST_PANELS) },
            ) {
                Err(_) if is_optional => break,
                laid => laid?,
            };
            let found =
                read(&Pass { grid: &laid.grid, nodes: LaplaceNodes::all(&rule), precision, work });
            left = left.saturating_sub(laid.grid.work.get());
            let is_limited = laid.precision > precision;
            let (mut doubts, mut changes, last_excess) = (0.0, 0.0, accuracy.worst_excess(&best));
            for (option, before) in before.iter().enumerate() {
                let (scale, now) = (scales[option], &found[option]);
                let mut latest = self.compare(&laid, is_limited, scale, [before, now]);
                let change = (now[2].value() - before[2].value()).abs();
                let ripple = self.ripple_error(&laid, reached, change / scale);
                latest[2] = Estimate::new(latest[2].value(), latest[2].error() + scale * ripple);
                let shares = |part: fn(Estimate, Estimate) -> f64| {
                    accuracy.excess(&std::array::from_fn(|n| {
                        Estimate::new(latest[n].value(), part(before[n], found[option][n]))
                    }))
                };
                doubts += shares(|before, _| before.error());
                changes += shares(|before, now| (now.value() - before.value()).abs());
                for (best, latest) in best[option].iter_mut().zip(latest) {
                    if latest.error() < best.error() {
                        *best = latest;
                    }
                }
            }
            let lacked_terms = doubts > changes && doubts > 1.0 / DOUBT_MARGIN;
            let excess = accuracy.worst_excess(&best);
            let is_stuck = precision <= FINEST_PRECISION || excess > LEAST_PROGRESS * last_excess;
            if index > 0 && (excess <= 1.0 || is_limited || is_stuck && !lacked_terms) {
                break;
            }
            precision = FINEST_PRECISION
                .max(precision / if lacked_terms { SLIGHT_REFINEMENT } else { REFINEMENT });
            (before, reached) = (found, laid.precision);
        }
        Ok(best)
    }

    fn most_panels(&self, rule: &Bromwich, work: usize) -> usize {
        let projections = self.projections * self.layout.stages.len() * rule.nodes().len() / LANES;
        (work * PAIRS_A_WORK / projections).isqrt() / TERMS
    }

    /// What a [ripple](super::layout::Ripple) adds to the error of a second derivative, which has moved by `change`
    /// since a pass of an `earlier` precision.
    ///
    /// Its aliases are as good as random, so two passes may agree in them. And where the start is one jump from a
    /// barrier, the frequencies that are missed all add up. That sum is at most the ripple's integral, and beside a
    /// diffusion it falls only as the cube root of the precision. A change may then be a small part of it.
    fn ripple_error(&self, laid: &Laid, earlier: f64, change: f64) -> f64 {
        let ratio = (laid.precision / earlier).cbrt();
        let in_phase = CHANGE_MARGIN * change * ratio / (1.0 - ratio).abs();
        ALIAS_MARGIN * laid.ripple.greatest / self.layout.nearest
            + in_phase.min(laid.ripple.integral)
    }

    /// An option's results in a pass, with their errors. A pass that `is_limited` may be no finer than the one
    /// before, so their difference cannot be trusted to show what its derivatives lose.
    fn compare(
        &self,
        laid: &Laid,
        is_limited: bool,
        scale: f64,
        [before, now]: [&CashGreeks; 2],
    ) -> CashGreeks {
        let precision = laid.precision * self.layout.stages.len() as f64 + laid.model_errors[0];
        let loss =
            DERIVATIVE_LOSS.max(if is_limited { LIMITED_LOSS / self.layout.nearest } else { 0.0 });
        std::array::from_fn(|order| {
            let (value, doubt) = (now[order].value(), now[order].error());
            let unseen = precision * (scale * loss.powi(order as i32) + value.abs());
            let seen = CHANGE_MARGIN * (value - before[order].value()).abs() + DOUBT_MARGIN * doubt;
            Estimate::new(value, seen + unseen + scale * laid.model_errors[order])
        })
    }
}
