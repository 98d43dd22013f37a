//! One pass as prices, deltas and gammas in money, with their errors.
//!
//! An option with no barrier is homogeneous in its spot and strike. So a chain is one function of
//! ln(S/K), which the pass resolves at each strike's point. A chain with a barrier is read from the
//! distribution of the paths that survive it, by [duality](super::siegmund).

use super::replication::Replication;
use super::siegmund::SiegmundDual;
use crate::curves::Period;
use crate::estimate::UNKNOWN;
use crate::exotic::budget::CashGreeks;
use crate::exotic::contract::{BoundedPut, Timeline};
use crate::exotic::induction::{GridOffset, Induction, Pass, PassSettings, Sighting};
use crate::exotic::model::Starts;
use crate::{Curves, Error, Estimate, Model};

/// A date's errors add up to about this many thresholds: one for each cell that is near the limit.
const THRESHOLDS_A_DATE: f64 = 10.0;
/// The payoff and the range of the walk cost about as much error as this many dates.
const FIXED_DATES: f64 = 4.0;
/// A cash dividend costs about as much as this many, as it divides a kink down to the threshold.
const DIVIDEND_DATES: f64 = 4.0;
/// A chain's walks reach more cells than one, which multiplies the count by about this.
const CHAIN_THRESHOLDS: f64 = 2.0;
/// The greatest threshold, as a fraction of the largest value. Coarser passes are hardly cheaper.
const GREATEST_THRESHOLD: f64 = 1e-7;
/// The least threshold, as the same. Below it there is only rounding.
const LEAST_THRESHOLD: f64 = 1e-16;
/// How much lower the threshold starts when derivatives are wanted. The value is empirical.
const GREEK_MARGIN: f64 = 100.0;
/// A bound on |Pₙ′| near either grid offset, for the first degrees that a panel lacks.
const SLOPE_GAIN: f64 = 6.0;
/// The same for |Pₙ″|.
const BEND_GAIN: f64 = 120.0;
/// The bound on |Pₙ′| there for n ≤ 5. The model's error is as smooth as the value, which the panel
/// resolves, so those degrees hold nearly all of it.
const SMOOTH_SLOPE_GAIN: f64 = 2.0;
/// The same for |Pₙ″|.
const SMOOTH_BEND_GAIN: f64 = 12.0;

/// The move to a grid offset is rounded anew in the phase of each frequency. Under an atom, every level of cells
/// then adds its own error, and together they count as this many.
const OFFSET_ROUNDINGS: f64 = 8.0;
/// 1 − t² at the grid offset that is nearer an end. By Bernstein's inequality, the first derivatives
/// grow towards the ends as its −¾ power, and the second as its −⁵⁄₄.
const OFFSET_ROOM: f64 = 8.0 / 9.0;
/// They stop growing at the values that they have at the ends, where 1 − t² counts as this.
const LEAST_ROOM: f64 = 0.01;

/// What one pass says of the options.
pub(crate) struct Reading {
    /// The errors of the derivatives still lack what a comparison of passes shows.
    pub found: Vec<CashGreeks>,
    /// The part of each price's error that no such comparison would show.
    pub floors: Vec<f64>,
    pub work: usize,
    pub was_limited: bool,
    pub sightings: Vec<Sighting>,
}

/// A bounded put's value and its derivatives in the spot, and the part of its value's error that no
/// comparison of passes would show. They are fractions of its unit.
type UnitValue = (CashGreeks, f64);

/// A chain of options that are each replicated by a bounded put. The puts differ only in their strikes.
pub(crate) struct Valuation<'a> {
    pub induction: Induction<'a>,
    pub puts: Vec<BoundedPut>,
    dual: Option<SiegmundDual>,
    replications: Vec<Replication>,
}

impl<'a> Valuation<'a> {
    /// Several puts can share a pass if there is no cash dividend. With a barrier, they then have no
    /// derivatives.
    pub(crate) fn new(
        puts: Vec<BoundedPut>,
        model: &'a Model,
        market: (&'a Curves, &'a [Period]),
    ) -> Result<Self, Error> {
        let puts: Vec<_> = puts.into_iter().map(BoundedPut::aligned).collect();
        let dual =
            (puts[0].has_barrier() && puts.len() > 1).then(|| SiegmundDual::new(puts[0], model));
        let put = dual.as_ref().map_or(puts[0], SiegmundDual::digital);
        let (induction, replications) =
            (Induction::new(put, model, market)?, vec![Replication::PUT; puts.len()]);
        Ok(Self { induction, puts, dual, replications })
    }

    /// The options that the puts replicate in these ways.
    pub(crate) fn replicating(self, replications: Vec<Replication>) -> Self {
        Self { replications, ..self }
    }

    /// The knock-ins, which are the European options less these knock-outs.
    pub(crate) fn taken_from(self, european: Vec<CashGreeks>) -> Self {
        self.replicating(european.into_iter().map(|known| Replication::of(-1.0, known)).collect())
    }

    /// The least of the errors that the options are allowed, each as a fraction of its unit.
    pub(crate) fn strictest(&self, allowed: impl Fn(usize) -> f64) -> f64 {
        self.puts.iter().enumerate().map(|(at, put)| allowed(at) / put.unit).fold(1.0, f64::min)
    }

    /// Settings that should keep the error of each price under a fraction of its unit.
    pub(crate) fn settings(
        &self,
        dates: usize,
        allowed: f64,
        work: usize,
        greeks: bool,
    ) -> PassSettings {
        let dividends = self.induction.curves.paid_by(self.induction.put.maturity).len();
        let dates = dates + self.induction.put.fixings;
        let count =
            THRESHOLDS_A_DATE * (dates as f64 + DIVIDEND_DATES * dividends as f64 + FIXED_DATES);
        let count = if self.puts.len() > 1 { CHAIN_THRESHOLDS * count } else { count };
        let threshold = (allowed / count).min(GREATEST_THRESHOLD * self.induction.ceiling);
        let settings =
            PassSettings { threshold, work, offset: greeks.then_some(GridOffset::Third) };
        self.refined(settings, if greeks { GREEK_MARGIN } else { 1.0 }, work)
    }

    /// A threshold lower by a factor, on the other grid.
    pub(crate) fn refined(&self, settings: PassSettings, factor: f64, work: usize) -> PassSettings {
        let threshold = (settings.threshold / factor).max(LEAST_THRESHOLD * self.induction.ceiling);
        PassSettings { threshold, work, offset: settings.offset.map(GridOffset::other) }
    }

    /// Makes one pass, which also resolves the value for a `margin` around the starts.
    pub(crate) fn read(
        &self,
        times: &[f64],
        margin: f64,
        settings: PassSettings,
    ) -> Result<Reading, Error> {
        let Self { induction, puts, .. } = self;
        let timeline = Timeline::new(&puts[0], induction.curves, times)?;
        let (in_units, pass): (Vec<UnitValue>, _) = match &self.dual {
            Some(dual) => {
                let (values, pass) = dual.values(induction, puts, &timeline, settings)?;
                let price_only = |(value, floor)| ([value, UNKNOWN, UNKNOWN], floor);
                (values.into_iter().map(price_only).collect(), pass)
            }
            None => {
                let starts = Starts::at(puts.iter().map(|put| put.start)).widened(margin);
                let pass = induction.run(&timeline, &starts, settings)?;
                (
                    puts.iter().map(|put| self.at_start(put, &pass, settings.threshold)).collect(),
                    pass,
                )
            }
        };
        let in_money = |(at, (value, floor)): (usize, UnitValue)| {
            let (replication, unit) = (&self.replications[at], puts[at].unit);
            (replication.value(value, unit), replication.known[0].error() + unit * floor)
        };
        let (found, floors) = in_units.into_iter().enumerate().map(in_money).unzip();
        Ok(Reading {
            found,
            floors,
            work: pass.work,
            was_limited: pass.was_limited,
            sightings: pass.sightings,
        })
    }

    /// Differentiates today's panel at a put's start.
    fn at_start(&self, put: &BoundedPut, pass: &Pass, threshold: f64) -> UnitValue {
        let (point, ceiling) = (put.start - pass.moved, self.induction.ceiling);
        let leaf = pass.tree.leaf(point).expect("the last roots are chosen to hold the points");
        let stretch = 2.0 / leaf.cell.width();
        let t = (point - leaf.cell.lower()) * stretch - 1.0;
        let [value, slope, bend] = leaf.panel.derivatives(t);
        let values = [value.clamp(0.0, ceiling), slope * stretch, bend * stretch * stretch];

        // The start and the strike are rounded: |δV| ≤ |δy| × |∂V/∂y|, and |∂V/∂k| ≤ about the ceiling.
        let lengths = put.start.abs() + put.strike.abs() + OFFSET_ROUNDINGS * pass.moved.abs();
        let moved = 2.0 * f64::EPSILON * lengths;
        let positions = moved * (ceiling + values[1].abs());
        // Whatever the pass lost, the value and its approximation are between 0 and the ceiling.
        let [price, floor] = [pass.errors.total + positions, pass.errors.floor + positions]
            .map(|error| if error > ceiling { ceiling } else { error });
        // The last panel lacks terms of size ≤ its threshold + its rounding, or its own last terms if
        // it had to be kept with larger ones. The model's error is the same in every pass, so no
        // comparison of passes would show it in the derivatives.
        let lacking = threshold.max(leaf.panel.resolution().last());
        let (miss, model) = (lacking + f64::EPSILON * leaf.panel[0].abs(), pass.errors.model);
        let stretch = stretch * put.sign.abs();
        let growth = (OFFSET_ROOM / (1.0 - t * t).max(LEAST_ROOM)).max(1.0).sqrt().sqrt();
        let slope = (miss * SLOPE_GAIN + model * SMOOTH_SLOPE_GAIN) * growth.powi(3) * stretch;
        let bend =
            (miss * BEND_GAIN + model * SMOOTH_BEND_GAIN) * growth.powi(5) * stretch * stretch;
        // A cell that could not be divided may hide a feature of any curvature.
        let bend = if leaf.cell.level < pass.finest { bend } else { f64::INFINITY };
        // Cash delta is ±V′, plus V for a call; and cash gamma is V″ ± V′.
        let (values, errors) = (put.in_spot(values), [price, floor + slope, slope + bend]);
        (std::array::from_fn(|order| Estimate::new(values[order], errors[order])), floor)
    }
}
