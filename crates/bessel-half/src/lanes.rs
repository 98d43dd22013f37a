//! The spherical Bessel functions of the first sixteen orders, at eight arguments at once.
//!
//! These are for the inner loops of oscillatory quadrature, inside a `charfn_simd::Kernel`. They
//! check nothing, and take e<sup>ix</sup> from the caller, who needs only one for both kinds.
//!
//! ```
//! use bessel_half::charfn_simd::{Block, ComplexLanes, Kernel, Lanes, dispatch};
//! use bessel_half::lanes::spherical_j;
//!
//! struct J1(Block);
//!
//! impl Kernel for J1 {
//!     type Output = Block;
//!
//!     #[inline(always)]
//!     fn run<V: Lanes>(self, lanes: V) -> Block {
//!         let x = lanes.load(&self.0);
//!         spherical_j(x, ComplexLanes::cis(x))[1].store()
//!     }
//! }
//!
//! let j1 = dispatch(J1([2.0; 8]))[0];
//! assert!((j1 - (2f64.sin() / 4.0 - 2f64.cos() / 2.0)).abs() < 1e-15);
//! ```
//!
//! # Accuracy
//!
//! The error of jₙ is absolute: at most 8 ε × 2<sup>n/2</sup>/√max(1, |x|). That is rounding level
//! in a Legendre series whose coefficients fall. The error of yₙ is a few ε of |jₙ + iyₙ|.

use charfn_simd::{ComplexLanes, Lanes, Mask};

/// How many orders are computed.
pub const ORDERS: usize = 16;

/// From this |x| on, jₙ is run upwards, which magnifies rounding by at most y₁₅(9)/y₀(9) < 300.
/// Below it, jₙ is run downwards.
const UPWARD_FROM: f64 = 9.0;
/// The terms of the power series of j₁₅ and j₁₆ that reach ε for |x| < 9.
const SERIES_TERMS: usize = 17;
/// Those two series, from which the downward run starts.
const HIGHEST_SERIES: [[f64; SERIES_TERMS]; 2] = [scaled_series(ORDERS - 1), scaled_series(ORDERS)];

/// jₙ(x)(2n + 1)!!/xⁿ as a power series in x² (DLMF 10.53.1).
const fn scaled_series(n: usize) -> [f64; SERIES_TERMS] {
    let mut series = [1.0; SERIES_TERMS];
    let mut m = 1;
    while m < SERIES_TERMS {
        series[m] = -series[m - 1] / (2 * m * (2 * n + 2 * m + 1)) as f64;
        m += 1;
    }
    series
}

/// j₀(x) to j₁₅(x), given `turn` = e<sup>ix</sup>.
#[inline(always)]
pub fn spherical_j<V: Lanes>(x: V, turn: ComplexLanes<V>) -> [V; ORDERS] {
    let small = x.abs().lt(x.splat(UPWARD_FROM));
    let mut j = if small.all() { [x; ORDERS] } else { upward(x, turn.re, turn.im) };
    if small.any() {
        let square = x * x;
        let mut scaled = [square.polynomial(&HIGHEST_SERIES[0]); ORDERS + 1];
        scaled[ORDERS] = square.polynomial(&HIGHEST_SERIES[1]);
        for n in (1..ORDERS).rev() {
            let factor = square * (-1.0 / ((2 * n + 1) * (2 * n + 3)) as f64);
            scaled[n - 1] = scaled[n + 1].mul_add(factor, scaled[n]);
        }
        let mut scale = x.splat(1.0);
        for n in 0..ORDERS {
            j[n] = V::select(small, scaled[n] * scale, j[n]);
            scale = scale * (x * (1.0 / (2 * n + 3) as f64));
        }
    }
    j
}

/// y₀(x) to y₁₅(x), given `turn` = e<sup>ix</sup>. The Hankel functions are jₙ ± iyₙ.
#[inline(always)]
pub fn spherical_y<V: Lanes>(x: V, turn: ComplexLanes<V>) -> [V; ORDERS] {
    upward(x, turn.im, -turn.re)
}

/// The solution of fₙ₊₁ = (2n + 1)/x · fₙ − fₙ₋₁ with f₋₁ = `before`/x and f₀ = `first`/x.
#[inline(always)]
fn upward<V: Lanes>(x: V, before: V, first: V) -> [V; ORDERS] {
    let inverse = x.splat(1.0) / x;
    let mut f = [first * inverse; ORDERS];
    f[1] = (f[0] - before) * inverse;
    for n in 1..ORDERS - 1 {
        f[n + 1] = f[n].mul_sub(inverse * (2 * n + 1) as f64, f[n - 1]);
    }
    f
}
