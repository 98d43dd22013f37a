//! Bessel's and Weber's functions against their power series in big floats.

use olver::{Recurrence, Solution};

use crate::{bessel, neumann, weber};

/// The columns of the table.
const J: usize = 2;
const SCALED_I: usize = 3;
const WEBER: usize = 4;

/// The tabulated (n, value) of one function, for each x.
fn tabulated(column: usize) -> Vec<(f64, Vec<(usize, f64)>)> {
    let cells = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
    let rows: Vec<Vec<f64>> =
        include_str!("../tables/classical.csv").lines().skip(2).map(cells).collect();
    let values =
        |rows: &[Vec<f64>]| rows.iter().map(|row| (row[1] as usize, row[column])).collect();
    rows.chunk_by(|a, b| a[0] == b[0]).map(|rows| (rows[0][0], values(rows))).collect()
}

/// Checks errors against the estimate, and in epsilons of the largest value against `limit`.
fn measure(
    name: &str,
    column: usize,
    limit: f64,
    solve: impl Fn(f64, f64) -> Option<Solution<f64>>,
) {
    let mut errors = Vec::new();
    for (x, exact) in tabulated(column) {
        let Some(solution) = solve(x, exact[0].1) else { continue };
        let scale = solution.values().iter().fold(0.0, |max, y| y.abs().max(max));
        assert!(solution.error() < 1e-11 * scale, "{name} x={x}: {:e}", solution.error());
        for (n, value) in exact {
            let error = (solution.values()[n] - value).abs();
            assert!(error <= solution.error(), "{name} x={x} n={n}: {error:e}");
            errors.push(error / scale / f64::EPSILON);
        }
    }
    let peak = errors.iter().copied().fold(0.0, f64::max);
    println!(
        "{name}: peak {peak:.1}, mean {:.2}",
        errors.iter().sum::<f64>() / errors.len() as f64
    );
    assert!(peak < limit);
}

#[test]
fn bessel_j_by_a_weighted_sum() {
    measure("J", J, 50.0, |x, _| {
        Some(Recurrence::homogeneous(bessel(x)).solve_with_sum(neumann, 1.0, 1100).unwrap())
    });
}

#[test]
fn bessel_i_from_its_first_value() {
    measure("I", SCALED_I, 50.0, |x, first| {
        let recurrence = Recurrence::homogeneous(|n| (1.0, 2.0 * n as f64 / x, -1.0));
        Some(recurrence.solve(first, 1100).unwrap())
    });
}

#[test]
fn weber_from_its_first_value() {
    measure("E", WEBER, 50.0, |x, first| {
        let at_zero_of_j0 = (x - 2.4048).abs() < 1e-3;
        (!at_zero_of_j0).then(|| Recurrence::new(bessel(x), weber(x)).solve(first, 1100).unwrap())
    });
}

#[test]
fn a_decaying_solution_keeps_its_relative_accuracy_until_it_underflows() {
    for (x, exact) in tabulated(J) {
        let j = Recurrence::homogeneous(bessel(x)).solve_with_sum(neumann, 1.0, 5000).unwrap();
        for (n, value) in exact.into_iter().filter(|&(n, _)| n as f64 > x) {
            let allowed = 1e-13 * value.abs() + f64::MIN_POSITIVE;
            assert!((j.values()[n] - value).abs() < allowed, "x={x} n={n}");
        }
    }
}

#[test]
fn the_estimate_owns_up_to_a_first_value_at_a_zero() {
    let (x, exact) = &tabulated(J)[2];
    let j = Recurrence::homogeneous(bessel(*x)).solve(exact[0].1, 10).unwrap();
    assert!(j.error() > (j.values()[1] - exact[1].1).abs());
    assert!(j.error() > 0.1 * j.values()[1].abs());
}

#[test]
fn the_stopping_rule_meets_each_tolerance_and_estimates_its_error() {
    let (x, exact) = &tabulated(WEBER)[1];
    // The indices at which one term of Olver's series is first below the tolerance. The terms fall
    // in pairs here, and allowing for the tail can take one pair more.
    for (tolerance, index) in [(1e-2, 12), (1e-5, 14), (5e-9, 16), (1e-13, 20)] {
        let recurrence = Recurrence::new(bessel(*x), weber(*x)).with_tolerance(tolerance);
        let e = recurrence.solve(exact[0].1, 10).unwrap();
        let (n, value) = exact[5];
        let error = (e.values()[n] - value).abs();
        assert!(error < tolerance * value.abs(), "{tolerance:e}: {error:e}");
        let rounding = 2.0 * f64::EPSILON * value.abs();
        assert!((e.truncation_error() - error).abs() < 0.2 * error + rounding, "{tolerance:e}");
        assert!((index..=index + 2).contains(&e.truncation_index()), "{tolerance:e}");
    }
}
