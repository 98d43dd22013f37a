//! The ladder: Bermudan options that each have twice the dates of the one before.

use super::grading::{Beginning, FIRST_STRETCH, Grading};
use super::hidden_losses::{HiddenLosses, NEAR_GAPS, boundary_near};
use super::intervals::ExerciseInterval;
use super::richardson::RUNGS;
use crate::Error;
use crate::exotic::budget::{Accuracy, CashGreeks, Demand};
use crate::exotic::convergence::valuation::{Reading, Valuation};
use crate::exotic::induction::Sighting;

/// The fraction of the tolerance left to each Bermudan price. Extrapolation magnifies it sixfold.
const BERMUDAN_FRACTION: f64 = 1.0 / 16.0;
/// The last rung of the first result has this many times the dates of the first.
pub(super) const FIRST_RESULT_PARTS: usize = 1 << (RUNGS - 1);
/// The fraction of the tolerance left to the loss in today's first gap, and again to those after
/// dividends.
const FIRST_GAP_FRACTION: f64 = 0.25;
/// Delta and gamma feel that loss more, so their first gap is shorter by this factor: two stretches.
const GREEK_GRADING: f64 = 256.0;

/// What the ladder needs of a model's step.
pub(crate) trait Bermudans {
    /// A distance by which a put's y falls before maturity with at most this probability.
    fn fall(&self, probability: f64) -> f64;

    /// The values with exercise at some `times`, each to an `allowed` fraction of its unit. The
    /// boundary is looked for within a `margin` of the starts.
    fn rung(&self, times: &[f64], margin: f64, allowed: f64, demand: Demand)
    -> Result<Rung, Error>;
}

/// The Bermudan values on one set of dates.
pub(crate) struct Rung {
    pub found: Vec<CashGreeks>,
    /// A further error of each result, which is much the same in every rung. Extrapolation leaves
    /// it as it is.
    pub shared: Vec<[f64; 3]>,
    pub work: usize,
    pub sightings: Vec<Sighting>,
}

/// The step of a Lévy model.
impl Bermudans for Valuation<'_> {
    fn fall(&self, probability: f64) -> f64 {
        -self.induction.tails.range(probability).0
    }

    fn rung(
        &self,
        times: &[f64],
        margin: f64,
        allowed: f64,
        demand: Demand,
    ) -> Result<Rung, Error> {
        let settings = self.settings(times.len(), allowed, demand.work, demand.with_greeks);
        let Reading { found, work, sightings, .. } = self.read(times, margin, settings)?;
        Ok(Rung { shared: vec![[0.0; 3]; found.len()], found, work, sightings })
    }
}

/// The Bermudan options whose limits are a chain of American ones.
pub(super) struct Ladder<'a> {
    valuation: &'a Valuation<'a>,
    bermudans: &'a dyn Bermudans,
    intervals: &'a [ExerciseInterval],
    pub hidden: HiddenLosses<'a>,
    accuracy: Accuracy,
}

impl<'a> Ladder<'a> {
    pub(super) fn new(
        valuation: &'a Valuation<'a>,
        bermudans: &'a dyn Bermudans,
        intervals: &'a [ExerciseInterval],
        accuracy: Accuracy,
    ) -> Self {
        let hidden = HiddenLosses::new(&valuation.induction, intervals);
        Self { valuation, bermudans, intervals, hidden, accuracy }
    }

    /// The dates of the first rung, and its values. If it finds a start next to the boundary, it is made
    /// again with a first gap whose loss the tolerance can bear.
    pub(super) fn first_rung(&self) -> Result<(Grading, Rung), Error> {
        let Demand { with_greeks, work, .. } = self.accuracy.demand;
        let (usual, parts) =
            (FIRST_STRETCH * self.valuation.induction.put.maturity, FIRST_RESULT_PARTS as f64);
        let graded = |allowed: f64, first: f64| {
            let mut beginnings = self.hidden.beginnings(FIRST_GAP_FRACTION * allowed, parts);
            beginnings.push(Beginning { time: 0.0, first });
            let grading = Grading::new(self.intervals, &beginnings, FIRST_RESULT_PARTS)?;
            self.rung(&grading, 1, allowed, work / RUNGS).map(|rung| (grading, rung))
        };
        let (grading, rung) =
            graded(self.valuation.strictest(|_| self.accuracy.limits[0].absolute), usual)?;
        let (allowed, near) = (self.allowed_by(&rung), self.nearness(1));
        let sharpness = if with_greeks { GREEK_GRADING } else { 1.0 };
        let needed = parts * FIRST_GAP_FRACTION * allowed / self.intervals[0].interest / sharpness;
        let is_near = |seen| {
            self.valuation.puts.iter().any(|put| boundary_near(seen, put.start, near).is_some())
        };
        if needed < usual && rung.sightings.first().is_some_and(is_near) {
            return graded(allowed, needed);
        }
        Ok((grading, rung))
    }

    /// The Bermudan values when each gap is cut into `parts`. The boundary is looked for wherever it
    /// could be near: in the first rung, and after that in any result.
    pub(super) fn rung(
        &self,
        grading: &Grading,
        parts: usize,
        allowed: f64,
        work: usize,
    ) -> Result<Rung, Error> {
        let demand = Demand { work, ..self.accuracy.demand };
        let known = self.nearness(if parts == 1 { 1 } else { FIRST_RESULT_PARTS });
        self.bermudans.rung(&grading.times(parts), 2.0 * known, BERMUDAN_FRACTION * allowed, demand)
    }

    /// How near the boundary must be to matter, if the usual first stretch is cut into `parts`.
    pub(super) fn nearness(&self, parts: usize) -> f64 {
        let gap = FIRST_STRETCH * self.valuation.induction.put.maturity / parts as f64;
        if self.intervals[0].pays() {
            self.hidden.reach(&self.intervals[0], NEAR_GAPS * gap)
        } else {
            0.0
        }
    }

    /// The least error that is allowed to prices of this size, as a fraction of their units.
    pub(super) fn allowed_by(&self, rung: &Rung) -> f64 {
        self.valuation.strictest(|at| self.accuracy.limits[0].at(rung.found[at][0].value().abs()))
    }
}
