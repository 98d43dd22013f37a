//! Numbers with a unit: `5%`, `30d`.

pub(crate) use legendre_calibrate::DAYS_PER_YEAR;

use super::number::{self, Decimal, NumberError};

pub(crate) const SECONDS_PER_DAY: f64 = 86_400.0;

/// A bare rate of this size is more likely a percentage that lost its sign.
pub(crate) const DOUBTFUL_SHARE: f64 = 1.0;
/// Likewise a bare volatility: few markets have reached 300%.
pub(crate) const DOUBTFUL_VOL: f64 = 3.0;
/// A bare time of this size is more likely a count of days, or a date.
pub(crate) const DOUBTFUL_YEARS: f64 = 101.0;
/// A column of volatilities whose median is above this may well be in percent.
pub(crate) const USUAL_VOL: f64 = 2.0;
/// Likewise, a column of rates.
pub(crate) const USUAL_RATE: f64 = 0.25;
/// A strike this many times the spot is not in the spot's units.
pub(crate) const FAR_STRIKES: f64 = 100.0;
/// No listed option runs for more years than this.
const MOST_YEARS: f64 = 50.0;
/// Times that are all whole numbers, one of them above this, are more likely days or months.
const MOST_WHOLE_YEARS: f64 = 10.0;

/// A unit that a number can be written in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unit {
    Percent,
    BasisPoint,
    Hour,
    Day,
    Week,
    Month,
    Year,
}

/// The units of a rate or a volatility.
pub(crate) const SHARES: &[Unit] = &[Unit::Percent, Unit::BasisPoint];
/// The units of a time.
pub(crate) const TIMES: &[Unit] = &[Unit::Hour, Unit::Day, Unit::Week, Unit::Month, Unit::Year];

impl Unit {
    /// The one of `units` that is called `name`.
    pub(crate) fn named(name: &str, units: &[Self]) -> Option<Self> {
        units.iter().copied().find(|unit| unit.names().iter().any(|n| n.eq_ignore_ascii_case(name)))
    }

    pub(crate) fn symbol(self) -> &'static str {
        self.names()[0]
    }

    fn names(self) -> &'static [&'static str] {
        match self {
            Self::Percent => &["%", "pct", "percent"],
            Self::BasisPoint => &["bp", "bps"],
            Self::Hour => &["h", "hr", "hrs", "hour", "hours"],
            Self::Day => &["d", "day", "days"],
            Self::Week => &["w", "wk", "week", "weeks"],
            Self::Month => &["m", "mo", "month", "months"],
            Self::Year => &["y", "yr", "yrs", "year", "years"],
        }
    }

    /// `value` of this unit as a plain share or in years.
    pub(crate) fn convert(self, value: f64) -> f64 {
        match self {
            Self::Percent => shift(value, -2),
            Self::BasisPoint => shift(value, -4),
            Self::Hour => value / 24.0 / DAYS_PER_YEAR,
            Self::Day => value / DAYS_PER_YEAR,
            Self::Week => value * 7.0 / DAYS_PER_YEAR,
            Self::Month => value / 12.0,
            Self::Year => value,
        }
    }
}

/// `value` with its decimal point moved `places` to the right. This makes 3.57% the same double as
/// 0.0357, which dividing may not.
pub(crate) fn shift(value: f64, places: i32) -> f64 {
    format!("{value}e{places}").parse().unwrap_or(value)
}

/// Whether a column of bare times is likely to be in years.
pub(crate) fn can_be_years(times: &[f64]) -> bool {
    let most =
        if times.iter().all(|time| time.fract() == 0.0) { MOST_WHOLE_YEARS } else { MOST_YEARS };
    times.iter().all(|&time| time <= most)
}

/// The number and the name of the unit after it, which may be empty.
pub(crate) fn split(text: &str) -> (&str, &str) {
    if text.ends_with(|c: char| c.is_ascii_digit()) {
        return (text, "");
    }
    let text = text.trim();
    text.split_at(text.trim_end_matches(|c: char| c.is_ascii_alphabetic() || c == '%').len())
}

/// Whether `text` is a number, in any unit or none.
pub(crate) fn is_number(text: &str) -> bool {
    number::parse(split(text).0, Decimal::Point).is_ok()
}

/// The number in `text` and its unit, if it has one, which must be among `units`.
pub(crate) fn read<'a>(
    text: &'a str,
    units: &[Unit],
) -> Result<(&'a str, Option<Unit>), NumberError> {
    match split(text) {
        (number, "") => Ok((number, None)),
        (number, name) => {
            Ok((number, Some(Unit::named(name, units).ok_or(NumberError::Malformed)?)))
        }
    }
}
