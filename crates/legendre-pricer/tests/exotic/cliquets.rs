//! Cliquets: against closed forms, European prices, lattice convolutions and simulation.

use legendre_poly::GaussLegendre;
use legendre_pricer::exotic::{Cliquet, PathPricer};
use statrs::distribution::{Binomial, Discrete};

use crate::asians::{LOG_STABLE, on_dates};
use crate::geometric::{CONSTANT_VARIANCE, ROUGH, WITH_VARIANCE, assert_names, uneven};
use crate::simulation::{LEVY_MODELS, UNEVEN, assert_simulated, paths, steep_curves};
use crate::*;

const NONE: f64 = f64::INFINITY;
/// Steps with an atom, and with a pole if they are short.
pub(crate) const NO_DIFFUSION: [&str; 3] = [
    "merton sigma=0 lambda=3 mu=-0.03 gamma=0.05",
    "kou sigma=0 lambda=3 p=0.4 eta1=20 eta2=10",
    "variance-gamma sigma=0.12 nu=0.2 theta=-0.14",
];

/// The cliquet with this local floor and cap, and this global floor and cap, where they are finite.
fn cliquet(bounds: [f64; 4]) -> Cliquet {
    let setters = [
        Cliquet::with_local_floor,
        Cliquet::with_local_cap,
        Cliquet::with_global_floor,
        Cliquet::with_global_cap,
    ];
    let given = setters.into_iter().zip(bounds).filter(|(_, bound)| bound.is_finite());
    given.fold(Cliquet::default(), |cliquet, (set, bound)| set(cliquet, bound))
}

/// The expected return over a gap, clipped to finite bounds, by European puts.
fn clipped(model: &Model, forward: f64, gap: f64, [floor, cap]: [f64; 2]) -> f64 {
    let market = market(forward, 0.0, 0.0);
    let put = |bound: f64| european(Contract::put(1.0 + bound), gap, model, &market);
    cap - put(cap) + put(floor)
}

#[test]
fn local_bounds_are_black_scholes_spreads() {
    let (curves, exact) = (steep_curves(100.0), model(USUAL[0]));
    let spread = |(&start, end): (&f64, f64)| {
        clipped(&exact, curves.forward(end) / curves.forward(start), end - start, [-0.02, 0.05])
    };
    let sum: f64 = [0.0].iter().chain(&UNEVEN).zip(UNEVEN).map(spread).sum();
    for model in CONSTANT_VARIANCE.into_iter().chain([USUAL[0]]).map(model) {
        let found =
            on_dates(&model, curves.clone(), uneven()).price(cliquet([-0.02, 0.05, NONE, NONE]));
        assert_covers(found.unwrap(), curves.discount(0.5) * sum, 1e-14, &model);
    }
}

/// Each is from a lattice convolution and a cosine series, or under Heston from forward-start spreads in
/// closed form and by quadrature over the variance.
#[test]
fn reference_prices() {
    let heston = "heston v0=0.04 kappa=2 theta=0.04 xi=0.3 rho=-0.7";
    let cgmy = "cgmy c=4 g=50 m=60 y=0.7";
    let cases = [
        (USUAL[0], [0.03, 0.0, 5.0], 5, [0.0, 0.08, 0.16, NONE], 0.172_912_150_802),
        (USUAL[4], [0.05, 0.02, 1.0], 12, [-0.03, 0.03, 0.0, 0.2], 0.053_375_120_303),
        (USUAL[4], [0.05, 0.02, 1.0], 12, [0.0, 0.05, NONE, NONE], 0.188_099_441_155),
        (USUAL[2], [0.05, 0.02, 1.0], 12, [-0.02, 0.04, 0.02, 0.15], 0.084_713_382_264),
        (cgmy, [0.05, 0.02, 1.0], 12, [-0.03, 0.03, 0.0, NONE], 0.037_811_884_6),
        (heston, [0.05, 0.02, 1.0], 4, [-0.05, 0.05, NONE, NONE], 0.020_593_099_116),
        (WITH_VARIANCE[2], [0.03, 0.0, 1.0], 4, [-0.05, 0.05, NONE, NONE], 0.034_390_912_44),
    ];
    for (text, [rate, dividend, maturity], dates, bounds, reference) in cases {
        let (model, market) = (model(text), market(100.0, rate, dividend));
        let found = on_dates(&model, market, even(maturity, dates)).price(cliquet(bounds));
        assert_covers(found.unwrap(), reference, 1e-10, text);
    }
}

/// On one date, global bounds only narrow the local ones.
#[test]
fn one_date_is_a_european_spread() {
    let cases = [
        ([-0.1, 0.2, -0.03, 0.08], [-0.03, 0.08]),
        ([NONE, NONE, -0.03, 0.08], [-0.03, 0.08]),
        ([NONE, 0.05, 0.0, NONE], [0.0, 0.05]),
        ([-0.04, NONE, NONE, 0.1], [-0.04, 0.1]),
    ];
    for model in all_models().chain(NO_DIFFUSION.map(model)).chain([model(LOG_STABLE)]) {
        let pricer = on_dates(&model, market(100.0, 0.0, -0.04), even(0.25, 1));
        for (found, (bounds, narrowed)) in
            pricer.prices(&cases.map(|c| cliquet(c.0))).iter().zip(cases)
        {
            let (exact, case) = (clipped(&model, 0.01_f64.exp(), 0.25, narrowed), (&model, bounds));
            assert_covers(
                found.unwrap_or_else(|error| panic!("{error}: {case:?}")),
                exact,
                2e-11,
                case,
            );
        }
    }
}

/// Given the first of two returns, the rest is a spread. The global floor is on the atom where one return is at
/// each bound.
#[test]
fn two_dates_are_an_integral_of_european_prices() {
    let (model, flat) = (model(USUAL[0]), market(1.0, 0.0, 0.0));
    let given = |first: f64| first + clipped(&model, 1.0, 0.25, [(0.02 - first).max(-0.03), 0.05]);
    let digital = |payoff, strike| european(Contract::new(payoff, strike), 0.5, &model, &flat);
    let density = |ratio: f64| {
        let variance = 0.0625 * 0.5;
        let square = (ratio.ln() + 0.5 * variance).powi(2) / variance;
        (-0.5 * square).exp() / (ratio * (std::f64::consts::TAU * variance).sqrt())
    };
    let rule = GaussLegendre::new(24).unwrap();
    let exact = digital(Payoff::DigitalPut, 0.97) * 0.02
        + digital(Payoff::DigitalCall, 1.05) * given(0.05)
        + rule.integrate(-0.03, 0.05, |first| density(1.0 + first) * given(first)).unwrap();
    let pricer = on_dates(&model, flat, Schedule::from_times(&[0.5, 0.75]).unwrap());
    for tolerance in [1e-5, 1e-8, 1e-11].map(|share| Tolerance::new(share).unwrap()) {
        let found =
            pricer.clone().with_tolerance(tolerance).price(cliquet([-0.03, 0.05, 0.02, NONE]));
        assert_covers(found.unwrap(), exact, 1e-14, tolerance);
    }
}

/// The sum floored and the sum capped at one level add up to the sum and that level. Far from the floor, the
/// first needs the sum's law to give the mean that the spreads give.
#[test]
fn parity_with_daily_steps() {
    for model in NO_DIFFUSION.map(model) {
        let pricer = on_dates(&model, market(100.0, 0.0, 0.02), even(0.25, 63));
        let price = |floor, cap| pricer.price(cliquet([-0.02, 0.01, floor, cap]));
        let terms = [(1.0, price(0.0, NONE)), (1.0, price(NONE, 0.0)), (-1.0, price(NONE, NONE))];
        assert_covers(Estimate::sum(&terms).unwrap(), 0.0, 0.0, &model);
        assert_agree(price(NONE, 0.6).unwrap(), price(NONE, NONE).unwrap(), &model);
    }
}

/// Every return is at the floor if the price has jumped, and else at its drift, so their sum is binomial.
#[test]
fn jumps_of_one_size_and_no_diffusion() {
    let model = model("merton sigma=0 lambda=1.2 mu=-0.1 gamma=0");
    let (calm, drift) = ((-0.1_f64).exp(), (-0.1 * (-0.1_f64).exp_m1()).exp_m1());
    let paid = |falls: u64| {
        let sum = drift * (12 - falls) as f64 - 0.03 * falls as f64;
        Binomial::new(1.0 - calm, 12).unwrap().pmf(falls) * sum.clamp(0.0, 0.1)
    };
    let found = on_dates(&model, market(100.0, 0.0, 0.0), even(1.0, 12))
        .price(cliquet([-0.03, 0.03, 0.0, 0.1]));
    assert_covers(found.unwrap(), (0..=12).map(paid).sum(), 1e-14, &model);
}

/// No return is below −1, however heavy the tail of its logarithm.
#[test]
fn a_stable_tail_with_no_local_floor() {
    let model = model(LOG_STABLE);
    let pricer = on_dates(&model, market(100.0, 0.05, 0.0), even(0.02, 2));
    let price = |floor, cap| pricer.price(cliquet([NONE, 0.25, floor, cap]));
    let terms = [(1.0, price(-1.8, -0.05)), (1.0, price(-0.05, NONE)), (-1.0, price(-1.8, NONE))];
    assert_covers(Estimate::sum(&terms).unwrap(), -0.05 * (-0.001_f64).exp(), 0.0, &model);
}

#[test]
fn the_past_moves_the_global_bounds() {
    let model = model(USUAL[4]);
    let pricer = on_dates(&model, market(100.0, 0.0, 0.02), uneven());
    let running =
        |average| pricer.price(cliquet([-0.03, 0.03, 0.0, 0.2]).with_past_fixings(average, 20));
    let fresh = pricer.price(cliquet([-0.03, 0.03, -0.1, 0.1])).unwrap();
    assert_covers(running(0.005).unwrap(), 0.1 + fresh.value(), fresh.error(), "open");
    assert_covers(running(0.02).unwrap(), 0.2, 0.0, "capped whatever comes");
    assert_covers(running(-0.01).unwrap(), 0.0, 0.0, "floored whatever comes");
}

#[test]
fn a_certain_path_and_a_maturity_of_0() {
    let (still, moving) = (model("black-scholes sigma=0"), model(USUAL[2]));
    let chain =
        [[0.0, 0.02, 0.05, NONE], [NONE, NONE, 0.0, 0.09], [NONE, 0.05, 0.12, NONE]].map(cliquet);
    let price = |model, maturity| {
        on_dates(model, market(100.0, 0.0, -0.1), even(maturity, 4)).prices(&chain)
    };
    let found = price(&still, 1.0).into_iter().chain(price(&moving, 0.0));
    for (found, exact) in found.zip([0.08, 0.09, 0.12, 0.05, 0.0, 0.12]) {
        assert_covers(found.unwrap(), exact, 1e-16, exact);
    }
}

#[test]
fn simulation() {
    let curves = steep_curves(100.0);
    let levy = LEVY_MODELS.iter().chain(&NO_DIFFUSION[..2]).map(|&text| (text, [-0.05, 0.08]));
    for (text, [floor, cap]) in levy.chain(WITH_VARIANCE.map(|text| (text, [-NONE, NONE]))) {
        let model = model(text);
        let paid = paths(&model, &curves, &UNEVEN, 10_000).into_iter().map(|path| {
            let returns = [100.0].iter().chain(&path).zip(&path).map(|(from, to)| to / from - 1.0);
            let sum: f64 = returns.map(|simple| simple.clamp(-0.03, 0.04)).sum();
            curves.discount(0.5) * sum.clamp(floor, cap)
        });
        let found =
            on_dates(&model, curves.clone(), uneven()).price(cliquet([-0.03, 0.04, floor, cap]));
        assert_simulated(found.unwrap(), paid, text);
    }
}

#[test]
fn the_spot_does_not_matter_and_vega_is_a_difference_of_prices() {
    let (option, curves) = (cliquet([-0.03, 0.03, 0.0, NONE]), market(100.0, 0.05, 0.02));
    let [lower, middle, upper] =
        [0.2499, 0.25, 0.2501].map(|sigma| Model::black_scholes(sigma).unwrap());
    let table = on_dates(&middle, curves, even(1.0, 4)).greeks(&[option]);
    let greeks = table.get(0).unwrap();
    assert_eq!([greeks.delta(), greeks.gamma()].map(|greek| greek.unwrap().value()), [0.0; 2]);
    let price = |model| {
        let tolerance = Tolerance::new(1e-11).unwrap();
        on_dates(model, curves, even(1.0, 4))
            .with_tolerance(tolerance)
            .price(option)
            .unwrap()
            .value()
    };
    let vega = (price(&upper) - price(&lower)) / 2e-4;
    assert_covers(greeks.sensitivity("sigma").unwrap(), vega, 1e-7, "vega");
    assert!(greeks.theta().is_ok() && greeks.rho().is_ok());
}

#[test]
fn refusals() {
    let (heston, rough, curves) = (model(WITH_VARIANCE[0]), model(ROUGH), market(100.0, 0.0, 0.0));
    let pricer = on_dates(&heston, curves, uneven());
    assert_names(pricer.price(cliquet([-0.03, 0.03, 0.0, NONE])), "Lévy");
    assert_eq!(
        pricer.price(cliquet([0.0, 0.03, 0.0, 1.0])),
        pricer.price(cliquet([0.0, 0.03, NONE, NONE]))
    );
    assert_names(
        on_dates(&rough, curves, uneven()).price(cliquet([0.0, NONE, NONE, NONE])),
        "Bates",
    );
    let continuous = PathPricer::continuous(&heston, &curves.into(), 1.0).unwrap();
    assert_names(continuous.price(Cliquet::default()), "dates");
}

/// Jumps so large that they leave nothing of the price. On one date, the sum is a spread of European puts.
#[test]
fn global_bounds_see_the_chance_of_a_total_loss() {
    let ruinous = [
        "bilateral-gamma c1=0.01 eta1=1e6 c2=15 eta2=1e-19",
        "kou sigma=0.01 lambda=0.3 p=0.5 eta1=50 eta2=1e-20",
        "kou sigma=0.2 lambda=0.3 p=0.5 eta1=50 eta2=1e-20",
    ];
    for model in ruinous.map(model) {
        let pricer = on_dates(&model, market(100.0, 0.0, 0.0), even(1.0, 1));
        let found = pricer.price(cliquet([-0.9, 1.5, -0.5, 1.0]));
        assert_covers(found.unwrap(), clipped(&model, 1.0, 1.0, [-0.5, 1.0]), 1e-12, &model);
    }
}
