//! The density of x = ln(S<sub>T</sub>/S₀) as a value: pdf, cdf, quantiles, moments and general payoffs.
//!
//! # Read the risk-neutral distribution
//!
//! ```
//! use legendre_pricer::{Market, Model, Tolerance, density::Density};
//!
//! let model = Model::heston(0.04, 1.5, 0.04, 0.3, -0.7)?;
//! let density = Density::new(&model, &Market::new(100.0, 0.0, 0.0)?, 1.0, Tolerance::default())?;
//!
//! let one_in_a_hundred = density.quantile(0.01)?.value();
//! assert!((density.cdf(one_in_a_hundred)?.value() - 0.01).abs() < 1e-10);
//! assert!((density.mean()?.value() + 0.02).abs() < 1e-10);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Price any payoff
//!
//! ```
//! use legendre_pricer::density::{Claim, Density};
//! use legendre_pricer::{Market, Model, Tolerance};
//!
//! let (model, market) = (Model::black_scholes(0.2)?, Market::new(50.0, 0.09, 0.0)?);
//! let density = Density::new(&model, &market, 0.5, Tolerance::default())?;
//!
//! let gap = density.price(Claim::gap_call(50.0, 57.0))?;
//! assert!((gap.value() + 0.0053).abs() < 1e-4);
//!
//! let capped = Claim::piecewise(|s| (s - 50.0).clamp(0.0, 10.0).powi(2), &[50.0, 60.0]);
//! assert!(density.price(capped)?.error() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Invert a bare characteristic function
//!
//! ```
//! use legendre_pricer::{Tolerance, density::Density};
//!
//! let laplace = |u: f64| (1.0 + u * u).recip().into();
//! let density = Density::from_characteristic(laplace, Tolerance::default())?;
//! assert!((density.pdf(1.0)?.value() - 0.5 / 1f64.exp()).abs() < 1e-10);
//! # Ok::<(), legendre_pricer::Error>(())
//! ```
//!
//! # Accuracy
//!
//! From a tolerance, the density is a chain of 24-term Legendre panels, each bisected until it
//! agrees with the Fourier inversion in value and in mass. The cdf is held to the absolute
//! tolerance, and the pdf and moments to that times the larger of 1 and their value. Errors here are
//! estimated with margin, not proven.
//!
//! # Errors
//!
//! Each point succeeds or fails alone. Variance gamma is unbounded at one point when 2T ≤ ν, and
//! has a cusp there when 2T is a little larger; CGMY with small Y can have a peak narrower than
//! doubles resolve. Close to such a point the answer is an [`Error::Tolerance`](crate::Error::Tolerance) with the best value
//! found, and at it an [`Error::Undefined`](crate::Error::Undefined).
//! See [`Density::pole`] and [`Density::is_resolved`].

mod claim;
pub(crate) mod half_line;
mod integrate;
mod outside;
pub(crate) mod panels;
mod price;
pub(crate) mod refine;
pub(crate) mod rule;
mod value;

pub use claim::Claim;
pub use value::Density;
