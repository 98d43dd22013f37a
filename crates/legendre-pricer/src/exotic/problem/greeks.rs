//! Theta, rho and the model's sensitivities: from the European engines where those are exact, and
//! otherwise by differences.

use super::{Method, Problem};
use crate::error::Outcome;
use crate::exotic::budget::{Accuracy, Demand, judge};
use crate::exotic::contract::{Barrier, BoundedPut, Kind};
use crate::exotic::sensitivity::{Variable, Variables};
use crate::greek::NOT_ASKED;
use crate::outcome::or_best;
use crate::tolerance::ErrorLimit;
use crate::{Contract, Error, Estimate, Greek, Greeks, Tolerance};

/// Where theta stands in a row: after the price, delta and gamma.
const THETA: usize = 3;

impl Problem<'_> {
    /// Extends each contract's row, which holds its price, delta and gamma, with its other Greeks. Those
    /// that are not `wanted` take no solve. A row with no price is left as it is.
    pub(crate) fn add_greeks(
        &self,
        contracts: &[Contract],
        wanted: &[Greek],
        tolerance: Tolerance,
        rows: &mut [Vec<Outcome>],
    ) {
        let priced = (0..contracts.len()).filter(|&at| Estimate::best(rows[at][0]).is_some());
        let (exact, others): (Vec<_>, Vec<_>) =
            priced.partition(|&at| self.has_european_greeks(contracts[at]));
        let variables = || Variable::all(self.model.family());
        match exact.first().map(|_| self.european_pricer(tolerance)) {
            Some(Ok(pricer)) => {
                let chain: Vec<_> = exact.iter().map(|&at| contracts[at]).collect();
                for (&at, greeks) in exact.iter().zip(&pricer.greeks(&chain)) {
                    rows[at].extend(self.along_curves(greeks).iter().chain(greeks.sensitivities()));
                }
            }
            Some(Err(error)) => {
                exact.iter().for_each(|&at| rows[at].extend(variables().map(|_| Err(error))));
            }
            None => {}
        }
        let limit = |contract: Contract| {
            let demand = Demand::new(tolerance, true);
            Accuracy::new(demand, contract.payoff(), self.curves.spot()).limits[2]
        };
        let limited: Vec<_> =
            others.iter().map(|&at| (contracts[at], limit(contracts[at]))).collect();
        for variable in variables() {
            // At maturity 0, the options that are left pay only a rebate, if anything.
            let found = match self.style.maturity() {
                _ if !wanted.contains(&variable.greek()) => vec![Err(NOT_ASKED); others.len()],
                0.0 => vec![Ok(Estimate::new(0.0, 0.0)); others.len()],
                _ => self.by_differences(variable, &limited, tolerance),
            };
            others.iter().zip(found).for_each(|(&at, found)| rows[at].push(found));
        }
        if self.style.maturity() == 0.0 {
            for &at in exact.iter().chain(&others) {
                rows[at][THETA] = self.theta_at_expiry(rows[at][THETA], limit(contracts[at]));
            }
        }
    }

    /// Theta at maturity 0, given the `plain` theta of what the option has become by then.
    ///
    /// A positive theta is what waiting costs, so the holder waits only until the first date. A barrier
    /// that has not knocked may do so in the first instant, unless the asset cannot jump to it.
    fn theta_at_expiry(&self, plain: Outcome, limit: ErrorLimit) -> Outcome {
        let waited = match &self.style.0 {
            Kind::European(_) => return plain,
            Kind::American(_) => 0.0,
            Kind::Bermudan(schedule) => 1.0 / schedule.times().len() as f64,
            Kind::Barrier(_, barrier) | Kind::ContinuousBarrier(_, barrier) => {
                let is_idle = self.sigma().is_some()
                    && !barrier.is_reached_at(self.curves.spot())
                    && barrier.rebate() == 0.0;
                let reason = "at maturity 0, theta is not computed where the barrier or its rebate \
                              may bear on it";
                let is_plain = is_idle || self.has_knocked();
                return if is_plain { plain } else { Err(Error::Unsupported { reason }) };
            }
        };
        let theta = or_best(plain)?;
        judge(Estimate::new(theta.value().min(waited * theta.value()), theta.error()), limit)
    }

    /// Whether a contract is worth what the European engines give, and still would be if any input moved
    /// a little.
    fn has_european_greeks(&self, contract: Contract) -> bool {
        let is_expired = self.style.maturity() == 0.0;
        // A barrier that an asset at a standstill does not reach may matter as soon as it moves.
        let is_settled =
            |barrier: Barrier| self.has_knocked() || is_expired && barrier.rebate() == 0.0;
        // To those engines, cash is a digital that a worthless asset does not pay.
        let is_european =
            |put: BoundedPut| self.method(&put) == Method::European && (is_expired || !put.is_cash);
        self.style.watched().is_none_or(is_settled) && self.put(contract).is_ok_and(is_european)
    }

    /// Theta and rho in these curves, from the Greeks in their flat market.
    fn along_curves(&self, greeks: Greeks<'_>) -> [Outcome; 2] {
        let (curves, maturity) = (&self.curves, self.style.maturity());
        // With a future's price held, the rate only discounts.
        let rho = if curves.is_future() {
            Estimate::sum(&[(-maturity, greeks.price())])
        } else {
            greeks.rho()
        };
        [curves.theta(maturity, greeks), rho]
    }

    /// Theta, rho or a parameter sensitivity of each contract, by differences, held to its limit.
    pub(crate) fn by_differences(
        &self,
        variable: Variable,
        contracts: &[(Contract, ErrorLimit)],
        tolerance: Tolerance,
    ) -> Vec<Outcome> {
        let Self { model, curves, style, .. } = self;
        let is_american = matches!(style.0, Kind::American(_));
        let variables = Variables { model, curves, times: style.times(), is_american };
        variables.greeks(variable, contracts, tolerance, |moved, chain, demand| {
            let style = moved.maturity.map_or(style.clone(), |new| style.stretched(new));
            Some(Problem::new(moved.model, moved.curves, style).ok()?.solve(chain, demand))
        })
    }
}
