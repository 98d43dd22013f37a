//! One continuous barrier or lookback under a Lévy model: its price, and in some cases its delta and gamma.
//!
//! Kou's model in a flat market has a reference. The others are solved again with the maturity cut in two by a
//! point of the curve. That takes Black-Scholes from its closed forms to the Wiener-Hopf factors, and tests the
//! rest against the Chapman-Kolmogorov equation.

use legendre_pricer::exotic::{ExoticPricer, Lookback, PathPricer, Style};
use legendre_pricer::{Contract, Curve, Curves, Error, Family, Payoff, Tolerance};
use rand::RngExt;
use rand::rngs::StdRng;

use super::common::{REGIMES, barrier, in_spot, jet};
use super::{Trial, UNBOUNDED, price_unit, tightened, values_of};
use crate::stress::answer::{Answer, Refusal};
use crate::stress::interval::Interval;
use crate::stress::reference::{Effort, Passage};
use crate::stress::setting::{self, Regime, Setting, log_uniform, pick};

/// The share of cases whose model is one that has a reference or a closed form.
const CLASSIC_SHARE: f64 = 0.4;
/// No user's formula is one of those.
const CLASSIC_REGIMES: [(Regime, u32); 3] =
    [(Regime::Market, 70), (Regime::Corner, 18), (Regime::Extreme, 12)];
/// The share of the maturity at which a second solve cuts it, and that at which a curve bends.
const CUT: f64 = 0.3;
const BEND: f64 = 0.7;

#[derive(Clone, Copy, Debug)]
enum Kind {
    /// Its levels below and above, of which one may be 0 or infinite, whether it knocks in, and its rebate.
    Barrier([f64; 2], bool, f64),
    /// Whether its strike floats, and the extreme so far. It is on the highest price if the contract is a call.
    Lookback(bool, f64),
}

pub(super) struct Watched {
    setting: Setting,
    contract: Contract,
    kind: Kind,
    /// How far the rate up to the bend is above the setting's.
    bend: f64,
    tolerance: Tolerance,
    with_greeks: bool,
}

impl Watched {
    pub(super) fn draw(rng: &mut StdRng) -> Self {
        let is_classic = |family: Family| matches!(family.name(), "black-scholes" | "kou");
        let setting = match rng.random_bool(CLASSIC_SHARE) {
            true => Setting::draw(rng, &CLASSIC_REGIMES, is_classic),
            false => Setting::draw(rng, &REGIMES, Family::is_levy),
        };
        let (spot, deviation) = (setting.spot, setting.deviation(setting.maturity));
        let least = pick(rng, &[0.2, 0.2, 0.2, 1e-4]);
        let [lower, upper] =
            [-1.0, 1.0].map(|side| spot * (side * deviation * log_uniform(rng, least, 4.0)).exp());
        let log = 0.25 * setting.log_returns(rng, setting.maturity, 1)[0];
        let strike = setting::weighted(rng, &[(spot * log.exp(), 10), (lower, 1), (upper, 1)]);
        let (contract, kind) = if rng.random_bool(0.25) {
            let (payoff, extreme) = pick(rng, &[(Payoff::Call, upper), (Payoff::Put, lower)]);
            (
                Contract::new(payoff, strike),
                Kind::Lookback(rng.random(), pick(rng, &[spot, extreme])),
            )
        } else {
            let own = Contract::new(pick(rng, Payoff::ALL), strike);
            let contract = setting::weighted(rng, &[(own, 7), (Contract::cash(), 1)]);
            let levels = pick(rng, &[[lower, f64::INFINITY], [0.0, upper], [lower, upper]]);
            let rebate = pick(rng, &[0.0, 0.0, 0.5]) * price_unit(contract.payoff(), spot);
            (contract, Kind::Barrier(levels, rng.random_bool(0.25), rebate))
        };
        let bend = setting::weighted(rng, &[(0.0, 7), (0.02, 1)]) * rng.random_range(-1.0..1.0);
        let tolerance = setting::tolerance(rng, &[1e-4, 1e-5, 1e-6, 1e-6, 1e-6, 1e-7], &[0.0]);
        Self { setting, contract, kind, bend, tolerance, with_greeks: rng.random_bool(0.3) }
    }

    fn curves(&self, is_cut: bool) -> Result<Curves, Error> {
        let Setting { spot, rate, dividend, maturity, .. } = self.setting;
        // A few roundings keep the two sides of the cut from being taken as one.
        let nudge = 4.0 * f64::EPSILON * (rate.abs() + dividend.abs() + self.bend.abs()) + 1e-200;
        let cut = is_cut.then_some((CUT * maturity, rate + self.bend + nudge));
        let bend = (self.bend != 0.0).then_some((BEND * maturity, rate + self.bend));
        let rates = match Vec::from_iter(cut.into_iter().chain(bend)) {
            points if points.is_empty() || maturity == 0.0 => Curve::flat(rate)?,
            points => Curve::new(&[&points[..], &[(maturity, rate)]].concat())?,
        };
        Curves::new(spot, rates, Curve::flat(dividend)?)
    }

    fn answers(&self, tolerance: Tolerance, is_cut: bool) -> Result<Vec<Answer>, Refusal> {
        let (model, curves) = (self.setting.open()?.0, self.curves(is_cut)?);
        let Self { contract, with_greeks, setting: Setting { maturity, .. }, .. } = *self;
        let (kinds, outcomes) = match self.kind {
            Kind::Barrier(levels, is_in, rebate) => {
                let style = Style::continuous_barrier(maturity, barrier(levels, is_in, rebate)?);
                let pricer = ExoticPricer::new(&model, &curves, style)?.with_tolerance(tolerance);
                let found = match with_greeks {
                    true => jet(pricer.spot_greeks(&[contract])[0]?),
                    false => vec![pricer.price(contract)],
                };
                (["Continuous barrier price", "Continuous barrier delta and gamma"], found)
            }
            Kind::Lookback(floats, extreme) => {
                let lookback = match (floats, contract.payoff().is_call()) {
                    (false, _) => Lookback::fixed(contract),
                    (true, true) => Lookback::floating_put(),
                    (true, false) => Lookback::floating_call(),
                };
                let (pricer, lookback) = (
                    PathPricer::continuous(&model, &curves, maturity)?.with_tolerance(tolerance),
                    lookback.with_extreme(extreme),
                );
                let found = match with_greeks {
                    true => jet(pricer.spot_greeks(&[lookback])[0]?),
                    false => vec![pricer.price(lookback)],
                };
                (["Continuous lookback price", "Continuous lookback delta and gamma"], found)
            }
        };
        let units = [price_unit(contract.payoff(), curves.spot()), curves.spot()];
        Ok(in_spot(kinds, outcomes, units, tolerance))
    }

    fn reference(&self, passage: &Passage) -> [Interval; 3] {
        let Setting { spot, rate, dividend, maturity, .. } = self.setting;
        let (contract, exact) = (self.contract, |value: f64| Interval { value, error: 0.0 });
        match self.kind {
            Kind::Barrier(levels, false, rebate) => passage.knock_out(contract, levels, rebate),
            Kind::Barrier(levels, true, rebate) => {
                let european = passage.knock_out(contract, [0.0, f64::INFINITY], 0.0);
                let plain = plus(european, -1.0, passage.knock_out(contract, levels, 0.0));
                plus(plain, rebate, passage.knock_out(Contract::cash(), levels, 0.0))
            }
            Kind::Lookback(floats, extreme) => {
                let (is_highest, strike) = (contract.payoff().is_call(), contract.strike());
                let (sign, further) = if is_highest {
                    (1.0, f64::max as fn(_, _) -> _)
                } else {
                    (-1.0, f64::min as _)
                };
                let level = if floats { extreme } else { further(extreme, strike) };
                let [discount, kept] = [rate, dividend].map(|own| (-own * maturity).exp());
                let held = plus(
                    passage.excess(is_highest, level),
                    sign,
                    [discount * level, 0.0, 0.0].map(exact),
                );
                // Where today's price is the extreme, it moves with the spot.
                let slope = Interval { value: held[0].value / spot, error: held[0].error / spot };
                let extreme = if level == spot { [held[0], slope, exact(0.0)] } else { held };
                let paid =
                    if floats { [kept * spot, kept, 0.0] } else { [discount * strike, 0.0, 0.0] };
                plus(extreme, -sign, paid.map(exact))
            }
        }
    }
}

fn plus(one: [Interval; 3], amount: f64, other: [Interval; 3]) -> [Interval; 3] {
    std::array::from_fn(|n| Interval {
        value: one[n].value + amount * other[n].value,
        error: one[n].error + amount.abs() * other[n].error,
    })
}

impl Trial for Watched {
    fn setting(&self) -> &Setting {
        &self.setting
    }

    fn solve(&self) -> Result<Vec<Answer>, Refusal> {
        self.answers(self.tolerance, false)
    }

    fn references(&self, claims: &[Option<Interval>], _: Effort) -> Vec<Interval> {
        let Setting { model, maturity, regime, .. } = &self.setting;
        let is_served = *regime == Regime::Market && self.bend == 0.0;
        let passage = Passage::new(model, self.setting.market(), *maturity).filter(|_| is_served);
        passage.map_or([Interval::UNKNOWN; 3], |passage| self.reference(&passage))[..claims.len()]
            .to_vec()
    }

    fn second_solves(&self, claims: &[Option<Interval>]) -> Vec<Interval> {
        // A closed form is far inside its tolerance, and a check of it must be within 10⁻⁹.
        let unit = price_unit(self.contract.payoff(), self.setting.spot);
        let is_exact = claims[0].is_some_and(|claim| claim.error < 1e-10 * unit);
        let factor = if is_exact { 1e9 * self.tolerance.absolute() } else { 8.0 };
        values_of(self.answers(tightened(self.tolerance, factor), true), claims.len())
    }

    fn bounds(&self, index: usize) -> [f64; 2] {
        if index == 0 { [0.0, f64::INFINITY] } else { UNBOUNDED }
    }

    fn describe(&self, index: usize) -> String {
        format!(
            "{} of legendre price {} --contract {} --strike {:?} --dates continuous ({:?}, with the rate bent by {:?})",
            ["price", "delta", "gamma"][index],
            self.setting.flags(self.tolerance),
            self.contract.payoff(),
            self.contract.strike(),
            self.kind,
            self.bend,
        )
    }
}
