//! The exercise region over the option's life: no boundary, one, or two that may meet.
//!
//! Above the upper boundary the value does not depend on what happens below it, and the reverse holds
//! for the lower one. So each solves its own equation, and only the time at which they meet involves
//! both. With more time left than that, exercise never pays.

use charfn_simd::{Kernel, Lanes, dispatch};

use super::collocation::Target;
use super::curve::BoundaryCurve;
use super::equation::Directions;
use super::put::{Edge, UnitPut};

/// Beyond this σ√T, the boundary settles within a fraction of the maturity that is lost to rounding.
const LARGEST_DEVIATION: f64 = 1e6;
/// The upper boundary's equation has no solution soon after the two have met. So a piece goes only
/// this factor beyond the root at which they are expected to.
const OVERSHOOT: f64 = 1.02;
/// The fraction of the last piece over which the speed of their approach is measured.
const SLOPE_SPAN: f64 = 0.1;
/// Enough halvings to find the root at which they meet to rounding.
const HALVINGS: usize = 50;

/// The boundaries of a put's exercise region.
#[derive(Clone, Debug)]
pub(super) struct Region {
    pub put: UnitPut,
    pub directions: Directions,
    /// The upper boundary, and then the lower.
    pub curves: Vec<BoundaryCurve>,
    /// The root of the time left at which the region closes, or 1 if it is open today.
    pub reach: f64,
}

impl Region {
    /// `None` if Newton's method fails even on short pieces, or the deviation is too large.
    pub(super) fn find(put: UnitPut, directions: Directions, target: Target) -> Option<Self> {
        if put.deviation > LARGEST_DEVIATION {
            return None;
        }
        let curve = |edge| BoundaryCurve::new(edge, directions, target);
        let (curves, reach) = match (put.upper_edge().map(curve), put.lower_edge().map(curve)) {
            (None, _) => (Vec::new(), 0.0),
            (Some(mut upper), None) => {
                upper.extend(1.0)?;
                (vec![upper], 1.0)
            }
            (Some(mut upper), Some(mut lower)) => {
                let reach = extend_both(&mut upper, &mut lower)?;
                (vec![upper, lower], reach)
            }
        };
        Some(Self { put, directions, curves, reach })
    }
}

/// Builds two boundaries up to today or until they meet, and returns that root.
fn extend_both(upper: &mut BoundaryCurve, lower: &mut BoundaryCurve) -> Option<f64> {
    let (width, edges) = (upper.edge.start - lower.edge.start, [upper.edge, lower.edge]);
    let may_meet = edges.iter().any(|edge| edge.perpetual.is_none());
    let guessed = |root: f64| edges.iter().map(|edge| dispatch(Guess(edge, root))).sum::<f64>();
    // Depths grow about like the square of the root.
    let closing = |root: f64, depths: f64| root * (width / depths).sqrt();
    let mut until =
        if may_meet { (0..3).fold(1.0, |root, _| closing(root, guessed(root))) } else { 1.0 };
    loop {
        let start = upper.reach();
        upper.add_piece((OVERSHOOT * until).min(1.0))?;
        let end = upper.reach();
        lower.extend(end)?;
        let depths = |root| upper.depth(root) + lower.depth(root);
        if depths(end) >= width {
            let halve = |(open, closed): (f64, f64), _| {
                let middle = 0.5 * (open + closed);
                if depths(middle) < width { (middle, closed) } else { (open, middle) }
            };
            return Some((0..HALVINGS).fold((start, end), halve).0);
        }
        if end >= 1.0 {
            return Some(1.0);
        }
        if may_meet {
            let before = end - SLOPE_SPAN * (end - start);
            let slope = (depths(end) - depths(before)) / (end - before);
            until = if slope > 0.0 { end + (width - depths(end)) / slope } else { 1.0 };
        }
    }
}

/// The first guess at a boundary's depth, at one root.
struct Guess<'a>(&'a Edge, f64);

impl Kernel for Guess<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> f64 {
        self.0.guess(lanes.splat(self.1)).least()
    }
}
