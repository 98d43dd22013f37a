//! What a trader would object to in a fit.

use std::fmt;

use legendre_pricer::charfn_models::Parameter;

use super::parameter::{FittedParameter, Status};
use super::residual::{ExpiryFit, Residual};
use crate::expiry::Expiry;
use crate::statistics::mean;

/// A fit is poor if its weighted error is over this share of the mean volatility. On real index
/// chains Heston's model stays near a tenth, and one flat volatility is over a fifth.
const POOR_SHARE: f64 = 0.15;

/// The money is missed by an error over one volatility point, which is several times the spread of
/// an index option there. Where volatility is high, the error must also be over a share of it.
const MONEY_MISS: f64 = 0.01;
const MONEY_MISS_SHARE: f64 = 0.03;

/// A value is implausible if it is this many times the largest typical one. For Heston's model that
/// is a mean reversion over 75, whose half-life is three days.
const IMPLAUSIBLE_FACTOR: f64 = 5.0;

/// A reason not to trust a [`Fit`](crate::Fit). It prints as a clause, such as "kappa is 1505, far
/// beyond its usual 0.1 to 15".
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Concern {
    /// The search did not end at a minimum.
    NotConverged,
    /// The search met its [limit on work](crate::Calibration::with_work_limit), and left out starts or
    /// steps that might have found a better model.
    WorkLimit,
    /// The error is over 15% of the market's mean volatility.
    #[non_exhaustive]
    PoorFit {
        /// The error in volatility, weighted as the loss is.
        error: f64,
        /// The mean of the market's volatilities.
        mean_vol: f64,
    },
    /// The error at the money is over 0.01, and over 3% of the volatility there.
    #[non_exhaustive]
    MissesTheMoney {
        /// At how many expiries it is.
        expiries: usize,
        /// The worst of them.
        expiry: Expiry,
        /// The model's volatility less the market's there.
        error: f64,
    },
    /// A parameter ended at a bound, so the quotes ask for a model that is not allowed.
    AtBound(FittedParameter),
    /// A free parameter is over five times the largest of its typical values.
    #[non_exhaustive]
    Implausible {
        /// The parameter.
        parameter: FittedParameter,
        /// Its least and greatest value in `Parameter::typical`.
        typical: (f64, f64),
    },
}

impl fmt::Display for Concern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NotConverged => f.write_str("the search did not converge"),
            Self::WorkLimit => f.write_str("the search was cut short by its limit on work"),
            Self::PoorFit { error, mean_vol } => write!(
                f,
                "the fit misses the quotes by {:.1} volatility points, where their mean is {:.1}",
                100.0 * error,
                100.0 * mean_vol
            ),
            Self::MissesTheMoney { expiries, expiry, error } => {
                let (points, days) = (100.0 * error.abs(), expiry.days());
                write!(
                    f,
                    "the fit misses the money by {points:.1} volatility points at {days} days"
                )?;
                match expiries {
                    1 => Ok(()),
                    _ => write!(f, ", the worst of {expiries} expiries that miss"),
                }
            }
            Self::AtBound(FittedParameter { name, value, status, .. }) => {
                write!(f, "{name} is {}, {status}", rounded(value))
            }
            Self::Implausible { parameter: FittedParameter { name, value, .. }, typical } => {
                let (low, high) = typical;
                write!(f, "{name} is {}, far beyond its usual {low} to {high}", rounded(value))
            }
        }
    }
}

/// `value` to four significant digits.
fn rounded(value: f64) -> f64 {
    format!("{value:.3e}").parse().unwrap_or(value)
}

pub(super) fn poor_fit(error: f64, residuals: &[Residual]) -> Option<Concern> {
    let fitted = residuals.iter().map(Residual::quote).filter(|quote| quote.weight() > 0.0);
    let mean_vol = mean(fitted.map(|quote| quote.vol()));
    (error > POOR_SHARE * mean_vol).then_some(Concern::PoorFit { error, mean_vol })
}

pub(super) fn missed_money(expiries: &[ExpiryFit]) -> Option<Concern> {
    let misses = expiries.iter().filter_map(|fit| {
        let allowed = MONEY_MISS.max(MONEY_MISS_SHARE * fit.nearest().quote.vol());
        let error = fit.at_the_money_error().filter(|error| error.abs() > allowed)?;
        Some((fit.expiry(), error))
    });
    let (expiry, error) = misses.clone().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
    Some(Concern::MissesTheMoney { expiries: misses.count(), expiry, error })
}

pub(super) fn of_parameter(&parameter: &FittedParameter, kind: &Parameter) -> Option<Concern> {
    let typical = kind.typical();
    let most = IMPLAUSIBLE_FACTOR * typical.0.abs().max(typical.1.abs());
    match parameter.status {
        Status::Fixed => None,
        Status::Free if parameter.value.abs() <= most => None,
        Status::Free => Some(Concern::Implausible { parameter, typical }),
        _ => Some(Concern::AtBound(parameter)),
    }
}
