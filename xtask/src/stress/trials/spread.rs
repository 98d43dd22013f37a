//! Chains of spread options: their prices, or all their Greeks.
//!
//! The first asset follows a setting's model. Where the second is certain, a price is a European one, which has
//! a reference. The rest are found in [a second way](pairs).

use legendre_pricer::two_assets::{Spread, SpreadPricer, TwoAssetMarket, TwoAssetModel};
use legendre_pricer::{Contract, Error, Estimate, Family, Tolerance};
use rand::RngExt;
use rand::rngs::StdRng;

use super::{Trial, UNBOUNDED, allowed_in_greek, allowed_in_price, tightened};
use crate::stress::answer::{Answer, Refusal};
use crate::stress::interval::Interval;
use crate::stress::reference::{Effort, European, Law, Quantity};
use crate::stress::setting::{self, Regime, Setting, log_uniform, pairs, pick};

const REGIMES: [(Regime, u32); 3] =
    [(Regime::Market, 60), (Regime::Corner, 25), (Regime::Extreme, 15)];
const NAMES: [&str; 8] =
    ["price", "delta1", "delta2", "gamma1", "gamma2", "cross_gamma", "theta", "rho"];
/// Variance gamma with λT below this takes tenths of a second, so only a share of those draws are kept.
const FEW_JUMPS: f64 = 2.0;
const FEW_JUMPS_SHARE: f64 = 0.1;
/// A second solve is tighter by this factor. With this tolerance before that, it always counts as a check.
const TIGHTENING: f64 = 30.0;
const SHARP_TOLERANCE: f64 = 1e-8;
/// The relative rounding of a problem that has been restated in doubles, with exponents up to 100.
const RESTATING: f64 = 512.0 * f64::EPSILON;

type Outcome = Result<Estimate, Error>;

pub(super) struct Spreads {
    setting: Setting,
    model: TwoAssetModel,
    /// The second asset's spot and yield.
    second: (f64, f64),
    spreads: Vec<Spread>,
    with_greeks: bool,
    tolerance: Tolerance,
}

impl Spreads {
    pub(super) fn draw(rng: &mut StdRng) -> Self {
        let has_pair = |family: Family| {
            ["black-scholes", "heston", "bilateral-gamma"].contains(&family.name())
        };
        let setting = Setting::draw(rng, &REGIMES, has_pair);
        let is_dear = |model: &TwoAssetModel| {
            model.value("lambda").is_some_and(|rate| rate * setting.maturity < FEW_JUMPS)
        };
        let model = pairs::draw(rng, &setting.model).ok();
        let Some(model) = model.filter(|model| !is_dear(model) || rng.random_bool(FEW_JUMPS_SHARE))
        else {
            return Self::draw(rng);
        };
        let (near, far) = (rng.random_range(0.8..1.25), log_uniform(rng, 1e-3, 30.0));
        let second = (
            setting.spot * pick(rng, &[1.0, near, near, near, far]),
            pick(rng, &[setting.dividend, 0.0]),
        );
        let count = pick(rng, &[1, 1, 2, 5]);
        let logs = setting.log_returns(rng, setting.maturity, count);
        let spread = |log: f64| {
            let strike =
                if rng.random_bool(0.15) { 0.0 } else { setting.spot * log.exp() - second.0 };
            pick(rng, &[Spread::call, Spread::put])(strike)
        };
        let spreads = logs.into_iter().map(spread).collect();
        let tolerance =
            setting::tolerance(rng, &[1e-5, 1e-8, 1e-8, 1e-8, 1e-11], &[0.0, 0.0, 0.0, 0.0, 1e-4]);
        Self { setting, model, second, spreads, with_greeks: rng.random_bool(0.25), tolerance }
    }

    fn width(&self) -> usize {
        if self.with_greeks { NAMES.len() + self.model.values().len() } else { 1 }
    }

    /// A row of results for each option.
    fn rows(&self, pricer: &SpreadPricer<'_>, spreads: &[Spread]) -> Vec<Vec<Outcome>> {
        if !self.with_greeks {
            return pricer.prices(spreads).into_iter().map(|price| vec![price]).collect();
        }
        let rows = pricer.greeks(spreads).into_iter().map(|row| {
            let of_spots = [row.price(), row.delta1(), row.delta2(), row.gamma1(), row.gamma2()];
            [&of_spots[..], &[row.cross_gamma(), row.theta(), row.rho()], row.sensitivities()]
                .concat()
        });
        rows.collect()
    }

    fn under(
        &self,
        model: &TwoAssetModel,
        spreads: &[Spread],
        tolerance: Tolerance,
    ) -> Result<Vec<Vec<Outcome>>, Error> {
        let Setting { spot, rate, dividend, maturity, .. } = self.setting;
        let market = TwoAssetMarket::new([spot, self.second.0], rate, [dividend, self.second.1])?;
        Ok(self
            .rows(&SpreadPricer::new(model, &market, maturity)?.with_tolerance(tolerance), spreads))
    }

    /// Today's values of the two assets and of a strike, each delivered at maturity.
    fn amounts(&self, strike: f64) -> [f64; 3] {
        let Setting { spot, rate, dividend, maturity, .. } = self.setting;
        [(spot, dividend), self.second, (strike, rate)]
            .map(|(amount, rate)| amount * (-rate * maturity).exp())
    }

    /// The price with the second asset as the numéraire, under which it and a positive strike change places.
    fn restated(&self, spread: Spread, tolerance: Tolerance) -> Option<Interval> {
        let (model, [first, second, cash]) =
            (pairs::per_second_asset(&self.model)?, self.amounts(spread.strike()));
        let market = TwoAssetMarket::new([first, cash], 0.0, [0.0; 2]).ok()?;
        let pricer = SpreadPricer::new(&model, &market, self.setting.maturity)
            .ok()?
            .with_tolerance(tolerance);
        let price = Estimate::best(pricer.price(if spread.is_call() {
            Spread::call(second)
        } else {
            Spread::put(second)
        }))?;
        Some(Interval {
            value: price.value(),
            error: price.error() + RESTATING * (first + second + cash),
        })
    }

    /// One option's results by the other method if it has two. Otherwise its price is restated, and the rest
    /// are solved again more sharply.
    fn second_solve(&self, spread: Spread) -> Vec<Interval> {
        // The quadrature's errors are far below its tolerance, so the inversion must aim lower still.
        let other = pairs::by_inversion(&self.model);
        let own = other
            .as_ref()
            .and_then(|_| Tolerance::new(self.tolerance.absolute().min(SHARP_TOLERANCE)).ok());
        let tolerance = tightened(own.unwrap_or(self.tolerance), TIGHTENING);
        let price = other.is_none().then(|| self.restated(spread, tolerance)).flatten();
        if let (Some(price), false) = (price, self.with_greeks) {
            return vec![price];
        }
        let model = other.as_ref().unwrap_or(&self.model);
        let row = self
            .under(model, &[spread], tolerance)
            .map(|mut rows| rows.remove(0))
            .unwrap_or_default();
        let result = |at: usize| {
            let name =
                at.checked_sub(NAMES.len()).map(|at| self.model.family().parameters()[at].name());
            let at = name
                .map_or(Some(at), |name| Some(NAMES.len() + model.family().position(name).ok()?))?;
            price.filter(|_| at == 0).or(Estimate::best(*row.get(at)?).map(Interval::from))
        };
        (0..self.width()).map(|at| result(at).unwrap_or(Interval::UNKNOWN)).collect()
    }
}

impl Trial for Spreads {
    fn setting(&self) -> &Setting {
        &self.setting
    }

    fn solve(&self) -> Result<Vec<Answer>, Refusal> {
        let (first, second, tolerance) = (self.setting.spot, self.second.0, self.tolerance);
        let units =
            [first, 1.0, first / second, 1.0 / first, first / second / second, 1.0 / second];
        let answer = |(at, outcome): (usize, Outcome)| {
            let unit = units.get(at).copied().unwrap_or(first);
            Answer::new(
                if at == 0 { "Spread price" } else { "Spread Greek" },
                outcome,
                unit,
                |size| match at {
                    0 => allowed_in_price(tolerance, unit, size),
                    _ => allowed_in_greek(tolerance, unit, size),
                },
            )
        };
        let rows = self.under(&self.model, &self.spreads, tolerance)?;
        Ok(rows.into_iter().flat_map(|row| row.into_iter().enumerate().map(answer)).collect())
    }

    fn references(&self, claims: &[Option<Interval>], effort: Effort) -> Vec<Interval> {
        let Setting { ref model, rate, maturity, .. } = self.setting;
        let reference = |(index, claim): (usize, &Option<Interval>)| {
            let (spread, claim) = (self.spreads[index / self.width()], (*claim)?);
            let [_, second, cash] = self.amounts(spread.strike());
            let strike = (second + cash) * (rate * maturity).exp();
            let is_plain = index % self.width() == 0 && self.model.value("sigma2") == Some(0.0);
            (is_plain && strike.is_normal() && strike > 0.0).then_some(())?;
            let contract =
                if spread.is_call() { Contract::call(strike) } else { Contract::put(strike) };
            let mut european = European::new(
                Law::new(model, 0.0, maturity, false),
                self.setting.market(),
                None,
                effort,
            );
            let price = european.values(contract, &[(Quantity::Price, claim.error)])[0];
            Some(price.widened((RESTATING * (second + cash.abs())).into()).into())
        };
        claims
            .iter()
            .enumerate()
            .map(|claim| reference(claim).unwrap_or(Interval::UNKNOWN))
            .collect()
    }

    fn second_solves(&self, claims: &[Option<Interval>]) -> Vec<Interval> {
        let solve =
            |(&spread, claims): (_, &[Option<Interval>])| match claims.iter().flatten().next() {
                Some(_) => self.second_solve(spread),
                None => vec![Interval::UNKNOWN; claims.len()],
            };
        self.spreads.iter().zip(claims.chunks(self.width())).flat_map(solve).collect()
    }

    fn bounds(&self, index: usize) -> [f64; 2] {
        let spread = self.spreads[index / self.width()];
        let [first, second, cash] = self.amounts(spread.strike());
        match NAMES.get(index % self.width()) {
            Some(&"price") if spread.is_call() => [0.0, first + (-cash).max(0.0)],
            Some(&"price") => [0.0, second + cash.max(0.0)],
            Some(&"gamma1" | &"gamma2") => [0.0, f64::INFINITY],
            Some(&"cross_gamma") => [f64::NEG_INFINITY, 0.0],
            _ => UNBOUNDED,
        }
    }

    fn describe(&self, index: usize) -> String {
        let (spread, at) = (self.spreads[index / self.width()], index % self.width());
        let parameter =
            || format!("d_{}", self.model.family().parameters()[at - NAMES.len()].name());
        format!(
            "{} of contract {} of {}: legendre price {} --spot2 {:?} --dividend2 {:?} --contract spread-{} --strike {:?}{}",
            NAMES.get(at).map_or_else(parameter, |name| (*name).to_owned()),
            index / self.width() + 1,
            self.spreads.len(),
            self.setting.flags(self.tolerance).replacen(
                &self.setting.model.to_string(),
                &self.model.to_string(),
                1
            ),
            self.second.0,
            self.second.1,
            if spread.is_call() { "call" } else { "put" },
            spread.strike(),
            if self.with_greeks { " --greeks" } else { "" },
        )
    }
}
