//! The real functions on vectors.

use charfn_simd::{Block, Kernel, Lanes};
use rand::{RngExt, SeedableRng, rngs::StdRng};

use crate::PATHS;

struct Functions(Block, Block);

impl Kernel for Functions {
    type Output = [Block; 7];

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Self::Output {
        let (x, y) = (lanes.load(&self.0), lanes.load(&self.1));
        let (sin, cos) = x.sin_cos();
        [x.exp(), x.exp_m1(), x.ln(), x.ln_1p(), sin, cos, y.atan2(x)].map(V::store)
    }
}

#[test]
fn real_functions_match_libm_within_two_epsilons() {
    let mut rng = StdRng::seed_from_u64(1);
    for round in 0..20_000 {
        let decades = [1.0, 3.0, 6.0, 300.0][round % 4];
        let mut draw =
            |_| rng.random_range(-1.0..1.0) * 10f64.powf(rng.random_range(-decades..decades));
        let (xs, ys) = (std::array::from_fn(&mut draw), std::array::from_fn(&mut draw));
        for path in PATHS {
            let got = path.run(Functions(xs, ys));
            for (lane, (&x, &y)) in xs.iter().zip(&ys).enumerate() {
                let phase_scale = if x.abs() < 1e6 { x.abs().min(1.0) } else { x.abs() };
                assert!((got[4][lane].hypot(got[5][lane]) - 1.0).abs() < 1e-15);
                let cases = [
                    (x.abs() < 708.0, libm::exp(x), 0.0),
                    (x < 709.0, libm::expm1(x), 0.0),
                    (x > 1e-307, libm::log(x), 0.0),
                    (x > -1.0, libm::log1p(x), 0.0),
                    (x.abs() < 1e15, libm::sin(x), phase_scale),
                    (x.abs() < 1e15, libm::cos(x), phase_scale),
                    (true, libm::atan2(y, x), 1e-300),
                ];
                for (f, (defined, want, scale)) in cases.into_iter().enumerate() {
                    let (got, allowed) = (got[f][lane], 2.0 * f64::EPSILON * want.abs().max(scale));
                    assert!(
                        !defined || (got - want).abs() <= allowed,
                        "function {f} at {x:e}, {y:e} on {path:?}: {got:e}, want {want:e}"
                    );
                }
            }
        }
    }
}

#[test]
fn special_values_saturate_and_nan_passes_through() {
    const INF: f64 = f64::INFINITY;
    for path in PATHS {
        let xs = [0.0, -1.0, INF, -INF, 800.0, -800.0, f64::MAX, f64::NAN];
        let got = path.run(Functions(xs, [0.0; 8]));
        let [exp, exp_m1, ln, ln_1p, sin, _, angle] = got;
        assert_eq!(exp[2..7], [INF, 0.0, INF, 0.0, INF]);
        assert_eq!(exp_m1[2..6], [INF, -1.0, INF, -1.0]);
        assert_eq!([ln[0], ln[2], ln_1p[1], ln_1p[2]], [-INF, INF, -INF, INF]);
        assert_eq!([ln[6], ln_1p[6]], [f64::MAX.ln(); 2]);
        assert_eq!(angle[..2], [0.0, std::f64::consts::PI]);
        assert!(ln[1].is_nan() && ln_1p[5].is_nan() && sin[2].is_nan());
        assert!(got.iter().all(|function| function[7].is_nan()));
    }
}
