//! A date with or without a time of day, and the time between two.

use std::fmt;

use chrono::{DateTime, Datelike, NaiveDate, NaiveTime, TimeDelta, Timelike};

use super::time::TimeOfDay;
use crate::notation::units::{DAYS_PER_YEAR, SECONDS_PER_DAY};

/// Years outside this range are taken for something else.
pub(super) const YEARS: std::ops::Range<i32> = 1900..2200;
/// Numbers in this range are a spreadsheet's days since 30 December 1899: 1954 to 2119.
const SERIALS: std::ops::Range<f64> = 20_000.0..80_000.0;
/// That day, counted from 1970.
const SERIAL_EPOCH: f64 = -25_569.0;
/// Numbers in this range have the eight digits of YYYYMMDD.
const EIGHT_DIGITS: std::ops::Range<f64> = 1e7..1e8;
/// Numbers in this range are seconds since 1970: 1985 to 2128. The range spans less than a factor
/// of 1000, so milliseconds, microseconds and nanoseconds are told apart by their size.
const UNIX_SECONDS: std::ops::Range<f64> = 5e8..5e9;

/// A calendar date from 1900 to 2199, with or without a time of day. It prints as ISO 8601 does.
///
/// ```
/// use legendre_book::Moment;
///
/// let close = Moment::on(2026, 1, 2).and_then(|day| day.at(16, 0, 0)).unwrap();
/// assert_eq!(close.to_string(), "2026-01-02T16:00:00");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Moment {
    pub(crate) day: NaiveDate,
    pub(crate) time: Option<TimeOfDay>,
}

impl Moment {
    /// The day, if there is one such.
    pub fn on(year: i32, month: u32, day: u32) -> Option<Self> {
        NaiveDate::from_ymd_opt(year, month, day)
            .filter(|_| YEARS.contains(&year))
            .map(Self::of_day)
    }

    /// That day at a time, if there is one such.
    pub fn at(self, hour: u32, minute: u32, second: u32) -> Option<Self> {
        let clock = NaiveTime::from_hms_opt(hour, minute, second)?;
        Some(Self { time: Some(TimeOfDay { clock, offset: None }), ..self })
    }

    /// So many seconds after the start of 1970, as NumPy and Arrow count, to the nearest second.
    /// Midnight stands for the day alone, since that is how they store one.
    pub(crate) fn from_unix_seconds(seconds: f64) -> Option<Self> {
        let seconds = Some(seconds.round()).filter(|seconds| seconds.is_finite())?;
        let stamp = DateTime::from_timestamp(seconds as i64, 0)?.naive_utc();
        let day = Self::on(stamp.year(), stamp.month(), stamp.day())?;
        let is_midnight = stamp.time() == NaiveTime::MIN;
        if is_midnight { Some(day) } else { day.at(stamp.hour(), stamp.minute(), stamp.second()) }
    }

    /// The date that a number stands for: YYYYMMDD, a spreadsheet's serial number or a Unix time.
    pub(crate) fn from_number(number: f64) -> Option<Self> {
        if SERIALS.contains(&number) {
            return Self::from_unix_seconds((number + SERIAL_EPOCH) * SECONDS_PER_DAY);
        }
        if EIGHT_DIGITS.contains(&number) && number.fract() == 0.0 {
            let digits = number as u32;
            return Self::on((digits / 10_000) as i32, digits / 100 % 100, digits % 100);
        }
        let seconds = [1.0, 1e3, 1e6, 1e9].map(|per_second| number / per_second);
        seconds.into_iter().find(|s| UNIX_SECONDS.contains(s)).and_then(Self::from_unix_seconds)
    }

    /// The years from this to `later`, on Actual/365. Times of day count if both have one, and
    /// their zones if both name one.
    pub(crate) fn years_until(self, later: Self) -> f64 {
        let days = (later.day - self.day).num_days() as f64;
        let part = self.time.zip(later.time).map_or(TimeDelta::zero(), |(from, to)| to.since(from));
        (days + part.num_seconds() as f64 / SECONDS_PER_DAY) / DAYS_PER_YEAR
    }

    pub(crate) fn of_day(day: NaiveDate) -> Self {
        Self { day, time: None }
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.day)?;
        self.time.map_or(Ok(()), |time| write!(f, "T{time}"))
    }
}
