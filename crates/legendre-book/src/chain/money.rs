//! What the strikes and the prices of a file are counted in.
//!
//! Put-call parity is the witness. In the currency of the strikes, C − P falls by about 1 for each
//! unit of strike. It falls by 1/F if prices are shares of the forward F, by a thousandth if strikes
//! are in thousandths, and not at all if the prices are really volatilities. Where only one side
//! is quoted, prices in the money must at least reach their intrinsic value.

use legendre_calibrate::{ParityLine, PriceUnit, Side, median};

use super::offer::Offer;
use super::options::{Options, QuoteKind};
use crate::error::{Result, require};
use crate::notation::name::key;
use crate::notation::symbol::{SymbolForm, THOUSANDTHS};
use crate::notation::units::USUAL_VOL;
use crate::note::note;
use crate::{Field, Note};

/// Strikes whose median is this many times the underlying are not in its units.
const FAR_ABOVE: f64 = 100.0;
/// Nor are strikes that are all under this share of it.
const FAR_BELOW: f64 = 0.1;
/// A slope within this factor of 1 may be a discount factor, blurred by stale quotes.
const SLOPE_FACTOR: f64 = 5.0;
/// A slope says that prices are in coins if the logarithm of its ratio to 1/F is under this.
const COIN_MISS: f64 = 0.15;
/// A slope is not read so while it could be a discount factor, whose logarithm is within this allowance
/// for noise plus [`HIGHEST_RATE`] times the maturity.
const SLOPE_NOISE: f64 = 0.3;
/// The highest interest rate that is allowed for there.
const HIGHEST_RATE: f64 = 0.25;
/// The volatilities of a chain span less than this factor, and its prices far more.
const VOL_SPAN: f64 = 20.0;
/// An option is clearly in the money, or near it, beyond or within this share of the underlying.
const MONEY_BAND: f64 = 0.03;
/// Discounting and stale quotes leave one in the money at least this share of its intrinsic value.
const LEAST_OF_INTRINSIC: f64 = 0.5;
/// An option near the money is worth more than this share of the underlying.
const LEAST_WORTH: f64 = 1e-4;
/// An option at the money costs 0.4 standard deviations, so a strike that is this many such prices out of
/// the money is 8 standard deviations away.
const FAR_PRICES: f64 = 20.0;
/// An option struck there is worth far less than this share of the one at the money.
const FAR_WORTH: f64 = 0.2;
/// That is tested out to this share of the underlying, beyond which any quote may be one tick.
const FAR_BAND: f64 = 0.12;

const REMEDIES: &str = "pass --price-unit underlying for prices in coins, --quotes bid-ask-vol or \
                        --quotes vol for volatilities, --strike-scale for scaled strikes, --column \
                        for other columns, or --price-unit currency to fit them as they are";

fn line(offers: &[Offer], quotes: QuoteKind) -> Option<ParityLine> {
    ParityLine::of(&offers.iter().map(|offer| offer.listing(quotes)).collect::<Vec<_>>())
}

/// Where the strike of an offer may have been multiplied by something, if it may.
fn scalable_field(offer: &Offer) -> Option<Field> {
    let is_unpadded =
        || offer.entry.symbol().is_ok_and(|s| s.is_some_and(|s| s.form == SymbolForm::Unpadded));
    let in_column = offer.entry.written(Field::Strike).map(|_| Field::Strike);
    in_column.or_else(|| is_unpadded().then_some(Field::Symbol))
}

/// Divides the strikes by what they were multiplied by.
pub(super) fn unscale_strikes(
    offers: &mut [Offer],
    quotes: QuoteKind,
    options: &Options,
    notes: &mut Vec<Note>,
) -> Result<()> {
    let scale = match options.conventions.strike_scale {
        Some(scale) => scale,
        None => strike_scale(offers, quotes, options, notes)?,
    };
    for offer in offers.iter_mut().filter(|offer| scale != 1.0 && scalable_field(offer).is_some()) {
        offer.strike /= scale;
    }
    Ok(())
}

/// Judges against the underlying, or else by parity, or else by the prices: with strikes in
/// thousandths, none exceeds a thousandth of the largest strike.
fn strike_scale(
    offers: &[Offer],
    quotes: QuoteKind,
    options: &Options,
    notes: &mut Vec<Note>,
) -> Result<f64> {
    let mut scalable: Vec<_> =
        offers.iter().filter_map(|o| Some((o, scalable_field(o)?))).collect();
    scalable.sort_by(|a, b| a.0.strike.total_cmp(&b.0.strike));
    let Some(&(middle, field)) = scalable.get(scalable.len() / 2) else { return Ok(1.0) };
    let largest = scalable[scalable.len() - 1].0.strike;
    let is_named = |name| middle.entry.heading.header.iter().any(|title| key(title) == name);
    let is_optionmetrics = field == Field::Symbol
        || is_named("strikeprice") && (is_named("exdate") || is_named("cpflag"));

    let level = offers.iter().filter_map(Offer::level).reduce(f64::max);
    let is_low = level.is_some_and(|level| largest < FAR_BELOW * level);
    let is_high = match level {
        Some(level) => middle.strike > FAR_ABOVE * level,
        None if !quotes.are_prices() || options.price_unit == Some(PriceUnit::Underlying) => false,
        None => match line(offers, quotes) {
            Some(line) => is_optionmetrics && line.slope().abs() * FAR_ABOVE < 1.0,
            None => offers.iter().all(|offer| offer.ask * THOUSANDTHS < largest),
        },
    };
    if is_high && is_optionmetrics {
        notes.push(note!(
            Reading,
            "the strikes are read in thousandths, as OptionMetrics writes them; --strike-scale changes that"
        ));
        return Ok(THOUSANDTHS);
    }
    require!(
        !is_high && !is_low,
        Ambiguous,
        "{}, far {} the underlying's price; pass --strike-scale with the factor that the strikes \
         were multiplied by, or 1 for none",
        middle.entry.cite(field),
        if is_high { "above" } else { "below" }
    );
    Ok(1.0)
}

/// What the quotes of `offers` really are, and the unit of those that are prices.
pub(super) fn judge_prices(
    offers: &[Offer],
    quotes: QuoteKind,
    options: &Options,
    notes: &mut Vec<Note>,
) -> Result<(QuoteKind, PriceUnit)> {
    let quoted = || offers.iter().filter(|offer| offer.ask > 0.0);
    let (None, true, Some(first)) = (options.price_unit, quotes.are_prices(), quoted().next())
    else {
        return Ok((quotes, options.price_unit.unwrap_or_default()));
    };
    let title = first.entry.title(quotes.fields()[0]);
    let Some(line) = line(offers, quotes) else {
        require!(
            !are_too_cheap(quoted()),
            Ambiguous,
            "the prices in {title:?} are too low for the underlying's price; {REMEDIES}"
        );
        return Ok((quotes, PriceUnit::Currency));
    };

    let fall = -line.slope();
    let is_discount = fall.ln().abs() < SLOPE_NOISE + HIGHEST_RATE * line.maturity();
    if !is_discount && (fall * line.forward()).ln().abs() < COIN_MISS {
        notes.push(note!(
            Reading,
            "by put-call parity the prices are in coins, so they are read as --price-unit underlying"
        ));
        return Ok((quotes, PriceUnit::Underlying));
    }
    if (1.0 / SLOPE_FACTOR..SLOPE_FACTOR).contains(&fall) {
        return Ok((quotes, PriceUnit::Currency));
    }
    require!(
        options.quotes.is_none() && are_vols(quoted(), fall),
        Ambiguous,
        "the prices in {title:?} break put-call parity: a call less a put falls by {fall:.3e} for \
         each unit of strike, and not by about 1; {REMEDIES}"
    );
    notes.push(note!(
        Doubt,
        "{title:?} is the same for calls as for puts, so the quotes are read as volatilities; \
         --price-unit currency overrules that"
    ));
    Ok((
        if quotes == QuoteKind::BidAsk { QuoteKind::BidAskVol } else { QuoteKind::Vol },
        PriceUnit::Currency,
    ))
}

/// Whether most options in the money are under half their intrinsic value, or those near the money
/// are worth next to nothing, or so little that they could not be worth what they are further out.
fn are_too_cheap<'a>(offers: impl Iterator<Item = &'a Offer<'a>>) -> bool {
    // How far each is in the money, its bid and its ask, as shares of the underlying.
    let shares = offers.filter_map(|offer| {
        let (level, sign) = (offer.level()?, if offer.side? == Side::Call { 1.0 } else { -1.0 });
        Some((sign * (1.0 - offer.strike / level), offer.bid / level, offer.ask / level))
    });
    let shares: Vec<(f64, f64, f64)> = shares.collect();
    let inside = shares.iter().filter(|(depth, ..)| *depth > MONEY_BAND);
    if median(inside.map(|(depth, _, ask)| ask / depth))
        .is_some_and(|share| share < LEAST_OF_INTRINSIC)
    {
        return true;
    }
    let dearest = shares.iter().map(|share| share.2).fold(0.0, f64::max);
    let far =
        shares.iter().filter(|(depth, ..)| (FAR_PRICES * dearest..FAR_BAND).contains(&-depth));
    let is_slow = median(far.map(|share| share.1)).is_some_and(|bid| bid > FAR_WORTH * dearest);
    shares.iter().any(|(depth, ..)| depth.abs() <= MONEY_BAND) && (dearest < LEAST_WORTH || is_slow)
}

/// Whether the quotes have the size of volatilities, and C − P, which has this `fall`, changes by
/// less than one of them across the strikes.
fn are_vols<'a>(offers: impl Iterator<Item = &'a Offer<'a>> + Clone, fall: f64) -> bool {
    let ends = |value: fn(&Offer) -> f64| {
        offers
            .clone()
            .map(value)
            .fold((f64::INFINITY, 0.0f64), |(low, high), x| (low.min(x), high.max(x)))
    };
    let (strikes, asks) = (ends(|offer| offer.strike), ends(|offer| offer.ask));
    let usual = median(offers.map(|offer| offer.ask)).unwrap_or(0.0);
    usual <= USUAL_VOL && asks.1 < VOL_SPAN * asks.0 && fall.abs() * (strikes.1 - strikes.0) < usual
}
