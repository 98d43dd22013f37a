//! The derivatives of ln m, by the adjoint method.
//!
//! Write ln m = T oᵀη, and let λ solve (D − F′(η))ᵀλ = o. A change in the equation then moves oᵀη by
//!
//! δoᵀη + λᵀ(δF − δD η),
//!
//! so one more solve serves every parameter. Its sweeps are the transpose of those that found η.

use charfn_simd::{Block, ComplexBlock, ComplexLanes, Field, Kernel, LANES, Lanes, Mask, dispatch};

use super::convergence::Convergence;
use super::equation::Equation;
use super::kernel::Variation;
use super::matrix::{Matrix, dot, pair, size};
use super::newton;
use super::solve::{Problem, Quadratic, Solved};

/// A derivative of ln m.
#[derive(Clone, Copy, Default)]
pub(super) struct Slope {
    pub(super) value: ComplexBlock,
    /// The sum of the sizes of its terms.
    pub(super) size: Block,
}

impl Slope {
    /// `factor` times the sum of some terms.
    #[inline(always)]
    fn of<V: Lanes>(factor: f64, terms: &[ComplexLanes<V>]) -> Self {
        let (mut value, mut sizes) = (terms[0], size(terms[0]));
        for &term in &terms[1..] {
            (value, sizes) = (value + term, sizes + size(term));
        }
        Self { value: (value * factor).store(), size: (sizes * factor.abs()).store() }
    }

    fn times(&self, factor: f64) -> Self {
        let mut product = Self::default();
        product.add(factor, self);
        product
    }

    fn add(&mut self, factor: f64, other: &Self) {
        for lane in 0..LANES {
            self.value.re[lane] += factor * other.value.re[lane];
            self.value.im[lane] += factor * other.value.im[lane];
            self.size[lane] += factor.abs() * other.size[lane];
        }
    }
}

/// The solution at one block of points, with its derivative in each parameter and then the maturity.
pub(super) struct Differentiated {
    pub(super) solved: Solved,
    pub(super) slopes: Vec<Slope>,
}

impl Differentiated {
    /// The derivative along a direction, which has a weight for each variable.
    pub(super) fn along(&self, direction: &[f64]) -> Slope {
        let mut sum = Slope::default();
        for (&weight, slope) in direction.iter().zip(&self.slopes).filter(|(w, _)| **w != 0.0) {
            sum.add(weight, slope);
        }
        sum
    }
}

impl Problem<'_> {
    pub(super) fn differentiate(self, points: &[ComplexBlock]) -> Vec<Differentiated> {
        dispatch(Differentiate(self, points))
    }

    /// Writes λ to `adjoint`, to a relative `precision`. `slopes` holds F′(η), and the rest is room.
    #[inline(always)]
    fn solve_adjoint<V: Lanes>(
        self,
        transposed: &Matrix,
        precision: V,
        [slopes, adjoint, upper, gains]: [&mut [ComplexLanes<V>]; 4],
    ) {
        let (operator, lanes) = (&self.scheme.operator, precision.splat(0.0));
        let (v0, inflow) = (self.equation.v0, self.equation.inflow());
        let source = |i: usize| v0 * operator.growth[i] + inflow * operator.mean[i];
        for i in 0..slopes.len() {
            gains[i] = (-slopes[i] + transposed.row(i)[i]).recip();
            adjoint[i] = ComplexLanes::new(lanes, lanes);
        }
        let mut convergence = Convergence::new(precision, slopes.len());
        for _ in 0..self.most_sweeps {
            let (mut change, mut norm) = (lanes, lanes);
            for i in (0..slopes.len()).rev() {
                let (row, own) = (transposed.row(i), source(i));
                let earlier = dot(lanes, &row[..i], &adjoint[..i]);
                let later = dot(lanes, &row[i + 1..], &upper[i + 1..]);
                let new = (earlier * -row[i] + own - later) * gains[i];
                (change, norm) = (change + size(new - adjoint[i]), norm + size(new));
                (adjoint[i], upper[i]) = (new, new + earlier);
            }
            if convergence.is_reached(change, norm) {
                break;
            }
        }
        if !convergence.is_done.all() {
            newton::finish(
                &operator.derivative.transposed(),
                &vec![1.0; slopes.len()],
                (convergence, self.most_steps),
                adjoint,
                #[inline(always)]
                |i, x| (slopes[i] * x + source(i), slopes[i]),
            );
        }
    }
}

struct Differentiate<'a>(Problem<'a>, &'a [ComplexBlock]);

impl Kernel for Differentiate<'_> {
    type Output = Vec<Differentiated>;

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Vec<Differentiated> {
        let Self(problem @ Problem { equation, scheme, .. }, points) = self;
        let &Equation { v0, kappa, theta, xi, rho, maturity: t, scale, .. } = equation;
        let ((transposed, variation), inflow) = (scheme.for_gradients(equation), equation.inflow());
        let room = vec![ComplexLanes::new(lanes, lanes); scheme.grid.degree()];
        let [mut eta, mut adjoint, mut slope, mut first, mut second] =
            [(); 5].map(|()| room.clone());
        let mut found = Vec::with_capacity(points.len());
        for z in points {
            let z = ComplexLanes::load(lanes, z);
            let f = Quadratic::new(equation, z);
            problem.guess(f, &mut eta);
            let solved = problem.solve_block(f, &mut eta, [&mut first, &mut second]);
            for (slope, &eta) in slope.iter_mut().zip(&eta) {
                *slope = f.at(eta).1;
            }
            let vectors = [&mut slope[..], &mut adjoint, &mut first, &mut second];
            problem.solve_adjoint(transposed, lanes.load(&solved.precision), vectors);

            for (square, &eta) in first.iter_mut().zip(&eta) {
                *square = eta * eta;
            }
            let (linear, quadratic) = (pair(&adjoint, &eta), pair(&adjoint, &first));
            let growth = dot(lanes, &scheme.operator.growth, &eta);
            let mean = dot(lanes, &scheme.operator.mean, &eta);
            let mut slopes = vec![
                Slope::of(t, &[growth]),
                Slope::of(scale, &[mean * theta, -linear]).times(t),
                Slope::of(scale * kappa * t, &[mean]),
                Slope::of(scale, &[z * linear * rho, quadratic * (xi * scale)]).times(t),
                Slope::of(scale * xi * t, &[z * linear]),
            ];
            let mut in_time = Slope::of(1.0, &[growth * v0, mean * inflow]);

            match variation {
                Variation::Power(alpha, change) => {
                    // C = T^α, and this is C times the derivative in C.
                    let terms =
                        [-(f.damping * linear), quadratic * (2.0 * f.curvature), mean * inflow];
                    let in_scale = Slope::of(1.0, &terms);
                    change.derivative.apply(&eta, &mut first);
                    let terms = [
                        dot(lanes, &change.growth, &eta) * v0,
                        dot(lanes, &change.mean, &eta) * inflow,
                        -pair(&adjoint, &first),
                    ];
                    let mut in_hurst = Slope::of(t, &terms);
                    in_hurst.add(if t > 0.0 { t * t.ln() } else { 0.0 }, &in_scale);
                    slopes.push(in_hurst);
                    in_time.add(*alpha, &in_scale);
                }
                // h = WF for the matrix W = Σ cᵢT (D₁ + xᵢT)⁻¹, and δW moves oᵀη by μᵀ δW F. Here
                // μ = (ξ²h − b)λ + κθ × the weights in ∫η. This form holds at C = 0 too. `mu` is Tμ, which
                // stays in range in any unit of time.
                Variation::Exponentials(terms) => {
                    let (mu, forces) = (&mut adjoint, &mut slope);
                    for (i, &eta) in eta.iter().enumerate() {
                        let gain = z * (rho * xi) - kappa + eta * (xi * scale * xi);
                        mu[i] = mu[i] * (gain * t) + kappa * t * theta * scheme.operator.mean[i];
                    }
                    // This is F, and does not cancel where F(η) would.
                    scheme.operator.derivative.apply(&eta, forces);
                    let mut in_speeds = Vec::with_capacity(terms.len());
                    for (weight, speed, convolution) in terms {
                        convolution.apply(forces, &mut first);
                        convolution.apply(&first, &mut second);
                        let once = Slope::of(1.0, &[pair(mu, &first)]);
                        let twice = Slope::of(-weight * t, &[pair(mu, &second)]);
                        in_time.add(*weight, &once);
                        in_time.add(*speed, &twice);
                        slopes.push(once.times(t));
                        in_speeds.push(twice.times(t));
                    }
                    slopes.append(&mut in_speeds);
                }
            }
            slopes.push(in_time);
            found.push(Differentiated { solved, slopes });
        }
        found
    }
}
