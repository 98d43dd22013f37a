//! Which options share a solve.

use std::ops::Range;

use crate::Error;
use crate::exotic::budget::{Accuracy, CashGreeks};
use crate::exotic::contract::BoundedPut;

/// Puts share a pass while their strikes are within this factor of each other, or below this many times
/// the spot. The tolerance is a fraction of spot, so the highest strike sets the pass's threshold.
const STRIKE_RATIO: f64 = 8.0;

/// Puts of one size need about the same threshold.
pub(crate) fn size_of(put: &BoundedPut, spot: f64) -> usize {
    (put.unit / spot).max(1.0).log(STRIKE_RATIO) as usize
}

/// The results of a chain of `count` options, given how to `solve` a range of them.
pub(crate) fn together(
    count: usize,
    solve: impl Fn(Range<usize>) -> Result<Vec<CashGreeks>, Error>,
) -> Vec<Result<CashGreeks, Error>> {
    match solve(0..count) {
        Ok(found) => found.into_iter().map(Ok).collect(),
        Err(error) => vec![Err(error); count],
    }
}

/// The same where what the chain could not resolve may still be within reach of a solve of its own.
pub(crate) fn together_or_alone(
    count: usize,
    accuracy: Accuracy,
    solve: impl Fn(Range<usize>) -> Result<Vec<CashGreeks>, Error>,
) -> Vec<Result<CashGreeks, Error>> {
    let excess = |result: &Result<_, _>| {
        result.as_ref().map_or(f64::INFINITY, |found| accuracy.excess(found))
    };
    let together = together(count, &solve);
    let best = |at: usize| {
        let shared = together[at];
        if count == 1 || excess(&shared) <= 1.0 {
            return shared;
        }
        let alone = solve(at..at + 1).map(|found| found[0]);
        let is_better = shared.is_err() || alone.is_ok() && excess(&alone) <= excess(&shared);
        if is_better { alone } else { shared }
    };
    (0..count).map(best).collect()
}
