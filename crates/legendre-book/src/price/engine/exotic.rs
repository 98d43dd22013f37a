//! Options with early exercise, a barrier or cash dividends.

use legendre_pricer::exotic::{self, Barrier, ExoticPricer, Schedule, VolSolver};
use legendre_pricer::{Contract, Error, Model};
use rayon::prelude::*;

use super::{Engine, Measured, Outcome, Progress};
use crate::price::greeks::GreekColumn::{Delta, Gamma, Vega};
use crate::price::terms::{Dates, Style, Terms};

impl Engine {
    /// With cash dividends the options share nothing, so each is a task, and a step of progress, of its
    /// own.
    pub(super) fn exotics(
        &self,
        model: &Model,
        terms: &Terms,
        contracts: &[Contract],
        progress: Progress,
    ) -> Vec<Outcome> {
        let pricer = self.exotic_pricer(model, terms);
        let size = if terms.has_cash_dividends() { 1 } else { contracts.len().max(1) };
        let chains =
            contracts.par_chunks(size).with_max_len(1).panic_fuse().flat_map_iter(|chain| {
                let outcomes = match &pricer {
                    Ok(pricer) => self.exotic_chain(pricer, model, terms, chain),
                    Err(error) => vec![Outcome::failed(error); chain.len()],
                };
                progress(chain.len() as u64);
                outcomes
            });
        chains.collect()
    }

    fn exotic_pricer<'a>(
        &self,
        model: &'a Model,
        terms: &Terms,
    ) -> Result<ExoticPricer<'a>, Error> {
        let pricer = ExoticPricer::new(model, &terms.curves()?, style(terms)?)?;
        let tolerance = self.tolerance(pricer.tolerance())?;
        Ok(pricer.with_tolerance(tolerance))
    }

    fn exotic_chain(
        &self,
        pricer: &ExoticPricer,
        model: &Model,
        terms: &Terms,
        contracts: &[Contract],
    ) -> Vec<Outcome> {
        let family = model.family();
        let mut outcomes: Vec<_> = if self.greeks.is_empty() {
            pricer.prices(contracts).into_iter().map(Outcome::new).collect()
        } else {
            let table = pricer.some_greeks(contracts, &self.greeks.for_pricer(family));
            table.iter().map(|row| self.with_differences(family, row)).collect()
        };
        let needs_vega = self.needs_implied_vega(family);
        if !self.implied_vol && !needs_vega {
            return outcomes;
        }
        let solver = self.vol_solver(terms);
        let rows = outcomes.par_iter_mut().zip(contracts).zip(pricer.implied_vols(contracts));
        rows.for_each(|((outcome, &contract), vol)| {
            match vol {
                _ if !self.implied_vol => {}
                Ok(vol) => outcome.extras().implied_vol = Some(vol.into()),
                Err(error) => outcome.explain(&format!("no implied_vol: {error}")),
            }
            if needs_vega {
                let vega = vol
                    .and_then(|vol| solver.as_ref().map_err(|&error| error)?.vega(contract, vol));
                match vega {
                    Ok(vega) => outcome.add_greek(Vega, vega.into()),
                    // An option that is exercised today is so at every volatility that gives its price.
                    Err(_) if is_exercised(terms, outcome) => {
                        outcome.add_greek(Vega, Measured::default())
                    }
                    Err(error) => outcome.explain(&format!("no vega: {error}")),
                }
            }
        });
        outcomes
    }

    fn vol_solver(&self, terms: &Terms) -> Result<VolSolver, Error> {
        let style = style(terms)?;
        let tolerance = self.tolerance(style.default_tolerance())?;
        Ok(VolSolver::new(&terms.curves()?, style)?.with_tolerance(tolerance))
    }
}

/// Whether its Greeks show that an option is exercised today.
fn is_exercised(terms: &Terms, outcome: &Outcome) -> bool {
    let Some((delta, gamma)) = outcome.greek(Delta).zip(outcome.greek(Gamma)) else { return false };
    terms.style == Style::American && delta.value.abs() == 1.0 && gamma.value == 0.0
}

/// The library's style for some terms that have one.
pub(super) fn style(terms: &Terms) -> Result<exotic::Style, Error> {
    let maturity = *terms.maturity;
    Ok(match terms.style {
        Style::European => exotic::Style::european(maturity),
        Style::Bermudan { dates } => exotic::Style::bermudan(Schedule::even(maturity, dates)?),
        Style::American => exotic::Style::american(maturity),
        Style::Barrier { dates, knock, level, upper, rebate } => {
            let barrier = match upper {
                Some(upper) => Barrier::double(knock, *level, *upper),
                None => Barrier::new(knock, *level),
            };
            let barrier = barrier?.with_rebate(*rebate)?;
            match dates {
                Dates::Count(count) => {
                    exotic::Style::barrier(Schedule::even(maturity, count)?, barrier)
                }
                Dates::Continuous => exotic::Style::continuous_barrier(maturity, barrier),
            }
        }
        _ => unreachable!("the others have pricers of their own"),
    })
}
