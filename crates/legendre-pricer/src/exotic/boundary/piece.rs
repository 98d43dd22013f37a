//! A boundary over one interval of time, and the nodes that determine it.
//!
//! Time is counted by its fourth root, w = τ^¼, for the fraction τ of the maturity that is left. Near
//! maturity the depth is about √(τ ln(1/τ)), or w² times a slowly varying factor. The first piece holds
//! that factor as a Legendre series, and later pieces hold the depth itself.

use std::sync::LazyLock;

use charfn_simd::{Block, Kernel, LANES, Lanes, dispatch};
use legendre_poly::GaussLegendre;
use legendre_poly::panel::{Monic, Panel, Rule};

/// The nodes of a fine grid.
pub(super) const NODES: usize = 2 * LANES;
/// The points of each integral on a fine grid. They resolve what its nodes do.
pub(super) const POINTS: usize = 10;
/// The same on a coarse grid.
const COARSE_POINTS: usize = 6;
/// The nodes of a first piece start at these fractions of its width, because the factor has a logarithm
/// at 0, where it hardly matters. They gave the least errors on random options.
const COARSE_MARGIN: f64 = 0.3;
const FINE_MARGIN: f64 = 0.15;

/// The error of a series oscillates, so at one point it can be this many times what an integral sees.
pub(super) const POINT_MARGIN: f64 = 16.0;

/// The depth, and its derivatives in a rate and in the deviation.
pub(super) const LAYERS: usize = 3;

/// One number for each node.
pub(super) type Nodal = Panel<NODES>;

/// A coarse grid and a fine one, for a first piece and for the later ones.
static GRIDS: LazyLock<[[Grid; 2]; 2]> = LazyLock::new(|| {
    [(Some(COARSE_MARGIN), Some(FINE_MARGIN)), (None, None)].map(|(coarse, fine)| {
        [Grid::new::<LANES>(COARSE_POINTS, coarse), Grid::new::<NODES>(POINTS, fine)]
    })
});

/// The nodes of a piece and the points of their integrals, as fractions of its width.
pub(super) struct Grid {
    /// How many blocks the nodes fill.
    pub blocks: usize,
    pub nodes: Nodal,
    /// The Gauss weights of the nodes.
    pub weights: Nodal,
    /// A Gauss rule on [0, 1]. The integral of the node x has its points at x(1 − θ²).
    pub points: Vec<(f64, f64)>,
    /// For each block of nodes and each point, the weight of each node's value in the value there.
    pub interpolation: Vec<[Block; NODES]>,
    /// The series that is 1 at each node and 0 at the others.
    cardinals: Vec<Panel<NODES>>,
    /// The fraction of a first piece that has no nodes.
    margin: Option<f64>,
}

impl Grid {
    /// The coarse and the fine grid of the piece that starts at this root.
    pub(super) fn pair(start: f64) -> &'static [Self; 2] {
        &GRIDS[usize::from(start > 0.0)]
    }

    fn new<const N: usize>(points: usize, margin: Option<f64>) -> Self {
        let rule = Rule::<N>::new();
        let (mut nodes, mut weights, mut cardinals) = (Nodal::ZERO, Nodal::ZERO, Vec::new());
        for (k, (node, weight)) in rule.gauss().on(margin.unwrap_or(0.0), 1.0).enumerate() {
            (nodes[k], weights[k]) = (node, weight);
            let height = if margin.is_some() { node.powi(-2) } else { 1.0 };
            let series = rule.interpolate(&std::array::from_fn(|j| f64::from(j == k) * height));
            cardinals.push(Panel::from_fn(|n| if n < N { series[n] } else { 0.0 }));
        }
        let gauss = GaussLegendre::new(points).expect("the size is in range");
        let points: Vec<_> = gauss.on(0.0, 1.0).collect();
        let mut interpolation = Vec::new();
        for block in &nodes.blocks()[..N / LANES] {
            for (theta, _) in &points {
                let roots = block.map(|node| node * (1.0 - theta * theta));
                let mut row = [[0.0; LANES]; NODES];
                for (weights, cardinal) in row.iter_mut().zip(&cardinals) {
                    *weights = PieceSeries::new(cardinal, (0.0, 1.0), margin).values(roots);
                }
                interpolation.push(row);
            }
        }
        Self { blocks: N / LANES, nodes, weights, points, interpolation, cardinals, margin }
    }

    /// The function on a span of roots that takes these values at the nodes.
    #[inline(always)]
    pub(super) fn shape<V: Lanes>(
        &self,
        lanes: V,
        values: &Nodal,
        span: (f64, f64),
    ) -> PieceSeries {
        let mut series = Panel::ZERO;
        for (k, cardinal) in self.cardinals.iter().enumerate() {
            series.add_scaled(lanes, values[k], cardinal);
        }
        PieceSeries::new(&series, span, self.margin)
    }
}

/// A function of the root of the time left, on one piece.
#[derive(Clone, Copy, Debug)]
pub(super) struct PieceSeries {
    series: Monic<NODES>,
    /// The sizes of its last coefficients.
    pub tail: f64,
    middle: f64,
    inverse_radius: f64,
    /// The series is multiplied by `constant` + `quadratic` × w².
    constant: f64,
    quadratic: f64,
}

impl PieceSeries {
    #[inline(always)]
    fn new(series: &Panel<NODES>, (start, end): (f64, f64), margin: Option<f64>) -> Self {
        let (start, constant, quadratic) = match margin {
            Some(margin) => (margin * end, 0.0, (end * end).recip()),
            None => (start, 1.0, 0.0),
        };
        let (middle, inverse_radius) = (0.5 * (start + end), 2.0 / (end - start));
        Self {
            series: Monic::from(series),
            tail: series.resolution().tail(),
            middle,
            inverse_radius,
            constant,
            quadratic,
        }
    }

    #[inline(always)]
    pub(super) fn constant(value: f64) -> Self {
        let mut series = Panel::ZERO;
        series[0] = value;
        Self::new(&series, (0.0, 1.0), None)
    }

    #[inline(always)]
    pub(super) fn at<V: Lanes>(&self, root: V) -> V {
        let factor = root * root * self.quadratic + self.constant;
        self.series.values((root - self.middle) * self.inverse_radius) * factor
    }

    /// The same outside a kernel.
    pub(super) fn values(&self, roots: Block) -> Block {
        struct Values<'a>(&'a PieceSeries, Block);
        impl Kernel for Values<'_> {
            type Output = Block;

            #[inline(always)]
            fn run<V: Lanes>(self, lanes: V) -> Block {
                self.0.at(lanes.load(&self.1)).store()
            }
        }
        dispatch(Values(self, roots))
    }

    pub(super) fn value(&self, root: f64) -> f64 {
        self.values([root; LANES])[0]
    }
}

/// A boundary from one root of the time left to another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub start: f64,
    pub end: f64,
    pub layers: [PieceSeries; LAYERS],
    /// The mean error of each layer, weighted as it acts on a price.
    pub mean_errors: [f64; LAYERS],
    /// The error of the depth where it is above its mean, with either sign.
    pub error: PieceSeries,
}

impl Piece {
    pub(super) fn depth(&self) -> &PieceSeries {
        &self.layers[0]
    }

    /// The error of the depth near some roots, as it acts on an integral.
    #[inline(always)]
    pub(super) fn errors<V: Lanes>(&self, root: V) -> V {
        self.error.at(root).abs().max(root.splat(self.mean_errors[0]))
    }

    /// The error of the depth at one root.
    pub(super) fn point_error(&self, root: f64) -> f64 {
        POINT_MARGIN * self.error.value(root).abs().max(self.mean_errors[0])
    }
}

/// The time from the root `later` back to the root `later` − `gap`, without cancellation.
#[inline(always)]
pub(super) fn time_between<V: Lanes>(later: V, gap: V) -> V {
    let earlier = later - gap;
    gap * (later + earlier) * later.mul_add(later, earlier * earlier)
}
