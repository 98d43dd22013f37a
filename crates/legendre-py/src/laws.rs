//! Models and their densities.

use std::collections::BTreeMap;

use legendre_book::Error;
use legendre_book::catalog::{Entry, WholeModel};
use legendre_book::density::{Options, Point, Tabulation};
use legendre_pricer::Estimate;
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::PyDict;

use crate::errors::{guard, raise};
use crate::keywords::Keywords;
use crate::output::{self, Figures, Notes, Row};
use crate::work::Runner;

/// The names and the rows of the table of parameters: of one model or clock, or of all.
#[pyfunction]
pub(crate) fn models(name: Option<&str>) -> PyResult<(&'static [&'static str], Vec<Row>)> {
    guard(|| {
        let entries = match name {
            Some(name) => vec![Entry::named(name).map_err(raise)?],
            None => Entry::models().chain(Entry::clocks()).collect(),
        };
        Ok((Entry::COLUMNS, entries.iter().flat_map(Entry::rows).map(output::row).collect()))
    })
}

/// A model's whole string, its name, the name and the value of each parameter, and the notes.
type Description = (String, &'static str, Vec<(&'static str, f64)>, Notes);

/// The model that `text` spells or names, with `values` for any of its parameters.
#[pyfunction]
pub(crate) fn read_model(text: &str, values: BTreeMap<String, f64>) -> PyResult<Description> {
    guard(|| {
        let mut notes = Vec::new();
        let values = values.iter().map(|(name, &value)| (name.as_str(), value));
        let model = WholeModel::read(text, values, &mut notes).map_err(raise)?;
        Ok((model.text, model.name, model.parameters, output::notes(&notes)))
    })
}

/// The figures of a density at each of `at`, or on its own grid; and its SVG if `draws`.
#[pyfunction]
pub(crate) fn density<'py>(
    function: PyBackedStr,
    keywords: &Bound<'py, PyDict>,
    at: Option<numpy::PyReadonlyArray1<'py, f64>>,
    draws: bool,
) -> PyResult<(Figures<'py>, Option<String>)> {
    guard(|| {
        let (py, mut keywords) = (keywords.py(), Keywords::new(function, keywords)?);
        let (runner, options) = (Runner::new(&mut keywords)?, keywords.settings::<Options>()?);
        keywords.finish()?;
        let at = at.map(|at| at.as_array().to_vec());
        let work = runner.run_owned(py, move |_| {
            let table = Tabulation::new(&options, at)?;
            let svg = draws.then(|| table.chart().to_svg()).transpose()?;
            Ok::<_, Error>((table, svg))
        });
        let (table, svg) = work?.map_err(raise)?;
        Ok((figures(py, &table)?, svg))
    })
}

fn figures<'py>(py: Python<'py>, table: &Tabulation) -> PyResult<Figures<'py>> {
    let (points, columns) = (table.points(), PyDict::new(py));
    let add = |name: &str, of: &dyn Fn(&Point) -> Option<f64>| {
        let numbers = points.iter().map(|point| of(point).unwrap_or(f64::NAN));
        columns.set_item(name, PyArray1::from_iter(py, numbers))
    };
    add("x", &|point| Some(point.x))?;
    add("pdf", &|point| Some(Estimate::best(point.pdf)?.value()))?;
    add("cdf", &|point| Some(Estimate::best(point.cdf)?.value()))?;
    add("pdf_error", &|point| Some(Estimate::best(point.pdf)?.error()))?;
    add("cdf_error", &|point| Some(Estimate::best(point.cdf)?.error()))?;
    let faults = points.iter().enumerate().filter_map(|(row, point)| {
        point.faults().next().map(|(name, error)| (row, format!("{name}: {error}")))
    });
    Ok((columns, faults.collect(), BTreeMap::new(), output::notes(table.notes())))
}
