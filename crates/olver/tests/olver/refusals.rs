//! Each way to fail has its own error.

use olver::{Error, Lu, MAX_INDEX, Recurrence};

use crate::bessel;

#[test]
fn a_zero_pivot_is_a_breakdown() {
    let zero_diagonal = Recurrence::homogeneous(|_| (1.0, 0.0, 1.0)).solve(1.0, 3);
    assert_eq!(zero_diagonal.unwrap_err(), Error::Breakdown { index: 1 });
    let zero_weight = Recurrence::homogeneous(bessel(1.0)).solve_with_sum(|n| n as f64, 1.0, 3);
    assert_eq!(zero_weight.unwrap_err(), Error::Breakdown { index: 0 });
    let first_order = Recurrence::homogeneous(|_| (1.0, 1.0, 0.0)).forward(1.0, 1.0, 3);
    assert_eq!(first_order.unwrap_err(), Error::Breakdown { index: 1 });
}

#[test]
fn without_a_minimal_solution_there_is_no_convergence() {
    // Chebyshev's recurrence inside [−1, 1], and its double root at the end.
    for b in [0.6, 2.0] {
        let result = Recurrence::homogeneous(|_| (1.0, b, 1.0)).with_limit(5000).solve(1.0, 3);
        assert!(matches!(result, Err(Error::NoConvergence { limit: 5000, .. })), "b={b}");
    }
}

#[test]
fn overflow_is_reported() {
    let powers = Recurrence::homogeneous(|_| (6.0, 5.0, 1.0));
    assert!(matches!(powers.clone().solve(1.0, 2000), Err(Error::Overflow { .. })));
    assert!(matches!(powers.forward(1.0, 3.0, 2000), Err(Error::Overflow { .. })));
}

#[test]
fn bad_input_is_named() {
    let good = || Recurrence::homogeneous(bessel(1.0));
    let messages = [
        (good().solve(f64::NAN, 3), "y is NaN or infinite at n = 0"),
        (good().solve_with_sum(|_| 1.0, f64::INFINITY, 3), "sum is NaN"),
        (good().solve_with_sum(|n| 1.0 / (2.0 - n as f64), 1.0, 3), "weight is NaN"),
        (good().with_tolerance(0.0).solve(1.0, 3), "tolerance is 0.0"),
        (good().with_tolerance(f64::NAN).solve(1.0, 3), "tolerance is NaN"),
        (good().with_limit(3).solve(1.0, 3), "limit is 3"),
        (good().solve(1.0, usize::MAX), "last is"),
        (Recurrence::homogeneous(bessel(0.0)).solve(1.0, 3), "b is NaN or infinite at n = 1"),
        (Recurrence::new(bessel(1.0), |_| f64::NAN).solve(1.0, 3), "d is NaN"),
    ];
    for (result, start) in messages {
        let message = result.unwrap_err().to_string();
        assert!(message.starts_with(start), "{message}");
    }
    assert!(matches!(Lu::new(bessel(1.0), 0), Err(Error::Index { .. })));
    assert!(matches!(good().forward(0.0, 1.0, MAX_INDEX + 1), Err(Error::Index { .. })));
}
