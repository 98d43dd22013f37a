//! One step's links between cells of equal width, each built when it is first used.

use std::collections::BTreeMap;

use charfn_simd::Lanes;
use legendre_fourier::dyadic::{Cell, Moments, Multiresolution};
use legendre_poly::Resolution;

use super::matrix::{Columns, columns};
use crate::exotic::value::{TERMS, ValuePanel};

/// The time that one cell of the step's law takes, in units of that of a pair of cells.
pub(super) const CELL_WORK: usize = 8;
/// The same for a link with its matrix.
const LINK_WORK: usize = 32;
/// Room for the links of nine levels, so that they are seldom moved.
const USUAL_LINKS: usize = 64;
/// A move is known to a fraction ε of its length, and so to ε times its offset in cells. A panel's
/// last terms magnify that by their slope, which is up to the square of their degree.
pub(crate) const JITTER_GAIN: f64 = (TERMS * TERMS) as f64;
/// Marks an index that has not been filled in.
const UNSET: u32 = u32::MAX;

/// What one cell's value adds to the expectation on another of the same width.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    /// The level, and the source's index less the target's.
    offset: Cell,
    /// A bound on the probability of the move.
    pub size: f64,
    /// The part of `size` that acts on a panel's terms past the first block.
    pub overtones: f64,
    /// The part of `size` that is no polynomial across the two cells, and so needs finer ones.
    pub roughness: f64,
    /// The noise in its matrix from the rounding of phases. It grows as the cells shrink.
    pub jitter: f64,
    /// Its matrix, for each block of terms. Distant cells seldom need the second.
    columns: [u32; 2],
    /// The links between halves, from the lowest offset to the highest.
    halves: [u32; 3],
}

/// The links of one step.
pub(crate) struct Transition {
    pub law: Multiresolution,
    /// The work of what has been built and not yet counted.
    pub work: usize,
    links: Vec<Link>,
    /// For each link, the moments of cells d − 1 and d, times their width.
    moments: Vec<[Moments; 2]>,
    columns: Vec<Columns>,
    by_offset: BTreeMap<Cell, u32>,
    /// The links between roots that were last asked for.
    roots: Vec<u32>,
}

impl Transition {
    pub(crate) fn new(law: Multiresolution) -> Self {
        Self {
            work: CELL_WORK * law.cells(),
            law,
            links: Vec::with_capacity(USUAL_LINKS),
            moments: Vec::with_capacity(USUAL_LINKS),
            columns: Vec::with_capacity(2 * USUAL_LINKS),
            by_offset: BTreeMap::new(),
            roots: Vec::new(),
        }
    }

    #[inline(always)]
    pub(crate) fn link(&self, link: u32) -> &Link {
        &self.links[link as usize]
    }

    /// The expectation of a panel on a link's source cell, from the lower end of its target.
    #[inline(always)]
    pub(crate) fn expectation(&self, link: u32, panel: &ValuePanel) -> f64 {
        let moments = &self.moments[link as usize][1];
        (0..TERMS).map(|n| moments[n] * panel[n] * (1.0 / (2 * n + 1) as f64)).sum()
    }

    /// The links of `count` offsets, from the lowest up.
    pub(crate) fn of_roots<V: Lanes>(&mut self, lanes: V, lowest: Cell, count: usize) -> &[u32] {
        if self.roots.len() != count || self.link(self.roots[0]).offset != lowest {
            let offsets = (lowest.index..).take(count).map(|index| Cell::new(lowest.level, index));
            self.roots = offsets.map(|offset| self.find(lanes, offset)).collect();
        }
        &self.roots
    }

    /// The links between the halves of a link's cells: from the lower source to the upper target,
    /// between like halves, and from the upper source to the lower target.
    #[inline(always)]
    pub(crate) fn halves<V: Lanes>(&mut self, lanes: V, link: u32) -> [u32; 3] {
        if self.link(link).halves[0] == UNSET {
            let [Cell { level, index, .. }, _] = self.link(link).offset.halves();
            self.links[link as usize].halves =
                [-1, 0, 1].map(|change| self.find(lanes, Cell::new(level, index + change)));
        }
        self.link(link).halves
    }

    /// The columns of a link's matrix for one block of terms.
    #[inline(always)]
    pub(crate) fn columns<V: Lanes>(&mut self, lanes: V, link: u32, block: usize) -> &Columns {
        if self.link(link).columns[block] == UNSET {
            self.build_columns(lanes, link as usize, block);
        }
        &self.columns[self.link(link).columns[block] as usize]
    }

    #[cold]
    fn build_columns<V: Lanes>(&mut self, lanes: V, link: usize, block: usize) {
        self.links[link].columns[block] = self.columns.len() as u32;
        self.columns.push(lanes.outlined(
            #[inline(always)]
            || columns(lanes, &self.moments[link], block),
        ));
    }

    /// The link for a level and an offset.
    #[cold]
    pub(crate) fn find<V: Lanes>(&mut self, lanes: V, offset: Cell) -> u32 {
        self.by_offset.get(&offset).copied().unwrap_or_else(|| {
            lanes.outlined(
                #[inline(always)]
                || self.build_link(lanes, offset),
            )
        })
    }

    #[inline(always)]
    fn build_link<V: Lanes>(&mut self, lanes: V, offset: Cell) -> u32 {
        let mut moments = [Moments::ZERO; 2];
        let (mut size, mut overtones, mut roughness) = (0.0, 0.0, 0.0);
        for (side, index) in moments.iter_mut().zip(offset.index - 1..) {
            let density = self.law.on(Cell::new(offset.level, index));
            side.add_scaled(lanes, offset.width(), &density.expect("no cell is past the finest"));
            size = side.size(lanes).max(size);
            overtones = side.size_from(lanes, 1).max(overtones);
            roughness = Resolution::of(&side.coefficients()[..=TERMS]).last().max(roughness);
        }
        let jitter = JITTER_GAIN * f64::EPSILON * offset.index.abs() as f64 * size.min(1.0);
        let (link, columns, halves) = (self.links.len() as u32, [UNSET; 2], [UNSET; 3]);
        self.links.push(Link { offset, size, overtones, roughness, jitter, columns, halves });
        self.moments.push(moments);
        self.by_offset.insert(offset, link);
        self.work += LINK_WORK;
        link
    }
}
