//! `legendre price`: a book in, the same book with its prices out.
//!
//! The book streams through in blocks. While one block is priced and formatted, the one before is
//! written and the one after is read, so memory is bounded and no thread waits on a serial step.

mod args;
mod batch;
mod book;
mod chart;
mod columns;
mod engine;
mod log;
mod report;
mod terms;

use std::io::{self, IsTerminal, Write};

use anyhow::Result;
use legendre_pricer::Family;
use rayon::prelude::*;

pub(crate) use args::{Args, EXAMPLES};
use batch::Batch;
use book::Book;
use chart::Chart;
use engine::Engine;
use log::Log;
use report::Report;

use crate::Verdict;
use crate::input::Sheet;
use crate::output::Writer;
use crate::progress::Progress;

/// Rows share an expansion within a block of this many.
const BLOCK_ROWS: usize = 1 << 16;
/// JSON repeats the header in every row, so a very long header makes blocks shorter.
const BLOCK_HEADER_BYTES: usize = 32 << 20;

pub(crate) fn run(args: Args) -> Result<Verdict> {
    let engine = Engine::new(&args)?;
    let (book, sheet) = Book::open(&args)?;
    let mut chart = args.plot.as_ref().map(|path| (Chart::new(engine.implied_vol), path));
    let verdict = args
        .threads
        .run(|| stream(&args, &book, sheet, &engine, chart.as_mut().map(|(chart, _)| chart)))?;
    if let Some((chart, path)) = chart {
        chart.save(path)?;
    }
    Ok(verdict)
}

fn stream(
    args: &Args,
    book: &Book,
    mut sheet: Sheet,
    engine: &Engine,
    mut chart: Option<&mut Chart>,
) -> Result<Verdict> {
    let progress = Progress::new("rows");
    let header_bytes: usize = book.names.iter().map(|name| name.len() + 1).sum();
    let block_rows = (BLOCK_HEADER_BYTES / header_bytes).clamp(1, BLOCK_ROWS);
    let mut options = 0;
    let mut read = |sheet: &mut Sheet| {
        let batch = Batch::parse(&sheet.block(block_rows)?, book);
        options += batch.options();
        if let Some(share) = sheet.share_read() {
            progress.set_total((options as f64 / share) as u64);
        }
        anyhow::Ok(batch)
    };

    let first = read(&mut sheet)?;
    let is_open_ended = book.has_model_column() && !sheet.is_finished();
    let report = Report::new(book, engine, args.format.get(), &families(&first, is_open_ended));
    if let Some(caption) = &report.caption {
        writeln!(io::stdout(), "{caption}")?;
    }

    let mut writer = Writer::new(&report.layout);
    let mut log = Log::default();
    let (mut next, mut text) = (Some(first), Vec::new());
    while let Some(mut batch) = next {
        let (following, pieces) = rayon::join(
            || {
                // Hiding the bar holds up the threads that advance it, so it is done only if needed.
                let mut write = || writer.write(&text);
                if io::stdout().is_terminal() { progress.suspend(write) } else { write() }?;
                progress.suspend(|| log.flush());
                text.clear();
                (!sheet.is_finished()).then(|| read(&mut sheet)).transpose()
            },
            || {
                batch.price(engine, &progress);
                batch.parts.par_iter().map(|part| report.format(&batch, part)).collect::<Vec<_>>()
            },
        );
        for (part, piece) in batch.parts.iter().zip(pieces) {
            log.record(book, part, &piece);
            text.push(piece.text);
        }
        if let Some(chart) = &mut chart {
            batch.chains.iter().for_each(|chain| chart.add(chain));
        }
        next = following?;
    }
    drop(progress);
    writer.write(&text)?;
    writer.finish()?;
    Ok(log.finish())
}

/// The families that the output needs columns for. The header is written before later blocks are
/// read, so if those can bring models of their own it must allow for all.
fn families(first: &Batch, is_open_ended: bool) -> Vec<Family> {
    let is_used =
        |family: &Family| first.chains.iter().any(|chain| chain.model.family() == *family);
    Family::all().iter().copied().filter(|family| is_open_ended || is_used(family)).collect()
}
