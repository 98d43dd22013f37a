//! A matrix of quotes: strikes down and expiries across, or the other way round.

use super::survey::{Survey, evident_date};
use crate::chain::leg::{EXPIRY_FIELDS, Leg, TIME_FIELDS};
use crate::chain::options::{Options, QuoteKind};
use crate::notation::units::TIMES;
use crate::note::note;
use crate::{Cell, Field};

/// A leg for each column whose name is an expiry or a strike. There are none if it is no matrix.
/// `shared` has the columns that are named, which every leg gets.
pub(super) fn legs(survey: &mut Survey, shared: &Leg, options: &Options) -> Vec<Leg> {
    let decimal = survey.heading.decimal;
    let time = |cell: Cell| match cell.measure(TIMES, decimal) {
        _ if evident_date(cell).is_some() => Some(Field::Expiry),
        Ok((_, Some(_))) => Some(Field::Maturity),
        _ => None,
    };
    let is_bare = |cell: Cell| matches!(cell.measure(&[], decimal), Ok((_, None)));
    let mut columns = survey.unread();
    let has_times = shared.first(TIME_FIELDS).or(shared.first(EXPIRY_FIELDS)).is_some();
    let mut shared = shared.clone();

    // The corner is often blank, or says something like K/T.
    if !shared.has(Field::Strike) && !has_times && columns.first() == Some(&0) {
        columns.remove(0);
        let has_times_across = columns.iter().any(|&at| time(survey.title(at).into()).is_some());
        let down = survey.cells(0).next().and_then(time);
        let Some(field) = down.or(has_times_across.then_some(Field::Strike)) else { return vec![] };
        shared.columns.insert(field, 0);
    }
    let across = |title: Cell| match shared.has(Field::Strike) {
        true if has_times => None,
        // A spreadsheet's serial number is no time to expiry in any unit.
        true if title.date().is_some() => Some(Field::Expiry),
        true => time(title).or(is_bare(title).then_some(Field::Maturity)),
        false => is_bare(title).then_some(Field::Strike),
    };
    let quote = if options.quotes == Some(QuoteKind::Price) { Field::Price } else { Field::Vol };
    let leg = |column| {
        let field = across(survey.title(column).into())?;
        let mut leg = Leg { in_header: Some(field), ..shared.clone() };
        leg.columns.extend([(field, column), (quote, column)]);
        Some(leg)
    };
    let legs: Vec<_> = columns.iter().copied().filter_map(leg).collect();
    if legs.is_empty() {
        return legs;
    }
    if let Some(odd) = columns
        .into_iter()
        .find(|&at| leg(at).is_none() && survey.mostly(at, |cell| cell.is_number()))
    {
        let title = survey.title(odd);
        survey.notes.push(note!(
            Ignored,
            "the column {title:?} names no expiry or strike, and is not read"
        ));
    }
    if options.quotes.is_none() {
        survey.notes.push(note!(
            Reading,
            "reading a matrix of volatilities by strike and expiry; --quotes price reads prices"
        ));
    }
    legs
}
