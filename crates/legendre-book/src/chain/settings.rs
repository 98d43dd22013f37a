//! The options of a chain, and of the choice among its quotes, by name.

use legendre_calibrate::{PriceUnit, Selection};

use super::options::{Options, QuoteKind};
use crate::Field;
use crate::error::{Error, Result};
use crate::notation::dates::TimeOfDay;
use crate::notation::number::read_number;
use crate::notation::units::Unit;
use crate::setting::{Form, Setting, Settings, ends, number, pair, store};

impl Settings for Options {
    const ALL: &'static [Setting<Self>] = &[
        Setting::input("spot", "PRICE", "The price of the underlying", |own, text| {
            own.set(Field::Spot, text)
        }),
        Setting::input(
            "date",
            "DATE",
            "The day of the quotes, as YYYY-MM-DD; in a file of several days or times, the one to fit",
            |own, text| own.set(Field::Date, text),
        ),
        Setting::input("expiry", "DATE", "The day on which the options expire", |own, text| {
            own.set(Field::Expiry, text)
        }),
        Setting::input(
            "rate",
            "RATE",
            "The continuously compounded interest rate: 0.04 or 4% [default: 0]",
            |own, text| own.set(Field::Rate, text),
        ),
        Setting::input(
            "dividend",
            "YIELD",
            "The continuously compounded dividend yield [default: 0]",
            |own, text| own.set(Field::Dividend, text),
        ),
        Setting::input(
            "cash_dividends",
            "DIVIDENDS",
            "Known cash dividends, as times or dates with their amounts: '2026-02-09:0.26 2026-05-11:0.27'",
            |own, text| own.set(Field::CashDividends, text),
        ),
        Setting::input(
            "exercise",
            "european|american",
            "With american, the premium for early exercise is taken out of each price, which needs a \
             rate [default: european]",
            |own, text| own.set(Field::Exercise, text),
        ),
        Setting::input(
            "contract",
            "call|put",
            "Whether the prices are of calls or of puts",
            |own, text| own.set(Field::Contract, text),
        ),
        Setting::input(
            "underlying",
            "TICKER",
            "In a file of several underlyings, the one to fit; or several roots of one, with commas",
            |own, text| own.set(Field::Underlying, text),
        ),
        Setting::text(
            "where",
            Form::Repeated("COLUMN=VALUE"),
            "Keep only the rows that have this value in this column",
            |own, text| {
                let (name, value) = pair(text, "COLUMN=VALUE, such as exchange=CBOE")?;
                own.conditions.push((name.trim().into(), value.trim().into()));
                Ok(())
            },
        ),
        Setting::text(
            "intraday",
            Form::SwitchOrValue("CLOSE"),
            "Count times of day and morning settlements, with the market closing at CLOSE [default: 16:00]",
            |own, text| {
                own.intraday = true;
                if text.is_empty() {
                    return Ok(());
                }
                let complaint = format!("{text:?} is not a time of day, such as 15:30");
                store(&mut own.close, TimeOfDay::parse(text).ok_or(complaint))
            },
        ),
        Setting::word(
            "price_unit",
            &["currency", "underlying"],
            "Whether prices are in the currency of the strikes, or in coins as shares of the forward",
            |own, at| own.price_unit = Some([PriceUnit::Currency, PriceUnit::Underlying][at]),
        ),
        Setting::word(
            "quotes",
            &["bid-ask", "price", "bid-ask-vol", "vol"],
            "Which columns to fit [default: the first of these that the file has]",
            |own, at| own.quotes = Some(QuoteKind::ALL[at]),
        ),
    ];
}

impl Settings for Selection {
    const ALL: &'static [Setting<Self>] = &[
        Setting::text(
            "min_days",
            Form::Value("DAYS"),
            "Leave out options with fewer days than this to run [default: 7]",
            |own, text| {
                own.with_min_days(number(text)?).map(|new| *own = new).map_err(Error::invalid)
            },
        ),
        Setting::text(
            "max_days",
            Form::Value("DAYS"),
            "Leave out options with more days than this to run",
            |own, text| {
                own.with_max_days(number(text)?).map(|new| *own = new).map_err(Error::invalid)
            },
        ),
        Setting::text(
            "moneyness",
            Form::Value("LOW:HIGH"),
            "Keep strikes between these multiples of the forward: 0.8:1.2 or 80%:120%",
            |own, text| {
                let (low, high) = ends(text, 0.0, share)?;
                own.with_moneyness(low, high).map(|new| *own = new).map_err(Error::invalid)
            },
        ),
        Setting::text(
            "min_delta",
            Form::Value("DELTA"),
            "Leave out strikes further out of the money than this delta, such as 0.05",
            |own, text| {
                own.with_min_delta(share(text)?).map(|new| *own = new).map_err(Error::invalid)
            },
        ),
        Setting::switch(
            "in_the_money",
            "Keep in-the-money options whose strike is not quoted on the other side",
            |own| *own = own.with_in_the_money(true),
        ),
    ];
}

/// A number, which may be a percentage.
fn share(text: &str) -> Result<f64> {
    Ok(match text.strip_suffix('%') {
        Some(percent) => Unit::Percent.convert(read_number(percent)?),
        None => read_number(text)?,
    })
}
