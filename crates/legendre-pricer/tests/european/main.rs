//! European prices against high-precision values, Monte Carlo and the laws of arbitrage.

mod bad_input;
mod books;
mod closed_form;
mod composed;
mod curves;
mod declared_error;
mod degenerate;
#[path = "../../../charfn-models/tests/models/draw.rs"]
mod draw;
mod forward_digitals;
mod lost_digits;
mod monte_carlo;
mod overstated_strip;
mod own_model;
mod properties;
mod quantos;
mod rows;
#[path = "../exotic/simulation.rs"]
#[expect(dead_code, reason = "only the tests of paths need all of it")]
mod simulation;
mod slices;
mod spread_greeks;
mod spreads;
mod tails;
#[path = "../../../charfn-models/tests/models/textbook.rs"]
mod textbook;
#[path = "../exotic/textbook_cgmy.rs"]
mod textbook_cgmy;

use legendre_pricer::{Contract, Curve, Curves, Error, Estimate, Greeks, Market, Model, Payoff};

type Outcome = Result<Estimate, Error>;

fn model(text: &str) -> Model {
    text.parse().unwrap()
}

fn market() -> Market {
    Market::new(100.0, 0.05, 0.02).unwrap()
}

/// What a contract pays when the asset ends at this price.
fn pays(contract: Contract, asset: f64) -> f64 {
    let strike = contract.strike();
    let exercised = f64::from(contract.payoff().is_call() == (asset > strike));
    match contract.payoff() {
        Payoff::Call | Payoff::Put => exercised * (asset - strike).abs(),
        Payoff::DigitalCall | Payoff::DigitalPut => exercised,
        _ => exercised * asset,
    }
}

/// The price, delta, gamma, theta, rho and sensitivities.
fn columns(row: Greeks<'_>) -> Vec<Outcome> {
    [&[row.price(), row.delta(), row.gamma(), row.theta(), row.rho()], row.sensitivities()].concat()
}

/// Whether the stated error reaches a right value that has been rounded to a double.
fn covers(found: Estimate, exact: f64) -> bool {
    (found.value() - exact).abs() <= found.error() + 2.0 * f64::EPSILON * exact.abs()
}

/// Whether two estimates can be of the same number.
fn overlap(a: Estimate, b: Estimate) -> bool {
    (a.value() - b.value()).abs() <= a.error() + b.error()
}

/// The same for a value and an error that were written into slices.
fn reaches(a: Estimate, value: f64, error: f64) -> bool {
    (a.value() - value).abs() <= a.error() + error
}

/// The derivative at 0 of a function, by five-point differences. Their error is about the step's fourth power.
fn slope(step: f64, f: impl Fn(f64) -> f64) -> f64 {
    (8.0 * (f(step) - f(-step)) - (f(2.0 * step) - f(-2.0 * step))) / (12.0 * step)
}

/// A result must be within its error, and a `slack`, of a reference.
#[track_caller]
fn assert_near(found: Outcome, reference: f64, slack: f64, case: impl std::fmt::Debug) {
    let is_near =
        found.is_ok_and(|found| (found.value() - reference).abs() <= found.error() + slack);
    assert!(is_near, "{found:?} against {reference}: {case:?}");
}

/// Curves that bend before and after a year, with a spot and with every interest rate raised by `shift`.
fn bent_curves(spot: f64, shift: f64) -> Curves {
    let rate = Curve::new(&[(0.5, 0.05 + shift), (2.0, 0.03 + shift)]).unwrap();
    Curves::new(spot, rate, Curve::new(&[(0.25, -0.01), (1.5, 0.02)]).unwrap()).unwrap()
}

/// The values with one of them moved.
fn moved(values: &[f64], position: usize, change: f64) -> Vec<f64> {
    values
        .iter()
        .enumerate()
        .map(|(at, value)| value + change * f64::from(at == position))
        .collect()
}
