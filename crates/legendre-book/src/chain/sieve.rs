//! Choosing rows as they are read, so that only one underlying on one day is held in memory.

use super::columns::ChainLayout;
use super::days::Days;
use super::entry::{Entry, Fault};
use super::options::Options;
use super::tally::{OTHER_DATE, Tally};
use super::underlying::{Names, Tickers};
use crate::error::{Result, refuse, require};
use crate::notation::dates::Written;
use crate::notation::name::same_word;
use crate::table::{Body, Heading, PART_ROWS, Row, Rows};
use crate::{Cell, Field, Note};

/// At most this many rows are kept, with at most two options to each on average.
const MAX_ROWS: usize = 1_000_000;

/// Rows that are held in memory.
#[derive(Default)]
struct Kept {
    parts: Vec<Rows>,
    /// How many were offered. Those beyond the limit are only counted.
    count: usize,
}

impl Kept {
    fn push(&mut self, row: Row, limit: usize) {
        if self.count < limit {
            if self.count.is_multiple_of(PART_ROWS) {
                self.parts.push(Rows::default());
            }
            let part = self.parts.last_mut().expect("the first row makes a part");
            row.cells().for_each(|cell| part.push(cell));
            part.end_row(row.line(), None);
        }
        self.count += 1;
    }
}

/// The rows of a table that may be fitted, and what the others showed.
pub(super) struct Sieve<'a> {
    heading: &'a Heading,
    layout: &'a ChainLayout,
    options: &'a Options,
    /// The columns of `--where`, each with its value.
    conditions: Vec<(usize, &'a str)>,
    limit: usize,
    kept: Kept,
    /// Rows that serve only if none has the day, or the time, in `--date`. It is `None` once one has.
    reserve: Option<Kept>,
    /// The last cell that was read as a date, which the next row nearly always repeats.
    last_date: (String, Option<Written>),
    pub(super) days: Days,
    pub(super) tickers: Tickers,
    /// The tickers that `--underlying` left out.
    passed_over: Tickers,
    pub(super) tally: Tally,
}

impl<'a> Sieve<'a> {
    /// Reads all of `body`, unless it is plain before the end that the options must choose further.
    pub(super) fn run(
        heading: &'a Heading,
        body: &mut Body,
        layout: &'a ChainLayout,
        options: &'a Options,
        notes: &mut Vec<Note>,
    ) -> Result<Self> {
        let conditions = options.conditions.iter().map(|(name, value)| {
            let column =
                heading.position(name).map_err(|error| error.during(format!("--where {name}")));
            Ok((column?, value.as_str()))
        });
        let mut sieve = Self {
            heading,
            layout,
            options,
            conditions: conditions.collect::<Result<_>>()?,
            limit: 2 * MAX_ROWS / layout.legs.len().max(2),
            kept: Kept::default(),
            reserve: Some(Kept::default()),
            last_date: (String::new(), None),
            days: Days::default(),
            tickers: Tickers::default(),
            passed_over: Tickers::default(),
            tally: Tally::default(),
        };
        let mut encoding = None;
        while !body.is_finished() {
            for part in body.block()? {
                encoding = encoding.or_else(|| part.encoding_note());
                part.iter().try_for_each(|row| sieve.take(row, notes))?;
            }
            if options.underlyings.is_empty() {
                sieve.tickers.check()?;
            }
            if options.date.is_none() && !body.is_finished() {
                sieve.days.check_so_far()?;
            }
            sieve.check_size(&sieve.kept)?;
        }
        notes.extend(encoding);
        sieve.finish(notes)?;
        Ok(sieve)
    }

    /// Takes the rows that were kept, of which there is at least one.
    pub(super) fn take_rows(&mut self) -> Vec<Rows> {
        std::mem::take(&mut self.kept.parts)
    }

    fn take(&mut self, row: Row, notes: &mut Vec<Note>) -> Result<()> {
        let (heading, legs) = (self.heading, &self.layout.legs);
        if let Some(fault) = row_fault(row, heading.header.len()) {
            let complaint = format!("{}: {fault}", heading.place(row.line()));
            return self.tally.reject(Fault::Unreadable(complaint), legs.len(), notes);
        }
        if !self.conditions.iter().all(|&(column, value)| self.is(row.cell(column), value)) {
            self.tally.exclude("not chosen", legs.len());
            return Ok(());
        }
        let entry = Entry { heading, row, leg: &legs[0] };
        let (names, wanted) = (Names::of(entry), &self.options.underlyings);
        if !wanted.is_empty() && !names.is_among(wanted) {
            self.passed_over.add(&names);
            self.tally.exclude("other underlying", legs.len());
            return Ok(());
        }
        // A footnote in the column of tickers is no ticker.
        if self.keep_by_date(entry) && entry.strike().is_ok() {
            self.tickers.add(&names);
        }
        Ok(())
    }

    /// Whether `cell` is `value`, as a word or as a number.
    fn is(&self, cell: Cell, value: &str) -> bool {
        let number = |cell: Cell| cell.measure(&[], self.heading.decimal).ok();
        match (number(cell), number(value.into())) {
            (Some(own), Some(wanted)) => own == wanted,
            _ => same_word(&cell.to_text(), value),
        }
    }

    /// Keeps the row, reserves it or counts it as of another date. Whether it kept it.
    fn keep_by_date(&mut self, entry: Entry) -> bool {
        let (legs, limit) = (self.layout.legs.len(), self.limit);
        let (Some(date), Some(wanted)) = (self.date(entry), self.options.date) else {
            self.kept.push(entry.row, limit);
            return true;
        };
        let is_day = date.can_be_day_of(wanted);
        let is_time = date.time().zip(wanted.time()).is_none_or(|(a, b)| a.since(b).is_zero());
        if is_day && is_time {
            let reserved = self.reserve.take().map_or(0, |reserve| reserve.count);
            self.tally.exclude(OTHER_DATE, reserved * legs);
            self.kept.push(entry.row, limit);
            return true;
        }
        match self.reserve.as_mut().filter(|_| is_day || self.days.len() == 1) {
            Some(reserve) => reserve.push(entry.row, limit),
            None => self.tally.exclude(OTHER_DATE, legs),
        }
        false
    }

    fn date(&mut self, entry: Entry) -> Option<Written> {
        let text = entry.written(Field::Date)?;
        if text != self.last_date.0 {
            self.last_date = (text.into(), entry.date(Field::Date).ok().flatten());
            self.days.add(self.last_date.1?, entry);
        }
        self.last_date.1
    }

    /// Falls back on the reserve if nothing matched `--date`, and refuses an empty choice.
    fn finish(&mut self, notes: &mut Vec<Note>) -> Result<()> {
        let reserve = self.reserve.take().unwrap_or_default();
        self.check_size(&reserve)?;
        for row in reserve.parts.iter().flat_map(Rows::iter) {
            let entry = Entry { heading: self.heading, row, leg: &self.layout.legs[0] };
            self.tickers.add(&Names::of(entry));
        }
        self.kept.parts.extend(reserve.parts);
        let has_dropped = |reason| self.tally.dropped.contains_key(reason);
        if self.options.underlyings.is_empty() {
            notes.extend(self.tickers.check()?);
        } else if has_dropped("other underlying") && self.tickers.is_empty() {
            return Err(self.passed_over.refusal());
        }
        match self.kept.parts.is_empty() {
            true if has_dropped("not chosen") => {
                refuse!(Invalid, "no row has what --where asks for")
            }
            true => refuse!(Format, "none of its rows can be read"),
            false => Ok(()),
        }
    }

    fn check_size(&self, kept: &Kept) -> Result<()> {
        require!(
            kept.count <= self.limit,
            Limit,
            "it has over {} rows to keep, which is the limit; choose fewer with --underlying, --date \
             or --where, after naming their columns with --column if they are not recognised",
            self.limit
        );
        Ok(())
    }
}

/// Why a row holds no options, if it does not.
fn row_fault(row: Row, width: usize) -> Option<String> {
    let is_total = |text| ["total", "totals", "sum"].iter().any(|word| same_word(word, text));
    let is_total = row.cell(0).as_text().is_some_and(is_total);
    row.fault(width).or(is_total.then(|| "this is a row of totals".into()))
}
