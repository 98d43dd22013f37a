use legendre_poly::{GaussLegendre, Series};
use legendre_pricer::charfn_models::closed_form::ClosedForm;
use legendre_pricer::paper::{PaperPricer, Truncation};
use legendre_pricer::{Contract, Error, Payoff};
use num_complex::Complex64;

use crate::*;

fn terms(count: usize) -> Truncation {
    Truncation::new(count, count).unwrap()
}

#[test]
fn reproduces_an_independent_implementation() {
    for row in include_str!("formula.csv").lines().skip(2) {
        let cells: Vec<_> = row.split(',').collect();
        let number = |i: usize| cells[i].parse::<f64>().unwrap();
        let truncation = Truncation::new(number(4) as usize, number(5) as usize).unwrap();
        let contract = Contract::new(cells[3].parse().unwrap(), number(2));
        // The rows use the paper's widths, which are also the defaults.
        for truncation in [truncation, truncation.with_width(number(6)).unwrap()] {
            let pricer = PaperPricer::new(&model(cells[0]), &unit_market(), number(1), truncation);
            let price = pricer.unwrap().price(contract).unwrap().value();
            assert!((price - number(7)).abs() < 1e-10, "{row}: {price}");
        }
    }
}

#[test]
fn density_coefficients_are_those_of_the_closed_form() {
    let pricer =
        PaperPricer::new(&model(MERTON), &market(), 3.0, terms(300).with_width(14.0).unwrap());
    let (pricer, exact) = (pricer.unwrap(), ClosedForm::new(&model(MERTON), 3.0).unwrap());
    let (a, b) = pricer.range();
    let fitted = Series::fit(a, b, 600, |x| exact.pdf(x - 0.06)).unwrap();
    for (n, (found, expected)) in
        pricer.density_coefficients().iter().zip(fitted.coefficients()).enumerate()
    {
        assert!((found - expected).abs() < 1e-13, "n = {n}: {found} against {expected}");
    }
}

#[test]
fn payoff_coefficients_agree_with_quadrature_at_any_strike() {
    let truncation = terms(40).with_range(-1.0, 2.0).unwrap();
    let pricer = PaperPricer::new(&model(KOU), &market(), 1.0, truncation).unwrap();
    let rule = GaussLegendre::new(64).unwrap();
    for (&payoff, strike) in Payoff::ALL.iter().flat_map(|p| [5.0, 90.0, 2000.0].map(|k| (p, k))) {
        let edge = f64::ln(strike / 100.0).clamp(-1.0, 2.0);
        let (from, to) = if payoff.is_call() { (edge, 2.0) } else { (-1.0, edge) };
        let paid = |s: f64| match payoff {
            Payoff::Call | Payoff::Put => (s - strike).abs(),
            Payoff::DigitalCall | Payoff::DigitalPut => 1.0,
            _ => s,
        };
        let found = pricer.payoff_coefficients(Contract::new(payoff, strike)).unwrap();
        for (n, found) in found.into_iter().enumerate() {
            let p = |x: f64| legendre_poly::value(n, (x - 0.5) / 1.5).unwrap();
            let expected = rule.integrate(from, to, |x| paid(100.0 * x.exp()) * p(x)).unwrap();
            assert!((found - expected).abs() < 1e-11, "{payoff} at {strike}, n = {n}: {found}");
        }
    }
}

#[test]
fn converges_for_every_model_and_payoff() {
    let models = [
        BLACK_SCHOLES,
        "merton sigma=0.2 lambda=0.5 mu=-0.1 gamma=0.15",
        KOU,
        "heston v0=0.04 kappa=1.5 theta=0.04 xi=0.3 rho=-0.7",
        "bates v0=0.04 kappa=1.5 theta=0.04 xi=0.3 rho=-0.7 lambda=0.5 mu=-0.1 gamma=0.15",
        "variance-gamma sigma=0.2 nu=0.1 theta=-0.15",
        "nig alpha=15 beta=-5 delta=0.5",
        "cgmy c=1 g=6 m=10 y=0.5",
    ];
    let truncation = terms(700).with_range(-6.0, 3.5).unwrap();
    // The first and last strikes are outside the range.
    let strikes = [1e-3, 70.0, 100.0, 140.0, 1e5];
    let book: Vec<_> =
        Payoff::ALL.iter().flat_map(|&payoff| strikes.map(|k| Contract::new(payoff, k))).collect();
    for model in models.map(model) {
        let pricer = PaperPricer::new(&model, &market(), 1.0, truncation).unwrap();
        for (&contract, price) in book.iter().zip(pricer.prices(&book)) {
            let price = price.unwrap();
            assert!(price.error().unwrap() < 1e-7, "{model}, {contract:?}: {price:?}");
        }
    }
}

#[test]
fn its_error_covers_the_distance_to_kous_formula() {
    let exact = ClosedForm::new(&model(KOU), 1.0).unwrap();
    for (count, strike) in [0, 1, 12, 64, 256].into_iter().flat_map(|n| [(n, 0.8), (n, 1.2)]) {
        let pricer = PaperPricer::new(&model(KOU), &unit_market(), 1.0, terms(count)).unwrap();
        let price = pricer.price(Contract::call(strike)).unwrap();
        let slack = price.error().unwrap() - (price.value() - exact.call(strike.ln())).abs();
        assert!((-1e-15..2e-12).contains(&slack), "N = {count}, K = {strike}: {slack}");
    }
}

#[test]
fn a_bare_characteristic_function_gives_the_models_prices() {
    for (text, width) in [(BLACK_SCHOLES, 7.0), (KOU, 10.0)] {
        let (model, truncation) = (model(text), terms(24).with_width(width).unwrap());
        let law = model.at(2.0).unwrap();
        let phi = |u: f64| law.characteristic(u) * Complex64::cis(0.04 * u);
        let bare = PaperPricer::from_characteristic(phi, &market(), 2.0, truncation).unwrap();
        let full = PaperPricer::new(&model, &market(), 2.0, truncation).unwrap();
        for &payoff in Payoff::ALL {
            let [bare, full] =
                [&bare, &full].map(|p| p.price(Contract::new(payoff, 95.0)).unwrap());
            assert!((bare.value() - full.value()).abs() < 1e-7, "{text}, {payoff}: {bare:?}");
            assert_eq!(bare.error(), None);
        }
    }
}

#[test]
fn a_law_without_cumulants_needs_a_range() {
    let cauchy = |u: f64| Complex64::from((-0.01 * u).exp());
    let pricer = |truncation| PaperPricer::from_characteristic(cauchy, &market(), 0.0, truncation);
    assert!(matches!(pricer(terms(64)), Err(Error::Undefined { .. })));
    let pricer = pricer(terms(64).with_range(-1.0, 1.0).unwrap()).unwrap();
    let digital = pricer.price(Contract::new(Payoff::DigitalCall, 100.0)).unwrap();
    assert!((digital.value() - 0.5).abs() < 1e-14);
}

#[test]
fn zero_variance_gives_the_intrinsic_value() {
    for (text, maturity) in [(HESTON, 0.0), ("black-scholes sigma=0", 2.0)] {
        let pricer = PaperPricer::new(&model(text), &market(), maturity, terms(8)).unwrap();
        let intrinsic = market().discount(maturity) * (market().forward(maturity) - 90.0);
        assert!((pricer.price(Contract::call(90.0)).unwrap().value() - intrinsic).abs() < 1e-13);
        assert_eq!(pricer.price(Contract::put(90.0)).unwrap().value(), 0.0);
    }
}

#[test]
fn refuses_bad_input_by_name() {
    assert_eq!(field(Truncation::new(Truncation::MAX_DEGREE + 1, 8)), "degree");
    assert_eq!(field(Truncation::new(8, usize::MAX)), "harmonics");
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_eq!(field(terms(8).with_width(bad)), "width");
        assert_eq!(field(terms(8).with_range(0.0, bad)), "upper end");
    }
    assert_eq!(field(PaperPricer::new(&model(KOU), &market(), -1.0, terms(8))), "maturity");
    let bare = |phi: fn(f64) -> f64| {
        PaperPricer::from_characteristic(|u| phi(u).into(), &market(), 1.0, terms(8))
    };
    assert!(field(bare(|u| 0.5 * u.cos())).starts_with("distance"));
    assert!(field(bare(|u| if u > 0.0 { f64::NAN } else { 1.0 })).starts_with("modulus"));

    let pricer = PaperPricer::new(&model(KOU), &market(), 1.0, terms(8)).unwrap();
    let prices = pricer.prices(&[Contract::call(f64::NAN), Contract::call(100.0)]);
    assert_eq!(field(prices[0]), "strike");
    assert!(prices[1].unwrap().error().is_some());
}

#[test]
fn a_range_that_overflows_costs_only_the_calls() {
    let truncation = terms(8).with_width(1e4).unwrap();
    let pricer = PaperPricer::new(&model(KOU), &market(), 1.0, truncation).unwrap();
    assert!(matches!(pricer.price(Contract::call(100.0)), Err(Error::Unsupported { .. })));
    assert!(pricer.price(Contract::new(Payoff::DigitalCall, 100.0)).is_ok());
}
