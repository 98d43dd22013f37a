//! Standard errors from the curvature of the loss.

use nalgebra::DMatrix;

/// A direction whose curvature is under this share of the largest is one that the quotes do not
/// determine: what is left is the Jacobian's own error.
const FLAT: f64 = 1e-12;

/// A coordinate is undetermined if flat directions make up more than this share of it.
const FLAT_SHARE: f64 = 1e-6;

/// The roots of the diagonal of `variance` (JᵀJ)⁻¹, or `None` where it is unbounded.
pub(crate) fn standard_errors(curvature: DMatrix<f64>, variance: f64) -> Vec<Option<f64>> {
    if curvature.is_empty() {
        return Vec::new();
    }
    let eigen = curvature.symmetric_eigen();
    let flat = FLAT * eigen.eigenvalues.max();
    let error = |components: &[f64]| {
        let parts =
            || components.iter().map(|component| component * component).zip(&eigen.eigenvalues);
        let lost: f64 = parts().filter(|part| *part.1 <= flat).map(|part| part.0).sum();
        let inverse: f64 = parts().filter(|part| *part.1 > flat).map(|part| part.0 / part.1).sum();
        (lost <= FLAT_SHARE).then(|| (variance * inverse).sqrt())
    };
    let by_coordinate = eigen.eigenvectors.transpose();
    by_coordinate.as_slice().chunks(by_coordinate.nrows()).map(error).collect()
}
