//! How a file tells the time to expiry: by two dates, or outright.

use chrono::NaiveDate;

use super::days::ChainDates;
use super::entry::{Entry, Fault};
use super::intraday::Intraday;
use super::leg::{EXPIRY_FIELDS, TIME_FIELDS};
use super::options::Options;
use super::{scales, titles};
use crate::error::{Result, refuse, require};
use crate::notation::dates::{Moment, Written};
use crate::notation::units::{DAYS_PER_YEAR, TIMES, Unit, can_be_years};
use crate::note::note;
use crate::{DateOrder, Field, Note};

/// A time in years is of whole days if it is this near to them, in days.
const DAY_ROUNDING: f64 = 1e-9;

pub(super) struct Clock {
    order: Option<DateOrder>,
    source: Timing,
    intraday: Option<Intraday>,
}

enum Timing {
    /// The expiry's date, in a column or the symbol, or else this one.
    Dates { today: NaiveDate, expiry: Option<Moment> },
    /// Columns of times, in this unit unless they say otherwise.
    Column(Field, Unit),
}

/// When an option expires.
#[derive(Clone, Copy)]
pub(super) struct Term {
    /// The years that it has to run, on Actual/365.
    pub(super) maturity: f64,
    /// Its expiry, if the file or a flag gives that.
    pub(super) expiry: Option<Moment>,
    /// Whether it settles at the opening.
    pub(super) is_morning: bool,
}

impl Clock {
    /// Judges from `entries`, of which there is at least one.
    pub(super) fn new(
        entries: &[Entry],
        calendar: &ChainDates,
        is_date_guessed: bool,
        options: &Options,
        notes: &mut Vec<Note>,
    ) -> Result<Self> {
        let Entry { heading, leg, .. } = entries[0];
        let (is_dated, times) = (leg.first(EXPIRY_FIELDS).is_some(), leg.first(TIME_FIELDS));
        // Times that the file states outrank a day that is only guessed.
        let is_stated = !is_date_guessed || options.date.or(titles::date(heading)).is_some();
        let today = calendar.today.filter(|_| is_stated || times.is_none());
        let expiry =
            calendar.expiry.map(|day| Moment { day, time: options.expiry.and_then(Written::time) });
        let source = match (today, times) {
            (Some(today), _) if is_dated => Timing::Dates { today, expiry },
            (_, Some(field)) => {
                Timing::Column(field, time_unit(entries, field, is_dated, options)?)
            }
            (Some(today), None) if expiry.is_some() => Timing::Dates { today, expiry },
            (None, None) if is_dated || expiry.is_some() => refuse!(
                Missing(Field::Date),
                "it does not say on which day it was quoted; pass --date YYYY-MM-DD, or name the \
                 column with --column date=NAME"
            ),
            (_, None) => refuse!(
                Missing(Field::Expiry),
                "it has no column for the expiry or the maturity; pass {}--expiry YYYY-MM-DD, or name \
                 the column with --column expiry=NAME, --column days=NAME or --column years=NAME",
                if today.is_none() { "--date YYYY-MM-DD and " } else { "" }
            ),
        };
        if expiry.is_some() && (is_dated || times.is_some()) {
            notes.push(note!(
                Reading,
                "the file gives its own expiries, which --expiry does not replace"
            ));
        }
        let intraday = options.intraday.then(|| Intraday::new(entries, options, notes));
        Ok(Self { order: calendar.order, source, intraday })
    }

    pub(super) fn term(&self, entry: Entry, is_morning: bool) -> Result<Term, Fault> {
        let (maturity, expiry) = match self.source {
            Timing::Column(field, unit) => {
                let time = entry.measure(field, TIMES, Some(unit))?;
                let time =
                    time.ok_or_else(|| entry.unreadable(field, "but must be a time to expiry"));
                (time?, self.expiry(entry).unwrap_or_default())
            }
            Timing::Dates { today, expiry } => {
                let field = entry.leg.first(EXPIRY_FIELDS).unwrap_or(Field::Expiry);
                let expiry = self.expiry(entry)?.or(expiry);
                let expiry =
                    expiry.ok_or_else(|| entry.unreadable(field, "which gives no expiry"))?;
                (Unit::Day.convert((expiry.day - today).num_days() as f64), Some(expiry))
            }
        };
        // A time with a fraction of a day has counted the hours already.
        let days = maturity * DAYS_PER_YEAR;
        let intraday =
            self.intraday.as_ref().filter(|_| (days - days.round()).abs() < DAY_ROUNDING);
        let hours = intraday.map_or(0.0, |intraday| intraday.years_over(expiry, is_morning));
        Ok(Term { maturity: maturity + hours, expiry, is_morning })
    }

    fn expiry(&self, entry: Entry) -> Result<Option<Moment>, Fault> {
        match entry.moment(Field::Expiry, self.order)? {
            None => Ok(entry.symbol()?.map(|symbol| Moment::of_day(symbol.expiry))),
            own => Ok(own),
        }
    }
}

/// The unit of the bare numbers in a column of times.
fn time_unit(entries: &[Entry], field: Field, is_dated: bool, options: &Options) -> Result<Unit> {
    match (field, options.conventions.time_unit) {
        (Field::Days, _) => return Ok(Unit::Day),
        (Field::Years, _) => return Ok(Unit::Year),
        (_, Some(flag)) => return Ok(flag.unit()),
        _ => {}
    }
    let bare = scales::bare_numbers(entries, &[field], TIMES);
    let Some(&(_, entry, _)) = bare.last() else { return Ok(Unit::Year) };
    let times: Vec<_> = bare.iter().map(|&(time, ..)| time).collect();
    require!(
        can_be_years(&times) && !(is_dated && times.iter().all(|time| time.fract() == 0.0)),
        Ambiguous,
        "{}, which may not be in years; pass {}--time-unit days, weeks, months or years",
        entry.cite(field),
        if is_dated { "the day of the quotes as --date YYYY-MM-DD, or " } else { "" }
    );
    Ok(Unit::Year)
}
