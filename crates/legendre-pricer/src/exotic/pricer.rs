//! One model, one market and one style, ready for any number of strikes.

use std::borrow::Cow;

use super::boundary::ExerciseBoundary;
use super::budget::{Accuracy, Demand, SpotGreeks, judge};
use super::contract::Style;
use super::problem::Problem;
use super::sensitivity::Variable;
use crate::error::Outcome;
use crate::tolerance::ErrorLimit;
use crate::{Contract, Curves, Error, Estimate, Greek, GreekTable, Model, Payoff, Tolerance};

/// Prices contracts with early exercise, a barrier or cash dividends, under one model in one [`Style`].
///
/// The contracts of one call that have the same payoff share one solve, unless there is a cash dividend.
/// So pass a whole chain at once. A price may then differ, within its error, from that of the same
/// contract in another chain.
///
/// ```
/// use legendre_pricer::exotic::{ExoticPricer, Schedule, Style};
/// use legendre_pricer::{Curves, Market, Model, Payoff};
///
/// let model = Model::black_scholes(0.2)?;
/// let curves = Curves::from(Market::new(100.0, 0.1, 0.0)?);
/// let pricer = ExoticPricer::new(&model, &curves, Style::bermudan(Schedule::even(1.0, 10)?))?;
/// let prices = pricer.chain(Payoff::Put, &[90.0, 100.0, 110.0]);
/// assert!((prices[2]?.value() - 10.479520123).abs() < 1e-6); // Fang and Oosterlee, 2009
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ExoticPricer<'a> {
    pub(super) problem: Problem<'a>,
    pub(super) tolerance: Tolerance,
}

impl<'a> ExoticPricer<'a> {
    /// A pricer at the [default tolerance](Self::tolerance).
    ///
    /// # Errors
    ///
    /// Unless the maturity is finite and at least 0, and up to it every product of a time with its zero
    /// rate or dividend yield is from −100 to 100.
    pub fn new(model: &'a Model, curves: &Curves, style: Style) -> Result<Self, Error> {
        let problem = Problem::new(Cow::Borrowed(model), curves.clone(), style)?;
        Ok(Self { tolerance: problem.default_tolerance(), problem })
    }

    /// The tolerance. Unless one was [set](Self::with_tolerance), it is [the style's](Style::default_tolerance).
    /// Under Heston's and Bates's models it is 10⁻⁵ of spot for American options and continuous barriers,
    /// and 10⁻⁶ for those with a schedule.
    pub fn tolerance(&self) -> Tolerance {
        self.tolerance
    }

    /// The same pricer with another tolerance.
    #[must_use]
    pub fn with_tolerance(self, tolerance: Tolerance) -> Self {
        Self { tolerance, ..self }
    }

    /// The price of one contract, with an estimate of its error.
    ///
    /// # Errors
    ///
    /// - [`Error::Tolerance`], with the best value, if the tolerance is out of reach. Rounding limits
    ///   it to about 4·10⁻¹⁵ of the strike for each date, also when a relative tolerance is set.
    /// - [`Error::Input`] unless the strike is from 10⁻¹⁰⁰ to 10¹⁰⁰.
    /// - [`Error::Unsupported`] unless the model is Lévy, Heston's or Bates's, or one of those two plus
    ///   Lévy models. A European option with no cash dividend takes any model.
    /// - [`Error::Unsupported`] too if the model's tails let ln S move by more than 8192, if a digital
    ///   payoff has early exercise, or if the dividends and the points of the curves are
    ///   [beyond the limits](super#limits).
    /// - [`Error::Undefined`] if the model's formula has lost its digits at frequencies that matter.
    pub fn price(&self, contract: Contract) -> Result<Estimate, Error> {
        self.prices(&[contract])[0]
    }

    /// The prices of any contracts, in order. Each may fail as in [`price`](Self::price).
    pub fn prices(&self, contracts: &[Contract]) -> Vec<Result<Estimate, Error>> {
        let limit = self.vanilla_accuracy().limits[0];
        self.problem.by_boundary_or(
            contracts,
            &[limit],
            |[price]| judge(price, limit),
            |rest| self.solve(rest, false).into_iter().map(|found| found?.price()).collect(),
        )
    }

    /// The prices of one payoff at many strikes, in order. Each may fail as in [`price`](Self::price).
    pub fn chain(&self, payoff: Payoff, strikes: &[f64]) -> Vec<Result<Estimate, Error>> {
        self.prices(
            &strikes.iter().map(|&strike| Contract::new(payoff, strike)).collect::<Vec<_>>(),
        )
    }

    /// The price, delta and gamma of each contract, at about three times the cost of the prices. With a
    /// barrier, each strike is solved alone.
    ///
    /// Delta and gamma are resolved to the tolerance [for Greeks](Tolerance::with_greeks), but to no
    /// less than 100 and 1000 times that of the price. A contract fails as in [`price`](Self::price),
    /// except that each result meets or misses its tolerance alone.
    pub fn spot_greeks(&self, contracts: &[Contract]) -> Vec<Result<SpotGreeks, Error>> {
        let accuracy = self.vanilla_accuracy();
        let read = |found| Ok(accuracy.judge(found, self.problem.curves.spot()));
        self.problem
            .by_boundary_or(contracts, &accuracy.limits, read, |rest| self.solve(rest, true))
    }

    /// The [same](Self::spot_greeks) with theta, rho and every parameter sensitivity.
    ///
    /// Those are differences of prices, so each costs about five solves of the chain, and is resolved as
    /// gamma is. Theta is −∂V/∂T: the dates of a schedule keep their proportions to the maturity, while
    /// the dividends and the curves stay. Rho shifts the whole curve. Where an option has an
    /// [exercise boundary](Self::exercise_boundary), they are exact derivatives of its integral equation,
    /// and all the Greeks together cost about two prices.
    ///
    /// At a rate where early exercise is just about to pay, such as 0 for a put with no yield, rho is the
    /// European one. It changes very fast on the other side.
    ///
    /// At maturity 0, theta is the limit of those before it. It is [`Error::Unsupported`] where a barrier
    /// or its rebate may bear on that.
    ///
    /// ```
    /// use legendre_pricer::exotic::{ExoticPricer, Style};
    /// use legendre_pricer::{Contract, Curves, Market, Model};
    ///
    /// let model = Model::black_scholes(0.3)?;
    /// let curves = Curves::from(Market::new(100.0, 0.06, 0.0)?).with_cash_dividends(&[(0.5, 7.0)])?;
    /// let table = ExoticPricer::new(&model, &curves, Style::american(1.0))?.greeks(&[Contract::call(100.0)]);
    /// let greeks = table.get(0).unwrap();
    /// assert!((greeks.price()?.value() - 11.6564).abs() < 1e-4); // Haug, Haug and Lewis, 2003
    /// println!("theta {}, vega {}", greeks.theta()?, greeks.sensitivity("sigma")?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn greeks(&self, contracts: &[Contract]) -> GreekTable {
        self.some_greeks(contracts, &Vec::from_iter(Greek::all(self.problem.model.values().len())))
    }

    /// The price, delta and gamma, which take one solve, and those other [Greeks](Self::greeks) that are
    /// `wanted`. Any other is [`Error::Undefined`], unless it came at no cost.
    pub fn some_greeks(&self, contracts: &[Contract], wanted: &[Greek]) -> GreekTable {
        let (accuracy, limits) = (self.vanilla_accuracy(), self.vanilla_limits());
        let read = |[price, delta, gamma, rho, vega, theta]: [Estimate; 6]| {
            let in_spot = accuracy.judge([price, delta, gamma], self.problem.curves.spot()).0;
            in_spot
                .into_iter()
                .chain([theta, rho, vega].map(|greek| judge(greek, limits[2])))
                .collect()
        };
        let rows = self.problem.by_boundary_or(contracts, &limits, read, |rest| {
            self.rows_by_differences(rest, wanted)
        });
        GreekTable::of_rows(self.problem.model.family(), rows)
    }

    /// Where to exercise an American call or put under Black-Scholes, in a flat market with no cash
    /// dividend. The spot plays no part. Each point of the boundary states its own error, which may be ten
    /// times the tolerance, as a share of the strike.
    ///
    /// # Errors
    ///
    /// As [`price`](Self::price), and [`Error::Unsupported`] for any other option. Its boundary is
    /// approached by the [regions](super::Exotic::exercise_regions) of a Bermudan one with many dates.
    pub fn exercise_boundary(&self, contract: Contract) -> Result<ExerciseBoundary, Error> {
        self.problem.put(contract)?;
        let reason = "an exercise boundary is for American options under Black-Scholes, with flat rates and no cash dividend";
        let american = self.problem.flat_american().ok_or(Error::Unsupported { reason })?;
        ExerciseBoundary::new(&american, contract, self.tolerance.absolute())
    }

    /// The last of the [`greeks`](Self::greeks) of a call or put under Black-Scholes, without the cost of
    /// the others.
    pub(super) fn sensitivity_to_sigma(&self, contract: Contract) -> Outcome {
        let limits = self.vanilla_limits();
        let by_differences = |_: &[_]| {
            self.problem.by_differences(
                Variable::Parameter(0),
                &[(contract, limits[2])],
                self.tolerance,
            )
        };
        self.problem.by_boundary_or(
            &[contract],
            &limits,
            |[.., vega, _]| judge(vega, limits[2]),
            by_differences,
        )[0]
    }

    /// The accuracy of a call or put.
    fn vanilla_accuracy(&self) -> Accuracy {
        Accuracy::new(Demand::new(self.tolerance, true), Payoff::Put, self.problem.curves.spot())
    }

    /// The limits of its price and of all its Greeks.
    fn vanilla_limits(&self) -> [ErrorLimit; 6] {
        let [price, delta, gamma] = self.vanilla_accuracy().limits;
        [price, delta, gamma, gamma, gamma, gamma]
    }

    /// A row of a [`GreekTable`] for each contract, from the induction or the European engines.
    fn rows_by_differences(&self, contracts: &[Contract], wanted: &[Greek]) -> Vec<Vec<Outcome>> {
        let mut rows: Vec<Vec<Outcome>> = self
            .solve(contracts, true)
            .iter()
            .map(|found| found.map_or_else(|error| [Err(error); 3], |found| found.0).into())
            .collect();
        self.problem.add_greeks(contracts, wanted, self.tolerance, &mut rows);
        rows
    }

    fn solve(&self, contracts: &[Contract], with_greeks: bool) -> Vec<Result<SpotGreeks, Error>> {
        let (demand, spot) = (Demand::new(self.tolerance, with_greeks), self.problem.curves.spot());
        let judge = |(found, contract): (Result<_, _>, &Contract)| {
            found.map(|found| Accuracy::new(demand, contract.payoff(), spot).judge(found, spot))
        };
        self.problem.solve(contracts, demand).into_iter().zip(contracts).map(judge).collect()
    }
}
