//! The cells of a sheet as its reader sees them: dates as dates, percentages as percentages, a
//! formula as its result, and a merged cell in every row that it covers.

use std::collections::BTreeMap;

use calamine::{DataRef, Dimensions, ExcelDateTime, Style};

use super::Workbook;
use crate::error::{Result, require};
use crate::format::damaged;
use crate::format::input::check_growth;
use crate::format::spool::{Record, Replay, Spool};
use crate::notation::units::SECONDS_PER_DAY;
use crate::note::note;
use crate::table::{HEADER_LINES, MAX_COLUMNS, MAX_ROW_BYTES};
use crate::{Cell, Moment, Note};

/// What stands for a formula that has no result. An empty cell would be taken for a default.
const UNCALCULATED: &str = "#UNCALCULATED";

/// A row and a column, from 0.
type Position = (u32, u32);

/// The rows of a sheet that hold something.
pub(super) struct Grid {
    pub(super) rows: Replay,
    pub(super) width: usize,
}

/// What the values of a sheet's cells do not show.
#[derive(Default)]
struct Overview {
    /// The formulas with no result, in order.
    uncalculated: Vec<Position>,
    /// The last row of each merged range, by its first cell.
    merged: BTreeMap<Position, u32>,
    /// The first column that holds something.
    margin: u32,
}

/// The rows of `sheet` among which its header must be. The workbook has `size` bytes.
pub(super) fn read_top(workbook: &mut Workbook, sheet: &str, size: u64) -> Result<Grid> {
    read(workbook, sheet, size, &Overview::default(), HEADER_LINES)
}

/// All its rows.
pub(super) fn read_all(
    workbook: &mut Workbook,
    sheet: &str,
    size: u64,
    notes: &mut Vec<Note>,
) -> Result<Grid> {
    let overview = overview(workbook, sheet, notes)?;
    read(workbook, sheet, size, &overview, usize::MAX)
}

fn overview(workbook: &mut Workbook, sheet: &str, notes: &mut Vec<Note>) -> Result<Overview> {
    let ranges = workbook.merge_cells_by_sheet_name(sheet).map_err(damaged)?;
    let merged = ranges.into_iter().map(|Dimensions { start, end }| (start, end.0)).collect();
    let mut overview = Overview { uncalculated: Vec::new(), merged, margin: u32::MAX };
    let (mut formulas, mut zeros) = (0u64, 0u64);
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        let (is_formula, is_empty) = (cell.formula.is_some(), cell.value == DataRef::Empty);
        if is_formula || !is_empty {
            overview.margin = overview.margin.min(cell.pos.1);
        }
        formulas += u64::from(is_formula);
        zeros += u64::from(is_formula && cell.value == DataRef::Float(0.0));
        overview.uncalculated.extend((is_formula && is_empty).then_some(cell.pos));
    }
    overview.uncalculated.sort_unstable();
    // Programs that write workbooks leave out the result of a formula, or give it as 0.
    let remedy = "open the workbook in a spreadsheet and save it";
    if !overview.uncalculated.is_empty() {
        notes.push(note!(Doubt, "the sheet '{sheet}' has formulas with no result; {remedy}"));
    } else if formulas > 0 && zeros == formulas {
        notes.push(note!(
            Doubt,
            "every formula in the sheet '{sheet}' gives 0; if they were never calculated, {remedy}"
        ));
    }
    Ok(overview)
}

fn read(
    workbook: &mut Workbook,
    sheet: &str,
    size: u64,
    overview: &Overview,
    most_rows: usize,
) -> Result<Grid> {
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let is_percent: Vec<_> = cells.styles().iter().map(shows_percent).collect();
    let (mut spool, mut record) = (Spool::new(), Record::default());
    // Each merged cell that reaches down to the current row, with its last row.
    let mut reaching: Vec<(u32, Record)> = Vec::new();
    let (mut row, mut count, mut width, mut bytes) = (0, 0, 0, 0);
    while count < most_rows {
        let next = cells.next_cell_with_style_id().map_err(damaged)?;
        let next_row = next.as_ref().map(|(cell, _)| cell.get_position().0);
        if next_row != Some(row) && record.bytes() > 0 {
            reaching.retain(|&(last, _)| last >= row);
            let merged = reaching.iter().flat_map(|(_, merged)| merged.cells());
            merged.for_each(|(column, cell)| record.push(column, cell));
            spool.add(u64::from(row) + 1, &record, None)?;
            (count, bytes) = (count + 1, bytes + record.bytes() as u64);
            check_growth(size, bytes)?;
            record.clear();
        }
        let Some((cell, style)) = next else { break };
        let position = cell.get_position();
        if position.0 < row || position.1 as usize >= MAX_COLUMNS {
            return Err(damaged("a cell is out of place"));
        }
        row = position.0;

        let mut text = String::new();
        let cell = match overview.uncalculated.binary_search(&position) {
            Ok(_) => Cell::Text(UNCALCULATED),
            Err(_) => convert(cell.get_value(), is_percent.get(style) == Some(&true), &mut text),
        };
        if cell.is_empty() {
            continue;
        }
        let column = (position.1 - overview.margin) as usize;
        width = width.max(column + 1);
        record.push(column, cell);
        require!(
            record.bytes() <= MAX_ROW_BYTES,
            Limit,
            "row {} is over the limit of {MAX_ROW_BYTES} bytes",
            u64::from(row) + 1
        );
        if let Some(&last) = overview.merged.get(&position).filter(|&&last| last > row) {
            let mut merged = Record::default();
            merged.push(column, cell);
            reaching.push((last, merged));
        }
    }
    Ok(Grid { rows: spool.replay()?, width })
}

/// The cell for `value`. One that has to be written out is kept in `text`.
fn convert<'a>(value: &'a DataRef, is_percent: bool, text: &'a mut String) -> Cell<'a> {
    match value {
        DataRef::Empty => return Cell::Empty,
        &DataRef::Float(share) if is_percent => return Cell::Percent(share),
        &DataRef::Float(value) => return Cell::Number(value),
        &DataRef::Int(value) => return Cell::Number(value as f64),
        DataRef::SharedString(own) => return Cell::Text(own),
        DataRef::String(own) | DataRef::DateTimeIso(own) | DataRef::DurationIso(own) => {
            return Cell::Text(own);
        }
        DataRef::DateTime(stamp) => match moment(stamp) {
            Ok(moment) => return Cell::Moment(moment),
            Err(written) => *text = written,
        },
        DataRef::Bool(value) => *text = value.to_string(),
        DataRef::Error(error) => *text = error.to_string(),
    }
    Cell::Text(text)
}

/// The date of a cell, or else its text: it is a time alone, a duration, or far in the future.
fn moment(stamp: &ExcelDateTime) -> Result<Moment, String> {
    /// The last day that a spreadsheet can show, 31 December 9999.
    const LAST_DAY: f64 = 2_958_465.0;
    let serial = stamp.as_f64();
    if !(0.0..=LAST_DAY).contains(&serial) {
        return Err(format!("day {serial}"));
    }
    if stamp.is_duration() || serial < 1.0 {
        let seconds = (serial * SECONDS_PER_DAY).round() as u64;
        return Err(format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60));
    }
    let (year, month, day, hour, minute, second, milli) = stamp.to_ymd_hms_milli();
    let exact = || {
        let day = Moment::on(year.into(), month.into(), day.into())?.day;
        let stamp =
            day.and_hms_milli_opt(hour.into(), minute.into(), second.into(), milli.into())?;
        Moment::from_unix_seconds(stamp.and_utc().timestamp_millis() as f64 / 1e3)
    };
    exact().ok_or_else(|| format!("{year}-{month:02}-{day:02}"))
}

/// Whether a style shows 0.05 as 5%. A percent sign that is quoted or escaped only decorates.
fn shows_percent(style: &Style) -> bool {
    let mut code = style.number_format.iter().flat_map(|format| format.format_code.chars());
    while let Some(mark) = code.next() {
        match mark {
            '%' => return true,
            '"' => drop(code.find(|&c| c == '"')),
            '\\' | '_' | '*' => drop(code.next()),
            _ => {}
        }
    }
    false
}
