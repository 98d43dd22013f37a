//! Expectations against panels: in closed form through Uₙ, or by adaptive quadrature.
//!
//! The panels' masses do not add up to exactly 1, and around a pole they may miss most of it. The
//! shortfall is put at the *anchor*, the centre x* of the least accurate panel. That computes
//! g(x*) + ∫ (g − g(x*)) f, so an error in f counts only as far as g differs from g(x*).

use legendre_fourier::Approx;

use super::half_line::HalfLine;
use super::panels::{Panel, Panels};
use super::rule;
use crate::{Error, Estimate};

/// Roundings in a term of an expectation.
const ROUNDINGS: f64 = 16.0;

/// Roundings in the position of a kink.
const KINK_ROUNDINGS: f64 = 4.0;

/// The most bisections in one quadrature. Pieces still open then add what they miss to the error.
const MAX_BISECTIONS: usize = 1 << 14;

/// A payoff changes over a distance of about 1 in x. Under a very broad law, all of it could lie between a kink
/// and the nearest node of a panel, so panels are also cut at these distances from a kink.
const GRADES: [f64; 7] = [-512.0, -64.0, -8.0, 0.0, 8.0, 64.0, 512.0];

/// A part of a panel on which the payoff is smooth, in the panel's own variable.
#[derive(Clone, Copy)]
struct Piece<'a> {
    panel: &'a Panel,
    from: f64,
    to: f64,
}

impl Panels {
    /// E g(x), where `g` is smooth between `kinks`.
    pub(crate) fn expectation(
        &self,
        g: &dyn Fn(f64) -> f64,
        kinks: &[f64],
    ) -> Result<Estimate, Error> {
        let base = finite(g(self.anchor()))?;
        let quadrature = |piece| self.quadrature(piece, g, base);
        let mut open = Vec::new();
        for piece in self.pieces(&graded(kinks)) {
            open.push((piece, quadrature(piece)?));
        }
        let negligible: f64 = open.iter().map(|(_, whole)| whole.error).sum::<f64>() / ROUNDINGS;
        let (mut total, mut bisections) = (Approx { value: base, error: 0.0 }, 0);
        // Breadth first, so that a spent budget leaves every piece about as fine.
        while !open.is_empty() {
            for (piece, whole) in std::mem::take(&mut open) {
                let middle = piece.from.midpoint(piece.to);
                let halves = [Piece { to: middle, ..piece }, Piece { from: middle, ..piece }];
                let sums = [quadrature(halves[0])?, quadrature(halves[1])?];
                let (value, rounding) =
                    (sums[0].value + sums[1].value, sums[0].error + sums[1].error);
                let change = (value - whole.value).abs();
                if change <= rounding + negligible || bisections == MAX_BISECTIONS {
                    total.value += value;
                    total.error += change + rounding;
                } else {
                    bisections += 1;
                    open.extend(halves.into_iter().zip(sums));
                }
            }
        }
        self.complete(total, g, kinks)
    }

    /// The expectation of a sum of powers on a half-line, as Σ AₙVₙ on each panel.
    pub(super) fn closed_form(&self, payoff: &HalfLine) -> Result<Estimate, Error> {
        let mut total = Approx::default();
        for panel in &self.panels {
            let ((a, b), density) = (panel.interval(), panel.pdf.coefficients());
            let range = (a + self.shift, b + self.shift);
            let integrals = payoff.integrals(range, b - a, panel.pdf.degree())?;
            for (coefficient, integral) in density.iter().zip(integrals) {
                total.value += coefficient * integral.value;
                total.error += coefficient.abs() * ROUNDINGS * integral.error;
            }
        }
        let mass: f64 = self.panels.iter().map(|panel| panel.pdf.integral()).sum();
        total.value += (1.0 - mass) * payoff.at(self.anchor());
        self.complete(total, &|x| payoff.at(x), &[payoff.edge])
    }

    /// The law as (x, mass) pairs, with a Gauss rule between every two of `cuts` and the panels'
    /// edges; and the total error of those masses.
    pub(crate) fn discretise(&self, cuts: &[f64]) -> (Vec<(f64, f64)>, f64) {
        let mut nodes: Vec<_> = self.pieces(cuts).flat_map(|piece| self.masses(piece)).collect();
        nodes.push((self.anchor(), 1.0 - nodes.iter().map(|(_, mass)| mass).sum::<f64>()));
        let error: f64 = self.panels.iter().map(|panel| panel.mass_error).sum();
        (nodes, error + self.outside[0].mass + self.outside[1].mass)
    }

    /// Adds the error that comes from the error of f.
    fn complete(
        &self,
        sum: Approx,
        g: &dyn Fn(f64) -> f64,
        kinks: &[f64],
    ) -> Result<Estimate, Error> {
        let at_anchor = finite(g(self.anchor()))?;
        let mut error = sum.error + ROUNDINGS * f64::EPSILON * at_anchor.abs();
        for Piece { panel, from, to } in self.pieces(&graded(kinks)) {
            let (mut area, mut peak) = (0.0, 0.0_f64);
            for (x, weight) in rule::gauss(from, to) {
                let gap = (finite(g(x + self.shift))? - at_anchor).abs();
                (area, peak) = (area + weight * gap, peak.max(gap));
            }
            // Around a pole the first product is ∞ or NaN, and `min` passes over both.
            error += (panel.error * area).min(panel.mass_error * peak);
        }
        // Rounding moves a kink, which costs the mass it passes times the payoff's jump there.
        for &kink in kinks {
            let blur = KINK_ROUNDINGS * f64::EPSILON * (kink.abs() + self.shift.abs());
            let side = blur + KINK_ROUNDINGS * f64::EPSILON;
            let cost =
                (g(kink + side) - g(kink - side)).abs() * self.pdf(kink).value().abs() * blur;
            error += if cost.is_finite() { cost } else { 0.0 };
        }
        // Adding the shift rounds every x, which may be all there is to a very narrow law.
        let moved = g(self.anchor() + KINK_ROUNDINGS * f64::EPSILON * self.shift) - at_anchor;
        error += if moved.is_finite() { moved.abs() } else { 0.0 };
        for tail in &self.outside {
            let kinks = kinks.iter().map(|kink| kink - self.shift);
            error += tail.weight(|x| (g(x + self.shift) - at_anchor).abs(), kinks);
        }
        Ok(Estimate::new(finite(sum.value)?, error))
    }

    fn anchor(&self) -> f64 {
        let worse = |a: &&Panel, b: &&Panel| a.mass_error.total_cmp(&b.mass_error);
        let (a, b) = self.panels.iter().max_by(worse).unwrap_or(&self.panels[0]).interval();
        a.midpoint(b) + self.shift
    }

    fn pieces(&self, kinks: &[f64]) -> impl Iterator<Item = Piece<'_>> {
        let mut kinks: Vec<_> = kinks.iter().map(|kink| kink - self.shift).collect();
        kinks.sort_by(f64::total_cmp);
        self.panels.iter().flat_map(move |panel| {
            let (a, b) = panel.interval();
            let inside =
                &kinks[kinks.partition_point(|&x| x <= a)..kinks.partition_point(|&x| x < b)];
            let ends = [&[a], inside, &[b]].concat();
            (1..ends.len()).map(move |i| Piece { panel, from: ends[i - 1], to: ends[i] })
        })
    }

    fn masses(&self, piece: Piece<'_>) -> impl Iterator<Item = (f64, f64)> {
        let heights = piece.panel.pdf.values(&rule::nodes(piece.from, piece.to));
        let nodes = rule::gauss(piece.from, piece.to).zip(heights);
        nodes.map(|((x, weight), height)| (x + self.shift, weight * height))
    }

    /// One Gauss rule's value for ∫ (g − `base`) f, with its rounding error.
    fn quadrature(
        &self,
        piece: Piece<'_>,
        g: &dyn Fn(f64) -> f64,
        base: f64,
    ) -> Result<Approx, Error> {
        self.masses(piece).try_fold(Approx::default(), |sum, (x, mass)| {
            let height = finite(g(x))?;
            let error = ROUNDINGS * f64::EPSILON * (height.abs() + base.abs()) * mass.abs();
            Ok(Approx { value: sum.value + (height - base) * mass, error: sum.error + error })
        })
    }
}

fn graded(kinks: &[f64]) -> Vec<f64> {
    kinks.iter().flat_map(|kink| GRADES.map(|distance| kink + distance)).collect()
}

fn finite(value: f64) -> Result<f64, Error> {
    if value.is_finite() {
        Ok(value)
    } else {
        Err(Error::Input { field: "payoff", value, range: "finite over the density's range" })
    }
}
