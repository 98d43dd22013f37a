//! The account of what one date's approximations cost the price.

use charfn_simd::Lanes;

use super::cell::Cell;
use super::spread::Snapshot;

/// Values are held in today's money, so an error ε on a cell at some date moves the price by at most
/// ε times the probability of being there then. A cell is divided until that product is below a
/// threshold, and the products that remain add up to the stated error.
pub(super) struct Ledger<'a> {
    pub snapshot: Snapshot<'a>,
    /// The most that one approximation may cost.
    pub threshold: f64,
    /// The finest level to divide into.
    pub finest: i32,
    /// The cost so far.
    pub error: f64,
    /// The part of it that a lower threshold would not remove.
    pub floor: f64,
    /// Pairs of cells examined so far.
    pub work: usize,
    /// The work at which the threshold next gives way.
    pub patience: usize,
}

/// Each time the work passes the patience, the threshold is multiplied by this.
const YIELD: f64 = 16.0;

impl Ledger<'_> {
    /// What a unit error on a cell costs.
    #[inline(always)]
    pub(super) fn weight<V: Lanes>(&self, lanes: V, cell: Cell) -> f64 {
        self.snapshot.chance(lanes, cell)
    }

    /// The weights of the halves of a cell of known weight.
    #[inline(always)]
    pub(super) fn halve<V: Lanes>(&self, lanes: V, cell: Cell, weight: f64) -> [f64; 2] {
        if self.snapshot.is_even_on(cell) {
            return [0.5 * weight; 2];
        }
        [self.weight(lanes, cell.half(0)), self.weight(lanes, cell.half(1))]
    }

    /// Books a cost if it is small enough or the cell cannot be divided, and says whether it did.
    /// A NaN is booked, so that it ends the division and spoils the error.
    #[inline(always)]
    pub(super) fn accepts(&mut self, cell: Cell, cost: f64) -> bool {
        self.accepts_if(false, cell, cost)
    }

    /// The same, and books any cost if dividing the cell would be `futile`.
    #[inline(always)]
    pub(super) fn accepts_if(&mut self, futile: bool, cell: Cell, cost: f64) -> bool {
        if cost > self.threshold {
            if cell.level < self.finest && !futile {
                return false;
            }
            self.floor += cost;
        }
        self.error += cost;
        true
    }

    /// Counts work, and coarsens the rest of the date if there is too much.
    #[inline(always)]
    pub(super) fn spend(&mut self, work: usize) {
        self.work += work;
        if self.work > self.patience {
            self.threshold *= YIELD;
            self.patience += self.patience / 4;
        }
    }
}
