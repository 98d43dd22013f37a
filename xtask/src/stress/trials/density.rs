//! One density, and what can be read from it.

use legendre_pricer::density::Density;
use legendre_pricer::{Contract, Payoff, Tolerance};
use rand::RngExt;
use rand::rngs::StdRng;

use super::{Trial, UNBOUNDED, price_unit, tightened, values_of};
use crate::stress::answer::{Answer, Refusal};
use crate::stress::interval::Interval;
use crate::stress::number::Precise;
use crate::stress::reference::{
    Column, Effort, European, Integral, Kernel, Law, Quantity, Side, moments,
};
use crate::stress::setting::{self, Regime, Setting, log_uniform, pick};

const REGIMES: [(Regime, u32); 4] =
    [(Regime::Market, 45), (Regime::Corner, 30), (Regime::Extreme, 15), (Regime::User, 10)];
/// The pdf and the cdf are read at this many points.
const POINTS: usize = 4;
/// The highest moment that a density gives.
const HIGHEST_ORDER: u32 = 16;

#[derive(Clone, Copy, Debug)]
enum Reading {
    Pdf(f64),
    Cdf(f64),
    Quantile(f64),
    Moment(u32),
    CentralMoment(u32),
    Price(Contract),
}

pub(super) struct Readings {
    setting: Setting,
    tolerance: Tolerance,
    readings: Vec<Reading>,
}

impl Readings {
    pub(super) fn draw(rng: &mut StdRng) -> Self {
        let setting = Setting::draw(rng, &REGIMES, |_| true);
        let points = setting.log_returns(rng, setting.maturity, POINTS);
        let tail = log_uniform(rng, 1e-9, 0.1);
        let mut readings = vec![
            Reading::Quantile(rng.random_range(0.01..0.99)),
            Reading::Quantile(pick(rng, &[tail, 1.0 - tail])),
            Reading::Moment(1),
            Reading::CentralMoment(2),
            Reading::Moment(rng.random_range(2..=HIGHEST_ORDER)),
            Reading::CentralMoment(rng.random_range(3..=HIGHEST_ORDER)),
            Reading::Price(Contract::new(pick(rng, Payoff::ALL), setting.spot * points[0].exp())),
        ];
        readings.extend(points.iter().flat_map(|&x| [Reading::Pdf(x), Reading::Cdf(x)]));
        let tolerance = setting::tolerance(rng, &[1e-4, 1e-6, 1e-8, 1e-10, 1e-10], &[0.0]);
        Self { setting, tolerance, readings }
    }

    fn answers(&self, tolerance: Tolerance) -> Result<Vec<Answer>, Refusal> {
        let (model, market) = self.setting.open()?;
        let density = Density::new(&model, &market, self.setting.maturity, tolerance)?;
        let answer = |&reading| {
            let (kind, outcome, unit) = match reading {
                Reading::Pdf(x) => ("Density: pdf", density.pdf(x), 1.0),
                Reading::Cdf(x) => ("Density: cdf", density.cdf(x), 1.0),
                Reading::Quantile(p) => ("Density: quantile", density.quantile(p), 1.0),
                Reading::Moment(n) => ("Density: moment", density.moment(n), 1.0),
                Reading::CentralMoment(n) => ("Density: moment", density.central_moment(n), 1.0),
                Reading::Price(contract) => {
                    let unit = price_unit(contract.payoff(), market.spot());
                    ("Density: price", density.price(contract), unit)
                }
            };
            Answer::new(kind, outcome, unit, |size| match reading {
                Reading::Quantile(_) => f64::INFINITY,
                _ => tolerance.absolute().max(Tolerance::FLOOR) * size.max(unit),
            })
        };
        Ok(self.readings.iter().map(answer).collect())
    }
}

impl Trial for Readings {
    fn setting(&self) -> &Setting {
        &self.setting
    }

    fn solve(&self) -> Result<Vec<Answer>, Refusal> {
        self.answers(self.tolerance)
    }

    fn references(&self, claims: &[Option<Interval>], effort: Effort) -> Vec<Interval> {
        let law = Law::new(&self.setting.model, 0.0, self.setting.maturity, false);
        let mut european = European::new(law.clone(), self.setting.market(), None, effort);
        let growth = -european.log_strike(self.setting.spot);
        let at = |x: f64, kernel, side, aim| Integral {
            kernel,
            side,
            k: -growth + x,
            columns: vec![Column::plain(1.0.into(), aim)],
        };
        let cumulants =
            std::cell::LazyCell::new(|| moments::cumulants(&law, HIGHEST_ORDER as usize));
        let moment = |mean: Precise, order| {
            moments::moment(&[&[Precise::ZERO, mean], &cumulants[2..]].concat(), order as usize)
                .into()
        };
        let reference = |(&reading, claim): (_, &Option<Interval>)| {
            let Some(claim) = *claim else { return Interval::UNKNOWN };
            let mut value = |integral| european.oracle.values(&integral)[0];
            match reading {
                Reading::Pdf(x) => value(at(x, Kernel::Point, Side::Above, claim.error)).into(),
                Reading::Cdf(x) => value(at(x, Kernel::Step, Side::Below, claim.error)).into(),
                Reading::Quantile(p) => {
                    claim.bracket(effort, |x| value(at(x, Kernel::Step, Side::Below, 0.0)) - p)
                }
                Reading::Moment(order) => moment(cumulants[1] + growth, order),
                Reading::CentralMoment(order) => moment(Precise::ZERO, order),
                Reading::Price(contract) => {
                    european.values(contract, &[(Quantity::Price, claim.error)])[0].into()
                }
            }
        };
        self.readings.iter().zip(claims).map(reference).collect()
    }

    fn second_solves(&self, claims: &[Option<Interval>]) -> Vec<Interval> {
        values_of(self.answers(tightened(self.tolerance, 100.0)), claims.len())
    }

    fn bounds(&self, index: usize) -> [f64; 2] {
        match self.readings[index] {
            Reading::Cdf(_) => [0.0, 1.0],
            Reading::Pdf(_) | Reading::Price(_) => [0.0, f64::INFINITY],
            Reading::Moment(order) | Reading::CentralMoment(order) if order % 2 == 0 => {
                [0.0, f64::INFINITY]
            }
            _ => UNBOUNDED,
        }
    }

    fn describe(&self, index: usize) -> String {
        format!(
            "{:?} of legendre density {}",
            self.readings[index],
            self.setting.flags(self.tolerance)
        )
    }
}
