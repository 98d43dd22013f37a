//! The expansion in frequency: Legendre series of h itself, on panels that double in width.
//!
//! Each [panel](panel) is integrated against e^(−iωk) exactly, so the number of samples depends on
//! how smooth h is, and not on how slowly it decays or how far away the strikes are. There is no
//! aliasing. This module walks along the contour: it splits panels that are not resolved, and stops
//! when the tail is small or can be summed by parts.

mod integrate;
mod panel;
mod rule;

use std::f64::consts::PI;

use charfn_simd::{Block, LANES};

use super::samples::Samples;
use super::{Aims, Integrand, Inversion, Sum, Window, cost};
use panel::{Panel, Span};
use rule::NODES;

/// The limit on work: the most panels sampled, counting those that are then split.
const MOST_PANELS: usize = 4096;
/// Beyond this frequency, a double no longer resolves the phase of any strike.
const HIGHEST_FREQUENCY: f64 = 1e18;
/// The shares of the tolerance for each doubling of the frequency, and for the tail.
const OCTAVE_SHARE: f64 = 1.0 / 32.0;
const TAIL_SHARE: f64 = 0.25;
/// Aims are kept within these shares of ∫|h| over the first panel. Below the first, rounding would
/// hide the gain. Above the second, the walk could end before the tail has a finite bound.
const AIM_RANGE: [f64; 2] = [f64::EPSILON, 1e-3];
/// The walk ends where m has this relative error, since later samples would be noise.
const GREATEST_NOISE: f64 = 1e-2;
/// The central peak of |m| ends where ln|m| has fallen by this much.
const PEAK_DEPTH: f64 = 2.0;
/// Where |m| revives, a panel is at most this many times as wide as the central peak. Later peaks
/// are no narrower than that one, so none can hide between the nodes.
const PEAKS_PER_PANEL: f64 = 4.0;

/// The predicted cost of reaching a frequency.
pub(super) fn cost(integrand: &Integrand<'_>, window: &Window, alpha: f64, bandwidth: f64) -> f64 {
    /// The first panel, and those that are split.
    const EXTRA_PANELS: f64 = 4.0;
    let panels = (bandwidth / integrand.clearance(alpha)).log2().max(0.0) + EXTRA_PANELS;
    panels * (NODES as f64 * cost::SAMPLE + cost::PANEL + window.lanes() * cost::PANEL_STRIKE)
}

pub(super) struct Engine<'a> {
    integrand: &'a Integrand<'a>,
    window: &'a Window,
    alpha: f64,
    log_scale: f64,
    /// The first panel. Its width is a power of two, so that every later edge is exact.
    first: Span,
}

impl<'a> Engine<'a> {
    /// Finds a first panel that is clear of singularities and within the central peak.
    pub(super) fn new(integrand: &'a Integrand<'a>, window: &'a Window, alpha: f64) -> Self {
        let widest = integrand.clearance(alpha).log2().floor().exp2();
        let widths = std::array::from_fn(|lane| {
            if lane == 0 { 0.0 } else { widest / f64::from(1 << (LANES - 1 - lane)) }
        });
        let (logs, noise) = integrand.survey(alpha, widths);
        let last =
            (2..LANES).take_while(|&lane| logs[0] - logs[lane] < PEAK_DEPTH).last().unwrap_or(1);
        let first = Span {
            from: 0.0,
            to: widths[last],
            noise: noise[0].max(noise[last]),
            share: OCTAVE_SHARE,
        };
        Self { integrand, window, alpha, log_scale: logs[0], first }
    }

    pub(super) fn log_scale(&self) -> f64 {
        self.log_scale
    }

    /// The sums, to these damped errors where the limits allow.
    pub(super) fn invert(self, aims: Aims) -> Inversion {
        let Self { integrand, window, alpha, log_scale, first } = self;
        let [finest, loosest] =
            AIM_RANGE.map(|share| share * first.to * integrand.transform.modulus(alpha, 0.0));
        let [price, greek] = [aims.price, aims.greek].map(|aim| PI * aim.max(finest).min(loosest));
        let aims = Aims { price, greek };
        let mut sums = vec![Sum::default(); window.blocks.len() * integrand.columns()];
        let mut panel = Panel::new(Samples::new(integrand, alpha, log_scale));
        let mut octaves = Octaves { last: first, noise: [0.0; LANES], taken: LANES };
        let mut pending = vec![first];
        let (mut peak, mut count) = (first.to, 0);
        loop {
            let span = pending.pop().unwrap_or_else(|| octaves.next(integrand, alpha));
            panel.expand(span, window);
            count += 1;

            let aim = aims.scaled(span.share);
            let may_hide_peaks =
                span.to - span.from > PEAKS_PER_PANEL * peak && panel.may_revive_above(aim);
            if may_hide_peaks || !panel.is_resolved(aim) {
                if count < MOST_PANELS && span.can_split() {
                    pending.extend(span.halves());
                    continue;
                }
                panel.distrust();
            }
            if span.from == peak && panel.depth() < PEAK_DEPTH {
                peak = span.to;
            }

            let at_limit = count >= MOST_PANELS
                || span.to >= HIGHEST_FREQUENCY
                || span.noise > GREATEST_NOISE
                || !panel.is_finite();
            let last = panel.tail_is_within(aims.scaled(TAIL_SHARE)) || at_limit;
            integrate::add(&panel, window, last, &mut sums);
            if last {
                let aliasing = Aims { price: 0.0, greek: 0.0 };
                return Inversion {
                    alpha,
                    log_scale,
                    period: f64::INFINITY,
                    aliasing,
                    sums,
                    exhausted: count >= MOST_PANELS,
                };
            }
        }
    }
}

/// The spans [ω, 2ω] in turn. The model's rounding error is surveyed at eight edges at a time.
struct Octaves {
    last: Span,
    noise: Block,
    taken: usize,
}

impl Octaves {
    fn next(&mut self, integrand: &Integrand<'_>, alpha: f64) -> Span {
        let from = self.last.to;
        if self.taken == LANES {
            self.noise =
                integrand.survey(alpha, std::array::from_fn(|lane| from * f64::from(2 << lane))).1;
            self.taken = 0;
        }
        let noise = self.last.noise.max(self.noise[self.taken]);
        self.taken += 1;
        self.last = Span { from, to: 2.0 * from, noise, share: OCTAVE_SHARE };
        self.last
    }
}
