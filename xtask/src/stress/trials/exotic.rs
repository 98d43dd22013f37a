//! One Bermudan, American or barrier option: its price, and in some cases its delta and gamma. Half
//! of the time it is priced as one of a chain.

use legendre_pricer::exotic::{self, Barrier, ExoticPricer, Knock, Schedule};
use legendre_pricer::{Contract, Error, Family, Payoff, Tolerance};
use rand::RngExt;
use rand::rngs::StdRng;

use super::common::{
    REGIMES, aims, barrier_flags, dates_in_words, draw_times, in_spot, jet, slack,
};
use super::{Trial, UNBOUNDED, price_unit, tightened, values_of};
use crate::stress::answer::{Answer, Refusal};
use crate::stress::interval::Interval;
use crate::stress::reference::{Effort, Exotics};
use crate::stress::setting::{self, Setting, log_uniform, pick};

/// How many other strikes may share its solve.
const NEIGHBOURS: [usize; 4] = [0, 0, 1, 4];

enum Style {
    Bermudan,
    American,
    /// Levels of any magnitude are drawn, and some are refused.
    Barrier(Result<Barrier, Error>),
}

pub(super) struct Ticket {
    setting: Setting,
    contract: Contract,
    neighbours: Vec<Contract>,
    style: Style,
    times: Vec<f64>,
    tolerance: Tolerance,
    with_greeks: bool,
}

impl Ticket {
    pub(super) fn bermudan(rng: &mut StdRng) -> Self {
        Self::draw(rng, &[Payoff::Call, Payoff::Put, Payoff::Put], &[1e-4, 1e-6, 1e-8, 1e-8, 1e-10])
    }

    pub(super) fn american(rng: &mut StdRng) -> Self {
        let ticket =
            Self::draw(rng, &[Payoff::Call, Payoff::Put, Payoff::Put], &[1e-3, 1e-4, 1e-5, 1e-6]);
        Self { style: Style::American, times: vec![ticket.setting.maturity], ..ticket }
    }

    pub(super) fn barrier(rng: &mut StdRng) -> Self {
        let ticket = Self::draw(rng, Payoff::ALL, &[1e-4, 1e-6, 1e-8, 1e-8, 1e-10]);
        let (knock, setting) = (pick(rng, &[Knock::ALL, Knock::DOUBLE].concat()), &ticket.setting);
        let (payoff, mut contract) = (ticket.contract.payoff(), ticket.contract);
        let distance =
            |rng: &mut StdRng| setting.deviation(setting.maturity) * log_uniform(rng, 0.01, 4.0);
        // Mostly on the side where it is yet to be reached.
        let side = pick(rng, &[1.0, 1.0, 1.0, 1.0, -1.0]) * if is_up(knock) { 1.0 } else { -1.0 };
        let mut level = setting.spot * (side * distance(rng)).exp();
        // At the spot, one barrier has a reference under any law. Half of the payoffs suit it.
        if rng.random_bool(0.25) {
            let nearer = if is_up(knock) { f64::max } else { f64::min };
            (level, contract) =
                (setting.spot, Contract::new(payoff, nearer(contract.strike(), setting.spot)));
        } else if payoff == Payoff::DigitalCall && rng.random_bool(0.3) {
            contract = Contract::cash();
        }
        let barrier = match Knock::DOUBLE.contains(&knock) {
            true => Barrier::double(knock, level, level.max(setting.spot) * distance(rng).exp()),
            false => Barrier::new(knock, level),
        };
        let rebate = pick(rng, &[0.0, 0.0, 0.0, 0.03, 1.0]) * price_unit(payoff, setting.spot);
        let style = Style::Barrier(barrier.and_then(|barrier| barrier.with_rebate(rebate)));
        Self { style, contract, ..ticket }
    }

    /// A Bermudan option.
    fn draw(rng: &mut StdRng, payoffs: &[Payoff], tolerances: &[f64]) -> Self {
        let setting = Setting::draw(rng, &REGIMES, Family::is_levy);
        let (maturity, times) = (setting.maturity, draw_times(rng, setting.maturity));
        let log = setting.log_returns(rng, maturity, 1)[0] * pick(rng, &[0.25, 0.25, 1.0]);
        let (payoff, others) = (pick(rng, payoffs), pick(rng, &NEIGHBOURS));
        let contract = |log: f64| Contract::new(payoff, setting.spot * log.exp());
        Self {
            contract: contract(log),
            neighbours: setting
                .log_returns(rng, maturity, others)
                .into_iter()
                .map(|log| contract(0.25 * log))
                .collect(),
            style: Style::Bermudan,
            times,
            tolerance: setting::tolerance(rng, tolerances, &[0.0, 0.0, 0.0, 0.0, 0.0, 1e-3]),
            with_greeks: rng.random_bool(0.4),
            setting,
        }
    }

    fn reference(&self, effort: Effort) -> Exotics<'_> {
        Exotics::new(
            &self.setting.model,
            self.setting.market(),
            self.contract,
            self.setting.maturity,
            effort,
        )
    }

    fn answers(
        &self,
        neighbours: &[Contract],
        tolerance: Tolerance,
    ) -> Result<Vec<Answer>, Refusal> {
        let ((model, market), schedule) =
            (self.setting.open()?, || Schedule::from_times(&self.times));
        let (style, kinds) = match self.style {
            Style::Bermudan => (
                exotic::Style::bermudan(schedule()?),
                ["Bermudan price", "Bermudan delta and gamma"],
            ),
            Style::American => (
                exotic::Style::american(self.setting.maturity),
                ["American price", "American delta and gamma"],
            ),
            Style::Barrier(barrier) => (
                exotic::Style::barrier(schedule()?, barrier?),
                ["Barrier price", "Barrier delta and gamma"],
            ),
        };
        let pricer = ExoticPricer::new(&model, &market.into(), style)?.with_tolerance(tolerance);
        let chain = [&[self.contract], neighbours].concat();
        let outcomes = if self.with_greeks {
            jet(pricer.spot_greeks(&chain)[0]?)
        } else {
            vec![pricer.prices(&chain)[0]]
        };
        let units = [price_unit(self.contract.payoff(), market.spot()), market.spot()];
        Ok(in_spot(kinds, outcomes, units, tolerance))
    }
}

impl Trial for Ticket {
    fn setting(&self) -> &Setting {
        &self.setting
    }

    fn solve(&self) -> Result<Vec<Answer>, Refusal> {
        self.answers(&self.neighbours, self.tolerance)
    }

    fn references(&self, claims: &[Option<Interval>], effort: Effort) -> Vec<Interval> {
        let (aims, mut reference) = (aims(claims), self.reference(effort));
        let values = match self.style {
            Style::Bermudan => reference.bermudan(&self.times, aims),
            Style::American => reference.american(aims),
            Style::Barrier(barrier) => barrier
                .map_or([Interval::UNKNOWN; 3], |own| reference.barrier(&self.times, own, aims)),
        };
        values[..claims.len()].to_vec()
    }

    fn second_solves(&self, claims: &[Option<Interval>]) -> Vec<Interval> {
        let factor = if matches!(self.style, Style::American) { 8.0 } else { 30.0 };
        let unit = price_unit(self.contract.payoff(), self.setting.spot);
        let factor = factor * slack(claims[0], self.tolerance, unit, factor);
        values_of(self.answers(&[], tightened(self.tolerance, factor)), claims.len())
    }

    fn bounds(&self, index: usize) -> [f64; 2] {
        let Setting { rate, dividend, maturity, .. } = self.setting;
        let steepest = (-dividend * maturity).exp().max(1.0);
        match (index, &self.style) {
            (0, Style::Barrier(barrier)) => {
                let rebate =
                    barrier.map_or(0.0, Barrier::rebate) * (-rate * maturity).exp().max(1.0);
                [0.0, self.reference(Effort::Quick).european_price().upper() + rebate]
            }
            (0, Style::American) => self.reference(Effort::Quick).american_bounds(),
            (0, _) => self.reference(Effort::Quick).early_exercise_bounds(),
            (_, Style::Barrier(..)) => UNBOUNDED,
            (1, _) if self.contract.payoff().is_call() => [0.0, steepest],
            (1, _) => [-steepest, 0.0],
            _ => [0.0, f64::INFINITY],
        }
    }

    fn describe(&self, index: usize) -> String {
        let dates = dates_in_words(&self.times);
        let style = match self.style {
            Style::Bermudan => format!("--exercise bermudan {dates}"),
            Style::American => "--exercise american".to_owned(),
            Style::Barrier(barrier) => {
                format!("{} {dates}", barrier.map(barrier_flags).unwrap_or_default())
            }
        };
        let others: String =
            self.neighbours.iter().map(|other| format!(",{:?}", other.strike())).collect();
        format!(
            "{} of the first of legendre price {} --contract {} --strike {:?}{others}{} {style}",
            ["price", "delta", "gamma"][index],
            self.setting.flags(self.tolerance),
            self.contract.payoff(),
            self.contract.strike(),
            if self.with_greeks { " --greeks" } else { "" },
        )
    }
}

fn is_up(knock: Knock) -> bool {
    matches!(knock, Knock::UpOut | Knock::UpIn)
}
