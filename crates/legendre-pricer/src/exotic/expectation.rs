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

/// A target cell that is still to be done, and where its pairs are.
type Task = (usize, Range<usize>);

/// The lists of the pass, kept between steps for their memory.
#[derive(Default)]
pub(super) struct Expectation {
    pairs: Vec<Pair>,
    /// The highest cell is last, and is done first.
    tasks: Vec<Task>,
    /// The pairs of the current target that one matrix does not settle.
    rough: Vec<Pair>,
    /// The links between roots, from the lowest offset up.
    root_links: Vec<u32>,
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
        self.pair_roots(&mut step);
        while let Some((at, pairs)) = self.tasks.pop() {
            if let Some(exercise) = &exercise
                && exercise.preempts(lanes, step.target, at, step.ledger)
            {
                continue;
            }
            let weight = step.ledger.weight(lanes, step.target.nodes[at].cell);
            if !self.settles(lanes, &mut step, (at, pairs), weight) {
                let halves = step.target.split(lanes, at);
                self.pair_halves(lanes, &mut step, halves);
            } else if let Some(exercise) = &mut exercise {
                exercise.choose(lanes, step.target, (at, weight), step.ledger);
            }
        }
    }

    /// Adds the smooth pairs to a target, and the rough ones too if that makes it a good leaf.
    #[inline(always)]
    fn settles<V: Lanes>(
        &mut self,
        lanes: V,
        step: &mut Step,
        (at, pairs): Task,
        weight: f64,
    ) -> bool {
        let Step { transition, source, target, ledger } = step;
        let (sources, target) = (&source.nodes[..], &mut target.nodes[at]);
        ledger.spend(pairs.len());
        let (allowed, negligible) = (ledger.threshold / weight, SKIP * ledger.threshold);
        let (mut missed, mut hidden, mut magnitude) = (0.0, 0.0, 0.0);
        let mut sum = Sum::new(lanes, &target.panel);
        self.rough.clear();
        for &pair in &self.pairs[pairs] {
            let (node, link) = (&sources[pair.source as usize], transition.link(pair.link));
            let (reach, miss) = (link.size * node.size, link.roughness * node.size);
            if reach <= negligible {
                missed += reach;
            } else if miss <= allowed {
                let overtones = link.overtones * node.overtones;
                let matrix = transition.matrix(pair.link);
                sum.add(matrix, &node.panel, 0);
                missed += miss;
                if overtones <= allowed {
                    missed += overtones;
                } else {
                    sum.add(matrix, &node.panel, 1);
                }
            } else {
                hidden += link.roughness.min(1.0) * node.detail;
                magnitude += node.size;
                self.rough.push(pair);
            }
        }
        ledger.error += missed * weight;
        target.panel = sum.total();
        if self.rough.is_empty() {
            return true;
        }
        if hidden > allowed && target.cell.level < ledger.finest {
            return false;
        }
        let mut sum = Sum::new(lanes, &target.panel);
        for pair in &self.rough {
            let (matrix, node) = (transition.matrix(pair.link), &sources[pair.source as usize]);
            sum.add(matrix, &node.panel, 0);
            sum.add(matrix, &node.panel, 1);
        }
        let panel = sum.total();
        let miss = (hidden + panel.tail() - NOISE * magnitude).max(0.0);
        let settled = ledger.accepts(target.cell, miss * weight);
        if settled {
            target.panel = panel;
        }
        settled
    }

    fn pair_roots(&mut self, Step { transition, source, target, .. }: &mut Step) {
        self.pairs.clear();
        self.root_links.clear();
        if let (Some(from), Some(to)) = (source.nodes.first(), target.nodes.last()) {
            let (level, lowest) = (to.cell.level, from.cell.index - to.cell.index);
            let offsets = (lowest..).take(source.roots + target.roots - 1);
            self.root_links.extend(offsets.map(|index| transition.find(Cell { level, index })));
        }
        for root in 0..target.roots {
            let (start, lowest) = (self.pairs.len(), target.roots - 1 - root);
            let pair = |at: usize| Pair { source: at as u32, link: self.root_links[lowest + at] };
            self.pairs.extend((0..source.roots).map(pair));
            self.tasks.push((root, start..self.pairs.len()));
        }
    }

    /// Lists, for each half of the target just divided, the halves of its rough sources.
    #[inline(always)]
    fn pair_halves<V: Lanes>(&mut self, lanes: V, step: &mut Step, halves: usize) {
        let (start, count) = (self.pairs.len(), 2 * self.rough.len());
        self.pairs.resize(start + 2 * count, Pair { source: 0, link: 0 });
        let (lower, upper) = self.pairs[start..].split_at_mut(count);
        let places = lower.chunks_exact_mut(2).zip(upper.chunks_exact_mut(2));
        for (pair, (lower, upper)) in self.rough.iter().zip(places) {
            let source = step.source.descend(lanes, pair.source as usize);
            let [down, level, up] = step.transition.halves(pair.link);
            lower.copy_from_slice(&[
                Pair { source, link: level },
                Pair { source: source + 1, link: up },
            ]);
            upper.copy_from_slice(&[
                Pair { source, link: down },
                Pair { source: source + 1, link: level },
            ]);
        }
        self.tasks.push((halves, start..start + count));
        self.tasks.push((halves + 1, start + count..start + 2 * count));
    }
}
