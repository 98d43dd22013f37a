//! Fixed and bounded parameters, and joint conditions.

use std::f64::consts::FRAC_PI_2;

use legendre_calibrate::{Calibration, Error, Model, Quote, Status};
use legendre_pricer::charfn_models::{Formula, Number, Parameter, Range, Strip};

use crate::{assert_sound, family, quotes_with, surface};

fn heston_quotes() -> Vec<Quote> {
    surface(&Model::heston(0.03, 1.6, 0.06, 0.7, -0.65).unwrap(), &[0.25, 1.0, 2.0])
}

#[test]
fn a_binding_bound_gives_the_fit_with_the_parameter_fixed_there() {
    let (quotes, heston) = (heston_quotes(), || Calibration::new(family("heston")));
    let bounded =
        heston().with_bounds("xi", 0.0, 0.5).unwrap().with_bounds("rho", -0.5, f64::INFINITY);
    let fixed = heston().with_fixed("xi", 0.5).unwrap().with_fixed("rho", -0.5);
    let [bounded, fixed] = [bounded, fixed].map(|c| c.unwrap().fit(&quotes).unwrap());

    assert!(bounded.converged() && (bounded.rmse() / fixed.rmse() - 1.0).abs() < 1e-7);
    assert_eq!(bounded.model().values()[3..], [0.5, -0.5]);
    let statuses: Vec<_> = bounded.parameters().iter().map(|p| p.status()).collect();
    assert_eq!(statuses[2..], [Status::Free, Status::AtUpperBound, Status::AtLowerBound]);
    assert_eq!(fixed.parameters()[3].status(), Status::Fixed);
    assert!(
        bounded
            .parameters()
            .iter()
            .all(|p| p.standard_error().is_some() == (p.status() == Status::Free))
    );
}

#[test]
fn a_start_outside_the_bounds_moves_inside() {
    let start = Model::heston(0.03, 9.0, 0.06, 0.7, -0.65).unwrap();
    let fit =
        Calibration::local(&start).with_bounds("kappa", 1.0, 2.0).unwrap().fit(&heston_quotes());
    assert!((fit.unwrap().model().values()[1] - 1.6).abs() < 1e-5);
}

#[test]
fn with_everything_fixed_the_model_is_only_measured() {
    let quotes = quotes_with(&[1.0], |_, _| 0.25);
    let calibration = Calibration::new(family("black-scholes")).with_fixed("sigma", 0.2).unwrap();
    let fit = calibration.fit(&quotes).unwrap();
    assert!(fit.converged() && (fit.rmse() - 0.05).abs() < 1e-8);
}

/// Black-Scholes with an implied variance of a + bT, where (a, b) must lie inside a circle.
struct Circled;

const RADIUS: f64 = 0.04;

impl Formula for Circled {
    const NAME: &str = "circled";
    const PARAMETERS: &[Parameter] = &[
        Parameter::new("a", "variance today", Range::at_least(0.0), (0.001, 0.1)),
        Parameter::new("b", "its growth", Range::at_least(0.0), (0.001, 0.1)),
    ];

    fn log_mgf<Z: Number>(p: &[Z::Real], t: Z::Real) -> impl Fn(Z) -> Z {
        let variance = (p[0] + p[1] * t) * t;
        move |z: Z| (z * z - z) * (variance * 0.5)
    }

    fn strip(_: &[f64], _: f64) -> Strip {
        Strip::new(f64::NEG_INFINITY, f64::INFINITY)
    }

    fn has_forward(p: &[f64]) -> bool {
        p[0].hypot(p[1]) < RADIUS
    }
}

#[test]
fn the_search_slides_along_a_joint_condition_to_the_best_point_on_it() {
    const ANGLES: u32 = 100_000;
    let (maturities, market) = ([0.25, 1.0, 2.0], |t: f64| (0.05 + 0.03 * t).sqrt());
    let rmse_at = |angle: f64| {
        let error = |t: f64| (RADIUS * (angle.cos() + angle.sin() * t)).sqrt() - market(t);
        (maturities.map(|t| error(t).powi(2)).iter().sum::<f64>() / 3.0).sqrt()
    };
    let angles = (0..ANGLES).map(|i| FRAC_PI_2 * f64::from(i) / f64::from(ANGLES));
    let least = angles.map(rmse_at).fold(f64::INFINITY, f64::min);

    let quotes = quotes_with(&maturities, |t, _| market(t));
    for start in [[0.039, 0.0], [0.001, 0.039], [0.002, 0.002]] {
        let fit = Calibration::local(&Model::new::<Circled>(&start).unwrap()).fit(&quotes).unwrap();
        assert_sound(&fit);
        assert!(fit.converged() && (fit.rmse() - least).abs() < 1e-7, "{start:?}: {}", fit.model());
        assert!(fit.parameters().iter().all(|p| p.status() == Status::AtJointBound));
    }
}

#[test]
fn bad_constraints_are_named() {
    let refusal = |name, lower, upper| {
        Calibration::new(family("heston")).with_bounds(name, lower, upper).unwrap_err().to_string()
    };
    assert!(refusal("kapa", 1.0, 2.0).contains("kappa"));
    assert_eq!(refusal("rho", -2.0, 0.0), "rho is -2, but must be in [-1, 1]");
    assert_eq!(refusal("xi", 2.0, 1.0), "xi is 2, but must be at most its upper bound, 1");
    assert_eq!(refusal("xi", f64::NAN, 1.0), "xi is NaN, but must be in [0, ∞)");
    assert_eq!(refusal("xi", f64::INFINITY, f64::INFINITY), "xi is inf, but must be in [0, ∞)");
}

#[test]
fn constraints_that_leave_no_model_say_why() {
    let nig = Calibration::new(family("nig")).with_fixed("alpha", 2.0).unwrap();
    let error = nig.with_fixed("beta", -3.0).unwrap().fit(&heston_quotes()).unwrap_err();
    assert!(matches!(error, Error::NoStart { .. }) && error.to_string().contains("-alpha < beta"));
}

#[test]
fn a_fixed_value_that_rules_out_all_typical_ones_still_fits() {
    let truth = Model::nig(60.0, -50.0, 0.5).unwrap();
    let calibration = Calibration::new(family("nig")).with_fixed("beta", -50.0).unwrap();
    let fit = calibration.fit(&surface(&truth, &[0.5, 1.0])).unwrap();
    assert!(fit.rmse() < 1e-8, "{}", fit.model());
}
