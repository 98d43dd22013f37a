//! A value with its error: what a result claims, and what a reference knows.

use std::cmp::Ordering;
use std::fmt;

use legendre_pricer::Estimate;

use super::number::{Precise, Real};
use super::reference::Effort;

/// A bracket grows by this factor while it does not hold the root.
const GROWTH: f64 = 16.0;
/// It is given up after this many points whose side is in doubt.
const MOST_DOUBTS: usize = 4;
/// In a dispute it may grow from ε to far above 1, since even a wide bracket can refute another reference.
const MOST_SURE_DOUBTS: usize = 20;
/// It is halved at most this often.
const MOST_HALVINGS: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Interval {
    pub(super) value: f64,
    pub(super) error: f64,
}

impl Interval {
    pub(super) const UNKNOWN: Self = Self { value: 0.0, error: f64::INFINITY };

    pub(super) fn lower(self) -> f64 {
        self.value - self.error
    }

    pub(super) fn upper(self) -> f64 {
        self.value + self.error
    }

    /// Whether both can be true. No digits are asked of a subnormal number.
    pub(super) fn agrees_with(self, other: Self) -> bool {
        (self.value - other.value).abs() <= self.error + other.error + f64::MIN_POSITIVE
    }

    /// An interval that holds the root of a rising function, which is this one if it does.
    ///
    /// The function's sign is known only where its ball is clear of 0.
    pub(super) fn bracket(self, effort: Effort, mut function: impl FnMut(f64) -> Precise) -> Self {
        let mut sign = |x: f64| {
            let ball = function(x);
            ball.re.partial_cmp(&Real::ZERO).filter(|_| ball.re.abs() > ball.radius)
        };
        let first = self.error.max(self.value.abs() * f64::EPSILON).max(f64::MIN_POSITIVE);
        let most_doubts = if effort == Effort::Sure { MOST_SURE_DOUBTS } else { MOST_DOUBTS };
        let mut end = |direction: f64, wanted| {
            let (mut width, mut doubts) = (first, 0);
            while doubts < most_doubts && width.is_finite() {
                match sign(self.value + direction * width) {
                    Some(found) if found == wanted => return Some(width),
                    found => doubts += usize::from(found.is_none()),
                }
                width *= GROWTH;
            }
            None
        };
        let Some(below) = end(-1.0, Ordering::Less) else { return Self::UNKNOWN };
        let Some(above) = end(1.0, Ordering::Greater) else { return Self::UNKNOWN };
        if below == first && above == first {
            return Self { error: first, ..self };
        }
        let (mut lower, mut upper) = (self.value - below, self.value + above);
        // In a dispute the upper end closes in on a point in doubt, which may lie far below it.
        let mut doubted = f64::NEG_INFINITY;
        for _ in 0..MOST_HALVINGS {
            let least = lower.max(doubted);
            let middle = 0.5 * (least + upper);
            match (GROWTH * (upper - least) > first).then(|| sign(middle)) {
                Some(Some(Ordering::Less)) => lower = middle,
                Some(Some(_)) => upper = middle,
                Some(None) if effort == Effort::Sure => doubted = middle,
                _ => break,
            }
        }
        let value = 0.5 * (lower + upper);
        Self { value, error: (upper - value).max(value - lower) }
    }
}

impl From<Estimate> for Interval {
    fn from(estimate: Estimate) -> Self {
        Self { value: estimate.value(), error: estimate.error() }
    }
}

impl From<Precise> for Interval {
    /// The real part.
    fn from(ball: Precise) -> Self {
        let value = ball.re.to_f64();
        let error = (ball.radius + (ball.re - value.into()).abs()).to_f64();
        if (value + error).is_finite() { Self { value, error } } else { Self::UNKNOWN }
    }
}

impl From<Interval> for Precise {
    fn from(interval: Interval) -> Self {
        Self::from(interval.value).widened(interval.error.into())
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} ± {:.1e}", self.value, self.error)
    }
}
