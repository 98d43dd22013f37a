//! The strikes of one inversion, in blocks.

use charfn_simd::{Block, Kernel, LANES, Lanes, dispatch};

use crate::Contract;

/// The rounding error of k, in units of ε times the sizes of its two terms.
const LOG_STRIKE_EPSILONS: f64 = 4.0;

/// Eight contracts. A last block is filled up with copies of its last contract.
#[derive(Clone, Copy)]
pub(crate) struct StrikeBlock {
    pub(crate) strike: Block,
    /// 1 for a contract that pays above the strike, −1 for one that pays below.
    pub(crate) side: Block,
    /// k = ln(K/F).
    pub(crate) k: Block,
    /// A bound on the rounding error of k, and of a product with it.
    pub(crate) k_error: Block,
}

impl StrikeBlock {
    #[inline(always)]
    fn new(contracts: &[Contract; LANES]) -> Self {
        let zeros = [0.0; LANES];
        let mut block = Self { strike: zeros, side: zeros, k: zeros, k_error: zeros };
        for (lane, contract) in contracts.iter().enumerate() {
            block.strike[lane] = contract.strike();
            block.side[lane] = if contract.payoff().is_call() { 1.0 } else { -1.0 };
        }
        block
    }
}

pub(crate) struct Window {
    pub(crate) blocks: Vec<StrikeBlock>,
    pub(crate) len: usize,
    /// The least and greatest k.
    pub(crate) ends: [f64; 2],
}

impl Window {
    /// The window of some valid contracts, at least one, where the forward is `spot` × e^`growth`.
    /// `growth_size` is the sum of the sizes of the terms that make up `growth`.
    pub(crate) fn new(contracts: &[Contract], spot: f64, growth: f64, growth_size: f64) -> Self {
        dispatch(Build { contracts, spot, growth, growth_size })
    }

    pub(crate) fn log_strikes(&self) -> impl Iterator<Item = f64> {
        self.blocks.iter().flat_map(|block| block.k).take(self.len)
    }

    /// The greatest value of `slope` × k.
    #[inline]
    pub(crate) fn greatest(&self, slope: f64) -> f64 {
        (slope * self.ends[0]).max(slope * self.ends[1])
    }

    pub(crate) fn width(&self) -> f64 {
        self.ends[1] - self.ends[0]
    }

    /// How many strikes are computed, copies included.
    pub(crate) fn lanes(&self) -> f64 {
        (self.blocks.len() * LANES) as f64
    }
}

struct Build<'a> {
    contracts: &'a [Contract],
    spot: f64,
    growth: f64,
    growth_size: f64,
}

impl Kernel for Build<'_> {
    type Output = Window;

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Window {
        let (whole, rest) = self.contracts.as_chunks::<LANES>();
        let mut blocks = Vec::with_capacity(whole.len() + 1);
        for contracts in whole {
            blocks.push(StrikeBlock::new(contracts));
        }
        if let Some(&last) = rest.last() {
            blocks.push(StrikeBlock::new(&std::array::from_fn(|lane| {
                *rest.get(lane).unwrap_or(&last)
            })));
        }

        let inverse = self.spot.recip();
        let (mut least, mut greatest) =
            (lanes.splat(f64::INFINITY), lanes.splat(f64::NEG_INFINITY));
        for block in &mut blocks {
            // Near the spot, K − S is exact and shows how the ratio was rounded.
            let strike = lanes.load(&block.strike);
            let (ratio, excess) = (strike * inverse, (strike - self.spot) * inverse);
            let correction = (excess - (ratio - 1.0)) * (-ratio + 2.0);
            let log = ratio.ln() + V::select(excess.abs().lt(lanes.splat(0.5)), correction, lanes);
            let k = log - self.growth;
            block.k = k.store();
            block.k_error =
                ((log.abs() + self.growth_size) * (LOG_STRIKE_EPSILONS * f64::EPSILON)).store();
            (least, greatest) = (least.min(k), greatest.max(k));
        }
        Window { blocks, len: self.contracts.len(), ends: [least.least(), greatest.greatest()] }
    }
}
