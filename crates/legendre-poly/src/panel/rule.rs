//! From samples to coefficients.

use charfn_simd::{Kernel, LANES, Lanes, dispatch};

use super::coefficients::{Panel, product_by_parity};
use crate::GaussLegendre;
use crate::fit::interpolate;

/// The Gauss-Legendre rule of `N` points, with the matrix that turns samples there into a [`Panel`].
#[derive(Clone, Debug)]
pub struct Rule<const N: usize> {
    nodes: [f64; N],
    gauss: GaussLegendre,
    /// Column j is the polynomial that is 1 at node j and 0 at the others.
    cardinals: [Panel<N>; N],
}

impl<const N: usize> Default for Rule<N> {
    fn default() -> Self {
        Self::new()
    }
}

impl<const N: usize> Rule<N> {
    /// Builds the rule, for `N` up to 64. Keep the result.
    pub fn new() -> Self {
        const { assert!(N <= 64, "a longer series is better fitted by `Series::fit`") };
        let gauss = GaussLegendre::new(N).expect("the size is in range");
        let cardinals = core::array::from_fn(|node| {
            let samples: [f64; N] = core::array::from_fn(|j| f64::from(j == node));
            let coefficients = interpolate(&gauss, &samples).expect("the samples are small");
            Panel::from_fn(|n| coefficients[n])
        });
        Self { nodes: core::array::from_fn(|j| gauss.nodes()[j]), gauss, cardinals }
    }

    /// The points to sample at, in increasing order.
    #[inline(always)]
    pub fn nodes(&self) -> &[f64; N] {
        &self.nodes
    }

    /// The rule itself, for its weights.
    pub fn gauss(&self) -> &GaussLegendre {
        &self.gauss
    }

    /// The polynomial that takes these values at the nodes.
    pub fn interpolate(&self, samples: &[f64; N]) -> Panel<N> {
        struct Analyse<'a, const N: usize>(&'a Rule<N>, &'a [f64; N]);
        impl<const N: usize> Kernel for Analyse<'_, N> {
            type Output = Panel<N>;

            #[inline(always)]
            fn run<V: Lanes>(self, lanes: V) -> Panel<N> {
                self.0.analyse(lanes, self.1)
            }
        }
        dispatch(Analyse(self, samples))
    }

    /// As [`interpolate`](Self::interpolate), for use inside a kernel.
    #[inline(always)]
    pub fn analyse<V: Lanes>(&self, lanes: V, samples: &[f64; N]) -> Panel<N> {
        let mut panel = Panel::ZERO;
        for block in 0..N / LANES {
            let [even, odd] = product_by_parity(lanes, &self.cardinals, samples, block, 0..N);
            panel.blocks_mut()[block] = (even + odd).store();
        }
        panel
    }
}
