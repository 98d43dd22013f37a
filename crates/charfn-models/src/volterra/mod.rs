//! Heston's model with memory: v = v₀ + K ∗ [κ(θ − v) dt + ξ√v dZ], where ∗ is convolution in time.
//!
//! With w = z(z − 1)/2 and b = κ − ρξz, its transform comes from a Riccati-Volterra equation (El Euch
//! and Rosenbaum, 2019; Abi Jaber, Larsson and Pulido, 2019):
//!
//! h = K ∗ F(h),  F(h) = w − bh + ξ²h²/2,  ln m = v₀ ∫F(h) dt + κθ ∫h dt.
//!
//! That has no closed form, and it is stiff at high frequencies. So h is taken to be one polynomial,
//! on a [`grid`] that crowds towards t = 0. A [`kernel`] then becomes a real matrix that every
//! frequency shares, and the frequencies fill the lanes of a vector as they [`solve`] the equation.
//! A long [`line`](mod@line) of them is interpolated from a few. One more linear equation gives the
//! whole [`gradient`]. A law is [`prepared`] once for its maturity: that finds the grid that it needs,
//! a finer one that tells its error, and its [`strip`].

mod basis;
mod convergence;
mod equation;
mod exponentials;
mod gradient;
mod grid;
mod kernel;
mod line;
mod matrix;
mod newton;
mod power;
mod prepared;
mod solve;
mod strip;

use std::array::from_fn;

use charfn_simd::{Block, ComplexBlock};

pub(crate) use kernel::KernelKind;
pub(crate) use prepared::{FINEST_TOLERANCE, Solver};

use crate::model::Inner;
use crate::transform::Transform;
use crate::{Law, Strip};
use gradient::Differentiated;
use prepared::Prepared;
use solve::Problem;

/// A value errs by no more than this many times its distance from that on the finer grid, so long as
/// the finer grid is twice as accurate. It is usually thirty times as accurate.
const GAP_MARGIN: f64 = 2.0;
/// A term of a derivative is a product of up to three solutions, each with its own error.
const FACTORS: f64 = 3.0;

/// The transform of a model whose values are Heston's five, and then those of its kernel.
pub(crate) struct Volterra(pub(crate) KernelKind);

impl Volterra {
    fn prepared(&self, law: Law<'_>) -> std::sync::Arc<Prepared> {
        let Inner::Solver(solver) = law.model().inner() else {
            unreachable!("a model with memory is given a solver when it is made")
        };
        solver.prepared(self.0, law.model().values(), law.maturity())
    }
}

impl Transform for Volterra {
    fn values(&self, law: Law<'_>, points: &[ComplexBlock], logs: &mut [ComplexBlock]) {
        line::values(self.prepared(law).coarse(), points, logs);
    }

    fn errors(
        &self,
        law: Law<'_>,
        points: &[ComplexBlock],
        logs: &mut [ComplexBlock],
        errors: &mut [Block],
    ) {
        let prepared = self.prepared(law);
        let solved = Problem::solve_pair(prepared.pair_for(points), points);
        for ((log, error), [coarse, fine]) in logs.iter_mut().zip(errors).zip(solved.as_chunks().0)
        {
            let gap = |lane| (coarse.log.get(lane) - fine.log.get(lane)).norm();
            *error = from_fn(|lane| GAP_MARGIN * gap(lane) + coarse.error(lane));
            *log = coarse.log;
        }
    }

    fn gradients(
        &self,
        law: Law<'_>,
        points: &[ComplexBlock],
        logs: &mut [ComplexBlock],
        gradients: &mut [ComplexBlock],
    ) {
        let rows = gradients.chunks_exact_mut(law.model().values().len() + 1);
        let found = self.prepared(law).coarse().differentiate(points);
        for ((log, row), Differentiated { solved, slopes }) in logs.iter_mut().zip(rows).zip(found)
        {
            *log = solved.log;
            row.iter_mut().zip(slopes).for_each(|(entry, slope)| *entry = slope.value);
        }
    }

    fn slope_errors(
        &self,
        law: Law<'_>,
        points: &[ComplexBlock],
        direction: &[f64],
        slopes: &mut [ComplexBlock],
        errors: &mut [Block],
    ) {
        let prepared = self.prepared(law);
        let [coarse, fine] =
            [prepared.coarse(), prepared.fine()].map(|on| on.differentiate(points));
        let pairs = coarse.iter().zip(&fine);
        for ((slope, error), (coarse, fine)) in slopes.iter_mut().zip(errors).zip(pairs) {
            let (own, check) = (coarse.along(direction), fine.along(direction));
            *slope = own.value;
            *error = from_fn(|lane| {
                let gap = (own.value.get(lane) - check.value.get(lane)).norm();
                GAP_MARGIN * gap + FACTORS * coarse.solved.precision[lane] * own.size[lane]
            });
        }
    }

    fn strip(&self, law: Law<'_>, _: bool) -> Strip {
        self.prepared(law).strip()
    }

    fn cost(&self, law: Law<'_>) -> f64 {
        self.prepared(law).cost()
    }

    fn inner(&self, _: &[f64], tolerance: f64) -> Inner {
        Inner::Solver(Box::new(Solver::new(tolerance)))
    }
}
