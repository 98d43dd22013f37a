//! The expansion in strike: even samples of h, and Legendre series over the window of log-strikes.
//!
//! With ωⱼ = 2πj/L, the trapezoid rule makes S(k) the trigonometric sum Re Σ tⱼ e^(−iωⱼk). The
//! [contour](super::contour) has bounded its aliasing. This module decides how many terms to take,
//! and [`series`] or [`direct`] sums them.

mod direct;
mod series;
mod table;
mod terms;

use std::f64::consts::{PI, TAU};

use charfn_simd::{Block, LANES};

use super::samples::Samples;
use super::{Aims, Contour, Integrand, Inversion, Window, cost};
use terms::Terms;

/// The most samples. Beyond this the expansion in frequency is cheaper for any number of strikes.
const MOST_SAMPLES: usize = 2048;
/// The samples at which the model is surveyed first, for its decay and its rounding error.
const LADDER: [usize; LANES] = [0, 8, 24, 48, 96, 224, 640, MOST_SAMPLES];
/// While the tail is too heavy, the samples grow by one part in this many.
const GROWTH_DIVISOR: usize = 12;
/// The shares of the tolerance for the frequencies not sampled, for those sampled but too small to
/// be worth summing, and for the dropped degrees.
const TAIL_SHARE: f64 = 0.3;
const TRIM_SHARE: f64 = 0.1;
const DEGREE_SHARE: f64 = 0.1;

/// A predicted number of samples.
pub(super) struct Plan<'a> {
    integrand: &'a Integrand<'a>,
    window: &'a Window,
    contour: &'a Contour,
    spacing: f64,
    log_scale: f64,
    /// The relative error of m at each step of the ladder.
    noise: Block,
    /// The damped errors wanted.
    aims: Aims,
    samples: usize,
}

impl<'a> Plan<'a> {
    /// The plan, unless it would take too many samples.
    pub(super) fn new(
        integrand: &'a Integrand<'a>,
        window: &'a Window,
        contour: &'a Contour,
        aims: Aims,
    ) -> Option<Self> {
        let (alpha, spacing) = (contour.alpha, TAU / contour.period);
        if spacing == 0.0 {
            return None;
        }
        let frequencies = LADDER.map(|j| j as f64 * spacing);
        let (logs, noise) = integrand.survey(alpha, frequencies);
        let log_scale = logs[0];
        let aims = aims.scaled((-log_scale - window.greatest(integrand.exponent(alpha))).exp());

        // The logarithm of the predicted tail over its share of the tolerance.
        let excess = |step: usize| {
            let omega = frequencies[step].max(spacing);
            let greek =
                if integrand.has_greeks() { (1.0 + omega * omega) / aims.greek } else { 0.0 };
            let factor =
                integrand.transform.modulus(alpha, omega) * omega * greek.max(1.0 / aims.price);
            logs[step] - log_scale
                + integrand.law.revival(alpha, frequencies[step])
                + (factor / (PI * TAIL_SHARE)).ln()
        };
        let mut before = excess(0).max(0.0);
        for step in 1..LANES {
            let now = excess(step);
            if now < 0.0 {
                let (from, to) = (LADDER[step - 1] as f64, LADDER[step] as f64);
                let samples = (from + (to - from) * before / (before - now)) as usize + 1;
                return Some(Self {
                    integrand,
                    window,
                    contour,
                    spacing,
                    log_scale,
                    noise,
                    aims,
                    samples,
                });
            }
            before = now;
        }
        None
    }

    pub(super) fn bandwidth(&self) -> f64 {
        self.samples as f64 * self.spacing
    }

    pub(super) fn cost(&self) -> f64 {
        let summing = direct::cost(self.window, self.samples, self.integrand.columns())
            .min(series::cost(self.window, self.samples, self.spacing));
        self.samples as f64 * cost::SAMPLE + summing
    }

    /// The sums, unless the tail is heavier than predicted and outlasts the most samples.
    pub(super) fn invert(self) -> Option<Inversion> {
        let mut samples = Samples::new(self.integrand, self.contour.alpha, self.log_scale);
        let mut tails = Vec::with_capacity(self.integrand.columns());
        let mut blocks = self.samples.div_ceil(LANES);
        loop {
            let frequencies = |block: usize| {
                std::array::from_fn(|lane| (block * LANES + lane) as f64 * self.spacing)
            };
            samples.extend((samples.points.len()..blocks).map(frequencies));
            tails.clear();
            tails.extend(samples.tails(samples.len() / 2).map(|tail| tail / PI));
            if tails
                .iter()
                .enumerate()
                .all(|(column, &tail)| tail <= TAIL_SHARE * self.aims.of(column))
            {
                break;
            }
            if samples.len() == MOST_SAMPLES {
                return None;
            }
            blocks = (blocks + blocks.div_ceil(GROWTH_DIVISOR)).min(MOST_SAMPLES / LANES);
        }

        let terms =
            Terms::new(&samples, self.spacing, &self.noise, &tails, self.aims.scaled(TRIM_SHARE));
        let (window, count) = (self.window, terms.mean_length());
        let by_series = series::cost(window, count, self.spacing)
            < direct::cost(window, count, terms.columns.len());
        let sums = by_series
            .then(|| series::sum(&terms, window, self.aims.scaled(DEGREE_SHARE)))
            .flatten()
            .unwrap_or_else(|| direct::sum(&terms, window));
        let &Contour { alpha, period, aliasing } = self.contour;
        Some(Inversion {
            alpha,
            log_scale: self.log_scale,
            period,
            aliasing,
            sums,
            exhausted: false,
        })
    }
}
