//! American options, as the limit of Bermudan ones with ever more dates.
//!
//! With n dates, the holder waits half a gap too long on average, which costs a multiple of 1/n.
//! The next term comes from the boundary's motion near maturity: n^(−3/2) for a diffusion. Two
//! rounds of Richardson's extrapolation remove both; under other laws the second does no harm.

use super::goal::{Goal, Jet};
use super::problem::{Problem, WORK};
use super::schedule::even_times;
use crate::Estimate;

/// The numbers of dates are the powers of two from the first of these exponents to the second.
const DOUBLINGS: (u32, u32) = (3, 15);

/// The powers of 1/n that are removed.
const ORDERS: [f64; 2] = [1.0, 1.5];

/// The part of the tolerance left to each Bermudan price. Extrapolation magnifies it sixfold.
const BERMUDAN_SHARE: f64 = 1.0 / 64.0;

/// The error is taken as these multiples of the last change and of the one before it, whichever is
/// larger. One change alone can be small by chance.
const CHANGE_MARGINS: [f64; 2] = [2.0, 1.0];

/// The American value, given what exercise pays today.
pub(super) fn solve(problem: &Problem, maturity: f64, intrinsic: [f64; 3], goal: &Goal) -> Jet {
    let bermudan = Goal { share: BERMUDAN_SHARE, ..*goal };
    let (mut left, mut allowed) = (WORK, bermudan.absolute());
    let (mut ladder, mut best): (Vec<Jet>, Option<Jet>) = (Vec::new(), None);
    for doubling in DOUBLINGS.0..=DOUBLINGS.1 {
        let times = even_times(maturity, 1 << doubling);
        // Until there is a result, leave enough work for the passes that the first one needs.
        let work = if best.is_some() { left } else { left / RUNGS };
        let effort = problem.effort(&times, &bermudan, allowed, doubling as usize, work);
        let (jet, pass) = problem.pass(&times, effort);
        ladder.push(jet);
        left = left.saturating_sub(pass.work);
        allowed = bermudan.allowed(0, jet[0].value());
        let Some(rungs) = ladder.last_chunk() else { continue };
        let mut limit: Jet = std::array::from_fn(|order| extrapolate(rungs.map(|jet| jet[order])));
        let unseen = problem.timing_loss(maturity, times[0]);
        limit[0] = Estimate::new(limit[0].value(), limit[0].error() + unseen);
        let limit = at_least_intrinsic(limit, jet[0].value(), intrinsic);
        if !pass.throttled || best.is_none_or(|best| goal.excess(&limit) < goal.excess(&best)) {
            best = Some(limit);
        }
        if goal.excess(&limit) <= 1.0 || left < 2 * pass.work {
            break;
        }
    }
    best.expect("there are more doublings than rungs")
}

/// The Bermudan values behind one result: three extrapolations, to have two changes.
const RUNGS: usize = ORDERS.len() + CHANGE_MARGINS.len() + 1;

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
