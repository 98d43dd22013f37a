//! From plain arrays to the engine and back, with no cell or row in between.

use std::collections::BTreeMap;
use std::ops::Range;

use foldhash::HashMap;
use legendre_pricer::{Contract, Pricer, Tolerance};
use rayon::prelude::*;

use super::plain::{Numbers, Payoffs, Plain, is_usual_strike};
use crate::price::Results;
use crate::price::batch::{Batch, JOB_OPTIONS};
use crate::price::engine::{Job, Progress};
use crate::price::terms::{Carry, Style, Terms};
use crate::table::BLOCK_ROWS;

/// Waking a pool and hearing back takes some tens of microseconds, as this many expansions do.
const QUICK_JOBS: usize = 8;

/// The options that are not `ok`, by their rows.
type Faults = BTreeMap<usize, String>;

/// Some consecutive options, with the room for their results.
struct Block<'r> {
    rows: Range<usize>,
    prices: &'r mut [f64],
    errors: &'r mut [f64],
}

/// The jobs of a block, and the job of each of its options.
struct Jobs {
    jobs: Vec<Job>,
    owners: Vec<usize>,
}

impl Plain<'_> {
    /// The results, or `None` if some option turns out to need a book.
    pub(super) fn price(&self, progress: Progress) -> Option<Results> {
        self.price_in_closed_form(progress).or_else(|| self.price_jobs(progress))
    }

    /// The same on this thread, or `None` if that would take long.
    pub(super) fn price_if_quick(&self) -> Option<Results> {
        match self.is_black_scholes() {
            true => self.price_in_closed_form_if_quick(),
            false => self.price_chain().or_else(|| self.price_few_jobs()),
        }
    }

    fn price_jobs(&self, progress: Progress) -> Option<Results> {
        let (mut prices, mut errors) = (vec![0.0; self.len], vec![0.0; self.len]);
        let blocks = prices.par_chunks_mut(BLOCK_ROWS).zip(errors.par_chunks_mut(BLOCK_ROWS));
        let faults = blocks.enumerate().panic_fuse().map(|(index, (prices, errors))| {
            let rows = index * BLOCK_ROWS..index * BLOCK_ROWS + prices.len();
            let Jobs { jobs, owners } = self.jobs(rows.clone(), usize::MAX)?;
            let mut batch = Batch { parts: Vec::new(), jobs };
            batch.price(&self.engine, progress);
            Some(Jobs { jobs: batch.jobs, owners }.scatter(Block { rows, prices, errors }))
        });
        let faults: Vec<_> = faults.collect::<Option<_>>()?;
        Some(Results::of_prices(prices, errors, faults.into_iter().flatten().collect()))
    }

    /// One payoff at several strikes, if that is all that there is and every price is `ok`.
    fn price_chain(&self) -> Option<Results> {
        let Payoffs::One(payoff) = self.payoffs else { return None };
        if self.len > JOB_OPTIONS || self.varying().next().is_some() {
            return None;
        }
        let (Job { model, terms, .. }, strikes) = (self.job(0)?, self.strike.run(0..self.len));
        strikes.iter().all(|&strike| is_usual_strike(strike, terms.carry.spot)).then_some(())?;
        let pricer =
            Pricer::new(model.as_ref()?.one()?, &terms.market().ok()?, *terms.maturity).ok()?;
        let pricer = pricer.with_tolerance(self.engine.tolerance(Tolerance::default()).ok()?);
        let (mut prices, mut errors) = (vec![0.0; self.len], vec![0.0; self.len]);
        let failed = pricer.chain_into(payoff, &strikes, &mut prices, &mut errors);
        failed.is_empty().then(|| Results::of_prices(prices, errors, Faults::new()))
    }

    /// The arrays among the inputs in which options must agree to share an expansion.
    fn varying(&self) -> impl Iterator<Item = &Numbers<'_>> {
        let shared = [&self.spot, &self.rate, &self.dividend, &self.maturity];
        shared.into_iter().chain(&self.parameters).filter(|own| matches!(own, Numbers::Many(..)))
    }

    fn price_few_jobs(&self) -> Option<Results> {
        let rows = (self.len <= JOB_OPTIONS).then_some(0..self.len)?;
        let (mut prices, mut errors) = (vec![0.0; self.len], vec![0.0; self.len]);
        let mut jobs = self.jobs(rows.clone(), QUICK_JOBS)?;
        jobs.jobs.iter_mut().for_each(|job| job.outcomes = self.engine.run(job, &|_| ()));
        let faults = jobs.scatter(Block { rows, prices: &mut prices, errors: &mut errors });
        Some(Results::of_prices(prices, errors, faults))
    }

    /// Gathers the options that can share an expansion, unless that makes over `most` jobs.
    fn jobs(&self, rows: Range<usize>, most: usize) -> Option<Jobs> {
        let varying: Vec<_> = self.varying().collect();
        let (mut jobs, mut owners) = (Vec::<Job>::new(), Vec::with_capacity(rows.len()));
        let mut open = HashMap::<Vec<u64>, usize>::default();
        let (mut key, mut row) = (Vec::new(), rows.start);
        while row < rows.end {
            // The run of options that differ only in their contracts.
            let is_alike = |&other: &usize| varying.iter().all(|own| own.at(other) == own.at(row));
            let last = rows.end.min(row + JOB_OPTIONS);
            let end = (row + 1..last).find(|other| !is_alike(other)).unwrap_or(last);
            key.clear();
            key.extend(varying.iter().map(|own| own.at(row).to_bits()));
            let has_room = |&&index: &&usize| jobs[index].contracts.len() < JOB_OPTIONS;
            let index = match open.get(&key).filter(has_room) {
                Some(&index) => index,
                None if jobs.len() == most => return None,
                None => {
                    jobs.push(self.job(row)?);
                    if end < rows.end {
                        open.insert(key.clone(), jobs.len() - 1);
                    }
                    jobs.len() - 1
                }
            };
            let Job { contracts, terms, .. } = &mut jobs[index];
            let known = contracts.len();
            let contract = |row| Contract::new(self.payoffs.at(row), self.strike.at(row));
            contracts.extend((row..end).map(contract));
            if contracts[known..].iter().any(|new| !is_usual_strike(new.strike(), terms.carry.spot))
            {
                return None;
            }
            owners.resize(end - rows.start, index);
            row = end;
        }
        Some(Jobs { jobs, owners })
    }

    /// The job of the option in `row`, with no contract yet, unless its model is not valid.
    fn job(&self, row: usize) -> Option<Job> {
        let model = self.template.model.clone().or_else(|| {
            let values: Vec<_> = self.parameters.iter().map(|own| own.at(row)).collect();
            self.template.partial.fill(&values).ok()
        })?;
        let [spot, rate, dividend] =
            [&self.spot, &self.rate, &self.dividend].map(|own| own.at(row));
        let carry = Carry { spot, rate, dividend, curves: None, is_future: false };
        let maturity = self.maturity.at(row).into();
        let terms = Terms { carry, second: None, maturity, style: Style::European };
        let (contracts, quotes, outcomes) = (Vec::new(), Vec::new(), Vec::new());
        Some(Job { model: Some(model), terms, contracts, paths: Vec::new(), quotes, outcomes })
    }
}

impl Jobs {
    /// Puts the outcomes of priced jobs in the order of their options.
    fn scatter(&self, Block { rows, prices, errors }: Block) -> Faults {
        let mut outcomes: Vec<_> = self.jobs.iter().map(|job| job.outcomes.iter()).collect();
        let in_order = self.owners.iter().filter_map(|&job| outcomes[job].next());
        let mut faults = Faults::new();
        for (at, outcome) in in_order.enumerate() {
            prices[at] = outcome.price.unwrap_or(f64::NAN);
            errors[at] = outcome.error.unwrap_or(f64::NAN);
            if let Some(fault) = &outcome.fault {
                faults.insert(rows.start + at, fault.to_string());
            }
        }
        faults
    }
}
