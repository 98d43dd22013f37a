//! The derivatives of a price.

use crate::Error;

pub(crate) const NOT_ASKED: Error = Error::Undefined { reason: "this Greek was not asked for" };

/// One derivative of a price V. None is scaled to a percent or a day.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Greek {
    /// ∂V/∂S.
    Delta,
    /// ∂²V/∂S².
    Gamma,
    /// −∂V/∂T, per year.
    Theta,
    /// ∂V/∂r, with the spot and the dividend yield held.
    Rho,
    /// ∂V/∂p for the parameter at this [position](crate::Family::position).
    Parameter(usize),
}

impl Greek {
    /// Those that every model has, in the order in which a row of Greeks holds them.
    pub(crate) const OF_MARKET: [Self; 4] = [Self::Delta, Self::Gamma, Self::Theta, Self::Rho];

    /// Every Greek of a model with so many parameters, in that order.
    pub(crate) fn all(parameters: usize) -> impl Iterator<Item = Self> {
        Self::OF_MARKET.into_iter().chain((0..parameters).map(Self::Parameter))
    }
}
