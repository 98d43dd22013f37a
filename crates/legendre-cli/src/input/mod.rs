//! Reading tables as people and spreadsheets save them.
//!
//! Bytes become UTF-8 in [`decode`], are cut into records in [`lines`] and into cells in [`rows`].
//! [`Sheet`] ties these together and finds the separator, the header and the decimal mark.

mod decode;
pub(crate) mod header;
mod lines;
pub(crate) mod list;
pub(crate) mod number;
mod rows;
mod sheet;
pub(crate) mod units;

pub(crate) use lines::Block;
pub(crate) use rows::{Row, Rows};
pub(crate) use sheet::{ReadArgs, Sheet};
