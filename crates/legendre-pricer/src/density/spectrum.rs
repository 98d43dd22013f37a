//! A transform on 0 ≤ ω < ∞ as bands that double in width, and its inversion at any point.
//!
//! Doubling makes the cost logarithmic in the highest frequency, so a transform may decay as slowly
//! as it likes, or not at all.

use std::f64::consts::PI;

use super::band::{Band, Inversion};
use super::transform::{Tilt, Transform};
use crate::Error;

/// The most bands; a law on a near-lattice is what needs more.
const MAX_BANDS: usize = 2048;

/// The first band ends at this multiple of 1/spread, or of |α| to keep clear of the pole of 1/z.
const FIRST_WIDTH: f64 = 0.5;

/// A band is resolved when its last coefficients are within this many times its rounding.
const ROUNDING_SLACK: f64 = 8.0;

/// Last coefficients that survive this many halvings are noise, if under [`NOISE_CEILING`].
const FUTILE_HALVINGS: u32 = 4;

/// The most relative noise that a transform is allowed to have.
const NOISE_CEILING: f64 = 1e-10;

/// A band is halved at most this often, as next to a kink in the transform.
const MAX_HALVINGS: u32 = 40;

/// Sampling ends where rounding has taken this much of the phase.
const PHASE_LOST: f64 = 1e-3;

/// Sampling ends at this multiple of 1/spread in any case.
const MAX_FREQUENCY: f64 = 1e30;

/// A transform that falls no faster than ω to minus this power cannot be told from 1/ω.
const LEAST_INTEGRABLE_DECAY: f64 = 1.0 + 1e-9;

pub(crate) struct Spectrum {
    bands: Vec<Band>,
    tilt: Tilt,
    /// What the frequencies past the last band may add to the density, and to its integral.
    remainder: (f64, f64),
}

impl Spectrum {
    /// Samples `transform` to rounding accuracy. `spread` is the rough width of the law.
    pub(crate) fn new(transform: &impl Transform, spread: f64) -> Result<Self, Error> {
        let tilt = transform.tilt();
        let clearance = if tilt.alpha == 0.0 { f64::INFINITY } else { tilt.alpha.abs() };
        let mut march = March {
            from: 0.0,
            width: FIRST_WIDTH * spread.recip().min(clearance),
            slope: 0.0,
            area: 0.0,
            noise: 0.0,
        };
        let mut bands = Vec::new();
        while bands.len() < MAX_BANDS {
            let band = march.step(transform)?;
            let (end, decay) = (band.end(), band.decay);
            let level = band.size.max(transform.revival(end));
            let remainder = if march.is_negligible(level, end) {
                Some((level * end, level))
            } else if band.rounding() > PHASE_LOST || end * spread > MAX_FREQUENCY {
                let integrable = decay > LEAST_INTEGRABLE_DECAY;
                let pdf = if integrable { level * end / (decay - 1.0) } else { f64::INFINITY };
                Some((pdf / PI, (level / (PI * decay.abs())).min(1.0)))
            } else {
                None
            };
            // In the trough before a revival, wider bands could step over the next peak.
            if !march.is_negligible(band.size, end) {
                march.width = end.min(2.0 * march.width);
            }
            bands.push(band);
            if let Some(remainder) = remainder {
                return Ok(Self { bands, tilt, remainder });
            }
        }
        Err(Error::Unsupported {
            reason: "the density has too many sharp peaks: its transform needs over 2,048 panels",
        })
    }

    pub(super) fn tilt(&self) -> Tilt {
        self.tilt
    }

    pub(super) fn len(&self) -> usize {
        self.bands.len()
    }

    /// The point that the lowest frequencies describe: about the mean.
    pub(super) fn bulk(&self) -> f64 {
        self.bands[0].slope
    }

    /// The point that the highest frequencies describe: where the density is least smooth.
    pub(super) fn sharpest(&self) -> f64 {
        self.bands[self.bands.len() - 1].slope
    }

    /// Whether the transform's modulus has a finite integral, which makes its inverse continuous.
    pub(crate) fn is_integrable(&self) -> bool {
        self.remainder.0.is_finite()
    }

    /// The density at `x` and the mass above `x`; for α < 0, that mass less 1.
    pub(crate) fn invert(&self, x: f64) -> Inversion {
        // Over a run of bands that are far from x, the terms by parts cancel between neighbours.
        // Leaving them out also leaves out their noise, which grows with the frequency.
        let far = self.bands[1..].iter().rev().take_while(|band| band.is_far_from(x)).count();
        let (near, far) = self.bands.split_at(self.bands.len() - far);
        let mut total = Inversion::default();
        near.iter().for_each(|band| band.invert(x, false, &mut total));
        if let Some(band) = far.first() {
            band.invert(x, true, &mut total);
        } else {
            total.pdf.error += self.remainder.0;
            total.above.error += self.remainder.1;
        }
        let ln_scale = self.tilt.ln_scale(x);
        let (scale, rounding) = (ln_scale.exp(), f64::EPSILON * (1.0 + ln_scale.abs()));
        for sum in [&mut total.pdf, &mut total.above] {
            sum.value *= scale;
            sum.error = sum.error * scale + rounding * sum.value.abs();
        }
        total
    }
}

/// The state of the walk up the frequencies.
struct March {
    from: f64,
    width: f64,
    slope: f64,
    /// About the integral of the modulus so far, which rounding errors in the density scale with.
    area: f64,
    /// Relative noise found in the transform, beyond the rounding expected of it.
    noise: f64,
}

impl March {
    /// The next band, halved until it is resolved.
    fn step(&mut self, transform: &impl Transform) -> Result<Band, Error> {
        let mut halvings = 0;
        let band = loop {
            let band = Band::sample(transform, self.from, self.from + self.width, self.slope)?;
            let noise = (ROUNDING_SLACK * band.rounding()).max(self.noise);
            if band.tail() <= noise * band.size || self.is_negligible(band.tail(), band.end()) {
                break band;
            }
            let noisy = halvings >= FUTILE_HALVINGS && band.tail() <= NOISE_CEILING * band.size;
            if noisy || halvings == MAX_HALVINGS || self.width <= NOISE_CEILING * self.from {
                self.noise = NOISE_CEILING.min(ROUNDING_SLACK * band.tail() / band.size);
                break band;
            }
            self.width *= 0.5;
            halvings += 1;
        };
        self.area += band.size * self.width;
        self.from += self.width;
        self.slope = band.slope;
        Ok(band)
    }

    /// Whether a term of this size, over an octave at this frequency, is lost in rounding.
    fn is_negligible(&self, size: f64, frequency: f64) -> bool {
        size * frequency <= f64::EPSILON * self.area
    }
}
