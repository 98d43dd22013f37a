//! Asking for some of the Greeks, judged by the run that asks for all.

use crate::{BLACK_SCHOLES, feed, price_strikes, run, scratch_file};

/// Each Greek that is asked for alone must be that of the full set, and must leave the row `ok`.
#[track_caller]
fn assert_alone_as_among_all(line: &str, greeks: &[&str]) {
    let all = run(&format!("{line} --greeks")).rows(0);
    for greek in greeks {
        let alone = run(&format!("{line} --greeks={greek}"));
        assert!(alone.header().ends_with(&format!(",{greek},status,reason")), "{alone:#?}");
        let rows = alone.rows(0);
        assert_eq!(rows.len(), all.len());
        for (own, full) in rows.iter().zip(&all) {
            let expected = full.number(greek);
            own.assert_near(greek, expected, 1e-6 * expected.abs().max(1.0));
            assert_eq!(own.text("reason"), "");
        }
    }
}

#[test]
fn each_greek_of_a_european_option_is_the_same_alone() {
    let heston = "price --model 'heston v0=0.04 kappa=1.5 theta=0.04 xi=0.3 rho=-0.7' --maturity 1";
    let greeks = ["delta", "gamma", "theta", "rho", "vega", "d_theta", "d_rho"];
    for market in ["--spot 100 --rate '6m:2% 2y:6%'", "--forward 100 --rate 5%"] {
        assert_alone_as_among_all(&format!("{heston} --strike 90,110 {market}"), &greeks);
    }
    let quanto = "--strike 100 --foreign-rate 2% --fx-sigma 0.1 --fx-rho 0.5";
    assert_alone_as_among_all(&format!("price {BLACK_SCHOLES} {quanto}"), &["theta", "vega"]);
    let implied = "implied --price 12 --spot 100 --strike 100 --maturity 1 --rate 5%";
    assert_alone_as_among_all(implied, &["gamma", "vega"]);
}

#[test]
fn each_greek_of_an_exotic_option_is_the_same_alone() {
    let contracts = [
        "--contract put --exercise american",
        "--knock down-out --barrier 80 --dates 4",
        "--contract asian-call --dates 4",
    ];
    for contract in contracts {
        let line = format!("price {BLACK_SCHOLES} --strike 100 {contract}");
        assert_alone_as_among_all(&line, &["delta", "gamma", "theta", "rho", "vega"]);
    }
    let bermudan = "price --model 'merton sigma=0.2 lambda=1 mu=-0.1 gamma=0.1' --spot 100 --rate 5% \
                    --maturity 1 --strike 100 --contract put --exercise bermudan --dates 2";
    assert_alone_as_among_all(bermudan, &["vega", "d_mu"]);
    let spread = "price --model 'black-scholes-2 sigma1=0.2 sigma2=0.1 rho=0.5' --spot 100 --spot2 96 \
                  --maturity 1 --contract spread-call --strike 4";
    assert_alone_as_among_all(spread, &["delta", "cross_gamma", "d_sigma2"]);
}

#[test]
fn columns_and_totals_have_only_the_greeks_named_in_their_order() {
    let book = "strike,quantity\n90,2\n110,-3\n";
    let rows = price_strikes("--greeks=vega,Delta --greeks=vega", book);
    assert_eq!(rows.header(), "strike,quantity,price,error,vega,delta,status,reason");
    let totals = price_strikes("--totals --greeks=vega,delta", book);
    assert_eq!(totals.header(), "value,error,vega,delta,status,reason");
    let all = price_strikes("--totals --greeks", book).rows(0);
    for greek in ["vega", "delta"] {
        totals.rows(0)[0].assert_near(greek, all[0].number(greek), 1e-9);
    }
}

#[test]
fn a_greek_that_was_not_asked_for_costs_no_row_its_status() {
    let kink = "price --model 'black-scholes sigma=0.2' --spot 100 --strike 100 --maturity 0";
    assert!(run(&format!("{kink} --greeks=gamma")).rows(1)[0].text("status").starts_with("gamma"));
    assert_eq!(run(&format!("{kink} --greeks=d_kappa")).rows(0)[0].text("status"), "ok");
}

#[test]
fn a_name_that_is_no_greek_is_refused_and_one_of_no_model_is_pointed_out() {
    for name in ["vanna", "d_nothing", "", "delta,"] {
        price_strikes(&format!("--greeks={name}"), "strike\n100\n")
            .assert_refused("expected one of delta, gamma, theta, rho, vega, delta2");
    }
    feed("implied - --greeks=d_sigma", "").assert_refused("'d_sigma': expected one of delta");
    let done = price_strikes("--greeks=d_kappa,delta2", "strike\n100\n");
    assert_eq!(done.rows(0)[0].text("d_kappa"), "");
    done.assert_says("--greeks has d_kappa, but no model");
    done.assert_says("--greeks has delta2, but no model");
}

#[test]
fn a_word_after_the_bare_flag_is_still_the_file() {
    let (_folder, path, quoted) = scratch_file("delta");
    std::fs::write(path, "strike\n100\n").unwrap();
    let done = run(&format!("price {BLACK_SCHOLES} --greeks {quoted}"));
    assert_eq!(
        done.header(),
        "strike,price,error,delta,gamma,theta,rho,d_sigma,status,reason,vega"
    );
}
