//! The constants that the bounds ask of the density: norms of its derivatives, and its size off
//! the real axis.

use std::f64::consts::PI;

use legendre_fourier::Spectrum;
use num_complex::Complex64;

use super::analysis::ErrorAnalysis;
use crate::density::rule;
use crate::error::not_inverted;
use crate::estimate::UNKNOWN;
use crate::{Error, Estimate};

/// The norms' quadrature is cut at this many equal angles, besides the density's own panels.
const ANGLE_CUTS: u32 = 32;

/// A Gauss rule meets the kinks of |f⁽ᵏ⁾| and errs by up to a few parts in a thousand.
const NORM_MARGIN: f64 = 1.02;

/// The sum for the density's modulus runs over frequencies between these multiples of 1/breadth.
const LOWEST_FREQUENCY: f64 = 1e-3;
const HIGHEST_FREQUENCY: f64 = 1e9;

/// Its steps grow by this ratio; the sum overshoots by about e<sup>N × (ratio − 1)</sup>.
const STEP_RATIO: f64 = 1.002;

/// The decay rate −ln|φ|/u is taken as steady if it keeps this share of itself while u grows by the next factor.
const STEADY_SHARE: f64 = 0.999;
const STEADY_SPAN: f64 = 1e3;

/// Ellipses are tried from this share of the decay rate downwards.
const RATE_SHARE: f64 = 0.99;

/// The tallest ellipse, in half-widths of the range, and the ladder of heights below it.
const MAX_HEIGHT: f64 = 16.0;
const HEIGHT_RATIO: f64 = 0.93;
const HEIGHTS: i32 = 100;

/// One derivative of the density.
pub(super) struct Derivative(Spectrum);

/// A Bernstein ellipse inside which the density is analytic.
#[derive(Debug, Clone, Copy)]
pub(super) struct Ellipse {
    pub(super) rho: f64,
    /// ln(ℓM / π(1 − ρ⁻²)), with ℓ its length and M the density's largest modulus on it.
    pub(super) ln_constant: f64,
}

impl Derivative {
    pub(super) fn at(&self, x: f64) -> Estimate {
        let pdf = self.0.at(&[x]).map(|inverses| inverses[0].density);
        pdf.map_or(UNKNOWN, |pdf| Estimate::new(pdf.value, pdf.error))
    }
}

impl ErrorAnalysis<'_> {
    /// f⁽ᵏ⁾, if uᵏ|φ(u)| is integrable, which makes it continuous.
    pub(super) fn derivative(&self, order: u32) -> Result<Derivative, Error> {
        match Spectrum::of_derivative(&self.source, order) {
            Ok(spectrum) if spectrum.is_integrable() => Ok(Derivative(spectrum)),
            // The density itself was found, so only the growth of uᵏ can have overflowed.
            Ok(_) | Err(legendre_fourier::Error::LostDigits) => Err(Error::Undefined {
                reason: "the smoothness hypothesis fails: φ falls too slowly for that many derivatives",
            }),
            Err(error) => Err(not_inverted(error)),
        }
    }

    /// ∫ |f⁽ᵏ⁾(c + β cos θ)| `weight`(θ) dθ over 0 ≤ θ ≤ π.
    pub(super) fn norm(&self, derivative: &Derivative, weight: impl Fn(f64) -> f64) -> f64 {
        let (centre, half) = (self.range.0.midpoint(self.range.1), self.half_width());
        let edges = self.density.edges().map(|x| (x - centre) / half).filter(|t| t.abs() < 1.0);
        let even = (0..=ANGLE_CUTS).map(|i| PI * f64::from(i) / f64::from(ANGLE_CUTS));
        let mut angles: Vec<_> = edges.map(f64::acos).chain(even).collect();
        angles.sort_by(f64::total_cmp);
        let nodes = angles.windows(2).flat_map(|ends| rule::gauss(ends[0], ends[1]));
        let terms = nodes.map(|(angle, step)| {
            let height = derivative.at(centre + half * angle.cos());
            (height.value().abs() + height.error()) * weight(angle) * step
        });
        NORM_MARGIN * terms.sum::<f64>()
    }

    /// A ladder of ellipses, each with |f(x + iy)| ≤ (1/π) ∫₀^∞ |φ(u)| cosh(uy) du for its M. The
    /// integral is bounded by an upper sum of the envelope of |φ|, which never rises.
    pub(super) fn ellipses(&self) -> Result<Vec<Ellipse>, Error> {
        let (first, last) = (LOWEST_FREQUENCY / self.breadth, HIGHEST_FREQUENCY / self.breadth);
        let [earlier, rate] = [last / STEADY_SPAN, last].map(|u| -self.ln_envelope(&[u])[0] / u);
        if !(rate > 0.0 && rate >= STEADY_SHARE * earlier) {
            return Err(Error::Undefined {
                reason: "the density is not analytic: φ falls more slowly than any exponential",
            });
        }
        let steps = std::iter::successors(Some(first), |u| (*u < last).then_some(u * STEP_RATIO));
        let frequencies: Vec<_> = std::iter::once(0.0).chain(steps).collect();
        let cells: Vec<_> = (frequencies.windows(2).zip(self.ln_envelope(&frequencies)))
            .map(|(ends, ln_height)| (ends[1], ln_height + ((ends[1] - ends[0]) / PI).ln()))
            .collect();

        let tallest = (RATE_SHARE * rate / self.half_width()).min(MAX_HEIGHT);
        let ellipse = |height: f64| {
            let y = height * self.half_width();
            let ln_modulus = ln_sum(cells.iter().map(|(u, ln_area)| ln_area + ln_cosh(u * y)));
            // The length is at most 2π times the root mean square of the semi-axes.
            let rho = height + height.hypot(1.0);
            let ln_shape = rho.hypot(rho.recip()).ln() - (2.0 * height / rho).ln();
            Ellipse { rho, ln_constant: ln_modulus + ln_shape }
        };
        Ok((0..HEIGHTS).map(|i| ellipse(tallest * HEIGHT_RATIO.powi(i))).collect())
    }

    /// β.
    pub(super) fn half_width(&self) -> f64 {
        0.5 * (self.range.1 - self.range.0)
    }

    fn ln_envelope(&self, frequencies: &[f64]) -> Vec<f64> {
        let axis: Vec<_> = frequencies.iter().map(|&u| Complex64::new(0.0, u)).collect();
        let logs = self.source.law.log_mgf_many(&axis).into_iter().zip(frequencies);
        logs.map(|(log, &u)| log.re + self.source.law.revival(0.0, u)).collect()
    }
}

fn ln_cosh(x: f64) -> f64 {
    x + (-2.0 * x).exp().midpoint(1.0).ln()
}

/// ln Σ e<sup>term</sup>, without overflow.
fn ln_sum(terms: impl Iterator<Item = f64>) -> f64 {
    let terms: Vec<_> = terms.collect();
    let top = terms.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    top + terms.iter().map(|term| (term - top).exp()).sum::<f64>().ln()
}
