//! A density held as Legendre panels, and what can be read from it point by point.

use legendre_fourier::Approx;
use legendre_poly::Series;

use super::outside::Outside;
use super::rule;
use crate::error::overflow;
use crate::{Error, Estimate};

/// Halving any interval of doubles this often leaves two neighbours. A heavy tail's range needs many.
const BISECTIONS: usize = 2200;

/// Roundings in the shift, each of which moves the point at which the panels are read.
const SHIFT_ROUNDINGS: f64 = 2.0;

#[derive(Debug, Clone)]
pub(crate) struct Panel {
    pub(super) pdf: Series,
    /// The integral of `pdf` from the panel's start.
    rise: Series,
    /// The mass below the panel.
    below: Approx,
    /// The largest error of `pdf`; infinite around a pole.
    pub(super) error: f64,
    /// The integral of that error over the panel; always finite.
    pub(super) mass_error: f64,
}

impl Panel {
    /// `mass` is at least the true mass of the panel.
    pub(super) fn new(pdf: Series, below: Approx, error: f64, mass: f64) -> Result<Self, Error> {
        let (a, b) = pdf.interval();
        let height: f64 = pdf.coefficients().iter().map(|c| c.abs()).sum();
        let mass_error = (error * (b - a)).min(mass + height * (b - a));
        Ok(Self { rise: pdf.antiderivative().map_err(overflow)?, pdf, below, error, mass_error })
    }

    pub(super) fn interval(&self) -> (f64, f64) {
        self.pdf.interval()
    }
}

/// Adjoining panels in X, read at x = X + `shift`.
#[derive(Debug, Clone)]
pub(crate) struct Panels {
    pub(super) panels: Vec<Panel>,
    pub(super) shift: f64,
    /// Below the first panel, and above the last.
    pub(super) outside: [Outside; 2],
    pole: Option<f64>,
}

impl Panels {
    pub(super) fn new(
        panels: Vec<Panel>,
        shift: f64,
        outside: [Outside; 2],
        pole: Option<f64>,
    ) -> Self {
        Self { panels, shift, outside, pole }
    }

    /// One series, taken as the whole truth.
    pub(super) fn exact(series: Series, shift: f64) -> Result<Self, Error> {
        Ok(Self::new(
            vec![Panel::new(series, Approx::default(), 0.0, 1.0)?],
            shift,
            Default::default(),
            None,
        ))
    }

    pub(crate) fn range(&self) -> (f64, f64) {
        let [first, last] = self.ends().map(Panel::interval);
        (first.0 + self.shift, last.1 + self.shift)
    }

    /// Where one panel gives way to the next, and both ends.
    pub(crate) fn edges(&self) -> impl Iterator<Item = f64> {
        let starts = self.panels.iter().map(|panel| panel.interval().0 + self.shift);
        starts.chain([self.range().1])
    }

    /// The points at which the panels were fitted.
    pub(super) fn nodes(&self) -> impl Iterator<Item = f64> {
        let intervals = self.panels.iter().map(Panel::interval);
        intervals.flat_map(|(a, b)| rule::nodes(a, b)).map(|x| x + self.shift)
    }

    /// Whether the error of the density is everywhere within `tolerance` × max(1, density).
    pub(super) fn meets(&self, tolerance: f64) -> bool {
        self.panels.iter().all(|panel| {
            let (mean, rest) = panel.pdf.coefficients().split_at(1);
            let lowest = mean[0] - rest.iter().map(|c| c.abs()).sum::<f64>();
            panel.error <= tolerance * lowest.max(1.0)
        })
    }

    pub(super) fn pole(&self) -> Option<f64> {
        self.pole.map(|pole| pole + self.shift)
    }

    pub(super) fn pdf(&self, x: f64) -> Estimate {
        match self.locate(x) {
            Ok(panel) => Estimate::new(panel.pdf.value(x - self.shift), panel.error),
            Err(side) => {
                let (panel, (a, b)) = (self.ends()[side], self.ends()[side].interval());
                let at_edge = panel.pdf.value([a, b][side]).abs() + panel.error;
                let Outside { mass, height, .. } = self.outside[side];
                Estimate::new(0.0, if mass > 0.0 { at_edge + height } else { 0.0 })
            }
        }
    }

    pub(crate) fn cdf(&self, x: f64) -> Estimate {
        match self.locate(x) {
            Ok(panel) => {
                let value = panel.below.value + panel.rise.value(x - self.shift);
                let moved = SHIFT_ROUNDINGS * self.shift * panel.pdf.value(x - self.shift);
                let rounding = f64::EPSILON * (value.abs() + moved.abs());
                Estimate::new(value, panel.below.error + panel.mass_error + rounding)
            }
            Err(side) => Estimate::new(side as f64, self.outside[side].mass),
        }
    }

    /// A point where the cdf crosses `p`. Its error reaches the points where the cdf is surely
    /// below and surely above `p`, and is infinite if there is none.
    pub(super) fn quantile(&self, p: f64) -> Estimate {
        let (a, b) = self.range();
        let crossing = |margin: f64| {
            let is_below = |x: f64| {
                let cdf = self.cdf(x);
                cdf.value() + margin * cdf.error() < p
            };
            // A range may be narrower than the rounding of its ends.
            let (mut low, mut high) = ((a - (b - a)).next_down(), (b + (b - a)).next_up());
            if !is_below(low) || is_below(high) {
                return f64::INFINITY;
            }
            for _ in 0..BISECTIONS {
                let middle = low.midpoint(high);
                if middle == low || middle == high {
                    break;
                }
                *(if is_below(middle) { &mut low } else { &mut high }) = middle;
            }
            high
        };
        let [low, x, high] = [1.0, 0.0, -1.0].map(crossing);
        Estimate::new(x, (x - low).abs().max((high - x).abs()) + f64::EPSILON * x.abs())
    }

    /// E (x − `centre`)ⁿ for n = `order`.
    pub(crate) fn moment(&self, centre: f64, order: i32) -> Result<Estimate, Error> {
        self.expectation(&|x| (x - centre).powi(order), &[])
    }

    /// The error includes the mean's, times the moment's slope in its centre.
    pub(crate) fn central_moment(&self, order: i32) -> Result<Estimate, Error> {
        let mean = self.moment(0.0, 1)?;
        let moment = self.moment(mean.value(), order)?;
        let below = self.moment(mean.value(), (order - 1).max(0))?;
        let slope = f64::from(order) * (below.value().abs() + below.error());
        Ok(Estimate::new(moment.value(), moment.error() + slope * mean.error()))
    }

    fn ends(&self) -> [&Panel; 2] {
        [&self.panels[0], &self.panels[self.panels.len() - 1]]
    }

    /// The panel that holds `x`, or the side on which `x` lies outside: 0 below and 1 above.
    fn locate(&self, x: f64) -> Result<&Panel, usize> {
        let x = x - self.shift;
        let panel = self.panels.get(self.panels.partition_point(|panel| panel.interval().1 < x));
        match panel {
            Some(panel) if x >= panel.interval().0 => Ok(panel),
            Some(_) => Err(0),
            None => Err(1),
        }
    }
}
