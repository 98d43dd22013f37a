//! From spectra to Legendre panels in x: find the range, then bisect until each panel is resolved.

use std::collections::VecDeque;

use legendre_fourier::{Approx, Inverse, Source, Spectrum, breadth};
use legendre_poly::Series;

use super::outside::{Decay, Outside};
use super::panels::{Panel, Panels};
use super::rule::{self, NODES, RULE};
use crate::error::{Error, not_inverted, overflow};

/// Lines Re z = α besides the imaginary axis. Each makes errors fall like e<sup>−αx</sup> in its tail, so
/// that payoffs growing like S⁻², S or S⁴ do not magnify them.
const TILTS: [f64; 3] = [-2.0, 1.0, 4.0];

/// A line other than Re z = 1 goes at most this share of the way to the strip's edge.
const STRIP_SHARE: f64 = 0.75;

/// A line nearer than this to 0 or 1 gains nothing.
const LEAST_GAP: f64 = 0.01;

/// A panel aims at this share of the tolerance.
const PANEL_SHARE: f64 = 0.02;

/// The range ends one panel after the mass beyond falls below this share of the tolerance, or
/// where that mass is lost in rounding.
const OUTSIDE_SHARE: f64 = 1e-4;

/// The range also ends where Chernoff's bound falls below e to this power.
const LEAST_LN_SCALE: f64 = -230.0;

/// A value this many times its error is good enough to measure the tail's decay by.
const SIGNIFICANT: f64 = 100.0;

/// A step outwards changes the scale of errors by at most e to this power.
const MAX_LN_SCALE_STEP: f64 = 6.0;

/// The most steps outwards on each side: doubling reaches any tail that has a mean.
const MAX_STEPS: usize = 128;

/// The error of a fit is taken as this many times what its last coefficients and probes show.
const FIT_SAFETY: f64 = 2.0;

/// Rounding alone leaves up to this share of the density in the last coefficients and at the ends.
const FIT_ROUNDING: f64 = 64.0 * f64::EPSILON;

/// Sample errors within this ratio are even, and bisecting would not isolate a noisy part.
const EVEN_NOISE: f64 = 16.0;

/// A panel is not split below this share of its distance from 0, where nodes would coincide.
const LEAST_RELATIVE_WIDTH: f64 = 1024.0 * f64::EPSILON;

/// Nor below this share of the breadth.
const LEAST_WIDTH: f64 = 1e-24;

/// The limit on work, in panels × segments of the longest spectrum: about a second. Panels still open
/// past it keep the errors they have.
const MAX_WORK: usize = 1 << 21;

/// A panel costs as much as this many segments before any is summed.
const PANEL_WORK: usize = 64;

/// The density of a source's X, for use at x = X + `shift`.
pub(crate) fn panels(source: &dyn Source, shift: f64, tolerance: f64) -> Result<Panels, Error> {
    let mut spectra = vec![Spectrum::new(source, 0.0).map_err(not_inverted)?];
    let (lower, upper) = source.strip();
    let (lowest, highest) = (STRIP_SHARE * lower, upper.min(1.0 + STRIP_SHARE * (upper - 1.0)));
    for wanted in TILTS {
        let alpha = wanted.clamp(lowest, highest);
        if alpha == 1.0 && wanted == 1.0 || alpha.abs().min((alpha - 1.0).abs()) >= LEAST_GAP {
            // A line that cannot be sampled only leaves its tail with larger stated errors.
            spectra.extend(Spectrum::new(source, alpha).ok());
        }
    }
    let breadth = breadth(source).map_err(not_inverted)?;
    Refiner { source, spectra, breadth, shift, tolerance }.panels()
}

struct Refiner<'a> {
    source: &'a dyn Source,
    /// The first is on the imaginary axis.
    spectra: Vec<Spectrum>,
    breadth: f64,
    shift: f64,
    tolerance: f64,
}

impl Refiner<'_> {
    fn panels(&self) -> Result<Panels, Error> {
        let (mut edges, below) = self.walk(-1.0)?;
        let (upper_edges, above) = self.walk(1.0)?;
        edges.reverse();
        edges.extend(upper_edges);

        let longest = self.spectra.iter().map(Spectrum::segments).max().unwrap_or_default();
        let budget = MAX_WORK / (longest + PANEL_WORK);
        let mut open: VecDeque<_> = edges.windows(2).map(|pair| (pair[0], pair[1])).collect();
        let (mut panels, mut fitted) = (Vec::new(), 0);
        while let Some((a, b)) = open.pop_front() {
            let (panel, settled) = self.fit(a, b)?;
            fitted += 1;
            let least = (LEAST_RELATIVE_WIDTH * a.abs()).max(LEAST_WIDTH * self.breadth);
            if settled || b - a <= least || fitted + open.len() >= budget {
                panels.push(panel);
            } else {
                open.extend([(a, a.midpoint(b)), (a.midpoint(b), b)]);
            }
        }
        panels.sort_by(|left, right| left.interval().0.total_cmp(&right.interval().0));
        let axis = &self.spectra[0];
        let pole = (!axis.is_integrable()).then(|| axis.sharpest());
        Ok(Panels::new(panels, self.shift, [below, above], pole))
    }

    /// The spectrum whose errors are smallest at `x`.
    fn best_at(&self, x: f64) -> &Spectrum {
        let ln_scale = |spectrum: &Spectrum| spectrum.scale().log_bound(x);
        let better = |best, next| if ln_scale(next) < ln_scale(best) { next } else { best };
        self.spectra.iter().fold(&self.spectra[0], better)
    }

    /// Edges from the centre outwards in one direction, and what lies beyond the last.
    fn walk(&self, direction: f64) -> Result<(Vec<f64>, Outside), Error> {
        let (mut x, mut step) = (self.spectra[0].bulk(), self.breadth);
        let mut most_mass = 1.0;
        let mut decay = Decay { x, mass: 1.0, length: direction * step, power: 0.0 };
        let (mut edges, mut closing) = (Vec::new(), false);
        while edges.len() < MAX_STEPS {
            x += direction * step;
            edges.push(x);
            let spectrum = self.best_at(x);
            let tilt = spectrum.scale();
            let Inverse { density: pdf, tail: above, .. } =
                spectrum.at(&[x]).map_err(not_inverted)?[0];
            let whole = f64::from((direction < 0.0) != (tilt.alpha() < 0.0));
            let mass = (above.value + direction * whole).abs();
            most_mass = mass + above.error;
            if mass > SIGNIFICANT * above.error && pdf.value > SIGNIFICANT * pdf.error {
                let length = direction * mass / pdf.value;
                decay = Decay { x, mass, length, power: (x - self.spectra[0].bulk()) / length };
            }
            if closing || mass <= above.error || tilt.log_bound(x) < LEAST_LN_SCALE {
                break;
            }
            let negligible = OUTSIDE_SHARE * self.tolerance * tilt.log_bound(x).exp();
            closing = mass <= negligible;
            step = (2.0 * step).min(MAX_LN_SCALE_STEP / tilt.alpha().abs());
        }
        Ok((edges, Outside::new(self.source, self.breadth, x, most_mass, decay)))
    }

    /// The panel on [a, b], and whether splitting it would gain nothing.
    fn fit(&self, a: f64, b: f64) -> Result<(Panel, bool), Error> {
        let (spectrum, width) = (self.best_at(a.midpoint(b)), b - a);
        // The nodes, and then the probes: both ends, and the sharpest point if it lies between them.
        let mut points = [&rule::nodes(a, b)[..], &[a, b]].concat();
        points.extend(Some(spectrum.sharpest()).filter(|x| (a..b).contains(x)));
        let inverses = spectrum.at(&points).map_err(not_inverted)?;
        let (left, right) = (inverses[NODES].tail, inverses[NODES + 1].tail);
        let fitted = RULE.interpolate(&std::array::from_fn(|node| inverses[node].density.value));
        let series = Series::new(a, b, *fitted.coefficients()).map_err(overflow)?;

        // Three signs of a poor fit: large last coefficients, a miss at a probe, and mass that lies
        // between the nodes. Mass that the first two do not explain may be the narrowest peak that
        // the spectrum allows.
        let all = || inverses.iter().map(|inverse| inverse.density);
        let noise = all().map(|pdf| pdf.error).fold(0.0, f64::max);
        let probes = points.iter().zip(&inverses).skip(NODES);
        let miss = probes.map(|(&x, inverse)| (series.value(x) - inverse.density.value).abs());
        let seen = miss.fold(fitted.resolution().tail(), f64::max);
        let mass = Approx { value: left.value - right.value, error: left.error + right.error };
        let lost = (series.integral() - mass.value).abs() - mass.error;
        let hidden = lost - seen * width;
        let misfit = seen.max(lost / width).max(hidden * spectrum.bandwidth());

        let even = all().all(|pdf| EVEN_NOISE * pdf.error >= noise);
        let floor = noise + self.abscissa_rounding(&series);
        let error = FIT_SAFETY * misfit + floor;

        let lowest = all().map(|pdf| pdf.value).fold(f64::INFINITY, f64::min);
        let scale = [a, b].map(|x| self.best_at(x).scale().log_bound(x).exp());
        let target = (scale[0].min(scale[1]) / width.max(1.0)).max(lowest);
        let settled = error <= PANEL_SHARE * self.tolerance * target
            || (even && misfit <= floor + FIT_ROUNDING * lowest);

        let whole = f64::from(spectrum.scale().alpha() >= 0.0);
        let below = Approx { value: whole - left.value, error: left.error };
        Ok((Panel::new(series, below, error, mass.value.abs() + mass.error)?, settled))
    }

    /// What rounding x, and taking the shift off it, can do to the density: |Pₙ′| ≤ n(n + 1)/2.
    fn abscissa_rounding(&self, series: &Series) -> f64 {
        let (a, b) = series.interval();
        let terms = series.coefficients().iter().enumerate();
        let steepest = terms.map(|(n, c)| (n * (n + 1)) as f64 * c.abs()).sum::<f64>() / (b - a);
        f64::EPSILON * (a.abs().max(b.abs()) + self.shift.abs()) * steepest
    }
}
