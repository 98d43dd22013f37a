//! Refusals, and tolerances that are out of reach.

use crate::*;

#[track_caller]
fn assert_names<T: std::fmt::Debug>(result: Result<T, Error>, name: &str) {
    assert!(matches!(result, Err(Error::Input { field, .. }) if field == name), "{result:?}");
}

fn attempt(option: &Exotic, text: &str) -> Result<Estimate, Error> {
    option.price(&model(text), &market(100.0, 0.05, 0.0), None)
}

#[test]
fn bad_input_is_named() {
    for dates in [0, Schedule::MAX_DATES + 1, usize::MAX] {
        assert_names(Schedule::even(1.0, dates), "dates");
    }
    assert_names(Schedule::from_times(&[]), "dates");
    assert_names(Schedule::from_times(&[0.5, 0.5]), "date");
    assert_names(Schedule::from_times(&[0.0, 0.5]), "date");
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        assert_names(Schedule::even(bad, 4), "maturity");
        assert_names(Schedule::from_times(&[0.5, bad]), "date");
        assert_names(Barrier::new(Knock::UpIn, bad), "barrier");
        assert_names(attempt(&Exotic::american(Contract::put(bad), 1.0), USUAL[0]), "strike");
        assert_names(attempt(&Exotic::american(Contract::put(90.0), bad), USUAL[0]), "maturity");
    }
    assert_names(attempt(&Exotic::american(Contract::put(90.0), 1e4), USUAL[0]), "rate");
}

#[test]
fn only_regular_schedules_may_be_long() {
    let even = even(40.0, Schedule::MAX_DATES);
    assert_eq!(Schedule::from_times(even.times()).as_ref(), Ok(&even));
    let bent: Vec<f64> = even.times().iter().map(|time| time * time).collect();
    assert!(Schedule::from_times(&bent[..2000]).is_ok());
    assert_names(Schedule::from_times(&bent[..2001]), "dates");
}

#[test]
fn what_cannot_be_priced_is_refused_with_the_reason() {
    let three_halves = "three-halves v0=0.06 kappa=22.84 theta=0.218 xi=8.56 rho=-0.99";
    let two_variances = "heston v0=0.04 kappa=1 theta=0.04 xi=0.5 rho=-0.7 + \
                         heston v0=0.02 kappa=8 theta=0.02 xi=1 rho=-0.8";
    let put = Contract::put(100.0);
    let cases = [
        (Exotic::american(Contract::call(100.0), 1.0), three_halves, "Lévy"),
        (Exotic::bermudan(put, even(1.0, 4)), two_variances, "Lévy"),
        (barrier(put, even(1.0, 4), Knock::UpIn, 110.0), three_halves, "Lévy"),
        (
            Exotic::american(Contract::new(Payoff::DigitalPut, 90.0), 1.0),
            USUAL[0],
            "calls and puts",
        ),
        (Exotic::american(put, 1.0), "cgmy c=1 g=1e-5 m=5 y=0.5", "tails"),
    ];
    for (option, text, word) in cases {
        let result = attempt(&option, text);
        assert!(
            matches!(result, Err(Error::Unsupported { reason }) if reason.contains(word)),
            "{result:?}"
        );
    }
    let regions =
        Exotic::american(put, 1.0).exercise_regions(&model(USUAL[0]), &market(1.0, 0.1, 0.0));
    assert!(matches!(regions, Err(Error::Unsupported { .. })), "{regions:?}");
}

#[test]
fn a_tolerance_below_rounding_still_gives_the_best_value() {
    let put = Exotic::bermudan(Contract::put(100.0), even(1.0, 50));
    let result =
        put.price(&model(USUAL[4]), &market(100.0, 0.05, 0.02), Tolerance::new(1e-16).unwrap());
    let best = result.unwrap_err().best().unwrap();
    assert!(best.error() < 1e-10, "{best}");
    assert_covers(best, 6.483075097511, 1e-12, put);
}

/// Without diffusion, jumps of one size make a lattice of atoms, which no density resolves.
#[test]
fn a_lattice_misses_its_tolerance_with_an_error_that_holds() {
    let (text, put) = ("merton sigma=0 lambda=1 mu=-0.1 gamma=0", Contract::put(100.0));
    let unreachable = barrier(put, even(1.0, 50), Knock::UpOut, 1e4);
    let best = attempt(&unreachable, text).unwrap_err().best().unwrap();
    let (mut chance, mut exact) = ((-1.0_f64).exp(), 0.0);
    for jumps in (0..30).map(f64::from) {
        let spot = 100.0 * (0.05 - (-0.1_f64).exp_m1() - 0.1 * jumps).exp();
        exact += (-0.05_f64).exp() * chance * (100.0 - spot).max(0.0);
        chance /= jumps + 1.0;
    }
    assert!((best.value() - exact).abs() < 1e-3, "{best} against {exact}");
    assert_covers(best, exact, 0.0, text);
}

#[test]
fn a_relative_tolerance_is_met_on_a_small_price() {
    let (model, market, put) = (model(USUAL[0]), market(100.0, 0.05, 0.0), Contract::put(40.0));
    let tolerance = Tolerance::new(1e-6).unwrap().with_relative(1e-6).unwrap();
    // At or below the strike on the only date is the same as in the money.
    let got =
        barrier(put, even(1.0, 1), Knock::DownIn, 40.0).price(&model, &market, tolerance).unwrap();
    assert!(got.value() < 1e-3 && got.error() <= 1e-6 * got.value(), "{got}");
    assert_covers(got, european(put, 1.0, &model, &market), 1e-9, put);
}

#[test]
fn a_barrier_has_the_levels_of_its_kind_and_a_rebate_in_range() {
    assert!(matches!(Barrier::new(Knock::DoubleOut, 80.0), Err(Error::Unsupported { .. })));
    assert!(matches!(Barrier::double(Knock::UpOut, 80.0, 120.0), Err(Error::Unsupported { .. })));
    assert_names(Barrier::double(Knock::DoubleIn, 80.0, 80.0), "upper_barrier");
    for bad in [-1.0, f64::NAN, 1e101] {
        assert_names(Barrier::new(Knock::UpIn, 110.0).unwrap().with_rebate(bad), "rebate");
    }
}

#[test]
fn knocks_parse_as_they_display() {
    for &knock in Knock::ALL.iter().chain(Knock::DOUBLE) {
        assert_eq!(knock.to_string().to_uppercase().parse(), Ok(knock));
    }
    assert!("sideways".parse::<Knock>().unwrap_err().to_string().contains("down-out"));
}
