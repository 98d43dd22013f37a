//! The complex functions and their derivatives.

use std::f64::consts::PI;

use charfn_simd::{
    Block, ComplexBlock, ComplexLanes, Dual, Field, Kernel, Lanes, Number, Real, Tracked,
    TrackedDual,
};
use num_complex::Complex64;
use rand::{RngExt, SeedableRng, rngs::StdRng};

use crate::PATHS;

const FUNCTIONS: usize = 14;

#[inline(always)]
fn functions<X: Field>(z: X) -> [X; FUNCTIONS] {
    [
        z.recip(),
        z.sqrt(),
        z.exp(),
        z.exp_m1(),
        z.exp_rel(),
        z.ln(),
        z.ln_1p(),
        z.ln_rel(),
        z.sin(),
        z.cos(),
        z.tan(),
        z.sinh(),
        z.cosh(),
        z.tanh(),
    ]
}

/// Each function and its derivative.
struct Functions(ComplexBlock);

impl Kernel for Functions {
    type Output = [[ComplexBlock; 2]; FUNCTIONS];

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Self::Output {
        let z = Dual::from(ComplexLanes::load(lanes, &self.0)) + Dual::variable(0.0, 1);
        functions(z).map(|f| [f.get().store(), f.slopes()[1].store()])
    }
}

/// Each derivative in tracked arithmetic, and its error.
struct TrackedSlopes(ComplexBlock);

impl Kernel for TrackedSlopes {
    type Output = [(ComplexBlock, Block); FUNCTIONS];

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Self::Output {
        let z = Tracked::exact(ComplexLanes::load(lanes, &self.0));
        functions(TrackedDual::new(z, z.constant(1.0)))
            .map(|f| (f.slope().get().store(), f.slope().error().store()))
    }
}

fn series(z: Complex64, coefficient: impl Fn(f64) -> f64) -> Complex64 {
    (0..80).rev().fold(Complex64::ZERO, |sum, n| sum * z + coefficient(f64::from(n)))
}

/// The same functions from `num-complex`, or from power series where that would cancel.
fn expected(z: Complex64) -> [[Complex64; 2]; FUNCTIONS] {
    let (exp_rel, ln_rel) = if z.norm() < 0.5 {
        let sign = |n: f64| (-1.0_f64).powf(n);
        (
            [
                series(z, |n| 1.0 / libm::tgamma(n + 2.0)),
                series(z, |n| (n + 1.0) / libm::tgamma(n + 3.0)),
            ],
            [series(z, |n| sign(n) / (n + 1.0)), series(z, |n| -sign(n) * (n + 1.0) / (n + 2.0))],
        )
    } else {
        let (e, l) = ((z.exp() - 1.0) / z, (z + 1.0).ln() / z);
        ([e, (z.exp() - e) / z], [l, ((z + 1.0).inv() - l) / z])
    };
    [
        [z.inv(), -(z * z).inv()],
        [z.sqrt(), 0.5 / z.sqrt()],
        [z.exp(), z.exp()],
        [exp_rel[0] * z, z.exp()],
        exp_rel,
        [z.ln(), z.inv()],
        [ln_rel[0] * z, (z + 1.0).inv()],
        ln_rel,
        [z.sin(), z.cos()],
        [z.cos(), -z.sin()],
        [z.sin() / z.cos(), z.cos().powi(-2)],
        [z.sinh(), z.cosh()],
        [z.cosh(), z.sinh()],
        [z.sinh() / z.cosh(), z.cosh().powi(-2)],
    ]
}

#[test]
fn complex_functions_and_slopes_match_num_complex() {
    let mut rng = StdRng::seed_from_u64(2);
    for _ in 0..1000 {
        let mut points: Vec<_> = (0..8)
            .map(|_| {
                Complex64::from_polar(
                    10f64.powf(rng.random_range(-20.0..0.6)),
                    rng.random_range(-PI..PI),
                )
            })
            .collect();
        points[0] = Complex64::new(rng.random_range(-4.0..4.0), rng.random_range(-4.0..4.0));
        points[1] = points[1] * 1e-3 - 1.0;
        for path in PATHS {
            let got = path.run(Functions(ComplexBlock::pack(&points)[0]));
            let tracked = path.run(TrackedSlopes(ComplexBlock::pack(&points)[0]));
            for (lane, &z) in points.iter().enumerate() {
                for (f, [value, slope]) in expected(z).into_iter().enumerate() {
                    // ln z vanishes at z = 1, where its error is absolute.
                    let scale = value.norm().max(f64::from(f == 5));
                    let miss = (got[f][0].get(lane) - value).norm();
                    assert!(
                        miss <= 4.0 * f64::EPSILON * scale,
                        "function {f} at {z} on {path:?}: {miss:e}"
                    );
                    let miss = (got[f][1].get(lane) - slope).norm();
                    assert!(miss <= 1e-12 * slope.norm(), "slope {f} at {z} on {path:?}: {miss:e}");
                    let (again, error) = (tracked[f].0.get(lane), tracked[f].1[lane]);
                    let (miss, ours) =
                        (miss.max((again - slope).norm()), 4.0 * f64::EPSILON * slope.norm());
                    assert!(
                        miss <= 2.0 * error + ours && error <= 1e-11 * slope.norm(),
                        "slope {f} at {z} on {path:?}: {miss:e} against {error:e}"
                    );
                }
            }
        }
    }
}

/// Every operator with each kind of number on each side, beside arithmetic on plain doubles.
#[inline(always)]
fn mixture<Z: Number>(z: Z, sigma: Z::Real) -> Z {
    let half = 0.25 * sigma.value() / sigma.value() + 0.25;
    let left = (sigma + z) * (sigma - z) + sigma * z + sigma / z + z / sigma;
    let constants = (1.0 - z) / 2.0 + (2.0 + z) * (3.0 / z) + half * z + (1.0 - sigma) / 4.0;
    left + constants + z.i() * z.powf(sigma) + z.powf(1.5) + z.powi(-5) + (z * 900.0).tanh()
}

struct Mixture(Complex64, f64);

impl Kernel for Mixture {
    type Output = [Complex64; 4];

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Self::Output {
        let z = ComplexLanes::new(lanes.splat(self.0.re), lanes.splat(self.0.im));
        [
            mixture(z, self.1),
            mixture(Dual::exact(z), Dual::variable(self.1, 0)).values(),
            mixture(Tracked::exact(z), self.1.into()).values(),
            mixture(TrackedDual::exact(z), TrackedDual::variable(self.1, 1.0)).values(),
        ]
        .map(|value| value.store().get(0))
    }
}

#[test]
fn numbers_parameters_and_constants_mix_in_either_order() {
    let (z, sigma) = (Complex64::new(0.9, -1.3), 0.3);
    let left = (sigma + z) * (sigma - z) + sigma * z + sigma / z + z / sigma;
    let constants = (1.0 - z) / 2.0 + (2.0 + z) * (3.0 / z) + 0.5 * z + (1.0 - sigma) / 4.0;
    let right = left + constants + Complex64::I * z.powf(sigma) + z.powf(1.5) + z.powi(-5) + 1.0;
    for found in PATHS.into_iter().flat_map(|path| path.run(Mixture(z, sigma))) {
        assert!((found - right).norm() < 1e-14, "{found} against {right}");
    }
}

#[test]
fn gamma_has_the_digamma_slope() {
    const EULER: f64 = 0.577_215_664_901_532_9;
    let at_half = Real::gamma(Dual::variable(0.5, 0));
    assert!((at_half.slopes()[0] + PI.sqrt() * (EULER + 4.0_f64.ln())).abs() < 1e-14);
}

/// (eᶻ − 1)/z written well, and so that it cancels: their difference, and the error each reports.
struct Cancellation(ComplexBlock);

impl Kernel for Cancellation {
    type Output = [Block; 3];

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Self::Output {
        let z = Tracked::new(ComplexLanes::load(lanes, &self.0), lanes);
        let (good, bad) = (z.exp_rel(), (z.exp() - z.constant(1.0)) / z);
        [(good.get() - bad.get()).norm_sqr().sqrt(), good.error(), bad.error()].map(V::store)
    }
}

#[test]
fn tracked_numbers_notice_cancellation() {
    let points: Vec<_> = (3..11).map(|n| Complex64::new(0.7, 0.3) / 10f64.powi(n)).collect();
    for path in PATHS {
        let [miss, good, bad] = path.run(Cancellation(ComplexBlock::pack(&points)[0]));
        for (lane, z) in points.iter().enumerate() {
            assert!(good[lane] < 4.0 * f64::EPSILON);
            assert!(miss[lane] <= bad[lane] && bad[lane] < 4.0 * f64::EPSILON / z.norm());
        }
    }
}
