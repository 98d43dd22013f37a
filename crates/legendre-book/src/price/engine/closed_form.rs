//! European prices under Black-Scholes, found across the vector lanes for options that share nothing.

use legendre_pricer::{Family, Payoff, Rows, Tolerance};

use super::{Engine, Job, Outcome, Progress};
use crate::any_model::is_black_scholes;
use crate::price::terms::Style;

/// The options of one task. Their columns then stay in a core's own cache from the inputs to the prices.
pub(in crate::price) const RUN_ROWS: usize = 4096;

impl Engine {
    /// Writes the prices and errors of options under `black_scholes`, and gives the places of those that
    /// are not `ok`, in order. A column has one entry for each option, or one for all.
    pub(in crate::price) fn closed_forms(
        &self,
        black_scholes: Family,
        payoffs: &[Payoff],
        [sigmas, spots, strikes, maturities, rates, dividends]: [&[f64]; 6],
        [prices, errors]: [&mut [f64]; 2],
    ) -> Vec<usize> {
        let tolerance = self.tolerance(Tolerance::default()).expect("`new` has checked it");
        let failed = Rows::new(payoffs, spots, strikes, maturities)
            .with_rates(rates)
            .with_dividends(dividends)
            .with_tolerance(tolerance)
            .prices_into(black_scholes, &[sigmas], prices, errors);
        failed.into_iter().map(|(at, _)| at).collect()
    }

    /// Whether a job is one such option, in a flat market, of which only the price is wanted. It then
    /// gains nothing from a pricer of its own, or from joining another job.
    pub(in crate::price) fn is_closed_form(&self, job: &Job) -> bool {
        let is_plain = job.terms.style == Style::European && job.terms.carry.curves.is_none();
        let is_price = !self.implied_vol && self.greeks.is_empty();
        job.contracts.len() == 1
            && is_plain
            && is_price
            && family(job).is_some_and(is_black_scholes)
    }

    /// Gives those among `jobs` their outcomes. One that is not `ok` gets none, and is left to
    /// [`run`](Self::run), which says why.
    pub(in crate::price) fn run_closed_forms(&self, jobs: &mut [Job], progress: Progress) {
        let (mut chosen, mut payoffs) = (Vec::new(), Vec::new());
        let mut columns: [Vec<f64>; 6] = Default::default();
        for job in jobs.iter_mut().filter(|job| self.is_closed_form(job)) {
            let Some(model) = &job.model else { continue };
            let (carry, contract, maturity) =
                (&job.terms.carry, job.contracts[0], *job.terms.maturity);
            let row = [
                model.values()[0],
                carry.spot,
                contract.strike(),
                maturity,
                carry.rate,
                carry.dividend,
            ];
            columns.iter_mut().zip(row).for_each(|(column, number)| column.push(number));
            payoffs.push(contract.payoff());
            chosen.push(job);
        }
        let Some(family) = chosen.first().and_then(|job| family(job)) else { return };
        let (mut prices, mut errors) = (vec![0.0; chosen.len()], vec![0.0; chosen.len()]);
        let columns = columns.each_ref().map(Vec::as_slice);
        let failed = self.closed_forms(family, &payoffs, columns, [&mut prices, &mut errors]);
        for (at, job) in
            chosen.iter_mut().enumerate().filter(|own| failed.binary_search(&own.0).is_err())
        {
            let (price, error) = (Some(prices[at]), Some(errors[at]));
            job.outcomes = vec![Outcome { price, error, ..Outcome::default() }];
        }
        progress((chosen.len() - failed.len()) as u64);
    }
}

fn family(job: &Job) -> Option<Family> {
    Some(job.model.as_ref()?.one()?.family())
}
