//! Rebates, and one-touch and no-touch options, on dates.

use crate::bumps::{assert_bumped, tight};
use crate::simulation::{LEVY_MODELS, UNEVEN, assert_simulated, paths, steep_curves};
use crate::*;

/// A contract that never pays, so that only its rebate is left.
fn nothing() -> Contract {
    Contract::new(Payoff::DigitalCall, 1e100)
}

fn knock_outs() -> [Barrier; 3] {
    [
        Barrier::new(Knock::DownOut, 94.0),
        Barrier::new(Knock::UpOut, 108.0),
        Barrier::double(Knock::DoubleOut, 91.0, 112.0),
    ]
    .map(Result::unwrap)
}

/// Each was found by a cosine series and in a Haar basis.
#[test]
fn two_other_methods() {
    let (call, put) = (Contract::call(100.0), Contract::put(100.0));
    let (nig, kou) = (USUAL[4], "kou sigma=0.1 lambda=3 p=0.3 eta1=40 eta2=12");
    let cases = [
        (nig, call, 12, Barrier::double(Knock::DoubleOut, 80.0, 120.0), 2.0, 3.131_300_678_36),
        (nig, call, 12, Barrier::double(Knock::DoubleIn, 80.0, 120.0), 2.0, 7.796_091_522_88),
        (kou, put, 52, Barrier::new(Knock::UpOut, 110.0), 3.0, 6.536_450_364_78),
        (kou, call, 1, Barrier::double(Knock::DoubleOut, 80.0, 120.0), 2.0, 4.206_778_442_64),
        (kou, call, 4, Barrier::double(Knock::DoubleOut, 102.0, 130.0), 1.0, 4.329_181_853_94),
    ];
    for (text, contract, dates, barrier, rebate, reference) in cases {
        let barrier = barrier.unwrap().with_rebate(rebate).unwrap();
        let option = Exotic::barrier(contract, even(1.0, dates), barrier);
        assert_covers(
            price(&option, &model(text), &market(100.0, 0.05, 0.02)),
            reference,
            1e-9,
            option,
        );
    }
}

/// The chance of knocking on a date is the fall in the chance of surviving it.
#[test]
fn a_one_touch_is_a_sum_of_no_touches() {
    let curves = steep_curves(100.0).with_cash_dividends(&[(0.05, 2.0), (0.15, 1.0)]).unwrap();
    let times = &UNEVEN[1..5];
    for (model, barrier) in all_models().zip(knock_outs().into_iter().cycle()) {
        let value = |dates: usize, barrier, contract| {
            let style = Style::barrier(Schedule::from_times(&times[..dates]).unwrap(), barrier);
            pricer(&model, curves.clone(), style).price(contract)
        };
        let mut terms =
            vec![(1.0, value(times.len(), barrier.with_rebate(1.0).unwrap(), nothing()))];
        for (at, &time) in times.iter().enumerate() {
            let next = times.get(at + 1).map_or(0.0, |&next| curves.discount(next));
            terms.push((
                1.0 - next / curves.discount(time),
                value(at + 1, barrier, Contract::cash()),
            ));
        }
        let sum = Estimate::sum(&terms).unwrap();
        assert_covers(sum, curves.discount(times[0]), 0.0, (&model, barrier));
    }
}

#[test]
fn cash_is_paid_even_on_a_worthless_asset() {
    let ruin = Curves::from(market(100.0, 0.05, 0.0)).with_cash_dividends(&[(0.1, 1e4)]).unwrap();
    let cases = [
        (model(USUAL[0]), ruin),
        (model("black-scholes sigma=90"), market(100.0, 0.05, 0.0).into()),
    ];
    for (model, curves) in cases {
        for (knock, chance) in [(Knock::UpOut, 1.0), (Knock::UpIn, 0.0)] {
            let pricer = pricer(&model, curves.clone(), watched(even(1.0, 2), knock, 120.0));
            let found = pricer.price(Contract::cash()).unwrap();
            assert_covers(found, chance * curves.discount(1.0), 0.0, (&model, knock));
        }
        let table =
            pricer(&model, curves.clone(), Style::european(1.0)).greeks(&[Contract::cash()]);
        let (greeks, discount) = (table.get(0).unwrap(), (-0.05_f64).exp());
        assert_covers(greeks.price().unwrap(), discount, 0.0, &model);
        assert_covers(greeks.theta().unwrap(), 0.05 * discount, 0.0, &model);
        assert_covers(greeks.rho().unwrap(), -discount, 0.0, &model);
    }
}

#[test]
fn simulation() {
    let curves = steep_curves(100.0);
    for (model, barrier) in LEVY_MODELS.map(model).iter().zip(knock_outs()) {
        let alive = match barrier.knock() {
            Knock::UpOut => 0.0..barrier.level(),
            _ => barrier.level()..barrier.upper_level().unwrap_or(f64::INFINITY),
        };
        let paid = paths(model, &curves, &UNEVEN, 20_000).into_iter().map(|path| {
            let knocked = path.iter().position(|spot| !alive.contains(spot));
            knocked.map_or(0.0, |at| 7.0 * curves.discount(UNEVEN[at]))
        });
        let schedule = Schedule::from_times(&UNEVEN).unwrap();
        let style = Style::barrier(schedule, barrier.with_rebate(7.0).unwrap());
        assert_simulated(
            pricer(model, curves.clone(), style).price(nothing()).unwrap(),
            paid,
            barrier,
        );
    }
}

#[test]
fn five_point_differences() {
    let (model, put) = (model(USUAL[2]), Contract::put(100.0));
    for barrier in knock_outs() {
        let style = Style::barrier(even(1.0, 4), barrier.with_rebate(5.0).unwrap());
        let at = |spot| pricer(&model, market(spot, 0.08, 0.02), style.clone());
        let price = |spot| best(at(spot).with_tolerance(tight()).price(put)).value();
        assert_bumped(at(100.0).spot_greeks(&[put])[0].unwrap(), price, barrier);
    }
}
