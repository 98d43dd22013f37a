//! The steps from each fixing to the next, and how the log-price moves over them.

use super::problem::PathProblem;
use crate::curves::TIME_ROUNDING;
use crate::exotic::model::HestonParts;
use crate::{Error, Model};

/// The time from one fixing, or from today, to the next.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub start: f64,
    pub gap: f64,
    /// The rate at which the forward grows in it.
    pub growth: f64,
}

impl Step {
    /// The logarithm of the forward's growth.
    pub(super) fn carry(&self) -> f64 {
        self.growth * self.gap
    }
}

/// The steps of a schedule, in order.
pub(super) fn steps(problem: &PathProblem) -> Vec<Step> {
    let (times, curves) = (problem.fixings.times(), &problem.curves);
    let step = |(&start, &end): (&f64, &f64)| {
        let [rate, dividend] =
            [curves.rate(), curves.dividend()].map(|c| c.forward_rate(start, end));
        Step { start, gap: end - start, growth: rate - dividend }
    };
    [0.0].iter().chain(times).zip(times).map(step).collect()
}

/// The steps that differ in more than their starts and rounding, each with the number that are like it.
/// Under a Lévy model, like steps have one law and their order does not matter.
pub(super) fn distinct(problem: &PathProblem) -> Vec<(Step, usize)> {
    let (mut steps, slack) = (steps(problem), TIME_ROUNDING * problem.fixings.maturity());
    steps.sort_by(|a, b| a.growth.total_cmp(&b.growth).then(a.gap.total_cmp(&b.gap)));
    let (mut distinct, mut rest) = (Vec::new(), &steps[..]);
    while let Some(&first) = rest.first() {
        let is_like = |step: &&Step| step.growth == first.growth && step.gap - first.gap <= slack;
        let (like, others) = rest.split_at(rest.iter().take_while(is_like).count().max(1));
        // With their mean gap, the steps still add up to the maturity.
        let excess: f64 = like.iter().map(|step| step.gap - first.gap).sum();
        distinct.push((Step { gap: first.gap + excess / like.len() as f64, ..first }, like.len()));
        rest = others;
    }
    distinct
}

/// A model whose returns between any dates have a known joint transform.
#[derive(Clone, Debug)]
pub(super) enum Increments<'a> {
    Levy(&'a Model),
    Heston(HestonParts),
}

impl<'a> Increments<'a> {
    pub(super) fn of(model: &'a Model) -> Result<Self, Error> {
        if model.family().is_levy() {
            return Ok(Self::Levy(model));
        }
        let reason = "geometric Asians and variance swaps need a Lévy model, Heston, Bates, or a \
                      sum of one of those two with Lévy models";
        HestonParts::of(model).map(Self::Heston).ok_or(Error::Unsupported { reason })
    }

    /// The part with independent increments, if there is one.
    pub(super) fn levy(&self) -> Option<&Model> {
        match self {
            Self::Levy(model) => Some(model),
            Self::Heston(parts) => parts.levy.as_ref(),
        }
    }

    /// The stochastic variance, if there is one.
    pub(super) fn heston(&self) -> Option<&HestonParts> {
        if let Self::Heston(parts) = self { Some(parts) } else { None }
    }
}
