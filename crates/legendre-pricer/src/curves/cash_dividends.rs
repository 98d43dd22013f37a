//! Dividends that are amounts of cash on known dates.

use super::{Curves, TIME_ROUNDING};
use crate::error::{amount, require};
use crate::{Curve, Error};

/// The most cash dividends: one a week for nineteen years.
const MAX_CASH_DIVIDENDS: usize = 1_000;

impl Curves {
    /// The same market with these cash dividends in place of any it had: pairs of a time in years and
    /// an amount, in any order. At each time the asset drops by the amount, to no less than 0. Its
    /// dividend yield applies as well.
    ///
    /// # Errors
    ///
    /// Unless each time is finite and above 0, each amount is 0 or from 10⁻¹⁰⁰ to 10¹⁰⁰, and there are
    /// at most 1,000. [`Error::Unsupported`] for a [future](Self::future).
    pub fn with_cash_dividends(self, dividends: &[(f64, f64)]) -> Result<Self, Error> {
        let count = dividends.len();
        let field = "the number of cash dividends";
        require(count <= MAX_CASH_DIVIDENDS, field, count as f64, "at most 1000")?;
        let mut paid = Vec::with_capacity(count);
        for &(time, cash) in dividends {
            let field = "the time of a cash dividend";
            require(time.is_finite() && time > 0.0, field, time, "finite and above 0")?;
            if cash != 0.0 {
                paid.push((time, amount("cash dividend", cash)?));
            }
        }
        if self.is_future && !paid.is_empty() {
            return Err(Error::Unsupported { reason: "a future pays no cash dividends" });
        }
        paid.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(Self { cash_dividends: paid.into(), ..self })
    }

    /// The market with these cash dividends that has, at each of some `times`, the forward that this one
    /// has. Its dividend yield is what the forwards leave: a cost of borrowing the asset, as a rule.
    ///
    /// # Errors
    ///
    /// As [`with_cash_dividends`](Self::with_cash_dividends) and [`Curve::new`], and
    /// [`Error::Undefined`] if the dividends are so large beside the spot that no yield is found.
    pub fn with_cash_dividends_in_forwards(
        self,
        dividends: &[(f64, f64)],
        times: &[f64],
    ) -> Result<Self, Error> {
        /// Each round gains about the digits by which the dividends are smaller than the spot.
        const ROUNDS: usize = 100;
        /// The forwards are met to this share, which is a few roundings of their sums.
        const ACCURACY: f64 = 1e-13;
        let forwards: Vec<_> = times.iter().map(|&time| self.forward(time)).collect();
        let mut yields: Vec<_> =
            times.iter().map(|&time| (time, self.dividend.rate(time))).collect();
        let mut curves = self.with_cash_dividends(dividends)?;
        if curves.is_future {
            // It has no dividends, and its yield stays the interest rate.
            return Ok(curves);
        }
        for _ in 0..ROUNDS {
            curves.dividend = Curve::new(&yields)?;
            let mut are_met = true;
            for ((time, rate), forward) in yields.iter_mut().zip(&forwards) {
                // The step that would be exact if each dividend were paid at the maturity.
                let gross = curves.spot * ((curves.rate.rate(*time) - *rate) * *time).exp();
                let excess = (curves.forward(*time) - forward) / gross;
                *rate -= (-excess).max(-0.5).ln_1p() / *time;
                are_met &= excess.abs() <= ACCURACY;
            }
            if are_met {
                return Ok(curves);
            }
        }
        Err(Error::Undefined {
            reason: "no dividend yield gives these forwards after the cash dividends",
        })
    }

    /// The cash dividends up to a time in years, with any that fall on it but for rounding.
    pub fn paid_by(&self, time: f64) -> &[(f64, f64)] {
        let is_paid = |dividend: &(f64, f64)| dividend.0 <= time + TIME_ROUNDING * time;
        &self.cash_dividends[..self.cash_dividends.partition_point(is_paid)]
    }
}
