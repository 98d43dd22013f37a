//! Formulas that lose digits or declare an error, against the exact model that they stand for.

use legendre_pricer::charfn_models::{Field, Formula, Number, Parameter, Range, Strip};
use legendre_pricer::exotic::{Asian, Cliquet, PathContract, RealisedVariance};

use crate::asians::on_dates;
use crate::textbook_cgmy::TextbookCgmy;
use crate::*;

const EXACT: &str = "black-scholes sigma=0.25";

/// Black and Scholes's model, with a large number added and taken away again.
pub(crate) struct Cancelling;

impl Formula for Cancelling {
    const NAME: &str = "cancelling";
    const PARAMETERS: &[Parameter] =
        &[Parameter::new("big", "what cancels", Range::ANY, (0.0, 1.0))];
    const LEVY: bool = true;

    fn log_mgf<Z: Number>(p: &[Z::Real], t: Z::Real) -> impl Fn(Z) -> Z {
        let big = p[0];
        move |z: Z| (z * (z - 1.0) * 0.031_25 + z * big - z * big) * t
    }

    fn strip(_: &[f64], _: f64) -> Strip {
        Strip::WHOLE_LINE
    }
}

/// The same model with its variance wrong by a fraction, which it declares.
pub(crate) struct Declaring;

impl Formula for Declaring {
    const NAME: &str = "declaring";
    const PARAMETERS: &[Parameter] =
        &[Parameter::new("miss", "the fraction", Range::ANY, (0.0, 1.0))];
    const LEVY: bool = true;

    fn log_mgf<Z: Number>(p: &[Z::Real], t: Z::Real) -> impl Fn(Z) -> Z {
        let variance = (p[0] + 1.0).with_error(p[0]) * t * 0.031_25;
        move |z: Z| z * (z - 1.0) * variance
    }

    fn strip(_: &[f64], _: f64) -> Strip {
        Strip::WHOLE_LINE
    }
}

fn options() -> [Exotic; 6] {
    let (call, put) = (Contract::call(100.0), Contract::put(100.0));
    [
        Exotic::bermudan(put, even(0.5, 1)),
        Exotic::bermudan(call, even(0.5, 12)),
        Exotic::american(put, 0.5),
        barrier(call, even(0.5, 60), Knock::DownOut, 97.0),
        barrier(put, even(0.5, 6), Knock::UpIn, 104.0),
        barrier(Contract::new(Payoff::DigitalPut, 101.0), even(0.01, 3), Knock::UpOut, 102.0),
    ]
}

/// Each model's price, delta and gamma cover the exact ones. The first must meet its tolerance, the
/// one before the last must not, and the last must give nothing.
fn check(models: &[Model]) {
    let (market, tolerance) = (market(100.0, 0.05, 0.04), Tolerance::new(3e-6).unwrap());
    let parts = |option: &Exotic, model: &Model| {
        option.greeks(model, &market, tolerance).map(|all| [all.price(), all.delta(), all.gamma()])
    };
    let (lost, inexact) = models.split_last().unwrap();
    for option in options() {
        let exact = parts(&option, &model(EXACT)).unwrap().map(best);
        for (index, model) in inexact.iter().enumerate() {
            let found = parts(&option, model).unwrap();
            assert!(index > 0 || found.iter().all(Result::is_ok), "{found:?}: {model}, {option:?}");
            assert!(index + 1 < inexact.len() || found[0].is_err(), "{model}, {option:?}");
            for (found, exact) in found.into_iter().zip(exact) {
                assert_covers(best(found), exact.value(), exact.error(), (model, &option));
            }
        }
        assert_lost(option.price(lost, &market, None));
    }
    assert_lost(options()[1].exercise_regions(lost, &market));
}

#[track_caller]
fn assert_lost<T: std::fmt::Debug>(result: Result<T, Error>) {
    let is_lost = matches!(result, Err(Error::Undefined { reason }) if reason.contains("digits"));
    assert!(is_lost, "{result:?}");
}

#[test]
fn rounding_is_carried_until_the_digits_are_lost() {
    check(&[10.0, 1e7, 1e10, 1e18].map(|big| Model::new::<Cancelling>(&[big]).unwrap()));
}

#[test]
fn a_declared_error_is_carried_until_the_digits_are_lost() {
    check(&[1e-13, 1e-6, 1e-4, 0.1].map(|miss| Model::new::<Declaring>(&[miss]).unwrap()));
}

#[test]
fn contracts_on_returns_carry_the_error_too() {
    let cliquet = Cliquet::default().with_local_floor(-0.03).with_local_cap(0.05);
    let contracts: [PathContract; 5] = [
        Asian::geometric(Contract::call(100.0)).into(),
        cliquet.into(),
        cliquet.with_global_floor(0.0).into(),
        RealisedVariance::swap(0.06).into(),
        RealisedVariance::call(0.06).into(),
    ];
    let prices =
        |model| on_dates(&model, market(100.0, 0.05, 0.0), even(1.0, 4)).prices(&contracts);
    let exact = prices(model(EXACT));
    for inexact in [Model::new::<Cancelling>(&[1e11]), Model::new::<Declaring>(&[1e-5])] {
        for ((found, exact), contract) in
            prices(inexact.unwrap()).into_iter().zip(&exact).zip(contracts)
        {
            assert!(found.is_err(), "{contract:?}");
            assert_agree(best(found), exact.unwrap(), contract);
        }
    }
}

/// The references are contour integrals in high precision. With one date, the put is European.
#[test]
fn cgmy_with_next_to_no_upward_jumps_is_right_or_refused() {
    let put = Exotic::bermudan(Contract::put(100.0), even(0.25, 1));
    for (m, exact) in [(1e16, 16.727_494_495_900_93), (1e60, 16.727_494_297_165_19)] {
        let result =
            put.price(&Model::cgmy(1.0, 5.0, m, 1.5).unwrap(), &market(100.0, 0.03, 0.0), None);
        match Estimate::best(result) {
            Some(found) => assert_covers(found, exact, 1e-11, m),
            None => assert_lost(result),
        }
    }
}

/// Lost digits stop the division of cells while they are still wider than the law. With one date the
/// options are European, and the built-in model gives their deltas.
#[test]
fn delta_shows_what_the_finest_cell_did_not_resolve() {
    let cases = [
        ([0.01726, 7.06, 4.943e17, 0.5723], 0.02782, Contract::call(0.99844), -0.01685, -0.00075),
        ([0.169, 5.0, 16.0, 1.0 - 7.063e-12], 0.003365, Contract::put(1.004288), 0.01385, 0.0118),
    ];
    for (values @ [c, g, m, y], maturity, contract, rate, dividend) in cases {
        let (option, market) =
            (Exotic::bermudan(contract, even(maturity, 1)), market(1.0, rate, dividend));
        let delta = |model: Model| best(option.greeks(&model, &market, None).unwrap().delta());
        let exact = delta(Model::cgmy(c, g, m, y).unwrap());
        let found = delta(Model::new::<TextbookCgmy>(&values).unwrap());
        assert!(exact.error() < 1e-3, "{exact}");
        assert_covers(found, exact.value(), exact.error(), values);
    }
}

/// The references are from a cosine series in 33 digits.
#[test]
fn gamma_is_not_read_from_a_cell_that_could_not_be_divided() {
    let values = [0.019069049736816075, 4.216059633492631, 5.540840652923609, 0.9999999999990211];
    let bermudan =
        Exotic::bermudan(Contract::put(1.0732603073453575), even(0.05574155515297711, 1));
    let first =
        (values, bermudan, market(1.085, 0.011337761997247935, -0.002121128579978534), 6.508563);
    let values = [0.01111026779367405, 2.6288232055247, 7.0997728299330145, 0.9999999999999502];
    let (call, date) = (Contract::call(4497.113849793755), even(0.0110442022029843, 1));
    let knock_out = barrier(call, date, Knock::DownOut, 4500.667243315769);
    let second =
        (values, knock_out, market(4500.0, 0.05152782919937003, 0.01371013427048318), -0.102991);
    for (values, option, market, exact) in [first, second] {
        let gamma = option
            .greeks(&Model::new::<TextbookCgmy>(&values).unwrap(), &market, None)
            .unwrap()
            .gamma();
        match Estimate::best(gamma) {
            Some(found) => assert_covers(found, exact, 1e-5, values),
            None => assert!(matches!(gamma, Err(Error::Undefined { .. }))),
        }
    }
}

#[test]
fn the_error_of_a_levy_part_reaches_a_price_under_a_stochastic_variance() {
    let heston = model("heston v0=0.04 kappa=2 theta=0.04 xi=0.3 rho=-0.7");
    let option = Exotic::bermudan(Contract::put(100.0), even(1.0, 3));
    let value = |part: Model| {
        best(option.price(&heston.plus(&part).unwrap(), &market(100.0, 0.05, 0.0), None))
    };
    let (exact, wrong) = (value(model(EXACT)), value(Model::new::<Declaring>(&[1e-4]).unwrap()));
    assert!((wrong.value() - exact.value()).abs() > 2.0 * exact.error());
    assert_agree(wrong, exact, "a variance that is wrong by 1e-4");
}
