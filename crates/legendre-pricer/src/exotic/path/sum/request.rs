//! Finding a term's law to a tolerance, with the error that the model's own leaves in it.

use charfn_models::{Law, poisson};
use legendre_fourier::dyadic::{Cell, Multiresolution};
use legendre_fourier::{ChernoffLadder, Side};

use super::partition::Partition;
use super::summand::Summand;
use super::term::{Point, Term};
use super::tilted::Tilted;
use crate::Error;
use crate::error::{LOST_DIGITS, not_inverted};
use crate::exotic::path::steps::Step;
use crate::source::ModelSource;

/// Each piece may take this share of the term's error. Few terms have more pieces that take it all.
const PIECE_SHARE: f64 = 1.0 / 64.0;
/// The rounding of the moments and of the rule, as a probability.
const ROUNDING: f64 = 256.0 * f64::EPSILON;
/// The probability that is left out is held between these: rounding hides less, and more saves no work.
const LEAST_CUTOFF: f64 = 1e-20;
const GREATEST_CUTOFF: f64 = 1e-9;
/// Frequencies past the last octave blur the law over less than this share of the finest cell.
const BLUR_SHARE: f64 = 1.0 / 16.0;
/// The work of one cell of the step's law, or of one that is visited here.
const CELL_WORK: usize = 16;
/// The cells allowed are between these: what a pole takes, and what twenty narrow peaks do.
const FEWEST_CELLS: usize = 1 << 11;
const MOST_CELLS: usize = 1 << 15;
/// Where that is too few, the threshold is raised by this factor, until it has gone from rounding to all of Y.
const COARSENING: f64 = 16.0;
const COARSENINGS: i32 = 16;
/// A lattice is listed if a step expects at most this many jumps. Its weights then err by less than
/// [`ROUNDING`], and those past [`MOST_JUMPS`] are below [`LEAST_CUTOFF`].
const MOST_EXPECTED_JUMPS: f64 = 16.0;
const MOST_JUMPS: u8 = 72;

/// What is asked of the terms' laws.
#[derive(Clone, Copy)]
pub(super) struct Request {
    pub summand: Summand,
    /// Y is lowered to this.
    pub cap: f64,
    pub alpha: f64,
    /// The error to aim at.
    pub target: f64,
    pub work: usize,
}

impl Request {
    /// The term of a step that ends by the `model`'s maturity.
    pub(super) fn term(&self, model: ModelSource, step: Step, count: usize) -> Result<Term, Error> {
        let term =
            match lattice(model.law).filter(|(rate, _)| rate * step.gap <= MOST_EXPECTED_JUMPS) {
                Some(jumps) => self.listed(jumps, step),
                None => self.expanded(model, step)?,
            };
        Ok(Term { count, ..term })
    }

    /// The term of a price that moves only by its drift, and by jumps of one size at some rate.
    fn listed(&self, (rate, size): (f64, f64), step: Step) -> Term {
        let (summand, (lowest, highest)) = (self.summand, self.summand.range(self.cap));
        let (expected, mut term) = (rate * step.gap, Term::default());
        let compensation = expected * size.exp_m1();
        for jumps in (0..=MOST_JUMPS).rev() {
            let weight = poisson::log_weight(expected, jumps.into()).exp();
            let mass = if jumps == 0 { 1.0 - term.mass() } else { weight };
            if jumps > 0 && mass < LEAST_CUTOFF {
                continue;
            }
            let moves = [step.carry(), -compensation, f64::from(jumps) * size];
            let x = moves.iter().sum::<f64>().max(lowest).min(highest);
            let rounding = 2.0 * f64::EPSILON * moves.iter().map(|part| part.abs()).sum::<f64>();
            let of_weight =
                if jumps > 0 { ROUNDING * self.greatest([lowest, highest]) } else { 0.0 };
            term.error +=
                mass.abs() * (self.misplacement(x) + rounding * summand.slope(x) + of_weight);
            term.points.push(Point { at: summand.excess(x), mass });
        }
        term
    }

    /// The term of any other, from its transform.
    fn expanded(&self, model: ModelSource, step: Step) -> Result<Term, Error> {
        let (source, summand) = (Tilted::new(model, step), self.summand);
        let (lowest, highest) = summand.range(self.cap);
        let whole = self.greatest([lowest, highest]);
        let magnification = |x: f64| source.log_ratio(x).exp().max(1.0);
        let cutoff = PIECE_SHARE * self.target / (whole * magnification(lowest));
        let cutoff = if cutoff > LEAST_CUTOFF { cutoff.min(GREATEST_CUTOFF) } else { LEAST_CUTOFF };
        let support = [Side::Below, Side::Above]
            .map(|side| side.sign() * ChernoffLadder::new(&source, side).distance(cutoff));
        let level = Cell::level_for(support[0].abs().max(support[1].abs()));
        let cells = (self.work / CELL_WORK).clamp(FEWEST_CELLS, MOST_CELLS);
        let mut law = Multiresolution::new(&source, level, cutoff, cells).map_err(not_inverted)?;
        let is_inside = |end: &f64| end.abs() <= Cell::new(level, 0).width();
        if !(support[0] <= support[1] && support.iter().all(is_inside)) {
            return Err(not_inverted(legendre_fourier::Error::TooBroad));
        }

        // A tilt hides any probability far enough to the left, all of which is clipped.
        let least = if source.tilt > 0.0 { lowest } else { support[0] };
        let ends = [least, support[1]].map(|end| end.max(lowest).min(highest));
        let partition =
            Partition { summand, alpha: self.alpha, source: &source, ends, level, cells };
        let least = PIECE_SHARE * self.target.max(f64::EPSILON * self.greatest(ends));
        let mut thresholds = (0..COARSENINGS).map(|times| least * COARSENING.powi(times));
        let term = thresholds.find_map(|threshold| partition.term(&mut law, threshold));
        let term = term.ok_or(LOST_DIGITS)?;

        // As a function of x, the put varies by at most twice the range of Y, and its slope by four times Y's.
        let (variation, slope) =
            (2.0 * self.greatest(ends), summand.slope(ends[0]).max(summand.slope(ends[1])));
        let of_moments = variation * (cutoff + ROUNDING + source.error)
            + law.source_error(|_, omega| variation.min(4.0 * slope / omega))
            + law.error() * slope * BLUR_SHARE * Cell::new(law.finest(), 0).width();
        let misplacement = self.misplacement(ends[0]).max(self.misplacement(ends[1]));
        let error = term.error
            + magnification(ends[0]) * (of_moments + 2.0 * cutoff * whole)
            + misplacement;
        Ok(Term { error, ..term })
    }

    /// The greatest Y between two log returns.
    fn greatest(&self, ends: [f64; 2]) -> f64 {
        self.summand.excess(ends[0]).max(self.summand.excess(ends[1]))
    }

    /// How far rounding can move Y at a log return x.
    fn misplacement(&self, x: f64) -> f64 {
        let summand = self.summand;
        4.0 * f64::EPSILON
            * (summand.least().abs() + summand.excess(x) + x.abs() * summand.slope(x))
    }
}

/// The rate and the size of the jumps, if the price moves by nothing else but its drift. The transform of such a
/// law never decays, so no expansion of it resolves the atoms.
fn lattice(law: Law) -> Option<(f64, f64)> {
    let is_certain = |law: Law| law.cumulants().c2 == 0.0;
    match law.model().normal_jumps().filter(|_| !is_certain(law)) {
        Some(jumps) if jumps.deviation == 0.0 => {
            is_certain(jumps.rest.at(law.maturity()).ok()?).then_some((jumps.rate, jumps.mean))
        }
        _ => is_certain(law).then_some((0.0, 0.0)),
    }
}
