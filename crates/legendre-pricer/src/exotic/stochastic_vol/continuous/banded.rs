//! A banded matrix, and Gaussian elimination on it.
//!
//! The matrix is held in square tiles of one vector's width, so that all the work is in products of
//! tiles. There is no pivoting, which would fill more diagonals. It is not needed for a Galerkin mass
//! matrix less a short step of a diffusion, whose symmetric part is positive definite or nearly so.

use std::array::from_fn;
use std::ops::Range;

use charfn_simd::{Block, Kernel, LANES, Lanes, dispatch};

/// The columns of a square of entries.
type Tile = [Block; LANES];

const ZERO: Tile = [[0.0; LANES]; LANES];
/// The columns of a product that are summed at once. They fill half of AVX2's registers.
const COLUMNS: usize = 4;

/// A square matrix whose entries are 0 beyond some distance from the diagonal.
pub(super) struct BandedMatrix {
    /// The number of rows of tiles.
    rows: usize,
    /// The number of tiles on each side of the diagonal.
    reach: usize,
    tiles: Vec<Tile>,
}

impl BandedMatrix {
    /// The identity, of a size rounded up to whole blocks, with room for some `off_diagonals` on each side.
    pub(super) fn identity(size: usize, off_diagonals: usize) -> Self {
        let (rows, reach) = (size.div_ceil(LANES), off_diagonals.div_ceil(LANES));
        let mut matrix = Self { rows, reach, tiles: vec![ZERO; rows * (2 * reach + 1)] };
        (0..rows * LANES).for_each(|row| matrix.set(row, row, 1.0));
        matrix
    }

    /// Sets an entry on one of those diagonals.
    #[inline(always)]
    pub(super) fn set(&mut self, row: usize, column: usize, value: f64) {
        let at = self.place(row / LANES, column / LANES);
        self.tiles[at][column % LANES][row % LANES] = value;
    }

    pub(super) fn factorised(self) -> LuFactors {
        dispatch(self)
    }

    #[inline(always)]
    fn place(&self, row: usize, column: usize) -> usize {
        2 * self.reach * row + self.reach + column
    }

    /// The columns of a row's tiles.
    #[inline(always)]
    fn columns(&self, row: usize) -> Range<usize> {
        row.saturating_sub(self.reach)..self.rows.min(row + self.reach + 1)
    }

    #[inline(always)]
    fn row(&self, row: usize, columns: Range<usize>) -> &[Tile] {
        &self.tiles[self.place(row, columns.start)..self.place(row, columns.end)]
    }
}

/// Doolittle's order of elimination, in which each tile is written once.
impl Kernel for BandedMatrix {
    type Output = LuFactors;

    #[inline(always)]
    fn run<V: Lanes>(mut self, lanes: V) -> LuFactors {
        for row in 0..self.rows {
            for column in self.columns(row) {
                let inner = row.max(column).saturating_sub(self.reach)..row.min(column);
                let above = self.tiles[self.place(inner.start, column)..].iter();
                let pairs = self.row(row, inner).iter().zip(above.step_by(2 * self.reach));
                let at = self.place(row, column);
                let rest = less_products(lanes, &self.tiles[at], pairs);
                self.tiles[at] = if column < row {
                    let pivot = &self.tiles[self.place(column, column)];
                    less_products(lanes, &ZERO, std::iter::once((&rest, pivot)))
                } else if column == row {
                    negated_inverse(lanes, rest)
                } else {
                    rest
                };
            }
        }
        LuFactors(self)
    }
}

/// The factors L and U in one matrix. L's diagonal is the identity, and the tiles on the diagonal are
/// minus the inverses of U's.
pub(super) struct LuFactors(BandedMatrix);

impl LuFactors {
    /// Replaces the right side of the system by its solution.
    #[inline(always)]
    pub(super) fn solve<V: Lanes>(&self, lanes: V, vector: &mut [Block]) {
        let Self(matrix) = self;
        for row in 0..matrix.rows {
            let before = matrix.columns(row).start..row;
            let known = matrix.row(row, before.clone()).iter().zip(&vector[before]);
            vector[row] = less_images(lanes.load(&vector[row]), known);
        }
        for row in (0..matrix.rows).rev() {
            let after = row + 1..matrix.columns(row).end;
            let known = matrix.row(row, after.clone()).iter().zip(&vector[after]).rev();
            let rest = less_images(lanes.load(&vector[row]), known);
            let pivot = &matrix.tiles[matrix.place(row, row)];
            vector[row] = less_images(lanes.splat(0.0), std::iter::once((pivot, &rest)));
        }
    }
}

/// A tile less the products of some pairs of tiles.
#[inline(always)]
fn less_products<'a, V: Lanes>(
    lanes: V,
    tile: &Tile,
    pairs: impl Iterator<Item = (&'a Tile, &'a Tile)> + Clone,
) -> Tile {
    let mut rest = ZERO;
    for first in [0, COLUMNS] {
        let [mut a, mut b, mut c, mut d] = [lanes.splat(0.0); COLUMNS];
        for (left, right) in pairs.clone() {
            for (inner, column) in left.iter().enumerate() {
                let column = lanes.load(column);
                a = column.mul_add(lanes.splat(right[first][inner]), a);
                b = column.mul_add(lanes.splat(right[first + 1][inner]), b);
                c = column.mul_add(lanes.splat(right[first + 2][inner]), c);
                d = column.mul_add(lanes.splat(right[first + 3][inner]), d);
            }
        }
        for (at, sum) in (first..).zip([a, b, c, d]) {
            rest[at] = (lanes.load(&tile[at]) - sum).store();
        }
    }
    rest
}

/// A vector less the products of some tiles with vectors.
#[inline(always)]
fn less_images<'a, V: Lanes>(
    start: V,
    pairs: impl Iterator<Item = (&'a Tile, &'a Block)>,
) -> Block {
    let [mut a, mut b, mut c, mut d] = [start.splat(0.0); COLUMNS];
    for (tile, vector) in pairs {
        for first in [0, COLUMNS] {
            a = start.load(&tile[first]).mul_add(start.splat(vector[first]), a);
            b = start.load(&tile[first + 1]).mul_add(start.splat(vector[first + 1]), b);
            c = start.load(&tile[first + 2]).mul_add(start.splat(vector[first + 2]), c);
            d = start.load(&tile[first + 3]).mul_add(start.splat(vector[first + 3]), d);
        }
    }
    (start - ((a + b) + (c + d))).store()
}

/// The operations on columns that take a tile to the identity take minus the identity to this.
#[inline(always)]
fn negated_inverse<V: Lanes>(lanes: V, mut tile: Tile) -> Tile {
    let mut inverse: Tile = from_fn(|j| from_fn(|i| if i == j { -1.0 } else { 0.0 }));
    for pivot in 0..LANES {
        let scale = tile[pivot][pivot].recip();
        let (own, image) = (lanes.load(&tile[pivot]) * scale, lanes.load(&inverse[pivot]) * scale);
        for column in 0..LANES {
            let factor = lanes.splat(-tile[column][pivot]);
            tile[column] = own.mul_add(factor, lanes.load(&tile[column])).store();
            inverse[column] = image.mul_add(factor, lanes.load(&inverse[column])).store();
        }
        (tile[pivot], inverse[pivot]) = (own.store(), image.store());
    }
    inverse
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Solve<'a>(&'a LuFactors, &'a mut [Block]);

    impl Kernel for Solve<'_> {
        type Output = ();

        #[inline(always)]
        fn run<V: Lanes>(self, lanes: V) {
            self.0.solve(lanes, self.1);
        }
    }

    #[test]
    fn a_solve_undoes_a_plain_product() {
        for (size, off_diagonals) in [(5_usize, 4_usize), (37, 3), (64, 16), (70, 29)] {
            let (mut matrix, exact) =
                (BandedMatrix::identity(size, off_diagonals), |at| at as f64 - 9.5);
            let mut vector = vec![[0.0; LANES]; size.div_ceil(LANES)];
            for row in 0..size {
                for column in (0..size).filter(|column| column.abs_diff(row) <= off_diagonals) {
                    let entry =
                        if row == column { 12.0 } else { ((row * row + 3 * column) as f64).sin() };
                    matrix.set(row, column, entry);
                    vector.as_flattened_mut()[row] += entry * exact(column);
                }
            }
            dispatch(Solve(&matrix.factorised(), &mut vector));
            for (at, found) in vector.as_flattened()[..size].iter().enumerate() {
                assert!((found - exact(at)).abs() < 1e-12, "{size} {off_diagonals} {at}: {found}");
            }
        }
    }
}
