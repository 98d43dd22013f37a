//! Heston with parameters that change on dates. D is carried back from the maturity, piece by piece.

use super::{Inputs, LogMgf, Number, heston};

/// `lists` has v₀, κ, θ, ξ, ρ and the dates.
pub(super) fn log_mgf<N: Number>(lists: &[Vec<N>], inputs: &Inputs<N>) -> LogMgf<N> {
    let (dates, start) = (&lists[5], inputs.start);
    let is_before = |a: N, b: N| (a - b).centre().re < 0.0;
    // Each span has its parameters, its length, and whether it comes after the start date.
    let mut spans = Vec::new();
    for (origin, length, is_late) in [(0.0.into(), start, false), (start, inputs.term, true)] {
        for piece in 0..=dates.len() {
            let zero = N::from(0.0);
            let from = piece
                .checked_sub(1)
                .map(|i| dates[i] - origin)
                .filter(|&from| is_before(zero, from));
            let to =
                dates.get(piece).map(|&date| date - origin).filter(|&to| is_before(to, length));
            let (from, to) = (from.unwrap_or(zero), to.unwrap_or(length));
            if is_before(from, to) {
                let parameters =
                    [1, 2, 3, 4].map(|list| *lists[list].get(piece).unwrap_or(&lists[list][0]));
                spans.push((parameters, to - from, is_late));
            }
        }
    }
    let (v0, weight) = (lists[0][0], inputs.weight);
    Box::new(move |z| {
        let (mut log, mut slope) = (N::from(0.0), N::from(0.0));
        for &([kappa, theta, xi, rho], t, is_late) in spans.iter().rev() {
            let z = if is_late { z } else { weight.into() };
            let (integral, earlier) = heston::step([kappa, xi, rho], t, z, slope);
            (log, slope) = (log + integral * kappa * theta, earlier);
        }
        log + slope * v0
    })
}
