//! A price with its derivatives, and how accurate they must be.

use legendre_fourier::Shape;

use super::work_limiter::WORK;
pub(crate) use crate::error::UNRESOLVED;
use crate::estimate::UNKNOWN;
use crate::tolerance::ErrorLimit;
use crate::{Error, Estimate, Payoff, Tolerance};

/// V, S∂V/∂S and S²∂²V/∂S²: the price, cash delta and cash gamma, which are all amounts of money.
pub(crate) type CashGreeks = [Estimate; 3];

/// An option that is sure to pay nothing.
pub(crate) const NOTHING: CashGreeks = [Estimate::new(0.0, 0.0); 3];

/// One position, and another in some `amount`.
pub(crate) fn plus(one: CashGreeks, amount: f64, other: CashGreeks) -> CashGreeks {
    std::array::from_fn(|order| {
        let sum = Estimate::sum(&[(1.0, Ok(one[order])), (amount, Ok(other[order]))]);
        sum.unwrap_or(UNKNOWN)
    })
}

/// Differentiating loses digits, so delta is asked for no more than this multiple of the price's
/// tolerance. Its series is steeper than the price's by about this much.
const DELTA_MULTIPLE: f64 = 1e2;
/// The same for gamma.
const GAMMA_MULTIPLE: f64 = 1e3;

/// What is asked of a solve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Demand {
    pub tolerance: Tolerance,
    /// Whether delta and gamma are wanted.
    pub with_greeks: bool,
    /// The work that a result may take.
    pub work: usize,
}

impl Demand {
    pub(crate) fn new(tolerance: Tolerance, with_greeks: bool) -> Self {
        Self { tolerance, with_greeks, work: WORK }
    }

    /// The same with a fraction of the tolerance.
    pub(crate) fn scaled(self, fraction: f64) -> Self {
        Self { tolerance: self.tolerance.scaled(fraction, fraction), ..self }
    }
}

/// The errors that a result may have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Accuracy {
    /// For each of the [`CashGreeks`].
    pub limits: [ErrorLimit; 3],
    pub demand: Demand,
    /// Whether the price can be negative.
    pub is_signed: bool,
}

impl Accuracy {
    /// The tolerance is a fraction of the spot, or of 1 for a cash digital.
    pub(crate) fn new(demand: Demand, payoff: Payoff, spot: f64) -> Self {
        Self::in_units(demand, Self::unit(payoff, spot))
    }

    pub(crate) fn unit(payoff: Payoff, spot: f64) -> f64 {
        if payoff.shape() == Shape::Step { 1.0 } else { spot }
    }

    /// The tolerance is a fraction of this amount.
    pub(crate) fn in_units(demand: Demand, unit: f64) -> Self {
        let tolerance = demand.tolerance;
        let greek = |multiple: f64| {
            let floor = tolerance.greeks().max(multiple * tolerance.absolute());
            ErrorLimit { absolute: floor * unit, relative: f64::INFINITY, floor }
        };
        let limits = [tolerance.for_price(unit), greek(DELTA_MULTIPLE), greek(GAMMA_MULTIPLE)];
        Self { limits, demand, is_signed: false }
    }

    /// The same with a fraction of every limit.
    pub(crate) fn scaled(self, fraction: f64) -> Self {
        let scale = |ErrorLimit { absolute, relative, floor }| ErrorLimit {
            absolute: fraction * absolute,
            relative: fraction * relative,
            floor: fraction * floor,
        };
        Self { limits: self.limits.map(scale), demand: self.demand.scaled(fraction), ..self }
    }

    /// How many orders of the [`CashGreeks`] are wanted, from the price on.
    pub(crate) fn orders(&self) -> usize {
        if self.demand.with_greeks { 3 } else { 1 }
    }

    /// How many times its limit the worst error is.
    pub(crate) fn excess(&self, found: &CashGreeks) -> f64 {
        let wanted = found.iter().zip(self.limits).take(self.orders());
        wanted.map(|(part, limit)| part.error() / limit.around(*part)).fold(0.0, f64::max)
    }

    /// The same for the worst option of a chain.
    pub(crate) fn worst_excess(&self, chain: &[CashGreeks]) -> f64 {
        chain.iter().map(|found| self.excess(found)).fold(0.0, f64::max)
    }

    /// Takes a result that meets its tolerance. Until there is one, each order keeps its least error.
    pub(crate) fn keep_better(&self, best: &mut CashGreeks, found: CashGreeks) {
        let [was_met, is_met] = [&*best, &found].map(|result| self.excess(result) <= 1.0);
        for (best, found) in best.iter_mut().zip(found) {
            if is_met || !was_met && found.error() < best.error() {
                *best = found;
            }
        }
    }

    /// The price and its derivatives with respect to the spot, each if it is accurate enough.
    pub(crate) fn judge(&self, found: CashGreeks, spot: f64) -> SpotGreeks {
        SpotGreeks(std::array::from_fn(|order| {
            let (part, limit, unit) = (found[order], self.limits[order], spot.powi(order as i32));
            // If the exact price is not negative, raising a value to 0 can only bring it closer.
            let is_floored = order == 0 && !self.is_signed;
            let value = if is_floored && part.value() < 0.0 { 0.0 } else { part.value() };
            let best = Estimate::new(value / unit, part.error() / unit);
            let limit = ErrorLimit { absolute: limit.absolute / unit, ..limit };
            judge(best, limit)
        }))
    }
}

/// An estimate if it is within its limit, and no estimate at all if nothing is known.
#[inline]
pub(crate) fn judge(best: Estimate, limit: ErrorLimit) -> Result<Estimate, Error> {
    if best.is_finite() { limit.judge(best) } else { Err(UNRESOLVED) }
}

/// A price with its delta and gamma, from [`Exotic::greeks`](crate::exotic::Exotic::greeks).
///
/// Each is an [`Error::Tolerance`] with the best value if it misses its tolerance, and an
/// [`Error::Undefined`] if nothing is known of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SpotGreeks(pub(crate) [Result<Estimate, Error>; 3]);

impl SpotGreeks {
    /// The price.
    pub fn price(&self) -> Result<Estimate, Error> {
        self.0[0]
    }

    /// Its derivative with respect to the spot.
    pub fn delta(&self) -> Result<Estimate, Error> {
        self.0[1]
    }

    /// Its second derivative with respect to the spot.
    pub fn gamma(&self) -> Result<Estimate, Error> {
        self.0[2]
    }
}
