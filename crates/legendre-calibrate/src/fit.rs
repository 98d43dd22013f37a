//! The outcome of a calibration.

use legendre_pricer::Model;

use crate::quote::Quote;
use crate::statistics::{mean, root_mean_square};

/// A fitted model, and how well it fits. Its parameters are valid and every figure is finite.
#[derive(Clone, Debug, PartialEq)]
pub struct Fit {
    pub(crate) model: Model,
    pub(crate) parameters: Vec<FittedParameter>,
    pub(crate) residuals: Vec<Residual>,
    pub(crate) converged: bool,
    pub(crate) iterations: usize,
}

impl Fit {
    /// The model of least loss that the search found.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Whether the search ended at a minimum, where no step promises to lower the loss. If not, it
    /// ran out of iterations or met models that cannot be priced, and this is its best so far.
    pub fn converged(&self) -> bool {
        self.converged
    }

    /// The Levenberg-Marquardt steps tried in the descent that ended at this model.
    pub fn iterations(&self) -> usize {
        self.iterations
    }

    /// Each parameter with its standard error and status, in the model's order.
    pub fn parameters(&self) -> &[FittedParameter] {
        &self.parameters
    }

    /// The model against each quote, in the order in which the quotes were given.
    pub fn residuals(&self) -> &[Residual] {
        &self.residuals
    }

    /// The root-mean-square error in implied volatility, unweighted, whatever the loss was.
    pub fn rmse(&self) -> f64 {
        root_mean_square(self.residuals.iter().map(Residual::vol_error))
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

/// What held a parameter where it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Only the quotes.
    Free,
    /// The caller fixed it.
    Fixed,
    /// The least value allowed.
    AtLowerBound,
    /// The greatest value allowed.
    AtUpperBound,
    /// The model's joint condition, such as NIG's |β| < α.
    AtJointBound,
}

impl std::fmt::Display for Status {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Free => "free",
            Self::Fixed => "fixed",
            Self::AtLowerBound => "at lower bound",
            Self::AtUpperBound => "at upper bound",
            Self::AtJointBound => "at joint bound",
        })
    }
}

/// One parameter of a [`Fit`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FittedParameter {
    pub(crate) name: &'static str,
    pub(crate) value: f64,
    pub(crate) standard_error: Option<f64>,
    pub(crate) status: Status,
}

impl FittedParameter {
    /// Its name in the model string.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Its fitted value.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The least-squares standard error, from s² (JᵀJ)⁻¹ over the free parameters.
    ///
    /// It takes the errors to be independent noise. A model's misfit is not, so read it as a
    /// measure of how firmly the quotes hold the parameter. It is `None` if the parameter is not
    /// [`Status::Free`], if the quotes do not determine it, or if they do not outnumber the free
    /// parameters.
    pub fn standard_error(&self) -> Option<f64> {
        self.standard_error
    }

    /// Whether it was fixed or ended at a bound.
    pub fn status(&self) -> Status {
        self.status
    }
}

/// The fitted model against one quote.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Residual {
    pub(crate) quote: Quote,
    pub(crate) model_vol: f64,
    pub(crate) model_price: f64,
}

impl Residual {
    /// The market's quote.
    pub fn quote(&self) -> &Quote {
        &self.quote
    }

    /// The Black implied volatility of the model's price.
    pub fn model_vol(&self) -> f64 {
        self.model_vol
    }

    /// The model's price of the option on the quote's [`side`](Quote::side).
    pub fn model_price(&self) -> f64 {
        self.model_price
    }

    /// The model's volatility less the market's.
    pub fn vol_error(&self) -> f64 {
        self.model_vol - self.quote.vol()
    }

    /// The model's price less the market's.
    pub fn price_error(&self) -> f64 {
        self.model_price - self.quote.price()
    }

    /// Whether the model's price is between the bid and the ask, if the quote has them.
    pub fn inside_spread(&self) -> Option<bool> {
        self.quote.bid_ask().map(|(bid, ask)| (bid..=ask).contains(&self.model_price))
    }
}
