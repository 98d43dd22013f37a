//! The forward and discount factor that one expiry's calls and puts imply.
//!
//! Put-call parity says C − P = D (F − K): a line in the strike K whose slope is −D and whose zero
//! is F. It is fitted near the money, where both sides are liquid, by least squares with each
//! error measured in its strike's bid-ask spreads.
//!
//! For prices that are shares of the forward, it says C − P = 1 − K/F. The zero is again F, and the
//! slope says nothing of D.

use super::listing::{Listing, PriceUnit};
use crate::expiry::Expiry;
use crate::side::Side;
use crate::statistics::{median, precisions};

/// Strikes within this share of the spot enter the regression.
const NEAR_SPOT: f64 = 0.1;

/// If fewer strikes than this are that near, the next nearest make up the number.
const FEWEST_PAIRS: usize = 3;

/// Stale quotes can be told from the rest only among at least this many strikes.
const FEWEST_TO_SCREEN: usize = 5;

/// A strike is stale if it misses the robust line by this many median misses, and by its spread.
const STALE_MISSES: f64 = 10.0;

/// A slope is believed if |ln D| is under `TICK_NOISE + MAX_RATE × maturity`: it then implies a rate
/// that exists, give or take what rounding to ticks does at short maturities.
const MAX_RATE: f64 = 0.5;
const TICK_NOISE: f64 = 0.02;

/// A strike quoted on both sides.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub strike: f64,
    /// The two mids.
    pub call: f64,
    pub put: f64,
    /// How far the two spreads let their difference stray.
    pub slack: f64,
}

impl Pair {
    fn difference(&self) -> f64 {
        self.call - self.put
    }
}

/// The expiry implied by sound listings of one maturity, sorted by strike, if a strike has a price
/// on both sides. Where the strikes give no believable slope, the discount factor is the carry's.
pub(super) fn imply(listings: &[&Listing], unit: PriceUnit) -> Option<Expiry> {
    let maturity = listings.first()?.maturity;
    let pairs = liquid(listings, unit, usize::MAX)?;
    let (strike, difference) = (mean(&pairs, |pair| pair.strike), mean(&pairs, Pair::difference));
    let given = || given_discount(listings).unwrap_or(1.0);
    if unit == PriceUnit::Underlying {
        return Expiry::new(maturity, strike / (1.0 - difference), given()).ok();
    }
    let covariance = mean(&pairs, |pair| (pair.strike - strike) * (pair.difference() - difference));
    let implied = -covariance / mean(&pairs, |pair| (pair.strike - strike).powi(2));
    let discount =
        if implied.ln().abs() < TICK_NOISE + MAX_RATE * maturity { implied } else { given() };
    Expiry::new(maturity, forward(&pairs, discount)?, discount).ok()
}

/// The forward that any pairs give at a discount factor.
pub(super) fn forward(pairs: &[Pair], discount: f64) -> Option<f64> {
    pairs.first()?;
    Some(mean(pairs, |pair| pair.strike) + mean(pairs, Pair::difference) / discount)
}

/// A mean that weights each pair by its inverse squared spread.
fn mean(pairs: &[Pair], value: impl Fn(&Pair) -> f64) -> f64 {
    let precisions = precisions(pairs.iter().map(|pair| pair.slack).collect());
    let total: f64 = precisions.iter().map(|precision| precision * precision).sum();
    pairs.iter().zip(&precisions).map(|(pair, p)| p * p / total * value(pair)).sum()
}

/// The median of the discount factors that listings of one maturity give.
pub(super) fn given_discount(listings: &[&Listing]) -> Option<f64> {
    median(listings.iter().filter_map(|listing| listing.carry.discount_to(listing.maturity)))
}

/// The median of the spots that the listings give.
pub(super) fn spot(listings: &[&Listing]) -> Option<f64> {
    median(listings.iter().filter_map(|listing| listing.carry.spot))
}

/// The pairs among listings of one maturity that are sorted by strike.
pub(super) fn pairs(listings: &[&Listing]) -> Vec<Pair> {
    listings.chunk_by(|a, b| a.strike == b.strike).filter_map(pair).collect()
}

/// The pair at one strike. An option listed more than once counts at its median.
fn pair(listings: &[&Listing]) -> Option<Pair> {
    let mid = |side| {
        let mids = listings.iter().filter(|l| l.side == Some(side)).filter_map(|l| l.mid());
        Some((median(mids.clone().map(|mid| mid.0))?, median(mids.map(|mid| mid.1))?))
    };
    let (call, put) = (mid(Side::Call)?, mid(Side::Put)?);
    Some(Pair { strike: listings[0].strike, call: call.0, put: put.0, slack: call.1 + put.1 })
}

/// At most this many pairs around the spot that are not stale, in order of strike. Without a spot, the
/// forward at D = 1 stands in.
pub(super) fn liquid(listings: &[&Listing], unit: PriceUnit, most: usize) -> Option<Vec<Pair>> {
    let pairs = pairs(listings);
    let rough_forward = median(pairs.iter().map(|pair| match unit {
        PriceUnit::Currency => pair.strike + pair.difference(),
        PriceUnit::Underlying => pair.strike / (1.0 - pair.difference()),
    }))?;
    let centre = spot(listings).unwrap_or(rough_forward);
    let distance = |pair: &Pair| (pair.strike - centre).abs();
    let nearest = |mut pairs: Vec<Pair>, count: usize| {
        pairs.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        pairs.truncate(count);
        pairs.sort_by(|a, b| a.strike.total_cmp(&b.strike));
        pairs
    };
    let near = pairs.iter().filter(|pair| distance(pair) <= NEAR_SPOT * centre).count();
    Some(nearest(without_stale(nearest(pairs, near.max(FEWEST_PAIRS))), most))
}

/// The slope and the intercept of a line through medians (Theil's, on pairs half the list apart).
pub(super) fn robust_line(pairs: &[Pair]) -> Option<(f64, f64)> {
    let apart = pairs.iter().zip(&pairs[pairs.len() / 2..]);
    let slope =
        median(apart.map(|(a, b)| (b.difference() - a.difference()) / (b.strike - a.strike)))?;
    Some((slope, median(pairs.iter().map(|pair| pair.difference() - slope * pair.strike))?))
}

/// Removes the pairs far from the robust line. At least half of the pairs remain.
fn without_stale(mut pairs: Vec<Pair>) -> Vec<Pair> {
    let line = robust_line(&pairs).filter(|_| pairs.len() >= FEWEST_TO_SCREEN);
    let Some((slope, intercept)) = line else { return pairs };
    let miss = |pair: &Pair| (pair.difference() - slope * pair.strike - intercept).abs();
    let usual = median(pairs.iter().map(miss)).unwrap_or(0.0);
    pairs.retain(|pair| miss(pair) <= pair.slack.max(STALE_MISSES * usual));
    pairs
}

/// A call's price less a put's, as a line in the strike. It shows what the prices of a chain are
/// counted in: its slope is −D in the currency of the strikes, and −1/F in the underlying.
///
/// ```
/// use legendre_calibrate::{Listing, ParityLine, Premium, Side};
///
/// let prices = [(80.0, 0.25, 0.05), (100.0, 0.12, 0.12), (120.0, 0.06, 0.26)];
/// let listings = prices.map(|(strike, call, put)| {
///     [(Side::Call, call), (Side::Put, put)]
///         .map(|(side, price)| Listing::new(1.0, strike, Some(side), Premium::Price(price)))
/// });
/// let line = ParityLine::of(listings.as_flattened()).unwrap();
/// assert!((line.slope() * line.forward() + 1.0).abs() < 1e-12); // These are in coins.
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ParityLine {
    maturity: f64,
    slope: f64,
    intercept: f64,
}

impl ParityLine {
    /// The line through medians, which stale quotes do not move, of the expiry that has the most
    /// strikes with a price on both sides. It is `None` if none has three.
    pub fn of(listings: &[Listing]) -> Option<Self> {
        let is_priced = |listing: &&Listing| {
            let has_bid = |(mid, half): (f64, f64)| half >= 0.0 && mid > half;
            listing.maturity > 0.0 && listing.mid().is_some_and(has_bid)
        };
        let mut priced: Vec<_> = listings.iter().filter(is_priced).collect();
        priced.sort_by(|a, b| a.order(b));
        let expiries = priced.chunk_by(|a, b| a.maturity == b.maturity);
        let expiries = expiries.map(|expiry| (expiry[0].maturity, pairs(expiry)));
        let (maturity, pairs) = expiries.max_by_key(|(_, pairs)| pairs.len())?;
        let (slope, intercept) = robust_line(&pairs).filter(|_| pairs.len() >= FEWEST_PAIRS)?;
        (slope + intercept).is_finite().then_some(Self { maturity, slope, intercept })
    }

    /// The maturity of its expiry.
    pub fn maturity(&self) -> f64 {
        self.maturity
    }

    /// Its change for each unit of strike.
    pub fn slope(&self) -> f64 {
        self.slope
    }

    /// The strike at which it is 0, which is not finite if the slope is 0.
    pub fn forward(&self) -> f64 {
        -self.intercept / self.slope
    }
}
