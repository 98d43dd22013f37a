//! The one Gauss-Legendre rule behind every panel, in frequency and in x.

use std::array;
use std::ops::{Mul, Sub};
use std::sync::LazyLock;

use legendre_poly::GaussLegendre;

/// Samples, and so coefficients, on a panel.
pub(crate) const NODES: usize = 24;

/// A panel's resolution is judged by this many last coefficients: both parities, twice.
pub(super) const JUDGED: usize = 4;

pub(crate) static RULE: LazyLock<Rule> = LazyLock::new(Rule::new);

pub(crate) struct Rule {
    gauss: GaussLegendre,
    /// `analysis[n][j]` = (n + ½) wⱼ Pₙ(tⱼ).
    analysis: Matrix,
    /// `synthesis[j][n]` = Pₙ(tⱼ).
    synthesis: Matrix,
}

type Matrix = [[f64; NODES]; NODES];

impl Rule {
    fn new() -> Self {
        let gauss = GaussLegendre::new(NODES).expect("NODES is a valid count");
        let synthesis: Matrix = array::from_fn(|j| {
            array::from_fn(|n| legendre_poly::value(n, gauss.nodes()[j]).expect("|Pₙ| ≤ 1"))
        });
        let analysis = array::from_fn(|n| {
            array::from_fn(|j| (n as f64 + 0.5) * gauss.weights()[j] * synthesis[j][n])
        });
        Self { gauss, analysis, synthesis }
    }

    /// The (node, weight) pairs on [a, b].
    pub(crate) fn on(&self, a: f64, b: f64) -> impl Iterator<Item = (f64, f64)> {
        self.gauss.on(a, b)
    }

    pub(super) fn nodes(&self, a: f64, b: f64) -> [f64; NODES] {
        let (centre, half) = (a.midpoint(b), 0.5 * (b - a));
        array::from_fn(|j| centre + half * self.gauss.nodes()[j])
    }

    /// The coefficients of the polynomial through `samples`. A second pass over the residual takes
    /// out the n epsilons of noise that rounded nodes leave in coefficient n.
    pub(super) fn interpolate<T>(&self, samples: &[T; NODES]) -> [T; NODES]
    where
        T: Copy + std::iter::Sum + Sub<Output = T> + Mul<f64, Output = T>,
    {
        let apply = |matrix: &Matrix, vector: &[T; NODES]| {
            matrix.each_ref().map(|row| vector.iter().zip(row).map(|(&v, &m)| v * m).sum::<T>())
        };
        let rough = apply(&self.analysis, samples);
        let fitted = apply(&self.synthesis, &rough);
        let excess = apply(&self.analysis, &array::from_fn(|j| fitted[j] - samples[j]));
        array::from_fn(|n| rough[n] - excess[n])
    }
}
