//! One Bermudan, American or discrete barrier option under Heston's model, with or without a Lévy part.
//!
//! Each case is drawn for one [`Relation`], which gives it a reference or a second method.

mod draw;

use draw::far_levels;
use legendre_pricer::exotic::{ExoticPricer, Schedule, Style};
use legendre_pricer::{Contract, Error, Model, Tolerance};

use super::common::{aims, barrier, in_spot, jet, slack};
use super::{Trial, UNBOUNDED, price_unit, tightened, values_of};
use crate::stress::answer::{Answer, Refusal};
use crate::stress::interval::Interval;
use crate::stress::reference::{Effort, Exotics, KnockOut};
use crate::stress::setting::Setting;

const KINDS: [&str; 2] = ["Heston exotic price", "Heston exotic delta and gamma"];
/// A second solve aims at this many times less than the claim's error, counting that as no less than the
/// tolerance over the next constant.
const TIGHTENING: f64 = 4.0;
const MOST_SLACK: f64 = 1e4;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Relation {
    /// With v₀ = θ and ξ at or next to 0, the model is Black-Scholes plus its Lévy part.
    Levy,
    /// A barrier that is never reached leaves the European option.
    European,
    /// A knock-in and its knock-out add up to the European option.
    Parity,
    /// Two barriers are one, if the other is never reached.
    FarSide,
    Simulation,
    /// Only a tighter solve of the strike alone checks the rest.
    None,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Bermudan,
    American,
    /// The lower and the upper level. A side with no barrier is at 0 or at infinity.
    KnockOut([f64; 2]),
    KnockIn([f64; 2]),
}

pub(super) struct Dated {
    setting: Setting,
    relation: Relation,
    /// The contract, and any that share its solve.
    chain: Vec<Contract>,
    kind: Kind,
    times: Vec<f64>,
    rebate: f64,
    /// How far the rate over the first third of the life is above the setting's.
    bend: f64,
    dividends: Vec<(f64, f64)>,
    tolerance: Tolerance,
    with_greeks: bool,
}

impl Dated {
    fn style(&self, kind: Kind) -> Result<Style, Error> {
        let schedule = Schedule::from_times(&self.times)?;
        Ok(match kind {
            Kind::Bermudan => Style::bermudan(schedule),
            Kind::American => Style::american(self.setting.maturity),
            Kind::KnockOut(levels) => {
                Style::barrier(schedule, barrier(levels, false, self.rebate)?)
            }
            Kind::KnockIn(levels) => Style::barrier(schedule, barrier(levels, true, self.rebate)?),
        })
    }

    fn answers(
        &self,
        model: &Model,
        kind: Kind,
        chain: &[Contract],
        tolerance: Tolerance,
    ) -> Result<Vec<Answer>, Refusal> {
        let curves = self.setting.bent_curves(self.bend)?.with_cash_dividends(&self.dividends)?;
        let pricer =
            ExoticPricer::new(model, &curves, self.style(kind)?)?.with_tolerance(tolerance);
        let outcomes = match self.with_greeks {
            true => jet(pricer.spot_greeks(chain)[0]?),
            false => vec![pricer.prices(chain)[0]],
        };
        let units = [price_unit(chain[0].payoff(), curves.spot()), curves.spot()];
        Ok(in_spot(KINDS, outcomes, units, tolerance))
    }

    /// The European option's figures, well within some claims if the effort allows.
    fn european(&self, claims: &[Option<Interval>], effort: Effort) -> Vec<Interval> {
        let Setting { ref model, maturity, .. } = self.setting;
        let mut reference =
            Exotics::new(model, self.setting.market(), self.chain[0], maturity, effort);
        reference.bermudan(&[maturity], aims(claims).map(|aim| 0.1 * aim))[..claims.len()].to_vec()
    }
}

impl Trial for Dated {
    fn setting(&self) -> &Setting {
        &self.setting
    }

    fn solve(&self) -> Result<Vec<Answer>, Refusal> {
        self.answers(&self.setting.open()?.0, self.kind, &self.chain, self.tolerance)
    }

    fn references(&self, claims: &[Option<Interval>], effort: Effort) -> Vec<Interval> {
        match self.relation {
            Relation::European => self.european(claims, effort),
            _ => vec![Interval::UNKNOWN; claims.len()],
        }
    }

    fn second_solves(&self, claims: &[Option<Interval>]) -> Vec<Interval> {
        let levy = self.setting.with_variance_frozen().filter(|_| self.relation == Relation::Levy);
        let unit = price_unit(self.chain[0].payoff(), self.setting.spot);
        let slack = slack(claims[0], self.tolerance, unit, MOST_SLACK);
        let tight = tightened(self.tolerance, TIGHTENING * slack);
        let model = levy.as_ref().unwrap_or(&self.setting.model);
        let solve =
            |kind| values_of(self.answers(model, kind, &self.chain[..1], tight), claims.len());
        match (self.relation, self.kind) {
            (Relation::FarSide, Kind::KnockOut([lower, upper])) => {
                let is_lower_far = far_levels(&self.setting, self.chain[0].payoff())[0] > 0.0;
                solve(Kind::KnockOut(if is_lower_far {
                    [0.0, upper]
                } else {
                    [lower, f64::INFINITY]
                }))
            }
            (_, Kind::KnockIn(levels)) => {
                let less = |(whole, out): (Interval, Interval)| Interval {
                    value: whole.value - out.value,
                    error: whole.error + out.error,
                };
                self.european(claims, Effort::Quick)
                    .into_iter()
                    .zip(solve(Kind::KnockOut(levels)))
                    .map(less)
                    .collect()
            }
            _ => solve(self.kind),
        }
    }

    fn bounds(&self, index: usize) -> [f64; 2] {
        match (index, self.relation, self.kind) {
            (0, Relation::Simulation, Kind::KnockOut(levels)) => {
                KnockOut { setting: &self.setting, contract: self.chain[0], levels }
                    .simulated_on(&self.times)
            }
            (0, ..) => [0.0, f64::INFINITY],
            _ => UNBOUNDED,
        }
    }

    fn describe(&self, index: usize) -> String {
        let Self { kind, times, rebate, bend, dividends, relation, .. } = self;
        let strikes =
            Vec::from_iter(self.chain.iter().map(|contract| format!("{:?}", contract.strike())));
        format!(
            "{} of the first of legendre price {} --contract {} --strike {}{} ({kind:?} on the dates {times:?}, with the \
             rebate {rebate:?}, the dividends {dividends:?} and the rates bent by {bend:?}; checked by {relation:?})",
            ["price", "delta", "gamma"][index],
            self.setting.flags(self.tolerance),
            self.chain[0].payoff(),
            strikes.join(","),
            if self.with_greeks { " --greeks" } else { "" },
        )
    }
}
