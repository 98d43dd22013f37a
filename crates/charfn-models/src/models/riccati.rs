//! The Riccati equations of the square-root variance process.
//!
//! With a = z(z − 1) and b = κ − ρξz, Heston's ln m is κθ C + v₀ D, where
//!
//! D′ = a/2 − bD + ξ²D²/2,  C′ = D,  C(0) = D(0) = 0.

use crate::{Mask, Number};

/// Where |b ± d| T is below this, the closed form would lose more than 64 ε to cancellation, and has
/// no derivative at d = 0. The Taylor series in T takes over.
const SERIES_REACH: f64 = 1.0 / 16.0;
/// The series' terms fall like 32⁻ⁿ/n!, so the first one left out is below ε.
const SERIES_TERMS: u8 = 8;
/// Below this, 1 + w has lost digits that another form keeps.
const CANCELLED: f64 = 1.0 / 16.0;

#[derive(Clone, Copy)]
pub(super) struct Riccati<R> {
    pub(super) kappa: R,
    pub(super) xi: R,
    pub(super) rho: R,
    pub(super) t: R,
}

impl<R: crate::Real> Riccati<R> {
    /// C and D.
    ///
    /// With d² = b² − ξ²a, φ = (1 − e^(−dT))/d, r = (b − d)/ξ² = a/(b + d) and w = ξ²rφ/2,
    ///
    /// D = aφ / 2(1 + w),  C = r (T − φ ln(1 + w)/w).
    ///
    /// This is the form whose principal logarithm is continuous in the strip (Lord and Kahl, 2010),
    /// with every division by ξ or d carried out beforehand.
    #[inline(always)]
    pub(super) fn solve<Z: Number<Real = R>>(self, z: Z) -> (Z, Z) {
        let Self { kappa, xi, rho, t } = self;
        let a = z * (z - 1.0);
        let b = z * (-rho * xi) + kappa;
        // Expanded in z, so that the z² terms cancel exactly when ρ = ±1.
        let quadratic = xi * xi * (rho - 1.0) * (rho + 1.0);
        let d = (z * (z * quadratic + xi * (xi - kappa * rho * 2.0)) + kappa * kappa).sqrt();
        let phi = (d * -t).exp_rel() * t;

        // Of b + d and b − d, the larger has not cancelled.
        let use_sum = (b - d).is_smaller(b + d);
        let larger = Z::select(use_sum, b + d, b - d);
        let r =
            Z::select(use_sum, a, larger) / Z::select(use_sum, larger, z.constant(0.0) + xi * xi);
        let w = r * phi * (xi * xi * 0.5);
        let (mut denominator, mut log_ratio) = (w + 1.0, w.ln_rel());
        let cancelled = !use_sum & denominator.is_smaller(z.constant(CANCELLED));
        if cancelled.any() {
            // Near z = 1 with ρξ > κ. The same 1 + w is e^(−dT) + ½(b + d)φ, whose terms are both small.
            let exact = (d * -t).exp() + a * phi * (xi * xi * 0.5) / larger;
            denominator = Z::select(cancelled, exact, denominator);
            log_ratio = Z::select(cancelled, exact.ln() / w, log_ratio);
        }
        let closed = (r * (-(phi * log_ratio) + t), a * phi * 0.5 / denominator);

        let small = (larger * t).is_smaller(z.constant(SERIES_REACH));
        if !small.any() {
            return closed;
        }
        let series = self.series(a, b);
        (Z::select(small, series.0, closed.0), Z::select(small, series.1, closed.1))
    }

    /// Let q″ + bq′ + ξ²a q/4 = 1 with q(0) = q′(0) = 0, and x = −ξ²a q/4. Then
    ///
    /// D = a q′ / 2(1 + x),  C = ½ a q ln(1 + x)/x.
    #[inline(always)]
    fn series<Z: Number<Real = R>>(self, a: Z, b: Z) -> (Z, Z) {
        let Self { xi, t, .. } = self;
        let (damping, stiffness) = (b * t, a * (xi * xi * t * t * 0.25));
        let (mut previous, mut term) = (a.constant(0.0), a.constant(0.5));
        let (mut q, mut slope) = (term, a.constant(1.0));
        for n in 2..=SERIES_TERMS {
            let n = f64::from(n);
            (previous, term) =
                (term, (damping * term * n + stiffness * previous) * (-1.0 / (n * n + n)));
            q = q + term;
            slope = slope + term * (n + 1.0);
        }
        let x = -(stiffness * q);
        (a * q * x.ln_rel() * (t * t * 0.5), a * slope * (t * 0.5) / (x + 1.0))
    }
}
