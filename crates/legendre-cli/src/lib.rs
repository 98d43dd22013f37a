//! The `legendre` command: flags, tables and progress around `legendre-book`.
//!
//! Install it with `cargo install --locked --path crates/legendre-cli`, and start from `legendre --help`.
//!
//! It is a library only so that the Python package can install the same command.

mod calibrate;
mod density;
mod input;
mod models;
mod output;
mod plot;
mod price;
mod progress;
mod settings;
mod threads;

use std::ffi::OsString;
use std::io::{self, Write};

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

const EXAMPLES: &str = "\
Examples:
  legendre price book.csv
  legendre price --model 'black-scholes sigma=0.2' --spot 100 --strike 90,100,110 --maturity 6m
  legendre implied quotes.csv --spot 100 --rate 4% --date 2026-01-02
  legendre calibrate chain.csv --model heston --format json > fit.json
  legendre density --model fit.json --maturity 1y --plot density.svg

`legendre COMMAND --help` has the flags and more examples.";

/// Price options from characteristic functions, each with its error
#[derive(Parser)]
#[command(name = "legendre", version, max_term_width = 100, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Price a book of options, from a file or from flags
    #[command(after_help = price::EXAMPLES)]
    Price(Box<price::Args>),

    /// Find the Black-Scholes volatilities of market prices
    #[command(after_help = price::IMPLIED_EXAMPLES)]
    Implied(Box<price::ImpliedArgs>),

    /// Tabulate the density and distribution function of ln(S_T/S_0)
    #[command(after_help = density::EXAMPLES)]
    Density(Box<density::Args>),

    /// Fit a model to an option chain
    #[command(after_help = calibrate::EXAMPLES)]
    Calibrate(Box<calibrate::Args>),

    /// List the models, with the meaning and valid range of each parameter
    #[command(after_help = models::EXAMPLES)]
    Models(models::Args),

    /// Print a script that completes commands and flags in a shell
    #[command(after_help = "Example:\n  source <(legendre completions bash)")]
    Completions { shell: clap_complete::Shell },
}

/// How a command that ran to its end went. One that could not returns an error, and exits with 2.
#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    /// Exit 0.
    AllOk,
    /// Exit 1: the output is complete, but some of it is not `ok`.
    SomeFailed,
}

/// Runs the command on the standard streams, and returns its exit status. The first of the `arguments`
/// is the name of the program.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments: Vec<_> = arguments.into_iter().collect();
    price::expect_parameters(&arguments);
    let command = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli.command,
        Err(usage) => {
            // Help is such an error too. If nobody is reading it, there is nobody to tell.
            let _ = usage.print();
            return if usage.use_stderr() { 2 } else { 0 };
        }
    };
    let flushed = |verdict| Ok(io::stdout().flush().map(|()| verdict)?);
    match execute(command).and_then(flushed) {
        Ok(Verdict::AllOk) => 0,
        Ok(Verdict::SomeFailed) => 1,
        Err(error) if is_closed_pipe(&error) => 0,
        Err(error) => {
            // Errors of reading and plotting come with their file's name; only those of printing are bare.
            let is_bare = error.chain().next().is_some_and(|error| error.is::<io::Error>());
            let context = if is_bare { "cannot write the output: " } else { "" };
            progress::say(format_args!("{context}{error:#}"));
            2
        }
    }
}

fn execute(command: Command) -> Result<Verdict> {
    match command {
        Command::Price(args) => price::run(*args),
        Command::Implied(args) => price::run_implied(*args),
        Command::Calibrate(args) => calibrate::run(*args),
        Command::Density(args) => density::run(*args),
        Command::Models(args) => models::run(args),
        Command::Completions { shell } => {
            // The generator panics if it cannot write, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "legendre", &mut script);
            io::stdout().write_all(&script)?;
            Ok(Verdict::AllOk)
        }
    }
}

/// Whether the reader of our output, such as `head`, has seen enough.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    causes.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
