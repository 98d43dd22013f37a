//! Sums over whole sequences, at seeded random arguments.

use bessel_half::{Argument, Bessel};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

fn arguments() -> impl Iterator<Item = f64> {
    let mut rng = StdRng::seed_from_u64(1);
    (0..500).map(move |_| 10f64.powf(rng.random_range(-10.0..4.0)))
}

/// Σ (2n + 1)·`term`(fₙ(x)), over all orders that matter.
fn weighted_sum(function: Bessel, x: f64, term: impl Fn(f64) -> f64) -> f64 {
    let values = function.sequence(60 + (1.3 * x) as usize, x).unwrap();
    values.iter().enumerate().rev().map(|(n, &y)| (2 * n + 1) as f64 * term(y)).sum()
}

#[test]
fn the_squares_of_j_add_up_to_one() {
    for x in arguments() {
        assert!((weighted_sum(Bessel::SphericalJ, x, |j| j * j) - 1.0).abs() < 1e-13, "x={x}");
    }
}

#[test]
fn the_scaled_i_add_up_to_one() {
    for x in arguments() {
        assert!((weighted_sum(Bessel::SphericalIScaled, x, |i| i) - 1.0).abs() < 1e-13, "x={x}");
    }
}

#[test]
fn j_at_whole_multiples_of_pi_starts_with_an_exact_zero() {
    for k in [1.0, 2.0, -3.0, 4001.0, 1e15 + 1.0, 1e300] {
        let j = Bessel::SphericalJ.sequence(1, Argument::pi_times(k)).unwrap();
        let cosine = if k % 2.0 == 0.0 { 1.0 } else { -1.0 };
        assert_eq!(j[0], 0.0, "k={k}");
        assert!((j[1] * std::f64::consts::PI * k + cosine).abs() < 1e-15, "k={k}");
    }
}

#[test]
fn i_at_a_multiple_of_pi_has_the_unrounded_exponent() {
    // sinh(200π)/(200π), rounded to a double.
    let value = Bessel::SphericalI.value(0, Argument::pi_times(200.0)).unwrap();
    assert!((value / 5.9711901915486e269 - 1.0).abs() < 1e-15);
}
