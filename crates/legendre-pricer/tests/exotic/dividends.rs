//! Cash dividends, against published prices, integrals of European prices and certain paths.

use legendre_poly::GaussLegendre;

use crate::*;

const QUARTERS: &[(f64, f64)] = &[(0.25, 1.5), (0.75, 1.5)];

fn paying(rate: f64, dividends: &[(f64, f64)]) -> Curves {
    Curves::from(market(100.0, rate, 0.0)).with_cash_dividends(dividends).unwrap()
}

/// The first three agree with the four decimals of Haug, Haug and Lewis (2003), and the next with the
/// two of Vellekoop and Nieuwenhuis (2006). All are from an FFT induction, checked by finite differences.
#[test]
fn published_and_independent_prices() {
    let years: Vec<_> = [6.0, 6.5, 7.0, 7.5, 8.0, 8.0, 8.0]
        .iter()
        .zip(0..)
        .map(|(&cash, n)| (f64::from(n) + 0.5, cash))
        .collect();
    let (plain, american) = (Style::european(1.0), Style::american(1.0));
    let (call, put) = (Contract::call, Contract::put);
    let cases = [
        (
            "black-scholes sigma=0.3",
            paying(0.06, &[(0.5, 7.0)]),
            &plain,
            call(100.0),
            11.106242463,
            1e-7,
        ),
        (
            "black-scholes sigma=0.3",
            paying(0.06, &[(0.5, 7.0)]),
            &american,
            call(100.0),
            11.65644895,
            1e-6,
        ),
        (
            "black-scholes sigma=0.3",
            paying(0.06, &[(0.5, 7.0)]),
            &american,
            call(130.0),
            3.459538386,
            2e-7,
        ),
        (USUAL[0], paying(0.06, &years), &Style::european(7.0), call(70.0), 26.081203805, 2e-7),
        (USUAL[0], paying(0.05, QUARTERS), &american, put(80.0), 2.03129243, 2e-6),
        (USUAL[0], paying(0.05, QUARTERS), &american, put(120.0), 22.47307338, 2e-6),
        (
            "black-scholes sigma=0.8",
            paying(0.03, &[(0.5, 50.0)]),
            &american,
            call(60.0),
            44.92857522,
            5e-6,
        ),
        (
            "black-scholes sigma=0.8",
            paying(0.03, &[(0.5, 50.0)]),
            &american,
            put(60.0),
            28.441454,
            2e-5,
        ),
        (USUAL[2], paying(0.05, QUARTERS), &american, call(100.0), 10.660833527, 1e-7),
        (USUAL[2], paying(0.05, QUARTERS), &american, put(100.0), 9.06835914, 1e-6),
        (USUAL[4], paying(0.05, &[(0.5, 4.0)]), &plain, put(100.0), 7.027729149, 1e-7),
    ];
    for (text, curves, style, contract, reference, within) in cases {
        let found = pricer(&model(text), curves, style.clone()).price(contract);
        assert_covers(found.unwrap(), reference, within, (text, style, contract));
    }
}

/// A dividend at maturity raises the strike of a call, and caps a put.
#[test]
fn a_dividend_at_maturity_moves_the_strike() {
    let flat = market(100.0, 0.05, 0.0);
    for model in all_models() {
        let pricer =
            pricer(&model, paying(0.05, &[(0.5, 30.0), (0.6, 99.0)]), Style::european(0.5));
        let plain = |payoff, strike| european(Contract::new(payoff, strike), 0.5, &model, &flat);
        let put = plain(Payoff::Put, 105.0) - plain(Payoff::Put, 30.0);
        let digital = plain(Payoff::DigitalPut, 105.0);
        let cases = [
            (Payoff::Call, plain(Payoff::Call, 105.0)),
            (Payoff::Put, put),
            (Payoff::DigitalCall, plain(Payoff::DigitalCall, 105.0)),
            (Payoff::DigitalPut, digital),
            (
                Payoff::AssetCall,
                plain(Payoff::Call, 105.0) + 75.0 * plain(Payoff::DigitalCall, 105.0),
            ),
            (Payoff::AssetPut, 75.0 * digital - put),
        ];
        for (payoff, reference) in cases {
            let found = pricer.price(Contract::new(payoff, 75.0));
            let case = format!("{payoff:?} under {model}");
            assert_covers(found.expect(&case), reference, 3e-9, &case);
        }
    }
}

/// With one date on the dividend and one at maturity, a knock-out is a normal integral of European
/// prices. The dividend may take the whole price.
#[test]
fn a_barrier_sees_the_price_after_the_dividend() {
    let (model, rule) = (Model::black_scholes(0.6).unwrap(), GaussLegendre::new(80).unwrap());
    let (mean, deviation) = ((0.04 - 0.18) * 0.5, 0.6 * 0.5_f64.sqrt());
    let normal = |price: f64| ((price / 100.0).ln() - mean) / deviation;
    let density = |z: f64| (-0.5 * z * z).exp() / std::f64::consts::TAU.sqrt();
    // The strike is below the barrier, so the put cannot be knocked out at maturity.
    let (put, discount) = (Contract::put(55.0), (-0.02_f64).exp());
    let later = |z: f64| {
        let spot = 100.0 * (mean + deviation * z).exp() - 45.0;
        density(z)
            * if spot > 0.0 {
                european(put, 0.5, &model, &market(spot, 0.04, 0.0))
            } else {
                55.0 * discount
            }
    };
    let ends = [-9.0, normal(45.0), normal(48.0), normal(45.0 + 70.0)];
    let reference: f64 =
        ends.windows(2).map(|ends| rule.integrate(ends[0], ends[1], later).unwrap()).sum();
    let found =
        pricer(&model, paying(0.04, &[(0.5, 45.0)]), watched(even(1.0, 2), Knock::UpOut, 70.0))
            .price(put);
    assert_covers(found.unwrap(), discount * reference, 1e-8, ());
}

#[test]
fn a_certain_holder_acts_just_before_or_just_after() {
    let curves = paying(0.02, &[(0.4, 10.0)]);
    let (before, discount) = (100.0 / curves.discount(0.4), curves.discount(0.4));
    for sigma in [0.0, 1e-7] {
        let model = diffusion(sigma);
        let found = pricer(&model, curves.clone(), Style::american(1.0))
            .prices(&[Contract::call(95.0), Contract::put(95.0)]);
        assert_covers(found[0].unwrap(), discount * (before - 95.0), 1e-11, sigma);
        assert_covers(found[1].unwrap(), discount * (95.0 - (before - 10.0)), 1e-11, sigma);
        // The Bermudan holder's date is the dividend's, and so comes after it.
        let dates = Style::bermudan(Schedule::from_times(&[0.1, 0.4, 1.0]).unwrap());
        let found = pricer(&model, curves.clone(), dates).price(Contract::call(95.0));
        assert_covers(found.unwrap(), 100.0 - 95.0 * curves.discount(0.1), 1e-11, sigma);
    }
}

#[test]
fn a_dividend_above_the_price_leaves_nothing() {
    let (model, curves) = (model(USUAL[3]), paying(0.05, &[(0.5, 1e6), (0.7, 1.0)]));
    let found = pricer(&model, curves.clone(), Style::european(1.0))
        .prices(&[Contract::call(90.0), Contract::put(90.0)]);
    assert_covers(found[0].unwrap(), 0.0, 0.0, ());
    assert_covers(found[1].unwrap(), 90.0 * curves.discount(1.0), 0.0, ());
}

#[test]
fn bad_dividends_and_other_models_are_refused() {
    let flat = Curves::from(market(100.0, 0.05, 0.0));
    for bad in [(0.0, 1.0), (f64::NAN, 1.0), (0.5, -1.0), (0.5, f64::INFINITY)] {
        assert!(
            matches!(flat.clone().with_cash_dividends(&[bad]), Err(Error::Input { .. })),
            "{bad:?}"
        );
    }
    assert!(
        Curves::future(100.0, flat.rate().clone()).unwrap().with_cash_dividends(QUARTERS).is_err()
    );
    let model = model("three-halves v0=0.06 kappa=22.84 theta=0.218 xi=8.56 rho=-0.99");
    let price = |maturity| {
        pricer(&model, paying(0.05, QUARTERS), Style::european(maturity))
            .price(Contract::call(100.0))
    };
    assert!(price(0.2).is_ok() && matches!(price(0.25), Err(Error::Unsupported { .. })));
}

/// At σ√T = 70 the asset is all but sure to end worthless, so the put pays its whole strike.
#[test]
fn a_dividend_from_an_asset_that_has_fallen_to_nothing() {
    let (model, curves) = (Model::black_scholes(245.0).unwrap(), paying(0.0, &[(0.08, 2e5)]));
    let pricer = ExoticPricer::new(&model, &curves, Style::european(0.08)).unwrap();
    let price = pricer.price(Contract::put(300.0)).unwrap();
    assert!((price.value() - 300.0).abs() <= price.error(), "{price}");
}
