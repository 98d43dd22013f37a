//! `price` and `implied`, for arrays and for books.

use legendre_book::{Arrays, Book, Error, Field, Keyword, Priced, ReadOptions, Request};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::PyDict;

use crate::argument::Argument;
use crate::errors::{guard, invalid, raise};
use crate::keywords::Keywords;
use crate::output::{self, Figures, Notes, Row};
use crate::source::Held;
use crate::work::{Runner, Watch};

/// The value of the keyword `greeks`.
#[derive(FromPyObject)]
enum Greeks {
    Switch(bool),
    Names(Vec<String>),
}

/// What a call asks for, with its inputs.
struct Call<'py> {
    blank: Request<'static>,
    inputs: Vec<(Keyword, Argument<'py>)>,
    runner: Runner,
}

impl<'py> Call<'py> {
    /// Takes every keyword that is left.
    fn new(mut keywords: Keywords<'py>, has_totals: bool) -> PyResult<Self> {
        let runner = Runner::new(&mut keywords)?;
        let blank = match keywords.function().starts_with("implied") {
            true => Request::implied(),
            false => Request::price()
                .with_tolerance(keywords.read::<f64>("tol", "a number")?)
                .with_relative_tolerance(keywords.read::<f64>("rel_tol", "a number")?)
                .with_implied_vol(keywords.switch("implied_vol")?),
        };
        let blank = match keywords.read("greeks", "True or False, or a list of names")? {
            None => blank,
            Some(Greeks::Switch(is_on)) => blank.with_greeks(is_on),
            Some(Greeks::Names(names)) => blank.with_some_greeks(names).map_err(raise)?,
        };
        let blank = blank.with_conventions(keywords.settings()?);
        let input = |(keyword, value): (Keyword, _)| {
            let name = keyword.name();
            if keyword.is_for_totals() && !has_totals {
                return Err(invalid(format_args!("{name} is for price_book with totals=True")));
            }
            Ok((keyword, Argument::new(name, &value)?))
        };
        let inputs = keywords.inputs(&blank)?.into_iter().map(input).collect::<PyResult<_>>()?;
        Ok(Self { blank, inputs, runner })
    }

    /// The request with the inputs that are not arrays.
    fn request(&self) -> PyResult<Request<'_>> {
        let mut request = self.blank.clone();
        for (keyword, argument) in &self.inputs {
            request = match (*keyword, argument) {
                (_, Argument::Many(_)) => request,
                (_, Argument::One(value)) => request.with_keyword(*keyword, value.cell()),
                (Keyword::Field(Field::Model), Argument::Fit(fit)) => request.with_model_of(fit),
                (Keyword::Field(Field::Market), Argument::Fit(fit)) => request.with_market_of(fit),
                _ => return Err(invalid(format_args!("{} cannot be a fit", keyword.name()))),
            };
        }
        Ok(request)
    }
}

/// The figures of arrays that broadcast.
#[pyfunction]
pub(crate) fn price_arrays<'py>(
    function: PyBackedStr,
    keywords: &Bound<'py, PyDict>,
) -> PyResult<Figures<'py>> {
    guard(|| {
        let (py, call) = (keywords.py(), Call::new(Keywords::new(function, keywords)?, false)?);
        let mut arrays = Arrays::new(call.request()?);
        for (keyword, argument) in &call.inputs {
            if let Argument::Many(values) = argument {
                arrays = arrays.with(*keyword, values.array()?).map_err(raise)?;
            }
        }
        let collect = |watch: &Watch| arrays.collect(|count, total| watch.advance(count, total));
        let results = match py.detach(|| arrays.collect_if_quick()) {
            Some(results) => results,
            None => call.runner.run(py, collect)?.map_err(raise)?,
        };
        output::figures(py, results, arrays.shape())
    })
}

/// Opens the book in `source`, and gives it to `work` on the pool. The notes are those on opening it.
fn with_book<T: Send>(
    source: &Bound<'_, PyAny>,
    mut keywords: Keywords<'_>,
    has_totals: bool,
    work: impl FnOnce(Book, &Watch) -> Result<T, Error> + Send,
) -> PyResult<(T, Notes)> {
    let (py, options) = (source.py(), keywords.settings::<ReadOptions>()?);
    let (call, held) = (Call::new(keywords, has_totals)?, Held::new(source)?);
    if let Some((keyword, _)) = call.inputs.iter().find(|own| matches!(own.1, Argument::Many(_))) {
        let name = keyword.name();
        return Err(invalid(format_args!(
            "with a book, {name} takes one value; or make it a column"
        )));
    }
    let (request, source, mut notes) = (call.request()?, held.source()?, Vec::new());
    let outcome = call
        .runner
        .run(py, |watch| work(Book::open(|| source.open(&options, &mut notes), &request)?, watch));
    Ok((outcome?.map_err(raise)?, output::notes(&notes)))
}

/// The names of all the output's columns, the spots of any ladder, and the figures of each row of a data frame.
#[pyfunction]
pub(crate) fn price_columns<'py>(
    function: PyBackedStr,
    source: &Bound<'py, PyAny>,
    keywords: &Bound<'py, PyDict>,
) -> PyResult<(Vec<String>, Vec<f64>, Figures<'py>)> {
    guard(|| {
        let keywords = Keywords::new(function, keywords)?;
        let ((names, ladder, results), _) = with_book(source, keywords, false, |book, watch| {
            let (names, ladder) = (book.columns().to_vec(), book.ladder());
            let results = book.collect_with_progress(|count, total| watch.advance(count, total))?;
            Ok((names, ladder, results))
        })?;
        let shape = [results.len()];
        Ok((names, ladder, output::figures(source.py(), results, &shape)?))
    })
}

/// The first row of a group from 0, its number of rows, and how many of them are left out.
type Count = (u64, u64, u64);
type Output = (Vec<String>, Vec<Row>, Vec<Count>, Notes);

/// The whole output as names and rows: a book's own, or with `by` its totals and their counts.
#[pyfunction]
pub(crate) fn price_rows(
    function: PyBackedStr,
    source: &Bound<'_, PyAny>,
    keywords: &Bound<'_, PyDict>,
    by: Option<Vec<String>>,
) -> PyResult<Output> {
    let work = |book: Book, watch: &Watch| {
        let progress = |count, total| watch.advance(count, total);
        if let Some(by) = &by {
            let totals =
                book.totals(&by.iter().map(String::as_str).collect::<Vec<_>>(), progress)?;
            let counts = totals.counts().map(|own| (own.first - 1, own.rows, own.left_out));
            let rows = totals.rows().map(output::row).collect();
            return Ok((
                totals.columns().to_vec(),
                rows,
                counts.collect(),
                totals.notes().to_vec(),
            ));
        }
        let (names, mut rows, mut notes) = (book.columns().to_vec(), Vec::new(), Vec::new());
        let prepare =
            |priced: Priced| priced.rows().map(|row| output::row(row.values())).collect::<Vec<_>>();
        book.stream(progress, prepare, |parts, due| {
            rows.extend(parts.into_iter().flatten());
            notes.extend(due);
            Ok::<_, Error>(())
        })?;
        Ok((names, rows, Vec::new(), notes))
    };
    guard(|| {
        let keywords = Keywords::new(function, keywords)?;
        let ((names, rows, counts, later), mut notes) =
            with_book(source, keywords, by.is_some(), work)?;
        notes.extend(output::notes(&later));
        Ok((names, rows, counts, notes))
    })
}

/// The positions of the columns in which rows must agree to share an expansion.
#[pyfunction]
pub(crate) fn shared_columns(
    function: PyBackedStr,
    source: &Bound<'_, PyAny>,
    keywords: &Bound<'_, PyDict>,
) -> PyResult<Vec<usize>> {
    guard(|| {
        let keywords = Keywords::new(function, keywords)?;
        Ok(with_book(source, keywords, true, |book, _| Ok(book.shared_columns()))?.0)
    })
}
