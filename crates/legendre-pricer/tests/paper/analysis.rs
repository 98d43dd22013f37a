use legendre_pricer::charfn_models::closed_form::ClosedForm;
use legendre_pricer::paper::{ErrorAnalysis, PaperPricer, Truncation};
use legendre_pricer::{Contract, Error, Estimate, Market, Model, Payoff};

use crate::*;

fn analyse(model: &Model, maturity: f64, truncation: Truncation) -> ErrorAnalysis<'_> {
    let digital = Contract::new(Payoff::DigitalCall, 1.2);
    ErrorAnalysis::new(model, &unit_market(), maturity, digital, truncation).unwrap()
}

/// The least that a measured error can be in size.
fn least(error: Estimate) -> f64 {
    error.value().abs() - error.error()
}

#[test]
fn the_errors_add_up_and_each_bound_holds() {
    let truncations = [(16, 48, 4.0), (60, 9, 10.0), (96, 96, 7.0)].into_iter().cycle();
    let cases = draws(3, 3).into_iter().zip(truncations).zip(Payoff::ALL[1..].iter().cycle());
    for (((model, maturity), (degree, harmonics, width)), &payoff) in cases {
        let truncation = Truncation::new(degree, harmonics).unwrap().with_width(width).unwrap();
        let contract = Contract::new(payoff, 97.0);
        let case = format!("{model}, T = {maturity}, {payoff}, {truncation:?}");
        let analysis =
            ErrorAnalysis::new(&model, &market(), maturity, contract, truncation).unwrap();
        let errors = analysis.errors();

        let truth = true_price(&model, &market(), maturity, contract);
        let paper = PaperPricer::new(&model, &market(), maturity, truncation).unwrap();
        let total = paper.price(contract).unwrap().value()
            + errors.map(Estimate::value).iter().sum::<f64>();
        assert_covers(truth, total, errors.map(Estimate::error).iter().sum(), &case);

        assert!(least(errors[0]) <= analysis.range_bound(), "ε₁: {case}");
        assert!(least(errors[3]) <= analysis.folding_bound().unwrap(), "ε₄: {case}");
        for bound in [analysis.smooth_bound(3), analysis.analytic_bound()].into_iter().flatten() {
            assert!(least(errors[1]) <= bound.value(), "ε₂: {case}");
            for (n, &coefficient) in analysis.coefficients().iter().enumerate() {
                assert!(
                    bound.coefficient(n).is_none_or(|bound| least(coefficient) <= bound),
                    "A{n}: {case}"
                );
            }
        }
        if let Ok(bound) = analysis.harmonic_bound(2) {
            assert!(least(errors[2]) <= bound.value(), "ε₃: {case}");
        }
    }
}

#[test]
fn each_error_agrees_with_the_closed_form() {
    let (model, truncation) = (model(MERTON), Truncation::new(10, 6).unwrap());
    let (a, b) = (-1.0, 0.8);
    let truncation = truncation.with_range(a, b).unwrap();
    let (analysis, exact) =
        (analyse(&model, 3.0, truncation), ClosedForm::new(&model, 3.0).unwrap());
    let pricer = PaperPricer::new(&model, &unit_market(), 3.0, truncation).unwrap();
    let payoff = pricer.payoff_coefficients(Contract::new(Payoff::DigitalCall, 1.2)).unwrap();
    let price = |f: &dyn Fn(f64) -> f64| {
        let series = legendre_poly::Series::fit(a, b, 200, f).unwrap();
        series.coefficients().iter().zip(&payoff).map(|(a, v)| a * v).sum::<f64>()
    };
    // The restricted density's Fourier sum is its convolution with Dirichlet's kernel.
    let rule = legendre_poly::GaussLegendre::new(120).unwrap();
    let kernel = |y: f64| {
        (-6..=6).map(|m| (std::f64::consts::TAU * f64::from(m) * y / (b - a)).cos()).sum::<f64>()
    };
    let filtered =
        |x: f64| rule.integrate(a, b, |y| exact.pdf(y) * kernel(x - y)).unwrap() / (b - a);

    let v1 = exact.cdf(b) - exact.cdf(1.2_f64.ln());
    let (v2, v3) = (price(&|x| exact.pdf(x)), price(&filtered));
    for (found, expected) in
        analysis.errors().into_iter().zip([exact.digital_call(b), v1 - v2, v2 - v3])
    {
        assert_covers(found, expected, 1e-15, "Merton");
        assert!(found.error() < 1e-11 && expected.abs() > 1e-6, "{found}");
    }
}

#[test]
fn the_printed_bounds_on_e2_fail_for_a_large_contract() {
    let (model, spot) = (model(BLACK_SCHOLES), 1e6);
    let (market, truncation) =
        (Market::new(spot, 0.0, 0.0).unwrap(), Truncation::new(32, 32).unwrap());
    let analysis =
        ErrorAnalysis::new(&model, &market, 10.0, Contract::call(spot), truncation).unwrap();
    let error = least(analysis.errors()[1]);
    for bound in [analysis.analytic_bound().unwrap(), analysis.smooth_bound(8).unwrap()] {
        assert!(
            bound.as_printed() < error && error < bound.value(),
            "{error} and {}",
            bound.as_printed()
        );
    }
}

#[test]
fn the_printed_sum_leaves_out_its_first_term() {
    // On a short range the coefficients fall so fast that the first one dropped exceeds the printed
    // bound on them all.
    let model = model(BLACK_SCHOLES);
    let short = |degree| Truncation::new(degree, 8).unwrap().with_width(0.1).unwrap();
    let first_dropped = least(analyse(&model, 10.0, short(2)).coefficients()[2]);
    let bound = analyse(&model, 10.0, short(1)).analytic_bound().unwrap();
    assert!(bound.as_printed() < first_dropped, "{} and {first_dropped}", bound.as_printed());
    assert!(first_dropped <= bound.coefficient(2).unwrap());
}

#[test]
fn e3_falls_like_a_power_when_the_ends_differ() {
    let model = model(KOU);
    let analysis =
        |m| analyse(&model, 1.0, Truncation::new(16, m).unwrap().with_width(3.0).unwrap());
    let (coarse, fine) = (analysis(512), analysis(1024));
    let ratio = coarse.errors()[2].value() / fine.errors()[2].value();
    assert!((ratio - 2.0).abs() < 0.05, "{ratio}");
    let (bound, error) = (fine.harmonic_bound(6).unwrap(), least(fine.errors()[2]));
    assert_eq!(bound.order(), 0);
    assert!(bound.as_printed() < error && error < bound.value(), "{bound:?} and {error}");
}

#[test]
fn a_symmetric_range_matches_only_the_gaussians_values() {
    let model = model(BLACK_SCHOLES);
    let order = |width| {
        let truncation = Truncation::new(32, 32).unwrap().with_width(width).unwrap();
        analyse(&model, 1.0, truncation).harmonic_bound(4).unwrap().order()
    };
    assert_eq!([order(7.0), order(12.0)], [1, 4]);
}

#[test]
fn says_when_a_hypothesis_fails() {
    let truncation = Truncation::new(32, 32).unwrap();
    for (text, smooth, analytic) in [
        (HESTON, true, true),
        ("nig alpha=15 beta=-5 delta=0.5", true, true),
        ("cgmy c=1 g=6 m=10 y=1", true, true),
        ("cgmy c=1 g=6 m=10 y=0.8", true, false),
        ("heston v0=0.04 kappa=1.5 theta=0.04 xi=0.3 rho=-1", true, false),
        (VARIANCE_GAMMA, true, false),
        ("variance-gamma sigma=0.2 nu=0.5 theta=-0.15", false, false),
        ("kou sigma=0 lambda=1 p=0.4 eta1=10 eta2=5", false, false),
    ] {
        let model = model(text);
        let analysis = analyse(&model, 1.0, truncation);
        for (bound, holds) in
            [(analysis.smooth_bound(2), smooth), (analysis.analytic_bound(), analytic)]
        {
            assert_eq!(matches!(bound, Err(Error::Undefined { .. })), !holds, "{text}");
        }
    }
}

#[test]
fn refuses_bad_input_by_name() {
    let model = model(KOU);
    let too_many = Truncation::new(8, ErrorAnalysis::MAX_TERMS + 1).unwrap();
    assert_eq!(
        field(ErrorAnalysis::new(&model, &market(), 1.0, Contract::call(1.0), too_many)),
        "harmonics"
    );
    let analysis = analyse(&model, 1.0, Truncation::new(4, 0).unwrap());
    assert_eq!([1, 4].map(|order| field(analysis.smooth_bound(order))), ["order"; 2]);
    assert_eq!([0, 1].map(|order| field(analysis.harmonic_bound(order))), ["order", "harmonics"]);
}
