//! What one column holds, judged from its name and from its first values.
//!
//! A field's own name settles it. Any other name counts only if the values bear it out, and values
//! that can be only one thing count under any name.

use std::path::Path;

use legendre_pricer::Payoff;

use super::input::{Evidence, Input, Role};
use crate::any_model::AnyPartial;
use crate::cell::mostly;
use crate::notation::name;
use crate::notation::number::CURRENCIES;
use crate::notation::symbol::Symbol;
use crate::notation::units::Unit;
use crate::price::flags::Flags;
use crate::table::Heading;
use crate::vocabulary::hints::{self, CASH_DIVIDENDS};
use crate::vocabulary::words::Exercise;
use crate::vocabulary::{Code, Kind, Name, Notation, SIGMA, contracts};
use crate::{Cell, Field};

/// A column is judged from this many of its cells, spread over the sample.
const JUDGED_CELLS: usize = 200;

/// One column of a table, with the cells that it is judged from.
pub(super) struct Candidate<'a> {
    heading: &'a Heading,
    flags: &'a Flags<'a>,
    pub(super) column: usize,
    pub(super) title: &'a str,
    pub(super) key: String,
    pub(super) cells: Vec<Cell<'a>>,
}

impl<'a> Candidate<'a> {
    pub(super) fn new(heading: &'a Heading, flags: &'a Flags<'a>, column: usize) -> Self {
        let filled = heading.filled(column).filter(|cell| !cell.is_blank());
        // An odd stride sees both halves of a book whose calls and puts alternate.
        let stride = (filled.clone().count() / JUDGED_CELLS) | 1;
        let (title, cells) = (&heading.header[column], filled.step_by(stride).collect());
        Self { heading, flags, column, title, key: name::key(title), cells }
    }

    fn all(&self, test: impl Fn(Cell) -> bool) -> bool {
        !self.cells.is_empty() && self.cells.iter().all(|&cell| test(cell))
    }

    pub(super) fn mostly(&self, test: impl FnMut(Cell) -> bool) -> bool {
        mostly(self.cells.iter().copied(), test)
    }

    /// Whether some cell is a whole word that passes `test`. A letter can stand for many things.
    fn spells(&self, test: impl Fn(Cell) -> bool) -> bool {
        self.cells.iter().any(|&cell| cell.to_text().trim().len() > 2 && test(cell))
    }

    /// The input that it holds, if any. `parameter` gives the parameter of a name, among those of the
    /// models that rows may have.
    pub(super) fn input(
        &self,
        parameter: &dyn Fn(&str) -> Option<&'static str>,
        has_date: bool,
    ) -> Option<Input> {
        // The key has lost the mark that tells `eta_1` from `eta1`.
        let parameter = || parameter(self.title.trim()).or_else(|| parameter(&self.key));
        if self.heading.is_assigned(self.column) {
            let role = match self.heading.assigned_parameter(self.column) {
                Some(name) => Role::Parameter(name),
                None => Role::Field(self.heading.meaning(self.column)?.field),
            };
            return self.as_role(role, Evidence::Assigned);
        }
        if self.holds_cash_dividends() {
            return self.as_role(Role::Field(Field::CashDividends), Evidence::OwnName);
        }
        if self.mostly(|cell| cell.as_text().and_then(Symbol::parse).is_some()) {
            return self.as_role(Role::Field(Field::Symbol), Evidence::Values);
        }
        let own = Field::named(&self.key);
        let is_dated = has_date && own == Some(Field::Maturity) && self.holds_dates();
        match own.filter(|field| field.is_basic() && !is_dated) {
            Some(field) => self.as_role(Role::Field(field), Evidence::OwnName),
            None => (self.by_name().or_else(|| self.by_code()).or_else(|| self.by_values()))
                .or_else(|| self.as_role(Role::Parameter(parameter()?), Evidence::OwnName)),
        }
    }

    fn holds_cash_dividends(&self) -> bool {
        let is_dividend = Name::plain(&self.key).is_some_and(|name| name.field == Field::Dividend);
        let is_money = is_dividend && name::unit(self.title).is_some_and(is_currency);
        is_money || hints::has(CASH_DIVIDENDS, &self.key)
    }

    pub(super) fn holds_dates(&self) -> bool {
        self.mostly(|cell| cell.date().is_some())
    }

    /// The column as `role`, unless its name ends in a unit that the role does not have.
    fn as_role(&self, role: Role, evidence: Evidence) -> Option<Input> {
        let (role, named) = match role {
            Role::Field(field @ (Field::Days | Field::Years)) => {
                (Role::Field(Field::Maturity), field.unit())
            }
            role => (role, None),
        };
        let field = if let Role::Field(field) = role { field } else { Field::Vol };
        let written = name::unit(self.title);
        let headed = written.and_then(|written| Unit::named(written, field.kind().units()));
        // Neither a symbol, as in "Strike (K)", nor a currency changes what the numbers mean.
        let is_label =
            |written: &str| is_currency(written) || written.chars().count() == 1 && written != "%";
        let is_clear =
            headed.is_some() || written.is_none_or(is_label) || !field.kind().is_number();
        let stated = self
            .flags
            .unit(field)
            .flatten()
            .filter(|_| role == Role::Field(field) && !self.flags.is_grid);
        let notation =
            Notation { decimal: self.heading.decimal, unit: headed.or(named).or(stated) };
        let (column, code) = (self.column, None);
        let input =
            Input { column, role, evidence, notation, code, is_spare: false, is_renamed: false };
        let code = || self.by_code().filter(|coded| coded.role == role)?.code;
        match evidence {
            Evidence::Assigned => Some(Input { code: code(), ..input }),
            _ => is_clear.then_some(input),
        }
    }

    /// The field that its name stands for, if the values bear that out.
    fn by_name(&self) -> Option<Input> {
        let Name { field, rank, .. } = Name::plain(&self.key)?;
        let meant = match field {
            Field::Expiry | Field::Maturity if self.holds_dates() => Field::Expiry,
            Field::Expiry if !self.cells.is_empty() => Field::Maturity,
            // Whole numbers are more likely quantities.
            Field::Dividend if self.key == "q" && self.all(is_whole_and_not_zero) => return None,
            Field::Symbol => return None,
            field => field,
        };
        // `days` is a field of chains, and to a book only another name of the maturity.
        let is_own =
            Field::named(&self.key) == Some(meant) && meant.unit().is_none() || self.key == SIGMA;
        let evidence = if is_own { Evidence::OwnName } else { Evidence::Name(rank) };
        let input = self.as_role(Role::Field(meant), evidence)?;
        let is_unproven = self.cells.is_empty() && meant != Field::Market;
        (is_unproven || self.is_valid_as(input.field()?)).then_some(input)
    }

    /// Whether its values are, on the whole, those of `field`.
    pub(super) fn is_valid_as(&self, field: Field) -> bool {
        let notation = Notation { decimal: self.heading.decimal, unit: None };
        let is_valid = |cell: Cell| match field {
            Field::Market => cell
                .as_text()
                .is_some_and(|text| text.ends_with(".json") || Path::new(text).is_file()),
            Field::Model => cell.as_text().is_some_and(is_model),
            _ if field.kind().is_number() && cell.is_number() => {
                field.kind() != Kind::Share
                    || cell.measure(field.kind().units(), crate::Decimal::Point).is_ok()
            }
            _ => self.flags.parser().read(field, cell, notation).is_ok(),
        };
        self.mostly(is_valid) || field.kind() == Kind::Text && self.spells(is_valid)
    }

    /// Truth values or signs under a name that says what they stand for.
    fn by_code(&self) -> Option<Input> {
        let (field, code) = Code::of(&self.key, self.cells.iter().copied())?;
        let input = self.as_role(Role::Field(field), Evidence::Name(usize::MAX))?;
        Some(Input { code: Some(code), ..input })
    }

    /// The field whose words its values are, unless they could well be something else.
    fn by_values(&self) -> Option<Input> {
        let field = self.looks_like().filter(|&field| self.all(|cell| is_word_of(field, cell)))?;
        let has = |payoff| {
            self.cells.iter().any(|&c| contracts::contract(c).is_ok_and(|c| c.0.payoff == payoff))
        };
        let is_plain = self.spells(|_| true) || has(Payoff::Call) && has(Payoff::Put);
        self.as_role(Role::Field(field), Evidence::Values).filter(|_| is_plain)
    }

    /// The field whose words most of its values are.
    pub(super) fn looks_like(&self) -> Option<Field> {
        // A and B alone are the names of desks far more often than styles of exercise.
        let is_letters = |field| {
            field == Field::Exercise && !self.spells(|_| true) && !self.is_american_or_european()
        };
        let fields = [Field::Contract, Field::Exercise, Field::Knock, Field::Model];
        fields
            .into_iter()
            .find(|&field| self.mostly(|cell| is_word_of(field, cell)) && !is_letters(field))
    }

    fn is_american_or_european(&self) -> bool {
        let has =
            |style| self.cells.iter().any(|cell| Exercise::named(&cell.to_text()) == Some(style));
        has(Exercise::American) && has(Exercise::European) && !has(Exercise::Bermudan)
    }
}

fn is_word_of(field: Field, cell: Cell) -> bool {
    let Some(text) = cell.as_text().filter(|_| !cell.is_number()) else { return false };
    match field {
        Field::Contract => contracts::contract(cell).is_ok(),
        Field::Exercise => Exercise::named(text).is_some(),
        Field::Knock => contracts::knock(cell).is_ok(),
        _ => is_model(text),
    }
}

/// Whether it is the string of a model, with all its values.
fn is_model(text: &str) -> bool {
    text.parse::<AnyPartial>().is_ok_and(|partial| partial.fill(&[]).is_ok())
}

fn is_whole_and_not_zero(cell: Cell) -> bool {
    cell.to_text().parse::<i64>().is_ok_and(|number| number != 0)
}

/// Whether the unit in a column's name is a currency: `$` or `USD`.
fn is_currency(written: &str) -> bool {
    let is_code = written.len() == 3 && written.bytes().all(|byte| byte.is_ascii_uppercase());
    is_code && written != "PCT" && written != "BPS" || written.starts_with(CURRENCIES)
}
