//! Reading an option chain, in whatever layout its source gave it.
//!
//! Nothing here knows a particular file. [`names`] and [`columns`] find the fields from the header
//! and the cells; [`reader`], with [`clock`] and [`scales`], settles what holds for the whole file
//! and asks for a flag where it cannot; [`entry`] reads one option.

mod args;
mod clock;
mod columns;
mod dates;
mod entry;
mod names;
mod reader;
mod scales;
mod symbol;
mod titles;

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use legendre_calibrate::Listing;

pub(super) use args::ChainArgs;

use crate::input::header::{closest, same_word};
use crate::input::{ReadArgs, Row, Rows, Sheet};
use crate::progress::say;
use args::Quotes;
use columns::Leg;
use entry::{Entry, Fault};
use names::{Field, Name};
use reader::Reader;

/// At most this many unreadable rows are described; all are counted.
const DESCRIBED: usize = 10;

/// The options of a file.
#[derive(Default)]
pub(super) struct Listings {
    pub(super) listings: Vec<Listing>,
    /// How many more it has, by the reason that they are not listed.
    pub(super) dropped: BTreeMap<String, usize>,
    /// The flags for rates that the file does not give either, and that therefore count as 0.
    pub(super) missing_rates: Vec<&'static str>,
    /// The last complaint, which both options of a row may share.
    complaint: String,
}

/// Reads the chain at `path`, and says on standard error what it had to leave out or assume.
pub(super) fn read(path: &Path, args: &ChainArgs, read_args: &ReadArgs) -> Result<Listings> {
    let mut sheet = Sheet::open(path, read_args, |key| Name::of(key).is_some())?;
    let rows = sheet.all_rows()?;
    listings(&sheet, &rows, args).with_context(|| format!("cannot use {}", sheet.name))
}

fn listings(sheet: &Sheet, rows: &Rows, args: &ChainArgs) -> Result<Listings> {
    let legs = columns::legs(sheet)?;
    ensure!(rows.iter().len() > 0, "it has no rows below the header");
    require_strike(sheet, &legs)?;
    let quotes = Quotes::choose(&legs, args)?;

    let mut read = Listings { missing_rates: missing_rates(&legs[0], args), ..Listings::default() };
    let mut entries = Vec::new();
    for row in rows.iter() {
        let fault = row_fault(row, sheet.header.len());
        for leg in &legs {
            match &fault {
                Some(fault) => {
                    read.count(Fault::Unreadable(format!("line {}: {fault}", row.line())))?
                }
                None => entries.push(Entry { sheet, row, leg }),
            }
        }
    }
    reader::check_underlying(&entries, args)?;
    if let Some(wanted) = &args.underlying {
        let is_other =
            |entry: &mut Entry| entry.underlying().is_some_and(|t| !reader::is_on(t, wanted));
        for _ in entries.extract_if(.., is_other) {
            read.count(Fault::Excluded("other underlying"))?;
        }
    }
    ensure!(!entries.is_empty(), "none of its rows can be read");

    let reader = Reader::new(&entries, quotes, args)?;
    for &entry in &entries {
        match reader.listing(entry) {
            Ok(listing) => read.listings.push(listing),
            Err(fault) => read.count(fault)?,
        }
    }
    let is_american = |style: &str| same_word(style, "a") || same_word(style, "american");
    if entries.iter().any(|entry| entry.text(Field::Style).is_some_and(is_american)) {
        say("the file has American options, which are fitted as if they were European");
    }
    Ok(read)
}

impl Listings {
    /// Counts an option that is not listed, unless the fault is the whole file's.
    fn count(&mut self, fault: Fault) -> Result<()> {
        let (reason, complaint) = match fault {
            Fault::Ambiguous(message) => bail!(message),
            Fault::Excluded(reason) => (reason, None),
            Fault::Unreadable(complaint) => ("unreadable", Some(complaint)),
        };
        let count = self.dropped.entry(reason.into()).or_default();
        *count += 1;
        if let Some(complaint) =
            complaint.filter(|new| *count <= DESCRIBED && *new != self.complaint)
        {
            say(format_args!("{complaint}; dropped"));
            self.complaint = complaint;
        }
        Ok(())
    }
}

/// Why a row holds no options, if it does not.
fn row_fault(row: Row, width: usize) -> Option<String> {
    let is_total = ["total", "totals", "sum"].iter().any(|word| same_word(word, row.cell(0)));
    row.fault(width).or(is_total.then(|| "this is a row of totals".into()))
}

fn require_strike(sheet: &Sheet, legs: &[Leg]) -> Result<()> {
    if legs.iter().all(|leg| leg.has(Field::Strike) || leg.has(Field::Symbol)) {
        return Ok(());
    }
    match sheet.header.iter().find(|title| closest(title, ["strike"]).is_some()) {
        Some(title) => bail!("it has no column `strike`; is {title:?} meant to be it?"),
        None => bail!("it has no column `strike` and no option symbols"),
    }
}

fn missing_rates(leg: &Leg, args: &ChainArgs) -> Vec<&'static str> {
    let lacks = |fields: [Field; 2]| !fields.iter().any(|&field| leg.has(field));
    let rate = args.rate.is_none() && lacks([Field::Rate, Field::Discount]);
    let dividend = args.dividend.is_none() && lacks([Field::Dividend, Field::Forward]);
    rate.then_some("--rate").into_iter().chain(dividend.then_some("--dividend")).collect()
}
