//! Opening a file as its flags say.

use std::io;
use std::path::Path;

use anyhow::Result;
use legendre_book::{ReadOptions, Table};

use crate::progress::tell;
use crate::settings::Flags;

/// The heading of the flags that say how to read a file.
pub(crate) const READING: &str = "Reading the file";

impl Flags<ReadOptions> {
    /// Opens `path`, or standard input for `-`.
    pub(crate) fn open(&self, path: &Path) -> Result<Table<'static>> {
        let options = self.read()?;
        let mut table = match path == Path::new("-") {
            true => Table::from_reader("standard input", io::stdin(), &options)?,
            false => Table::open(path, &options)?,
        };
        table.take_notes().into_iter().for_each(tell);
        Ok(table)
    }
}
