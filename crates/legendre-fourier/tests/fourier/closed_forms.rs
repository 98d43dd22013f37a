//! Expectations, densities and tails of laws that have them in closed form.

use std::f64::consts::PI;

use legendre_fourier::{
    Characteristic, Complex64, CumulantFunction, Error, Integrand, Method, Multiplier, Points,
    Shape, Side, Spectrum, Targets, expectations,
};

use crate::{assert_covers, normal, normal_tail};

#[test]
fn normal_expectations_on_both_sides() {
    // Few points are summed directly, and many through Legendre series.
    for (s, count) in [(1e-3, 3), (0.3, 1), (0.3, 700), (3.0, 20)] {
        let points: Vec<_> = (0..count).map(|i| 4.0 * s * (1.0 + f64::from(i)).sin()).collect();
        for side in [Side::Above, Side::Below] {
            let step = |k: f64| normal_tail(side.sign() * (k / s + 0.5 * s));
            let exponential = |k: f64| normal_tail(side.sign() * (k / s - 0.5 * s));
            let ramp = |k: f64| side.sign() * (exponential(k) - k.exp() * step(k));
            let exact: [(Shape, &dyn Fn(f64) -> f64); 3] = [
                (Shape::Step, &step),
                (Shape::ExponentialStep, &exponential),
                (Shape::Ramp, &ramp),
            ];
            for (shape, exact) in exact {
                let found = expectations(&normal(s), shape, side, &points, 1e-9).unwrap();
                for (&k, found) in points.iter().zip(found) {
                    assert_covers(found, exact(k), 1e-9, (s, side, shape, k));
                }
            }
        }
    }
}

/// The derivative of a ramp in a shift of X is the exponential step on its side.
#[test]
fn a_derivative_has_its_own_residues() {
    let (source, points) = (normal(0.3), [-0.7, 0.0, 0.4]);
    let columns = [Multiplier::ONE, Multiplier::polynomial(0.0, 1.0, 0.0)];
    let integrand = Integrand::new(&source, Shape::Ramp).with_multipliers(&columns);
    for side in [Side::Above, Side::Below] {
        let rows = integrand.expectations(side, &points, Targets::all(1e-9)).unwrap();
        for (k, row) in points.into_iter().zip(rows) {
            let exact = side.sign() * normal_tail(side.sign() * (k / 0.3 - 0.15));
            assert_covers(row[1], exact, 1e-9, (side, k));
        }
    }
}

#[test]
fn a_transform_that_hardly_decays_takes_the_expansion_in_frequency() {
    // A gamma law of shape ½ and rate 4, shifted to give m(1) = 1.
    let shift = 0.5 * 0.75_f64.ln();
    let log = |z: Complex64| -0.5 * (1.0 - 0.25 * z).ln() + shift * z;
    let gamma = CumulantFunction::new(log, f64::NEG_INFINITY, 4.0);
    let points = [-1.0, shift + 1e-6, 0.0, 2.0];
    let integrand = Integrand::new(&gamma, Shape::Step);
    let inversion = integrand.invert(&Points::new(&points).unwrap(), Targets::all(1e-10)).unwrap();
    assert_eq!(inversion.method(), Method::Filon);
    let found = expectations(&gamma, Shape::Step, Side::Above, &points, 1e-10).unwrap();
    for (k, found) in points.into_iter().zip(found) {
        assert_covers(found, libm::erfc((4.0 * (k - shift)).max(0.0).sqrt()), 1e-10, k);
    }
}

#[test]
fn the_saddle_point_keeps_relative_accuracy_with_derivatives() {
    let (source, x) = (normal(1.0), 30.0);
    let columns = [Multiplier::ONE, Multiplier::polynomial(0.0, 1.0, 0.0)];
    let integrand = Integrand::new(&source, Shape::Step).with_multipliers(&columns);
    let points = Points::new(&[x - 0.5]).unwrap();
    let inversion = integrand.invert_along(integrand.saddle(x), &points, |_| Targets::all(0.0));
    let exact = [normal_tail(x), (-0.5 * x * x).exp() / (2.0 * PI).sqrt()];
    for (column, exact) in exact.into_iter().enumerate() {
        assert_covers(inversion.integral(0, column), exact, 1e-10 * exact, column);
    }
}

#[test]
fn bare_characteristic_functions() {
    let points = [-300.0, -2.0, 0.01, 0.7, 3.1, 1e4];
    let check = |phi: &dyn Fn(f64) -> Complex64, density: &dyn Fn(f64) -> f64, name: &str| {
        let inverses = Spectrum::new(&Characteristic::new(phi), 0.0).unwrap().at(&points).unwrap();
        for (&x, inverse) in points.iter().zip(&inverses) {
            assert_covers(inverse.density, density(x), 1e-12, (name, x));
        }
        inverses
    };
    let cauchy = check(&|u| (-u).exp().into(), &|x| 1.0 / (PI * (1.0 + x * x)), "Cauchy");
    for (x, inverse) in points.into_iter().zip(cauchy) {
        assert_covers(inverse.tail, 1_f64.atan2(x) / PI, 1e-13, x);
    }
    let laplace = |u: f64| Complex64::cis(3.0 * u) / (1.0 + u * u);
    check(&laplace, &|x| 0.5 * (-(x - 3.0).abs()).exp(), "Laplace");
    // Pólya's transform has a kink at a round frequency, and Lévy's an infinite slope at 0.
    let polya = |x: f64| 2.0 * (0.5 * x).sin().powi(2) / (PI * x * x);
    check(&|u| (1.0 - u).max(0.0).into(), &polya, "Pólya");
    let levy =
        |x: f64| if x > 0.0 { (-0.5 / x).exp() / (2.0 * PI * x.powi(3)).sqrt() } else { 0.0 };
    let inverses = check(&|u| (u.sqrt() * Complex64::new(-1.0, 1.0)).exp(), &levy, "Lévy");
    assert_covers(inverses[5].tail, libm::erf((0.5e-4_f64).sqrt()), 1e-12, "Lévy's tail");
}

#[test]
fn a_line_off_the_axis_serves_its_own_tail() {
    for (alpha, x) in [(12.0, 12.0), (-12.0, -13.0)] {
        let inverse = Spectrum::new(&normal(1.0), alpha).unwrap().at(&[x]).unwrap()[0];
        let exact = normal_tail((x + 0.5_f64).abs());
        assert_covers(inverse.tail, exact.copysign(alpha), 1e-11 * exact, alpha);
    }
}

#[test]
fn a_derivative_of_the_normal_density_is_hermites() {
    let inverse = Spectrum::of_derivative(&normal(1.0), 3).unwrap().at(&[1.5]).unwrap()[0];
    let density = (-2_f64).exp() / (2.0 * PI).sqrt();
    assert_covers(inverse.density, -2.0 * density, 1e-13, "third");
    assert_covers(inverse.tail, -3.0 * density, 1e-13, "minus the second");
}

/// The density of the chi-squared law is infinite at 0, and it is the integral of its own derivative.
#[test]
fn the_integral_of_a_derivative_is_no_probability() {
    let chi_squared =
        CumulantFunction::new(|z| -0.5 * (1.0 - 2.0 * z).ln(), f64::NEG_INFINITY, 0.5);
    let inverses = Spectrum::of_derivative(&chi_squared, 1).unwrap().at(&[0.0, 1.0]).unwrap();
    assert_eq!(inverses[0].tail.error, f64::INFINITY);
    assert_covers(inverses[1].tail, -(-0.5_f64).exp() / (2.0 * PI).sqrt(), 1e-9, "at 1");
}

#[test]
fn bad_arguments_are_named() {
    let field = |error| match error {
        Some(Error::Input { field, .. }) => field,
        other => panic!("{other:?}"),
    };
    let steps = |points: &[f64], tolerance| {
        expectations(&normal(1.0), Shape::Step, Side::Above, points, tolerance).err()
    };
    assert_eq!(field(steps(&[], 1e-9)), "the number of points");
    assert_eq!(field(steps(&[0.0, f64::NAN], 1e-9)), "a point");
    assert_eq!(field(steps(&[0.0], f64::NAN)), "tolerance");
    let unshifted = CumulantFunction::new(|z| z * z, -9.0, 9.0);
    assert_eq!(
        field(expectations(&unshifted, Shape::Step, Side::Above, &[0.0], 1.0).err()),
        "ln m(1)"
    );
    assert_eq!(field(Spectrum::new(&unshifted, 10.0).err()), "alpha");
    assert_eq!(Spectrum::new(&normal(0.0), 0.0).err(), Some(Error::Certain));
    let lattice = Characteristic::new(|u: f64| u.cos().into());
    assert_eq!(Spectrum::new(&lattice, 0.0).err(), Some(Error::TooManyPeaks));
}
