//! The resolutions that a chain's passes may have.

use crate::Error;
use crate::exotic::stochastic_vol::induction::{Chain, Domain, Resolution};
use crate::exotic::stochastic_vol::value::Axis;

/// The numbers of nodes in the variance. Each usually has a third to a tenth of the error of the one before.
const NODES: [usize; 11] = [6, 8, 10, 14, 18, 22, 28, 36, 46, 58, 72];
/// Each level in the frequency has this many times the top frequency of the one before.
const FREQUENCY_RATIO: f64 = 4.0 / 3.0;
/// The first top frequency is this many times the reciprocal of the walk's deviation, the fourth root of the number
/// of dates, and the logarithm of the probability that is neglected. That is about what market-like cases need.
const FIRST_FREQUENCY: f64 = 1.15;
/// The first level has the third number of nodes if more than this probability is neglected, and else the fourth.
const LOOSE_ESCAPE: f64 = 1e-7;
/// Its cell is no wider than this, at which the payoff's exponential is still well sampled.
const WIDEST_CELL: f64 = 0.2;
/// Its range has at least this many cells, and at most the next constant. Where there are many dates, it has at
/// most the third constant on all of them together.
const FEWEST_CELLS: f64 = 128.0;
const MOST_CELLS: f64 = 4096.0;
const MOST_DATE_CELLS: f64 = 1e6;
/// The corridor between two barriers has at least this many, which make one wave of the top frequency. Passes with
/// fewer all knock out nearly every path, and so agree.
const CORRIDOR_CELLS: f64 = 4.0;
/// The matrices of one gap have at most this many blocks of entries: 128 megabytes.
const MOST_ENTRIES: f64 = (1 << 20) as f64;
/// An axis has at most this many blocks of frequencies, which keeps a dividend's stencils to 50 megabytes.
const MOST_BLOCKS: f64 = 6144.0;

/// A place in the sequence of nodes, and one in that of frequencies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Level {
    nodes: usize,
    frequency: i32,
}

impl Level {
    /// The first that is judged for a chain. It has two levels below it in each sequence.
    pub(super) fn first(chain: &Chain) -> Self {
        Self { nodes: if chain.escape > LOOSE_ESCAPE { 2 } else { 3 }, frequency: 0 }
    }

    /// The level some places further in each sequence.
    pub(super) fn moved(self, nodes: isize, frequency: i32) -> Self {
        Self {
            nodes: self.nodes.saturating_add_signed(nodes),
            frequency: self.frequency + frequency,
        }
    }
}

/// What the levels mean for one chain.
#[derive(Clone, Copy, Debug)]
pub(super) struct Levels {
    range: [f64; 2],
    first_cell: f64,
    /// Whether the variance is certain, so that all levels in it are the same.
    is_certain: bool,
}

impl Levels {
    /// The levels, unless the corridor between two barriers is too narrow for any.
    pub(super) fn new(chain: &Chain, domain: &Domain, dates: usize) -> Result<Self, Error> {
        let (dates, width) = (dates as f64, domain.outer[1] - domain.outer[0]);
        let frequency = -chain.escape.ln() * FIRST_FREQUENCY * dates.sqrt().sqrt();
        let wanted = Axis::CELL_PHASE * chain.dynamics.deviation / frequency;
        let most = MOST_CELLS.min(MOST_DATE_CELLS / dates).max(FEWEST_CELLS);
        let [lower, upper] = chain.puts[0].corridor;
        let least = FEWEST_CELLS.max(CORRIDOR_CELLS * width / (upper - lower));
        if least > most {
            let reason =
                "under a stochastic variance, these two barriers are too close together to resolve";
            return Err(Error::Unsupported { reason });
        }
        Ok(Self {
            range: domain.outer,
            first_cell: width / (width / wanted.min(WIDEST_CELL)).min(most).max(least),
            is_certain: chain.dynamics.process.xi == 0.0,
        })
    }

    /// The resolution of a level, if there is one within the limits on memory.
    pub(super) fn resolution(&self, level: Level) -> Option<Resolution> {
        let nodes = if self.is_certain { 2 } else { *NODES.get(level.nodes)? };
        let cell = self.first_cell / FREQUENCY_RATIO.powi(level.frequency);
        let blocks = Axis::blocks_for(self.range, cell);
        (blocks <= MOST_BLOCKS && blocks * (nodes * nodes) as f64 <= MOST_ENTRIES)
            .then_some(Resolution { nodes, cell })
    }

    /// The slowest that the error from the frequencies may have fallen on the way to a level from the one before, as a
    /// ratio. What a step leaves of a jump costs the reciprocal of the top frequency, and of a kink its square.
    pub(super) fn slowest_gain(&self, chain: &Chain, dates: usize, level: Level) -> f64 {
        let top = Axis::CELL_PHASE / self.first_cell * FREQUENCY_RATIO.powi(level.frequency);
        let gap = chain.dynamics.maturity / dates as f64;
        let persistence = chain.dynamics.process.persistence(gap, [top / FREQUENCY_RATIO, top]);
        persistence / FREQUENCY_RATIO.powi(if chain.puts[0].has_jumps() { 1 } else { 2 })
    }

    /// About how many times the work of one level another takes, if it is within those limits. A step's work is
    /// between the number of nodes and its square, and that of its matrices is the cube.
    pub(super) fn growth(&self, from: Level, to: Level) -> Option<f64> {
        let (from, to) = (self.resolution(from)?, self.resolution(to)?);
        Some((to.nodes as f64 / from.nodes as f64).powi(2) * from.cell / to.cell)
    }
}
