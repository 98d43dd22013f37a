//! One step back in time: the expected value of a tree, as a new tree.
//!
//! This is a fast multipole pass. Each target cell has a list of source cells of its own width.
//! Where the density is smooth between the two, one matrix settles the pair. The other pairs pass to
//! the target's halves, unless its panel is already good enough. Only a few pairs a cell are rough,
//! so the work is proportional to the number of panels. The lists are those of Greengard and Rokhlin
//! (1987), *A fast algorithm for particle simulations*, Journal of Computational Physics 73, 325–348.

use std::ops::Range;

use charfn_simd::Lanes;
use legendre_fourier::dyadic::Cell;

use super::exercise::Exercise;
use crate::exotic::budget::ErrorBudget;
use crate::exotic::model::{Accumulator, JITTER_GAIN, Transition};
use crate::exotic::value::ValueTree;

/// A source that adds less than this fraction of the threshold, wherever the walk is, is skipped. A
/// target has fewer sources than its reciprocal, as a rule.
pub(super) const SKIP: f64 = 1.0 / 16.0;
/// The last terms of a panel are rounding when below this fraction of its sources' sizes. Each is a
/// sum of sixteen products for each of about four sources.
pub(super) const NOISE: f64 = 64.0 * f64::EPSILON;

/// A source cell, and its link to the target.
#[derive(Clone, Copy, Default)]
struct Pair {
    source: u32,
    link: u32,
}

/// A target cell that is still to be done.
struct Task {
    at: usize,
    pairs: Range<usize>,
    /// What a unit error on it costs.
    weight: f64,
}

/// The lists of the pass, kept between steps for their memory.
#[derive(Default)]
pub(crate) struct Expectation {
    pairs: Vec<Pair>,
    /// The highest cell is last, and is done first.
    tasks: Vec<Task>,
    /// The pairs of the current target that one matrix does not settle.
    rough: Vec<Pair>,
}

/// What a step works on.
pub(crate) struct Step<'a, 'b> {
    pub transition: &'a mut Transition,
    /// The value on the later date, summarised.
    pub source: &'a mut ValueTree,
    /// Zero on its roots. Its leaves become the value on the earlier date.
    pub target: &'a mut ValueTree,
    /// The value outside this is about to be replaced, so cells there are not worked out.
    pub corridor: [f64; 2],
    pub budget: &'a mut ErrorBudget<'b>,
}

impl Expectation {
    /// Takes the step, and the holder's choice after it if there is one.
    #[inline(always)]
    pub(crate) fn apply<V: Lanes>(
        &mut self,
        lanes: V,
        mut step: Step,
        mut exercise: Option<&mut Exercise>,
    ) {
        self.pair_roots(lanes, &mut step);
        while let Some(task @ Task { at, weight, .. }) = self.tasks.pop() {
            if let Some(Exercise { payoff, certain: true, .. }) = exercise.as_deref() {
                payoff.fill(lanes, step.target, at, step.budget);
            } else if !self.settles(lanes, &mut step, task) {
                self.divide(lanes, &mut step, at, weight);
            } else if let Some(exercise) = &mut exercise {
                exercise.choose(lanes, step.target, (at, weight), step.budget);
            }
        }
    }

    /// Adds the smooth pairs to a target, and the rough ones too if that makes it a good leaf.
    #[inline(always)]
    fn settles<V: Lanes>(&mut self, lanes: V, step: &mut Step, task: Task) -> bool {
        let Task { at, pairs, weight } = task;
        let Step { transition, source, target, budget, .. } = step;
        let (sources, target) = (&source.nodes[..], &mut target.nodes[at]);
        budget.visit(target.cell, weight, pairs.len());
        let threshold = budget.limiter.threshold;
        let (allowed, negligible) = (threshold / weight, SKIP * threshold);
        // Each of these bounds an error anywhere on the target, summed over the pairs.
        let (mut dropped, mut hidden, mut rounding, mut jitter) = (0.0, 0.0, 0.0, 0.0);
        let mut sum = Accumulator::new(lanes, &target.panel);
        self.rough.clear();
        for &pair in &self.pairs[pairs] {
            let (node, link) = (&sources[pair.source as usize], transition.link(pair.link));
            // |what the pair adds| ≤ P(move) × max|source|.
            let whole = link.size * node.size;
            // |what it adds that is no polynomial| ≤ the density's terms past a panel's × max|source|.
            let rough = link.roughness * node.size;
            if whole <= negligible {
                dropped += whole;
            } else if rough <= allowed {
                // Degree n of the source meets only degrees n and up of the density. So
                // |what the second block adds| ≤ the product of the two second blocks' sizes.
                let overtones = link.overtones * node.overtones;
                sum.add(transition.columns(lanes, pair.link, 0), &node.panel.blocks()[0]);
                dropped += rough;
                if overtones <= allowed {
                    dropped += overtones;
                } else {
                    sum.add(transition.columns(lanes, pair.link, 1), &node.panel.blocks()[1]);
                }
            } else {
                // The source less its panel is orthogonal to the density's smooth part. So
                // |its expectation| ≤ min(the rough part, 1) × max|source − panel|.
                hidden += link.roughness.min(1.0) * node.detail;
                rounding += NOISE * node.size;
                jitter += link.jitter * node.size;
                self.rough.push(pair);
            }
        }
        budget.errors.total += dropped * weight;
        target.panel = sum.total();
        if self.rough.is_empty() {
            return true;
        }
        // The panel's last terms would not tell the error of a walk that keeps to the cell's rim.
        let is_unseen = hidden > allowed.max(jitter) || budget.marginal.is_on_rim(target.cell);
        if is_unseen && target.cell.level < budget.finest {
            return false;
        }
        let mut sum = Accumulator::new(lanes, &target.panel);
        for pair in &self.rough {
            let blocks = sources[pair.source as usize].panel.blocks();
            sum.add(transition.columns(lanes, pair.link, 0), &blocks[0]);
            sum.add(transition.columns(lanes, pair.link, 1), &blocks[1]);
        }
        // |expectation − panel| ≤ hidden + the terms that the panel lacks, which are taken to be at
        // most its last two. Rounding is budgeted for the whole step, so it is not counted again.
        let panel = sum.total();
        let mut miss = (hidden + panel.resolution().last() - rounding).max(0.0);
        if target.cell.level >= budget.finest {
            let largest = self.rough.iter().map(|pair| sources[pair.source as usize].size);
            miss += budget.unresolved(target.cell, largest.fold(0.0, f64::max));
        }
        // Finer cells have more jitter, so they cannot remove a miss that is within it.
        let settled = budget.accepts_if(miss <= jitter, target.cell, miss * weight);
        if settled {
            target.panel = panel;
            // Jitter also moves the first terms, where it cannot be seen.
            budget.book_noise(jitter / JITTER_GAIN * weight);
        }
        settled
    }

    #[inline(always)]
    fn pair_roots<V: Lanes>(&mut self, lanes: V, step: &mut Step) {
        let Step { transition, source, target, budget, corridor } = step;
        self.pairs.clear();
        let links = match (source.nodes.first(), target.nodes.last()) {
            (Some(from), Some(to)) => {
                let lowest = Cell::new(to.cell.level, from.cell.index - to.cell.index);
                transition.of_roots(lanes, lowest, source.roots + target.roots - 1)
            }
            _ => &[],
        };
        for root in 0..target.roots {
            let cell = target.nodes[root].cell;
            if cell.upper() <= corridor[0] || cell.lower() >= corridor[1] {
                continue;
            }
            let (start, lowest) = (self.pairs.len(), target.roots - 1 - root);
            let pair = |at: usize| Pair { source: at as u32, link: links[lowest + at] };
            self.pairs.extend((0..source.roots).map(pair));
            let weight = budget.marginal.weight(lanes, cell);
            self.tasks.push(Task { at: root, pairs: start..self.pairs.len(), weight });
        }
    }

    /// Divides a target, and lists for each half the halves of its rough sources.
    #[inline(always)]
    fn divide<V: Lanes>(&mut self, lanes: V, step: &mut Step, at: usize, weight: f64) {
        let halves = step.target.split(lanes, at);
        let weights = step.budget.marginal.halve(lanes, step.target.nodes[at].cell, weight);
        let (start, count) = (self.pairs.len(), 2 * self.rough.len());
        let sides = (halves..halves + 2)
            .filter(|&at| step.target.nodes[at].cell.lower() < step.corridor[1]);
        for (side, at) in sides.enumerate() {
            let first = start + side * count;
            self.tasks.push(Task { at, pairs: first..first + count, weight: weights[side] });
        }
        self.pairs.resize(start + 2 * count, Pair::default());
        let (lower, upper) = self.pairs[start..].as_chunks_mut().0.split_at_mut(self.rough.len());
        for (pair, (lower, upper)) in self.rough.iter().zip(lower.iter_mut().zip(upper)) {
            let source = step.source.descend(lanes, pair.source as usize);
            let [down, level, up] = step.transition.halves(lanes, pair.link);
            *lower = [Pair { source, link: level }, Pair { source: source + 1, link: up }];
            *upper = [Pair { source, link: down }, Pair { source: source + 1, link: level }];
        }
    }
}
