//! Recurrences whose solutions are known exactly.

use num_complex::{Complex32, Complex64};
use olver::Recurrence;

use crate::{bessel, distance, neumann};

#[test]
fn fibonacci_is_dominant_and_the_golden_ratio_minimal() {
    let recurrence = Recurrence::homogeneous(|_| (-1.0, 1.0, 1.0));
    assert_eq!(recurrence.clone().forward(0.0, 1.0, 50).unwrap()[50], 12_586_269_025.0);
    assert_eq!(recurrence.clone().forward(7.0, 1.0, 0).unwrap(), [7.0]);
    let ratio = (1.0 - 5f64.sqrt()) / 2.0;
    let minimal = recurrence.solve(1.0, 1000).unwrap().into_values();
    assert_eq!(minimal.len(), 1001);
    assert!((minimal[1000] / ratio.powi(1000) - 1.0).abs() < 1e-12);
}

#[test]
fn gamblers_ruin_converges_slowly_and_the_estimate_knows() {
    let (win, lose): (f64, f64) = (0.505, 0.495);
    let recurrence = Recurrence::homogeneous(|_| (lose, 1.0, win)).with_tolerance(1e-6);
    let ruin = recurrence.solve(1.0, 40).unwrap();
    let exact: Vec<_> = (0..=40).map(|n| (lose / win).powi(n)).collect();
    let error = distance(ruin.values(), &exact);
    assert!(error < 1e-6 && (0.9..1.1).contains(&(ruin.error() / error)), "{error:e}");
}

#[test]
fn a_bounded_solution_needs_no_decay() {
    // 2⁻ⁿ and 3ⁿ solve the homogeneous equation, and the constant 1 this one.
    let y = Recurrence::new(|_| (1.5, 3.5, 1.0), |_| -1.0).solve(2.0, 5000).unwrap();
    let exact: Vec<_> = (0..=5000).map(|n| 1.0 + 0.5f64.powi(n)).collect();
    assert!(distance(y.values(), &exact) < 1e-15);
}

#[test]
fn a_growing_minimal_solution_is_found() {
    let y = Recurrence::homogeneous(|_| (6.0, 5.0, 1.0)).solve(1e-300, 1900).unwrap();
    let exact = 1e-300 * 2f64.powi(950) * 2f64.powi(950);
    assert!((y.values()[1900] / exact - 1.0).abs() < 1e-12);
}

#[test]
fn spherical_bessel_at_a_multiple_of_pi_by_a_weighted_sum() {
    // j₀ vanishes, but j₀ − x·j₁ = cos x = 1.
    let x = 100.0 * std::f64::consts::PI;
    let recurrence = Recurrence::homogeneous(|n| (1.0, (2 * n + 1) as f64 / x, 1.0));
    let j = recurrence.solve_with_sum(|n| *[1.0, -x].get(n).unwrap_or(&0.0), 1.0, 2).unwrap();
    assert!(distance(j.values(), &[0.0, -1.0 / x, -3.0 / (x * x)]) < 1e-15);
}

#[test]
fn complex_roots_in_both_precisions() {
    let (small, large) = (Complex64::new(0.3, -0.8), Complex64::new(-1.0, 1.1));
    let y = Recurrence::homogeneous(|_| (small * large, small + large, Complex64::ONE));
    let y = y.solve_with_sum(|_| Complex64::ONE, 1.0 / (1.0 - small), 60).unwrap();
    assert!((y.values()[60] / small.powi(60) - 1.0).norm() < 1e-13);

    let (small, large) = (Complex32::new(0.3, -0.8), Complex32::new(-1.0, 1.1));
    let y = Recurrence::homogeneous(|_| (small * large, small + large, Complex32::ONE));
    assert!((y.solve(Complex32::ONE, 9).unwrap().values()[9] - small.powi(9)).norm() < 1e-6);
}

#[test]
fn scaling_the_rows_changes_nothing() {
    let solve = |scale: f64| {
        let rows = |n| bessel(30.0)(n);
        let scaled = |n| (scale * rows(n).0, scale * rows(n).1, scale * rows(n).2);
        Recurrence::homogeneous(scaled).solve_with_sum(neumann, 1.0, 50).unwrap().into_values()
    };
    assert!(distance(&solve(1e-290), &solve(1.0)) < 1e-14);
    assert!(distance(&solve(1e290), &solve(1.0)) < 1e-14);
}

#[test]
fn zero_data_give_zero_and_one_value_can_be_asked_for() {
    let zero = Recurrence::homogeneous(bessel(3.0)).solve(0.0, 4).unwrap();
    assert_eq!((zero.values(), zero.error()), (&[0.0; 5][..], 0.0));
    let j0 = Recurrence::homogeneous(bessel(1.0)).solve_with_sum(neumann, 1.0, 0).unwrap();
    assert!((j0.values()[0] - 0.765_197_686_557_966_6).abs() < 1e-15);
}

#[test]
fn closures_see_each_index_once_in_order() {
    let mut seen = Vec::new();
    let source = |n| {
        seen.push(n);
        1.0
    };
    Recurrence::new(bessel(5.0), source).solve(1.0, 8).unwrap();
    assert!(seen.len() > 8 && seen.iter().copied().eq(1..=seen.len()));
}
