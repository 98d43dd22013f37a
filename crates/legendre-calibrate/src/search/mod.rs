//! Finding the parameters of least loss: from one start, or from many.
//!
//! The global search is a multi-start in three stages. Points spread over the typical values are
//! priced; short descents run from the best of them, on a sample of the quotes; and the best
//! distinct ends are polished on all the quotes. Every random number is drawn before any thread
//! starts, and ties go to the earlier point, so the result does not depend on the threads.
//!
//! That can come to nearly 4,000 pricings of the quotes, each of which takes a thousand times as long
//! under the dearest models as under Heston's. So each stage also has a part of a limit on [`work`].

mod local;
mod space;
mod step;
mod wall;
mod work;

use legendre_pricer::Model;
use nalgebra::DVector;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

pub(crate) use local::Descent;
pub(crate) use space::Space;

use crate::objective::Objective;
use crate::progress::Tally;
use local::{Stopping, descend};
use work::Batch;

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

/// The limit on work is shared out in this many parts. The points get one, and no short descent gets
/// more than one. No short descent starts after they have used five, and the finalists share what is
/// left equally.
const PARTS: u64 = 8;
const EXPLORING_PARTS: u64 = 5;

/// Descends from `start` alone, on the calling thread.
pub(crate) fn local(
    objective: &Objective,
    space: &Space,
    start: &Model,
    work_limit: u64,
) -> Option<Descent> {
    descend(objective, space, space.point(start.values()), POLISH, work_limit).0
}

/// Searches the typical values, and from `start` if there is one.
pub(crate) fn global(
    objective: &Objective,
    space: &Space,
    start: Option<&Model>,
    seed: u64,
    work_limit: u64,
    tally: &Tally,
) -> Option<Descent> {
    let (sample, part) = (objective.sample(SAMPLE_QUOTES), work_limit / PARTS);
    let mut attempts =
        STRETCHES.iter().map(|&stretch| promising_points(&sample, space, seed, stretch, part));
    let points = attempts.find(|points| !points.results.is_empty()).unwrap_or(Batch::EMPTY);
    tally.expect(points.results.len() + FINALISTS + usize::from(start.is_some()));
    let descend_all = |objective: &Objective, starts, stopping, for_all, for_each| {
        let mut batch = work::within(for_all, starts, |x| {
            let outcome = descend(objective, space, x, stopping, for_each);
            tally.advance();
            outcome
        });
        batch.results.sort_by(|a, b| a.loss.total_cmp(&b.loss));
        batch.is_cut_short |= batch.results.iter().any(|descent| descent.is_cut_short);
        batch
    };

    let explored = descend_all(&sample, points.results, EXPLORE, EXPLORING_PARTS * part, part);
    let mut starts: Vec<DVector<f64>> = Vec::new();
    for Descent { x, .. } in explored.results {
        if starts.len() < FINALISTS && starts.iter().all(|y| x.metric_distance(y) >= DISTINCT) {
            starts.push(x);
        }
    }
    starts.extend(start.map(|start| space.point(start.values())));

    let rest = work_limit.saturating_sub(points.work + explored.work);
    let for_each = rest.checked_div(starts.len() as u64)?;
    let polished = descend_all(objective, starts, POLISH, u64::MAX, for_each);
    let is_cut_short = points.is_cut_short || explored.is_cut_short || polished.is_cut_short;
    polished.results.into_iter().next().map(|best| Descent { is_cut_short, ..best })
}

/// The best points of a Latin hypercube over the typical values, stretched by `stretch`.
fn promising_points(
    objective: &Objective,
    space: &Space,
    seed: u64,
    stretch: f64,
    work_limit: u64,
) -> Batch<DVector<f64>> {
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

    let Batch { results: mut ranked, work, is_cut_short } =
        work::within(work_limit, (0..count).collect(), |i: usize| {
            let x = space.typical_point(axes.iter().map(|shares| shares[i]), stretch);
            let Ok(model) = space.model(&x) else { return (None, 0) };
            let (residuals, work) = objective.residuals(&model, &[], RANKING_ACCURACY);
            (residuals.map(|residuals| (residuals.loss(), x)), work)
        });
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    Batch { results: ranked.into_iter().map(|(_, x)| x).take(starts).collect(), work, is_cut_short }
}
