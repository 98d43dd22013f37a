//! What the snapshots hold, rounded to digits that are the same on every processor.

use std::fmt::Write;

use anyhow::Result;
use legendre_pricer::density::Density;
use legendre_pricer::{Contract, Error, Estimate, Market, Model, Payoff, Pricer, Tolerance};

use crate::experiments::{MODELS, PAPER, STRIKES};

/// Decimals kept of the paper's formula, of a price or density, and of a Greek: each is four or
/// more above the actual error, so that a last digit almost never depends on it.
const PAPER_DECIMALS: usize = 9;
const DECIMALS: usize = 8;
const GREEK_DECIMALS: usize = 6;

const MATURITIES: [f64; 3] = [0.02, 1.0, 10.0];

/// Aₙ and Vₙ at N = M = 12.
pub(super) fn paper_coefficients() -> Result<String> {
    let mut text = String::new();
    for case in PAPER {
        let pricer = case.pricer(12, 12)?;
        let payoff = pricer.payoff_coefficients(Contract::new(case.payoff, 1.2))?;
        writeln!(text, "{}, K = 1.2: Aₙ, Vₙ", case.title)?;
        for (n, (&a, v)) in pricer.density_coefficients().iter().zip(payoff).enumerate() {
            row(&mut text, n, [Ok(a), Ok(v)], PAPER_DECIMALS)?;
        }
    }
    Ok(text)
}

pub(super) fn paper_prices() -> Result<String> {
    let mut text = String::new();
    for case in PAPER {
        writeln!(text, "{}, K = {STRIKES:?}", case.title)?;
        for (degree, harmonics) in [(12, 12), (32, 32), (80, 20), (128, 128)] {
            let contracts = STRIKES.map(|strike| Contract::new(case.payoff, strike));
            let prices = case.pricer(degree, harmonics)?.prices(&contracts).into_iter();
            let values = prices.map(|price| Ok(price?.value()));
            row(&mut text, format!("N = {degree}, M = {harmonics}"), values, PAPER_DECIMALS)?;
        }
    }
    Ok(text)
}

/// The default engines' prices.
pub(super) fn prices() -> Result<String> {
    each_model(&format!("K = {STRIKES:?}"), |text, model, market, maturity| {
        let pricer = Pricer::new(model, market, maturity)?.with_tolerance(tolerance()?);
        for payoff in [Payoff::Call, Payoff::DigitalPut, Payoff::AssetCall] {
            let prices = values(pricer.chain(payoff, &STRIKES));
            row(text, format!("T = {maturity}, {payoff}"), prices, DECIMALS)?;
        }
        Ok(())
    })
}

pub(super) fn greeks() -> Result<String> {
    let columns = "put at 0.9: delta, gamma, theta, rho, then each parameter";
    each_model(columns, |text, model, market, maturity| {
        let pricer = Pricer::new(model, market, maturity)?.with_tolerance(tolerance()?);
        for greeks in pricer.greeks(&[Contract::put(0.9)]).iter() {
            let standard = [greeks.delta(), greeks.gamma(), greeks.theta(), greeks.rho()];
            row(text, format!("T = {maturity}"), values(standard), GREEK_DECIMALS)?;
            row(text, "", values(greeks.sensitivities().to_vec()), GREEK_DECIMALS)?;
        }
        Ok(())
    })
}

pub(super) fn densities() -> Result<String> {
    let columns = "pdf and cdf at −0.1, the 1% quantile, the variance";
    each_model(columns, |text, model, market, maturity| {
        let density = Density::new(model, market, maturity, Tolerance::new(1e-11)?)?;
        let answers =
            [density.pdf(-0.1), density.cdf(-0.1), density.quantile(0.01), density.variance()];
        row(text, format!("T = {maturity}"), values(answers), DECIMALS)
    })
}

fn tolerance() -> Result<Tolerance> {
    Ok(Tolerance::new(1e-12)?.with_greeks(1e-9)?)
}

fn each_model(
    columns: &str,
    write: impl Fn(&mut String, &Model, &Market, f64) -> Result<()>,
) -> Result<String> {
    let market = Market::new(1.0, 0.03, 0.01)?;
    let mut text = format!("spot 1, rate 3%, dividend 1%; {columns}\n");
    for model in MODELS {
        writeln!(text, "{model}")?;
        for maturity in MATURITIES {
            write(&mut text, &model.parse()?, &market, maturity)?;
        }
    }
    Ok(text)
}

fn values(
    estimates: impl IntoIterator<Item = Result<Estimate, Error>>,
) -> impl Iterator<Item = Result<f64, Error>> {
    estimates.into_iter().map(|estimate| estimate.map(Estimate::value))
}

fn row(
    text: &mut String,
    label: impl std::fmt::Display,
    values: impl IntoIterator<Item = Result<f64, Error>>,
    decimals: usize,
) -> Result<()> {
    write!(text, "  {label:<22}")?;
    let scale = 10_f64.powi(decimals as i32);
    for value in values {
        // Adding 0 turns −0, whose sign is noise, into 0.
        write!(text, " {:>14.decimals$}", (value? * scale).round() / scale + 0.0)?;
    }
    Ok(writeln!(text)?)
}
