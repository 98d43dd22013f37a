//! Tabulates the characteristic function of the gamma distribution, and its derivative in the shape.

use charfn_simd::{ComplexBlock, ComplexLanes, Dual, Kernel, Lanes, Number, Path, dispatch};

/// E e^(zX) = (1 − z)^(−shape), written once for every kind of number.
#[inline(always)]
fn gamma_mgf<Z: Number>(z: Z, shape: Z::Real) -> Z {
    ((-z).ln_1p() * -shape).exp()
}

struct Tabulate {
    points: ComplexBlock,
    shape: f64,
}

impl Kernel for Tabulate {
    type Output = [ComplexBlock; 2];

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Self::Output {
        let z = Dual::from(ComplexLanes::load(lanes, &self.points));
        let m = gamma_mgf(z, Dual::variable(self.shape, 0));
        [m.get().store(), m.slopes()[0].store()]
    }
}

fn main() {
    let points = ComplexBlock { re: [0.0; 8], im: std::array::from_fn(|u| u as f64) };
    let [values, slopes] = dispatch(Tabulate { points, shape: 2.5 });
    println!("on the {:?} path", Path::current());
    for u in 0..8 {
        println!("φ({u}) = {:.6}   ∂φ/∂shape = {:.6}", values.get(u), slopes.get(u));
    }
}
