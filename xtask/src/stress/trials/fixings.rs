//! One arithmetic Asian or lookback on dates: its price, and in some cases its delta and gamma. Half of the
//! time it is priced as one of a chain, and a third of the time it is already running.

use legendre_pricer::exotic::{Asian, Lookback, PathContract, PathPricer, Schedule};
use legendre_pricer::{Contract, Family, Tolerance};
use rand::RngExt;
use rand::rngs::StdRng;

use super::common::{REGIMES, aims, dates_in_words, draw_times, in_spot, jet};
use super::{Trial, tightened, values_of};
use crate::stress::answer::{Answer, Refusal};
use crate::stress::interval::Interval;
use crate::stress::number::{Number, Precise};
use crate::stress::reference::{Effort, Paths};
use crate::stress::setting::{self, Setting, pick};

/// A second solve is tighter by this factor, since a claim is often far inside its tolerance.
const TIGHTENING: f64 = 300.0;

/// What a contract has besides its side and its strike.
#[derive(Clone, Copy, Debug)]
enum Terms {
    Asian { with_today: bool, past_average: f64, past_fixings: usize },
    Lookback { is_floating: bool, extreme: Option<f64> },
}

pub(super) struct Fixed {
    setting: Setting,
    times: Vec<f64>,
    terms: Terms,
    is_call: bool,
    /// Its own, and those of any others that share its solve.
    strikes: Vec<f64>,
    tolerance: Tolerance,
    with_greeks: bool,
}

impl Fixed {
    pub(super) fn asian(rng: &mut StdRng) -> Self {
        Self::draw(rng, |rng, past_average| {
            let past_fixings = pick(rng, &[0, 0, 0, 0, 2, 40]);
            Terms::Asian { with_today: rng.random(), past_average, past_fixings }
        })
    }

    pub(super) fn lookback(rng: &mut StdRng) -> Self {
        Self::draw(rng, |rng, past| Terms::Lookback {
            is_floating: rng.random_bool(0.3),
            extreme: rng.random_bool(1.0 / 3.0).then_some(past),
        })
    }

    /// One whose `terms` follow from a price in the past.
    fn draw(rng: &mut StdRng, terms: impl Fn(&mut StdRng, f64) -> Terms) -> Self {
        let setting = Setting::draw(rng, &REGIMES, Family::is_levy);
        let (count, scale) = (pick(rng, &[2, 2, 3, 6]), pick(rng, &[0.25, 0.25, 1.0]));
        let logs = setting.log_returns(rng, setting.maturity, count);
        let mut strikes = Vec::from_iter(logs.iter().map(|log| setting.spot * (scale * log).exp()));
        Self {
            times: draw_times(rng, setting.maturity),
            terms: terms(rng, strikes.remove(0)),
            is_call: rng.random(),
            strikes,
            tolerance: setting::tolerance(
                rng,
                &[1e-4, 1e-6, 1e-8, 1e-8, 1e-10],
                &[0.0, 0.0, 0.0, 0.0, 0.0, 1e-3],
            ),
            with_greeks: rng.random_bool(0.4),
            setting,
        }
    }

    fn contract(&self, strike: f64) -> PathContract {
        let plain = if self.is_call { Contract::call(strike) } else { Contract::put(strike) };
        match self.terms {
            Terms::Asian { with_today, past_average, past_fixings } => {
                let asian = Asian::arithmetic(plain).with_past_fixings(past_average, past_fixings);
                if with_today { asian.with_today() } else { asian }.into()
            }
            Terms::Lookback { is_floating, extreme } => {
                let lookback = match (is_floating, self.is_call) {
                    (true, true) => Lookback::floating_call(),
                    (true, false) => Lookback::floating_put(),
                    (false, _) => Lookback::fixed(plain),
                };
                extreme.map_or(lookback, |extreme| lookback.with_extreme(extreme)).into()
            }
        }
    }

    fn answers(&self, strikes: &[f64], tolerance: Tolerance) -> Result<Vec<Answer>, Refusal> {
        let ((model, market), schedule) =
            (self.setting.open()?, Schedule::from_times(&self.times)?);
        let pricer = PathPricer::new(&model, &market.into(), schedule)?.with_tolerance(tolerance);
        let chain = Vec::from_iter(strikes.iter().map(|&strike| self.contract(strike)));
        let outcomes = if self.with_greeks {
            jet(pricer.spot_greeks(&chain)[0]?)
        } else {
            vec![pricer.prices(&chain)[0]]
        };
        let kinds = match self.terms {
            Terms::Asian { .. } => ["Arithmetic Asian price", "Arithmetic Asian delta and gamma"],
            Terms::Lookback { .. } => ["Lookback price", "Lookback delta and gamma"],
        };
        Ok(in_spot(kinds, outcomes, [market.spot(); 2], tolerance))
    }

    /// Today's value of 1 at maturity; and that of the price at a time, paid then, for each unit of the spot.
    fn paid_at_maturity(&self, time: Option<f64>) -> Precise {
        let Setting { rate, dividend, maturity, .. } = self.setting;
        let growth = (Precise::from(rate) - dividend) * time.unwrap_or(0.0);
        (growth - Precise::from(rate) * maturity).exp()
    }

    /// A put is a multiple of one on the later prices alone, and a call follows by parity.
    fn on_mean(
        &self,
        paths: &Paths,
        [today, past, count]: [f64; 3],
        aims: [f64; 3],
    ) -> [Precise; 3] {
        let (spot, dates) = (self.setting.spot, self.times.len() as f64);
        let total = dates + today + count;
        let strike =
            (Precise::from(self.strikes[0]) * total - Precise::from(past) * count - today * spot)
                / dates;
        let (mut values, discount) = ([Precise::ZERO; 3], self.paid_at_maturity(None));
        if let Interval { value: strike @ f64::MIN_POSITIVE.., error } = strike.into() {
            let [put, delta, gamma] = paths.put_on_mean(strike, aims).map(Precise::from);
            // The put is homogeneous in the spot and its strike, which falls as today's fixing rises.
            let (in_strike, ratio) = ((put - delta * spot) / strike, today / dates * spot / strike);
            let put = put + discount * Precise::from(Interval { value: 0.0, error });
            values = [put, delta - in_strike * (today / dates), gamma * (1.0 + ratio).powi(2)];
        }
        if self.is_call {
            let later = self.times.iter().map(|&time| self.paid_at_maturity(Some(time)));
            let mean = later.fold(Precise::ZERO, |sum, own| sum + own) / dates;
            values[0] = values[0] + mean * spot - discount * strike;
            values[1] = values[1] + mean + discount * today / dates;
        }
        values.map(|value| value * dates / total)
    }

    fn on_extreme(
        &self,
        paths: &Paths,
        is_floating: bool,
        extreme: Option<f64>,
        aims: [f64; 3],
    ) -> [Precise; 3] {
        let (spot, strike) = (self.setting.spot, (!is_floating).then_some(self.strikes[0]));
        let is_highest = self.is_call != is_floating;
        let level = strike
            .into_iter()
            .chain(extreme)
            .fold(spot, if is_highest { f64::max } else { f64::min });
        let price_aim = if level == spot { aims[0].min(aims[1] * spot) } else { aims[0] };
        let [mut price, mut delta, gamma] =
            paths.past_level(level, is_highest, [price_aim, aims[1], aims[2]]).map(Precise::from);
        let (discount, last) =
            (self.paid_at_maturity(None), self.paid_at_maturity(Some(self.setting.maturity)));
        if is_highest {
            price = price + discount * level;
        }
        if !self.is_call {
            (price, delta) = (price - last * spot, delta - last);
        }
        let paid = discount * strike.unwrap_or(0.0) * if self.is_call { -1.0 } else { 1.0 };
        // Where today's price is the extreme, all but the strike is in proportion to it.
        if level == spot {
            [price + paid, price / spot, Precise::ZERO]
        } else {
            [price + paid, delta, gamma]
        }
    }
}

impl Trial for Fixed {
    fn setting(&self) -> &Setting {
        &self.setting
    }

    fn solve(&self) -> Result<Vec<Answer>, Refusal> {
        self.answers(&self.strikes, self.tolerance)
    }

    fn references(&self, claims: &[Option<Interval>], effort: Effort) -> Vec<Interval> {
        let (model, market) = (&self.setting.model, self.setting.market());
        let (paths, aims) = (Paths { model, market, times: &self.times, effort }, aims(claims));
        let values = match self.terms {
            Terms::Asian { with_today, past_average, past_fixings } => self.on_mean(
                &paths,
                [f64::from(with_today), past_average, past_fixings as f64],
                aims,
            ),
            Terms::Lookback { is_floating, extreme } => {
                self.on_extreme(&paths, is_floating, extreme, aims)
            }
        };
        values[..claims.len()].iter().map(|&value| value.into()).collect()
    }

    fn second_solves(&self, claims: &[Option<Interval>]) -> Vec<Interval> {
        values_of(
            self.answers(&self.strikes[..1], tightened(self.tolerance, TIGHTENING)),
            claims.len(),
        )
    }

    /// Each is convex in the spot. A floating put falls with it no faster than the last price rises.
    fn bounds(&self, index: usize) -> [f64; 2] {
        match self.terms {
            _ if index != 1 || self.is_call => [0.0, f64::INFINITY],
            Terms::Lookback { is_floating: true, .. } => {
                [-(-self.setting.dividend * self.setting.maturity).exp(), f64::INFINITY]
            }
            _ => [f64::NEG_INFINITY, 0.0],
        }
    }

    fn describe(&self, index: usize) -> String {
        format!(
            "{} of the first {} at the strikes {:?} with {:?}: {} {}{}",
            ["price", "delta", "gamma"][index],
            if self.is_call { "call" } else { "put" },
            self.strikes,
            self.terms,
            self.setting.flags(self.tolerance),
            dates_in_words(&self.times),
            if self.with_greeks { " --greeks" } else { "" },
        )
    }
}
