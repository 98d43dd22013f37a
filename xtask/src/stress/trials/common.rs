//! What the trials of exotics have in common.

use legendre_pricer::exotic::{Barrier, Knock, Schedule, SpotGreeks};
use legendre_pricer::{Error, Estimate, Tolerance};
use rand::RngExt;
use rand::rngs::StdRng;

use super::allowed_in_price;
use crate::stress::answer::Answer;
use crate::stress::interval::Interval;
use crate::stress::setting::{Regime, pick};

pub(super) const REGIMES: [(Regime, u32); 4] =
    [(Regime::Market, 60), (Regime::Corner, 18), (Regime::Extreme, 12), (Regime::User, 10)];
const DATES: [usize; 10] = [1, 2, 2, 3, 3, 4, 6, 12, 12, 50];
/// Delta and gamma are allowed this many times the price's tolerance.
pub(super) const GREEK_ALLOWANCES: [f64; 2] = [100.0, 1000.0];

/// Dates up to a maturity. A few may be uneven.
pub(super) fn draw_times(rng: &mut StdRng, maturity: f64) -> Vec<f64> {
    let dates = pick(rng, &DATES);
    let mut times = Vec::from_iter((1..=dates).map(|date| maturity * (date as f64 / dates as f64)));
    if dates <= 6 && rng.random_bool(0.4) {
        let gap = times[0];
        times[..dates - 1].iter_mut().for_each(|time| *time += gap * rng.random_range(-0.49..0.49));
    }
    times
}

/// The flag that gives some dates, if there is one.
pub(super) fn dates_in_words(times: &[f64]) -> String {
    match Schedule::even(times[times.len() - 1], times.len()) {
        Ok(even) if even.times() == times => format!("--dates {}", times.len()),
        _ => format!("(on the dates {times:?})"),
    }
}

/// The barrier at a lower and an upper level. A side that has none is at 0 or at infinity.
pub(super) fn barrier(
    [lower, upper]: [f64; 2],
    is_in: bool,
    rebate: f64,
) -> Result<Barrier, Error> {
    let knock = |out, knock_in| if is_in { knock_in } else { out };
    let barrier = match (lower > 0.0, upper.is_finite()) {
        (true, true) => Barrier::double(knock(Knock::DoubleOut, Knock::DoubleIn), lower, upper),
        (true, false) => Barrier::new(knock(Knock::DownOut, Knock::DownIn), lower),
        (false, _) => Barrier::new(knock(Knock::UpOut, Knock::UpIn), upper),
    };
    barrier?.with_rebate(rebate)
}

pub(super) fn barrier_flags(barrier: Barrier) -> String {
    let upper = barrier.upper_level().map(|upper| format!(" --upper-barrier {upper:?}"));
    let (knock, level, rebate) = (barrier.knock(), barrier.level(), barrier.rebate());
    format!("--knock {knock} --barrier {level:?}{} --rebate {rebate:?}", upper.unwrap_or_default())
}

/// The price, delta and gamma.
pub(super) fn jet(greeks: SpotGreeks) -> Vec<Result<Estimate, Error>> {
    vec![greeks.price(), greeks.delta(), greeks.gamma()]
}

/// A price and any delta and gamma, in the rows of two `kinds`. The tolerance is a share of a `unit`.
pub(super) fn in_spot(
    kinds: [&'static str; 2],
    outcomes: Vec<Result<Estimate, Error>>,
    [unit, spot]: [f64; 2],
    tolerance: Tolerance,
) -> Vec<Answer> {
    let answer = |(order, outcome): (usize, _)| {
        let unit = unit / spot.powi(order as i32);
        Answer::new(kinds[order.min(1)], outcome, unit, |size| match order.checked_sub(1) {
            None => allowed_in_price(tolerance, unit, size),
            Some(greek) => {
                tolerance.greeks().max(GREEK_ALLOWANCES[greek] * tolerance.absolute())
                    * size.max(unit)
            }
        })
    };
    outcomes.into_iter().enumerate().map(answer).collect()
}

/// How many times a price's claim is inside its tolerance, from 1 to `most`. A second solve must be tighter
/// by that much before it is sharper at all.
pub(super) fn slack(claim: Option<Interval>, tolerance: Tolerance, unit: f64, most: f64) -> f64 {
    claim.map_or(1.0, |claim| tolerance.absolute() * unit / claim.error).clamp(1.0, most)
}

/// The errors that would do in references for a price, delta and gamma.
pub(super) fn aims(claims: &[Option<Interval>]) -> [f64; 3] {
    std::array::from_fn(|order| {
        claims.get(order).copied().flatten().map_or(f64::INFINITY, |claim| claim.error)
    })
}
