//! The expected excess of the highest or the lowest price over any levels.
//!
//! Let u(x) be the chance that y = ±ln(S/S₀) ever passes x. A stage before the others changes it to the chance
//! that this stage passes x, plus u carried along the paths that do not. At an exponential time, the transform
//! U(z) = ∫₀^∞ e^(zx) u(x) dx therefore becomes
//!
//! ```text
//! (φ₊(z)/φ₊(0) − 1)/(qz) + φ₊(z) × the part of φ₋U above 0.
//! ```
//!
//! The excess is an integral of e^(±x) u(x), so z runs along ±1 + iω, where the exponent is that of the walk
//! under the share's measure, plus the carry.

use std::f64::consts::{FRAC_1_PI, TAU};

use legendre_fourier::Side;
use num_complex::Complex64;

use super::batch::{Batch, by_lane, splat};
use super::factors::Factors;
use super::grid::real_sum;
use super::inverse::{Below, Inverted, with_doubt};
use super::layout::Layout;
use super::projection::Projection;
use super::refine::{Chain, Pass};
use crate::Error;
use crate::estimate::UNKNOWN;
use crate::exotic::budget::{Accuracy, NOTHING, plus};
use crate::exotic::continuous::money::Derivatives;
use crate::exotic::continuous::stage::Stage;
use crate::exotic::model::LevyWalk;

/// The [excesses](crate::exotic::continuous::excesses) over levels at some `distances`, times a `unit`. The
/// interest of the stages is minus their carry, and the walk is under the share's measure.
pub(in crate::exotic::continuous) fn excesses(
    (sign, distances): (f64, &[f64]),
    unit: f64,
    (walk, stages): (LevyWalk, &[Stage]),
    accuracy: Accuracy,
) -> Result<Vec<Derivatives>, Error> {
    let (stages, with_greeks) =
        (Vec::from_iter(stages.iter().rev().copied()), accuracy.demand.with_greeks);
    let scale = unit * stages.iter().map(Stage::growth).sum::<f64>().exp();
    let nearest = distances.iter().filter(|&&c| with_greeks && c > 0.0).fold(1.0, |a, &c| c.min(a));
    let chain = Chain {
        layout: Layout { walk, stages: &stages, nearest, with_greeks },
        scales: &vec![scale; distances.len()],
        projections: stages.len().min(2),
        accuracy,
    };
    chain.refine(|pass| {
        let (grid, passing) = (pass.grid, passing(pass, &stages, sign));
        let below = passing.0.each_ref().map(|transform| Below::new(grid, transform, true));
        let read = |&distance: &f64| {
            let weights = grid.weights(-distance);
            let value =
                with_doubt(|column| below[column].mass - below[column].at(-distance, &weights));
            let derivative = |order: i32| {
                with_doubt(|column| {
                    let terms = passing.0[column].iter().zip(&grid.nodes);
                    let terms =
                        terms.map(|(f, &omega)| f * Complex64::new(0.0, -omega).powi(order - 1));
                    -FRAC_1_PI * real_sum(&weights, terms)
                })
            };
            let found = match with_greeks {
                true if distance > 0.0 => [value, derivative(1), derivative(2)],
                true => [value, NOTHING[1], NOTHING[2]],
                false => [value, UNKNOWN, UNKNOWN],
            };
            plus(NOTHING, scale, found)
        };
        distances.iter().map(read).collect()
    })
}

/// U, less the growth of the stages.
fn passing(pass: &Pass, stages: &[Stage], sign: f64) -> Inverted {
    let (grid, cut) = (pass.grid, Projection::new(pass.grid, 0.0, Side::Above));
    let z = Batch::of_real(grid.nodes.iter().map(|&omega| Complex64::new(sign, omega)));
    // z = 0 is off the line, at ω = ±i. These weights give Cauchy's integral there.
    let cauchy = grid.weights(0.0).into_iter().zip(&grid.nodes);
    let cauchy = Batch::of_real(
        cauchy.map(|(weight, &omega)| weight / (TAU * Complex64::new(sign, -omega))),
    );
    let (one, count) = (z.constant(splat(Complex64::ONE)), grid.nodes.len());
    let (mut passing, mut growth) = (None, 0.0);
    for stage in stages {
        let (later, mut sum) = (passing.as_ref().map(Inverted::batch), Inverted::zero(grid));
        for nodes in &pass.nodes {
            let factors = Factors::new(grid, &cut, stage, nodes.q);
            let (rise, fall) = (factors.towards(Side::Above), factors.towards(Side::Below));
            let integral = factors.log.inner(&cauchy, count);
            // Beyond the line, the integral gives the other factor, and the two multiply to 1/q.
            let reciprocal = by_lane(|lane| {
                let q =
                    if sign > 0.0 { Complex64::ONE } else { nodes.q.get(lane) + stage.growth() };
                q * (integral.get(lane) * (2 * count) as f64).exp()
            });
            let own = (z.constant(reciprocal) * rise - &one) / &z;
            sum.add(&nodes.times(|q| f64::exp(-growth) / (q + stage.growth())), &own);
            if let Some(later) = &later {
                sum.add(nodes, &(cut.of(&(later.clone() * fall)) * rise));
            }
        }
        (passing, growth) = (Some(sum), growth + stage.growth());
    }
    passing.expect("there is at least one stage")
}
