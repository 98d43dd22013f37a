//! Laws whose peak is far narrower than the cells, which rare jumps keep wide. European prices, which
//! use no cells, give the right values.

use crate::*;

const RARE_JUMPS: &str = "kou sigma=0.064 lambda=3.4 p=0.47 eta1=30 eta2=2.2";

fn sharp_european(contract: Contract, maturity: f64, model: &Model, market: &Market) -> Estimate {
    let pricer = Pricer::new(model, market, maturity).unwrap();
    best(pricer.with_tolerance(Tolerance::new(1e-14).unwrap()).price(contract))
}

/// Early exercise gains at most the interest on the spot and the strike.
#[test]
fn a_moment_from_maturity_a_bermudan_at_the_money_is_european() {
    let (model, market) = (model(RARE_JUMPS), market(1.0, 1e-3, 5e-4));
    for maturity in [1e-5, 7e-8, 1e-10, 1e-13, 1e-16] {
        for contract in [Contract::call(1.0), Contract::put(1.0), Contract::put(1.0 + 1e-8)] {
            let exact = sharp_european(contract, maturity, &model, &market);
            let slack = exact.error() + 1.5e-3 * maturity;
            for (dates, share) in [(1, 1e-6), (2, 1e-7), (4, 1e-6), (4, 1e-10)] {
                let option = Exotic::bermudan(contract, even(maturity, dates));
                let got = option.price(&model, &market, Tolerance::new(share).unwrap()).unwrap();
                assert_covers(got, exact.value(), slack, (&option, share));
            }
        }
    }
}

/// Exercise pays only if the asset more than doubles. The chance of that is under 1e-14, and the gain
/// is a thousandth.
#[test]
fn faint_jumps_beside_the_strike_keep_their_value() {
    let (market, call, maturity) = (market(1.085, 0.089, 0.037), Contract::call(1.0853), 0.0207);
    for c in [4e-11, 1e-10, 4e-10, 1e-9] {
        let model = Model::cgmy(c, 8.6, 9.9, 0.38).unwrap();
        let exact = sharp_european(call, maturity, &model, &market);
        for dates in [2, 3, 6] {
            let option = Exotic::bermudan(call, even(maturity, dates));
            let got = option.price(&model, &market, Tolerance::new(1e-12).unwrap()).unwrap();
            assert_covers(got, exact.value(), exact.error(), (c, dates));
        }
    }
}

/// With one date, the knock-out is a spread of European options. The forward is inside the spread, and
/// the spot is there too or far from it.
#[test]
fn a_strike_next_to_the_barrier_still_pays() {
    let (model, maturity) = (model(RARE_JUMPS), 1e-16);
    for (gap, carry) in [(1e-8, 0.0), (1e-6, 0.0), (1e-8, 0.3), (1e-6, 0.3)] {
        let market = market((1.0 + 0.5 * gap) / f64::exp(carry), carry / maturity, 0.0);
        let (call, level) = (Contract::call(1.0), 1.0 + gap);
        let digital = |strike| Contract::new(Payoff::DigitalCall, strike);
        let cases = [
            (digital(1.0), vec![(1.0, digital(1.0)), (-1.0, digital(level))]),
            (call, vec![(1.0, call), (-1.0, Contract::call(level)), (-gap, digital(level))]),
        ];
        for (contract, legs) in cases {
            let (mut exact, mut slack) = (0.0, 0.0);
            for (amount, leg) in legs {
                let leg = sharp_european(leg, maturity, &model, &market);
                (exact, slack) =
                    (exact + amount * leg.value(), slack + f64::abs(amount) * leg.error());
            }
            let option = barrier(contract, even(maturity, 1), Knock::UpOut, level);
            for share in [1e-4, 1e-8] {
                let got = best(option.price(&model, &market, Tolerance::new(share).unwrap()));
                assert_covers(got, exact, slack, (&option, carry, share));
            }
        }
    }
}

/// The density at the strike is 1e8, so its place must be kept to far better than 1e-16. The barrier
/// is a hundred deviations away, and the jumps beyond it are taken off as a European digital.
#[test]
fn a_digital_strike_near_the_barrier_is_not_rounded() {
    let (model, market, maturity) = (model(RARE_JUMPS), market(1.0, 0.01, 0.0), 4e-15);
    let digital = |strike| Contract::new(Payoff::DigitalCall, strike);
    for level in [1.0 + 4e-7, 1.0 + 7e-7, 1.0 + 3e-6] {
        let [paid, lost] =
            [1.0, level].map(|k| sharp_european(digital(k), maturity, &model, &market));
        let option = barrier(digital(1.0), even(maturity, 1), Knock::UpOut, level);
        let got = best(option.price(&model, &market, Tolerance::new(1e-11).unwrap()));
        assert_covers(got, paid.value() - lost.value(), paid.error() + lost.error(), level);
    }
}

/// The asset starts on the barrier, and drifts a hundred deviations past it.
#[test]
fn a_move_within_the_finest_cell_is_not_claimed_to_be_resolved() {
    let option = barrier(Contract::new(Payoff::DigitalCall, 0.9), even(1.0, 1), Knock::UpOut, 1.0);
    for drift in [1e-20, 1e-15, 1e-14, 1e-13] {
        let model = Model::black_scholes(0.01 * drift).unwrap();
        for (rate, exact) in [(drift, 0.0), (-drift, 1.0)] {
            let got = best(option.price(&model, &market(1.0, rate, 0.0), None));
            assert_covers(got, exact, 1e-12, rate);
            // A jump of a few thresholds, which a coarse pass could take for a small error.
            let small = barrier(Contract::call(1.0 - 6.4e-7), even(1.0, 1), Knock::UpOut, 1.0);
            let got = small.price(&model, &market(1.0, rate, 0.0), Tolerance::new(2e-5).unwrap());
            assert_covers(best(got), 6.4e-7 * exact, 1e-12, rate);
        }
    }
}

/// The asset starts on the barrier. If it drifts away, the option is European. If it has no drift, then
/// by Sparre Andersen's theorem it stays above on four dates with probability 35/128.
#[test]
fn a_nearly_certain_asset_that_starts_on_the_barrier() {
    let (call, loose) = (Contract::call(0.99993), Tolerance::new(1e-4).unwrap());
    let option = barrier(call, even(0.003, 4), Knock::DownOut, 1.0);
    let cases = [
        ("cgmy c=3e-12 g=1.4 m=23 y=0.83", 0.025, 1.0),
        ("black-scholes sigma=1e-17", 0.0, 35.0 / 128.0),
        ("nig alpha=20000 beta=0 delta=1e-137", 0.0, 35.0 / 128.0),
    ];
    for (text, rate, survival) in cases {
        let (model, market) = (model(text), market(1.0, rate, 0.0));
        let exact = survival * european(call, 0.003, &model, &market);
        for tolerance in [Some(loose), None] {
            assert_covers(best(option.price(&model, &market, tolerance)), exact, 1e-11, text);
        }
    }
}

/// A heavy tail makes the roots wide, so Greeks move the atom far across the grid. With one date, the option is European.
#[test]
fn moving_an_atom_to_a_grid_offset_is_in_the_error() {
    let model = model(
        "kou sigma=0 lambda=0.33317342271296696 p=0.26829932197566003 eta1=32.672877787187666 eta2=1",
    );
    let (market, maturity) =
        (market(100.0, 0.05851120718778635, 0.043237587886325826), 0.002938090084187055);
    let (call, tolerance) = (Contract::call(99.89366114809066), Tolerance::new(1e-10).unwrap());
    let table = pricer(&model, market, Style::bermudan(even(maturity, 1)))
        .with_tolerance(tolerance)
        .greeks(&[call]);
    let exact = Pricer::new(&model, &market, maturity)
        .unwrap()
        .with_tolerance(Tolerance::new(1e-14).unwrap())
        .price(call);
    assert_agree(table.get(0).unwrap().price().unwrap(), best(exact), ());
}
