//! Random systems against `nalgebra`'s dense LU with full pivoting.

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;
use olver::{Lu, Recurrence};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

/// Long enough for the truncation to be below rounding.
const SIZE: usize = 70;

/// Rows before this one are not diagonally dominant, so small pivots occur.
const DOMINANT_FROM: usize = 12;

struct System {
    rows: Vec<(Complex64, Complex64, Complex64)>,
    sources: Vec<Complex64>,
    weights: Vec<Complex64>,
}

impl System {
    /// The seed's bits choose real or complex, homogeneous or not, and the normalisation.
    fn random(seed: u64) -> Self {
        let [complex, forced, summed] = [1, 2, 4].map(|bit| f64::from(seed & bit != 0));
        let mut rng = StdRng::seed_from_u64(seed);
        let mut draw =
            || Complex64::new(rng.random_range(-1.0..1.0), complex * rng.random_range(-1.0..1.0));
        let diagonal = |n| if n < DOMINANT_FROM { 0.0 } else { 6.0 };
        let rows = (0..SIZE).map(|n| (draw(), draw() + diagonal(n), draw())).collect();
        let sources = (0..SIZE).map(|n| draw() * forced * 0.4f64.powi(n as i32)).collect();
        let mut weights: Vec<_> = (0..SIZE).map(|_| draw() * summed).collect();
        weights[0] = Complex64::ONE;
        Self { rows, sources, weights }
    }

    /// The first `size` unknowns, when the weighted sum is 1 and the next unknown is `end`.
    fn solve(&self, size: usize, end: Complex64) -> DVector<Complex64> {
        let matrix = DMatrix::from_fn(size, size, |n, k| match k as isize - n as isize {
            _ if n == 0 => self.weights[k],
            -1 => self.rows[n].0,
            0 => -self.rows[n].1,
            1 => self.rows[n].2,
            _ => Complex64::ZERO,
        });
        let mut side = DVector::from_row_slice(&self.sources[..size]);
        side[0] = Complex64::ONE;
        side[size - 1] -= self.rows[size - 1].2 * end;
        matrix.full_piv_lu().solve(&side).unwrap()
    }
}

fn relative_distance(values: &[Complex64], dense: &DVector<Complex64>) -> f64 {
    let gaps = values.iter().zip(dense.iter()).map(|(ours, theirs)| (ours - theirs).norm());
    gaps.fold(0.0, f64::max) / dense.camax()
}

#[test]
fn olver_matches_a_dense_solve() {
    for seed in 0..200 {
        let system = System::random(seed);
        let recurrence = Recurrence::new(|n| system.rows[n], |n| system.sources[n]);
        let ours = recurrence.solve_with_sum(|n| system.weights[n], Complex64::ONE, 15).unwrap();
        let error = relative_distance(ours.values(), &system.solve(SIZE, Complex64::ZERO));
        assert!(error < 1e-11, "seed {seed}: {error:e}");
    }
}

#[test]
fn one_factorisation_serves_many_ends() {
    for seed in (0..80).filter(|seed| seed & 4 == 0) {
        let system = System::random(seed);
        let lu = Lu::new(|n| system.rows[n], 20).unwrap();
        for end in [Complex64::ZERO, Complex64::new(2.0, -1.0)] {
            let ours = lu.solve(Complex64::ONE, end, |n| system.sources[n]).unwrap();
            let error = relative_distance(&ours, &system.solve(20, end));
            assert!(ours[20] == end && error < 1e-11, "seed {seed}: {error:e}");
        }
    }
}

#[test]
fn a_tiny_pivot_costs_no_accuracy() {
    let mut system = System::random(2);
    system.rows[1].1 = Complex64::from(1e-15);
    let recurrence = Recurrence::new(|n| system.rows[n], |n| system.sources[n]);
    let ours = recurrence.solve(Complex64::ONE, 15).unwrap();
    assert!(relative_distance(ours.values(), &system.solve(SIZE, Complex64::ZERO)) < 1e-13);
}
