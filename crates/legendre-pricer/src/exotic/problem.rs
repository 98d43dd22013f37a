//! Every option of this module as a bounded put, and the passes that bring it to its tolerance.
//!
//! Counted in shares, a call is a put on −ln S. That keeps every value bounded, however heavy the
//! model's right tail.

use legendre_poly::Series;

use super::barrier::Barrier;
use super::goal::{Goal, Jet};
use super::induction::{self, Effort, Pass};
use super::payoff::{Payout, Shape};
use super::spread::Spread;
use super::walk::{Numeraire, Walk};
use crate::{Contract, Error, Estimate, Market, Model, Payoff};

/// The work allowed for one price, in pairs of cells: about two seconds.
pub(super) const WORK: usize = 40_000_000;

/// The walk must stay within this distance of its start, but for the second as a probability.
const LARGEST_RANGE: (f64, f64) = (8192.0, 1e-18);

/// A date's errors add up to about this many thresholds.
const THRESHOLDS_A_DATE: f64 = 10.0;

/// The payoff and the range of the walk cost as much error as this many dates.
const FIXED_DATES: f64 = 4.0;

/// The least and the greatest threshold, as shares of the largest value.
const THRESHOLDS: (f64, f64) = (1e-16, 1e-7);

/// How much lower the threshold starts when derivatives are wanted.
const GREEK_MARGIN: f64 = 1e-2;

/// Each further pass lowers the threshold by at least this factor, and this much more than seems needed.
const LEAST_REFINEMENT: f64 = 4.0;

/// The most passes for one result.
const PASSES: usize = 4;

/// Derivatives are best away from a cell's edges. These points of a root, a third and two fifths,
/// stay so in all its halves, and give two unrelated grids.
const SEATS: [f64; 2] = [1.0 / 3.0, 0.4];

/// A derivative's error is taken as this many times its change between two passes.
const CHANGE_MARGIN: f64 = 4.0;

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

    /// The largest value that the option can have, in today's money.
    pub(super) fn ceiling(&self, maturity: f64) -> f64 {
        let last = self.payout(maturity).discount;
        if self.rule == Rule::Exercise { last.max(1.0) } else { last }
    }

    /// What exercise only at intervals of `gap` can lose without its showing between one number of
    /// dates and the next. Where the walk is nearly certain there is one best time, and the date
    /// nearest to it can stay the same through several doublings.
    pub(super) fn timing_loss(&self, maturity: f64, gap: f64) -> f64 {
        let Walk { rate, dividend, .. } = self.walk;
        let curvature = (rate.abs() + dividend.abs()) * self.spread.certain_speed(gap);
        self.unit * self.ceiling(maturity) * curvature * gap * gap / 2.0
    }

    /// An effort that should keep the error of a price under `allowed`. The number of an attempt
    /// picks the grid for the derivatives.
    pub(super) fn effort(
        &self,
        times: &[f64],
        goal: &Goal,
        allowed: f64,
        attempt: usize,
        work: usize,
    ) -> Effort {
        let margin = if goal.greeks { GREEK_MARGIN } else { 1.0 };
        let shares = THRESHOLDS_A_DATE * (times.len() as f64 + FIXED_DATES);
        let ceiling = self.ceiling(times[times.len() - 1]);
        let threshold = (margin * allowed / self.unit / shares)
            .clamp(THRESHOLDS.0 * ceiling, margin * THRESHOLDS.1 * ceiling);
        Effort { threshold, work, seat: goal.greeks.then_some(SEATS[attempt % SEATS.len()]) }
    }

    /// One pass from the spot. The errors of the derivatives are only those of the last panel.
    pub(super) fn pass(&self, times: &[f64], effort: Effort) -> (Jet, Pass) {
        let pass = induction::run(self, times, (self.start, self.start), effort);
        let leaf = pass.tree.leaf(pass.point).expect("the last root is chosen to hold the point");
        let (cell, mut values) = (leaf.cell, [f64::NAN; 3]);
        let mut series = Series::new(cell.lower(), cell.upper(), leaf.panel.terms());
        for value in values.iter_mut().take(if effort.seat.is_some() { 3 } else { 1 }) {
            let Ok(current) = series else { break };
            (*value, series) = (current.value(pass.point), current.derivative());
        }
        let (miss, stretch) =
            (effort.threshold + f64::EPSILON * leaf.panel[0].abs(), 2.0 / cell.width());
        let errors = [
            pass.error,
            miss * SEAT_SLOPES[0] * stretch,
            miss * SEAT_SLOPES[1] * stretch * stretch,
        ];
        let jet = self.walk.in_spot(values).map(|value| self.unit * value);
        let errors = [errors[0], errors[0] + errors[1], errors[1] + errors[2]];
        let jet = std::array::from_fn(|order| {
            let (value, error) = (jet[order], self.unit * errors[order]);
            match self.whole.map(|whole| whole[order]) {
                Some(whole) => Estimate::new(whole.value() - value, whole.error() + error),
                None => Estimate::new(value, error),
            }
        });
        (jet, pass)
    }

    /// The value on a schedule, by passes of rising effort.
    pub(super) fn solve(&self, times: &[f64], goal: &Goal) -> Jet {
        // Derivatives need a second pass to be compared with.
        let first_work = if goal.greeks { WORK / 3 } else { WORK };
        let (mut allowed, mut left) = (goal.absolute(), WORK);
        let mut effort = self.effort(times, goal, allowed, 0, first_work);
        let (mut latest, mut pass) = self.pass(times, effort);
        let mut best = latest;
        for attempt in 1..PASSES {
            left = left.saturating_sub(pass.work);
            let excess = goal.excess(&best);
            allowed /= LEAST_REFINEMENT * excess.max(1.0);
            let finer = self.effort(times, goal, allowed, attempt, left);
            let futile =
                finer.threshold == effort.threshold || pass.throttled || left < 2 * pass.work;
            if !(goal.greeks && attempt == 1) && (excess <= 1.0 || futile) {
                break;
            }
            let earlier = latest;
            (effort, (latest, pass)) = (finer, self.pass(times, finer));
            for (order, best) in best.iter_mut().enumerate() {
                let (value, error) = (latest[order].value(), latest[order].error());
                if order > 0 {
                    let change = (value - earlier[order].value()).abs();
                    let compared = Estimate::new(value, error + CHANGE_MARGIN * change);
                    if attempt == 1 || compared.error() < best.error() {
                        *best = compared;
                    }
                } else if error < best.error() {
                    *best = latest[order];
                }
            }
        }
        best
    }
}
