//! The `legendre` command: reading, printing and plotting around the pricing libraries.

mod input;
mod output;
mod plot;
mod progress;
mod threads;

use std::io;
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

/// Price options from characteristic functions, each with a bound on its error
#[derive(Parser)]
#[command(name = "legendre", version, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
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

fn main() -> ExitCode {
    match run(Cli::parse().command) {
        Ok(Verdict::AllOk) => ExitCode::SUCCESS,
        Ok(Verdict::SomeFailed) => ExitCode::from(1),
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            progress::say(format_args!("{error:#}"));
            ExitCode::from(2)
        }
    }
}

fn run(command: Command) -> Result<Verdict> {
    match command {
        Command::Completions { shell } => {
            // The generator panics if it cannot write, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "legendre", &mut script);
            io::Write::write_all(&mut io::stdout(), &script)?;
            Ok(Verdict::AllOk)
        }
    }
}

/// Whether the reader of our output, such as `head`, has seen enough.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    causes.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
