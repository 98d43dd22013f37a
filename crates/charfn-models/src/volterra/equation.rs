//! A model at one maturity, and the same on a grid.

use std::sync::OnceLock;

use num_complex::Complex64;

use super::grid::{Grid, Operator};
use super::kernel::{KernelKind, MemoryKernel, Variation};
use super::matrix::Matrix;

/// Frequencies matter until ln|m| has fallen by this much. The errors of prices were measured to be
/// least on a grid that is fitted to that point.
const LAST_FALL: f64 = 16.0;
/// The search for it doubles the frequency this often at most.
const MOST_OCTAVES: i32 = 40;

#[derive(Clone)]
pub(super) struct Equation {
    pub(super) v0: f64,
    pub(super) kappa: f64,
    pub(super) theta: f64,
    pub(super) xi: f64,
    pub(super) rho: f64,
    pub(super) kernel: MemoryKernel,
    pub(super) maturity: f64,
    /// The [kernel's](super::kernel) scale, C.
    pub(super) scale: f64,
}

impl Equation {
    pub(super) fn new(kind: KernelKind, values: &[f64], maturity: f64) -> Self {
        let (&[v0, kappa, theta, xi, rho], rest) =
            values.split_first_chunk().expect("a model has a value for each parameter");
        let kernel = MemoryKernel::new(kind, rest);
        Self { v0, kappa, theta, xi, rho, scale: kernel.scale(maturity), kernel, maturity }
    }

    /// κθC, the weight of ∫η in ln m/T. κC has no dimension, while κθ underflows if time is counted in a tiny unit.
    #[inline(always)]
    pub(super) fn inflow(&self) -> f64 {
        self.kappa * self.scale * self.theta
    }

    /// About the highest frequency that matters. It comes from one step to the maturity, h = gF(h),
    /// where g = ∫K.
    pub(super) fn bandwidth(&self) -> f64 {
        let Self { v0, kappa, theta, xi, rho, maturity, .. } = *self;
        let (mass, mut omega) = (self.kernel.mass(maturity), 1.0);
        let weight = maturity * (v0 + kappa * mass * theta);
        for _ in 0..if weight > 0.0 { MOST_OCTAVES } else { 0 } {
            let (z, source) = (Complex64::new(0.5, omega), -0.25 - omega * omega);
            let damping = 1.0 + (kappa - rho * xi * z) * mass;
            let root = (damping * damping - (xi * mass).powi(2) * source).sqrt();
            let fall = -weight * (source / (damping + root)).re;
            if fall > LAST_FALL || fall.is_nan() {
                // The fall is between linear and quadratic in the frequency.
                return omega * (LAST_FALL / fall).sqrt().max(0.5);
            }
            omega *= 2.0;
        }
        omega
    }

    /// The greatest rate in the equation at a frequency, in units of the maturity.
    pub(super) fn stiffness(&self, omega: f64) -> f64 {
        (self.kappa + self.xi * omega) * self.scale + self.kernel.stiffness(self.maturity)
    }
}

/// The equation on one grid.
pub(super) struct Scheme {
    pub(super) grid: Grid,
    pub(super) operator: Operator,
    /// The [factors](Matrix::factored) of D.
    pub(super) factors: Matrix,
    /// The weight of each |ηᵢ| in the norm by which convergence is judged.
    pub(super) weights: Vec<f64>,
    for_gradients: OnceLock<(Matrix, Variation)>,
}

impl Scheme {
    pub(super) fn new(equation: &Equation, grid: Grid) -> Self {
        let operator = equation.kernel.operator(grid, equation.maturity);
        let factors = operator.derivative.factored();
        let weights = operator.growth.iter().zip(&operator.mean).map(|(a, b)| a.abs() + b.abs());
        Self { grid, weights: weights.collect(), operator, factors, for_gradients: OnceLock::new() }
    }

    /// The transposed factors, and the kernel's variation.
    pub(super) fn for_gradients(&self, equation: &Equation) -> &(Matrix, Variation) {
        self.for_gradients.get_or_init(|| {
            let variation = equation.kernel.variation(self.grid, equation.maturity);
            (self.factors.transposed(), variation)
        })
    }
}
