//! Model strings, and what is said about bad input.

use charfn_models::{Family, Model, ModelError};

use crate::{for_draws, model};

#[test]
fn a_model_string_reads_back_exactly() {
    for &family in Family::all() {
        for_draws(family, 100, |drawn, _, _| assert_eq!(&model(&drawn.to_string()), drawn));
    }
}

#[test]
fn order_case_spacing_and_commas_do_not_matter() {
    let plain = Model::variance_gamma(0.12, 0.2, -0.14).unwrap();
    for text in [
        "variance-gamma sigma=0.12 nu=0.2 theta=-0.14",
        "variance-gamma theta=-0.14,nu=.2,sigma=12e-2",
        "  Variance_Gamma, SIGMA = 0.12,\tNu= +0.2 , theta =−0.14 ",
    ] {
        assert_eq!(model(text), plain, "{text}");
    }
}

#[test]
fn messages_name_the_fault_and_the_remedy() {
    let faults: [(&str, &[&str]); 17] = [
        ("", &["unknown model", "black-scholes, merton"]),
        ("hestn v0=0.04", &["\"hestn\"", "did you mean heston?"]),
        ("vg sigma=0.2", &["did you mean variance-gamma?"]),
        ("black-scholes sgima=0.2", &["\"sgima\"", "did you mean sigma?"]),
        ("nig alpha=15 beta=-5 x=1", &["\"x\"", "alpha, beta, delta"]),
        ("nig alpha=15 beta=-5", &["needs a value for delta", "delta ≥ 0"]),
        ("black-scholes sigma=0.2 sigma=0.3", &["sigma is given twice"]),
        ("black-scholes 0.2", &["\"0.2\"", "name=number"]),
        ("black-scholes sigma=0,2", &["decimal point"]),
        ("black-scholes sigma=-0.2", &["sigma = -0.2", "sigma ≥ 0"]),
        ("heston v0=0.04 kappa=1 theta=0.04 xi=1 rho=-1.2", &["rho = -1.2", "-1 ≤ rho ≤ 1"]),
        ("cgmy c=1 g=5 m=5 y=2", &["y = 2", "y < 2"]),
        ("kou sigma=0.2 lambda=1 p=0.4 eta1=1 eta2=5", &["eta1 = 1", "eta1 > 1"]),
        ("nig alpha=3 beta=2 delta=1", &["no finite forward", "beta=2", "beta < alpha - 1"]),
        ("variance-gamma sigma=0.2 nu=2 theta=0.5", &["no finite forward", "nu=2", "< 1"]),
        ("three-halves v0=1 kappa=0 theta=1 xi=1 rho=1", &["is not valid unless kappa + xi²/2"]),
        (
            "black-scholes sigma=0.1 + four-halves v0=1 kappa=1 theta=0.1 xi=1 rho=0 a=1 b=1",
            &["four-halves v0=1", "is not valid unless b = 0"],
        ),
    ];
    for (text, pieces) in faults {
        let message = text.parse::<Model>().unwrap_err().to_string();
        assert!(pieces.iter().all(|piece| message.contains(piece)), "{text}: {message}");
    }
}

#[test]
fn a_long_mistake_gets_a_short_message() {
    let long = "é".repeat(100_000);
    for text in [long.clone(), format!("nig {long}=1"), format!("nig alpha={long}")] {
        assert!(text.parse::<Model>().unwrap_err().to_string().len() < 500);
    }
}

#[test]
fn no_parameter_takes_nan_an_infinity_or_a_value_past_its_range() {
    for &family in Family::all() {
        for_draws(family, 1, |model, _, _| {
            for (index, parameter) in family.parameters().iter().enumerate() {
                let range = parameter.range();
                let past = [range.lower().next_down(), range.upper().next_up()];
                for bad in past.into_iter().chain([f64::NAN, f64::INFINITY, f64::NEG_INFINITY]) {
                    let mut values = model.values().to_vec();
                    values[index] = bad;
                    let message = family.model(&values).unwrap_err().to_string();
                    assert!(message.starts_with(&format!("{} = ", parameter.name())), "{message}");
                }
            }
        });
    }
}

#[test]
fn counts_and_dates_are_checked() {
    let error = Family::named("nig").unwrap().model(&[15.0]).unwrap_err();
    assert!(matches!(error, ModelError::Count { expected: 3, given: 1, .. }));
    let model = model("black-scholes sigma=0.2");
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(model.at(bad).unwrap_err().to_string().starts_with("maturity = "));
        assert_eq!(model.forward_start(bad), None);
    }
}
