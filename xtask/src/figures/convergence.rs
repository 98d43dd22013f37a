//! Errors against the number of terms.

use anyhow::Result;
use legendre_book::plot::{Axis, Chart, Panel, Series};
use legendre_poly::exponential::{closed_form, forward_recurrence, integrals};

use super::error_scale::{PRICE_FLOOR, decades, error_axis};
use crate::experiments::{Case, STRIKES, WITH_FLOORS};
use crate::tables::exponential_integrals;

/// For each of the paper's cases, the N and the M by which it has converged.
pub(super) const MOST_TERMS: [(usize, usize); 4] = [(72, 24), (288, 96), (240, 72), (168, 72)];

/// Points on a convergence curve.
const POINTS: usize = 24;

/// The error of Uₙ is often exactly 0, and is drawn no lower than 10 to this power.
const INTEGRAL_FLOOR: f64 = -18.0;

/// The error in N with M at its largest, beside the error in M with N at its largest.
pub(super) fn in_each_sum(case: &Case, (degree, harmonics): (usize, usize)) -> Result<Chart> {
    let panel = |label, most: usize, fixed, truncation: &dyn Fn(usize) -> (usize, usize)| {
        let counts = || (1..=POINTS).map(|i| i * most / POINTS);
        let errors = case.errors(counts().map(truncation))?;
        let curves = STRIKES.into_iter().enumerate().map(|(i, strike)| {
            let points = (counts().zip(&errors))
                .map(|(count, errors)| (count as f64, decades(errors[i], PRICE_FLOOR)));
            Series::line(format!("K = {strike}"), points).with_colour(i)
        });
        let x = Axis::new(label).with_range(0.0..most as f64);
        anyhow::Ok(Panel::new(x, error_axis(PRICE_FLOOR, 1.0), curves).with_title(fixed))
    };
    let panels = [
        panel("degree N", degree, format!("M = {harmonics}"), &|n| (n, harmonics))?,
        panel("harmonics M", harmonics, format!("N = {degree}"), &|m| (degree, m))?,
    ];
    Ok(Chart::new(case.title, panels))
}

/// Where more terms stop helping.
pub(super) fn floors() -> Result<Chart> {
    let octaves = || (12..=40).map(|quarter| f64::from(quarter) / 4.0);
    let curve = |(colour, case): (usize, &Case)| {
        let counts = octaves().map(|octave| octave.exp2().round() as usize);
        let errors = case.errors(counts.map(|count| (count, count)))?.into_iter();
        let worst =
            errors.map(|errors| decades(errors.into_iter().fold(0.0, f64::max), PRICE_FLOOR));
        Ok(Series::line(case.title, octaves().zip(worst)).with_colour(colour))
    };
    let curves: Vec<_> = WITH_FLOORS.iter().enumerate().map(curve).collect::<Result<_>>()?;
    let x = Axis::new("N = M").with_range(3.0..10.0).with_ticks(|at| format!("{:.0}", at.exp2()));
    let panel = Panel::new(x, error_axis(PRICE_FLOOR, 8.0), curves);
    Ok(Chart::new("Worst error of the paper's method over K = 0.8, 1 and 1.2", [panel]))
}

/// The three ways to Uₙ, against big floats.
pub(super) fn integrals_figure() -> Result<Chart> {
    let (degree, alpha, beta) = (32, 0.1, 3.0);
    let exact = exponential_integrals(degree, alpha, beta);
    let curve = |label: &str, values: Vec<f64>| {
        let errors = values.iter().zip(&exact).map(|(u, exact)| (u - exact).abs());
        let points = errors.enumerate().map(|(n, e)| (n as f64, decades(e, INTEGRAL_FLOOR)));
        Series::line(label, points)
    };
    let closed = (0..=degree).map(|n| closed_form(n, alpha, beta)).collect::<Result<_, _>>()?;
    let curves = [
        curve("closed form", closed),
        curve("forward recurrence", forward_recurrence(degree, alpha, beta)?).with_colour(1),
        curve("Olver's method", integrals(degree, alpha, beta)?).with_colour(2),
    ];
    let x = Axis::new("degree n").with_range(0.0..degree as f64);
    let panel = Panel::new(x, error_axis(INTEGRAL_FLOOR, 16.0), curves);
    Ok(Chart::new(format!("Error in Uₙ at α = {alpha}, β = {beta}"), [panel]))
}
