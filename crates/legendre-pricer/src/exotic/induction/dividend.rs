//! A cash dividend: the value just before it is the value just after, at the price less the dividend.
//!
//! The map S ↦ (S − D)⁺ is smooth in ln S but for the point S = D. So each cell's panel is fitted to
//! samples of the later tree, taken from cells about as wide as its image. Counted in shares, a value
//! is also multiplied by (S − D)⁺/S.
//!
//! The fixing of a mean is the same map, with the ratio of the strike to the asset in place of S.

use std::ops::Range;

use charfn_simd::{Block, LANES, Lanes, Mask};
use legendre_fourier::dyadic::Cell;
use legendre_poly::panel::Monic;

use super::exercise::Exercise;
use super::expectation::{NOISE, SKIP};
use crate::exotic::budget::ErrorBudget;
use crate::exotic::value::{RULE, TERMS, ValuePanel, ValueTree};

/// Samples stand for the whole image of a cell only while the map stretches one end of it by at most
/// this many times as much as the other.
const GREATEST_DISTORTION: f64 = 4.0;
/// Fitting a cell costs about as much as this many pairs of cells in an expectation.
const FIT_WORK: usize = 8;
/// The blocks of a cell's samples: those at the nodes, and one that begins with its two ends.
const BLOCKS: usize = TERMS / LANES + 1;

/// One dividend, in terms of x = ln S.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dividend {
    /// The multiple of x in y.
    pub sign: f64,
    pub in_shares: bool,
    /// ln D.
    pub log_amount: f64,
    /// The x that stands for a price of 0.
    pub floor: f64,
}

impl Dividend {
    /// Where the dividend takes each y, and the fraction of the price that is left.
    #[inline(always)]
    pub(crate) fn map<V: Lanes>(&self, y: V) -> (V, V) {
        let x = y * self.sign.recip();
        let left = -(-x + self.log_amount).min(x.splat(0.0)).exp_m1();
        ((x + left.max(x.splat(f64::MIN_POSITIVE)).ln()).max(x.splat(self.floor)) * self.sign, left)
    }

    /// Makes a tree, which is zero on its roots, the value before the dividend. The holder's choice
    /// follows, if there is one.
    #[inline(always)]
    pub(crate) fn apply<V: Lanes>(
        &self,
        lanes: V,
        [after, before]: [&mut ValueTree; 2],
        budget: &mut ErrorBudget,
        mut exercise: Option<Exercise>,
    ) {
        let mut pending: Vec<_> = (0..before.roots).collect();
        while let Some(at) = pending.pop() {
            let cell = before.nodes[at].cell;
            let (weight, image) =
                (budget.marginal.weight(lanes, cell), self.image(lanes, after, cell));
            budget.limiter.spend(FIT_WORK);
            let (threshold, least_miss) = (budget.limiter.threshold, image.least_miss());
            let is_hopeless = least_miss * weight > threshold && cell.level < budget.finest;
            let (panel, miss, jitter) = if image.size <= SKIP * threshold {
                (ValuePanel::ZERO, image.size, 0.0)
            } else if is_hopeless && least_miss > image.jitter(cell, image.size) {
                (ValuePanel::ZERO, least_miss, 0.0)
            } else {
                self.fit(lanes, after, cell, &image)
            };
            if budget.accepts_if(miss <= jitter, cell, miss * weight) {
                before.nodes[at].panel = panel;
                if let Some(exercise) = &mut exercise {
                    exercise.choose(lanes, before, (at, weight), budget);
                }
            } else {
                let halves = before.branch(at, [ValuePanel::ZERO; 2]);
                pending.extend([halves, halves + 1]);
            }
        }
    }

    /// Where some points of [−1, 1] on a cell go, and the fraction of the price that is left.
    #[inline(always)]
    fn map_on<V: Lanes>(&self, cell: Cell, t: V) -> (V, V) {
        self.map((t + 1.0) * (0.5 * cell.width()) + cell.lower())
    }

    #[inline(always)]
    fn image<V: Lanes>(&self, lanes: V, after: &mut ValueTree, cell: Cell) -> Image<V> {
        const ENDS: Block = [-1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0];
        let ends @ (places, left) = self.map_on(cell, lanes.load(&ENDS));
        let (lower, upper) = (places.least(), places.greatest());
        // At most three cells cover the image, unless it is wider than the roots.
        let root = after.nodes.first().map_or(cell.level, |root| root.cell.level);
        let level =
            (Cell::level_for((upper - lower).max(cell.width())) + 1).clamp(root, Cell::FINEST);
        let indices =
            Cell::containing(level, lower).index..Cell::containing(level, upper).index + 1;
        let (mut hidden, mut size) = (0.0, 0.0_f64);
        for index in indices.clone() {
            let Some(at) = after.cover(lanes, Cell::new(level, index)) else { continue };
            let node = &after.nodes[at];
            // Unlike `max`, this keeps a NaN, which must reach the error.
            size = if node.size <= size || size.is_nan() { size } else { node.size };
            hidden = node.detail.max(hidden);
        }
        let factor = if self.in_shares { left.greatest() } else { 1.0 };
        let is_distorted = left.greatest() > GREATEST_DISTORTION * left.least();
        Image { ends, level, indices, hidden: factor * hidden, size: factor * size, is_distorted }
    }

    /// The panel on a cell, its error, and the part of that which may be the rounding of positions.
    #[inline(always)]
    fn fit<V: Lanes>(
        &self,
        lanes: V,
        after: &mut ValueTree,
        cell: Cell,
        image: &Image<V>,
    ) -> (ValuePanel, f64, f64) {
        let mut points = [image.ends; BLOCKS];
        for (point, t) in points.iter_mut().zip(RULE.nodes().as_chunks().0) {
            *point = self.map_on(cell, lanes.load(t));
        }
        let mut values = [lanes.splat(0.0); BLOCKS];
        let mut reached = f64::NEG_INFINITY;
        for part in image.indices.clone().map(|index| Cell::new(image.level, index)) {
            // One leaf may cover several parts.
            if part.lower() < reached {
                continue;
            }
            let Some(at) = after.cover(lanes, part) else { continue };
            let (part, series) = (after.nodes[at].cell, Monic::from(&after.nodes[at].panel));
            reached = part.upper();
            for (value, &(y, _)) in values.iter_mut().zip(&points) {
                let is_inside = lanes.splat(part.lower()).le(y) & y.lt(lanes.splat(part.upper()));
                if is_inside.any() {
                    let t = (y - part.lower()) * (2.0 / part.width()) - 1.0;
                    *value = V::select(is_inside, series.values(t), *value);
                }
            }
        }
        let mut samples = [[0.0; LANES]; BLOCKS];
        for (block, (_, left)) in points.into_iter().enumerate() {
            samples[block] =
                if self.in_shares { values[block] * left } else { values[block] }.store();
        }
        let (inner, ends) =
            samples.as_flattened().split_first_chunk().expect("there are enough blocks");
        let panel = RULE.analyse(lanes, inner);

        // A kink or a jump between two of the later cells shows in the last terms, or else at an end.
        let [low, high] = panel.ends(lanes);
        let at_ends = (low - ends[0]).abs().max((high - ends[1]).abs());
        let fitted = (panel.resolution().tail() + at_ends - SAMPLE_NOISE * image.size).max(0.0);
        (panel, image.least_miss() + fitted, image.jitter(cell, panel.size(lanes) - panel[0].abs()))
    }
}

/// What is known of the later value on a cell's image, before it is sampled.
struct Image<V> {
    /// The [map](Dividend::map) of the cell's two ends.
    ends: (V, V),
    /// The cells that cover it.
    level: i32,
    indices: Range<i64>,
    /// How far the value may be from their panels, and how large it may be.
    hidden: f64,
    size: f64,
    is_distorted: bool,
}

impl<V: Lanes> Image<V> {
    /// The error that samples cannot show.
    #[inline(always)]
    fn least_miss(&self) -> f64 {
        self.hidden + if self.is_distorted { self.size } else { 0.0 }
    }

    /// The error that the rounding of positions may give a panel that varies this much.
    #[inline(always)]
    fn jitter(&self, cell: Cell, variation: f64) -> f64 {
        let place = self.ends.0.least().abs().max(cell.lower().abs()).max(1.0) / cell.width();
        if self.is_distorted { 0.0 } else { SAMPLE_NOISE * place * variation }
    }
}

/// The rounding of a panel's last four terms and of its ends together, for samples of size 1.
const SAMPLE_NOISE: f64 = 4.0 * NOISE;
