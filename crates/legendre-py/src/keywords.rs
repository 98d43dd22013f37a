//! The keywords of each function. All but a few are the library's own names for its inputs and settings.

use legendre_book::chain::{self, Search};
use legendre_book::{Conventions, Form, Keyword, ReadOptions, Request, Settings, density};
use legendre_calibrate::Selection;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::PyDict;

use crate::argument::CONVERSIONS;
use crate::errors::{invalid, raise};

/// A keyword, and what it means.
type Entry = (&'static str, &'static str);

const OF_PRICES: [Entry; 3] = [
    ("tol", "The largest error, as a share of spot (of 1 for digitals and notionals)"),
    ("rel_tol", "Also keep the error under this share of the price"),
    ("implied_vol", "Add the Black-Scholes implied volatility of calls and puts"),
];
const GREEKS: Entry = (
    "greeks",
    "Add delta, gamma, theta (per year), rho, vega, and d_NAME for each parameter; none is scaled. \
     A list of their names adds only those",
);
const OF_TOTALS: [Entry; 2] = [
    ("totals", "Give sums instead of rows: each price and Greek times its quantity and multiplier"),
    ("by", "With totals, give a row for each value of these columns"),
];
const AT: Entry = ("at", "The values of x, as a number or an array");
const THREADS: Entry = ("threads", "How many threads to use; results do not depend on it");
const PROGRESS: Entry =
    ("progress", "True shows progress on standard error; a function is called with (done, total)");

/// The keywords of the function of this name, each with its meaning. That of a parameter is empty.
#[pyfunction]
pub(crate) fn keywords(function: &str) -> Vec<Entry> {
    fn of<T: Settings>() -> Vec<Entry> {
        T::ALL.iter().map(|setting| (setting.name(), setting.meaning())).collect()
    }
    let inputs = |request: Request| -> Vec<Entry> {
        let entry = |name| match request.keyword(name)? {
            keyword if keyword.is_for_totals() && function != "price_book" => None,
            Keyword::Field(field) => Some((name, field.meaning())),
            _ => Some((name, "")),
        };
        request.keywords().into_iter().filter_map(entry).collect()
    };
    let shared = || [vec![GREEKS, THREADS, PROGRESS], of::<Conventions>()].concat();
    match function {
        "price" => [inputs(Request::price()), OF_PRICES.into(), shared()].concat(),
        "implied" => [inputs(Request::implied()), shared()].concat(),
        "price_book" => {
            let own = [&OF_PRICES[..], &OF_TOTALS].concat();
            [inputs(Request::price()), own, shared(), of::<ReadOptions>()].concat()
        }
        "implied_book" => [keywords("implied"), of::<ReadOptions>()].concat(),
        "calibrate" => {
            let own = [of::<Search>(), of::<Selection>(), of::<chain::Options>()].concat();
            [own, of::<ReadOptions>(), of::<Conventions>(), vec![THREADS, PROGRESS]].concat()
        }
        "density" => [of::<density::Options>(), vec![AT, THREADS]].concat(),
        _ => Vec::new(),
    }
}

/// The keywords of one call that have not been read yet. One whose value is `None` was not given.
pub(crate) struct Keywords<'py> {
    pub(crate) py: Python<'py>,
    function: PyBackedStr,
    given: Vec<(PyBackedStr, Bound<'py, PyAny>)>,
}

impl<'py> Keywords<'py> {
    pub(crate) fn new(function: PyBackedStr, all: &Bound<'py, PyDict>) -> PyResult<Self> {
        let mut given = Vec::with_capacity(all.len());
        for (name, value) in all.iter().filter(|(_, value)| !value.is_none()) {
            given.push((name.extract()?, value));
        }
        Ok(Self { py: all.py(), function, given })
    }

    pub(crate) fn function(&self) -> &str {
        &self.function
    }

    pub(crate) fn take(&mut self, name: &str) -> Option<Bound<'py, PyAny>> {
        let at = self.given.iter().position(|(own, _)| own == name)?;
        Some(self.given.remove(at).1)
    }

    /// The value of `name`, which must be as `expected` says.
    pub(crate) fn read<T: FromPyObjectOwned<'py>>(
        &mut self,
        name: &str,
        expected: &str,
    ) -> PyResult<Option<T>> {
        let Some(value) = self.take(name) else { return Ok(None) };
        let fault = |_| invalid(format_args!("{name} is {value:?}: expected {expected}"));
        value.extract().map(Some).map_err(fault)
    }

    pub(crate) fn switch(&mut self, name: &str) -> PyResult<bool> {
        Ok(self.read(name, "True or False")?.unwrap_or(false))
    }

    pub(crate) fn settings<T: Settings>(&mut self) -> PyResult<T> {
        let mut target = T::default();
        for setting in T::ALL {
            let Some(value) = self.take(setting.name()) else { continue };
            for text in texts(setting.name(), setting.form(), &value)? {
                target = target.with_setting(setting.name(), &text).map_err(raise)?;
            }
        }
        Ok(target)
    }

    /// Takes all that are left, which must be inputs of `request`.
    pub(crate) fn inputs(
        &mut self,
        request: &Request,
    ) -> PyResult<Vec<(Keyword, Bound<'py, PyAny>)>> {
        let mut inputs: Vec<(Keyword, _)> = Vec::with_capacity(self.given.len());
        for (name, value) in std::mem::take(&mut self.given) {
            // Python keeps `lambda` for itself, and its custom is to write `lambda_`.
            let keyword = request.keyword(name.strip_suffix('_').unwrap_or(&name));
            let keyword = keyword.ok_or_else(|| self.unknown(&name))?;
            if inputs.iter().any(|&(other, _)| other == keyword) {
                return Err(invalid(format_args!("{name} gives {} a second time", keyword.name())));
            }
            inputs.push((keyword, value));
        }
        Ok(inputs)
    }

    /// Refuses any that is left.
    pub(crate) fn finish(self) -> PyResult<()> {
        self.given.first().map_or(Ok(()), |(name, _)| Err(self.unknown(name)))
    }

    pub(crate) fn unknown(&self, name: &str) -> PyErr {
        let known: Vec<_> = keywords(&self.function).into_iter().map(|entry| entry.0).collect();
        let near = || -> PyResult<Vec<String>> {
            self.py
                .import("difflib")?
                .call_method1("get_close_matches", (name, known, 1))?
                .extract()
        };
        let near = near().unwrap_or_default().pop();
        let hint = near.map_or(String::new(), |near| format!("; did you mean {near}?"));
        invalid(format_args!("{} has no keyword {name}{hint}", self.function()))
    }
}

/// The value of a setting, as the texts that the command would be given.
fn texts(name: &str, form: Form, value: &Bound<'_, PyAny>) -> PyResult<Vec<String>> {
    let (shape, may_repeat) = match (form, value.extract::<bool>()) {
        (Form::Switch | Form::SwitchOrValue(_), Ok(is_on)) => {
            return Ok(Vec::from_iter(is_on.then(String::new)));
        }
        (Form::Repeated(shape) | Form::List(shape), _) => (shape, true),
        (Form::Value(shape), _) => (shape, false),
        _ => ("", false),
    };
    let conversions = value.py().import(CONVERSIONS)?;
    conversions.call_method1("texts", (name, value, shape, may_repeat))?.extract()
}
