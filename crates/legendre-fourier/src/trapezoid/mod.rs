//! The expansion in k: even samples of h, and Legendre series over the range of the points.
//!
//! With ωⱼ = 2πj/L, the trapezoid rule makes S(k) the trigonometric sum Re Σ tⱼ e^(−iωⱼk). The
//! [contour](crate::contour) has bounded its aliasing. This module decides how many terms to take,
//! and keeps them in an [`EvenSum`]. [`direct`], [`series`] or an [`Interpolant`] then sums them.

mod direct;
mod interpolant;
mod ladder;
mod series;
mod sum;
mod table;
mod terms;

use std::cell::LazyCell;
use std::f64::consts::PI;

use charfn_simd::{Block, ComplexLanes, Kernel, LANES, Lanes, dispatch};

use crate::approx::Targets;
use crate::contour::Contour;
use crate::integrand::Integrand;
use crate::inversion::Damping;
use crate::points::Extent;
use crate::samples::{PerColumn, Samples};
pub use interpolant::Interpolant;
pub(crate) use ladder::Ladder;
use ladder::STEPS;
pub use sum::EvenSum;

/// While the tail is too heavy, the samples grow by one part in this many.
const GROWTH_DIVISOR: usize = 12;
/// A plan from part of a ladder leaves room for its samples to grow by this factor. Interpolating a normal
/// law's decay between two steps falls short by a tenth.
const ROOM_TO_GROW: f64 = 1.3;
/// The shares of the tolerance for the frequencies not sampled, for those sampled but too small to
/// be worth summing, and for the dropped degrees.
const TAIL_SHARE: f64 = 0.3;
const TRIM_SHARE: f64 = 0.1;
const DEGREE_SHARE: f64 = 0.1;

/// A predicted number of samples.
pub(crate) struct Plan {
    /// How many columns are held to a target.
    columns: usize,
    extent: Extent,
    contour: Contour,
    spacing: f64,
    ladder: Ladder,
    /// The last step before the source loses its digits.
    most_samples: usize,
    /// The damped errors wanted.
    targets: Targets,
    samples: usize,
}

impl Plan {
    /// The plan, unless it would take too many samples. It surveys the rest of the ladder if it must.
    #[inline]
    pub(crate) fn new(
        integrand: &Integrand<'_>,
        extent: Extent,
        contour: Contour,
        targets: Targets,
        ladder: Ladder,
    ) -> Option<Self> {
        let is_whole = ladder.is_whole();
        let has_room = |plan: &Self| ROOM_TO_GROW * plan.samples as f64 <= plan.most_samples as f64;
        match Self::on(ladder, integrand, extent, contour, targets) {
            plan if is_whole || plan.as_ref().is_some_and(has_room) => plan,
            _ => Self::on(
                Ladder::whole(integrand.source, &contour),
                integrand,
                extent,
                contour,
                targets,
            ),
        }
    }

    fn on(
        ladder: Ladder,
        integrand: &Integrand<'_>,
        extent: Extent,
        contour: Contour,
        targets: Targets,
    ) -> Option<Self> {
        let (alpha, spacing) = (contour.alpha, contour.spacing());
        if spacing == 0.0 {
            return None;
        }
        let (frequencies, last_step) = (ladder::frequencies(&contour), ladder.last_step()?);
        let logs = ladder.survey.logs().re;
        let log_scale = logs[0];
        let targets =
            targets.scaled((-log_scale - extent.greatest(integrand.shape.exponent(alpha))).exp());

        let weights = dispatch(TailWeights { integrand, alpha, spacing, frequencies, targets });
        // The logarithm of the predicted tail over its share of the target.
        let excess = |step: usize| {
            logs[step] - log_scale
                + integrand.source.revival(alpha, frequencies[step])
                + weights[step]
        };
        let mut before = excess(0).max(0.0);
        for step in 1..=last_step {
            let now = excess(step);
            if now < 0.0 {
                let (from, to) = (STEPS[step - 1] as f64, STEPS[step] as f64);
                let samples = (from + (to - from) * before / (before - now)) as usize + 1;
                let most_samples = STEPS[last_step];
                let samples = samples.min(most_samples);
                return Some(Self {
                    columns: integrand.columns(),
                    extent,
                    contour,
                    spacing,
                    ladder,
                    most_samples,
                    targets,
                    samples,
                });
            }
            before = now;
        }
        None
    }

    pub(crate) fn bandwidth(&self) -> f64 {
        self.samples as f64 * self.spacing
    }

    pub(crate) fn cost(&self, integrand: &Integrand<'_>) -> f64 {
        let summing = direct::cost(self.extent, self.samples, self.columns).min(series::cost(
            self.extent,
            self.samples,
            self.spacing,
        ));
        self.samples as f64 * integrand.source.cost() + summing
    }

    /// Takes the samples into a `sum`, unless the tail is heavier than predicted and outlasts the most.
    /// The integrand may have more columns than were planned for.
    pub(crate) fn sample(&self, integrand: &Integrand<'_>, sum: &mut EvenSum) -> bool {
        let (Contour { alpha, period, mut aliasing, .. }, log_scale) =
            (self.contour, self.ladder.survey.logs().re[0]);
        let mut samples = Samples::new(integrand, alpha, log_scale);
        let mut tails = PerColumn::with_capacity(self.columns);
        let mut blocks = self.samples.div_ceil(LANES);
        let whole = LazyCell::new(|| self.ladder.completed(integrand.source, &self.contour));
        loop {
            samples.extend(
                (samples.blocks()..blocks).map(|block| terms::frequencies(block, self.spacing)),
            );
            tails.clear();
            let earlier = blocks * LANES / 2;
            samples.tails(earlier).take(self.columns).for_each(|tail| tails.push(tail));
            samples.look_ahead(earlier, &mut tails, || {
                (ladder::frequencies(&self.contour), whole.survey)
            });
            tails.iter_mut().for_each(|tail| *tail /= PI);
            if tails
                .iter()
                .enumerate()
                .all(|(column, &tail)| tail <= TAIL_SHARE * self.targets.of(column))
            {
                break;
            }
            if blocks * LANES == self.most_samples {
                return false;
            }
            blocks = (blocks + blocks.div_ceil(GROWTH_DIVISOR)).min(self.most_samples / LANES);
        }

        sum.terms.fill(
            &samples,
            self.spacing,
            self.ladder.survey.errors(),
            &tails,
            self.targets.scaled(TRIM_SHARE),
        );
        // A bulk can be far sharper than any tail, which only the size of a derivative's terms shows.
        let derivatives = sum.terms.columns[1..self.columns].iter();
        if let Some(mass) = derivatives.map(|column| column.mass).reduce(f64::max) {
            let in_bulk = mass * self.contour.alias_weight(integrand.shape, self.extent);
            aliasing.derivative = aliasing.derivative.max(in_bulk);
        }
        sum.damping = Damping { shape: integrand.shape, alpha, log_scale, period, aliasing };
        sum.for_degrees = self.targets.scaled(DEGREE_SHARE);
        true
    }
}

/// At each frequency, the logarithm of what turns |m| into a tail over its share of the target. The
/// tail is about ω|h|/π, and a derivative multiplies h by up to 1 + ω².
struct TailWeights<'a> {
    integrand: &'a Integrand<'a>,
    alpha: f64,
    spacing: f64,
    frequencies: Block,
    targets: Targets,
}

impl Kernel for TailWeights<'_> {
    type Output = Block;

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Block {
        let omega = lanes.load(&self.frequencies).max(lanes.splat(self.spacing));
        let mut weight = lanes.splat(self.targets.value.recip());
        if self.integrand.has_derivatives() {
            weight = weight.max((omega * omega + 1.0) * self.targets.derivative.recip());
        }
        let shape = self.integrand.shape.at(ComplexLanes::new(lanes.splat(self.alpha), omega));
        (shape.norm_sqr().sqrt() * omega * weight * (PI * TAIL_SHARE).recip()).ln().store()
    }
}
