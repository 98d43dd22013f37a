//! `cargo xtask stress`: random requests of every kind, with each result held to its stated error.
//!
//! A case is a [`setting`] and one of the [`trials`]. The [`judge`] holds its results against a
//! [`reference`](mod@reference), which inverts the model's [`textbook`] formula in an arithmetic of its own
//! ([`number`]). The [`tally`] counts the results by the kind of check that each got, and a
//! [`checkpoint`] keeps it between sittings.

mod answer;
mod checkpoint;
mod interval;
mod judge;
mod number;
mod reference;
mod setting;
mod tally;
#[cfg(test)]
mod tests;
mod textbook;
mod trials;
mod watch;

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use clap::builder::PossibleValuesParser;
use cpu_time::ThreadTime;
use legendre_pricer::{Contract, Family, Market, Model};

use checkpoint::Checkpoint;
use interval::Interval;
use reference::{Effort, European, Law, Quantity};
use setting::Setting;
use tally::Tally;
use trials::{Case, KINDS, Trial};
use watch::lock;

/// Limits on time are this many times longer without optimisation.
const SLOWDOWN: u32 = if cfg!(debug_assertions) { 5 } else { 1 };
/// They grow with the cost of a model's formula, by this factor at most.
const DEAREST: f64 = 15.0;
/// A case that has not ended by now, with its checks, is taken to hang. The longest checks take some
/// tens of seconds, and the rest is room for a busy machine.
const PATIENCE: Duration = Duration::from_secs(600);
/// A checkpoint is written after this many cases, which take about half a minute on two cores.
const BATCH: u64 = 50_000;
/// The run fails if a larger share of its results has no check.
const MOST_UNCHECKED: f64 = 0.002;

/// The flags of `cargo xtask stress`.
#[derive(Clone, clap::Args)]
pub(crate) struct Options {
    /// How many cases to draw. A case is one model at one maturity, with a chain, a density or an exotic.
    #[arg(long, default_value_t = 100_000)]
    cases: u64,
    /// The seed of the draws.
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The number of the first case. With `--cases 1`, this repeats one case.
    #[arg(long, default_value_t = 0)]
    first: u64,
    /// Skip the cases that are not of these kinds.
    #[arg(long, value_delimiter = ',', value_parser = PossibleValuesParser::new(KINDS.map(|kind| kind.name)))]
    only: Vec<String>,
    /// Skip the cases that are not under one of these models.
    #[arg(long, value_delimiter = ',')]
    models: Vec<Family>,
    /// Skip the cases that are not under a sum, a clock or a list, or one of `--models`.
    #[arg(long)]
    composed: bool,
    /// How many cases to print for each kind of fault.
    #[arg(long, default_value_t = 1)]
    examples: usize,
    /// Also list the refusals, the missed tolerances and the results that have no reference.
    #[arg(long)]
    notes: bool,
    /// Keep the counts in this file, and go on from them if it exists. `--cases` may then be raised.
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
}

impl Options {
    /// The flags that decide what is counted, but for `--cases`.
    fn flags(&self) -> String {
        let models = Vec::from_iter(self.models.iter().map(|family| family.name()));
        let optional = [
            (self.first > 0, format!(" --first {}", self.first)),
            (!self.only.is_empty(), format!(" --only {}", self.only.join(","))),
            (!models.is_empty(), format!(" --models '{}'", models.join(","))),
            (self.composed, " --composed".to_owned()),
        ];
        let given = optional.into_iter().filter_map(|(is_given, flag)| is_given.then_some(flag));
        format!("--seed {}{}", self.seed, String::from_iter(given))
    }

    fn selects(&self, case: Case) -> bool {
        let has_model = |family: Family| {
            self.models.contains(&family)
                || self.composed && !Family::all().contains(&family) && family.is_built_in()
        };
        (self.only.is_empty() || self.only.iter().any(|name| name == case.kind().name))
            && (!self.composed && self.models.is_empty() || has_model(case.draw().setting().family))
    }
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let Checkpoint { cases, elapsed, tally, .. } = count(options)?;
    if options.notes {
        println!("{}", tally.notes());
    }
    let (flags, faults) = (options.flags(), tally.faults());
    println!("{}", tally.times());
    println!(
        "`cargo xtask stress {flags} --cases {cases}` finds {faults} faults, in {elapsed:.0?}."
    );
    print!("{tally}");
    ensure!(faults == 0, "`--seed {} --first N --cases 1` repeats case N", options.seed);
    let share = tally.unchecked_share();
    ensure!(share <= MOST_UNCHECKED, "{:.2}% of the results had no check", 100.0 * share);
    Ok(())
}

/// Counts the cases that the checkpoint lacks.
fn count(options: &Options) -> Result<Checkpoint> {
    let Options { first, cases, examples, .. } = *options;
    let file = options.checkpoint.as_deref();
    ensure!(first.checked_add(cases).is_some(), "--first {first} leaves no room for {cases} cases");
    let mut done = Checkpoint::open(file, options.flags(), examples)?;
    ensure!(done.cases <= cases, "--cases is {cases}, but the checkpoint has {}", done.cases);
    while done.cases < cases {
        let (began, batch) = (Instant::now(), BATCH.min(cases - done.cases));
        let next = first + done.cases;
        done.tally = count_batch(options, next..next + batch, done.tally);
        done.cases += batch;
        done.elapsed += began.elapsed();
        if let Some(file) = file {
            done.save(file)?;
            eprintln!("{} cases, {} faults, {:.0?}", done.cases, done.tally.faults(), done.elapsed);
        }
    }
    Ok(done)
}

fn count_batch(options: &Options, numbers: Range<u64>, tally: Tally) -> Tally {
    let (seed, tally) = (options.seed, Arc::new(Mutex::new(tally)));
    let (options, shared) = (options.clone(), Arc::clone(&tally));
    let hung = watch::run(numbers, PATIENCE, move |number| {
        let case = Case { seed, number };
        if options.selects(case) {
            attempt(case, || case.draw(), &shared);
        }
    });
    let mut tally = std::mem::take(&mut *lock(&tally));
    for case in hung.into_iter().map(|number| Case { seed, number }) {
        tally.fault(case, format!("{}: hangs", case.kind().name), case.draw().describe(0));
    }
    tally
}

/// The reference prices of one-year calls without carry, each within four times `aim`, since each of the
/// four parts of a contour's error may reach it.
pub(crate) fn calls(model: &Model, spot: f64, strikes: &[f64], aim: f64) -> Result<Vec<f64>> {
    let (law, market) = (Law::new(model, 0.0, 1.0, false), Market::new(spot, 0.0, 0.0)?);
    let mut european = European::new(law.without_limit(), market, None, Effort::Quick);
    let price = |&strike: &f64| {
        let price = european.values(Contract::call(strike), &[(Quantity::Price, aim)])[0];
        let Interval { value, error } = price.into();
        ensure!(
            error <= 4.0 * aim,
            "the reference for {model} at {strike} has an error of {error:e}"
        );
        Ok(value)
    };
    strikes.iter().map(price).collect()
}

/// Draws, solves, judges and counts one case, whatever panics.
fn attempt(case: Case, draw: impl FnOnce() -> Box<dyn Trial>, tally: &Mutex<Tally>) {
    let mut drawn = None;
    let outcome = catch_unwind(AssertUnwindSafe(|| examine(case, &**drawn.insert(draw()), tally)));
    if let Err(payload) = outcome {
        let message = payload.downcast_ref::<String>().map(String::as_str);
        let message = message.or(payload.downcast_ref().copied()).unwrap_or_default();
        let inputs = drawn.map_or("while it was drawn".to_owned(), |trial| trial.describe(0));
        let title = format!("{}: panics", case.kind().name);
        lock(tally).fault(case, title, format!("{message}\n      {inputs}"));
    }
}

/// What a job gives, and the processor time that it takes, which a busy machine hardly changes.
fn timed<T>(job: impl FnOnce() -> T) -> (T, Duration) {
    let began = ThreadTime::now();
    (job(), began.elapsed())
}

fn examine(case: Case, trial: &dyn Trial, tally: &Mutex<Tally>) {
    let (answers, mut solving) = timed(|| trial.solve());
    // The limits on work count samples, so a dearer formula takes longer to reach them.
    let Setting { model, maturity, .. } = trial.setting();
    let cost = model.at(*maturity).map_or(1.0, |law| law.cost().clamp(1.0, DEAREST));
    let limit = (case.kind().time_limit * SLOWDOWN).mul_f64(cost);
    // The first case to need a table pays for building it, so a slow one gets a second chance.
    if solving > limit {
        solving = solving.min(timed(|| trial.solve()).1);
    }
    let (judged, checking) =
        timed(|| answers.map(|answers| (judge::judge(trial, &answers), answers)));

    let mut tally = lock(tally);
    tally.time(case, trial, solving, checking);
    if solving > limit {
        let title = format!("{}: takes over {limit:?}", case.kind().name);
        tally.fault(case, title, format!("{solving:.1?}\n      {}", trial.describe(0)));
    }
    match judged {
        Ok((verdicts, answers)) => tally.results(case, trial, &answers, verdicts),
        Err(refusal) => tally.refusal(case, trial, &refusal),
    }
}
