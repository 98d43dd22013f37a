//! The integral equation at the nodes of one piece, and Newton's method for it.
//!
//! On the boundary the value has the payoff's slope. With τ left, and s counting forward from then,
//!
//! ```text
//! e^(−qτ) Φ(d(τ, B(τ))) + ∫ e^(−qs) [ q Φ(d) − (r/B(τ − s) − q) φ(d)/σ√s ] ds = 0,
//! ```
//!
//! where d = d(s, B(τ)/B(τ − s)) and d(s, y) = (ln y + (r − q + ½σ²)s)/σ√s. A lower boundary has no
//! first term, and has −d and −q in the term with Φ.
//!
//! The positive terms go on one side and the negative ones on the other, and Newton's method is
//! applied to the logarithm of their ratio, which is nearly quadratic where the first term is a far
//! tail. The nodes fill the lanes. Each integral is taken in the square root of the distance from its
//! node, which removes the 1/√s.

use charfn_simd::{Block, LANES, Lanes};

use super::linear::LinearSystem;
use super::piece::{Grid, LAYERS, Nodal, POINTS, Piece, time_between};
use super::point::{Point, Term};
use super::put::{Edge, UnitPut};

/// Newton's method takes two to four steps. After this many, a shorter piece is the better way on.
const MOST_STEPS: usize = 10;
/// Rounding can keep the steps from falling as far as was asked. They have converged if the last
/// one leaves this fraction of the depth.
const NOISY_REMAINDER: f64 = 1e-16;

/// The directions in which the layers after the depth are derivatives, if those are wanted.
pub(super) type Directions = Option<[UnitPut; LAYERS - 1]>;

/// The equations of one piece on one grid.
pub(super) struct Equation<'a> {
    edge: &'a Edge,
    grid: &'a Grid,
    directions: Directions,
    /// The time left at each node.
    times: Nodal,
    /// For each block of nodes, the points on this piece and then those on the earlier ones.
    points: &'a mut Vec<Point>,
}

/// One side of the equations of a block of nodes.
#[derive(Clone, Copy)]
struct Side<V> {
    value: V,
    /// The derivative in the depth at the node itself, with the depth at the points held.
    own_slope: V,
}

impl<'a> Equation<'a> {
    /// Lays out the integrals. `points` is only room to work in.
    #[inline(always)]
    pub(super) fn new<V: Lanes>(
        lanes: V,
        (edge, directions): (&'a Edge, Directions),
        (grid, start, end): (&'a Grid, f64, f64),
        earlier: &[Piece],
        points: &'a mut Vec<Point>,
    ) -> Self {
        let mut times = Nodal::ZERO;
        points.clear();
        let fine = &Grid::pair(start)[1];
        points.reserve(fine.blocks * POINTS * (earlier.len() + 1));
        for block in 0..grid.blocks {
            let offset = lanes.load(&grid.nodes.blocks()[block]) * (end - start);
            let root = offset + start;
            times.blocks_mut()[block] = (root * root * (root * root)).store();
            for piece in std::iter::once(None).chain(earlier.iter().map(Some)) {
                let (near, far) = match piece {
                    None => (lanes, offset.sqrt()),
                    Some(piece) => (
                        (offset + (start - piece.end)).sqrt(),
                        (offset + (start - piece.start)).sqrt(),
                    ),
                };
                // Earlier pieces have the fine rule on both grids, so that these differ only by what a
                // shorter piece can mend.
                for &(theta, weight) in if piece.is_some() { &fine.points } else { &grid.points } {
                    let distance = (far - near) * theta + near;
                    let gap = distance * distance;
                    let (then, elapsed) = (root - gap, time_between(root, gap));
                    let time = then * then * then * distance * (far - near) * (8.0 * weight);
                    let mut point = Point {
                        elapsed: elapsed.store(),
                        sharpness: (lanes.splat(1.0) / (elapsed.sqrt() * edge.put.deviation))
                            .store(),
                        weight: ((elapsed * -edge.put.dividend).exp() * time).store(),
                        layers: [[0.0; LANES]; LAYERS],
                        growth: [0.0; LANES],
                    };
                    if let Some(piece) = piece {
                        point.set_depth(edge, piece.depth().at(then));
                        for layer in 1..if directions.is_some() { LAYERS } else { 1 } {
                            point.layers[layer] = piece.layers[layer].at(then).store();
                        }
                    }
                    points.push(point);
                }
            }
        }
        Self { edge, grid, directions, times, points }
    }

    /// The layers at the nodes, from a guess at the depths, once a further step would change them by
    /// less than the fraction `precision`.
    #[inline(always)]
    pub(super) fn solve<V: Lanes>(
        &mut self,
        lanes: V,
        mut depths: Nodal,
        precision: f64,
    ) -> Option<[Nodal; LAYERS]> {
        let nodes = self.grid.blocks * LANES;
        for step in 1..=MOST_STEPS {
            let mut system = LinearSystem::new(self.grid.blocks, self.directions.is_some());
            for block in 0..self.grid.blocks {
                self.linearise(lanes, &depths, block, &mut system);
            }
            let mut layers = system.solve(lanes);
            // A step of δ leaves about δ²/h.
            let mut remainder = lanes;
            for block in 0..self.grid.blocks {
                let depth = lanes.load(&depths.blocks()[block]);
                let change = lanes.load(&layers[0].blocks()[block]);
                remainder = remainder + change * change / depth;
                depths.blocks_mut()[block] = (depth + change.max(depth * -0.5).min(depth)).store();
            }
            let remainder = remainder.sum() / (nodes as f64 * depths[nodes - 1]);
            if !remainder.is_finite() {
                break;
            }
            if remainder <= precision || step > 2 && remainder <= NOISY_REMAINDER {
                layers[0] = depths;
                return Some(layers);
            }
        }
        None
    }

    /// Fills the rows of one block of nodes.
    #[inline(always)]
    fn linearise<V: Lanes>(
        &mut self,
        lanes: V,
        depths: &Nodal,
        block: usize,
        system: &mut LinearSystem,
    ) {
        let (Edge { put, sign, gain, .. }, own) = (*self.edge, self.grid.points.len());
        let (nodes, count) = (self.grid.blocks * LANES, self.points.len() / self.grid.blocks);
        let points = &mut self.points[block * count..][..count];
        let interpolation = &self.grid.interpolation[block * own..][..own];
        for (point, weights) in points.iter_mut().zip(interpolation) {
            point.set_depth(self.edge, combine(lanes, &weights[..nodes], depths));
        }

        let depth = lanes.load(&depths.blocks()[block]);
        let zero = Side { value: lanes, own_slope: lanes };
        // ∫e^(−qs) Φ(d) ds, and the integral with the gain.
        let (mut chance, mut income, mut european) = (zero, zero, zero);
        let (mut slopes, mut changes) = ([[lanes; 2]; POINTS], [lanes; LAYERS - 1]);
        for (index, point) in points.iter().enumerate() {
            let term = Term::new(self.edge, point, depth);
            let (flux, earned) =
                (term.density * term.sharpness, gain.at(lanes.load(&point.growth)));
            let steepening = flux * earned * term.d * term.sharpness;
            let income_slope = flux * (earned + put.dividend) * sign - steepening;
            chance = Side { value: chance.value + term.chance, own_slope: chance.own_slope - flux };
            income.value = flux.mul_add(earned, income.value);
            income.own_slope = income.own_slope + steepening;
            if index < own {
                slopes[index] = [flux, income_slope];
            }
            for (layer, towards) in self.directions.iter().flatten().enumerate() {
                let moved = lanes.load(&point.layers[layer + 1]);
                let (shift, chance_change) = term.change(self.edge, *towards, moved);
                let decay = term.d * shift
                    + term.elapsed * towards.dividend
                    + towards.deviation / put.deviation;
                let gain_change = self.edge.gain_slope(*towards).at(lanes.load(&point.growth))
                    + (earned + put.dividend) * moved * sign;
                changes[layer] = changes[layer]
                    + (chance_change * put.dividend + term.chance * towards.dividend) * sign
                    - flux * (gain_change - earned * decay);
            }
        }
        if sign > 0.0 {
            let strike = Point::at_strike(self.edge, lanes.load(&self.times.blocks()[block]));
            let term = Term::new(self.edge, &strike, depth);
            european = Side { value: term.chance, own_slope: -term.density * term.sharpness };
            for (layer, towards) in self.directions.iter().flatten().enumerate() {
                let moved = lanes.splat(self.edge.start_slope(*towards));
                changes[layer] = changes[layer] + term.change(self.edge, *towards, moved).1;
            }
        }

        let (above, below) = ((sign * put.dividend).max(0.0), (-sign * put.dividend).max(0.0));
        let positive = lanes.splat(1.0) / (european.value + chance.value * above);
        let negative = lanes.splat(1.0) / (income.value + chance.value * below);
        let chance_weight = positive * above - negative * below;
        let mut by_point = [lanes; POINTS];
        for (slope, [flux, income_slope]) in by_point.iter_mut().zip(slopes).take(own) {
            *slope = flux * chance_weight - income_slope * negative;
        }
        for node in 0..nodes {
            let mut sum = lanes;
            for (slope, weights) in by_point.iter().zip(interpolation) {
                sum = slope.mul_add(lanes.load(&weights[node]), sum);
            }
            system.set_column(node, block, sum);
        }
        let diagonal = european.own_slope * positive + chance.own_slope * chance_weight;
        system.add_diagonal(block, diagonal - income.own_slope * negative);
        system.set_right(0, block, (positive / negative).ln());
        for (layer, change) in changes.into_iter().enumerate() {
            system.set_right(layer + 1, block, -change * positive);
        }
    }
}

/// Σ weightsₖ × valuesₖ, in two sums that do not wait for each other.
#[inline(always)]
fn combine<V: Lanes>(lanes: V, weights: &[Block], values: &Nodal) -> V {
    let mut sums = [lanes; 2];
    let values = values.coefficients().as_chunks::<2>().0;
    for (weights, values) in weights.as_chunks::<2>().0.iter().zip(values) {
        for k in 0..2 {
            sums[k] = lanes.load(&weights[k]).mul_add(lanes.splat(values[k]), sums[k]);
        }
    }
    sums[0] + sums[1]
}
