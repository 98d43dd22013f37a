//! Inverting a Laplace transform in time.
//!
//! On the line Re q = a, the trapezoid rule with the step π/l turns Bromwich's integral into
//!
//! ```text
//! f(1) + e^(−2la) f(1 + 2l) + … = (eᵃ/l) Re Σ′ e^(iπk/l) F(a + iπk/l),    k = 0, 1, …,
//! ```
//!
//! where the first term of the sum is halved. Blocks of l terms alternate in sign and fall slowly, so the
//! partial sums are averaged: with binomial weights, as in the Euler algorithm of Abate and Whitt (1995),
//! *Numerical inversion of Laplace transforms of probability distributions*, and then over a wider bump. The
//! binomial weights remove what a smooth f leaves, and the bump what a kink at another time does.

use std::f64::consts::PI;

use num_complex::Complex64;

use crate::approx::Approx;
use crate::error::{Error, require};

/// The most binomial averages. With them, a smooth function's error is down to rounding.
const MOST_AVERAGES: usize = 16;
/// The bump is (1 − u²) to this power, which did best on kinks with 48 to 128 terms.
const BUMP_POWER: i32 = 4;
/// For less aliasing than this, eᵃ would magnify the rounding past it, so a is halved and l doubled.
const LEAST_PLAIN_ALIASING: f64 = 1e-10;
/// The rounding of a term, in ε: that of the transform, its node and its weight.
const ROUNDING: f64 = 4.0;

/// A rule that finds f(t) from its Laplace transform F(q) = ∫₀<sup>∞</sup> e<sup>−qt</sup> f(t) dt, for a
/// real and bounded f.
///
/// Its nodes lie on a vertical line to the right of 0, so F need not be known anywhere else. If f grows like
/// e<sup>ct</sup>, invert F(q + c) and multiply by that.
///
/// ```
/// use legendre_fourier::Bromwich;
///
/// // The chance that a Brownian motion reaches 1 within four years.
/// let found = Bromwich::new(32, 1e-9)?.invert(4.0, |q| (-(2.0 * q).sqrt()).exp() / q)?;
/// assert!((found.value - 0.617_075_077_452).abs() <= found.error && found.error < 1e-7);
/// # Ok::<(), legendre_fourier::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Bromwich {
    nodes: Vec<Complex64>,
    weights: Vec<Complex64>,
    doubts: Vec<Complex64>,
    aliasing: f64,
}

impl Bromwich {
    /// The rule of some `terms`, in which later values of f count for the share `aliasing`.
    ///
    /// For a smooth f, 24 terms leave an error of about 10⁻⁸, and 32 of 10⁻¹¹. A kink or a steep rise needs
    /// more, the nearer it is to the time. There is a node for each term, or two if the aliasing is below
    /// 10⁻¹⁰.
    ///
    /// # Errors
    ///
    /// Unless there are from 8 to 65,536 terms, and the aliasing is from 10⁻¹⁶ to 10⁻².
    pub fn new(terms: usize, aliasing: f64) -> Result<Self, Error> {
        require((8..=65_536).contains(&terms), "terms", terms as f64, "from 8 to 65,536")?;
        require((1e-16..=1e-2).contains(&aliasing), "aliasing", aliasing, "from 1e-16 to 1e-2")?;
        let turns: &[_] = match aliasing < LEAST_PLAIN_ALIASING {
            true => &[Complex64::ONE, Complex64::I, -Complex64::ONE, -Complex64::I],
            false => &[Complex64::ONE, -Complex64::ONE],
        };
        let block = turns.len() / 2;
        let (abscissa, step) = (-aliasing.ln() / turns.len() as f64, PI / block as f64);
        let weighted = |window: Vec<f64>| {
            let size = |k: usize| abscissa.exp() / (if k == 0 { 2 * block } else { block }) as f64;
            let weight =
                |k| turns[k % turns.len()] * size(k) * window.get(k / block).unwrap_or(&0.0);
            (0..terms * block).map(weight).collect::<Vec<_>>()
        };
        let (weights, fewer) = (weighted(window(terms)), weighted(window(terms - terms / 4)));
        Ok(Self {
            nodes: (0..terms * block).map(|k| Complex64::new(abscissa, step * k as f64)).collect(),
            doubts: weights.iter().zip(fewer).map(|(weight, fewer)| weight - fewer).collect(),
            weights,
            aliasing,
        })
    }

    /// The points qₖ for the time 1. For a time t, F is needed at qₖ/t.
    pub fn nodes(&self) -> &[Complex64] {
        &self.nodes
    }

    /// The wₖ for which f(t) is about Re Σ wₖ F(qₖ/t)/t.
    pub fn weights(&self) -> &[Complex64] {
        &self.weights
    }

    /// The change in the weights from a rule with a quarter fewer terms. The modulus of their sum estimates
    /// the error of truncation. Unlike its real part, it does not vanish by chance.
    pub fn doubts(&self) -> &[Complex64] {
        &self.doubts
    }

    /// f at a `time`. The error is an estimate, which takes |f| to be at most 1 at later times.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] unless the time is positive and finite, and [`Error::LostDigits`] if a value of the
    /// transform is not finite.
    pub fn invert(
        &self,
        time: f64,
        mut transform: impl FnMut(Complex64) -> Complex64,
    ) -> Result<Approx, Error> {
        require(time > 0.0 && time.is_finite(), "time", time, "positive and finite")?;
        let (mut value, mut doubt, mut size) = (0.0, Complex64::ZERO, 0.0);
        for ((node, weight), change) in self.nodes.iter().zip(&self.weights).zip(&self.doubts) {
            let sample = transform(node / time) / time;
            value += (weight * sample).re;
            doubt += change * sample;
            size += (weight * sample).l1_norm();
        }
        let aliasing = self.aliasing / (1.0 - self.aliasing);
        let error = doubt.norm() + aliasing + ROUNDING * f64::EPSILON * size;
        if error.is_finite() { Ok(Approx { value, error }) } else { Err(Error::LostDigits) }
    }
}

/// The share of each term that the average of the partial sums holds. The first third count in full.
fn window(terms: usize) -> Vec<f64> {
    let whole = terms / 3;
    let averages = MOST_AVERAGES.min(terms - whole - 1);
    let width = terms - whole - averages;
    let bump =
        |at: usize| (1.0 - ((2 * at + 1) as f64 / width as f64 - 1.0).powi(2)).powi(BUMP_POWER);
    // First the weight of each partial sum, and then the weights of all those that hold each term.
    let mut shares = vec![0.0; terms];
    (0..width).for_each(|at| shares[whole + at] = bump(at));
    for _ in 0..averages {
        (1..terms).rev().for_each(|at| shares[at] += shares[at - 1]);
    }
    (1..terms).rev().for_each(|at| shares[at - 1] += shares[at]);
    shares.iter().map(|share| share / shares[0]).collect()
}
