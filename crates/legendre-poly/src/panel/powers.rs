//! A resolved panel in powers of t, which takes a third of the operations of Clenshaw's rule.

use charfn_simd::{LANES, Lanes};

use super::coefficients::{Panel, product_by_parity};

/// A [`Panel`] whose coefficients fall quickly, made ready to be evaluated at very many points.
///
/// The powers of Pₙ have coefficients near 2.4ⁿ, and those cancel. So this form is accurate only where the
/// panel's coefficients fall about as fast, as [`rounding`](Self::rounding) shows. [`Monic`](super::Monic)
/// serves any panel.
#[derive(Clone, Copy, Debug)]
pub struct Powers<const N: usize> {
    coefficients: [f64; N],
    rounding: f64,
}

impl<const N: usize> Powers<N> {
    /// The coefficients of each Pₙ, from (n + 1)Pₙ₊₁ = (2n + 1)tPₙ − nPₙ₋₁; and the sum of their sizes.
    const LEGENDRE: ([Panel<N>; N], Panel<N>) = {
        assert!(N <= 24, "the coefficients of higher degrees are not exact in doubles");
        let (mut all, mut sizes, mut panels) = ([[0.0_f64; N]; N], [0.0; N], [Panel::ZERO; N]);
        let mut n = 0;
        while n < N {
            let mut power = n % 2;
            while power <= n {
                let raised =
                    if power > 0 { (2 * n - 1) as f64 * all[n - 1][power - 1] } else { 0.0 };
                let earlier = if n > 1 { (n - 1) as f64 * all[n - 2][power] } else { 0.0 };
                all[n][power] = if n == 0 { 1.0 } else { (raised - earlier) / n as f64 };
                sizes[n] += all[n][power].abs();
                power += 2;
            }
            panels[n] = Panel::new(all[n]);
            n += 1;
        }
        (panels, Panel::new(sizes))
    };

    /// The same polynomial as a panel of up to 24 terms.
    #[inline(always)]
    pub fn new<V: Lanes>(lanes: V, panel: &Panel<N>) -> Self {
        let (legendre, sizes) = const { &Self::LEGENDRE };
        let (mut coefficients, mut size) = ([0.0; N], lanes.splat(0.0));
        for (block, powers) in coefficients.as_chunks_mut().0.iter_mut().enumerate() {
            let [even, odd] =
                product_by_parity(lanes, legendre, panel.coefficients(), block, block * LANES..N);
            *powers = (even + odd).store();
            size = lanes
                .load(&panel.blocks()[block])
                .abs()
                .mul_add(lanes.load(&sizes.blocks()[block]), size);
        }
        // A term is rounded at most N/2 + 1 times on its way into a coefficient, and 5N/4 times from there into
        // a value, even without fused operations. That is under 2N roundings, each of ε/2.
        Self { coefficients, rounding: N as f64 * f64::EPSILON * size.sum() }
    }

    /// A bound on the rounding error of a value on [−1, 1].
    #[inline(always)]
    pub fn rounding(&self) -> f64 {
        self.rounding
    }

    /// The values at eight points.
    #[inline(always)]
    pub fn values<V: Lanes>(&self, t: V) -> V {
        t.polynomial(&self.coefficients)
    }
}
