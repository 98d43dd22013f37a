//! The one vocabulary of books and chains: the fields, the names they go by, and their values.

mod codes;
pub(crate) mod contracts;
pub(crate) mod dividends;
mod field;
pub(crate) mod hints;
mod names;
mod parameters;
pub(crate) mod product;
mod values;
pub(crate) mod words;

pub(crate) use codes::Code;
pub use field::Field;
pub(crate) use field::Kind;
pub(crate) use names::Name;
pub(crate) use parameters::{SIGMA, parameter_named, parameter_names};
pub(crate) use values::{Notation, parameter};
