//! The inputs of a request, checked before any table is opened.

use std::fmt::Display;

use legendre_pricer::Curve;

use super::doubts::Doubts;
use super::files::Files;
use super::inputs::{Given, Inputs};
use super::lists::{self, LISTED};
use super::parser::Parser;
use super::request::{Request, Task};
use super::template::Template;
use crate::error::{Error, Result, refuse, require};
use crate::notation::units::Unit;
use crate::vocabulary::{self, Notation};
use crate::{Cell, Decimal, Field, Moment, Note};

/// A request whose inputs have been read.
pub(super) struct Flags<'a> {
    /// The request, with only the inputs that have one value.
    pub(super) request: Request<'a>,
    pub(super) inputs: Inputs<'a>,
    pub(super) model: Option<Template>,
    /// The values of [`Request::parameters`].
    pub(super) parameters: Vec<f64>,
    /// The inputs that have several values, or that make a column of a grid.
    pub(super) lists: Vec<(Field, Vec<String>)>,
    /// Whether they make the book by themselves.
    pub(super) is_grid: bool,
    pub(super) doubts: Doubts,
    pub(super) files: Files,
    curves: Vec<Curve>,
    today: Option<Moment>,
}

impl<'a> Flags<'a> {
    pub(super) fn new(
        request: &Request<'a>,
        has_table: bool,
        notes: &mut Vec<Note>,
    ) -> Result<Self> {
        let mut request = request.clone();
        check_fields(&request)?;
        let has_scale = request.conventions.strike_scale.is_some();
        require!(has_table || !has_scale, Invalid, "--strike-scale is for the strikes of a FILE");
        let lists = take_lists(&mut request, has_table, notes)?;

        let today = request.get(Field::Date).and_then(Cell::date);
        let today = today.and_then(|written| written.moment(request.conventions.date_order));
        let mut files = Files::new(&request.fits);
        let mut parser = Parser::new(&files, today, Vec::new());
        let mut inputs = Inputs::NONE;
        for &(field, cell) in &request.inputs {
            // The unit is for the numbers of files, a curve's among them.
            let is_plain = field.number(cell, Notation::FLAG).is_ok();
            let unit = unit_of(&request, field).flatten().filter(|_| !is_plain);
            let value = parser.read(field, cell, Notation { unit, ..Notation::FLAG });
            inputs.set(field, value.map_err(bad_flag)?);
        }
        for (field, items) in &lists {
            for item in items {
                parser.read(*field, item.into(), Notation::FLAG).map_err(bad_flag)?;
            }
        }
        let read = |&(name, cell): &(&str, Cell)| vocabulary::parameter(name, cell, Notation::FLAG);
        let parameters = request.parameters.iter().map(read).collect::<Result<_, _>>();
        let parameters = parameters.map_err(bad_flag)?;

        let model = inputs.text(Field::Model);
        let model = model.map(|text| Template::read(text, Decimal::PresumedPoint, &files));
        let model = model.transpose().map_err(bad_flag)?;
        if let Some(Given::Text(path)) = inputs.get(Field::Market) {
            let market =
                files.fit(path).and_then(|fit| fit.market.clone().map_err(|e| e.to_string()));
            market.map_err(|why| bad_flag(Field::Market.fault(path.into(), why)))?;
        }
        let Parser { curves, doubts, .. } = parser;
        files.is_for_cells = true;
        Ok(Self {
            request,
            inputs,
            model,
            parameters,
            lists,
            is_grid: !has_table,
            doubts,
            files,
            curves,
            today,
        })
    }

    /// A parser of cells whose values can stand beside those of the flags.
    pub(super) fn parser(&self) -> Parser<'_> {
        Parser::new(&self.files, self.today, self.curves.clone())
    }

    /// Whether a flag gives `field`, as one value or as a ladder.
    pub(super) fn gives(&self, field: Field) -> bool {
        self.inputs.has(field) || self.lists.iter().any(|&(listed, _)| listed == field)
    }

    /// Refuses a strike that no option on the asset's own price can have.
    pub(super) fn require_positive_strikes(&self) -> Result<()> {
        let listed =
            self.lists.iter().filter(|list| list.0 == Field::Strike).flat_map(|list| &list.1);
        let mut strikes = listed.map(Cell::from).chain(self.request.get(Field::Strike));
        strikes.try_for_each(|cell| {
            Field::Strike.number(cell, Notation::FLAG).map(drop).map_err(bad_flag)
        })
    }

    /// Whether there are several spots.
    pub(super) fn is_ladder(&self) -> bool {
        self.lists.iter().any(|&(field, _)| field == Field::Spot)
    }

    /// What the user said of the unit of `field`: `Some(None)` is plain decimals.
    pub(super) fn unit(&self, field: Field) -> Option<Option<Unit>> {
        unit_of(&self.request, field)
    }
}

fn unit_of(request: &Request, field: Field) -> Option<Option<Unit>> {
    request.conventions.stated(field).map(|(_, unit)| unit)
}

fn bad_flag(fault: impl Display) -> Error {
    Error::invalid(format_args!("--{fault}"))
}

/// Refuses what the request does not take.
fn check_fields(request: &Request) -> Result<()> {
    for &(field, _) in &request.inputs {
        require!(request.task.takes(field), Invalid, "--{field} is not an input here");
    }
    if let (Task::Implied, Some((name, _))) = (request.task, request.parameters.first()) {
        refuse!(Invalid, "--{name} is not an input here");
    }
    Ok(())
}

/// Takes out of `request` the inputs that are lists. With a table, only the spot can be one.
fn take_lists(
    request: &mut Request,
    has_table: bool,
    notes: &mut Vec<Note>,
) -> Result<Vec<(Field, Vec<String>)>> {
    let mut lists = Vec::new();
    for field in LISTED {
        let default = (field == Field::Contract && !has_table).then_some(Cell::Text("call"));
        let Some(cell) = request.get(field).or(default) else { continue };
        if has_table && (field != Field::Spot || request.has_arrays) {
            let has_marks = cell.as_text().is_some_and(|text| text.contains([',', ':']));
            let is_list = has_marks && lists::items(field, cell, notes)?.is_some();
            let why = match request.has_arrays {
                true => "it takes one value or an array, not a list in text",
                false => "with a FILE it takes one value, not a list",
            };
            require!(!is_list, Invalid, "--{}", field.fault(cell, why));
        } else if let Some(items) = lists::items(field, cell, notes)? {
            request.inputs.retain(|&(other, _)| other != field);
            lists.push((field, items));
        }
    }
    Ok(lists)
}
