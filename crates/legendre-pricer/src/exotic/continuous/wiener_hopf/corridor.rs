//! The paths that have not left a corridor by an exponential time.
//!
//! If they start with the transform P, and E₋ and E₊ are the discounted laws of where they leave below and
//! above, they have the transform (P − E₋ − E₊)/(q − Ψ). That vanishes below the lower barrier when
//!
//! ```text
//! φ₋E₋ = the part of φ₋(P − E₊) below that barrier,
//! ```
//!
//! and likewise above the upper one. With two barriers, the pair is solved by iteration.

use legendre_fourier::Side;
use num_complex::Complex64;

use super::batch::{Batch, by_lane};
use super::factors::Factors;
use super::projection::Projection;
use super::refine::Pass;

/// The trips across the corridor and back that are made whatever the work.
const SURE_TRIPS: usize = 8;
/// The most that are made. What is left after them is part of the error.
const MOST_TRIPS: usize = 64;
/// A change below this, relative to the exits, is rounding.
const LEAST_CHANGE: f64 = 1e-14;
/// So is one below this that is no smaller than the last.
const STALLED_CHANGE: f64 = 1e-11;

/// A barrier, with the projection beyond it of the part at each place.
struct Edge<'a> {
    side: Side,
    beyond: Vec<Projection<'a>>,
}

/// One or two barriers. A transform has a part for the start, and then one for each barrier.
pub(super) struct Corridor<'a> {
    /// The places of the parts.
    pub places: Vec<f64>,
    edges: Vec<Edge<'a>>,
    pass: &'a Pass<'a>,
    /// How many of the lowest nodes judge the iteration.
    judges: usize,
}

impl<'a> Corridor<'a> {
    pub(super) fn new(pass: &'a Pass, start: f64, levels: [f64; 2], bandwidth: f64) -> Self {
        let sides =
            levels.into_iter().zip([Side::Below, Side::Above]).filter(|side| side.0.is_finite());
        let places: Vec<_> = [start].into_iter().chain(sides.clone().map(|side| side.0)).collect();
        let edge = |(level, side): (f64, Side)| {
            let beyond = places.iter().map(|place| Projection::new(pass.grid, place - level, side));
            Edge { side, beyond: beyond.collect() }
        };
        let (edges, judges) = (
            sides.map(edge).collect(),
            pass.grid.nodes.partition_point(|&omega| omega < bandwidth),
        );
        Self { places, edges, pass, judges }
    }

    /// The parts of the survivors' transform, from the first few or all of the start's. The number is the
    /// error that the iteration leaves, when it is magnified by a `gain`.
    pub(super) fn survivors(
        &self,
        factors: &Factors,
        start: &[Batch],
        gain: f64,
    ) -> (Vec<Batch>, f64) {
        let direct = |edge: usize| {
            let exits =
                start.iter().enumerate().map(|(place, part)| self.exit(factors, edge, place, part));
            exits.reduce(|sum, exit| sum + &exit).expect("there is a part for the start")
        };
        let (exits, error) = match self.edges.len() {
            1 => (vec![direct(0)], 0.0),
            _ => self.first_exits(factors, [direct(0), direct(1)], gain),
        };
        let zero = start[0].constant(Default::default());
        let left = |(at, exit): (usize, &Batch)| start.get(at + 1).unwrap_or(&zero).clone() - exit;
        let parts = [start[0].clone()].into_iter().chain(exits.iter().enumerate().map(left));
        (parts.map(|part| part / &factors.symbol).collect(), error)
    }

    /// Where the part at a place first passes an edge, if there were no other.
    fn exit(&self, factors: &Factors, edge: usize, place: usize, part: &Batch) -> Batch {
        let Edge { side, beyond } = &self.edges[edge];
        beyond[place].of(&(part.clone() * factors.towards(*side))) / factors.towards(*side)
    }

    /// From the exits through each barrier alone, those that come before an exit through the other.
    ///
    /// One trip across and back takes nearly the same share of any error, so the iteration is extrapolated
    /// along its last two residuals, which is Anderson's method.
    fn first_exits(
        &self,
        factors: &Factors,
        [below, above]: [Batch; 2],
        gain: f64,
    ) -> (Vec<Batch>, f64) {
        let size = |batch: &Batch| {
            batch.inner(batch, self.judges).re.into_iter().fold(0.0, f64::max).sqrt()
        };
        let scale = size(&below).max(size(&above)).max(1.0);
        let target = LEAST_CHANGE.max(self.pass.precision / gain);
        let (mut guess, mut last_change, mut trips) = (above.clone(), f64::INFINITY, 0);
        let mut last: Option<(Batch, Batch)> = None;
        loop {
            let lower = below.clone() - &self.exit(factors, 0, 2, &guess);
            let upper = above.clone() - &self.exit(factors, 1, 1, &lower);
            let residual = upper.clone() - &guess;
            let next = last.map_or(upper.clone(), |(last_upper, last_residual)| {
                let fall = residual.clone() - &last_residual;
                let [along, whole] = [&residual, &fall].map(|one| one.inner(&fall, self.judges));
                let share = by_lane(|lane| match whole.re[lane] > f64::MIN_POSITIVE {
                    true => along.get(lane) / whole.re[lane],
                    false => Complex64::ZERO,
                });
                upper.clone() - &((upper.clone() - &last_upper) * &upper.constant(share))
            });
            let change = size(&residual).max(size(&(next.clone() - &guess))) / scale;
            trips += 1;
            let is_spent = trips >= MOST_TRIPS
                || trips > SURE_TRIPS && self.pass.grid.work.get() > self.pass.work;
            if change <= target || last_change <= change && change < STALLED_CHANGE || is_spent {
                return (vec![lower, upper], gain * change);
            }
            (guess, last_change, last) = (next, change, Some((upper, residual)));
        }
    }
}
