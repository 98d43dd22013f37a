//! A function of the log-price, as Legendre panels on a binary tree of cells.

use charfn_simd::Lanes;

use super::cell::{Cell, Row};
use super::halving::PANELS;
use super::kink::Kink;
use super::series::Panel;

/// What is known of the function on one cell.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    /// The function's projection.
    pub panel: Panel,
    pub cell: Cell,
    /// Where the lower half is, with the upper half next; 0 for a leaf.
    pub halves: u32,
    /// For a leaf that is not one polynomial, its place among the kinks.
    kink: Option<u32>,
    /// A bound on the panel.
    pub size: f64,
    /// A bound on its terms past the first block.
    pub overtones: f64,
    /// How far the function may be from the panel.
    pub detail: f64,
}

impl Node {
    #[inline(always)]
    fn leaf(cell: Cell, panel: Panel) -> Self {
        Self { panel, cell, halves: 0, kink: None, size: 0.0, overtones: 0.0, detail: 0.0 }
    }

    #[inline(always)]
    fn measure<V: Lanes>(&mut self, lanes: V) {
        (self.size, self.overtones) = (self.panel.size(lanes), self.panel.overtones(lanes));
        self.detail = if self.halves != 0 || self.kink.is_some() { self.panel.tail() } else { 0.0 };
    }
}

/// Roots come first, and halves after the cell they divide. Outside the roots the function is 0.
#[derive(Default)]
pub(super) struct Tree {
    pub roots: usize,
    pub nodes: Vec<Node>,
    kinks: Vec<Kink>,
}

impl Tree {
    /// Makes this the zero function on a row of cells, keeping its memory.
    pub(super) fn reset(&mut self, row: &Row) {
        self.nodes.clear();
        self.nodes.extend(row.cells().map(|cell| Node::leaf(cell, Panel::ZERO)));
        self.roots = self.nodes.len();
        self.kinks.clear();
    }

    /// Gives a leaf two halves with these panels, and says where the lower one is.
    #[inline(always)]
    pub(super) fn branch(&mut self, leaf: usize, [lower, upper]: [Panel; 2]) -> usize {
        let (cell, halves) = (self.nodes[leaf].cell, self.nodes.len());
        self.nodes[leaf].halves = halves as u32;
        self.nodes.push(Node::leaf(cell.half(0), lower));
        self.nodes.push(Node::leaf(cell.half(1), upper));
        halves
    }

    /// Divides a leaf that is one polynomial, without changing the function.
    #[inline(always)]
    pub(super) fn split<V: Lanes>(&mut self, lanes: V, leaf: usize) -> usize {
        self.branch(leaf, PANELS.split(lanes, &self.nodes[leaf].panel))
    }

    /// Makes a leaf the two polynomials of a kink.
    #[inline(always)]
    pub(super) fn bend<V: Lanes>(&mut self, lanes: V, leaf: usize, kink: Kink) {
        self.nodes[leaf].panel = lanes.outlined(
            #[inline(always)]
            || kink.projection(lanes),
        );
        self.nodes[leaf].kink = Some(self.kinks.len() as u32);
        self.kinks.push(kink);
    }

    /// After the leaves have changed, projects the function on every cell above them.
    #[inline(always)]
    pub(super) fn summarise<V: Lanes>(&mut self, lanes: V) {
        let halving = &*PANELS;
        for at in (0..self.nodes.len()).rev() {
            if let halves @ 1.. = self.nodes[at].halves as usize {
                let (lower, upper) = (&self.nodes[halves].panel, &self.nodes[halves + 1].panel);
                self.nodes[at].panel = halving.merge(lanes, lower, upper);
            }
            self.nodes[at].measure(lanes);
        }
    }

    /// Where the halves of a summarised tree's cell are. Below a leaf they are made on demand.
    #[inline(always)]
    pub(super) fn descend<V: Lanes>(&mut self, lanes: V, at: usize) -> u32 {
        if self.nodes[at].halves == 0 {
            let halves = match self.nodes[at].kink {
                None => self.split(lanes, at),
                Some(kink) => {
                    let (side, kink, other) = self.kinks[kink as usize].split(lanes);
                    let halves = self.branch(at, [other; 2]);
                    self.bend(lanes, halves + side, kink);
                    halves
                }
            };
            self.nodes[halves].measure(lanes);
            self.nodes[halves + 1].measure(lanes);
        }
        self.nodes[at].halves
    }

    /// The leaf around a point, if the roots cover it.
    pub(super) fn leaf(&self, y: f64) -> Option<&Node> {
        let holds = |node: &&Node| (node.cell.lower()..node.cell.upper()).contains(&y);
        let mut node = self.nodes[..self.roots].iter().find(holds)?;
        while let halves @ 1.. = node.halves as usize {
            node = self.nodes[halves..halves + 2].iter().find(holds)?;
        }
        Some(node)
    }
}
