//! From one cell to the value of its field.

use std::path::Path;

use foldhash::HashMap;
use legendre_pricer::Curve;

use super::curve::Spelling;
use super::doubts::{Doubts, Topic};
use super::files::Files;
use super::inputs::Given;
use crate::notation::number::CURRENCIES;
use crate::vocabulary::words::Exercise;
use crate::vocabulary::{Kind, Notation, contracts, dividends};
use crate::{Cell, Field, Moment};

/// Reads the cells of some consecutive rows, or the flags.
pub(super) struct Parser<'a> {
    pub(super) files: &'a Files,
    /// The valuation date of the flags, from which the dates in a curve are counted.
    today: Option<Moment>,
    /// The curves that [`Given::Curve`] points into.
    pub(super) curves: Vec<Curve>,
    known_curves: HashMap<String, Result<usize, String>>,
    pub(super) doubts: Doubts,
}

impl<'a> Parser<'a> {
    /// `curves` are those that the flags gave.
    pub(super) fn new(files: &'a Files, today: Option<Moment>, curves: Vec<Curve>) -> Self {
        Self { files, today, curves, known_curves: HashMap::default(), doubts: Doubts::default() }
    }

    /// The value of a cell that is a bare number and raises no doubt, as nearly all are.
    #[inline]
    pub(super) fn quick(field: Field, cell: Cell, notation: Notation) -> Option<f64> {
        let value = cell.plain_number(notation.decimal).filter(|_| notation.unit.is_none())?;
        (field.kind().admits(value) && value.abs() < field.doubtful_size()).then_some(value)
    }

    pub(super) fn read<'c>(
        &mut self,
        field: Field,
        cell: Cell<'c>,
        notation: Notation,
    ) -> Result<Given<'c>, String> {
        let expected = || field.fault(cell, format_args!("expected {}", field.kind().expected()));
        Ok(match field {
            Field::Contract => {
                contracts::contract(cell).map(|(p, style)| Given::Contract(p, style))?
            }
            Field::Exercise => {
                Given::Exercise(field.word(cell, &Exercise::ALL, Exercise::names)?)
            }
            Field::Knock => Given::Knock(contracts::knock(cell)?),
            Field::Dates if contracts::is_continuous(cell) => Given::Continuous,
            Field::WithToday => Given::Truth(
                contracts::truth(cell)
                    .ok_or_else(|| field.fault(cell, "expected true or false"))?,
            ),
            // Whether it may be 0 or less depends on the contract.
            Field::Strike if let Ok(strike) = Field::Price.number(cell, notation) => {
                Given::Number(strike)
            }
            Field::Method => {
                let name = |is_paper| if is_paper { ["paper"] } else { ["auto"] };
                Given::IsPaper(field.word(cell, &[false, true], name)?)
            }
            Field::CashDividends => match (cell.as_text(), Field::Price.number(cell, notation)) {
                (_, Ok(0.0)) => Given::Number(0.0),
                (Some(text), _) if text.contains(':') => Given::Dividends(text, notation.decimal),
                _ if contracts::truth(cell) == Some(false) => Given::Number(0.0),
                _ => return Err(field.fault(cell, dividends::EXPECTED)),
            },
            _ if field.is_rate() => self.rate(field, cell, notation)?,
            _ => match field.kind() {
                Kind::Text => Given::Text(cell.as_text().ok_or_else(expected)?),
                Kind::Date => Given::Date(cell.date().ok_or_else(expected)?),
                _ => Given::Number(self.number(field, cell, notation)?),
            },
        })
    }

    pub(super) fn number(
        &mut self,
        field: Field,
        cell: Cell,
        notation: Notation,
    ) -> Result<f64, String> {
        let value = field.number(cell, notation).map_err(|fault| match field {
            Field::Maturity if cell.date().is_some() => format!("{fault}; a date needs --date"),
            Field::Dates => format!("{fault}; or continuous"),
            _ => fault,
        })?;
        if notation.unit.is_none()
            && let Some(doubt) = field.doubt(cell, value)
        {
            self.doubts.raise(Topic::Unit(field), || doubt);
        }
        Ok(value)
    }

    /// A number, a curve or the path of one.
    fn rate(
        &mut self,
        field: Field,
        cell: Cell,
        notation: Notation,
    ) -> Result<Given<'static>, String> {
        let fault = match (self.number(field, cell, notation), cell.as_text()) {
            (Ok(_), Some(text)) if field == Field::Dividend && text.contains(CURRENCIES) => {
                let why = "that is money, not a yield; give it with its time in cash_dividends";
                return Err(field.fault(cell, why));
            }
            (Ok(value), _) => return Ok(Given::Number(value)),
            (Err(fault), _) => fault,
        };
        let Some(text) = cell.as_text() else { return Err(fault) };
        if let Some(known) = self.known_curves.get(text) {
            return known.clone().map(Given::Curve).map_err(|why| field.fault(cell, why));
        }
        let spelling = Spelling { today: self.today, rates: notation };
        let path = Path::new(text);
        let has_extension = path
            .extension()
            .is_some_and(|end| end.to_string_lossy().starts_with(char::is_alphabetic));
        let curve = if has_extension || path.exists() {
            self.files.curve(text, spelling)
        } else if text.contains(':') {
            spelling.inline(text)
        } else {
            return Err(fault);
        };
        let index = curve.map(|curve| {
            self.curves.push(curve);
            self.curves.len() - 1
        });
        self.known_curves.insert(text.into(), index.clone());
        index.map(Given::Curve).map_err(|why| field.fault(cell, why))
    }
}
