//! Plain arrays under Black-Scholes, whose options share nothing and need no expansion.

use std::ops::Range;

use rayon::prelude::*;

use super::plain::{Payoffs, Plain, is_usual_strike};
use crate::any_model::is_black_scholes;
use crate::price::Results;
use crate::price::engine::{Progress, RUN_ROWS};

impl Plain<'_> {
    pub(super) fn is_black_scholes(&self) -> bool {
        self.template.family().one().is_some_and(|&family| is_black_scholes(family))
    }

    /// The results, or `None` unless the model is Black-Scholes and every option is `ok` and in no doubt.
    pub(super) fn price_in_closed_form(&self, progress: Progress) -> Option<Results> {
        if !self.is_black_scholes() {
            return None;
        }
        let (mut prices, mut errors) = (vec![0.0; self.len], vec![0.0; self.len]);
        if self.len <= RUN_ROWS {
            self.price_run(0..self.len, &mut prices, &mut errors)?;
            progress(self.len as u64);
        } else {
            let runs = prices.par_chunks_mut(RUN_ROWS).zip(errors.par_chunks_mut(RUN_ROWS));
            runs.enumerate().try_for_each(|(index, (prices, errors))| {
                self.price_run(index * RUN_ROWS..index * RUN_ROWS + prices.len(), prices, errors)?;
                progress(prices.len() as u64);
                Some(())
            })?;
        }
        Some(Results::of_prices(prices, errors, Default::default()))
    }

    /// The same if that needs no other thread.
    pub(super) fn price_in_closed_form_if_quick(&self) -> Option<Results> {
        (self.len <= RUN_ROWS).then(|| self.price_in_closed_form(&|_| ()))?
    }

    fn price_run(&self, rows: Range<usize>, prices: &mut [f64], errors: &mut [f64]) -> Option<()> {
        let [spots, strikes, maturities, rates, dividends] =
            [&self.spot, &self.strike, &self.maturity, &self.rate, &self.dividend]
                .map(|numbers| numbers.run(rows.clone()));
        let sigmas = match &self.template.model {
            Some(model) => model.values().into(),
            None => self.parameters[0].run(rows.clone()),
        };
        let payoffs = match self.payoffs {
            Payoffs::One(payoff) => vec![payoff],
            Payoffs::Many(..) => rows.map(|row| self.payoffs.at(row)).collect(),
        };
        let are_usual = match (&*strikes, &*spots) {
            (strikes, &[spot]) => strikes.iter().all(|&strike| is_usual_strike(strike, spot)),
            (strikes, spots) => {
                strikes.iter().cycle().zip(spots).all(|(&k, &s)| is_usual_strike(k, s))
            }
        };
        are_usual.then_some(())?;

        let columns = [&*sigmas, &spots, &strikes, &maturities, &rates, &dividends];
        let family = *self.template.family().one()?;
        self.engine
            .closed_forms(family, &payoffs, columns, [prices, errors])
            .is_empty()
            .then_some(())
    }
}
