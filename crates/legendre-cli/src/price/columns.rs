//! What each column of a book means.

use std::borrow::Cow;

use anyhow::{Result, bail};

use super::args::InputFlags;
use super::terms::Inputs;
use crate::field::{Field, Notation};

use crate::input::units::{self, Unit};
use crate::input::{Sheet, header, number};
use crate::output::Cell;
use crate::progress::say;

/// Other names that leave no doubt. Such a column is read if nothing else gives its field.
const SYNONYMS: [(Field, &[&str]); 6] = [
    (Field::Spot, &["spotprice", "underlyingprice"]),
    (Field::Strike, &["strikeprice"]),
    (Field::Maturity, &["timetomaturity", "timetoexpiry", "tenor"]),
    (Field::Rate, &["interestrate", "riskfreerate"]),
    (Field::Dividend, &["dividendyield", "divyield"]),
    (Field::Contract, &["type", "optiontype", "callput", "putcall", "cp", "cpflag"]),
];

/// Names that may or may not mean a field. Such a column is only pointed out.
const HINTS: [(Field, &[&str]); 7] = [
    (Field::Spot, &["s", "s0", "underlying"]),
    (Field::Strike, &["k"]),
    (Field::Maturity, &["t", "ttm", "expiry", "expiration", "days", "years"]),
    (Field::Rate, &["r", "zerorate", "interest"]),
    (Field::Dividend, &["q", "div", "yield"]),
    (Field::Contract, &["payoff", "right", "kind"]),
    (Field::Exercise, &["style", "exercisestyle"]),
];

/// Ordinary words that are one letter from the name of a field.
const NOT_SLIPS: [&str; 4] = ["date", "state", "mode", "carrier"];

fn named(key: &str) -> Option<Field> {
    Field::ALL.into_iter().find(|field| field.name() == key)
}

fn listed(table: &[(Field, &[&str])], key: &str) -> Option<Field> {
    table.iter().find(|(_, keys)| keys.contains(&key)).map(|&(field, _)| field)
}

/// Whether a column with this [`header::key`] can be an input.
pub(super) fn is_known(key: &str) -> bool {
    named(key).or_else(|| listed(&SYNONYMS, key)).is_some()
}

/// A column that holds an input.
#[derive(Clone, Copy)]
pub(super) struct Input {
    pub(super) field: Field,
    pub(super) notation: Notation,
}

impl Input {
    /// The column `name` as `field`, unless the name ends in a unit that the field does not have.
    fn new(field: Field, name: &str, sheet: &Sheet) -> Option<Self> {
        let written = header::unit(name);
        let units = field.quantity().map_or(&[][..], |quantity| quantity.units());
        let unit = written.and_then(|written| Unit::named(written, units));
        // Neither a symbol, as in "Strike (K)", nor a currency changes what the numbers mean.
        let is_label = |written: &str| {
            let is_currency = written.len() == 3 && written.bytes().all(|b| b.is_ascii_uppercase());
            is_currency || written.chars().count() == 1 && written != "%"
        };
        let notation = Notation { decimal: sheet.decimal, unit };
        (unit.is_some() || written.is_none_or(is_label)).then_some(Self { field, notation })
    }

    /// A cell as it is written back: a number in plain spelling with its unit, else as it came.
    pub(super) fn echo(self, text: &str) -> Cell<'_> {
        let number = || {
            let quantity = self.field.quantity()?;
            let (number, unit) = units::read(text, quantity.units()).ok()?;
            let plain = number::respell(number, self.notation.decimal).ok()?;
            let value = plain.parse().ok().filter(|value: &f64| value.is_finite())?;
            Some(match unit.or(self.notation.unit) {
                None => Cell::Given { text: plain, value },
                Some(unit) => {
                    let text = Cow::from(format!("{plain}{}", unit.symbol()));
                    Cell::Given { text, value: unit.convert(value) }
                }
            })
        };
        if text.is_empty() { Cell::Empty } else { number().unwrap_or(Cell::text(text)) }
    }
}

/// For each column, the input it holds; the others pass through.
pub(super) fn identify(sheet: &Sheet, flags: &InputFlags) -> Result<Vec<Option<Input>>> {
    let names = &sheet.header;
    let keys: Vec<_> = names.iter().map(|name| header::key(name)).collect();
    let mut columns = vec![None; names.len()];
    let position = |columns: &[Option<Input>], field| {
        columns.iter().position(|input| input.is_some_and(|input| input.field == field))
    };

    for (index, name) in names.iter().enumerate() {
        let Some(input) = named(&keys[index]).and_then(|field| Input::new(field, name, sheet))
        else {
            continue;
        };
        if let Some(first) = position(&columns, input.field) {
            let (first, second, field) = (first + 1, index + 1, input.field.name());
            bail!("{}: columns {first} and {second} are both {field}; rename one", sheet.name);
        }
        columns[index] = Some(input);
    }

    let is_lacking = |columns: &[Option<Input>], field| {
        position(columns, field).is_none() && flags.get(field).is_none()
    };
    for (index, name) in names.iter().enumerate() {
        let field = listed(&SYNONYMS, &keys[index]).filter(|&field| is_lacking(&columns, field));
        let input = field.and_then(|field| Input::new(field, name, sheet));
        if let Some(input) = input.filter(|&input| starts_validly(sheet, index, input)) {
            say(format_args!("reading the column '{name}' as {}", input.field.name()));
            columns[index] = Some(input);
        }
    }

    let resembling = |field| {
        let mut unknown = (0..names.len()).filter(|&index| columns[index].is_none());
        unknown.find(|&index| resembles(&keys[index]) == Some(field)).map(|index| &names[index])
    };
    let mut lacking = Vec::new();
    for field in Field::ALL.into_iter().filter(|&field| position(&columns, field).is_none()) {
        let name = field.name();
        let is_needed = Field::REQUIRED.contains(&field) && flags.get(field).is_none();
        match (is_needed, resembling(field)) {
            (true, Some(near)) => {
                lacking.push(format!("{name} (did you mean '{near}' as {name}?)"))
            }
            (true, None) => lacking.push(format!("{name} (add the column, or pass --{name})")),
            (false, Some(near)) => say(format_args!(
                "warning: the column '{near}' is not an input and has no effect; did you mean {name}?"
            )),
            (false, None) => {}
        }
    }
    if !lacking.is_empty() {
        bail!("{} has no column for {}", sheet.name, lacking.join(", nor for "));
    }
    let is_number = |cell: &String| units::is_number(cell);
    if let Some(row) = sheet.titles.iter().find(|row| row.len() > 1 && row.iter().any(is_number)) {
        let row = row.join(" ");
        say(format_args!("warning: rows above the header are not read, such as '{}'", row.trim()));
    }
    Ok(columns)
}

/// Whether the first value in a column is one that `input` accepts.
fn starts_validly(sheet: &Sheet, column: usize, input: Input) -> bool {
    let first = sheet.sample.iter().map(|row| row.cell(column)).find(|cell| !cell.is_empty());
    first.is_some_and(|cell| Inputs::default().set(input.field, cell, input.notation).is_ok())
}

/// The field that an unknown column may have been meant as.
fn resembles(key: &str) -> Option<Field> {
    let slip = || header::closest(key, Field::ALL.map(Field::name)).and_then(named);
    let meant = listed(&SYNONYMS, key).or_else(|| listed(&HINTS, key)).or_else(slip);
    meant.filter(|_| !NOT_SLIPS.contains(&key))
}
