//! Bounds on the tails of X, from its transform on the real axis.

use std::array::from_fn;
use std::f64::consts::LOG2_E;

use charfn_simd::{Block, ComplexBlock, LANES, Lanes};

use crate::power::power_of_two;
use crate::shape::Side;
use crate::source::Source;
use crate::survey::Survey;

/// Chernoff's inequality for one real α: the chance that X lies beyond x, on the side of the sign
/// of α, is at most m(α) e<sup>−αx</sup>.
///
/// That is also the scale of the errors at x of an inversion along Re z = α.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Chernoff {
    pub(crate) alpha: f64,
    /// At least ln m(α).
    pub(crate) log_moment: f64,
}

impl Chernoff {
    /// The inequalities for eight values of α in the strip. Each allows for the source's own error.
    /// Where ln m is not real and finite, as beyond the true strip, the bound is infinite.
    #[inline]
    pub fn probe(source: &dyn Source, alphas: Block) -> [Self; LANES] {
        Self::surveyed(&Survey::at(source, ComplexBlock { re: alphas, im: [0.0; LANES] }), alphas)
    }

    /// The same without the source's own error, which is dear to find. They hold only once a survey
    /// has confirmed them.
    #[inline]
    pub(crate) fn presumed(source: &dyn Source, alphas: Block) -> [Self; LANES] {
        Self::surveyed(
            &Survey::unchecked(source, ComplexBlock { re: alphas, im: [0.0; LANES] }),
            alphas,
        )
    }

    /// The same from a survey at those α.
    #[inline]
    pub(crate) fn surveyed(survey: &Survey, alphas: Block) -> [Self; LANES] {
        from_fn(|lane| {
            let is_real = survey.logs().im[lane].abs() <= survey.errors()[lane] + Survey::LOST;
            let ceiling = survey.ceiling(lane);
            let log_moment = if is_real && ceiling.is_finite() { ceiling } else { f64::INFINITY };
            Self { alpha: alphas[lane], log_moment }
        })
    }

    /// α.
    #[inline]
    pub fn alpha(self) -> f64 {
        self.alpha
    }

    /// The logarithm of the bound at `x`.
    #[inline]
    pub fn log_bound(self, x: f64) -> f64 {
        self.log_moment - self.alpha * x
    }
}

/// A ladder has 24 exponents, which double. For a normal law, the best of them loses at most a ninth
/// of the bound's logarithm.
const LADDER_BLOCKS: usize = 3;
/// The least exponent, where the strip allows it. Only deviations of a hundred call for less.
const LEAST_EXPONENT: f64 = 1.0 / 16.0;
/// Exponents are scaled down by at most this.
const LEAST_SCALE: f64 = 1e-300;
/// Bounds below two to this power count as that, so that their reciprocals and products are finite.
const LEAST_POWER: f64 = -200.0;

/// The best of Chernoff's inequalities for one tail, among exponents from 2⁻⁴ to 2¹⁹.
///
/// Distances are measured from 0 towards the side of the tail. If X is infinitely divisible, the
/// ladder also bounds the Lévy process Xₜ with X₁ = X, whose transform is m(α)ᵗ.
#[derive(Clone, Debug)]
pub struct ChernoffLadder {
    exponents: [Block; LADDER_BLOCKS],
    log_moments: [Block; LADDER_BLOCKS],
}

impl ChernoffLadder {
    /// The inequalities for the tail on one side. They say nothing unless the strip reaches past 0.
    pub fn new(source: &dyn Source, side: Side) -> Self {
        Self::scaled(source, side, 1.0)
    }

    /// The same, or if those say nothing, inequalities with exponents small enough for m to be near 1. Rare
    /// jumps of a vast size need them. `None` if there are no such exponents.
    pub fn for_any_scale(source: &dyn Source, side: Side) -> Option<Self> {
        let says_something = |ladder: &Self| ladder.distance(0.5).is_finite();
        Some(Self::new(source, side)).filter(says_something).or_else(|| {
            let span = power_of_two(1 - (LADDER_BLOCKS * LANES) as i32);
            std::iter::successors(Some(span), |scale| Some(scale * span))
                .take_while(|&scale| scale > LEAST_SCALE)
                .map(|scale| Self::scaled(source, side, scale))
                .find(|ladder| ladder.log_moments[0][0] <= 1.0 && says_something(ladder))
        })
    }

    fn scaled(source: &dyn Source, side: Side, scale: f64) -> Self {
        let (lower, upper) = source.strip();
        let edge = if side == Side::Above { upper } else { lower }.abs();
        let least = scale * LEAST_EXPONENT * edge.min(1.0);
        // The harmonic sum doubles while far from the strip's edge, then halves the gap to it.
        let exponent = |rung: usize| 1.0 / (1.0 / (least * power_of_two(rung as i32)) + 1.0 / edge);
        let exponents: [Block; _] = from_fn(|block| from_fn(|lane| exponent(block * LANES + lane)));
        let probe = |block: Block| Chernoff::probe(source, block.map(|size| side.sign() * size));
        Self { exponents, log_moments: exponents.map(|block| probe(block).map(|c| c.log_moment)) }
    }

    /// A distance beyond which X lies with at most this probability. It may be infinite.
    pub fn distance(&self, probability: f64) -> f64 {
        self.least_distance(probability, f64::NEG_INFINITY)
    }

    /// The same for the whole path of Xₜ up to time 1. By Doob's maximal inequality, Chernoff's holds
    /// for the path when m(α) is replaced by max(m(α), 1).
    pub fn path_distance(&self, probability: f64) -> f64 {
        self.least_distance(probability, 0.0)
    }

    fn least_distance(&self, probability: f64, least_log_moment: f64) -> f64 {
        let rungs = self.exponents.as_flattened().iter().zip(self.log_moments.as_flattened());
        let log = probability.ln();
        rungs
            .map(|(exponent, log_moment)| (log_moment.max(least_log_moment) - log) / exponent)
            .fold(f64::INFINITY, f64::min)
    }

    /// The logarithm of a bound on the chance that X lies beyond a distance.
    pub fn log_bound(&self, distance: f64) -> f64 {
        let rungs = self.exponents.as_flattened().iter().zip(self.log_moments.as_flattened());
        rungs.map(|(exponent, log_moment)| log_moment - exponent * distance).fold(0.0, f64::min)
    }

    /// For vector kernels: a power of two that bounds the chance of Xₜ lying beyond a distance, at a
    /// positive `time`.
    #[inline(always)]
    pub fn bound<V: Lanes>(&self, lanes: V, time: f64, distance: f64) -> f64 {
        self.least_bound(lanes, time, distance, std::convert::identity)
    }

    /// The same for the whole path up to that time, as in [`path_distance`](Self::path_distance).
    #[inline(always)]
    pub fn path_bound<V: Lanes>(&self, lanes: V, time: f64, distance: f64) -> f64 {
        self.least_bound(
            lanes,
            time,
            distance,
            #[inline(always)]
            |log_moments| log_moments.max(lanes.splat(0.0)),
        )
    }

    #[inline(always)]
    fn least_bound<V: Lanes>(
        &self,
        lanes: V,
        time: f64,
        distance: f64,
        rate: impl Fn(V) -> V,
    ) -> f64 {
        let mut least = lanes.splat(0.0);
        for (exponents, log_moments) in self.exponents.iter().zip(&self.log_moments) {
            let fall = lanes.load(exponents) * distance;
            least = least.min(rate(lanes.load(log_moments)).mul_sub(lanes.splat(time), fall));
        }
        power_of_two((least.least() * LOG2_E).max(LEAST_POWER) as i32)
    }
}
