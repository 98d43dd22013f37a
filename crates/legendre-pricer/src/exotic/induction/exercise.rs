//! The holder's choice on one date: the greater of the continuation value and the payoff.

use charfn_simd::Lanes;

use super::payoff::DatedPayoff;
use crate::exotic::budget::ErrorBudget;
use crate::exotic::value::{Kink, ValuePanel, ValueTree, root};

/// The choices of one date, made from the strike downwards. The strike is on an edge of the roots.
pub(crate) struct Exercise {
    pub payoff: DatedPayoff,
    /// Whether exercise, if it pays at some price, pays at all lower ones. The continuation value is
    /// convex in the price and the payoff is linear, so that is so if it pays as the price tends to 0.
    pays_below: bool,
    /// Whether exercise is known to pay on every cell still to come.
    pub certain: bool,
    /// The hull of the cells in the `window` on which it has been found to pay.
    region: Option<(f64, f64)>,
    window: (f64, f64),
}

impl Exercise {
    pub(crate) fn new(payoff: DatedPayoff, pays_below: bool, window: (f64, f64)) -> Self {
        Self { payoff, pays_below, certain: false, region: None, window }
    }

    /// The positions at which exercise pays. An end outside the window is not a boundary.
    pub(crate) fn region(&self) -> Option<(f64, f64)> {
        let (lower, upper) = self.region?;
        Some((if self.pays_below { f64::NEG_INFINITY } else { lower }, upper))
    }

    /// Raises a leaf to the payoff where that is greater, dividing it as needed.
    #[inline(always)]
    pub(crate) fn choose<V: Lanes>(
        &mut self,
        lanes: V,
        tree: &mut ValueTree,
        (leaf, mut weight): (usize, f64),
        budget: &mut ErrorBudget,
    ) {
        if tree.nodes[leaf].cell.upper() > self.payoff.strike {
            return;
        }
        let (mut at, mut next) = (leaf, tree.nodes.len());
        loop {
            if !self.settles(lanes, tree, (at, weight), budget) {
                budget.limiter.spend(2);
                tree.split(lanes, at);
            }
            let Some(node) = tree.nodes.get(next) else { break };
            (at, next, weight) = (next, next + 1, budget.marginal.weight(lanes, node.cell));
        }
    }

    /// Makes the choice on a leaf if the gain from exercise has one sign, has one root, or is too
    /// small to matter.
    #[inline(always)]
    fn settles<V: Lanes>(
        &mut self,
        lanes: V,
        tree: &mut ValueTree,
        (at, weight): (usize, f64),
        budget: &mut ErrorBudget,
    ) -> bool {
        let (cell, hold) = (tree.nodes[at].cell, tree.nodes[at].panel);
        let payoff = self.payoff.on(lanes, cell);
        let mut gain = payoff;
        gain.add_scaled(lanes, -1.0, &hold);
        // |gain| ≥ |a₀| − Σ|aₙ| over the other terms, as |Pₙ| ≤ 1.
        let mut margin = 2.0 * gain[0].abs() - gain.size(lanes);
        if gain[0] < 0.0 && margin >= 0.0 {
            return true;
        }
        if margin < 0.0 && gain.is_monotone(lanes) {
            let [lower, upper] = gain.ends(lanes);
            if lower * upper >= 0.0 {
                margin = 0.0;
            } else if let Some((t, miss)) = root(&gain, budget.limiter.threshold / weight) {
                if !budget.accepts(cell, (miss + payoff.resolution().last()) * weight) {
                    return false;
                }
                let boundary = cell.lower() + 0.5 * (t + 1.0) * cell.width();
                let (base, sign, paying) = if lower > 0.0 {
                    (hold, 1.0, (cell.lower(), boundary))
                } else {
                    (payoff, -1.0, (boundary, cell.upper()))
                };
                let mut extra = ValuePanel::ZERO;
                extra.add_scaled(lanes, sign, &gain);
                tree.bend(lanes, at, Kink { base, extra, at: t });
                self.record(paying);
                return true;
            }
        }
        // Choosing by the sign of the mean loses ≤ −margin, where the gain has the other sign.
        if !budget.accepts(cell, (payoff.resolution().last() - margin.min(0.0)) * weight) {
            return false;
        }
        if gain[0] > 0.0 {
            tree.nodes[at].panel = payoff;
            // No error made so far can account for a margin this large.
            let is_sure = |weight: f64| margin * weight > budget.errors.total;
            self.certain |= self.pays_below
                && is_sure(weight)
                && is_sure(budget.marginal.lasting_weight(lanes, cell));
            self.record((cell.lower(), cell.upper()));
        }
        true
    }

    #[inline(always)]
    fn record(&mut self, (lower, upper): (f64, f64)) {
        if upper > self.window.0 && (lower < self.window.1 || self.certain) {
            let (least, most) = self.region.unwrap_or((lower, upper));
            self.region = Some((lower.min(least), upper.max(most)));
        }
    }
}
