//! The terms tⱼ of the trigonometric sum, and the errors that go with them.

use std::f64::consts::PI;

use charfn_simd::{Block, ComplexBlock, ComplexLanes, Kernel, LANES, Lanes, dispatch};

use super::LADDER;
use crate::engine::StrikeBlock;
use crate::engine::samples::Samples;

/// Forming and summing the term j errs by at most (24 + 6j) ε of its size: the phase factor is a
/// j-th power, and the Legendre coefficients of the term sum to less than 1 + 2j times its size.
const SUM_EPSILONS: [f64; 2] = [24.0, 6.0];

const LANE_INDEX: Block = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];

/// The error of one column's sum at a strike is `fixed` + `slope` × the error in k.
#[derive(Clone, Copy)]
pub(super) struct SumError {
    pub(super) fixed: f64,
    pub(super) slope: f64,
}

impl SumError {
    #[inline(always)]
    pub(super) fn at<V: Lanes>(self, lanes: V, strikes: &StrikeBlock) -> Block {
        lanes
            .load(&strikes.k_error)
            .mul_add(lanes.splat(self.slope), lanes.splat(self.fixed))
            .store()
    }
}

pub(super) struct Terms {
    /// Every block of the first column, then of the second, and so on.
    values: Vec<ComplexBlock>,
    pub(super) blocks: usize,
    pub(super) spacing: f64,
    pub(super) errors: Vec<SumError>,
}

impl Terms {
    pub(super) fn new(samples: &Samples<'_>, spacing: f64, noise: &Block, tails: &[f64]) -> Self {
        dispatch(Build { samples, spacing, noise, tails })
    }

    #[inline]
    pub(super) fn column(&self, column: usize) -> &[ComplexBlock] {
        &self.values[column * self.blocks..][..self.blocks]
    }
}

/// The indices j of a block of samples.
#[inline(always)]
pub(super) fn indices<V: Lanes>(lanes: V, block: usize) -> V {
    lanes.load(&LANE_INDEX) + (block * LANES) as f64
}

struct Build<'a> {
    samples: &'a Samples<'a>,
    spacing: f64,
    noise: &'a Block,
    tails: &'a [f64],
}

impl Kernel for Build<'_> {
    type Output = Terms;

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Terms {
        let Self { samples, spacing, noise, tails } = self;
        let blocks = samples.points.len();
        let mut values = vec![ComplexBlock::default(); blocks * tails.len()];
        for block in 0..blocks {
            // The trapezoid rule halves the term j = 0.
            let weight = (indices(lanes, block) + 0.5).min(lanes.splat(1.0)) * (spacing / PI);
            samples.write(block, weight, lanes, &mut values[block..], blocks);
        }

        let mut errors = Vec::with_capacity(tails.len());
        for (column, (terms, tail)) in values.chunks(blocks).zip(tails).enumerate() {
            let least = SUM_EPSILONS[0] * f64::EPSILON + samples.extra_error(column);
            let (mut rounding, mut moment) = (lanes, lanes);
            let mut step = 0;
            for (block, term) in terms.iter().enumerate() {
                // The model's own error, interpolated between the steps of the ladder.
                step += usize::from(block * LANES == LADDER[step + 1]);
                let rise =
                    (noise[step + 1] - noise[step]) / (LADDER[step + 1] - LADDER[step]) as f64;
                let at_zero = least + noise[step] - rise * LADDER[step] as f64;
                let j = indices(lanes, block);
                let size = ComplexLanes::load(lanes, term).norm_sqr().sqrt();
                rounding =
                    size.mul_add(j * (rise + SUM_EPSILONS[1] * f64::EPSILON) + at_zero, rounding);
                moment = size.mul_add(j, moment);
            }
            errors.push(SumError { fixed: tail + rounding.sum(), slope: moment.sum() * spacing });
        }
        Terms { values, blocks, spacing, errors }
    }
}
