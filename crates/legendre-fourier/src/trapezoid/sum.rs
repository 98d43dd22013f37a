//! Even samples, kept so that they can be summed at any points.

use charfn_simd::Lanes;

use super::terms::Terms;
use super::{direct, series};
use crate::approx::{ApproxBlock, Targets};
use crate::inversion::{Damping, Inversion, Method, ResidueWeights};
use crate::points::{PointBlock, Points};
use crate::shape::Shape;

/// The trapezoid rule's sum for an [`Integrand`](crate::Integrand), from
/// [`sample_evenly`](crate::Integrand::sample_evenly).
///
/// It serves a caller who works through its points a block at a time, with nothing allocated. Its errors
/// hold only at points within the extent that it was sampled for, and are infinite until then.
#[derive(Clone, Debug)]
pub struct EvenSum {
    pub(super) terms: Terms,
    pub(super) damping: Damping,
    /// The damped errors allowed for the degrees that a series drops.
    pub(super) for_degrees: Targets,
}

impl Default for EvenSum {
    fn default() -> Self {
        Self::new()
    }
}

impl EvenSum {
    /// Room for a sum.
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            terms: Terms::new(),
            damping: Damping::plain(Shape::Ramp, 0.5),
            for_degrees: Targets::all(0.0),
        }
    }

    /// For vector kernels: the integrals of the first column at eight points.
    #[inline(always)]
    pub fn at<V: Lanes>(&self, lanes: V, points: &PointBlock) -> ApproxBlock {
        let root = self.damping.root_of_scale(lanes, points);
        self.damping.undamp(root, 0, &direct::first_column(lanes, &self.terms, points))
    }

    /// As [`Inversion::residue_weights`].
    #[inline]
    pub fn residue_weights(&self) -> [ResidueWeights; 2] {
        self.damping.residue_weights()
    }

    /// The integrals of every column at all the points, by the cheaper way of summing.
    pub fn invert(&self, points: &Points) -> Inversion {
        let (terms, extent, count) = (&self.terms, points.extent, self.terms.mean_length());
        let by_series = series::cost(extent, count, terms.spacing)
            < direct::cost(extent, count, terms.columns.len());
        let sums = by_series.then(|| series::sum(terms, points, self.for_degrees)).flatten();
        Inversion::new(
            Method::Trapezoid,
            self.damping,
            points,
            sums.unwrap_or_else(|| direct::sum(terms, points)),
        )
    }
}
