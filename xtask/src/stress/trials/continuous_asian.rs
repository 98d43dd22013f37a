//! Asians on the continuous arithmetic mean, with delta and gamma.
//!
//! The second method is the induction on dates. A mean at the middles of n equal spans differs from the
//! continuous one by a series in 1/n², so three schedules are extrapolated. Far from the money, the reference is
//! the value of the forward contract.

use legendre_pricer::exotic::{Asian, PathPricer, Schedule};
use legendre_pricer::{Contract, Curve, Curves, Error, Payoff, Tolerance};
use rand::RngExt;
use rand::rngs::StdRng;

use super::common::{in_spot, jet};
use super::{Trial, tightened, values_of};
use crate::stress::answer::{Answer, Refusal};
use crate::stress::interval::Interval;
use crate::stress::judge::BLUNT_FACTOR;
use crate::stress::number::{Number, Precise};
use crate::stress::reference::Effort;
use crate::stress::setting::{self, Regime, Setting, pick};
use crate::stress::textbook::series::exp_first;

const REGIMES: [(Regime, u32); 3] =
    [(Regime::Market, 60), (Regime::Corner, 25), (Regime::Extreme, 15)];
const DATES: [usize; 3] = [8, 16, 32];
/// The series serves for these σ√T, and while the log forward changes by less than the greater.
const DEVIATIONS: std::ops::Range<f64> = 1e-3..1.5;
/// The extrapolation's own change may vanish by chance, so this share of the last change between two schedules counts too.
const CHANGE_SHARE: f64 = 0.02;
/// From this many times σ√T from the mean, a strike is far.
const FAR: f64 = 6.0;

pub(super) struct Mean {
    setting: Setting,
    contract: Contract,
    /// The past average, and its length in eighths of the maturity.
    past: (f64, usize),
    /// How far the rate to half the maturity is above the setting's.
    bend: f64,
    tolerance: Tolerance,
}

impl Mean {
    pub(super) fn draw(rng: &mut StdRng) -> Self {
        let setting = Setting::draw(rng, &REGIMES, |family| family.name() == "black-scholes");
        let logs = setting.log_returns(rng, setting.maturity / 3.0, 2);
        let contract =
            Contract::new(pick(rng, &[Payoff::Call, Payoff::Put]), setting.spot * logs[0].exp());
        let past = (setting.spot * logs[1].exp(), pick(rng, &[0, 0, 0, 1, 8, 40]));
        let bend =
            pick(rng, &[0.0, 0.03]) * rng.random_range(-1.0..1.0) / setting.maturity.max(1.0);
        let tolerance =
            setting::tolerance(rng, &[1e-4, 1e-6, 1e-6, 1e-6, 1e-9], &[0.0, 0.0, 0.0, 1e-3]);
        Self { setting, contract, past, bend, tolerance }
    }

    fn curves(&self) -> Result<Curves, Error> {
        let Setting { spot, rate, dividend, maturity, .. } = self.setting;
        let rates = Curve::new(&[(0.5 * maturity, rate + self.bend), (maturity, rate)])?;
        Curves::new(spot, rates, Curve::flat(dividend)?)
    }

    fn answers(&self, tolerance: Tolerance) -> Result<Vec<Answer>, Refusal> {
        let Setting { ref model, spot, maturity, .. } = self.setting;
        let option = Asian::arithmetic(self.contract)
            .with_past_years(self.past.0, maturity * self.past.1 as f64 / 8.0);
        let pricer =
            PathPricer::continuous(model, &self.curves()?, maturity)?.with_tolerance(tolerance);
        let kinds = ["Continuous Asian price", "Continuous Asian delta and gamma"];
        Ok(in_spot(kinds, jet(pricer.spot_greeks(&[option])[0]?), [spot; 2], tolerance))
    }

    /// The results on so many dates, paid at the maturity.
    fn on_dates(&self, count: usize) -> Result<[Interval; 3], Error> {
        let (maturity, curves) = (self.setting.maturity, self.curves()?);
        let times =
            Vec::from_iter((0..count).map(|date| maturity * (date as f64 + 0.5) / count as f64));
        let option = Asian::arithmetic(self.contract)
            .with_past_fixings(self.past.0, self.past.1 * count / 8);
        let pricer = PathPricer::new(&self.setting.model, &curves, Schedule::from_times(&times)?)?;
        let delay = curves.discount(maturity) / curves.discount(times[count - 1]);
        let greeks = pricer.spot_greeks(&[option])[0]?;
        Ok([greeks.price()?, greeks.delta()?, greeks.gamma()?]
            .map(|found| Interval { value: delay * found.value(), error: delay * found.error() }))
    }

    /// The results if the option is all but sure to be exercised, or not to be.
    fn far_from_the_money(&self) -> Option<[Interval; 3]> {
        let Setting { ref model, spot, rate, dividend, maturity, .. } = self.setting;
        // The log forward's change over the first half of the time, and over the second.
        let first = (Precise::from(rate + self.bend) - dividend) * maturity * 0.5;
        let second = (Precise::from(rate) - dividend) * maturity - first;
        let mean = (exp_first(first) + first.exp() * exp_first(second)) * 0.5;
        let (past, discount) = (self.past.1 as f64, (Precise::from(-rate) * maturity).exp());
        let mean = mean * discount * spot * 8.0 / (past + 8.0);
        let strike = (Precise::from(self.contract.strike())
            - Precise::from(self.past.0) * past / (past + 8.0))
            * discount;

        let (deviation, ratio) = (model.values()[0] * maturity.sqrt(), (strike / mean).centre().re);
        let distance = (ratio.max(0.0).ln().abs() / deviation - 0.5 * deviation).clamp(0.0, 1e3);
        (distance >= FAR).then_some(())?;
        let sign = if self.contract.payoff().is_call() { 1.0 } else { -1.0 };
        let amount = sign * f64::from(sign * (1.0 - ratio) > 0.0);
        let results = [(mean - strike) * amount, mean * amount / spot, Precise::ZERO];
        // An option on the last price is worth more, and has a larger delta and gamma.
        let (mut tail, width) =
            (mean.size() * (-0.5 * distance * distance).exp(), deviation.clamp(1e-100, 1.0));
        Some(results.map(|result| {
            let own = result.widened(tail.into()).into();
            tail *= distance / (width * spot);
            own
        }))
    }

    fn extrapolated(&self) -> Option<[Interval; 3]> {
        let Setting { ref model, rate, dividend, maturity, .. } = self.setting;
        let (deviation, change) =
            (model.values()[0] * maturity.sqrt(), (rate - dividend).abs() * maturity);
        (DEVIATIONS.contains(&deviation) && change < DEVIATIONS.end).then_some(())?;
        let [coarse, middle, fine] = DATES.map(|count| self.on_dates(count).ok());
        let all = [coarse?, middle?, fine?];
        Some([0, 1, 2].map(|order| {
            let [a, b, c] = all.map(|results| results[order].value);
            let (earlier, later) = (b + (b - a) / 3.0, c + (c - b) / 3.0);
            let own: f64 = all.iter().map(|results| 2.0 * results[order].error).sum();
            Interval {
                value: later,
                error: (later - earlier).abs() + CHANGE_SHARE * (c - b).abs() + own,
            }
        }))
    }
}

impl Trial for Mean {
    fn setting(&self) -> &Setting {
        &self.setting
    }

    fn solve(&self) -> Result<Vec<Answer>, Refusal> {
        self.answers(self.tolerance)
    }

    fn references(&self, _: &[Option<Interval>], _: Effort) -> Vec<Interval> {
        self.far_from_the_money().unwrap_or([Interval::UNKNOWN; 3]).into()
    }

    /// The induction, or where that is too blunt the same equation on finer grids.
    fn second_solves(&self, claims: &[Option<Interval>]) -> Vec<Interval> {
        let dated = self.extrapolated().unwrap_or([Interval::UNKNOWN; 3]);
        let is_sharp = |at: usize| {
            claims[at].is_none_or(|claim| dated[at].error <= BLUNT_FACTOR * claim.error)
        };
        if (0..3).all(is_sharp) {
            return dated.into();
        }
        let finer = values_of(self.answers(tightened(self.tolerance, 1e3)), 3);
        (0..3).map(|at| if is_sharp(at) { dated[at] } else { finer[at] }).collect()
    }

    fn bounds(&self, index: usize) -> [f64; 2] {
        let is_put_delta = index == 1 && !self.contract.payoff().is_call();
        if is_put_delta { [f64::NEG_INFINITY, 0.0] } else { [0.0, f64::INFINITY] }
    }

    fn describe(&self, index: usize) -> String {
        format!(
            "{} of legendre price {} --contract asian-{} --strike {:?} --dates continuous --greeks \
             (after {} eighths of that time at {:?}, with the rate bent by {:?})",
            ["price", "delta", "gamma"][index],
            self.setting.flags(self.tolerance),
            self.contract.payoff(),
            self.contract.strike(),
            self.past.1,
            self.past.0,
            self.bend,
        )
    }
}
