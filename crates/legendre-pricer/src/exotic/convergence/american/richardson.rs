//! Richardson's extrapolation of Bermudan values in their number of dates.
//!
//! With n dates, the holder waits half a gap too long on average, which costs a multiple of 1/n.
//! The next term comes from the boundary's motion near maturity: n^(−3/2) for a diffusion. Two
//! rounds of Richardson's extrapolation remove both; under other laws the second does no harm.
//!
//! Geske and Johnson (1984), *The American put option valued analytically*, extrapolate in the
//! dates too. Howison (2007), *A matched asymptotic expansions approach to continuity corrections for
//! discretely sampled options. Part 2: Bermudan options*, derives the leading term.

use crate::Estimate;
use crate::refinement::richardson;

/// The powers of 1/n that are removed.
const ORDERS: [f64; 2] = [1.0, 1.5];
/// The error is at least this multiple of the last change in the limit. That covers a remainder that
/// falls by only a quarter at each doubling.
const LAST_CHANGE_MARGIN: f64 = 3.0;
/// One change can be small by chance, so the error is also at least this multiple of the one before,
/// which is about twice as large.
const EARLIER_CHANGE_MARGIN: f64 = 1.5;
/// Both are multiplied by this where a region between two boundaries opens before maturity. Where that falls among
/// the dates is a matter of chance in each rung, and follows no power of their number.
const OPENING_MARGIN: f64 = 3.0;
/// The Bermudan values behind one extrapolation.
pub(crate) const LIMIT_RUNGS: usize = ORDERS.len() + 1;
/// Those behind one result: three extrapolations, to have two changes.
pub(crate) const RUNGS: usize = LIMIT_RUNGS + 2;

/// The limit of values whose numbers of dates double.
pub(super) fn extrapolate(mut rungs: [Estimate; RUNGS], has_two_boundaries: bool) -> Estimate {
    richardson(&mut rungs, ORDERS);
    let [.., earlier, before, last] = rungs;
    let doubt = (LAST_CHANGE_MARGIN * (last.value() - before.value()).abs())
        .max(EARLIER_CHANGE_MARGIN * (before.value() - earlier.value()).abs());
    let margin = if has_two_boundaries { OPENING_MARGIN } else { 1.0 };
    Estimate::new(last.value(), last.error() + margin * doubt)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn extrapolation_removes_its_two_powers_and_covers_the_next() {
        let limit = |next: f64| {
            let value = |n: f64| 2.0 - 1.0 / n + 3.0 * n.powf(-1.5) + next / (n * n);
            extrapolate(
                [8.0, 16.0, 32.0, 64.0, 128.0].map(|n| Estimate::new(value(n), 1e-12)),
                false,
            )
        };
        assert!((limit(0.0).value() - 2.0).abs() < 1e-14);
        assert!((6e-12..7e-12).contains(&limit(0.0).error()));
        assert!((1e-5..limit(1.0).error()).contains(&(limit(1.0).value() - 2.0).abs()));
    }
}
