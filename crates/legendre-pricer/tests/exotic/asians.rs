//! Arithmetic Asians on dates: against published prices, European prices, parity and simulation.

use legendre_pricer::exotic::{Asian, PathPricer};

use crate::bumps::{assert_bumped, tight};
use crate::simulation::{LEVY_MODELS, UNEVEN, assert_simulated, paths, steep_curves};
use crate::*;

/// Its left tail has no exponential moment, so that its options are valued in shares.
pub(crate) const LOG_STABLE: &str = "log-stable sigma=0.15 alpha=1.7";

pub(crate) fn on_dates(
    model: &Model,
    curves: impl Into<Curves>,
    schedule: Schedule,
) -> PathPricer<'_> {
    PathPricer::new(model, &curves.into(), schedule).unwrap()
}

fn call(strike: f64) -> Asian {
    Asian::arithmetic(Contract::call(strike))
}

fn put(strike: f64) -> Asian {
    Asian::arithmetic(Contract::put(strike))
}

/// Fusai and Meucci's (2008) cases, by a backward convolution on a grid. Černý and Kyriakou (2011) give the
/// first to seven decimals.
#[test]
fn fusai_and_meucci() {
    let cases = [
        ("black-scholes sigma=0.17801", 50, [11.932_938_204_5, 1.402_515_514_4]),
        (
            "merton sigma=0.126349 lambda=0.174814 mu=-0.390078 gamma=0.338796",
            50,
            [12.740_942_404_8, 1.079_596_750_1],
        ),
        ("cgmy c=0.0244 g=0.0765 m=7.5515 y=1.2945", 12, [12.706_628_025_0, 1.021_152_999_2]),
    ];
    for (text, dates, references) in cases {
        let (model, chain) = (model(text), [90.0, 110.0].map(|strike| call(strike).with_today()));
        let found = on_dates(&model, market(100.0, 0.0367, 0.0), even(1.0, dates)).prices(&chain);
        for (found, reference) in found.into_iter().zip(references) {
            assert_covers(found.unwrap(), reference, 1e-8, text);
        }
    }
}

#[test]
fn one_date_is_european() {
    let market = market(100.0, 0.05, 0.02);
    for model in all_models().chain([model(LOG_STABLE)]) {
        let pricer = on_dates(&model, market, even(0.7, 1));
        for contract in [Contract::put(90.0), Contract::call(104.0), Contract::call(1e5)] {
            let found = pricer.price(Asian::arithmetic(contract)).unwrap();
            assert_covers(
                found,
                european(contract, 0.7, &model, &market),
                1e-9,
                (&model, contract),
            );
        }
    }
}

/// Given the first of two fixings, the rest is a European put.
#[test]
fn two_dates_are_an_integral_of_european_prices() {
    let (model, market) = (model("black-scholes sigma=2.5"), market(100.0, 0.0, 0.0));
    let rule = legendre_poly::GaussLegendre::new(96).unwrap();
    for strike in [100.0_f64, 20_000.0] {
        let given = |z: f64| {
            let first = 100.0 * (2.5 * z - 3.125).exp();
            let rest = european(
                Contract::put(2.0 * strike - first),
                1.0,
                &model,
                &crate::market(first, 0.0, 0.0),
            );
            0.5 * rest * (-0.5 * z * z).exp() / std::f64::consts::TAU.sqrt()
        };
        let last = ((0.02 * strike).ln() + 3.125) / 2.5;
        let pieces = [-9.0, last - 1.0, last - 0.03, last];
        let reference =
            pieces.windows(2).map(|ends| rule.integrate(ends[0], ends[1], given).unwrap()).sum();
        let found = on_dates(&model, market, even(2.0, 2)).price(put(strike));
        assert_covers(found.unwrap(), reference, 1e-8, strike);
    }
}

/// The call is solved alone, and the put in a chain.
#[test]
fn parity() {
    let curves = steep_curves(100.0);
    let forwards: f64 = UNEVEN.iter().map(|&time| curves.forward(time)).sum();
    for model in all_models().chain([model(LOG_STABLE)]) {
        let pricer = on_dates(&model, curves.clone(), Schedule::from_times(&UNEVEN).unwrap());
        let puts = pricer.prices(&[put(97.0), put(30.0), put(250.0)]);
        let difference = Estimate::sum(&[(1.0, pricer.price(call(97.0))), (-1.0, puts[0])]);
        let reference = curves.discount(0.5) * (forwards / 6.0 - 97.0);
        assert_covers(difference.unwrap(), reference, 0.0, &model);
    }
}

#[test]
fn a_certain_path_and_a_maturity_of_0() {
    let (model, market) = (model("black-scholes sigma=0"), market(100.0, 0.1, 0.0));
    for maturity in [0.0, 2.0] {
        let schedule = even(maturity, 8);
        let mean = schedule.times().iter().map(|time| 12.5 * (0.1 * time).exp()).sum::<f64>();
        let strikes = [50.0, mean - 1e-4, mean, mean + 1e-4, 130.0];
        let found = on_dates(&model, market, schedule).prices(&strikes.map(call));
        for (found, strike) in found.into_iter().zip(strikes) {
            let reference = market.discount(maturity) * (mean - strike).max(0.0);
            assert_covers(found.unwrap(), reference, 1e-13, (maturity, strike));
        }
    }
}

#[test]
fn the_past_is_a_change_of_strike() {
    let (model, market) = (model(USUAL[2]), market(100.0, 0.05, 0.02));
    let pricer = on_dates(&model, market, even(0.5, 6));
    // Of ten fixings, three were 110 and today's is 100. That leaves 59 of the strike to six tenths of the mean.
    let running = pricer.price(put(102.0).with_past_fixings(110.0, 3).with_today());
    let fresh = Estimate::sum(&[(0.6, pricer.price(put(59.0 / 0.6)))]);
    assert_agree(running.unwrap(), fresh.unwrap(), "running");

    let passed =
        pricer.spot_greeks(&[call(50.0), put(50.0)].map(|own| own.with_past_fixings(120.0, 6)));
    let later: f64 = (1..=6).map(|month| (0.0025 * f64::from(month)).exp() / 12.0).sum();
    let [sure, lost] = [passed[0].unwrap(), passed[1].unwrap()];
    assert_covers(
        sure.price().unwrap(),
        market.discount(0.5) * (10.0 + 100.0 * later),
        1e-13,
        "call",
    );
    assert_covers(sure.delta().unwrap(), market.discount(0.5) * later, 1e-15, "delta");
    assert_eq!(
        [lost.price(), lost.delta(), sure.gamma()].map(|own| own.unwrap().value()),
        [0.0; 3]
    );
}

#[test]
fn simulation() {
    let curves = steep_curves(100.0);
    for model in LEVY_MODELS.map(model) {
        let chain = [call(101.0), put(98.0).with_today(), call(99.0).with_past_fixings(90.0, 2)];
        let found =
            on_dates(&model, curves.clone(), Schedule::from_times(&UNEVEN).unwrap()).prices(&chain);
        let pays: [fn(f64) -> f64; 3] = [
            |sum| sum / 6.0 - 101.0,
            |sum| 98.0 - (sum + 100.0) / 7.0,
            |sum| (sum + 180.0) / 8.0 - 99.0,
        ];
        let paths = paths(&model, &curves, &UNEVEN, 20_000);
        for (found, pay) in found.into_iter().zip(pays) {
            let paid =
                paths.iter().map(|path| curves.discount(0.5) * pay(path.iter().sum()).max(0.0));
            assert_simulated(found.unwrap(), paid, &model);
        }
    }
}

#[test]
fn five_point_differences() {
    let chain =
        [call(103.0), put(98.0).with_today(), call(97.0).with_today().with_past_fixings(90.0, 2)];
    for model in [USUAL[4], LOG_STABLE].map(model) {
        let at = |spot| on_dates(&model, market(spot, 0.05, 0.02), even(1.0, 3));
        for (found, asian) in at(100.0).spot_greeks(&chain).into_iter().zip(chain) {
            let price = |spot| best(at(spot).with_tolerance(tight()).price(asian)).value();
            assert_bumped(found.unwrap(), price, (&model, asian));
        }
    }
}

#[test]
fn a_stochastic_volatility_is_refused_with_the_models_that_serve() {
    let heston = model("heston v0=0.04 kappa=2 theta=0.04 xi=0.3 rho=-0.7");
    let error =
        on_dates(&heston, market(100.0, 0.0, 0.0), even(1.0, 4)).price(call(100.0)).unwrap_err();
    assert!(error.to_string().contains("needs a Lévy model, such as Black-Scholes"), "{error}");
}

/// The put is sure to be exercised, and is found from a value near 1 in shares, on cells far narrower than a step.
#[test]
fn the_error_holds_at_the_finest_threshold_on_a_certain_path() {
    let model = model("log-stable sigma=1e-13 alpha=1.4");
    let curves = market(0.004, 0.04199272624909223, -0.010638420668524341).into();
    let pricer = PathPricer::new(&model, &curves, even(0.08176464705714394, 3)).unwrap();
    let pricer = pricer.with_tolerance(Tolerance::new(3e-9).unwrap());
    let put = Asian::arithmetic(Contract::put(0.004012017359399382));
    let price = best(pricer.spot_greeks(&[put])[0].unwrap().price());
    assert!((price.value() - 5.206942810126032e-7).abs() <= price.error(), "{price}");
}
