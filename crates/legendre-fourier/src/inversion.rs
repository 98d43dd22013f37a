//! The result of an inversion, and the step to it from the damped sums.

use charfn_simd::{Kernel, LANES, Lanes, dispatch};

use crate::approx::{Approx, ApproxBlock, Targets};
use crate::integrand::Integrand;
use crate::points::{PointBlock, Points};
use crate::shape::Shape;

/// Results smaller than this may have underflowed on the way.
const UNDERFLOW: f64 = 1e-290;

/// How an [`Inversion`] was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// From even samples, by the trapezoid rule.
    Trapezoid,
    /// From Legendre series of the integrand, each integrated against the oscillation exactly.
    Filon,
    /// The same, cut short by the limit on work. Another contour is unlikely to do better.
    Exhausted,
    /// From Chernoff's bound alone, because the source has lost its digits on this contour.
    LostDigits,
    /// Not at all, because the contour is not inside the strip or passes through 0 or 1. Every error is infinite.
    BadContour,
    /// The integral is 0, because X is certain.
    Certain,
}

/// The integrals I(k) of an [`Integrand`] along one contour, for each point and each column.
#[derive(Clone, Debug)]
pub struct Inversion {
    method: Method,
    damping: Damping,
    columns: usize,
    blocks: Vec<ApproxBlock>,
}

/// The multiples of a pole's residue that turn an integral into an expectation.
///
/// The expectation above k is the integral right of both poles, and that below k comes from the
/// integral left of both. Moving the contour there crosses the poles in between. Even sampling with
/// period L also adds 1/(e<sup>|α − pole|L</sup> − 1) of each residue, which is taken out here.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ResidueWeights {
    /// For the expectation above k.
    pub above: f64,
    /// For the expectation below k.
    pub below: f64,
    /// The rounding error of either.
    pub error: f64,
}

/// How integrals follow from the damped sums S(k) = I(k) / (m(α) e^((s − α)k)) that a method returns.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Damping {
    pub(crate) shape: Shape,
    pub(crate) alpha: f64,
    /// ln m(α).
    pub(crate) log_scale: f64,
    /// The period in k that even sampling imposes; infinite if there is none.
    pub(crate) period: f64,
    /// A bound on aliasing, in I(k).
    pub(crate) aliasing: Targets,
}

impl Damping {
    /// One that has no scale and no aliasing.
    pub(crate) const fn plain(shape: Shape, alpha: f64) -> Self {
        Self { shape, alpha, log_scale: 0.0, period: f64::INFINITY, aliasing: Targets::all(0.0) }
    }

    /// s − α: the slope in k of ln(I/S).
    #[inline(always)]
    pub(crate) fn exponent(&self) -> f64 {
        self.shape.exponent(self.alpha)
    }

    /// The square root of I(k)/S(k), and the relative error of its square, which is the absolute one of its
    /// exponent. The square itself may underflow where the sum of a derivative is large enough to make up for it.
    #[inline(always)]
    pub(crate) fn root_of_scale<V: Lanes>(&self, lanes: V, points: &PointBlock) -> [V; 2] {
        let exponent = self.exponent();
        let error = lanes.load(&points.error) * exponent.abs()
            + 2.0 * f64::EPSILON * (2.0 + self.log_scale.abs());
        [(lanes.load(&points.k) * (0.5 * exponent) + 0.5 * self.log_scale).exp(), error]
    }

    /// The integrals of a column, from its sums and the [root of their scale](Self::root_of_scale).
    #[inline(always)]
    pub(crate) fn undamp<V: Lanes>(
        &self,
        [root, scale_error]: [V; 2],
        column: usize,
        sum: &ApproxBlock,
    ) -> ApproxBlock {
        let value = root.load(&sum.value);
        let error = value.abs().mul_add(scale_error, root.load(&sum.error));
        let error = (error * root).mul_add(root, root.splat(self.least_error(column)));
        ApproxBlock { value: (value * root * root).store(), error: error.store() }
    }

    /// The error of a column's integrals that is not that of its sums.
    #[inline(always)]
    pub(crate) fn least_error(&self, column: usize) -> f64 {
        self.aliasing.of(column) + UNDERFLOW
    }

    #[inline]
    pub(crate) fn residue_weights(&self) -> [ResidueWeights; 2] {
        let weights = |pole: f64| {
            let exponent = (self.alpha - pole).abs() * self.period;
            let share = 1.0 / exponent.exp_m1();
            // The exponent has four roundings, and they move the share by as much of the exponent.
            let error = if share > 0.0 { share * exponent * 4.0 * f64::EPSILON } else { 0.0 };
            if self.alpha > pole {
                ResidueWeights { above: -share, below: -1.0 - share, error }
            } else {
                ResidueWeights { above: 1.0 + share, below: share, error }
            }
        };
        [weights(0.0), weights(1.0)]
    }
}

impl Inversion {
    /// The integrals for an X that is always 0, at points on one side of 0: they vanish on a contour
    /// far out on that side, and only the residues remain.
    pub fn of_certain(integrand: &Integrand<'_>, points: &Points, are_positive: bool) -> Self {
        let (alpha, columns) = (if are_positive { 2.0 } else { -1.0 }, integrand.columns());
        let blocks = vec![ApproxBlock::default(); points.blocks.len() * columns];
        Self {
            method: Method::Certain,
            damping: Damping::plain(integrand.shape, alpha),
            columns,
            blocks,
        }
    }

    /// Integrals of which nothing is known.
    pub(crate) fn on_bad_contour(integrand: &Integrand<'_>, points: &Points) -> Self {
        let mut inversion = Self::of_certain(integrand, points, true);
        inversion.blocks.fill(ApproxBlock::UNKNOWN);
        Self { method: Method::BadContour, ..inversion }
    }

    /// From the damped sums. Each block of points in turn has one for each column.
    pub(crate) fn new(
        method: Method,
        damping: Damping,
        points: &Points,
        mut blocks: Vec<ApproxBlock>,
    ) -> Self {
        let columns = blocks.len() / points.blocks.len();
        dispatch(Undamp { damping: &damping, points, columns, sums: &mut blocks });
        Self { method, damping, columns, blocks }
    }

    /// How it was found.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The integral for the point at an index, in one column.
    ///
    /// # Panics
    ///
    /// If there is no such column, or the index is past the last block of points.
    pub fn integral(&self, index: usize, column: usize) -> Approx {
        self.blocks[index / LANES * self.columns..][..self.columns][column].get(index % LANES)
    }

    /// The same without its other columns.
    #[must_use]
    pub fn into_first_column(self) -> Self {
        Self { blocks: self.blocks.into_iter().step_by(self.columns).collect(), columns: 1, ..self }
    }

    /// For vector kernels: the integrals. Each block of points in turn has one entry for each column.
    #[inline]
    pub fn into_blocks(self) -> Vec<ApproxBlock> {
        self.blocks
    }

    /// How much to add of the residues at z = 0 and z = 1.
    #[inline]
    pub fn residue_weights(&self) -> [ResidueWeights; 2] {
        self.damping.residue_weights()
    }
}

struct Undamp<'a> {
    damping: &'a Damping,
    points: &'a Points,
    columns: usize,
    sums: &'a mut [ApproxBlock],
}

impl Kernel for Undamp<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) {
        for (points, sums) in
            self.points.blocks.iter().zip(self.sums.chunks_exact_mut(self.columns))
        {
            let root = self.damping.root_of_scale(lanes, points);
            for (column, sum) in sums.iter_mut().enumerate() {
                *sum = self.damping.undamp(root, column, sum);
            }
        }
    }
}
