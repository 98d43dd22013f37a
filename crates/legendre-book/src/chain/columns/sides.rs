//! Which side a column of quotes is for, and whether its bids and asks are prices at all.

use legendre_calibrate::{Side, median};

use super::survey::Survey;
use crate::chain::options::{Options, QuoteKind};
use crate::chain::titles;
use crate::error::{Result, refuse};
use crate::notation::name;
use crate::notation::units::{SHARES, USUAL_VOL};
use crate::note::note;
use crate::table::Row;
use crate::vocabulary::{Name, words};
use crate::{Cell, Field};

/// Strikes further than this share from the underlying are in the wings.
const WING: f64 = 0.03;
/// A smile is at least this share of its middle in one wing. Prices out of the money fall in both.
const LEAST_WING: f64 = 0.9;

/// Gives a side to each of two columns with the same name, by the order in which the header, the
/// row above it or the first row says "calls" and "puts".
pub(super) fn tell_twins_apart(survey: &mut Survey) -> Result<()> {
    let Survey { heading, named, .. } = survey;
    let first = heading.sample().next().map(Row::texts);
    let mut rows = std::iter::once(&heading.header).chain(heading.titles.last()).chain(&first);
    let order = rows.find_map(|row| {
        let mut sides: Vec<Side> = row.iter().filter_map(|cell| words::side(cell)).collect();
        sides.dedup();
        <[Side; 2]>::try_from(sides).ok()
    });
    for i in 0..named.len() {
        let (column, name) = named[i];
        let twins: Vec<usize> = (i + 1..named.len()).filter(|&j| named[j].1 == name).collect();
        match (twins.as_slice(), order) {
            ([], _) => {}
            (&[twin], Some([left, right])) if name.side.is_none() => {
                (named[i].1.side, named[twin].1.side) = (Some(left), Some(right));
            }
            _ => refuse!(
                Ambiguous,
                "more than one column is called {:?}; choose one by its position, as in --column \
                 {}={}, or if they are for calls and puts, name them like \"call bid\" and \"put bid\"",
                heading.header[column],
                name.field,
                column + 1
            ),
        }
    }
    Ok(())
}

/// The sides that some column is for.
pub(super) fn named(survey: &Survey) -> Vec<Side> {
    let is_named = |&side: &Side| survey.named.iter().any(|(_, name)| name.side == Some(side));
    [Side::Call, Side::Put].into_iter().filter(is_named).collect()
}

/// Whether a column, or the end of each strike, gives the side of each row.
pub(super) fn is_in_rows(survey: &Survey) -> bool {
    let ends_in_side = |cell: Cell| cell.as_text().and_then(words::split_side).is_some();
    survey.named.iter().any(|&(column, name)| match name.field {
        Field::Contract | Field::Symbol => name.side.is_none(),
        Field::Strike => survey.mostly(column, ends_in_side),
        _ => false,
    })
}

/// Where each row gives its side, a name for one side alone is not that: `PBid` serves both.
pub(super) fn prefer_rows(survey: &mut Survey) {
    if named(survey).len() == 1 && is_in_rows(survey) {
        for (column, name) in survey.named.iter_mut().filter(|(_, name)| name.side.is_some()) {
            *name = Name { side: None, rank: usize::MAX - *column, ..*name };
        }
    }
}

/// Reads columns with the names of prices as volatilities, if `--quotes` or their values say so.
pub(super) fn find_vols(survey: &mut Survey, options: &Options) {
    const BID_ASK: &[(Field, Field)] = &[(Field::Bid, Field::BidVol), (Field::Ask, Field::AskVol)];
    let has_vols = survey.has(&[Field::BidVol, Field::AskVol]);
    let changes = match (options.quotes, survey.column(&[Field::Bid]), survey.column(&[Field::Ask]))
    {
        (Some(QuoteKind::BidAskVol), ..) if !has_vols => BID_ASK,
        (Some(QuoteKind::Vol), ..) if !survey.has(&[Field::Vol]) => &[(Field::Price, Field::Vol)],
        (None, Some(bid), Some(ask)) if !has_vols && are_vols(survey, ask, options) => {
            survey.notes.push(note!(
                Doubt,
                "{:?} and {:?} cannot be prices, and are read as volatilities; \
                 --quotes bid-ask-vol confirms that, and --quotes bid-ask overrules it",
                survey.title(bid),
                survey.title(ask)
            ));
            BID_ASK
        }
        _ => return,
    };
    for (column, name) in &mut survey.named {
        if let Some(&(_, vol)) = changes.iter().find(|(price, _)| *price == name.field) {
            name.field = vol;
            survey.guessed.push(*column);
        }
    }
}

/// Whether the asks in `column` are in percent, or have no side and the shape of a smile.
fn are_vols(survey: &Survey, column: usize, options: &Options) -> bool {
    let decimal = survey.heading.decimal;
    let has_unit = |cell: Cell| matches!(cell.measure(SHARES, decimal), Ok((_, Some(_))));
    if options.price_unit.is_some() || survey.has(&[Field::Vol]) {
        return false;
    } else if name::unit(survey.title(column)) == Some("%") || survey.mostly(column, has_unit) {
        return true;
    }
    let is_sided = survey.named.iter().any(|&(at, name)| at == column && name.side.is_some());
    if is_sided || is_in_rows(survey) || options.contract.is_some() {
        return false;
    }
    let (strikes, levels) =
        (survey.column(&[Field::Strike]), survey.column(&[Field::Forward, Field::Spot]));
    let spot = options.spot.or(titles::spot(survey.heading));
    let point = |row: Row| {
        let number = |column: Option<usize>| Some(row.cell(column?).measure(&[], decimal).ok()?.0);
        Some((number(strikes)?, number(levels).or(spot)?, number(Some(column))?))
    };
    is_smile(&survey.heading.sample().filter_map(point).collect::<Vec<_>>()) == Some(true)
}

/// Whether values at these strikes and levels of the underlying are too low in each wing to be the
/// prices of options in the money, and too high in one to be those of options out of it.
fn is_smile(points: &[(f64, f64, f64)]) -> Option<bool> {
    let wing = |sign: f64| {
        let own = points.iter().filter(move |(k, level, _)| sign * (k - level) > WING * level);
        let of_intrinsic = median(own.clone().map(|(k, level, value)| value / (k - level).abs()))?;
        Some((of_intrinsic, median(own.map(|point| point.2))?))
    };
    let (low, high) = (wing(-1.0)?, wing(1.0)?);
    let near = points.iter().filter(|(k, level, _)| (k - level).abs() <= WING * level);
    let middle = median(near.map(|point| point.2))?;
    Some(low.0.max(high.0) < 1.0 && low.1.max(high.1) >= LEAST_WING * middle && middle <= USUAL_VOL)
}
