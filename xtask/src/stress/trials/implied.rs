//! Implied volatilities. One is right if the model's price lies between Black's at the two ends of
//! its error.

use std::f64::consts::FRAC_1_SQRT_2;

use legendre_pricer::{Contract, Model};
use rand::rngs::StdRng;

use super::european::Chain;
use super::{Trial, values_of};
use crate::stress::answer::{Answer, Refusal};
use crate::stress::interval::Interval;
use crate::stress::number::{Ball, Number, Precise, Real};
use crate::stress::reference::{Column, Effort, Integral, Kernel, Side};
use crate::stress::setting::{Setting, pick};

/// The error that the manual allows in a volatility, or that share of one above 1.
const ALLOWED: f64 = 1e-8;
/// libm's `erfc` is taken to be right within this many roundings, which is four units in the last place.
const ERFC_ROUNDINGS: f64 = 8.0;

pub(super) struct Smile(Chain);

impl Smile {
    pub(super) fn draw(rng: &mut StdRng) -> Self {
        let mut chain = Chain::draw(rng, false);
        for contract in &mut chain.contracts {
            *contract = pick(rng, &[Contract::call, Contract::put])(contract.strike());
        }
        Self(chain)
    }

    fn answers(&self, contracts: &[Contract]) -> Result<Vec<Answer>, Refusal> {
        let (model, market) = self.0.setting.open()?;
        let vols = self.0.pricer(&model, &market)?.implied_vols(contracts).into_iter();
        let allowed = |vol: f64| ALLOWED * vol.max(1.0);
        Ok(vols.map(|vol| Answer::new("Implied volatility", vol, 1.0, allowed)).collect())
    }
}

/// Black's formula over the strike, for the [`Kernel::Ramp`] on one side. It is in doubles, and so may cancel
/// or underflow where an inversion does not.
fn black(k: Precise, deviation: Precise, side: Side) -> Precise {
    let (k, deviation) = (Ball::<f64>::narrow(k), Ball::<f64>::narrow(deviation));
    let [d1, d2] = [0.5, -0.5].map(|half| deviation * half - k / deviation);
    let value = match side {
        Side::Above => (-k).exp() * normal(d1) - normal(d2),
        Side::Below => normal(-d2) - (-k).exp() * normal(-d1),
        Side::Between => -((-k).exp() * normal(-d1) + normal(d2)),
    };
    value.widen()
}

/// The normal distribution function. It rises, so it lies between its values at the ends of the ball.
fn normal(x: Ball<f64>) -> Ball<f64> {
    let x = Ball::rounded(-FRAC_1_SQRT_2, 0.0, 1.0) * x;
    let [high, low] = [-1.0, 1.0].map(|side| 0.5 * libm::erfc(x.re + side * x.radius));
    Ball::rounded(high.midpoint(low), 0.0, ERFC_ROUNDINGS)
        .widened(0.5 * (high - low).abs() + f64::MIN_POSITIVE)
}

impl Trial for Smile {
    fn setting(&self) -> &Setting {
        &self.0.setting
    }

    fn solve(&self) -> Result<Vec<Answer>, Refusal> {
        self.answers(&self.0.contracts)
    }

    fn references(&self, claims: &[Option<Interval>], effort: Effort) -> Vec<Interval> {
        let Self(chain) = self;
        let mut european = chain.reference(&chain.setting.model, effort);
        let term = chain.setting.maturity - chain.start.unwrap_or(0.0);
        let root = (Precise::from(chain.setting.maturity) - chain.start.unwrap_or(0.0)).sqrt();
        let reference = |(contract, claim): (&Contract, &Option<Interval>)| {
            let Some(claim) = *claim else { return Interval::UNKNOWN };
            let (k, deviation) =
                (european.log_strike(contract.strike()), claim.value * term.sqrt());
            // The price is counted from whichever of its bounds it is near.
            let side = match k.re.to_f64() {
                k if deviation * deviation > 2.0 * k.abs() + 4.0 => Side::Between,
                0.0.. => Side::Above,
                _ => Side::Below,
            };
            // In units of vega, for which the aim is the volatility's own error.
            let d2 = k / deviation + 0.5 * deviation;
            let scale = Precise::from((d2 * d2 * 0.5).size()).exp() / term.sqrt();
            let columns = vec![Column::plain(scale, 0.1 * claim.error)];
            let integral = Integral { kernel: Kernel::Ramp, side, k, columns };
            let price = european.oracle.values(&integral)[0];
            claim.bracket(effort, |vol| {
                let Ok(model) = Model::black_scholes(vol) else { return vol.signum().into() };
                let quick = black(k, Precise::from(vol) * root, side) * scale;
                if (quick - price).re.abs() > (quick - price).radius {
                    return quick - price;
                }
                chain.reference(&model, effort).oracle.values(&integral)[0] - price
            })
        };
        chain.contracts.iter().zip(claims).map(reference).collect()
    }

    /// Each contract alone.
    fn second_solves(&self, claims: &[Option<Interval>]) -> Vec<Interval> {
        let alone = |(&contract, claim): (_, &Option<_>)| {
            claim.map_or(Interval::UNKNOWN, |_| values_of(self.answers(&[contract]), 1)[0])
        };
        self.0.contracts.iter().zip(claims).map(alone).collect()
    }

    fn bounds(&self, _: usize) -> [f64; 2] {
        [0.0, f64::INFINITY]
    }

    fn describe(&self, index: usize) -> String {
        format!("implied_vol of {} --implied-vol", self.0.command(index))
    }
}
