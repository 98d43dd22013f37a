//! Moving a series between a cell and its two halves.

use std::sync::LazyLock;

use charfn_simd::{LANES, Lanes};

use super::series::{PARITY, Series, product_by_parity};

/// The maps for panels.
pub(super) static PANELS: LazyLock<Halving<2, 16>> = LazyLock::new(Halving::new);

/// The maps for a density's moments.
pub(super) static MOMENTS: LazyLock<Halving<4, 32>> = LazyLock::new(Halving::new);

/// The two triangular maps of the upper half, for series of `B` blocks and `N` terms. Those of the
/// lower half follow by reflection.
pub(super) struct Halving<const B: usize, const N: usize> {
    /// Column n is Pₙ((t + 1)/2).
    restrict: [Series<B>; N],
    /// Column n is the projection of the function that is Pₙ on the upper half and 0 on the lower.
    project: [Series<B>; N],
}

impl<const B: usize, const N: usize> Halving<B, N> {
    fn new() -> Self {
        const { assert!(N == B * LANES) };
        let mut restrict = [Series::<B>::ZERO; N];
        restrict[0][0] = 1.0;
        // (n + 1)Pₙ₊₁(x) = (2n + 1)xPₙ(x) − nPₙ₋₁(x) at x = (t + 1)/2, in coefficients of t.
        for n in 0..N - 1 {
            let (now, before, order) = (restrict[n], restrict[n.saturating_sub(1)], n as f64);
            restrict[n + 1] = Series::from_fn(|i| {
                let k = i as f64;
                let below = if i > 0 { now[i - 1] * k / (2.0 * k - 1.0) } else { 0.0 };
                let above = if i + 1 < N { now[i + 1] * (k + 1.0) / (2.0 * k + 3.0) } else { 0.0 };
                ((order + 0.5) * (below + above + now[i]) - order * before[i]) / (order + 1.0)
            });
        }
        let project = std::array::from_fn(|i| {
            Series::from_fn(|n| restrict[n][i] * (n as f64 + 0.5) / (2 * i + 1) as f64)
        });
        Self { restrict, project }
    }

    /// The same polynomial on the lower and on the upper half. Exact.
    #[inline(always)]
    pub(super) fn split<V: Lanes>(&self, lanes: V, whole: &Series<B>) -> [Series<B>; 2] {
        let mut halves = [Series::ZERO; 2];
        for block in 0..B {
            let [even, odd] =
                product_by_parity(lanes, &self.restrict, whole, block, block * LANES..N);
            halves[0].0[block] = ((even - odd) * lanes.load(&PARITY)).store();
            halves[1].0[block] = (even + odd).store();
        }
        halves
    }

    /// The least-squares fit to two halves, which keeps their first `N` moments.
    #[inline(always)]
    pub(super) fn merge<V: Lanes>(
        &self,
        lanes: V,
        lower: &Series<B>,
        upper: &Series<B>,
    ) -> Series<B> {
        let mut whole = Series::ZERO;
        for block in 0..B {
            let columns = 0..(block + 1) * LANES;
            let low = product_by_parity(lanes, &self.project, lower, block, columns.clone());
            let up = product_by_parity(lanes, &self.project, upper, block, columns);
            whole.0[block] = (low[0] - low[1]).mul_add(lanes.load(&PARITY), up[0] + up[1]).store();
        }
        whole
    }
}
