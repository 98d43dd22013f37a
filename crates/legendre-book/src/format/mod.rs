//! The formats of files. Each makes a [`Table`] from a stream of bytes.
//!
//! A format is told by its first bytes, never by a name. CSV and Parquet are read as their rows are
//! needed. JSON and workbooks show their columns only once they have been read to the end, so their
//! rows wait in a [`spool`].

#[cfg(any(feature = "parquet", feature = "xlsx"))]
mod contain;
mod csv;
mod decode;
mod gzip;
mod input;
mod json;
mod nested;
#[cfg(feature = "parquet")]
mod parquet;
mod sheets;
mod spool;
#[cfg(test)]
mod tests;
#[cfg(feature = "xlsx")]
mod xlsx;

use std::io::Read;
use std::path::Path;

use crate::error::{Error, Result, refuse, require};
use crate::table::{ReadOptions, Table};
use input::{Input, peek};

/// A stream of bytes that can move to another thread.
type Bytes<'a> = Box<dyn Read + Send + 'a>;

/// Enough to reach every signature; that of a tar archive lies deepest.
const SIGNATURE_BYTES: usize = 512;

/// Files that are not read: where their signature is, the signature, and what to say of them.
const FOREIGN: [(usize, &[u8], &str); 9] = [
    (0, b"\xd0\xcf\x11\xe0", "an old or encrypted Excel workbook; save it as plain xlsx or CSV"),
    (0, b"\xff\xfe\0\0", "UTF-32; save it as UTF-8"),
    (0, b"\x28\xb5\x2f\xfd", "compressed with Zstandard; pipe it in from zstdcat"),
    (0, b"\xfd7zXZ\0", "compressed with xz; pipe it in from xzcat"),
    (4, b"1AY&SY", "compressed with bzip2; pipe it in from bzcat"),
    (0, b"7z\xbc\xaf", "a 7-Zip archive; unpack it"),
    (257, b"ustar", "a tar archive; unpack it"),
    (0, b"ARROW1", "an Arrow or Feather file; save it as Parquet"),
    (0, b"PARE", "an encrypted Parquet file; save it without encryption"),
];

impl<'a> Table<'a> {
    /// The table in a file: CSV, JSON, JSON Lines, xlsx, Parquet, or gzip of any of them. The
    /// format is told by the content, and so are the encoding, separator, header and decimal mark.
    ///
    /// The parsers of workbooks and Parquet may panic on a damaged file. That becomes an error here, and
    /// the first such file that is opened wraps the program's panic hook so that it is not printed.
    ///
    /// # Errors
    ///
    /// If the file cannot be read or holds no table, or `options` name a column that is not there.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, Error> {
        let name = path.as_ref().display().to_string();
        let table = Input::open(path.as_ref()).and_then(|input| read(&name, input, options));
        table.map_err(|error| error.during(format!("cannot read {name}")))
    }

    /// The table in a stream of bytes, which messages call `name`. Every format that
    /// [`open`](Self::open) reads is read.
    ///
    /// # Errors
    ///
    /// As for `open`.
    pub fn from_reader(
        name: &str,
        reader: impl Read + Send + 'a,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        read(name, Input::stream(reader), options)
            .map_err(|error| error.during(format!("cannot read {name}")))
    }
}

fn read<'a>(name: &str, mut input: Input<'a>, options: &ReadOptions) -> Result<Table<'a>> {
    if peek(&mut input.bytes, gzip::SIGNATURE.len())? == gzip::SIGNATURE {
        input = gzip::unpack(input)?;
    }
    let start = peek(&mut input.bytes, SIGNATURE_BYTES)?;
    require!(!start.starts_with(gzip::SIGNATURE), Limit, "it is gzip within gzip; unpack it once");
    // A header may begin with letters that are also a signature, but text has no control bytes.
    let is_text = str::from_utf8(&start).is_ok() && start.iter().all(|&byte| byte >= b'\t');
    let has = |at: usize, signature: &[u8]| {
        !is_text && start.get(at..).is_some_and(|rest| rest.starts_with(signature))
    };
    if let Some((.., what)) = FOREIGN.iter().find(|(at, signature, _)| has(*at, signature)) {
        refuse!(Format, "it is {what}");
    }
    if has(0, b"PK\x03\x04") {
        #[cfg(feature = "xlsx")]
        return xlsx::read(name, input, options);
        #[cfg(not(feature = "xlsx"))]
        refuse!(Format, "it is a workbook, and this build lacks the feature `xlsx`");
    }
    if has(0, b"PAR1") {
        #[cfg(feature = "parquet")]
        return parquet::read(name, input, options);
        #[cfg(not(feature = "parquet"))]
        refuse!(Format, "it is a Parquet file, and this build lacks the feature `parquet`");
    }

    let mut notes = Vec::new();
    let mut text = decode::transcode(input.bytes, options.encoding, &mut notes)?;
    let table = match json::is_next(&mut text)? {
        true => json::read(name, text, options)?,
        false => csv::read(name, text, input.gauge, options)?,
    };
    Ok(table.with_notes(notes))
}

/// The error for a file whose format has found it broken.
fn damaged(why: impl std::fmt::Display) -> Error {
    Error::new(crate::ErrorKind::Format, format_args!("it is damaged or cut short ({why})"))
}
