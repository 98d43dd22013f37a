//! American options, as the limit of Bermudan ones with ever more dates.
//!
//! With n dates, the holder waits half a gap too long on average, which costs a multiple of 1/n.
//! The next term comes from the boundary's motion near maturity: n^(−3/2) for a diffusion. Two
//! rounds of Richardson's extrapolation remove both; under other laws the second does no harm.

use super::goal::{Goal, Jet};
use super::problem::Problem;
use super::throttle::WORK;
use crate::Estimate;

/// The dates are evenly spaced within stretches: where each ends as a share of the maturity, and how
/// many dates it starts with. They are denser near today because a spot within one gap's move of the
/// boundary adds an error that follows no power of n.
const STRETCHES: [(f64, usize); 3] = [(1.0 / 128.0, 1), (1.0 / 8.0, 3), (1.0, 7)];

/// How often the dates may be doubled.
const DOUBLINGS: u32 = 12;

/// The powers of 1/n that are removed.
const ORDERS: [f64; 2] = [1.0, 1.5];

/// The part of the tolerance left to each Bermudan price. Extrapolation magnifies it sixfold.
const BERMUDAN_SHARE: f64 = 1.0 / 64.0;

/// The error is taken as these multiples of the last change and of the one before it, whichever is
/// larger. One change alone can be small by chance.
const CHANGE_MARGINS: [f64; 2] = [3.0, 1.5];

/// The Bermudan values behind one result: three extrapolations, to have two changes.
const RUNGS: usize = ORDERS.len() + CHANGE_MARGINS.len() + 1;

/// The American value, given what exercise pays today.
pub(super) fn solve(problem: &Problem, maturity: f64, intrinsic: [f64; 3], goal: &Goal) -> Jet {
    let bermudan = Goal { share: BERMUDAN_SHARE, ..*goal };
    let (mut left, mut allowed) = (WORK, bermudan.absolute());
    let (mut ladder, mut best): (Vec<Jet>, Option<Jet>) = (Vec::new(), None);
    for doubling in 0..=DOUBLINGS {
        let times = dates(maturity, 1 << doubling);
        // Until there is a result, leave enough work for the passes that the first one needs.
        let work = if best.is_some() { left } else { left / RUNGS };
        let reading = problem.read(&times, problem.effort(&times, &bermudan, allowed, work));
        let price = reading.jet[0];
        ladder.push(reading.jet);
        left = left.saturating_sub(reading.work);
        allowed = bermudan.allowed(0, price.value());
        let Some(rungs) = ladder.last_chunk() else { continue };
        let mut limit: Jet = std::array::from_fn(|order| extrapolate(rungs.map(|jet| jet[order])));
        let unseen = timing_loss(problem, maturity, maturity - times[times.len() - 2]);
        limit[0] = Estimate::new(limit[0].value(), limit[0].error() + unseen);
        let limit = at_least_intrinsic(limit, price.value(), intrinsic);
        let met = goal.excess(&limit) <= 1.0;
        let best = best.get_or_insert(limit);
        for (best, limit) in best.iter_mut().zip(limit) {
            if met || limit.error() < best.error() {
                *best = limit;
            }
        }
        // More dates cannot help once a single pass has more error than the result.
        if met || left < 2 * reading.work || price.error() > best[0].error() {
            break;
        }
    }
    best.expect("there are more doublings than rungs")
}

/// The dates of the stretches, with each gap cut into `parts`.
fn dates(maturity: f64, parts: usize) -> Vec<f64> {
    let (mut times, mut start) = (Vec::new(), 0.0);
    for (end, dates) in STRETCHES {
        let count = dates * parts;
        let time = |date| maturity * (start + (end - start) * (date as f64 / count as f64));
        times.extend((1..=count).map(time));
        start = end;
    }
    times
}

/// What exercise at intervals of `gap` can lose without its showing from one doubling to the next.
///
/// Where the walk is nearly certain there is one best time, and the date nearest to it can stay the
/// same through several doublings. The loss is quadratic in the distance between the two.
fn timing_loss(problem: &Problem, maturity: f64, gap: f64) -> f64 {
    let yields = problem.walk.rate.abs() + problem.walk.dividend.abs();
    0.5 * problem.worth(maturity) * yields * problem.spread.certain_speed(gap) * gap * gap
}

/// The limit of values whose numbers of dates double.
fn extrapolate(mut rungs: [Estimate; RUNGS]) -> Estimate {
    for order in ORDERS {
        let gain = 1.0 / (order.exp2() - 1.0);
        for at in (1..RUNGS).rev() {
            let (coarse, fine) = (rungs[at - 1], rungs[at]);
            rungs[at] = Estimate::new(
                fine.value() + gain * (fine.value() - coarse.value()),
                fine.error() + gain * (fine.error() + coarse.error()),
            );
        }
    }
    let changes = rungs.windows(2).rev().map(|pair| (pair[1].value() - pair[0].value()).abs());
    let doubt =
        changes.zip(CHANGE_MARGINS).map(|(change, margin)| change * margin).fold(0.0, f64::max);
    Estimate::new(rungs[RUNGS - 1].value(), rungs[RUNGS - 1].error() + doubt)
}

/// Today's exercise value where that cannot be told from the limit and beats the Bermudan price.
fn at_least_intrinsic(limit: Jet, bermudan: f64, intrinsic: [f64; 3]) -> Jet {
    if bermudan >= intrinsic[0] || limit[0].value() - limit[0].error() > intrinsic[0] {
        return limit;
    }
    std::array::from_fn(|order| {
        let (limit, exact) = (limit[order], intrinsic[order]);
        Estimate::new(exact, limit.error() + (limit.value() - exact).abs())
    })
}
