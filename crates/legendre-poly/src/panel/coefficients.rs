//! The coefficients of one panel, and their linear algebra.

use core::ops::{Index, IndexMut, Range};

use charfn_simd::{Block, LANES, Lanes};

use crate::Resolution;

/// (−1)ⁿ for the degrees of any block. Multiplying by it reflects a series.
pub(super) const PARITY: Block = [1.0, -1.0, 1.0, -1.0, 1.0, -1.0, 1.0, -1.0];

/// The polynomial Σ aₙPₙ(t) of `N` terms, a multiple of eight. Indexing gives aₙ.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(64))]
pub struct Panel<const N: usize>([f64; N]);

impl<const N: usize> Panel<N> {
    /// The zero polynomial.
    pub const ZERO: Self = Self::new([0.0; N]);

    /// The polynomial with these coefficients.
    #[inline(always)]
    pub const fn new(coefficients: [f64; N]) -> Self {
        const { assert!(N > 0 && N.is_multiple_of(LANES), "a panel is a whole number of blocks") };
        Self(coefficients)
    }

    /// The polynomial whose coefficient of Pₙ is `coefficient(n)`.
    #[inline(always)]
    pub fn from_fn(coefficient: impl FnMut(usize) -> f64) -> Self {
        Self::new(core::array::from_fn(coefficient))
    }

    /// a₀, a₁, ….
    #[inline(always)]
    pub fn coefficients(&self) -> &[f64; N] {
        &self.0
    }

    /// The same, eight at a time.
    #[inline(always)]
    pub fn blocks(&self) -> &[Block] {
        self.0.as_chunks().0
    }

    /// The same, to write to.
    #[inline(always)]
    pub fn blocks_mut(&mut self) -> &mut [Block] {
        self.0.as_chunks_mut().0
    }

    /// What the last coefficients say about the terms left out.
    #[inline(always)]
    pub fn resolution(&self) -> Resolution {
        Resolution::of(&self.0)
    }

    /// Σ|aₙ|, which bounds the polynomial because |Pₙ| ≤ 1.
    #[inline(always)]
    pub fn size<V: Lanes>(&self, lanes: V) -> f64 {
        self.size_from(lanes, 0)
    }

    /// Σ|aₙ| over the degrees from 8 × `block` on.
    ///
    /// # Panics
    ///
    /// If the panel has no such block.
    #[inline(always)]
    pub fn size_from<V: Lanes>(&self, lanes: V, block: usize) -> f64 {
        let mut sum = lanes.load(&self.blocks()[block]).abs();
        for block in &self.blocks()[block + 1..] {
            sum = sum + lanes.load(block).abs();
        }
        sum.sum()
    }

    /// The values at −1 and 1.
    #[inline(always)]
    pub fn ends<V: Lanes>(&self, lanes: V) -> [f64; 2] {
        let mut sum = lanes.load(&self.blocks()[0]);
        for block in &self.blocks()[1..] {
            sum = sum + lanes.load(block);
        }
        [(sum * lanes.load(&PARITY)).sum(), sum.sum()]
    }

    /// Adds `factor` times another polynomial.
    #[inline(always)]
    pub fn add_scaled<V: Lanes>(&mut self, lanes: V, factor: f64, other: &Self) {
        for (own, other) in self.blocks_mut().iter_mut().zip(other.blocks()) {
            *own = lanes.load(other).mul_add(lanes.splat(factor), lanes.load(own)).store();
        }
    }
}

impl<const N: usize> Index<usize> for Panel<N> {
    type Output = f64;

    #[inline(always)]
    fn index(&self, degree: usize) -> &f64 {
        &self.0[degree]
    }
}

impl<const N: usize> IndexMut<usize> for Panel<N> {
    #[inline(always)]
    fn index_mut(&mut self, degree: usize) -> &mut f64 {
        &mut self.0[degree]
    }
}

/// One block of rows of a matrix product, as the shares of the even and of the odd `columns`. The
/// two sums do not wait for each other.
#[inline(always)]
pub(super) fn product_by_parity<V: Lanes, const N: usize>(
    lanes: V,
    matrix: &[Panel<N>; N],
    vector: &[f64; N],
    block: usize,
    columns: Range<usize>,
) -> [V; 2] {
    let mut sums = [lanes.splat(0.0); 2];
    for pair in columns.start / 2..columns.end / 2 {
        for (parity, sum) in sums.iter_mut().enumerate() {
            let column = 2 * pair + parity;
            let entries = lanes.load(&matrix[column].blocks()[block]);
            *sum = entries.mul_add(lanes.splat(vector[column]), *sum);
        }
    }
    sums
}
