//! The contract's events and the model's steps, in turn, on one axis.
//!
//! Without a barrier, a chain is one function of ln(S/K), which is carried back from maturity and read at each
//! strike's point. With one, the density of the paths that survive is carried forwards, and is summed against each
//! payoff. That is the transpose of the same steps, so it gives the same values.

use std::array::from_fn;

use num_complex::Complex64;

use super::chain::Chain;
use super::dividend::Resampling;
use super::domain::Domain;
use super::events::Events;
use super::exercise::{Boundary, Exercise};
use crate::Error;
use crate::exotic::budget::{WORK, WORK_NANOSECONDS};
use crate::exotic::contract::{Date, Event};
use crate::exotic::stochastic_vol::step::{Direction, Stepper};
use crate::exotic::stochastic_vol::value::{Axis, ORDERS, Sampler, ValueSpectrum};

/// A pass is given up once it has taken this many times the work that a whole result is usually allowed.
const MOST_WORK: f64 = 2.0 * WORK as f64;
/// The nanoseconds that a pass takes to set out, and that it takes to read one option at one sample.
const FIXED_COST: f64 = 2e5;
const READING_COST: f64 = 3.0;

/// A pass under way.
pub(super) struct Sweep<'a> {
    chain: &'a Chain<'a>,
    domain: &'a Domain,
    axis: &'a Axis,
    dates: &'a [Date],
    events: Events<'a>,
    pub stepper: Stepper<'a>,
    sampler: Sampler,
    /// Those of the dates of exercise before maturity, from the latest.
    pub boundaries: Vec<Boundary>,
    /// The nanoseconds taken outside the stepper and the sampler.
    cost: f64,
}

impl<'a> Sweep<'a> {
    /// A sweep over some dates, from the first, with some `nodes` in the variance.
    pub(super) fn new(
        (chain, domain): (&'a Chain<'a>, &'a Domain),
        (axis, nodes): (&'a Axis, usize),
        dates: &'a [Date],
        direction: Direction,
    ) -> Result<Self, Error> {
        Ok(Self {
            chain,
            domain,
            axis,
            dates,
            events: Events::new(&chain.puts[0], axis, domain),
            stepper: Stepper::new(
                chain.dynamics,
                (axis, nodes, chain.shear),
                dates,
                direction,
                chain.escape,
            )?,
            sampler: Sampler::new(axis),
            boundaries: Vec::new(),
            cost: FIXED_COST + READING_COST * (chain.puts.len() * axis.points()) as f64,
        })
    }

    /// The work so far, unless it is too much.
    pub(super) fn work(&self) -> Result<f64, Error> {
        let work = (self.cost + self.stepper.cost + self.sampler.cost) / WORK_NANOSECONDS;
        let reason =
            "so many different dates and dividends take too long under a stochastic variance";
        if work <= MOST_WORK { Ok(work) } else { Err(Error::Unsupported { reason }) }
    }

    /// Carries a value back over all the dates but some `early` ones. `settled` is the limit at which it settles
    /// after the last date, and is `None` if that is the maturity. The limit that it has at the end is returned.
    pub(super) fn backwards(
        &mut self,
        value: &mut ValueSpectrum,
        mut settled: Option<f64>,
        early: usize,
    ) -> Result<Option<f64>, Error> {
        let (put, axis) = (&self.chain.puts[0], self.axis);
        let mut exercise = (put.event == Event::Exercise)
            .then(|| Exercise::new(&self.events, axis, self.domain, settled.unwrap_or(0.0)));
        for date in self.dates[early..].iter().rev() {
            self.stepper.enter(date, std::slice::from_mut(value));
            match (&mut exercise, &mut settled) {
                (Some(exercise), _) if date.event == Event::Exercise => {
                    let boundary = self.exercise(exercise, date, value);
                    self.boundaries.extend(settled.replace(exercise.settled).map(|_| boundary));
                }
                (Some(_), _) => {}
                (None, None) => {
                    let (payoff, limit) = self.events.payoff(put.strike, date);
                    self.sampler.map(value, |_, samples| samples.copy_from_slice(&payoff));
                    settled = Some(limit);
                }
                (None, Some(settled)) => {
                    self.events.settle(date, settled);
                    self.sampler
                        .map(value, |_, samples| self.events.apply(date, *settled, samples));
                }
            }
            if date.dividend > 0.0 {
                // A put gains from the dividend, so only a call is exercised before it.
                self.pay_dividend(
                    date,
                    value,
                    exercise.as_mut().filter(|_| put.is_american && put.sign < 0.0),
                );
            }
            self.stepper.step(date, value);
            self.cost +=
                exercise.as_mut().map_or(0.0, |exercise| std::mem::take(&mut exercise.cost));
            self.work()?;
        }
        Ok(settled)
    }

    /// Each put's value and derivatives, from today's value.
    pub(super) fn read(&self, value: ValueSpectrum) -> Vec<[f64; ORDERS]> {
        let (axis, value) = (self.axis, self.stepper.today(value));
        // Each amplitude stands for its mirror image too, except the first.
        let mut amplitudes: Vec<_> =
            value.amplitudes().zip(axis.filter()).map(|(own, weight)| 2.0 * weight * own).collect();
        amplitudes[0] *= 0.5;
        let read = |start: f64| {
            let terms = axis.waves(start).zip(&amplitudes);
            terms.fold([0.0; ORDERS], |sums, (waves, own)| {
                from_fn(|order| sums[order] + (waves[order] * own).re)
            })
        };
        self.chain.puts.iter().map(|put| read(put.start)).collect()
    }

    /// Makes the holder's choice.
    fn exercise(
        &mut self,
        exercise: &mut Exercise,
        date: &Date,
        value: &mut ValueSpectrum,
    ) -> Boundary {
        let mut regions = vec![None; value.rows()];
        exercise.begin(date.discount);
        self.sampler.map(value, |row, samples| regions[row] = exercise.choose(samples));
        Boundary::at_mean(
            date,
            &regions,
            self.stepper.variances(),
            self.chain.dynamics.process.mean(date.time),
        )
    }

    fn pay_dividend(
        &mut self,
        date: &Date,
        value: &mut ValueSpectrum,
        mut exercise: Option<&mut Exercise>,
    ) {
        let mut resampling = Resampling::new(&self.chain.puts[0], date, self.axis, self.domain);
        exercise.iter_mut().for_each(|exercise| exercise.begin(date.discount));
        self.sampler.map(value, |_, samples| {
            resampling.apply(samples);
            if let Some(exercise) = &mut exercise {
                exercise.choose(samples);
            }
        });
        self.cost += resampling.cost(value.rows());
    }

    /// Carries the density forwards, with as many of its derivatives in the start as are needed. There is no
    /// dividend.
    pub(super) fn forwards(&mut self) -> Result<Vec<[f64; ORDERS]>, Error> {
        let (axis, puts) = (self.axis, self.chain.puts);
        let (filter, points) = (axis.filter(), axis.points() as f64);
        let start = |order: usize| {
            let waves = axis.waves(puts[0].start).zip(&filter);
            let amplitudes: Vec<Complex64> =
                waves.map(|(waves, weight)| waves[order].conj() * (weight / points)).collect();
            self.stepper.today(ValueSpectrum::of(&amplitudes))
        };
        let orders = if self.chain.accuracy.demand.with_greeks { ORDERS } else { 2 };
        let mut densities: Vec<_> = (0..orders).map(start).collect();
        // The mass that has left the inner range, which is worth the settled limit, and that at each point.
        let (mut escaped, mut masses) = ([0.0; ORDERS], vec![vec![0.0; axis.points()]; ORDERS]);
        for (at, date) in self.dates.iter().enumerate() {
            self.stepper.enter(date, &mut densities);
            for (order, density) in densities.iter_mut().enumerate() {
                self.stepper.step(date, density);
                self.sampler.map(density, |_, samples| match at + 1 < self.dates.len() {
                    true => escaped[order] += self.events.thin(samples),
                    false => {
                        masses[order].iter_mut().zip(samples).for_each(|(sum, mass)| *sum += *mass)
                    }
                });
            }
            self.work()?;
        }
        let read = |strike: f64| {
            let (payoff, settled) = self.events.payoff(strike, &self.dates[self.dates.len() - 1]);
            let paid = |masses: &[f64]| {
                masses.iter().zip(&payoff).map(|(mass, paid)| mass * paid).sum::<f64>()
            };
            from_fn(|order| paid(&masses[order]) + settled * escaped[order])
        };
        Ok(puts.iter().map(|put| read(put.strike)).collect())
    }
}
