//! The rows that come out of a book.

use std::fmt;

use super::report::{Figure, Report};
use crate::any_model::AnyModel;
use crate::output::Value;
use crate::price::batch::{Batch, BatchRow, Part};
use crate::price::columns::{echo, pass_through};
use crate::price::engine::Measured;
use crate::price::read::Reader;
use crate::vocabulary::Notation;
use crate::vocabulary::product::Named;
use crate::{Cell, Field};

/// A price of unknown accuracy is shown as if it had no error.
const UNKNOWN_ERROR: f64 = 0.0;

/// A run of consecutive rows that have been priced, from [`Book::stream`](crate::Book::stream).
#[derive(Clone, Copy)]
pub struct Priced<'a> {
    pub(in crate::price) reader: &'a Reader<'a>,
    pub(in crate::price) report: &'a Report,
    pub(in crate::price) batch: &'a Batch,
    pub(in crate::price) part: &'a Part,
}

impl<'a> Priced<'a> {
    /// The rows, in order.
    pub fn rows(self) -> impl Iterator<Item = PricedRow<'a>> {
        let Self { reader, report, batch, part } = self;
        batch.entries(part).map(move |entry| PricedRow { reader, report, entry })
    }
}

impl fmt::Debug for Priced<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.rows()).finish()
    }
}

/// One row of a book, with its results.
#[derive(Clone, Copy)]
pub struct PricedRow<'a> {
    pub(super) reader: &'a Reader<'a>,
    report: &'a Report,
    pub(super) entry: BatchRow<'a>,
}

impl<'a> PricedRow<'a> {
    /// Its value in each of the book's [columns](crate::Book::columns).
    pub fn values(self) -> impl Iterator<Item = Value<'a>> {
        let own = (0..self.report.inputs.len()).map(move |column| self.own(column));
        let figures = self.report.figures.iter().map(move |&figure| self.value(figure));
        self.rung().into_iter().chain(own).chain(figures)
    }

    /// The number in the column of results called `name`, such as `price` or `delta`, if it has one.
    pub fn figure(self, name: &str) -> Option<f64> {
        let at = self.report.figure_names().iter().position(|known| known == name)?;
        self.value(self.report.figures[at]).number()
    }

    /// Why its status is not `ok`, if it is not.
    pub fn fault(self) -> Option<&'a str> {
        self.entry.fault()
    }

    /// Each input that its cells or the request gave it, as it was written.
    pub fn inputs(self) -> impl Iterator<Item = (Field, Value<'a>)> {
        Field::ALL.iter().filter_map(move |&field| Some((field, self.input(field)?)))
    }

    /// The string of the model that it was priced under, unless it has none or could not be read.
    pub fn model(self) -> Option<String> {
        self.any_model().map(AnyModel::to_string)
    }

    pub(super) fn any_model(self) -> Option<&'a AnyModel> {
        self.entry.option.ok()?.0.model.as_ref()
    }

    /// The name of its contract, such as `put` or `asian-call`, unless it could not be read.
    pub fn contract(self) -> Option<&'static str> {
        let (job, at) = self.entry.option.ok()?;
        Some(
            Named { product: job.terms.style.product(), payoff: job.contracts[at].payoff() }.name(),
        )
    }

    /// Its strike, unless it has none or could not be read.
    pub fn strike(self) -> Option<f64> {
        let (job, at) = self.entry.option.ok()?;
        job.terms.style.product().has_strike().then(|| job.contracts[at].strike())
    }

    /// Its time to expiry in years, unless it could not be read.
    pub fn maturity(self) -> Option<f64> {
        self.entry.option.ok().map(|(job, _)| *job.terms.maturity)
    }

    pub(super) fn input(self, field: Field) -> Option<Value<'a>> {
        let column = |outranks: bool| {
            let inputs = self.reader.columns.inputs.iter();
            let mut own =
                inputs.filter(|i| i.field() == Some(field) && i.outranks_flag() == outranks);
            own.find_map(|input| {
                Some(echo(field, input.notation, input.decode(self.entry.row.cell(input.column))?))
            })
        };
        let flag = || Some(echo(field, Notation::FLAG, self.reader.flags.request.get(field)?));
        let rung = self.rung().filter(|_| field == Field::Spot);
        rung.or_else(|| column(true)).or_else(flag).or_else(|| column(false))
    }

    fn rung(self) -> Option<Value<'a>> {
        let (text, _) = self.reader.ladder.get(self.entry.rung)?;
        Some(echo(Field::Spot, Notation::FLAG, Cell::Text(text)))
    }

    /// Its value in one of the table's own columns.
    pub(super) fn own(self, column: usize) -> Value<'a> {
        let cell = self.entry.row.cell(column);
        self.report.inputs[column]
            .as_ref()
            .map_or_else(|| pass_through(cell), |input| input.echo(cell))
    }

    pub(super) fn value(self, figure: Figure) -> Value<'a> {
        let value = match figure {
            Figure::Status => Some(Value::text(self.fault().unwrap_or("ok"))),
            Figure::Reason => self.entry.reason().map(Value::text),
            Figure::Error => self.measured(figure).map(|error| Value::Bound(error.value)),
            _ => self.measured(figure).map(Value::from),
        };
        value.unwrap_or(Value::Empty)
    }

    pub(super) fn measured(self, figure: Figure) -> Option<Measured> {
        let (job, at) = self.entry.option.ok()?;
        let outcome = &job.outcomes[at];
        let extras = || outcome.extras.as_deref();
        match figure {
            Figure::Price => Some(Measured {
                value: outcome.price?,
                error: outcome.error.unwrap_or(UNKNOWN_ERROR),
            }),
            Figure::Error => Some(Measured { value: outcome.error?, error: 0.0 }),
            Figure::ImpliedVol => extras()?.implied_vol,
            Figure::BidVol => extras()?.bid_vol,
            Figure::AskVol => extras()?.ask_vol,
            Figure::Greek(greek) => outcome.greek(greek),
            Figure::Status | Figure::Reason => None,
        }
    }
}

impl fmt::Debug for PricedRow<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.report.names.iter().zip(self.values())).finish()
    }
}
