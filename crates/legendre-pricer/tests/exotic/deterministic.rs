//! Cases in which the asset's path, or the holder's choice, is certain.

use crate::*;

const VOLATILITIES: [f64; 3] = [0.0, 1e-12, 1e-6];

/// What a put struck at 100 pays if exercised at a time, in today's money.
fn discounted_payoff(market: &Market, time: f64) -> f64 {
    market.discount(time) * (100.0 - market.forward(time))
}

/// The best time is inside the option's life: where the interest on the strike equals the dividend.
#[test]
fn exercise_at_the_best_time() {
    for (sigma, spot) in VOLATILITIES.into_iter().zip([40.0, 33.7, 36.0]) {
        let (model, market) = (Model::black_scholes(sigma).unwrap(), market(spot, 0.02, 0.08));
        let (put, schedule) = (Contract::put(100.0), even(10.0, 7));
        let payoffs = schedule.times().iter().map(|&time| discounted_payoff(&market, time));
        let best = payoffs.fold(0.0, f64::max);
        assert_covers(price(&Exotic::bermudan(put, schedule), &model, &market), best, 1e-9, sigma);
        let best = discounted_payoff(&market, (spot / 25.0).ln() / 0.06);
        assert_covers(price(&Exotic::american(put, 10.0), &model, &market), best, 1e-9, sigma);
    }
}

#[test]
fn a_certain_path_knocks_or_does_not() {
    let (market, call) = (market(100.0, 0.1, 0.0), Contract::call(100.0));
    let paid = 100.0 - 100.0 * market.discount(1.0);
    for sigma in VOLATILITIES {
        let model = Model::black_scholes(sigma).unwrap();
        // The asset is at 102.53 on the first date and 110.52 on the last.
        let cases = [
            (Knock::UpOut, 110.6, paid),
            (Knock::UpOut, 110.4, 0.0),
            (Knock::DownOut, 102.4, paid),
            (Knock::DownIn, 102.4, 0.0),
            (Knock::DownIn, 102.6, paid),
        ];
        for case @ (knock, level, value) in cases {
            let got = price(&barrier(call, even(1.0, 4), knock, level), &model, &market);
            assert_covers(got, value, 1e-12, (sigma, case));
        }
    }
}

#[test]
fn immediate_exercise_is_exact_for_an_american_and_too_early_for_a_bermudan() {
    let (market, put) = (market(40.0, 0.1, 0.0), Contract::put(100.0));
    for model in USUAL.map(model) {
        let american = Exotic::american(put, 1.0);
        let got = american.greeks(&model, &market, None).unwrap();
        let values = [got.price(), got.delta(), got.gamma()].map(|part| part.unwrap().value());
        assert_eq!(values, [60.0, -1.0, 0.0], "{model}");
        assert!(price(&Exotic::bermudan(put, even(1.0, 12)), &model, &market).value() < 59.5);
    }
}

#[test]
fn at_maturity_zero_the_only_date_is_today() {
    let (model, market, put) = (model(USUAL[3]), market(90.0, 0.1, 0.0), Contract::put(100.0));
    let cases = [
        (Exotic::american(put, 0.0), 10.0),
        (Exotic::bermudan(put, even(0.0, 5)), 10.0),
        (barrier(put, even(0.0, 5), Knock::DownOut, 90.0), 0.0),
        (barrier(put, even(0.0, 5), Knock::DownIn, 90.0), 10.0),
        (barrier(put, even(0.0, 5), Knock::UpOut, 95.0), 10.0),
        (barrier(put, even(0.0, 5), Knock::UpIn, 95.0), 0.0),
    ];
    for (option, value) in cases {
        assert_covers(price(&option, &model, &market), value, 0.0, &option);
    }
}

#[test]
fn an_asset_that_stands_on_the_barrier_has_reached_it() {
    let (model, market) = (Model::black_scholes(0.0).unwrap(), market(100.0, 0.0, 0.0));
    for (&knock, value) in Knock::ALL.iter().zip([0.0, 0.0, 10.0, 10.0]) {
        let put = barrier(Contract::put(110.0), even(1.0, 5), knock, 100.0);
        assert_covers(price(&put, &model, &market), value, 0.0, knock);
    }
}
