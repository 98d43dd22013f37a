//! A column that holds an input, and how its cells are written.

use std::borrow::Cow;

use crate::notation::number;
use crate::notation::units;
use crate::output::Value;
use crate::vocabulary::{Code, Notation};
use crate::{Cell, Field};

/// What a column is read as.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::price) enum Role {
    Field(Field),
    /// A parameter of the model.
    Parameter(&'static str),
}

/// Why a column is taken for what it is, from the best reason to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::price) enum Evidence {
    /// The user said so.
    Assigned,
    /// It has the input's own name.
    OwnName,
    /// It has another name, at this place in the vocabulary.
    Name(usize),
    Values,
}

#[derive(Clone, Copy)]
pub(in crate::price) struct Input {
    pub(in crate::price) column: usize,
    pub(in crate::price) role: Role,
    pub(in crate::price) evidence: Evidence,
    pub(in crate::price) notation: Notation,
    pub(super) code: Option<Code>,
    /// Whether other inputs already give what it does, so that it only serves to check them.
    pub(in crate::price) is_spare: bool,
    /// Whether the output calls it by its field's name.
    pub(in crate::price) is_renamed: bool,
}

impl Input {
    pub(in crate::price) fn field(self) -> Option<Field> {
        if let Role::Field(field) = self.role { Some(field) } else { None }
    }

    /// Whether its cells replace a flag, rather than only filling in where there is none.
    pub(in crate::price) fn outranks_flag(self) -> bool {
        self.evidence <= Evidence::OwnName && self.field() != Some(Field::Symbol)
    }

    /// What one of its cells says, unless it says nothing.
    #[inline]
    pub(in crate::price) fn decode<'c>(&self, cell: Cell<'c>) -> Option<Cell<'c>> {
        // A rate of N/A must not pass for the default of 0. Only the fields that have a default are strict.
        let has_default =
            |field: Field| field.is_basic() && !field.is_term() || field == Field::Dividend2;
        let is_strict = self.field().is_some_and(has_default) && !self.is_spare;
        if if is_strict { cell.is_empty() } else { cell.is_blank() } {
            return None;
        }
        Some(self.code.map_or(cell, |code| code.decode(cell)))
    }

    /// A cell as it is written back.
    #[inline]
    pub(in crate::price) fn echo<'c>(&self, cell: Cell<'c>) -> Value<'c> {
        match self.field().filter(|_| !self.is_spare) {
            Some(field) => echo(field, self.notation, cell),
            None => pass_through(cell),
        }
    }
}

/// A cell that is no input, as it is written back.
pub(in crate::price) fn pass_through(cell: Cell<'_>) -> Value<'_> {
    if cell == Cell::Empty { Value::text("") } else { cell.into() }
}

/// An input as it is written back: a number in plain spelling with its unit, else as it came.
#[inline]
pub(in crate::price) fn echo(field: Field, notation: Notation, cell: Cell<'_>) -> Value<'_> {
    match (cell, notation.unit) {
        (Cell::Text(text), _) if !field.kind().is_number() => Value::text(text),
        (Cell::Text(text), None) if let Some(value) = cell.plain_number(notation.decimal) => {
            Value::Given { text: text.into(), value }
        }
        _ => respell(field, notation, cell),
    }
}

fn respell(field: Field, notation: Notation, cell: Cell<'_>) -> Value<'_> {
    let number = || {
        let kind = Some(field.kind()).filter(|kind| kind.is_number())?;
        let (plain, unit) = match cell {
            Cell::Text(text) => {
                let (number, unit) = units::read(text, kind.units()).ok()?;
                (number::respell(number, notation.decimal).ok()?, unit)
            }
            _ => (cell.to_text(), None),
        };
        let value = plain.parse().ok().filter(|value: &f64| value.is_finite())?;
        Some(match unit.or(notation.unit) {
            None => Value::Given { text: plain, value },
            Some(unit) => {
                let text = Cow::from(format!("{plain}{}", unit.symbol()));
                Value::Given { text, value: unit.convert(value) }
            }
        })
    };
    number().unwrap_or_else(|| cell.into())
}
