//! Every format, from bytes to cells. The binary files come from `tests/files/make.py`.

mod json;
#[cfg(feature = "parquet")]
mod parquet;
mod properties;
#[cfg(feature = "xlsx")]
mod xlsx;

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::Settings;
use crate::error::Result;
use crate::{Cell, ErrorKind, ReadOptions, Table};

/// All that a file was read as.
#[derive(Debug, PartialEq)]
struct Read {
    /// The header, and then each row: text in quotes, other cells bare, and any fault after `!`.
    lines: Vec<String>,
    notes: Vec<String>,
}

fn try_read(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Read> {
    let mut table = Table::from_reader("it", bytes.as_ref(), options)?;
    let marked =
        |note: &crate::Note| format!("{}{note}", if note.is_warning() { "! " } else { "" });
    let notes = table.take_notes().iter().map(marked).collect();
    let (mut lines, width) = (vec![table.header().join("|")], table.header().len());
    while !table.body.is_finished() {
        for row in table.body.block()?.iter().flat_map(|part| part.iter()) {
            let cells = (0..width).map(|column| match row.cell(column) {
                Cell::Text(text) => format!("'{text}'"),
                cell => cell.to_string(),
            });
            let fault = row.fault(width).map(|fault| format!("! {fault}"));
            lines.push(cells.chain(fault).collect::<Vec<_>>().join("|"));
        }
    }
    Ok(Read { lines, notes })
}

#[track_caller]
fn read(bytes: impl AsRef<[u8]>) -> Read {
    try_read(bytes, &ReadOptions::default()).unwrap()
}

fn read_sheet(bytes: impl AsRef<[u8]>, sheet: &str) -> Result<Read> {
    try_read(bytes, &ReadOptions::default().with_setting("sheet", sheet)?)
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, kind: ErrorKind, words: &str) {
    let error = try_read(bytes, &ReadOptions::default()).unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(words), "{error:?}");
}

#[cfg(any(feature = "parquet", feature = "xlsx"))]
fn file(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/files/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

/// A small file of each kind whose end shows whether it is whole.
fn samples() -> Vec<Vec<u8>> {
    let json = r#"{"spot": NaN, "book": [{"strike": -1e2, "a": {"b": [1, "é\n"]}}, {"c": null}]}"#;
    Vec::from([
        json.into(),
        gzip("strike,id\n100,a\n110,b\n"),
        #[cfg(feature = "parquet")]
        file("types.parquet"),
        #[cfg(feature = "parquet")]
        file("codecs.parquet"),
        #[cfg(feature = "xlsx")]
        file("cells.xlsx"),
    ])
}

#[test]
fn gzip_holds_any_format_in_any_number_of_members() {
    for sample in samples().into_iter().filter(|sample| sample[0] != super::gzip::SIGNATURE[0]) {
        let (first, second) = sample.split_at(sample.len() / 2);
        assert_eq!(read([gzip(first), gzip(second)].concat()), read(&sample));
    }
    assert_refused(gzip(gzip("strike\n1\n")), ErrorKind::Limit, "gzip within gzip");
}

#[test]
fn gzip_that_grows_past_the_limit_is_refused_before_its_first_row() {
    let bomb = [gzip("strike\n"), gzip("1\n".repeat(1 << 20)).repeat(1000)].concat();
    let error = Table::from_reader("it", &bomb[..], &ReadOptions::default()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
}

#[test]
fn a_wrong_checksum_is_an_error() {
    let mut packed = gzip("strike\n100\n");
    let checksum = packed.len() - 8;
    packed[checksum] ^= 1;
    assert_refused(packed, ErrorKind::Format, "damaged");
}

#[test]
fn a_byte_order_mark_outranks_the_stated_encoding() {
    let options = ReadOptions::default().with_setting("encoding", "windows-1251").unwrap();
    let text = "\u{feff}strike,desk\n100,Zürich\n";
    let utf16: Vec<_> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [text.as_bytes(), &utf16] {
        let Read { lines, notes } = try_read(bytes, &options).unwrap();
        assert_eq!(lines, ["strike|desk", "'100'|'Zürich'"]);
        assert!(notes[0].ends_with("--encoding windows-1251 is not used"), "{notes:?}");
    }
}

#[test]
fn a_header_that_starts_like_another_format_is_still_csv() {
    for first in ["[QUOTE_DATE]", "PAR1", "PARENT", "{id}"] {
        assert_eq!(read(format!("{first},strike\nx,1\n")).lines[1], "'x'|'1'");
    }
    assert!(read_sheet("strike\n1\n", "Book").unwrap_err().to_string().contains("--sheet"));
}
