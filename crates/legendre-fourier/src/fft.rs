//! The discrete Fourier transform, compiled once for every crate that needs it.

use std::fmt;
use std::sync::Arc;

use num_complex::Complex64;
use rustfft::FftPlanner;

/// A plan for the fast Fourier transform of one length, from the crate `rustfft`. It is quickest for a length
/// that has only small factors.
///
/// ```
/// use legendre_fourier::{Complex64, Fft};
///
/// let mut values = [Complex64::ZERO, Complex64::ONE, Complex64::ZERO, Complex64::ZERO];
/// Fft::forward(4).apply(&mut values, &mut Vec::new());
/// assert_eq!(values, [Complex64::ONE, -Complex64::I, -Complex64::ONE, Complex64::I]);
/// ```
#[derive(Clone)]
pub struct Fft(Arc<dyn rustfft::Fft<f64>>);

impl Fft {
    /// The sums of xⱼ e<sup>−2πijk/n</sup> over n values.
    pub fn forward(length: usize) -> Self {
        Self(FftPlanner::new().plan_fft_forward(length))
    }

    /// The sums of xⱼ e<sup>2πijk/n</sup>, which are not divided by n.
    pub fn inverse(length: usize) -> Self {
        Self(FftPlanner::new().plan_fft_inverse(length))
    }

    /// Transforms each run of that length in place. `scratch` grows as needed, so keep it between calls.
    ///
    /// # Panics
    ///
    /// Unless the values are a whole number of such runs.
    pub fn apply(&self, values: &mut [Complex64], scratch: &mut Vec<Complex64>) {
        scratch.resize(scratch.len().max(self.0.get_inplace_scratch_len()), Complex64::ZERO);
        self.0.process_with_scratch(values, scratch);
    }
}

impl fmt::Debug for Fft {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Fft").field("length", &self.0.len()).finish_non_exhaustive()
    }
}
