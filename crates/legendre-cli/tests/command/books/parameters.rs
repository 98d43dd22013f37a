//! Parameters that come from columns and flags.

use legendre_pricer::Contract;

use super::worth;
use crate::{AT_THE_MONEY, TOLERANCE, feed, price_strikes, run};

const MARKET: &str = "--spot 100 --strike 100 --maturity 1 --rate 5%";

#[test]
fn each_row_can_have_its_own_volatility() {
    let line = format!("price - --model black-scholes {MARKET}");
    let other = worth(Contract::call(100.0), 100.0 * 0.05f64.exp(), 0.05, 1.0, 0.35);
    let cases = [
        ("", "sigma\n0.2\n0.35\n"),
        ("", "IV (%)\n20\n35\n"),
        ("--vol-unit percent", "implied_vol\n20\n35\n"),
        ("--column sigma=x", "x\n20%\n35%\n"),
        ("--sigma 20%", "id,vol\na,\nb,0.35\n"),
    ];
    for (flags, book) in cases {
        let rows = feed(&format!("{line} {flags}"), book).rows(0);
        rows[0].assert_near("price", AT_THE_MONEY, TOLERANCE);
        rows[1].assert_near("price", other, TOLERANCE);
    }
    feed(&line, "iv\n20\n35\n").assert_refused("--vol-unit");
    feed(&line, "id,strike\na,100\n").assert_refused("--column sigma=NAME");
    let rows = feed(&line, "id,vol\na,-0.2\nb,\nc,0.2\n").rows(1);
    assert!(rows[0].text("status").contains("sigma = -0.2"), "{rows:?}");
    assert!(rows[1].text("status").starts_with("sigma is missing"), "{rows:?}");
}

#[test]
fn any_parameter_can_be_left_to_a_column_or_a_flag() {
    // Lewis's published price, reached in the second row by changing the first row's model.
    let line = "price - --model 'heston v0=4% theta=0.25' --kappa 4 --column xi=volvol --spot 100 \
                --rate 1% --dividend 2% --maturity 1 --strike 100";
    let rows = feed(line, "volvol,rho\n0.3,0\n1,-50%\n").rows(0);
    rows[1].assert_near("price", 16.070154917028834, TOLERANCE);
}

#[test]
fn the_model_string_stands_and_what_it_overrules_is_named() {
    let done = price_strikes("", "strike,sigma\n100,0.55\n");
    done.rows(0)[0].assert_near("price", AT_THE_MONEY, TOLERANCE);
    done.assert_says("the column 'sigma' has no effect");
    price_strikes("--kappa 2", "strike\n100\n").assert_says("--kappa has no effect");
    run(&format!("price --model 'black-scholes sigma=20' {MARKET}")).assert_says("write 20%");
}

/// An option that shares nothing is priced across the lanes. One that stands twice has a pricer.
#[test]
fn a_black_scholes_row_is_the_same_alone_as_in_a_chain() {
    let rows = "call,90,0.5,0.2\nput,110,2,0.3\ndigital-put,100,0,0.4\nasset-call,400,0.01,0.1\n\
                call,100,1,0\ncall,1e200,1,0.2\nput,100,3000,0.2\n";
    let line = "price - --model black-scholes --spot 100 --rate 5% --dividend 1% --rel-tol 1e-9";
    let [alone, twice] = [1, 2].map(|count| {
        feed(line, format!("contract,strike,maturity,sigma\n{}", rows.repeat(count))).rows(1)
    });
    let call = worth(Contract::call(90.0), 100.0 * 0.02f64.exp(), 0.05, 0.5, 0.2);
    alone[0].assert_near("price", call, crate::TOLERANCE);
    assert_eq!(alone.len(), 7);
    alone.iter().zip(&twice).for_each(|(own, other)| assert_eq!(own.0, other.0));
}
