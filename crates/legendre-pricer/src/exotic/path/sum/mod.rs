//! Puts on a sum of independent terms, one for each return of a Lévy model: its clipped value, or the
//! square of its logarithm.
//!
//! Each term has a least value. Measured from there the terms Y are not negative, and with
//! L(z) = Π E e^(zY) and any α < 0,
//!
//! E (K − ΣY)⁺ = (1/2π) ∫ L(z) e^(−zK)/z² dω along z = α + iω.
//!
//! [`request`] finds the law of each Y, and [`transform`] makes L a source. The law of the sum is rough: it has
//! atoms where every return is at a bound, and jumps or poles beside them. So L hardly decays, and
//! oscillates with many periods at once. The [`atoms`] are priced exactly and taken out. The rest is cut off by
//! a smooth filter, whose bandwidth doubles until the puts change little enough. The filter blurs the sum
//! in inverse proportion to that, and a put has a slope of at most 1, so its error is [`halving`].

mod atoms;
mod partition;
mod request;
mod summand;
mod term;
mod tilted;
mod transform;

use std::f64::consts::{E, PI};

use legendre_fourier::{Integrand, Method, Points, Shape, Targets};

use super::problem::PathProblem;
use super::steps::distinct;
use crate::error::{LOST_DIGITS, Outcome, not_inverted};
use crate::refinement::halving;
use crate::source::ModelSource;
use crate::{Error, Estimate};
use atoms::Atoms;
use request::Request;
pub(super) use summand::Summand;
use term::Term;
use transform::{DAMPING, Filtered, Transform};

/// Strikes share a solve while their distances from the least sum are within this factor. The greatest
/// sets the range of the terms, and the least the bandwidth.
const STRIKE_RATIO: f64 = 8.0;
/// A term above the strike leaves the put worthless, so terms are capped at this multiple of it. The atom
/// that makes is then as far from the strike as the least sum is.
const TERM_CAP: f64 = 2.0;
/// The shares of the tolerance for the terms' laws, for the atoms, for the rest, and for each inversion of that.
const TERM_SHARE: f64 = 0.25;
const ATOM_SHARE: f64 = 1.0 / 16.0;
const REST_SHARE: f64 = 0.625;
const INVERSION_SHARE: f64 = 1.0 / 8.0;
/// A term's transform and its share of the product err by this much. Integrated against e^(−zK)/z², which
/// gives e²/4, that is under twice as much of the strike.
const TERM_ROUNDING: f64 = 8.0 * f64::EPSILON;
/// The first bandwidth is at least this over the strike, which keeps the filter's modulus at 1 near the axis.
const LEAST_BANDWIDTH: f64 = 32.0;
/// It is at most this, where doubles still resolve the phases.
const GREATEST_FIRST_BANDWIDTH: f64 = 1e9;
/// The bandwidth doubles at most this often. What an atom on the strike adds is then ten million times smaller.
const MOST_PASSES: usize = 24;

/// A sum over the returns of a problem.
pub(super) struct ReturnSum<'a> {
    pub problem: &'a PathProblem<'a>,
    pub summand: Summand,
    /// The absolute error to aim at.
    pub target: f64,
    pub work: usize,
}

impl ReturnSum<'_> {
    /// E (strike − sum)⁺ at each strike, within the target or not.
    pub(super) fn puts(&self, strikes: &[Estimate]) -> Vec<Outcome> {
        if !self.problem.model.family().is_levy() {
            let reason = "a variance call, or a cliquet whose global bounds can be reached, needs a \
                          Lévy model";
            return vec![Err(Error::Unsupported { reason }); strikes.len()];
        }
        let least = self.problem.fixings.times().len() as f64 * self.summand.least();
        let spans: Vec<_> = strikes.iter().map(|strike| strike.value() - least).collect();
        // A put is worth from 0 to its span, which is all that a short one needs.
        let bounded = |span: &f64| Ok(Estimate::new(0.5 * span.max(0.0), 0.5 * span.max(0.0)));
        let mut puts: Vec<_> = spans.iter().map(bounded).collect();
        let mut open: Vec<_> = (0..spans.len()).filter(|&at| spans[at] > self.target).collect();
        open.sort_by(|&a, &b| spans[b].total_cmp(&spans[a]));
        let mut rest = &open[..];
        while let Some(&first) = rest.first() {
            let count = rest.partition_point(|&at| STRIKE_RATIO * spans[at] >= spans[first]);
            let (chain, others) = rest.split_at(count);
            let found = self.chain(&Vec::from_iter(chain.iter().map(|&at| spans[at])));
            for (place, &at) in chain.iter().enumerate() {
                puts[at] = found.as_ref().map(|found| found[place]).map_err(|&error| error);
            }
            rest = others;
        }
        let with_rounding = |(put, strike): (Outcome, &Estimate)| {
            let rounding = strike.error() + f64::EPSILON * (least.abs() + strike.value().abs());
            put.map(|put| Estimate::new(put.value(), put.error() + rounding))
        };
        puts.into_iter().zip(strikes).map(with_rounding).collect()
    }

    /// The puts whose strikes are these `spans` above the least sum, the greatest first.
    fn chain(&self, spans: &[f64]) -> Result<Vec<Estimate>, Error> {
        let (unit, terms) = (spans[0], self.terms(spans[0])?);
        let count = self.problem.fixings.times().len() as f64;
        let rounding = 2.0 * TERM_ROUNDING * count * unit;
        let atoms = Atoms::of_sum(&terms, unit, ATOM_SHARE * self.target);
        let transform = Transform::new(&terms, unit, atoms.is_some());
        let target = (INVERSION_SHARE * self.target).max(rounding);

        // Chernoff's inequality: (K − y)⁺ ≤ e^(α(y − K))/(e|α|).
        let greatest = transform.envelope(0.0) * unit * (-DAMPING).exp() / (E * -DAMPING);
        let rest = match greatest <= target {
            true => vec![Estimate::new(0.0, greatest); spans.len()],
            false => self.filtered(&transform, &terms, spans, target)?,
        };
        let of_terms: f64 = terms.iter().map(|term| term.count as f64 * term.error).sum();
        let whole = |(rest, &span): (Estimate, &f64)| {
            let atoms = atoms.as_ref().map_or(Estimate::new(0.0, 0.0), |atoms| atoms.put(span));
            let error = rest.error() + atoms.error() + of_terms + rounding;
            Some(Estimate::new(rest.value() + atoms.value(), error)).filter(|put| put.is_finite())
        };
        rest.into_iter().zip(spans).map(whole).collect::<Option<_>>().ok_or(LOST_DIGITS)
    }

    /// The law of each distinct term, for strikes up to a `span` above the least sum.
    fn terms(&self, span: f64) -> Result<Vec<Term>, Error> {
        let (steps, fixings) = (distinct(self.problem), &self.problem.fixings);
        let law = self.problem.model.at(fixings.maturity()).map_err(|_| LOST_DIGITS)?;
        let request = Request {
            summand: self.summand,
            cap: TERM_CAP * span,
            alpha: DAMPING / span,
            target: TERM_SHARE * self.target / fixings.times().len() as f64,
            work: self.work / steps.len(),
        };
        let model = ModelSource::new(law);
        steps.into_iter().map(|(step, count)| request.term(model, step, count)).collect()
    }

    /// The puts on what the transform holds, by inversions that each aim at the `target`.
    fn filtered(
        &self,
        transform: &Transform,
        terms: &[Term],
        spans: &[f64],
        target: f64,
    ) -> Result<Vec<Estimate>, Error> {
        let unit = spans[0];
        let strikes: Vec<_> = spans.iter().map(|span| span / unit).collect();
        let points = Points::new(&strikes).map_err(not_inverted)?;
        // The sum of many terms looks smooth until L revives, at 2π over the gap between a term's peaks. That
        // gap is at least twice the term's deviation, so the third pass has seen any such revival.
        let variance: f64 = terms.iter().map(|term| term.count as f64 * term.variance()).sum();
        let deviation = (variance / self.problem.fixings.times().len() as f64).sqrt();
        let first = (0.5 * PI * unit / deviation).min(GREATEST_FIRST_BANDWIDTH);
        let mut bandwidth = first.max(LEAST_BANDWIDTH / strikes[strikes.len() - 1]);

        let mut best: Vec<_> = spans.iter().map(|&span| Estimate::new(0.0, span)).collect();
        let mut passes: Vec<Vec<Estimate>> = Vec::new();
        while passes.len() < MOST_PASSES {
            let source = Filtered { transform, bandwidth };
            let targets = |_| Targets::all(target / unit);
            let inversion =
                Integrand::new(&source, Shape::Ramp).invert_along(DAMPING, &points, targets);
            let put = |(at, strike): (usize, &f64)| {
                let (integral, scale) = (inversion.integral(at, 0), unit * (-strike).exp());
                Estimate::new(scale * integral.value, scale * integral.error)
            };
            passes.push(strikes.iter().enumerate().map(put).collect());
            bandwidth *= 2.0;
            let Some(last) = passes.last_chunk::<3>() else { continue };
            for (at, best) in best.iter_mut().enumerate() {
                let latest = halving(&last.each_ref().map(|pass| pass[at]));
                *best = if latest.error() < best.error() { latest } else { *best };
            }
            let is_met =
                best.iter().all(|put| put.error() <= target * (REST_SHARE / INVERSION_SHARE));
            if is_met || inversion.method() != Method::Filon || 2 * transform.work() > self.work {
                break;
            }
        }
        Ok(best)
    }
}
