//! Checks every contender's error on a workload, then times them in turns.

use std::hint::black_box;
use std::time::Instant;

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use super::python::{Peer, Python};

/// Each contender has this many turns, and its best counts: other load only ever adds time.
const ROUNDS: usize = 11;
/// A turn repeats the call for about this many seconds, so that the first, cold call weighs little.
const TURN: f64 = 0.02;

pub(super) type Call = Box<dyn Fn() -> Vec<f64>>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Ours,
    Peer,
    /// A plain COS pricer on our own kernels.
    Cosine,
    /// The model's evaluations alone, which give no prices.
    Floor,
}

pub(super) struct Contender {
    pub(super) role: Role,
    pub(super) name: &'static str,
    pub(super) settings: String,
    /// What is timed.
    pub(super) work: Box<dyn Fn()>,
    /// What that work gives.
    pub(super) values: Vec<f64>,
}

impl Contender {
    /// One whose own kind of result is `read` outside the timing.
    pub(super) fn ours<T>(
        work: impl Fn() -> T + 'static,
        read: impl Fn(T) -> Result<Vec<f64>>,
    ) -> Result<Self> {
        let (values, settings) = (read(work())?, "default".to_owned());
        Ok(Self {
            role: Role::Ours,
            name: "legendre",
            settings,
            work: Box::new(move || drop(black_box(work()))),
            values,
        })
    }

    pub(super) fn new(role: Role, name: &'static str, settings: String, call: Call) -> Self {
        Self {
            role,
            name,
            settings,
            values: call(),
            work: Box::new(move || drop(black_box(call()))),
        }
    }
}

pub(super) struct Workload {
    pub(super) name: String,
    pub(super) reference: Vec<f64>,
    /// The largest error that a contender may have.
    pub(super) accuracy: f64,
    /// Ours first.
    pub(super) contenders: Vec<Contender>,
    /// What the Python peers need to know, beyond the reference and the accuracy.
    pub(super) request: Value,
}

pub(super) struct Entry {
    pub(super) role: Role,
    pub(super) name: String,
    pub(super) settings: String,
    pub(super) error: f64,
    pub(super) micros: f64,
    runner: Runner,
}

enum Runner {
    Rust(Box<dyn Fn()>),
    /// The index of a peer in the Python process.
    Python(usize),
}

pub(super) struct Race {
    pub(super) workload: String,
    /// Ours first.
    pub(super) entries: Vec<Entry>,
}

/// The largest difference; infinite if there is a NaN.
pub(super) fn max_error(values: &[f64], reference: &[f64]) -> f64 {
    let errors = values.iter().zip(reference).map(|(value, want)| (value - want).abs());
    errors.map(|error| if error.is_nan() { f64::INFINITY } else { error }).fold(0.0, f64::max)
}

/// Every round goes through every workload, so that a busy spell cannot take all the turns of one.
pub(super) fn run(workloads: Vec<Workload>, mut python: Option<&mut Python>) -> Result<Vec<Race>> {
    let enter = |workload| enter(workload, python.as_deref_mut());
    let mut races = workloads.into_iter().map(enter).collect::<Result<Vec<_>>>()?;
    for round in 1..=ROUNDS {
        eprintln!("timing round {round} of {ROUNDS}");
        for entry in races.iter_mut().flat_map(|race| &mut race.entries) {
            let calls = (TURN * 1e6 / entry.micros) as usize + 1;
            let seconds = match (&entry.runner, &mut python) {
                (Runner::Rust(work), _) => seconds(calls, work),
                (Runner::Python(peer), Some(python)) => python.time(*peer, calls)?,
                (Runner::Python(_), None) => continue,
            };
            entry.micros = entry.micros.min(1e6 * seconds / calls as f64);
        }
    }
    Ok(races)
}

/// Checks each contender's error, and brings in the Python peers.
fn enter(workload: Workload, python: Option<&mut Python>) -> Result<Race> {
    let Workload { name: workload, reference, accuracy, contenders, mut request } = workload;
    let (mut entries, micros) = (Vec::new(), f64::INFINITY);
    for Contender { role, name, settings, work, values } in contenders {
        let error = max_error(&values, &reference);
        ensure!(
            error <= accuracy,
            "{name} is off by {error:.1e} on {workload}, and may be by {accuracy:.0e}"
        );
        entries.push(Entry {
            role,
            name: name.to_owned(),
            settings,
            error,
            micros,
            runner: Runner::Rust(work),
        });
    }
    if let Some(python) = python {
        eprintln!("finding the peers' cheapest settings for {workload}");
        (request["reference"], request["accuracy"]) = (json!(reference), json!(accuracy));
        for Peer { index, name, settings, error } in python.prepare(&request)? {
            entries.push(Entry {
                role: Role::Peer,
                name,
                settings,
                error,
                micros,
                runner: Runner::Python(index),
            });
        }
    }
    Ok(Race { workload, entries })
}

fn seconds(calls: usize, work: impl Fn()) -> f64 {
    let start = Instant::now();
    (0..calls).for_each(|_| work());
    start.elapsed().as_secs_f64()
}

/// The microseconds of one call, at best, over turns of `calls` each.
pub(super) fn micros<T>(calls: usize, work: impl Fn() -> T) -> f64 {
    let turn = |_| 1e6 * seconds(calls, || drop(black_box(work()))) / calls as f64;
    (0..ROUNDS).map(turn).fold(f64::INFINITY, f64::min)
}
