//! A short chain of geometric Asians, against a trapezoid rule on the textbook transform.

use legendre_pricer::exotic::{Asian, PathPricer};
use legendre_pricer::{Contract, Payoff, Tolerance};
use rand::RngExt;
use rand::rngs::StdRng;

use super::{Dated, TIGHTER};
use crate::stress::answer::{Answer, Refusal};
use crate::stress::interval::Interval;
use crate::stress::number::{Number, Precise};
use crate::stress::reference::Effort;
use crate::stress::reference::returns::Exponential;
use crate::stress::setting::{Setting, pick};
use crate::stress::trials::common::{in_spot, jet};
use crate::stress::trials::{Trial, UNBOUNDED, tightened, values_of};

const KINDS: [&str; 2] = ["Geometric Asian price", "Geometric Asian delta and gamma"];

pub(in crate::stress::trials) struct Means {
    dated: Dated,
    contracts: Vec<Contract>,
    with_today: bool,
    /// The mean and the number of the past fixings.
    past: (f64, usize),
    /// How many results each contract has: its price, and perhaps delta and gamma.
    orders: usize,
}

impl Means {
    pub(in crate::stress::trials) fn draw(rng: &mut StdRng) -> Self {
        let dated = Dated::draw(rng, false, &[1e-6, 1e-10, 1e-10, 1e-12]);
        let Setting { spot, maturity, .. } = dated.setting;
        let logs = dated.setting.log_returns(rng, maturity, 3);
        let contract = |log: &f64| {
            Contract::new(pick(rng, &[Payoff::Call, Payoff::Put]), spot * (0.5 * log).exp())
        };
        let contracts = logs[1..].iter().map(contract).collect();
        let past = (spot * (0.25 * logs[0]).exp(), pick(rng, &[0, 0, 1, 20]));
        Self { dated, contracts, with_today: rng.random(), past, orders: pick(rng, &[1, 1, 3]) }
    }

    fn option(&self, contract: Contract) -> Asian {
        let option = Asian::geometric(contract).with_past_fixings(self.past.0, self.past.1);
        if self.with_today { option.with_today() } else { option }
    }

    fn answers(&self, tolerance: Tolerance) -> Result<Vec<Answer>, Refusal> {
        let options = Vec::from_iter(self.contracts.iter().map(|&contract| self.option(contract)));
        let outcomes =
            self.dated.with_pricer(tolerance, |pricer: PathPricer| match self.orders {
                1 => pricer.prices(&options),
                _ => Vec::from_iter(
                    pricer
                        .spot_greeks(&options)
                        .into_iter()
                        .flat_map(|found| found.map_or_else(|error| vec![Err(error); 3], jet)),
                ),
            })?;
        let units = [self.dated.setting.spot; 2];
        let rows = outcomes.chunks(self.orders);
        Ok(rows.flat_map(|row| in_spot(KINDS, row.to_vec(), units, tolerance)).collect())
    }
}

impl Trial for Means {
    fn setting(&self) -> &Setting {
        &self.dated.setting
    }

    fn solve(&self) -> Result<Vec<Answer>, Refusal> {
        self.answers(self.dated.tolerance)
    }

    fn references(&self, claims: &[Option<Interval>], effort: Effort) -> Vec<Interval> {
        let (dated, (average, past)) = (&self.dated, self.past);
        let (spot, dates) = (dated.setting.spot, dated.times.len());
        let open = (dates + usize::from(self.with_today)) as f64;
        let whole = open + past as f64;
        let steps = dated.steps().into_iter().zip((1..=dates).rev());
        let steps = Vec::from_iter(steps.map(|((_, gap, _), left)| (gap, left as f64 / whole)));
        let known = Precise::from(average).ln() * past as f64 + Precise::from(spot).ln() * open;
        let constant = dated.times.iter().fold(known, |sum, &time| sum + dated.carry(time)) / whole;
        let strikes = Vec::from_iter(self.contracts.iter().map(|contract| contract.strike()));
        let aim = 1e-3 * dated.tolerance.absolute() * spot;
        let deviation = dated.setting.deviation(dated.setting.maturity) * open / whole;
        let amount =
            Exponential { model: &dated.setting.model, steps: &steps, constant, deviation };
        let found = (effort == Effort::Quick).then(|| amount.covered_calls(&strikes, aim));
        let Some((mean, covered)) = found.flatten() else {
            return vec![Interval::UNKNOWN; claims.len()];
        };
        let jet = |(contract, covered): (&Contract, [Precise; 3])| {
            let cash = [contract.strike().into(), Precise::ZERO, Precise::ZERO];
            let held = if contract.payoff().is_call() { [mean; 3] } else { cash };
            let [value, slope, bend] =
                [0, 1, 2].map(|order| (held[order] - covered[order]) * dated.discount());
            let share = Precise::from(open) / whole;
            let all = [value, slope * share / spot, (bend * share - slope) * share / spot / spot];
            all.into_iter().take(self.orders).map(Interval::from)
        };
        self.contracts.iter().zip(covered).flat_map(jet).collect()
    }

    fn second_solves(&self, claims: &[Option<Interval>]) -> Vec<Interval> {
        values_of(self.answers(tightened(self.dated.tolerance, TIGHTER)), claims.len())
    }

    fn bounds(&self, index: usize) -> [f64; 2] {
        let is_call = self.contracts[index / self.orders].payoff().is_call();
        match (index % self.orders, is_call) {
            (1, false) => [f64::NEG_INFINITY, 0.0],
            // With past fixings the mean is concave in the spot, and so may a call be.
            (2, true) if self.past.1 > 0 => UNBOUNDED,
            _ => [0.0, f64::INFINITY],
        }
    }

    fn describe(&self, index: usize) -> String {
        self.dated.describe((
            ["price", "delta", "gamma"][index % self.orders],
            self.option(self.contracts[index / self.orders]),
        ))
    }
}
