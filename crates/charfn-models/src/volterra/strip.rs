//! Which moments are finite. That has no closed form (Gerhold, Gerstenecker and Pinter, 2019).
//!
//! For real z outside [0, 1], let g = ∫K and compare h with a constant. That proves m finite where
//!
//! ξg √(z(z − 1)) ≤ 1 + g min(b, 0),  or  ξ √(z(z − 1)) ≤ b.
//!
//! The true strip is up to several times as wide, and the work of a price falls in proportion. So
//! moments beyond are tried, out to the edge of Heston's model at the maturity g. One is taken to be
//! finite if two grids find the same real, positive h(T). A polynomial cannot follow h through a pole.

use std::array::from_fn;

use charfn_simd::{ComplexBlock, LANES};

use super::equation::Equation;
use super::solve::{Problem, Solved};
use crate::{Model, Strip};

/// The moments tried at once on each side.
const TRIALS: usize = LANES / 2;
/// As a kernel narrows to a spike, the edge falls to about this share of Heston's.
const LEAST_SHARE: f64 = 1.0 / 3.0;
/// The two grids must agree to this share of h(T).
const AGREEMENT: f64 = 1e-2;

/// The distances from a pole between which one edge lies.
#[derive(Clone, Copy)]
struct Bracket {
    pole: f64,
    direction: f64,
    inside: f64,
    outside: f64,
}

impl Bracket {
    fn is_open(self) -> bool {
        self.inside < self.outside && self.outside.is_finite()
    }

    fn distance(self, trial: usize) -> f64 {
        let nearest = self.inside.max(LEAST_SHARE * self.outside);
        nearest * (self.outside / nearest).powf((trial + 1) as f64 / (TRIALS + 1) as f64)
    }

    fn point(self, distance: f64) -> f64 {
        self.pole + self.direction * distance
    }

    /// The bracket once this many trials have passed, nearest first.
    fn narrowed(self, passed: usize) -> Self {
        let inside = if passed > 0 { self.distance(passed - 1) } else { self.inside };
        let outside = if passed < TRIALS { self.distance(passed) } else { self.outside };
        Self { inside, outside, ..self }
    }
}

/// A strip within a fifth of the true one, or within a twentieth if it `is_sharp`.
pub(super) fn find(problems: [Problem<'_>; 2], is_sharp: bool) -> Strip {
    let &Equation { kappa, xi, rho, ref kernel, maturity, .. } = problems[0].equation;
    let mass = kernel.mass(maturity);
    if xi == 0.0 || mass == 0.0 {
        return Strip::WHOLE_LINE;
    }
    let heston = Model::heston(0.0, kappa, 0.0, xi, rho);
    let Ok(outer) = heston.and_then(|model| Ok(model.at(mass)?.strip())) else {
        return Strip::new(0.0, 1.0);
    };
    let proven = outer.narrowed(|z| {
        let (noise, damping) = (xi * (z * (z - 1.0)).sqrt(), kappa - rho * xi * z);
        noise * mass <= 1.0 + mass * damping.min(0.0) || noise <= damping
    });
    let mut sides = [
        Bracket { pole: 0.0, direction: -1.0, inside: -proven.lower(), outside: -outer.lower() },
        Bracket {
            pole: 1.0,
            direction: 1.0,
            inside: proven.upper() - 1.0,
            outside: outer.upper() - 1.0,
        },
    ];
    for _ in 0..=usize::from(is_sharp) {
        let re = from_fn(|lane| {
            let side = sides[lane / TRIALS];
            if side.is_open() { side.point(side.distance(lane % TRIALS)) } else { 0.5 }
        });
        let points = [ComplexBlock { re, im: [0.0; LANES] }];
        let solved = Problem::solve_pair(problems, &points);
        for (index, side) in sides.iter_mut().enumerate().filter(|(_, side)| side.is_open()) {
            let lanes = index * TRIALS..(index + 1) * TRIALS;
            *side = side.narrowed(
                lanes.take_while(|&lane| is_finite(&solved[0], &solved[1], lane)).count(),
            );
        }
    }
    let [lower, upper] = sides.map(|side| side.point(side.inside));
    Strip::new(lower, upper)
}

fn is_finite(coarse: &Solved, fine: &Solved, lane: usize) -> bool {
    let (rough, last) = (coarse.last.get(lane), fine.last.get(lane));
    (rough - last).norm() + last.im.abs() < AGREEMENT * last.re
}
