//! What every case draws first: a model, a market and a maturity.

mod composed;
#[path = "../../../../crates/charfn-models/tests/models/draw.rs"]
#[expect(dead_code, reason = "the run has regimes of its own")]
mod draw;
mod extreme;
pub(super) mod pairs;
mod user;

use charfn_models::Complex64;
use legendre_pricer::{Curve, Curves, Error, Family, Market, Model, Tolerance};
use rand::RngExt;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use serde::{Deserialize, Serialize};

pub(super) use draw::log_uniform;

use super::answer::Refusal;
use super::textbook;

/// Strikes are spread by the standard deviation of the log price, held within these.
const LEAST_DEVIATION: f64 = 1e-4;
const LARGEST_DEVIATION: f64 = 3.0;
/// The slope of the phase up to this frequency shows where the density has its sharpest peak. Strikes
/// there, or a jump or two from there, resonate with the slowly decaying part of the integrand.
const HIGH_FREQUENCY: f64 = 1e9;
/// A block whose reference costs more than this is drawn less often in proportion, down to a share.
const FAIR_COST: f64 = 2.0;
const LEAST_SHARE: f64 = 0.003;
/// This share of the built-in models are compositions.
const COMPOSED_SHARE: f64 = 0.15;

/// Where a setting comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) enum Regime {
    /// Typical parameters, from one day to 30 years.
    Market,
    /// Parameters at, near and far from their limits, from one hour to 50 years.
    Corner,
    /// Some inputs of any magnitude from 10⁻³⁰⁰ to 10³⁰⁰.
    Extreme,
    /// A formula written outside the crates, with a flaw.
    User,
}

impl Regime {
    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Market => "Market-like",
            Self::Corner => "Corners",
            Self::Extreme => "Extreme magnitudes",
            Self::User => "Users' formulas",
        }
    }
}

pub(super) struct Setting {
    pub(super) regime: Regime,
    /// The built-in model whose results are right.
    pub(super) model: Model,
    /// The family that is asked for them: the model's own, or a user's with the same law.
    pub(super) family: Family,
    pub(super) spot: f64,
    pub(super) rate: f64,
    pub(super) dividend: f64,
    pub(super) maturity: f64,
}

impl Setting {
    /// A setting from regimes with these weights, under a family that is `allowed`.
    pub(super) fn draw(
        rng: &mut StdRng,
        regimes: &[(Regime, u32)],
        allowed: fn(Family) -> bool,
    ) -> Self {
        let regime = weighted(rng, regimes);
        let source =
            if regime == Regime::Corner { draw::Regime::Corner } else { draw::Regime::Market };
        let (model, family) = loop {
            let (model, family) = if regime == Regime::User {
                user::draw(rng)
            } else {
                let family = if rng.random_bool(COMPOSED_SHARE) {
                    composed::family(rng)
                } else {
                    block(rng)
                };
                (source.model(rng, family), family)
            };
            if allowed(family) {
                break (model, family);
            }
        };
        let spot = pick(rng, &[0.004, 1.0, 1.085, 100.0, 4500.0, 62_000.0]);
        let carry = pick(rng, &[0.0, 1.0, 1.0, 1.0]);
        let [rate, dividend] = [0.1, 0.06].map(|most| carry * rng.random_range(-0.02..most) + 0.0);
        let mut setting =
            Self { regime, model, family, spot, rate, dividend, maturity: source.maturity(rng) };
        if regime == Regime::Extreme {
            extreme::distort(rng, &mut setting);
        }
        // On a clock, the forward can be infinite.
        let is_clocked = setting.model.parts().iter().any(|part| part.clocked().is_some());
        if is_clocked && setting.model.at(setting.maturity).is_err() {
            return Self::draw(rng, regimes, allowed);
        }
        setting
    }

    /// Adds a market-like Lévy model to the model, if the sum is within the limits.
    pub(super) fn add_levy_part(&mut self, rng: &mut StdRng) {
        let levy = Self::draw(rng, &[(Regime::Market, 1)], Family::is_levy).model;
        if let Ok(sum) = self.model.plus(&levy) {
            (self.family, self.model) = (sum.family(), sum);
        }
    }

    /// The model with Black and Scholes's at today's variance, in place of a first part that is Heston's.
    pub(super) fn with_variance_frozen(&self) -> Option<Model> {
        let (heston, rest) = self.model.parts().split_first()?;
        let diffusion = Model::black_scholes(heston.value("v0")?.sqrt()).ok()?;
        rest.iter().try_fold(diffusion, |sum, part| sum.plus(part)).ok()
    }

    /// The name of its block, or what it is made of.
    pub(super) fn model_group(&self) -> &'static str {
        match (self.model.parts(), self.model.clocked()) {
            _ if self.regime == Regime::User => "a user's formula",
            ([_, _, ..], _) => "a sum",
            (_, Some(_)) => "a Lévy model on a clock",
            _ if self.family.name().contains("until") => "piecewise heston",
            _ => self.family.name().split(' ').next().unwrap_or_default(),
        }
    }

    /// The model to ask, and the market.
    pub(super) fn open(&self) -> Result<(Model, Market), Refusal> {
        let model = self.family.model(self.model.values());
        let model = model.map_err(|_| Refusal::new("the model is not accepted"))?;
        Ok((model, Market::new(self.spot, self.rate, self.dividend)?))
    }

    /// The market, for a case that has given results.
    pub(super) fn market(&self) -> Market {
        Market::new(self.spot, self.rate, self.dividend).expect("the market has been accepted")
    }

    /// The market, with a rate that is higher by `bend` over the first third of the life.
    pub(super) fn bent_curves(&self, bend: f64) -> Result<Curves, Error> {
        let Self { spot, rate, dividend, maturity, .. } = *self;
        let rates = match bend {
            0.0 => Curve::flat(rate)?,
            _ => Curve::new(&[(maturity / 3.0, rate + bend), (maturity, rate)])?,
        };
        Curves::new(spot, rates, Curve::flat(dividend)?)
    }

    /// Draws values of ln(S/S₀) after this time: some near the forward or the density's sharpest
    /// peak, most within four standard deviations, and some far out.
    pub(super) fn log_returns(&self, rng: &mut StdRng, term: f64, count: usize) -> Vec<f64> {
        let deviation = self.deviation(term);
        let (centre, reach) = match rng.random_range(0..10) {
            0 => (0.0, log_uniform(rng, 1e-8, 2.0)),
            1 => {
                let law = self.model.at(term).expect("the term is in range");
                let drift = law.log_mgf(Complex64::new(0.5, HIGH_FREQUENCY)).im / HIGH_FREQUENCY;
                let jumps = pick(rng, &[0.0, 1.0, 2.0]) * self.model.value("mu").unwrap_or(0.0);
                let peak = Some(drift + jumps).filter(|peak| peak.abs() < LARGEST_DEVIATION);
                (peak.unwrap_or(0.0), log_uniform(rng, 1e-6, 0.1))
            }
            2 | 3 if self.regime == Regime::Extreme && rng.random() => (0.0, extreme::LOG_RANGE),
            2 | 3 => (0.0, 30.0 * deviation),
            _ => (0.0, 4.0 * deviation),
        };
        let centre = centre + (self.rate - self.dividend) * term;
        let draw = |_| match rng.random_range(0..40) {
            0 => 0.0,
            _ => centre + rng.random_range(-reach..reach),
        };
        (0..count).map(draw).collect()
    }

    /// About the standard deviation of the log price after this time.
    pub(super) fn deviation(&self, term: f64) -> f64 {
        let variance = self.model.at(term).expect("the term is in range").cumulants().c2;
        if variance > 0.0 {
            variance.sqrt().clamp(LEAST_DEVIATION, LARGEST_DEVIATION)
        } else {
            LEAST_DEVIATION
        }
    }

    /// The flags of the `legendre` command, which knows a user's formula by no name.
    pub(super) fn flags(&self, tolerance: Tolerance) -> String {
        let Self { model, family, spot, rate, dividend, maturity, .. } = self;
        let relative = tolerance.relative().map(|share| format!(" --rel-tol {share:?}"));
        let text = model.to_string().replacen(model.family().name(), family.name(), 1);
        format!(
            "--model '{text}' --spot {spot:?} --rate {rate:?} --dividend {dividend:?} \
             --maturity {maturity:?} --tol {:?}{}",
            tolerance.absolute(),
            relative.unwrap_or_default(),
        )
    }
}

/// A built-in block.
fn block(rng: &mut StdRng) -> Family {
    loop {
        let family = pick(rng, Family::all());
        if rng.random_bool((FAIR_COST / textbook::cost(family)).clamp(LEAST_SHARE, 1.0)) {
            return family;
        }
    }
}

/// One of these absolute tolerances, and one of these relative ones, where 0 stands for none.
pub(super) fn tolerance(rng: &mut StdRng, absolute: &[f64], relative: &[f64]) -> Tolerance {
    let tolerance = Tolerance::new(pick(rng, absolute)).expect("the tolerance is in range");
    tolerance.with_relative(pick(rng, relative)).unwrap_or(tolerance)
}

pub(super) fn pick<T: Copy>(rng: &mut StdRng, items: &[T]) -> T {
    *items.choose(rng).expect("no list is empty")
}

pub(super) fn weighted<T: Copy>(rng: &mut StdRng, items: &[(T, u32)]) -> T {
    let mut rest = rng.random_range(0..items.iter().map(|item| item.1).sum());
    let found = items
        .iter()
        .find(|(_, weight)| rest.checked_sub(*weight).map(|less| rest = less).is_none());
    found.expect("the draw is below the sum of the weights").0
}
