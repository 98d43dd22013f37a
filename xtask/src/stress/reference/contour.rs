//! The trapezoid rule on a hyperbola (Boyarchenko and Levendorskiĭ, 2019).
//!
//! By symmetry an integral is (1/π) Im ∫ over y ≥ 0 along
//!
//! z(y) = α + width (bend (cosh y − 1) + i sinh y).
//!
//! Bending the contour turns oscillation into decay. The error has four parts: the balls' radii, the
//! last change as the step is halved, the tail left out, and waves too fine for the step.
//!
//! A change is a wave of unknown phase, so it can be small by chance. The real part of the integrand times
//! tanh y is even and analytic too, and its sums change by the same wave a quarter turn on. The two changes
//! together give the wave's height.

use std::rc::Rc;

use charfn_models::Complex64;

use super::integrand::{Integrand, Node, Sampler};
use super::law::Ripple;
use crate::stress::number::{Ball, Number, Precise, Real};

/// A contour on which the integrand's exponent climbs this far above its start is given up.
const LARGEST_CLIMB: f64 = 8.0;
/// An exponent this far below its start has died away, whatever the weights do.
const DEAD: f64 = -300.0;
/// A tail is cut where its terms fall by this factor in one unit of y. It sums to under 3 of them.
const FALL: f64 = 0.7;
/// It must then be this share of the error that would do.
const TAIL_SHARE: f64 = 1.0 / 32.0;
/// The step in y starts at 1, and is halved at least this often.
const LEAST_HALVINGS: usize = 3;
/// A step resolves ripples that turn by no more than this angle in it.
const RESOLVED_ANGLE: f64 = 2.5;
/// Later harmonics of a ripple are below 10⁻³² of m.
const MOST_HARMONICS: f64 = 30.0;
/// Sums that have not converged can agree by chance, so their last changes count this many times.
const UNSETTLED_MARGIN: f64 = 10.0;

/// An integrand at whole y, up to where it is negligible.
pub(super) struct Survey<R> {
    /// At each y, the envelope of each column, and the ripple with its frequency in y.
    points: Vec<(Vec<R>, Ripple)>,
    /// At each y, the phase of the exponential.
    phases: Vec<f64>,
    /// The error that would do in each column, or none if it has overflowed.
    limits: Vec<Option<R>>,
    heeds_harmonics: bool,
    /// A guess at the work and the rounding that the contour will cost.
    pub(super) cost: f64,
}

impl<R: Real> Survey<R> {
    /// What a column loses to its tail, and to the ripples that this step does not resolve.
    fn unseen(&self, column: usize, step: f64) -> R {
        let tail = self.points[self.points.len() - 1].0[column] * 3.0.into();
        let shares = self.points.iter().map(|(sizes, own)| (sizes, self.unresolved(own, step)));
        let unresolved = shares.filter(|&(_, share)| share > 0.0);
        unresolved.fold(tail, |sum, (sizes, share)| sum + sizes[column] * share.into())
    }

    /// The share of m that ripples too fast for a step. The n-th harmonic has the n-th power of the
    /// ripple's share over n!, and is aliased once it makes nearly a whole turn.
    fn unresolved(&self, ripple: &Ripple, step: f64) -> f64 {
        let angle = ripple.frequency * step;
        if angle > RESOLVED_ANGLE {
            return ripple.share;
        }
        let harmonic = (2.0 * RESOLVED_ANGLE / angle).ceil();
        match self.heeds_harmonics && harmonic <= MOST_HARMONICS {
            true => (1..=harmonic as u32).map(|n| ripple.share / f64::from(n)).product(),
            false => 0.0,
        }
    }

    /// For each column, the least error that this many nodes can vouch for, over the error that would do.
    pub(super) fn shortfalls(&self, most_nodes: usize) -> impl Iterator<Item = f64> {
        let step = ((most_nodes / (self.points.len() - 1)).max(1).ilog2() as f64).exp2().recip();
        self.limits.iter().enumerate().map(move |(column, limit)| {
            let least = self.unseen(column, step) + self.aliased(column, step, R::larger);
            limit
                .filter(|_| least > R::ZERO)
                .map_or(0.0, |limit| (least * (limit + R::TINY).recip()).to_f64())
        })
    }

    /// The size of a column where its phase turns too fast for this step, taking one of the sizes at the
    /// ends of each span. Its sums may be anything there, and so may their changes.
    fn aliased(&self, column: usize, step: f64, choose: fn(R, R) -> R) -> R {
        let spans = self.points.windows(2).zip(self.phases.windows(2));
        let fast =
            spans.filter(|(_, phases)| (phases[1] - phases[0]).abs() * step > RESOLVED_ANGLE);
        fast.fold(R::ZERO, |sum, (ends, _)| sum + choose(ends[0].0[column], ends[1].0[column]))
    }
}

/// A hyperbola, which keeps its samples for the next strike.
pub(super) struct Contour<R> {
    sampler: Rc<Sampler<R>>,
    pub(super) alpha: f64,
    width: f64,
    bend: f64,
    /// The nodes that each halving of the step adds.
    levels: Vec<Vec<Node<R>>>,
}

impl<R: Real> Contour<R> {
    pub(super) fn new(sampler: Rc<Sampler<R>>, alpha: f64, width: f64, bend: f64) -> Self {
        Self { sampler, alpha, width, bend, levels: Vec::new() }
    }

    pub(super) fn is_straight(&self) -> bool {
        self.bend == 0.0
    }

    /// The number of nodes sampled so far.
    pub(super) fn nodes(&self) -> usize {
        self.levels.iter().map(Vec::len).sum()
    }

    /// The first `count` nodes of a level.
    fn level(&mut self, level: usize, count: usize) -> &[Node<R>] {
        self.levels.resize_with(self.levels.len().max(level + 1), Vec::new);
        let missing = count.saturating_sub(self.levels[level].len());
        self.levels[level].reserve(missing);
        for index in self.levels[level].len()..count {
            let y = if level == 0 { index } else { 2 * index + 1 } as f64 / (1 << level) as f64;
            let (rising, half) = (R::complex_exp(y.into(), R::ZERO).0, R::from(0.5));
            let falling = rising.recip();
            let (sinh, cosh) = ((rising - falling) * half, (rising + falling) * half);
            let (width, lean) = (R::from(self.width), R::from(self.width) * self.bend.into());
            let z =
                Ball::rounded(lean * (cosh - 1.0.into()) + self.alpha.into(), width * sinh, 2.0);
            let dz = Ball::rounded(lean * sinh, width * cosh, 2.0);
            self.levels[level].push(self.sampler.node(z, dz, sinh * cosh.recip()));
        }
        &self.levels[level][..count]
    }

    /// The survey, if the integrand dies away by y = `farthest`.
    pub(super) fn survey(
        &mut self,
        integrand: &Integrand<R>,
        farthest: usize,
    ) -> Option<Survey<R>> {
        let sampler = Rc::clone(&self.sampler);
        let mut points: Vec<(Vec<R>, Ripple)> = Vec::new();
        let (mut masses, mut phases, mut cost) =
            (vec![R::ZERO; integrand.aims.len()], Vec::new(), 0.0);
        let mut limits = Vec::new();
        for y in 0..=farthest {
            let node = &self.level(0, y + 1)[y];
            let mut ripple =
                (sampler.ripple)(Complex64::new(node.z.re.to_f64(), node.z.im.to_f64()));
            ripple.frequency *= node.dz.size();
            let exponent = integrand.exponent(node);
            let envelope = (exponent.re + exponent.radius).to_f64() + ripple.dip;
            if envelope > LARGEST_CLIMB || envelope.is_nan() {
                return None;
            }
            // The phase that the integrand turns through while it matters sets the step.
            cost += 1.0 + (exponent.im.to_f64().abs() * (0.1 * envelope).exp()).ln_1p();
            let terms = integrand.terms(node, envelope.max(4.0 * DEAD).into());
            let sizes: Vec<R> = terms.map(Ball::bound).collect();
            let mut is_negligible = y > 0;
            limits.clear();
            limits.extend((0..sizes.len()).map(|column| {
                let (size, mass) = (sizes[column], masses[column] + sizes[column]);
                masses[column] = mass;
                let limit = integrand.aims[column].larger(mass * integrand.precision);
                Ball::new(mass, R::ZERO).is_known().then(|| {
                    let is_falling = |last: &(Vec<R>, _)| size <= last.0[column] * FALL.into();
                    is_negligible &= size <= limit * TAIL_SHARE.into()
                        && (envelope < DEAD || points.last().is_some_and(is_falling));
                    limit
                })
            }));
            points.push((sizes, ripple));
            phases.push(exponent.im.to_f64());
            if is_negligible {
                return Some(Survey {
                    points,
                    phases,
                    limits,
                    heeds_harmonics: integrand.heeds_harmonics,
                    cost,
                });
            }
        }
        None
    }

    /// The integrals from at most about `most_nodes` nodes, and whether they have converged.
    pub(super) fn integrate(
        &mut self,
        integrand: &Integrand<R>,
        survey: &Survey<R>,
        most_nodes: usize,
    ) -> (Vec<Precise>, bool) {
        let (reach, columns) = (survey.points.len() - 1, survey.limits.len());
        // At each step and for each column, the sum and its companion of the real parts.
        let mut history = vec![vec![(Ball::<R>::ZERO, R::ZERO); columns]];
        for level in 0.. {
            let step = 0.5_f64.powi(level as i32);
            let nodes =
                self.level(level, if level == 0 { reach + 1 } else { reach << (level - 1) });
            let mut sums = Vec::from_iter(
                history[level].iter().map(|&(sum, companion)| (sum * 0.5, companion * 0.5.into())),
            );
            // From the far end, so that the small terms are added first.
            for (index, node) in nodes.iter().enumerate().rev() {
                let weight = R::from(if level == 0 && index == 0 { 0.5 } else { step });
                for ((sum, companion), term) in
                    sums.iter_mut().zip(integrand.terms(node, integrand.exponent(node)))
                {
                    *sum =
                        *sum + Ball::new(term.im * weight, R::ZERO).widened(term.radius * weight);
                    *companion = *companion + term.re * node.tanh * weight;
                }
            }
            history.push(sums);
            if level < LEAST_HALVINGS {
                continue;
            }
            let change = |column: usize, halvings: usize| {
                let changes = history.windows(2).rev().take(halvings);
                changes.fold(R::ZERO, |most, pair| {
                    let [before, after] = [pair[0][column], pair[1][column]];
                    most.larger(Ball::new(after.0.re - before.0.re, after.1 - before.1).bound())
                })
            };
            let judged = Vec::from_iter((0..columns).map(|column| {
                let Some(limit) = survey.limits[column] else { return (Ball::UNKNOWN, true) };
                let (sum, unseen) = (history[level + 1][column].0, survey.unseen(column, step));
                // A span in which the integrand dies away may turn fast at its far end, to no harm.
                let aliased = survey.aliased(column, step, R::smaller);
                let error = change(column, integrand.quiet_halvings).larger(aliased) + unseen;
                if error <= limit.larger(sum.radius) || !sum.is_known() {
                    (sum.widened(error), true)
                } else {
                    let error = change(column, LEAST_HALVINGS) * UNSETTLED_MARGIN.into();
                    (sum.widened(error + unseen + survey.aliased(column, step, R::larger)), false)
                }
            }));
            let has_converged = judged.iter().all(|&(_, has_converged)| has_converged);
            if has_converged || reach << (level + 1) > most_nodes {
                let integrals = judged.iter().map(|(sum, _)| sum.widen() * integrand.factor);
                return (integrals.collect(), has_converged);
            }
        }
        unreachable!("the nodes double at each level")
    }
}
