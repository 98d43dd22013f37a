//! American options, as the limit of Bermudan ones with ever more dates.
//!
//! A [ladder] of them is climbed until every price meets its tolerance, or the work runs out. The
//! result is the [extrapolation](richardson) of the last rungs, and its error includes the
//! [losses](hidden_losses) that no comparison of rungs would show.

mod grading;
mod hidden_losses;
mod intervals;
mod ladder;
mod richardson;

use grading::MAX_DATES;
use hidden_losses::Loss;
use intervals::{ExerciseInterval, intervals};
pub(crate) use ladder::{Bermudans, Rung};
use ladder::{FIRST_RESULT_PARTS, Ladder};
use richardson::extrapolate;
pub(crate) use richardson::{LIMIT_RUNGS, RUNGS};

use super::valuation::Valuation;
use crate::exotic::budget::{Accuracy, CashGreeks, Demand};
use crate::{Error, Estimate};

/// The fraction of the tolerance that may be lost by taking a dividend to be paid in full.
const NEGLIGIBLE_FRACTION: f64 = 1.0 / 1024.0;

/// More dates can bring a result within its limit only if the error that all rungs share is at most this
/// fraction of it.
const SHARED_FRACTION: f64 = 0.75;
/// Otherwise they are added only while the rest of the error is more than this many times the
/// shared part.
const DOMINANT: f64 = 2.0;

/// The American values, given what exercise pays today. The `valuation` has the contracts and the
/// market, and a Lévy model that moves as the `bermudans`' model does over a few gaps. Under a Lévy
/// model the two are one.
pub(crate) fn solve(
    valuation: &Valuation,
    bermudans: &dyn Bermudans,
    intrinsic: &[[f64; 3]],
    accuracy: Accuracy,
) -> Result<Vec<CashGreeks>, Error> {
    let (Demand { with_greeks, work, .. }, limit) = (accuracy.demand, accuracy.limits[0]);
    let negligible = NEGLIGIBLE_FRACTION * valuation.strictest(|_| limit.at(0.0));
    let intervals =
        intervals(&valuation.induction, negligible, |probability| bermudans.fall(probability));
    let ladder = Ladder::new(valuation, bermudans, &intervals, accuracy);
    let (grading, first) = ladder.first_rung()?;

    // With a negative rate, exercise pays only in a band.
    let is_band = |interval: &ExerciseInterval| {
        interval.pays() && valuation.induction.put.yields(&interval.period).0 < 0.0
    };
    let has_two_boundaries = intervals.iter().any(is_band);

    let (mut left, mut rungs) = (work.saturating_sub(first.work), vec![first]);
    let (mut best, mut parts): (Vec<CashGreeks>, _) = (Vec::new(), 1);
    while grading.count(2 * parts) <= MAX_DATES {
        // Until there is a result, leave enough work for the passes that the first one needs.
        let work = if best.is_empty() { left / RUNGS } else { left };
        let allowed = ladder.allowed_by(&rungs[rungs.len() - 1]);
        parts *= 2;
        let rung = ladder.rung(&grading, parts, allowed, work)?;
        left = left.saturating_sub(rung.work);
        rungs.push(rung);
        let Some(rungs @ [.., before, last]) = rungs.last_chunk::<RUNGS>() else { continue };
        let before = before.sightings.first().copied();
        let (starts, known) =
            (valuation.puts.iter().map(|put| put.start), ladder.nearness(FIRST_RESULT_PARTS));
        let losses = ladder.hidden.losses(starts, (&last.sightings, before), known, with_greeks);
        let mut can_gain = false;
        for (at, mut loss) in losses.into_iter().enumerate() {
            loss.0[0] += negligible;
            let bermudan = last.found[at][0];
            let used = &rungs[RUNGS - LIMIT_RUNGS..];
            let shared = std::array::from_fn(|order| {
                used.iter().map(|rung| rung.shared[at][order]).fold(0.0, f64::max)
            });
            let limits = std::array::from_fn(|order| {
                extrapolate(rungs.each_ref().map(|rung| rung.found[at][order]), has_two_boundaries)
            });
            let found = with_losses(limits, loss, valuation.puts[at].unit, shared);
            let found = at_least_intrinsic(found, bermudan.value(), intrinsic[at]);
            best.extend((best.len() == at).then_some(found));
            accuracy.keep_better(&mut best[at], found);
            // More dates cannot help once a single pass has more error than the result.
            can_gain |=
                wants_dates(&best[at], shared, accuracy) && bermudan.error() <= best[at][0].error();
        }
        if !can_gain || left < 2 * last.work {
            break;
        }
    }
    Ok(best)
}

/// Whether some result misses its limit for want of dates, rather than by the error that the rungs
/// share.
fn wants_dates(found: &CashGreeks, shared: [f64; 3], accuracy: Accuracy) -> bool {
    (0..accuracy.orders()).any(|order| {
        let (error, limit) = (found[order].error(), accuracy.limits[order].around(found[order]));
        error > limit
            && (shared[order] <= SHARED_FRACTION * limit
                || error > (1.0 + DOMINANT) * shared[order])
    })
}

/// The limits of one option's rungs, with what they may all have lost.
fn with_losses(
    limits: CashGreeks,
    Loss([value, slope, bend]): Loss,
    unit: f64,
    shared: [f64; 3],
) -> CashGreeks {
    // Cash delta is ±V′, plus V for a call; and cash gamma is V″ ± V′.
    let hidden = [value, value + slope, slope + bend];
    std::array::from_fn(|order| {
        let limit = limits[order];
        Estimate::new(limit.value(), limit.error() + unit * hidden[order] + shared[order])
    })
}

/// Today's exercise value where that cannot be told from the limit and beats the Bermudan price.
fn at_least_intrinsic(limit: CashGreeks, bermudan: f64, intrinsic: [f64; 3]) -> CashGreeks {
    if bermudan >= intrinsic[0] || limit[0].value() - limit[0].error() > intrinsic[0] {
        return limit;
    }
    std::array::from_fn(|order| {
        let (limit, exact) = (limit[order], intrinsic[order]);
        Estimate::new(exact, limit.error() + (limit.value() - exact).abs())
    })
}
