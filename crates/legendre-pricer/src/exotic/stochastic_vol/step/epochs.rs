//! The grid in the variance that each date uses, and how a spectrum passes from one to the next.
//!
//! On early dates the variance is still close to today's. They get narrower grids of their own, on which the same
//! number of nodes gives about ten times the accuracy.

use super::dynamics::Dynamics;
use super::propagator::Exponent;
use crate::exotic::stochastic_vol::value::{Axis, ValueSpectrum};
use crate::exotic::stochastic_vol::variance::{Generator, Shear, VarianceGrid};

/// The fractions of the maturity up to which the narrower grids serve. An American option's gaps change there
/// anyway, so it needs no more matrices for them.
pub(crate) const FIRST_HORIZON: f64 = 1.0 / 128.0;
const SECOND_HORIZON: f64 = 1.0 / 8.0;
/// After this fraction of the maturity the shear is halved. The payoff's kink is at the same y for every variance,
/// and the boundary has only begun to leave it.
const LATE: f64 = 7.0 / 8.0 + 1e-9;

/// The grids of one pass.
pub(super) struct Epochs<'a> {
    dynamics: &'a Dynamics<'a>,
    axis: &'a Axis,
    shear: Shear,
    /// Each with its horizon, from the shortest. A certain variance needs none.
    grids: Vec<(f64, VarianceGrid)>,
}

/// The dates that have one grid and one shear.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Epoch {
    grid: usize,
    is_late: bool,
}

impl<'a> Epochs<'a> {
    /// The grids of some `nodes` for dates that begin at the time `first`.
    pub(super) fn new(
        dynamics: &'a Dynamics<'a>,
        (axis, nodes): (&'a Axis, usize),
        first: f64,
        shear: Shear,
        escape: f64,
    ) -> Self {
        let [near, early] =
            [FIRST_HORIZON, SECOND_HORIZON].map(|fraction| fraction * dynamics.maturity);
        let mut horizons = vec![near, early.max(first), dynamics.maturity];
        horizons.retain(|&horizon| horizon >= first && dynamics.process.xi > 0.0);
        horizons.dedup();
        let grid =
            |horizon| (horizon, VarianceGrid::new(&dynamics.process, horizon, nodes, escape));
        Self { dynamics, axis, shear, grids: horizons.into_iter().map(grid).collect() }
    }

    /// The greatest norm of a generator at the frequency 0, times its horizon. The steps' rounding is ε times that.
    pub(super) fn stiffness(&self) -> f64 {
        let norm = |(horizon, grid): &(f64, VarianceGrid)| {
            let generator = Generator::new(&self.dynamics.process, grid, Shear::NONE);
            Exponent { generator, gap: *horizon, is_adjoint: false }.norm(0.0)
        };
        self.grids.iter().map(norm).fold(0.0, f64::max)
    }

    /// The epoch of a date.
    pub(super) fn at(&self, time: f64) -> Epoch {
        let shorter = self.grids.iter().take(self.grids.len().saturating_sub(1));
        let grid = shorter.take_while(|grid| grid.0 < time).count();
        Epoch { grid, is_late: self.shear.slope != 0.0 && time > LATE * self.dynamics.maturity }
    }

    /// Its grid, unless the variance is certain.
    pub(super) fn grid(&self, epoch: Epoch) -> Option<&VarianceGrid> {
        self.grids.get(epoch.grid).map(|(_, grid)| grid)
    }

    pub(super) fn shear(&self, epoch: Epoch) -> Shear {
        Shear {
            slope: if epoch.is_late { 0.5 * self.shear.slope } else { self.shear.slope },
            ..self.shear
        }
    }

    /// The shifts that take rows at some variances from y to y − β(v).
    pub(super) fn shifts(&self, shear: Shear, variances: &[f64]) -> ValueSpectrum {
        ValueSpectrum::shifts(
            self.axis,
            &variances.iter().map(|&v| shear.at(v)[0]).collect::<Vec<_>>(),
        )
    }

    /// Interpolates a value from a grid to other variances. The transpose takes a density from them to the grid.
    pub(super) fn interpolate(
        &self,
        mut spectrum: ValueSpectrum,
        (grid, variances): (&VarianceGrid, &[f64]),
        is_transposed: bool,
    ) -> ValueSpectrum {
        let shares: Vec<_> =
            variances.iter().map(|&variance| grid.interpolation(variance)).collect();
        let [from, to] =
            if is_transposed { [variances, &grid.variances] } else { [&grid.variances, variances] };
        spectrum.shift(&self.shifts(self.shear, from), 1.0);
        let mut mixed = spectrum.mixed(to.len(), |new, old| {
            if is_transposed { shares[old][new] } else { shares[new][old] }
        });
        mixed.shift(&self.shifts(self.shear, to), -1.0);
        mixed
    }

    /// Takes a value to an earlier epoch, or a density to a later one.
    pub(super) fn regrid(&self, spectrum: ValueSpectrum, from: Epoch, to: Epoch) -> ValueSpectrum {
        if from.grid == to.grid {
            return spectrum;
        }
        let [narrow, wide] =
            [from.grid.min(to.grid), from.grid.max(to.grid)].map(|at| &self.grids[at].1);
        self.interpolate(spectrum, (wide, &narrow.variances), to.grid > from.grid)
    }
}
