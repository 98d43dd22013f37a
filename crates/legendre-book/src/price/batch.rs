//! One block of rows: read in parallel, gathered into jobs, and priced in parallel.
//!
//! The cuts into parts and jobs depend only on the rows, never on the number of threads, so the
//! output does not either.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use foldhash::{HashMap, HashMapExt};
use rayon::prelude::*;

use super::doubts::Doubts;
use super::engine::{Engine, Job, Progress, RUN_ROWS};
use super::read::Reader;
use super::terms::{Exact, Trade};
use crate::error::Result;
use crate::table::{BLOCK_ROWS, Body, PART_ROWS, Row, Rows};

/// A job is closed at this many options, so that a book with one maturity still uses every thread.
/// By then a second expansion costs nothing beside the strikes.
pub(super) const JOB_OPTIONS: usize = 8192;

/// Some consecutive rows of the output. Each row of the table makes one for each rung of the ladder.
pub(super) struct Span {
    pub(super) rows: Arc<Rows>,
    range: Range<usize>,
    rungs: usize,
}

impl Span {
    /// Each row of the table with its rung.
    fn iter(&self) -> impl Iterator<Item = (Row<'_>, usize)> {
        self.range.clone().map(|at| (self.rows.row(at / self.rungs), at % self.rungs))
    }
}

/// The rows that are still to be priced.
pub(super) struct Queue<'a> {
    body: Body<'a>,
    /// Rows that have been read, and the rows of output that they have yet to make.
    waiting: VecDeque<(Arc<Rows>, Range<usize>)>,
    rungs: usize,
    read: usize,
}

impl<'a> Queue<'a> {
    pub(super) fn new(body: Body<'a>, rungs: usize) -> Self {
        Self { body, waiting: VecDeque::new(), rungs: rungs.max(1), read: 0 }
    }

    pub(super) fn is_finished(&self) -> bool {
        self.waiting.is_empty() && self.body.is_finished()
    }

    /// The likely number of rows of output in all.
    pub(super) fn total(&self) -> Option<u64> {
        self.body.share_read().map(|share| (self.read as f64 / share) as u64)
    }

    /// The next block. A ladder makes more blocks rather than longer ones, so memory stays bounded.
    pub(super) fn block(&mut self) -> Result<Vec<Span>> {
        if self.waiting.is_empty() {
            for rows in self.body.block()? {
                let count = rows.iter().len() * self.rungs;
                self.read += count;
                self.waiting.push_back((Arc::new(rows), 0..count));
            }
        }
        let (mut spans, mut count) = (Vec::new(), 0);
        while let Some((rows, left)) = self.waiting.front_mut().filter(|_| count < BLOCK_ROWS) {
            let range = left.start..left.end.min(left.start + PART_ROWS);
            (left.start, count) = (range.end, count + range.len());
            spans.push(Span { rows: rows.clone(), range, rungs: self.rungs });
            if left.start == left.end {
                self.waiting.pop_front();
            }
        }
        Ok(spans)
    }
}

/// A position in a list of jobs.
#[derive(Clone, Copy)]
struct Place {
    job: usize,
    option: usize,
}

/// The rows that one thread has read.
pub(super) struct Part {
    pub(super) span: Span,
    pub(super) doubts: Doubts,
    /// Where each row is among the part's own jobs, or why it is not an option.
    places: Vec<Result<Place, String>>,
    /// Where each of the part's own jobs went among the batch's.
    moves: Vec<Place>,
}

impl Part {
    fn read(span: Span, reader: &Reader) -> (Self, Vec<Job>) {
        let (mut reading, mut jobs, mut known) =
            (reader.start(), Vec::<Job>::new(), HashMap::new());
        let places = span.iter().map(|(row, rung)| {
            let Trade { model, quote, terms, contract, path } = reading.trade(row, rung)?;
            let index = *known.entry((model, terms)).or_insert_with_key(|(_, terms)| {
                let (model, terms) =
                    (model.map(|model| reading.model(model).clone()), terms.clone());
                let (contracts, quotes, outcomes) = (Vec::with_capacity(1), Vec::new(), Vec::new());
                jobs.push(Job { model, terms, contracts, paths: Vec::new(), quotes, outcomes });
                jobs.len() - 1
            });
            jobs[index].contracts.push(contract);
            jobs[index].paths.extend(path);
            jobs[index].quotes.extend(quote);
            Ok(Place { job: index, option: jobs[index].contracts.len() - 1 })
        });
        let places = places.collect();
        let doubts = reading.finish();
        (Self { span, doubts, places, moves: Vec::new() }, jobs)
    }
}

/// One row of a priced batch.
#[derive(Clone, Copy)]
pub(super) struct BatchRow<'a> {
    pub(super) row: Row<'a>,
    pub(super) rung: usize,
    /// Its job and its place in that, or why it is not an option.
    pub(super) option: Result<(&'a Job, usize), &'a str>,
}

impl<'a> BatchRow<'a> {
    /// Why its status is not `ok`, if it is not.
    pub(super) fn fault(self) -> Option<&'a str> {
        self.option.map_or_else(Some, |(job, at)| job.outcomes[at].fault.as_deref())
    }

    pub(super) fn reason(self) -> Option<&'a str> {
        self.option.ok().and_then(|(job, at)| job.outcomes[at].reason())
    }
}

pub(super) struct Batch {
    pub(super) parts: Vec<Part>,
    pub(super) jobs: Vec<Job>,
}

impl Batch {
    pub(super) fn read(block: Vec<Span>, reader: &Reader, engine: &Engine) -> Self {
        let parts: Vec<_> = block.into_par_iter().map(|span| Part::read(span, reader)).collect();
        let count = parts.iter().map(|(_, jobs)| jobs.len()).sum();
        let mut batch = Self { parts: Vec::new(), jobs: Vec::with_capacity(count) };
        // Models are compared by value here, so that two spellings of one share a job.
        let mut open = HashMap::with_capacity(count);
        for (mut part, jobs) in parts {
            for job in jobs {
                if engine.is_closed_form(&job) {
                    part.moves.push(Place { job: batch.jobs.len(), option: 0 });
                    batch.jobs.push(job);
                    continue;
                }
                let model = job.model.as_ref().map(|model| {
                    (
                        model.family(),
                        model.values().iter().copied().map(Exact::from).collect::<Vec<_>>(),
                    )
                });
                let index = open.entry((model, job.terms.clone())).or_insert(usize::MAX);
                match batch.jobs.get_mut(*index).filter(|open| open.contracts.len() < JOB_OPTIONS) {
                    Some(open) => {
                        part.moves.push(Place { job: *index, option: open.contracts.len() });
                        open.contracts.extend(job.contracts);
                        open.paths.extend(job.paths);
                        open.quotes.extend(job.quotes);
                    }
                    None => {
                        *index = batch.jobs.len();
                        part.moves.push(Place { job: *index, option: 0 });
                        batch.jobs.push(job);
                    }
                }
            }
            batch.parts.push(part);
        }
        batch
    }

    pub(super) fn price(&mut self, engine: &Engine, progress: Progress) {
        self.jobs.par_chunks_mut(RUN_ROWS).for_each(|jobs| engine.run_closed_forms(jobs, progress));
        // The others differ a thousandfold in cost, so each is offered to idle threads by itself.
        let others: Vec<_> = self.jobs.iter_mut().filter(|job| job.outcomes.is_empty()).collect();
        others
            .into_par_iter()
            .with_max_len(1)
            .panic_fuse()
            .for_each(|job| job.outcomes = engine.run(job, progress));
    }

    /// Each row of a priced `part`.
    pub(super) fn entries<'a>(&'a self, part: &'a Part) -> impl Iterator<Item = BatchRow<'a>> {
        part.span.iter().zip(&part.places).map(|((row, rung), place)| {
            let option = place.as_ref().map_err(String::as_str).map(|place| {
                let moved = part.moves[place.job];
                (&self.jobs[moved.job], moved.option + place.option)
            });
            BatchRow { row, rung, option }
        })
    }
}
