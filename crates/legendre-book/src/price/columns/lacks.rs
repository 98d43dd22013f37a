//! What a book needs and lacks, and how to supply it.

use super::Columns;
use super::input::Role;
use super::recognise::Candidate;
use crate::Field;
use crate::error::{Error, ErrorKind, Result};
use crate::notation::name::flag_value;
use crate::price::flags::Flags;
use crate::price::request::Task;
use crate::table::Heading;
use crate::vocabulary::SIGMA;
use crate::vocabulary::product::Product;

/// Something that is needed and not given: its name, and the field whose columns could hold it.
type Lack = (&'static str, Option<Field>);

/// `unread` are the columns that are no inputs, each with the field that it may have been meant as.
pub(super) fn require_inputs(
    heading: &Heading,
    flags: &Flags,
    columns: &Columns,
    unread: &[(&Candidate, Option<Field>)],
) -> Result<()> {
    let lacks = lacks(flags, columns);
    if let Some(&(_, first)) = lacks.first() {
        let message = match flags.is_grid || flags.request.has_arrays {
            true => lacking_flags(&lacks, flags),
            false => lacking_columns(&lacks, heading, unread),
        };
        return Err(Error::new(ErrorKind::Missing(first.unwrap_or(Field::Model)), message));
    }
    Ok(())
}

fn lacks(flags: &Flags, columns: &Columns) -> Vec<Lack> {
    let any = |fields: &[Field]| fields.iter().any(|&field| columns.gives(field, flags));
    let has_fit =
        columns.templates.iter().any(|t| t.fit.as_ref().is_some_and(|fit| fit.market.is_ok()));
    let is_dated = any(&[Field::Expiry, Field::Symbol]);
    let needs = [
        (Field::Model, flags.request.task == Task::Implied || any(&[Field::Model])),
        (
            Field::Price,
            flags.request.task == Task::Price
                || any(&[Field::Price])
                || any(&[Field::Bid]) && any(&[Field::Ask]),
        ),
        (
            Field::Spot,
            has_fit
                || columns.has_product(Product::has_notional)
                || any(&[Field::Spot, Field::Forward, Field::Market]),
        ),
        (
            Field::Strike,
            columns.has_product(|product| !product.has_strike())
                || any(&[Field::Strike, Field::Symbol]),
        ),
        (Field::Maturity, is_dated || any(&[Field::Maturity])),
        (Field::Date, !is_dated || any(&[Field::Maturity, Field::Date])),
    ];
    let fields =
        needs.into_iter().filter(|need| !need.1).map(|(field, _)| (field.name(), Some(field)));

    let is_filled = |name: &'static str| {
        name == SIGMA && any(&[Field::Vol])
            || columns.inputs.iter().any(|input| input.role == Role::Parameter(name))
            || flags.request.parameters.iter().any(|(given, _)| given.eq_ignore_ascii_case(name))
    };
    let left_out = flags.model.iter().flat_map(|model| model.lacking()).map(|p| p.name());
    let parameters = left_out.filter(|&name| !is_filled(name));
    fields.chain(parameters.map(|name| (name, (name == SIGMA).then_some(Field::Vol)))).collect()
}

fn lacking_flags(lacks: &[Lack], flags: &Flags) -> String {
    let names: Vec<_> = lacks.iter().map(|(name, _)| format!("--{name}")).collect();
    let command = if flags.request.task == Task::Price { "price" } else { "implied" };
    match lacks[0] {
        (_, None | Some(Field::Vol)) => format!(
            "the model lacks a value; write it as in '{}=…', or pass {}",
            lacks[0].0,
            names.join(", ")
        ),
        (_, Some(Field::Date)) => "--expiry needs --date, the day of the valuation".into(),
        _ if flags.request.has_arrays => format!("{command} needs {}", names.join(", ")),
        _ => format!(
            "give a FILE (- for standard input), or else {}; see `legendre {command} --help`",
            names.join(", ")
        ),
    }
}

fn lacking_columns(
    lacks: &[Lack],
    heading: &Heading,
    unread: &[(&Candidate, Option<Field>)],
) -> String {
    let describe = |&(name, field): &Lack| {
        let is_timed = matches!(field, Some(Field::Maturity | Field::Date));
        let near = unread.iter().find(|(_, meant)| field.is_some() && *meant == field);
        let near = near.or_else(|| unread.iter().find(|(c, _)| is_timed && c.holds_dates()));
        let Some(&(near, _)) = near else {
            return format!("{name} (add the column, or pass --{name} or --column {name}=NAME)");
        };
        let meant =
            if field == Some(Field::Maturity) && near.holds_dates() { "expiry" } else { name };
        let (title, flag) = (near.title, flag_value(meant, near.title));
        format!(
            "{name} (did you mean '{title}' as {meant}? Then pass --column {flag}; else pass --{name})"
        )
    };
    let lacks: Vec<_> = lacks.iter().map(describe).collect();
    format!("{} has no column for {}", heading.name, lacks.join(", nor for "))
}
