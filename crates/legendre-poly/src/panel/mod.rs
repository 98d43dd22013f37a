//! Legendre series of a fixed size on [−1, 1], in vector code: the parts of a piecewise method.
//!
//! A [`Panel`] holds `N` coefficients, a multiple of eight. Methods that take `lanes` are meant for
//! the inside of a `charfn_simd::Kernel`, and check nothing.
//!
//! | To | Use |
//! | --- | --- |
//! | Turn samples into coefficients | [`Rule`] |
//! | Judge whether they are enough | [`Resolution`](crate::Resolution) |
//! | Evaluate at many points | [`Monic`], or [`Powers`] if the coefficients fall quickly |
//! | Differentiate at one | [`Panel::derivatives`] |
//! | Integrate against e<sup>iλt</sup> | [`Oscillation`] |
//! | Fit one that is cut off at a point | [`Rule::project_below`] |
//! | Split a panel, or merge two | [`Halving`] |
//!
//! # Interpolate a function, and evaluate it at eight points
//!
//! ```
//! use legendre_poly::charfn_simd::{Block, Kernel, Lanes, dispatch};
//! use legendre_poly::panel::{Monic, Rule};
//!
//! struct Interpolate(Block);
//!
//! impl Kernel for Interpolate {
//!     type Output = Block;
//!
//!     #[inline(always)]
//!     fn run<V: Lanes>(self, lanes: V) -> Block {
//!         let rule = Rule::<16>::new();
//!         let panel = rule.analyse(lanes, &rule.nodes().map(f64::exp));
//!         Monic::from(&panel).values(lanes.load(&self.0)).store()
//!     }
//! }
//!
//! assert!((dispatch(Interpolate([0.3; 8]))[0] - 0.3_f64.exp()).abs() < 1e-14);
//! ```

mod coefficients;
mod halving;
mod monic;
mod oscillation;
mod piecewise;
mod powers;
mod rule;

pub use coefficients::Panel;
pub use halving::Halving;
pub use monic::Monic;
pub use oscillation::Oscillation;
pub use powers::Powers;
pub use rule::Rule;
