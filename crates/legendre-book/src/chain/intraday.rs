//! The hours by which a time to expiry differs from whole days.

use chrono::{Datelike, NaiveTime, TimeDelta, Timelike, Weekday};

use super::entry::Entry;
use super::options::Options;
use super::titles;
use crate::notation::dates::{Moment, TimeOfDay, Written};
use crate::notation::symbol::SymbolForm;
use crate::notation::units::{SECONDS_PER_DAY, Unit};
use crate::note::note;
use crate::{Field, Note};

/// The close in New York, on the clock of the quotes.
const CLOSE: TimeOfDay = at(16, None);
/// The exchanges for coins settle at this time.
const COIN_CLOSE: TimeOfDay = at(8, Some(0));
/// The offsets of New York's summer and winter time, in minutes.
const NEW_YORK: [i16; 2] = [-4 * 60, -5 * 60];
/// From the opening in New York to the close.
const SESSION: TimeDelta = TimeDelta::minutes(390);

const fn at(hour: u32, offset: Option<i16>) -> TimeOfDay {
    TimeOfDay { clock: NaiveTime::from_hms_opt(hour, 0, 0).expect("it is an hour"), offset }
}

/// Midnight is how programs write a date that has no time.
fn real(time: Option<TimeOfDay>) -> Option<TimeOfDay> {
    time.filter(|time| !time.is_midnight())
}

pub(super) struct Intraday {
    /// The time of the quotes, if anything gives it.
    now: Option<TimeOfDay>,
    /// The time of an expiry that has none of its own.
    close: TimeOfDay,
}

impl Intraday {
    /// The quotes get one time, so that an expiry has one maturity: that in `--date`, or the latest
    /// of `entries`, or that above the header.
    pub(super) fn new(entries: &[Entry], options: &Options, notes: &mut Vec<Note>) -> Self {
        let time = |written: Option<Written>| real(written?.time());
        let times = |field| entries.iter().filter_map(move |entry| time(entry.date(field).ok()?));
        let now = time(options.date)
            .or_else(|| times(Field::Date).max_by_key(|time| time.clock))
            .or_else(|| time(titles::date(entries[0].heading)));
        let is_coin =
            entries[0].symbol().is_ok_and(|s| s.is_some_and(|s| s.form == SymbolForm::Coin));
        let close = options.close.unwrap_or(if is_coin { COIN_CLOSE } else { CLOSE });

        let has_times = time(options.expiry).or_else(|| times(Field::Expiry).next()).is_some();
        let is_presumed = options.close.is_none() && !has_times;
        let is_elsewhere = |offset| !is_coin && !NEW_YORK.contains(&offset);
        notes.extend(match now {
            Some(now) if is_presumed && now.offset.is_some_and(is_elsewhere) => Some(note!(
                Doubt,
                "the quotes are of {now}, and the close is taken to be at {close} on the same clock; \
                 give it with its zone, as in --intraday=16:00-05:00"
            )),
            Some(now) if is_presumed => Some(note!(
                Reading,
                "the quotes are of {now}, and the close is at {close}; --intraday=HH:MM changes that"
            )),
            Some(_) => None,
            None => Some(note!(
                Reading,
                "the quotes are taken to be of the close, {close}; a time in --date changes that"
            )),
        });
        Self { now, close }
    }

    /// The years to add to the whole days until `expiry`.
    pub(super) fn years_over(&self, expiry: Option<Moment>, is_morning: bool) -> f64 {
        let end = real(expiry.and_then(|expiry| expiry.time)).unwrap_or(self.close);
        let mut over = end.since(self.now.unwrap_or(self.close));
        // A time before noon is that of the settlement itself.
        if is_morning && end.clock.hour() >= 12 {
            over -= SESSION;
        }
        // Until 2015, standard options were dated the Saturday after they settled.
        if is_morning && expiry.is_some_and(|expiry| expiry.day.weekday() == Weekday::Sat) {
            over -= TimeDelta::days(1);
        }
        Unit::Day.convert(over.as_seconds_f64() / SECONDS_PER_DAY)
    }
}
