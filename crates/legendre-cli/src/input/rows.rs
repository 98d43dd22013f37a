//! Splitting records into cells.

use std::ops::Range;

use csv_core::{ReadFieldResult, ReaderBuilder};
use memchr::memchr;

use super::decode::push_text;
use super::lines::{Block, Damage, MAX_LINE};

/// Rows of text cells, stored together. Blank rows and comments are left out.
#[derive(Default)]
pub(crate) struct Rows {
    text: String,
    cells: Vec<Range<u32>>,
    rows: Vec<Entry>,
    /// The first line with bytes that are not UTF-8.
    legacy_line: Option<u64>,
}

struct Entry {
    line: u64,
    cells: Range<usize>,
    damage: Option<Damage>,
}

/// One row of a [`Rows`].
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    text: &'a str,
    cells: &'a [Range<u32>],
    entry: &'a Entry,
}

impl Block {
    /// Splits the records in `range` into cells, trimmed unless they were quoted.
    pub(crate) fn rows(&self, range: Range<usize>) -> Rows {
        let lines = &self.lines[range];
        let mut reader = ReaderBuilder::new().delimiter(self.separator).build();
        let mut cell = vec![0; lines.iter().map(|line| line.span.len() + 1).max().unwrap_or(0)];
        let mut rows = Rows::default();
        rows.text.reserve(lines.iter().map(|line| line.span.len()).sum());
        for line in lines {
            let first = rows.cells.len();
            let mut rest = &self.bytes[line.span.clone()];
            reader.reset();
            loop {
                rest = &rest[rest.iter().take_while(|&&byte| byte == b' ').count()..];
                let is_quoted = rest.first() == Some(&b'"');
                let (text, next) = if is_quoted {
                    let (result, read, written) = reader.read_field(rest, &mut cell);
                    let goes_on = result == ReadFieldResult::Field { record_end: false };
                    (&cell[..written], goes_on.then_some(read))
                } else {
                    let end = memchr(self.separator, rest);
                    (&rest[..end.unwrap_or(rest.len())], end.map(|end| end + 1))
                };
                rows.push_cell(text, is_quoted, line.number);
                let Some(next) = next else { break };
                rest = &rest[next..];
            }
            let entry =
                Entry { line: line.number, cells: first..rows.cells.len(), damage: line.damage };
            if rows.view(&entry).is_filler(self.width) {
                rows.cells.truncate(first);
            } else {
                rows.rows.push(entry);
            }
        }
        rows
    }
}

impl Rows {
    fn push_cell(&mut self, bytes: &[u8], quoted: bool, line: u64) {
        let mut start = self.text.len();
        if push_text(bytes, &mut self.text) {
            self.legacy_line.get_or_insert(line);
        }
        let mut end = self.text.len();
        if !quoted {
            let is_padding = |c: char| c.is_whitespace() || c == '\0';
            let cell = self.text[start..].trim_start_matches(is_padding);
            start = end - cell.len();
            end = start + cell.trim_end_matches(is_padding).len();
        }
        self.cells.push(start as u32..end as u32);
    }

    fn view<'a>(&'a self, entry: &'a Entry) -> Row<'a> {
        Row { text: &self.text, cells: &self.cells[entry.cells.clone()], entry }
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        self.rows.iter().map(|entry| self.view(entry))
    }

    /// What to tell the user if some of the text had to be read as Windows-1252.
    pub(crate) fn encoding_warning(&self) -> Option<String> {
        self.legacy_line.map(|line| {
            format!(
                "line {line} is not UTF-8 and was read as Windows-1252; \
                 if the file has another encoding, name it with --encoding"
            )
        })
    }
}

impl<'a> Row<'a> {
    /// The line of the file on which the row starts, from 1.
    pub(crate) fn line(self) -> u64 {
        self.entry.line
    }

    /// The cell in `column`, or nothing if the row stops before it.
    pub(crate) fn cell(self, column: usize) -> &'a str {
        self.cells.get(column).map_or("", |span| &self.text[span.start as usize..span.end as usize])
    }

    pub(crate) fn cells(self) -> impl ExactSizeIterator<Item = &'a str> + Clone {
        (0..self.cells.len()).map(move |column| self.cell(column))
    }

    /// The number of cells up to the last one that holds something.
    pub(crate) fn filled(self) -> usize {
        self.cells.iter().rposition(|span| !span.is_empty()).map_or(0, |last| last + 1)
    }

    /// Why the cells cannot be matched with a header of `width` columns, if they cannot.
    pub(crate) fn fault(self, width: usize) -> Option<String> {
        match self.entry.damage {
            Some(Damage::TooLong) => {
                Some(format!("the line is over the limit of {MAX_LINE} bytes"))
            }
            Some(Damage::OpenQuote) => Some("a quotation mark is opened and never closed".into()),
            None if self.filled() > width => Some(format!(
                "the row has {} cells and the header {width}, leaving {:?} over; \
                 put quotes around a cell that contains the separator",
                self.filled(),
                self.cells().take(self.filled()).skip(width).collect::<Vec<_>>().join(","),
            )),
            None => None,
        }
    }

    /// Blank rows, code fences, and `#` comments, which are told from data by being too short.
    fn is_filler(self, width: usize) -> bool {
        let first = self.cell(0);
        let is_comment = first.starts_with('#') && self.cells.len() < width && self.filled() == 1
            || first.starts_with("# ") && self.cells.len() < width;
        self.entry.damage != Some(Damage::TooLong)
            && (self.filled() == 0 || is_comment || first.starts_with("```"))
    }
}
