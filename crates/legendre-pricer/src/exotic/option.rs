//! The options, and which method each one needs.

use super::barrier::Barrier;
use super::goal::{Goal, Jet};
use super::problem::Problem;
use super::region::{ExerciseRegion, regions};
use super::schedule::Schedule;
use super::{american, dated};
use crate::{Contract, Error, Estimate, Market, Model, Payoff, Pricer, Tolerance};

/// The default tolerances of options with dates, and of American ones.
const DEFAULT_TOLERANCES: (f64, f64) = (1e-8, 1e-6);

/// The part of a knock-in's tolerance that is left to the European price.
const EUROPEAN_SHARE: f64 = 1.0 / 16.0;

#[derive(Clone, Debug, PartialEq)]
enum Terms {
    Bermudan(Schedule),
    American(f64),
    Barrier(Schedule, Barrier),
}

/// A contract with early exercise or a barrier. See the [module](super) for examples.
#[derive(Clone, Debug, PartialEq)]
pub struct Exotic {
    contract: Contract,
    terms: Terms,
}

impl Exotic {
    /// A call or put that may be exercised on the dates of a schedule. Today is not one of them, so
    /// the price can be below what exercise would pay now.
    pub fn bermudan(contract: Contract, schedule: Schedule) -> Self {
        Self { contract, terms: Terms::Bermudan(schedule) }
    }

    /// A call or put that may be exercised at any time up to a maturity in years, today included.
    pub fn american(contract: Contract, maturity: f64) -> Self {
        Self { contract, terms: Terms::American(maturity) }
    }

    /// Any payoff at the last date of a schedule, subject to a barrier that is watched on all its
    /// dates.
    ///
    /// Today is not one of them. A spot beyond the barrier has knocked nothing yet, and matters only
    /// if it is still there on a date.
    pub fn barrier(contract: Contract, schedule: Schedule, barrier: Barrier) -> Self {
        Self { contract, terms: Terms::Barrier(schedule, barrier) }
    }

    /// 10⁻⁶ of spot for an American option, and 10⁻⁸ for the others.
    pub fn default_tolerance(&self) -> Tolerance {
        let (dated, american) = DEFAULT_TOLERANCES;
        let share = if matches!(self.terms, Terms::American(_)) { american } else { dated };
        Tolerance::new(share).expect("the defaults are between 0 and 1")
    }

    /// The price, with an estimate of its error. A `tolerance` of `None` means
    /// [the default](Self::default_tolerance) for this kind of option.
    ///
    /// # Errors
    ///
    /// - [`Error::Tolerance`], with the best value, if the tolerance is out of reach. Rounding limits
    ///   it to about 4·10⁻¹⁵ of the strike for each date, also when a relative tolerance is set.
    /// - [`Error::Input`] unless the strike is from 10⁻¹⁰⁰ to 10¹⁰⁰, the maturity is finite and at
    ///   least 0, and its products with the rate and the dividend yield are within ±100.
    /// - [`Error::Unsupported`] if the model is not Lévy, if its tails let ln S move by more than
    ///   8192, or if a digital payoff has early exercise.
    pub fn price(
        &self,
        model: &Model,
        market: &Market,
        tolerance: impl Into<Option<Tolerance>>,
    ) -> Result<Estimate, Error> {
        let goal = self.goal(market, tolerance.into(), false);
        goal.judge(&self.solve(model, market, &goal)?, 0, market.spot())
    }

    /// The price, delta and gamma, at about three times the cost of the price.
    ///
    /// Delta and gamma are resolved to the tolerance [for Greeks](Tolerance::with_greeks), but to no
    /// less than 100 and 1000 times that of the price.
    ///
    /// # Errors
    ///
    /// As for [`price`](Self::price), except that each figure meets or misses its tolerance alone.
    pub fn greeks(
        &self,
        model: &Model,
        market: &Market,
        tolerance: impl Into<Option<Tolerance>>,
    ) -> Result<SpotGreeks, Error> {
        let goal = self.goal(market, tolerance.into(), true);
        let jet = self.solve(model, market, &goal)?;
        Ok(SpotGreeks(std::array::from_fn(|order| goal.judge(&jet, order, market.spot()))))
    }

    /// For a Bermudan option, where to exercise on each date. The spot plays no part.
    ///
    /// Prices more than a factor of 10⁶ from the strike are not searched.
    ///
    /// # Errors
    ///
    /// As for [`price`](Self::price), with [`Error::Undefined`] in place of a missed tolerance, and
    /// [`Error::Unsupported`] if the option is not Bermudan. An American option's boundary is
    /// approached by that of a Bermudan one with many dates.
    pub fn exercise_regions(
        &self,
        model: &Model,
        market: &Market,
    ) -> Result<Vec<ExerciseRegion>, Error> {
        let Terms::Bermudan(schedule) = &self.terms else {
            return Err(Error::Unsupported {
                reason: "only a Bermudan option has exercise regions",
            });
        };
        let problem = self.problem(model, market)?;
        problem.check_range(schedule.maturity())?;
        regions(&problem, self.contract, schedule.times())
    }

    fn maturity(&self) -> f64 {
        match &self.terms {
            Terms::Bermudan(schedule) | Terms::Barrier(schedule, _) => schedule.maturity(),
            Terms::American(maturity) => *maturity,
        }
    }

    fn goal(&self, market: &Market, tolerance: Option<Tolerance>, greeks: bool) -> Goal {
        let tolerance = tolerance.unwrap_or_else(|| self.default_tolerance());
        let cash = matches!(self.contract.payoff(), Payoff::DigitalCall | Payoff::DigitalPut);
        Goal { tolerance, scale: if cash { 1.0 } else { market.spot() }, share: 1.0, greeks }
    }

    fn problem<'a>(&self, model: &'a Model, market: &Market) -> Result<Problem<'a>, Error> {
        let contract = self.contract.checked()?;
        market.check_maturity(self.maturity())?;
        match (&self.terms, contract.payoff()) {
            (Terms::Barrier(_, barrier), _) => {
                Problem::new(contract, Some(*barrier), model, market)
            }
            (_, Payoff::Call | Payoff::Put) => Problem::new(contract, None, model, market),
            _ => Err(Error::Unsupported { reason: "only calls and puts can be exercised early" }),
        }
    }

    fn solve(&self, model: &Model, market: &Market, goal: &Goal) -> Result<Jet, Error> {
        let (mut problem, maturity) = (self.problem(model, market)?, self.maturity());
        let european = |tolerance| self.european(model, market, tolerance, goal.greeks);
        match &self.terms {
            Terms::Barrier(_, barrier) if stands_still(model, market, maturity) => {
                let nothing = Ok([Estimate::new(0.0, 0.0); 3]);
                return if barrier.pays_at(market.spot()) {
                    european(goal.tolerance)
                } else {
                    nothing
                };
            }
            Terms::Bermudan(_) | Terms::American(_)
                if maturity == 0.0 || !problem.exercises_early() =>
            {
                return european(goal.tolerance);
            }
            _ => problem.check_range(maturity)?,
        }
        Ok(match &self.terms {
            Terms::American(_) => {
                let (spot, sign) =
                    (market.spot(), if self.contract.payoff().is_call() { 1.0 } else { -1.0 });
                let intrinsic = [sign * (spot - self.contract.strike()), sign * spot, 0.0];
                american::solve(&problem, maturity, intrinsic, goal)
            }
            Terms::Barrier(schedule, barrier) if barrier.knock().is_in() => {
                // The difference can be far smaller than the European price.
                let floor = Tolerance::FLOOR;
                let share = if goal.tolerance.relative().is_some() { 0.0 } else { EUROPEAN_SHARE };
                let tolerance = Tolerance::new((share * goal.tolerance.absolute()).max(floor))?;
                problem.whole = Some(european(tolerance)?);
                dated::solve(&problem, schedule.times(), goal)
            }
            Terms::Bermudan(schedule) | Terms::Barrier(schedule, _) => {
                dated::solve(&problem, schedule.times(), goal)
            }
        })
    }

    /// The contract without early exercise or a barrier. What is unknown has an infinite error.
    fn european(
        &self,
        model: &Model,
        market: &Market,
        tolerance: Tolerance,
        greeks: bool,
    ) -> Result<Jet, Error> {
        let pricer = Pricer::new(model, market, self.maturity())?.with_tolerance(tolerance);
        let mut parts = [Err(Error::Undefined { reason: "not asked for" }); 3];
        match greeks
            .then(|| pricer.greeks(&[self.contract]))
            .as_ref()
            .and_then(|table| table.get(0))
        {
            Some(row) => parts = [row.price(), row.delta(), row.gamma()],
            None => parts[0] = pricer.price(self.contract),
        }
        Ok(std::array::from_fn(|order| {
            let unit = market.spot().powi(order as i32);
            match Estimate::best(parts[order]) {
                Some(part) => Estimate::new(unit * part.value(), unit * part.error()),
                None => Estimate::new(0.0, f64::INFINITY),
            }
        }))
    }
}

/// Whether the asset is sure to be at today's price on every date. It can then be exactly at a barrier,
/// which panels cannot tell from either side.
fn stands_still(model: &Model, market: &Market, maturity: f64) -> bool {
    let certain = || model.at(maturity).is_ok_and(|law| law.cumulants().c2 == 0.0);
    maturity == 0.0 || market.rate() == market.dividend() && certain()
}

/// A price with its delta and gamma, from [`Exotic::greeks`].
///
/// Each is an [`Error::Tolerance`] with the best value if it misses its tolerance, and an
/// [`Error::Undefined`] if nothing is known of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SpotGreeks([Result<Estimate, Error>; 3]);

impl SpotGreeks {
    /// The price.
    pub fn price(&self) -> Result<Estimate, Error> {
        self.0[0]
    }

    /// Its derivative with respect to the spot.
    pub fn delta(&self) -> Result<Estimate, Error> {
        self.0[1]
    }

    /// Its second derivative with respect to the spot.
    pub fn gamma(&self) -> Result<Estimate, Error> {
        self.0[2]
    }
}
