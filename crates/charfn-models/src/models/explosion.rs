//! Which moments of the Heston model are finite at a maturity (Andersen and Piterbarg, 2007).
//!
//! For real z, put y = −d²T²/4 in the notation of [`riccati`](super::riccati). Then D has the
//! denominator cos √y + ½bT sin √y/√y, which is positive for z in [0, 1] and −1 where y = π². The
//! moment explodes at the one zero in between.

use std::f64::consts::PI;

use super::riccati::Riccati;
use crate::Strip;

/// An edge is found to this share of its distance from the origin, always from inside.
const PRECISION: f64 = 1e-10;
/// Edges beyond this are reported here: no price depends on higher moments.
const FARTHEST: f64 = 1e12;
/// Regula falsi needs about eight steps; the cap only guards against overflowed parameters.
const MOST_STEPS: usize = 200;

/// The strip on which D is finite and below 1/`spread`. A forward-start model needs that margin for
/// the variance at its start date; otherwise `spread` is 0.
pub(super) fn strip(riccati: Riccati<f64>, spread: f64) -> Strip {
    let Riccati { kappa, xi, rho, t } = riccati;
    if xi == 0.0 || t == 0.0 {
        return Strip::WHOLE_LINE;
    }
    let (curvature, slope) = ((1.0 - rho) * (1.0 + rho), xi - 2.0 * kappa * rho);
    let denominator = |z: f64| {
        let y = (xi * z * (xi * z * curvature - slope) - kappa * kappa) * 0.25 * t * t;
        let half_bt = 0.5 * t * (kappa - rho * xi * z - spread * z * (z - 1.0));
        let x = y.abs().sqrt();
        if y > 0.0 {
            let (sin, cos) = x.sin_cos();
            cos + half_bt * sin / x
        } else {
            // Divided by cosh x, which keeps the sign and cannot overflow.
            1.0 + half_bt * if x > 0.0 { x.tanh() / x } else { 1.0 }
        }
    };

    // The two z at which y = π², by the quadratic formula without cancellation.
    let constant = kappa * kappa + (2.0 * PI / t).powi(2);
    let half_sum = 0.5 * (slope.abs() + (slope * slope + 4.0 * curvature * constant).sqrt());
    let [far, near] = [half_sum / curvature, constant / half_sum].map(|v| (v / xi).min(FARTHEST));
    let (below, above) = if slope < 0.0 { (far, near) } else { (near, far) };
    Strip::new(last_positive(denominator, 0.0, -below), last_positive(denominator, 1.0, above))
}

/// The zero of f between `inside`, where f is positive, and `outside`, approached from inside. This
/// is regula falsi with Anderson and Björck's scaling of the end that stays.
fn last_positive(f: impl Fn(f64) -> f64, inside: f64, outside: f64) -> f64 {
    let mut ends = [(inside, f(inside)), (outside, f(outside))];
    if ends[1].1 > 0.0 {
        return outside;
    }
    let mut last_moved = None;
    for _ in 0..MOST_STEPS {
        let [(a, at_a), (b, at_b)] = ends;
        let least_step = 0.5 * PRECISION * (a / (b - a)).abs();
        if least_step >= 0.5 {
            break;
        }
        let secant = at_a / (at_a - at_b);
        let share = if secant >= 0.0 { secant.max(least_step).min(1.0 - least_step) } else { 0.5 };
        let z = a + share * (b - a);
        let at_z = f(z);
        let moved = if at_z > 0.0 { 0 } else { 1 };
        if last_moved == Some(moved) {
            let shrink = 1.0 - at_z / ends[moved].1;
            ends[1 - moved].1 *= if shrink > 0.0 { shrink } else { 0.5 };
        }
        ends[moved] = (z, at_z);
        last_moved = Some(moved);
    }
    ends[0].0
}
