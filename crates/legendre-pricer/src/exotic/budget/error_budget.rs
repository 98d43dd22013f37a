//! The account of what a pass's approximations cost the price.
//!
//! Values are held in today's money, and neither an expectation, a maximum nor a knock-out enlarges
//! the difference between two values. So an error ε on a cell at some date moves the price by at most
//! ε times the probability of being there then, and the errors of all dates add up. A cell is divided
//! until its product is below a threshold.

use legendre_fourier::dyadic::{Cell, Multiresolution};

use super::work_limiter::WorkLimiter;
use crate::exotic::contract::{BoundedPut, Event, Timeline};
use crate::exotic::model::{MEAN_SIZE, Marginal};

/// What a step loses to rounding, as a fraction of the largest value: one ε for each term of a panel.
const STEP_ROUNDING: f64 = 16.0 * f64::EPSILON;
const LEVELS: usize = (Cell::FINEST - Cell::COARSEST + 1) as usize;

/// The error of a pass, as a fraction of the option's unit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PassErrors {
    pub total: f64,
    /// The part of the total that comparing it with a finer pass might not show.
    pub floor: f64,
    /// The part of the floor that comes from the model's own error.
    pub model: f64,
}

pub(crate) struct ErrorBudget<'a> {
    pub errors: PassErrors,
    /// Where the walk is on the date that is being valued.
    pub marginal: Marginal<'a>,
    pub limiter: WorkLimiter,
    /// The finest level to divide into.
    pub finest: i32,
    has_jumps: bool,
    /// The largest value.
    ceiling: f64,
    root: i32,
    /// For each level from the roots' on, the weight of the cells that this step has visited.
    visited: [f64; LEVELS],
}

impl<'a> ErrorBudget<'a> {
    /// The account at maturity, which opens with what is known of the whole pass beforehand.
    pub(crate) fn new(
        put: &BoundedPut,
        timeline: &Timeline,
        root: i32,
        marginal: Marginal<'a>,
        limiter: WorkLimiter,
    ) -> Self {
        let (dates, ceiling) = (&timeline.dates, limiter.ceiling);
        // |value| ≤ ceiling, and the walk leaves the roots on each side with P ≤ threshold/ceiling. One
        // that its events move may do so on every date.
        let is_moved = put.event.reflects() || put.event == Event::Fix;
        let chances = if is_moved { dates.len() } else { 1 };
        let escapes = 2.0 * chances as f64 * limiter.threshold;
        // Each step leaves out tails and frequencies of weight ≤ threshold/ceiling. A dividend leaves
        // the asset at its floor in place of 0, which is worth no more than two thresholds.
        let dividends = dates.iter().filter(|date| date.dividend > 0.0).count();
        let cutoffs = (dates.len() + 2 * dividends) as f64 * limiter.threshold;
        // Each step and each dividend is rounded, and so is the exponent of a discount factor.
        let exponent = dates[dates.len() - 1].discount.ln().abs().max(ceiling.ln());
        let steps = (dates.len() + dividends) as f64;
        let rounding = (steps * STEP_ROUNDING + exponent * f64::EPSILON) * ceiling;
        let floor = escapes + cutoffs + rounding;
        let (errors, has_jumps) = (PassErrors { total: floor, floor, model: 0.0 }, put.has_jumps());
        let visited = [0.0; LEVELS];
        Self { errors, marginal, limiter, finest: Cell::FINEST, has_jumps, ceiling, root, visited }
    }

    pub(crate) fn begin_step(&mut self, marginal: Marginal<'a>, law: &Multiresolution) {
        self.marginal = marginal.before(&self.marginal);
        (self.finest, self.visited) = (law.finest(), [0.0; LEVELS]);
    }

    /// Notes that the expectation is being taken on a cell, from some pairs.
    #[inline(always)]
    pub(crate) fn visit(&mut self, cell: Cell, weight: f64, pairs: usize) {
        self.visited[(cell.level - self.root) as usize] += weight;
        self.limiter.spend(pairs);
    }

    /// Books a cost if it is small enough or the cell cannot be divided, and says whether it did.
    /// A NaN is booked, so that it ends the division and spoils the error.
    #[inline(always)]
    pub(crate) fn accepts(&mut self, cell: Cell, cost: f64) -> bool {
        self.accepts_if(false, cell, cost)
    }

    /// The same, and books any cost if dividing the cell would be `futile`.
    #[inline(always)]
    pub(crate) fn accepts_if(&mut self, futile: bool, cell: Cell, cost: f64) -> bool {
        if cost > self.limiter.threshold {
            if cell.level < self.finest && !futile {
                return false;
            }
            self.errors.floor += cost;
        }
        self.errors.total += cost;
        true
    }

    /// Books a cost that no finer pass would lower.
    #[inline(always)]
    pub(crate) fn book_noise(&mut self, cost: f64) {
        self.errors.total += cost;
        self.errors.floor += cost;
    }

    /// The error that the panel of a finest cell may hide from a walk that is narrower still, given
    /// the size of the later value there. That can jump at a barrier, and otherwise has a bounded slope.
    #[inline(always)]
    pub(crate) fn unresolved(&self, cell: Cell, size: f64) -> f64 {
        match self.has_jumps {
            _ if !self.marginal.is_point_in(cell) => 0.0,
            true => size,
            false => size.min(self.ceiling * cell.width()),
        }
    }

    /// Books what the model's own error has cost the step just taken. That is its error at each
    /// frequency ω, times the size there of the transform V̂ of the later value.
    pub(crate) fn charge_model(&mut self, law: &Multiresolution) {
        // A knock-out has a jump, which gives it every frequency. But it has them only in the cells
        // that had to be divided down to their level, and P(those cells) ≤ their weight/MEAN_SIZE.
        let chance_of_jump = |level: i32| match self.has_jumps {
            false => 0.0,
            _ if level <= self.root => 1.0,
            _ => self.visited.get((level - self.root) as usize).map_or(0.0, |sum| sum / MEAN_SIZE),
        };
        // ω|V̂| ≤ ∫|V′| ≤ 2 × ceiling, since the payoff of each path rises once and falls once.
        // Away from a jump, ω²|V̂| ≤ ∫|V″| ≤ 2 × ceiling too, as it is for a put that is convex in S.
        let size = |level, omega: f64| (chance_of_jump(level) + omega.recip()).min(1.0);
        let cost = 2.0 * self.ceiling * law.source_error(size);
        self.book_noise(cost);
        self.errors.model += cost;
    }
}
