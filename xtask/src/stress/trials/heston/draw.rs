//! Drawing a case for which its relation holds.

use legendre_pricer::{Contract, Model, Payoff};
use rand::RngExt;
use rand::rngs::StdRng;

use super::{Dated, Kind, Relation};
use crate::stress::setting::{self, Regime, Setting, log_uniform, pick, weighted};
use crate::stress::trials::price_unit;

const REGIMES: [(Regime, u32); 3] =
    [(Regime::Market, 80), (Regime::Corner, 10), (Regime::Extreme, 10)];
const RELATIONS: [(Relation, u32); 6] = [
    (Relation::Levy, 30),
    (Relation::European, 20),
    (Relation::Parity, 10),
    (Relation::FarSide, 10),
    (Relation::Simulation, 10),
    (Relation::None, 20),
];
/// With ρ = 0, a ξ of this fraction of the volatility changes a price by about its square.
const NEGLIGIBLE_XI: f64 = 1e-9;
/// A barrier is far at this multiple of the forward, or this fraction. By Doob's inequality it is reached with the
/// reciprocal probability at most, under the measure in which the payoff is bounded.
const FAR: f64 = 1e14;

impl Dated {
    pub(in super::super) fn draw(rng: &mut StdRng) -> Self {
        let relation = weighted(rng, &RELATIONS);
        let setting = setting_for(rng, relation);
        let Setting { spot, maturity, .. } = setting;
        let is_free = matches!(relation, Relation::Levy | Relation::None);
        let exercise =
            weighted(rng, &[(Some(Kind::Bermudan), 4), (Some(Kind::American), 1), (None, 5)]);
        let exercise = exercise.filter(|_| is_free);
        let payoff = match relation {
            _ if exercise.is_some() => pick(rng, &[Payoff::Call, Payoff::Put, Payoff::Put]),
            Relation::Simulation => {
                pick(rng, &[Payoff::Put, Payoff::DigitalCall, Payoff::DigitalPut])
            }
            _ => pick(rng, Payoff::ALL),
        };
        let deviation = setting.deviation(maturity);
        let mut levels =
            [-1.0, 1.0].map(|side| spot * (side * deviation * log_uniform(rng, 0.03, 4.0)).exp());
        let (far, side) = (far_levels(&setting, payoff), rng.random_range(0..3));
        match relation {
            Relation::European => levels = far,
            Relation::FarSide if far[0] > 0.0 => levels[0] = far[0],
            Relation::FarSide => levels[1] = far[1],
            _ if side < 2 => levels[side] = [0.0, f64::INFINITY][side],
            _ => {}
        }
        let barrier = if relation == Relation::Parity {
            Kind::KnockIn(levels)
        } else {
            Kind::KnockOut(levels)
        };
        let (dates, strikes) = (pick(rng, &[1, 2, 3, 4, 6, 12]), pick(rng, &[1, 1, 3]));
        let power = pick(rng, &[1.0, 1.0, 0.7, 1.5]);
        let logs = setting.log_returns(rng, maturity, strikes);
        let extra = |rng: &mut StdRng, sizes: &[f64]| if is_free { pick(rng, sizes) } else { 0.0 };
        let paid = (
            rng.random_range(0.01..1.0) * maturity,
            spot * extra(rng, &[0.0, 0.0, 0.0, 0.01, 0.3]),
        );
        let tolerances: &[f64] = if exercise == Some(Kind::American) {
            &[1e-3, 1e-4]
        } else {
            &[1e-3, 1e-4, 1e-5, 1e-6]
        };
        Self {
            chain: logs
                .iter()
                .map(|log| Contract::new(payoff, spot * (0.25 * log).exp()))
                .collect(),
            kind: exercise.unwrap_or(barrier),
            times: (1..=dates)
                .map(|date| maturity * (f64::from(date) / f64::from(dates)).powf(power))
                .collect(),
            rebate: extra(rng, &[0.0, 0.0, 0.03]) * price_unit(payoff, spot),
            bend: extra(rng, &[0.0, 0.0, -0.03, 0.03]) / maturity.max(1.0),
            dividends: Vec::from_iter((paid.1 > 0.0).then_some(paid)),
            tolerance: setting::tolerance(rng, tolerances, &[0.0]),
            with_greeks: rng.random_bool(0.25),
            setting,
            relation,
        }
    }
}

/// A model, a market and a maturity for which a relation holds.
fn setting_for(rng: &mut StdRng, relation: Relation) -> Setting {
    let regimes = if relation == Relation::Simulation { &REGIMES[..1] } else { &REGIMES };
    let mut setting = Setting::draw(rng, regimes, |family| family.name() == "heston");
    let &[v0, kappa, theta, xi, rho] = setting.model.values() else {
        unreachable!("the model is Heston's")
    };
    let model = match relation {
        Relation::Levy => {
            let still = NEGLIGIBLE_XI * (theta / setting.maturity).min(f64::MAX).sqrt();
            Model::heston(theta, kappa, theta, pick(rng, &[0.0, still, still, still]), 0.0)
        }
        // The simulation's steps are short enough only for a variance that changes slowly.
        Relation::Simulation => {
            setting.maturity = setting.maturity.min(1.0);
            Model::heston(v0, kappa.min(3.0), theta, xi.min(1.0), rho)
        }
        _ => Model::heston(v0, kappa, theta, xi, rho),
    };
    setting.model = model.expect("the parameters are in range");
    if relation != Relation::Simulation && rng.random_bool(0.3) {
        setting.add_levy_part(rng);
    }
    setting
}

/// One barrier that cannot matter to a payoff: above if that is bounded in cash, and below if it is in shares.
pub(super) fn far_levels(setting: &Setting, payoff: Payoff) -> [f64; 2] {
    let far = FAR * ((setting.rate - setting.dividend).abs() * setting.maturity).exp();
    match payoff {
        Payoff::Put | Payoff::DigitalCall | Payoff::DigitalPut => [0.0, setting.spot * far],
        _ => [setting.spot / far, f64::INFINITY],
    }
}
