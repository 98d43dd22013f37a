//! What the contracts of one maturity share, and what is asked of each.

use charfn_models::Law;
use legendre_fourier::{Integrand, Multiplier, Shape, Source, Targets};

use super::strikes::{Forward, Strikes};
use crate::contract::Contract;
use crate::source::ModelSource;
use crate::tolerance::{ErrorLimit, Tolerance};

/// With a relative tolerance, the shared inversion serves prices down to this share of the forward.
pub(super) const SHARED_PRICES: f64 = 1e-4;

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
    /// What the expectation of a shape is multiplied by to give money.
    pub(super) fn unit(&self, shape: Shape) -> f64 {
        if shape == Shape::Step { self.cash } else { self.asset }
    }
}

/// The transform of the logarithm of what the contracts are written on, over its forward.
#[derive(Clone, Copy)]
pub(super) enum Underlying<'a> {
    Asset(ModelSource<'a>),
    /// Any other positive amount, such as a geometric mean.
    Other(&'a dyn Source),
}

impl<'a> Underlying<'a> {
    pub(super) fn law(&self) -> Option<Law<'a>> {
        if let Self::Asset(source) = self { Some(source.law) } else { None }
    }

    /// The same with another law, if it is the asset.
    pub(super) fn with_law(self, law: Law<'a>) -> Self {
        if let Self::Asset(source) = self { Self::Asset(source.with_law(law)) } else { self }
    }

    /// The same on its whole strip, which derivatives in the parameters may have narrowed.
    pub(super) fn for_prices(self) -> Self {
        self.law().map_or(self, |law| self.with_law(law))
    }
}

/// One request: a law and a market, the results wanted for each contract, and their tolerance.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub(super) source: Underlying<'a>,
    pub(super) spot: f64,
    pub(super) carry: Carry,
    pub(super) tolerance: Tolerance,
    /// The price's multiplier, and then those of the Greeks.
    pub(super) multipliers: &'a [Multiplier],
    /// What each result is then multiplied by: 1/spot for delta, 1/spot² for gamma, else 1.
    pub(super) scales: &'a [f64],
    /// Whether results that the shared inversion misses get others.
    pub(super) refines: bool,
}

impl Setting<'_> {
    pub(super) fn columns(&self) -> usize {
        self.multipliers.len()
    }

    pub(super) fn integrand(&self, shape: Shape) -> Integrand<'_> {
        let integrand = match &self.source {
            Underlying::Asset(source) => Integrand::new(source, shape),
            Underlying::Other(source) => Integrand::new(*source, shape),
        };
        integrand.with_multipliers(self.multipliers)
    }

    pub(super) fn strikes(&self, contracts: &[Contract]) -> Strikes {
        Strikes::new(contracts, self.carry.forward)
    }

    /// The errors that the inversion which all contracts share aims at.
    #[inline]
    pub(super) fn shared_targets(&self, shape: Shape) -> Targets {
        let target = |column| {
            let limit = self.limit(shape, column);
            (limit.absolute / self.carry.unit(shape)).min(limit.relative * SHARED_PRICES)
        };
        Targets { value: target(0), derivative: target(1) }
    }

    /// The limit on the errors of one column, before its scale.
    #[inline]
    pub(super) fn limit(&self, shape: Shape, column: usize) -> ErrorLimit {
        let unit = if shape == Shape::Step { 1.0 } else { self.spot };
        if column == 0 { self.tolerance.for_price(unit) } else { self.tolerance.for_greek(unit) }
    }
}
