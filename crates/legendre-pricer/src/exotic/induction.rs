//! One backward pass over the dates, at a given fineness.

use charfn_simd::{Kernel, Lanes, dispatch};

use super::calendar::Calendar;
use super::cell::{Cell, FINEST, Row, level_of};
use super::exercise::Exercise;
use super::expectation::{Expectation, Step};
use super::ledger::Ledger;
use super::problem::{Problem, Rule};
use super::throttle::Throttle;
use super::tree::Tree;

/// The range of the walk is covered by about this many roots.
const ROOTS: f64 = 4.0;

/// The least threshold, as a share of the largest value. Below it there is only rounding.
const LEAST_THRESHOLD: f64 = 1e-16;

/// What a step loses to rounding, as a share of the largest value.
const STEP_ROUNDING: f64 = 16.0 * f64::EPSILON;

/// How a pass is to be made.
#[derive(Clone, Copy, Debug)]
pub(super) struct Effort {
    /// The most that one approximation may cost.
    pub threshold: f64,
    /// The work allowed, in pairs of cells. The threshold gives way to stay near it.
    pub work: usize,
    /// Where in its root the last step is to put the start, if it is to be moved.
    pub seat: Option<Seat>,
}

impl Effort {
    /// A threshold lower by a factor, on the other grid. `ceiling` is the option's largest value.
    pub(super) fn refined(self, factor: f64, work: usize, ceiling: f64) -> Self {
        let threshold = (self.threshold / factor).max(LEAST_THRESHOLD * ceiling);
        Self { threshold, work, seat: self.seat.map(Seat::other) }
    }
}

/// A point of a root that is far from the edges in all its halves, where derivatives are best. The
/// two give unrelated grids.
#[derive(Clone, Copy, Debug)]
pub(super) enum Seat {
    Third,
    TwoFifths,
}

impl Seat {
    fn position(self) -> f64 {
        match self {
            Self::Third => 1.0 / 3.0,
            Self::TwoFifths => 0.4,
        }
    }

    fn other(self) -> Self {
        match self {
            Self::Third => Self::TwoFifths,
            Self::TwoFifths => Self::Third,
        }
    }
}

/// What a pass found.
pub(super) struct Pass {
    /// The value today, and where in it the start is.
    pub tree: Tree,
    pub point: f64,
    pub error: f64,
    /// The part of the error that a lower threshold would not remove.
    pub floor: f64,
    pub work: usize,
    /// Whether the threshold had to give way.
    pub throttled: bool,
    /// From the first date to the last but one, the hull of the points at which exercise pays.
    pub regions: Vec<Option<(f64, f64)>>,
}

/// Runs the induction for a walk that starts anywhere in an interval. The value today is resolved
/// at the interval's upper end.
pub(super) fn run(problem: &Problem, times: &[f64], start: (f64, f64), effort: Effort) -> Pass {
    dispatch(Induction { problem, times, start, effort })
}

struct Induction<'a> {
    problem: &'a Problem<'a>,
    times: &'a [f64],
    start: (f64, f64),
    effort: Effort,
}

impl Induction<'_> {
    fn maturity(&self) -> f64 {
        self.times[self.times.len() - 1]
    }

    fn ceiling(&self) -> f64 {
        self.problem.ceiling(self.maturity())
    }

    /// The cells that the walk leaves at a cost below the threshold, less those that knock it out.
    fn roots(&self) -> Row {
        let escape = self.effort.threshold / self.ceiling();
        let (down, up) = self.problem.spread.range(self.maturity(), escape);
        let (lower, upper) = (self.start.0 + down, self.start.1 + up);
        let mut row = Row::covering(level_of((upper - lower) / ROOTS), lower, upper);
        match self.problem.rule {
            Rule::DiesBelow => row.indices.start = row.indices.start.max(0),
            Rule::DiesAbove => row.indices.end = row.indices.end.min(0),
            Rule::Exercise => {}
        }
        row
    }

    /// The time of a date, today being date 0.
    fn time(&self, date: usize) -> f64 {
        date.checked_sub(1).map_or(0.0, |index| self.times[index])
    }
}

impl Kernel for Induction<'_> {
    type Output = Pass;

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Pass {
        let (dates, mut row) = (self.times.len(), self.roots());
        let mut calendar = Calendar::new(
            self.problem,
            self.times,
            row.level,
            self.effort.threshold / self.ceiling(),
        );
        let (mut later, mut earlier) = (Tree::default(), Tree::default());
        let mut expectation = Expectation::default();
        let mut throttle = Throttle::new(self.effort.threshold, self.effort.work);
        let (mut regions, mut point, mut work) = (Vec::new(), self.start.1, 0);

        // Each step also cuts off the density's tails and last frequencies, and the roots cut off
        // two tails.
        let Effort { threshold, .. } = self.effort;
        let steps = (threshold + STEP_ROUNDING * self.ceiling()) * dates as f64 + 2.0 * threshold;
        // Positions far from the origin are rounded too.
        let positions = f64::EPSILON * (self.start.1.abs() + self.problem.payout(0.0).strike.abs());
        let fixed = steps + 2.0 * positions * self.ceiling();
        let snapshot = self.problem.spread.at(lanes, self.start, self.maturity());
        let mut ledger = Ledger {
            snapshot,
            threshold,
            finest: FINEST,
            error: fixed,
            floor: fixed,
            work: 0,
            patience: usize::MAX,
        };
        later.reset(&row);
        for root in 0..later.roots {
            self.problem.payout(self.maturity()).fill(lanes, &mut later, root, &mut ledger);
        }

        for date in (0..dates).rev() {
            later.summarise(lanes);
            let (time, mut start) = (self.time(date), self.start);
            if date == 0 {
                let root = Cell::containing(row.level, point);
                point = self
                    .effort
                    .seat
                    .map_or(point, |seat| root.lower() + seat.position() * root.width());
                (row, start) = (Row::covering(row.level, point, point), (point, point));
            }
            let transition = calendar.over(self.time(date + 1) - time, self.start.1 - point);
            ledger = Ledger {
                snapshot: self.problem.spread.at(lanes, start, time),
                threshold: throttle.threshold,
                finest: transition.finest(),
                work: 0,
                patience: throttle.patience(date + 1),
                ..ledger
            };
            let mut exercise = (date > 0 && self.problem.rule == Rule::Exercise).then(|| {
                Exercise::new(self.problem.payout(time), self.problem.walk.rate >= 0.0, start.0)
            });
            earlier.reset(&row);
            let step =
                Step { transition, source: &mut later, target: &mut earlier, ledger: &mut ledger };
            expectation.apply(lanes, step, exercise.as_mut());
            regions.extend(exercise.map(|exercise| exercise.region));
            throttle.record(ledger.work, ledger.threshold, date + 1);
            work += ledger.work + transition.take_work();
            std::mem::swap(&mut later, &mut earlier);
        }
        regions.reverse();
        let Ledger { error, floor, .. } = ledger;
        Pass { tree: later, point, error, floor, work, throttled: throttle.engaged, regions }
    }
}
