//! A table of the density and the distribution function of x = ln(S_T/S₀).
//!
//! ```
//! use legendre_book::Settings;
//! use legendre_book::density::{Options, Tabulation};
//!
//! let options = Options::default()
//!     .with_setting("model", "black-scholes sigma=20%")?
//!     .with_setting("maturity", "1y")?;
//! let median = Tabulation::new(&options, Some(vec![-0.02]))?.points()[0];
//! assert!((median.cdf.unwrap().value() - 0.5).abs() < 1e-10);
//! # Ok::<(), legendre_book::Error>(())
//! ```

mod options;

use legendre_pricer::density::Density;
use legendre_pricer::{Estimate, Model, Tolerance};
use rayon::prelude::*;

pub use options::Options;

use crate::error::require;
use crate::note::note;
#[cfg(feature = "plot")]
use crate::plot::{self, Chart, Panel, Series};
use crate::{Error, Note};

/// The default grid has this many points, and leaves out this much probability on each side.
const POINTS: u32 = 201;
const TAIL: f64 = 1e-4;
/// This many values that fall short get a note each.
const LISTED_FAULTS: usize = 5;

/// The law at one value of x.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Point {
    /// The logarithm of the spot at maturity over the spot today.
    pub x: f64,
    /// The density.
    pub pdf: Result<Estimate, legendre_pricer::Error>,
    /// The distribution function.
    pub cdf: Result<Estimate, legendre_pricer::Error>,
}

impl Point {
    /// Each of its values that falls short: its name, and why.
    pub fn faults(&self) -> impl Iterator<Item = (&'static str, legendre_pricer::Error)> + use<> {
        let errors = [("pdf", self.pdf.err()), ("cdf", self.cdf.err())];
        errors.into_iter().filter_map(|(name, error)| Some((name, error?)))
    }
}

/// A law at some values of x.
#[derive(Clone, Debug)]
pub struct Tabulation {
    /// The model, and the maturity as it was written, which only a chart shows.
    #[cfg_attr(not(feature = "plot"), expect(dead_code))]
    subject: (Model, String),
    points: Vec<Point>,
    notes: Vec<Note>,
}

impl Tabulation {
    /// The law at the values of x in `at`, or else on a grid of round numbers over all but its far
    /// tails. The work is spread over the current `rayon` pool.
    ///
    /// # Errors
    ///
    /// If an option is missing, is not valid or contradicts another.
    pub fn new(options: &Options, at: Option<Vec<f64>>) -> Result<Self, Error> {
        let has_both = at.is_some() && options.points.is_some();
        require!(!has_both, Invalid, "--points cannot be used with --at");
        let mut notes = Vec::new();
        let model = options.model(&mut notes)?;
        let density = options.expand(&model)?;
        let xs = at.unwrap_or_else(|| grid(&density, options.points.unwrap_or(POINTS)));
        let point = |x| Point { x, pdf: density.pdf(x), cdf: density.cdf(x) };
        let points: Vec<_> = xs.into_par_iter().map(point).collect();

        if let Some(pole) = density.pole() {
            notes.push(note!(Doubt, "the density is unbounded at x = {pole}"));
        } else if options.is_truncated() && !density.is_resolved(Tolerance::default()) {
            let doubt = "this degree and these harmonics leave the density unresolved at 1e-10";
            notes.push(note!(Doubt, "{doubt}"));
        }
        note_faults(&points, &mut notes);
        Ok(Self { subject: (model, options.maturity()?.0.into()), points, notes })
    }

    /// The law at each x, in the order given.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// Whether every value meets the tolerance.
    pub fn is_ok(&self) -> bool {
        self.points.iter().all(|point| point.faults().next().is_none())
    }

    /// What the user should be told.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// A chart of the density beside the distribution function.
    #[cfg(feature = "plot")]
    pub fn chart(&self) -> Chart {
        let panel = |colour, label: &str, y_label: &str, of: fn(&Point) -> Option<Estimate>| {
            let curve = self.points.iter().filter_map(|point| Some((point.x, of(point)?.value())));
            let mut points: Vec<_> = curve.collect();
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            let series = Series::line(label, points).with_colour(colour);
            Panel::new("x = ln(spot at maturity / spot today)", y_label, [series])
        };
        let pdf = panel(0, "pdf", "density", |point| Estimate::best(point.pdf));
        let cdf = panel(1, "cdf", "probability", |point| Estimate::best(point.cdf));
        let (model, maturity) = &self.subject;
        Chart::new(format!("{}, maturity {maturity}", plot::label(model)), [pdf, cdf])
    }
}

/// Equally spaced round numbers over all but the far tails.
fn grid(density: &Density, count: u32) -> Vec<f64> {
    let quantile = |p| Estimate::best(density.quantile(p)).map(|x| x.value());
    let ends = quantile(TAIL).zip(quantile(1.0 - TAIL)).filter(|(low, high)| low < high);
    let (low, high) = ends.unwrap_or_else(|| density.range());
    // The step is rounded up to two digits; a spare one makes up for rounding the start down.
    let least_step = (high - low) / f64::from(count - 2).max(1.0);
    let exponent = least_step.log10().floor() - 1.0;
    let unit = 10f64.powf(exponent);
    let (first, step) = ((low / unit).floor(), (least_step / unit).ceil());
    let point = |index| format!("{}e{exponent}", first + step * f64::from(index)).parse();
    (0..count).filter_map(|index| point(index).ok()).collect()
}

/// Names the first few values that fall short, and counts them if there are more.
fn note_faults(points: &[Point], notes: &mut Vec<Note>) {
    let faults = || points.iter().flat_map(|point| point.faults().map(|fault| (point.x, fault)));
    let listed = faults().take(LISTED_FAULTS);
    notes.extend(listed.map(|(x, (name, error))| note!(Row, "{name} at x = {x}: {error}")));
    let count = faults().count();
    if count > LISTED_FAULTS {
        notes.push(note!(Row, "{count} values in all are unbounded or unresolved"));
    }
}
