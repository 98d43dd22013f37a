//! What the contracts of one maturity share, and what is asked of each.

use charfn_models::{Law, Strip};
use charfn_simd::Lanes;

use super::Outcome;
use crate::engine::{Forward, Integrand, Multiplier, Transform, Window};
use crate::{Contract, Error, Estimate, Tolerance};

/// The market at one maturity.
#[derive(Clone, Copy, Debug)]
pub(super) struct Carry {
    pub(super) forward: Forward,
    /// Today's value of the asset delivered at maturity.
    pub(super) asset: f64,
    /// Today's value of one unit of strike paid at maturity.
    pub(super) cash: f64,
    /// The relative rounding error of those two, and of a sum of their multiples.
    pub(super) rounding: f64,
}

impl Carry {
    /// What the undamped integral of a transform is multiplied by to give money.
    pub(super) fn unit(&self, transform: Transform) -> f64 {
        if transform == Transform::Cash { self.cash } else { self.asset }
    }
}

/// The error allowed in a result: the lesser of `absolute` and `relative` × its size, but no less
/// than `floor` × its size.
#[derive(Clone, Copy, Debug)]
pub(super) struct Allowance {
    pub(super) absolute: f64,
    pub(super) relative: Option<f64>,
    pub(super) floor: f64,
}

impl Allowance {
    /// What is allowed to a value that is at least this size.
    #[inline(always)]
    pub(super) fn at<V: Lanes>(self, size: V) -> V {
        let absolute = size.splat(self.absolute);
        let limit = match self.relative {
            Some(relative) => absolute.min(size * relative),
            None => absolute,
        };
        limit.max(size * self.floor)
    }
}

/// One request: a law and a market, the results wanted for each contract, and their tolerance.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub(super) law: Law<'a>,
    pub(super) strip: Strip,
    pub(super) spot: f64,
    pub(super) carry: Carry,
    pub(super) tolerance: Tolerance,
    /// The price's multiplier, and then those of the Greeks.
    pub(super) multipliers: &'a [Multiplier],
    /// What each result is then multiplied by: 1/spot for delta, 1/spot² for gamma, else 1.
    pub(super) scales: &'a [f64],
}

impl<'a> Setting<'a> {
    pub(super) fn columns(&self) -> usize {
        self.multipliers.len()
    }

    pub(super) fn integrand(&self, transform: Transform) -> Integrand<'a> {
        Integrand { law: self.law, strip: self.strip, transform, multipliers: self.multipliers }
    }

    pub(super) fn window(&self, contracts: &[Contract]) -> Window {
        Window::new(contracts, self.carry.forward)
    }

    /// What the tolerance is a share of.
    fn unit(&self, transform: Transform) -> f64 {
        if transform == Transform::Cash { 1.0 } else { self.spot }
    }

    /// The error allowed in one price of this size.
    pub(super) fn allowed(&self, transform: Transform, size: f64) -> f64 {
        self.tolerance.allowed(self.unit(transform), size)
    }

    /// A price, or the error that it misses its tolerance.
    pub(super) fn judge(&self, transform: Transform, best: Estimate) -> Outcome {
        let tolerance = self.allowed(transform, (best.value() - best.error()).max(0.0));
        if best.error() <= tolerance { Ok(best) } else { Err(Error::Tolerance { best, tolerance }) }
    }

    /// What is allowed to one column, before its scale.
    #[inline]
    pub(super) fn allowance(&self, transform: Transform, column: usize) -> Allowance {
        let (tolerance, unit) = (&self.tolerance, self.unit(transform));
        if column == 0 {
            Allowance {
                absolute: tolerance.absolute() * unit,
                relative: tolerance.relative(),
                floor: Tolerance::FLOOR,
            }
        } else {
            Allowance {
                absolute: tolerance.greeks() * unit,
                relative: None,
                floor: tolerance.greek_floor(),
            }
        }
    }
}
