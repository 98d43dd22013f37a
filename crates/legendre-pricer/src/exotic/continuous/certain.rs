//! A path that the model does not move, so that it follows the curves.

use super::money::Derivatives;
use super::stage::Stage;
use crate::Estimate;
use crate::estimate::UNKNOWN;
use crate::exotic::budget::NOTHING;
use crate::exotic::contract::BoundedPut;

/// The path is known to this many ε of the distances that are added up to make it.
const BLUR: f64 = 64.0 * f64::EPSILON;
/// A deviation of this share of the blur, or less, is lost in it.
const LOST_DEVIATION: f64 = 1.0 / 16.0;

/// How far rounding may put the path from a level at this `distance`.
fn blur(stages: &[Stage], distance: f64) -> f64 {
    BLUR * stages.iter().fold(distance.abs(), |sum, stage| sum + stage.shift.abs())
}

/// Whether a model of this variance at maturity leaves the path certain, for a level at a `distance`.
pub(super) fn holds(variance: f64, stages: &[Stage], distance: f64) -> bool {
    variance.sqrt() <= LOST_DEVIATION * blur(stages, distance)
}

/// The stages' discount factor when the path first leaves the corridor, or 0 if it never does. The
/// derivatives are in its start.
pub(super) fn touch(put: &BoundedPut, stages: &[Stage]) -> Derivatives {
    let widened = |sign: f64| {
        let widen = |level: f64| blur(stages, level.abs() + put.start.abs());
        let [lower, upper] = put.corridor;
        let finite = |level: f64, side: f64| {
            if level.is_finite() { level + side * widen(level) } else { level }
        };
        exit(stages, put.start, [finite(lower, -sign), finite(upper, sign)])
    };
    let (early, late) = (widened(-1.0), widened(1.0));
    let Some((value, rate)) = early else { return NOTHING };
    let (other, other_rate) = late.unwrap_or((0.0, f64::NAN));
    let error = (value - other).abs() + BLUR * value * (1.0 + value.ln().abs());
    let derivative = |factor: f64| match rate == other_rate {
        true => Estimate::new(factor * value, factor.abs() * error),
        false => UNKNOWN,
    };
    [Estimate::new(value, error), derivative(rate), derivative(rate * rate)]
}

/// The discount factor at the exit, and the derivative of its logarithm in the start.
fn exit(stages: &[Stage], start: f64, [lower, upper]: [f64; 2]) -> Option<(f64, f64)> {
    let (mut at, mut interest) = (start, 0.0);
    for stage in stages {
        let end = at + stage.shift;
        if end <= lower && stage.shift < 0.0 || end >= upper && stage.shift > 0.0 {
            let part = (if stage.shift < 0.0 { lower } else { upper } - at) / stage.shift;
            let discount = (-interest - part * stage.interest).exp();
            return Some((discount, stage.interest / stage.shift));
        }
        (at, interest) = (end, interest + stage.interest);
    }
    None
}

/// The [excess](super::excesses) of the extreme over a level at a `distance`.
pub(super) fn excess(stages: &[Stage], sign: f64, distance: f64) -> Derivatives {
    let highest = stages.iter().rev().fold(0.0, |later, stage| (stage.shift + later).max(0.0));
    let (blur, level) = (blur(stages, distance), (sign * distance).exp());
    if highest + blur < distance {
        return NOTHING;
    }
    let value = sign * level * (sign * (highest - distance).max(0.0)).exp_m1();
    let derivative = |value: f64| match highest - blur > distance {
        true => Estimate::new(value, value.abs() * (BLUR + blur)),
        false => UNKNOWN,
    };
    [Estimate::new(value, blur * (level + value)), derivative(-level), derivative(-sign * level)]
}
