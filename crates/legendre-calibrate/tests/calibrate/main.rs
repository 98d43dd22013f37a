//! Tests of the public API.

mod american;
mod chains;
mod concerns;
mod constraints;
mod hard_surfaces;
mod least_squares;
mod quotes;
mod recovery;
#[cfg(feature = "serde")]
mod serde;
mod work_limit;

use legendre_calibrate::{Expiry, Family, Fit, Model, Quote};
use legendre_pricer::{Contract, Market, Pricer};

fn family(name: &str) -> Family {
    Family::named(name).unwrap()
}

fn expiry(maturity: f64) -> Expiry {
    Expiry::from_rates(maturity, 100.0, 0.03, 0.01).unwrap()
}

/// Seven strikes at each maturity, out to about two standard deviations.
fn grid(maturities: &[f64]) -> impl Iterator<Item = (f64, f64)> {
    let smile = |t: f64| (-3..=3).map(move |i| (t, 100.0 * (0.13 * f64::from(i) * t.sqrt()).exp()));
    maturities.iter().copied().flat_map(smile)
}

/// Quotes on the grid with the volatility `vol(maturity, strike)`.
fn quotes_with(maturities: &[f64], mut vol: impl FnMut(f64, f64) -> f64) -> Vec<Quote> {
    grid(maturities).map(|(t, k)| Quote::from_vol(expiry(t), k, vol(t, k)).unwrap()).collect()
}

/// A model's own volatilities on the grid.
fn surface(model: &Model, maturities: &[f64]) -> Vec<Quote> {
    let market = Market::new(100.0, 0.03, 0.01).unwrap();
    quotes_with(maturities, |t, k| {
        let vols = Pricer::new(model, &market, t).unwrap().implied_vols(&[Contract::call(k)]);
        vols[0].unwrap().value()
    })
}

/// What every fit promises: a valid model and no figure that is not finite.
#[track_caller]
fn assert_sound(fit: &Fit) {
    let model = fit.model();
    assert_eq!(model.family().model(model.values()).as_ref(), Ok(model));
    let errors = fit.parameters().iter().filter_map(|parameter| parameter.standard_error());
    let values = fit.residuals().iter().flat_map(|r| [r.model_vol(), r.model_price()]);
    let mut figures = errors.chain(values).chain([fit.rmse(), fit.price_rmse()]);
    assert!(figures.all(|figure| figure.is_finite() && figure >= 0.0), "{fit:?}");
}
