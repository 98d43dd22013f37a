//! One step back in time: the expected value of a tree, as a new tree.
//!
//! This is a fast multipole pass. Each target cell has a list of source cells of its own width.
//! Where the density is smooth between the two, one matrix settles the pair. The other pairs pass to
//! the target's halves, unless its panel is already good enough. Only a few pairs a cell are rough,
//! so the work is proportional to the number of panels.

use std::ops::Range;

use charfn_simd::Lanes;

use super::cell::Cell;
use super::exercise::Exercise;
use super::ledger::Ledger;
use super::series::Sum;
use super::transition::Transition;
use super::tree::Tree;

/// A source that adds less than this share of the threshold, wherever the walk is, is skipped.
const SKIP: f64 = 1.0 / 16.0;

/// The last terms of a panel are rounding when below this share of its size.
const NOISE: f64 = 64.0 * f64::EPSILON;

/// A source cell, and its link to the target.
#[derive(Clone, Copy)]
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
pub(super) struct Expectation {
    pairs: Vec<Pair>,
    /// The highest cell is last, and is done first.
    tasks: Vec<Task>,
    /// The pairs of the current target that one matrix does not settle.
    rough: Vec<Pair>,
}

/// What a step works on.
pub(super) struct Step<'a, 'b> {
    pub transition: &'a mut Transition,
    /// The value on the later date, summarised.
    pub source: &'a mut Tree,
    /// Zero on its roots. Its leaves become the value on the earlier date.
    pub target: &'a mut Tree,
    pub ledger: &'a mut Ledger<'b>,
}

impl Expectation {
    /// Takes the step, and the holder's choice after it if there is one.
    #[inline(always)]
    pub(super) fn apply<V: Lanes>(
        &mut self,
        lanes: V,
        mut step: Step,
        mut exercise: Option<&mut Exercise>,
    ) {
        self.pair_roots(lanes, &mut step);
        while let Some(task @ Task { at, weight, .. }) = self.tasks.pop() {
            if let Some(exercise) = &exercise
                && exercise.preempts(lanes, step.target, at, step.ledger)
            {
                continue;
            }
            if !self.settles(lanes, &mut step, task) {
                let halves = step.target.split(lanes, at);
                let weights = step.ledger.halve(lanes, step.target.nodes[at].cell, weight);
                self.pair_halves(lanes, &mut step, halves, weights);
            } else if let Some(exercise) = &mut exercise {
                exercise.choose(lanes, step.target, (at, weight), step.ledger);
            }
        }
    }

    /// Adds the smooth pairs to a target, and the rough ones too if that makes it a good leaf.
    #[inline(always)]
    fn settles<V: Lanes>(&mut self, lanes: V, step: &mut Step, task: Task) -> bool {
        let Task { at, pairs, weight } = task;
        let Step { transition, source, target, ledger } = step;
        let (sources, target) = (&source.nodes[..], &mut target.nodes[at]);
        ledger.spend(pairs.len());
        let (allowed, negligible) = (ledger.threshold / weight, SKIP * ledger.threshold);
        let (mut missed, mut hidden, mut magnitude, mut jitter) = (0.0, 0.0, 0.0, 0.0);
        let mut sum = Sum::new(lanes, &target.panel);
        self.rough.clear();
        for &pair in &self.pairs[pairs] {
            let (node, link) = (&sources[pair.source as usize], transition.link(pair.link));
            let (reach, miss) = (link.size * node.size, link.roughness * node.size);
            if reach <= negligible {
                missed += reach;
            } else if miss <= allowed {
                let overtones = link.overtones * node.overtones;
                sum.add(transition.columns(pair.link, 0), &node.panel.0[0]);
                missed += miss;
                if overtones <= allowed {
                    missed += overtones;
                } else {
                    sum.add(transition.columns(pair.link, 1), &node.panel.0[1]);
                }
            } else {
                hidden += link.roughness.min(1.0) * node.detail;
                magnitude += node.size;
                jitter += link.jitter * node.size;
                self.rough.push(pair);
            }
        }
        ledger.error += missed * weight;
        target.panel = sum.total();
        if self.rough.is_empty() {
            return true;
        }
        if hidden > allowed.max(jitter) && target.cell.level < ledger.finest {
            return false;
        }
        let mut sum = Sum::new(lanes, &target.panel);
        for pair in &self.rough {
            let node = &sources[pair.source as usize];
            sum.add(transition.columns(pair.link, 0), &node.panel.0[0]);
            sum.add(transition.columns(pair.link, 1), &node.panel.0[1]);
        }
        let panel = sum.total();
        let miss = (hidden + panel.tail() - NOISE * magnitude).max(0.0);
        let settled = ledger.accepts_if(miss <= jitter, target.cell, miss * weight);
        if settled {
            target.panel = panel;
        }
        settled
    }

    #[inline(always)]
    fn pair_roots<V: Lanes>(&mut self, lanes: V, step: &mut Step) {
        let Step { transition, source, target, ledger } = step;
        self.pairs.clear();
        let links = match (source.nodes.first(), target.nodes.last()) {
            (Some(from), Some(to)) => {
                let lowest = Cell { index: from.cell.index - to.cell.index, ..to.cell };
                transition.between_roots(lowest, source.roots + target.roots - 1)
            }
            _ => &[],
        };
        for root in 0..target.roots {
            let (start, lowest) = (self.pairs.len(), target.roots - 1 - root);
            let pair = |at: usize| Pair { source: at as u32, link: links[lowest + at] };
            self.pairs.extend((0..source.roots).map(pair));
            let weight = ledger.weight(lanes, target.nodes[root].cell);
            self.tasks.push(Task { at: root, pairs: start..self.pairs.len(), weight });
        }
    }

    /// Lists, for each half of the target just divided, the halves of its rough sources.
    #[inline(always)]
    fn pair_halves<V: Lanes>(
        &mut self,
        lanes: V,
        step: &mut Step,
        halves: usize,
        weights: [f64; 2],
    ) {
        let (start, count) = (self.pairs.len(), 2 * self.rough.len());
        for (side, weight) in weights.into_iter().enumerate() {
            let (at, first) = (halves + side, start + side * count);
            self.tasks.push(Task { at, pairs: first..first + count, weight });
            for pair in &self.rough {
                let source = step.source.descend(lanes, pair.source as usize);
                let links = step.transition.halves(pair.link);
                self.pairs.extend_from_slice(&[
                    Pair { source, link: links[1 - side] },
                    Pair { source: source + 1, link: links[2 - side] },
                ]);
            }
        }
    }
}
