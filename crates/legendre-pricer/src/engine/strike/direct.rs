//! Sums the terms at each strike by Horner's rule: the cheaper way for a few strikes.

use charfn_simd::{ComplexLanes, Kernel, LANES, Lanes, dispatch};

use super::terms::Terms;
use crate::engine::{Sum, Window, cost};

pub(super) fn cost(window: &Window, samples: usize) -> f64 {
    window.lanes() * samples as f64 * cost::DIRECT_TERM
}

pub(super) fn sum(terms: &Terms, window: &Window) -> Vec<Sum> {
    dispatch(Direct { terms, window })
}

struct Direct<'a> {
    terms: &'a Terms,
    window: &'a Window,
}

impl Kernel for Direct<'_> {
    type Output = Vec<Sum>;

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Vec<Sum> {
        let Self { terms, window } = self;
        let mut sums = Vec::with_capacity(window.blocks.len() * terms.columns.len());
        for strikes in &window.blocks {
            let turn = ComplexLanes::cis(lanes.load(&strikes.k) * -terms.spacing);
            let double = turn * turn;
            for (index, column) in terms.columns.iter().enumerate() {
                // Even and odd terms form two chains, which the processor overlaps.
                let mut chains = [ComplexLanes::new(lanes, lanes); 2];
                for block in terms.column(index).iter().rev() {
                    for lane in (0..LANES).rev() {
                        let term = ComplexLanes::new(
                            lanes.splat(block.re[lane]),
                            lanes.splat(block.im[lane]),
                        );
                        chains[lane % 2] = chains[lane % 2].mul_add(double, term);
                    }
                }
                sums.push(Sum {
                    value: chains[1].mul_add(turn, chains[0]).re.store(),
                    error: column.error(lanes, strikes),
                });
            }
        }
        sums
    }
}
