//! From an inversion to a row of outcomes for each contract.

use charfn_simd::{Block, Kernel, LANES, Lanes, Mask, dispatch};
use legendre_fourier::{ApproxBlock, Inversion, Method};

use super::parity::Parity;
use super::setting::Setting;
use super::strikes::Strikes;
use crate::error::{Error, LOST_DIGITS, Outcome};
use crate::estimate::Estimate;

const NOT_CONVERGED: Error = Error::Undefined {
    reason: "the Fourier integral does not converge in double precision at these inputs",
};

/// The outcomes, a row of columns for each contract, and whether all are within tolerance.
pub(super) fn assemble(
    setting: &Setting<'_>,
    strikes: &Strikes,
    inversion: Inversion,
) -> (Vec<Outcome>, bool) {
    dispatch(Assemble { setting, strikes, inversion })
}

struct Assemble<'a> {
    setting: &'a Setting<'a>,
    strikes: &'a Strikes,
    inversion: Inversion,
}

/// A block of one column in which some result is over its limit.
struct Miss {
    /// The place of its first result among the outcomes.
    first: usize,
    /// A bit for each lane that is within its limit.
    met: u8,
    allowed: Block,
}

impl Kernel for Assemble<'_> {
    type Output = (Vec<Outcome>, bool);

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Self::Output {
        let Self { setting, strikes, inversion } = self;
        let (weights, columns) = (inversion.residue_weights(), setting.columns());
        let unknown =
            if inversion.method() == Method::LostDigits { LOST_DIGITS } else { NOT_CONVERGED };

        let (mut results, mut misses) = (inversion.into_blocks(), Vec::new());
        for column in 0..columns {
            let (parity, scale) =
                (Parity::new(setting, strikes.shape, weights, column), setting.scales[column]);
            for (block, contracts) in strikes.blocks.iter().enumerate() {
                let result = &mut results[block * columns + column];
                let money = parity.money(lanes, result, contracts);
                let met = money.met(scale);
                if !met.all() {
                    let (first, allowed) =
                        (block * LANES * columns + column, (money.allowed * scale).store());
                    misses.push(Miss { first, met: met.bits(), allowed });
                }
                *result = ApproxBlock {
                    value: (money.value * scale + 0.0).store(),
                    error: (money.error * scale).store(),
                };
            }
        }

        let mut outcomes = transpose(&results, columns);
        for miss in &misses {
            miss.mark(&mut outcomes, columns, unknown);
        }
        outcomes.truncate(strikes.points.count() * columns);
        (outcomes, misses.is_empty())
    }
}

/// From blocks of strikes to a row for each contract.
#[inline(always)]
fn transpose(results: &[ApproxBlock], columns: usize) -> Vec<Outcome> {
    let cell =
        |block: &ApproxBlock, lane: usize| Ok(Estimate::new(block.value[lane], block.error[lane]));
    let mut outcomes = Vec::with_capacity(results.len() * LANES);
    for blocks in results.chunks_exact(columns) {
        if let [price] = blocks {
            outcomes.extend((0..LANES).map(|lane| cell(price, lane)));
            continue;
        }
        for lane in 0..LANES {
            outcomes.extend(blocks.iter().map(|block| cell(block, lane)));
        }
    }
    outcomes
}

impl Miss {
    /// Turns the results that missed into errors; into `unknown` where they are not even finite.
    #[cold]
    fn mark(&self, outcomes: &mut [Outcome], columns: usize, unknown: Error) {
        for lane in (0..LANES).filter(|lane| self.met & (1 << lane) == 0) {
            let outcome = &mut outcomes[self.first + lane * columns];
            *outcome = outcome.and_then(|best| {
                let tolerance = self.allowed[lane];
                Err(if best.is_finite() { Error::Tolerance { best, tolerance } } else { unknown })
            });
        }
    }
}
