//! The Fourier identity.

use legendre_poly::{GaussLegendre, fourier_integrals, value};
use num_complex::Complex64;

use crate::{hold, rows};

#[test]
fn complex_frequencies_match_high_precision() {
    let table = rows(include_str!("../tables/fourier.csv"));
    let errors = table.into_iter().filter(|row| row[5].is_normal()).flat_map(|row| {
        let (lambda, n) = (Complex64::new(row[0], row[1]), row[2] as usize);
        [n, 400].map(|degree| {
            let ours = fourier_integrals(degree, lambda).unwrap()[n];
            ((ours - Complex64::new(row[3], row[4])).norm() / row[5], row.clone())
        })
    });
    hold("Fourier", 1e-13, errors);
}

#[test]
fn the_identity_matches_quadrature() {
    let rule = GaussLegendre::new(80).unwrap();
    for (re, im) in [(0.0, 0.0), (5.5, 0.0), (-31.0, 0.0), (0.0, 1.5), (12.0, -2.0)] {
        let lambda = Complex64::new(re, im);
        for (n, ours) in fourier_integrals(40, lambda).unwrap().into_iter().enumerate() {
            let term = |(t, w)| w * value(n, t).unwrap() * (Complex64::I * lambda * t).exp();
            let direct: Complex64 = rule.on(-1.0, 1.0).map(term).sum();
            assert!((ours - direct).norm() < 1e-14, "lambda={lambda} n={n}");
        }
    }
}

#[test]
fn the_corners_of_the_domain_start_from_the_closed_forms() {
    for re in [0.0, 1e-300, 1e-7, 1.0, 900.0, 1e5, 1e12, -1e150] {
        for im in [5e-324, -1e-200, 1.0, 700.0, -700.0] {
            let lambda = Complex64::new(re, im);
            let ours = fourier_integrals(1000, lambda).unwrap();
            assert!(ours.iter().all(|integral| integral.is_finite()), "lambda={lambda}");
            if lambda.norm() >= 1.0 {
                let j1 = (lambda.sin() * lambda.finv() - lambda.cos()) * lambda.finv();
                let gap = (ours[1] - 2.0 * Complex64::I * j1).norm();
                assert!(gap < 1e-14 * (ours[0].norm() + ours[1].norm()), "lambda={lambda}");
            }
        }
    }
}
