//! Asset price models by their characteristic functions.
//!
//! A model describes X = ln(S<sub>T</sub>/F), the log of the price at maturity over its forward,
//! through m(z) = E e<sup>zX</sup>. So m(0) = m(1) = 1, and spot, rates and dividends play no part
//! here.
//!
//! # Evaluate a characteristic function
//!
//! ```
//! use charfn_models::Model;
//!
//! let model = Model::heston(0.04, 1.5, 0.04, 0.3, -0.7)?;
//! let law = model.at(1.0)?;
//! assert!(law.characteristic(5.0).norm() < 1.0);
//! assert!((law.cumulants().c1 + 0.02).abs() < 1e-14);
//! assert!(law.strip().contains(2.0)); // S_T has a finite variance
//! # Ok::<(), charfn_models::ModelError>(())
//! ```
//!
//! # Read a model from text
//!
//! ```
//! use charfn_models::Model;
//!
//! let model: Model = "nig alpha=15 beta=-5 delta=0.5".parse()?;
//! assert_eq!(model.value("beta"), Some(-5.0));
//!
//! let mistake = "nig alpha=15 beta=-5 delta=-1".parse::<Model>().unwrap_err();
//! assert_eq!(mistake.to_string(), "delta = -1 is outside its valid range, delta ≥ 0");
//! # Ok::<(), charfn_models::ModelError>(())
//! ```
//!
//! # Compose models
//!
//! ```
//! use charfn_models::{Clock, Model};
//!
//! let jumps = Model::nig(15.0, -5.0, 0.5)?.on_clock(Clock::Cir, &[1.0, 2.0, 1.0, 0.8])?;
//! let model = Model::black_scholes(0.1)?.plus(&jumps)?;
//! let text = "black-scholes sigma=0.1 + nig alpha=15 beta=-5 delta=0.5 @ cir y0=1 kappa=2 eta=1 lambda=0.8";
//! assert_eq!(model, text.parse()?);
//! # Ok::<(), charfn_models::ModelError>(())
//! ```
//!
//! # Add a model
//!
//! Implement [`Formula`]. Its one formula gives vector evaluation, derivatives in every parameter
//! and an estimate of its own error. Run [`laws::check`] on it in your tests.
//!
//! # Write a pricing method of your own
//!
//! `legendre-pricer` uses only what is public here. Beyond the transform, a method may need these:
//!
//! | For | Use |
//! | --- | --- |
//! | Many frequencies at once, with errors or derivatives | [`Law::sample`] and its relatives |
//! | Choosing a contour, and where to end it | [`Law::strip`], [`Law::revival`] |
//! | Trading accuracy against time | [`Law::cost`], [`Model::with_tolerance`] |
//! | The return after a start date | [`Model::forward_start`], [`Model::cash_forward_start`] |
//! | Heston's returns between several dates | [`HestonStep`] |
//! | A sum over the number of jumps | [`Model::normal_jumps`], [`Law::blurred`], [`poisson`] |
//! | The drift of a quanto | [`Model::diffusion`] |
//! | Taking a composition apart | [`Model::parts`], [`Model::clocked`] |
//! | Values to test against | [`closed_form`] |
//!
//! # The models
//!
//! | Name | Parameters |
//! | --- | --- |
//! | [`black-scholes`](Model::black_scholes) | `sigma` |
//! | [`merton`](Model::merton) | `sigma`, `lambda`, `mu`, `gamma` |
//! | [`kou`](Model::kou) | `sigma`, `lambda`, `p`, `eta1`, `eta2` |
//! | [`heston`](Model::heston) | `v0`, `kappa`, `theta`, `xi`, `rho` |
//! | [`bates`](Model::bates) | Heston's, and `lambda`, `mu`, `gamma` |
//! | [`variance-gamma`](Model::variance_gamma) | `sigma`, `nu`, `theta` |
//! | [`nig`](Model::nig) | `alpha`, `beta`, `delta` |
//! | [`cgmy`](Model::cgmy) | `c`, `g`, `m`, `y` |
//! | [`tempered-stable`](Model::tempered_stable) | `c1`, `eta1`, `y1`, `c2`, `eta2`, `y2` |
//! | [`bilateral-gamma`](Model::bilateral_gamma) | `c1`, `eta1`, `c2`, `eta2` |
//! | [`normal-tempered-stable`](Model::normal_tempered_stable) | NIG's, and `y` |
//! | [`generalised-hyperbolic`](Model::generalised_hyperbolic) | `lambda`, and NIG's |
//! | [`bilateral-gig`](Model::bilateral_gig) | `a1`, `b1`, `p1`, `a2`, `b2`, `p2` |
//! | [`meixner`](Model::meixner) | `alpha`, `beta`, `delta` |
//! | [`log-stable`](Model::log_stable) | `sigma`, `alpha` |
//! | [`schobel-zhu`](Model::schobel_zhu) | `sigma0`, `kappa`, `theta`, `xi`, `rho` |
//! | [`three-halves`](Model::three_halves) | Heston's |
//! | [`four-halves`](Model::four_halves) | Heston's, and `a`, `b` |
//! | [`svcj`](Model::svcj) | Bates's, and `muv`, `rhoj` |
//! | [`bns`](Model::bns) | `v0`, `lambda`, `a`, `b`, `rho` |
//! | [`hull-white`](Model::hull_white) | `sigma`, `kappa`, `eta`, `rho` |
//! | [`rough-heston`](Model::rough_heston) | Heston's, and `hurst` |
//! | [`lifted-heston`](Model::lifted_heston) | Heston's, and the lists `weights`, `speeds` |
//! | [`heston … until`](Model::piecewise_heston) | `v0`, and the lists `kappa`, `theta`, `xi`, `rho`, `until` |
//! | [`regime-switching`](Model::regime_switching) | the lists `sigma`, `lambda`, `mu`, `gamma`, `rates`, `start` |
//!
//! These describe one asset. The models of a pair are in [`two_assets`].
//!
//! # Save a model
//!
//! With the `serde` feature, a built-in [`Model`] is serialised as its model string, which is
//! validated when it is read back.
//!
//! # Errors
//!
//! A [`Model`] that exists is valid. A [`ModelError`] names the parameter, its value and its range,
//! or the condition that the parameters break together, and suggests a name for a misspelt one.
//!
//! # Accuracy
//!
//! The formulas are arranged so that nothing cancels at a removable singularity: ξ = 0 or κ = 0 in
//! Heston, ν = 0 in variance gamma, Y = 0 or 1 in CGMY. [`Law::log_mgf_with_error`] estimates the
//! rounding error at any point, and is infinite or NaN where all digits are lost, as they are when a
//! step of the formula passes 10¹⁵⁴. Rough and lifted Heston are solved numerically, and the estimate
//! covers that error too: see [`Model::tolerance`].
//!
//! The tests hold the estimate against textbook formulas in big floats, for parameters from 10⁻³⁰⁰ to
//! 10³⁰⁰, or from 10⁻¹⁴ to 10¹⁴ in the models that need a Bessel or Kummer function. Regime switching
//! and the numerical models have no such formula, and are held against the simpler models that they
//! reduce to.

pub mod closed_form;
mod compose;
mod cumulants;
mod error;
mod evaluate;
mod family;
mod formula;
mod heston_step;
mod law;
pub mod laws;
mod model;
mod models;
mod normal_jumps;
mod parameter;
pub mod poisson;
mod scan;
mod strip;
mod text;
mod transform;
pub mod two_assets;
mod values;
mod volterra;

pub use charfn_simd::{self, Field, Mask, Number, Real};
pub use compose::Clock;
pub use cumulants::Cumulants;
pub use error::ModelError;
pub use family::Family;
pub use formula::{Formula, martingale};
pub use heston_step::HestonStep;
pub use law::Law;
pub use model::Model;
pub use normal_jumps::NormalJumps;
pub use num_complex::Complex64;
pub use parameter::{Parameter, Range};
pub use strip::Strip;
pub use text::PartialModel;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
