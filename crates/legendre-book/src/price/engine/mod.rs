//! Asking the right pricer for what the request wants, and putting its answers into words.

mod closed_form;
mod european;
mod exotic;
mod greeks;
mod implied;
mod outcome;
mod path;
mod two_assets;

use legendre_pricer::exotic::PathContract;
use legendre_pricer::paper::{PaperPricer, Truncation};
use legendre_pricer::{Contract, Error, Model, Tolerance};

pub(super) use closed_form::RUN_ROWS;
pub(super) use outcome::{Measured, Outcome};

use super::greeks::GreekChoice;
use super::request::{Request, Task};
use super::terms::{Quote, Style, Terms};
use crate::any_model::{AnyModel, Assets};

/// Is told of each further count of options done.
pub(super) type Progress<'a> = &'a (dyn Fn(u64) + Sync);

/// Options that are priced from one expansion, or whose quotes share one market.
pub(super) struct Job {
    /// Absent if the options have quotes instead.
    pub(super) model: Option<AnyModel>,
    pub(super) terms: Terms,
    pub(super) contracts: Vec<Contract>,
    /// One for each contract, if they pay on a path.
    pub(super) paths: Vec<PathContract>,
    pub(super) quotes: Vec<Quote>,
    /// One for each contract, once priced.
    pub(super) outcomes: Vec<Outcome>,
}

/// What the request asks of every option.
pub(super) struct Engine {
    /// Absent unless the user set one, as each kind of option has its own default.
    tolerance: Option<Tolerance>,
    relative: Option<f64>,
    /// Whether the prices of a model get their implied volatilities.
    implied_vol: bool,
    greeks: GreekChoice,
}

impl Engine {
    pub(super) fn new(request: &Request) -> Result<Self, crate::Error> {
        let named = |flag| move |error| crate::Error::invalid(error).during(flag);
        let engine = Self {
            tolerance: request.tolerance.map(Tolerance::new).transpose().map_err(named("--tol"))?,
            relative: request.relative_tolerance,
            implied_vol: request.implied_vol && request.task == Task::Price,
            greeks: request.greeks.clone(),
        };
        engine.tolerance(Tolerance::default()).map_err(named("--rel-tol"))?;
        Ok(engine)
    }

    pub(super) fn tolerance(&self, default: Tolerance) -> Result<Tolerance, Error> {
        let tolerance = self.tolerance.unwrap_or(default);
        self.relative.map_or(Ok(tolerance), |relative| tolerance.with_relative(relative))
    }

    /// One outcome for each contract.
    pub(super) fn run(&self, job: &Job, progress: Progress) -> Vec<Outcome> {
        let Job { terms, contracts, .. } = job;
        let outcomes = match (&job.model, terms.style) {
            (None, _) => match self.implied(terms, contracts, &job.quotes, progress) {
                Ok(outcomes) => return outcomes,
                refusal => refusal,
            },
            (Some(Assets::Two(model)), Style::Spread) => self.spreads(model, terms, contracts),
            (Some(Assets::Two(_)), _) => {
                let reason = "a model of two assets prices only a spread-call or a spread-put";
                Err(Error::Unsupported { reason })
            }
            (Some(Assets::One(model)), style) => match style {
                Style::European if terms.has_cash_dividends() => {
                    return self.exotics(model, terms, contracts, progress);
                }
                Style::Bermudan { .. } | Style::American | Style::Barrier { .. } => {
                    return self.exotics(model, terms, contracts, progress);
                }
                Style::European | Style::ForwardStart { .. } => {
                    self.european(model, terms, contracts)
                }
                Style::Paper { degree, harmonics, width } => Truncation::new(degree, harmonics)
                    .and_then(|truncation| {
                        width.map_or(Ok(truncation), |width| truncation.with_width(*width))
                    })
                    .and_then(|truncation| self.paper(model, terms, truncation, contracts)),
                Style::Path { dates, .. } => self.paths(model, terms, dates, &job.paths),
                Style::Quanto { fx_sigma, fx_rho, fx_fixed } => {
                    self.quantos(model, terms, [*fx_sigma, *fx_rho, *fx_fixed], contracts)
                }
                Style::Spread => {
                    let reason = "a spread needs a model of two assets: black-scholes-2, heston-2 or variance-gamma-2";
                    Err(Error::Unsupported { reason })
                }
            },
        };
        progress(contracts.len() as u64);
        outcomes.unwrap_or_else(|error| vec![Outcome::failed(error); contracts.len()])
    }

    /// Says why outcomes lack an implied volatility, and the vega that is taken at it if they `need_vega`.
    fn without_implied_vol(&self, mut outcomes: Vec<Outcome>, need_vega: bool) -> Vec<Outcome> {
        let lacking = [("implied_vol", self.implied_vol), ("vega", need_vega)];
        for (name, _) in lacking.into_iter().filter(|figure| figure.1) {
            let reason = format!("{name} is not for spreads, quantos or contracts on a path");
            outcomes.iter_mut().for_each(|outcome| outcome.explain(&reason));
        }
        outcomes
    }

    fn paper(
        &self,
        model: &Model,
        terms: &Terms,
        truncation: Truncation,
        contracts: &[Contract],
    ) -> Result<Vec<Outcome>, Error> {
        let pricer = PaperPricer::new(model, &terms.market()?, *terms.maturity, truncation)?;
        let outcomes = pricer.prices(contracts).into_iter().map(|price| {
            let mut outcome = match price {
                Ok(price) => Outcome {
                    price: Some(price.value()),
                    error: price.error(),
                    ..Outcome::default()
                },
                Err(error) => Outcome::new(Err(error)),
            };
            if self.implied_vol || !self.greeks.is_empty() {
                outcome.explain("method paper gives only a price");
            }
            outcome
        });
        Ok(outcomes.collect())
    }
}
