//! Even sums and their interpolants, in a kernel, against Black's formula.

use legendre_fourier::charfn_simd::{Kernel, LANES, Lanes, Path};
use legendre_fourier::{Approx, EvenSum, Extent, Integrand, Interpolant, PointBlock, Shape};

use crate::{assert_covers, normal, normal_tail};

const COUNT: usize = 1_000;
const TARGET: f64 = 1e-9;

/// Checks E(e^X − x)⁺ under the normal law of this deviation, for x within three deviations of 1.
struct Ramps(f64);

impl Kernel for Ramps {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) {
        let (s, source) = (self.0, normal(self.0));
        let range @ [least, greatest] = [-3.0 * s, 3.0 * s].map(f64::exp);
        let extent = Extent::new(least.ln(), greatest.ln(), COUNT).unwrap();
        let (mut sum, mut interpolant) = (EvenSum::new(), Interpolant::default());
        assert!(Integrand::new(&source, Shape::Ramp).sample_evenly(extent, TARGET, &mut sum));
        let points = |x: V| {
            let k = x.store().map(f64::ln);
            PointBlock { k, error: k.map(|k| 2.0 * f64::EPSILON * k.abs()) }
        };
        assert!(
            !interpolant.fit(lanes, &sum, (range, LANES), points),
            "too few points to repay it"
        );
        assert!(interpolant.fit(lanes, &sum, (range, COUNT), points));

        let [cash, asset] = sum.residue_weights().map(|weights| weights.above);
        for first in (0..COUNT).step_by(LANES) {
            // In no order, so that a block touches several panels.
            let mut xs =
                std::array::from_fn(|lane| (3.0 * s * ((first + lane) as f64).sin()).exp());
            (xs[0], xs[LANES - 1]) = (greatest, least);
            let x = lanes.load(&xs);
            for found in [interpolant.at(x), sum.at(lanes, &points(x))] {
                for (lane, x) in xs.into_iter().enumerate() {
                    let (value, d) = (found.value[lane] + asset - cash * x, x.ln() / s);
                    let exact = normal_tail(d - 0.5 * s) - x * normal_tail(d + 0.5 * s);
                    assert_covers(
                        Approx { value, error: found.error[lane] },
                        exact,
                        TARGET,
                        (s, x),
                    );
                }
            }
        }
        for outside in [least.next_down(), greatest.next_up(), -1.0, f64::NAN] {
            assert_eq!(interpolant.at(lanes.splat(outside)).error, [f64::INFINITY; LANES]);
        }
    }
}

#[test]
fn an_interpolant_holds_up_to_its_ends_and_claims_nothing_beyond() {
    for path in [Path::current(), Path::Portable] {
        [0.02, 0.2, 0.6].into_iter().for_each(|deviation| path.run(Ramps(deviation)));
    }
}
