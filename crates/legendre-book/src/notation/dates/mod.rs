//! Dates and times of day as files write them.

mod moment;
mod time;

use chrono::{Month, NaiveDate};

pub use moment::Moment;
use moment::YEARS;
pub(crate) use time::TimeOfDay;

/// Two-digit years from this one on are of the last century.
const CENTURY_PIVOT: i32 = 80;

/// Which comes first in a date such as 03/04/2025.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DateOrder {
    /// The day.
    Dmy,
    /// The month.
    Mdy,
}

/// A date as written: what it means if the day comes first, and if the month does. At least one is
/// a date, and the two are the same for every form but all-numeric ones with the year last.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Written {
    day_first: Option<NaiveDate>,
    month_first: Option<NaiveDate>,
    time: Option<TimeOfDay>,
}

impl Written {
    /// Reads `2025-01-31`, `20250131`, `31/01/2025`, `31-Jan-25`, `Fri Jan 31 2025`, a
    /// spreadsheet's serial number and the like, with any time of day after the date. Other words
    /// are ignored.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (date, time) = split_time(text.trim());
        let date = Self::parse_date(date)?;
        let Some(time) = time else { return Some(date) };
        Some(Self { time: Some(TimeOfDay::parse(time)?), ..date })
    }

    fn parse_date(text: &str) -> Option<Self> {
        if let Ok(number) = text.parse() {
            return Moment::from_number(number).map(Self::from);
        }
        let words = text.split(|c: char| !c.is_alphabetic());
        let month = words.filter_map(|word| word.parse::<Month>().ok()).next();
        let numbers: Vec<_> =
            text.split(|c: char| !c.is_ascii_digit()).filter(|n| !n.is_empty()).collect();
        match (month.map(|month| month.number_from_month()), numbers.as_slice()) {
            (Some(month), &[year, day]) if year.len() == 4 => {
                civil(year, month, day).map(Self::from)
            }
            (Some(month), &[day, year]) => civil(year, month, day).map(Self::from),
            (None, &[year, month, day]) if year.len() == 4 => {
                civil(year, month.parse().ok()?, day).map(Self::from)
            }
            (None, &[first, second, year]) => {
                let day_first = civil(year, second.parse().ok()?, first);
                let month_first = civil(year, first.parse().ok()?, second);
                day_first.or(month_first).map(|_| Self { day_first, month_first, time: None })
            }
            _ => None,
        }
    }

    /// The order that this date proves, by being a date in no other.
    pub(crate) fn shown_order(self) -> Option<DateOrder> {
        match (self.day_first, self.month_first) {
            (Some(_), None) => Some(DateOrder::Dmy),
            (None, Some(_)) => Some(DateOrder::Mdy),
            _ => None,
        }
    }

    /// The date, unless it is none in the given order or depends on an order that is not given.
    pub(crate) fn date(self, order: Option<DateOrder>) -> Option<NaiveDate> {
        match order.or(self.shown_order()) {
            Some(DateOrder::Dmy) => self.day_first,
            Some(DateOrder::Mdy) => self.month_first,
            None => self.day_first.filter(|_| self.day_first == self.month_first),
        }
    }

    /// Whether the two are the same day in some order of day and month.
    pub(crate) fn can_be_day_of(self, other: Self) -> bool {
        let days = |date: Self| [date.day_first, date.month_first].into_iter().flatten();
        days(self).any(|day| days(other).any(|other| other == day))
    }

    pub(crate) fn time(self) -> Option<TimeOfDay> {
        self.time
    }

    /// The [`date`](Self::date) with its time of day.
    pub(crate) fn moment(self, order: Option<DateOrder>) -> Option<Moment> {
        Some(Moment { day: self.date(order)?, time: self.time })
    }
}

impl From<Moment> for Written {
    fn from(Moment { day, time }: Moment) -> Self {
        Self { day_first: Some(day), month_first: Some(day), time }
    }
}

impl From<NaiveDate> for Written {
    fn from(day: NaiveDate) -> Self {
        Moment::of_day(day).into()
    }
}

/// The date with a year of two or four digits.
pub(crate) fn civil(year: &str, month: u32, day: &str) -> Option<NaiveDate> {
    let year = match (year.len(), year.parse().ok()?) {
        (2, year) if year < CENTURY_PIVOT => 2000 + year,
        (2, year) => 1900 + year,
        (_, year) => year,
    };
    NaiveDate::from_ymd_opt(year, month, day.parse().ok()?).filter(|_| YEARS.contains(&year))
}

/// What comes before the hour of `14:03` or `4pm`, and the rest if there is one.
fn split_time(text: &str) -> (&str, Option<&str>) {
    let is_digit = |c: char| c.is_ascii_digit();
    let follows_digit = |&at: &usize| text[..at].trim_end_matches(' ').ends_with(is_digit);
    let is_half = |&at: &usize| {
        let word = text[at..].split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
        ["am", "pm"].iter().any(|half| half.eq_ignore_ascii_case(word))
    };
    let colons = text.match_indices(':').map(|(at, _)| at);
    let halves = text.match_indices(['a', 'A', 'p', 'P']).map(|(at, _)| at).filter(is_half);
    let Some(mark) = colons.chain(halves).find(follows_digit) else { return (text, None) };
    let (date, time) = text.split_at(text[..mark].trim_end().trim_end_matches(is_digit).len());
    (date.trim_end_matches([' ', 'T']), Some(time))
}

#[cfg(test)]
mod tests {
    use chrono::{Datelike, Days};
    use proptest::prelude::*;

    use super::*;
    use crate::notation::seeded;

    fn read(text: &str, order: Option<DateOrder>) -> Option<String> {
        Some(Written::parse(text)?.moment(order)?.day.to_string())
    }

    #[test]
    fn forms_that_need_no_order() {
        let forms = [
            "2025-01-31",
            "2025/1/31",
            "20250131",
            "20250131.0",
            "45688",
            "31/01/2025",
            "1/31/25",
            "31.01.2025",
            "31-JAN-25",
            "31Jan2025",
            "Fri Jan 31 2025",
            "January 31st, 2025 at 6:01 PM EDT",
            "Jan 31 2025 @ 14:03 ET",
            "2025-01-31T19:37:33+00:00",
        ];
        for form in forms {
            assert_eq!(read(form, None).as_deref(), Some("2025-01-31"), "{form}");
        }
    }

    #[test]
    fn day_and_month_are_never_guessed() {
        assert_eq!(read("03/04/2025", None), None);
        assert_eq!(read("03/04/2025", Some(DateOrder::Dmy)).unwrap(), "2025-04-03");
        assert_eq!(read("03/04/2025", Some(DateOrder::Mdy)).unwrap(), "2025-03-04");
        assert_eq!(read("04/04/2025", None).unwrap(), "2025-04-04");
        assert_eq!(read("31/01/2025", Some(DateOrder::Mdy)), None);
    }

    #[test]
    fn times_count_in_their_zones() {
        let moment = |text| Written::parse(text).unwrap().moment(None).unwrap();
        let hours = |from, to| moment(from).years_until(moment(to)) * 365.0 * 24.0;
        let cases = [
            ("2026-01-02 11:30", "2026-01-02 4:00 p.m.", 4.5),
            ("2026-01-02 12:30 AM", "2026-01-02 4pm", 15.5),
            ("2026-01-02T16:30:00Z", "2026-01-02 16:00 EST", 4.5),
            ("2026-01-02 23:00+05:30", "2026-01-03T00:00:00.250-0100", 7.5),
            ("46024.5", "1767441600000", 24.0),
        ];
        for (from, to, expected) in cases {
            assert!((hours(from, to) - expected).abs() < 1e-9, "{from} to {to}");
        }
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_written_moment_reads_back(
            days in 0..36_000u64,
            (hour, minute) in (0..24u32, 0..60u32),
            (date_form, time_form) in (0..6usize, 0..3usize),
        ) {
            let day = NaiveDate::from_ymd_opt(1980, 1, 1).unwrap() + Days::new(days);
            let (y, m, d) = (day.year(), day.month(), day.day());
            let name = Month::try_from(m as u8).unwrap().name();
            let dates = [
                format!("{y}-{m:02}-{d:02}"),
                format!("{y}{m:02}{d:02}"),
                format!("{d}.{m}.{y}"),
                format!("{d:02}/{m:02}/{:02}", y % 100),
                format!("{d}-{}-{y}", &name[..3]),
                format!("{name} {d}, {y}"),
            ];
            let half = if hour < 12 { "AM" } else { "PM" };
            let times = [
                format!("T{hour:02}:{minute:02}:00"),
                format!(" {hour}:{minute:02}"),
                format!(" {}:{minute:02} {half}", (hour + 11) % 12 + 1),
            ];
            let text = format!("{}{}", dates[date_form], times[time_form]);
            let read = Written::parse(&text).and_then(|read| read.moment(Some(DateOrder::Dmy)));
            prop_assert_eq!(read, Moment::of_day(day).at(hour, minute, 0), "{}", text);
        }

        #[test]
        fn whatever_reads_as_a_date_prints_as_the_same(
            text in "(20[0-9]{2}-0[1-9]-[012][0-9] )?([0-9]{1,4}|[-+:/. TZe]|Jan|pm|\\PC){0,12}",
        ) {
            if let Some(read) = Written::parse(&text).and_then(|read| read.moment(None)) {
                prop_assert_eq!(Written::parse(&read.to_string()), Some(read.into()));
            }
        }
    }

    #[test]
    fn other_things_are_not_dates() {
        for text in
            ["", "30", "0.25", "30d", "2025-02-30", "Jan 2025", "1290.59", "1,234.5", "Total"]
        {
            assert_eq!(Written::parse(text), None, "{text}");
        }
    }
}
