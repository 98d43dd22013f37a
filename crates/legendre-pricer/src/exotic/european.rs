//! European options, as parts of others.

use super::budget::{CashGreeks, Demand};
use crate::estimate::UNKNOWN;
use crate::outcome::or_best;
use crate::{Contract, Error, Estimate, Greek, Pricer, Tolerance};

/// The fraction of an option's tolerance that is left to a European price within it, whose digits are cheap.
pub(crate) const EUROPEAN_FRACTION: f64 = 1.0 / 16.0;

/// What is asked of that price. The option can be far smaller, so a relative tolerance needs every digit.
pub(crate) fn part_of(demand: Demand) -> Result<Demand, Error> {
    let fraction = if demand.tolerance.relative().is_some() { 0.0 } else { EUROPEAN_FRACTION };
    let tolerance = Tolerance::new((fraction * demand.tolerance.absolute()).max(Tolerance::FLOOR))?;
    Ok(Demand { tolerance, ..demand })
}

/// A pricer's results at its `spot`. A Greek that is unknown has an infinite error.
pub(crate) fn values(
    pricer: &Pricer,
    spot: f64,
    contracts: &[Contract],
    with_greeks: bool,
) -> Result<Vec<CashGreeks>, Error> {
    let in_cash = |greek: Option<_>, unit: f64| match greek.and_then(Estimate::best) {
        Some(greek) => Estimate::new(unit * greek.value(), unit * greek.error()),
        None => UNKNOWN,
    };
    let found = |price, delta, gamma| {
        Ok([or_best(price)?, in_cash(delta, spot), in_cash(gamma, spot * spot)])
    };
    if with_greeks {
        let table = pricer.some_greeks(contracts, &[Greek::Delta, Greek::Gamma]);
        table.iter().map(|row| found(row.price(), Some(row.delta()), Some(row.gamma()))).collect()
    } else {
        pricer.prices(contracts).into_iter().map(|price| found(price, None, None)).collect()
    }
}
