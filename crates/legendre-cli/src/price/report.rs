//! The rows that `legendre price` writes.

use std::collections::HashSet;

use legendre_pricer::{Estimate, Family, Model};

use super::batch::{Batch, Part};
use super::book::Book;
use super::columns::Input;
use super::engine::{Engine, MARKET_GREEKS, Outcome};
use crate::field::Notation;
use crate::input::Row;
use crate::output::{Cell, Format, Layout, printable};

/// Standard error lists this many failed rows; the rest have only their status.
pub(super) const LISTED_FAULTS: usize = 20;
/// A table shows a price of unknown accuracy as if it had none.
const UNKNOWN_ERROR: f64 = 0.0;

/// The columns of the output, and how to fill them.
pub(super) struct Report<'a> {
    pub(super) layout: Layout,
    /// In a table, the flags that hold for every row stand once above it.
    pub(super) caption: Option<String>,
    book: &'a Book,
    engine: &'a Engine,
    constants: Vec<Cell<'a>>,
    /// The parameters that have a `d_NAME` column.
    parameters: Vec<&'static str>,
}

/// The output of one part of a batch.
#[derive(Default)]
pub(super) struct Piece {
    pub(super) text: Vec<u8>,
    pub(super) rows: usize,
    pub(super) failed: usize,
    /// The first few rows that are not `ok`.
    pub(super) faults: Vec<(u64, String)>,
    /// The first row that lacks a figure that was asked for, and why.
    pub(super) gap: Option<(u64, String)>,
}

impl<'a> Report<'a> {
    /// `families` are those whose parameters need a column under `--greeks`.
    pub(super) fn new(
        book: &'a Book,
        engine: &'a Engine,
        format: Format,
        families: &[Family],
    ) -> Self {
        let mut seen = HashSet::new();
        let parameters = families.iter().flat_map(|family| family.parameters()).map(|p| p.name());
        let parameters: Vec<_> = parameters.filter(|&name| seen.insert(name)).collect();

        let mut added = vec!["price".to_owned(), "error".to_owned()];
        added.extend(engine.implied_vol.then(|| "implied_vol".into()));
        if engine.greeks {
            added.extend(MARKET_GREEKS.map(String::from));
            added.extend(parameters.iter().map(|name| format!("d_{name}")));
        }
        added.push("status".into());
        added.extend((engine.implied_vol || engine.greeks).then(|| "reason".into()));

        let has_caption = format == Format::Table && !book.constants.is_empty();
        let caption = has_caption.then(|| {
            let flags =
                book.constants.iter().map(|(field, text)| format!("{} {text}", field.name()));
            printable(&flags.collect::<Vec<_>>().join(", ")).into_owned()
        });
        let constants = if has_caption { &[] } else { &book.constants[..] };
        let names = constants.iter().map(|(field, _)| field.name().to_owned());
        let names =
            names.chain(book.names.iter().zip(&book.columns).map(|(name, input)| match input {
                Some(input) => input.field.name().to_owned(),
                None if added.contains(name) => set_aside(name, &book.names),
                None => name.clone(),
            }));
        let layout = Layout::new(format, names.chain(added.iter().cloned()));
        let constants = constants.iter();
        let constants = constants
            .map(|(field, text)| Input { field: *field, notation: Notation::FLAG }.echo(text));
        Self { layout, caption, book, engine, constants: constants.collect(), parameters }
    }

    pub(super) fn format(&self, batch: &Batch, part: &Part) -> Piece {
        let mut piece = Piece::default();
        let mut cells = Vec::new();
        let unpriced = Outcome::default();
        for (row, result) in batch.results(part) {
            let (model, outcome, fault) = match result {
                Ok((model, outcome)) => (Some(model), outcome, outcome.fault.as_deref()),
                Err(fault) => (None, &unpriced, Some(fault)),
            };
            self.push_inputs(row, &mut cells);
            self.push_figures(model, outcome, &mut cells);
            cells.push(Cell::text(fault.unwrap_or("ok")));
            if self.engine.implied_vol || self.engine.greeks {
                let reason = outcome.extras.as_ref().map(|extras| &extras.reason);
                let reason = reason.filter(|reason| !reason.is_empty());
                cells.push(reason.map_or(Cell::Empty, Cell::text));
                piece.gap = piece.gap.or_else(|| Some((row.line(), reason?.clone())));
            }
            self.layout.push_row(cells.drain(..), &mut piece.text);

            piece.rows += 1;
            if let Some(fault) = fault {
                piece.failed += 1;
                if piece.faults.len() < LISTED_FAULTS {
                    piece.faults.push((row.line(), fault.to_owned()));
                }
            }
        }
        piece
    }

    fn push_inputs<'r>(&'r self, row: Row<'r>, cells: &mut Vec<Cell<'r>>) {
        cells.extend(self.constants.iter().cloned());
        cells.extend(self.book.columns.iter().enumerate().map(|(column, input)| {
            let text = row.cell(column);
            input.map_or(Cell::text(text), |input| input.echo(text))
        }));
    }

    fn push_figures(&self, model: Option<&Model>, outcome: &Outcome, cells: &mut Vec<Cell<'_>>) {
        let error = outcome.error.unwrap_or(UNKNOWN_ERROR);
        cells.push(outcome.price.map_or(Cell::Empty, |value| Cell::Estimate { value, error }));
        cells.push(outcome.error.map_or(Cell::Empty, Cell::Bound));

        let extras = outcome.extras.as_deref();
        let cell = |figure: Option<Estimate>| figure.map_or(Cell::Empty, Cell::from);
        if self.engine.implied_vol {
            cells.push(cell(extras.and_then(|extras| extras.implied_vol)));
        }
        if self.engine.greeks {
            let greek =
                |index: Option<usize>| cell(index.and_then(|index| *extras?.greeks.get(index)?));
            let own = model.map_or(&[][..], |model| model.family().parameters());
            cells.extend((0..MARKET_GREEKS.len()).map(Some).map(greek));
            cells.extend(self.parameters.iter().map(|&name| {
                let position = own.iter().position(|parameter| parameter.name() == name);
                greek(position.map(|position| MARKET_GREEKS.len() + position))
            }));
        }
    }
}

/// A new name for a column of the book that has the name of a result, such as a market `price`.
fn set_aside(name: &str, names: &[String]) -> String {
    let mut renamed = format!("input_{name}");
    while names.contains(&renamed) {
        renamed.insert_str(0, "input_");
    }
    renamed
}
