//! Cliquets.
//!
//! A clipped return is the return, plus a put at the floor, less a call at the cap. So the expected sum S
//! needs only options on each return, under the measure whose numéraire is cash. Global bounds f and c
//! need the law of S, through [puts on it](super::sum):
//!
//! max(S, f) = S + (f − S)⁺,  min(max(S, f), c) = c − (c − S)⁺ + (f − S)⁺.

use std::collections::BTreeMap;

use super::notional::discounted;
use super::problem::PathProblem;
use super::steps::{Step, distinct, steps};
use super::sum::{ReturnSum, Summand};
use crate::error::Outcome;
use crate::exotic::budget::{Accuracy, CashGreeks};
use crate::exotic::contract::{Cliquet, Past};
use crate::outcome::or_best;
use crate::{Contract, Error, Estimate, Market, Model, Pricer, Tolerance};

/// The shares of the tolerance for the options at each local bound, and for the put at each global one. A
/// price that has both puts needs neither of the others.
const LOCAL_SHARE: f64 = 0.25;
const GLOBAL_SHARE: f64 = 0.45;
/// No option on a return is asked for a larger error than this share of its forward.
const LOOSEST_LEG: f64 = 1e-4;

pub(super) fn solve(
    problem: &PathProblem,
    contracts: &[Cliquet],
    accuracy: Accuracy,
) -> Vec<Result<CashGreeks, Error>> {
    let returns = Returns::new(problem);
    let terms: Vec<_> =
        contracts.iter().map(|&cliquet| Bounds::new(cliquet, returns.count)).collect();
    discounted(problem, accuracy, |target| {
        let local = terms.iter().flat_map(|terms| [terms.floor, terms.cap]);
        let time_values = returns.time_values(local, LOCAL_SHARE * target);
        let puts = global_puts(problem, &terms, GLOBAL_SHARE * target, accuracy.demand.work);
        let expected = |(terms, [at_floor, at_cap]): (&Bounds, [Outcome; 2])| {
            let time_value = |bound: f64| time_values[&bound.to_bits()];
            let mean = Estimate::sum(&[
                (1.0, Ok(returns.intrinsic(terms.floor, terms.cap))),
                (1.0, time_value(terms.floor)),
                (-1.0, time_value(terms.cap)),
            ]);
            let exact = |value| Ok(Estimate::new(value, 0.0));
            match terms.global {
                [Some(floor), Some(cap)] if floor == cap => exact(cap),
                [_, Some(cap)] => {
                    Estimate::sum(&[(1.0, exact(cap)), (-1.0, at_cap), (1.0, at_floor)])
                }
                [_, None] => Estimate::sum(&[(1.0, Ok(terms.past)), (1.0, mean), (1.0, at_floor)]),
            }
        };
        terms.iter().zip(puts).map(expected).collect()
    })
}

/// A cliquet with only the bounds that can be reached.
struct Bounds {
    /// The local bounds. Without them the floor is −1 and the cap infinite.
    floor: f64,
    cap: f64,
    /// The sum of the past returns.
    past: Estimate,
    /// The global floor and cap. They are equal if the payment is already certain.
    global: [Option<f64>; 2],
}

impl Bounds {
    fn new(cliquet: Cliquet, returns: f64) -> Self {
        let cap = cliquet.local_cap.unwrap_or(f64::INFINITY);
        let floor = cliquet.local_floor.map_or(-1.0, |floor| floor.max(-1.0)).min(cap);
        let past = Past::weighed(cliquet.past, false).ok().flatten();
        let past = past.map_or(0.0, |(average, count)| average * count);
        let [least, most] = [floor, cap].map(|bound| past + returns * bound);
        let global = match [cliquet.global_floor, cliquet.global_cap] {
            [Some(floor), _] if floor > most => [Some(floor); 2],
            [_, Some(cap)] if cap < least => [Some(cap); 2],
            [floor, cap] => [floor.filter(|&floor| floor > least), cap.filter(|&cap| cap < most)],
        };
        Self { floor, cap, past: Estimate::new(past, f64::EPSILON * past.abs()), global }
    }
}

/// The put on each cliquet's sum at its global floor and at its global cap, or 0 where none is needed.
/// Cliquets with the same local bounds share a solve.
fn global_puts(
    problem: &PathProblem,
    all: &[Bounds],
    target: f64,
    work: usize,
) -> Vec<[Outcome; 2]> {
    let mut puts = vec![[Ok(Estimate::new(0.0, 0.0)); 2]; all.len()];
    let mut chains = BTreeMap::<_, Vec<_>>::new();
    for (at, terms) in all.iter().enumerate().filter(|(_, t)| t.global[0] != t.global[1]) {
        let bounds = (0..).zip(terms.global).filter_map(|(side, bound)| Some((at, side, bound?)));
        chains.entry([terms.floor, terms.cap].map(f64::to_bits)).or_default().extend(bounds);
    }
    for (local, bounds) in chains {
        let [floor, cap] = local.map(f64::from_bits);
        let strike = |&(at, _, bound): &(usize, usize, f64)| {
            let Bounds { past, .. } = all[at];
            Estimate::new(bound - past.value(), past.error() + f64::EPSILON * bound.abs())
        };
        let sum = ReturnSum { problem, summand: Summand::Return { floor, cap }, target, work };
        for (&(at, side, _), put) in
            bounds.iter().zip(sum.puts(&Vec::from_iter(bounds.iter().map(strike))))
        {
            puts[at][side] = put;
        }
    }
    puts
}

/// The returns to come.
struct Returns<'a> {
    model: &'a Model,
    /// Each step, with the number of returns that have its law.
    steps: Vec<(Step, usize)>,
    count: f64,
}

impl<'a> Returns<'a> {
    fn new(problem: &'a PathProblem) -> Self {
        let steps = match problem.model.family().is_levy() {
            true => distinct(problem),
            false => steps(problem).into_iter().map(|step| (step, 1)).collect(),
        };
        Self { model: &problem.model, steps, count: problem.fixings.times().len() as f64 }
    }

    /// The sum of the clipped returns of the forward.
    fn intrinsic(&self, floor: f64, cap: f64) -> Estimate {
        let (mut sum, mut error) = (0.0, 0.0);
        for &(step, count) in &self.steps {
            let term = count as f64 * step.carry().exp_m1().clamp(floor, cap);
            sum += term;
            error += f64::EPSILON * (sum.abs() + (4.0 + 2.0 * step.carry().abs()) * term.abs());
        }
        Estimate::new(sum, error)
    }

    /// For each bound, by its bits: the sum over the returns of the options struck there that are out of
    /// the money. It is 0 for a bound that no return reaches.
    fn time_values(
        &self,
        bounds: impl Iterator<Item = f64>,
        target: f64,
    ) -> BTreeMap<u64, Outcome> {
        let mut sums =
            BTreeMap::from_iter(bounds.map(|b| (b.to_bits(), Ok(Estimate::new(0.0, 0.0)))));
        let strikes = sums.iter_mut().map(|(&bits, sum)| (1.0 + f64::from_bits(bits), sum));
        let mut open: Vec<_> =
            strikes.filter(|(strike, _)| 0.0 < *strike && strike.is_finite()).collect();
        let steps = if open.is_empty() { &[] } else { &self.steps[..] };
        for &(step, count) in steps {
            let forward = step.carry().exp();
            let option = |&(strike, _): &(f64, _)| match strike < forward {
                true => Contract::put(strike),
                false => Contract::call(strike),
            };
            let options: Vec<_> = open.iter().map(option).collect();
            let share = (target / (self.count * forward)).clamp(f64::MIN_POSITIVE, LOOSEST_LEG);
            let found = self.options(step, &options, Tolerance::of(share));
            for ((strike, sum), found) in open.iter_mut().zip(found) {
                // The strike and the forward are rounded.
                let rounding = (2.0 + step.carry().abs()) * f64::EPSILON * strike.min(forward);
                let found = or_best(found);
                let found =
                    found.map(|found| Estimate::new(found.value(), found.error() + rounding));
                **sum = Estimate::sum(&[(1.0, **sum), (count as f64, found)]);
            }
        }
        sums
    }

    /// What options on the ratio of the prices at a step's end and at its start are expected to pay.
    fn options(&self, step: Step, options: &[Contract], tolerance: Tolerance) -> Vec<Outcome> {
        let prices = || {
            let reason = "a cliquet with local bounds needs a model with a forward-start law, as every \
                          Lévy model, Heston, Bates and their sums have";
            let later =
                self.model.cash_forward_start(step.start).ok_or(Error::Unsupported { reason })?;
            let market = Market::new(step.carry().exp(), 0.0, 0.0)?;
            Ok(Pricer::new(&later, &market, step.gap)?.with_tolerance(tolerance).prices(options))
        };
        prices().unwrap_or_else(|error| vec![Err(error); options.len()])
    }
}
