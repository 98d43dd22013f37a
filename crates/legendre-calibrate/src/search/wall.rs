//! The edge of a model's joint condition, found by probing.
//!
//! Bounds are known in advance, but a condition such as NIG's |β| < α shows only as a refusal to
//! build the model. Real surfaces often want a model on that edge, and a search that merely
//! shortens refused steps stalls where it first touches. So the edge is located by bisection and
//! treated as a plane, along which the search can slide.

use nalgebra::DVector;

use super::space::Space;

/// Bisection halves an interval this many times, which exhausts a double.
const BISECTIONS: usize = 50;

/// The sideways shift that measures the plane's tilt, and how far the edge may move under it.
const SHIFT: f64 = 1e-7;
const REACH: f64 = 1e-3;

/// A step covers at most this share of the distance to the edge, where models degenerate.
const APPROACH: f64 = 0.9;

/// The edge as a plane, seen from a valid point.
pub(super) struct Wall {
    /// The unit normal, pointing out of the valid region.
    normal: DVector<f64>,
    /// The distance to the plane.
    distance: f64,
    /// The share of the refused step that lies before the edge.
    share: f64,
}

impl Wall {
    /// The wall that `step` from the valid point `x` runs into, if any.
    pub(super) fn across(space: &Space, x: &DVector<f64>, step: &DVector<f64>) -> Option<Self> {
        if space.admits(&(x + step)) {
            return None;
        }
        let share = crossing(space, x, step, 0.0, 1.0);
        let (contact, heading) = (x + step * share, step.normalize());
        // A shift s along axis i moves the crossing by −s nᵢ / (n · heading).
        let tilt = DVector::from_fn(x.len(), |i, _| {
            let shift = if contact[i] + SHIFT > space.limit(i, 1.0) { -SHIFT } else { SHIFT };
            let mut shifted = contact.clone();
            shifted[i] += shift;
            -crossing(space, &shifted, &heading, -REACH, REACH) / shift
        });
        let normal = tilt.try_normalize(0.0).unwrap_or(heading);
        Some(Self { distance: share * normal.dot(step), normal, share })
    }

    pub(super) fn normal(&self) -> &DVector<f64> {
        &self.normal
    }

    /// How far a step may go along the normal.
    pub(super) fn room(&self) -> f64 {
        APPROACH * self.distance
    }

    /// The refused step, cut short of the wall.
    pub(super) fn short_of(&self, step: &DVector<f64>) -> DVector<f64> {
        step * (APPROACH * self.share)
    }

    /// A step along the plane, pulled back inside where the true edge curves away from it.
    pub(super) fn retreat(
        &self,
        space: &Space,
        x: &DVector<f64>,
        step: DVector<f64>,
    ) -> Option<DVector<f64>> {
        let end = x + &step;
        if space.admits(&end) {
            return Some(step);
        }
        let edge = crossing(space, &end, &self.normal, -step.norm(), 0.0);
        let end = space.clamp(end + &self.normal * (edge - (self.distance - self.room())));
        space.admits(&end).then(|| end - x)
    }
}

/// The last t in [`valid`, `invalid`] at which `x + t direction` is a valid model.
fn crossing(
    space: &Space,
    x: &DVector<f64>,
    direction: &DVector<f64>,
    mut valid: f64,
    mut invalid: f64,
) -> f64 {
    for _ in 0..BISECTIONS {
        let t = 0.5 * (valid + invalid);
        *(if space.admits(&(x + direction * t)) { &mut valid } else { &mut invalid }) = t;
    }
    valid
}
