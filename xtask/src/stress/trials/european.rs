//! European, forward-start and quanto contracts at one maturity: their prices, or all their Greeks.

use legendre_pricer::{
    Contract, Curve, Error, Family, Market, Model, Payoff, Pricer, Quanto, Tolerance,
};
use rand::RngExt;
use rand::rngs::StdRng;

use super::{
    Trial, UNBOUNDED, allowed_in_greek, allowed_in_price, price_unit, tightened, values_of,
};
use crate::stress::answer::{Answer, Refusal};
use crate::stress::interval::Interval;
use crate::stress::reference::{Effort, European, Law, Quantity};
use crate::stress::setting::{self, Regime, Setting, log_uniform, pick};

const REGIMES: [(Regime, u32); 4] =
    [(Regime::Market, 35), (Regime::Corner, 35), (Regime::Extreme, 20), (Regime::User, 10)];
/// The most contracts in a chain is one of these. Long chains go to another engine than short ones.
const LENGTHS: [usize; 16] = [1, 1, 1, 1, 1, 1, 1, 4, 4, 4, 4, 12, 12, 12, 24, 80];

pub(super) struct Chain {
    pub(super) setting: Setting,
    pub(super) start: Option<f64>,
    /// `foreign_rate`, `fx_sigma`, `fx_rho` and `fx_fixed`.
    quanto: Option<[f64; 4]>,
    pub(super) contracts: Vec<Contract>,
    tolerance: Tolerance,
    /// What is asked of each contract.
    quantities: Vec<Quantity>,
}

impl Chain {
    pub(super) fn draw(rng: &mut StdRng, with_greeks: bool) -> Self {
        let setting = Setting::draw(rng, &REGIMES, |_| true);
        let may_start_later = setting.family.is_levy()
            || setting.family.is_built_in() && setting.model.forward_start(1.0).is_some();
        let start = (may_start_later && rng.random_bool(0.1))
            .then(|| setting.maturity * rng.random_range(0.0..0.99));
        Self::of(rng, setting, start, with_greeks)
    }

    pub(super) fn quanto(rng: &mut StdRng) -> Self {
        // The users' formulas declare no diffusion.
        let (setting, with_greeks) =
            (Setting::draw(rng, &REGIMES[..3], Family::is_levy), rng.random_bool(0.2));
        let foreign_rate = setting.rate + rng.random_range(-0.05..0.05) / setting.maturity.max(1.0);
        let rho = rng.random_range(-1.0..1.0);
        let terms = [
            foreign_rate,
            log_uniform(rng, 0.01, 0.6),
            pick(rng, &[rho, rho, rho, 0.0, 1.0]),
            log_uniform(rng, 1e-3, 1e3),
        ];
        Self { quanto: Some(terms), ..Self::of(rng, setting, None, with_greeks) }
    }

    fn of(rng: &mut StdRng, setting: Setting, start: Option<f64>, with_greeks: bool) -> Self {
        // After a start date, cash digitals have a law of their own, and so another reference.
        let (payoffs, base): (&[Payoff], _) = match start {
            Some(_) if rng.random_bool(0.3) => (&[Payoff::DigitalCall, Payoff::DigitalPut], 1.0),
            Some(_) => (&[Payoff::Call, Payoff::Put, Payoff::AssetCall, Payoff::AssetPut], 1.0),
            None => (Payoff::ALL, setting.spot),
        };
        let (shared, most) =
            (rng.random_bool(0.7).then(|| pick(rng, payoffs)), pick(rng, &LENGTHS));
        let count = rng.random_range(1..=most);
        let logs = setting.log_returns(rng, setting.maturity - start.unwrap_or(0.0), count);
        let contract = |log: f64| {
            Contract::new(shared.unwrap_or_else(|| pick(rng, payoffs)), base * log.exp())
        };
        let contracts = logs.into_iter().map(contract).collect();

        let mut quantities = vec![Quantity::Price];
        if with_greeks {
            quantities.extend([Quantity::Delta, Quantity::Gamma, Quantity::Theta, Quantity::Rho]);
            quantities.extend((0..setting.model.values().len()).map(Quantity::Sensitivity));
        }
        let absolute = [1e-3, 1e-6, 1e-8, 1e-10, 1e-10, 1e-10, 1e-12];
        let tolerance = setting::tolerance(rng, &absolute, &[0.0, 0.0, 0.0, 0.0, 1e-4, 1e-8]);
        Self { setting, start, quanto: None, contracts, tolerance, quantities }
    }

    pub(super) fn pricer<'a>(
        &self,
        model: &'a Model,
        market: &Market,
    ) -> Result<Pricer<'a>, Error> {
        let maturity = self.setting.maturity;
        match (self.start, self.quanto) {
            (Some(start), _) => Pricer::forward_start(model, market, start, maturity),
            (None, Some([foreign_rate, fx_sigma, fx_rho, fx_fixed])) => {
                let quanto = Quanto::new(Curve::flat(foreign_rate)?, fx_sigma, fx_rho, fx_fixed)?;
                Pricer::quanto(model, &(*market).into(), &quanto, maturity)
            }
            (None, None) => Pricer::new(model, market, maturity),
        }
    }

    /// The reference for these dates and this market under a model.
    pub(super) fn reference(&self, model: &Model, effort: Effort) -> European {
        let dates = [self.start.unwrap_or(0.0), self.setting.maturity];
        let is_cash =
            matches!(self.contracts[0].payoff(), Payoff::DigitalCall | Payoff::DigitalPut);
        let law = Law::weighted(model, dates, self.has_greeks(), !is_cash);
        let european = European::new(law, self.setting.market(), self.start, effort);
        match self.quanto {
            Some(terms) => european.quanto(model, terms),
            None => european,
        }
    }

    /// The command for one contract, which in a chain may take another path to its result.
    pub(super) fn command(&self, row: usize) -> String {
        let (contract, count) = (self.contracts[row], self.contracts.len());
        let quanto = self.quanto.map(|[rate, sigma, rho, fixed]| {
            format!(" --foreign-rate {rate:?} --fx-sigma {sigma:?} --fx-rho {rho:?} --fx-fixed {fixed:?}")
        });
        format!(
            "contract {} of {count}: legendre price {} --contract {} --strike {:?}{}",
            row + 1,
            self.setting.flags(self.tolerance),
            contract.payoff(),
            contract.strike(),
            self.start.map(|start| format!(" --start {start:?}")).or(quanto).unwrap_or_default(),
        )
    }

    fn has_greeks(&self) -> bool {
        self.quantities.len() > 1
    }

    fn answers(
        &self,
        contracts: &[Contract],
        tolerance: Tolerance,
    ) -> Result<Vec<Answer>, Refusal> {
        let (model, market) = self.setting.open()?;
        let pricer = self.pricer(&model, &market)?.with_tolerance(tolerance);
        let mut outcomes = Vec::new();
        if self.has_greeks() {
            for row in &pricer.greeks(contracts) {
                outcomes.extend([row.price(), row.delta(), row.gamma(), row.theta(), row.rho()]);
                outcomes.extend(row.sensitivities());
            }
        } else {
            outcomes = pricer.prices(contracts);
        }
        let cells = contracts.iter().flat_map(|c| self.quantities.iter().map(move |&q| (c, q)));
        let answer = |((contract, quantity), outcome): ((&Contract, _), _)| {
            let (spot, unit) = (market.spot(), price_unit(contract.payoff(), market.spot()));
            let (kind, unit) = match (quantity, self.start) {
                (Quantity::Price, _) if self.quanto.is_some() => ("Quanto price", unit),
                (Quantity::Price, None) => ("European price", unit),
                (Quantity::Price, Some(_)) => ("Forward-start price", unit),
                (Quantity::Delta, _) => ("Greek: delta", unit / spot),
                (Quantity::Gamma, _) => ("Greek: gamma", unit / (spot * spot)),
                (Quantity::Theta, _) => ("Greek: theta", unit),
                (Quantity::Rho, _) => ("Greek: rho", unit),
                (Quantity::Sensitivity(_), _) => ("Greek: sensitivity", unit),
            };
            Answer::new(kind, outcome, unit, |size| match quantity {
                Quantity::Price => allowed_in_price(tolerance, unit, size),
                _ => allowed_in_greek(tolerance, unit, size),
            })
        };
        Ok(cells.zip(outcomes).map(answer).collect())
    }
}

impl Trial for Chain {
    fn setting(&self) -> &Setting {
        &self.setting
    }

    fn solve(&self) -> Result<Vec<Answer>, Refusal> {
        self.answers(&self.contracts, self.tolerance)
    }

    fn references(&self, claims: &[Option<Interval>], effort: Effort) -> Vec<Interval> {
        let mut european = self.reference(&self.setting.model, effort);
        let mut references = Vec::new();
        for (&contract, claims) in self.contracts.iter().zip(claims.chunks(self.quantities.len())) {
            let aim =
                |(&quantity, claim): (_, &Option<Interval>)| Some((quantity, (*claim)?.error));
            let wanted = Vec::from_iter(self.quantities.iter().zip(claims).filter_map(aim));
            let mut values = european.values(contract, &wanted).into_iter().map(Interval::from);
            let mut next = |claim: &Option<_>| claim.and_then(|_| values.next());
            references.extend(claims.iter().map(|claim| next(claim).unwrap_or(Interval::UNKNOWN)));
        }
        references
    }

    /// Each contract alone, and a thousand times tighter.
    fn second_solves(&self, claims: &[Option<Interval>]) -> Vec<Interval> {
        let rows = self.contracts.iter().zip(claims.chunks(self.quantities.len()));
        let solve =
            |(&contract, claims): (_, &[Option<Interval>])| match claims.iter().flatten().next() {
                Some(_) => values_of(
                    self.answers(&[contract], tightened(self.tolerance, 1e3)),
                    claims.len(),
                ),
                None => vec![Interval::UNKNOWN; claims.len()],
            };
        rows.flat_map(solve).collect()
    }

    fn bounds(&self, index: usize) -> [f64; 2] {
        let Setting { spot, rate, dividend, maturity, .. } = self.setting;
        let contract = self.contracts[index / self.quantities.len()];
        let (cash, asset) = ((-rate * maturity).exp(), (-dividend * maturity).exp());
        match (self.quantities[index % self.quantities.len()], contract.payoff()) {
            (Quantity::Price, _) if self.quanto.is_some() => [0.0, f64::INFINITY],
            (Quantity::Delta, _) if self.quanto.is_some() => UNBOUNDED,
            (Quantity::Price, Payoff::DigitalCall | Payoff::DigitalPut) => [0.0, cash],
            (Quantity::Price, Payoff::Put) if self.start.is_some() => [0.0, f64::INFINITY],
            (Quantity::Price, Payoff::Put) => [0.0, cash * contract.strike()],
            (Quantity::Price, _) => [0.0, asset * spot],
            (Quantity::Delta, Payoff::Call) => [0.0, asset],
            (Quantity::Delta, Payoff::Put) if self.start.is_none() => [-asset, 0.0],
            (Quantity::Gamma, Payoff::Call | Payoff::Put) => [0.0, f64::INFINITY],
            _ => UNBOUNDED,
        }
    }

    fn describe(&self, index: usize) -> String {
        let name = match self.quantities[index % self.quantities.len()] {
            Quantity::Sensitivity(at) => {
                format!("d_{}", self.setting.family.parameters()[at].name())
            }
            quantity => format!("{quantity:?}").to_lowercase(),
        };
        let flag = if self.has_greeks() { " --greeks" } else { "" };
        format!("{name} of {}{flag}", self.command(index / self.quantities.len()))
    }
}
