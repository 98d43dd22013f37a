//! Pₙ, its derivatives and its power series.

use legendre_poly::{derivative, power_coefficients, value, values};

use crate::{hold, rows};

/// The local size of the derivative of this `order`: Bernstein's envelope inside the interval, the
/// value at 1 near its ends, and the value itself outside.
fn envelope(n: f64, order: usize, x: f64, exact: f64) -> f64 {
    let at_one: f64 =
        (1..=order).map(|k| k as f64).map(|k| (n + k) * (n - k + 1.0) / (2.0 * k)).product();
    let sine = (1.0 - x * x).max(0.0).sqrt();
    let inside = (n / sine).powi(order as i32) * (std::f64::consts::FRAC_2_PI / (n * sine)).sqrt();
    at_one.min(inside).max(exact.abs()).max(f64::MIN_POSITIVE)
}

#[test]
fn values_and_derivatives_match_high_precision() {
    let table = rows(include_str!("../tables/polynomials.csv"));
    for (order, name) in ["P", "P′", "P″", "P‴"].into_iter().enumerate() {
        let errors = table.iter().map(|row| {
            let (n, x, exact) = (row[0], row[1], row[2 + order]);
            let ours = derivative(n as usize, order, x).unwrap();
            ((ours - exact).abs() / envelope(n, order, x, exact), vec![n, x])
        });
        hold(name, 1e-13, errors);
    }
}

#[test]
fn the_ends_are_exact_and_parity_holds_to_the_bit() {
    assert!(values(5000, 1.0).unwrap().iter().all(|&p| p == 1.0));
    for x in [0.2, 0.5, 0.99, 1.0, 3.0] {
        assert_eq!(value(101, -x).unwrap(), -value(101, x).unwrap());
        assert_eq!(value(101, x).unwrap(), values(200, x).unwrap()[101]);
    }
}

#[test]
fn power_coefficients_are_the_exact_binomial_products() {
    let choose =
        |n: usize, k: usize| (0..k).fold(1u128, |c, i| c * (n - i) as u128 / (i + 1) as u128);
    for n in 0..=24 {
        let ours = power_coefficients(n).unwrap();
        for k in 0..=n / 2 {
            let scaled = ours[n - 2 * k] * 2f64.powi(n as i32) * (-1f64).powi(k as i32);
            assert_eq!(scaled as u128, choose(n, k) * choose(2 * n - 2 * k, n), "n={n} k={k}");
        }
        assert!(ours.iter().rev().skip(1).step_by(2).all(|&c| c == 0.0));
    }
    assert!(power_coefficients(750).unwrap().iter().all(|c| c.is_finite()));
}
