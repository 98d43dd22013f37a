//! One option with its cells read, before it is known what its strike and prices are counted in.

use legendre_calibrate::{Carry, Listing, Premium, Side};

use super::clock::{Clock, Term};
use super::entry::{Entry, Fault};
use super::options::{Options, QuoteKind};
use super::{scales, titles, underlying};
use crate::Field;
use crate::error::Result;
use crate::notation::units::{SHARES, Unit};

#[derive(Clone, Copy)]
pub(super) struct Offer<'a> {
    pub(super) entry: Entry<'a>,
    pub(super) term: Term,
    pub(super) strike: f64,
    pub(super) side: Option<Side>,
    /// The bid and the ask, or the one quote twice. One that is missing is 0.
    pub(super) bid: f64,
    pub(super) ask: f64,
    pub(super) carry: Carry,
}

impl Offer<'_> {
    pub(super) fn is_quoted(&self) -> bool {
        self.bid > 0.0 || self.ask > 0.0
    }

    /// The forward, or else the spot.
    pub(super) fn level(&self) -> Option<f64> {
        self.carry.forward.or(self.carry.spot)
    }

    pub(super) fn listing(&self, quotes: QuoteKind) -> Listing {
        let premium = match quotes {
            QuoteKind::BidAsk => Premium::BidAsk(self.bid, self.ask),
            QuoteKind::Price => Premium::Price(self.bid),
            QuoteKind::BidAskVol => Premium::BidAskVols(self.bid, self.ask),
            QuoteKind::Vol => Premium::Vol(self.bid),
        };
        Listing::new(self.term.maturity, self.strike, self.side, premium).with_carry(self.carry)
    }
}

/// The conventions of one file, under which each entry makes an offer.
pub(super) struct OfferReader<'a> {
    options: &'a Options,
    quotes: QuoteKind,
    clock: Clock,
    has_several_tickers: bool,
    spot: Option<f64>,
    vol_unit: Option<Unit>,
    rate_unit: Option<Unit>,
}

impl<'a> OfferReader<'a> {
    /// Judges from `entries`, of which there is at least one.
    pub(super) fn new(
        entries: &[Entry],
        quotes: QuoteKind,
        clock: Clock,
        has_several_tickers: bool,
        options: &'a Options,
    ) -> Result<Self> {
        let vols = if quotes.are_prices() { &[] } else { quotes.fields() };
        Ok(Self {
            options,
            quotes,
            clock,
            has_several_tickers,
            spot: options.spot.or_else(|| titles::spot(entries[0].heading)),
            vol_unit: scales::vol_unit(entries, vols, options)?,
            rate_unit: scales::rate_unit(entries, options)?,
        })
    }

    pub(super) fn offer<'e>(&self, entry: Entry<'e>) -> Result<Offer<'e>, Fault> {
        let term =
            self.clock.term(entry, underlying::is_morning(entry, self.has_several_tickers))?;
        let side = entry.side()?.or(self.options.contract);
        if side.is_none() && self.quotes.are_prices() {
            let field = entry.leg.first(&[Field::Contract, Field::Symbol]).unwrap_or(Field::Strike);
            return Err(entry.unreadable(field, "neither call nor put"));
        }
        let strike = entry.strike()?;
        let quote = |field: Field| match field.is_price() {
            true => entry.number(field),
            false => entry.measure(field, SHARES, self.vol_unit),
        };
        let fields = self.quotes.fields();
        let (bid, ask) = (quote(fields[0])?, quote(fields[fields.len() - 1])?);
        let (bid, ask) = (bid.unwrap_or(0.0), ask.unwrap_or(0.0));
        Ok(Offer { entry, term, strike, side, bid, ask, carry: self.carry(entry)? })
    }

    fn carry(&self, entry: Entry) -> Result<Carry, Fault> {
        let share = |field| entry.measure(field, SHARES, self.rate_unit);
        let mut carry = Carry::default();
        carry.spot = entry.positive(Field::Spot)?.or(self.spot);
        carry.forward = entry.positive(Field::Forward)?;
        carry.discount = entry.positive(Field::Discount)?;
        carry.rate = share(Field::Rate)?.or(self.options.rate);
        carry.dividend = share(Field::Dividend)?.or(self.options.dividend);
        Ok(carry)
    }
}
