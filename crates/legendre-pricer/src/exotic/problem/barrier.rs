//! Rebates and knock-ins, which every method gets from its knock-outs.

use super::Problem;
use crate::exotic::budget::{Accuracy, CashGreeks, Demand, NOTHING, plus};
use crate::exotic::contract::{Barrier, BoundedPut, Kind, Style};
use crate::exotic::convergence::{Valuation, passes};
use crate::exotic::european::{self, EUROPEAN_FRACTION};
use crate::{Contract, Error, Estimate};

impl Problem<'_> {
    /// The results of options with a rebate. Its value is found once for all of them, with half of the
    /// tolerance.
    pub(super) fn with_rebate(
        &self,
        barrier: Barrier,
        contracts: &[Contract],
        demand: Demand,
    ) -> Vec<Result<CashGreeks, Error>> {
        let unit = |contract: &Contract| Accuracy::unit(contract.payoff(), self.curves.spot());
        let least = contracts.iter().map(unit).fold(barrier.rebate(), f64::min);
        let of_rebate = demand.scaled(0.5 * least / barrier.rebate());
        let knock_out = self.in_style(self.style.watching(barrier.knock_out()));
        let paid = match barrier.knock().is_in() {
            true => knock_out.solve(&[Contract::cash()], of_rebate)[0],
            false => knock_out.touch(barrier, of_rebate),
        };
        let plain = self.in_style(self.style.watching(barrier.without_rebate()));
        let add = |found: Result<_, _>| Ok(plus(found?, barrier.rebate(), paid?));
        plain.solve(contracts, demand.scaled(0.5)).into_iter().map(add).collect()
    }

    /// The value of 1, paid when the barrier is found reached.
    fn touch(&self, barrier: Barrier, demand: Demand) -> Result<CashGreeks, Error> {
        let spot = self.curves.spot();
        self.put(Contract::cash())?;
        if self.has_knocked() || self.stands_still() && !self.has_dividends() {
            let first = if self.style.is_continuous() { 0.0 } else { self.style.times()[0] };
            return Ok(if barrier.is_reached_at(spot) { self.cash_at(first) } else { NOTHING });
        }
        let touch = BoundedPut::touch(&self.style, spot)?;
        Ok(self.induce(vec![touch], Accuracy::in_units(demand, 1.0))?[0])
    }

    /// The value of 1, paid at a time.
    pub(super) fn cash_at(&self, time: f64) -> CashGreeks {
        let value = self.curves.discount(time);
        let rounding = f64::EPSILON * value * (1.0 + value.ln().abs());
        [Estimate::new(value, rounding), NOTHING[1], NOTHING[2]]
    }

    /// A chain of knock-ins. Each is the European option less the knock-out, and can be far smaller than
    /// either.
    pub(super) fn knock_in(
        &self,
        barrier: Barrier,
        contracts: &[Contract],
        puts: Vec<BoundedPut>,
        accuracy: Accuracy,
    ) -> Result<Vec<CashGreeks>, Error> {
        let demand = accuracy.demand;
        let european = self.in_style(Style::european(self.style.maturity()));
        let european = european.solve(contracts, european::part_of(demand)?);
        let european = european.into_iter().collect::<Result<_, _>>()?;
        if self.has_knocked() {
            return Ok(european);
        }
        if let (Kind::Barrier(schedule, _), None) = (&self.style.0, &self.heston) {
            let knock_in = Valuation::new(puts, &self.model, self.market())?.taken_from(european);
            return passes::solve(&knock_in, schedule.times(), accuracy);
        }
        let rest = Accuracy::new(
            demand.scaled(1.0 - EUROPEAN_FRACTION),
            contracts[0].payoff(),
            self.curves.spot(),
        );
        let knock_outs =
            self.in_style(self.style.watching(barrier.knock_out())).induce(puts, rest)?;
        Ok(european
            .into_iter()
            .zip(knock_outs)
            .map(|(european, out)| plus(european, -1.0, out))
            .collect())
    }
}
