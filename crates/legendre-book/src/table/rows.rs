//! Rows of typed cells, stored together.

use std::ops::Range;

use super::PART_ROWS;
use crate::error::Result;
use crate::note::note;
use crate::{Cell, Moment, Note};

/// [`Rows::gather`] stops once it holds this much, which 65,536 rows of 30 cells do not reach.
const MAX_GATHERED_BYTES: usize = 32 << 20;

/// Consecutive rows. A source fills them with [`push`](Self::push) and [`end_row`](Self::end_row).
#[derive(Clone, Default)]
pub(crate) struct Rows {
    text: String,
    moments: Vec<Moment>,
    cells: Vec<Stored>,
    rows: Vec<RowSpan>,
    /// The first line with bytes that are not UTF-8.
    pub(crate) legacy_line: Option<u64>,
}

/// A cell, with its text or date kept apart so that it stays small.
#[derive(Clone, Copy)]
enum Stored {
    Empty,
    Text { start: u32, end: u32 },
    Number(f64),
    Percent(f64),
    Moment(usize),
}

#[derive(Clone)]
struct RowSpan {
    line: u64,
    cells: Range<usize>,
    /// Why its cells cannot be trusted.
    damage: Option<Box<str>>,
}

/// One row of a [`Rows`].
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    rows: &'a Rows,
    cells: &'a [Stored],
    record: &'a RowSpan,
}

impl Rows {
    /// Room for so many rows of so many cells, and so many bytes of text in all.
    pub(crate) fn with_capacity(rows: usize, width: usize, bytes: usize) -> Self {
        let (text, cells) = (String::with_capacity(bytes), Vec::with_capacity(rows * width));
        Self { text, cells, rows: Vec::with_capacity(rows), ..Self::default() }
    }

    /// Up to `count` rows in parts, or fewer if they are very large. Each call of `add_row` adds
    /// one, or says that there is none left.
    pub(crate) fn gather(
        count: usize,
        mut add_row: impl FnMut(&mut Self) -> Result<bool>,
    ) -> Result<Vec<Self>> {
        let (mut parts, mut part, mut held) = (Vec::new(), Self::default(), 0);
        for _ in 0..count {
            if held + part.bytes() > MAX_GATHERED_BYTES || !add_row(&mut part)? {
                break;
            }
            if part.rows.len() == PART_ROWS {
                held += part.bytes();
                let next = Self::with_capacity(PART_ROWS, part.cells.len() / PART_ROWS, 0);
                parts.push(std::mem::replace(&mut part, next));
            }
        }
        parts.extend((!part.rows.is_empty()).then_some(part));
        Ok(parts)
    }

    fn bytes(&self) -> usize {
        self.text.len() + size_of_val(self.cells.as_slice())
    }

    /// Adds a cell to the row that is being made. The text of all rows must stay under 4 GiB.
    #[inline]
    pub(crate) fn push(&mut self, cell: Cell) {
        self.cells.push(match cell {
            Cell::Empty | Cell::Text("") => Stored::Empty,
            Cell::Text(text) => {
                let start = self.text.len() as u32;
                self.text.push_str(text);
                Stored::Text { start, end: self.text.len() as u32 }
            }
            Cell::Number(value) => Stored::Number(value),
            Cell::Percent(share) => Stored::Percent(share),
            Cell::Moment(moment) => {
                self.moments.push(moment);
                Stored::Moment(self.moments.len() - 1)
            }
        });
    }

    /// Makes a row of the cells pushed since the last. `line` is its place in the source, from 1.
    pub(crate) fn end_row(&mut self, line: u64, damage: Option<String>) {
        let first = self.rows.last().map_or(0, |record| record.cells.end);
        let damage = damage.map(String::into_boxed_str);
        self.rows.push(RowSpan { line, cells: first..self.cells.len(), damage });
    }

    /// Takes back the last row if it passes `test`.
    pub(crate) fn drop_last_if(&mut self, test: impl FnOnce(Row) -> bool) {
        if let Some(record) = self.rows.last().filter(|record| test(self.view(record))) {
            self.cells.truncate(record.cells.start);
            self.rows.pop();
        }
    }

    fn view<'a>(&'a self, record: &'a RowSpan) -> Row<'a> {
        Row { rows: self, cells: &self.cells[record.cells.clone()], record }
    }

    pub(crate) fn row(&self, index: usize) -> Row<'_> {
        self.view(&self.rows[index])
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        self.rows.iter().map(|record| self.view(record))
    }

    /// What to tell the user if some of the text had to be read as Windows-1252.
    pub(crate) fn encoding_note(&self) -> Option<Note> {
        self.legacy_line.map(|line| {
            note!(
                Doubt,
                "line {line} is not UTF-8 and was read as Windows-1252; \
                 if the file has another encoding, name it with --encoding"
            )
        })
    }
}

impl<'a> Row<'a> {
    /// The line of the file on which the row starts, or its place among the records, from 1.
    pub(crate) fn line(self) -> u64 {
        self.record.line
    }

    /// The cell in `column`, which is empty if the row stops before it.
    #[inline]
    pub(crate) fn cell(self, column: usize) -> Cell<'a> {
        match self.cells.get(column) {
            None | Some(Stored::Empty) => Cell::Empty,
            Some(&Stored::Text { start, end }) => {
                Cell::Text(&self.rows.text[start as usize..end as usize])
            }
            Some(&Stored::Number(value)) => Cell::Number(value),
            Some(&Stored::Percent(share)) => Cell::Percent(share),
            Some(&Stored::Moment(index)) => Cell::Moment(self.rows.moments[index]),
        }
    }

    pub(crate) fn cells(self) -> impl ExactSizeIterator<Item = Cell<'a>> + Clone {
        (0..self.cells.len()).map(move |column| self.cell(column))
    }

    /// The cells as trimmed text, for a header or a title.
    pub(crate) fn texts(self) -> Vec<String> {
        self.cells().map(|cell| cell.to_text().trim().into()).collect()
    }

    /// The number of cells up to the last one that holds something.
    pub(crate) fn filled(self) -> usize {
        self.cells.iter().rposition(|cell| !matches!(cell, Stored::Empty)).map_or(0, |at| at + 1)
    }

    /// Why the cells cannot be matched with a header of `width` columns, if they cannot.
    pub(crate) fn fault(self, width: usize) -> Option<String> {
        if let Some(damage) = &self.record.damage {
            return Some(damage.to_string());
        }
        (self.filled() > width).then(|| {
            let over: Vec<_> =
                self.cells().take(self.filled()).skip(width).map(Cell::to_text).collect();
            format!(
                "the row has {} cells and the header {width}, leaving {:?} over; \
                 put quotes around a cell that contains the separator",
                self.filled(),
                over.join(","),
            )
        })
    }
}
