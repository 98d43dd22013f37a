//! A stochastic variance that hardly moves, against the Lévy induction; and inputs of any magnitude.

use crate::double_barriers::corridor;
use crate::heston::{TIMES, uneven, within};
use crate::simulation::steep_curves;
use crate::*;

const MERTON: &str = "merton sigma=0.2 lambda=0.5 mu=-0.1 gamma=0.2";

/// Merton's model, to within about ξ².
fn nearly_merton(xi: f64) -> Model {
    model(&format!("bates v0=0.04 kappa=2 theta=0.04 xi={xi} rho=0 lambda=0.5 mu=-0.1 gamma=0.2"))
}

/// The reference is from a cosine series under Merton's model.
#[test]
fn a_constant_variance_is_a_levy_model() {
    let option = Exotic::bermudan(Contract::put(100.0), even(1.0, 12));
    let found = price(&option, &nearly_merton(0.0), &market(100.0, 0.05, 0.0));
    assert_covers(found, 7.783_969_688_61, 1e-9, "Merton");
    assert!(found.error() <= 1e-6);
}

/// With no carry, only the variance until each date matters.
#[test]
fn a_certain_variance_is_black_scholes_on_another_clock() {
    let clock = TIMES.map(|time| 0.04 * time - 0.05 * (-2.0 * time).exp_m1() / 2.0);
    let value = |model: Model, schedule| {
        price(
            &barrier(Contract::call(100.0), schedule, Knock::UpOut, 125.0),
            &model,
            &market(100.0, 0.0, 0.0),
        )
    };
    let exact = value(model("black-scholes sigma=1"), Schedule::from_times(&clock).unwrap());
    for (xi, most) in [(0.0, 1e-6), (1e-7, 1e-4)] {
        let found = value(Model::heston(0.09, 2.0, 0.04, xi, 0.0).unwrap(), uneven());
        assert_agree(found, exact, xi);
        assert!(found.error() <= most, "{found}");
    }
}

#[test]
fn every_contract_on_curves_with_dividends() {
    let plain = steep_curves(100.0);
    let paying = plain.clone().with_cash_dividends(&[(0.2, 3.0), (0.35, 1.0)]).unwrap();
    let ruinous = plain.clone().with_cash_dividends(&[(0.3, 60.0)]).unwrap();
    let rebated = |barrier: Result<Barrier, _>| {
        Style::barrier(uneven(), barrier.unwrap().with_rebate(2.0).unwrap())
    };
    let cases = [
        (&paying, Style::european(0.5), Payoff::DigitalCall, 97.0),
        (&ruinous, Style::european(0.5), Payoff::AssetPut, 45.0),
        (&paying, Style::bermudan(uneven()), Payoff::Call, 97.0),
        (&ruinous, Style::bermudan(uneven()), Payoff::Put, 45.0),
        (&paying, corridor(uneven(), Knock::DoubleOut, [80.0, 115.0]), Payoff::AssetCall, 97.0),
        (&plain, watched(uneven(), Knock::DownOut, 103.0), Payoff::DigitalPut, 120.0),
        (&paying, rebated(Barrier::new(Knock::DownOut, 90.0)), Payoff::Put, 105.0),
        (&plain, rebated(Barrier::new(Knock::UpIn, 110.0)), Payoff::Call, 97.0),
    ];
    for (curves, style, payoff, strike) in cases {
        let value = |model: Model, share| {
            let pricer =
                pricer(&model, curves.clone(), style.clone()).with_tolerance(within(share));
            pricer.price(Contract::new(payoff, strike)).unwrap()
        };
        assert_agree(
            value(nearly_merton(1e-7), 1e-5),
            value(model(MERTON), 1e-8),
            (&style, payoff),
        );
    }
}

#[test]
fn american_options() {
    let paying = Curves::from(market(100.0, 0.05, 0.0)).with_cash_dividends(&[(0.3, 4.0)]).unwrap();
    // With a negative rate and a lower yield, a put has two boundaries.
    let cases = [
        (paying, Contract::call(95.0)),
        (market(100.0, -0.02, -0.08).into(), Contract::put(110.0)),
    ];
    for (curves, contract) in cases {
        let value = |model: Model, share| {
            let pricer = pricer(&model, curves.clone(), Style::american(0.5));
            pricer.with_tolerance(within(share)).price(contract).unwrap()
        };
        assert_agree(value(nearly_merton(1e-7), 3e-5), value(model(MERTON), 1e-6), contract);
    }
}

/// Prices scale with money, and depend on time only through its products with the rates and the parameters.
#[test]
fn units_of_money_and_of_time() {
    let value = |money: f64, years: f64| {
        let [v0, kappa, theta, xi] = [0.04, 2.0, 0.05, 0.3].map(|rate| rate / years);
        let model = Model::heston(v0, kappa, theta, xi, -0.6).unwrap();
        let option = Exotic::bermudan(Contract::put(1.05 * money), even(years, 3));
        let found = option.price(&model, &market(money, 0.05 / years, 0.0), within(1e-5));
        Estimate::sum(&[(money.recip(), found)])
    };
    for (money, years) in [(1e-99, 1e30), (1e99, 1e-30), (1.0, 1e49)] {
        assert_agree(value(money, years).unwrap(), value(1.0, 1.0).unwrap(), (money, years));
    }
    assert!(matches!(value(1.0, 1e170), Err(Error::Input { field: "maturity", .. })));
}

#[test]
fn tails_that_are_too_heavy_are_refused() {
    let model = model("heston v0=1e5 kappa=1 theta=1e5 xi=1 rho=0");
    let found = Exotic::bermudan(Contract::put(100.0), even(1.0, 4)).price(
        &model,
        &market(100.0, 0.05, 0.0),
        None,
    );
    assert!(matches!(found, Err(Error::Unsupported { .. })), "{found:?}");
}

/// Only paths whose variance soon dies stay between these barriers, and coarse passes see none of them.
#[test]
fn a_narrow_corridor_is_resolved_at_any_tolerance_or_refused() {
    let model = model("heston v0=0.0285 kappa=0.148 theta=0.0337 xi=0.48 rho=-0.535");
    let price = |[lower, upper]: [f64; 2], tolerance| {
        let barrier = Barrier::double(Knock::DoubleOut, lower, upper).unwrap();
        let pricer =
            pricer(&model, market(1.0, 0.0132, 0.0068), Style::barrier(even(1.0, 12), barrier));
        pricer.with_tolerance(Tolerance::new(tolerance).unwrap()).price(Contract::put(1.011))
    };
    let [loose, tight] =
        [1e-3, 1e-6].map(|tolerance| price([0.99436, 1.01071], tolerance).unwrap());
    assert_agree(loose, tight, ());
    assert!(matches!(price([0.99999, 1.00001], 1e-3), Err(Error::Unsupported { .. })));
}
