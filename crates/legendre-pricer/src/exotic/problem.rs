//! Every option of this module as a bounded put.
//!
//! Counted in shares, a call is a put on −ln S. That keeps every value bounded, however heavy the
//! model's right tail.

use legendre_poly::Series;

use super::barrier::Barrier;
use super::goal::{Goal, Jet};
use super::induction::{self, Effort, Seat};
use super::payoff::{Payout, Shape};
use super::spread::Spread;
use super::walk::{Numeraire, Walk};
use crate::{Contract, Error, Estimate, Market, Model, Payoff};

/// The walk must stay within this distance of its start, but for the second as a probability.
const LARGEST_RANGE: (f64, f64) = (8192.0, 1e-18);

/// A date's errors add up to about this many thresholds.
const THRESHOLDS_A_DATE: f64 = 10.0;

/// The payoff and the range of the walk cost as much error as this many dates.
const FIXED_DATES: f64 = 4.0;

/// The greatest threshold, as a share of the largest value. Coarser passes are hardly cheaper.
const GREATEST_THRESHOLD: f64 = 1e-7;

/// How much lower the threshold starts when derivatives are wanted.
const GREEK_MARGIN: f64 = 100.0;

/// Bounds on |Pₙ′| and |Pₙ″| near the seats, for the first degrees that a panel lacks.
const SEAT_SLOPES: [f64; 2] = [6.0, 120.0];

/// What happens on each date before maturity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rule {
    Exercise,
    /// The option ends if the walk is below 0, at maturity too.
    DiesBelow,
    DiesAbove,
}

/// What one pass says of the option.
pub(super) struct Reading {
    /// The errors of the derivatives are only those of the last panel.
    pub jet: Jet,
    /// The part of the price's error that no comparison of passes would show.
    pub floor: f64,
    pub work: usize,
    pub throttled: bool,
}

/// An option on the walk. Positions are measured from the barrier, or else from the strike.
pub(super) struct Problem<'a> {
    pub walk: Walk<'a>,
    pub spread: Spread,
    pub rule: Rule,
    pub start: f64,
    shape: Shape,
    strike: f64,
    /// The money that a value of 1 stands for.
    unit: f64,
    /// For a knock-in, the option without a barrier, from which the knock-out is to be subtracted.
    pub whole: Option<Jet>,
}

impl<'a> Problem<'a> {
    /// The knock-out at a barrier, or without one the right to exercise.
    pub(super) fn new(
        contract: Contract,
        barrier: Option<Barrier>,
        model: &'a Model,
        market: &Market,
    ) -> Result<Self, Error> {
        let (payoff, spot) = (contract.payoff(), market.spot());
        let (shape, numeraire, unit) = match payoff {
            Payoff::Put => (Shape::Put, Numeraire::Cash, contract.strike()),
            Payoff::Call => (Shape::Put, Numeraire::Share, spot),
            Payoff::DigitalCall | Payoff::DigitalPut => (Shape::Digital, Numeraire::Cash, 1.0),
            Payoff::AssetCall | Payoff::AssetPut => (Shape::Digital, Numeraire::Share, spot),
        };
        let sign = if payoff.is_call() { -1.0 } else { 1.0 };
        let walk = Walk::new(model, market, numeraire, sign)?;
        let rule = match barrier {
            None => Rule::Exercise,
            Some(barrier) if barrier.knock().is_down() != payoff.is_call() => Rule::DiesBelow,
            Some(_) => Rule::DiesAbove,
        };
        let origin = barrier.map_or(contract.strike(), Barrier::level);
        let [start, strike] = [spot, contract.strike()].map(|level| sign * (level / origin).ln());
        Ok(Self { walk, spread: Spread::new(&walk), rule, start, shape, strike, unit, whole: None })
    }

    /// Refuses a walk that no row of cells could cover.
    pub(super) fn check_range(&self, maturity: f64) -> Result<(), Error> {
        let (lower, upper) = self.spread.range(maturity, LARGEST_RANGE.1);
        let reason = "the model's tails are too heavy for early exercise or a barrier: the log of \
                      the price must stay within 8192 of today's until maturity";
        (upper.max(-lower) <= LARGEST_RANGE.0).then_some(()).ok_or(Error::Unsupported { reason })
    }

    /// Whether exercise before maturity ever pays. It earns the rate on the strike and gives up the
    /// dividend on something smaller.
    pub(super) fn exercises_early(&self) -> bool {
        self.walk.rate > self.walk.dividend.min(0.0)
    }

    pub(super) fn payout(&self, time: f64) -> Payout {
        Payout { shape: self.shape, strike: self.strike, discount: (-self.walk.rate * time).exp() }
    }

    /// The largest value that the option can have, discounted to today.
    pub(super) fn ceiling(&self, maturity: f64) -> f64 {
        let last = self.payout(maturity).discount;
        if self.rule == Rule::Exercise { last.max(1.0) } else { last }
    }

    /// The largest value that the option can have, in money.
    pub(super) fn worth(&self, maturity: f64) -> f64 {
        self.unit * self.ceiling(maturity)
    }

    /// An effort that should keep the error of a price under `allowed`.
    pub(super) fn effort(&self, times: &[f64], goal: &Goal, allowed: f64, work: usize) -> Effort {
        let ceiling = self.ceiling(times[times.len() - 1]);
        let shares = THRESHOLDS_A_DATE * (times.len() as f64 + FIXED_DATES);
        let threshold = (allowed / self.unit / shares).min(GREATEST_THRESHOLD * ceiling);
        let effort = Effort { threshold, work, seat: goal.greeks.then_some(Seat::Third) };
        effort.refined(if goal.greeks { GREEK_MARGIN } else { 1.0 }, work, ceiling)
    }

    /// Makes one pass from the spot, and differentiates its last panel if it has a seat.
    pub(super) fn read(&self, times: &[f64], effort: Effort) -> Reading {
        let pass = induction::run(self, times, (self.start, self.start), effort);
        let leaf = pass.tree.leaf(pass.point).expect("the last root is chosen to hold the point");
        let mut values = [f64::NAN; 3];
        let mut series = Series::new(leaf.cell.lower(), leaf.cell.upper(), leaf.panel.terms());
        for value in values.iter_mut().take(if effort.seat.is_some() { 3 } else { 1 }) {
            let Ok(current) = series else { break };
            (*value, series) = (current.value(pass.point), current.derivative());
        }
        // Whatever the pass lost, the value is between 0 and the ceiling.
        let ceiling = self.ceiling(times[times.len() - 1]);
        values[0] = values[0].clamp(0.0, ceiling);
        let [error, floor] =
            [pass.error, pass.floor].map(|e| if e > ceiling { ceiling } else { e });
        let miss = effort.threshold + f64::EPSILON * leaf.panel[0].abs();
        let stretch = 2.0 / leaf.cell.width();
        let (slope, bend) =
            (miss * SEAT_SLOPES[0] * stretch, miss * SEAT_SLOPES[1] * stretch.powi(2));
        let (values, errors) = (self.walk.in_spot(values), [error, floor + slope, slope + bend]);
        let (sign, whole) =
            self.whole.map_or((1.0, [Estimate::new(0.0, 0.0); 3]), |jet| (-1.0, jet));
        let jet = std::array::from_fn(|order| {
            let value = whole[order].value() + sign * self.unit * values[order];
            Estimate::new(value, whole[order].error() + self.unit * errors[order])
        });
        let floor = whole[0].error() + self.unit * floor;
        Reading { jet, floor, work: pass.work, throttled: pass.throttled }
    }
}
