//! B-splines of one variable, and their Galerkin matrices.

use std::array::from_fn;
use std::ops::Range;

use crate::exotic::value::{RULE, TERMS, ValuePanel};

/// A higher degree fills more diagonals, and a lower one needs more knots for tight tolerances.
pub(super) const DEGREE: usize = 5;
/// The number of splines that are not 0 on a cell.
pub(super) const ORDER: usize = DEGREE + 1;

/// A square matrix, by rows.
pub(super) type Matrix = Vec<Vec<f64>>;

/// A node of the quadrature.
struct Node {
    x: f64,
    weight: f64,
    /// The values of its cell's splines, and their first two derivatives.
    splines: [[f64; ORDER]; 3],
}

/// The splines on some knots, with the weight of their inner product. On the cell that starts at knot c,
/// only splines c to c + [`DEGREE`] are not 0.
pub(super) struct Splines {
    knots: Vec<f64>,
    nodes: Vec<[Node; TERMS]>,
}

impl Splines {
    /// The splines with a weight like x^(`shape` − 1) e^(−`decay` × x).
    pub(super) fn new(knots: Vec<f64>, shape: f64, decay: f64) -> Self {
        let last = knots[knots.len() - 1];
        let power = |x: f64| if shape == 1.0 { 1.0 } else { (x / last).powf(shape - 1.0) };
        let cell = |cell: usize| {
            let (lower, upper) = (knots[cell], knots[cell + 1]);
            let singular = (lower == 0.0).then(|| power_factors(shape));
            from_fn(|at| {
                let x = lower + 0.5 * (upper - lower) * (1.0 + RULE.nodes()[at]);
                let power =
                    singular.as_ref().map_or(power(x), |factors| power(upper) * factors[at]);
                let weight = 0.5 * (upper - lower) * RULE.gauss().weights()[at];
                Node {
                    x,
                    weight: weight * power * (-decay * x).exp(),
                    splines: on_cell(&knots, cell, x),
                }
            })
        };
        Self { nodes: (0..knots.len() - 1).map(cell).collect(), knots }
    }

    pub(super) fn knots(&self) -> &[f64] {
        &self.knots
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len() + DEGREE
    }

    /// The splines that overlap one of them.
    pub(super) fn neighbours(&self, spline: usize) -> Range<usize> {
        spline.saturating_sub(DEGREE)..self.len().min(spline + ORDER)
    }

    /// The derivative of some order, up to 2, of every spline at a point.
    pub(super) fn at(&self, x: f64, order: usize) -> Vec<f64> {
        let cell = self.knots[1..self.nodes.len()].partition_point(|&knot| knot <= x);
        let mut all = vec![0.0; self.len()];
        all[cell..cell + ORDER].copy_from_slice(&on_cell(&self.knots, cell, x)[order]);
        all
    }

    /// The inner product of every spline with 1.
    pub(super) fn integrals(&self) -> Vec<f64> {
        let mut all = vec![0.0; self.len()];
        for (cell, nodes) in self.nodes.iter().enumerate() {
            for (place, sum) in all[cell..cell + ORDER].iter_mut().enumerate() {
                *sum += nodes.iter().map(|node| node.weight * node.splines[0][place]).sum::<f64>();
            }
        }
        all
    }

    /// The inner products ⟨φᵢ, aφⱼ + bφⱼ′ + cφⱼ″⟩, given a, b and c as functions.
    pub(super) fn matrix(&self, coefficients: impl Fn(f64) -> [f64; 3]) -> Matrix {
        let mut matrix = vec![vec![0.0; self.len()]; self.len()];
        for (cell, nodes) in self.nodes.iter().enumerate() {
            let mut own = [[0.0; ORDER]; ORDER];
            for Node { x, weight, splines: [values, slopes, bends] } in nodes {
                let [a, b, c] = coefficients(*x);
                for j in 0..ORDER {
                    let image = weight * (a * values[j] + b * slopes[j] + c * bends[j]);
                    own[j].iter_mut().zip(values).for_each(|(sum, value)| *sum += image * value);
                }
            }
            for (i, row) in matrix[cell..cell + ORDER].iter_mut().enumerate() {
                row[cell..].iter_mut().zip(&own).for_each(|(entry, column)| *entry += column[i]);
            }
        }
        matrix
    }

    /// The Legendre series on a cell of each spline that is not 0 there.
    pub(super) fn pieces(&self, cell: usize) -> [ValuePanel; ORDER] {
        let samples = |place: usize| self.nodes[cell].each_ref().map(|node| node.splines[0][place]);
        from_fn(|place| RULE.interpolate(&samples(place)))
    }

    /// The Legendre series on a cell of the sum of the splines times some coefficients.
    pub(super) fn sum_on(&self, cell: usize, coefficients: &[f64]) -> ValuePanel {
        let sum = |node: &Node| {
            coefficients[cell..].iter().zip(node.splines[0]).map(|(a, b)| a * b).sum()
        };
        RULE.interpolate(&self.nodes[cell].each_ref().map(sum))
    }
}

/// The values of a cell's splines and their first two derivatives, by the recurrence of Cox and de Boor.
/// The knots at the ends count [`ORDER`] times.
fn on_cell(knots: &[f64], cell: usize, x: f64) -> [[f64; ORDER]; 3] {
    let mut lower = [[0.0; ORDER]; 3];
    lower[0][0] = 1.0;
    for degree in 1..=DEGREE {
        let mut raised = [[0.0; ORDER]; 3];
        for j in 0..degree {
            let left = knots[(cell + j + 1).saturating_sub(degree)];
            let right = knots[(cell + j + 1).min(knots.len() - 1)];
            let scale = (right - left).recip();
            raised[0][j] += (right - x) * scale * lower[0][j];
            raised[0][j + 1] += (x - left) * scale * lower[0][j];
            for order in [1, 2] {
                let slope = degree as f64 * scale * lower[order - 1][j];
                raised[order][j] -= slope;
                raised[order][j + 1] += slope;
            }
        }
        lower = raised;
    }
    lower
}

/// What stands for t^(`shape` − 1) at the nodes of Gauss's rule on [0, 1], so that the rule is exact for its
/// product with any panel. It is the power's Legendre series, whose n-th moment is
/// (s − 1)(s − 2)…(s − n) / s(s + 1)…(s + n).
fn power_factors(shape: f64) -> [f64; TERMS] {
    let moment =
        |n: usize| (1..=n).map(|k| (shape - k as f64) / (shape + k as f64)).product::<f64>();
    let series = ValuePanel::from_fn(|n| (2 * n + 1) as f64 * moment(n) / shape);
    RULE.nodes().map(|t| series.derivatives::<1>(t)[0])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_splines_add_up_to_one_under_a_singular_weight() {
        let splines = Splines::new(vec![0.0, 0.3, 0.5, 1.0], 0.25, 0.0);
        assert!((splines.integrals().iter().sum::<f64>() - 4.0).abs() < 1e-13);
        // ∫ x^(−3/4) x² dx = 4/9.
        let square: f64 = splines.matrix(|x| [x * x, 1.0, 1.0]).concat().iter().sum();
        assert!((square - 4.0 / 9.0).abs() < 1e-11, "{square}");
    }

    #[test]
    fn derivatives_are_differences() {
        let (splines, step) = (Splines::new(vec![-1.0, -0.9, 0.2, 0.5, 2.0], 1.0, 0.0), 1e-6);
        for order in [0, 1] {
            let [below, above] = [0.3 - step, 0.3 + step].map(|x| splines.at(x, order));
            for (at, derivative) in splines.at(0.3, order + 1).into_iter().enumerate() {
                assert!(((above[at] - below[at]) / (2.0 * step) - derivative).abs() < 1e-8);
            }
        }
    }
}
