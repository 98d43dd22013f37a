//! Recovered densities, and the derivatives of the Gaussian.

use std::ops::Range;

use anyhow::Result;
use charfn_models::closed_form::ClosedForm;
use legendre_book::plot::{Axis, Chart, Panel, Series};
use legendre_pricer::density::Density;
use legendre_pricer::paper::Truncation;

use crate::experiments::{BLACK_SCHOLES, Case, HESTON, KOU, MERTON, unit_market};

/// Segments in a curve.
const SEGMENTS: u32 = 240;

const LOG_RETURN: &str = "ln(S_T / S₀)";

pub(super) fn black_scholes() -> Result<Chart> {
    against_truth("Black–Scholes density, T = 10", &BLACK_SCHOLES, [12, 32], -5.8..5.2, -0.05..0.55)
}

pub(super) fn merton() -> Result<Chart> {
    against_truth("Merton density, T = 3", &MERTON, [50, 80], -4.0..3.0, -0.1..1.1)
}

pub(super) fn kou() -> Result<Chart> {
    at_maturities("Kou densities, N = M = 80", &KOU, [1.0, 3.0], -2.0..2.0, -0.1..2.1)
}

pub(super) fn heston() -> Result<Chart> {
    at_maturities("Heston densities, N = M = 80", &HESTON, [0.1, 1.0], -1.8..1.6, -0.2..4.2)
}

/// σⁿf⁽ⁿ⁾ = (−1)ⁿHeₙf across the paper's range, at whose ends they all nearly vanish.
pub(super) fn gaussian_derivatives() -> Result<Chart> {
    let case = Case { maturity: 1.0, ..BLACK_SCHOLES };
    let (model, (a, b)) = (case.model()?, case.pricer(0, 0)?.range());
    let (exact, cumulants) = (ClosedForm::new(&model, 1.0)?, model.at(1.0)?.cumulants());
    let derivative = |order: u32| {
        let points = sample(&(a..b), |x| {
            let z = (cumulants.c1 - x) / cumulants.c2.sqrt();
            let climb = |(lower, he): (f64, f64), n| (he, z * he - f64::from(n) * lower);
            Ok((0..order).fold((0.0, 1.0), climb).1 * exact.pdf(x))
        })?;
        Ok(Series::line(format!("n = {order}"), points).with_colour(order as usize))
    };
    let curves: Vec<_> = (0..=4).map(derivative).collect::<Result<_>>()?;
    let y = Axis::new("n-th derivative × σⁿ").with_range(-3.5..5.0);
    let panel = Panel::new(Axis::new(LOG_RETURN).with_range(a..b), y, curves);
    Ok(Chart::new("Gaussian derivatives on the range L = 7, σ = 0.25, T = 1", [panel]))
}

fn against_truth(
    title: &str,
    case: &Case,
    terms: [usize; 2],
    x: Range<f64>,
    y: Range<f64>,
) -> Result<Chart> {
    let truth = closed_form(case, &x)?;
    let curves = terms.map(|terms| recovered(format!("N = M = {terms}"), case, terms, &x));
    figure(title, x, y, vec![truth], curves)
}

fn at_maturities(
    title: &str,
    case: &Case,
    maturities: [f64; 2],
    x: Range<f64>,
    y: Range<f64>,
) -> Result<Chart> {
    let cases = maturities.map(|maturity| Case { maturity, ..*case });
    let curves = cases.map(|case| recovered(format!("T = {}", case.maturity), &case, 80, &x));
    // Heston's density has no closed form to draw.
    let truths = cases.iter().filter_map(|case| closed_form(case, &x).ok()).collect();
    figure(title, x, y, truths, curves)
}

fn figure(
    title: &str,
    x: Range<f64>,
    y: Range<f64>,
    truths: Vec<Series>,
    [first, second]: [Result<Series>; 2],
) -> Result<Chart> {
    let (x, y) = (Axis::new(LOG_RETURN).with_range(x), Axis::new("density").with_range(y));
    let curves = truths.into_iter().chain([first?, second?.with_colour(1)]);
    Ok(Chart::new(title, [Panel::new(x, y, curves)]))
}

fn closed_form(case: &Case, window: &Range<f64>) -> Result<Series> {
    let exact = ClosedForm::new(&case.model()?, case.maturity)?;
    Ok(Series::reference("closed form", sample(window, |x| Ok(exact.pdf(x)))?))
}

fn recovered(label: String, case: &Case, terms: usize, window: &Range<f64>) -> Result<Series> {
    let truncation = Truncation::new(terms, terms)?;
    let density = Density::truncated(&case.model()?, &unit_market()?, case.maturity, truncation)?;
    Ok(Series::line(label, sample(window, |x| Ok(density.pdf(x)?.value()))?))
}

fn sample(window: &Range<f64>, f: impl Fn(f64) -> Result<f64>) -> Result<Vec<(f64, f64)>> {
    let step = (window.end - window.start) / f64::from(SEGMENTS);
    let points = (0..=SEGMENTS).map(|i| window.start + step * f64::from(i));
    points.map(|x| Ok((x, f(x)?))).collect()
}
