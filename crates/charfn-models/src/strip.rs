//! Where a moment generating function is finite.

/// The real α for which E e<sup>αX</sup> is finite: an interval that holds 0 and 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Strip {
    lower: f64,
    upper: f64,
}

impl Strip {
    /// Every moment is finite.
    pub const WHOLE_LINE: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);

    /// The strip between two edges, widened if need be to reach 0 and 1. A NaN counts as 0 or 1.
    pub const fn new(lower: f64, upper: f64) -> Self {
        Self { lower: lower.min(0.0), upper: upper.max(1.0) }
    }

    /// The lower edge: at most 0, and perhaps −∞.
    pub fn lower(self) -> f64 {
        self.lower
    }

    /// The upper edge: at least 1, and perhaps ∞.
    pub fn upper(self) -> f64 {
        self.upper
    }

    /// Whether α is strictly between the edges.
    pub fn contains(self, alpha: f64) -> bool {
        self.lower < alpha && alpha < self.upper
    }
}
