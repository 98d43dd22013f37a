//! One option of one row, and its cells as numbers, dates and sides.

use legendre_calibrate::Side;

use super::columns::Leg;
use super::dates::Written;
use super::names::{self, Field};
use super::symbol::Symbol;
use crate::input::number::{self, NumberError};
use crate::input::units::{self, Unit};
use crate::input::{Row, Sheet, header};

/// How files say that there is no value, apart from dashes.
const BLANKS: [&str; 5] = ["na", "n/a", "nan", "null", "none"];
/// A message quotes at most this many characters of a cell.
const QUOTED: usize = 40;

/// Why an option is not listed.
pub(super) enum Fault {
    /// Its row cannot be read, as the message says.
    Unreadable(String),
    /// The whole file cannot be read without a flag, which the message names.
    Ambiguous(String),
    /// The flags leave it out, for this reason.
    Excluded(&'static str),
}

#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub(super) sheet: &'a Sheet,
    pub(super) row: Row<'a>,
    pub(super) leg: &'a Leg,
}

impl<'a> Entry<'a> {
    /// The field's cell, unless there is no such column or the cell is blank.
    pub(super) fn text(self, field: Field) -> Option<&'a str> {
        let text = self.row.cell(self.leg.column(field)?).trim();
        let is_blank = text.trim_matches(['-', '–', '—']).is_empty()
            || BLANKS.iter().any(|blank| blank.eq_ignore_ascii_case(text));
        (!is_blank).then_some(text)
    }

    fn heading(self, field: Field) -> &'a str {
        self.leg.column(field).map_or("", |column| &self.sheet.header[column])
    }

    /// The start of a message about a field: `line 7: strike is "12o"`.
    pub(super) fn cite(self, field: Field) -> String {
        let cell = self.leg.column(field).map_or("", |column| self.row.cell(column));
        let cell: String = cell.chars().take(QUOTED).collect();
        format!("line {}: {} is {cell:?}", self.row.line(), self.heading(field))
    }

    pub(super) fn unreadable(self, field: Field, complaint: &str) -> Fault {
        Fault::Unreadable(format!("{}, {complaint}", self.cite(field)))
    }

    /// A number with the one of `allowed` units that its cell or its column's name gives it.
    pub(super) fn quantity(
        self,
        field: Field,
        allowed: &[Unit],
    ) -> Result<Option<(f64, Option<Unit>)>, Fault> {
        let Some(text) = self.text(field) else { return Ok(None) };
        let read = units::read(text, allowed)
            .and_then(|(digits, unit)| Ok((number::parse(digits, self.sheet.decimal)?, unit)));
        let headed = || Unit::named(header::unit(self.heading(field))?, allowed);
        match read {
            Ok((value, unit)) => Ok(Some((value, unit.or_else(headed)))),
            Err(error @ NumberError::Ambiguous) => {
                Err(Fault::Ambiguous(format!("{}, {error}", self.cite(field))))
            }
            Err(error) => Err(self.unreadable(field, &error.to_string())),
        }
    }

    /// A number in plain shares or years, taken to be in `presumed` if nothing says otherwise.
    pub(super) fn measure(
        self,
        field: Field,
        allowed: &[Unit],
        presumed: Option<Unit>,
    ) -> Result<Option<f64>, Fault> {
        let convert = |(value, unit): (f64, Option<Unit>)| {
            unit.or(presumed).map_or(value, |u| u.convert(value))
        };
        Ok(self.quantity(field, allowed)?.map(convert))
    }

    pub(super) fn number(self, field: Field) -> Result<Option<f64>, Fault> {
        self.measure(field, &[], None)
    }

    pub(super) fn positive(self, field: Field) -> Result<Option<f64>, Fault> {
        match self.number(field)? {
            Some(value) if value <= 0.0 => Err(self.unreadable(field, "but must be positive")),
            value => Ok(value),
        }
    }

    pub(super) fn date(self, field: Field) -> Result<Option<Written>, Fault> {
        self.parsed(field, Written::parse, "not a date")
    }

    pub(super) fn symbol(self) -> Result<Option<Symbol<'a>>, Fault> {
        self.parsed(Field::Symbol, Symbol::parse, "not an option symbol")
    }

    /// The side that the leg, a column or the symbol gives.
    pub(super) fn side(self) -> Result<Option<Side>, Fault> {
        match self.leg.side.map_or_else(
            || self.parsed(Field::Side, names::side, "neither call nor put"),
            |s| Ok(Some(s)),
        )? {
            Some(side) => Ok(Some(side)),
            None => Ok(self.symbol()?.map(|symbol| symbol.side)),
        }
    }

    /// The ticker, from its column or the symbol.
    pub(super) fn underlying(self) -> Option<&'a str> {
        self.text(Field::Underlying).or_else(|| Some(self.symbol().ok()??.root))
    }

    fn parsed<T>(
        self,
        field: Field,
        parse: impl Fn(&'a str) -> Option<T>,
        complaint: &str,
    ) -> Result<Option<T>, Fault> {
        self.text(field)
            .map(|text| parse(text).ok_or_else(|| self.unreadable(field, complaint)))
            .transpose()
    }
}
