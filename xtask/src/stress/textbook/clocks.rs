//! A Lévy model on a clock: ln m(z) = Λ(ψ(z)) − zΛ(ψ(1)), where ψ(z) = ln m(z) at one year + zψ(1).

use charfn_models::{Clock, Family};

use super::gamma::gamma;
use super::series::{exp_first, ln_first};
use super::variance_jumps::mean_response;
use super::{Inputs, LogMgf, Number, bessel, heston};
use crate::stress::number::Dual;

pub(super) fn log_mgf<N: Number>(family: Family, clock: Clock, inputs: &Inputs<N>) -> LogMgf<N> {
    let (cumulant, exponent) = (cumulant(family, clock, inputs), exponent(family, inputs));
    let at_one = cumulant(drift(family.name(), &inputs.values[..family.parameters().len()]));
    Box::new(move |z| cumulant(exponent(z)) - z * at_one)
}

/// α ↦ Λ′(ψ(α)), the mean time on the clock when paths are weighted by e^(αX).
pub(super) fn mean_time<N: Number>(family: Family, clock: Clock, inputs: &Inputs<N>) -> LogMgf<N> {
    let constant = |&value: &N| Dual::new(value, false);
    let (values, term) = (inputs.values.iter().map(constant).collect(), constant(&inputs.term));
    let fixed = Inputs { values, start: 0.0.into(), weight: inputs.weight, term };
    let (cumulant, exponent) = (cumulant(family, clock, &fixed), exponent(family, inputs));
    Box::new(move |alpha| cumulant(Dual::new(exponent(alpha), true)).slope)
}

/// Λ.
fn cumulant<N: Number>(
    family: Family,
    clock: Clock,
    inputs: &Inputs<N>,
) -> impl Fn(N) -> N + use<N> {
    let rest = &inputs.values[family.parameters().len()..];
    let ([y0, speed, level, shape], t) = (std::array::from_fn(|i| rest[i]), inputs.term);
    move |s: N| match clock {
        Clock::Cir => {
            let (damping, noise) = (speed * t, shape * t);
            let root = (damping * damping - s * noise * noise * 2.0).sqrt();
            // In units of T, the source is sT and the rate's volatility λ√T.
            let (integral, slope) = heston::solve(s * 2.0, damping, root, noise);
            (integral * damping * level + slope * y0) * t
        }
        _ => {
            let (l, p) = (speed * t, s * t / shape);
            s * t * y0 * exp_first(-l) + p * mean_response(p, l) * l * level
        }
    }
}

/// ψ.
fn exponent<N: Number>(family: Family, inputs: &Inputs<N>) -> impl Fn(N) -> N + use<N> {
    let own = &inputs.values[..family.parameters().len()];
    let at_one_year =
        Inputs { values: own.to_vec(), start: 0.0.into(), term: 1.0.into(), ..*inputs };
    let (levy, drift) = (super::with_jumps(family, &at_one_year), drift(family.name(), own));
    move |z| levy(z) + z * drift
}

/// ψ(1), from each exponent as it is printed.
fn drift<N: Number>(name: &str, p: &[N]) -> N {
    let half_square = |x: N| x * x * 0.5;
    // C Γ(−Y) ((η + step)^Y − η^Y), times Y − 1.
    let tail = |c: N, eta: N, y: N, step: f64| {
        let log = ((eta + step) / eta).ln();
        c * gamma(-y + 2.0) * (eta.ln() * y).exp() * log * exp_first(log * y)
    };
    let roots =
        |alpha: N, beta: N| [0.0, 1.0].map(|z| ((alpha - beta - z) * (alpha + beta + z)).sqrt());
    match (name, p) {
        ("black-scholes", &[sigma]) => half_square(sigma),
        ("merton", &[sigma, lambda, mu, gamma]) => {
            let log_mean = mu + half_square(gamma);
            half_square(sigma) + lambda * log_mean * exp_first(log_mean)
        }
        ("kou", &[sigma, lambda, up, eta1, eta2]) => {
            half_square(sigma) + lambda * (up / (eta1 - 1.0) + (up - 1.0) / (eta2 + 1.0))
        }
        ("variance-gamma", &[sigma, nu, theta]) => {
            let q = theta + half_square(sigma);
            q * ln_first(-nu * q)
        }
        ("nig", &[alpha, beta, delta]) => {
            let [at_zero, at_one] = roots(alpha, beta);
            delta * (beta * 2.0 + 1.0) / (at_zero + at_one)
        }
        // The four powers of x^Y are x + (Y − 1) x ln x exp_first((Y − 1) ln x), and the x cancel.
        ("cgmy", &[c, g, m, y]) if (y - 1.0).size() < 0.5 => {
            let power = |x: N| x * x.ln() * exp_first(x.ln() * (y - 1.0));
            c * gamma(-y + 2.0) / y * (power(m - 1.0) - power(m) + power(g + 1.0) - power(g))
        }
        ("cgmy", &[c, g, m, y]) => (tail(c, m, y, -1.0) + tail(c, g, y, 1.0)) / (y - 1.0),
        ("tempered-stable", &[c1, eta1, y1, c2, eta2, y2]) => {
            tail(c1, eta1, y1, -1.0) / (y1 - 1.0) + tail(c2, eta2, y2, 1.0) / (y2 - 1.0)
        }
        ("bilateral-gamma", &[c1, eta1, c2, eta2]) => {
            -(tail(c1, eta1, 0.0.into(), -1.0) + tail(c2, eta2, 0.0.into(), 1.0))
        }
        ("normal-tempered-stable", &[alpha, beta, delta, y]) => {
            let [at_zero, at_one] = roots(alpha, beta).map(|root| (root.ln() * y).exp());
            delta * (at_zero - at_one)
        }
        ("meixner", &[alpha, beta, delta]) => {
            let cos = |x: N| (x * N::i() * 0.5).exp() + (x * N::i() * -0.5).exp();
            (cos(beta) / cos(alpha + beta)).ln() * delta * 2.0
        }
        ("generalised-hyperbolic", &[lambda, alpha, beta, delta]) => {
            bessel::change(lambda, roots(alpha, beta).map(|root| root * delta))
        }
        ("bilateral-gig", &[a1, b1, p1, a2, b2, p2]) => {
            let side =
                |a: N, b: N, p, step| bessel::change(p, [a, a + step].map(|a| (a * b).sqrt()));
            side(a1, b1, p1, -2.0) + side(a2, b2, p2, 2.0)
        }
        ("log-stable", &[sigma, alpha]) => {
            let turn = N::from(-1.0).ln() * alpha * 0.5;
            let scale =
                if sigma.size() == 0.0 { sigma * sigma } else { (sigma.ln() * alpha).exp() };
            scale * -2.0 / (turn.exp() + (-turn).exp())
        }
        _ => panic!("the stress run has no exponent for {name}"),
    }
}
