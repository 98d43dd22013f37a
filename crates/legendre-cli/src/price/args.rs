//! The flags of `legendre price` and `legendre implied`.

use std::path::PathBuf;

use anyhow::Result;
use clap::ValueHint;
use legendre_book::{Book, Conventions, ReadOptions, Request};

use super::inputs::InputFlags;
use crate::input::READING;
use crate::output::FormatArg;
use crate::plot;
use crate::progress::say;
use crate::settings::Flags;
use crate::threads::ThreadsArg;

pub(crate) const EXAMPLES: &str = "\
Any parameter that the model leaves out is also a column and a flag: --model heston --kappa 1.5 …

Examples:
  legendre price book.csv --greeks --format json
  legendre price strikes.csv --model fit.json --date 2026-01-02
  legendre price positions.csv --model black-scholes --spot 90:110:5 --totals --by desk
  legendre price --model 'heston v0=0.04 kappa=1.5 theta=0.04 xi=0.3 rho=-0.7' \\
      --spot 100 --strike 80:120:5 --maturity 1m,6m,1y --implied-vol --plot smile.svg
  legendre price --model 'nig alpha=15 beta=-5 delta=0.5' --spot 100 --strike 100 \\
      --maturity 1y --rate 5% --contract put --exercise bermudan --dates 12

Exit status: 0 if every row is ok, 1 if some are not (all are still written), 2 if nothing could
be done.";

pub(crate) const IMPLIED_EXAMPLES: &str = "\
Examples:
  legendre implied quotes.csv --spot 100 --rate '6m:4.1% 2y:3.8%' --date 2026-01-02 --greeks
  legendre implied --price 6.03 --forward 101 --rate 5% --strike 100 --maturity 6m

Exit status: 0 if every row has a volatility, 1 if some have none (all are still written), 2 if
nothing could be done.";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The largest error, as a share of spot (of 1 for digitals and notionals) [default: 1e-10 for
    /// Europeans; 1e-8 with dates or two assets; 1e-6 if American or continuous; more under Heston]
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    pub(super) tol: Option<f64>,

    /// Also keep the error under X times the price
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    pub(super) rel_tol: Option<f64>,

    /// Add the Black-Scholes implied volatility of calls and puts, good to 1e-8; with early exercise or
    /// cash dividends, to 100 times the tolerance
    #[arg(long)]
    pub(super) implied_vol: bool,

    /// Add delta, gamma, theta (per year), rho, vega, and d_NAME for each model parameter; none scaled.
    /// --greeks=delta,gamma adds only those
    #[arg(long, value_name = "NAMES", num_args = 0..=1, require_equals = true, value_delimiter = ',')]
    pub(super) greeks: Option<Vec<String>>,

    /// Write one row of sums instead: each price and Greek times its quantity and multiplier
    #[arg(long, conflicts_with_all = ["implied_vol", "plot"])]
    pub(super) totals: bool,

    /// With --totals, write a row for each value of these columns
    #[arg(long, value_name = "COLUMN", requires = "totals", value_delimiter = ',')]
    pub(super) by: Vec<String>,

    /// Draw the prices, with --greeks the Greeks too, or with --implied-vol the smiles
    #[arg(long, value_name = "FILE.svg", value_parser = plot::svg_path)]
    pub(super) plot: Option<PathBuf>,

    #[command(flatten)]
    pub(super) book: BookArgs,

    #[command(flatten)]
    inputs: InputFlags<true>,
}

#[derive(clap::Args)]
pub(crate) struct ImpliedArgs {
    /// Add the Black-Scholes delta, gamma, theta (per year), rho and vega at that volatility.
    /// --greeks=delta,vega adds only those
    #[arg(long, value_name = "NAMES", num_args = 0..=1, require_equals = true, value_delimiter = ',')]
    greeks: Option<Vec<String>>,

    #[command(flatten)]
    pub(super) book: BookArgs,

    #[command(flatten)]
    inputs: InputFlags<false>,
}

/// What both commands take.
#[derive(clap::Args)]
pub(super) struct BookArgs {
    /// A book with one option a row, or - for standard input. Without it, the flags make the book
    #[arg(value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,

    #[command(flatten)]
    pub(super) format: FormatArg,

    #[command(flatten)]
    pub(super) threads: ThreadsArg,

    #[command(flatten, next_help_heading = READING)]
    read: Flags<ReadOptions>,

    #[command(flatten, next_help_heading = READING)]
    conventions: Flags<Conventions>,
}

impl Args {
    pub(super) fn request(&self) -> Result<Request<'_>> {
        let request = self
            .inputs
            .request()
            .with_tolerance(self.tol)
            .with_relative_tolerance(self.rel_tol)
            .with_implied_vol(self.implied_vol);
        with_greeks(request, self.greeks.as_deref())
    }
}

impl ImpliedArgs {
    pub(super) fn request(&self) -> Result<Request<'_>> {
        with_greeks(self.inputs.request(), self.greeks.as_deref())
    }
}

/// `--greeks` with no names asks for all of them.
fn with_greeks<'a>(request: Request<'a>, names: Option<&[String]>) -> Result<Request<'a>> {
    Ok(match names {
        None => request,
        Some([]) => request.with_greeks(true),
        Some(names) => request.with_some_greeks(names)?,
    })
}

impl BookArgs {
    /// The book in the file, or the one that the flags make.
    pub(super) fn open<'a>(&'a self, request: Request<'a>) -> Result<Book<'a>> {
        let request = request.with_conventions(self.conventions.read()?);
        if let Some(path) = &self.file {
            return Book::open(|| self.read.open(path), &request);
        }
        let book = Book::grid(&request)?;
        if let Some(name) = self.read.first() {
            say(format_args!("warning: --{name} has no effect without a FILE"));
        }
        Ok(book)
    }
}
