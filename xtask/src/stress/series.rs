//! Black-Scholes and Merton prices, as a Poisson sum of normal laws.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use legendre_pricer::{Contract, Payoff};

use super::Reference;
use super::case::Case;

/// The most jumps expected, under either measure, for which the sum is taken.
const MOST_EXPECTED: f64 = 300.0;
/// The sum ends where the Poisson weights, which bound what is left, fall below this.
const LEAST_WEIGHT: f64 = 1e-300;
/// The rounding error of a short expression, as a share of its largest term.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// The price, if the model is one of the two.
pub(super) fn price(case: &Case, contract: Contract) -> Option<Reference> {
    let [sigma, lambda, mu, gamma] = match (case.model.family().name(), case.model.values()) {
        ("black-scholes", &[sigma]) => [sigma, 0.0, 0.0, 0.0],
        ("merton", values) => values.try_into().ok()?,
        _ => return None,
    };
    let (t, payoff, (k, k_error)) = (case.term(), contract.payoff(), case.log_strike(contract));
    let log_mean_jump = mu + 0.5 * gamma * gamma;
    let compensator = lambda * t * log_mean_jump.exp_m1();
    let side = if payoff.is_call() { 1.0 } else { -1.0 };

    // The chance of exercise, with each path weighted by the price to the power `tilt`.
    let chance = |tilt: f64| {
        poisson_mean(lambda * t * (tilt * log_mean_jump).exp(), |jumps| {
            let variance = sigma * sigma * t + jumps * gamma * gamma;
            let terms = [jumps * mu, jumps * gamma * gamma * 0.5, -compensator, -k];
            let distance = terms.iter().sum::<f64>() + (tilt - 0.5) * variance;
            let size = terms.iter().map(|term| term.abs()).sum::<f64>() + variance;
            normal(side * distance, k_error + ROUNDING * size, variance.sqrt())
        })
    };
    let [cash, asset] = match payoff {
        Payoff::Call | Payoff::Put => [-side * k.exp(), side],
        Payoff::DigitalCall | Payoff::DigitalPut => [1.0, 0.0],
        _ => [0.0, 1.0],
    };
    let (mut value, mut error) = (0.0, 0.0);
    for (weight, part) in [(cash, chance(0.0)?), (asset, chance(1.0)?)] {
        value += weight * part.value;
        error += weight.abs() * (part.error + part.value * (k_error + ROUNDING));
    }
    let numeraire = case.numeraire(payoff);
    Some(Reference { value: value * numeraire, error: error * numeraire })
}

/// Φ(`distance`/`deviation`), where the distance has this error.
fn normal(distance: f64, error: f64, deviation: f64) -> Reference {
    if deviation == 0.0 {
        return Reference {
            value: f64::from(distance > 0.0),
            error: f64::from(distance.abs() <= error),
        };
    }
    let nearest = (distance.abs() - error).max(0.0) / deviation;
    let density = (-0.5 * nearest * nearest).exp() / (deviation * TAU.sqrt());
    Reference {
        value: 0.5 * libm::erfc(-distance / deviation * FRAC_1_SQRT_2),
        error: density * error,
    }
}

/// E f(N) for a Poisson count N and 0 ≤ f ≤ 1.
fn poisson_mean(expected: f64, f: impl Fn(f64) -> Reference) -> Option<Reference> {
    if expected > MOST_EXPECTED {
        return None;
    }
    let mut sum = Reference { value: 0.0, error: 2.0 * LEAST_WEIGHT };
    let (mut weight, mut jumps) = ((-expected).exp(), 0.0);
    while weight > LEAST_WEIGHT {
        let term = f(jumps);
        sum.value += weight * term.value;
        sum.error += weight * (term.error + term.value * ROUNDING * (1.0 + jumps + expected));
        jumps += 1.0;
        weight *= expected / jumps;
    }
    Some(sum)
}
