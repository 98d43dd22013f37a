//! The law-checker: what must hold for any model, run on all of them.

use charfn_models::{Complex64, Family, Law, Model, Parameter, Range, Strip};
use charfn_simd::ComplexBlock;
use rand::RngExt;
use rand::rngs::StdRng;

use crate::draw::log_uniform;
use crate::for_draws;

const DRAWS: usize = 100;
/// α is drawn no further than this from the poles.
const FARTHEST_ALPHA: f64 = 8.0;
/// Differences of ln m may be this many times their estimated rounding error.
const MARGIN: f64 = 4.0;

#[test]
fn every_model_obeys_the_laws() {
    for &family in Family::all() {
        for_draws(family, DRAWS, check);
    }
}

#[test]
fn every_forward_start_model_obeys_the_laws() {
    for &family in Family::all().iter().filter(|family| !family.is_levy()) {
        for_draws(family, DRAWS, |model, t, rng| {
            check(&model.forward_start(log_uniform(rng, 0.01, 5.0)).unwrap(), t, rng);
        });
    }
}

pub(crate) fn check(model: &Model, maturity: f64, rng: &mut StdRng) {
    let law = model.at(maturity).unwrap();
    let point =
        |strip, rng: &mut StdRng| Complex64::new(alpha(strip, rng), log_uniform(rng, 1e-2, 1e3));
    let (z, inner) = (point(law.strip(), rng), point(law.gradient_strip(), rng));
    let verdicts = [
        ("martingale", is_martingale(law)),
        ("conjugate symmetry", is_symmetric(law, z)),
        ("convexity", is_convex(law, [z.re, inner.re])),
        ("envelope", has_falling_envelope(law, z.re)),
        ("continuity", is_continuous(law, z.re)),
        ("cumulants", has_its_cumulants(law)),
        ("gradient", has_its_gradient(law, inner)),
        ("time", scales_with_time(law, z)),
    ];
    for (name, verdict) in verdicts {
        if let Err(evidence) = verdict {
            panic!("{name} fails for {model}, T = {maturity}, z = {z} or {inner}: {evidence}");
        }
    }
}

type Verdict = Result<(), String>;

fn alpha(strip: Strip, rng: &mut StdRng) -> f64 {
    let (lower, upper) = (strip.lower().max(-FARTHEST_ALPHA), strip.upper().min(FARTHEST_ALPHA));
    let alpha = lower + (upper - lower) * rng.random_range(0.02..0.98);
    // Lognormal jumps of a wide spread overflow out there.
    if rng.random_bool(0.5) { alpha } else { alpha.clamp(0.1, 0.9) }
}

/// ln m, and the error to allow it.
fn log(law: Law<'_>, z: impl Into<Complex64>) -> (Complex64, f64) {
    let (log, error) = law.log_mgf_with_error(z.into());
    (log, MARGIN * error)
}

fn within(found: Complex64, wanted: Complex64, error: f64) -> Verdict {
    require((found - wanted).norm() <= error, || format!("{found} is not {wanted} ± {error:e}"))
}

fn require(holds: bool, evidence: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(evidence()) }
}

/// m(0) = m(1) = 1.
fn is_martingale(law: Law<'_>) -> Verdict {
    [0.0, 1.0].into_iter().try_for_each(|z| {
        let (value, error) = log(law, z);
        within(value, Complex64::ZERO, error.max(0.0))
    })
}

/// m(z̄) is the conjugate of m(z), by each way of evaluating it.
fn is_symmetric(law: Law<'_>, z: Complex64) -> Verdict {
    let (value, error) = log(law, z);
    let many = law.log_mgf_many(&[z.conj(); 9]);
    within(law.log_mgf(z.conj()), value.conj(), error)?;
    within(many[8], value.conj(), error)
}

/// Hölder's inequality: on the real axis, ln m is real and convex.
fn is_convex(law: Law<'_>, [a, b]: [f64; 2]) -> Verdict {
    let [left, middle, right] = [a, 0.5 * (a + b), b].map(|alpha| log(law, alpha));
    let error = left.1 + middle.1 + right.1;
    let chord = 0.5 * (left.0.re + right.0.re);
    require(middle.0.re <= chord + error && left.0.im.abs() <= error, || {
        format!("{left:?}, {middle:?}, {right:?}")
    })
}

/// Frequencies from 0 to 10⁶, about 10% apart.
fn frequencies() -> impl Iterator<Item = f64> {
    (0..200).map(|step| 0.005 * (0.1 * f64::from(step)).exp_m1())
}

/// ln|m| + revival never rises, and revival is never negative.
fn has_falling_envelope(law: Law<'_>, alpha: f64) -> Verdict {
    let mut ceiling = f64::INFINITY;
    frequencies().try_for_each(|omega| {
        let (value, error) = log(law, Complex64::new(alpha, omega));
        let revival = law.revival(alpha, omega);
        let (envelope, error) = (value.re + revival, error + 1e-13 * revival);
        require(revival >= 0.0 && envelope - error <= ceiling, || {
            format!("{envelope} at ω = {omega} is above {ceiling}")
        })?;
        ceiling = ceiling.min(envelope + error);
        Ok(())
    })
}

/// A branch cut shows as a step in the phase that stays however far its interval is halved. The
/// search follows the half that is further from a straight line.
fn is_continuous(law: Law<'_>, alpha: f64) -> Verdict {
    const HALVINGS: usize = 24;
    // How far from straight the phase is on the left half, on the right half and on the whole.
    let bends = |from: f64, to: f64| {
        let points =
            [0.0, 0.25, 0.5, 0.75, 1.0].map(|s| Complex64::new(alpha, from + s * (to - from)));
        let logs = law.log_mgf_many(&points);
        [[0, 1, 2], [2, 3, 4], [0, 2, 4]]
            .map(|[a, b, c]| (logs[a] - 2.0 * logs[b] + logs[c]).im.abs())
    };
    let edges: Vec<_> = frequencies().step_by(20).collect();
    edges.windows(2).try_for_each(|span| {
        let (mut from, mut to) = (span[0], span[1]);
        let mut greatest: f64 = 0.0;
        for _ in 0..HALVINGS {
            let ([left, right, whole], middle) = (bends(from, to), 0.5 * (from + to));
            greatest = greatest.max(whole);
            if left > right { to = middle } else { from = middle }
        }
        let step = bends(from, to)[2];
        let error = 1e-3 * greatest + 4.0 * log(law, Complex64::new(alpha, to)).1;
        require(step <= error, || format!("a step of {step} at ω = {to}"))
    })
}

/// The cumulants are the derivatives of ln m at 0. Along the imaginary axis,
/// ln m(ih) = ic₁h − c₂h²/2 − ic₃h³/6 + c₄h⁴/24 + …, and steps of h, 2h and 4h part the terms.
fn has_its_cumulants(law: Law<'_>) -> Verdict {
    let (strip, cumulants) = (law.strip(), law.cumulants());
    let h = 0.01 * strip.upper().min(-strip.lower()).min(0.5);
    let logs = [1.0, 2.0, 4.0].map(|steps| log(law, Complex64::new(0.0, steps * h)));
    let stencils = [
        (cumulants.c1, 1, [256.0, -40.0, 1.0].map(|weight| weight / 180.0)),
        (cumulants.c2, 2, [-1024.0, 80.0, -1.0].map(|weight| weight / 360.0)),
        (cumulants.c4, 4, [-256.0, 68.0, -1.0].map(|weight| weight / 24.0)),
    ];
    stencils.into_iter().try_for_each(|(cumulant, order, weights)| {
        let (mut sum, mut error) = (0.0, 0.0);
        for ((value, rounding), weight) in logs.iter().zip(weights) {
            sum += weight * if order == 1 { value.im } else { value.re };
            error += weight.abs() * rounding;
        }
        let truncation = if order == 4 { 1e-4 } else { 1e-7 } * cumulant.abs();
        // The mean is a difference of drifts, each rounded.
        let drifts = if order == 1 { f64::EPSILON * law.maturity() } else { 0.0 };
        let error = truncation + drifts + error / h.powi(order);
        within(cumulant.into(), (sum / h.powi(order)).into(), error)
            .map_err(|evidence| format!("c{order}: {evidence}"))
    })
}

/// Each derivative matches a one-sided difference of second order. Two step sizes show the error of
/// that, and the best of several is used.
fn has_its_gradient(law: Law<'_>, z: Complex64) -> Verdict {
    let model = law.model();
    let variables = [model.values(), &[law.maturity()]].concat();
    let points = ComplexBlock::pack(&[z]);
    let mut gradient = vec![ComplexBlock::default(); variables.len()];
    law.sample_with_gradients(&points, &mut points.clone(), &mut gradient);

    gradient.iter().enumerate().try_for_each(|(index, slope)| {
        let moved = |step: f64| {
            let mut values = variables.clone();
            values[index] += step;
            let maturity = values.pop()?;
            let model = model.family().model(&values).ok()?;
            model.at(maturity).ok().filter(|law| law.strip().contains(z.re)).map(|law| log(law, z))
        };
        let difference = |step: f64| {
            let [here, near, far] = [moved(0.0)?, moved(step)?, moved(2.0 * step)?];
            let value = (4.0 * near.0 - 3.0 * here.0 - far.0) / (2.0 * step);
            Some((value, (2.0 * (here.1 + near.1) + far.1) / step.abs()))
        };
        let judged = |step: f64| {
            let ((coarse, _), (fine, rounding)) = (difference(2.0 * step)?, difference(step)?);
            Some((fine, 2.0 * (fine - coarse).norm() + rounding))
        };
        // Powers of two, so that the steps are exact.
        let steps =
            (12..48).step_by(4).flat_map(|bits| [1.0, -1.0].map(|s| s * 0.5_f64.powi(bits)));
        let mut estimates: Vec<_> = steps.filter_map(judged).collect();
        // Only a step that is small beside the scale on which the slope changes can be trusted. Where
        // rounding hides the slope at every such step, any estimate may agree.
        let doubt = |(value, error): &(Complex64, f64)| error / value.norm();
        let sharpest = estimates.iter().copied().min_by(|a, b| doubt(a).total_cmp(&doubt(b)));
        if let Some(sharpest) = sharpest.filter(|estimate| doubt(estimate) < 0.01) {
            estimates = vec![sharpest];
        }
        // Beside a limit that its range leaves out, a slope may lose what the value does over the gap.
        let range = model.family().parameters().get(index).map(Parameter::range);
        let limit = range.filter(|range| !range.contains(range.lower())).map(Range::lower);
        let lost = limit.map_or(0.0, |limit| log(law, z).1 / (variables[index] - limit));
        let agrees = |&(value, error): &(Complex64, f64)| {
            (slope.get(0) - value).norm() <= error + lost + 1e-10 * value.norm()
        };
        require(estimates.iter().any(agrees), || {
            format!("variable {index}: {} against {estimates:?}", slope.get(0))
        })
    })
}

/// Nothing is random at maturity 0, and a Lévy model's ln m is proportional to the maturity.
fn scales_with_time(law: Law<'_>, z: Complex64) -> Verdict {
    let model = law.model();
    within(model.at(0.0).unwrap().log_mgf(z), Complex64::ZERO, 0.0)?;
    if !model.family().is_levy() {
        return Ok(());
    }
    let (thrice, error) = log(model.at(3.0 * law.maturity()).unwrap(), z);
    within(3.0 * law.log_mgf(z), thrice, 2.0 * error)
}
