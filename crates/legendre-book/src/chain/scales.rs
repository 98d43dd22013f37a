//! Columns whose numbers may be percentages.

use super::entry::Entry;
use super::options::Options;
use crate::Field;
use crate::conventions::ShareUnit;
use crate::error::{Result, require};
use crate::notation::units::{SHARES, USUAL_RATE, USUAL_VOL, Unit};

/// The nonzero numbers in `fields` that have none of `units`, by size, each with its place.
pub(super) fn bare_numbers<'a>(
    entries: &[Entry<'a>],
    fields: &[Field],
    units: &[Unit],
) -> Vec<(f64, Entry<'a>, Field)> {
    let cells = entries.iter().flat_map(|&entry| fields.iter().map(move |&field| (entry, field)));
    let bare = cells.filter_map(|(entry, field)| match entry.quantity(field, units) {
        Ok(Some((value, None))) if value != 0.0 => Some((value.abs(), entry, field)),
        _ => None,
    });
    let mut bare: Vec<_> = bare.collect();
    bare.sort_by(|a, b| a.0.total_cmp(&b.0));
    bare
}

/// The unit of the bare volatilities in `fields`.
pub(super) fn vol_unit(
    entries: &[Entry],
    fields: &[Field],
    options: &Options,
) -> Result<Option<Unit>> {
    share_unit(entries, fields, USUAL_VOL, options.conventions.vol_unit, "--vol-unit")
}

/// The unit of the bare rates and dividend yields.
pub(super) fn rate_unit(entries: &[Entry], options: &Options) -> Result<Option<Unit>> {
    let unit = |field| {
        share_unit(entries, &[field], USUAL_RATE, options.conventions.rate_unit, "--rate-unit")
    };
    unit(Field::Rate).and(unit(Field::Dividend))
}

fn share_unit(
    entries: &[Entry],
    fields: &[Field],
    usual: f64,
    given: Option<ShareUnit>,
    flag: &str,
) -> Result<Option<Unit>> {
    if let Some(given) = given {
        return Ok(given.unit());
    }
    let bare = bare_numbers(entries, fields, SHARES);
    if let Some(&(median, entry, field)) = bare.get(bare.len() / 2) {
        require!(
            median <= usual,
            Ambiguous,
            "{}, which looks like a percentage; pass {flag} percent, or {flag} decimal if it is not",
            entry.cite(field)
        );
    }
    Ok(None)
}
