//! Fits an option pricing model to market quotes.
//!
//! Any model of `legendre_pricer` will do, your own included. No starting point is needed: a
//! seeded global search comes first, and bounded Levenberg-Marquardt with exact Jacobians finishes.
//!
//! # Fit a smile
//!
//! ```
//! use legendre_calibrate::{Calibration, Expiry, Family, Quote};
//!
//! let expiry = Expiry::from_rates(0.5, 100.0, 0.03, 0.01)?; // maturity, spot, rate, dividend
//! let smile = [(80.0, 0.281), (90.0, 0.238), (100.0, 0.199), (110.0, 0.174), (120.0, 0.170)];
//! let quotes = smile.map(|(strike, vol)| Quote::from_vol(expiry, strike, vol));
//! let quotes = quotes.into_iter().collect::<Result<Vec<_>, _>>()?;
//!
//! let fit = Calibration::new(Family::named("nig")?).fit(&quotes)?;
//! assert!(fit.converged() && fit.rmse() < 0.005);
//! println!("{}", fit.model());
//! # Ok::<(), legendre_calibrate::Error>(())
//! ```
//!
//! # Choose quotes from a raw chain
//!
//! [`Selection`] finds each expiry's forward and discount factor by put-call parity, keeps the
//! sound out-of-the-money quotes, and counts the rest by [`Reason`].
//!
//! ```
//! use legendre_calibrate::{Listing, Premium, Reason, Selection, Side};
//!
//! let mut listings = Vec::new();
//! for (strike, call, put) in [(95.0, 8.94, 3.0), (100.0, 5.99, 5.0), (105.0, 3.54, 7.5)] {
//!     for (side, mid) in [(Side::Call, call), (Side::Put, put)] {
//!         let premium = Premium::BidAsk(mid - 0.05, mid + 0.05);
//!         listings.push(Listing::new(0.5, strike, Some(side), premium));
//!     }
//! }
//! let chain = Selection::default().select(&listings);
//! let expiry = chain.quotes()[0].expiry();
//! assert!((expiry.forward() - 101.0).abs() < 1e-9 && (expiry.discount() - 0.99).abs() < 1e-9);
//! assert_eq!(chain.dropped().collect::<Vec<_>>(), [(Reason::InTheMoney, 3)]);
//! ```
//!
//! # Fit a composition, with some values held
//!
//! ```
//! use legendre_calibrate::{Calibration, PartialModel};
//!
//! let model: PartialModel = "heston kappa=2 + kou sigma=0".parse()?;
//! let calibration = Calibration::of_open(&model)?; // It fits the other eight parameters.
//! # Ok::<(), legendre_calibrate::Error>(())
//! ```
//!
//! # Refit from yesterday's model
//!
//! ```
//! use legendre_calibrate::{Calibration, Expiry, Model, Quote, Status};
//!
//! # let expiry = Expiry::new(0.5, 101.0, 0.99)?;
//! # let smile = [(80.0, 0.281), (90.0, 0.238), (100.0, 0.199), (110.0, 0.174), (120.0, 0.170)];
//! # let quotes = smile.map(|(strike, vol)| Quote::from_vol(expiry, strike, vol).unwrap());
//! let yesterday = Model::heston(0.04, 2.0, 0.05, 0.6, -0.7)?;
//! let calibration = Calibration::local(&yesterday).with_fixed("kappa", 2.0)?;
//! let fit = calibration.with_fixed("theta", 0.05)?.fit(&quotes)?;
//! for parameter in fit.parameters().iter().filter(|p| p.status() == Status::Free) {
//!     let error = parameter.standard_error().expect("five quotes determine three parameters");
//!     println!("{} = {:.4} ± {error:.4}", parameter.name(), parameter.value());
//! }
//! # Ok::<(), legendre_calibrate::Error>(())
//! ```
//!
//! # Judge a fit
//!
//! A search that converged has found the best model of its family, which may still be a bad one.
//! [`Fit::concerns`] says what is wrong with it, and [`Fit::expiries`] where.
//!
//! ```
//! use legendre_calibrate::{Calibration, Concern, Expiry, Family, Quote};
//!
//! # let expiry = Expiry::new(0.5, 100.0, 0.99)?;
//! let smile = [(80.0, 0.24), (100.0, 0.20), (120.0, 0.22)];
//! # let quotes = smile.map(|(strike, vol)| Quote::from_vol(expiry, strike, vol).unwrap());
//! let fit = Calibration::new(Family::named("black-scholes")?).fit(&quotes)?;
//!
//! // One flat volatility, 22%, is two points too high at the money.
//! assert!((fit.expiries()[0].at_the_money_error().unwrap() - 0.02).abs() < 1e-6);
//! assert!(matches!(fit.concerns()[..], [Concern::MissesTheMoney { .. }]));
//! let (low, high) = fit.parameters()[0].confidence_interval(0.95).unwrap();
//! assert!(low < 0.20 && 0.24 < high);
//! # Ok::<(), legendre_calibrate::Error>(())
//! ```
//!
//! # Price with the fitted model
//!
//! ```
//! use legendre_calibrate::legendre_pricer::{Contract, Pricer};
//! # use legendre_calibrate::{Calibration, Expiry, Family, Quote};
//!
//! let expiry = Expiry::from_rates(0.5, 100.0, 0.03, 0.01)?;
//! let quote = Quote::from_vol(expiry, 110.0, 0.2)?;
//! let fit = Calibration::new(Family::named("black-scholes")?).fit(&[quote])?;
//!
//! let pricer = Pricer::new(fit.model(), &expiry.market(), expiry.maturity())?;
//! assert!((pricer.price(Contract::call(110.0))?.value() - quote.price()).abs() < 1e-6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Save and load
//!
//! With the `serde` feature, a [`Fit`] of a built-in model, a [`Quote`] and an [`Expiry`] can be
//! serialised. Reading one validates it and refuses unknown fields. The file that the `legendre`
//! command saves is another layout, which `legendre-book` reads and writes.
//!
//! # Errors
//!
//! A quote, bound or weight that is not valid gives an [`Error`] that names it. A hard problem does
//! not: with a flat surface, one expiry, fewer quotes than parameters or quotes that admit
//! arbitrage, the [`Fit`] still holds a valid model and finite figures. Its standard errors are
//! then large or absent, and parameters may be at their bounds.
//!
//! # Accuracy
//!
//! A descent has converged when its next step promises less than 10⁻¹⁰ of the loss, or less than an
//! error of 10⁻¹⁰ in every volatility would cost, or when ten steps have together lowered the
//! error in volatility by less than 10⁻⁷. Reported model volatilities are good to 10⁻⁸, except
//! where the model's price is under 10⁻²⁵⁰ of the forward: there the smile is continued flat.
//!
//! The global search is a heuristic, and cannot prove that its minimum is the least. The same
//! quotes, settings and seed give the same fit on any number of threads. Every search has a
//! [limit on work](Calibration::with_work_limit), and one that meets it says so among its concerns.
//!
//! Quotes are of European calls and puts. A [`Selection`](Selection#american-options) converts
//! American ones.

mod calibration;
mod chain;
mod constraint;
mod error;
mod expiry;
mod fit;
mod loss;
mod objective;
mod progress;
mod quote;
mod report;
mod search;
mod side;
mod smile;
mod statistics;
mod uncertainty;
mod unit_option;

pub use calibration::Calibration;
pub use chain::{Carry, Chain, Listing, ParityLine, Premium, PriceUnit, Reason, Selection};
pub use error::Error;
pub use expiry::{DAYS_PER_YEAR, Expiry};
pub use fit::{Concern, ExpiryFit, Fit, FittedParameter, Residual, Status};
pub use legendre_pricer::charfn_models::PartialModel;
pub use legendre_pricer::{self, Family, Model, ModelError};
pub use loss::{Loss, Weights};
pub use progress::Progress;
pub use quote::Quote;
pub use side::Side;
// Not part of the API. `legendre-book` judges columns by the same median.
#[doc(hidden)]
pub use statistics::median;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
