//! Sums the terms at each point as they stand: the cheaper way for up to a hundred points or so.

use charfn_simd::{ComplexBlock, ComplexLanes, Kernel, LANES, Lanes, dispatch};

use super::terms::Terms;
use crate::approx::ApproxBlock;
use crate::cost;
use crate::points::{Extent, PointBlock, Points};

/// The predicted cost of one column.
pub(super) fn cost(extent: Extent, samples: usize, columns: usize) -> f64 {
    extent.lanes()
        * samples as f64
        * if columns > 1 { cost::SHARED_TERM } else { cost::DIRECT_TERM }
}

pub(super) fn sum(terms: &Terms, points: &Points) -> Vec<ApproxBlock> {
    dispatch(Direct { terms, points })
}

struct Direct<'a> {
    terms: &'a Terms,
    points: &'a Points,
}

impl Kernel for Direct<'_> {
    type Output = Vec<ApproxBlock>;

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Vec<ApproxBlock> {
        let Self { terms, points } = self;
        let mut sums = Vec::with_capacity(points.blocks.len() * terms.columns.len());
        let shared_blocks = if terms.columns.len() > 1 { terms.sampled(0).len() } else { 0 };
        let mut powers = vec![[ComplexLanes::new(lanes.splat(1.0), lanes); LANES]; shared_blocks];
        for block in &points.blocks {
            if terms.columns.len() <= 1 {
                sums.push(first_column(lanes, terms, block));
                continue;
            }
            // Several columns share the powers, and then need half the operations of Horner's rule.
            fill_powers(&mut powers, turn(terms, lanes.load(&block.k)));
            for (pair, columns) in terms.columns.chunks(2).enumerate() {
                let last = columns.len() - 1;
                let blocks = columns[0].blocks.max(columns[last].blocks);
                let values = dot_products(
                    [terms.sampled(2 * pair), terms.sampled(2 * pair + last)],
                    &powers[..blocks],
                );
                for (column, value) in columns.iter().zip(values) {
                    sums.push(ApproxBlock {
                        value: value.store(),
                        error: column.error(lanes, block),
                    });
                }
            }
        }
        sums
    }
}

/// The sums of the first column at eight points. Without terms, nothing is known of them.
#[inline(always)]
pub(super) fn first_column<V: Lanes>(lanes: V, terms: &Terms, points: &PointBlock) -> ApproxBlock {
    let Some(column) = terms.columns.first() else {
        return ApproxBlock::UNKNOWN;
    };
    let value = first_sums(terms, lanes.load(&points.k)).store();
    ApproxBlock { value, error: column.error(lanes, points) }
}

/// The same without their errors, for terms that have a column.
#[inline(always)]
pub(super) fn first_sums<V: Lanes>(terms: &Terms, k: V) -> V {
    horner(terms.column(0), turn(terms, k))
}

/// w = e^(−iω₁k).
#[inline(always)]
fn turn<V: Lanes>(terms: &Terms, k: V) -> ComplexLanes<V> {
    ComplexLanes::cis(k * -terms.spacing)
}

/// Re Σ tⱼ wʲ. Even and odd terms form two chains, which the processor overlaps.
#[inline(always)]
fn horner<V: Lanes>(terms: &[ComplexBlock], w: ComplexLanes<V>) -> V {
    let (zero, square) = (w.re.splat(0.0), w * w);
    let mut chains = [ComplexLanes::new(zero, zero); 2];
    for block in terms.iter().rev() {
        for lane in (0..LANES).rev() {
            let term = ComplexLanes::new(zero.splat(block.re[lane]), zero.splat(block.im[lane]));
            chains[lane % 2] = chains[lane % 2].mul_add(square, term);
        }
    }
    chains[1].mul_add(w, chains[0]).re
}

/// The powers of w, after the first, which is 1 already. Each block is the one before times w⁸.
#[inline(always)]
fn fill_powers<V: Lanes>(powers: &mut [[ComplexLanes<V>; LANES]], w: ComplexLanes<V>) {
    for lane in 1..LANES {
        powers[0][lane] = powers[0][lane - 1] * w;
    }
    let step = powers[0][LANES - 1] * w;
    for block in 1..powers.len() {
        let (before, rest) = powers.split_at_mut(block);
        for (power, &earlier) in rest[0].iter_mut().zip(&before[block - 1]) {
            *power = earlier * step;
        }
    }
}

/// Re Σ tⱼ wʲ for two columns at once, so that each power is loaded once for both.
#[inline(always)]
fn dot_products<V: Lanes>(
    columns: [&[ComplexBlock]; 2],
    powers: &[[ComplexLanes<V>; LANES]],
) -> [V; 2] {
    let zero = powers[0][0].im;
    let mut sums = [ComplexLanes::new(zero, zero); 2];
    for ((first, second), powers) in columns[0].iter().zip(columns[1]).zip(powers) {
        for (lane, power) in powers.iter().enumerate() {
            for (sum, terms) in sums.iter_mut().zip([first, second]) {
                sum.re = power.re.mul_add(zero.splat(terms.re[lane]), sum.re);
                sum.im = power.im.mul_add(zero.splat(terms.im[lane]), sum.im);
            }
        }
    }
    [sums[0].re - sums[0].im, sums[1].re - sums[1].im]
}
