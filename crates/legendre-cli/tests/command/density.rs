//! `legendre density`.

use crate::{run, scratch_file};

/// ln(S_T/S₀) is normal with mean (5% − 1% − 0.2²/2) × 4 = 0.08 and standard deviation 0.4.
const NORMAL: &str =
    "density --model 'black-scholes sigma=0.2' --maturity 4y --rate 5% --dividend 1%";

fn normal_pdf(x: f64) -> f64 {
    (-0.5 * ((x - 0.08) / 0.4).powi(2)).exp() / (0.4 * std::f64::consts::TAU.sqrt())
}

#[test]
fn listed_points_match_the_normal_law() {
    let done = run(&format!("{NORMAL} --at -0.32:0.48:0.4"));
    assert_eq!(done.header(), "x,pdf,cdf");
    let rows = done.rows(0);
    assert_eq!(rows.len(), 3);
    for (row, cdf) in rows.iter().zip([0.15865525393145707, 0.5, 0.8413447460685429]) {
        row.assert_near("pdf", normal_pdf(row.number("x")), 1e-9);
        row.assert_near("cdf", cdf, 1e-9);
    }
}

#[test]
fn the_default_grid_covers_the_law_and_is_plotted() {
    let (_folder, path, quoted) = scratch_file("density.svg");
    let rows = run(&format!("{NORMAL} --plot {quoted}")).rows(0);
    assert_eq!(rows.len(), 201);
    assert!(rows[0].number("cdf") < 1e-3 && rows[200].number("cdf") > 1.0 - 1e-3);
    rows.iter().for_each(|row| row.assert_near("pdf", normal_pdf(row.number("x")), 1e-9));
    let svg = std::fs::read_to_string(path).unwrap();
    assert!(
        ["pdf", "cdf", "density", "probability"]
            .iter()
            .all(|label| svg.lines().any(|line| line == *label))
    );
}

#[test]
fn the_papers_series_says_when_it_is_too_short() {
    let series = |terms| run(&format!("{NORMAL} --at 0.08 --degree {terms} --harmonics {terms}"));
    series(8).assert_says("unresolved");
    series(64).rows(0)[0].assert_near("pdf", normal_pdf(0.08), 1e-9);
}

#[test]
fn a_density_that_is_unbounded_or_absent_is_reported() {
    let model = "--model 'variance-gamma sigma=0.2 nu=0.5 theta=-0.1'";
    run(&format!("density {model} --maturity 1m --at 0.2")).assert_says("unbounded at x = ");
    run("density --model 'black-scholes sigma=0' --maturity 1").assert_refused("density");
    run(&format!("{NORMAL} --at 0,nan")).assert_refused("--at: 'nan'");
}

#[test]
fn a_number_that_has_probably_lost_its_unit_is_doubted_as_in_a_book() {
    let done =
        run("density --model 'black-scholes sigma=20' --maturity 182 --rate 0.1 --at -36400");
    done.assert_says("sigma 20 is read as 2000%");
    done.assert_says("maturity 182 is read as years");
    run("density --model 'black-scholes sigma=0.2' --maturity 1 --dividend 2 --at -2")
        .assert_says("dividend 2 is read as 200%");
    assert_eq!(
        run("density --model 'black-scholes sigma=300%' --maturity 1 --rate 150% --at 0").stderr,
        ""
    );
}
