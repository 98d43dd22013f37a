//! Books longer than a block.

use std::fmt::Write;

use crate::price_strikes;

/// Enough for two blocks.
const ROWS: usize = 70_000;

#[test]
fn a_long_book_comes_back_in_order_and_the_same_on_any_number_of_threads() {
    let mut book = String::from("id,strike,maturity,contract,model\n");
    for id in 0..ROWS {
        // Each call is followed by its put, and only the last pair has a model with a kappa.
        let (pair, contract) = (id / 2, ["call", "put"][id % 2]);
        let model =
            if id < ROWS - 2 { "" } else { "heston v0=0.04 kappa=1 theta=0.04 xi=0.3 rho=0" };
        writeln!(book, "{id},{},{},{contract},{model}", 60 + pair % 83, 1 + pair % 5).unwrap();
    }
    let done = price_strikes("--threads 1", &book);
    assert!(done.stdout == price_strikes("--threads 3", &book).stdout);

    let lines: Vec<Vec<_>> =
        done.stdout.lines().skip(1).map(|line| line.split(',').collect()).collect();
    assert_eq!((done.code, lines.len()), (0, ROWS));
    for (pair, rows) in lines.chunks(2).enumerate() {
        let [id, strike, maturity, call] =
            [0, 1, 2, 5].map(|at| rows[0][at].parse::<f64>().unwrap());
        let parity =
            call - rows[1][5].parse::<f64>().unwrap() - 100.0 + strike * (-0.05 * maturity).exp();
        assert!(id == 2.0 * pair as f64 && parity.abs() <= 2.0 * crate::TOLERANCE, "{rows:?}");
    }

    let greeks = price_strikes("--greeks", &book);
    let kappa = greeks.header().split(',').position(|name| name == "d_kappa").unwrap();
    let last = greeks.stdout.lines().next_back().unwrap();
    assert!(last.split(',').nth(kappa).unwrap().parse::<f64>().is_ok(), "{last}");
}

#[test]
fn rows_share_an_expansion_in_whatever_order_and_spelling_they_come() {
    // An expansion is planned for all its strikes, so the last digits tell whether it was shared.
    let prices = |book: String| {
        let rows = price_strikes("", format!("strike,maturity,model\n{book}")).rows(0);
        let mut prices: Vec<_> = rows.iter().map(|row| row.text("price").to_owned()).collect();
        prices.sort();
        prices
    };
    let row = |strike: usize, maturity: &str, model: &str| {
        format!("{},{maturity},{model}\n", 50.0 + strike as f64 / 16.0)
    };
    let sorted =
        ["0.5", "1"].iter().flat_map(|maturity| (0..1500).map(|strike| row(strike, maturity, "")));
    let mixed = (0..1500).flat_map(|strike| {
        let model = ["", "Black-Scholes sigma=0.20"][strike / 700 % 2];
        [row(strike, "1y", model), row(strike, "6m", model)]
    });
    assert!(prices(sorted.collect()) == prices(mixed.collect()));
}
