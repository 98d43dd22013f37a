//! Contracts on the returns between dates: geometric Asians, cliquets and realised variance.

mod cliquet;
mod geometric;
mod lattice;
mod variance;

pub(super) use cliquet::Ratchets;
pub(super) use geometric::Means;
pub(super) use variance::Squares;

use legendre_pricer::exotic::{PathContract, PathPricer, Schedule};
use legendre_pricer::{Curve, Curves, Error, Family, Tolerance};
use rand::RngExt;
use rand::rngs::StdRng;

use super::allowed_in_price;
use super::common::REGIMES;
use crate::stress::answer::{Answer, Refusal};
use crate::stress::number::{Number, Precise};
use crate::stress::setting::{self, Regime, Setting, pick};

const DATES: [usize; 10] = [1, 2, 2, 3, 4, 6, 12, 12, 52, 252];
/// Under Heston, a reference takes ten times as long for each date.
const FEW_DATES: [usize; 6] = [1, 2, 2, 3, 4, 12];
/// A schedule of more dates is always even, as each distinct gap has a cost of its own.
const MOST_UNEVEN: usize = 6;
/// A second solve is this many times tighter.
const TIGHTER: f64 = 300.0;

/// What the three contracts draw first.
struct Dated {
    setting: Setting,
    times: Vec<f64>,
    is_even: bool,
    /// How far the interest rate up to half the maturity is above the setting's.
    bend: f64,
    tolerance: Tolerance,
}

/// One step: its start, its length, and the logarithm of the forward's growth.
type Step = (f64, f64, Precise);

impl Dated {
    fn draw(rng: &mut StdRng, needs_levy: bool, tolerances: &[f64]) -> Self {
        // Lévy models are most of the families, and would crowd out the other two.
        let has_variance = |family: Family| matches!(family.name(), "heston" | "bates");
        let is_levy = needs_levy || rng.random_bool(0.6);
        let setting = match is_levy {
            true => Setting::draw(rng, &REGIMES, Family::is_levy),
            // No user's formula counts as one of those two.
            false => {
                let built_in = REGIMES.into_iter().filter(|regime| regime.0 != Regime::User);
                Setting::draw(rng, &Vec::from_iter(built_in), has_variance)
            }
        };
        let (dates, maturity) =
            (pick(rng, if is_levy { &DATES[..] } else { &FEW_DATES }), setting.maturity);
        let is_even = dates > MOST_UNEVEN || maturity == 0.0 || rng.random();
        let time = |date: usize| {
            let early = if is_even || date == dates { 0.0 } else { rng.random_range(0.0..0.95) };
            maturity * ((date as f64 - early) / dates as f64)
        };
        let times = (1..=dates).map(time).collect();
        let bend = if maturity > 0.0 { pick(rng, &[0.0, 0.0, 0.04, -0.03]) } else { 0.0 };
        Self {
            setting,
            times,
            is_even,
            bend,
            tolerance: setting::tolerance(rng, tolerances, &[0.0]),
        }
    }

    fn curves(&self) -> Result<Curves, Error> {
        let Setting { spot, rate, dividend, maturity, .. } = self.setting;
        let rates = match self.bend {
            0.0 => Curve::flat(rate),
            bend => Curve::new(&[(0.5 * maturity, rate + bend), (maturity, rate)]),
        };
        Curves::new(spot, rates?, Curve::flat(dividend)?)
    }

    /// What `ask` makes of the pricer.
    fn with_pricer<T>(
        &self,
        tolerance: Tolerance,
        ask: impl FnOnce(PathPricer) -> T,
    ) -> Result<T, Refusal> {
        let schedule = match self.is_even {
            true => Schedule::even(self.setting.maturity, self.times.len()),
            false => Schedule::from_times(&self.times),
        };
        let model = self.setting.open()?.0;
        Ok(ask(PathPricer::new(&model, &self.curves()?, schedule?)?.with_tolerance(tolerance)))
    }

    /// The prices of contracts on a notional of 1.
    fn answers(
        &self,
        kind: &'static str,
        contracts: &[impl Copy + Into<PathContract>],
        tolerance: Tolerance,
    ) -> Result<Vec<Answer>, Refusal> {
        let answer =
            |price| Answer::new(kind, price, 1.0, |size| allowed_in_price(tolerance, 1.0, size));
        self.with_pricer(tolerance, |pricer| {
            pricer.prices(contracts).into_iter().map(answer).collect()
        })
    }

    /// ln(F/S₀) at a time.
    fn carry(&self, time: f64) -> Precise {
        let Setting { rate, dividend, maturity, .. } = self.setting;
        let tent = if 2.0 * time < maturity { time } else { maturity - time };
        (Precise::from(rate) - dividend) * time + (Precise::from(rate + self.bend) - rate) * tent
    }

    fn steps(&self) -> Vec<Step> {
        let step = |(&start, &end): (&f64, &f64)| {
            (start, end - start, self.carry(end) - self.carry(start))
        };
        [0.0].iter().chain(&self.times).zip(&self.times).map(step).collect()
    }

    fn discount(&self) -> Precise {
        (Precise::from(-self.setting.rate) * self.setting.maturity).exp()
    }

    fn describe(&self, what: impl std::fmt::Debug) -> String {
        let dates = if self.is_even {
            format!("{}", self.times.len())
        } else {
            format!("{:?}", self.times)
        };
        let flags = self.setting.flags(self.tolerance);
        format!(
            "legendre price {flags} --dates {dates} (the rate bent by {:?}): {what:?}",
            self.bend
        )
    }
}
