//! Working with results that may have missed their tolerance.

use crate::error::{Error, Outcome, require};
use crate::estimate::Estimate;

impl Estimate {
    /// The estimate in a result, whether or not it met its tolerance.
    #[inline]
    pub fn best(result: Result<Self, Error>) -> Option<Self> {
        result.map_or_else(|error| error.best(), Some)
    }

    /// The sum of results, each times its weight: a position, or a Greek made of others.
    ///
    /// # Errors
    ///
    /// The error of any result whose weight is not 0. If they only missed their tolerances, so does
    /// the sum, which is then the best value found.
    pub fn sum(terms: &[(f64, Result<Self, Error>)]) -> Result<Self, Error> {
        let (mut value, mut error, mut allowed) = (0.0, 0.0, 0.0);
        let mut is_missed = false;
        for &(weight, result) in terms.iter().filter(|term| term.0 != 0.0) {
            let (term, own) = match result {
                Err(Error::Tolerance { best, tolerance }) => (best, tolerance),
                _ => (result?, result?.error()),
            };
            let part = weight * term.value();
            // The product and the addition each round by half a unit; a weight of 1 on 0 is exact.
            let is_exact = value == 0.0 && weight.abs() == 1.0;
            value += part;
            let rounding = if is_exact { 0.0 } else { f64::EPSILON * (part.abs() + value.abs()) };
            error += weight.abs() * term.error() + rounding;
            allowed += weight.abs() * own;
            is_missed |= result.is_err();
        }
        let best = Self::new(require(value.is_finite(), "sum", value, "finite")?, error);
        if is_missed { Err(Error::Tolerance { best, tolerance: allowed }) } else { Ok(best) }
    }
}

/// The estimate in a result, whether or not it met its tolerance. Any other error stays one.
pub(crate) fn or_best(outcome: Outcome) -> Outcome {
    outcome.or_else(|error| error.best().ok_or(error))
}

/// Replaces a result by one that meets its tolerance where it did not, or else has a smaller error.
pub(crate) fn keep_better(old: &mut Outcome, new: Outcome) {
    let merit = |outcome: &Outcome| {
        (outcome.is_ok(), -Estimate::best(*outcome).map_or(f64::INFINITY, |best| best.error()))
    };
    if merit(&new) > merit(old) {
        *old = new;
    }
}
