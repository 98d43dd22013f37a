//! A user's formula is not taken for the built-in one whose name it shares.

use charfn_models::closed_form::ClosedForm;
use charfn_models::{Formula, Model, Number, Parameter, Range, Strip};

struct ByVariance;

impl Formula for ByVariance {
    const NAME: &str = "black-scholes";
    const PARAMETERS: &[Parameter] =
        &[Parameter::new("variance", "variance a year", Range::at_least(0.0), (0.01, 0.2))];

    fn log_mgf<Z: Number>(p: &[Z::Real], t: Z::Real) -> impl Fn(Z) -> Z {
        let half_variance = p[0] * t * 0.5;
        move |z: Z| z * (z - 1.0) * half_variance
    }

    fn strip(_: &[f64], _: f64) -> Strip {
        Strip::WHOLE_LINE
    }
}

#[test]
fn a_namesake_has_no_closed_form() {
    assert!(ClosedForm::new(&Model::new::<ByVariance>(&[0.04]).unwrap(), 1.0).is_err());
    assert!(ClosedForm::new(&Model::black_scholes(0.2).unwrap(), 1.0).is_ok());
}
