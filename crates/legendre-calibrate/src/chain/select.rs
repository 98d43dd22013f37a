//! Applying a [`Selection`] to listings: their faults, their forwards, and the quotes that they make.

use legendre_pricer::{Curves, Market};
use rayon::prelude::*;

use super::american::EarlyExercise;
use super::{Chain, Listing, Premium, PriceUnit, Reason, Selection, parity, signs};
use crate::error::Error;
use crate::expiry::{DAYS_PER_YEAR, Expiry, MATURITIES};
use crate::quote::Quote;
use crate::side::Side;

/// Forgives a maturity in years that was rounded to four decimals.
const DAY_ROUNDING: f64 = 0.02;

/// Keeps a strike that is on a bound of moneyness but for the rounding of the forward.
const FORWARD_ROUNDING: f64 = 1e-12;

impl Selection {
    /// Turns every listing into a quote or counts it as dropped.
    pub fn select(&self, listings: &[Listing]) -> Chain {
        self.select_in(listings, &[])
    }

    /// The [same](Self::select) for an underlying that pays cash dividends: pairs of a time in years and
    /// an amount.
    ///
    /// They are taken out of a forward that comes from the spot. An American price is converted at the
    /// volatility of an asset that drops by each, which takes milliseconds for each quote.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] for dividends that `Curves::with_cash_dividends` refuses.
    pub fn select_with_dividends(
        &self,
        listings: &[Listing],
        dividends: &[(f64, f64)],
    ) -> Result<Chain, Error> {
        let market = Market::new(1.0, 0.0, 0.0).map(Curves::from);
        match market.and_then(|market| market.with_cash_dividends(dividends)) {
            Ok(checked) => Ok(self.select_in(listings, checked.cash_dividends())),
            Err(legendre_pricer::Error::Input { field, value, range }) => {
                Err(Error::Input { field, value, range: range.into() })
            }
            Err(error) => unreachable!("only a future refuses valid dividends: {error}"),
        }
    }

    fn select_in(&self, listings: &[Listing], dividends: &[(f64, f64)]) -> Chain {
        let mut chain = Chain::default();
        let mut sound = Vec::new();
        for listing in listings {
            match self.fault(listing) {
                Some(reason) => chain.count(reason),
                None => sound.push(listing),
            }
        }
        sound.sort_by(|a, b| a.order(b));
        let expiries: Vec<_> = sound.chunk_by(|a, b| a.maturity == b.maturity).collect();
        chain.spot = expiries.iter().find_map(|expiry| parity::spot(expiry));
        let is_american = sound.iter().any(|listing| listing.is_american);
        chain.looks_american = !is_american
            && self.price_unit == PriceUnit::Currency
            && signs::look_american(&expiries);

        let first_spot = |listings: &&[&Listing]| {
            let early = EarlyExercise::of(listings, None, dividends)?;
            Some(early.at(early.imply(listings)?)?.spot())
        };
        let spot = chain.spot.or_else(|| expiries.iter().find_map(first_spot));
        let quotes = |listings: &&[&Listing]| self.quotes(listings, spot, dividends);
        // European quotes take too little time to be worth starting threads for.
        let results: Vec<_> = match is_american {
            true => expiries.par_iter().with_max_len(1).map(quotes).collect(),
            false => expiries.iter().map(quotes).collect(),
        };
        for (implied, quotes) in results {
            chain.implied.extend(implied);
            for quote in quotes {
                match quote {
                    Ok(quote) => chain.quotes.push(quote),
                    Err(reason) => chain.count(reason),
                }
            }
        }
        chain
    }

    /// The expiry that the sound listings of one maturity imply, and what becomes of each.
    fn quotes(
        &self,
        listings: &[&Listing],
        spot: Option<f64>,
        dividends: &[(f64, f64)],
    ) -> (Option<Expiry>, Vec<Result<Quote, Reason>>) {
        let early = EarlyExercise::of(listings, spot, dividends);
        let implied = match &early {
            Some(early) => early.imply(listings),
            None => parity::imply(listings, self.price_unit),
        };
        let mut quotes = Vec::with_capacity(listings.len());
        for strike in listings.chunk_by(|a, b| a.strike == b.strike) {
            let one_sided = strike.iter().all(|listing| listing.side == strike[0].side);
            quotes.extend(strike.iter().map(|listing| {
                let expiry = implied.or_else(|| listing.carry.expiry(listing.maturity, dividends));
                let early = early.as_ref().filter(|_| listing.is_american);
                self.quote(listing, expiry.ok_or(Reason::NoForward)?, one_sided, early)
            }));
        }
        (implied, quotes)
    }

    /// What is wrong with a listing in itself.
    fn fault(&self, listing: &Listing) -> Option<Reason> {
        let (low, high, missing) = match listing.premium {
            Premium::BidAsk(bid, ask) | Premium::BidAskVols(bid, ask) => (bid, ask, Reason::NoBid),
            Premium::Price(value) | Premium::Vol(value) => (value, value, Reason::NoPrice),
        };
        let finite = [listing.maturity, listing.strike, low, high].iter().all(|x| x.is_finite());
        let is_early_coin = listing.is_american && self.price_unit == PriceUnit::Underlying;
        let is_unreadable = (listing.side.is_none() || is_early_coin) && listing.mid().is_some();
        let too_long = listing.maturity > *MATURITIES.end();
        let checks = [
            (!finite || listing.strike <= 0.0 || too_long || is_unreadable, Reason::Invalid),
            (listing.maturity < *MATURITIES.start(), Reason::Expired),
            (listing.maturity * DAYS_PER_YEAR + DAY_ROUNDING < self.min_days, Reason::NearExpiry),
            (listing.maturity * DAYS_PER_YEAR - DAY_ROUNDING > self.max_days, Reason::FarExpiry),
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
        expiry: Expiry,
        one_sided: bool,
        early: Option<&EarlyExercise>,
    ) -> Result<Quote, Reason> {
        let outside = if listing.strike >= expiry.forward() { Side::Call } else { Side::Put };
        let side = listing.side.unwrap_or(outside);
        let stands_in = one_sided && (self.in_the_money || listing.strike == expiry.forward());
        if side != outside && !stands_in {
            return Err(Reason::InTheMoney);
        }
        let listing = match early {
            Some(early) => early
                .at(expiry)
                .and_then(|at| at.listing(listing, side))
                .ok_or(Reason::NoImpliedVol)?,
            None => *listing,
        };
        let quote = listing.quote(expiry, side, self.price_unit).or(Err(Reason::NoImpliedVol))?;
        let (low, high) = self.moneyness;
        let moneyness = listing.strike / expiry.forward();
        if !(low * (1.0 - FORWARD_ROUNDING)..=high * (1.0 + FORWARD_ROUNDING)).contains(&moneyness)
        {
            return Err(Reason::Moneyness);
        }
        if quote.option().delta(quote.vol()) < self.min_delta {
            return Err(Reason::SmallDelta);
        }
        Ok(quote)
    }
}
