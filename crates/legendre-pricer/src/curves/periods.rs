//! Curves as spans of constant rates, which is how a method that steps through time takes them.

use super::{Curves, TIME_ROUNDING};
use crate::{Error, Market};

/// A span of time in which the forward rates are constant and no cash dividend is paid.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Period {
    pub start: f64,
    pub end: f64,
    pub rate: f64,
    pub dividend: f64,
    /// Whether a cash dividend is paid at its start.
    pub is_ex_dividend: bool,
}

impl Curves {
    /// The times at which either forward rate changes, in no order.
    pub(crate) fn knots(&self) -> impl Iterator<Item = f64> {
        self.rate.knots().chain(self.dividend.knots())
    }

    /// The periods from today to a maturity. There is at least one.
    pub(crate) fn periods(&self, maturity: f64) -> Vec<Period> {
        let dividends = self.cash_dividends.iter().map(|dividend| (dividend.0, true));
        let mut cuts: Vec<_> = self.knots().map(|knot| (knot, false)).chain(dividends).collect();
        cuts.retain(|cut| cut.0 + TIME_ROUNDING * maturity < maturity);
        cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
        cuts.push((maturity, false));
        let (mut start, mut is_ex_dividend, mut periods) = (0.0, false, Vec::new());
        for (end, pays) in cuts {
            if end > start || end == maturity {
                let [rate, dividend] = [&self.rate, &self.dividend].map(|c| c.rates(end).1);
                periods.push(Period { start, end, rate, dividend, is_ex_dividend });
                (start, is_ex_dividend) = (end, false);
            }
            is_ex_dividend |= pays;
        }
        periods
    }

    /// The same, if the maturity and its products with the rates up to it are in range.
    pub(crate) fn checked_periods(&self, maturity: f64) -> Result<Vec<Period>, Error> {
        let periods = self.periods(Market::new(self.spot, 0.0, 0.0)?.check_maturity(maturity)?);
        for &Period { end, .. } in &periods {
            Market::new(self.spot, self.rate.rate(end), self.dividend.rate(end))?
                .check_maturity(end)?;
        }
        Ok(periods)
    }
}
