//! Which options of a chain are American, and the cash dividends that bear on their exercise.

use std::collections::BTreeSet;

use legendre_calibrate::{Chain, PriceUnit};

use super::days::ChainDates;
use super::entry::Entry;
use super::offer::Offer;
use super::options::{Options, QuoteKind};
use crate::error::{Error, Result, refuse, require};
use crate::notation::dated;
use crate::note::note;
use crate::vocabulary::dividends::{CashDividends, PAST};
use crate::vocabulary::words::Exercise;
use crate::{Decimal, Field, Moment, Note};

const AS_EUROPEAN: &str =
    "fitted as if they were European, which overstates their volatilities and bends the forward";

/// Whether each offer's premium for early exercise is to be taken out. That needs a rate, since parity
/// no longer gives the discount factor.
pub(super) fn settle(
    offers: &[Offer],
    (quotes, unit): (QuoteKind, PriceUnit),
    options: &Options,
    notes: &mut Vec<Note>,
) -> Result<Vec<bool>> {
    let style = |offer: &Offer| offer.entry.exercise().map(|own| own.0).or(options.exercise);
    let cited = |offer: &Offer| match offer.entry.exercise() {
        Some((_, field)) => offer.entry.cite(field),
        None => "--exercise is american".into(),
    };
    let differs = |offer: &&Offer| options.exercise.is_some() && style(offer) != options.exercise;
    if let Some(offer) = offers.iter().find(differs) {
        notes.push(note!(Reading, "{}, which --exercise does not replace", cited(offer)));
    }
    if let Some(offer) = offers.iter().find(|offer| style(offer) == Some(Exercise::Bermudan)) {
        notes.push(note!(Doubt, "{}; Bermudan options are {AS_EUROPEAN}", cited(offer)));
    }

    let is_american = |offer: &Offer| style(offer) == Some(Exercise::American);
    let has_rate = |offer: &Offer| offer.carry.rate.or(offer.carry.discount).is_some();
    let Some(first) = offers.iter().find(|offer| is_american(offer)) else {
        return Ok(vec![false; offers.len()]);
    };
    if !quotes.are_prices() {
        notes.push(note!(
            Doubt,
            "{}, but the quotes are volatilities, which are taken to allow for early exercise already",
            cited(first)
        ));
        return Ok(offers.iter().map(is_american).collect());
    }
    require!(
        unit == PriceUnit::Currency,
        Invalid,
        "{}, but prices in coins can only be fitted as European",
        cited(first)
    );

    // An expiry has a rate if any of its rows does.
    let term = |offer: &Offer| offer.term.maturity.to_bits();
    let rated: BTreeSet<_> = offers.iter().filter(|offer| has_rate(offer)).map(term).collect();
    if let Some(offer) =
        offers.iter().find(|offer| is_american(offer) && !rated.contains(&term(offer)))
    {
        if options.exercise == Some(Exercise::American) {
            refuse!(
                Missing(Field::Rate),
                "American prices do not give the interest rate; pass --rate, or name its column with --column rate=NAME"
            );
        }
        notes.push(note!(
            Doubt,
            "{}; American options are {AS_EUROPEAN}; pass --rate to take the premium for early exercise out",
            cited(offer)
        ));
    }
    if !rated.is_empty() && offers.iter().all(|offer| offer.level().is_none()) {
        notes.push(note!(
            Reading,
            "early exercise depends on the spot, which is taken from the forward; pass --spot to give it, \
             or for options on a future, a --dividend equal to the rate"
        ));
    }
    Ok(offers.iter().map(|offer| is_american(offer) && rated.contains(&term(offer))).collect())
}

/// Warns of prices that look American, unless something says what they are.
pub(super) fn review(chain: &Chain, offers: &[Offer], options: &Options, notes: &mut Vec<Note>) {
    let is_stated =
        options.exercise.is_some() || offers.iter().any(|offer| offer.entry.exercise().is_some());
    if chain.looks_american() && !is_stated {
        notes.push(note!(
            Doubt,
            "put-call parity looks like that of American options, which are {AS_EUROPEAN}; pass --exercise \
             american with --rate, or --exercise european if they are not"
        ));
    }
}

/// The cash dividends that are still to be paid: those of a column, whose rows may each list only some,
/// or else those of the options.
pub(super) fn cash_dividends(
    entries: &[Entry],
    calendar: &ChainDates,
    options: &Options,
    notes: &mut Vec<Note>,
) -> Result<Vec<(f64, f64)>> {
    let mut texts: BTreeSet<_> =
        entries.iter().filter_map(|entry| entry.written(Field::CashDividends)).collect();
    let decimal = if texts.is_empty() { Decimal::Point } else { entries[0].heading.decimal };
    if texts.is_empty() {
        texts.extend(options.cash_dividends.as_deref().map(Into::into));
    }
    let times = dated::Calendar {
        today: calendar.today.map(Moment::of_day),
        order: calendar.order,
        decimal,
    };
    let lists = texts.iter().map(|text| CashDividends::read(text, times).map_err(Error::invalid));
    let lists = lists.collect::<Result<Vec<_>>>()?;
    if lists.iter().any(|list| list.has_past) {
        notes.push(note!(Reading, "{PAST}"));
    }
    let Some(longest) = lists.iter().max_by_key(|list| list.future.len()) else {
        return Ok(Vec::new());
    };
    require!(
        lists
            .iter()
            .flat_map(|list| &list.future)
            .all(|dividend| longest.future.contains(dividend)),
        Ambiguous,
        "the rows of {:?} disagree about the dividends of one underlying",
        entries[0].title(Field::CashDividends)
    );
    let is_future = |entry: &Entry| entry.leg.has(Field::Forward) && !entry.leg.has(Field::Spot);
    if !longest.future.is_empty() && is_future(&entries[0]) && options.spot.is_none() {
        refuse!(
            Missing(Field::Spot),
            "cash dividends cannot apply to a forward with no spot; pass --spot"
        );
    }
    Ok(longest.future.clone())
}
