//! The Greeks of the unit put, as one array. Its price counts as the first of them.

use crate::Estimate;

/// The price P.
pub(super) const PRICE: usize = 0;
/// ∂P/∂x, for x = ln S.
pub(super) const DELTA: usize = 1;
/// ∂²P/∂x² − ∂P/∂x.
pub(super) const GAMMA: usize = 2;
/// The derivatives in a rate and in the deviation follow from here.
pub(super) const FIRST_DIRECTION: usize = 3;
/// The Greeks so far are integrals.
pub(super) const INTEGRALS: usize = 5;
/// −∂P/∂T, which follows from the others.
pub(super) const THETA: usize = INTEGRALS;

/// The Greeks in that order. Where only the price was asked for, the rest mean nothing.
pub(super) type UnitGreeks = [Estimate; INTEGRALS + 1];

/// Greeks that are all exactly 0.
pub(super) const ZEROS: UnitGreeks = [Estimate::new(0.0, 0.0); _];

/// The first `N` Greeks.
pub(super) fn first<const N: usize>(greeks: &UnitGreeks) -> [Estimate; N] {
    *greeks.first_chunk().expect("there are no more greeks than these")
}
