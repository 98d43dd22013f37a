//! The laws that hold derivatives of ln m against differences.

use charfn_simd::ComplexBlock;
use num_complex::Complex64;

use super::finding::{Finding, MARGIN, Property, log};
use crate::Law;

/// The step for the cumulants, as a share of the distance to the strip's nearer edge or of ½.
const CUMULANT_STEP: f64 = 0.01;
/// A difference that is known to this share of itself is the one to go by.
const SHARP: f64 = 0.01;
/// A derivative may be off by this share besides the error of the difference.
const DERIVATIVE_ERROR: f64 = 1e-10;
/// Differences take steps of 2⁻ⁿ, which are exact, for every fourth n from this one. They end short of
/// the second, where a step is a few roundings of its parameter, or for a model that is solved
/// numerically of the third, where its errors hide the change.
const COARSEST_BITS: i32 = 12;
const FINEST_BITS: i32 = 48;
const FINEST_NUMERICAL_BITS: i32 = 24;

/// Along the imaginary axis, ln m(ih) = ic₁h − c₂h²/2 − ic₃h³/6 + c₄h⁴/24 + …, and steps of h, 2h
/// and 4h part the terms.
pub(super) fn has_its_cumulants(law: Law<'_>) -> Result<(), Finding> {
    let (strip, cumulants) = (law.strip(), law.cumulants());
    let h = CUMULANT_STEP * strip.upper().min(-strip.lower()).min(0.5);
    let logs = [1.0, 2.0, 4.0].map(|steps| log(law, Complex64::new(0.0, steps * h)));
    // Each cumulant, its order, the share of it that the stencil may miss, and the stencil.
    let stencils = [
        (cumulants.c1, 1, 1e-7, [256.0, -40.0, 1.0].map(|weight| weight / 180.0)),
        (cumulants.c2, 2, 1e-7, [-1024.0, 80.0, -1.0].map(|weight| weight / 360.0)),
        (cumulants.c4, 4, 1e-4, [-256.0, 68.0, -1.0].map(|weight| weight / 24.0)),
    ];
    stencils.into_iter().try_for_each(|(cumulant, order, truncation, weights)| {
        let (mut sum, mut error) = (0.0, 0.0);
        for ((value, rounding), weight) in logs.iter().zip(weights) {
            sum += weight * if order == 1 { value.im } else { value.re };
            error += weight.abs() * rounding;
        }
        // The mean is a difference of drifts, each rounded.
        let drifts = if order == 1 { f64::EPSILON * law.maturity() } else { 0.0 };
        let power = h.powi(i32::from(order));
        let error = truncation * cumulant.abs() + drifts + error / power;
        Property::Cumulant(order).within(0.0, cumulant, sum / power, error)
    })
}

pub(super) fn has_its_gradient(law: Law<'_>, z: Complex64) -> Result<(), Finding> {
    let (model, points) = (law.model(), ComplexBlock::pack(&[z]));
    let mut gradient = vec![ComplexBlock::default(); model.values().len() + 1];
    law.sample_with_gradients(&points, &mut points.clone(), &mut gradient);

    gradient.iter().enumerate().try_for_each(|(index, slope)| {
        let rounding = MARGIN * law.derivative_errors(points[0], index)[0];
        let outcomes = differences(law, z, index).into_iter().map(|(value, error)| {
            let error = error + rounding + DERIVATIVE_ERROR * value.norm();
            Property::Derivative(index).within(z, slope.get(0), value, error)
        });
        outcomes.reduce(Result::or).unwrap_or(Ok(()))
    })
}

/// One-sided differences of second order in one variable, each with the error that twice its step
/// shows. Only a step that is small beside the scale on which the slope changes can be trusted, so
/// this gives the sharpest alone. Where rounding hides the slope at every step, it gives them all.
fn differences(law: Law<'_>, z: Complex64, index: usize) -> Vec<(Complex64, f64)> {
    let moved = |step: f64| {
        let mut values = [law.model().values(), &[law.maturity()]].concat();
        values[index] += step;
        let maturity = values.pop()?;
        let model = law.model().family().model(&values).ok()?;
        let law = model.at(maturity).ok()?;
        law.declared_strip(false).contains(z.re).then(|| log(law, z))
    };
    let here = log(law, z);
    let difference = |step: f64, near: (Complex64, f64), far: (Complex64, f64)| {
        let value = (4.0 * near.0 - 3.0 * here.0 - far.0) / (2.0 * step);
        (value, (2.0 * (here.1 + near.1) + far.1) / step.abs())
    };
    let judged = |step: f64| {
        let [near, middle, far] = [moved(step)?, moved(2.0 * step)?, moved(4.0 * step)?];
        let (coarse, (fine, rounding)) =
            (difference(2.0 * step, middle, far).0, difference(step, near, middle));
        Some((fine, 2.0 * (fine - coarse).norm() + rounding))
    };
    let finest =
        if law.model().tolerance().is_some() { FINEST_NUMERICAL_BITS } else { FINEST_BITS };
    let steps = (COARSEST_BITS..finest)
        .step_by(4)
        .flat_map(|bits| [1.0, -1.0].map(|s| s * 0.5_f64.powi(bits)));
    let estimates: Vec<_> = steps.filter_map(judged).collect();
    let doubt = |(value, error): &(Complex64, f64)| error / value.norm();
    let sharp = estimates.iter().copied().filter(|estimate| doubt(estimate) < SHARP);
    sharp.min_by(|a, b| doubt(a).total_cmp(&doubt(b))).map_or(estimates, |sharpest| vec![sharpest])
}
