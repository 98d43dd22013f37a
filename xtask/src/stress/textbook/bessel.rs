//! The generalised hyperbolic and bilateral GIG models. Each is an inverse Gaussian model, plus terms
//!
//! ln(eˣK(λ, x)) − λ ln x,  where  eˣK = ½ ∫ exp(λs − x (cosh s − 1)) ds.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::series::{exp_first, ln_first};
use super::{Inputs, LogMgf, Number, nig};

/// Arguments that would need more nodes than this on a side are left unknown.
const MOST_NODES: u32 = 400;

pub(super) fn generalised_hyperbolic<N: Number>(inputs: &Inputs<N>) -> LogMgf<N> {
    let ([lambda, alpha, beta, delta], t) = (inputs.first(), inputs.term);
    let nig = nig::log_mgf(&Inputs { values: vec![alpha, beta, delta], ..*inputs });
    let rest =
        beyond(lambda, move |z| delta * (alpha - beta - z).sqrt() * (alpha + beta + z).sqrt());
    Box::new(move |z| nig(z) + rest(z) * t)
}

pub(super) fn bilateral_gig<N: Number>(inputs: &Inputs<N>) -> LogMgf<N> {
    let side = |[a, b, p]: [N; 3], sign: f64| {
        let root = move |z: N| (a + z * sign).sqrt();
        let (rest, at_zero, at_one) =
            (beyond(p, move |z| b.sqrt() * root(z)), a.sqrt(), root(1.0.into()));
        let scale = b.sqrt() * 4.0 / (at_zero + at_one);
        move |z: N| {
            let root = root(z);
            z * (z - 1.0) / (root + at_zero) / (root + at_one) * scale + rest(z)
        }
    };
    let ([a1, b1, p1, a2, b2, p2], t) = (inputs.first(), inputs.term);
    let (up, down) = (side([a1, b1, p1], -2.0), side([a2, b2, p2], 2.0));
    Box::new(move |z| (up(z) + down(z)) * t)
}

/// The change in ln K(λ, x) − λ ln x from one x to another.
pub(super) fn change<N: Number>(order: N, ends: [N; 2]) -> N {
    let [from, to] = ends.map(|x| ln_scaled_k(order, x) - x - order * x.ln());
    to - from
}

/// Those terms at x(z), less their chord from 0 to 1.
fn beyond<N: Number, X: Fn(N) -> N>(order: N, x: X) -> impl Fn(N) -> N + use<N, X> {
    let at = move |z: N| {
        let x = x(z);
        ln_scaled_k(order, x) - order * x.ln()
    };
    let (at_zero, at_one) = (at(0.0.into()), at(1.0.into()));
    move |z| at(z) - at_zero - z * (at_one - at_zero)
}

/// By the trapezoid rule along the real axis. Debye's exponent is taken out, which fixes the branch.
fn ln_scaled_k<N: Number>(order: N, x: N) -> N {
    let order = if order.centre().re < 0.0 { -order } else { order };
    let n = (x * x + order * order).sqrt();
    let rise = order * (order / (x + n) + 1.0) / x;
    let peak = order * rise * ln_first(rise) - order * order / (x + n);

    let (angle, digits) = (x.centre().arg().abs(), 6.0 - N::ROUNDOFF.ln());
    let stiffness = n.size() / angle.cos().powi(2);
    let depth = (0.8 * (FRAC_PI_2 - angle)).min((digits / stiffness).sqrt());
    // At its peak the integrand oscillates at this frequency, which the step must resolve as well.
    let frequency = order.size() * angle.tan();
    let step = TAU * depth / (digits + (stiffness * depth + frequency) * depth);
    let centre = (order.size() / x.centre().re).asinh();
    if !(step > 0.0 && centre.is_finite()) {
        return N::unknown();
    }
    // eˢ − 1 and eˢ are both kept, since either would lose digits as the other's difference from 1.
    let powers = |s: f64| (exp_first(N::from(s)) * s, N::from(s).exp());
    let term = |s: N, (growth, power): (N, N)| {
        (order * s - x * growth * growth / power * 0.5 - peak).exp()
    };
    let mut sum = term(centre.into(), powers(centre));
    for step in [step, -step] {
        let (ratio, mut now) = (powers(step), powers(centre));
        let is_done = (1..=MOST_NODES).any(|node| {
            now = (now.0 + ratio.0 * now.1, now.1 * ratio.1);
            let term = term(N::from(step) * f64::from(node) + centre, now);
            sum = sum + term;
            term.size() <= 1e-3 * N::ROUNDOFF * sum.size()
        });
        if !is_done {
            return N::unknown();
        }
    }
    (sum * step * 0.5).ln() + peak
}
