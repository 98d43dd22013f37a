//! Keeping a pass within its work, which is counted in pairs of cells.

/// The work allowed for one result: about a second and a half.
pub(crate) const WORK: usize = 30_000_000;
/// About how long a unit of work takes, for methods that count their time instead.
pub(crate) const WORK_NANOSECONDS: f64 = 50.0;
/// A step is always allowed this much. The 45,056 dates of an American pass then take nearly all.
const LEAST_STEP_WORK: usize = 512;
/// A step is never allowed more, which keeps its list of pairs to eight megabytes.
const MOST_STEP_WORK: usize = 1 << 20;
/// Once a step has taken twice the work allowed, each further half of that work multiplies its threshold
/// by this. Fourteen such factors lead from rounding to the ceiling, so a step stops dividing before it has
/// taken ten times the work allowed.
const COARSENING: f64 = 16.0;

/// Divides the allowed work among the steps, by raising the threshold while they cost too much.
#[derive(Default)]
pub(crate) struct WorkLimiter {
    /// The most that one approximation may cost now.
    pub threshold: f64,
    /// Whether the threshold has ever been raised.
    pub has_limited: bool,
    /// The threshold that was asked for, and the one that this step began with.
    least: f64,
    opening: f64,
    /// The largest value. A threshold above it stops all division.
    pub ceiling: f64,
    /// The work left before this step, and what the step was allowed and has taken.
    left: usize,
    allowed: usize,
    spent: usize,
    /// The work at which the threshold next gives way.
    next_coarsening: usize,
}

impl WorkLimiter {
    pub(crate) fn new(threshold: f64, ceiling: f64, left: usize) -> Self {
        Self { threshold, least: threshold, ceiling, left, ..Self::default() }
    }

    pub(crate) fn begin_step(&mut self, steps_left: usize) {
        self.allowed = (self.left / steps_left).clamp(LEAST_STEP_WORK, MOST_STEP_WORK);
        (self.opening, self.spent, self.next_coarsening) = (self.threshold, 0, 2 * self.allowed);
    }

    /// Counts work, and coarsens the rest of the step if there is too much.
    #[inline(always)]
    pub(crate) fn spend(&mut self, work: usize) {
        self.spent += work;
        if self.spent > self.next_coarsening {
            self.threshold *=
                if self.threshold > self.ceiling { f64::INFINITY } else { COARSENING };
            self.next_coarsening += self.allowed / 2;
        }
    }

    /// Sets the next step's threshold from this one's work, which it returns.
    pub(crate) fn end_step(&mut self) -> usize {
        let is_over = self.spent > self.allowed;
        let middle = self.opening.sqrt() * self.threshold.min(self.ceiling).sqrt();
        self.threshold = (middle * if is_over { 2.0 } else { 0.5 }).max(self.least);
        self.has_limited |= is_over;
        self.left = self.left.saturating_sub(self.spent);
        self.spent
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_whose_costs_never_fall_still_ends() {
        let mut limiter = WorkLimiter::new(1e-16, 1.0, 1000);
        limiter.begin_step(1);
        let accepted = (1..100_000).find(|_| {
            limiter.spend(1);
            limiter.threshold >= f64::MAX
        });
        assert!((2000..=10 * 1000).contains(&accepted.unwrap()), "{accepted:?}");
        assert_eq!(Some(limiter.end_step()), accepted);
        assert!(limiter.has_limited && (1e-16..1.0).contains(&limiter.threshold));
    }
}
