//! Errors against the number of terms.

use anyhow::Result;
use legendre_poly::exponential::{closed_form, forward_recurrence, integrals};
use plotters::chart::SeriesLabelPosition;

use super::chart::{Axis, Chart, Curve, Scale, draw};
use crate::experiments::{Case, STRIKES, WITH_FLOORS};
use crate::tables::exponential_integrals;

/// For each of the paper's cases, the N and the M by which it has converged.
pub(super) const MOST_TERMS: [(usize, usize); 4] = [(72, 24), (288, 96), (240, 72), (168, 72)];

/// Points on a convergence curve.
const POINTS: usize = 24;

/// A price's error is drawn no lower than 10 to this power; below it is rounding, which differs
/// between processors.
const PRICE_FLOOR: f64 = -14.0;

/// The same for Uₙ, whose error is often exactly 0.
const INTEGRAL_FLOOR: f64 = -18.0;

/// The error in N with M at its largest, beside the error in M with N at its largest.
pub(super) fn in_each_sum(case: &Case, (degree, harmonics): (usize, usize)) -> Result<String> {
    let chart =
        |label, most: usize, fixed: String, truncation: &dyn Fn(usize) -> (usize, usize)| {
            let counts = || (1..=POINTS).map(|i| i * most / POINTS);
            let errors = case.errors(counts().map(truncation))?;
            let curve = |(i, strike)| Curve {
                label: format!("K = {strike}"),
                points: (counts().zip(&errors))
                    .map(|(count, errors)| (count as f64, decades(errors[i], PRICE_FLOOR)))
                    .collect(),
            };
            anyhow::Ok(Chart {
                title: format!("{}, {fixed}", case.title),
                x: Axis::linear(label, 0.0..most as f64),
                y: error_axis(PRICE_FLOOR, 1.0),
                truth: None,
                curves: STRIKES.into_iter().enumerate().map(curve).collect(),
                legend: SeriesLabelPosition::UpperRight,
            })
        };
    draw(&[
        chart("degree N", degree, format!("M = {harmonics}"), &|n| (n, harmonics))?,
        chart("harmonics M", harmonics, format!("N = {degree}"), &|m| (degree, m))?,
    ])
}

/// Where more terms stop helping.
pub(super) fn floors() -> Result<String> {
    let octaves = || (12..=40).map(|quarter| f64::from(quarter) / 4.0);
    let curve = |case: &Case| {
        let counts = octaves().map(|octave| octave.exp2().round() as usize);
        let errors = case.errors(counts.map(|count| (count, count)))?.into_iter();
        let worst =
            errors.map(|errors| decades(errors.into_iter().fold(0.0, f64::max), PRICE_FLOOR));
        Ok(Curve { label: case.title.into(), points: octaves().zip(worst).collect() })
    };
    draw(&[Chart {
        title: "Worst error over K = 0.8, 1, 1.2 on the paper's range".into(),
        x: Axis { label: "N = M", range: 3.0..10.0, scale: Scale::Octaves },
        y: error_axis(PRICE_FLOOR, 12.0),
        truth: None,
        curves: WITH_FLOORS.iter().map(curve).collect::<Result<_>>()?,
        legend: SeriesLabelPosition::UpperRight,
    }])
}

/// The three ways to Uₙ, against big floats.
pub(super) fn integrals_figure() -> Result<String> {
    let (degree, alpha, beta) = (32, 0.1, 3.0);
    let exact = exponential_integrals(degree, alpha, beta);
    let curve = |label: &str, values: Vec<f64>| {
        let errors = values.iter().zip(&exact).map(|(u, exact)| (u - exact).abs());
        let points = errors.enumerate().map(|(n, e)| (n as f64, decades(e, INTEGRAL_FLOOR)));
        Curve { label: label.into(), points: points.collect() }
    };
    let closed = (0..=degree).map(|n| closed_form(n, alpha, beta)).collect::<Result<_, _>>()?;
    draw(&[Chart {
        title: format!("Error in Uₙ at α = {alpha}, β = {beta}"),
        x: Axis::linear("degree n", 0.0..degree as f64),
        y: error_axis(INTEGRAL_FLOOR, 16.0),
        truth: None,
        curves: vec![
            curve("closed form", closed),
            curve("forward recurrence", forward_recurrence(degree, alpha, beta)?),
            curve("Olver's method", integrals(degree, alpha, beta)?),
        ],
        legend: SeriesLabelPosition::UpperLeft,
    }])
}

fn decades(error: f64, floor: f64) -> f64 {
    error.log10().max(floor)
}

fn error_axis(floor: f64, ceiling: f64) -> Axis {
    Axis { label: "absolute error", range: floor - 0.5..ceiling, scale: Scale::Decades }
}
