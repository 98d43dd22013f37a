//! Series on an interval, against the functions they are fitted to.

use legendre_poly::{Error, Remainder, Resolution, Series, values};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::hold;

fn grid(a: f64, b: f64) -> impl Iterator<Item = f64> {
    (0..=200).map(move |k| a + (b - a) * f64::from(k) / 200.0)
}

fn distance(series: &Series, f: impl Fn(f64) -> f64) -> f64 {
    let (a, b) = series.interval();
    grid(a, b).map(|x| (series.value(x) - f(x)).abs()).fold(0.0, f64::max)
}

#[test]
fn a_fit_is_accurate_at_any_degree() {
    let errors = [24, 100, 500].into_iter().flat_map(|degree| {
        let series = Series::fit(-1.0, 3.0, degree, f64::cos).unwrap();
        grid(-1.0, 3.0).map(move |x| ((series.value(x) - x.cos()).abs(), vec![degree as f64, x]))
    });
    hold("fit", 1e-13, errors);
}

#[test]
fn a_polynomial_is_recovered() {
    // x² = (P₀ + 2P₂)/3.
    let square = Series::fit(-1.0, 1.0, 3, |x| x * x).unwrap();
    let exact = [1.0 / 3.0, 0.0, 2.0 / 3.0, 0.0];
    assert!(square.coefficients().iter().zip(exact).all(|(c, exact)| (c - exact).abs() < 1e-15));
    assert_eq!(Series::fit(0.0, 4.0, 0, |x| x).unwrap().coefficients(), [2.0]);
}

#[test]
fn clenshaw_matches_the_plain_sum_at_awkward_lengths() {
    let mut rng = StdRng::seed_from_u64(3);
    for len in [0, 1, 2, 15, 16, 17, 33, 100] {
        let mut draw = || (0..len).map(|_| rng.random_range(-1.0..1.0)).collect::<Vec<f64>>();
        let (series, points) = (Series::new(-1.0, 1.0, draw()).unwrap(), draw());
        let many = series.values(&points);
        assert_eq!(many.len(), len);
        for (x, sum) in points.into_iter().zip(many) {
            let terms = series.coefficients().iter().zip(values(len, x).unwrap());
            assert!(
                (sum - terms.map(|(c, p)| c * p).sum::<f64>()).abs() < 1e-13,
                "len={len} x={x}"
            );
            assert_eq!(sum, series.value(x));
        }
    }
}

#[test]
fn calculus_matches_closed_forms() {
    let sine = Series::fit(1.0, 6.0, 26, f64::sin).unwrap();
    assert!(distance(&sine.derivative().unwrap(), f64::cos) < 1e-12);
    assert!(distance(&sine.antiderivative().unwrap(), |x| 1f64.cos() - x.cos()) < 1e-14);
    assert!((sine.integral() - (1f64.cos() - 6f64.cos())).abs() < 1e-15);

    let constant = Series::new(0.0, 4.0, [3.0]).unwrap();
    assert_eq!(constant.derivative().unwrap().coefficients(), [0.0]);
    assert_eq!(constant.antiderivative().unwrap().value(4.0), 12.0);
}

#[test]
fn chopping_moves_no_value_by_more_than_the_tolerance() {
    let series = Series::new(0.0, 1.0, [1.0, 0.5, 0.0, -0.25, 0.125, 0.0]).unwrap();
    for (tolerance, degree) in [(-1.0, 5), (f64::NAN, 5), (0.0, 4), (0.3, 3), (0.375, 1), (9.0, 0)]
    {
        let chopped = series.chop(tolerance);
        assert_eq!(chopped.degree(), degree, "tolerance={tolerance}");
        assert!(distance(&chopped, |x| series.value(x)) <= tolerance.max(0.0));
    }
}

#[test]
fn an_adaptive_fit_meets_its_tolerance_or_says_so() {
    let runge = |x: f64| 1.0 / (1.0 + 25.0 * x * x);
    for (tolerance, most) in [(1e-4, 70), (1e-9, 130), (1e-13, 180)] {
        let series = Series::fit_to_tolerance(-1.0, 1.0, tolerance, runge).unwrap();
        assert!(distance(&series, runge) < tolerance && series.degree() < most, "{tolerance:e}");
    }
    let step = Series::fit_to_tolerance(-1.0, 2.0, 1e-6, f64::signum);
    assert!(matches!(step, Err(Error::Unresolved { degree: 4095, .. })));
}

#[test]
fn a_geometric_series_is_converging_unless_one_of_its_last_terms_is_nan() {
    let terms: [f64; 16] = std::array::from_fn(|n| 0.25_f64.powi(n as i32));
    let left_out = 0.25_f64.powi(16) / 0.75;
    let Remainder::Converging(estimate) = Resolution::of(&terms).remainder(0.0) else { panic!() };
    assert!((left_out..=2.0 * left_out).contains(&estimate), "{estimate:e}");
    for (lost, noise) in (10..16).flat_map(|lost| [(lost, 0.0), (lost, 1.0)]) {
        let mut terms = terms;
        terms[lost] = f64::NAN;
        let verdict = Resolution::of(&terms).remainder(noise);
        assert!(
            matches!(verdict, Remainder::Stalled(size) if size.is_nan()),
            "{lost}: {verdict:?}"
        );
    }
}

#[test]
fn the_widest_interval_does_not_overflow() {
    let line = Series::new(-f64::MAX, f64::MAX, [0.0, 1.0]).unwrap();
    assert_eq!((line.value(f64::MAX), line.integral()), (1.0, 0.0));
}
