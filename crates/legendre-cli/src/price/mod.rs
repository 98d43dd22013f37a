//! `legendre price` and `legendre implied`: a book in, the same book with its results out.

mod args;
mod chart;
mod inputs;

use std::io::{self, IsTerminal, Write};

use anyhow::Result;
use legendre_book::output::Value;
use legendre_book::{Book, Priced};

pub(crate) use args::{Args, EXAMPLES, IMPLIED_EXAMPLES, ImpliedArgs};
use chart::Chart;
pub(crate) use inputs::expect_parameters;

use crate::Verdict;
use crate::output::{self, Format, Layout, Writer, printable};
use crate::progress::{Progress, tell};

pub(crate) fn run(args: Args) -> Result<Verdict> {
    let is_smile = args.implied_vol && args.greeks.is_none();
    let mut chart = args.plot.as_ref().map(|path| (Chart::new(is_smile), path));
    let format = args.book.format.get();
    let verdict = args.book.threads.run(|| {
        let book = args.book.open(args.request()?)?;
        match args.totals {
            true => print_totals(book, &args.by, format),
            false => print(book, format, chart.as_mut().map(|(chart, _)| chart)),
        }
    })?;
    if let Some((chart, path)) = chart {
        chart.save(path)?;
    }
    Ok(verdict)
}

pub(crate) fn run_implied(args: ImpliedArgs) -> Result<Verdict> {
    args.book.threads.run(|| print(args.book.open(args.request()?)?, args.book.format.get(), None))
}

fn print_totals(book: Book, by: &[String], format: Format) -> Result<Verdict> {
    let by: Vec<_> = by.iter().map(String::as_str).collect();
    let progress = Progress::new("rows");
    let totals = book.totals(&by, |count, total| progress.update(count, total))?;
    drop(progress);
    totals.notes().iter().cloned().for_each(tell);
    output::print(&Layout::new(format, totals.columns()), totals.rows())?;
    Ok(if totals.is_ok() { Verdict::AllOk } else { Verdict::SomeFailed })
}

fn print(book: Book, format: Format, mut chart: Option<&mut Chart>) -> Result<Verdict> {
    let mut constants = book.constants();
    if format == Format::Table && !constants.is_empty() {
        writeln!(io::stdout(), "{}", printable(&caption(&std::mem::take(&mut constants))))?;
    }
    let names = constants.iter().map(|&(name, _)| name);
    let layout = Layout::new(format, names.chain(book.columns().iter().map(String::as_str)));
    let mut writer = Writer::new(&layout);
    let progress = Progress::new("rows");
    let picker = chart.as_ref().map(|chart| chart.picker());

    let prepare = |priced: Priced| {
        let mut text = Vec::new();
        for row in priced.rows() {
            let constants = constants.iter().map(|(_, value)| value.clone());
            layout.push_row(constants.chain(row.values()), &mut text);
        }
        (text, picker.as_ref().map(|picker| picker.pick(priced)).unwrap_or_default())
    };
    let advance = |count, total| progress.update(count, total);
    let summary = book.stream(advance, prepare, |pieces, notes| -> Result<()> {
        let (texts, points): (Vec<_>, Vec<_>) = pieces.into_iter().unzip();
        // Hiding the bar holds up the threads that advance it, so it is done only if needed.
        let mut write = || writer.write(&texts);
        if io::stdout().is_terminal() { progress.suspend(write) } else { write() }?;
        progress.suspend(|| notes.into_iter().for_each(tell));
        if let Some(chart) = &mut chart {
            chart.add(points.into_iter().flatten());
        }
        Ok(())
    })?;
    drop(progress);
    writer.finish()?;
    Ok(if summary.failed == 0 { Verdict::AllOk } else { Verdict::SomeFailed })
}

/// In a table, the flags that hold for every row stand once above it.
fn caption(constants: &[(&str, Value)]) -> String {
    let flags = constants.iter().map(|(name, value)| format!("{name} {value}"));
    flags.collect::<Vec<_>>().join(", ")
}
