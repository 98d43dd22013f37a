//! Pricing arrays that broadcast against one another, as NumPy's do.
//!
//! In general the arrays become the columns of a [`Book`]. Reading a row of one takes about a
//! microsecond, which is many times the cost of its price in a long chain or in closed form. So
//! European prices of [`plain`] numbers go straight from the arrays to the pricer, by the
//! [`columnar`] path or in [`closed_form`]. These take only what a book would price without a note, and
//! leave all else to one.

mod array;
mod closed_form;
mod columnar;
mod plain;
#[cfg(test)]
mod tests;

pub use array::Array;
use array::Stretch;
use plain::Plain;

use super::batch::JOB_OPTIONS;
use super::{Book, Keyword, Request, Results};
use crate::error::{Error, Result, refuse, require};
use crate::note::note;
use crate::{Cell, Column, Field, Note, NoteKind, ReadOptions, Table};

/// The most options in one shape. Their prices and errors alone take 16 GiB, so more are probably
/// arrays that were meant to lie along one axis.
const MAX_OPTIONS: usize = 1 << 30;

/// A request, with arrays for some of its inputs. Each element of their broadcast shape is an option.
///
/// An array is read as its elements would be if each were given alone: nothing is guessed from its name
/// or from its other values.
///
/// ```
/// use legendre_book::{Array, Arrays, Field, Keyword, Request};
///
/// let request = Request::price().with(Field::Model, "black-scholes sigma=0.2");
/// let arrays = Arrays::new(request.with(Field::Spot, 100.0))
///     .with(Keyword::Field(Field::Strike), Array::numbers(&[3], &[90.0, 100.0, 110.0], None)?)?
///     .with(Keyword::Field(Field::Maturity), Array::numbers(&[2, 1], &[0.5, 1.0], None)?)?;
/// assert_eq!(arrays.shape(), [2, 3]);
///
/// let results = arrays.collect(|_, _| ())?;
/// assert!((results.column("price").unwrap()[4] - 7.96556746).abs() < 1e-8);
/// # Ok::<(), legendre_book::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Arrays<'a> {
    request: Request<'a>,
    arrays: Vec<(Keyword, Array<'a>)>,
    shape: Vec<usize>,
}

impl<'a> Arrays<'a> {
    /// The one option that `request` describes, until arrays are added.
    pub fn new(mut request: Request<'a>) -> Self {
        request.has_arrays = true;
        Self { request, arrays: Vec::new(), shape: Vec::new() }
    }

    /// Gives an input an array of values.
    ///
    /// # Errors
    ///
    /// If the request does not take that input, its shape does not broadcast against the others, or
    /// together they make over 2³⁰ options.
    pub fn with(mut self, keyword: Keyword, array: Array<'a>) -> Result<Self, Error> {
        let (name, own, others) = (keyword.name(), array.shape, &self.shape);
        let is_taken = self.request.keyword(name) == Some(keyword) && !keyword.is_for_totals();
        require!(is_taken, Invalid, "--{name} is not an input here");
        let Some(shape) = array::broadcast(others, own) else {
            refuse!(
                Invalid,
                "{name} has the shape {own:?}, which does not broadcast against {others:?}"
            )
        };
        require!(
            array::size(&shape).is_some_and(|size| size <= MAX_OPTIONS),
            Limit,
            "the arrays broadcast to the shape {shape:?}; the limit is {MAX_OPTIONS} options"
        );
        self.shape = shape;
        self.arrays.retain(|&(other, _)| other != keyword);
        self.arrays.push((keyword, array));
        Ok(self)
    }

    /// The shape of the results. It has no axes if no input is an array.
    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// The results of [`collect`](Self::collect), if they take only a few expansions, and so less time
    /// than handing them to other threads would. It uses no `rayon` pool.
    pub fn collect_if_quick(&self) -> Option<Results> {
        (self.len() <= JOB_OPTIONS).then(|| Plain::new(self)?.price_if_quick())?
    }

    /// Prices every option, in row-major order, on the current `rayon` pool. `progress` is as for
    /// [`Book::stream`]. The options that are not `ok` are the [faults](Results::faults), and get no notes.
    ///
    /// # Errors
    ///
    /// If an input that is not an array is not valid, or one that is needed is missing. With no array,
    /// also if the inputs make no option.
    pub fn collect(&self, progress: impl Fn(u64, Option<u64>) + Sync) -> Result<Results, Error> {
        let total = Some(self.len() as u64);
        match Plain::new(self).and_then(|plain| plain.price(&|count| progress(count, total))) {
            Some(results) => Ok(results),
            None => self.collect_as_book(progress),
        }
    }

    fn len(&self) -> usize {
        self.shape.iter().product()
    }

    fn collect_as_book(&self, progress: impl Fn(u64, Option<u64>) + Sync) -> Result<Results> {
        let book = Book::open(|| self.table(), &self.request)?;
        let book = if self.arrays.is_empty() { book.with_some_option()? } else { book };
        let unused = self.unused_parameters(&book);
        let mut results = book.collect_with_progress(progress)?;
        results.notes.retain(|note| note.kind() != NoteKind::Row && self.len() > 0);
        results.notes.extend(unused);
        Ok(results)
    }

    fn table(&self) -> Result<Table<'a>> {
        // A table needs a column to have a row.
        let blank = ("none", Column::from_fn(self.len(), |_| Cell::Empty));
        let columns = self.arrays.iter().map(|(keyword, array)| {
            let (array, stretch) = (array.clone(), Stretch::new(array.shape, &self.shape));
            (keyword.name(), Column::from_fn(self.len(), move |row| array.cell(stretch.index(row))))
        });
        let columns: Vec<_> = columns.chain(self.arrays.is_empty().then_some(blank)).collect();
        let assign = |options: ReadOptions, &(name, _): &(&str, _)| options.with_column(name, name);
        let options = columns.iter().fold(ReadOptions::default(), assign);
        Table::from_columns(columns, &options)
    }

    /// A book does not doubt the column of a parameter that a row's model lacks, since other rows may
    /// have other models. Arrays under one model are doubted as a single value is.
    fn unused_parameters(&self, book: &Book) -> Vec<Note> {
        let is_only = !book.reader.columns.has(Field::Model);
        let Some(model) = book.reader.flags.model.as_ref().filter(|_| is_only) else {
            return Vec::new();
        };
        let family = model.family();
        let unused = self.arrays.iter().filter_map(|(keyword, _)| match keyword {
            Keyword::Parameter(name) if family.position(name).is_none() => Some(name),
            _ => None,
        });
        let doubt =
            |name| note!(Doubt, "--{name} has no effect, as {family} has no parameter {name}");
        unused.map(doubt).collect()
    }
}
