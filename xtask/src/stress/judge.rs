//! Holds the results of one case against their references.

use std::time::Instant;

use legendre_pricer::{Contract, Error, Estimate, Payoff, Tolerance, black};

use super::case::{Case, Request};
use super::tally::Tally;
use super::{Reference, quadrature, series};

/// How many contracts of a case get the slower, independent references. Strikes are drawn in no
/// order, so the first ones are a fair sample.
const SAMPLED: usize = 2;
/// The tolerances, absolute and relative, of the second solve that every price is held against.
const TIGHT: [f64; 2] = [1e-13, 1e-10];
/// No relative accuracy is promised below this price.
const LEAST_PRICE: f64 = 1e-250;
/// The rounding error of Black's formula, as a share of the price and of the volatility.
const BLACK_ROUNDING: f64 = 32.0 * f64::EPSILON;

pub(super) fn judge(case: &Case, tally: &mut Tally) {
    let began = Instant::now();
    let outcomes = case.solve();
    tally.time(case.number, began.elapsed());

    let columns = case.columns();
    let tight = tight_prices(case);
    for (row, outcomes) in outcomes.chunks(columns.len()).enumerate() {
        let contract = case.contracts[row];
        let mut references = Vec::from_iter(tight[row].map(|price| ("tight solve", 0, price)));
        if row < SAMPLED {
            let priced = priced(case, contract);
            let values = quadrature::values(case, priced, case.request == Request::Greeks);
            references.extend(values.into_iter().enumerate().map(|(i, v)| ("quadrature", i, v)));
            references.extend(series::price(case, priced).map(|price| ("series", 0, price)));
        }

        for (column, outcome) in outcomes.iter().enumerate() {
            let kind = match (case.request, column) {
                (Request::ImpliedVols, _) => "implied vols",
                (_, 0) => "prices",
                _ => "Greeks",
            };
            let describe = |what| format!("{} = {what}\n    {}", columns[column], case.at(row));
            tally.count(kind, case.regime, outcome.is_err());
            let found = match *outcome {
                Ok(found) => found,
                Err(Error::Tolerance { best, tolerance }) => {
                    let example = || describe(format!("{best}, wanted {tolerance:.1e}"));
                    let reason = if best.value().abs() + best.error() < LEAST_PRICE {
                        "a relative tolerance on a price below 1e-250"
                    } else {
                        "the error is above the tolerance"
                    };
                    tally.refusal(kind, case.regime, reason, example);
                    best
                }
                Err(error) => {
                    let example = || describe("none".to_owned());
                    tally.refusal(kind, case.regime, &error.to_string(), example);
                    continue;
                }
            };
            if !is_well_formed(case, contract, found, kind == "prices", outcome.is_ok()) {
                tally.fault(format!("malformed {kind}"), describe(found.to_string()));
            }
            let claim = claim(case, contract, found);
            for &(source, _, reference) in references.iter().filter(|found| found.1 == column) {
                tally.comparison(kind, source, reference.error <= claim.error);
                if !claim.agrees_with(reference) {
                    let Reference { value, error } = reference;
                    let example = describe(format!("{found}, against {value:?} ± {error:.1e}"));
                    tally.fault(format!("broken bound: {kind} against the {source}"), example);
                }
            }
        }
    }
}

/// The contract whose price a result depends on: for a volatility, the one out of the money.
fn priced(case: &Case, contract: Contract) -> Contract {
    match case.request {
        Request::ImpliedVols => black::out_of_the_money(forward(case), contract.strike()),
        _ => contract,
    }
}

fn forward(case: &Case) -> f64 {
    case.base() * case.growth().exp()
}

fn tight_prices(case: &Case) -> Vec<Option<Reference>> {
    let wants_relative =
        case.tolerance.relative().is_some() || case.request == Request::ImpliedVols;
    let tolerance = Tolerance::new(TIGHT[0])
        .and_then(|tight| if wants_relative { tight.with_relative(TIGHT[1]) } else { Ok(tight) })
        .expect("the tolerances are in range");
    let contracts: Vec<_> = case.contracts.iter().map(|&contract| priced(case, contract)).collect();
    let prices = case.pricer().with_tolerance(tolerance).prices(&contracts).into_iter();
    prices.map(|price| Estimate::best(price).map(Reference::from)).collect()
}

/// The interval that a result claims. A volatility claims the prices that its own interval gives.
fn claim(case: &Case, contract: Contract, found: Estimate) -> Reference {
    if case.request != Request::ImpliedVols {
        return found.into();
    }
    let (wing, forward) = (priced(case, contract), forward(case));
    let error = found.error() + BLACK_ROUNDING * found.value();
    let [low, high] = [-error, error].map(|shift| {
        let price = black::price(wing, forward, case.term(), (found.value() + shift).max(0.0));
        price.unwrap_or(f64::NAN) / forward * case.numeraire(wing.payoff())
    });
    Reference { value: 0.5 * (high + low), error: 0.5 * (high - low) + BLACK_ROUNDING * high }
}

/// Whether a result is finite, and a price is not negative and meets the tolerance it claims to.
fn is_well_formed(
    case: &Case,
    contract: Contract,
    found: Estimate,
    is_price: bool,
    is_ok: bool,
) -> bool {
    let (value, error) = (found.value(), found.error());
    let is_cash = matches!(contract.payoff(), Payoff::DigitalCall | Payoff::DigitalPut);
    let absolute = case.tolerance.absolute() * if is_cash { 1.0 } else { case.market.spot() };
    let relative = case.tolerance.relative().map_or(f64::INFINITY, |share| share * value);
    let allowed = absolute.min(relative).max(Tolerance::FLOOR * value);
    let is_finite = value.is_finite() && error.is_finite() && error >= 0.0;
    is_finite && (!is_price || value >= 0.0 && (!is_ok || error <= allowed))
}
