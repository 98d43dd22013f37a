//! Flags that hold several values: the lists that make a grid, and a ladder of spots.

use crate::error::{Result, require};
use crate::notation::dates::Written;
use crate::notation::list::{self, MAX_LIST};
use crate::notation::number::{self, Decimal};
use crate::note::note;
use crate::table::{Column, ReadOptions, Table};
use crate::{Cell, Field, Note};

/// The fields that may be lists when there is no table, from the slowest-changing in the book.
pub(super) const LISTED: [Field; 7] = {
    use Field::*;
    [Spot, Forward, Vol, Expiry, Maturity, Strike, Contract]
};
/// Those that are columns of a grid even when they have one value.
const ALWAYS_LISTED: [Field; 3] = [Field::Maturity, Field::Strike, Field::Contract];
/// Those whose values are scenarios for one position, rather than different positions.
pub(super) const SCENARIOS: [Field; 3] = [Field::Spot, Field::Forward, Field::Vol];

/// `95,105` is a ladder since its items are within this factor, as from half the spot to twice it.
/// `45,75` is how a price is written with a decimal comma, so it only gets a warning.
const WIDEST_PAIR: f64 = 4.0;
/// More items are a ladder if they are within this factor, which `1,234,567` is not.
const WIDEST_LADDER: f64 = 100.0;

/// The items of a flag, unless it is one value that needs no column.
pub(super) fn items(
    field: Field,
    cell: Cell,
    notes: &mut Vec<Note>,
) -> Result<Option<Vec<String>>> {
    let text = cell.to_text();
    if field == Field::Expiry {
        let items: Vec<String> = text.split(',').map(|item| item.trim().into()).collect();
        let are_dates = items.len() > 1 && items.iter().all(|item| Written::parse(item).is_some());
        return Ok(are_dates.then_some(items));
    }
    if !ALWAYS_LISTED.contains(&field) && !is_list(field, &text, notes) {
        return Ok(None);
    }
    let items = list::expand(&text, field.kind().units());
    Ok(Some(items.map_err(|error| error.during(format!("--{field}")))?))
}

/// Whether `text` is a list, where its commas could also be the marks of one number.
fn is_list(field: Field, text: &str, notes: &mut Vec<Note>) -> bool {
    let whole = text.contains(',').then(|| number::parse(text, Decimal::PresumedPoint));
    let whole = match whole {
        None => return text.contains(':'),
        Some(Err(number::NumberError::Malformed)) if field.read(text).is_err() => return true,
        Some(whole) => whole.ok(),
    };
    let item = |item: &str| item.parse::<f64>().ok().filter(|_| !item.starts_with('0'));
    let Some(items) = text.split(',').map(item).collect::<Option<Vec<_>>>() else { return false };
    let (least, most) = items.iter().fold((f64::MAX, 0.0f64), |(a, b), &x| (a.min(x), b.max(x)));
    let is_near = most <= least * if items.len() == 2 { WIDEST_PAIR } else { WIDEST_LADDER };
    let has_cents = matches!(items[..], [_, cents] if cents < 100.0);
    let Some(whole) = whole.filter(|_| has_cents) else { return is_near };
    if is_near && items[0] < items[1] {
        let ladder = text.replace(',', ".0,") + ".0";
        notes.push(note!(Doubt, "--{field} {text} is read as {whole}; for a list write {ladder}"));
    }
    false
}

/// The table with every combination of the items of `lists`.
pub(super) fn grid<'a>(lists: Vec<(Field, Vec<String>)>) -> Result<Table<'a>> {
    let count = lists.iter().map(|(_, items)| items.len()).fold(1, usize::saturating_mul);
    require!(
        count <= MAX_LIST,
        Limit,
        "the lists make {count} rows; the limit is {MAX_LIST} without a FILE"
    );
    let mut run = count;
    let columns = lists.into_iter().map(|(field, items)| {
        run /= items.len();
        (field.name(), Column::repeating(items, run, count))
    });
    Table::from_columns(
        columns,
        &ReadOptions { decimal: Some(Decimal::Point), ..Default::default() },
    )
}
