//! The normal law on vectors, far into its tails.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use charfn_simd::{Block, Kernel, Lanes, normal};
use rand::{RngExt, SeedableRng, rngs::StdRng};

use crate::PATHS;

struct Functions(Block);

impl Kernel for Functions {
    type Output = [Block; 3];

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Self::Output {
        let x = lanes.load(&self.0);
        [normal::density(x), normal::cdf(x), normal::mills_ratio(x)].map(V::store)
    }
}

/// φ(x) and Φ(x) from `libm`, corrected to first order for the rounding of x² and of x/√2.
fn from_libm(x: f64) -> (f64, f64) {
    /// 1/√2 less the double that is nearest to it.
    const REST: f64 = -4.833_646_656_726_457e-17;
    let square = x * x;
    let density =
        libm::exp(-0.5 * square) * (1.0 - 0.5 * x.mul_add(x, -square)) / (2.0 * PI).sqrt();
    let argument = x * FRAC_1_SQRT_2;
    let lost = x.mul_add(FRAC_1_SQRT_2, -argument) + x * REST;
    (density, 0.5 * libm::erfc(-argument) + density * lost / FRAC_1_SQRT_2)
}

#[test]
fn the_normal_law_matches_libm_far_into_its_tails() {
    let mut rng = StdRng::seed_from_u64(1);
    for round in 0..20_000 {
        let reach = [1e-3, 1.0, 6.0, 37.0][round % 4];
        let xs = std::array::from_fn(|_| rng.random_range(-reach..reach));
        for path in PATHS {
            let got = path.run(Functions(xs));
            for (lane, &x) in xs.iter().enumerate() {
                let (density, cdf) = from_libm(x);
                for (f, want) in [density, cdf, from_libm(-x.abs()).1 / density].iter().enumerate()
                {
                    let error = (got[f][lane] / want - 1.0).abs() / f64::EPSILON;
                    assert!(error <= 8.0, "function {f} at {x} on {path:?}: {error} ε");
                }
            }
        }
    }
}

#[test]
fn the_normal_law_has_its_limits_and_nan_passes_through() {
    for path in PATHS {
        let xs = [0.0, 1e9, 1e26, -50.0, -1e300, f64::NEG_INFINITY, f64::INFINITY, f64::NAN];
        let [density, cdf, ratio] = path.run(Functions(xs));
        assert_eq!(density[..7], [normal::PEAK, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
        assert_eq!(cdf[1..7], [1.0, 1.0, 0.0, 0.0, 0.0, 1.0]);
        assert!((cdf[0] - 0.5).abs() <= f64::EPSILON);
        assert!((1..3).all(|lane| (ratio[lane] * xs[lane] - 1.0).abs() <= 8.0 * f64::EPSILON));
        assert!(density[7].is_nan() && cdf[7].is_nan() && ratio[7].is_nan());
    }
}
