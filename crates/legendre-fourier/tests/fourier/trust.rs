//! Sources that are inexact, or are asked for what they do not know.

use legendre_fourier::charfn_simd::{Block, ComplexBlock, LANES};
use legendre_fourier::{
    Characteristic, Chernoff, Complex64, CumulantFunction, Error, Integrand, Method, Points, Shape,
    Side, Source, Spectrum, Targets, expectations,
};

use crate::{assert_covers, normal, normal_tail};

/// The normal law of deviation 1, whose logarithm is too low by `error(z)` and says so.
struct Inexact<F>(F);

impl<F: Fn(Complex64) -> f64> Source for Inexact<F> {
    fn sample(&self, points: &[ComplexBlock], logs: &mut [ComplexBlock]) {
        normal(1.0).sample(points, logs);
        for (z, log) in points.iter().zip(logs) {
            (0..LANES).for_each(|lane| log.re[lane] -= (self.0)(z.get(lane)));
        }
    }

    fn strip(&self) -> (f64, f64) {
        (f64::NEG_INFINITY, f64::INFINITY)
    }

    fn sample_with_errors(
        &self,
        points: &[ComplexBlock],
        logs: &mut [ComplexBlock],
        errors: &mut [Block],
    ) {
        normal(1.0).sample_with_errors(points, logs, errors);
        self.sample(points, logs);
        for (z, error) in points.iter().zip(errors) {
            (0..LANES).for_each(|lane| error[lane] += (self.0)(z.get(lane)));
        }
    }
}

const POINTS: [f64; 4] = [-3.0, -0.5, 0.2, 4.0];

#[test]
fn a_stated_error_of_any_size_is_carried_or_gives_no_result() {
    for power in -14..=20 {
        let size = 10_f64.powi(power);
        let source = Inexact(|z: Complex64| size * (z * (z - 1.0)).norm());
        let limit = if power <= -6 { 1e-11 + 100.0 * size } else { f64::INFINITY };
        let steps = expectations(&source, Shape::Step, Side::Above, &POINTS, 1e-12);
        let inverses = Spectrum::new(&source, 0.0).and_then(|spectrum| spectrum.at(&POINTS));
        let tails = inverses.map(|inverses| inverses.iter().map(|inverse| inverse.tail).collect());
        for found in [steps, tails] {
            let Ok(found) = found else {
                assert!(power > -3 && found == Err(Error::LostDigits), "{size}: {found:?}");
                continue;
            };
            for (k, found) in POINTS.into_iter().zip(found) {
                assert_covers(found, normal_tail(k + 0.5), limit, (size, k));
            }
        }
    }
}

#[test]
fn an_error_only_in_the_far_moments_lengthens_the_period() {
    let is_far_moment = |z: Complex64| z.im == 0.0 && (z.re - 0.5).abs() > 2.0;
    let source = Inexact(|z| if is_far_moment(z) { 12.0 } else { 0.0 });
    let found = expectations(&source, Shape::Step, Side::Above, &[-0.5, 0.2], 1e-9).unwrap();
    for (k, found) in [-0.5, 0.2].into_iter().zip(found) {
        assert_covers(found, normal_tail(k + 0.5), 1e-9, k);
    }
}

#[test]
fn digits_lost_only_at_high_frequencies_leave_a_bound_on_the_rest() {
    let source = Inexact(|z: Complex64| if z.im > 3.0 { 1e9 } else { 0.0 });
    let found = expectations(&source, Shape::Step, Side::Above, &POINTS, 1e-12).unwrap();
    for (k, found) in POINTS.into_iter().zip(found) {
        assert_covers(found, normal_tail(k + 0.5), 1.0, k);
        assert!(found.error > 1e-6);
    }
}

#[test]
fn chernoff_gives_no_bound_where_the_transform_is_not_real() {
    let overstated = CumulantFunction::new(|z: Complex64| -(1.0 - 0.25 * z).ln(), -9.0, 9.0);
    let bounds = Chernoff::probe(&overstated, [-8.0, 0.0, 1.0, 2.0, 3.9, 4.0, 4.1, 8.0]);
    assert_eq!(
        bounds.map(|bound| bound.log_bound(1.0).is_finite()),
        [1, 1, 1, 1, 1, 0, 0, 0].map(|bit| bit == 1)
    );
    assert!((bounds[3].log_bound(1.0) - (2_f64.ln() - 2.0)).abs() < 1e-14);
}

#[test]
fn nothing_is_claimed_outside_the_strip() {
    let is_unbounded = |source: &dyn Source| {
        Chernoff::probe(source, [3.0; LANES])[0].log_bound(1.0) == f64::INFINITY
    };
    // This formula is real and finite on both sides of its pole at 2.
    let poisson = CumulantFunction::new(|z| z * (z - 1.0) / (2.0 - z), f64::NEG_INFINITY, 2.0);
    let cauchy = Characteristic::new(|u: f64| (-u).exp().into());
    assert!(is_unbounded(&poisson) && is_unbounded(&cauchy));

    let (points, targets) = (Points::new(&POINTS).unwrap(), Targets::all(1e-9));
    let along =
        |alpha| Integrand::new(&poisson, Shape::Step).invert_along(alpha, &points, |_| targets);
    let planned = Integrand::new(&cauchy, Shape::Step).invert(&points, targets).unwrap();
    for inversion in
        [0.0, 1.0, 2.0, 3.0, f64::NEG_INFINITY, f64::NAN].map(along).into_iter().chain([planned])
    {
        assert_eq!(
            (inversion.method(), inversion.integral(3, 0).error),
            (Method::BadContour, f64::INFINITY)
        );
    }
}
