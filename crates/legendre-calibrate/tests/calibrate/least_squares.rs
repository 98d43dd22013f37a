//! Losses, weights and standard errors, against what least squares gives in closed form.
//!
//! Black-Scholes has one volatility for all quotes, so its fit in volatility is a weighted mean.

use legendre_calibrate::{Calibration, Error, Fit, Loss, Model, Quote, Weights};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::{expiry, family, quotes_with, surface};

fn skewed() -> Vec<Quote> {
    quotes_with(&[0.25, 1.0], |t, k| 0.22 - 0.001 * (k - 100.0) + 0.01 * t)
}

fn flat_fit(quotes: &[Quote], loss: Loss, weights: Weights) -> Fit {
    let calibration = Calibration::new(family("black-scholes"));
    calibration.with_loss(loss).with_weights(weights).fit(quotes).unwrap()
}

#[track_caller]
fn assert_weighted_mean(fit: &Fit, weight: impl Fn(&Quote) -> f64, within: f64) {
    let quotes = || fit.residuals().iter().map(|residual| residual.quote());
    let mean =
        quotes().map(|q| weight(q) * q.vol()).sum::<f64>() / quotes().map(&weight).sum::<f64>();
    assert!((fit.model().values()[0] - mean).abs() < within, "{} is not {mean}", fit.model());
}

fn vega(quote: &Quote) -> f64 {
    let (expiry, root) = (quote.expiry(), quote.expiry().maturity().sqrt());
    let d1 =
        (expiry.forward() / quote.strike()).ln() / (quote.vol() * root) + 0.5 * quote.vol() * root;
    expiry.discount() * expiry.forward() * root * (-0.5 * d1 * d1).exp()
        / std::f64::consts::TAU.sqrt()
}

#[test]
fn equal_weights_give_the_mean_and_its_standard_error() {
    let quotes = skewed();
    let fit = flat_fit(&quotes, Loss::Vol, Weights::Equal);
    assert_weighted_mean(&fit, |_| 1.0, 1e-6);
    let (n, sigma) = (quotes.len() as f64, fit.model().values()[0]);
    let squares: f64 = quotes.iter().map(|quote| (quote.vol() - sigma).powi(2)).sum();
    assert!((fit.rmse() - (squares / n).sqrt()).abs() < 1e-8);
    let error = fit.parameters()[0].standard_error().unwrap();
    assert!((error / (squares / (n - 1.0) / n).sqrt() - 1.0).abs() < 1e-4);
    assert_eq!(fit.share_inside_spread(), None);
}

#[test]
fn own_weights_and_vega_weights_give_weighted_means() {
    let weight = |quote: &Quote| (quote.strike() - 90.0).max(0.0);
    let quotes: Vec<_> = skewed().iter().map(|q| q.with_weight(weight(q)).unwrap()).collect();
    assert_weighted_mean(&flat_fit(&quotes, Loss::Vol, Weights::Equal), weight, 1e-6);
    assert_weighted_mean(&flat_fit(&skewed(), Loss::Vol, Weights::Vega), vega, 1e-6);
}

#[test]
fn to_first_order_price_errors_are_vega_times_errors_in_volatility() {
    let quotes = quotes_with(&[0.25, 1.0], |t, _| 0.2 + 1e-3 * t);
    assert_weighted_mean(
        &flat_fit(&quotes, Loss::Price, Weights::Equal),
        |q| vega(q).powi(2),
        1e-5,
    );
    assert_weighted_mean(&flat_fit(&quotes, Loss::Price, Weights::Vega), |_| 1.0, 1e-5);
}

#[test]
fn tight_quotes_count_most_under_bid_ask_weights() {
    let half_spread = |strike: f64| if strike > 100.0 { 2e-4 } else { 6e-4 };
    let spread = |(strike, vol): (f64, f64)| {
        let half = half_spread(strike);
        Quote::from_bid_ask_vols(expiry(1.0), strike, vol - half, vol + half).unwrap()
    };
    let quotes = [(90.0, 0.201), (95.0, 0.2005), (105.0, 0.2), (110.0, 0.2)].map(spread);
    for loss in [Loss::Vol, Loss::Price] {
        let fit = flat_fit(&quotes, loss, Weights::BidAsk);
        assert_weighted_mean(&fit, |quote| half_spread(quote.strike()).powi(-2), 1e-6);
        assert_eq!(fit.share_inside_spread(), Some(0.75));
    }
    let calibration = Calibration::new(family("heston")).with_weights(Weights::BidAsk);
    assert!(matches!(calibration.fit(&skewed()), Err(Error::NoSpread { .. })));
}

#[test]
fn residuals_keep_the_order_of_the_quotes() {
    let mut quotes = skewed();
    quotes.swap(0, 12);
    let fit = Calibration::new(family("nig")).fit(&quotes).unwrap();
    let own = surface(fit.model(), &[0.25, 1.0]);
    for (residual, quote) in fit.residuals().iter().zip(&quotes) {
        assert_eq!(residual.quote(), quote);
        let same =
            own.iter().find(|q| (q.strike(), q.expiry()) == (quote.strike(), quote.expiry()));
        assert!((residual.model_vol() - same.unwrap().vol()).abs() < 2e-8);
    }
}

#[test]
fn standard_errors_match_the_scatter_of_fits_to_noisy_surfaces() {
    const DRAWS: usize = 60;
    let truth = Model::heston(0.03, 1.6, 0.06, 0.7, -0.65).unwrap();
    let (clean, mut rng) = (surface(&truth, &[0.2, 1.0, 3.0]), StdRng::seed_from_u64(1));
    let mut squares = [0.0; 5];
    for _ in 0..DRAWS {
        let shake = |q: &Quote| {
            Quote::from_vol(q.expiry(), q.strike(), q.vol() + rng.random_range(-1e-3..1e-3))
        };
        let noisy: Vec<_> = clean.iter().map(shake).collect::<Result<_, _>>().unwrap();
        let fit = Calibration::local(&truth).fit(&noisy).unwrap();
        for ((sum, found), want) in squares.iter_mut().zip(fit.parameters()).zip(truth.values()) {
            *sum += ((found.value() - want) / found.standard_error().unwrap()).powi(2);
        }
    }
    // Student's t on 16 degrees of freedom has a spread of 1.07, which 60 draws measure to 0.11.
    let spreads = squares.map(|sum| (sum / DRAWS as f64).sqrt());
    assert!(spreads.iter().all(|spread| (0.74..1.4).contains(spread)), "{spreads:?}");
}
