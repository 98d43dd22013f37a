//! The normal law, of which the three closed forms are mixtures.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use super::ClosedFormError;

#[derive(Debug, Clone, Copy)]
pub(super) struct Gaussian {
    pub(super) mean: f64,
    pub(super) deviation: f64,
}

impl Gaussian {
    pub(super) const STANDARD: Self = Self { mean: 0.0, deviation: 1.0 };

    /// The law with this deviation under which e^X has mean 1.
    pub(super) fn martingale(deviation: f64) -> Result<Self, ClosedFormError> {
        let variance = deviation * deviation;
        if variance > 0.0 && variance.is_finite() {
            Ok(Self { mean: -0.5 * variance, deviation })
        } else {
            Err(ClosedFormError::Deviation(deviation))
        }
    }

    pub(super) fn shifted(self, by: f64) -> Self {
        Self { mean: self.mean + by, ..self }
    }

    /// The law weighted by e^X.
    pub(super) fn tilted(self) -> Self {
        self.shifted(self.deviation * self.deviation)
    }

    pub(super) fn standardise(self, x: f64) -> f64 {
        (x - self.mean) / self.deviation
    }

    pub(super) fn ln_pdf(self, x: f64) -> f64 {
        -0.5 * self.standardise(x).powi(2) - (self.deviation * TAU.sqrt()).ln()
    }

    pub(super) fn pdf(self, x: f64) -> f64 {
        self.ln_pdf(x).exp()
    }

    pub(super) fn survival(self, x: f64) -> f64 {
        0.5 * libm::erfc(self.standardise(x) * FRAC_1_SQRT_2)
    }
}
