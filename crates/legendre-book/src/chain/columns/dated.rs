//! Columns of dates under names that the vocabulary lacks.
//!
//! Such a column may hold the expiry, the day of the quotes, or something that does not matter,
//! such as the day of the last trade. Expiries lie after the day of the quotes. The days of a
//! history come in runs, whereas those of last trades are scattered.

use std::collections::BTreeSet;

use chrono::NaiveDate;

use super::survey::{Survey, evident_date, is_in_runs, plain};
use crate::chain::leg::{EXPIRY_FIELDS, TIME_FIELDS};
use crate::chain::options::Options;
use crate::chain::titles;
use crate::notation::dates::Written;
use crate::notation::name::{self, flag_value};
use crate::notation::symbol::Symbol;
use crate::notation::units::TIMES;
use crate::note::note;
use crate::table::Row;
use crate::{Cell, DateOrder, Field};

/// Parts of the names of expiries.
const EXPIRY_HINTS: &[&str] = &["exp", "matur", "verfall", "échéance", "vencim", "到期"];
/// Parts of the names of dates that are an option's own, and not the day of the quotes.
const OWN_HINTS: &[&str] =
    &["last", "prev", "update", "list", "first", "issue", "start", "creat", "div", "earn", "上市"];

/// A column of dates.
struct DateColumn {
    column: usize,
    /// The day in each row of the sample.
    days: Vec<Option<NaiveDate>>,
    distinct: BTreeSet<NaiveDate>,
    /// Its name, as a key.
    key: String,
}

impl DateColumn {
    fn of(survey: &Survey, column: usize, options: &Options) -> Option<Self> {
        let key = name::key(survey.title(column));
        let is_hinted = EXPIRY_HINTS.iter().any(|hint| key.contains(hint));
        let read = |cell: Cell| if is_hinted { cell.date() } else { evident_date(cell) };
        if !survey.mostly(column, |cell| read(cell).is_some()) {
            return None;
        }
        let written = survey.heading.sample().map(|row| read(row.cell(column)));
        let order = options
            .conventions
            .date_order
            .or_else(|| written.clone().find_map(|w| w?.shown_order()));
        let days: Vec<_> = written.map(|written| any_day(written?, order)).collect();
        Some(Self { column, distinct: days.iter().flatten().copied().collect(), days, key })
    }

    fn is_called(&self, hints: &[&str]) -> bool {
        hints.iter().any(|hint| self.key.contains(hint))
    }

    /// Whether it has several days, which rise with the `expiries` of their rows.
    fn follows(&self, expiries: &[Option<f64>]) -> bool {
        let rows = expiries.iter().zip(&self.days);
        let mut rows: Vec<_> = rows.filter_map(|(&expiry, &day)| expiry.zip(day)).collect();
        rows.sort_by(|a, b| a.0.total_cmp(&b.0));
        let rises = |pair: &[(f64, NaiveDate)]| {
            pair[0].1 == pair[1].1 || pair[0].0 < pair[1].0 && pair[0].1 < pair[1].1
        };
        self.distinct.len() > 1 && !rows.is_empty() && rows.windows(2).all(rises)
    }
}

/// The day in `order`, or in either if that is not known. It serves to compare, never to count.
fn any_day(written: Written, order: Option<DateOrder>) -> Option<NaiveDate> {
    written.date(order).or(written.date(None)).or(written.date(Some(DateOrder::Mdy)))
}

/// Reads such columns as the expiry and as the day of the quotes, where nothing else gives those.
pub(super) fn guess(survey: &mut Survey, options: &Options) {
    let unread = survey.unread().into_iter();
    let mut columns: Vec<_> = unread.filter_map(|at| DateColumn::of(survey, at, options)).collect();
    if !survey.has(EXPIRY_FIELDS)
        && !survey.has(TIME_FIELDS)
        && let Some(index) = expiry(survey, &columns, options)
    {
        read_as_expiry(survey, &columns.remove(index), options);
    }
    if !survey.has(&[Field::Date]) {
        // Barchart calls the last trade's date "Time".
        columns
            .retain(|c| !c.is_called(EXPIRY_HINTS) && !c.is_called(OWN_HINTS) && c.key != "time");
        quote_date(survey, &columns, options);
    }
}

/// The only one of `columns` that is called an expiry, or else that lies after the quotes.
fn expiry(survey: &Survey, columns: &[DateColumn], options: &Options) -> Option<usize> {
    let only = |test: &dyn Fn(&DateColumn) -> bool| {
        let mut passing = (0..columns.len()).filter(|&index| test(&columns[index]));
        passing.next().filter(|_| passing.next().is_none())
    };
    let in_column = || survey.cells(survey.column(&[Field::Date])?).find_map(Cell::date);
    let stated = options.date.or_else(in_column).or_else(|| titles::date(survey.heading));
    let earliest = || columns.iter().filter_map(|dates| dates.distinct.last().copied()).min();
    let today =
        stated.and_then(|day| any_day(day, options.conventions.date_order)).or_else(earliest);
    only(&|dates| dates.is_called(EXPIRY_HINTS))
        .or_else(|| only(&|dates| dates.distinct.first().copied() > today))
}

/// A column of several expiries stands against `--expiry`, which would merge them.
fn read_as_expiry(survey: &mut Survey, dates: &DateColumn, options: &Options) {
    let flag = options.expiry.and_then(|day| any_day(day, options.conventions.date_order));
    match flag {
        Some(day) if dates.distinct.len() == 1 && !dates.distinct.contains(&day) => {
            let title = survey.title(dates.column);
            survey.notes.push(note!(
                Ignored,
                "the column {title:?} is not read, and differs from --expiry; \
                 if it is the expiry, pass --column {}",
                flag_value("expiry", title)
            ));
        }
        _ => survey.guess(dates.column, plain(Field::Expiry)),
    }
}

fn quote_date(survey: &mut Survey, columns: &[DateColumn], options: &Options) {
    let (dated, timed) = (survey.column(EXPIRY_FIELDS), survey.column(TIME_FIELDS));
    let expiry_day = |row: Row| {
        let Some(column) = dated else {
            return any_day(options.expiry?, options.conventions.date_order);
        };
        let in_symbol = row.cell(column).as_text().and_then(Symbol::parse).map(|s| s.expiry);
        in_symbol.or_else(|| any_day(row.cell(column).date()?, options.conventions.date_order))
    };
    let time = |row: Row| {
        let (time, unit) = row.cell(timed?).measure(TIMES, survey.heading.decimal).ok()?;
        Some(unit.map_or(time, |unit| unit.convert(time)))
    };
    let since_1970 = |day: NaiveDate| (day - NaiveDate::default()).num_days() as f64;
    let sample = survey.heading.sample();
    let expiries: Vec<_> = sample.clone().map(expiry_day).collect();
    let ranks: Vec<_> =
        sample.map(|row| expiry_day(row).map(since_1970).or_else(|| time(row))).collect();

    for dates in columns.iter().filter(|dates| !dates.follows(&ranks)) {
        let pairs = dates.days.iter().zip(&expiries).filter_map(|(&day, &end)| day.zip(end));
        let is_late = 2 * pairs.clone().filter(|(day, end)| day >= end).count() > pairs.count();
        let title = survey.title(dates.column);
        if is_in_runs(&dates.days.iter().flatten().collect::<Vec<_>>()) && !is_late {
            return survey.guess(dates.column, plain(Field::Date));
        } else if dates.distinct.len() > 1 {
            survey.notes.push(note!(
                Ignored,
                "the column {title:?} is not read, and has several days; pass --column \
                 {} if they are those of the quotes, or --column {}",
                flag_value("date", title),
                flag_value("none", title)
            ));
        }
    }
}
