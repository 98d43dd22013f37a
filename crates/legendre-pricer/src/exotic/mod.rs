//! Options whose value depends on more than the asset's price at maturity.
//!
//! | For | See | Models |
//! | --- | --- | --- |
//! | Bermudan, American and barrier options, and cash dividends | [`ExoticPricer`], or [`Exotic`] for one option | [Lévy](crate::Family::is_levy), Heston and Bates |
//! | Asians, lookbacks, cliquets, and variance swaps and calls | [`PathPricer`] | Lévy, and for some also Heston and Bates |
//!
//! Heston's or Bates's model may also be part of a sum with Lévy models. If a model cannot price a
//! contract, the error names those that can.
//!
//! # Price an American option
//!
//! ```
//! use legendre_pricer::exotic::Exotic;
//! use legendre_pricer::{Contract, Market, Model};
//!
//! let model = Model::black_scholes(0.25)?;
//! let market = Market::new(100.0, 0.05, 0.05)?;
//! let put = Exotic::american(Contract::put(100.0), 1.0);
//! let price = put.price(&model, &market, None)?;
//! assert!((price.value() - 9.5694453).abs() <= price.error());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Price a chain, with a curve and cash dividends
//!
//! ```
//! use legendre_pricer::exotic::{ExoticPricer, Style};
//! use legendre_pricer::{Curve, Curves, Model, Payoff};
//!
//! let model: Model = "kou sigma=0.16 lambda=1 p=0.4 eta1=10 eta2=5".parse()?;
//! let rates = Curve::new(&[(0.5, 0.041), (2.0, 0.038)])?;
//! let curves = Curves::new(100.0, rates, Curve::flat(0.0)?)?.with_cash_dividends(&[(0.25, 1.5)])?;
//! let pricer = ExoticPricer::new(&model, &curves, Style::american(1.0))?;
//! for price in pricer.chain(Payoff::Call, &[90.0, 100.0, 110.0]) {
//!     println!("{}", price?);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Price a barrier option, with delta and gamma
//!
//! ```
//! use legendre_pricer::exotic::{Barrier, Exotic, Knock, Schedule};
//! use legendre_pricer::{Contract, Market, Model};
//!
//! let model: Model = "nig alpha=15 beta=-5 delta=0.5".parse()?;
//! let market = Market::new(100.0, 0.05, 0.02)?;
//! let (daily, barrier) = (Schedule::even(1.0, 252)?, Barrier::new(Knock::DownOut, 80.0)?);
//! let put = Exotic::barrier(Contract::put(100.0), daily, barrier);
//! let greeks = put.greeks(&model, &market, None)?;
//! assert!((greeks.price()?.value() - 1.88148753).abs() < 1e-6);
//! println!("delta {}, gamma {}", greeks.delta()?, greeks.gamma()?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Price a double no-touch option under Heston
//!
//! ```
//! use legendre_pricer::exotic::{Barrier, Exotic, Knock};
//! use legendre_pricer::{Contract, Market, Model};
//!
//! let model = Model::heston(0.04, 2.0, 0.04, 0.3, -0.7)?;
//! let corridor = Barrier::double(Knock::DoubleOut, 80.0, 120.0)?;
//! let no_touch = Exotic::continuous_barrier(Contract::cash(), 0.5, corridor);
//! println!("{}", no_touch.price(&model, &Market::new(100.0, 0.05, 0.02)?, None)?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Price a chain of Asian options
//!
//! ```
//! use legendre_pricer::exotic::{Asian, PathPricer, Schedule};
//! use legendre_pricer::{Contract, Market, Model};
//!
//! let model = Model::black_scholes(0.17801)?;
//! let pricer = PathPricer::new(&model, &Market::new(100.0, 0.0367, 0.0)?.into(), Schedule::even(1.0, 12)?)?;
//! let prices = pricer.prices(&[90.0, 110.0].map(|strike| Asian::arithmetic(Contract::call(strike)).with_today()));
//! assert!((prices[0]?.value() - 11.9049157).abs() < 1e-6); // Černý and Kyriakou, 2011
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Find where to exercise a Bermudan option
//!
//! ```
//! use legendre_pricer::exotic::{Exotic, Schedule};
//! use legendre_pricer::{Contract, Market, Model};
//!
//! let model: Model = "variance-gamma sigma=0.12 nu=0.2 theta=-0.14".parse()?;
//! let put = Exotic::bermudan(Contract::put(100.0), Schedule::from_times(&[0.1, 0.5, 1.0])?);
//! for region in put.exercise_regions(&model, &Market::new(100.0, 0.05, 0.0)?)? {
//!     if let Some((lower, upper)) = region.spots() {
//!         println!("at {} exercise from {lower} to {upper}", region.time());
//!     }
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Accuracy
//!
//! Under a Lévy model, the value is carried back from date to date as Legendre panels, which are
//! divided until their error, weighted by the chance of reaching them, is small. The stated error is
//! the sum of those products, plus the effect of the model's own error on every date. It is an estimate
//! with a wide margin, not a proven bound. American prices are extrapolated from Bermudan ones, and
//! their error is estimated from successive extrapolations.
//!
//! American options under Black-Scholes, in a flat market with no cash dividend, come instead from an
//! integral equation for their [exercise boundary](ExerciseBoundary), in microseconds. Their error is
//! estimated from a second, coarser solution of it.
//!
//! Continuous barriers, Heston's and Bates's models, and sums of returns have methods of their own. Their
//! errors are estimated from the changes between ever finer solves.
//!
//! # Limits
//!
//! The cost is proportional to the number of dates and to the number of panels. Work is capped at a
//! few seconds; a tolerance that needs more gives [`Error::Tolerance`](crate::Error::Tolerance),
//! with the best value found.
//!
//! The dates, the cash dividends and the points of the curves may make up to 4,096 different steps. An
//! American option takes up to about 2,800 dividends and points before its maturity.
//!
//! A continuous barrier and a contract on a path take no cash dividend.

// Each part uses only those before it in this order: value, model, contract, budget, induction,
// convergence, boundary, european, continuous, stochastic_vol, sensitivity, problem, pricer, implied,
// option, path. The contract and the model know nothing of each other.
mod boundary;
mod budget;
mod continuous;
mod contract;
mod convergence;
mod european;
mod implied;
mod induction;
mod model;
mod option;
mod path;
mod pricer;
mod problem;
mod sensitivity;
#[cfg(feature = "serde")]
mod serialised;
mod stochastic_vol;
#[cfg(test)]
mod testing;
mod value;

pub use boundary::ExerciseBoundary;
pub use budget::SpotGreeks;
pub use contract::{
    Asian, Barrier, Cliquet, Knock, Lookback, PathContract, RealisedVariance, Schedule, Style,
};
pub use convergence::ExerciseRegion;
pub use implied::VolSolver;
pub use option::Exotic;
pub use path::PathPricer;
pub use pricer::ExoticPricer;
