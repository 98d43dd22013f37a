//! The part of a transform that comes from the reciprocal of a square-root process.
//!
//! In the 3/2 and 4/2 models it is Γ(g)/Γ(a + g) xᵃ ₁F₁(a; a + g; −x), where
//!
//! μ = μ₀ + ρsz,  δ² = μ² − s² z(z − 1),  a = δ − μ,  g = 1 + μ + δ,
//!
//! and x is large at short maturities. It is finite where δ is real and g > 0. At large x the
//! singularity there is only about e⁻ˣ strong, so no probe could find it.

use charfn_simd::special::ln_hyp1f1_scaled;

use crate::{Mask, Number, Real, Strip};

/// Where (1 + μ₀)/x is below this, the first term in 1/x is exact at every frequency in use.
const NEGLIGIBLE_TIME: f64 = 1e-40;
/// δ + μ and δ − μ are taken to be 0 where both are below this.
const LEAST_ROOT: f64 = 1e-140;

#[derive(Clone, Copy)]
pub(super) struct Reciprocal<R> {
    pub(super) mu0: R,
    pub(super) s: R,
    pub(super) rho: R,
}

impl<R: Real> Reciprocal<R> {
    /// Whether `inverse`, which is 1/x, is so small that [`first_order`](Self::first_order) serves.
    #[inline(always)]
    pub(super) fn is_instant(self, inverse: R) -> bool {
        inverse.value() * (1.0 + self.mu0.value().abs()) < NEGLIGIBLE_TIME
    }

    /// The logarithm as 1/x tends to 0, where it is s² z(z − 1)/x.
    #[cold]
    #[inline(never)]
    pub(super) fn first_order<Z: Number<Real = R>>(self, z: Z, inverse: R) -> Z {
        z.outlined(
            #[inline(always)]
            || {
                let log = z * (z - 1.0) * (self.s * self.s * inverse);
                let second = log * inverse;
                log.with_error(second * (z * self.s * 2.0 + (self.mu0 + 2.0)))
                    .with_error(second * log)
            },
        )
    }

    /// The logarithm.
    #[inline(never)]
    pub(super) fn log<Z: Number<Real = R>>(self, z: Z, ln_x: Z) -> Z {
        z.outlined(
            #[inline(always)]
            || {
                let Self { mu0, s, rho } = self;
                let mu = mu0 + rho * s * z;
                // Expanded in z, so that the z² terms cancel exactly when ρ = ±1.
                let quadratic = s * s * (rho - 1.0) * (rho + 1.0);
                let delta = (z * (z * quadratic + s * (s + 2.0 * mu0 * rho)) + mu0 * mu0).sqrt();
                // Of δ + μ and δ − μ, the smaller is found from the larger.
                let use_sum = (delta - mu).is_smaller(delta + mu);
                let larger = Z::select(use_sum, delta + mu, delta - mu);
                let mut smaller = z * (1.0 - z) * (s * s) / larger;
                let vanish = larger.is_smaller(z.constant(LEAST_ROOT));
                if vanish.any() {
                    smaller = Z::select(vanish, larger, smaller);
                }
                let (a, sum) =
                    (Z::select(use_sum, smaller, larger), Z::select(use_sum, larger, smaller));
                ln_hyp1f1_scaled(a, sum + 1.0, ln_x)
            },
        )
    }
}

impl Reciprocal<f64> {
    pub(super) fn strip(self) -> Strip {
        let (level, rho) = (self.mu0 / self.s, self.rho);
        let real = Strip::between_roots(
            (1.0 - rho) * (1.0 + rho),
            -2.0 * level * rho - 1.0,
            level * level,
        );
        real.narrowed(|z| {
            // In units of s. Where μ < 0, δ + μ is −z(z − 1)/(δ − μ).
            let mu = level + rho * z;
            let square =
                level * level + z * (2.0 * level * rho + 1.0 - z * (1.0 - rho) * (1.0 + rho));
            mu >= 0.0 || self.s * z * (z - 1.0) < square.max(0.0).sqrt() - mu
        })
    }
}
