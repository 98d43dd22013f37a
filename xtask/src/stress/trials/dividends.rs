//! One option with cash dividends, on curves of rates and yields.
//!
//! A single dividend at maturity only moves the strike of a European option, so that case has a
//! reference. The others are solved again.

use legendre_pricer::exotic::{Barrier, ExoticPricer, Knock, Schedule, Style};
use legendre_pricer::{Contract, Curve, Curves, Error, Family, Payoff, Tolerance};
use rand::RngExt;
use rand::rngs::StdRng;

use super::common::REGIMES;
use super::{Trial, allowed_in_price, price_unit, tightened, values_of};
use crate::stress::answer::{Answer, Refusal};
use crate::stress::interval::Interval;
use crate::stress::reference::{Effort, European, Law, Quantity};
use crate::stress::setting::{self, Setting, log_uniform, pick};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    AtMaturity,
    European,
    Bermudan(usize),
    American,
    Barrier(usize, Knock, f64),
}

pub(super) struct Paying {
    setting: Setting,
    contract: Contract,
    kind: Kind,
    /// A fraction of the maturity, and how far the rate and the yield to then are above the setting's.
    bend: (f64, [f64; 2]),
    dividends: Vec<(f64, f64)>,
    tolerance: Tolerance,
}

impl Paying {
    pub(super) fn draw(rng: &mut StdRng) -> Self {
        let setting = Setting::draw(rng, &REGIMES, Family::is_levy);
        let Setting { spot, maturity, .. } = setting;
        let (dates, logs) = (pick(rng, &[2, 4, 12]), setting.log_returns(rng, maturity, 2));
        let barrier = Kind::Barrier(dates, pick(rng, Knock::ALL), spot * (0.5 * logs[1]).exp());
        let kinds = [
            (Kind::AtMaturity, 9),
            (Kind::European, 3),
            (Kind::Bermudan(dates), 3),
            (barrier, 4),
            (Kind::American, 1),
        ];
        let kind = setting::weighted(rng, &kinds);
        let exercises = matches!(kind, Kind::Bermudan(_) | Kind::American);
        let payoff = pick(rng, if exercises { &[Payoff::Call, Payoff::Put] } else { Payoff::ALL });
        let raised = spot * logs[0].exp();
        // Within a factor of two, the difference of the strikes is exact.
        let strike = raised * rng.random_range(0.5..1.0);
        let count = pick(rng, &[0, 1, 2, 4]);
        let mut dividend = |_| {
            let on_date = f64::from(rng.random_range(1..=4)) / 4.0;
            let share = if rng.random_bool(0.3) { on_date } else { rng.random_range(0.001..1.0) };
            (share * maturity, spot * log_uniform(rng, 1e-4, 1.5))
        };
        let dividends = match kind {
            Kind::AtMaturity => vec![(maturity, raised - strike)],
            _ => (0..count).map(&mut dividend).collect(),
        };
        let size = pick(rng, &[0.0, 0.03]);
        let bend =
            (rng.random_range(0.05..0.95), [(); 2].map(|()| size * rng.random_range(-1.0..1.0)));
        let tolerances: &[f64] =
            if kind == Kind::American { &[1e-4, 1e-5] } else { &[1e-5, 1e-8, 1e-8, 1e-10] };
        let tolerance = setting::tolerance(rng, tolerances, &[0.0]);
        Self { setting, contract: Contract::new(payoff, strike), kind, bend, dividends, tolerance }
    }

    fn curves(&self) -> Result<Curves, Error> {
        let (Setting { spot, rate, dividend, maturity, .. }, (share, [early_rate, early_yield])) =
            (&self.setting, self.bend);
        let curve =
            |own: f64, more: f64| Curve::new(&[(share * maturity, own + more), (*maturity, own)]);
        Curves::new(*spot, curve(*rate, early_rate)?, curve(*dividend, early_yield)?)?
            .with_cash_dividends(&self.dividends)
    }

    fn answers(&self, tolerance: Tolerance) -> Result<Vec<Answer>, Refusal> {
        let ((model, market), maturity) = (self.setting.open()?, self.setting.maturity);
        let style = match self.kind {
            Kind::AtMaturity | Kind::European => Style::european(maturity),
            Kind::Bermudan(dates) => Style::bermudan(Schedule::even(maturity, dates)?),
            Kind::American => Style::american(maturity),
            Kind::Barrier(dates, knock, level) => {
                Style::barrier(Schedule::even(maturity, dates)?, Barrier::new(knock, level)?)
            }
        };
        let price = ExoticPricer::new(&model, &self.curves()?, style)?
            .with_tolerance(tolerance)
            .price(self.contract);
        let unit = price_unit(self.contract.payoff(), market.spot());
        Ok(vec![Answer::new("Price with cash dividends or curves", price, unit, |size| {
            allowed_in_price(tolerance, unit, size)
        })])
    }
}

impl Trial for Paying {
    fn setting(&self) -> &Setting {
        &self.setting
    }

    fn solve(&self) -> Result<Vec<Answer>, Refusal> {
        self.answers(self.tolerance)
    }

    fn references(&self, claims: &[Option<Interval>], effort: Effort) -> Vec<Interval> {
        let (Kind::AtMaturity, Some(claim)) = (self.kind, claims[0]) else {
            return vec![Interval::UNKNOWN];
        };
        let law = Law::new(&self.setting.model, 0.0, self.setting.maturity, false);
        let mut european = European::new(law, self.setting.market(), None, effort);
        let (strike, dividend) = (self.contract.strike(), self.dividends[0].1);
        let mut price = |payoff, at: f64, amount: f64| {
            let aim = 0.25 * claim.error / amount.abs();
            european.values(Contract::new(payoff, at), &[(Quantity::Price, aim)])[0] * amount
        };
        let raised = strike + dividend;
        let value = match self.contract.payoff() {
            Payoff::Put => price(Payoff::Put, raised, 1.0) - price(Payoff::Put, dividend, 1.0),
            Payoff::AssetCall => {
                price(Payoff::Call, raised, 1.0) + price(Payoff::DigitalCall, raised, strike)
            }
            Payoff::AssetPut => {
                price(Payoff::DigitalPut, raised, strike) - price(Payoff::Put, raised, 1.0)
                    + price(Payoff::Put, dividend, 1.0)
            }
            payoff => price(payoff, raised, 1.0),
        };
        vec![value.into()]
    }

    fn second_solves(&self, _: &[Option<Interval>]) -> Vec<Interval> {
        let factor = if self.kind == Kind::American { 30.0 } else { 300.0 };
        values_of(self.answers(tightened(self.tolerance, factor)), 1)
    }

    fn bounds(&self, _: usize) -> [f64; 2] {
        [0.0, f64::INFINITY]
    }

    fn describe(&self, _: usize) -> String {
        let pairs =
            Vec::from_iter(self.dividends.iter().map(|(time, cash)| format!("{time:?}:{cash:?}")));
        format!(
            "price of legendre price {} --contract {} --strike {:?} --cash-dividends '{}' ({:?}, with curves bent by {:?})",
            self.setting.flags(self.tolerance),
            self.contract.payoff(),
            self.contract.strike(),
            pairs.join(" "),
            self.kind,
            self.bend,
        )
    }
}
