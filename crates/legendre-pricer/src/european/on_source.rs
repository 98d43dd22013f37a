//! Calls and puts on any positive amount whose transform is known, by the solver of European options.

use legendre_fourier::{Multiplier, Source};

use super::setting::{Carry, Setting, Underlying};
use super::solve::solve;
use super::strikes::Forward;
use crate::error::Outcome;
use crate::market::AMOUNT_EPSILONS;
use crate::{Contract, Estimate, Tolerance};

/// A source whose sample takes more nanoseconds than this gets one contour only. The 63 that its strikes
/// might share otherwise would take over three seconds.
const DEAREST_REFINED: f64 = 1e5;

/// An amount F·e^X that is known at maturity, where F = `spot` × e^`growth`.
#[derive(Clone, Copy)]
pub(crate) struct OnSource<'a> {
    /// The transform of X, with m(1) = 1.
    pub source: &'a dyn Source,
    /// What tolerances are shares of.
    pub spot: f64,
    /// It must be finite.
    pub growth: Estimate,
    /// Minus the logarithm of the discount factor.
    pub interest: f64,
}

impl OnSource<'_> {
    /// A row for each valid contract in turn, with an outcome for each multiplier. The first is 1, for
    /// the price. With z and z(z − 1), the others are F ∂V/∂F and F² ∂²V/∂F².
    pub(crate) fn solve(
        &self,
        contracts: &[Contract],
        multipliers: &[Multiplier],
        tolerance: Tolerance,
    ) -> Vec<Outcome> {
        let Self { source, spot, interest, .. } = *self;
        let (growth, error) = (self.growth.value(), self.growth.error());
        let growth_size = growth.abs() + error / f64::EPSILON;
        let carry = Carry {
            forward: Forward { base: spot, growth, growth_size },
            asset: spot * (growth - interest).exp(),
            cash: (-interest).exp(),
            rounding: (AMOUNT_EPSILONS + interest.abs() + growth_size) * f64::EPSILON,
        };
        let refines = source.cost() <= DEAREST_REFINED;
        let (source, scales) = (Underlying::Other(source), &vec![1.0; multipliers.len()]);
        let setting = Setting { source, spot, carry, tolerance, multipliers, scales, refines };
        solve(&setting, contracts, |_| Ok(()))
    }
}
