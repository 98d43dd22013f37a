//! Maintenance commands for the workspace.

mod api;
mod bench;
mod bounds;
mod experiments;
mod figures;
mod generated;
mod links;
mod snapshots;
mod stress;
mod tables;

use anyhow::{Result, ensure};
use clap::Parser;

use crate::generated::Mode;

/// Maintenance commands for the workspace.
#[derive(Parser)]
#[command(name = "xtask", bin_name = "cargo xtask")]
enum Command {
    /// Regenerate the high-precision tables for the tests, and the Gauss-Legendre coefficients.
    Tables,
    /// Hold the paper's error bounds against its measured errors, and regenerate docs/bounds.md.
    Bounds,
    /// Regenerate the manual's SVG figures in docs/figures.
    Figures,
    /// Regenerate the regression snapshots of prices, Greeks and densities.
    Snapshots,
    /// Regenerate the record of the public API in xtask/api.
    Api,
    /// Change nothing, and fail if a generated file has drifted or a bound is broken.
    Check,
    /// Fail on a dead link in the Markdown files, or in the pages that `cargo doc` has built.
    Links,
    /// Compare random prices, Greeks, volatilities and densities with independent values.
    Stress(stress::Options),
    /// Time this library and its peers side by side, at equal accuracy.
    Bench(bench::Options),
    /// The child process of `snapshots` and `check`.
    #[command(name = snapshots::CHILD_COMMAND, hide = true)]
    AssertSnapshots,
}

fn main() -> Result<()> {
    match Command::parse() {
        Command::Tables => tables::run(Mode::Write),
        Command::Bounds => bounds::run(Mode::Write),
        Command::Figures => figures::run(Mode::Write),
        Command::Snapshots => snapshots::run(Mode::Write),
        Command::Api => api::run(Mode::Write),
        Command::Check => check(),
        Command::Links => links::run(),
        Command::AssertSnapshots => snapshots::assert_all(),
        Command::Stress(options) => stress::run(&options),
        Command::Bench(options) => bench::run(&options),
    }
}

/// Runs every check, so that one failure does not hide the next.
fn check() -> Result<()> {
    let verdicts = [
        ("tables", tables::run(Mode::Check)),
        ("bounds", bounds::run(Mode::Check)),
        ("figures", figures::run(Mode::Check)),
        ("snapshots", snapshots::run(Mode::Check)),
        ("api", api::run(Mode::Check)),
    ];
    for (name, verdict) in &verdicts {
        match verdict {
            Ok(()) => eprintln!("{name}: ok"),
            Err(error) => eprintln!("{name}: {error:#}"),
        }
    }
    ensure!(verdicts.iter().all(|(_, verdict)| verdict.is_ok()), "the check failed");
    Ok(())
}
