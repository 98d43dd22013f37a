//! Parquet files, a batch of rows at a time.
//!
//! Each [`column`] of a row group is decoded page by page, and its stored values become cells by
//! their [`meaning`].

mod column;
mod meaning;
mod pages;

use std::fs::File;

use parquet::basic::Compression;
use parquet::file::metadata::ParquetMetaData;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::schema::types::ColumnDescriptor;

use super::contain::contain;
use super::input::{Input, check_growth};
use super::nested::MAX_DEPTH;
use super::{damaged, nested, sheets};
use crate::error::{Result, refuse, require};
use crate::note::note;
use crate::table::{MAX_COLUMNS, MAX_ROW_BYTES, PART_ROWS, ReadOptions, Rows, Source, Table};
use column::Column;
use meaning::Meaning;

/// A batch has at most this many values, however wide the table.
const BATCH_VALUES: usize = 1 << 20;
/// The schema is parsed by recursion before its depth can be known, so it gets a stack of its own
/// with room for some hundred thousand levels. Only the part that is used takes memory.
const SCHEMA_STACK_BYTES: usize = 256 << 20;
/// What writers call the levels between a list and its items.
const LIST_LEVELS: [&str; 6] = ["list", "element", "item", "array", "bag", "key_value"];

pub(super) fn read<'a>(name: &str, input: Input, options: &ReadOptions) -> Result<Table<'a>> {
    sheets::refuse_choice(options)?;
    let (file, size) = input.into_file()?;
    let open = move || -> Result<_> {
        let file = SerializedFileReader::new(file).map_err(damaged)?;
        let count = check(file.metadata(), size)?;
        Ok((file, count))
    };
    let opening =
        std::thread::Builder::new().stack_size(SCHEMA_STACK_BYTES).spawn(|| contain(open))?;
    let (file, count) = opening.join().map_err(|_| damaged("its schema is not valid"))??;

    let mut notes = Vec::new();
    let schema = file.metadata().file_metadata().schema_descr();
    let paths: Vec<_> = schema.columns().iter().map(|column| path(column)).collect();
    let header = nested::names(&paths, options, &mut notes);
    for (column, title) in schema.columns().iter().zip(&header) {
        let is_utc = matches!(Meaning::of(column), Meaning::Instant { is_utc: true, .. });
        if is_utc && sheets::named(title, options).is_some() {
            notes.push(note!(Reading, "the dates and times of '{title}' are those of UTC"));
        }
    }
    let source =
        Parquet { file, count, line: 0, next_group: 0, columns: Vec::new(), unread: 0, ready: 0 };
    Ok(Table::new(name, Vec::new(), header, Box::new(source), options)?.with_notes(notes))
}

/// The keys that lead to a column, as its writer's user knows them.
fn path(column: &ColumnDescriptor) -> Vec<&str> {
    let keys = column.path().parts().iter().map(String::as_str).enumerate();
    let is_level = |at, key| at > 0 && column.max_rep_level() > 0 && LIST_LEVELS.contains(&key);
    keys.filter(|&(at, key)| !is_level(at, key)).map(|(_, key)| key.trim()).collect()
}

/// Holds the index of a file of `size` bytes to the limits, and gives its number of rows.
fn check(metadata: &ParquetMetaData, size: u64) -> Result<u64> {
    let columns = metadata.file_metadata().schema_descr().columns();
    let width = columns.len();
    require!(width > 0, Format, "it has no columns");
    require!(width <= MAX_COLUMNS, Limit, "it has {width} columns; the limit is {MAX_COLUMNS}");
    let is_shallow = columns.iter().all(|column| column.path().parts().len() <= MAX_DEPTH);
    require!(is_shallow, Limit, "its columns nest deeper than the limit of {MAX_DEPTH}");

    let counted = |number: i64| u64::try_from(number).map_err(|_| damaged("a count is negative"));
    let (mut rows, mut unpacked) = (0u64, 0u64);
    for group in metadata.row_groups() {
        rows = rows.saturating_add(counted(group.num_rows())?);
        for chunk in group.columns() {
            if let Compression::BROTLI(_) | Compression::LZO = chunk.compression() {
                refuse!(
                    Format,
                    "it is compressed with Brotli or LZO; use Snappy, Zstandard or gzip"
                );
            }
            counted(chunk.compressed_size())?;
            counted(chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset()))?;
            // A run of equal values is stored as one, so each counts for a byte at least.
            let bytes = counted(chunk.uncompressed_size())?.max(counted(chunk.num_values())?);
            unpacked = unpacked.saturating_add(bytes);
        }
    }
    check_growth(size, unpacked)?;
    match rows == counted(metadata.file_metadata().num_rows())? {
        true => Ok(rows),
        false => Err(damaged("its counts of rows disagree")),
    }
}

struct Parquet {
    file: SerializedFileReader<File>,
    /// The rows in the file, and those handed out.
    count: u64,
    line: u64,
    next_group: usize,
    /// The columns of the current row group.
    columns: Vec<Column>,
    /// The rows of that group that are still to be decoded, and those decoded but not handed out.
    unread: usize,
    ready: usize,
}

impl Parquet {
    fn decode_batch(&mut self) -> Result<()> {
        while self.unread == 0 {
            let group = self.file.get_row_group(self.next_group).map_err(damaged)?;
            let columns = (0..group.num_columns()).map(|column| Column::open(&*group, column));
            self.columns = columns.collect::<Result<_>>()?;
            self.unread = group.metadata().num_rows() as usize;
            self.next_group += 1;
        }
        self.ready = (BATCH_VALUES / self.columns.len()).min(PART_ROWS).min(self.unread);
        self.unread -= self.ready;
        let is_last = self.unread == 0;
        self.columns.iter_mut().try_for_each(|column| column.decode(self.ready, is_last))
    }

    fn add_row(&mut self, rows: &mut Rows) -> Result<bool> {
        if self.is_finished() {
            return Ok(false);
        }
        if self.ready == 0 {
            self.decode_batch()?;
        }
        (self.ready, self.line) = (self.ready - 1, self.line + 1);
        let mut bytes = 0;
        for column in &mut self.columns {
            bytes += column.push_next(rows)?;
            require!(
                bytes <= MAX_ROW_BYTES,
                Limit,
                "row {} is over the limit of {MAX_ROW_BYTES} bytes",
                self.line
            );
        }
        rows.end_row(self.line, None);
        Ok(true)
    }
}

impl Source for Parquet {
    fn read(&mut self, count: usize) -> Result<Vec<Rows>> {
        contain(|| Rows::gather(count, |rows| self.add_row(rows)))
    }

    fn is_finished(&self) -> bool {
        self.line == self.count
    }

    fn share_read(&self) -> Option<f64> {
        Some(self.line as f64 / self.count as f64)
    }

    fn row_noun(&self) -> &'static str {
        "row"
    }
}
