//! Olver's stopping rule.
//!
//! Moving the truncation from N to N + 1 adds rₙrₙ₊₁…r_{N−1}·g_N to yₙ, and gₙ is the first term
//! of that series. Olver (1967) stops when the new term is negligible beside the first for every
//! wanted n. Under a weighted sum, m_N·g_N must also be negligible beside the sum.

use num_complex::ComplexFloat;
use num_traits::Float;

use crate::lu::Row;

/// How many terms in a row must be negligible. One can vanish by accident where dₙ or the weights
/// oscillate. These terms are left out of the solution and make its error estimate.
pub(crate) const LOOKAHEAD: usize = 3;

pub(crate) struct StoppingRule<R> {
    tolerance: R,
    last: usize,
    /// The greatest |rₙ…r_{N−1}/gₙ| over the wanted n.
    gain: R,
    /// The size of the normalising sum: |s|, or the first mₙgₙ that is not zero.
    sum: R,
    term: R,
    /// The latest term over the one before it.
    decay: R,
    negligible: usize,
}

impl<R: Float> StoppingRule<R> {
    pub(crate) fn new(tolerance: R, last: usize, sum: R) -> Self {
        let zero = R::zero();
        Self { tolerance, last, gain: zero, sum, term: zero, decay: zero, negligible: 0 }
    }

    /// Takes in row `n` and its gₙ, and says whether the rule is now met.
    pub(crate) fn is_met<T>(&mut self, n: usize, row: &Row<T>, reduced: T) -> bool
    where
        T: ComplexFloat<Real = R>,
    {
        let size = reduced.l1_norm();
        let share = size * row.weight.l1_norm();
        if self.sum.is_zero() {
            self.sum = share;
        }
        if n > self.last {
            let of_sum = if share.is_zero() { share } else { share / self.sum };
            let term = size * self.gain + of_sum;
            self.decay = if term.is_zero() { term } else { term / self.term };
            self.term = term;
            let passes = term <= self.tolerance && self.estimate(n) <= self.tolerance;
            self.negligible = if passes { self.negligible + 1 } else { 0 };
        }
        // Values near underflow are judged absolutely, which keeps the gain finite.
        if (n <= self.last || self.gain.is_zero()) && !size.is_zero() {
            let floor = R::min_positive_value() / R::epsilon();
            self.gain = self.gain.max(size.max(floor).recip());
        }
        self.gain = (self.gain * row.ratio.l1_norm()).min(R::max_value());
        self.negligible == LOOKAHEAD
    }

    /// The relative error of truncating at `n`, the row last taken in.
    pub(crate) fn estimate(&self, n: usize) -> R {
        self.term * geometric_sum(self.decay, n)
    }

    /// All the neglected terms over the [`LOOKAHEAD`] that were computed.
    pub(crate) fn tail_factor(&self, n: usize) -> R {
        geometric_sum(self.decay.powi(LOOKAHEAD as i32), n)
    }
}

/// 1 + ρ + ρ² + …, capped at `n`: the tail of a series that falls no slower than 1/n².
fn geometric_sum<R: Float>(decay: R, n: usize) -> R {
    let cap = R::from(n).unwrap_or_else(R::max_value);
    (R::one() - decay).max(R::zero()).recip().min(cap)
}
