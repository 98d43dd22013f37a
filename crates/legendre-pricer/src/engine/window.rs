//! The strikes of one inversion, in blocks.

use charfn_simd::{Block, Kernel, LANES, Lanes, dispatch};

use super::Transform;
use crate::{Contract, Payoff};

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
    /// A block whose log-strikes are yet to be found.
    #[inline(always)]
    fn new(strike: Block, side: Block) -> Self {
        Self { strike, side, k: [0.0; LANES], k_error: [0.0; LANES] }
    }
}

/// What strikes are measured against: the forward is `base` × e^`growth`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Forward {
    /// The spot, or 1 if strikes are multiples of a later one.
    pub(crate) base: f64,
    pub(crate) growth: f64,
    /// The sum of the sizes of the terms of `growth`, which sets its rounding error.
    pub(crate) growth_size: f64,
}

pub(crate) struct Window {
    pub(crate) blocks: Vec<StrikeBlock>,
    pub(crate) len: usize,
    /// The least and greatest k.
    pub(crate) ends: [f64; 2],
}

impl Window {
    /// The window of some valid contracts, at least one.
    pub(crate) fn new(contracts: &[Contract], forward: Forward) -> Self {
        let block = |chunk| {
            let contracts = filled(chunk);
            StrikeBlock::new(
                contracts.map(Contract::strike),
                contracts.map(|contract| side(contract.payoff())),
            )
        };
        dispatch(Build {
            blocks: contracts.chunks(LANES).map(block).collect(),
            len: contracts.len(),
            forward,
        })
    }

    /// The same for one payoff, whose strikes are copied a block at a time.
    pub(crate) fn of_chain(payoff: Payoff, strikes: &[f64], forward: Forward) -> Self {
        let block = |chunk| StrikeBlock::new(filled(chunk), [side(payoff); LANES]);
        dispatch(Build {
            blocks: strikes.chunks(LANES).map(block).collect(),
            len: strikes.len(),
            forward,
        })
    }

    /// The contracts again, given their transform.
    pub(crate) fn contracts(&self, transform: Transform) -> Vec<Contract> {
        let lanes = self.blocks.iter().flat_map(|block| block.side.into_iter().zip(block.strike));
        lanes
            .take(self.len)
            .map(|(side, strike)| Contract::new(transform.payoff(side > 0.0), strike))
            .collect()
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

fn side(payoff: Payoff) -> f64 {
    if payoff.is_call() { 1.0 } else { -1.0 }
}

/// A chunk as a whole block, repeating its last item if it is short.
#[inline(always)]
fn filled<T: Copy>(chunk: &[T]) -> [T; LANES] {
    chunk
        .try_into()
        .unwrap_or_else(|_| std::array::from_fn(|lane| chunk[lane.min(chunk.len() - 1)]))
}

struct Build {
    blocks: Vec<StrikeBlock>,
    len: usize,
    forward: Forward,
}

impl Kernel for Build {
    type Output = Window;

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Window {
        let Self { mut blocks, len, forward: Forward { base, growth, growth_size } } = self;
        let inverse = base.recip();
        let (mut least, mut greatest) =
            (lanes.splat(f64::INFINITY), lanes.splat(f64::NEG_INFINITY));
        for block in &mut blocks {
            // Near the spot, K − S is exact and shows how the ratio was rounded.
            let strike = lanes.load(&block.strike);
            let (ratio, excess) = (strike * inverse, (strike - base) * inverse);
            let correction = (excess - (ratio - 1.0)) * (-ratio + 2.0);
            let log = ratio.ln() + V::select(excess.abs().lt(lanes.splat(0.5)), correction, lanes);
            let k = log - growth;
            block.k = k.store();
            block.k_error =
                ((log.abs() + growth_size) * (LOG_STRIKE_EPSILONS * f64::EPSILON)).store();
            (least, greatest) = (least.min(k), greatest.max(k));
        }
        Window { blocks, len, ends: [least.least(), greatest.greatest()] }
    }
}
