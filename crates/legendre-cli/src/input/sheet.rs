//! A table in a file: its separator, title rows, header and decimal mark.

use std::cmp::Reverse;
use std::fs::File;
use std::io;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use encoding_rs::Encoding;

use super::decode::{self, Source};
use super::lines::{Block, Lines};
use super::number::Decimal;
use super::rows::{Row, Rows};
use super::{header, units};

/// In order of preference. A file of one column has no separator, and a comma in it is then more
/// likely a decimal mark, so the semicolon comes first.
const SEPARATORS: [u8; 4] = [b';', b',', b'\t', b'|'];
/// The header must be among this many lines.
const HEADER_LINES: usize = 100;
/// The decimal mark is judged from this many lines.
const SAMPLE_LINES: usize = 4096;
/// As many columns as a spreadsheet has.
const MAX_COLUMNS: usize = 16_384;

/// What the user can say about a file that does not say it itself.
#[derive(clap::Args, Debug, Default)]
#[command(next_help_heading = "Reading the file")]
pub(crate) struct ReadArgs {
    /// The decimal mark, for a file whose numbers (1,234 or 1.234) do not show it
    #[arg(long, value_name = "MARK")]
    decimal: Option<Decimal>,

    /// The encoding, if it is not UTF-8, UTF-16 or Windows-1252
    #[arg(long, value_name = "NAME", value_parser = decode::encoding)]
    encoding: Option<&'static Encoding>,
}

/// An open table, positioned after its header.
pub(crate) struct Sheet {
    /// The file's name, for messages.
    pub(crate) name: String,
    /// The cells of each row above the header.
    pub(crate) titles: Vec<Vec<String>>,
    /// The column names as written, trimmed. They may be empty or repeated.
    pub(crate) header: Vec<String>,
    /// The first rows below the header, which also remain to be read.
    pub(crate) sample: Rows,
    pub(crate) decimal: Decimal,
    lines: Lines,
    separator: u8,
    size: Option<u64>,
}

impl Sheet {
    /// Opens `path`, or standard input for `-`.
    ///
    /// The header is the row with the most names whose [`header::key`] satisfies `is_known`. If no
    /// row has any, it is the widest, and the caller can say which columns it misses.
    pub(crate) fn open(path: &Path, args: &ReadArgs, is_known: fn(&str) -> bool) -> Result<Self> {
        let is_stdin = path == Path::new("-");
        let name = if is_stdin { "standard input".into() } else { path.display().to_string() };
        let open = || -> Result<Self> {
            if is_stdin {
                return Self::new(&name, Box::new(io::stdin()), None, args, is_known);
            }
            let file = File::open(path)?;
            let size = file.metadata().ok().filter(|data| data.is_file()).map(|data| data.len());
            Self::new(&name, Box::new(file), size, args, is_known)
        };
        open().with_context(|| format!("cannot read {name}"))
    }

    /// A table that is already in memory.
    pub(crate) fn from_text(name: &str, text: String, is_known: fn(&str) -> bool) -> Result<Self> {
        let size = Some(text.len() as u64);
        Self::new(name, Box::new(io::Cursor::new(text)), size, &ReadArgs::default(), is_known)
    }

    fn new(
        name: &str,
        source: Source,
        size: Option<u64>,
        args: &ReadArgs,
        is_known: fn(&str) -> bool,
    ) -> Result<Self> {
        let mut lines = Lines::new(decode::transcode(source, args.encoding)?);
        let (separator, count) = find_header(&mut lines, is_known)?;
        let mut titles: Vec<Vec<String>> = {
            let rows = lines.take(count, separator)?.rows(0..count);
            rows.iter().map(|row| row.cells().map(|cell| cell.trim().into()).collect()).collect()
        };
        let mut header = titles.pop().unwrap_or_default();

        let block = Block { width: header.len(), ..lines.peek(SAMPLE_LINES, separator)? };
        let sample = block.rows(0..block.len());
        let named = header.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        header.truncate(sample.iter().map(Row::filled).fold(named, usize::max));
        let width = header.len();
        ensure!(width <= MAX_COLUMNS, "it has {width} columns; the limit is {MAX_COLUMNS}");

        let decimal = args.decimal.unwrap_or_else(|| {
            let known: Vec<_> =
                (0..width).filter(|&i| is_known(&header::key(&header[i]))).collect();
            let cells = sample.iter().flat_map(|row| known.iter().map(move |&i| row.cell(i)));
            let shown = Decimal::shown_by(cells.map(|cell| units::split(cell).0));
            shown.unwrap_or(if separator == b',' || width == 1 {
                Decimal::PresumedPoint
            } else {
                Decimal::Unknown
            })
        });
        Ok(Self { name: name.into(), titles, header, sample, decimal, lines, separator, size })
    }

    /// Up to `count` more records; none at the end of the file.
    pub(crate) fn block(&mut self, count: usize) -> Result<Block> {
        let block = self.lines.take(count, self.separator);
        let block = block.with_context(|| format!("cannot read {}", self.name))?;
        Ok(Block { width: self.header.len(), ..block })
    }

    /// Every row below the header, of a file small enough to hold: one block, which is 16 MiB.
    pub(crate) fn all_rows(&mut self) -> Result<Rows> {
        let block = self.block(usize::MAX)?;
        ensure!(self.is_finished(), "{} is over the limit of 16 MiB", self.name);
        Ok(block.rows(0..block.len()))
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.lines.is_finished()
    }

    /// Roughly what share of the file has been read, if its size is known.
    pub(crate) fn share_read(&self) -> Option<f64> {
        let share = |size| (self.lines.consumed as f64 / size as f64).min(1.0);
        if self.is_finished() { Some(1.0) } else { self.size.map(share) }
    }
}

/// The separator, and the number of records down to and including the header.
fn find_header(lines: &mut Lines, is_known: fn(&str) -> bool) -> Result<(u8, usize)> {
    let mut best = None;
    let mut first_fault = None;
    for separator in SEPARATORS {
        let block = lines.peek(HEADER_LINES, separator)?;
        for row in block.rows(0..block.len()).iter() {
            if let Some(fault) = row.fault(usize::MAX) {
                first_fault.get_or_insert(format!("line {}: {fault}", row.line()));
                continue;
            }
            let known = row.cells().filter(|cell| is_known(&header::key(cell))).count();
            let numbers = row.cells().filter(|cell| units::is_number(cell)).count();
            // Numbers count against a row: "Spot, 100, Rate, 5%" is a title for all its names.
            let score = known as isize - numbers as isize;
            let rank = (known > 0, score, row.filled(), row.cells().len(), Reverse(row.line()));
            if best.is_none_or(|(best, _, _)| rank > best) {
                let count = block.lines.partition_point(|line| line.number <= row.line());
                best = Some((rank, separator, count));
            }
        }
    }
    match (best, first_fault) {
        (Some(((false, ..), ..)) | None, Some(fault)) => bail!(fault),
        (Some((_, separator, count)), _) => Ok((separator, count)),
        (None, None) => bail!("it is empty"),
    }
}
