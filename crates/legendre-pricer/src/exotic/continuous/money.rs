//! From a bounded put's value to money.

use crate::Estimate;
use crate::exotic::budget::CashGreeks;
use crate::exotic::contract::BoundedPut;

/// A value with its first and second derivatives in a logarithm of a price.
pub(super) type Derivatives = [Estimate; 3];

/// The price, cash delta and cash gamma, when a value of 1 is worth `scale`.
pub(super) fn in_money(put: &BoundedPut, scale: f64, found: Derivatives) -> CashGreeks {
    let (values, [value, first, second]) =
        (put.in_spot(found.map(Estimate::value)), found.map(Estimate::error));
    let errors = [value, put.tilt * value + first, first + second];
    // The scale holds a discount factor, which is as exact as its logarithm.
    let rounding = f64::EPSILON * (4.0 + (scale / put.unit).ln().abs());
    std::array::from_fn(|n| {
        Estimate::new(scale * values[n], scale * (errors[n] + rounding * values[n].abs()))
    })
}
