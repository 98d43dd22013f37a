//! Maintenance commands for the workspace.

mod bench;
mod generated;
mod stress;
mod tables;

use anyhow::Result;
use clap::Parser;

use crate::generated::Mode;

/// Maintenance commands for the workspace.
#[derive(Parser)]
#[command(name = "xtask", bin_name = "cargo xtask")]
enum Command {
    /// Regenerate the high-precision tables that the base crates and the models are tested against.
    Tables,
    /// Change nothing, and fail if a generated file has drifted.
    Check,
    /// Hold random European prices, Greeks and implied volatilities against independent values.
    Stress(stress::Options),
    /// Time us and the peers side by side, at equal accuracy.
    Bench(bench::Options),
}

fn main() -> Result<()> {
    match Command::parse() {
        Command::Tables => tables::run(Mode::Write),
        Command::Check => tables::run(Mode::Check),
        Command::Stress(options) => stress::run(&options),
        Command::Bench(options) => bench::run(&options),
    }
}
