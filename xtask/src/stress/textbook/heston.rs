//! Heston: with a = z(z − 1) and b = κ − ρξz, ln m = κθC + v₀D, where
//!
//! D′ = a/2 − bD + ξ²D²/2,  C′ = D,  C(0) = D(0) = 0.

use std::f64::consts::TAU;

use charfn_models::Complex64;

use super::series::{exp_first, exp_second, ln_first, ln_second};
use super::{Inputs, LogMgf, Number};

/// Where bT and dT are below this, Taylor's series in T is used: d has no derivative at 0.
const SHORT: f64 = 1.0 / 256.0;

/// After a start date s the variance is noncentral chi-squared. With κ* = κ − ρξ × weight,
/// τ = (1 − e^(−κ*s))/κ* and x = −½ξ²τD, v₀D becomes v₀D e^(−κ*s)/(1 + x) + κθτD ln(1 + x)/x.
pub(super) fn log_mgf<N: Number>(inputs: &Inputs<N>) -> LogMgf<N> {
    let ([v0, kappa, theta, xi, rho], t) = (inputs.first(), inputs.term);
    let decay = (rho * xi * inputs.weight - kappa) * inputs.start;
    let (tau, variance) = (exp_first(decay) * inputs.start, v0 * decay.exp());
    // In units of T, so that no square overflows where the rates are huge and the time is tiny.
    let (speed, noise, is_forward) = (kappa * t, xi * t, inputs.start.size() > 0.0);
    Box::new(move |z| {
        let (a, (b, square)) = (z * (z - 1.0), damping(z, speed, noise, rho));
        let (big_c, big_d) = solve(a, b, square.sqrt(), noise);
        let (big_c, big_d) = (big_c * t, big_d * t);
        if is_forward {
            let x = big_d * xi * (xi * tau * -0.5);
            (big_c * speed + big_d * ln_first(x) * (tau * kappa)) * theta
                + big_d * variance / (x + 1.0)
        } else {
            big_c * speed * theta + big_d * v0
        }
    })
}

/// C and D at T = 1.
pub(super) fn solve<N: Number>(a: N, b: N, d: N, xi: N) -> (N, N) {
    let size = b.size() + d.size();
    if size < SHORT { taylor(a, b, xi, size) } else { closed_form(a, b, d, xi) }
}

/// b and d² at z, where κ and ξ are in units of the maturity.
pub(super) fn damping<N: Number>(z: N, speed: N, noise: N, rho: N) -> (N, N) {
    let (linear, quadratic) =
        (noise * (noise - speed * rho * 2.0), noise * noise * (rho - 1.0) * (rho + 1.0));
    (speed - z * (rho * noise), z * (z * quadratic + linear) + speed * speed)
}

/// With d² = b² − ξ²a, φ = (1 − e^(−d))/d and w = (b − d)φ/2,
///
/// D = aφ / 2(1 + w),  C = a (1 − φ ln(1 + w)/w) / (b + d).
fn closed_form<N: Number>(a: N, b: N, d: N, xi: N) -> (N, N) {
    let (product, phi) = (a * xi * xi, exp_first(-d));
    // Of b + d and b − d, the smaller is found from the larger.
    if (b - d).is_smaller(b + d) {
        let w = product / (b + d) * phi * 0.5;
        let rest = if d.size() < 1.0 { d * exp_second(-d) } else { -phi + 1.0 };
        (a * (rest + phi * w * ln_second(w)) / (b + d), a * phi * 0.5 / (w + 1.0))
    } else {
        let (sum, difference) = (product / (b - d), b - d);
        let one_plus_w = (-d).exp() + sum * phi * 0.5;
        let log = one_plus_w.ln();
        let log = log + winding(log.centre().im, -difference, sum, d);
        ((difference - log * 2.0) / (xi * xi), a * phi * 0.5 / one_plus_w)
    }
}

/// The multiple of 2πi that makes a logarithm of (A + Pe^(−Lt))/(A + P) at t = 1 the one that is continuous
/// from t = 0. The logarithm that was taken has this `phase`, and Re L ≥ 0.
///
/// The number circles the origin for as long as Pe^(−Lt) is larger than A. Before and after that time, it is
/// the larger of the two times a factor whose real part is positive.
pub(super) fn winding<N: Number>(phase: f64, p: N, a: N, l: N) -> N {
    let (l, ratio) = (l.centre(), p.centre().ln() - a.centre().ln());
    let time = if ratio.re > 0.0 { (ratio.re / l.re.abs()).min(1.0) } else { 0.0 };
    let (angle, then) = (|log: Complex64| (log.exp() + 1.0).arg(), ratio - l * time);
    let before = if time > 0.0 { angle(-then) - angle(-ratio) - l.im * time } else { 0.0 };
    let after = if time < 1.0 { angle(ratio - l) - angle(then) } else { 0.0 };
    match ((before + after - phase) / TAU).round() {
        turns if turns.is_normal() => N::from(-1.0).ln() * (2.0 * turns),
        _ => 0.0.into(),
    }
}

/// The same from the coefficients of D in T, which fall by `size` or more.
fn taylor<N: Number>(a: N, b: N, xi: N, size: f64) -> (N, N) {
    // Two more terms than the value needs serve its derivatives.
    let count = (N::ROUNDOFF.ln() / size.ln()).ceil() as usize + 3;
    let mut terms = vec![0.0.into(), a * 0.5];
    for n in 1..count {
        let square = (1..n).fold(N::from(0.0), |sum, j| sum + terms[j] * xi * terms[n - j]);
        terms.push((square * xi * 0.5 - b * terms[n]) / (n + 1) as f64);
    }
    let add = |(c, d): (N, N), (n, &term): (usize, &N)| (c + term / (n + 1) as f64, d + term);
    terms.iter().enumerate().rfold((0.0.into(), 0.0.into()), add)
}

/// C and D over a time t from D(0) = `start`. D − `start` solves the same equation from 0, with another a
/// and b but the same d.
pub(crate) fn step<N: Number>([kappa, xi, rho]: [N; 3], t: N, z: N, start: N) -> (N, N) {
    let (noise, slope) = (xi * t, start / t);
    let (b, square) = damping(z, kappa * t, noise, rho);
    let pull = xi * noise * start;
    let (big_c, big_d) =
        solve(z * (z - 1.0) + slope * (pull - b * 2.0), b - pull, square.sqrt(), noise);
    ((big_c * t + start) * t, big_d * t + start)
}
