//! The two default engines at work: where each samples the transform, and the errors of its calls.

use std::cell::RefCell;

use anyhow::{Result, ensure};
use charfn_models::closed_form::ClosedForm;
use charfn_models::{Complex64, Law, Model};
use charfn_simd::{Block, ComplexBlock, LANES};
use legendre_book::plot::{Axis, Chart, Panel, Series};
use legendre_fourier::{
    Approx, Integrand, Method, Points, Shape, Side, Source, Targets, expectations,
};
use legendre_pricer::{Contract, black};

use super::error_scale::{PRICE_FLOOR, decades, error_axis, log_axis};
use crate::experiments::KOU;

/// The default tolerance of a European price, on a forward of 1.
const TOLERANCE: f64 = 1e-10;
/// Enough strikes for smooth curves, and for series in the strike to cost less than direct sums.
const STRIKES: u32 = 401;
/// Segments in the curve of an integrand.
const CURVE_SEGMENTS: u32 = 120;

/// Kou's model at one year, whose transform decays like a Gaussian.
pub(super) fn in_strike() -> Result<Chart> {
    let model = KOU.model()?;
    let exact = ClosedForm::new(&model, KOU.maturity)?;
    let run = Run::new(model.at(KOU.maturity)?, 0.7, Method::Trapezoid)?;
    let samples = Series::dots("samples", run.heights(&run.batches.concat(), |omega| omega));
    let panels = [
        run.integrand(Axis::new("frequency ω"), |omega| omega, |x| x, vec![samples]),
        run.errors(|k| Ok(exact.call(k)))?,
    ];
    Ok(Chart::new("The expansion in strike: Kou calls, one year", panels))
}

/// Variance gamma at one week, whose transform falls like a small power of the frequency.
pub(super) fn in_frequency() -> Result<Chart> {
    let (parameters @ [sigma, nu, theta], maturity) = ([0.12, 0.2, -0.14], 1.0 / 52.0);
    let model = Model::variance_gamma(sigma, nu, theta)?;
    let run = Run::new(model.at(maturity)?, 0.1, Method::Filon)?;
    let segments = run.batches.iter().enumerate().map(|(index, batch)| {
        let (label, colour) = [("odd segments", 0), ("even segments", 3)][index % 2];
        Series::dots(label, run.heights(batch, f64::log10)).with_colour(colour)
    });
    let panels = [
        run.integrand(log_axis("frequency ω"), f64::log10, |x| 10_f64.powf(x), segments.collect()),
        run.errors(|k| variance_gamma_call(parameters, maturity, k))?,
    ];
    Ok(Chart::new("The expansion in frequency: variance gamma calls, one week", panels))
}

/// One chain of calls on a forward of 1, and the samples that it took.
struct Run<'a> {
    law: Law<'a>,
    log_strikes: Vec<f64>,
    calls: Vec<Approx>,
    /// The points z of each request to the model.
    batches: Vec<Vec<Complex64>>,
}

impl<'a> Run<'a> {
    /// Prices log-strikes within `reach` of 0. It fails if another engine than `method` is chosen.
    fn new(law: Law<'a>, reach: f64, method: Method) -> Result<Self> {
        let log_strikes: Vec<_> = even(-reach, reach, STRIKES - 1).collect();
        let source = Recorder { law, batches: RefCell::default() };
        let calls = expectations(&source, Shape::Ramp, Side::Above, &log_strikes, TOLERANCE)?;
        let batches = source.batches.take();

        let chosen = Integrand::new(&source, Shape::Ramp)
            .invert(&Points::new(&log_strikes)?, Targets::all(TOLERANCE))
            .map(|inversion| inversion.method());
        ensure!(chosen == Some(method), "the figure is of {method:?}, but {chosen:?} was chosen");
        Ok(Self { law, log_strikes, calls, batches })
    }

    /// Each point as the `place` of its frequency, and the logarithm of the integrand's modulus.
    fn heights(&self, points: &[Complex64], place: fn(f64) -> f64) -> Vec<(f64, f64)> {
        let integrand = |z: Complex64| self.law.log_mgf(z).exp() / (z * (z - 1.0));
        points.iter().map(|&z| (place(z.im), integrand(z).norm().log10())).collect()
    }

    /// The integrand under its `samples`. `place` and `frequency` map to and from the axis.
    fn integrand(
        &self,
        axis: Axis,
        place: fn(f64) -> f64,
        frequency: fn(f64) -> f64,
        samples: Vec<Series>,
    ) -> Panel {
        let points = self.batches.concat();
        let places = || points.iter().map(|z| place(z.im));
        let (first, last) = (places().fold(f64::MAX, f64::min), places().fold(f64::MIN, f64::max));
        let contour =
            even(first, last, CURVE_SEGMENTS).map(|x| Complex64::new(points[0].re, frequency(x)));
        let curve = Series::reference("", self.heights(&Vec::from_iter(contour), place));
        Panel::new(axis, log_axis("|m(z) / z(z − 1)|"), [curve].into_iter().chain(samples))
            .with_title("The samples along the contour")
    }

    /// The stated errors, and the distances to the `exact` calls. It fails if those are greater.
    fn errors(&self, exact: impl Fn(f64) -> Result<f64>) -> Result<Panel> {
        let (mut stated, mut actual) = (Vec::new(), Vec::new());
        for (&k, call) in self.log_strikes.iter().zip(&self.calls) {
            let miss = (call.value - exact(k)?).abs();
            ensure!(miss <= call.error, "at k = {k}, {call:?} is {miss:e} from the exact call");
            stated.push((k, decades(call.error, PRICE_FLOOR)));
            actual.push((k, decades(miss, PRICE_FLOOR)));
        }
        let ends = [stated[0], stated[stated.len() - 1]];
        let curves = [
            Series::line("tolerance", ends.map(|(k, _)| (k, TOLERANCE.log10()))).with_colour(5),
            Series::line("stated error", stated).with_colour(1),
            Series::line("true error", actual).with_colour(2),
        ];
        let y = error_axis(PRICE_FLOOR, TOLERANCE.log10() + 1.0);
        Ok(Panel::new("log-strike k", y, curves).with_title("The errors of the calls"))
    }
}

/// A model that notes the samples that are summed. The few that plan the contour come with errors or
/// lie on the real axis, and are not noted.
struct Recorder<'a> {
    law: Law<'a>,
    batches: RefCell<Vec<Vec<Complex64>>>,
}

impl Source for Recorder<'_> {
    fn sample(&self, points: &[ComplexBlock], logs: &mut [ComplexBlock]) {
        let batch = points.iter().flat_map(|block| (0..LANES).map(|lane| block.get(lane)));
        if points.iter().any(|block| block.im != [0.0; LANES]) {
            self.batches.borrow_mut().push(batch.collect());
        }
        self.law.sample(points, logs);
    }

    fn sample_with_errors(
        &self,
        points: &[ComplexBlock],
        logs: &mut [ComplexBlock],
        errors: &mut [Block],
    ) {
        self.law.sample_with_errors(points, logs, errors);
    }

    fn strip(&self) -> (f64, f64) {
        (self.law.strip().lower(), self.law.strip().upper())
    }

    fn deviation(&self) -> f64 {
        self.law.cumulants().c2.sqrt()
    }
}

/// The call with no transform: Black's formula, averaged over the gamma clock g by the trapezoid rule
/// in t = ln(g/ν).
fn variance_gamma_call([sigma, nu, theta]: [f64; 3], maturity: f64, k: f64) -> Result<f64> {
    /// The integrand is analytic for |Im t| < π/2, so the rule errs by about e^(−π²/step).
    const STEP: f64 = 0.25;
    /// The range of t ends on each side where the clock's density has fallen by e to this power.
    const DEPTH: f64 = 40.0;

    let (shape, growth) = (maturity / nu, theta + 0.5 * sigma * sigma);
    let drift = shape * (-growth * nu).ln_1p();
    let (mut sum, mut mass) = (0.0, 0.0);
    for node in (-DEPTH / shape / STEP) as i32..=(DEPTH.ln() / STEP).ceil() as i32 {
        let t = STEP * f64::from(node);
        let (clock, weight) = (nu * t.exp(), (shape * t - t.exp()).exp());
        let forward = (drift + growth * clock).exp();
        sum += weight * black::price(Contract::call(k.exp()), forward, clock, sigma)?;
        mass += weight;
    }
    Ok(sum / mass)
}

/// The ends of equal segments from `first` to `last`.
fn even(first: f64, last: f64, segments: u32) -> impl Iterator<Item = f64> {
    (0..=segments).map(move |i| first + (last - first) * f64::from(i) / f64::from(segments))
}
