//! The holder's choice on one date: the greater of holding on and the payoff, leaf by leaf.

use charfn_simd::Lanes;

use super::kink::{Kink, is_monotone, root};
use super::ledger::Ledger;
use super::payoff::Payout;
use super::series::Panel;
use super::tree::Tree;

/// The choices of one date, made from the strike downwards. The strike is on an edge of the roots.
pub(super) struct Exercise {
    payout: Payout,
    /// Whether exercise pays as the price tends to 0, as it does unless the rate is negative.
    pays_at_zero: bool,
    /// Whether exercise is known to pay on every cell still to come.
    certain: bool,
    /// The hull of the points at which it has been found to pay, above `floor`.
    pub region: Option<(f64, f64)>,
    floor: f64,
}

impl Exercise {
    pub(super) fn new(payout: Payout, pays_at_zero: bool, floor: f64) -> Self {
        Self { payout, pays_at_zero, certain: false, region: None, floor }
    }

    /// Gives a leaf the payoff if there is no need to know the value of holding on, and says
    /// whether it did.
    ///
    /// That value is convex in the price and the payoff is linear, so the points at which exercise
    /// pays form one interval.
    #[inline(always)]
    pub(super) fn preempts<V: Lanes>(
        &self,
        lanes: V,
        tree: &mut Tree,
        leaf: usize,
        ledger: &mut Ledger,
    ) -> bool {
        if self.certain {
            self.payout.fill(lanes, tree, leaf, ledger);
        }
        self.certain
    }

    /// Raises a leaf to the payoff where that is greater, dividing it as needed.
    #[inline(always)]
    pub(super) fn choose<V: Lanes>(
        &mut self,
        lanes: V,
        tree: &mut Tree,
        (leaf, mut weight): (usize, f64),
        ledger: &mut Ledger,
    ) {
        if tree.nodes[leaf].cell.upper() > self.payout.strike {
            return;
        }
        let (mut at, mut next) = (leaf, tree.nodes.len());
        loop {
            if !self.settles(lanes, tree, (at, weight), ledger) {
                ledger.spend(2);
                tree.split(lanes, at);
            }
            let Some(node) = tree.nodes.get(next) else { break };
            (at, next, weight) = (next, next + 1, ledger.weight(lanes, node.cell));
        }
    }

    /// Makes the choice on a leaf if the gain from exercise has one sign, has one root, or is too
    /// small to matter.
    #[inline(always)]
    fn settles<V: Lanes>(
        &mut self,
        lanes: V,
        tree: &mut Tree,
        (at, weight): (usize, f64),
        ledger: &mut Ledger,
    ) -> bool {
        let (cell, hold) = (tree.nodes[at].cell, tree.nodes[at].panel);
        let payoff = self.payout.on(lanes, cell);
        let mut gain = payoff;
        gain.add_scaled(lanes, -1.0, &hold);
        // The gain strays from its mean by at most the sum of the other terms.
        let mut margin = 2.0 * gain[0].abs() - gain.size(lanes);
        if gain[0] < 0.0 && margin >= 0.0 {
            return true;
        }
        if margin < 0.0 && is_monotone(lanes, &gain) {
            let [lower, upper] = gain.ends(lanes);
            if lower * upper >= 0.0 {
                margin = 0.0;
            } else if let Some((t, miss)) = root(&gain, ledger.threshold / weight) {
                if !ledger.accepts(cell, (miss + payoff.tail()) * weight) {
                    return false;
                }
                let boundary = cell.lower() + 0.5 * (t + 1.0) * cell.width();
                let (base, sign, paying) = if lower > 0.0 {
                    (hold, 1.0, (cell.lower(), boundary))
                } else {
                    (payoff, -1.0, (boundary, cell.upper()))
                };
                let mut extra = Panel::ZERO;
                extra.add_scaled(lanes, sign, &gain);
                tree.bend(lanes, at, Kink { base, extra, at: t });
                self.record(paying);
                return true;
            }
        }
        if !ledger.accepts(cell, (payoff.tail() - margin.min(0.0)) * weight) {
            return false;
        }
        if gain[0] > 0.0 {
            tree.nodes[at].panel = payoff;
            self.record((cell.lower(), cell.upper()));
            // No error made so far can account for a margin this large.
            self.certain |= self.pays_at_zero && margin * weight > ledger.error;
        }
        true
    }

    #[inline(always)]
    fn record(&mut self, (lower, upper): (f64, f64)) {
        if upper > self.floor {
            let (least, most) = self.region.unwrap_or((lower, upper));
            self.region = Some((lower.min(least), upper.max(most)));
        }
    }
}
