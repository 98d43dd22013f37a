//! Where a moment generating function is finite, and how a model finds the edges of that.

/// An edge that is computed is reported this share of its distance inside the true one.
pub(crate) const PRECISION: f64 = 1e-10;
/// Edges beyond this are reported here: no price depends on higher moments.
pub(crate) const FARTHEST: f64 = 1e12;
/// An edge nearer than this to 0 or 1 is reported there: no contour would fit between.
const NEAREST: f64 = 1e-12;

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

    /// Between the roots of az² + bz − c, where a and c are at least 0.
    pub(crate) fn between_roots(a: f64, b: f64, c: f64) -> Self {
        let half_sum = 0.5 * b.abs() + (0.5 * b).hypot(a.sqrt() * c.sqrt());
        if half_sum == 0.0 && c > 0.0 {
            return Self::WHOLE_LINE;
        }
        let [near, far] = [c / half_sum, half_sum / a].map(|root| root * (1.0 - PRECISION));
        if b < 0.0 { Self::new(-near, far) } else { Self::new(-far, near) }
    }

    /// Where both of two transforms are finite.
    pub(crate) fn intersection(self, other: Self) -> Self {
        Self::new(self.lower.max(other.lower), self.upper.min(other.upper))
    }

    /// The part of this strip on which a condition holds, given that this is an interval around [0, 1].
    pub(crate) fn narrowed(self, is_finite: impl Fn(f64) -> bool) -> Self {
        let edge = |pole: f64, outer: f64| {
            let at = |distance: f64| pole + distance.copysign(outer - 0.5);
            at(reach((outer - pole).abs(), |distance| is_finite(at(distance))))
        };
        Self::new(edge(0.0, self.lower), edge(1.0, self.upper))
    }
}

/// The distance, at most `limit`, up to which a condition holds, given that it fails from there on. It
/// is found by bisection in the logarithm.
pub(crate) fn reach(limit: f64, holds: impl Fn(f64) -> bool) -> f64 {
    let (mut inside, mut outside) = (NEAREST, limit.min(FARTHEST));
    if holds(outside) {
        return outside;
    }
    if outside <= inside || !holds(inside) {
        return 0.0;
    }
    while outside - inside > PRECISION * inside {
        let middle = (inside * outside).sqrt();
        *if holds(middle) { &mut inside } else { &mut outside } = middle;
    }
    inside * (1.0 - PRECISION)
}
