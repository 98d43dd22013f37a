//! The law of the number of jumps.

use super::ClosedFormError;

/// The most jumps that may be expected; Kou's weights cost the square of it.
pub(super) const MAX_MEAN: f64 = 1000.0;

/// Weights below this share of the largest end the series.
const NEGLIGIBLE: f64 = 1e-20;

/// P(N = 0), P(N = 1), … by ratios outwards from the mode, so that e^{−mean} is never needed.
pub(super) fn weights(mean: f64) -> Result<Vec<f64>, ClosedFormError> {
    if !(0.0..=MAX_MEAN).contains(&mean) {
        return Err(ClosedFormError::Jumps(mean));
    }
    let mode = mean as usize;
    let mut weights = vec![1.0; mode + 1];
    for n in (0..mode).rev() {
        weights[n] = weights[n + 1] * (n + 1) as f64 / mean;
    }
    let mut next = mean / weights.len() as f64;
    while next > NEGLIGIBLE {
        weights.push(next);
        next *= mean / weights.len() as f64;
    }
    let total: f64 = weights.iter().sum();
    Ok(weights.into_iter().map(|weight| weight / total).collect())
}
