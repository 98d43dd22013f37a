//! The log-stable model: with p = α − 1, ln m = T σ^α (z^α − z)/sin(πp/2).

use super::series::exp_first;
use super::{Inputs, LogMgf, Number};

pub(super) fn log_mgf<N: Number>(inputs: &Inputs<N>) -> LogMgf<N> {
    let [sigma, alpha] = inputs.first();
    let (power, half_turn) = (alpha - 1.0, N::from(-1.0).ln());
    let turn = half_turn * power * 0.5;
    // sin(πp/2)/p.
    let sine = (exp_first(turn) + exp_first(-turn)) * half_turn / (N::i() * 4.0);
    let scale = if sigma.size() == 0.0 { sigma * sigma } else { (sigma.ln() * alpha).exp() };
    let scale = scale * inputs.term / sine;
    Box::new(move |z| {
        let log = z.ln();
        z * log * exp_first(log * power) * scale
    })
}
