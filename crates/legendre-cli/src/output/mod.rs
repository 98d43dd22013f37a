//! Writing rows as a table, CSV or JSON.
//!
//! Any thread can turn rows into text with a [`Layout`]; one [`Writer`] then puts the pieces out in
//! order. [`print`] does both, for output that is small.

mod cell;
mod csv;
mod json;
mod table;

use std::io::{self, IsTerminal, Write};

pub(crate) use cell::Cell;
pub(crate) use table::printable;

/// How results are written.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub(crate) enum Format {
    Table,
    Csv,
    Json,
}

/// The `--format` flag.
#[derive(clap::Args, Debug)]
pub(crate) struct FormatArg {
    /// How to write the result [default: a table on a terminal, else CSV]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
}

impl FormatArg {
    pub(crate) fn get(&self) -> Format {
        let default = || if io::stdout().is_terminal() { Format::Table } else { Format::Csv };
        self.format.unwrap_or_else(default)
    }
}

/// A format and the names of the columns.
pub(crate) struct Layout {
    format: Format,
    names: Vec<String>,
    /// Each name as the start of a JSON member.
    keys: Vec<Vec<u8>>,
}

impl Layout {
    pub(crate) fn new(format: Format, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let names: Vec<String> = names.into_iter().map(Into::into).collect();
        Self { format, keys: json::keys(&names), names }
    }

    /// Appends one row to `text`, in the form that [`Writer::write`] takes.
    pub(crate) fn push_row<'a>(
        &self,
        cells: impl IntoIterator<Item = Cell<'a>>,
        text: &mut Vec<u8>,
    ) {
        match self.format {
            Format::Table => table::push_row(cells, text),
            Format::Csv => csv::push_row(cells, text),
            Format::Json => json::push_row(&self.keys, cells, text),
        }
    }
}

/// Writes the header, rows and ending of one layout to standard output.
pub(crate) struct Writer<'a> {
    layout: &'a Layout,
    aligner: table::Aligner,
    started: bool,
}

impl<'a> Writer<'a> {
    pub(crate) fn new(layout: &'a Layout) -> Self {
        Self { layout, aligner: table::Aligner::new(&layout.names), started: false }
    }

    /// Writes pieces made by [`Layout::push_row`]. A table is aligned over all that come in one call.
    pub(crate) fn write(&mut self, pieces: &[Vec<u8>]) -> io::Result<()> {
        if self.layout.format == Format::Table {
            pieces.iter().for_each(|piece| self.aligner.measure(piece));
        }
        let mut out = io::stdout().lock();
        for piece in pieces.iter().filter(|piece| !piece.is_empty()) {
            let is_first = !std::mem::replace(&mut self.started, true);
            if is_first {
                out.write_all(&self.header())?;
            }
            match self.layout.format {
                Format::Table => out.write_all(self.aligner.align(piece).as_bytes())?,
                Format::Json if is_first => out.write_all(json::without_comma(piece))?,
                Format::Json | Format::Csv => out.write_all(piece)?,
            }
        }
        Ok(())
    }

    pub(crate) fn finish(self) -> io::Result<()> {
        let mut out = io::stdout().lock();
        if !self.started {
            out.write_all(&self.header())?;
        }
        if self.layout.format == Format::Json {
            out.write_all(json::CLOSE)?;
        }
        out.flush()
    }

    fn header(&self) -> Vec<u8> {
        let mut text = Vec::new();
        match self.layout.format {
            Format::Table => text.extend(self.aligner.header().bytes()),
            Format::Csv => csv::push_row(self.layout.names.iter().map(Cell::text), &mut text),
            Format::Json => text.extend(json::OPEN),
        }
        text
    }
}

/// Writes a whole table to standard output.
pub(crate) fn print<'a>(
    layout: &Layout,
    rows: impl IntoIterator<Item = impl IntoIterator<Item = Cell<'a>>>,
) -> io::Result<()> {
    let mut text = Vec::new();
    rows.into_iter().for_each(|row| layout.push_row(row, &mut text));
    let mut writer = Writer::new(layout);
    writer.write(&[text])?;
    writer.finish()
}
