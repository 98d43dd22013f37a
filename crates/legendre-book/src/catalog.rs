//! The models and clocks that model strings can name, with their parameters.
//!
//! ```
//! use legendre_book::catalog::Entry;
//!
//! let entry = Entry::named("heston + kou")?;
//! assert_eq!(entry.rows().count(), 10);
//! # Ok::<(), legendre_book::Error>(())
//! ```

use legendre_pricer::ModelError;
use legendre_pricer::charfn_models::{Clock, Parameter};

use crate::any_model::{AnyFamily, AnyPartial};
use crate::model::read_any_model;
use crate::output::Value;
use crate::{Error, Note};

/// A model or a clock.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// Its name. That of a clock begins with `@`.
    pub name: String,
    /// What it is, in a few words.
    pub summary: &'static str,
    /// Its parameters.
    pub parameters: &'static [Parameter],
    /// What its parameters must meet together.
    pub condition: Option<&'static str>,
}

impl Entry {
    /// The names of the values in each of the [`rows`](Self::rows).
    pub const COLUMNS: &[&str] = &["model", "parameter", "range", "meaning", "condition"];

    /// Every model that has a name of its own. Those of two assets come last.
    pub fn models() -> impl Iterator<Item = Self> {
        AnyFamily::all().map(Self::of_family)
    }

    /// Every clock.
    pub fn clocks() -> impl Iterator<Item = Self> {
        Clock::ALL.iter().copied().map(Self::of_clock)
    }

    /// A model, a clock, or a composition such as `heston + kou`.
    ///
    /// # Errors
    ///
    /// If `name` is none of these.
    pub fn named(name: &str) -> Result<Self, Error> {
        if let Ok(clock) = name.trim_start_matches(['@', ' ']).parse() {
            return Ok(Self::of_clock(clock));
        }
        Ok(Self::of_family(name.parse::<AnyPartial>().map_err(Error::invalid)?.family()))
    }

    /// A row for each parameter.
    pub fn rows(&self) -> impl Iterator<Item = Vec<Value<'_>>> {
        self.parameters.iter().map(|parameter| {
            vec![
                Value::text(&self.name),
                Value::text(parameter.name()),
                Value::text(parameter.range().to_string()),
                Value::text(parameter.meaning()),
                self.condition.map_or(Value::Empty, Value::text),
            ]
        })
    }

    fn of_family(family: AnyFamily) -> Self {
        let (parameters, condition) = (family.parameters(), family.condition());
        Self { name: family.to_string(), summary: family.summary(), parameters, condition }
    }

    fn of_clock(clock: Clock) -> Self {
        let (summary, parameters) = (clock.summary(), clock.parameters());
        Self { name: format!("@ {clock}"), summary, parameters, condition: None }
    }
}

/// A valid model of one asset or of two, with a value for each parameter.
///
/// ```
/// use legendre_book::catalog::WholeModel;
///
/// let model = WholeModel::read("black-scholes-2 sigma1=20% sigma2=10%", [("rho", 0.5)], &mut Vec::new())?;
/// assert_eq!(model.text, "black-scholes-2 sigma1=0.2 sigma2=0.1 rho=0.5");
/// # Ok::<(), legendre_book::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WholeModel {
    /// Its model string.
    pub text: String,
    /// The name of its family, such as `heston + kou`.
    pub name: &'static str,
    /// The name and the value of each parameter.
    pub parameters: Vec<(&'static str, f64)>,
}

impl WholeModel {
    /// The model that `text` spells, or else the one in the saved fit that it names, with `values` giving
    /// or replacing any parameters. A fit that did not converge adds a warning to `notes`.
    ///
    /// # Errors
    ///
    /// If `text` is neither, or a parameter is unknown, missing or out of its range.
    pub fn read<'a>(
        text: &str,
        values: impl IntoIterator<Item = (&'a str, f64)>,
        notes: &mut Vec<Note>,
    ) -> Result<Self, Error> {
        Self::fill(&read_any_model(text, notes)?, values).map_err(Error::invalid)
    }

    fn fill<'a>(
        partial: &AnyPartial,
        values: impl IntoIterator<Item = (&'a str, f64)>,
    ) -> Result<Self, ModelError> {
        let (family, mut all) = (partial.family(), partial.values().to_vec());
        for (name, value) in values {
            all[family.require(name)?] = Some(value);
        }
        let known = family.parameters().iter().zip(all).map(|(parameter, value)| {
            let (model, name, range) = (family.name(), parameter.name(), parameter.range());
            value.ok_or(ModelError::Missing { model, name, range })
        });
        let values = known.collect::<Result<Vec<_>, _>>()?;
        let text = family.model(&values)?.to_string();
        let parameters = family.parameters().iter().map(Parameter::name).zip(values).collect();
        Ok(Self { text, name: family.name(), parameters })
    }
}
