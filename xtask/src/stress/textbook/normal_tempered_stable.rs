//! Normal tempered stable: with u = −z(2β + z)/(α² − β²) and p = y/2,
//! ψ(z) = −δ (α² − β²)^p ((1 + u)^p − 1).

use super::series::{SMALL, exp_first, exp_second, ln_first, ln_second};
use super::{Inputs, LogMgf, Number};

/// Where u is small at both z and 1, the terms in βz cancel, and are left out.
pub(super) fn log_mgf<N: Number>(inputs: &Inputs<N>) -> LogMgf<N> {
    let [alpha, beta, delta, y] = inputs.first();
    let (right, left, power) = (alpha - beta, alpha + beta, y * 0.5);
    let (over_right, over_left) = (right.recip(), left.recip());
    let change = move |z: N| -(z * over_right) * ((z + beta * 2.0) * over_left);
    let log = move |z: N| match change(z) {
        u if u.size() < SMALL => u * ln_first(u),
        _ => ((right - z) * over_right).ln() + ((left + z) * over_left).ln(),
    };
    let whole = move |z: N| {
        let log = log(z);
        log * exp_first(log * power)
    };
    let bend = move |z: N| {
        let (u, log) = (change(z), log(z));
        log * log * power * exp_second(log * power)
            - u * u * ln_second(u)
            - z * over_right * (z * over_left)
    };
    let one = N::from(1.0);
    let (drift, bend_drift, is_mild) = (whole(one), bend(one), change(one).size() < SMALL);
    let scale = -(((right.ln() + left.ln()) * power).exp() * delta * power * inputs.term);
    Box::new(move |z| {
        let is_near = is_mild && change(z).size() < SMALL;
        if is_near { (bend(z) - z * bend_drift) * scale } else { (whole(z) - z * drift) * scale }
    })
}
