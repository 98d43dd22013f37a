//! A table as a stream of typed rows, whatever it came from.
//!
//! A [`Source`] gives [`Rows`]. A [`Table`] reads the first few thousand, so that its [`Heading`]
//! can tell what each column holds, and then hands all of them out in blocks.

mod assigned;
mod columns;
mod heading;
mod options;
mod rows;

use std::fmt;

pub use columns::Column;
pub(crate) use heading::{HEADER_LINES, HeaderRank, Heading, MAX_COLUMNS};
pub use options::ReadOptions;
pub(crate) use rows::{Row, Rows};

use crate::error::Result;
use crate::{Decimal, Note};

/// The rows that one thread parses or formats at a time.
pub(crate) const PART_ROWS: usize = 1024;
/// The most text in one row of a file.
pub(crate) const MAX_ROW_BYTES: usize = 1 << 20;
/// The columns and the decimal mark are judged from this many rows.
const SAMPLE_ROWS: usize = 4096;
/// A block has this many rows, which bounds memory. Rows share an expansion within one.
pub(crate) const BLOCK_ROWS: usize = 1 << 16;
/// JSON repeats the header in every row, so a very long header makes blocks shorter.
const BLOCK_HEADER_BYTES: usize = 32 << 20;

/// Where the rows below a header come from: a file in some format, or columns in memory.
pub(crate) trait Source: Send {
    /// The next `count` rows in parts of at most [`PART_ROWS`]. There may be fewer, but the cuts
    /// must depend on the data alone, since the last digits of a price depend on its neighbours.
    fn read(&mut self, count: usize) -> Result<Vec<Rows>>;

    /// Whether every row has been read.
    fn is_finished(&self) -> bool;

    /// Roughly what share of the rows has been read, if that is known.
    fn share_read(&self) -> Option<f64>;

    /// What to presume of the decimal mark in text, if its numbers do not show it.
    fn presumed_decimal(&self) -> Decimal {
        Decimal::PresumedPoint
    }

    /// What [`Row::line`] counts, for messages.
    fn row_noun(&self) -> &'static str {
        "line"
    }
}

/// Named columns of any length, which are read once, from first row to last.
///
/// It comes from a file ([`open`](Self::open)), from any stream of bytes
/// ([`from_reader`](Self::from_reader)) or from memory ([`from_columns`](Self::from_columns)).
pub struct Table<'a> {
    pub(crate) heading: Heading,
    pub(crate) body: Body<'a>,
}

/// The rows of a table that are still to come.
pub(crate) struct Body<'a> {
    name: String,
    source: Box<dyn Source + 'a>,
    /// The sample, until the first block takes it.
    pending: Option<Vec<Rows>>,
    block_rows: usize,
}

impl<'a> Table<'a> {
    /// The table called `name`, whose `source` stands just below `header`, itself below `titles`.
    pub(crate) fn new(
        name: &str,
        titles: Vec<Vec<String>>,
        header: Vec<String>,
        mut source: Box<dyn Source + 'a>,
        options: &ReadOptions,
    ) -> Result<Self> {
        let header_bytes: usize = header.iter().map(|name| name.len() + 1).sum();
        let block_rows = (BLOCK_HEADER_BYTES / header_bytes.max(1)).clamp(1, BLOCK_ROWS);
        let sample = source.read(SAMPLE_ROWS.min(block_rows))?;
        let heading = Heading::new(name, titles, header, sample.clone(), &*source, options)?;
        let body = Body { name: name.into(), source, pending: Some(sample), block_rows };
        Ok(Self { heading, body })
    }

    pub(crate) fn with_notes(mut self, notes: Vec<Note>) -> Self {
        self.heading.notes.extend(notes);
        self
    }

    /// Takes the notes on how its file was opened, such as which sheet was read, so that they can be shown
    /// even if the next step fails. Otherwise they come first among those of its book or chain.
    pub fn take_notes(&mut self) -> Vec<Note> {
        std::mem::take(&mut self.heading.notes)
    }

    /// The names of its columns as they were written. They may be empty or repeated.
    pub fn header(&self) -> &[String] {
        &self.heading.header
    }
}

impl fmt::Debug for Table<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut table = f.debug_struct("Table");
        table.field("name", &self.heading.name).field("header", &self.header());
        table.finish_non_exhaustive()
    }
}

impl Body<'_> {
    /// The next block of rows, in parts. Only [`is_finished`](Self::is_finished) marks the end.
    pub(crate) fn block(&mut self) -> Result<Vec<Rows>> {
        let taken = if self.pending.is_some() { SAMPLE_ROWS } else { 0 };
        let mut parts = self.pending.take().unwrap_or_default();
        if self.block_rows > taken && !self.source.is_finished() {
            let more = self.source.read(self.block_rows - taken);
            parts.extend(more.map_err(|error| error.during(format!("cannot read {}", self.name)))?);
        }
        Ok(parts)
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.pending.is_none() && self.source.is_finished()
    }

    /// Roughly what share of the rows has been read, if that is known.
    pub(crate) fn share_read(&self) -> Option<f64> {
        if self.source.is_finished() { Some(1.0) } else { self.source.share_read() }
    }
}
