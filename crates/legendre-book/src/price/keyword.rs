//! The inputs of a request by name.

use super::request::{OF_POSITIONS, Request, Task};
use crate::vocabulary::{SIGMA, parameter_named, parameter_names};
use crate::{Cell, Field};

/// The other names of [`Field::Vol`] as an input.
const VOL_NAMES: [&str; 2] = [SIGMA, "iv"];

/// An input of a [`Request`]: a field, or a parameter that the model string leaves out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Keyword {
    /// A field.
    Field(Field),
    /// The parameter of this name.
    Parameter(&'static str),
}

impl Keyword {
    /// Its own name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Field(field) => field.name(),
            Self::Parameter(name) => name,
        }
    }

    /// Whether it bears only on [totals](crate::Book::totals).
    pub fn is_for_totals(self) -> bool {
        matches!(self, Self::Field(field) if OF_POSITIONS.contains(&field))
    }
}

impl<'a> Request<'a> {
    /// The input that it takes under exactly this name, if any.
    ///
    /// ```
    /// use legendre_book::{Field, Keyword, Request};
    ///
    /// assert_eq!(Request::price().keyword("sigma"), Some(Keyword::Field(Field::Vol)));
    /// assert_eq!(Request::price().keyword("kappa_2"), Some(Keyword::Parameter("kappa_2")));
    /// assert_eq!(Request::implied().keyword("model"), None);
    /// ```
    pub fn keyword(&self, name: &str) -> Option<Keyword> {
        let own = Field::ALL.iter().copied().find(|field| field.name() == name);
        match own.or(VOL_NAMES.contains(&name).then_some(Field::Vol)) {
            Some(field) => self.task.takes(field).then_some(Keyword::Field(field)),
            None if self.task == Task::Implied => None,
            None => parameter_named(name).filter(|&known| known == name).map(Keyword::Parameter),
        }
    }

    /// The names that [`keyword`](Self::keyword) knows, apart from most numbered parameters: those of
    /// the fields first.
    pub fn keywords(&self) -> Vec<&'static str> {
        let mut names: Vec<_> = self.fields().map(Field::name).collect();
        for &name in VOL_NAMES.iter().chain(parameter_names()) {
            if self.keyword(name).is_some() && !names.contains(&name) {
                names.push(name);
            }
        }
        names
    }

    /// As [`with`](Self::with) or [`with_parameter`](Self::with_parameter).
    #[must_use]
    pub fn with_keyword(self, keyword: Keyword, value: impl Into<Cell<'a>>) -> Self {
        match keyword {
            Keyword::Field(field) => self.with(field, value),
            Keyword::Parameter(name) => self.with_parameter(name, value),
        }
    }
}
