//! CGMY: a tail that decays at the rate a adds C Γ(2 − Y) a^Y h(u) to ψ, where u = z/G or −z/M and
//!
//! h(u) = ((1 + u)^Y − 1 − Yu) / Y(Y − 1).
//!
//! Any multiple of u may be added to h, since ψ(z) − zψ(1) loses it again.

use super::gamma::gamma;
use super::series::{SMALL, exp_first, geometric};
use super::{Inputs, LogMgf, Number};

pub(super) fn log_mgf<N: Number>(inputs: &Inputs<N>) -> LogMgf<N> {
    let [c, g, m, y] = inputs.first();
    let scale = c * inputs.term * gamma(-y + 2.0);
    let (down, up) = (tail(g, 1.0, y), tail(m, -1.0, y));
    Box::new(move |z| (down(z) + up(z)) * scale)
}

/// Two tails, each with its own C and Y.
pub(super) fn tempered_stable<N: Number>(inputs: &Inputs<N>) -> LogMgf<N> {
    let [c1, eta1, y1, c2, eta2, y2] = inputs.first();
    let [rises, falls] = [(c1, y1), (c2, y2)].map(|(c, y)| c * inputs.term * gamma(-y + 2.0));
    let (up, down) = (tail(eta1, -1.0, y1), tail(eta2, 1.0, y2));
    Box::new(move |z| up(z) * rises + down(z) * falls)
}

/// Two tails with Y = 0.
pub(super) fn bilateral_gamma<N: Number>(inputs: &Inputs<N>) -> LogMgf<N> {
    let ([c1, eta1, c2, eta2], t) = (inputs.first(), inputs.term);
    let (up, down) = (tail(eta1, -1.0, 0.0.into()), tail(eta2, 1.0, 0.0.into()));
    Box::new(move |z| (up(z) * c1 + down(z) * c2) * t)
}

/// a^Y (h(u(z)) − z h(u(1))), for u(z) = `sign` z/a.
fn tail<N: Number>(rate: N, sign: f64, y: N) -> impl Fn(N) -> N {
    let (inverse, over_y, over_y_less_one) = (rate.recip(), y.recip(), (y - 1.0).recip());
    let (slope, ratio) = (inverse * sign, move |z: N| (rate + z * sign) * inverse);
    let is_near_one = (y - 1.0).size() * (1.0 + ratio(1.0.into()).ln().size()) < SMALL;
    // The term in u is kept where it cancels the others, and left out where it would swamp them.
    let linear = if slope.size() < SMALL || is_near_one { slope } else { 0.0.into() };
    let h = move |z: N| {
        let u = z * slope;
        let size = u.size() * ((y - 2.0).size() / 3.0).max(1.0);
        if size < SMALL && slope.size() < SMALL {
            return u * u * geometric(size, |n| u * (y - (n + 1.0)) / (n + 2.0)) * 0.5;
        }
        let ratio = ratio(z);
        let log = ratio.ln();
        if is_near_one {
            (ratio * log * exp_first(log * (y - 1.0)) - z * linear) * over_y
        } else {
            (log * exp_first(log * y) - z * linear) * over_y_less_one
        }
    };
    let (weight, drift) = ((rate.ln() * y).exp(), h(1.0.into()));
    move |z| (h(z) - z * drift) * weight
}
