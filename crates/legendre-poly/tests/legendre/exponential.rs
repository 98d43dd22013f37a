//! Uₙ = ∫ exp(βt)Pₙ(t) dt over [α, 1]. Since |Pₙ| ≤ 1, the largest |Uₙ| is U₀.

use legendre_poly::exponential::{closed_form, forward_recurrence, integrals, scaled_integrals};
use legendre_poly::{GaussLegendre, MAX_DEGREE, values};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::{hold, rows};

const TABLE: &str = include_str!("../tables/exponential.csv");

/// The columns before the integrals: α, β and the peak of the exponential.
const INPUTS: usize = 3;

/// Errors over U₀ at each tabulated degree, as the last of its sequence and inside the longest.
fn errors(row: &[f64], peak: f64, method: impl Fn(usize) -> Vec<f64>) -> Vec<(f64, Vec<f64>)> {
    let header = TABLE.lines().nth(1).unwrap().split(',').skip(INPUTS);
    let longest = method(2000);
    let both = header.zip(&row[INPUTS..]).flat_map(|(degree, exact)| {
        let n: usize = degree.parse().unwrap();
        [method(n)[n], longest[n]]
            .map(|u| ((u / peak - exact).abs() / row[INPUTS], vec![row[0], row[1], n as f64]))
    });
    both.collect()
}

#[test]
fn olver_matches_high_precision() {
    let table = rows(TABLE);
    let moderate = table.iter().filter(|row| row[1].abs() <= 50.0);
    let plain = |row: &Vec<f64>| errors(row, row[2], |n| integrals(n, row[0], row[1]).unwrap());
    hold("U", 1e-13, moderate.flat_map(plain));
    let scaled =
        |row: &Vec<f64>| errors(row, 1.0, |n| scaled_integrals(n, row[0], row[1]).unwrap());
    hold("scaled U", 1e-13, table.iter().flat_map(scaled));
}

#[test]
fn random_cases_match_quadrature() {
    let mut rng = StdRng::seed_from_u64(2);
    let rule = GaussLegendre::new(120).unwrap();
    for _ in 0..300 {
        let alpha: f64 = rng.random_range(-1.0..1.0);
        let beta = 50.0 * rng.random_range(-1.0..1.0f64).powi(3);
        let mut gaps = integrals(rng.random_range(0..80), alpha, beta).unwrap();
        let largest = gaps[0];
        for (t, weight) in rule.on(alpha, 1.0) {
            for (gap, p) in gaps.iter_mut().zip(values(80, t).unwrap()) {
                *gap -= weight * (beta * t).exp() * p;
            }
        }
        assert!(gaps.iter().all(|gap| gap.abs() < 1e-13 * largest), "alpha={alpha} beta={beta}");
    }
}

#[test]
fn the_obvious_methods_start_right_and_then_fail() {
    let (alpha, beta) = (0.1, 3.0);
    let stable = integrals(30, alpha, beta).unwrap();
    let closed: Vec<_> = (0..=30).map(|n| closed_form(n, alpha, beta).unwrap()).collect();
    for obvious in [closed, forward_recurrence(30, alpha, beta).unwrap()] {
        let error = |n: usize| (obvious[n] - stable[n]).abs();
        println!("errors at 10, 20, 30: {:.0e} {:.0e} {:.0e}", error(10), error(20), error(30));
        assert!((0..=4).all(|n| error(n) < 1e-13) && error(30) > 1.0);
    }
}

#[test]
fn an_empty_interval_gives_zero() {
    for beta in [0.0, -4.0, 1e5] {
        assert_eq!(integrals(3, 1.0, beta).unwrap(), [0.0; 4]);
    }
}

#[test]
fn a_huge_rate_sees_only_one_end() {
    for beta in [1e17, 1e300, f64::MAX] {
        let at_one = scaled_integrals(6, -0.3, beta).unwrap();
        let at_alpha = scaled_integrals(6, -0.3, -beta).unwrap();
        for (n, p) in values(6, -0.3).unwrap().into_iter().enumerate() {
            assert!((at_one[n] * beta - 1.0).abs() < 1e-14, "beta={beta:e} n={n}");
            assert!((at_alpha[n] * beta - p).abs() < 1e-14, "beta={beta:e} n={n}");
        }
    }
}

#[test]
fn the_greatest_degree_works_where_convergence_is_slowest() {
    let n = MAX_DEGREE as f64;
    let beta = 0.99 * n * n;
    let u = scaled_integrals(MAX_DEGREE, 0.0, beta).unwrap()[MAX_DEGREE];
    assert!((u * beta / (-n * (n + 1.0) / (2.0 * beta)).exp() - 1.0).abs() < 1e-9);
}
