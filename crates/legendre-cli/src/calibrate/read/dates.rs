//! Calendar dates as chains write them.

use chrono::{Days, Month, NaiveDate};

/// Whole numbers in this range are a spreadsheet's days since 30 December 1899: 1954 to 2119.
const SERIALS: std::ops::Range<u64> = 20_000..80_000;
/// Years outside this range are taken for something else.
const YEARS: std::ops::Range<i32> = 1900..2200;
/// Two-digit years from this one on are of the last century.
const CENTURY_PIVOT: i32 = 80;

/// Which comes first in a date such as 03/04/2025.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub(crate) enum Order {
    Dmy,
    Mdy,
}

/// A date as written: what it means if the day comes first, and if the month does. At least one is
/// a date, and the two are the same for every form but all-numeric ones with the year last.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Written {
    day_first: Option<NaiveDate>,
    month_first: Option<NaiveDate>,
}

impl Written {
    /// Reads `2025-01-31`, `20250131`, `31/01/2025`, `31-Jan-25`, `Fri Jan 31 2025`, a
    /// spreadsheet's serial number and the like. Other words, and a time of day after the date, are
    /// ignored.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let text = without_time(text.trim());
        let text = text.strip_suffix(".0").unwrap_or(text);
        if text.bytes().all(|byte| byte.is_ascii_digit()) {
            return undivided(text).map(Self::from);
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
                day_first.or(month_first).map(|_| Self { day_first, month_first })
            }
            _ => None,
        }
    }

    /// The order that this date proves, by being a date in no other.
    pub(crate) fn shown_order(self) -> Option<Order> {
        match (self.day_first, self.month_first) {
            (Some(_), None) => Some(Order::Dmy),
            (None, Some(_)) => Some(Order::Mdy),
            _ => None,
        }
    }

    /// The date, unless it is none in the given order or depends on an order that is not given.
    pub(crate) fn date(self, order: Option<Order>) -> Option<NaiveDate> {
        match order.or(self.shown_order()) {
            Some(Order::Dmy) => self.day_first,
            Some(Order::Mdy) => self.month_first,
            None => self.day_first.filter(|_| self.day_first == self.month_first),
        }
    }
}

impl From<NaiveDate> for Written {
    fn from(date: NaiveDate) -> Self {
        Self { day_first: Some(date), month_first: Some(date) }
    }
}

/// The date with a year of two or four digits.
pub(super) fn civil(year: &str, month: u32, day: &str) -> Option<NaiveDate> {
    let year = match (year.len(), year.parse().ok()?) {
        (2, year) if year < CENTURY_PIVOT => 2000 + year,
        (2, year) => 1900 + year,
        (_, year) => year,
    };
    NaiveDate::from_ymd_opt(year, month, day.parse().ok()?).filter(|_| YEARS.contains(&year))
}

/// YYYYMMDD or a serial number.
fn undivided(digits: &str) -> Option<NaiveDate> {
    if digits.len() == "YYYYMMDD".len() {
        return civil(&digits[..4], digits[4..6].parse().ok()?, &digits[6..]);
    }
    let serial = digits.parse().ok().filter(|serial| SERIALS.contains(serial))?;
    NaiveDate::from_ymd_opt(1899, 12, 30)?.checked_add_days(Days::new(serial))
}

/// What comes before the hour of `14:03`.
fn without_time(text: &str) -> &str {
    let is_digit = |c: char| c.is_ascii_digit();
    let colon = text.match_indices(':').find(|&(at, _)| text[..at].ends_with(is_digit));
    colon.map_or(text, |(at, _)| text[..at].trim_end_matches(is_digit).trim_end_matches([' ', 'T']))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, order: Option<Order>) -> Option<String> {
        Some(Written::parse(text)?.date(order)?.to_string())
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
        assert_eq!(read("03/04/2025", Some(Order::Dmy)).unwrap(), "2025-04-03");
        assert_eq!(read("03/04/2025", Some(Order::Mdy)).unwrap(), "2025-03-04");
        assert_eq!(read("04/04/2025", None).unwrap(), "2025-04-04");
        assert_eq!(read("31/01/2025", Some(Order::Mdy)), None);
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
