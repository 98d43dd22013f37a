//! The Gauss rule of a panel, and the constant matrices that go with it.

use std::sync::LazyLock;

use charfn_simd::{Block, LANES};
use legendre_poly::GaussLegendre;

/// The nodes of a panel, and the terms of its series.
pub(super) const NODES: usize = 16;
pub(super) const BLOCKS: usize = NODES / LANES;
/// How many derivatives at the right end, the value included, the tail uses.
pub(super) const END_DERIVATIVES: usize = 6;

/// One number for each node, or for each degree.
pub(super) type Row = [Block; BLOCKS];

pub(super) struct Rule {
    pub(super) nodes: Row,
    /// For each node, what a sample there adds to each Legendre coefficient.
    pub(super) analysis: [Row; NODES],
    /// For each order, that derivative of each Pₙ at 1.
    pub(super) end_derivatives: [Row; END_DERIVATIVES],
}

pub(super) static RULE: LazyLock<Rule> =
    LazyLock::new(|| Rule::new().expect("sixteen nodes are within every limit"));

impl Rule {
    fn new() -> Result<Self, legendre_poly::Error> {
        let row = |at: &dyn Fn(usize) -> f64| {
            std::array::from_fn(|block| std::array::from_fn(|lane| at(block * LANES + lane)))
        };
        let gauss = GaussLegendre::new(NODES)?;
        let mut rule = Self {
            nodes: row(&|node| gauss.nodes()[node]),
            analysis: [Row::default(); NODES],
            end_derivatives: [Row::default(); END_DERIVATIVES],
        };
        for (node, analysis) in rule.analysis.iter_mut().enumerate() {
            let values = legendre_poly::values(NODES - 1, gauss.nodes()[node])?;
            *analysis = row(&|n| (n as f64 + 0.5) * gauss.weights()[node] * values[n]);
        }
        for (order, derivatives) in rule.end_derivatives.iter_mut().enumerate() {
            let values = legendre_poly::derivatives(NODES - 1, order, 1.0)?;
            *derivatives = row(&|n| values[n]);
        }
        Ok(rule)
    }
}
