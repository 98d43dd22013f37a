//! Figures from the literature, and from other programs.

use crate::*;

/// Fang and Oosterlee (2009).
#[test]
fn bermudan_puts() {
    let cases = [
        ("black-scholes sigma=0.2", 110.0, 10.479520123),
        ("cgmy c=1 g=5 m=5 y=1.5", 80.0, 28.829781986),
    ];
    for (text, strike, printed) in cases {
        let put = Exotic::bermudan(Contract::put(strike), even(1.0, 10));
        assert_covers(price(&put, &model(text), &market(100.0, 0.1, 0.0)), printed, 1e-8, text);
    }
}

/// Fang and Oosterlee (2009) for 12 dates, and Feng and Linetsky (2008) for 252.
#[test]
fn barriers() {
    let (cgmy, nig) = ("cgmy c=4 g=50 m=60 y=0.7", "nig alpha=15 beta=-5 delta=0.5");
    let (call, put) = (Contract::call(100.0), Contract::put(100.0));
    let cases = [
        (cgmy, put, 12, Knock::DownOut, 80.0, 2.339381026),
        (cgmy, call, 12, Knock::UpOut, 120.0, 1.814827593),
        (nig, call, 12, Knock::DownOut, 80.0, 8.983106036),
        (nig, put, 12, Knock::UpOut, 120.0, 5.995341168),
        (nig, put, 252, Knock::DownOut, 80.0, 1.88148753),
    ];
    for case @ (text, contract, dates, knock, level, printed) in cases {
        let option = barrier(contract, even(1.0, dates), knock, level);
        assert_covers(
            price(&option, &model(text), &market(100.0, 0.05, 0.02)),
            printed,
            5e-9,
            case,
        );
    }
}

/// Andersen, Lake and Offengenden (2015), and Fang and Oosterlee (2009).
#[test]
fn american_puts() {
    let cases = [
        ("black-scholes sigma=0.25", market(100.0, 0.05, 0.05), 9.5694453, 1e-7),
        ("cgmy c=1 g=5 m=5 y=0.5", market(1.0, 0.1, 0.0), 0.112152, 5e-7),
    ];
    for (text, market, printed, slack) in cases {
        let put = Exotic::american(Contract::put(market.spot()), 1.0);
        assert_covers(price(&put, &model(text), &market), printed, slack, text);
    }
}

/// QuantLib 1.44, `QdFpAmericanEngine` with its high-precision scheme. So near the boundary, evenly
/// spaced dates extrapolate to a wrong limit.
#[test]
fn american_calls_just_short_of_the_boundary() {
    let cases = [
        (0.088, market(302.35, 0.0556, 0.0198), 100.879, 991.0, 201.4710528),
        (0.164, market(161.65, 0.0848, 0.0574), 100.0, 311.0, 61.6500125),
    ];
    for case @ (sigma, market, strike, days, reference) in cases {
        let call = Exotic::american(Contract::call(strike), days / 365.0);
        let model = Model::black_scholes(sigma).unwrap();
        assert_covers(price(&call, &model, &market), reference, 1e-6, case);
    }
}

/// `fourier-option-pricer` 0.23, by the cosine method with 8,192 terms.
#[test]
fn bermudan_put_with_fifty_dates() {
    let put = Exotic::bermudan(Contract::put(100.0), even(1.0, 50));
    let got = price(&put, &model("nig alpha=15 beta=-5 delta=0.5"), &market(100.0, 0.05, 0.02));
    assert_covers(got, 6.483075097511, 1e-11, put);
}
