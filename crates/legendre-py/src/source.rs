//! A book or a chain as Python gives it: a path, or the columns of a data frame.

use std::path::PathBuf;

use legendre_book::{Array, Column, Error, Note, ReadOptions, Table};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::argument::Values;

/// What keeps the columns alive.
pub(crate) enum Held<'py> {
    Path(PathBuf),
    Columns(Vec<(String, Values<'py>)>),
}

impl<'py> Held<'py> {
    pub(crate) fn new(source: &Bound<'py, PyAny>) -> PyResult<Self> {
        let Ok(columns) = source.cast::<PyList>() else { return source.extract().map(Self::Path) };
        let column = |pair: Bound<'py, PyAny>| {
            let (name, values): (String, Bound<PyAny>) = pair.extract()?;
            Values::new(&name, &values).map(|values| (name, values))
        };
        columns.iter().map(column).collect::<PyResult<_>>().map(Self::Columns)
    }

    pub(crate) fn source(&self) -> PyResult<Source<'_>> {
        match self {
            Self::Path(path) => Ok(Source::Path(path.clone())),
            Self::Columns(columns) => {
                let arrays = columns.iter().map(|(name, values)| Ok((&**name, values.array()?)));
                arrays.collect::<PyResult<_>>().map(Source::Columns)
            }
        }
    }
}

/// The same for another thread.
pub(crate) enum Source<'a> {
    Path(PathBuf),
    Columns(Vec<(&'a str, Array<'a>)>),
}

impl<'a> Source<'a> {
    pub(crate) fn open(
        self,
        options: &ReadOptions,
        notes: &mut Vec<Note>,
    ) -> Result<Table<'a>, Error> {
        let mut table = match self {
            Self::Path(path) => Table::open(path, options)?,
            Self::Columns(arrays) => {
                let columns = arrays.into_iter().map(|(name, array)| (name, Column::from(array)));
                Table::from_columns(columns, options)?
            }
        };
        notes.extend(table.take_notes());
        Ok(table)
    }
}
