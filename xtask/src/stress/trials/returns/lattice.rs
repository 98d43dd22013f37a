//! A second method for puts on a sum over returns: each term is put on a lattice, and they are convolved.
//!
//! The second differences of European puts are the probabilities of a lattice law that has those same puts. Each
//! of its points is shared between the two nearest points of the sum's lattice, which keeps its mean. The error
//! falls like the square of the spacing.

use charfn_models::Complex64;
use legendre_pricer::{Estimate, Market, Payoff, Pricer, Tolerance};
use rustfft::algorithm::Radix4;
use rustfft::{Fft, FftDirection};

use super::Dated;
use crate::stress::interval::Interval;
use crate::stress::judge::BLUNT_FACTOR;
use crate::stress::number::Precise;

/// The points up to the strike on three lattices.
const POINTS: [usize; 3] = [128, 256, 512];
/// The period is this many times the strike, and the sum is damped by e to minus this power over it.
const PERIODS: usize = 4;
const DAMPING: f64 = 28.0;
/// What the puts' errors, aliasing and the undoing of the damping leave, for each date, as a share of 1 or of a
/// larger strike.
const NOISE: f64 = 1e-10;

#[derive(Clone, Copy)]
pub(super) enum Summand {
    /// The simple return, with its floor and its cap.
    Return([f64; 2]),
    /// The square of the log return.
    Square,
}

/// The lattice's value where it is sharp enough or disputes the claim, and otherwise `another`.
pub(super) fn or_else(
    lattice: Option<Interval>,
    claim: Option<Interval>,
    another: impl FnOnce() -> Interval,
) -> Interval {
    let decides = |own: &Interval| {
        claim.is_some_and(|claim| {
            own.error <= BLUNT_FACTOR * claim.error || !claim.agrees_with(*own)
        })
    };
    lattice.filter(decides).unwrap_or_else(another)
}

/// E (strike − sum)⁺.
pub(super) fn put(dated: &Dated, summand: Summand, strike: f64) -> Option<Precise> {
    let dates = dated.times.len() as f64;
    let span = strike - if let Summand::Return([floor, _]) = summand { dates * floor } else { 0.0 };
    let noise = NOISE * dates * span.max(1.0);
    if span <= noise {
        return Some(Interval { value: 0.0, error: noise }.into());
    }
    let [coarse, middle, fine] = POINTS.map(|points| on_lattice(dated, summand, span, points));
    let ([coarse, _], [middle, _], [fine, chance]) = (coarse?, middle?, fine?);
    // The changes say little of a law that is narrower than the spacing. Sharing moves each term by up to that,
    // which matters where the sum is at the strike. That chance counts as no less than an even law's.
    let points = POINTS[2] as f64;
    let least = dates * span / points * chance.max(points.recip());
    let error = 4.0 * (fine - middle).abs() + (middle - coarse).abs() + least + noise;
    error.is_finite().then(|| Interval { value: fine, error }.into())
}

/// The put whose strike is a `span` above the least sum, and the mean chance of the three points at that strike.
fn on_lattice(dated: &Dated, summand: Summand, span: f64, points: usize) -> Option<[f64; 2]> {
    let (spacing, size) = (span / points as f64, PERIODS * points);
    // The ratios of prices at the points, and what each adds to the sum.
    let nodes: Vec<(f64, f64)> = match summand {
        Summand::Return([floor, cap]) => {
            let at = |point| (cap - floor).min(span) * (point as f64 / points as f64);
            (0..=points).map(|point| (1.0 + floor + at(point), at(point))).collect()
        }
        Summand::Square => {
            let at = |point| span.sqrt() * (point as f64 / points as f64 - 1.0);
            (0..=2 * points).map(|point| (at(point).exp(), at(point).powi(2))).collect()
        }
    };
    let damping = |point: usize| (-DAMPING * point as f64 / size as f64).exp();
    let fft = Radix4::new(size, FftDirection::Forward);
    let (mut product, mut last) = (vec![Complex64::ONE; size], (f64::NAN, f64::NAN, Vec::new()));
    for (_, gap, carry) in dated.steps() {
        let carry = Interval::from(carry).value;
        let is_like = |own: f64, other: f64| (own - other).abs() <= 1e-12 * own.abs();
        if !(is_like(gap, last.0) && is_like(carry, last.1)) {
            let mut law = vec![Complex64::ZERO; size];
            for (mass, node) in masses(dated, gap, carry, &nodes)?.into_iter().zip(&nodes) {
                let (below, share) = ((node.1 / spacing) as usize, (node.1 / spacing).fract());
                law[below] += mass * (1.0 - share) * damping(below);
                law[below + 1] += mass * share * damping(below + 1);
            }
            fft.process(&mut law);
            last = (gap, carry, law);
        }
        product.iter_mut().zip(&last.2).for_each(|(product, factor)| *product *= factor);
    }
    // A second forward transform gives the law back in reverse.
    fft.process(&mut product);
    let chance = |point: usize| product[(size - point) % size].re / (damping(point) * size as f64);
    let put: f64 = (0..points).map(|point| chance(point) * (points - point) as f64).sum();
    Some([put * spacing, (points - 1..=points + 1).map(chance).sum::<f64>() / 3.0])
}

/// The probability of each node. The first and the last take the tails.
fn masses(dated: &Dated, gap: f64, carry: f64, nodes: &[(f64, f64)]) -> Option<Vec<f64>> {
    let market = Market::new(carry.exp(), 0.0, 0.0).ok()?;
    let pricer = Pricer::new(&dated.setting.model, &market, gap).ok()?;
    let strikes = Vec::from_iter(nodes.iter().map(|node| node.0.max(1e-100)));
    let puts =
        pricer.with_tolerance(Tolerance::new(0.1 * NOISE).ok()?).chain(Payoff::Put, &strikes);
    let value = |put| Estimate::best(put).filter(|put| put.error() < NOISE).map(Estimate::value);
    let puts: Vec<_> = puts.into_iter().map(value).collect::<Option<_>>()?;
    let slopes =
        puts.windows(2).zip(strikes.windows(2)).map(|(p, k)| (p[1] - p[0]) / (k[1] - k[0]));
    let below = Vec::from_iter([0.0].into_iter().chain(slopes).chain([1.0]));
    Some(below.windows(2).map(|pair| pair[1] - pair[0]).collect())
}
