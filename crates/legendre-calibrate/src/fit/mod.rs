//! The outcome of a calibration.

mod concern;
mod parameter;
mod residual;
#[cfg(feature = "serde")]
mod unchecked;

use legendre_pricer::Model;

pub use concern::Concern;
pub use parameter::{FittedParameter, Status};
pub use residual::{ExpiryFit, Residual};

use crate::loss::{Loss, Weights};
use crate::statistics::{mean, root_mean_square};

/// A fitted model, and how well it fits. Its parameters are valid and every figure is finite.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "unchecked::Fit"))]
pub struct Fit {
    pub(crate) model: Model,
    pub(crate) parameters: Vec<FittedParameter>,
    pub(crate) residuals: Vec<Residual>,
    pub(crate) converged: bool,
    /// Whether the search met its limit on work.
    pub(crate) is_cut_short: bool,
    pub(crate) iterations: usize,
    pub(crate) loss: Loss,
    pub(crate) weights: Weights,
    /// The error that, in every volatility, would give the same loss.
    pub(crate) weighted_error: f64,
}

impl Fit {
    /// The model of least loss that the search found.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Whether the search ended at a minimum, where no step promises to lower the loss. If not, it
    /// ran out of iterations or of [work](crate::Calibration::with_work_limit), or met models that cannot
    /// be priced, and this is its best so far.
    pub fn converged(&self) -> bool {
        self.converged
    }

    /// The Levenberg-Marquardt steps tried in the descent that ended at this model.
    pub fn iterations(&self) -> usize {
        self.iterations
    }

    /// The error that was minimised.
    pub fn loss(&self) -> Loss {
        self.loss
    }

    /// How the errors were weighted.
    pub fn weights(&self) -> Weights {
        self.weights
    }

    /// The reasons not to trust this fit, the gravest first. A sound fit has none.
    pub fn concerns(&self) -> Vec<Concern> {
        let misfit = concern::poor_fit(self.weighted_error, &self.residuals);
        let unfinished = (!self.converged).then_some(Concern::NotConverged);
        let limited = self.is_cut_short.then_some(Concern::WorkLimit);
        let whole = [unfinished, limited, misfit, concern::missed_money(&self.expiries())];
        let parameters = self.parameters.iter().zip(self.model.family().parameters());
        let parameters = parameters.map(|(fitted, kind)| concern::of_parameter(fitted, kind));
        whole.into_iter().chain(parameters).flatten().collect()
    }

    /// Each parameter with its standard error and status, in the model's order.
    pub fn parameters(&self) -> &[FittedParameter] {
        &self.parameters
    }

    /// The model against each quote, in the order in which the quotes were given.
    pub fn residuals(&self) -> &[Residual] {
        &self.residuals
    }

    /// The model against the quotes of each maturity, the shortest first.
    pub fn expiries(&self) -> Vec<ExpiryFit> {
        ExpiryFit::group(&self.residuals)
    }

    /// The root-mean-square error in implied volatility, unweighted, whatever the loss was.
    pub fn rmse(&self) -> f64 {
        root_mean_square(self.residuals.iter().map(Residual::vol_error))
    }

    /// The error that was minimised, as the error in every volatility that would give the same loss. With
    /// the default loss and weights it is the [`rmse`](Self::rmse).
    pub fn weighted_error(&self) -> f64 {
        self.weighted_error
    }

    /// The root-mean-square error in price, unweighted.
    pub fn price_rmse(&self) -> f64 {
        root_mean_square(self.residuals.iter().map(Residual::price_error))
    }

    /// Of the quotes with a bid and an ask, the share that the model prices between them.
    pub fn share_inside_spread(&self) -> Option<f64> {
        let mut inside = self.residuals.iter().filter_map(Residual::inside_spread).peekable();
        inside.peek().is_some().then(|| mean(inside.map(f64::from)))
    }
}
