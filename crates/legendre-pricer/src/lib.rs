//! Option prices from characteristic functions, by Legendre series. Every price comes with its error,
//! and the only setting is the tolerance.
//!
//! # Price an option
//!
//! ```
//! use legendre_pricer::{Contract, Market, Model, Pricer};
//!
//! let model = Model::heston(0.04, 4.0, 0.25, 1.0, -0.5)?;
//! let market = Market::new(100.0, 0.01, 0.02)?; // spot, rate, dividend yield
//! let price = Pricer::new(&model, &market, 1.0)?.price(Contract::call(100.0))?;
//!
//! // Lewis's published value lies within the stated error, which is within 1e-10 of spot.
//! assert!((price.value() - 16.070154917028834).abs() <= price.error());
//! assert!(price.error() <= 1e-8);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Price a chain, with Greeks
//!
//! Contracts passed together share one expansion, so a hundred strikes cost little more than one.
//!
//! ```
//! use legendre_pricer::{Contract, Market, Model, Pricer};
//!
//! let model: Model = "kou sigma=0.16 lambda=1 p=0.4 eta1=10 eta2=5".parse()?;
//! let pricer = Pricer::new(&model, &Market::new(100.0, 0.05, 0.0)?, 0.5)?;
//! for row in pricer.greeks(&[90.0, 100.0, 110.0].map(Contract::put)).iter() {
//!     println!("{} {} {}", row.price()?, row.delta()?, row.sensitivity("sigma")?);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Keep relative accuracy in the wings
//!
//! ```
//! use legendre_pricer::{Contract, Market, Model, Pricer, Tolerance};
//!
//! let model = Model::black_scholes(0.2)?;
//! let pricer = Pricer::new(&model, &Market::new(100.0, 0.0, 0.0)?, 0.01)?
//!     .with_tolerance(Tolerance::default().with_relative(1e-8)?);
//! let price = pricer.price(Contract::call(180.0))?;
//! assert!(price.value() < 1e-180 && price.error() <= 1e-8 * price.value());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Where to look
//!
//! | For | See |
//! | --- | --- |
//! | European and forward-start prices, Greeks and implied volatilities | [`Pricer`] |
//! | Options that pay in another currency | [`Quanto`] |
//! | Spread and exchange options | [`two_assets`] |
//! | Many options that each have their own model, as columns | [`Rows`] |
//! | Rates and dividend yields that depend on the maturity | [`Curves`] |
//! | Bermudan, American and barrier options, and cash dividends | [`exotic`] |
//! | Asians, lookbacks, cliquets, and variance swaps and calls | [`exotic::PathPricer`] |
//! | Densities, quantiles and general payoffs | [`density`] |
//! | The method of Hok and Chan as published, and its error analysis | [`paper`] |
//! | A model of your own | `charfn_models::Formula` |
//!
//! # Accuracy
//!
//! The error of a European price covers aliasing, truncation and rounding. Aliasing and the dropped
//! degrees are bounded by proof; so are the dropped frequencies of calls and puts, given that the
//! model's characteristic function falls as its `Formula::revival` says.
//! Rounding, the errors of Greeks, and the quadrature that takes over where that function decays
//! slowly are estimated, with margin.
//!
//! # Save and load
//!
//! With the `serde` feature, models, markets, curves, contracts, payoffs, tolerances, estimates, and
//! exotic options and their results can be serialised. Reading one validates it as its constructor does, and
//! refuses unknown fields.
//!
//! # Errors
//!
//! A result that misses its tolerance is an [`Error::Tolerance`], which carries the best value
//! found. Each contract of a chain succeeds or fails alone.
//!
//! Making a model fails with a [`ModelError`], which is a type of its own. To use `?` on both, return
//! `Box<dyn std::error::Error>` or the like.

pub mod black;
mod column;
mod contract;
mod curve;
mod curves;
pub mod density;
mod error;
mod estimate;
mod european;
pub mod exotic;
mod greek;
mod market;
mod outcome;
pub mod paper;
mod refinement;
mod source;
mod tolerance;
pub mod two_assets;

pub use charfn_models::{self, Family, Model, ModelError};
pub use contract::{Contract, Payoff};
pub use curve::Curve;
pub use curves::Curves;
pub use error::{Error, UnknownName};
pub use estimate::Estimate;
pub use european::{Gradient, GradientTable, GreekTable, Greeks, Pricer, Quanto, RowError, Rows};
pub use greek::Greek;
pub use market::Market;
pub use tolerance::Tolerance;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
