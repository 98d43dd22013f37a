//! One random request to the pricer.

use charfn_models::Complex64;
use legendre_pricer::{
    Contract, Error, Estimate, Family, Market, Model, Payoff, Pricer, Tolerance,
};
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::draw::{Regime, log_uniform};

/// Strikes are spread by the standard deviation of the log price, held within these.
const DEVIATIONS: [f64; 2] = [1e-4, 3.0];
/// The slope of the phase up to this frequency shows where the density has its sharpest peak. Strikes
/// there, or a jump or two from there, resonate with the slowly decaying part of the integrand.
const HIGH_FREQUENCY: f64 = 1e9;

/// What is asked for each contract.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Request {
    Prices,
    Greeks,
    ImpliedVols,
}

pub(super) struct Case {
    pub(super) number: u64,
    pub(super) regime: Regime,
    pub(super) model: Model,
    pub(super) market: Market,
    pub(super) start: Option<f64>,
    pub(super) maturity: f64,
    pub(super) tolerance: Tolerance,
    pub(super) request: Request,
    pub(super) contracts: Vec<Contract>,
}

impl Case {
    /// The case depends on its seed and number alone, and so not on the threads.
    pub(super) fn draw(seed: u64, number: u64) -> Self {
        let rng = &mut StdRng::seed_from_u64(seed.rotate_left(u64::BITS / 2) ^ number);
        let (regime, family) = (pick(rng, &Regime::ALL), pick(rng, Family::all()));
        let (model, maturity) = (regime.model(rng, family), regime.maturity(rng));
        let spot = pick(rng, &[0.004, 1.0, 1.085, 100.0, 4500.0, 62_000.0]);
        let carry = pick(rng, &[0.0, 1.0, 1.0, 1.0]);
        let [rate, dividend] = [0.1, 0.06].map(|most| carry * rng.random_range(-0.02..most) + 0.0);
        let tolerance = Tolerance::new(pick(rng, &[1e-3, 1e-6, 1e-8, 1e-10, 1e-10, 1e-10, 1e-12]))
            .and_then(|tolerance| match pick(rng, &[0.0, 0.0, 0.0, 0.0, 1e-4, 1e-8]) {
                0.0 => Ok(tolerance),
                relative => tolerance.with_relative(relative),
            });
        let mut case = Self {
            number,
            regime,
            model,
            market: Market::new(spot, rate, dividend).expect("the market is in range"),
            start: rng.random_bool(0.1).then(|| maturity * rng.random_range(0.0..0.99)),
            maturity,
            tolerance: tolerance.expect("the tolerances are in range"),
            request: match rng.random_range(0..10) {
                0 => Request::Greeks,
                1 => Request::ImpliedVols,
                _ => Request::Prices,
            },
            contracts: Vec::new(),
        };
        case.contracts = case.draw_contracts(rng);
        case
    }

    fn draw_contracts(&self, rng: &mut StdRng) -> Vec<Contract> {
        let payoffs: &[Payoff] = match (self.request, self.start) {
            (Request::ImpliedVols, _) => &[Payoff::Call, Payoff::Put],
            (_, Some(_)) => &[Payoff::Call, Payoff::Put, Payoff::AssetCall, Payoff::AssetPut],
            (_, None) => Payoff::ALL,
        };
        let shared = rng.random_bool(0.7).then(|| pick(rng, payoffs));
        let law = self.model.at(self.term()).expect("the dates are in range");
        let deviation = law.cumulants().c2.sqrt().clamp(DEVIATIONS[0], DEVIATIONS[1]);
        let (centre, reach) = match rng.random_range(0..10) {
            0 => (0.0, log_uniform(rng, 1e-8, 2.0)),
            1 => {
                let drift = law.log_mgf(Complex64::new(0.5, HIGH_FREQUENCY)).im / HIGH_FREQUENCY;
                let jumps = pick(rng, &[0.0, 1.0, 2.0]) * self.model.value("mu").unwrap_or(0.0);
                let peak = (drift + jumps).clamp(-DEVIATIONS[1], DEVIATIONS[1]);
                (peak, log_uniform(rng, 1e-6, 0.1))
            }
            2 | 3 => (0.0, 30.0 * deviation),
            _ => (0.0, 4.0 * deviation),
        };
        let centre = centre + self.growth();
        let most = pick(rng, &[1, 1, 1, 1, 4, 4, 20, 20, 20, 120]);
        (0..rng.random_range(1..=most))
            .map(|_| {
                let strike = match rng.random_range(0..40) {
                    0 => self.base(),
                    _ => self.base() * (centre + rng.random_range(-reach..reach)).exp(),
                };
                Contract::new(shared.unwrap_or_else(|| pick(rng, payoffs)), strike)
            })
            .collect()
    }

    /// The time from the start date to maturity.
    pub(super) fn term(&self) -> f64 {
        self.maturity - self.start.unwrap_or(0.0)
    }

    /// The strike that is at the money today.
    pub(super) fn base(&self) -> f64 {
        if self.start.is_some() { 1.0 } else { self.market.spot() }
    }

    /// ln(forward/base).
    pub(super) fn growth(&self) -> f64 {
        (self.market.rate() - self.market.dividend()) * self.term()
    }

    /// k = ln(K/F), and its rounding error.
    pub(super) fn log_strike(&self, contract: Contract) -> (f64, f64) {
        let moneyness = (contract.strike() / self.base()).ln();
        let size = 1.0 + 2.0 * (moneyness.abs() + self.growth().abs());
        (moneyness - self.growth(), size * f64::EPSILON)
    }

    /// Today's value of what a payoff is measured in: the asset at maturity, or 1 for cash digitals.
    pub(super) fn numeraire(&self, payoff: Payoff) -> f64 {
        match payoff {
            Payoff::DigitalCall | Payoff::DigitalPut => self.market.discount(self.maturity),
            _ => self.market.spot() * (-self.market.dividend() * self.maturity).exp(),
        }
    }

    /// The model of the return that the contracts depend on.
    pub(super) fn returns(&self) -> Model {
        self.model.forward_start(self.start.unwrap_or(0.0)).expect("built-in models have one")
    }

    pub(super) fn pricer(&self) -> Pricer<'_> {
        let pricer = match self.start {
            Some(start) => Pricer::forward_start(&self.model, &self.market, start, self.maturity),
            None => Pricer::new(&self.model, &self.market, self.maturity),
        };
        pricer.expect("the dates are in range").with_tolerance(self.tolerance)
    }

    /// The names of each contract's results.
    pub(super) fn columns(&self) -> Vec<String> {
        let parameters = self.model.family().parameters().iter().map(|p| format!("d_{}", p.name()));
        let greeks = ["price", "delta", "gamma", "theta", "rho"].map(String::from);
        match self.request {
            Request::Prices => vec!["price".to_owned()],
            Request::Greeks => greeks.into_iter().chain(parameters).collect(),
            Request::ImpliedVols => vec!["implied_vol".to_owned()],
        }
    }

    /// Each contract's results in turn.
    pub(super) fn solve(&self) -> Vec<Result<Estimate, Error>> {
        let pricer = self.pricer();
        match self.request {
            Request::Prices => pricer.prices(&self.contracts),
            Request::ImpliedVols => pricer.implied_vols(&self.contracts),
            Request::Greeks => pricer
                .greeks(&self.contracts)
                .iter()
                .flat_map(|row| {
                    let first = [row.price(), row.delta(), row.gamma(), row.theta(), row.rho()];
                    first.into_iter().chain(row.sensitivities().iter().copied())
                })
                .collect(),
        }
    }

    /// The case's number, and the flags of `legendre price` for one of its contracts.
    pub(super) fn at(&self, row: usize) -> String {
        let Self { number, model, market, maturity, tolerance, contracts, .. } = self;
        let flag = |name, value: Option<f64>| value.map(|value| format!(" --{name} {value:?}"));
        let flags = [
            flag("spot", Some(market.spot())),
            flag("rate", Some(market.rate())),
            flag("dividend", Some(market.dividend())),
            flag("start", self.start),
            flag("maturity", Some(*maturity)),
            flag("strike", Some(contracts[row].strike())),
            flag("tol", Some(tolerance.absolute())),
            flag("rel-tol", tolerance.relative()),
            (self.request == Request::Greeks).then(|| " --greeks".to_owned()),
            (self.request == Request::ImpliedVols).then(|| " --implied-vol".to_owned()),
        ];
        format!(
            "case {number}, contract {} of {}: --model '{model}' --contract {}{}",
            row + 1,
            contracts.len(),
            contracts[row].payoff(),
            flags.into_iter().flatten().collect::<String>(),
        )
    }
}

fn pick<T: Copy>(rng: &mut StdRng, items: &[T]) -> T {
    *items.choose(rng).expect("no list is empty")
}
