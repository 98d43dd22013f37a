//! The two kernels K, and what each is on a grid.
//!
//! Time is counted in maturities and K in its own scale C, which is T^α or T Σcᵢ. With h = Cη, and D
//! the inverse of convolution with K/C, the equation is
//!
//! Dη = F,  F = w − bCη + (ξC)²η²/2,  ln m = T (v₀ ∫F + κθC ∫η).

use super::grid::{Grid, Operator};
use super::matrix::Matrix;
use super::{exponentials, power};

/// A fast exponential needs as much room on the grid as a stiffness this many times its speed.
const SPEED_WEIGHT: f64 = 2.5;

/// Which kernel a model has.
#[derive(Clone, Copy)]
pub(crate) enum KernelKind {
    /// Its one value is the Hurst exponent.
    Power,
    /// Its values are the weights, and then as many speeds.
    Exponentials,
}

#[derive(Clone)]
pub(super) enum MemoryKernel {
    /// t^(α − 1)/Γ(α).
    Power { alpha: f64 },
    /// Σ cᵢ e^(−xᵢt), as the pairs of weight cᵢ and speed xᵢ.
    Exponentials(Vec<(f64, f64)>),
}

/// What the derivatives in a kernel's own parameters need.
pub(super) enum Variation {
    /// α, and the operator's derivative in it.
    Power(f64, Operator),
    /// For each exponential: its weight, its speed, and convolution with it.
    Exponentials(Vec<(f64, f64, Matrix)>),
}

impl MemoryKernel {
    pub(super) fn new(kind: KernelKind, values: &[f64]) -> Self {
        match kind {
            KernelKind::Power => Self::Power { alpha: values[0] + 0.5 },
            KernelKind::Exponentials => {
                let (weights, speeds) = values.split_at(values.len() / 2);
                Self::Exponentials(weights.iter().copied().zip(speeds.iter().copied()).collect())
            }
        }
    }

    /// C.
    pub(super) fn scale(&self, maturity: f64) -> f64 {
        match self {
            Self::Power { alpha } => maturity.powf(*alpha),
            Self::Exponentials(terms) => maturity * terms.iter().map(|term| term.0).sum::<f64>(),
        }
    }

    /// ∫K up to the maturity.
    pub(super) fn mass(&self, maturity: f64) -> f64 {
        match self {
            Self::Power { alpha } => maturity.powf(*alpha) / libm::tgamma(1.0 + alpha),
            Self::Exponentials(terms) => {
                let mass = |&(weight, speed): &(f64, f64)| {
                    weight * maturity * crate::Field::exp_rel(-speed * maturity)
                };
                terms.iter().map(mass).sum()
            }
        }
    }

    /// The stiffness that the kernel has by itself.
    pub(super) fn stiffness(&self, maturity: f64) -> f64 {
        let Self::Exponentials(terms) = self else { return 0.0 };
        SPEED_WEIGHT * maturity * terms.iter().map(|term| term.1).fold(0.0, f64::max)
    }

    pub(super) fn operator(&self, grid: Grid, maturity: f64) -> Operator {
        match self {
            Self::Power { alpha } => power::operator(grid, *alpha),
            Self::Exponentials(terms) => exponentials::operator(grid, terms, maturity),
        }
    }

    pub(super) fn variation(&self, grid: Grid, maturity: f64) -> Variation {
        match self {
            Self::Power { alpha } => Variation::Power(*alpha, power::slope(grid, *alpha)),
            Self::Exponentials(terms) => {
                let convolutions = exponentials::convolutions(grid, terms, maturity);
                let terms = terms.iter().zip(convolutions);
                Variation::Exponentials(terms.map(|(&(c, x), matrix)| (c, x, matrix)).collect())
            }
        }
    }
}
