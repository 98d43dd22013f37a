//! One attempt at a piece of a boundary, with its error.
//!
//! The piece is solved twice: on 8 nodes, and then on 16 with a finer rule for its own integrals.
//! The second solution is kept. Its error is judged from its distance from the first, and from its
//! last coefficients. The fractions below are set so that, on random options of every kind, the
//! true error of a result is rarely a third of the stated one.

use charfn_simd::{Kernel, LANES, Lanes, normal};

use super::equation::{Directions, Equation};
use super::piece::{Grid, LAYERS, NODES, Nodal, Piece, PieceSeries};
use super::put::{Edge, Perpetual};

/// No error is asked to be a smaller fraction of a layer than this, which is near what rounding leaves.
pub(super) const FINEST: f64 = 1e-12;
/// Where the error is above this fraction of the depth, the two solutions say too little of each other.
const COARSEST: f64 = 5e-4;
/// Newton's method may leave this fraction of the error allowed.
const NEWTON_FRACTION: f64 = 0.25;
/// The error of each layer as a fraction of the distance between the solutions. The fine depth is ten
/// times better where the boundary bends, and a thousand times elsewhere. Its derivatives gain less.
const DISTANCE_FRACTIONS: [f64; LAYERS] = [0.125, 0.5, 0.5];
/// To that is added this multiple of the same fraction of the last coefficients, which show a bend that
/// both solutions miss alike.
const TAIL_MULTIPLE: f64 = 0.25;
/// A piece inherits this fraction of the mean error of the boundary before it.
const INHERITED_FRACTION: f64 = 0.5;

/// How accurate a boundary must be.
#[derive(Clone, Copy, Debug)]
pub(super) struct Target {
    /// The effect of each layer's error on any price, or on its derivative.
    pub effects: [f64; LAYERS],
    /// The error of the depth, as a fraction of today's.
    pub relative: f64,
}

/// Solves the piece from the end of the `earlier` ones to the root `end`. It gives the piece and how
/// many times the allowed error it has, or `None` if Newton's method fails.
pub(super) struct Collocation<'a> {
    pub edge: &'a Edge,
    pub directions: Directions,
    pub target: Target,
    pub earlier: &'a [Piece],
    pub end: f64,
}

/// One number for each node of a fine grid.
type Fine<V> = [V; NODES / LANES];

impl Kernel for Collocation<'_> {
    type Output = Option<(Piece, f64)>;

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Self::Output {
        let Self { edge, directions, target, earlier, end } = self;
        let start = earlier.last().map_or(0.0, |piece| piece.end);
        let ([coarse, fine], width) = (Grid::pair(start), end - start);
        let (guess, last_depth) = self.guess(lanes.load(&coarse.nodes.blocks()[0]) * width + start);
        let depth = guess.greatest();

        // An error at a node reaches a price through what exercise earns there, times the height of
        // the density, over the node's fraction of the time. Each piece may have its fraction of
        // the effects.
        let (mut roots, mut weights): (Fine<V>, Fine<V>) = ([lanes; _], [lanes; _]);
        let height = normal::PEAK * (-edge.put.rate).max(0.0).exp() / edge.put.deviation;
        for block in 0..fine.blocks {
            let root = lanes.load(&fine.nodes.blocks()[block]) * width + start;
            let (cube, fraction) = (root * root * root, lanes.load(&fine.weights.blocks()[block]));
            (roots[block], weights[block]) =
                (root, cube * fraction * (4.0 * height) / (-(cube * root) + 1.0).sqrt());
        }
        let relative = (target.relative * last_depth / depth).clamp(FINEST, COARSEST);
        let leverage =
            (weights[0] + weights[1]).sum() * edge.level_and_income(guess).1.abs().greatest();
        let precision =
            NEWTON_FRACTION * (target.effects[0] / (leverage * depth)).min(relative).max(FINEST);
        // Derivatives come from the matrix of the last step, so they err by as much as that step.
        let (layers, precision) =
            if directions.is_some() { (LAYERS, precision * precision) } else { (1, precision) };

        let (mut solution, mut shapes) =
            ([Nodal::ZERO; LAYERS], [PieceSeries::constant(0.0); LAYERS]);
        let (mut rough, mut points) = ([Nodal::ZERO; LAYERS], Vec::new());
        rough[0].blocks_mut()[0] = guess.store();
        for grid in [coarse, fine] {
            let mut equation =
                Equation::new(lanes, (edge, directions), (grid, start, end), earlier, &mut points);
            solution = equation.solve(lanes, rough[0], precision)?;
            for layer in 0..layers {
                shapes[layer] = grid.shape(lanes, &solution[layer], (start, end));
                if grid.blocks < fine.blocks {
                    for (values, roots) in rough[layer].blocks_mut().iter_mut().zip(roots) {
                        *values = shapes[layer].at(roots).store();
                    }
                }
            }
        }

        for (weight, depths) in weights.iter_mut().zip(solution[0].blocks()) {
            *weight =
                *weight * edge.level_and_income(lanes.load(depths)).1.abs() + f64::MIN_POSITIVE;
        }
        let leverage = (weights[0] + weights[1]).sum();
        let (mut errors, mut mean_errors, mut excess) =
            ([Nodal::ZERO; LAYERS], [0.0; LAYERS], 0.0_f64);
        for layer in 0..layers {
            let fraction = DISTANCE_FRACTIONS[layer];
            errors[layer].add_scaled(lanes, fraction, &solution[layer]);
            errors[layer].add_scaled(lanes, -fraction, &rough[layer]);
            let [early, late] = [0, 1].map(|block| errors[layer].blocks()[block]);
            let mean = (weights[0] * lanes.load(&early).abs()
                + weights[1] * lanes.load(&late).abs())
            .sum()
                / leverage;
            let error = mean + TAIL_MULTIPLE * fraction * shapes[layer].tail;
            let mut allowed =
                (target.effects[layer] / leverage).max(FINEST * solution[layer][NODES - 1].abs());
            if layer == 0 {
                allowed = allowed.min(relative * solution[0][NODES - 1]);
            }
            (mean_errors[layer], excess) =
                (error + self.inherited(layer), excess.max(error / allowed));
        }
        let error = fine.shape(lanes, &errors[0], (start, end));
        let piece = Piece { start, end, layers: shapes, mean_errors, error };
        mean_errors.iter().all(|error| error.is_finite()).then_some((piece, excess))
    }
}

impl Collocation<'_> {
    /// Guesses at the depths at some roots, and at today's. They continue the last piece, and move as
    /// the edge's first guess does.
    #[inline(always)]
    fn guess<V: Lanes>(&self, roots: V) -> (V, f64) {
        let mut ends = [1.0; LANES];
        ends[0] = self.earlier.last().map_or(1.0, |piece| piece.end);
        let [at_start, today, ..] = self.edge.guess(roots.load(&ends)).store();
        let guess = self.edge.guess(roots);
        let Some(last) = self.earlier.last() else { return (guess, today) };
        let depth = last.depth().at(roots.splat(last.end)).least();
        let room = |perpetual: Perpetual| (perpetual.depth - depth) / (perpetual.depth - at_start);
        let pace = self.edge.perpetual.map(room).filter(|&room| room < 1.0).unwrap_or(1.0);
        ((guess - at_start) * pace.max(0.0) + depth, today)
    }

    /// The error that a layer takes over from the earlier pieces, which both solutions share.
    fn inherited(&self, layer: usize) -> f64 {
        let part =
            |piece: &Piece| (piece.end.powi(4) - piece.start.powi(4)) * piece.mean_errors[layer];
        INHERITED_FRACTION * self.earlier.iter().map(part).sum::<f64>() / self.end.powi(4)
    }
}
