//! The standard normal law on vectors, with relative accuracy far into its tails.
//!
//! ```
//! use charfn_simd::{Block, Kernel, Lanes, dispatch, normal};
//!
//! struct Cdf(Block);
//!
//! impl Kernel for Cdf {
//!     type Output = Block;
//!
//!     #[inline(always)]
//!     fn run<V: Lanes>(self, lanes: V) -> Block {
//!         normal::cdf(lanes.load(&self.0)).store()
//!     }
//! }
//!
//! let tail = dispatch(Cdf([-10.0; 8]))[0];
//! assert!((tail / 7.619853024160526e-24 - 1.0).abs() < 1e-15);
//! ```
//!
//! A tail is the density times Mills's ratio, Φ(−x) = φ(x) R(x). The two are offered apart because
//! both terms of Black's formula share one density, and so one exponential.
//!
//! # Accuracy
//!
//! Each function is within 8 ε of its value (ε = 2⁻⁵²), which the tests hold on each path. Densities
//! and tails below 10⁻³⁰⁷ may be 0. NaN passes through.

use crate::Lanes;

/// φ(0) = 1/√(2π).
pub const PEAK: f64 = 0.398_942_280_401_432_7;

/// R(x) is the quotient of these polynomials, for all x ≥ 0, to within rounding. They are
/// a least-squares fit, in 50 digits, at Chebyshev points of (4 − x)/(4 + x), which keeps R(0) and
/// R(x) ~ 1/x. No coefficient is negative, so nothing cancels.
const NUMERATOR: [f64; 11] = [
    1.253_314_137_315_500_3,
    2.153_299_634_274_558,
    1.827_552_113_408_449_4,
    0.993_068_640_557_353_1,
    0.379_533_365_673_886_7,
    0.106_210_574_737_366_21,
    0.022_028_756_825_643_2,
    0.003_350_836_339_256_275_2,
    3.595_592_114_271_111e-4,
    2.479_814_199_834_287_5e-5,
    8.483_355_906_534_159e-7,
];
const DENOMINATOR: [f64; 12] = [
    1.0,
    2.515_969_093_772_998,
    2.965_628_510_729_749_8,
    2.166_560_311_289_059_5,
    1.092_825_544_957_416_5,
    0.400_851_486_741_273_6,
    0.109_511_814_808_772_19,
    0.022_386_619_365_639_81,
    0.003_375_634_481_256_914_7,
    3.604_075_470_177_538_3e-4,
    2.479_814_199_834_289_2e-5,
    8.483_355_906_534_159e-7,
];
/// The denominator is finite up to here.
const LARGEST_ARGUMENT: f64 = 1e27;
/// The density is 0 from here on.
const UNDERFLOW: f64 = 40.0;
/// Adding and subtracting 1.5 × 2³² leaves a multiple of 2⁻²⁰. Below 64, its square is exact.
const SPLITTER: f64 = 6_442_450_944.0;

/// Mills's ratio R(|x|) = Φ(−|x|)/φ(x). Beyond |x| = 10²⁷ it stays at 10⁻²⁷.
#[inline(always)]
pub fn mills_ratio<V: Lanes>(x: V) -> V {
    let x = at_most(x.abs(), LARGEST_ARGUMENT);
    x.polynomial(&NUMERATOR) / x.polynomial(&DENOMINATOR)
}

/// The density φ(x).
///
/// Rounding x² would cost x²/2 units in the last place, so x is split into a part whose square is
/// exact and a small rest.
#[inline(always)]
pub fn density<V: Lanes>(x: V) -> V {
    let x = at_most(x.abs(), UNDERFLOW);
    let head = (x + SPLITTER) - SPLITTER;
    let rest = (head - x) * (head + x) * 0.5;
    (head * head * -0.5).exp() * rest.polynomial(&[PEAK, PEAK, PEAK / 2.0, PEAK / 6.0])
}

/// The distribution function Φ(x).
#[inline(always)]
pub fn cdf<V: Lanes>(x: V) -> V {
    scaled_cdf(x, x.splat(1.0), density(x))
}

/// `scale` × Φ(x), for a caller who already has `scaled_density` = `scale` × φ(x).
#[inline(always)]
pub fn scaled_cdf<V: Lanes>(x: V, scale: V, scaled_density: V) -> V {
    let tail = scaled_density * mills_ratio(x);
    V::select(x.lt(x.splat(0.0)), tail, scale - tail)
}

/// The lesser of `x` and `limit`, or NaN.
#[inline(always)]
fn at_most<V: Lanes>(x: V, limit: f64) -> V {
    V::select(x.splat(limit).lt(x), x.splat(limit), x)
}
