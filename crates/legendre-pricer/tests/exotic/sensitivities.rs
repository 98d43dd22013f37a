//! Theta, rho and the model's sensitivities, against exact ones and identities.

use legendre_pricer::exotic::{Asian, PathPricer};
use legendre_pricer::{Greek, Greeks};

use crate::*;

fn all(greeks: Greeks) -> Vec<Result<Estimate, Error>> {
    let own = [greeks.price(), greeks.delta(), greeks.gamma(), greeks.theta(), greeks.rho()];
    own.iter().chain(greeks.sensitivities()).copied().collect()
}

/// The European engines differentiate the formula itself. The last model has parameters at the ends of
/// their ranges.
#[test]
fn a_barrier_out_of_reach_has_the_european_greeks() {
    let rates = Curve::new(&[(0.25, 0.01), (1.0, 0.06)]).unwrap();
    let markets = [
        Curves::new(100.0, rates.clone(), Curve::flat(0.02).unwrap()),
        Curves::future(100.0, rates),
    ];
    let contracts =
        [Contract::put(90.0), Contract::put(105.0), Contract::new(Payoff::DigitalCall, 100.0)];
    let texts = [USUAL[0], USUAL[3], USUAL[4], "kou sigma=0.2 lambda=0 p=1 eta1=10 eta2=5"];
    for (model, curves) in texts.map(model).iter().zip(markets.iter().flatten().cycle()) {
        let found = pricer(model, curves.clone(), watched(even(1.0, 4), Knock::UpOut, 1e9))
            .greeks(&contracts);
        let exact = pricer(model, curves.clone(), Style::european(1.0)).greeks(&contracts);
        for (found, exact) in found.iter().zip(&exact) {
            for (column, (found, exact)) in all(found).into_iter().zip(all(exact)).enumerate() {
                let case = format!("{model}, column {column}");
                assert_agree(found.expect(&case), exact.unwrap(), case);
            }
        }
    }
}

/// QuantLib's integral equation gives these, to about five digits.
#[test]
fn an_american_put() {
    let model = diffusion(0.4);
    let table = pricer(&model, market(100.0, 0.03, 0.02), Style::american(182.0 / 365.0))
        .greeks(&[Contract::put(100.0)]);
    let references = [10.903994, -0.435955, 0.0140117, -10.44626, -22.7921, 27.59675];
    for (found, reference) in all(table.get(0).unwrap()).into_iter().zip(references) {
        assert_covers(found.unwrap(), reference, 2e-5 * f64::abs(reference), ());
    }
}

/// With no yield, a price depends on the maturity only through rT and σ²T.
#[test]
fn time_can_be_traded_for_rate_and_variance() {
    let (model, contracts) =
        (Model::black_scholes(0.25).unwrap(), [90.0, 110.0].map(Contract::put));
    for style in [Style::bermudan(even(2.0, 12)), watched(even(2.0, 12), Knock::DownIn, 85.0)] {
        for greeks in &pricer(&model, market(100.0, 0.05, 0.0), style).greeks(&contracts) {
            let terms =
                [(2.0, greeks.theta()), (0.05, greeks.rho()), (0.125, greeks.sensitivity("sigma"))];
            assert_covers(Estimate::sum(&terms).unwrap(), 0.0, 0.0, ());
        }
    }
}

#[test]
fn a_greek_alone_is_that_of_the_whole_table_and_no_other_is_solved_for() {
    let (model, flat, put) = (model(USUAL[2]), market(100.0, 0.05, 0.0), Contract::put(100.0));
    let bermudan = pricer(&model, flat, Style::bermudan(even(1.0, 4)));
    let (path, asian) =
        (PathPricer::new(&model, &flat.into(), even(1.0, 4)).unwrap(), Asian::arithmetic(put));
    for (all, some) in [
        (bermudan.greeks(&[put]), bermudan.some_greeks(&[put], &[Greek::Rho])),
        (path.greeks(&[asian]), path.some_greeks(&[asian], &[Greek::Rho])),
    ] {
        let (all, some) = (all.get(0).unwrap(), some.get(0).unwrap());
        assert_eq!(some.rho().unwrap(), all.rho().unwrap());
        for other in some.sensitivities().iter().chain([&some.theta()]) {
            assert!(matches!(other, Err(Error::Undefined { .. })), "{other:?}");
        }
    }
}

/// The slope is that between the prices at maturity 0 and a moment before it. Waiting costs the put in
/// the money its interest, and earns the other one the chance of a jump.
#[test]
fn theta_at_expiry_is_the_slope_of_the_price_or_is_refused() {
    const MOMENT: f64 = 1e-5;
    let barrier = |knock, level, rebate| Barrier::new(knock, level)?.with_rebate(rebate);
    let styles = |maturity| -> Result<_, Error> {
        let on_dates = |barrier| Style::barrier(even(maturity, 4), barrier);
        let always = |barrier| Style::continuous_barrier(maturity, barrier);
        // With each, whether theta is given under a diffusion, and under jumps.
        Ok([
            (Style::american(maturity), [true, true]),
            (Style::bermudan(even(maturity, 4)), [true, true]),
            (always(barrier(Knock::DownIn, 105.0, 2.0)?), [true, true]),
            (always(barrier(Knock::DownOut, 105.0, 2.0)?), [true, true]),
            (on_dates(barrier(Knock::DownOut, 80.0, 0.0)?), [true, false]),
            (on_dates(barrier(Knock::DownIn, 80.0, 0.0)?), [true, false]),
            (on_dates(barrier(Knock::DownIn, 80.0, 2.0)?), [false, false]),
        ])
    };
    let (flat, contracts) = (market(100.0, 0.05, 0.0), [110.0, 90.0].map(Contract::put));
    for (at, model) in [USUAL[0], USUAL[2]].map(model).iter().enumerate() {
        let pairs = styles(0.0).unwrap().into_iter().zip(styles(MOMENT).unwrap());
        for ((expired, is_given), (alive, _)) in pairs {
            let table = pricer(model, flat, expired.clone()).greeks(&contracts);
            let alive = pricer(model, flat, alive).with_tolerance(Tolerance::new(1e-10).unwrap());
            for (greeks, contract) in table.iter().zip(contracts) {
                let case = (model, &expired, contract);
                if is_given[at] {
                    let change =
                        best(alive.price(contract)).value() - greeks.price().unwrap().value();
                    assert_covers(greeks.theta().unwrap(), -change / MOMENT, 5e-3, case);
                } else {
                    assert!(matches!(greeks.theta(), Err(Error::Unsupported { .. })), "{case:?}");
                }
            }
        }
    }
}

/// A dividend at maturity raises a call's strike, and any later maturity sees it too.
#[test]
fn theta_keeps_a_date_after_the_dividend_that_falls_on_it() {
    let (model, flat) = (Model::black_scholes(0.25).unwrap(), market(100.0, 0.05, 0.0));
    let curves = Curves::from(flat).with_cash_dividends(&[(0.5, 4.0)]).unwrap();
    let table = pricer(&model, curves, Style::european(0.5)).greeks(&[Contract::call(100.0)]);
    let raised = Pricer::new(&model, &flat, 0.5).unwrap().greeks(&[Contract::call(104.0)]);
    let (found, raised) = (table.get(0).unwrap(), raised.get(0).unwrap());
    assert_agree(found.rho().unwrap(), raised.rho().unwrap(), ());
    // By Dupire's equation, ∂V/∂T = ½σ²K²∂²V/∂K² − rK∂V/∂K, at the strike before it was raised.
    let [price, delta, gamma] =
        [raised.price(), raised.delta(), raised.gamma()].map(|greek| greek.unwrap().value());
    let (slope, bend) = ((price - 100.0 * delta) / 104.0, gamma * (100.0_f64 / 104.0).powi(2));
    assert_covers(
        found.theta().unwrap(),
        0.05 * 100.0 * slope - 0.5 * 0.0625 * 1e4 * bend,
        1e-6,
        (),
    );
}

/// The price moves like σ^α, whose slope at 0 is 0. Over any step that a double can take, it looks like a line.
#[test]
fn a_parameter_at_the_end_of_its_range_may_have_no_slope_to_find() {
    let (model, curves) = (
        Model::log_stable(0.0, 1.001).unwrap(),
        Curves::from(Market::new(1.0, 0.005, 0.0).unwrap()),
    );
    let barrier = Barrier::new(Knock::DownOut, 1.2).unwrap();
    let style = Style::barrier(Schedule::even(38.0, 1).unwrap(), barrier);
    let table =
        ExoticPricer::new(&model, &curves, style).unwrap().greeks(&[Contract::call(1.2088)]);
    let found = Estimate::best(table.get(0).unwrap().sensitivities()[0]);
    assert!(found.is_none_or(|found| found.value().abs() <= found.error()), "{found:?}");
}

/// The strike is a hair inside the edge of the law, which the least rise of c₁ moves past it.
#[test]
fn a_kink_early_in_a_step_from_one_side_is_not_missed() {
    let (model, flat) = (model("bilateral-gamma c1=0 eta1=6 c2=0.3 eta2=6"), market(1.0, 0.0, 0.0));
    let edge = (7.0_f64 / 6.0).powf(1.2);
    let contracts = [1.0 - 1e-9, 0.9].map(|share| Contract::new(Payoff::AssetPut, share * edge));
    let style = Style::barrier(even(4.0, 1), Barrier::new(Knock::UpOut, 1.7).unwrap());
    let table = pricer(&model, flat, style).greeks(&contracts);
    let european = Pricer::new(&model, &flat, 4.0).unwrap().greeks(&contracts);
    let [near, far] = [0, 1].map(|row| table.get(row).unwrap().sensitivities()[0]);
    assert!(Estimate::best(near).is_none(), "{near:?}");
    assert_agree(best(far), european.get(1).unwrap().sensitivities()[0].unwrap(), ());
}
