//! Books as desks keep them, judged by Black's formula on forwards that are worked out here.

mod carry;
mod columns;
mod composed;
mod contracts;
mod dates;
mod dividends;
mod fits;
mod greeks;
mod implied;
mod parameters;
mod totals;

use legendre_pricer::{Contract, black};

const MODEL: &str = "--model 'black-scholes sigma=0.2'";

/// The discounted price at a forward, a rate and a volatility.
fn worth(contract: Contract, forward: f64, rate: f64, maturity: f64, vol: f64) -> f64 {
    (-rate * maturity).exp() * black::price(contract, forward, maturity, vol).unwrap()
}

/// The price under [`crate::BLACK_SCHOLES`].
fn standard(contract: Contract) -> f64 {
    worth(contract, 100.0 * 0.05f64.exp(), 0.05, 1.0, 0.2)
}

/// The derivative at 0 by central differences, good to about eight digits.
fn slope(at: impl Fn(f64) -> f64) -> f64 {
    const STEP: f64 = 1e-5;
    (at(STEP) - at(-STEP)) / (2.0 * STEP)
}
