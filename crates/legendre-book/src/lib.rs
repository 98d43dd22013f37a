//! Books of options and option chains, from files as people save them or from columns in memory.
//! This is the library behind the `legendre` command.
//!
//! A [`Table`] is the input of everything here. Its columns are recognised by their names and values
//! as [`Field`]s. A [`Book`] prices one as a [`Request`] asks, and [`chain`] reads one as quotes to
//! fit a model to.
//!
//! # Price columns of numbers
//!
//! Each input is a column, or one value for every row. Numbers are never turned into text.
//!
//! ```
//! use legendre_book::{Book, Column, Field, ReadOptions, Request, Table};
//!
//! let strikes = vec![90.0, 100.0, -1.0];
//! let columns = [
//!     ("strike", Column::from(&strikes[..])),
//!     ("contract", Column::from(["put", "call", "call"])),
//!     ("sigma", Column::from([0.25, 0.2, 0.2])),
//! ];
//! let request = Request::price()
//!     .with(Field::Model, "black-scholes")
//!     .with(Field::Spot, 100.0)
//!     .with(Field::Maturity, "1y")
//!     .with(Field::Rate, 0.05)
//!     .with_greeks(true);
//!
//! let table = Table::from_columns(columns, &ReadOptions::default())?;
//! let results = Book::new(table, &request)?.collect()?;
//! assert!((results.column("price").unwrap()[1] - 10.45058357).abs() < 1e-8);
//!
//! // A bad row costs only that row.
//! let faults: Vec<_> = results.faults().collect();
//! assert_eq!(faults, [(2, "strike is '-1': expected a finite number above 0")]);
//! # Ok::<(), legendre_book::Error>(())
//! ```
//!
//! # Find implied volatilities
//!
//! ```
//! use legendre_book::{Book, Column, Field, Moment, ReadOptions, Request, Table};
//!
//! let expiries = [Moment::on(2026, 4, 3), Moment::on(2027, 1, 2)];
//! let columns = [("expiry", Column::from(expiries)), ("price", Column::from([4.1, 7.96556746]))];
//! let request = Request::implied()
//!     .with(Field::Date, Moment::on(2026, 1, 2))
//!     .with(Field::Forward, 100.0)
//!     .with(Field::Strike, 100.0);
//!
//! let table = Table::from_columns(columns, &ReadOptions::default())?;
//! let results = Book::new(table, &request)?.collect()?;
//! assert!((results.column("implied_vol").unwrap()[1] - 0.2).abs() < 1e-9);
//! # Ok::<(), legendre_book::Error>(())
//! ```
//!
//! # Add up a file of positions over a ladder of spots
//!
//! [`Table::open`] reads a path in the same way.
//!
//! ```
//! use legendre_book::{Book, Field, ReadOptions, Request, Table};
//!
//! let file = "Desk;K;Put/Call;Qty\nA;95,5;P;10\nA;105;C;-10\nB;100;C;4\n";
//! let table = Table::from_reader("positions", file.as_bytes(), &ReadOptions::default())?;
//! let request = Request::price()
//!     .with(Field::Model, "heston v0=0.04 kappa=1.5 theta=0.04 xi=0.3 rho=-0.7")
//!     .with(Field::Spot, "90:110:10")
//!     .with(Field::Maturity, "3m");
//!
//! let totals = Book::new(table, &request)?.totals(&["Desk"], |_, _| ())?;
//! assert_eq!(totals.columns(), ["spot", "Desk", "value", "error", "status"]);
//! assert!(totals.is_ok() && totals.rows().len() == 6);
//! for note in totals.notes() {
//!     eprintln!("{note}"); // reading the column 'K' as strike, …
//! }
//! # Ok::<(), legendre_book::Error>(())
//! ```
//!
//! # Errors and notes
//!
//! Nothing is printed. What stops all the work is an [`Error`], what stops one row is that row's
//! status, and what the user should know of work that went on is a [`Note`]. Show the notes: they
//! are how a column that looks like an input but has no effect is pointed out.
//!
//! # Where to look
//!
//! | For | See |
//! | --- | --- |
//! | Every input and its meaning | [`Field`] |
//! | A book too large to hold | [`Book::stream`], with [`output`] to write it |
//! | Arrays that broadcast, at the speed of the pricer itself | [`Arrays`] |
//! | A column with an unusual name | [`ReadOptions::with_column`] |
//! | Quotes for a calibration, and its result | [`chain`], [`saved`] |
//! | Tables of a density, and of the models | [`density`], [`catalog`] |
//! | A sheet, an encoding, a unit or any other flag of the command | [`Settings::with_setting`] |
//! | Flags or keywords for a program of your own | [`Setting`], [`Keyword`] |
//! | Models, calibrations and fits, with no further dependency | [`legendre_pricer`], [`legendre_calibrate`] |

mod any_model;
pub mod catalog;
mod cell;
pub mod chain;
mod conventions;
pub mod density;
mod error;
mod format;
mod model;
mod notation;
mod note;
pub mod output;
#[cfg(feature = "plot")]
pub mod plot;
mod price;
pub mod saved;
mod setting;
mod table;
mod vocabulary;

pub use cell::Cell;
pub use conventions::Conventions;
pub use error::{Error, ErrorKind};
pub use legendre_calibrate;
pub use legendre_pricer;
pub use notation::dates::Moment;
pub use notation::list::read_list;
pub use note::{Note, NoteKind};
pub use price::{
    Array, Arrays, Book, GroupCount, Keyword, Priced, PricedRow, Request, Results, Summary, Totals,
};
pub use setting::{Form, Setting, Settings};
pub use table::{Column, ReadOptions, Table};
pub use vocabulary::Field;

use notation::dates::DateOrder;
use notation::number::Decimal;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
