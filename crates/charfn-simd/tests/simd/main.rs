//! The kernels against `libm` and `num-complex`, on every path.

mod complex;
mod normal;
mod real;
mod special;
mod tracked;

use charfn_simd::Path;

#[cfg(feature = "avx512")]
const PATHS: [Path; 3] = [Path::Avx512, Path::Avx2, Path::Portable];
#[cfg(not(feature = "avx512"))]
const PATHS: [Path; 2] = [Path::Avx2, Path::Portable];
