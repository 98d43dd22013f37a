//! Geometric Asians: against closed forms, published prices, European prices, parity and simulation.

use legendre_pricer::black;
use legendre_pricer::exotic::{Asian, PathPricer};

use crate::asians::{LOG_STABLE, on_dates};
use crate::bumps::{assert_bumped, tight};
use crate::simulation::{LEVY_MODELS, UNEVEN, assert_simulated, paths, steep_curves};
use crate::*;

/// Heston's model with Feller's condition met and violated, with jumps, and in a sum.
pub(crate) const WITH_VARIANCE: [&str; 4] = [
    "heston v0=0.09 kappa=1.15 theta=0.0348 xi=0.39 rho=-0.64",
    "heston v0=0.04 kappa=0.5 theta=0.04 xi=1 rho=-0.9",
    "bates v0=0.04 kappa=2 theta=0.04 xi=0.25 rho=-0.5 lambda=0.2 mu=-0.58 gamma=0.4",
    "heston v0=0.02 kappa=30 theta=0.05 xi=0.8 rho=0.3 + nig alpha=15 beta=-5 delta=0.2",
];

/// Heston's model where its variance stays at 0.0625.
pub(crate) const CONSTANT_VARIANCE: [&str; 2] = [
    "heston v0=0.0625 kappa=0 theta=0.3 xi=0 rho=-0.7",
    "heston v0=0.0625 kappa=40 theta=0.0625 xi=0 rho=1",
];

pub(crate) const ROUGH: &str =
    "rough-heston v0=0.04 kappa=0.3 theta=0.04 xi=0.4 rho=-0.7 hurst=0.1";

pub(crate) fn uneven() -> Schedule {
    Schedule::from_times(&UNEVEN).unwrap()
}

/// A refusal must name a model that serves.
#[track_caller]
pub(crate) fn assert_names(result: Result<Estimate, Error>, model: &str) {
    let is_named = matches!(result, Err(Error::Unsupported { reason }) if reason.contains(model));
    assert!(is_named, "{result:?}");
}

fn call(strike: f64) -> Asian {
    Asian::geometric(Contract::call(strike))
}

fn put(strike: f64) -> Asian {
    Asian::geometric(Contract::put(strike))
}

/// The price of an option on a lognormal amount whose logarithm has this mean and variance.
fn lognormal(contract: Contract, mean: f64, variance: f64, discount: f64) -> f64 {
    discount * black::price(contract, (mean + 0.5 * variance).exp(), 1.0, variance.sqrt()).unwrap()
}

#[test]
fn the_lognormal_closed_form_with_curves_and_a_past() {
    let curves = steep_curves(100.0);
    let mean: f64 = UNEVEN.iter().map(|&time| curves.forward(time).ln() - 0.031_25 * time).sum();
    let covariances = UNEVEN.iter().flat_map(|one| UNEVEN.map(|other| 0.0625 * one.min(other)));
    let variance: f64 = covariances.sum();
    for model in CONSTANT_VARIANCE.into_iter().chain([USUAL[0]]).map(model) {
        let pricer = on_dates(&model, curves.clone(), uneven());
        for contract in [Contract::put(90.0), Contract::call(101.0), Contract::call(140.0)] {
            let fresh = Asian::geometric(contract);
            let cases = [
                (fresh, 0.0, 6.0),
                (fresh.with_today(), 100_f64.ln(), 7.0),
                (
                    fresh.with_today().with_past_fixings(110.0, 3),
                    (100.0 * 110_f64.powi(3)).ln(),
                    10.0,
                ),
            ];
            for (found, (_, known, count)) in
                pricer.prices(&cases.map(|case| case.0)).iter().zip(cases)
            {
                let (mean, variance) = ((known + mean) / count, variance / (count * count));
                let exact = lognormal(contract, mean, variance, curves.discount(0.5));
                assert_covers(found.unwrap(), exact, 1e-12, (&model, contract, count));
            }
        }
    }
}

/// Kemna and Vorst's formula, for a mean that may have run for as long as it has left.
#[test]
fn the_continuous_closed_form() {
    let curves = market(100.0, 0.05, 0.02).into();
    let (mean, variance) = (100_f64.ln() + (0.03 - 0.031_25), 0.0625 * 2.0 / 3.0);
    for model in [USUAL[0], CONSTANT_VARIANCE[1]].map(model) {
        let pricer = PathPricer::continuous(&model, &curves, 2.0).unwrap();
        let fresh = lognormal(Contract::call(95.0), mean, variance, (-0.1_f64).exp());
        assert_covers(pricer.price(call(95.0)).unwrap(), fresh, 1e-12, &model);
        let mean = mean.midpoint(90_f64.ln());
        let running = lognormal(Contract::put(95.0), mean, 0.25 * variance, (-0.1_f64).exp());
        let found = pricer.price(put(95.0).with_past_years(90.0, 2.0));
        assert_covers(found.unwrap(), running, 1e-12, &model);
    }
}

/// The price on n dates is the continuous one plus a series in 1/n.
#[test]
fn a_continuous_mean_is_the_limit_of_dates() {
    let curves = steep_curves(100.0);
    for model in [USUAL[1], USUAL[3], USUAL[4], HARD[0], WITH_VARIANCE[1]].map(model) {
        let [a, b, c] = [100, 200, 400].map(|dates| {
            on_dates(&model, curves.clone(), even(0.5, dates)).price(call(97.0)).unwrap().value()
        });
        let found = PathPricer::continuous(&model, &curves, 0.5).unwrap().price(call(97.0));
        assert_covers(found.unwrap(), (8.0 * c - 6.0 * b + a) / 3.0, 2e-6, &model);
    }
}

/// Today's variance can be spent within days, so coarse solves agree better than any of them does with the limit.
#[test]
fn a_wild_variance_is_not_judged_by_its_first_solves() {
    let market = market(100.0, 0.03, 0.0);
    for (text, maturity, option) in [
        ("heston v0=0.01 kappa=0.5 theta=0.04 xi=3 rho=-0.9", 0.3, call(98.4)),
        ("heston v0=0.01 kappa=0.5 theta=0.01 xi=1 rho=0.5", 5.0, put(100.0)),
    ] {
        let wild = model(text);
        let delta = |pricer: PathPricer| best(pricer.spot_greeks(&[option])[0].unwrap().delta());
        let [a, b, c] = [500, 1000, 2000]
            .map(|dates| delta(on_dates(&wild, market, even(maturity, dates))).value());
        let continuous = PathPricer::continuous(&wild, &market.into(), maturity).unwrap();
        let found = delta(continuous.with_tolerance(Tolerance::new(1e-3).unwrap()));
        assert_covers(found, (8.0 * c - 6.0 * b + a) / 3.0, 1e-6, text);
    }
}

/// Each is from a Fourier integral, checked by a cosine series or by Runge-Kutta on the Riccati equations.
#[test]
fn reference_prices() {
    let cases = [
        (USUAL[4], [0.05, 0.02, 1.0], 12, call(100.0), 5.164_044_905_26),
        (USUAL[2], [0.05, 0.0, 1.0], 52, call(90.0), 13.321_914_475_06),
        (USUAL[5], [0.1, 0.0, 1.0], 12, call(100.0).with_today(), 9.574_189_900_52),
        (WITH_VARIANCE[0], [0.05, 0.0, 1.0], 12, call(90.0), 14.034_998_492_97),
        (WITH_VARIANCE[0], [0.05, 0.0, 3.0], 36, put(100.0).with_today(), 6.209_279_562_74),
        (WITH_VARIANCE[1], [0.02, 0.0, 5.0], 20, call(100.0), 8.996_679_821_17),
    ];
    for (text, [rate, dividend, maturity], dates, option, reference) in cases {
        let (model, market) = (model(text), market(100.0, rate, dividend));
        let found = on_dates(&model, market, even(maturity, dates)).price(option);
        assert_covers(found.unwrap(), reference, 1e-9, text);
    }
}

#[test]
fn one_date_is_european() {
    let market = market(100.0, 0.05, 0.02);
    for model in all_models().chain(WITH_VARIANCE.map(model)).chain([model(LOG_STABLE)]) {
        let pricer = on_dates(&model, market, even(0.7, 1));
        for contract in [Contract::put(90.0), Contract::call(104.0)] {
            let exact = european(contract, 0.7, &model, &market);
            let found = pricer.price(Asian::geometric(contract)).unwrap();
            assert_covers(found, exact, 1e-9, (&model, contract));
        }
    }
}

/// A call less a put is the mean, which is a call struck at next to nothing, less the strike.
#[test]
fn parity_and_the_arithmetic_mean() {
    let curves = steep_curves(100.0);
    for model in USUAL.into_iter().chain(WITH_VARIANCE).map(model) {
        let pricer = on_dates(&model, curves.clone(), uneven());
        let [call_price, put_price, mean] =
            [call(103.0), put(103.0), call(1e-12)].map(|option| pricer.price(option));
        let difference = Estimate::sum(&[(1.0, call_price), (-1.0, put_price), (-1.0, mean)]);
        assert_covers(difference.unwrap(), -103.0 * curves.discount(0.5), 1e-11, &model);
        if model.family().is_levy() {
            let arithmetic = pricer.price(Asian::arithmetic(Contract::call(103.0))).unwrap();
            assert!(call_price.unwrap().value() < arithmetic.value(), "{model}");
        }
    }
}

#[test]
fn a_far_wing_meets_a_relative_tolerance() {
    let (model, tolerance) = (model(USUAL[0]), tight().with_relative(1e-8).unwrap());
    let pricer = on_dates(&model, market(1.0, 0.0, 0.0), even(1.0, 2)).with_tolerance(tolerance);
    let exact = lognormal(Contract::call(20.0), -0.75 * 0.031_25, 0.625 * 0.0625, 1.0);
    assert!(exact < 1e-50);
    assert_covers(pricer.price(call(20.0)).unwrap(), exact, 1e-11 * exact, exact);
}

#[test]
fn a_certain_path_and_a_maturity_of_0() {
    let (still, moving) = (model("black-scholes sigma=0"), model(WITH_VARIANCE[2]));
    let found = on_dates(&still, market(100.0, 0.1, 0.0), even(1.0, 4)).price(call(100.0));
    assert_covers(found.unwrap(), 100.0 * 0.0625_f64.exp_m1() * (-0.1_f64).exp(), 1e-13, &still);
    let curves = Curves::from(market(100.0, 0.1, 0.0));
    let today = on_dates(&moving, curves.clone(), even(0.0, 1));
    assert_covers(
        today.price(put(130.0).with_past_fixings(144.0, 1)).unwrap(),
        10.0,
        1e-13,
        "dates",
    );
    let today = PathPricer::continuous(&moving, &curves, 0.0).unwrap();
    assert_covers(today.price(put(130.0)).unwrap(), 30.0, 1e-13, "fresh");
    assert_covers(
        today.price(put(130.0).with_past_years(105.0, 1.0)).unwrap(),
        25.0,
        1e-13,
        "over",
    );
}

#[test]
fn simulation() {
    let curves = steep_curves(100.0);
    for model in LEVY_MODELS.into_iter().chain(WITH_VARIANCE).map(model) {
        let paid = paths(&model, &curves, &UNEVEN, 10_000).into_iter().map(|path| {
            let mean = (path.iter().product::<f64>() * 96.0 * 96.0).powf(0.125);
            curves.discount(0.5) * (mean - 95.0).max(0.0)
        });
        let option = call(95.0).with_past_fixings(96.0, 2);
        let found = on_dates(&model, curves.clone(), uneven()).price(option);
        assert_simulated(found.unwrap(), paid, &model);
    }
}

#[test]
fn five_point_differences() {
    let options = [call(100.0), put(104.0).with_today().with_past_fixings(108.0, 2)];
    for model in [USUAL[2], USUAL[4], WITH_VARIANCE[0], WITH_VARIANCE[2]].map(model) {
        let pricer = |spot| on_dates(&model, steep_curves(spot), uneven());
        for (found, option) in pricer(100.0).spot_greeks(&options).into_iter().zip(options) {
            let price = |spot| pricer(spot).with_tolerance(tight()).price(option).unwrap().value();
            assert_bumped(found.unwrap(), price, (&model, option));
        }
    }
}

#[test]
fn other_models_are_refused_with_those_that_serve() {
    let model = model(ROUGH);
    assert_names(on_dates(&model, market(100.0, 0.0, 0.0), uneven()).price(call(100.0)), "Bates");
}
