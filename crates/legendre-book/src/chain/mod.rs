//! Reading an option chain, in whatever layout its source gave it, as quotes to fit a model to.
//!
//! Nothing here knows a particular file. The columns are found from their names and their values.
//! The rows of one underlying on one day are kept as the table streams by. What holds for all of
//! them is then settled, and where it cannot be, the error names the flag that would settle it.
//! [`Options`] has a setting for each such flag.
//!
//! # Fit a model to a chain, and save it
//!
//! ```
//! use legendre_book::chain::{self, Options};
//! use legendre_book::legendre_calibrate::{Calibration, Family};
//! use legendre_book::{ReadOptions, Table, saved};
//!
//! let csv = "days,strike,call,put\n91,95,8.368,2.427\n91,100,5.463,4.473\n91,105,3.338,7.299";
//! let table = Table::from_reader("chain.csv", csv.as_bytes(), &ReadOptions::default())?;
//! let mut notes = Vec::new();
//! let chain = chain::read(table, &Options::default(), &mut notes)?;
//! assert!((chain.quotes()[0].expiry().forward() - 101.0).abs() < 0.01); // by put-call parity
//!
//! let fit = Calibration::new(Family::named("black-scholes")?).fit(chain.quotes())?;
//! chain::review(&fit, &mut notes);
//! assert!(notes.is_empty() && (fit.model().values()[0] - 0.25).abs() < 0.001);
//! println!("{}", saved::to_json(&fit, &chain));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Take one underlying from columns in memory
//!
//! ```
//! use legendre_book::chain::{self, Options};
//! use legendre_book::legendre_calibrate::Selection;
//! use legendre_book::{Column, ReadOptions, Settings, Table};
//!
//! let columns = [
//!     ("ticker", Column::from(["HP", "HP", "HPQ"])),
//!     ("years", Column::from([0.5, 2.0, 0.5])),
//!     ("strike", Column::from([40.0, 40.0, 30.0])),
//!     ("iv", Column::from([0.42, 0.39, 0.28])),
//! ];
//! let mut options = Options::default().with_setting("underlying", "HP")?.with_setting("spot", "38.5")?;
//! options.selection = Selection::default().with_max_days(365.0)?;
//!
//! let table = Table::from_columns(columns, &ReadOptions::default())?;
//! let chain = chain::read(table, &options, &mut Vec::new())?;
//! assert_eq!(chain.quotes().len(), 1);
//! assert_eq!(chain.dropped().to_string(), "1 other underlying, 1 too far from expiry");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod clock;
mod columns;
mod days;
mod entry;
mod exercise;
mod intraday;
mod leg;
mod mixture;
mod money;
mod offer;
mod options;
mod ranking;
mod review;
mod scales;
mod search;
mod settings;
mod sieve;
#[cfg(feature = "plot")]
mod smiles;
mod tally;
mod titles;
mod underlying;

use legendre_calibrate::{Chain, Expiry, Quote};

pub use options::Options;
pub use ranking::Ranking;
pub use review::review;
pub use search::Search;
#[cfg(feature = "plot")]
pub(crate) use smiles::chart as chart_of_smiles;
#[cfg(feature = "plot")]
pub use smiles::smiles;
pub use tally::Dropped;

use crate::error::{Error, Result, require};
use crate::table::{Body, Heading, Rows, Table};
use crate::{Field, Note};
use clock::Clock;
use columns::ChainLayout;
use entry::Entry;
use offer::{Offer, OfferReader};
use sieve::Sieve;
use tally::OTHER_DATE;

/// The quotes of one underlying at one time, and the count of the options that were left out.
#[derive(Clone, Debug)]
pub struct OptionChain {
    selected: Chain,
    dropped: Dropped,
    cash_dividends: Vec<(f64, f64)>,
    is_american: bool,
}

impl OptionChain {
    /// The quotes to fit, by maturity and then strike. There is at least one.
    pub fn quotes(&self) -> &[Quote] {
        self.selected.quotes()
    }

    /// The price of the underlying, if the file or the options give it.
    pub fn spot(&self) -> Option<f64> {
        self.selected.spot()
    }

    /// Whether put-call parity gave this expiry its forward, rather than a spot and rates.
    pub fn is_implied(&self, expiry: Expiry) -> bool {
        self.selected.is_implied(expiry)
    }

    /// Whether any quotes were of American options. They stand here as the European ones that have the
    /// same volatilities.
    pub fn is_american(&self) -> bool {
        self.is_american
    }

    /// The cash dividends that are still to be paid, as times in years and amounts.
    pub fn cash_dividends(&self) -> &[(f64, f64)] {
        &self.cash_dividends
    }

    /// The other options of the table, counted by the reason that they make no quote.
    pub fn dropped(&self) -> &Dropped {
        &self.dropped
    }
}

/// Reads the chain in `table`, and adds to `notes` what it had to leave out or assume.
///
/// The table may have any length. Up to a million rows of the chosen underlying and day are kept.
///
/// # Errors
///
/// If the table is not a chain, mixes different things, leaves something open that `options` do not
/// settle, or has no quote to fit.
pub fn read(
    mut table: Table,
    options: &Options,
    notes: &mut Vec<Note>,
) -> Result<OptionChain, Error> {
    notes.extend(table.take_notes());
    let Table { heading, mut body } = table;
    select(&heading, &mut body, options, notes)
        .map_err(|error| error.during(format!("cannot use {}", heading.name)))
}

fn select(
    heading: &Heading,
    body: &mut Body,
    options: &Options,
    notes: &mut Vec<Note>,
) -> Result<OptionChain> {
    require!(heading.sample().next().is_some(), Format, "it has no rows below the header");
    let layout = ChainLayout::find(heading, options, notes)?;
    let mut sieve = Sieve::run(heading, body, &layout, options, notes)?;
    let parts = sieve.take_rows();
    let Sieve { days, tickers, mut tally, .. } = sieve;
    let rows = parts.iter().flat_map(Rows::iter);
    let kept = rows.flat_map(|row| layout.legs.iter().map(move |leg| Entry { heading, row, leg }));
    let kept: Vec<_> = kept.collect();

    let calendar = days.settle(&kept, layout.is_date_guessed, options, notes)?;
    let mut entries = Vec::new();
    for entry in kept {
        match entry.moment(Field::Date, calendar.order) {
            Ok(Some(date)) if Some(date.day) != calendar.chosen => tally.exclude(OTHER_DATE, 1),
            Ok(_) => entries.push(entry),
            Err(fault) => tally.reject(fault, 1, notes)?,
        }
    }
    require!(!entries.is_empty(), Format, "none of its rows can be read");

    let clock = Clock::new(&entries, &calendar, layout.is_date_guessed, options, notes)?;
    let reader = OfferReader::new(&entries, layout.quotes, clock, tickers.are_several(), options)?;
    let mut offers = Vec::new();
    for &entry in &entries {
        match reader.offer(entry) {
            Ok(offer) => offers.push(offer),
            Err(fault) => tally.reject(fault, 1, notes)?,
        }
    }
    mixture::check(&offers, options, notes)?;
    money::unscale_strikes(&mut offers, layout.quotes, options, notes)?;
    let (quotes, unit) = money::judge_prices(&offers, layout.quotes, options, notes)?;
    review::inputs(&entries, options, notes);
    let cash_dividends = exercise::cash_dividends(&entries, &calendar, options, notes)?;
    let early = exercise::settle(&offers, (quotes, unit), options, notes)?;

    let listing = |(offer, &early): (&Offer, _)| offer.listing(quotes).with_early_exercise(early);
    let listings: Vec<_> = offers.iter().zip(&early).map(listing).collect();
    let selection = options.selection.with_price_unit(unit);
    let selected =
        selection.select_with_dividends(&listings, &cash_dividends).map_err(Error::invalid)?;
    let dropped = tally.finish(&selected);
    let ways_back = selected.dropped().filter_map(|(reason, _)| review::way_back(reason));
    let ways_back: String = ways_back.map(|way| format!("; {way}")).collect();
    require!(
        !selected.quotes().is_empty(),
        Invalid,
        "no quote is left to fit (dropped: {dropped}){ways_back}"
    );
    review::forwards(&selected, entries[0], options, notes);
    exercise::review(&selected, &offers, options, notes);
    Ok(OptionChain { selected, dropped, cash_dividends, is_american: early.contains(&true) })
}
