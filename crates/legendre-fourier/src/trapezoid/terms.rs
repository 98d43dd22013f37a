//! The terms tⱼ of the trigonometric sum, and the errors that go with them.

use std::f64::consts::PI;

use charfn_simd::{Block, ComplexBlock, ComplexLanes, Kernel, LANES, Lanes, dispatch};

use super::ladder::STEPS;
use crate::approx::Targets;
use crate::derivative_errors::DerivativeErrors;
use crate::points::PointBlock;
use crate::samples::{PerBlock, PerColumn, Samples};

/// Forming and summing the term j errs by at most (24 + 6j) ε of its size: the phase factor is a
/// j-th power, and the Legendre coefficients of the term sum to less than 1 + 2j times its size.
const TERM_ROUNDING: f64 = 24.0 * f64::EPSILON;
const ROUNDING_PER_INDEX: f64 = 6.0 * f64::EPSILON;

/// An error of the derivatives is negligible if, in each of at most nine octaves, it is below this
/// share of what is trimmed.
const NEGLIGIBLE_SHARE: f64 = 0.1;

const LANE_INDEX: Block = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];

/// How many blocks of one column's terms are summed. The error of its sum at a point is `fixed` +
/// `slope` × the error in k.
#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    pub(super) blocks: usize,
    pub(super) fixed: f64,
    pub(super) slope: f64,
    /// The part of `fixed` that differs from point to point as noise does.
    pub(super) rounding: f64,
    /// Σ|tⱼ|.
    pub(super) mass: f64,
}

impl Column {
    #[inline(always)]
    pub(super) fn error<V: Lanes>(self, lanes: V, block: &PointBlock) -> Block {
        lanes.load(&block.error).mul_add(lanes.splat(self.slope), lanes.splat(self.fixed)).store()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Terms {
    /// Every block of the first column, then of the second, and so on.
    values: PerBlock<ComplexBlock>,
    stride: usize,
    pub(super) spacing: f64,
    pub(super) columns: PerColumn<Column>,
}

impl Terms {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self { values: PerBlock::new(), stride: 0, spacing: 0.0, columns: PerColumn::new() }
    }

    /// Takes the terms of the samples, less those at the end of each column that sum to under `trim`.
    /// A column with no tail is as long as the first, and has an infinite error.
    pub(super) fn fill(
        &mut self,
        samples: &Samples<'_>,
        spacing: f64,
        noise: &Block,
        tails: &[f64],
        trim: Targets,
    ) {
        (self.stride, self.spacing) = (samples.blocks(), spacing);
        dispatch(Fill { terms: self, samples, noise, tails, trim });
        let width = LANES as f64 * spacing;
        if tails.len() > 1
            && let Some(derivatives) =
                DerivativeErrors::new(samples.integrand, samples.alpha, width)
        {
            self.add_errors(derivatives, NEGLIGIBLE_SHARE * trim.derivative);
        }
        while self.columns.len() < samples.integrand.columns() {
            self.columns.push(Column { fixed: f64::INFINITY, ..self.columns[0] });
        }
    }

    /// Adds the errors of the source's derivatives, an octave at a time.
    fn add_errors(&mut self, mut derivatives: DerivativeErrors<'_>, negligible: f64) {
        let mut errors = vec![0.0; self.columns.len()];
        let mut from = 0;
        while from < self.stride {
            let to = (2 * from).max(1);
            let terms = &self.sampled(0)[from..to.min(self.stride)];
            let mass = terms.iter().flat_map(|t| t.re.iter().chain(&t.im)).map(|x| x.abs()).sum();
            derivatives.add((to * LANES - 1) as f64 * self.spacing, mass, negligible, &mut errors);
            from = to;
        }
        for (column, error) in self.columns.iter_mut().zip(errors) {
            column.fixed += error;
        }
    }

    /// The terms of a column that must be summed.
    #[inline]
    pub(super) fn column(&self, column: usize) -> &[ComplexBlock] {
        &self.sampled(column)[..self.columns[column].blocks]
    }

    /// All its terms. Summing more than must be summed does no harm.
    #[inline]
    pub(super) fn sampled(&self, column: usize) -> &[ComplexBlock] {
        &self.values[column * self.stride..][..self.stride]
    }

    /// How many terms a column has on average.
    pub(super) fn mean_length(&self) -> usize {
        self.columns.iter().map(|column| column.blocks * LANES).sum::<usize>()
            / self.columns.len().max(1)
    }
}

/// The indices j of a block of samples.
#[inline(always)]
pub(super) fn indices<V: Lanes>(lanes: V, block: usize) -> V {
    lanes.load(&LANE_INDEX) + (block * LANES) as f64
}

/// Their frequencies.
#[inline(always)]
pub(super) fn frequencies(block: usize, spacing: f64) -> Block {
    let (mut all, first) = (LANE_INDEX, (block * LANES) as f64);
    all.iter_mut().for_each(|index| *index = (*index + first) * spacing);
    all
}

struct Fill<'a> {
    terms: &'a mut Terms,
    samples: &'a Samples<'a>,
    noise: &'a Block,
    tails: &'a [f64],
    trim: Targets,
}

impl Kernel for Fill<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) {
        let Self { terms: Terms { values, columns, spacing, .. }, samples, noise, tails, trim } =
            self;
        let (blocks, spacing) = (samples.blocks(), *spacing);
        values.clear();
        values.resize(blocks * samples.integrand.columns(), ComplexBlock::default());
        for block in 0..blocks {
            // The trapezoid rule halves the term j = 0.
            let weight = (indices(lanes, block) + 0.5).min(lanes.splat(1.0)) * (spacing / PI);
            samples.write(block, weight, lanes, &mut values[block..], blocks);
        }

        columns.clear();
        for (column, (terms, tail)) in values.chunks(blocks).zip(tails).enumerate() {
            let (mut kept, mut trimmed) = (blocks, 0.0);
            while kept > 1 {
                let last = ComplexLanes::load(lanes, &terms[kept - 1]);
                let with_last = trimmed + (last.re.abs() + last.im.abs()).sum();
                if with_last > trim.of(column) {
                    break;
                }
                (kept, trimmed) = (kept - 1, with_last);
            }

            // The sums of |tⱼ|, of j|tⱼ|, and of |tⱼ| times the source's own error, which is
            // interpolated between the steps of the ladder.
            let (mut mass, mut moment, mut own) = (lanes, lanes, lanes);
            let mut step = 0;
            for (block, term) in terms.iter().enumerate() {
                step += usize::from(block * LANES == STEPS[step + 1]);
                let rise = (noise[step + 1] - noise[step]) / (STEPS[step + 1] - STEPS[step]) as f64;
                let j = indices(lanes, block);
                let size = ComplexLanes::load(lanes, term).size();
                own = size.mul_add((j - STEPS[step] as f64) * rise + noise[step], own);
                (mass, moment) = (mass + size, size.mul_add(j, moment));
            }
            let (own, moment, mass) = (own.sum(), moment.sum(), mass.sum());
            let rounding = mass * TERM_ROUNDING + moment * ROUNDING_PER_INDEX;
            let fixed = tail + trimmed + rounding + own;
            columns.push(Column { blocks: kept, fixed, slope: moment * spacing, rounding, mass });
        }
    }
}
