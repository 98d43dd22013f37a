//! Theta, rho and the model's sensitivities, by differences of prices that each have an error.
//!
//! A whole chain is priced at five values of the variable. The step and the prices' tolerance are
//! chosen so that truncation and noise each take a part of the error allowed. Where truncation takes
//! more, the step is shortened for the contracts that need it.

mod stencil;
mod variable;

use variable::Freedom;
pub(crate) use variable::{Moved, Variable, Variables};

use super::budget::{CashGreeks, Demand, WORK, judge};
use crate::error::Outcome;
use crate::estimate::UNKNOWN;
use crate::tolerance::ErrorLimit;
use crate::{Error, Estimate, Tolerance};

/// With the step as a fraction of the variable's scale, truncation is about its square. So the
/// first step is this times the root of the tolerance.
const STEP_FACTOR: f64 = 0.3;
/// It is never above this, so that the differences fall quickly with their order.
const GREATEST_FRACTION: f64 = 0.02;
/// The fraction of the tolerance that the prices' errors may take.
const NOISE_FRACTION: f64 = 1.0 / 3.0;
/// Each further attempt has a step this many times shorter, and so needs as much sharper prices.
const SHORTENING: f64 = 4.0;
const ATTEMPTS: i32 = 4;
/// Each price gets this much work, so that a derivative takes about as much as a price alone may.
const PRICE_WORK: usize = WORK / 5;

impl<'a> Variables<'a> {
    /// Theta, rho or a parameter sensitivity of each contract, held to its limit. `solve` prices some of
    /// them with the variable moved, if that is valid.
    pub(crate) fn greeks<C: Copy>(
        self,
        variable: Variable,
        contracts: &[(C, ErrorLimit)],
        tolerance: Tolerance,
        solve: impl Fn(Moved<'a>, &[C], Demand) -> Option<Vec<Result<CashGreeks, Error>>>,
    ) -> Vec<Outcome> {
        let along = |variable| {
            let prices = |change, chain: &[C], demand| {
                let found = solve(self.moved(variable, change)?, chain, demand)?;
                Some(found.into_iter().map(|found| Some(found.ok()?[0])).collect())
            };
            derivatives(self.freedom(variable), contracts, tolerance, prices)
        };
        let mut found = along(variable);
        // From one side, a kink early in the first step cannot be seen. A price has one where a rough point
        // of the law meets a strike or a barrier. The rate moves that point both ways, so rho shows it.
        if self.freedom(variable).is_one_sided() && self.has_rough_law() {
            let rows = found.iter_mut().zip(along(Variable::Rate)).zip(contracts);
            for ((found, _), &(_, limit)) in rows.filter(|((_, rho), _)| rho.is_err()) {
                *found = judge(UNKNOWN, limit);
            }
        }
        let sign = if matches!(variable, Variable::Maturity) { -1.0 } else { 1.0 };
        found.into_iter().map(|found| Estimate::sum(&[(sign, found)])).collect()
    }
}

/// The derivative of each contract's price, held to its limit. `prices` gives those of some of them
/// after a change of the variable, if that is valid.
fn derivatives<C: Copy>(
    freedom: Freedom,
    contracts: &[(C, ErrorLimit)],
    tolerance: Tolerance,
    prices: impl Fn(f64, &[C], Demand) -> Option<Vec<Option<Estimate>>>,
) -> Vec<Outcome> {
    let mut best = vec![UNKNOWN; contracts.len()];
    let mut open: Vec<_> = (0..contracts.len()).collect();
    for attempt in 0..ATTEMPTS {
        // The limits differ only in their units.
        let Some(fraction) = open.first().map(|&at| contracts[at].1.floor) else { break };
        let step = (STEP_FACTOR * fraction.sqrt()).min(GREATEST_FRACTION) * freedom.scale
            / SHORTENING.powi(attempt);
        let Some(stencil) = freedom.stencil(step) else { break };
        let needed = (NOISE_FRACTION * fraction / stencil.gain()).min(tolerance.absolute());
        let sharper =
            Tolerance::new(needed.max(Tolerance::FLOOR)).expect("it is between two tolerances");
        let demand = Demand { tolerance: sharper, with_greeks: false, work: PRICE_WORK };
        let chain: Vec<_> = open.iter().map(|&at| contracts[at].0).collect();
        let moved = stencil.changes().into_iter().map(|change| prices(change, &chain, demand));
        let Some(prices) = moved.collect::<Option<Vec<_>>>() else { continue };

        let mut places = 0..;
        open.retain(|&at| {
            let place = places.next().expect("the range has no end");
            let values: Option<Vec<_>> = prices.iter().map(|row| row[place]).collect();
            let Some(values) = values.and_then(|values| values.try_into().ok()) else {
                return false;
            };
            let unit = contracts[at].1.absolute / fraction;
            let (found, truncation) = stencil.derivative(values, tolerance.absolute() * unit);
            if found.error() < best[at].error() {
                best[at] = found;
            }
            // A shorter step is no help against noise, unless the prices can be sharper.
            let is_sharp = values
                .iter()
                .all(|value| value.error() * stencil.gain() <= contracts[at].1.absolute);
            contracts[at].1.judge(best[at]).is_err()
                && (is_sharp || truncation > 0.5 * found.error())
        });
    }
    best.into_iter().zip(contracts).map(|(best, &(_, limit))| judge(best, limit)).collect()
}
