//! Keeping a pass within its work.

use super::induction::Effort;

/// Spreads the allowed work over the steps, by raising the threshold while they cost too much.
pub(super) struct Throttle {
    effort: Effort,
    pub threshold: f64,
    pub spent: usize,
    /// Whether the threshold has ever been raised.
    pub engaged: bool,
}

impl Throttle {
    /// A step may always examine this many pairs, and never more than the second.
    const STEP_WORK: (usize, usize) = (512, 1 << 19);

    pub(super) fn new(effort: Effort) -> Self {
        Self { effort, threshold: effort.threshold, spent: 0, engaged: false }
    }

    fn allowance(&self, steps_left: usize) -> usize {
        let share = self.effort.work.saturating_sub(self.spent) / steps_left;
        share.clamp(Self::STEP_WORK.0, Self::STEP_WORK.1)
    }

    /// The work after which a step is to coarsen what it has left to do.
    pub(super) fn patience(&self, steps_left: usize) -> usize {
        2 * self.allowance(steps_left)
    }

    pub(super) fn record(&mut self, work: usize, steps_left: usize) {
        let over = work > self.allowance(steps_left);
        let factor = if over { 2.0 } else { 0.5 };
        self.threshold = (factor * self.threshold).max(self.effort.threshold);
        self.engaged |= over;
        self.spent += work;
    }
}
