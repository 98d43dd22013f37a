//! When an iteration may stop, lane by lane.

use charfn_simd::{ComplexLanes, Lanes, Mask, Number};

/// Each node adds this share of the solution to its rounding error.
pub(super) const NODE_ROUNDING: f64 = 2.0 * f64::EPSILON;

pub(super) struct Convergence<V: Lanes> {
    /// The relative error to reach.
    target: V,
    rounding: f64,
    last_change: V,
    pub(super) is_done: V::Mask,
}

impl<V: Lanes> Convergence<V> {
    #[inline(always)]
    pub(super) fn new(target: V, degree: usize) -> Self {
        let (rounding, zero) = (NODE_ROUNDING * degree as f64, target.splat(0.0));
        Self { target, rounding, last_change: zero, is_done: zero.lt(zero) }
    }

    /// The relative error of a solution that is done.
    #[inline(always)]
    pub(super) fn precision(&self) -> V {
        self.target + self.rounding
    }

    /// Whether every lane is done, after a step that changed a solution of this `norm`.
    ///
    /// With changes that fall by a ratio r, this one and all that follow sum to `change`/(1 − r). A
    /// lane that has overflowed is done too.
    #[inline(always)]
    pub(super) fn is_reached(&mut self, change: V, norm: V) -> bool {
        let is_small = change.lt(self.target * norm * (-(change / self.last_change) + 1.0));
        let is_moving = (norm * self.rounding).lt(change);
        (self.is_done, self.last_change) = (self.is_done | is_small | !is_moving, change);
        self.is_done.all()
    }

    /// Gives the lanes that are not done another value.
    #[inline(always)]
    pub(super) fn fill_rest(&self, solution: &mut [ComplexLanes<V>], value: f64) {
        for entry in solution {
            *entry = ComplexLanes::select(self.is_done, *entry, entry.constant(value));
        }
    }
}
