//! Schöbel and Zhu: ln m = A + Bσ₀ + Dσ₀². In units of the maturity, with w = z(z − 1)/2, k = κθ and
//! g = cosh d + b sinh d/d,
//!
//! D = w (sinh d/d)/g,  B = 2wk (cosh d − 1)/d²g,
//! A = ξ²∫D + wk² (cosh d − sinh d/d + b (sinh d/d − 2(cosh d − 1)/d²))/d²g.

use super::heston::{damping, solve};
use super::series::{exp_first, ln_first};
use super::{Inputs, LogMgf, Number};

/// Inside |d²| = 1, this many terms of each series give 33 digits.
const TERMS: u32 = 17;

/// After a start date the volatility is normal, with the speed κ − ρξ × weight.
pub(super) fn log_mgf<N: Number>(inputs: &Inputs<N>) -> LogMgf<N> {
    let ([sigma0, kappa, theta, xi, rho], t, start) = (inputs.first(), inputs.term, inputs.start);
    let (decay, inflow) = ((rho * xi * inputs.weight - kappa) * start, kappa * t * theta);
    let mean = sigma0 * decay.exp() + kappa * theta * exp_first(decay) * start;
    let variance = xi * start * xi * exp_first(decay * 2.0);
    Box::new(move |z| {
        let (a, (b, square)) = (z * (z - 1.0), damping(z, kappa * t, xi * t, rho));
        let (integral, slope) = solve(a, b * 2.0, square.sqrt() * 2.0, xi * t * 2.0);
        let [sinh, versine, first, second] =
            if square.size() < 1.0 { series(square) } else { scaled(square) };
        let d = slope * t;
        let level =
            integral * (xi * t) * (xi * t) + d * inflow * inflow * (first + b * second) / sinh;
        let (linear, x) = (d * inflow * versine / sinh, d * variance * -2.0);
        level - x * ln_first(x) * 0.5
            + (mean * (linear + d * mean) + linear * linear * variance * 0.5) / (x + 1.0)
    })
}

/// sinh d/d, 2(cosh d − 1)/d², and the two differences in A over d².
fn series<N: Number>(square: N) -> [N; 4] {
    let (mut sums, mut term) = ([N::from(0.0); 4], N::from(1.0));
    for n in (0..TERMS).map(f64::from) {
        // One more term than the value needs serves its derivative.
        let is_last = term.size() < N::ROUNDOFF;
        let next = term / (2.0 * n + 3.0);
        let parts = [term, term / (n + 1.0), next, next / (2.0 * n + 4.0)];
        sums = std::array::from_fn(|index| sums[index] + parts[index]);
        if is_last {
            break;
        }
        term = next * square / (2.0 * n + 2.0);
    }
    sums
}

/// The same, times e^(−d).
fn scaled<N: Number>(square: N) -> [N; 4] {
    let d = square.sqrt();
    let (decay, inverse) = ((-d).exp(), square.recip());
    let rise = (-decay + 1.0) / d;
    let (sinh, versine) = (rise * (decay + 1.0) * 0.5, rise * rise);
    [sinh, versine, ((decay * decay + 1.0) * 0.5 - sinh) * inverse, (sinh - versine) * inverse]
}
