//! `cargo xtask stress`: random European cases, each held against independent values.
//!
//! A bound is broken when a result and a reference differ by more than their two errors together.
//! The references are a Poisson sum of Black prices ([`series`]), a plain quadrature on a bent
//! contour ([`quadrature`]), and the pricer itself at a far tighter tolerance.

mod case;
#[path = "../../../crates/charfn-models/tests/models/draw.rs"]
mod draw;
mod judge;
mod quadrature;
mod series;
mod tally;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use anyhow::{Result, ensure};
use rayon::prelude::*;

use case::Case;
use tally::Tally;

/// The flags of `cargo xtask stress`.
#[derive(clap::Args)]
pub(crate) struct Options {
    /// How many cases to run. A case is one model, one maturity and up to 120 contracts.
    #[arg(long, default_value_t = 100_000)]
    cases: u64,
    /// The seed of the draws.
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The number of the first case. With `--cases 1`, this repeats one case.
    #[arg(long, default_value_t = 0)]
    first: u64,
    /// How many inputs to print for each kind of fault and refusal.
    #[arg(long, default_value_t = 1)]
    examples: usize,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let began = Instant::now();
    let tally = tally(options);
    println!("{tally}");
    if let Some((time, case)) = tally.slowest(|number| Case::draw(options.seed, number)) {
        println!("slowest: {time:.1?} for {} contracts\n    {}", case.contracts.len(), case.at(0));
    }
    println!("seed {}, {:.1?} in all", options.seed, began.elapsed());
    ensure!(tally.faults() == 0, "{} broken bounds or panics", tally.faults());
    Ok(())
}

fn tally(options: &Options) -> Tally {
    let empty = || Tally::new(options.examples);
    (options.first..options.first.saturating_add(options.cases))
        .into_par_iter()
        .fold(empty, |mut tally, number| {
            let case = Case::draw(options.seed, number);
            if catch_unwind(AssertUnwindSafe(|| judge::judge(&case, &mut tally))).is_err() {
                tally.fault("panic".to_owned(), case.at(0));
            }
            tally
        })
        .reduce(empty, Tally::merge)
}

/// A value found without the engines, and its own error.
#[derive(Clone, Copy, Debug)]
struct Reference {
    value: f64,
    error: f64,
}

impl Reference {
    const UNKNOWN: Self = Self { value: 0.0, error: f64::INFINITY };

    fn agrees_with(self, other: Self) -> bool {
        (self.value - other.value).abs() <= self.error + other.error
    }
}

impl From<legendre_pricer::Estimate> for Reference {
    fn from(estimate: legendre_pricer::Estimate) -> Self {
        Self { value: estimate.value(), error: estimate.error() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_and_the_quadrature_agree() {
        let mut compared = 0;
        for case in (0..2000).map(|number| Case::draw(0, number)) {
            let Some(series) = series::price(&case, case.contracts[0]) else { continue };
            let quadrature = quadrature::values(&case, case.contracts[0], false)[0];
            assert!(series.agrees_with(quadrature), "{series:?} {quadrature:?} {}", case.at(0));
            compared += usize::from(series.error + quadrature.error < 1e-10 * series.value);
        }
        assert!(compared > 300, "only {compared} sharp comparisons");
    }
}
