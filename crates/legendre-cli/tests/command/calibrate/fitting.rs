//! The search's flags, the report and the plot.

use serde_json::Value;

use super::{CHAIN, TRUTH};
use crate::{Run, feed, scratch_file};

const START: &str = "--model 'heston v0=0.1 kappa=1 theta=0.1 xi=0.5 rho=-0.5'";

fn calibrate(flags: &str) -> Run {
    feed(&format!("calibrate - {flags}"), CHAIN)
}

fn parameters(fit: &Value, key: &str) -> Vec<Value> {
    fit["parameters"].as_array().unwrap().iter().map(|parameter| parameter[key].clone()).collect()
}

#[test]
fn every_search_and_loss_finds_the_model_behind_the_example() {
    let local = format!("{START} --local");
    for flags in [
        "--model heston",
        START,
        &local,
        "--model heston --loss price --weights vega",
        "--model heston --weights bid-ask --seed 5",
    ] {
        let fit = calibrate(&format!("{flags} --format json")).fit();
        assert_eq!((&fit["converged"], &fit["inside_bid_ask"]), (&true.into(), &1.0.into()));
        for (found, want) in parameters(&fit, "value").iter().zip(TRUTH) {
            assert!(
                (found.as_f64().unwrap() / want - 1.0).abs() < 0.02,
                "{flags}: {}",
                fit["model"]
            );
        }
    }
}

#[test]
fn the_output_does_not_depend_on_the_threads() {
    let [one, three] =
        [1, 3].map(|n| calibrate(&format!("--model kou --format json --threads {n}")));
    assert_eq!(one.fit(), three.fit());
}

#[test]
fn parameters_are_fixed_and_bounded() {
    let flags = format!("{START} --local --fix kappa,theta=0.06 --bound xi=:0.3 --bound rho=-0.4:");
    let fit = calibrate(&format!("{flags} --format json")).fit();
    assert_eq!(parameters(&fit, "value")[1..], [1.0, 0.06, 0.3, -0.4]);
    assert_eq!(
        parameters(&fit, "status"),
        ["free", "fixed", "fixed", "at upper bound", "at lower bound"]
    );
    assert!(calibrate(&flags).stdout.contains("at upper bound"));
}

#[test]
fn bad_settings_are_refused_by_name() {
    let cases = [
        ("--model hestn", "heston"),
        ("--model heston --local", "--local needs a start"),
        ("--model 'heston v0=0.1'", "kappa"),
        ("--model heston --fix kapa=1", "kappa"),
        ("--model heston --fix kappa", "NAME=VALUE"),
        ("--model heston --fix rho=2", "rho is 2, but must be in [-1, 1]"),
        ("--model heston --bound xi=1", "NAME=LOW:HIGH"),
        ("--model heston --quotes vol", "--quotes"),
    ];
    for (flags, words) in cases {
        calibrate(flags).assert_refused(words);
    }
}

#[test]
fn the_plot_has_a_panel_for_each_expiry_and_both_smiles() {
    let (_folder, path, quoted) = scratch_file("smiles.svg");
    assert_eq!(calibrate(&format!("{START} --local --plot {quoted}")).code, 0);
    let svg = std::fs::read_to_string(path).unwrap();
    for words in [
        "36 days",
        "92 days",
        "183 days",
        "365 days",
        "market",
        "heston",
        "strike",
        "implied volatility",
    ] {
        assert!(svg.contains(words), "{words}");
    }
}
