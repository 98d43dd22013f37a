//! Choosing the instructions at run time.

use std::sync::LazyLock;

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8};

use crate::Lanes;
use crate::vector::Vector;

/// A computation written once for every kind of vector. See the [crate page](crate) for an example.
pub trait Kernel {
    /// What the computation returns.
    type Output;

    /// Does the work. `lanes` is a vector of zeros from which to make others. Mark this
    /// `#[inline(always)]`.
    fn run<V: Lanes>(self, lanes: V) -> Self::Output;
}

/// Which instructions a kernel runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Path {
    /// AVX2 with FMA.
    Avx2,
    /// What every processor of the target has.
    Portable,
    /// AVX-512 as on Ice Lake and Zen 4. It is taken only with the feature `avx512`.
    Avx512,
}

impl Path {
    /// The path that [`dispatch`] takes in this process.
    #[inline]
    pub fn current() -> Self {
        static CURRENT: LazyLock<Path> = LazyLock::new(|| {
            let forced = std::env::var_os("LEGENDRE_SIMD")
                .is_some_and(|name| name.eq_ignore_ascii_case("portable"));
            if forced { Path::Portable } else { Path::best() }
        });
        *CURRENT
    }

    fn best() -> Self {
        #[cfg(all(target_arch = "x86_64", feature = "avx512"))]
        if Level::new().as_avx512().is_some() {
            return Self::Avx512;
        }
        #[cfg(target_arch = "x86_64")]
        if Level::new().as_avx2().is_some() {
            return Self::Avx2;
        }
        Self::Portable
    }

    /// Runs a kernel on this path, or on the portable one if the processor lacks it.
    #[inline]
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[cfg(target_arch = "x86_64")]
        {
            let level = Level::new();
            #[cfg(feature = "avx512")]
            if let (Self::Avx512, Some(avx512)) = (self, level.as_avx512()) {
                return run_on(avx512, kernel);
            }
            match level.as_avx2() {
                Some(avx2) if self == Self::Avx2 => run_on(avx2, kernel),
                _ => run_on(level.as_sse2().expect("every x86-64 processor has SSE2"), kernel),
            }
        }
        #[cfg(not(target_arch = "x86_64"))]
        fearless_simd::dispatch!(Level::baseline(), simd => run_on(simd, kernel))
    }
}

/// Runs a kernel on the best path this processor has.
#[inline]
pub fn dispatch<K: Kernel>(kernel: K) -> K::Output {
    Path::current().run(kernel)
}

#[inline(always)]
fn run_on<S: Simd, K: Kernel>(simd: S, kernel: K) -> K::Output {
    Vector::outlined_on(
        simd,
        #[inline(always)]
        || kernel.run(Vector(f64x8::splat(simd, 0.0))),
    )
}
