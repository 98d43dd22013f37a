//! Keeping a pass within its work.

/// The work allowed for one result, in pairs of cells: about a second and a half.
pub(super) const WORK: usize = 30_000_000;

/// A step may always examine this many pairs, and is never allowed more than the second.
const STEP_WORK: (usize, usize) = (512, 1 << 20);

/// Spreads the allowed work over the steps, by raising the threshold while they cost too much.
pub(super) struct Throttle {
    least: f64,
    pub threshold: f64,
    left: usize,
    /// Whether the threshold has ever been raised.
    pub engaged: bool,
}

impl Throttle {
    pub(super) fn new(threshold: f64, work: usize) -> Self {
        Self { least: threshold, threshold, left: work, engaged: false }
    }

    fn allowance(&self, steps_left: usize) -> usize {
        (self.left / steps_left).clamp(STEP_WORK.0, STEP_WORK.1)
    }

    /// The work after which a step is to coarsen what it has left to do.
    pub(super) fn patience(&self, steps_left: usize) -> usize {
        2 * self.allowance(steps_left)
    }

    /// Takes note of a step's work, and of the threshold that it ended with.
    pub(super) fn record(&mut self, work: usize, reached: f64, steps_left: usize) {
        let over = work > self.allowance(steps_left);
        let factor = if over { 2.0 } else { 0.5 };
        self.threshold = (factor * (self.threshold * reached).sqrt()).max(self.least);
        self.engaged |= over;
        self.left = self.left.saturating_sub(work);
    }
}
