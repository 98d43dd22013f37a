//! One boundary, built piece by piece from maturity towards today.
//!
//! A piece whose error is too large is tried again, shorter. At the default tolerance one piece
//! serves most options, and two serve a boundary that bends.

use charfn_simd::dispatch;

use super::collocation::{Collocation, FINEST, Target};
use super::equation::Directions;
use super::piece::{LAYERS, Piece, PieceSeries};
use super::put::{Edge, Perpetual};

/// The error of a piece falls about like this power of its width.
const ORDER: f64 = 6.0;
/// The next width is this fraction of the one that would just meet the error allowed.
const SAFETY: f64 = 0.85;
/// After a failure, a width is multiplied by at least this.
const HARSHEST_CUT: f64 = 0.4;
/// And by at most this.
const MILDEST_CUT: f64 = 0.7;
/// After a success, it is multiplied by at most this.
const LARGEST_GROWTH: f64 = 2.5;
/// A piece is stretched by up to this factor if it then reaches the end.
const STRETCH: f64 = 1.3;
/// A first piece ends where the boundary bends, unless that is before this fraction of its width, and so
/// far before its first node.
const EARLIEST_BEND: f64 = 0.03;
/// The pieces that are tried for one boundary. The work grows with their square, to about 30 ms.
const MOST_ATTEMPTS: usize = 150;
/// After this many, a piece is kept whatever its error, so that the boundary reaches the end.
const PATIENT_ATTEMPTS: usize = 100;
/// So is a piece narrower than this fraction of where it starts, whose error is that of the one before.
const NARROWEST: f64 = 0.005;

/// A boundary, as far as it has been found.
#[derive(Clone, Debug)]
pub(super) struct BoundaryCurve {
    pub edge: Edge,
    pub pieces: Vec<Piece>,
    directions: Directions,
    target: Target,
    /// The width to try next.
    width: f64,
    attempts: usize,
}

impl BoundaryCurve {
    pub(super) fn new(edge: Edge, directions: Directions, target: Target) -> Self {
        Self { edge, pieces: Vec::with_capacity(1), directions, target, width: 1.0, attempts: 0 }
    }

    /// The root of the time left up to which it is known.
    pub(super) fn reach(&self) -> f64 {
        self.pieces.last().map_or(0.0, |piece| piece.end)
    }

    /// The piece that holds a root within its reach.
    pub(super) fn piece_at(&self, root: f64) -> &Piece {
        let index = self.pieces.partition_point(|piece| piece.end < root);
        &self.pieces[index.min(self.pieces.len() - 1)]
    }

    /// The depth at a root within its reach.
    pub(super) fn depth(&self, root: f64) -> f64 {
        self.piece_at(root).depth().value(root)
    }

    /// Adds pieces until it reaches a root. `None` if Newton's method fails even on short ones.
    pub(super) fn extend(&mut self, until: f64) -> Option<()> {
        while self.reach() < until {
            self.add_piece(until)?;
        }
        Some(())
    }

    /// Adds one piece, which goes no further than a root unless the boundary has settled.
    pub(super) fn add_piece(&mut self, until: f64) -> Option<()> {
        let settled =
            self.edge.perpetual.map(|perpetual| (perpetual, perpetual.time.sqrt().sqrt()));
        let piece = match settled {
            Some((perpetual, root)) if root <= self.reach() => self.settled_piece(perpetual),
            Some((_, root)) => self.next_piece(until.min(root))?,
            None => self.next_piece(until)?,
        };
        self.pieces.push(piece);
        Some(())
    }

    fn next_piece(&mut self, until: f64) -> Option<Piece> {
        let start = self.reach();
        let bend = if start == 0.0 { self.edge.bend() } else { None };
        while self.attempts < MOST_ATTEMPTS {
            self.attempts += 1;
            let end =
                if start + STRETCH * self.width >= until { until } else { start + self.width };
            let bend = bend.filter(|bend| (EARLIEST_BEND * end..end / STRETCH).contains(bend));
            let (end, &mut Self { directions, target, .. }) = (bend.unwrap_or(end), &mut *self);
            let collocation =
                Collocation { edge: &self.edge, directions, target, earlier: &self.pieces, end };
            let (width, found) = (end - start, dispatch(collocation));
            let factor = |excess: f64| SAFETY * excess.powf(-1.0 / ORDER);
            self.width = match found {
                None => HARSHEST_CUT * width,
                Some((piece, excess)) if excess <= 1.0 => {
                    if bend.is_none() && end < 1.0 {
                        self.width = width * factor(excess).clamp(1.0, LARGEST_GROWTH);
                    }
                    return Some(piece);
                }
                Some((piece, _))
                    if self.attempts > PATIENT_ATTEMPTS || width < NARROWEST * start =>
                {
                    self.width = width * LARGEST_GROWTH;
                    return Some(piece);
                }
                Some((_, excess)) => width * factor(excess).clamp(HARSHEST_CUT, MILDEST_CUT),
            };
        }
        None
    }

    /// The rest of a boundary that has reached its perpetual level.
    fn settled_piece(&self, perpetual: Perpetual) -> Piece {
        let mut values = [perpetual.depth; LAYERS];
        for (value, towards) in values[1..].iter_mut().zip(self.directions.iter().flatten()) {
            *value = self.edge.perpetual_slope(perpetual, *towards);
        }
        let (layers, mean_errors) =
            (values.map(PieceSeries::constant), values.map(|value| FINEST * value.abs()));
        Piece {
            start: self.reach(),
            end: 1.0,
            layers,
            mean_errors,
            error: PieceSeries::constant(0.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::put::UnitPut;
    use super::*;

    /// The closed form takes over from the collocation, and so must agree with it where it does.
    #[test]
    fn a_boundary_and_its_derivatives_have_reached_their_perpetual_values_when_they_settle() {
        let put = |[deviation, rate, dividend]: [f64; 3]| UnitPut { deviation, rate, dividend };
        let directions = Some([[0.0, 1.0, 0.0], [1.0, 0.0, 0.5]].map(put));
        let target = Target { effects: [1e-9; LAYERS], relative: 1e-9 };
        for put in
            [[0.01, 0.5, 0.0], [0.02, 0.1, 0.4], [25.0, 1.0, 3.0], [0.01, -0.1, -0.4]].map(put)
        {
            for edge in [put.upper_edge(), put.lower_edge()].into_iter().flatten() {
                let mut curve = BoundaryCurve::new(edge, directions, target);
                curve.extend(1.0).unwrap();
                let [.., moving, settled] = &curve.pieces[..] else {
                    panic!("{put:?} has not settled")
                };
                for (own, exact) in moving.layers.iter().zip(&settled.layers) {
                    let ratio = own.value(moving.end) / exact.value(moving.end);
                    assert!((ratio - 1.0).abs() < 1e-7, "{put:?}: {ratio}");
                }
            }
        }
    }
}
