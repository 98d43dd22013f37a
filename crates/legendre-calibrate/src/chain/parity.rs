//! The forward and discount factor that one expiry's calls and puts imply.
//!
//! Put-call parity says C − P = D (F − K): a line in the strike K whose slope is −D and whose zero
//! is F. It is fitted near the money, where both sides are liquid, by least squares with each
//! error measured in its strike's bid-ask spreads.

use super::listing::Listing;
use crate::quote::{Expiry, Side};
use crate::statistics::{median, precisions};

/// Strikes within this share of the spot enter the regression.
const BAND: f64 = 0.1;

/// If the band holds fewer strikes than this, the nearest ones outside it make up the number.
const FEWEST_PAIRS: usize = 3;

/// Stale quotes can be told from the rest only among at least this many strikes.
const FEWEST_TO_SCREEN: usize = 5;

/// A strike is stale if it misses the robust line by this many median misses, and by its spread.
const STALE_MISSES: f64 = 10.0;

/// A slope is believed if |ln D| is under `NOISE + MAX_RATE × maturity`: it then implies a rate
/// that exists, give or take what rounding to ticks does at short maturities.
const MAX_RATE: f64 = 0.5;
const NOISE: f64 = 0.02;

/// A strike quoted on both sides.
#[derive(Clone, Copy)]
struct Pair {
    strike: f64,
    /// The call's mid less the put's.
    difference: f64,
    /// How far the two spreads let the difference stray.
    slack: f64,
}

/// The expiry implied by sound listings of one maturity, sorted by strike, if a strike has a price
/// on both sides. Where the strikes give no believable slope, the discount factor is the carry's.
pub(super) fn imply(listings: &[&Listing]) -> Option<Expiry> {
    let maturity = listings.first()?.maturity;
    let pairs = listings.chunk_by(|a, b| a.strike == b.strike).filter_map(pair).collect();
    let spot = median(listings.iter().filter_map(|listing| listing.carry.spot));
    let pairs = without_stale(near_the_money(pairs, spot)?);

    let precisions = precisions(pairs.iter().map(|pair| pair.slack).collect());
    let total: f64 = precisions.iter().map(|precision| precision * precision).sum();
    let mean = |value: &dyn Fn(&Pair) -> f64| {
        pairs.iter().zip(&precisions).map(|(pair, p)| p * p / total * value(pair)).sum::<f64>()
    };
    let (strike, difference) = (mean(&|pair| pair.strike), mean(&|pair| pair.difference));
    let covariance = mean(&|pair| (pair.strike - strike) * (pair.difference - difference));
    let implied = -covariance / mean(&|pair| (pair.strike - strike).powi(2));
    let discount = if implied.ln().abs() < NOISE + MAX_RATE * maturity {
        implied
    } else {
        median(listings.iter().filter_map(|l| l.carry.discount_to(maturity))).unwrap_or(1.0)
    };
    Expiry::new(maturity, strike + difference / discount, discount).ok()
}

/// The pair at one strike. An option listed more than once counts at its median.
fn pair(listings: &[&Listing]) -> Option<Pair> {
    let mid = |side| {
        let mids = listings.iter().filter(|l| l.side == Some(side)).filter_map(|l| l.mid());
        Some((median(mids.clone().map(|mid| mid.0))?, median(mids.map(|mid| mid.1))?))
    };
    let (call, put) = (mid(Side::Call)?, mid(Side::Put)?);
    Some(Pair { strike: listings[0].strike, difference: call.0 - put.0, slack: call.1 + put.1 })
}

/// The pairs around the spot, in order of strike. Without a spot, the forward at D = 1 stands in.
fn near_the_money(mut pairs: Vec<Pair>, spot: Option<f64>) -> Option<Vec<Pair>> {
    let rough_forward = median(pairs.iter().map(|pair| pair.strike + pair.difference))?;
    let centre = spot.unwrap_or(rough_forward);
    let distance = |pair: &Pair| (pair.strike - centre).abs();
    pairs.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    pairs.truncate(pairs.partition_point(|p| distance(p) <= BAND * centre).max(FEWEST_PAIRS));
    pairs.sort_by(|a, b| a.strike.total_cmp(&b.strike));
    Some(pairs)
}

/// Removes the pairs far from a line through medians (Theil's, on pairs half the list apart).
/// At least half of the pairs remain.
fn without_stale(mut pairs: Vec<Pair>) -> Vec<Pair> {
    if pairs.len() < FEWEST_TO_SCREEN {
        return pairs;
    }
    let apart = pairs.iter().zip(&pairs[pairs.len() / 2..]);
    let slopes = apart.map(|(a, b)| (b.difference - a.difference) / (b.strike - a.strike));
    let slope = median(slopes).unwrap_or(-1.0);
    let height = |pair: &Pair| pair.difference - slope * pair.strike;
    let intercept = median(pairs.iter().map(height)).unwrap_or(0.0);
    let miss = |pair: &Pair| (height(pair) - intercept).abs();
    let usual = median(pairs.iter().map(miss)).unwrap_or(0.0);
    pairs.retain(|pair| miss(pair) <= pair.slack.max(STALE_MISSES * usual));
    pairs
}
