//! Whether the prices of a chain show early exercise.
//!
//! A put's premium grows with its strike, and a call's falls. So with early exercise C − P falls faster
//! than the discount factor, which reads as too low a rate. And where the puts have the larger premium,
//! it falls faster at high strikes than at low ones, while a European line is straight.

use super::listing::{Listing, PriceUnit};
use super::parity::{self, Pair};
use crate::statistics::median;

/// The strikes within this share of the middle one are compared.
const NEAR_MIDDLE: f64 = 0.3;
/// An expiry needs this many, so that each half has a line that a stale quote does not move.
const FEWEST_PAIRS: usize = 8;
/// The longest expiries, which have the largest premiums, vote.
const VOTERS: usize = 3;
/// A slope is too steep if it reads as a rate that is this much too low. That is more than a round
/// figure for the rate misses by, and than any currency's rates have been below 0.
const RATE_GAP: f64 = 0.01;

/// Whether most of the longest `expiries` show it, each being sound listings sorted by strike.
pub(super) fn look_american(expiries: &[&[&Listing]]) -> bool {
    let votes: Vec<_> =
        expiries.iter().rev().filter_map(|expiry| vote(expiry)).take(VOTERS).collect();
    2 * votes.iter().filter(|&&vote| vote).count() > votes.len()
}

/// Whether one expiry shows it by more than its spreads, if it has the strikes to tell.
fn vote(listings: &[&Listing]) -> Option<bool> {
    let near = parity::liquid(listings, PriceUnit::Currency, usize::MAX)?;
    let middle = median(near.iter().map(|pair| pair.strike))?;
    let mut pairs = parity::pairs(listings);
    pairs.retain(|pair| (pair.strike - middle).abs() <= NEAR_MIDDLE * middle);
    if pairs.len() < FEWEST_PAIRS {
        return None;
    }
    let (maturity, slack) = (listings[0].maturity, median(pairs.iter().map(|pair| pair.slack))?);
    let reach = 0.5 * (pairs[pairs.len() - 1].strike - pairs[0].strike);
    let is_steeper = |fall: f64, than: f64| {
        (fall / than).ln() > RATE_GAP * maturity && (fall - than) * reach > slack
    };
    let fall = |pairs: &[Pair]| parity::robust_line(pairs).map(|(slope, _)| -slope);
    let (low, high) = pairs.split_at(pairs.len() / 2);
    let discount = parity::given_discount(listings).unwrap_or(1.0);
    Some(is_steeper(fall(&pairs)?, discount) || is_steeper(fall(high)?, fall(low)?))
}
