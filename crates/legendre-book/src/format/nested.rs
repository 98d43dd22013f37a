//! Column names for the nested values of JSON and Parquet.

use std::collections::HashMap;

use super::sheets::named;
use crate::notation::name::same_word;
use crate::note::note;
use crate::table::ReadOptions;
use crate::vocabulary::Name;
use crate::{Cell, Note};

/// Values may nest this deep. Market data stays within ten.
pub(super) const MAX_DEPTH: usize = 64;
/// Every whole number up to this is a double.
const MAX_EXACT: u128 = 1 << f64::MANTISSA_DIGITS;

/// The name of each column, from the keys that lead to it.
///
/// A nested value is called by its whole path, as in `quote.bid`. If its last key names an input
/// that no other column gives, it is called by that key alone, so that it is read as that input.
/// Any other nested value that looks like an input gets a warning.
pub(super) fn names(
    paths: &[Vec<&str>],
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Vec<String> {
    let mut names: Vec<_> = paths.iter().map(|path| path.join(".")).collect();
    let input = |title: &str| named(title, options).map(|Name { field, side, .. }| (field, side));
    let mut given = Vec::new();
    let mut offers: Vec<(_, Vec<usize>)> = Vec::new();
    let mut wrapped = HashMap::new();
    for (column, (path, name)) in paths.iter().zip(&names).enumerate() {
        let is_assigned = options.columns.iter().any(|(_, title)| same_word(title, name));
        match (input(name), &path[..]) {
            (Some(own), _) if !given.contains(&own) => given.push(own),
            (None, [.., parent, last]) if !is_assigned => match input(last) {
                Some(offer) => match offers.iter_mut().find(|(other, _)| *other == offer) {
                    Some((_, columns)) => columns.push(column),
                    None => offers.push((offer, vec![column])),
                },
                None if input(parent).is_some() => drop(wrapped.entry(*parent).or_insert(column)),
                None => {}
            },
            _ => {}
        }
    }

    let mut unread: Vec<_> = (wrapped.into_iter())
        .filter(|(parent, _)| {
            // `contract.strike` beside `contract.id` shows that `contract` is only a heading.
            let mut offered = offers.iter().flat_map(|(_, columns)| columns);
            !offered.any(|&column| paths[column].contains(parent))
        })
        .filter_map(|(parent, column)| Some((column, input(parent)?.0)))
        .collect();
    let mut lifted = Vec::new();
    for (offer, columns) in offers.into_iter().filter(|(offer, _)| !given.contains(offer)) {
        match (&columns[..], paths[columns[0]].last()) {
            (&[column], Some(&last)) => {
                lifted.push(format!("'{}' as '{last}'", names[column]));
                names[column] = last.into();
            }
            _ => unread.push((columns[0], offer.0)),
        }
    }
    if !lifted.is_empty() {
        notes.push(note!(Reading, "reading {}", lifted.join(", ")));
    }
    unread.sort();
    notes.extend(unread.into_iter().map(|(column, field)| {
        let name = &names[column];
        note!(
            Ignored,
            "the nested '{name}' is not read as {field}; --column {field}={name} reads it"
        )
    }));
    names
}

/// Gives `take` a whole number: as text if a double would change it, as it would a long identifier.
pub(super) fn with_integer<T>(value: i128, take: impl FnOnce(Cell) -> T) -> T {
    match value.unsigned_abs() <= MAX_EXACT {
        true => take(Cell::Number(value as f64)),
        false => take(Cell::Text(&value.to_string())),
    }
}
