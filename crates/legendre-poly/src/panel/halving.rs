//! Moving a series between an interval and its two halves.

use charfn_simd::{LANES, Lanes};

use super::coefficients::{PARITY, Panel, product_by_parity};

/// The maps between a panel and its halves: the two-scale relation of the Legendre polynomials.
///
/// It holds the two triangular matrices of the upper half. Those of the lower follow by reflection.
#[derive(Clone, Debug)]
pub struct Halving<const N: usize> {
    /// Column n is Pₙ((t + 1)/2).
    restrict: [Panel<N>; N],
    /// Column n is the projection of the function that is Pₙ on the upper half and 0 on the lower.
    project: [Panel<N>; N],
}

impl<const N: usize> Default for Halving<N> {
    fn default() -> Self {
        Self::new()
    }
}

impl<const N: usize> Halving<N> {
    /// Builds the matrices. Keep the result.
    pub fn new() -> Self {
        let mut restrict = [Panel::ZERO; N];
        restrict[0][0] = 1.0;
        // (n + 1)Pₙ₊₁(x) = (2n + 1)xPₙ(x) − nPₙ₋₁(x) at x = (t + 1)/2, in coefficients of t.
        for n in 0..N - 1 {
            let (now, before, order) = (restrict[n], restrict[n.saturating_sub(1)], n as f64);
            restrict[n + 1] = Panel::from_fn(|i| {
                let k = i as f64;
                let below = if i > 0 { now[i - 1] * k / (2.0 * k - 1.0) } else { 0.0 };
                let above = if i + 1 < N { now[i + 1] * (k + 1.0) / (2.0 * k + 3.0) } else { 0.0 };
                ((order + 0.5) * (below + above + now[i]) - order * before[i]) / (order + 1.0)
            });
        }
        let project = core::array::from_fn(|i| {
            Panel::from_fn(|n| restrict[n][i] * (n as f64 + 0.5) / (2 * i + 1) as f64)
        });
        Self { restrict, project }
    }

    /// The same polynomial on the lower and on the upper half, each stretched to [−1, 1].
    #[inline(always)]
    pub fn split<V: Lanes>(&self, lanes: V, whole: &Panel<N>) -> [Panel<N>; 2] {
        let (mut halves, whole) = ([Panel::ZERO; 2], whole.coefficients());
        for block in 0..N / LANES {
            let [even, odd] =
                product_by_parity(lanes, &self.restrict, whole, block, block * LANES..N);
            halves[0].blocks_mut()[block] = ((even - odd) * lanes.load(&PARITY)).store();
            halves[1].blocks_mut()[block] = (even + odd).store();
        }
        halves
    }

    /// The least-squares fit to two halves, which keeps their first `N` moments.
    #[inline(always)]
    pub fn merge<V: Lanes>(&self, lanes: V, lower: &Panel<N>, upper: &Panel<N>) -> Panel<N> {
        let (mut whole, parity) = (Panel::ZERO, lanes.load(&PARITY));
        for block in 0..N / LANES {
            // Degree j of the lower half enters degree n as that of the upper does, times (−1)ⁿ⁺ʲ.
            let mut sums = [lanes.splat(0.0); 2];
            for pair in 0..(block + 1) * LANES / 2 {
                for (odd, (sum, signs)) in sums.iter_mut().zip([parity, -parity]).enumerate() {
                    let j = 2 * pair + odd;
                    let both = signs.mul_add(lanes.splat(lower[j]), lanes.splat(upper[j]));
                    *sum = lanes.load(&self.project[j].blocks()[block]).mul_add(both, *sum);
                }
            }
            whole.blocks_mut()[block] = (sums[0] + sums[1]).store();
        }
        whole
    }
}
