//! Every function against the tables. Run with `--nocapture` for the figures in the docs.

use bessel_half::{Argument, Bessel, Error};

/// The promised error, relative to the envelope.
const PROMISE: f64 = 1e-13;

struct Case {
    n: usize,
    x: Argument,
    exact: f64,
    envelope: f64,
}

fn numbers(table: &str) -> impl Iterator<Item = Vec<f64>> {
    table.lines().skip(2).map(|line| line.split(',').flat_map(str::parse).collect())
}

fn ordinary(column: usize, times_pi: bool) -> impl Iterator<Item = Case> {
    let rows = numbers(include_str!("../tables/ordinary.csv"));
    rows.filter(move |row| row[2] == f64::from(times_pi)).map(move |row| Case {
        n: row[0] as usize,
        x: if times_pi { Argument::pi_times(row[1]) } else { row[1].into() },
        exact: row[column],
        envelope: row[column + 1],
    })
}

fn modified(column: usize) -> impl Iterator<Item = Case> {
    numbers(include_str!("../tables/modified.csv")).map(move |row| Case {
        n: row[0] as usize,
        x: row[1].into(),
        exact: row[column],
        envelope: row[column],
    })
}

/// Checks each case alone and inside a longer sequence, which starts its recurrence elsewhere.
fn measure(label: &str, function: Bessel, cases: impl Iterator<Item = Case>) {
    let mut errors = Vec::new();
    for Case { n, x, exact, envelope } in cases {
        let alone = function.value(n, x);
        if exact.is_infinite() {
            assert!(matches!(alone, Err(Error::Overflow { .. })), "{label} n={n} {x:?}");
            continue;
        }
        let among = function.sequence(n + n / 2 + 3, x).ok().map(|values| values[n]);
        for value in among.into_iter().chain([alone.unwrap()]) {
            let error = (value - exact).abs() / envelope.max(f64::MIN_POSITIVE);
            assert!(error < PROMISE, "{label} n={n} {x:?}: {value:e} for {exact:e}, {error:e}");
            if envelope.is_normal() {
                errors.push((n, error / f64::EPSILON));
            }
        }
    }
    for top in [70, 10_000] {
        let chosen: Vec<_> = errors.iter().filter(|e| e.0 <= top).map(|e| e.1).collect();
        let mean = chosen.iter().sum::<f64>() / chosen.len() as f64;
        let peak = chosen.into_iter().fold(0.0, f64::max);
        println!("{label}, n ≤ {top}: peak {peak:.1}, mean {mean:.2}");
    }
}

#[test]
fn ordinary_functions() {
    measure("j", Bessel::SphericalJ, ordinary(3, false));
    measure("J", Bessel::J, ordinary(5, false));
}

#[test]
fn multiples_of_pi() {
    measure("j(πk)", Bessel::SphericalJ, ordinary(3, true));
    measure("J(πk)", Bessel::J, ordinary(5, true));
}

#[test]
fn modified_functions() {
    measure("scaled i", Bessel::SphericalIScaled, modified(2));
    measure("scaled I", Bessel::IScaled, modified(3));
    measure("i", Bessel::SphericalI, modified(4));
    measure("I", Bessel::I, modified(5));
}
