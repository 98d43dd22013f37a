//! Random models and maturities. The pricer's tests and `cargo xtask stress` use this file too.

use charfn_models::{Family, Model, Parameter};
use rand::RngExt;
use rand::rngs::StdRng;

const HOUR: f64 = 1.0 / 8760.0;
const DAY: f64 = 1.0 / 365.0;

/// Where a draw comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Regime {
    /// Typical parameters, from one day to 30 years.
    Market,
    /// Parameters at, near and far from their limits, from one hour to 50 years.
    Corner,
}

pub(crate) fn log_uniform(rng: &mut StdRng, least: f64, most: f64) -> f64 {
    rng.random_range(least.ln()..most.ln()).exp()
}

impl Regime {
    pub(crate) const ALL: [Self; 2] = [Self::Market, Self::Corner];

    pub(crate) fn maturity(self, rng: &mut StdRng) -> f64 {
        match self {
            Self::Market => log_uniform(rng, DAY, 30.0),
            Self::Corner => log_uniform(rng, HOUR, 50.0),
        }
    }

    pub(crate) fn model(self, rng: &mut StdRng, family: Family) -> Model {
        let market = loop {
            let values: Vec<_> = family.parameters().iter().map(|p| typical(rng, p)).collect();
            if let Ok(model) = family.model(&values) {
                break model;
            }
        };
        if self == Self::Market {
            return market;
        }
        // One parameter always moves, and on average one more.
        let count = market.values().len();
        let chosen = rng.random_range(0..count);
        let mut values = market.values().to_vec();
        for (index, parameter) in family.parameters().iter().enumerate() {
            if index == chosen || rng.random_ratio(1, count as u32) {
                values[index] = corner(rng, parameter);
            }
        }
        family.model(&values).unwrap_or_else(|_| approach(market, values, rng.random_range(2..24)))
    }
}

fn typical(rng: &mut StdRng, parameter: &Parameter) -> f64 {
    let (least, most) = parameter.typical();
    if least > 0.0 { log_uniform(rng, least, most) } else { rng.random_range(least..most) }
}

/// A value at or near an end of the range or a round number, or else unusually large.
fn corner(rng: &mut StdRng, parameter: &Parameter) -> f64 {
    let range = parameter.range();
    let marks = [range.lower(), range.upper(), 0.0, 1.0];
    loop {
        let mark = marks[rng.random_range(0..marks.len())];
        let value = match rng.random_range(0..8) {
            0..3 => mark,
            3..5 => mark + log_uniform(rng, 1e-12, 0.1),
            5..7 => mark - log_uniform(rng, 1e-12, 0.1),
            _ => typical(rng, parameter) * log_uniform(rng, 1.0, 20.0),
        };
        if range.contains(value) {
            return value;
        }
    }
}

/// Bisects towards values that break the joint condition, and stops just inside it.
fn approach(mut inside: Model, mut outside: Vec<f64>, steps: usize) -> Model {
    for _ in 0..steps {
        let middle: Vec<_> =
            inside.values().iter().zip(&outside).map(|(a, b)| 0.5 * (a + b)).collect();
        match inside.family().model(&middle) {
            Ok(model) => inside = model,
            Err(_) => outside = middle,
        }
    }
    inside
}
