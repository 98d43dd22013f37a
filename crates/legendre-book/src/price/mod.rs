//! Pricing a book: rows in, the same rows with their figures out.
//!
//! The [`flags`] are checked and the [`columns`] recognised. Each row is then [`read`] as a trade,
//! trades that can share an expansion are gathered in a [`batch`], the [`engine`] prices them, and
//! the [`results`] are handed over.
//!
//! The book streams through in blocks. While one block is priced, the one before is handed over and
//! the one after is read, so memory is bounded and no thread waits on a serial step.

mod arrays;
mod batch;
mod columns;
mod curve;
mod doubts;
mod engine;
mod files;
mod flags;
mod greeks;
mod inputs;
mod keyword;
mod lists;
mod log;
mod parser;
mod read;
mod request;
mod results;
mod template;
mod terms;

use std::collections::HashSet;
use std::fmt;

use rayon::prelude::*;

pub use arrays::{Array, Arrays};
use batch::{Batch, Queue};
use engine::Engine;
use flags::Flags;
pub use keyword::Keyword;
use log::Log;
pub use log::Summary;
use read::Reader;
pub use request::Request;
pub use results::{GroupCount, Priced, PricedRow, Results, Totals};
use results::{Report, Sensitivities, Totalling};
use template::Template;

use crate::error::{Error, Result};
use crate::output::Value;
use crate::table::Table;
use crate::vocabulary::Notation;
use crate::{Field, Note};

/// A table of options whose columns have been recognised, ready to be priced.
///
/// Take its results as [whole columns](Self::collect), as [totals](Self::totals), or as a
/// [stream](Self::stream) of rows. A bad row costs only that row. The work is spread over the current
/// `rayon` pool, and results do not depend on its size.
pub struct Book<'a> {
    reader: Reader<'a>,
    engine: Engine,
    report: Report,
    queue: Queue<'a>,
    first: Batch,
    notes: Vec<Note>,
}

impl<'a> Book<'a> {
    /// The book with one option in each row of `table`.
    ///
    /// # Errors
    ///
    /// If an input of the request is not valid, neither it nor a column gives one that is needed, or
    /// a column can be read in two ways.
    pub fn new(table: Table<'a>, request: &Request<'a>) -> Result<Self, Error> {
        Self::open(|| Ok(table), request)
    }

    /// As [`new`](Self::new), but the table is opened only once the request is found valid, so that
    /// a mistake in it is reported without waiting on a pipe or a large file.
    ///
    /// # Errors
    ///
    /// Those of `new` and of `table`.
    pub fn open<E: From<Error>>(
        table: impl FnOnce() -> Result<Table<'a>, E>,
        request: &Request<'a>,
    ) -> Result<Self, E> {
        let mut notes = Vec::new();
        let (engine, flags) = (Engine::new(request)?, Flags::new(request, true, &mut notes)?);
        Ok(Self::start(engine, flags, table()?, notes)?)
    }

    /// The book that the request makes alone. Its spot, forward, volatility, expiry, maturity, strike
    /// and contract may be lists such as `90,100` or `50:150:5`, and the book has every combination.
    ///
    /// ```
    /// use legendre_book::{Book, Field, Request};
    ///
    /// let request = Request::price()
    ///     .with(Field::Model, "black-scholes sigma=20%")
    ///     .with(Field::Forward, 101.0)
    ///     .with(Field::Maturity, "3m,6m")
    ///     .with(Field::Strike, "90:110:10");
    /// assert_eq!(Book::grid(&request)?.collect()?.len(), 6);
    /// # Ok::<(), legendre_book::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If an input is missing or not valid, or the inputs make no option at all.
    pub fn grid(request: &Request<'a>) -> Result<Self, Error> {
        let mut notes = Vec::new();
        let (engine, flags) = (Engine::new(request)?, Flags::new(request, false, &mut notes)?);
        let table = lists::grid(flags.lists.clone())?;
        Self::start(engine, flags, table, notes)?.with_some_option()
    }

    /// Itself, unless none of its first rows is an option.
    fn with_some_option(self) -> Result<Self> {
        let first = self.first.parts.iter().flat_map(|part| self.first.entries(part)).next();
        match first.filter(|_| self.first.jobs.is_empty()).and_then(|entry| entry.option.err()) {
            Some(fault) => Err(Error::invalid(fault)),
            None => Ok(self),
        }
    }

    fn start(
        engine: Engine,
        flags: Flags<'a>,
        mut table: Table<'a>,
        mut notes: Vec<Note>,
    ) -> Result<Self> {
        notes.splice(..0, table.take_notes());
        let reader = Reader::new(table.heading, flags, &mut notes)?;
        let mut queue = Queue::new(table.body, reader.ladder.len());
        let first = Batch::read(queue.block()?, &reader, &engine);
        // The header is settled before later blocks are read, so if those can bring models of their
        // own it must allow for all.
        let is_open_ended = reader.columns.has(Field::Model) && !queue.is_finished();
        let models = first.jobs.iter().filter_map(|job| Some(job.model.as_ref()?.family()));
        let later =
            reader.flags.model.iter().map(Template::family).filter(|_| !queue.is_finished());
        let mut seen = HashSet::new();
        let used: Vec<_> = models.chain(later).filter(|&family| seen.insert(family)).collect();
        if !is_open_ended && !used.is_empty() {
            reader.flags.request.greeks.review(&used, &mut notes);
        }
        let has_spreads = reader.columns.gives(Field::Spot2, &reader.flags);
        let report = Report::new(&reader, Sensitivities::new(&used, is_open_ended, has_spreads));
        Ok(Self { reader, engine, report, queue, first, notes })
    }

    /// The names of the output's columns: the table's own, and then the results.
    pub fn columns(&self) -> &[String] {
        &self.report.names
    }

    /// The spots at which each row of its table is priced, or none unless the request has a ladder.
    pub fn ladder(&self) -> Vec<f64> {
        self.reader.ladder.iter().map(|&(_, spot)| spot).collect()
    }

    /// The positions of the table's columns in which rows must agree to share an expansion. Whoever
    /// splits a book should keep such rows together.
    pub fn shared_columns(&self) -> Vec<usize> {
        self.reader.columns.shared()
    }

    /// For a [grid](Self::grid), the inputs that are the same in every row and so have no column.
    pub fn constants(&self) -> Vec<(&'a str, Value<'a>)> {
        let Flags { request, is_grid: true, .. } = &self.reader.flags else { return Vec::new() };
        let echo = |field, cell| columns::echo(field, Notation::FLAG, cell);
        let fields = request.fields().filter_map(|f| Some((f.name(), echo(f, request.get(f)?))));
        fields
            .chain(request.parameters.iter().map(|&(name, cell)| (name, echo(Field::Vol, cell))))
            .collect()
    }

    /// Prices every row, and keeps the results as columns of numbers.
    ///
    /// # Errors
    ///
    /// If the table cannot be read to its end.
    pub fn collect(self) -> Result<Results, Error> {
        self.collect_with_progress(|_, _| ())
    }

    /// As [`collect`](Self::collect), with `progress` as for [`stream`](Self::stream).
    ///
    /// # Errors
    ///
    /// If the table cannot be read to its end.
    pub fn collect_with_progress(
        self,
        progress: impl Fn(u64, Option<u64>) + Sync,
    ) -> Result<Results, Error> {
        let mut results = Results::new(&self.report);
        self.stream(progress, Results::of, |parts, notes| {
            parts.into_iter().for_each(|part| results.append(part));
            results.notes.extend(notes);
            Ok::<_, Error>(())
        })?;
        Ok(results)
    }

    /// Adds up each row's price and Greeks, times its quantity and multiplier, in bounded memory.
    ///
    /// Rows are grouped by the columns or inputs named in `by`, and by the spot of a ladder.
    /// `progress` is as for [`stream`](Self::stream).
    ///
    /// # Errors
    ///
    /// If `by` names no column, there are over 250,000 groups, or the table cannot be read to its end.
    pub fn totals(
        self,
        by: &[&str],
        progress: impl Fn(u64, Option<u64>) + Sync,
    ) -> Result<Totals, Error> {
        let (totalling, mut totals) = Totalling::new(&self.reader, &self.report, by)?;
        self.stream(
            progress,
            |priced| totalling.of(priced),
            |parts, notes| {
                totals.notes.extend(notes);
                parts.into_iter().try_for_each(|part| totals.append(part))
            },
        )?;
        Ok(totals)
    }

    /// Prices the rows in bounded memory, however many they are.
    ///
    /// `prepare` turns each run of priced rows into whatever the caller needs, on any thread. `take`
    /// then gets those of a whole block in order, with the notes that are due. `progress` is told of
    /// each further count of rows done, and of the likely total if that is known. If it unwinds, the
    /// expansions under way are finished and no other is begun.
    ///
    /// # Errors
    ///
    /// If the table cannot be read to its end, or `take` fails. Nothing more is then priced.
    pub fn stream<T: Send, E: From<Error> + Send>(
        self,
        progress: impl Fn(u64, Option<u64>) + Sync,
        prepare: impl Fn(Priced<'_>) -> T + Sync,
        mut take: impl FnMut(Vec<T>, Vec<Note>) -> Result<(), E> + Send,
    ) -> Result<Summary, E> {
        let Self { reader, engine, report, mut queue, first, notes } = self;
        let mut log = Log::new(notes, &reader);
        let (mut next, mut ready) = (Some(first), Vec::new());
        while let Some(mut batch) = next {
            let total = queue.total();
            let (following, prepared) = rayon::join(
                || -> Result<_, E> {
                    take(std::mem::take(&mut ready), log.due())?;
                    let block = (!queue.is_finished()).then(|| queue.block()).transpose()?;
                    Ok(block.map(|block| Batch::read(block, &reader, &engine)))
                },
                || {
                    batch.price(&engine, &|count| progress(count, total));
                    let priced =
                        |part| Priced { reader: &reader, report: &report, batch: &batch, part };
                    batch.parts.par_iter().map(|part| prepare(priced(part))).collect()
                },
            );
            batch.parts.iter().for_each(|part| log.record(&reader, &report, &batch, part));
            (next, ready) = (following?, prepared);
        }
        let summary = log.finish();
        take(ready, log.due())?;
        Ok(summary)
    }
}

impl fmt::Debug for Book<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Book").field("columns", &self.columns()).finish_non_exhaustive()
    }
}
