//! From the law of a log return x to that of a term Y, cell by cell.
//!
//! [`Multiresolution`] gives the moments of x on any dyadic cell, even at an atom or a pole. Y is monotone on a
//! cell, so a Gauss rule turns them into its own first sixteen moments there. The put on the sum is a convex
//! function of Y with a slope of at most 1, which says what replacing the law by its series can cost. Cells are
//! halved until that is small, and only near a rough point does that go far.

use std::sync::LazyLock;

use charfn_simd::{Kernel, LANES, Lanes, dispatch};
use legendre_fourier::dyadic::{Cell, Moments, Multiresolution};
use legendre_poly::panel::{Monic, Panel, Rule};

use super::summand::Summand;
use super::term::{Piece, Point, TERMS, Term};
use super::tilted::Tilted;
use crate::exotic::value::basis;

static RULE: LazyLock<Rule<32>> = LazyLock::new(Rule::new);
/// A piece errs by under this share of its half-width times the tail of its series. An atom has the slowest
/// series and errs by a sixtieth of that. With the margin, it always ends as a point.
const TAIL_SHARE: f64 = 1.0 / 8.0;
/// Across a cell, the logarithm of the ratio to the true density changes by at most this, so that the
/// moments resolve that ratio.
const GREATEST_TILT: f64 = 4.0;

/// The cells of a step's law, between the log returns at which Y is clipped.
pub(super) struct Partition<'a> {
    pub summand: Summand,
    pub alpha: f64,
    pub source: &'a Tilted<'a>,
    pub ends: [f64; 2],
    /// The level at which the two cells beside 0 hold the whole law.
    pub level: i32,
    /// The most cells that may be visited.
    pub cells: usize,
}

impl Partition<'_> {
    /// The term whose pieces each err by at most a threshold, unless that takes too many cells.
    pub(super) fn term(&self, law: &mut Multiresolution, threshold: f64) -> Option<Term> {
        let ([lowest, highest], summand) = (self.ends, self.summand);
        let (mut term, mut above) = (Term::default(), 0.0);
        let (mut pending, mut visits) =
            (vec![Cell::new(self.level, -1), Cell::new(self.level, 0)], 0);
        while let Some(cell) = pending.pop() {
            visits += 1;
            if visits > self.cells {
                return None;
            }
            if cell.upper() <= lowest {
                continue;
            }
            let (density, is_finest) = (law.on(cell).ok()?, cell.level >= law.finest());
            if self.source.tilt * cell.width() > GREATEST_TILT && !is_finest {
                pending.extend(cell.halves());
                continue;
            }
            let part =
                |from, to| dispatch(Project { partition: self, cell, density: &density, from, to });
            let (from, to) = (cell.lower().max(lowest), cell.upper().min(highest));
            if from < to {
                let piece = part(from, to);
                let (half_width, ratio) =
                    (piece.half_width.abs(), self.source.log_ratio(from).exp());
                let in_x = TAIL_SHARE * density.resolution().tail() * cell.width() * ratio;
                let undamped = 2.0 * (-self.alpha * piece.centre).exp();
                let in_y = TAIL_SHARE * piece.series.resolution().tail() * undamped;
                // The probability of a whole cell is exact, however rough the law in it.
                let is_cut = to - from < cell.width();
                let as_point = half_width * (piece.mass.abs() + if is_cut { in_x } else { 0.0 });
                let as_series = half_width * (in_x + in_y);
                if as_point <= threshold || is_finest && as_point <= as_series {
                    term.points.push(Point { at: piece.centre, mass: piece.mass });
                    term.error += as_point;
                } else if as_series <= threshold || is_finest {
                    term.pieces.push(piece);
                    term.error += as_series;
                } else {
                    pending.extend(cell.halves());
                    continue;
                }
            }
            if highest < cell.upper() {
                above += part(cell.lower().max(highest), cell.upper()).mass;
            }
        }
        term.points.push(Point { at: summand.excess(highest), mass: above });
        term.points.push(Point { at: summand.excess(lowest), mass: 1.0 - term.mass() });
        Some(term)
    }
}

/// The piece that a cell's density gives between two log returns in it.
struct Project<'a> {
    partition: &'a Partition<'a>,
    cell: Cell,
    density: &'a Moments,
    from: f64,
    to: f64,
}

impl Kernel for Project<'_> {
    type Output = Piece;

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Piece {
        let Self { partition: &Partition { summand, alpha, source, .. }, cell, from, to, .. } =
            self;
        let (density, half) = (Monic::from(self.density), 0.5 * (to - from));
        let half_width = 0.5 * summand.change(from, lanes.splat(to - from)).least();
        let (start, zero) = (summand.excess(from), lanes.splat(0.0));
        let (nodes, weights) =
            (RULE.nodes().as_chunks::<LANES>().0, RULE.gauss().weights().as_chunks().0);
        let (mut mass, mut moments) = (zero, [zero; TERMS]);
        for (nodes, weights) in nodes.iter().zip(weights) {
            let offset = (lanes.load(nodes) + 1.0) * half;
            let in_cell = (offset + (from - cell.lower())) * (2.0 / cell.width()) - 1.0;
            let ratio = (offset * -source.tilt + source.log_ratio(from)).exp();
            let weight = density.values(in_cell) * lanes.load(weights) * ratio * half;
            mass = mass + weight;
            let change = summand.change(from, offset);
            let t = change * half_width.recip() - 1.0;
            let damped = weight * ((change + start) * alpha).exp();
            for (moment, polynomial) in moments.iter_mut().zip(basis(t)) {
                *moment = polynomial.mul_add(damped, *moment);
            }
        }
        let mut series = Panel::ZERO;
        for (n, moment) in moments.iter().enumerate() {
            series[n] = (n as f64 + 0.5) * moment.sum();
        }
        Piece { centre: start + half_width, half_width, series, mass: mass.sum() }
    }
}
