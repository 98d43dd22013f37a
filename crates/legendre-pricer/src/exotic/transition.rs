//! The expectation over one step, as matrices between panels of equal width.
//!
//! From a cell to the one d further on, the matrix is h∫p(h(d + u))Φ(u)du over −1 < u < 1, where p
//! is the step's density and Φᵢⱼ(u) = (i + ½)∫Pᵢ(s)Pⱼ(s + 2u)ds. On each side of 0, Φ is a
//! polynomial, so the matrix is a fixed combination of the density's moments on cells d − 1 and d.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use charfn_simd::{Kernel, LANES, Lanes, dispatch};

use super::cell::Cell;
use super::density::Density;
use super::series::{Columns, Moments, PARITY, Panel, Series, gauss};

/// For each column j and degree n, ∫Pₙ(2u − 1)Φᵢⱼ(u)du over 0 < u < 1.
static CORRELATIONS: LazyLock<Vec<[Panel; Moments::TERMS]>> =
    LazyLock::new(|| dispatch(Correlations));

struct Correlations;

impl Kernel for Correlations {
    type Output = Vec<[Panel; Moments::TERMS]>;

    /// Both integrals are of polynomials, so Gauss's rule is exact.
    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Self::Output {
        let mut table = vec![[Panel::ZERO; Moments::TERMS]; Panel::TERMS];
        let inner = gauss(Panel::TERMS);
        for (node, outer_weight) in gauss(Moments::TERMS) {
            let u = 0.5 * (node + 1.0);
            let mut phi = [Panel::ZERO; Panel::TERMS];
            for &(s, weight) in &inner {
                let s = s * (1.0 - u) - u;
                let (own, shifted) = (polynomials::<2>(s), polynomials::<2>(s + 2.0 * u));
                let rows = Panel::from_fn(|i| (i as f64 + 0.5) * own[i]);
                for (j, column) in phi.iter_mut().enumerate() {
                    column.add_scaled(lanes, weight * (1.0 - u) * shifted[j], &rows);
                }
            }
            let degrees = polynomials::<4>(node);
            for (columns, phi) in table.iter_mut().zip(&phi) {
                for (n, column) in columns.iter_mut().enumerate() {
                    column.add_scaled(lanes, 0.5 * outer_weight * degrees[n], phi);
                }
            }
        }
        table
    }
}

/// P₀(t), P₁(t) and so on.
fn polynomials<const B: usize>(t: f64) -> Series<B> {
    let values = legendre_poly::values(Series::<B>::TERMS - 1, t).expect("t is in [−1, 1]");
    Series::from_fn(|n| values[n])
}

/// The work of a cell in a band and of a link, in pairs of cells.
pub(super) const CELL_WORK: usize = 8;
const LINK_WORK: usize = 32;

/// Room for the links of nine levels, so that they are seldom moved.
const USUAL_LINKS: usize = 64;

/// A move is known to a share ε of its length, and so to ε times its offset in cells. A panel's last
/// terms magnify that by about this much.
const JITTER_GAIN: f64 = 256.0;

/// Marks an index that has not been filled in.
const UNSET: u32 = u32::MAX;

/// What one cell's value adds to the expectation on another of the same width.
#[derive(Clone, Copy)]
pub(super) struct Link {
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

/// The links of one step, each built when first used.
pub(super) struct Transition {
    density: Density,
    links: Vec<Link>,
    /// For each link, the moments of cells d − 1 and d.
    moments: Vec<[Moments; 2]>,
    columns: Vec<Columns>,
    by_offset: BTreeMap<Cell, u32>,
    /// The links between roots that were last asked for.
    roots: Vec<u32>,
    work: usize,
}

impl Transition {
    pub(super) fn new(density: Density) -> Self {
        Self {
            work: CELL_WORK * density.cells(),
            density,
            links: Vec::with_capacity(USUAL_LINKS),
            moments: Vec::with_capacity(USUAL_LINKS),
            columns: Vec::with_capacity(2 * USUAL_LINKS),
            by_offset: BTreeMap::new(),
            roots: Vec::new(),
        }
    }

    /// The finest level that the transition serves.
    pub(super) fn finest(&self) -> i32 {
        self.density.finest
    }

    /// The work of what has been built since this was last asked.
    pub(super) fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    #[inline(always)]
    pub(super) fn link(&self, link: u32) -> &Link {
        &self.links[link as usize]
    }

    /// The links of `count` offsets, from the lowest up.
    pub(super) fn between_roots(&mut self, lowest: Cell, count: usize) -> &[u32] {
        if self.roots.len() != count || self.link(self.roots[0]).offset != lowest {
            let offsets = (lowest.index..).take(count).map(|index| Cell { index, ..lowest });
            self.roots = offsets.map(|offset| self.find(offset)).collect();
        }
        &self.roots
    }

    /// The link for a level and an offset.
    fn find(&mut self, offset: Cell) -> u32 {
        match self.by_offset.get(&offset) {
            Some(&link) => link,
            None => dispatch(NewLink(self, offset)),
        }
    }

    /// The links between the halves of a link's cells: from the lower source to the upper target,
    /// between like halves, and from the upper source to the lower target.
    #[inline(always)]
    pub(super) fn halves(&mut self, link: u32) -> [u32; 3] {
        if self.link(link).halves[0] == UNSET {
            self.find_halves(link);
        }
        self.link(link).halves
    }

    #[cold]
    fn find_halves(&mut self, link: u32) {
        let Cell { level, index } = self.link(link).offset.half(0);
        self.links[link as usize].halves =
            [-1, 0, 1].map(|change| self.find(Cell { level, index: index + change }));
    }

    /// The columns of a link's matrix for one block of terms.
    #[inline(always)]
    pub(super) fn columns(&mut self, link: u32, block: usize) -> &Columns {
        if self.link(link).columns[block] == UNSET {
            self.build_columns(link, block);
        }
        &self.columns[self.link(link).columns[block] as usize]
    }

    #[cold]
    fn build_columns(&mut self, link: u32, block: usize) {
        self.links[link as usize].columns[block] = self.columns.len() as u32;
        self.columns.push(dispatch(NewColumns(&self.moments[link as usize], block)));
    }
}

struct NewLink<'a>(&'a mut Transition, Cell);

impl Kernel for NewLink<'_> {
    type Output = u32;

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> u32 {
        let Self(transition, offset) = self;
        let (mut moments, mut size, mut roughness) = ([Moments::ZERO; 2], 0.0_f64, 0.0_f64);
        let mut overtones = 0.0;
        for (side, index) in moments.iter_mut().zip(offset.index - 1..) {
            let density = transition.density.on(lanes, Cell { index, ..offset });
            side.add_scaled(lanes, offset.width(), &density);
            size = size.max(side.size(lanes));
            overtones = side.overtones(lanes).max(overtones);
            roughness = roughness.max(side[Panel::TERMS - 1].abs() + side[Panel::TERMS].abs());
        }
        let link = transition.links.len() as u32;
        transition.links.push(Link {
            offset,
            size,
            overtones,
            roughness,
            jitter: JITTER_GAIN * f64::EPSILON * offset.index.abs() as f64 * size.min(1.0),
            columns: [UNSET; 2],
            halves: [UNSET; 3],
        });
        transition.work += LINK_WORK;
        transition.moments.push(moments);
        transition.by_offset.insert(offset, link);
        link
    }
}

struct NewColumns<'a>(&'a [Moments; 2], usize);

impl Kernel for NewColumns<'_> {
    type Output = Columns;

    /// Φᵢⱼ(−u) = (−1)^(i+j)Φᵢⱼ(u), so cell d − 1 enters with the sign (−1)^(n+i+j).
    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Columns {
        let Self([before, after], block) = self;
        let (mut columns, table) = ([Panel::ZERO; LANES], &CORRELATIONS[block * LANES..]);
        for j in (0..LANES).step_by(2) {
            let (mut sums, mut signs) = ([[lanes.splat(0.0); 2]; 2], lanes.load(&PARITY));
            // Φᵢⱼ has degree i + j + 1.
            for n in 0..(block * LANES + j + 2 + Panel::TERMS).min(Moments::TERMS) {
                let (own, mirrored) = (lanes.splat(after[n]), signs * before[n]);
                for (parity, factor) in [own + mirrored, own - mirrored].into_iter().enumerate() {
                    for (sum, rows) in sums[parity].iter_mut().zip(&table[j + parity][n].0) {
                        *sum = lanes.load(rows).mul_add(factor, *sum);
                    }
                }
                signs = -signs;
            }
            for (column, sums) in columns[j..].iter_mut().zip(sums) {
                *column = Series([sums[0].store(), sums[1].store()]);
            }
        }
        columns
    }
}
