//! Vector kernels and generic numbers for characteristic functions, dispatched at run time.
//!
//! A [`Kernel`] is written once over [`Lanes`], eight doubles at a time, and [`dispatch`] runs it
//! with AVX2 and FMA where the processor has them. No `target-cpu` flag is needed. A formula is
//! written once over [`Number`], and serves for values ([`ComplexLanes`]), for derivatives
//! ([`Dual`]), and for an estimate of its own error ([`Tracked`]) and of theirs ([`TrackedDual`]).
//! The module [`special`] has ln Γ, ln K and ln ₁F₁ for all of those, and [`normal`] has the normal law on vectors.
//!
//! # Run a vector kernel
//!
//! ```
//! use charfn_simd::{Block, Kernel, Lanes, dispatch};
//!
//! struct Exp<'a>(&'a mut [Block]);
//!
//! impl Kernel for Exp<'_> {
//!     type Output = ();
//!
//!     #[inline(always)]
//!     fn run<V: Lanes>(self, lanes: V) {
//!         for block in self.0 {
//!             *block = lanes.load(block).exp().store();
//!         }
//!     }
//! }
//!
//! let mut blocks = [[1.0; 8]];
//! dispatch(Exp(&mut blocks));
//! assert!((blocks[0][7] - std::f64::consts::E).abs() < 1e-15);
//! ```
//!
//! Mark `run`, and every generic function it calls, `#[inline(always)]`. Code that is not inlined
//! gives the same results, several times slower.
//!
//! # Differentiate a formula
//!
//! ```
//! use charfn_simd::{Dual, Field};
//!
//! fn bond<X: Field>(rate: X) -> X {
//!     (-2.0 * rate).exp()
//! }
//!
//! let price = bond(Dual::variable(0.05, 0));
//! assert_eq!(price.slopes()[0], -2.0 * price.get());
//! ```
//!
//! # Accuracy
//!
//! The real functions of [`Lanes`] are within 2 ε (ε = 2⁻⁵²) of `libm`'s, and the complex ones of
//! [`Field`] within 4 ε in modulus. The tests hold both on each path. Complex operands must lie
//! between 10⁻¹⁵⁰ and 10¹⁵⁰ in modulus, since moduli are squared without rescaling. Where a result
//! suffers from that, the error of a [`Tracked`] number covers it or is not finite.
//!
//! # The portable path
//!
//! Without AVX2 and FMA, kernels run on the target's baseline vectors (SSE2, NEON, or plain loops).
//! Setting the environment variable `LEGENDRE_SIMD=portable` forces that path, for testing. Any
//! other value has no effect. The two paths differ in rounding only.
//!
//! The feature `avx512` compiles every kernel once more, and takes that path where the processor has
//! it. The tests have been run on AVX2 and SSE2 only, so run them before you rely on AVX-512 or NEON.

mod block;
mod complex;
mod dispatch;
mod dual;
mod elementary;
mod first_order;
mod lanes;
mod mixed;
pub mod normal;
mod number;
mod plain;
mod scalar;
pub mod special;
mod tracked;
mod vector;

pub use block::{Block, ComplexBlock, LANES};
pub use complex::ComplexLanes;
pub use dispatch::{Kernel, Path, dispatch};
pub use dual::{DIRECTIONS, Dual};
pub use lanes::{Lanes, Mask};
pub use num_complex::Complex64;
pub use number::{Arithmetic, Field, Number, Real};
pub use tracked::{Tracked, TrackedDual};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
