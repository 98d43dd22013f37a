//! One barrier option that is watched at every time, under Heston's model with or without a Lévy part.
//!
//! Each case is drawn for one [`Relation`], which gives it a reference or a second method.

mod relation;

use legendre_pricer::exotic::{ExoticPricer, Style};
use legendre_pricer::{Contract, Error, Model, Payoff, Tolerance};
use rand::RngExt;
use rand::rngs::StdRng;

use self::relation::{RELATIONS, Relation};
use super::common::{barrier, barrier_flags, in_spot, jet, slack};
use super::{Trial, UNBOUNDED, price_unit, tightened, values_of};
use crate::stress::answer::{Answer, Refusal};
use crate::stress::interval::Interval;
use crate::stress::reference::Effort;
use crate::stress::setting::{self, Regime, Setting, log_uniform, pick, weighted};

const REGIMES: [(Regime, u32); 3] =
    [(Regime::Market, 75), (Regime::Corner, 15), (Regime::Extreme, 10)];
const KINDS: [&str; 2] =
    ["Continuous Heston barrier price", "Continuous Heston barrier delta and gamma"];
/// A second solve is this many times tighter.
const TIGHTENING: f64 = 8.0;

pub(super) struct Watched {
    setting: Setting,
    relation: Relation,
    contract: Contract,
    /// A side with no barrier is at 0 or at infinity.
    levels: [f64; 2],
    rebate: f64,
    /// How far the rate over the first third of the life is above the setting's.
    bend: f64,
    tolerance: Tolerance,
    with_greeks: bool,
}

impl Watched {
    pub(super) fn draw(rng: &mut StdRng) -> Self {
        let relation = weighted(rng, &RELATIONS);
        let is_plain = matches!(relation, Relation::Sines | Relation::Simulation);
        let regimes = if relation == Relation::Simulation { &REGIMES[..1] } else { &REGIMES };
        let mut setting = Setting::draw(rng, regimes, |family| family.name() == "heston");
        let mut values = setting.model.values().to_vec();
        match relation {
            Relation::Sines => (values[4], setting.dividend) = (0.0, setting.rate),
            Relation::Levy => (values[0], values[3]) = (values[2].next_up(), 0.0),
            // The simulation's steps are short enough only for a variance that changes slowly.
            Relation::Simulation => {
                (values[3], setting.maturity) =
                    (values[3].min(values[0].sqrt()), setting.maturity.min(1.0));
            }
            _ => {}
        }
        setting.model = setting.family.model(&values).unwrap_or(setting.model);
        if !is_plain && rng.random_bool(0.4) {
            setting.add_levy_part(rng);
        }
        let (spot, deviation) = (setting.spot, setting.deviation(setting.maturity));
        let mut levels =
            [-1.0, 1.0].map(|side| spot * (side * deviation * log_uniform(rng, 0.01, 8.0)).exp());
        if relation == Relation::FarSide || relation != Relation::Sines && rng.random_bool(0.7) {
            let side = rng.random_range(0..2);
            levels[side] = [0.0, f64::INFINITY][side];
        }
        let strike = spot * (0.25 * setting.log_returns(rng, setting.maturity, 1)[0]).exp();
        let contract = Contract::new(pick(rng, Payoff::ALL), strike);
        let is_free = matches!(relation, Relation::Levy | Relation::None);
        let mut extra = |sizes: &[f64]| if is_free { pick(rng, sizes) } else { 0.0 };
        Self {
            rebate: extra(&[0.0, 0.0, 0.03, 1.0]) * price_unit(contract.payoff(), spot),
            bend: extra(&[0.0, 0.0, -0.03, 0.03]),
            tolerance: setting::tolerance(rng, &[1e-3, 1e-4, 1e-4, 1e-5], &[0.0]),
            with_greeks: rng.random_bool(0.3),
            setting,
            relation,
            contract,
            levels,
        }
    }

    fn style(&self, levels: [f64; 2], is_in: bool) -> Result<Style, Error> {
        Ok(Style::continuous_barrier(self.setting.maturity, barrier(levels, is_in, self.rebate)?))
    }

    fn pricer<'a>(
        &self,
        model: &'a Model,
        style: Style,
        tolerance: Tolerance,
    ) -> Result<ExoticPricer<'a>, Error> {
        let curves = self.setting.bent_curves(self.bend)?;
        Ok(ExoticPricer::new(model, &curves, style)?.with_tolerance(tolerance))
    }

    fn answers(&self, model: &Model, tolerance: Tolerance) -> Result<Vec<Answer>, Refusal> {
        let pricer = self.pricer(
            model,
            self.style(self.levels, self.relation == Relation::Parity)?,
            tolerance,
        )?;
        let outcomes = if self.with_greeks {
            jet(pricer.spot_greeks(&[self.contract])[0]?)
        } else {
            vec![pricer.price(self.contract)]
        };
        let units = [price_unit(self.contract.payoff(), self.setting.spot), self.setting.spot];
        Ok(in_spot(KINDS, outcomes, units, tolerance))
    }
}

impl Trial for Watched {
    fn setting(&self) -> &Setting {
        &self.setting
    }

    fn solve(&self) -> Result<Vec<Answer>, Refusal> {
        self.answers(&self.setting.open()?.0, self.tolerance)
    }

    fn references(&self, claims: &[Option<Interval>], _: Effort) -> Vec<Interval> {
        let known = if self.relation == Relation::Sines {
            self.knock_out().by_sines()
        } else {
            [Interval::UNKNOWN; 3]
        };
        known[..claims.len()].to_vec()
    }

    fn second_solves(&self, claims: &[Option<Interval>]) -> Vec<Interval> {
        let unit = price_unit(self.contract.payoff(), self.setting.spot);
        let slack = slack(claims[0], self.tolerance, unit, TIGHTENING.powi(3));
        let tight = tightened(self.tolerance, TIGHTENING * slack);
        let levy = self.setting.with_variance_frozen().filter(|_| self.relation == Relation::Levy);
        let mut values = values_of(
            self.answers(levy.as_ref().unwrap_or(&self.setting.model), tight),
            claims.len(),
        );
        match self.relation {
            Relation::Parity => values[0] = self.by_parity(tight).unwrap_or(values[0]),
            Relation::FarSide => values[0] = self.with_far_side(tight).unwrap_or(values[0]),
            _ => {}
        }
        values
    }

    fn bounds(&self, index: usize) -> [f64; 2] {
        match (index, self.relation) {
            (0, Relation::Dates) => [0.0, self.on_dates().unwrap_or(Interval::UNKNOWN).upper()],
            (0, Relation::Simulation) => self.knock_out().simulated_continuously(),
            (0, _) => [0.0, f64::INFINITY],
            _ => UNBOUNDED,
        }
    }

    fn describe(&self, index: usize) -> String {
        let barrier = barrier(self.levels, self.relation == Relation::Parity, self.rebate);
        format!(
            "{} of legendre price {} --contract {} --strike {:?} --dates continuous {}{} \
             (checked by {:?}, with the rates bent by {:?})",
            ["price", "delta", "gamma"][index],
            self.setting.flags(self.tolerance),
            self.contract.payoff(),
            self.contract.strike(),
            barrier.map_or_else(|error| format!("({error})"), barrier_flags),
            if self.with_greeks { " --greeks" } else { "" },
            self.relation,
            self.bend,
        )
    }
}
