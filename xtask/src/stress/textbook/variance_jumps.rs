//! The models whose variance jumps by exponential amounts. Both need, with e = (1 − e^(−Lt))/L,
//!
//! H(P, L) = ∫ e/(1 − Pe) dt over (0, 1) = (1 + ln(1 − Pe(1))/P)/(L − P).

use super::heston::{self, damping, solve, winding};
use super::merton::Jumps;
use super::series::{exp_first, exp_second, ln_first, ln_second};
use super::{Inputs, LogMgf, Number};

/// Where the rate, mean and deviation of SVCJ's jumps in the price stand.
pub(crate) const NORMAL_JUMPS: usize = 5;

pub(super) fn mean_response<N: Number>(p: N, l: N) -> N {
    let gap = l - p;
    if p.size() + l.size() < N::ROUNDOFF {
        return p / 3.0 - l / 6.0 + 0.5;
    }
    // The value with a principal logarithm, that logarithm's argument less 1, and what else its phase has.
    let (value, x, rotation) = if gap.is_smaller(p * 0.25) && l.size() < 30.0 {
        let e = exp_first(l);
        ((l * exp_second(l) - gap * e * e * ln_second(gap * e)) / p, gap * e, -l.centre().im)
    } else {
        let e = exp_first(-l);
        ((l * exp_second(-l) - p * e * e * ln_second(-p * e)) / gap, -p * e, 0.0)
    };
    if l.centre().im == 0.0 || p.is_smaller(gap * 0.5) {
        return value;
    }
    value + winding((x.centre() + 1.0).arg() + rotation, p, gap, l) / p / gap
}

/// Barndorff-Nielsen and Shephard. Before a start date the jumps are tilted by any weights.
pub(super) fn bns<N: Number>(inputs: &Inputs<N>) -> LogMgf<N> {
    let ([v0, lambda, a, b, rho], t, start) = (inputs.first(), inputs.term, inputs.start);
    let (l, before, tilted) = (lambda * t, lambda * start, b - rho * inputs.weight);
    Box::new(move |z| {
        let (w, room) = (z * (z - 1.0) * 0.5, b - rho * z);
        let (p, d) = (w * t / room, w * t * exp_first(-l));
        let jumps = (w * 2.0 * rho * rho / (b - rho) + b * p * mean_response(p, l)) / room * l * a;
        let earlier = d * before * exp_first(-before) / (tilted - d);
        jumps + d * v0 * (-before).exp() + earlier * ln_first(earlier) * a * b / tilted
    })
}

/// SVCJ: Heston's model, Merton's jumps, and what the jumps in the variance add to those.
pub(super) fn svcj<N: Number>(inputs: &Inputs<N>) -> LogMgf<N> {
    let [_, kappa, _, xi, rho, lambda, _, _, muv, rhoj] = inputs.first();
    let (heston, t, start, tilt) = (heston::log_mgf(inputs), inputs.term, inputs.start, muv * rhoj);
    let (jumps, excess) = (Jumps::new(inputs, NORMAL_JUMPS), excess(inputs));
    let mean = jumps.log_mean().exp() / (-tilt + 1.0);
    // The jumps before a start date: their rate over λ, and their size in the variance.
    let (rate, size) =
        if inputs.weight == 0.0 { (1.0.into(), muv) } else { (mean, muv / (-tilt + 1.0)) };
    let (merton, speed) = (jumps.log_mgf(), kappa - rho * xi * inputs.weight);
    let tau = exp_first(-speed * start) * start;
    Box::new(move |z| {
        let added = normal(jumps, z) * excess(z) - z * mean * tilt;
        let mut log = heston(z) + merton(z) + added * jumps.expected;
        if start.size() > 0.0 {
            let (b, square) = damping(z, kappa * t, xi * t, rho);
            let slope = solve(z * (z - 1.0), b, square.sqrt(), xi * t).1 * t;
            let y = slope * tau / (-(size * slope) + 1.0);
            log = log + y * ln_first(y * (size * speed - xi * xi * 0.5)) * lambda * rate * size;
        }
        log
    })
}

/// The term of SVCJ's ln m that ripples.
pub(crate) fn svcj_ripple<N: Number>(inputs: &Inputs<N>) -> LogMgf<N> {
    let (jumps, excess) = (Jumps::new(inputs, NORMAL_JUMPS), excess(inputs));
    Box::new(move |z| normal(jumps, z) * (excess(z) + 1.0) * jumps.expected)
}

fn normal<N: Number>(jumps: Jumps<N>, z: N) -> N {
    (z * (z * jumps.half_variance + jumps.mu)).exp()
}

/// The mean over time of 1/(1 − `muv` (`rhoj` z + D)), less 1.
fn excess<N: Number>(inputs: &Inputs<N>) -> LogMgf<N> {
    let ([_, kappa, _, xi, rho, _, _, _, muv, rhoj], t) = (inputs.first(), inputs.term);
    Box::new(move |z| {
        let (a, (b, square), tilt) =
            (z * (z - 1.0), damping(z, kappa * t, xi * t, rho), muv * rhoj * z);
        let (d, push) = (square.sqrt(), a * t * muv / (-tilt + 1.0) * 0.5);
        let difference =
            if (b - d).is_smaller(b + d) { a * (xi * t) * (xi * t) / (b + d) } else { b - d };
        (push * mean_response(push - difference * 0.5, d) + tilt) / (-tilt + 1.0)
    })
}
