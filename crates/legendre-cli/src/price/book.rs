//! A book of options, from a file or from the flags, and how to read its rows.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, anyhow, bail, ensure};
use legendre_pricer::Model;

use super::args::{Args, InputFlags};
use super::columns::{self, Input};
use super::terms::{Inputs, missing};
use crate::field::{Field, Notation};
use crate::input::list::{self, MAX_LIST};
use crate::input::number::Decimal;
use crate::input::{Row, Sheet};
use crate::model;

/// The flags that take lists when there is no file, from the slowest-changing in the book.
const LISTED: [Field; 3] = [Field::Maturity, Field::Strike, Field::Contract];

/// What is needed to read any row of a book.
pub(super) struct Book {
    /// The names of the columns, as written.
    pub(super) names: Vec<String>,
    pub(super) columns: Vec<Option<Input>>,
    /// With no file, the flags that hold for every row. They are output as columns.
    pub(super) constants: Vec<(Field, String)>,
    model: Option<Model>,
    flags: Inputs,
    decimal: Decimal,
    /// The saved fits that rows have named, so that each is read once.
    fits: Mutex<HashMap<String, Result<Model, String>>>,
}

impl Book {
    /// Checks the flags and opens the rows.
    pub(super) fn open(args: &Args) -> Result<(Self, Sheet)> {
        let given =
            Field::ALL.into_iter().filter_map(|field| Some((field, args.inputs.get(field)?)));
        let single = given.filter(|(field, _)| args.file.is_some() || !LISTED.contains(field));
        let mut flags = Inputs::default();
        for (field, text) in single.clone() {
            if LISTED.contains(&field) && text.contains([',', ':']) {
                bail!("--{}", field.fault(text, "with a FILE it takes one value, not a list"));
            }
            flags.set(field, text, Notation::FLAG).map_err(|fault| anyhow!("--{fault}"))?;
        }
        let model = args.inputs.get(Field::Model).map(model::read_flag).transpose()?;

        let (sheet, constants) = match &args.file {
            Some(path) => (Sheet::open(path, &args.read, columns::is_known)?, Vec::new()),
            None => {
                let constants = single.map(|(field, text)| (field, text.to_owned())).collect();
                (list_rows(&args.inputs, flags)?, constants)
            }
        };
        let columns = columns::identify(&sheet, &args.inputs)?;
        ensure!(
            columns.iter().any(Option::is_some),
            "{} has no header naming an input, such as strike or maturity",
            sheet.name
        );
        let (names, decimal) = (sheet.header.clone(), sheet.decimal);
        Ok((
            Self { names, columns, constants, model, flags, decimal, fits: Mutex::default() },
            sheet,
        ))
    }

    /// Whether rows can name their own models.
    pub(super) fn has_model_column(&self) -> bool {
        self.columns.iter().flatten().any(|input| input.field == Field::Model)
    }

    /// Where a row is, for messages.
    pub(super) fn place(&self, line: u64) -> String {
        if self.constants.is_empty() { format!("line {line}") } else { format!("row {}", line - 1) }
    }

    /// A row's model cell, which may be empty, and its other inputs with the flags' filled in.
    pub(super) fn read<'a>(&self, row: Row<'a>) -> Result<(&'a str, Inputs), String> {
        if let Some(fault) = row.fault(self.columns.len()) {
            return Err(fault);
        }
        let (mut model, mut inputs) = ("", self.flags);
        for (column, cell) in self.columns.iter().zip(row.cells()) {
            match column {
                Some(Input { field: Field::Model, .. }) => model = cell.trim(),
                Some(input) if !cell.chars().all(char::is_whitespace) => {
                    inputs.set(input.field, cell, input.notation)?
                }
                _ => {}
            }
        }
        Ok((model, inputs))
    }

    /// The model that a model cell stands for.
    pub(super) fn model(&self, cell: &str) -> Result<Model, String> {
        if cell.is_empty() {
            return self.model.clone().ok_or_else(|| missing(Field::Model));
        }
        if let Ok(model) = cell.parse() {
            return Ok(model);
        }
        if self.decimal == Decimal::Comma
            && let Ok(model) = with_decimal_points(cell).parse()
        {
            return Ok(model);
        }
        let read =
            || model::read(cell).map_err(|error| Field::Model.fault(cell, format!("{error:#}")));
        match Path::new(cell).metadata() {
            Ok(data) if data.is_file() => {
                let mut fits = self.fits.lock().unwrap_or_else(PoisonError::into_inner);
                fits.entry(cell.to_owned()).or_insert_with(read).clone()
            }
            // A cell must not make the command wait on a pipe or a device.
            Ok(_) if model::is_path(cell) => {
                Err(Field::Model.fault(cell, "it is not a regular file"))
            }
            _ => read(),
        }
    }
}

/// A model string with its decimal commas, which unlike separators come before a digit, as points.
fn with_decimal_points(model: &str) -> String {
    let is_decimal = |at: usize| model[at + 1..].starts_with(|c: char| c.is_ascii_digit());
    model.char_indices().map(|(at, c)| if c == ',' && is_decimal(at) { '.' } else { c }).collect()
}

/// The book that the lists in the flags make: every combination of their items.
fn list_rows(flags: &InputFlags, mut inputs: Inputs) -> Result<Sheet> {
    let lacking = Field::REQUIRED.into_iter().filter(|&field| flags.get(field).is_none());
    let lacking: Vec<_> = lacking.map(|field| format!("--{}", field.name())).collect();
    ensure!(
        lacking.is_empty(),
        "give a FILE (- for standard input), or else {}; see `legendre price --help`",
        lacking.join(", ")
    );

    let [maturities, strikes, contracts] = LISTED.map(|field| {
        let units = field.quantity().map_or(&[][..], |quantity| quantity.units());
        let items = list::expand(flags.get(field).unwrap_or("call"), units);
        let items = items.with_context(|| format!("--{}", field.name()))?;
        for item in &items {
            inputs.set(field, item, Notation::FLAG).map_err(|fault| anyhow!("--{fault}"))?;
        }
        anyhow::Ok(items)
    });
    let (maturities, strikes, contracts) = (maturities?, strikes?, contracts?);
    inputs.option().map_err(anyhow::Error::msg)?;
    let count = maturities.len().saturating_mul(strikes.len()).saturating_mul(contracts.len());
    ensure!(
        count <= MAX_LIST,
        "the lists make {count} rows; the limit is {MAX_LIST} without a FILE"
    );

    let mut text = LISTED.map(Field::name).join(",");
    for maturity in &maturities {
        for strike in &strikes {
            for contract in &contracts {
                text.extend(["\n", maturity, ",", strike, ",", contract]);
            }
        }
    }
    Sheet::from_text("the flags", text, columns::is_known)
}
