//! Theta, rho and the model's sensitivities: from the European engines where those are exact, and
//! otherwise by differences.

use super::{Method, Problem};
use crate::error::Outcome;
use crate::exotic::budget::{Accuracy, Demand};
use crate::exotic::contract::Kind;
use crate::exotic::sensitivity::{Variable, Variables};
use crate::tolerance::ErrorLimit;
use crate::{Contract, Estimate, Greeks, Tolerance};

impl Problem<'_> {
    /// Extends each contract's row, which holds its price, delta and gamma, with its other Greeks. A row
    /// with no price is left as it is.
    pub(crate) fn add_greeks(
        &self,
        contracts: &[Contract],
        tolerance: Tolerance,
        rows: &mut [Vec<Outcome>],
    ) {
        let priced = (0..contracts.len()).filter(|&at| Estimate::best(rows[at][0]).is_some());
        let (exact, others): (Vec<_>, Vec<_>) =
            priced.partition(|&at| self.has_european_greeks(contracts[at]));
        if let Some(Ok(pricer)) = exact.first().map(|_| self.european_pricer(tolerance)) {
            let table = pricer.greeks(&exact.iter().map(|&at| contracts[at]).collect::<Vec<_>>());
            for (&at, greeks) in exact.iter().zip(&table) {
                rows[at].extend(self.along_curves(greeks).iter().chain(greeks.sensitivities()));
            }
        }
        let limit = |contract: Contract| {
            let demand = Demand::new(tolerance, true);
            Accuracy::new(demand, contract.payoff(), self.curves.spot()).limits[2]
        };
        let limited: Vec<_> =
            others.iter().map(|&at| (contracts[at], limit(contracts[at]))).collect();
        for variable in Variable::all(self.model.family()) {
            // At maturity 0, the options that are left have been knocked out.
            let found = match self.style.maturity() {
                0.0 => vec![Ok(Estimate::new(0.0, 0.0)); others.len()],
                _ => self.by_differences(variable, &limited, tolerance),
            };
            others.iter().zip(found).for_each(|(&at, found)| rows[at].push(found));
        }
    }

    /// Whether a contract is worth the European price, and still would be if any input moved a little. A
    /// barrier that an asset at a standstill does not reach may matter as soon as it moves.
    fn has_european_greeks(&self, contract: Contract) -> bool {
        self.put(contract).is_ok_and(|put| {
            self.method(&put) == Method::European
                && (!put.has_barrier() || put.maturity == 0.0 || self.has_knocked())
                && self.style.watched().is_none_or(|barrier| barrier.rebate() == 0.0)
        })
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
