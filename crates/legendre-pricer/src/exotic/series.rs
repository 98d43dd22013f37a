//! Legendre series on one cell, and the linear maps between them.

use std::ops::{Index, IndexMut, Range};

use charfn_simd::{Block, LANES, Lanes};
use legendre_poly::GaussLegendre;

/// Legendre coefficients, in `B` vector blocks.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(super) struct Series<const B: usize>(pub [Block; B]);

/// The option's value on a cell.
pub(super) type Panel = Series<2>;

/// A step's density on a cell. The correlation of two panels has twice their terms.
pub(super) type Moments = Series<4>;

impl<const B: usize> Series<B> {
    pub(super) const TERMS: usize = B * LANES;
    pub(super) const ZERO: Self = Self([[0.0; LANES]; B]);

    #[inline(always)]
    pub(super) fn from_fn(term: impl Fn(usize) -> f64) -> Self {
        Self(std::array::from_fn(|block| std::array::from_fn(|lane| term(block * LANES + lane))))
    }

    #[inline(always)]
    pub(super) fn terms(&self) -> &[f64] {
        self.0.as_flattened()
    }

    /// The last even and odd terms: a generous measure of what the series leaves out.
    #[inline(always)]
    pub(super) fn tail(&self) -> f64 {
        self[Self::TERMS - 2].abs() + self[Self::TERMS - 1].abs()
    }

    /// Σ|aₙ|, which bounds the series because |Pₙ| ≤ 1.
    #[inline(always)]
    pub(super) fn size<V: Lanes>(&self, lanes: V) -> f64 {
        let mut sum = lanes.load(&self.0[0]).abs();
        for block in &self.0[1..] {
            sum = sum + lanes.load(block).abs();
        }
        sum.sum()
    }

    /// Σ|aₙ| over all blocks but the first.
    #[inline(always)]
    pub(super) fn overtones<V: Lanes>(&self, lanes: V) -> f64 {
        let mut sum = lanes.load(&self.0[1]).abs();
        for block in &self.0[2..] {
            sum = sum + lanes.load(block).abs();
        }
        sum.sum()
    }

    /// Adds `factor` times another series.
    #[inline(always)]
    pub(super) fn add_scaled<V: Lanes>(&mut self, lanes: V, factor: f64, other: &Self) {
        for (own, other) in self.0.iter_mut().zip(&other.0) {
            *own = lanes.load(other).mul_add(lanes.splat(factor), lanes.load(own)).store();
        }
    }
}

impl<const B: usize> Index<usize> for Series<B> {
    type Output = f64;

    #[inline(always)]
    fn index(&self, degree: usize) -> &f64 {
        &self.terms()[degree]
    }
}

impl<const B: usize> IndexMut<usize> for Series<B> {
    #[inline(always)]
    fn index_mut(&mut self, degree: usize) -> &mut f64 {
        &mut self.0.as_flattened_mut()[degree]
    }
}

impl Panel {
    /// The values at −1 and 1.
    #[inline(always)]
    pub(super) fn ends<V: Lanes>(&self, lanes: V) -> [f64; 2] {
        let sum = lanes.load(&self.0[0]) + lanes.load(&self.0[1]);
        [(sum * lanes.load(&PARITY)).sum(), sum.sum()]
    }
}

/// The nodes and weights of Gauss's rule.
pub(super) fn gauss(nodes: usize) -> Vec<(f64, f64)> {
    GaussLegendre::new(nodes).expect("the rule is small").on(-1.0, 1.0).collect()
}

/// (−1)ⁿ for the degrees of any block. Multiplying by it reflects a series.
pub(super) const PARITY: Block = [1.0, -1.0, 1.0, -1.0, 1.0, -1.0, 1.0, -1.0];

/// The columns of a map between panels that act on one block of terms.
pub(super) type Columns = [Panel; LANES];

/// A sum of matrix products, held in registers. Even and odd columns go to separate sums, so that
/// the multiplications do not wait for each other.
#[derive(Clone, Copy)]
pub(super) struct Sum<V>([[V; 2]; 2]);

impl<V: Lanes> Sum<V> {
    #[inline(always)]
    pub(super) fn new(lanes: V, start: &Panel) -> Self {
        let zero = lanes.splat(0.0);
        Self([[lanes.load(&start.0[0]), lanes.load(&start.0[1])], [zero, zero]])
    }

    /// Adds the product with one block of a panel's terms.
    #[inline(always)]
    pub(super) fn add(&mut self, columns: &Columns, terms: &Block) {
        let lanes = self.0[0][0];
        for pair in 0..LANES / 2 {
            for (parity, sums) in self.0.iter_mut().enumerate() {
                let column = 2 * pair + parity;
                let factor = lanes.splat(terms[column]);
                for (sum, block) in sums.iter_mut().zip(&columns[column].0) {
                    *sum = lanes.load(block).mul_add(factor, *sum);
                }
            }
        }
    }

    #[inline(always)]
    pub(super) fn total(&self) -> Panel {
        let [even, odd] = self.0;
        Series([(even[0] + odd[0]).store(), (even[1] + odd[1]).store()])
    }
}

/// One block of rows of a product, as the shares of the even and of the odd `columns`.
#[inline(always)]
pub(super) fn product_by_parity<V: Lanes, const B: usize>(
    lanes: V,
    matrix: &[Series<B>],
    series: &Series<B>,
    block: usize,
    columns: Range<usize>,
) -> [V; 2] {
    let mut sums = [lanes.splat(0.0); 2];
    for pair in columns.start / 2..columns.end / 2 {
        for (parity, sum) in sums.iter_mut().enumerate() {
            let column = 2 * pair + parity;
            *sum = lanes.load(&matrix[column].0[block]).mul_add(lanes.splat(series[column]), *sum);
        }
    }
    sums
}
