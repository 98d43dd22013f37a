use std::f64::consts::PI;

use charfn_simd::{
    Block, ComplexBlock, ComplexLanes, Dual, Field, Kernel, Lanes, Number, Real, Tracked,
};
use num_complex::Complex64;
use rand::{RngExt, SeedableRng, rngs::StdRng};

use crate::PATHS;

/// Each function and its derivative.
struct Functions(ComplexBlock);

impl Kernel for Functions {
    type Output = [[ComplexBlock; 2]; 8];

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Self::Output {
        let z = Dual::from(ComplexLanes::load(lanes, &self.0)) + Dual::variable(0.0, 1);
        [z.recip(), z.sqrt(), z.exp(), z.exp_m1(), z.exp_rel(), z.ln(), z.ln_1p(), z.ln_rel()]
            .map(|f| [f.get().store(), f.slopes()[1].store()])
    }
}

fn series(z: Complex64, coefficient: impl Fn(f64) -> f64) -> Complex64 {
    (0..80).rev().fold(Complex64::ZERO, |sum, n| sum * z + coefficient(f64::from(n)))
}

/// The same functions from `num-complex`, or from power series where that would cancel.
fn expected(z: Complex64) -> [[Complex64; 2]; 8] {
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
                }
            }
        }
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
