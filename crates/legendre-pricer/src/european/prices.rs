//! The ways to ask for prices alone.

use smallvec::smallvec;

use super::pricer::{Pricer, Short};
use crate::error::Outcome;
use crate::{Contract, Error, Estimate, Payoff};

impl Pricer<'_> {
    /// The price of one contract.
    ///
    /// # Errors
    ///
    /// - [`Error::Input`] for a strike out of range.
    /// - [`Error::Tolerance`], with the best price found, if rounding or the limit on work (4,096
    ///   panels of 16 samples for each attempt) keeps the error above the tolerance.
    /// - [`Error::Undefined`] if the model's formula overflows or has lost its digits.
    /// - [`Error::Unsupported`] for a forward-start cash digital, if `Model::cash_forward_start`
    ///   has no law for it.
    pub fn price(&self, contract: Contract) -> Result<Estimate, Error> {
        let [mut price, mut error] = [[0.0]; 2];
        match self.quick_prices(
            &[contract.payoff()],
            &[contract.strike()],
            self.tolerance,
            [&mut price, &mut error],
        ) {
            true => Ok(Estimate::new(price[0], error[0])),
            false => self.invert(&[contract], &[], self.tolerance)[0],
        }
    }

    /// The prices of any contracts, in order. Each may fail as in [`price`](Self::price).
    pub fn prices(&self, contracts: &[Contract]) -> Vec<Result<Estimate, Error>> {
        self.solve(contracts, &[], self.tolerance)
    }

    /// The prices of one payoff at many strikes, in order. Each may fail as in [`price`](Self::price).
    pub fn chain(&self, payoff: Payoff, strikes: &[f64]) -> Vec<Result<Estimate, Error>> {
        let mut numbers: Short<f64> = smallvec![0.0; 2 * strikes.len()];
        let (prices, errors) = numbers.split_at_mut(strikes.len());
        match self.quick_prices(&[payoff], strikes, self.tolerance, [prices, errors]) {
            true => prices
                .iter()
                .zip(errors)
                .map(|(&price, error)| Ok(Estimate::new(price, *error)))
                .collect(),
            false => self.invert(&contracts(payoff, strikes), &[], self.tolerance),
        }
    }

    /// The same, written into the caller's slices. It returns the strikes that failed, by their places. Such
    /// a place holds its best price and error if it has any, and otherwise NaN and infinity.
    ///
    /// This is the fastest way to price a chain. Nothing is allocated, unless the model needs over 256 samples
    /// or is solved numerically, the tolerance is relative, or a strike needs more work than the rest.
    ///
    /// ```
    /// use legendre_pricer::{Market, Model, Payoff, Pricer};
    ///
    /// let model = Model::heston(0.04, 4.0, 0.25, 1.0, -0.5)?;
    /// let pricer = Pricer::new(&model, &Market::new(100.0, 0.01, 0.02)?, 1.0)?;
    /// let (mut prices, mut errors) = ([0.0; 3], [0.0; 3]);
    /// assert!(pricer.chain_into(Payoff::Call, &[90.0, 100.0, 110.0], &mut prices, &mut errors).is_empty());
    /// assert!((prices[1] - 16.070154917028834).abs() <= errors[1]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Panics
    ///
    /// Unless the three slices are equally long.
    pub fn chain_into(
        &self,
        payoff: Payoff,
        strikes: &[f64],
        prices: &mut [f64],
        errors: &mut [f64],
    ) -> Vec<(usize, Error)> {
        assert!(
            [prices.len(), errors.len()] == [strikes.len(); 2],
            "there must be a price and an error for each strike"
        );
        if self.quick_prices(&[payoff], strikes, self.tolerance, [prices, errors]) {
            return Vec::new();
        }
        let outcomes =
            self.invert(&contracts(payoff, strikes), &[], self.tolerance).into_iter().enumerate();
        outcomes
            .filter_map(|(at, outcome)| {
                Some((at, record(outcome, &mut prices[at], &mut errors[at])?))
            })
            .collect()
    }
}

fn contracts(payoff: Payoff, strikes: &[f64]) -> Vec<Contract> {
    strikes.iter().map(|&strike| Contract::new(payoff, strike)).collect()
}

/// Writes an outcome's best value and error, or else NaN and infinity, and gives its failure if it is one.
pub(super) fn record(outcome: Outcome, value: &mut f64, error: &mut f64) -> Option<Error> {
    (*value, *error) = Estimate::best(outcome)
        .map_or((f64::NAN, f64::INFINITY), |best| (best.value(), best.error()));
    outcome.err()
}
