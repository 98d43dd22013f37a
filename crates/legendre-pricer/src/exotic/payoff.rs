//! The payoff as panels.

use std::sync::LazyLock;

use bessel_half::Bessel;
use charfn_simd::Lanes;

use super::cell::{COARSEST, Cell, FINEST, width};
use super::kink::Kink;
use super::ledger::Ledger;
use super::series::Panel;
use super::tree::Tree;

/// For each level, e^(y − b) on a cell that ends at b: the terms are (2n + 1)e^(−h/2)iₙ(h/2).
static EXPONENTIALS: LazyLock<Vec<Panel>> = LazyLock::new(|| {
    let series = |level| {
        let i = Bessel::SphericalIScaled
            .sequence(Panel::TERMS - 1, 0.5 * width(level))
            .expect("the orders are small and the argument is positive");
        Panel::from_fn(|n| (2 * n + 1) as f64 * i[n])
    };
    (COARSEST..=FINEST).map(series).collect()
});

/// How far past the strike a cell may reach and still carry the payoff's formula, which grows there.
const OVERHANG: f64 = 1.0;

/// What is paid below the strike k. Above it, nothing is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// 1 − e^(y − k).
    Put,
    /// 1.
    Digital,
}

/// The payoff on one date.
#[derive(Clone, Copy)]
pub(super) struct Payout {
    pub shape: Shape,
    pub strike: f64,
    /// The discount factor from that date.
    pub discount: f64,
}

impl Payout {
    /// The payoff's formula on a cell, whether or not that is below the strike.
    #[inline(always)]
    pub(super) fn on<V: Lanes>(&self, lanes: V, cell: Cell) -> Panel {
        let mut panel = Panel::ZERO;
        if self.shape == Shape::Put {
            let factor = -self.discount * (cell.upper() - self.strike).exp();
            panel.add_scaled(lanes, factor, &EXPONENTIALS[(cell.level - COARSEST) as usize]);
        }
        panel[0] += self.discount;
        panel
    }

    /// Makes a leaf the payoff, dividing it as needed.
    #[inline(always)]
    pub(super) fn fill<V: Lanes>(
        &self,
        lanes: V,
        tree: &mut Tree,
        leaf: usize,
        ledger: &mut Ledger,
    ) {
        let (mut at, mut next) = (leaf, tree.nodes.len());
        while at < tree.nodes.len() {
            if !lanes.outlined(
                #[inline(always)]
                || self.fits(lanes, tree, at, ledger),
            ) {
                tree.branch(at, [Panel::ZERO; 2]);
            }
            (at, next) = (next, next + 1);
        }
    }

    #[inline(always)]
    fn fits<V: Lanes>(&self, lanes: V, tree: &mut Tree, at: usize, ledger: &mut Ledger) -> bool {
        let cell = tree.nodes[at].cell;
        if cell.lower() >= self.strike {
            return true;
        }
        if cell.upper() > self.strike + OVERHANG {
            return false;
        }
        let panel = self.on(lanes, cell);
        let exact = panel.tail() <= f64::EPSILON * self.discount;
        if !exact && !ledger.accepts(cell, panel.tail() * ledger.weight(lanes, cell)) {
            return false;
        }
        if cell.upper() <= self.strike {
            tree.nodes[at].panel = panel;
        } else {
            let t = 2.0 * (self.strike - cell.lower()) / cell.width() - 1.0;
            tree.bend(lanes, at, Kink { base: Panel::ZERO, extra: panel, at: t });
        }
        true
    }
}
