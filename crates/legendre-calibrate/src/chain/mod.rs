//! From a raw option chain to the quotes worth fitting.

mod listing;
mod parity;

use std::collections::BTreeMap;
use std::fmt;

pub use listing::{Carry, Listing, Premium};

use crate::error::{Error, require};
use crate::quote::{Expiry, MATURITIES, Quote, Side};

/// Maturities are counted on Actual/365.
const DAYS_A_YEAR: f64 = 365.0;

/// By default, options with fewer days than this to run are left out.
const DEFAULT_MIN_DAYS: f64 = 7.0;

/// Forgives a maturity in years that was rounded to four decimals.
const DAY_ROUNDING: f64 = 0.02;

/// Why a listing was left out. One that has several faults is counted under the first of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Reason {
    /// A number is not finite, the strike is not positive, the maturity is over 100 years, or a
    /// price has no side.
    Invalid,
    /// Less than half a minute remains.
    Expired,
    /// Fewer days remain than [`Selection::with_min_days`] asks for.
    NearExpiry,
    /// The bid is missing or not positive.
    NoBid,
    /// The ask is missing or not positive.
    NoAsk,
    /// The only price or volatility is not positive.
    NoPrice,
    /// The bid is above the ask.
    Crossed,
    /// Neither put-call parity nor the [`Carry`] gives a forward.
    NoForward,
    /// The option is in the money.
    InTheMoney,
    /// The price breaks a no-arbitrage bound, or its volatility or strike is one that
    /// [`Quote::from_vol`] refuses.
    NoImpliedVol,
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Invalid => "invalid",
            Self::Expired => "expired",
            Self::NearExpiry => "too near expiry",
            Self::NoBid => "no bid",
            Self::NoAsk => "no ask",
            Self::NoPrice => "no price",
            Self::Crossed => "bid above ask",
            Self::NoForward => "no forward",
            Self::InTheMoney => "in the money",
            Self::NoImpliedVol => "no implied volatility",
        })
    }
}

/// The rules that choose quotes from a chain.
///
/// By default: out-of-the-money options with a positive bid and at least 7 days to run, at their
/// mid. Where an expiry has prices on both sides, its forward and discount factor come from a
/// regression of C − P on the strikes within 10% of the spot, weighted by their spreads; elsewhere
/// from the [`Carry`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Selection {
    min_days: f64,
    in_the_money: bool,
}

impl Default for Selection {
    fn default() -> Self {
        Self { min_days: DEFAULT_MIN_DAYS, in_the_money: false }
    }
}

impl Selection {
    /// Keeps options with at least this many days to run, on Actual/365.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] unless `days` is finite and at least 0.
    pub fn with_min_days(self, days: f64) -> Result<Self, Error> {
        require("min-days", days, days >= 0.0 && days.is_finite(), "at least 0 and finite")?;
        Ok(Self { min_days: days, ..self })
    }

    /// Whether to keep an in-the-money option where its strike has no sound quote on the other
    /// side, as in a chain of calls alone.
    #[must_use]
    pub fn with_in_the_money(self, keep: bool) -> Self {
        Self { in_the_money: keep, ..self }
    }

    /// Turns every listing into a quote or counts it as dropped.
    pub fn select(&self, listings: &[Listing]) -> Chain {
        let mut chain = Chain::default();
        let mut sound = Vec::new();
        for listing in listings {
            match self.fault(listing) {
                Some(reason) => chain.count(reason),
                None => sound.push(listing),
            }
        }
        sound.sort_by(|a, b| a.maturity.total_cmp(&b.maturity).then(a.strike.total_cmp(&b.strike)));

        for expiry in sound.chunk_by(|a, b| a.maturity == b.maturity) {
            let implied = parity::imply(expiry);
            chain.implied.extend(implied);
            for strike in expiry.chunk_by(|a, b| a.strike == b.strike) {
                let one_sided = strike.iter().all(|listing| listing.side == strike[0].side);
                for listing in strike {
                    match self.quote(listing, implied, one_sided) {
                        Ok(quote) => chain.quotes.push(quote),
                        Err(reason) => chain.count(reason),
                    }
                }
            }
        }
        chain
    }

    /// What is wrong with a listing in itself.
    fn fault(&self, listing: &Listing) -> Option<Reason> {
        let (low, high, missing) = match listing.premium {
            Premium::BidAsk(bid, ask) | Premium::BidAskVols(bid, ask) => (bid, ask, Reason::NoBid),
            Premium::Price(value) | Premium::Vol(value) => (value, value, Reason::NoPrice),
        };
        let finite = [listing.maturity, listing.strike, low, high].iter().all(|x| x.is_finite());
        let sideless_price = listing.side.is_none() && listing.mid().is_some();
        let too_long = listing.maturity > *MATURITIES.end();
        let checks = [
            (!finite || listing.strike <= 0.0 || too_long || sideless_price, Reason::Invalid),
            (listing.maturity < *MATURITIES.start(), Reason::Expired),
            (listing.maturity * DAYS_A_YEAR + DAY_ROUNDING < self.min_days, Reason::NearExpiry),
            (low <= 0.0, missing),
            (high <= 0.0, Reason::NoAsk),
            (low > high, Reason::Crossed),
        ];
        checks.into_iter().find_map(|(fails, reason)| fails.then_some(reason))
    }

    /// The quote of a sound listing, whose strike is `one_sided` if the other side is not quoted.
    fn quote(
        &self,
        listing: &Listing,
        implied: Option<Expiry>,
        one_sided: bool,
    ) -> Result<Quote, Reason> {
        let expiry = implied.or(listing.carry.expiry(listing.maturity)).ok_or(Reason::NoForward)?;
        let outside = if listing.strike >= expiry.forward() { Side::Call } else { Side::Put };
        let side = listing.side.unwrap_or(outside);
        let stands_in = one_sided && (self.in_the_money || listing.strike == expiry.forward());
        if side != outside && !stands_in {
            return Err(Reason::InTheMoney);
        }
        listing.quote(expiry, side).map_err(|_| Reason::NoImpliedVol)
    }
}

/// The quotes that a [`Selection`] kept, and the count of those it dropped.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Chain {
    quotes: Vec<Quote>,
    implied: Vec<Expiry>,
    dropped: BTreeMap<Reason, usize>,
}

impl Chain {
    /// The quotes to fit, by maturity and then strike.
    pub fn quotes(&self) -> &[Quote] {
        &self.quotes
    }

    /// The expiries whose forward came from put-call parity, by maturity.
    pub fn implied_expiries(&self) -> &[Expiry] {
        &self.implied
    }

    /// How many listings were dropped for each reason that occurred.
    pub fn dropped(&self) -> impl Iterator<Item = (Reason, usize)> + '_ {
        self.dropped.iter().map(|(&reason, &count)| (reason, count))
    }

    fn count(&mut self, reason: Reason) {
        *self.dropped.entry(reason).or_default() += 1;
    }
}
