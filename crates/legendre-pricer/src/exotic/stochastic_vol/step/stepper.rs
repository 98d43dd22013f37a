//! The steps of one pass.

use charfn_simd::{ComplexBlock, ComplexLanes, Field, Kernel, Lanes, dispatch};

use super::dynamics::Dynamics;
use super::epochs::{Epoch, Epochs};
use super::levy::LevyPart;
use super::matrices::Matrices;
use super::propagator::Exponent;
use crate::Error;
use crate::curves::TIME_ROUNDING;
use crate::exotic::contract::{Date, REGULAR_GAPS};
use crate::exotic::stochastic_vol::value::{Axis, ValueSpectrum};
use crate::exotic::stochastic_vol::variance::{Generator, Shear};
use crate::exotic::value::TERMS;

/// The matrices of other gaps are kept while there are no more blocks of entries than this: 128 megabytes.
const KEPT_ENTRIES: usize = 1 << 20;
/// A panel's last terms overstate its error by at least this factor.
const PANEL_MARGIN: f64 = 16.0;
/// They are never asked to be smaller than this, which is their rounding.
const PANEL_ROUNDING: f64 = 1e-14;
/// The most that rounding may cost the steps, in a value of at most 1.
const MOST_ROUNDING: f64 = 1e-2;
/// The nanoseconds that one block of entries takes in a product of matrices, for each node, and in a step.
const PRODUCT_COST: f64 = 2.5;
const STEP_COST: f64 = 5.0;

/// Which way a pass goes through its dates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    /// It carries a value back from maturity.
    Backwards,
    /// It carries a density forwards from today.
    Forwards,
}

/// Carries spectra over the gaps between dates.
pub(crate) struct Stepper<'a> {
    dynamics: &'a Dynamics<'a>,
    axis: &'a Axis,
    direction: Direction,
    levy: LevyPart,
    epochs: Epochs<'a>,
    /// The epoch that the spectra are in, the shifts of its shear if it has one, and its matrices for the latest gaps.
    epoch: Epoch,
    shifts: Option<ValueSpectrum>,
    propagators: Vec<(f64, Vec<Matrices>)>,
    /// The error allowed in a panel of matrices.
    allowed: f64,
    stiffness: f64,
    /// The nanoseconds that the steps have taken, by a model of their cost.
    pub cost: f64,
}

impl<'a> Stepper<'a> {
    /// The steps to some `dates`, with an even number of `nodes`. Cutting off the variance, and interpolating in the
    /// frequency, may each cost the probability `escape`.
    pub(crate) fn new(
        dynamics: &'a Dynamics<'a>,
        (axis, nodes, shear): (&'a Axis, usize, Shear),
        dates: &[Date],
        direction: Direction,
        escape: f64,
    ) -> Result<Self, Error> {
        let (maturity, first, last) =
            (dynamics.maturity, dates[0].time, dates[dates.len() - 1].time);
        let shortest = dates.iter().map(|date| date.gap).fold(maturity, f64::min);
        let epochs = Epochs::new(dynamics, (axis, nodes), first, shear, escape);
        let stiffness = epochs.stiffness();
        if stiffness * f64::EPSILON > MOST_ROUNDING {
            let reason = "the variance moves too many times faster than the option lives for a step to keep any digits";
            return Err(Error::Unsupported { reason });
        }
        Ok(Self {
            dynamics,
            axis,
            direction,
            levy: LevyPart::new(dynamics.levy.as_ref(), axis, shortest / maturity)?,
            epoch: epochs.at(if direction == Direction::Forwards { first } else { last }),
            epochs,
            shifts: None,
            propagators: Vec::new(),
            allowed: (PANEL_MARGIN * escape / dates.len() as f64).max(PANEL_ROUNDING),
            stiffness,
            cost: 0.0,
        })
    }

    /// Today's value at today's variance, as one row. Forwards, this takes one row to today's density instead. A
    /// certain variance has two rows, of which only the first counts.
    pub(crate) fn today(&self, spectrum: ValueSpectrum) -> ValueSpectrum {
        let is_forwards = self.direction == Direction::Forwards;
        match self.epochs.grid(self.epoch) {
            Some(grid) => {
                self.epochs.interpolate(spectrum, (grid, &[self.dynamics.process.v0]), is_forwards)
            }
            None => {
                spectrum.mixed(1 + usize::from(is_forwards), |new, old| f64::from(new + old == 0))
            }
        }
    }

    /// The variance of each row, unless that is certain.
    pub(crate) fn variances(&self) -> Option<&[f64]> {
        self.epochs.grid(self.epoch).map(|grid| &grid.variances[..])
    }

    /// What rounding and the model's own error may have changed so far, in a value of at most 1 and in its first
    /// two derivatives.
    pub(crate) fn errors(&self) -> [f64; 3] {
        let [value, slope, bend] = self.levy.errors;
        [value + f64::EPSILON * self.stiffness, slope, bend]
    }

    /// Moves all the spectra to the grid of a date.
    pub(crate) fn enter(&mut self, date: &Date, spectra: &mut [ValueSpectrum]) {
        let next = self.epochs.at(date.time);
        if next != self.epoch {
            for spectrum in spectra {
                *spectrum = self.epochs.regrid(spectrum.clone(), self.epoch, next);
            }
            (self.epoch, self.shifts, self.propagators) = (next, None, Vec::new());
        }
    }

    /// The place of a gap's matrices among those that are kept, unless the variance is certain.
    fn propagator(&mut self, gap: f64) -> Option<usize> {
        let (grid, shear) = (self.epochs.grid(self.epoch)?, self.epochs.shear(self.epoch));
        let (nodes, slack) = (grid.variances.len(), TIME_ROUNDING * self.dynamics.maturity);
        let entries = self.axis.blocks() * nodes * nodes;
        self.cost += STEP_COST * entries as f64;
        if let Some(at) = self.propagators.iter().position(|kept| (kept.0 - gap).abs() <= slack) {
            return Some(at);
        }
        if self.shifts.is_none() && shear.slope != 0.0 {
            self.shifts = Some(self.epochs.shifts(shear, &grid.variances));
        }
        self.propagators.truncate((KEPT_ENTRIES / entries).saturating_sub(1).min(REGULAR_GAPS));
        let generator = Generator::new(&self.dynamics.process, grid, shear);
        let exponent =
            Exponent { generator, gap, is_adjoint: self.direction == Direction::Forwards };
        let (matrices, products) = exponent.propagator(self.axis, self.allowed);
        self.cost += PRODUCT_COST * (products * nodes.pow(3) + TERMS * entries) as f64;
        self.propagators.insert(0, (gap, matrices));
        Some(0)
    }

    /// Carries a spectrum over the gap that leads to a date.
    pub(crate) fn step(&mut self, date: &Date, spectrum: &mut ValueSpectrum) {
        let matrices = self.propagator(date.gap).map(|at| &self.propagators[at].1[..]);
        self.shifts.iter().for_each(|shifts| spectrum.shift(shifts, 1.0));
        dispatch(Step { stepper: self, matrices, date, spectrum });
        self.shifts.iter().for_each(|shifts| spectrum.shift(shifts, -1.0));
    }
}

struct Step<'a> {
    stepper: &'a Stepper<'a>,
    matrices: Option<&'a [Matrices]>,
    date: &'a Date,
    spectrum: &'a mut ValueSpectrum,
}

impl Kernel for Step<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) {
        let Self {
            stepper: Stepper { dynamics, axis, direction, levy, .. },
            matrices,
            date,
            spectrum,
        } = self;
        // A certain variance adds a normal law to the Lévy part.
        let process = &dynamics.process;
        let variance =
            if matrices.is_some() { 0.0 } else { process.integral(date.time - date.gap, date.gap) };
        let shift = (dynamics.drift + date.drift) * date.gap + process.convexity * variance;
        let turn = if *direction == Direction::Forwards { -1.0 } else { 1.0 };
        let mut before = vec![ComplexBlock::default(); spectrum.rows()];
        for (block, waves) in spectrum.blocks_mut().enumerate() {
            let omega = lanes.load(&axis.frequencies(block));
            let log = ComplexLanes::load(lanes, &levy.logs[block]) * (date.gap / dynamics.maturity);
            let (size, phase) = (log.re - omega * omega * (0.5 * variance), log.im + omega * shift);
            let factor = ComplexLanes::new(size + axis.damping(omega), phase * turn).exp();
            if let Some(matrices) = matrices {
                before.copy_from_slice(waves);
                matrices[block].apply(factor, &before, waves);
            } else {
                for wave in waves {
                    *wave = (ComplexLanes::load(lanes, wave) * factor).store();
                }
            }
        }
    }
}
