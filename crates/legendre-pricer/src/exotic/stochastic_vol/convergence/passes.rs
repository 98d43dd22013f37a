//! Bringing options with a schedule to their tolerance, by ever finer passes.
//!
//! A pass errs for lack of nodes in the variance and for lack of frequencies. Both errors are read from a staircase
//! of coarser passes, each of which is one level lower than the one before in one of the two. Whichever error is too
//! large is then refined, and most of the staircase serves again.

use std::array::from_fn;

use super::levels::{Level, Levels};
use crate::Error;
use crate::exotic::budget::{CashGreeks, UNRESOLVED};
use crate::exotic::contract::{Date, Event, Timeline};
use crate::exotic::stochastic_vol::induction::{Boundary, Chain, Domain, Pass, Resolution};
use crate::exotic::stochastic_vol::variance::Shear;

/// The staircase: how far below a level each of its passes is, in the nodes and in the frequencies.
const STAIRS: [(isize, i32); 5] = [(0, 0), (-1, 0), (-1, -1), (-2, -1), (-2, -2)];
/// An error is at least this multiple of the last change. That covers an error that falls by only a quarter at each
/// level.
pub(super) const LAST_CHANGE_MARGIN: f64 = 3.0;
/// One change can be small by chance, so the error is also at least this multiple of the one before. Where
/// the frequencies may gain slowly, it is the first margin times the change that would then have followed that one.
const EARLIER_CHANGE_MARGIN: f64 = 0.5;
/// A kind of error is refined if it is at least this fraction of the other, and of the part that cannot be.
const SIGNIFICANT: f64 = 1.0 / 3.0;
/// A finer level takes about this many times the work of its top pass, with the stairs that are new.
const STAIRCASE_WORK: f64 = 2.0;
/// A shear's slope times ξ is at most this. It then moves the walk no more than the walk's own noise does.
const STEEPEST_SHEAR: f64 = 1.0;

/// Results, and how they were reached.
pub(crate) struct Converged {
    pub found: Vec<CashGreeks>,
    pub(super) levels: Levels,
    pub(super) level: Level,
    pub(super) shear: Shear,
    /// The work of all the passes.
    pub(super) work: usize,
}

/// The values with an event at each of some `times`, for about this much `work` at most.
pub(crate) fn solve(chain: &Chain, times: &[f64], work: usize) -> Result<Converged, Error> {
    let (domain, dates) =
        (Domain::new(chain, times)?, Timeline::new(&chain.puts[0], chain.curves, times)?.dates);
    let levels = Levels::new(chain, &domain, dates.len())?;
    let mut level = Level::first(chain);
    let scout = levels.resolution(level.moved(-2, -2)).ok_or(UNRESOLVED)?;
    let chain = &Chain { shear: along_boundary(chain, &domain, &dates, scout)?, ..*chain };
    let mut passes = Passes { chain, domain, dates, levels, made: Vec::new() };
    let mut verdict = passes.judge(level)?;
    while chain.accuracy.worst_excess(&verdict.found) > 1.0 {
        let [nodes, frequency, floor] = verdict.excesses;
        let least = SIGNIFICANT * nodes.max(frequency).max(floor);
        let next = level.moved(isize::from(nodes > least), i32::from(frequency > least));
        let left = work.saturating_sub(passes.work()) as f64;
        let is_affordable = |growth: f64| STAIRCASE_WORK * growth * verdict.work as f64 <= left;
        if next == level || !levels.growth(level, next).is_some_and(is_affordable) {
            break;
        }
        // A model that has lost its digits at higher frequencies leaves the result as it is.
        let Ok(finer) = passes.judge(next) else { break };
        (level, verdict) = (next, finer);
    }
    Ok(Converged { found: verdict.found, levels, level, shear: chain.shear, work: passes.work() })
}

/// The shear that follows the boundary of exercise on a typical date, as a coarse pass sees it.
fn along_boundary(
    chain: &Chain,
    domain: &Domain,
    dates: &[Date],
    scout: Resolution,
) -> Result<Shear, Error> {
    if chain.puts[0].event != Event::Exercise {
        return Ok(Shear::NONE);
    }
    let is_inside = |seen: &Boundary| {
        seen.region.is_some_and(|(_, y)| domain.inner[0] < y && y < domain.inner[1])
    };
    let boundaries = Pass::new(chain, domain, dates, scout)?.boundaries;
    let mut shears: Vec<_> =
        boundaries.into_iter().filter(is_inside).filter_map(|seen| seen.shear).collect();
    shears.sort_by(|one, other| one.slope.total_cmp(&other.slope));
    let Some(&median) = shears.get(shears.len() / 2) else { return Ok(Shear::NONE) };
    Ok(Shear {
        slope: median.slope.clamp(-STEEPEST_SHEAR / chain.dynamics.process.xi, 0.0),
        ..median
    })
}

/// The passes that have been made for one chain.
struct Passes<'a> {
    chain: &'a Chain<'a>,
    domain: Domain,
    dates: Vec<Date>,
    levels: Levels,
    made: Vec<(Resolution, Pass)>,
}

/// What a staircase says of its top pass.
struct Verdict {
    found: Vec<CashGreeks>,
    /// The worst excess over the tolerance of each kind of error alone: from the nodes, from the frequencies, and
    /// from what no level changes.
    excesses: [f64; 3],
    /// The work of that pass.
    work: usize,
}

impl Passes<'_> {
    fn work(&self) -> usize {
        self.made.iter().map(|(_, pass)| pass.work).sum()
    }

    /// The index of a level's pass, which is made if it is new.
    fn at(&mut self, level: Level) -> Result<usize, Error> {
        let resolution = self.levels.resolution(level).ok_or(UNRESOLVED)?;
        if let Some(at) = self.made.iter().position(|made| made.0 == resolution) {
            return Ok(at);
        }
        self.made.push((resolution, Pass::new(self.chain, &self.domain, &self.dates, resolution)?));
        Ok(self.made.len() - 1)
    }

    fn judge(&mut self, level: Level) -> Result<Verdict, Error> {
        let mut stairs = [0; STAIRS.len()];
        for (stair, (nodes, frequency)) in stairs.iter_mut().zip(STAIRS) {
            *stair = self.at(level.moved(nodes, frequency))?;
        }
        let (chain, stairs) = (self.chain, stairs.map(|at| &self.made[at].1));
        let slowest = LAST_CHANGE_MARGIN * self.levels.slowest_gain(chain, self.dates.len(), level);
        let margins = [EARLIER_CHANGE_MARGIN, EARLIER_CHANGE_MARGIN.max(slowest)];
        let (mut found, mut excesses) = (Vec::new(), [0.0_f64; 3]);
        for (at, put) in chain.puts.iter().enumerate() {
            let [nodes, frequency] = [0, 1].map(|first| {
                let [last, earlier] =
                    [first, first + 2].map(|stair| stairs[stair].change(stairs[stair + 1], at));
                from_fn(|order| {
                    (LAST_CHANGE_MARGIN * last[order]).max(margins[first] * earlier[order])
                })
            });
            let (parts, values): ([[f64; 3]; 3], _) =
                ([nodes, frequency, stairs[0].floor], stairs[0].values(at));
            found.push(chain.in_money(
                put,
                values,
                from_fn(|order| parts.iter().map(|part| part[order]).sum()),
            ));
            if chain.accuracy.excess(&found[at]) > 1.0 {
                for (worst, part) in excesses.iter_mut().zip(parts) {
                    *worst = worst.max(chain.excess(put, values, part));
                }
            }
        }
        Ok(Verdict { found, excesses, work: stairs[0].work })
    }
}
