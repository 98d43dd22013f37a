//! Cumulants, and how to find them without a closed form.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::Law;

/// The circle reaches half way to the strip's edge, so the trapezoid rule errs by 2⁻⁶⁴.
const CIRCLE_POINTS: usize = 64;
/// The largest radius. A wider circle would gain little, and entire formulas grow fast.
const LARGEST_RADIUS: f64 = 1.0;

/// The cumulants of X = ln(S<sub>T</sub>/F) that set a truncation range.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cumulants {
    /// The mean.
    pub c1: f64,
    /// The variance.
    pub c2: f64,
    /// The fourth cumulant: the excess kurtosis times the squared variance.
    pub c4: f64,
}

impl Cumulants {
    /// The first, second and fourth cumulants.
    pub fn new(c1: f64, c2: f64, c4: f64) -> Self {
        Self { c1, c2, c4 }
    }

    /// Those of a Lévy process after time `t`, from its cumulants per year.
    pub(crate) fn over(self, t: f64) -> Self {
        Self::new(self.c1 * t, self.c2 * t, self.c4 * t)
    }
}

/// Cauchy's formula for the derivatives of ln m at 0. If no negative moment is finite there is no
/// circle to integrate on, and the cumulants are taken to be infinite.
pub(crate) fn by_contour(law: &Law<'_>) -> Cumulants {
    let strip = law.strip();
    let radius = (0.5 * strip.upper().min(-strip.lower())).min(LARGEST_RADIUS);
    if radius == 0.0 {
        return Cumulants::new(f64::NEG_INFINITY, f64::INFINITY, f64::INFINITY);
    }
    let count = CIRCLE_POINTS as f64;
    let circle: Vec<_> = (0..CIRCLE_POINTS)
        .map(|j| Complex64::from_polar(radius, TAU * (j as f64 + 0.5) / count))
        .collect();
    let logs = law.log_mgf_many(&circle);
    let taylor = |n: i32| {
        circle.iter().zip(&logs).map(|(z, log)| (log * z.powi(-n)).re).sum::<f64>() / count
    };
    Cumulants::new(taylor(1), (2.0 * taylor(2)).max(0.0), 24.0 * taylor(4))
}
