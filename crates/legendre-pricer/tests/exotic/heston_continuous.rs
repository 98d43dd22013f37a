//! Barriers that are watched at every time, under Heston's model and its sums with Lévy models.

use crate::simulation::{assert_simulated, paths, steep_curves};
use crate::*;

const HESTON: &str = "heston v0=0.04 kappa=2 theta=0.04 xi=0.3 rho=-0.7";
const BATES: &str =
    "bates v0=0.04 kappa=2 theta=0.04 xi=0.25 rho=-0.5 lambda=0.2 mu=-0.5 gamma=0.4";
/// Its variance is always within rounding of 0.25². If it were constant, the model would be taken for
/// Black-Scholes.
const STEADY: &str = "heston v0=0.06250000000000003 kappa=1 theta=0.0625 xi=0 rho=-0.5";

fn down(level: f64) -> Barrier {
    Barrier::new(Knock::DownOut, level).unwrap()
}

fn up(level: f64) -> Barrier {
    Barrier::new(Knock::UpOut, level).unwrap()
}

fn between(lower: f64, upper: f64) -> Barrier {
    Barrier::double(Knock::DoubleOut, lower, upper).unwrap()
}

fn rebated(barrier: Barrier) -> Barrier {
    barrier.with_rebate(2.0).unwrap()
}

fn within(pricer: ExoticPricer<'_>, tolerance: f64) -> ExoticPricer<'_> {
    pricer.with_tolerance(Tolerance::new(tolerance).unwrap())
}

/// A year's option on a spot of 100, with a rate of 5% and a yield of 2%.
fn year(model: &Model, barrier: Barrier) -> ExoticPricer<'_> {
    pricer(model, market(100.0, 0.05, 0.02), Style::continuous_barrier(1.0, barrier))
}

#[track_caller]
fn assert_same_greeks(one: ExoticPricer, other: ExoticPricer, contract: Contract) {
    let [got, wanted] = [&one, &other].map(|pricer| pricer.spot_greeks(&[contract])[0].unwrap());
    for (got, wanted) in [
        (got.price(), wanted.price()),
        (got.delta(), wanted.delta()),
        (got.gamma(), wanted.gamma()),
    ] {
        assert_agree(got.unwrap(), wanted.unwrap(), (contract, &one));
    }
}

/// Each was found by finite differences and by spectral collocation.
#[test]
fn two_other_methods() {
    let (call, put) = (Contract::call(100.0), Contract::put(100.0));
    let rough = "heston v0=0.04 kappa=2.5 theta=0.04 xi=0.66 rho=-0.8";
    let cases = [
        (HESTON, [0.05, 0.02, 1.0], call, down(90.0), 7.305_696_8, 1e-6),
        (HESTON, [0.05, 0.02, 1.0], call, up(120.0), 2.039_558_5, 1e-6),
        (HESTON, [0.05, 0.02, 1.0], call, between(80.0, 120.0), 1.915_001_542, 5e-7),
        (rough, [0.05, 0.0, 1.0], call, up(135.0), 9.154_831, 3e-4),
        (BATES, [0.03, 0.0, 0.5], put, down(80.0), 1.596_544_4, 1e-5),
        (BATES, [0.03, 0.0, 0.5], call, rebated(between(80.0, 120.0)), 3.680_295_12, 5e-6),
    ];
    for (text, [rate, dividend, maturity], contract, barrier, reference, slack) in cases {
        let option = Exotic::continuous_barrier(contract, maturity, barrier);
        assert_covers(
            price(&option, &model(text), &market(100.0, rate, dividend)),
            reference,
            slack,
            option,
        );
    }
}

/// With no correlation and no carry, a double knock-out is a series of sines. The second model breaks
/// Feller's condition, and the third is Black-Scholes at its mean variance.
#[test]
fn exact_values_to_tight_tolerances() {
    let cases = [
        ("v0=0.04 kappa=2 theta=0.04 xi=0.3", between(80.0, 120.0), 1e-9, 1.182_325_719_42, 2e-9),
        ("v0=0.04 kappa=0.5 theta=0.04 xi=1", between(80.0, 120.0), 1e-7, 1.686_798_345, 2e-7),
        ("v0=0.09 kappa=2 theta=0.04 xi=0", up(130.0), 1e-10, 2.048_982_652_54, 1e-9),
    ];
    for (values, barrier, tolerance, reference, slack) in cases {
        let model = model(&format!("heston {values} rho=0"));
        let pricer =
            pricer(&model, market(100.0, 0.03, 0.03), Style::continuous_barrier(1.0, barrier));
        assert_covers(
            within(pricer, tolerance).price(Contract::call(100.0)).unwrap(),
            reference,
            slack,
            values,
        );
    }
}

/// There a knock-in put with a barrier B above its strike K is also K/B European calls at B²/K.
#[test]
fn put_call_symmetry_where_the_variance_starts_or_stays_at_zero() {
    let (market, strikes) = (market(100.0, 0.03, 0.03), [85.0, 100.0, 110.0]);
    for values in ["v0=0 kappa=2 theta=0.06 xi=0.5", "v0=0.05 kappa=0 theta=0.1 xi=0.4"] {
        let model = model(&format!("heston {values} rho=0"));
        let style = Style::continuous_barrier(1.0, Barrier::new(Knock::UpIn, 112.0).unwrap());
        for (strike, got) in
            strikes.into_iter().zip(pricer(&model, market, style).chain(Payoff::Put, &strikes))
        {
            let mirrored = european(Contract::call(112.0 * 112.0 / strike), 1.0, &model, &market);
            assert_covers(got.unwrap(), strike / 112.0 * mirrored, 1e-8, (values, strike));
        }
    }
}

#[test]
fn a_steady_variance_has_the_closed_forms_of_black_scholes() {
    let (steady, normal) = (model(STEADY), model(USUAL[0]));
    let barriers = [
        down(99.99),
        up(125.0),
        rebated(between(80.0, 130.0)),
        up(100.5),
        down(70.0),
        rebated(between(60.0, 101.0)),
    ];
    let contracts =
        Payoff::ALL.iter().map(|&payoff| Contract::new(payoff, 97.0)).chain([Contract::cash()]);
    for (contract, barrier) in contracts.zip(barriers.into_iter().cycle()) {
        assert_same_greeks(year(&steady, barrier), year(&normal, barrier), contract);
    }
}

#[test]
fn with_a_levy_part_and_curves_it_has_the_values_of_the_wiener_hopf_factors() {
    for (levy, barrier) in [(USUAL[2], rebated(down(85.0))), (USUAL[4], up(130.0))] {
        let [steady, normal] =
            [STEADY, USUAL[0]].map(|diffusion| model(&format!("{diffusion} + {levy}")));
        let [got, wanted] = [&steady, &normal].map(|model| {
            pricer(model, steep_curves(100.0), Style::continuous_barrier(0.3, barrier))
                .price(Contract::call(100.0))
        });
        assert_agree(got.unwrap(), wanted.unwrap(), levy);
    }
}

/// The knock-out is made of two digitals, one of which has another numéraire than the knock-in.
#[test]
fn in_and_out_add_up_to_the_european() {
    let model = model("heston v0=0.05 kappa=1.5 theta=0.08 xi=0.3 rho=0.98");
    let value =
        |barrier, payoff| within(year(&model, barrier), 1e-4).price(Contract::new(payoff, 105.0));
    let terms = [
        (1.0, value(Barrier::new(Knock::DownIn, 85.0).unwrap(), Payoff::Call)),
        (1.0, value(down(85.0), Payoff::AssetCall)),
        (-105.0, value(down(85.0), Payoff::DigitalCall)),
    ];
    let european = european(Contract::call(105.0), 1.0, &model, &market(100.0, 0.05, 0.02));
    assert_covers(Estimate::sum(&terms).unwrap(), european, 1e-8, "call");
}

#[test]
fn a_far_barrier_changes_nothing() {
    let (model, call) = (model(HESTON), Contract::call(100.0));
    // The first is within the reach that the mesh allows for, and the second is not.
    for far in [260.0, 1e9] {
        let capped = |barrier| {
            year(&model, barrier).price(Contract::new(Payoff::DigitalPut, 110.0)).unwrap()
        };
        assert_agree(capped(between(90.0, far)), capped(down(90.0)), far);
    }
    assert_same_greeks(
        year(&model, rebated(up(1e9))),
        pricer(&model, market(100.0, 0.05, 0.02), Style::european(1.0)),
        call,
    );
}

/// The price on n dates has terms in 1/√n and 1/n, which two extrapolations remove.
#[test]
fn dates_tend_to_every_time() {
    let (model, put) = (model(HESTON), Contract::put(100.0));
    let [a, b, c] = [8, 32, 128].map(|dates| {
        let pricer =
            pricer(&model, market(100.0, 0.05, 0.02), Style::barrier(even(1.0, dates), down(75.0)));
        within(pricer, 1e-5).price(put).unwrap().value()
    });
    let limit = year(&model, down(75.0)).price(put).unwrap();
    assert!(a > b && b > c && c > limit.value() + 0.05, "{a} {b} {c} {limit}");
    assert_covers(limit, (8.0 * c - 6.0 * b + a) / 3.0, 0.01, (a, b, c));
}

/// The paths are watched on 16 and on 64 dates, and one extrapolation removes the term in 1/√n.
#[test]
fn simulation() {
    let (model, curves) = (model(BATES), steep_curves(100.0));
    let (barrier, schedule) = (between(80.0, 125.0).with_rebate(7.0).unwrap(), even(0.5, 64));
    let paid = |path: &[f64], every: usize| {
        let knocked =
            (every - 1..path.len()).step_by(every).find(|&at| !(80.0..125.0).contains(&path[at]));
        let payoff = curves.discount(0.5) * (path[path.len() - 1] - 85.0).max(0.0);
        knocked.map_or(payoff, |at| 7.0 * curves.discount(schedule.times()[at]))
    };
    let all = paths(&model, &curves, schedule.times(), 10_000);
    let pricer =
        within(pricer(&model, curves.clone(), Style::continuous_barrier(0.5, barrier)), 1e-4);
    let extrapolated = all.iter().map(|path| 2.0 * paid(path, 1) - paid(path, 4));
    assert_simulated(pricer.price(Contract::call(85.0)).unwrap(), extrapolated, barrier);
}

#[test]
fn a_curve_of_many_points_is_like_its_two_stretches() {
    let (model, few) = (model(STEADY), Curve::new(&[(0.41, -0.05), (1.0, 0.08)]).unwrap());
    let many: Vec<_> =
        (1..=100).map(|at| f64::from(at) / 100.0).map(|time| (time, few.rate(time))).collect();
    let [one, other] = [few, Curve::new(&many).unwrap()].map(|rates| {
        let curves = Curves::new(100.0, rates, Curve::flat(0.0).unwrap()).unwrap();
        pricer(&model, curves, Style::continuous_barrier(1.0, down(85.0)))
            .price(Contract::call(100.0))
            .unwrap()
    });
    assert_agree(one, other, "curves");
}

#[test]
fn greeks_are_differences_of_prices() {
    let (call, barrier) = (Contract::call(100.0), between(80.0, 120.0));
    let price = |[spot, rate, maturity, xi]: [f64; 4]| {
        let model = Model::heston(0.04, 2.0, 0.04, xi, -0.7).unwrap();
        let pricer =
            pricer(&model, market(spot, rate, 0.02), Style::continuous_barrier(maturity, barrier));
        within(pricer, 1e-6).price(call).unwrap().value()
    };
    let bumped = |at: usize, step: f64| {
        [-step, step].map(|change| {
            let mut inputs = [100.0, 0.05, 1.0, 0.3];
            inputs[at] += change;
            price(inputs)
        })
    };
    let slope = |at: usize, step: f64| {
        bumped(at, step).into_iter().fold(0.0, |below, above| above - below) / (2.0 * step)
    };
    let model = model(HESTON);
    let table = year(&model, barrier).greeks(&[call]);
    let (got, [below, above]) = (table.get(0).unwrap(), bumped(0, 0.5));
    assert_covers(got.delta().unwrap(), above - below, 1e-4, "delta");
    assert_covers(
        got.gamma().unwrap(),
        4.0 * (above + below - 2.0 * price([100.0, 0.05, 1.0, 0.3])),
        1e-4,
        "gamma",
    );
    assert_covers(got.rho().unwrap(), slope(1, 0.002), 0.01, "rho");
    assert_covers(got.theta().unwrap(), -slope(2, 0.01), 0.002, "theta");
    assert_covers(got.sensitivity("xi").unwrap(), slope(3, 0.01), 0.005, "xi");
}

#[test]
fn what_cannot_be_priced_is_refused() {
    let paying = Curves::from(market(100.0, 0.05, 0.0)).with_cash_dividends(&[(0.5, 1.0)]).unwrap();
    let (usual, still) = (model(HESTON), model("heston v0=1e-14 kappa=1 theta=2e-14 xi=0 rho=0"));
    let fleeting = model("heston v0=6e6 kappa=1.3e8 theta=0 xi=3.9e8 rho=0");
    for (pricer, words) in [
        (pricer(&usual, paying, Style::continuous_barrier(1.0, down(90.0))), "cash dividend"),
        (year(&still, up(102.0)), "too fine a mesh"),
        (year(&fleeting, up(150.0)), "too fine a mesh"),
    ] {
        let error = pricer.price(Contract::call(100.0)).unwrap_err();
        assert!(
            matches!(error, Error::Unsupported { reason } if reason.contains(words)),
            "{error}"
        );
    }
}
