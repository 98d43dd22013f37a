//! One option in a flat market.

use super::budget::SpotGreeks;
use super::contract::{Barrier, Kind, Schedule, Style};
use super::convergence::{ExerciseRegion, regions};
use super::induction::Induction;
use super::pricer::ExoticPricer;
use crate::{Contract, Error, Estimate, Market, Model, Tolerance};

/// A contract with early exercise or a barrier, to be priced by itself in a flat market. See the
/// [module](super) for examples, and [`ExoticPricer`] for chains, curves, dividends and every Greek.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub struct Exotic {
    contract: Contract,
    style: Style,
}

impl Exotic {
    /// A call or put that may be exercised on the dates of a schedule. Today is not one of them, so
    /// the price can be below what exercise would pay now.
    pub fn bermudan(contract: Contract, schedule: Schedule) -> Self {
        Self { contract, style: Style::bermudan(schedule) }
    }

    /// A call or put that may be exercised at any time up to a maturity in years, today included.
    pub fn american(contract: Contract, maturity: f64) -> Self {
        Self { contract, style: Style::american(maturity) }
    }

    /// Any payoff at the last date of a schedule, subject to a barrier that is watched on all its
    /// dates.
    ///
    /// Today is not one of them. A spot beyond the barrier has knocked nothing yet, and matters only
    /// if it is still there on a date.
    pub fn barrier(contract: Contract, schedule: Schedule, barrier: Barrier) -> Self {
        Self { contract, style: Style::barrier(schedule, barrier) }
    }

    /// Any payoff at a maturity in years, subject to a barrier that is watched at every time. A spot at
    /// or beyond the barrier has knocked already.
    pub fn continuous_barrier(contract: Contract, maturity: f64, barrier: Barrier) -> Self {
        Self { contract, style: Style::continuous_barrier(maturity, barrier) }
    }

    /// The default tolerance of [its style](Style::default_tolerance). Under Heston's and Bates's models
    /// the default is [looser](ExoticPricer::tolerance).
    pub fn default_tolerance(&self) -> Tolerance {
        self.style.default_tolerance()
    }

    /// The price, with an estimate of its error. A `tolerance` of `None` means
    /// [the default](ExoticPricer::tolerance) for this kind of option and model.
    ///
    /// # Errors
    ///
    /// As for [`ExoticPricer::new`] and [`ExoticPricer::price`].
    pub fn price(
        &self,
        model: &Model,
        market: &Market,
        tolerance: impl Into<Option<Tolerance>>,
    ) -> Result<Estimate, Error> {
        self.pricer(model, market, tolerance.into())?.price(self.contract)
    }

    /// The price, delta and gamma, at about three times the cost of the price.
    ///
    /// Delta and gamma are resolved to the tolerance [for Greeks](Tolerance::with_greeks), but to no
    /// less than 100 and 1000 times that of the price.
    ///
    /// # Errors
    ///
    /// As for [`price`](Self::price), except that each result meets or misses its tolerance alone.
    pub fn greeks(
        &self,
        model: &Model,
        market: &Market,
        tolerance: impl Into<Option<Tolerance>>,
    ) -> Result<SpotGreeks, Error> {
        self.pricer(model, market, tolerance.into())?.spot_greeks(&[self.contract])[0]
    }

    /// For a Bermudan option, where to exercise on each date. The spot plays no part.
    ///
    /// Prices more than a factor of 10⁶ from the strike are not searched.
    ///
    /// # Errors
    ///
    /// As for [`price`](Self::price), with [`Error::Undefined`] in place of a missed tolerance, and
    /// [`Error::Unsupported`] if the option is not Bermudan. An American option's boundary is
    /// approached by that of a Bermudan one with many dates, and under Black-Scholes it is
    /// [known](ExoticPricer::exercise_boundary).
    pub fn exercise_regions(
        &self,
        model: &Model,
        market: &Market,
    ) -> Result<Vec<ExerciseRegion>, Error> {
        let Kind::Bermudan(schedule) = &self.style.0 else {
            let reason = "only a Bermudan option has exercise regions";
            return Err(Error::Unsupported { reason });
        };
        if !model.family().is_levy() {
            let reason = "exercise regions need a Lévy model: under any other they depend on more than the spot";
            return Err(Error::Unsupported { reason });
        }
        let problem = self.pricer(model, market, None)?.problem;
        let induction = Induction::new(problem.put(self.contract)?, model, problem.market())?;
        regions(&induction, self.contract, schedule.times())
    }

    fn pricer<'a>(
        &self,
        model: &'a Model,
        market: &Market,
        tolerance: Option<Tolerance>,
    ) -> Result<ExoticPricer<'a>, Error> {
        self.contract.checked()?;
        let pricer = ExoticPricer::new(model, &(*market).into(), self.style.clone())?;
        let tolerance = tolerance.unwrap_or(pricer.tolerance());
        Ok(pricer.with_tolerance(tolerance))
    }
}
