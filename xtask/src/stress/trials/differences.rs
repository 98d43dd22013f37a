//! Theta, rho and the sensitivities that come from differences of an induction's prices.
//!
//! A knock-out with one date, whose barrier is where it pays nothing anyway, is a European option. So
//! that case has references. Bermudan options and barriers with more dates are solved again.

use legendre_pricer::exotic::{Barrier, ExoticPricer, Knock, Schedule, Style};
use legendre_pricer::{Contract, Family, Payoff, Tolerance};
use rand::RngExt;
use rand::rngs::StdRng;

use super::common::{GREEK_ALLOWANCES, REGIMES};
use super::{Trial, UNBOUNDED, price_unit, tightened, values_of};
use crate::stress::answer::{Answer, Refusal};
use crate::stress::interval::Interval;
use crate::stress::reference::{Effort, European, Law, Quantity};
use crate::stress::setting::{self, Setting, pick};

pub(super) struct Differences {
    setting: Setting,
    contract: Contract,
    dates: usize,
    /// Without one, the option is Bermudan.
    barrier: Option<(Knock, f64)>,
    tolerance: Tolerance,
}

impl Differences {
    pub(super) fn draw(rng: &mut StdRng) -> Self {
        let setting = Setting::draw(rng, &REGIMES, Family::is_levy);
        let (payoff, dates) = (pick(rng, Payoff::ALL), pick(rng, &[1, 1, 1, 4]));
        let strike = setting.spot * setting.log_returns(rng, setting.maturity, 1)[0].exp();
        let (knock, side) =
            if payoff.is_call() { (Knock::DownOut, -1.0) } else { (Knock::UpOut, 1.0) };
        let distance = setting.deviation(setting.maturity) * rng.random_range(0.1..2.0);
        let is_bermudan = dates > 1 && matches!(payoff, Payoff::Call | Payoff::Put);
        let barrier = (!is_bermudan).then(|| (knock, strike * (side * distance).exp()));
        let tolerance = setting::tolerance(rng, &[1e-6, 1e-8, 1e-8], &[0.0]);
        Self { setting, contract: Contract::new(payoff, strike), dates, barrier, tolerance }
    }

    fn quantities(&self) -> impl Iterator<Item = Quantity> {
        let parameters = (0..self.setting.model.values().len()).map(Quantity::Sensitivity);
        [Quantity::Theta, Quantity::Rho].into_iter().chain(parameters)
    }

    fn answers(&self, tolerance: Tolerance) -> Result<Vec<Answer>, Refusal> {
        let ((model, market), schedule) =
            (self.setting.open()?, Schedule::even(self.setting.maturity, self.dates)?);
        let style = match self.barrier {
            Some((knock, level)) => Style::barrier(schedule, Barrier::new(knock, level)?),
            None => Style::bermudan(schedule),
        };
        let table = ExoticPricer::new(&model, &market.into(), style)?
            .with_tolerance(tolerance)
            .greeks(&[self.contract]);
        let greeks = table.get(0).expect("there is one contract");
        let unit = price_unit(self.contract.payoff(), market.spot());
        let share = tolerance.greeks().max(GREEK_ALLOWANCES[1] * tolerance.absolute());
        let answer = |&outcome| {
            Answer::new("Exotic theta, rho and sensitivities", outcome, unit, |size| {
                share * size.max(unit)
            })
        };
        Ok([greeks.theta(), greeks.rho()]
            .iter()
            .chain(greeks.sensitivities())
            .map(answer)
            .collect())
    }
}

impl Trial for Differences {
    fn setting(&self) -> &Setting {
        &self.setting
    }

    fn solve(&self) -> Result<Vec<Answer>, Refusal> {
        self.answers(self.tolerance)
    }

    fn references(&self, claims: &[Option<Interval>], effort: Effort) -> Vec<Interval> {
        if self.dates > 1 {
            return vec![Interval::UNKNOWN; claims.len()];
        }
        let law = Law::new(&self.setting.model, 0.0, self.setting.maturity, true);
        let aim = |(quantity, claim): (_, &Option<Interval>)| Some((quantity, (*claim)?.error));
        let wanted = Vec::from_iter(self.quantities().zip(claims).filter_map(aim));
        let mut values = European::new(law, self.setting.market(), None, effort)
            .values(self.contract, &wanted)
            .into_iter();
        claims
            .iter()
            .map(|claim| {
                claim.and_then(|_| values.next()).map_or(Interval::UNKNOWN, Interval::from)
            })
            .collect()
    }

    fn second_solves(&self, claims: &[Option<Interval>]) -> Vec<Interval> {
        values_of(self.answers(tightened(self.tolerance, 30.0)), claims.len())
    }

    fn bounds(&self, _: usize) -> [f64; 2] {
        UNBOUNDED
    }

    fn describe(&self, index: usize) -> String {
        let style = match self.barrier {
            Some((knock, level)) => format!("--knock {knock} --barrier {level:?}"),
            None => "--exercise bermudan".to_owned(),
        };
        format!(
            "{:?} of legendre price {} --contract {} --strike {:?} --greeks {style} --dates {}",
            self.quantities().nth(index).expect("each answer has a quantity"),
            self.setting.flags(self.tolerance),
            self.contract.payoff(),
            self.contract.strike(),
            self.dates,
        )
    }
}
