//! The days that a file has quotes of, and the one to fit.

use std::collections::BTreeMap;

use chrono::NaiveDate;

use super::entry::Entry;
use super::options::Options;
use super::titles;
use crate::error::{Error, ErrorKind, Result, refuse, require};
use crate::notation::dates::Written;
use crate::notation::name::flag_value;
use crate::note::note;
use crate::{DateOrder, Field, Note};

const ASK_ORDER: &str = "pass --date-order dmy or --date-order mdy";

/// What a date means if the day comes first, and if the month does.
type Readings = [Option<NaiveDate>; 2];

fn readings(written: Written) -> Readings {
    [DateOrder::Dmy, DateOrder::Mdy].map(|order| written.date(Some(order)))
}

/// The distinct dates in the column of the quotes' day, each with the place where it first stands.
#[derive(Default)]
pub(super) struct Days(BTreeMap<Readings, (Written, String)>);

/// What the dates of a file mean.
pub(super) struct ChainDates {
    pub(super) order: Option<DateOrder>,
    /// The day whose rows are fitted, if the rows are dated.
    pub(super) chosen: Option<NaiveDate>,
    /// The day of the quotes, if anything gives it.
    pub(super) today: Option<NaiveDate>,
    /// The day in `--expiry`.
    pub(super) expiry: Option<NaiveDate>,
}

impl Days {
    pub(super) fn add(&mut self, written: Written, entry: Entry) {
        self.0.entry(readings(written)).or_insert_with(|| (written, entry.cite(Field::Date)));
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// Refuses a history before it has all been read, if it already has two days.
    pub(super) fn check_so_far(&self) -> Result<()> {
        let mut dates = self.0.values();
        let Some((first, one)) = dates.next() else { return Ok(()) };
        let Some((_, other)) = dates.find(|(date, _)| !first.can_be_day_of(*date)) else {
            return Ok(());
        };
        refuse!(Ambiguous, "{one} but {other}; choose one day of quotes with --date")
    }

    /// Settles the order of day and month and the day to fit, given the `entries` that were kept,
    /// of which there is at least one. A column that `is_guessed` yields to any other date.
    pub(super) fn settle(
        &self,
        entries: &[Entry],
        is_guessed: bool,
        options: &Options,
        notes: &mut Vec<Note>,
    ) -> Result<ChainDates> {
        let order = options
            .conventions
            .date_order
            .map_or_else(|| self.order(entries), |order| Ok(Some(order)))?;
        let outside = |written: Option<Written>, name: &str| {
            let message = format!("{name} could have the day or the month first; {ASK_ORDER}");
            let date = |written: Written| written.date(order).or(written.date(None));
            written.map(|w| date(w).ok_or(Error::new(ErrorKind::Ambiguous, message))).transpose()
        };
        let (flag, expiry) =
            (outside(options.date, "--date")?, outside(options.expiry, "--expiry")?);
        let stated = || match flag {
            None => outside(titles::date(entries[0].heading), "the date above the header"),
            flag => Ok(flag),
        };

        let mut days: Vec<_> = self.0.values().filter_map(|(date, _)| date.date(order)).collect();
        days.sort();
        days.dedup();
        let title = entries[0].title(Field::Date);
        let (chosen, today) = match days[..] {
            [] => (None, stated()?),
            _ if flag.is_some_and(|day| days.contains(&day)) => (flag, flag),
            [day] if is_guessed => {
                let today = stated()?.unwrap_or(day);
                if today != day {
                    notes.push(note!(
                        Doubt,
                        "{title:?} says {day}, but the quotes are taken to be of {today}"
                    ));
                }
                (Some(day), Some(today))
            }
            [day] => {
                if flag.is_some() {
                    notes.push(note!(
                        Reading,
                        "the file is dated {day}, which --date does not replace"
                    ));
                }
                (Some(day), Some(day))
            }
            [first, .., last] => refuse!(
                Ambiguous,
                "it holds quotes of {} days in {title:?}, from {first} to {last}; choose one of them \
                 with --date, or pass --column {} if those are other dates",
                days.len(),
                flag_value("none", title)
            ),
        };
        Ok(ChainDates { order, chosen, today, expiry })
    }

    /// The order of day and month that the dates prove. It is an error if one needs it in vain.
    fn order(&self, entries: &[Entry]) -> Result<Option<DateOrder>> {
        let mut expiries = BTreeMap::new();
        for &entry in entries {
            if let Ok(Some(date)) = entry.date(Field::Expiry) {
                expiries.entry(readings(date)).or_insert_with(|| (date, entry.cite(Field::Expiry)));
            }
        }
        let dates = || self.0.values().chain(expiries.values());
        let mut proofs = dates().filter_map(|(date, place)| Some((date.shown_order()?, place)));
        let Some((order, witness)) = proofs.next() else {
            let open = dates().find(|(date, _)| date.date(None).is_none());
            let Some((_, open)) = open else { return Ok(None) };
            refuse!(Ambiguous, "{open}, which could have the day or the month first; {ASK_ORDER}")
        };
        for (other, place) in proofs {
            require!(
                other == order,
                Ambiguous,
                "{witness} but {place}, with day and month the other way round; {ASK_ORDER}"
            );
        }
        Ok(Some(order))
    }
}
