//! The one problem that every spread option comes down to: E (L − S − K)⁺ for K ≥ 0, where L is the price of
//! the long asset and S that of the short one, all in units of the long asset's forward.

use charfn_models::two_assets::TwoAssetLaw;
use legendre_fourier::Targets;

use crate::Estimate;
use crate::estimate::UNKNOWN;

/// The expectation U and its derivatives, in the places that follow.
pub(super) type Row = Vec<Estimate>;

pub(super) const VALUE: usize = 0;
/// Fⱼ ∂U/∂Fⱼ, for the first asset and then the second.
pub(super) const DELTAS: usize = 1;
/// Fⱼ² ∂²U/∂Fⱼ², likewise.
pub(super) const GAMMAS: usize = 3;
/// F₁F₂ ∂²U/∂F₁∂F₂.
pub(super) const CROSS_GAMMA: usize = 5;
/// The derivative in each parameter, and then in the maturity with the forwards held.
pub(super) const VARIABLES: usize = 6;

#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub law: TwoAssetLaw<'a>,
    /// The index of the long asset.
    pub long: usize,
    /// The logarithm of the short asset's forward.
    pub log_ratio: f64,
    /// The rounding error of that, and of the logarithm of a strike that is not negligible.
    pub rounding: f64,
    /// Whether a row has the derivatives.
    pub with_greeks: bool,
    /// The errors to aim for.
    pub targets: Targets,
    /// A gamma or a derivative in a variable may also err by this share of itself.
    pub floor: f64,
}

impl Pair<'_> {
    /// Something of the long asset and of the short one, in the order of the assets.
    #[inline(always)]
    pub(super) fn ordered<T>(&self, long: T, short: T) -> [T; 2] {
        if self.long == 0 { [long, short] } else { [short, long] }
    }

    /// The length of a row.
    pub(super) fn columns(&self) -> usize {
        if self.with_greeks { VARIABLES + self.variables() } else { 1 }
    }

    pub(super) fn variables(&self) -> usize {
        self.law.model().values().len() + 1
    }

    pub(super) fn target(&self, column: usize) -> f64 {
        if column == VALUE { self.targets.value } else { self.targets.derivative }
    }

    /// Whether each result of a row is as accurate as it need be.
    pub(super) fn is_met(&self, row: &Row) -> bool {
        row.iter().enumerate().all(|(column, found)| {
            let floor = if column < GAMMAS { 0.0 } else { self.floor * found.value().abs() };
            found.error() <= self.target(column).max(floor)
        })
    }
}

/// The sum of some results, each times its weight.
pub(super) fn combined(terms: &[(f64, Estimate)]) -> Estimate {
    let add = |sum, &(weight, term)| Estimate::sum(&[(1.0, sum), (weight, Ok(term))]);
    terms.iter().fold(Ok(Estimate::new(0.0, 0.0)), add).unwrap_or(UNKNOWN)
}
