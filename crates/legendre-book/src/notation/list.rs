//! Lists in flags: `90,100,110` and `50:150:5`.

use super::number::{self, Decimal};
use super::units::{self, Unit};
use crate::error::{Error, Result, refuse, require};

/// The most values in a list, and the most rows that lists can make together.
pub(crate) const MAX_LIST: usize = 1_000_000;

/// The stop of a range counts as reached within this share of a step, as 0.1 + 0.2 ≠ 0.3.
const STEP_SLACK: f64 = 1e-9;
/// Enough for any range a person types, and few enough to hide the rounding of its sums.
const RANGE_DIGITS: f64 = 14.0;

/// The numbers in a list such as `90,100,110` or `50:150:5`. A range includes both its ends.
///
/// # Errors
///
/// If an item is not a number or a range, or there are more than a million.
pub fn read_list(list: &str) -> Result<Vec<f64>, Error> {
    let read = |item: &String| {
        number::parse(item, Decimal::Point)
            .map_err(|why| Error::invalid(format!("'{item}': {why}")))
    };
    expand(list, &[])?.iter().map(read).collect()
}

/// The items of a comma-separated list, with each `start:stop:step` written out, both ends included.
pub(crate) fn expand(list: &str, units: &[Unit]) -> Result<Vec<String>> {
    let mut items = Vec::new();
    for item in list.split(',').map(str::trim) {
        match item.split(':').collect::<Vec<_>>()[..] {
            [""] => refuse!(Invalid, "the list '{list}' has an empty item"),
            [_] => items.push(item.to_owned()),
            [start, stop, step] => {
                let range = range([start, stop, step], units, MAX_LIST.saturating_sub(items.len()));
                items.extend(
                    range.map_err(|why| {
                        Error::new(why.kind(), format!("the range '{item}' {why}"))
                    })?,
                );
            }
            _ => refuse!(
                Invalid,
                "'{item}' is not a range: expected start:stop:step, such as 50:150:5"
            ),
        }
    }
    Ok(items)
}

fn range(parts: [&str; 3], allowed: &[Unit], room: usize) -> Result<Vec<String>> {
    let [start, stop, step] = parts.map(|part| {
        let (number, unit) = units::read(part, allowed)?;
        Ok((number::parse(number, Decimal::Point)?, unit))
    });
    let has = |error: number::NumberError| Error::invalid(format!("has a part that is {error}"));
    let parts = [start.map_err(has)?, stop.map_err(has)?, step.map_err(has)?];

    // Parts in one unit keep it, so that 1m:3m:1m reads 1m, 2m, 3m.
    let shared = parts[0].1.filter(|&unit| parts.iter().all(|part| part.1 == Some(unit)));
    let [start, stop, step] = parts.map(|(value, unit)| match (shared, unit) {
        (None, Some(unit)) => unit.convert(value),
        _ => value,
    });
    let steps = ((stop - start) / step + STEP_SLACK).floor();
    require!(step != 0.0 && steps >= 0.0, Invalid, "has a step that never reaches its stop");
    require!(
        steps < room as f64,
        Limit,
        "makes the list longer than the limit of {MAX_LIST} values"
    );

    let size = start.abs().max(stop.abs()).max(step.abs());
    let decimals = (RANGE_DIGITS - 1.0 - size.log10().floor()) as usize;
    let symbol = shared.map_or("", Unit::symbol);
    let values = (0..=steps as u32).map(|index| {
        let value = start + f64::from(index) * step;
        let rounded: f64 = format!("{value:.decimals$}").parse().unwrap_or(value);
        format!("{}{symbol}", rounded + 0.0)
    });
    Ok(values.collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn expanded(list: &str) -> String {
        expand(list, units::TIMES).map_or_else(|error| error.to_string(), |items| items.join(" "))
    }

    #[test]
    fn ranges_include_both_ends_in_round_figures() {
        assert_eq!(expanded("1, 50:60:5"), "1 50 55 60");
        assert_eq!(expanded("-0.3:0.3:0.1"), "-0.3 -0.2 -0.1 0 0.1 0.2 0.3");
        assert_eq!(expanded("3:0.5:-1"), "3 2 1");
        assert_eq!(expanded("1m:3m:1m"), "1m 2m 3m");
        assert_eq!(expanded("6m:1y:3m"), "0.5 0.75 1");
    }

    #[test]
    fn endless_and_huge_ranges_are_refused() {
        assert!(expanded("1:2:0").contains("never reaches"));
        assert!(expanded("2:1:1").contains("never reaches"));
        assert!(expanded("1:1e300:1e-300").contains("limit of 1000000"));
        assert!(expanded("1:2").contains("start:stop:step"));
    }
}
