//! Asians, lookbacks, cliquets and variance contracts.

use legendre_pricer::exotic::{PathContract, PathPricer, Schedule};
use legendre_pricer::{Error, Model};

use super::{Engine, Outcome};
use crate::price::terms::{Dates, Terms};

impl Engine {
    /// The contracts are of one product, and so have one default tolerance.
    pub(super) fn paths(
        &self,
        model: &Model,
        terms: &Terms,
        dates: Dates,
        contracts: &[PathContract],
    ) -> Result<Vec<Outcome>, Error> {
        let (curves, maturity) = (terms.curves()?, *terms.maturity);
        let pricer = match dates {
            Dates::Count(count) => {
                PathPricer::new(model, &curves, Schedule::even(maturity, count)?)?
            }
            Dates::Continuous => PathPricer::continuous(model, &curves, maturity)?,
        };
        let tolerance = self.tolerance(pricer.tolerance(contracts[0]))?;
        let pricer = pricer.with_tolerance(tolerance);
        let family = model.family();
        let outcomes = if self.greeks.is_empty() {
            pricer.prices(contracts).into_iter().map(Outcome::new).collect()
        } else {
            let table = pricer.some_greeks(contracts, &self.greeks.for_pricer(family));
            table.iter().map(|row| self.with_differences(family, row)).collect()
        };
        Ok(self.without_implied_vol(outcomes, self.needs_implied_vega(family)))
    }
}
