//! Finding the parameters of least loss: from one start, or from many.
//!
//! The global search is a multi-start in three stages. Points spread over the typical values are
//! priced; short descents run from the best of them, on a sample of the quotes; and the best
//! distinct ends are polished on all the quotes. Every random number is drawn before any thread
//! starts, and ties go to the earlier point, so the result does not depend on the threads.

mod local;
mod space;
mod step;
mod wall;

use legendre_pricer::Model;
use nalgebra::DVector;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

pub(crate) use local::Descent;
pub(crate) use space::Space;

use crate::objective::Objective;
use crate::progress::Tally;
use local::{Stopping, descend};

/// With n free parameters there are n² descents, but no fewer than this: more parameters bring many
/// more local minima.
const FEWEST_STARTS: usize = 4;
/// Nor more than this, which is Bates's number. Longer lists of parameters mostly repeat a block.
const MOST_STARTS: usize = 64;

/// Each start is the best of this many points.
const POINTS_PER_START: usize = 6;

/// If fixed values make every typical model invalid, the typical values are stretched in turn.
const STRETCHES: [f64; 3] = [1.0, 4.0, 200.0];

/// The first two stages see at most this many quotes.
const SAMPLE_QUOTES: usize = 400;

/// The accuracy in volatility at which the points are ranked.
const RANKING_ACCURACY: f64 = 1e-3;

const EXPLORE: Stopping = Stopping { tolerance: 1e-4, accuracy: 1e-3, max_steps: 30 };
const POLISH: Stopping = Stopping { tolerance: 1e-10, accuracy: 1e-5, max_steps: 300 };

/// At most this many ends are polished, each at least `DISTINCT` from the better ones.
const FINALISTS: usize = 4;
const DISTINCT: f64 = 0.2;

/// Descends from `start` alone, on the calling thread.
pub(crate) fn local(objective: &Objective, space: &Space, start: &Model) -> Option<Descent> {
    descend(objective, space, space.point(start.values()), POLISH)
}

/// Searches the typical values, and from `start` if there is one.
pub(crate) fn global(
    objective: &Objective,
    space: &Space,
    start: Option<&Model>,
    seed: u64,
    tally: &Tally,
) -> Option<Descent> {
    let sample = objective.sample(SAMPLE_QUOTES);
    let mut attempts =
        STRETCHES.iter().map(|&stretch| promising_points(&sample, space, seed, stretch));
    let mut starts = attempts.find(|points| !points.is_empty()).unwrap_or_default();
    tally.expect(starts.len() + FINALISTS + usize::from(start.is_some()));
    let descend_all = |objective: &Objective, starts: Vec<DVector<f64>>, stopping| {
        let descents = starts.into_par_iter().with_max_len(1).panic_fuse().filter_map(|x| {
            let descent = descend(objective, space, x, stopping);
            tally.advance();
            descent
        });
        let mut descents: Vec<Descent> = descents.collect();
        descents.sort_by(|a, b| a.loss.total_cmp(&b.loss));
        descents
    };

    let explored = descend_all(&sample, starts, EXPLORE);
    starts = Vec::new();
    for Descent { x, .. } in explored {
        if starts.len() < FINALISTS && starts.iter().all(|y| x.metric_distance(y) >= DISTINCT) {
            starts.push(x);
        }
    }
    starts.extend(start.map(|start| space.point(start.values())));
    descend_all(objective, starts, POLISH).into_iter().next()
}

/// The best points of a Latin hypercube over the typical values, stretched by `stretch`.
fn promising_points(
    objective: &Objective,
    space: &Space,
    seed: u64,
    stretch: f64,
) -> Vec<DVector<f64>> {
    let starts = space.dimension().pow(2).clamp(FEWEST_STARTS, MOST_STARTS);
    let count = POINTS_PER_START * starts;
    let mut rng = StdRng::seed_from_u64(seed);
    let mut stratified = || {
        let mut shares: Vec<f64> =
            (0..count).map(|i| (i as f64 + rng.random::<f64>()) / count as f64).collect();
        shares.shuffle(&mut rng);
        shares
    };
    let axes: Vec<Vec<f64>> = (0..space.dimension()).map(|_| stratified()).collect();

    let ranked = (0..count).into_par_iter().filter_map(|i| {
        let x = space.typical_point(axes.iter().map(|shares| shares[i]), stretch);
        Some((objective.residuals(&space.model(&x).ok()?, &[], RANKING_ACCURACY)?.loss(), x))
    });
    let mut ranked: Vec<_> = ranked.collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    ranked.into_iter().map(|(_, x)| x).take(starts).collect()
}
