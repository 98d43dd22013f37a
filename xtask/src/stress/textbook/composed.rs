//! A whole model, from its parts and the lengths of their lists, which are read from its string.

use charfn_models::{Clock, Family, Model};

use super::merton::Jumps;
use super::{Inputs, LogMgf, Number, clocks, piecewise, regimes, volterra};
use crate::stress::number::Precise;

/// A formula takes about this many times longer in 33 digits than in doubles.
const WIDE_COST: f64 = 50.0;
/// And this many times longer with a derivative.
const SLOPE_COST: f64 = 3.0;
/// Below this y, tempered stable jumps are nearly normal: their term of ln m is a pole of order −y, which
/// swells many times over on a contour that leans towards it.
const SWELLING_Y: f64 = -10.0;

/// How far a contour may leave the vertical.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Bend {
    /// Singularities may lie off the real axis, or normal jumps are hidden in the formula.
    None,
    /// Normal jumps swell, or a special function or a solver strains, towards the real axis.
    Gentle,
    Steep,
}

#[derive(Clone)]
enum Block {
    Closed(Family),
    Clocked(Family, Clock),
    Piecewise,
    Regimes,
    Rough,
    Lifted,
}

#[derive(Clone)]
struct Part {
    block: Block,
    cost: f64,
    /// Where its values stand among the model's.
    values: std::ops::Range<usize>,
    /// How many of them each name in its string has.
    lengths: Vec<usize>,
    /// Whether it has normal jumps that are not the first in the model, and so stay in its formula.
    has_later_jumps: bool,
    /// Whether it has tempered stable jumps with y below [`SWELLING_Y`].
    swells: bool,
}

#[derive(Clone)]
pub(crate) struct Composed {
    parts: Vec<Part>,
    /// The index of the first parameter of the first normal jumps that are simply added.
    pub(crate) jumps: Option<usize>,
}

impl Composed {
    pub(crate) fn new(model: &Model) -> Self {
        let part = |first: &mut usize, model: &Model| {
            let text = model.to_string();
            let block = match (model.clocked(), text.split(' ').next()) {
                (Some((levy, clock, _)), _) => Block::Clocked(levy.family(), clock),
                _ if text.contains("until") => Block::Piecewise,
                (_, Some("regime-switching")) => Block::Regimes,
                (_, Some("rough-heston")) => Block::Rough,
                (_, Some("lifted-heston")) => Block::Lifted,
                _ => Block::Closed(model.family()),
            };
            // The last chance of a state is written, but is no value.
            let length =
                |word: &str| word.split('/').count() - usize::from(word.starts_with("start="));
            let lengths = text.split(' ').filter(|word| word.contains('=')).map(length).collect();
            let values = *first..*first + model.values().len();
            *first = values.end;
            let mut named = model.family().parameters().iter().zip(model.values());
            let swells = named.any(|(own, &y)| own.name().starts_with('y') && y < SWELLING_Y);
            Some(Part {
                block,
                cost: super::cost(model.family()),
                values,
                lengths,
                has_later_jumps: false,
                swells,
            })
        };
        let mut parts = Vec::from_iter(model.parts().iter().scan(0, part));
        for part in parts.iter_mut().filter(|part| part.jumps().is_some()).skip(1) {
            part.has_later_jumps = true;
        }
        Self { jumps: parts.iter().find_map(Part::jumps), parts }
    }

    /// The parts whose formulas depend on the value at this index, with the normal jumps if they do.
    pub(crate) fn depending_on(&self, index: usize) -> Self {
        let jumps = self.jumps.filter(|first| (*first..first + 3).contains(&index));
        let owns = |part: &&Part| jumps.is_none() && part.values.contains(&index);
        Self { parts: self.parts.iter().filter(owns).cloned().collect(), jumps }
    }

    /// Its formula, without the normal jumps that begin at [`jumps`](Self::jumps).
    pub(crate) fn log_mgf<N: Number>(&self, inputs: &Inputs<N>) -> LogMgf<N> {
        let term = |part: &Part| {
            let (own, lists) = part.inputs(inputs);
            match part.block {
                Block::Closed(family) if !part.has_later_jumps => (super::of(family).log_mgf)(&own),
                Block::Closed(family) => super::with_jumps(family, &own),
                Block::Clocked(family, clock) => clocks::log_mgf(family, clock, &own),
                Block::Piecewise => piecewise::log_mgf(&lists, &own),
                Block::Regimes => regimes::log_mgf(&lists, &own),
                Block::Rough | Block::Lifted => volterra::log_mgf(&lists, &own),
            }
        };
        let sum = |first: LogMgf<N>, next: LogMgf<N>| Box::new(move |z| first(z) + next(z)) as _;
        self.parts.iter().map(term).reduce(sum).unwrap_or_else(|| Box::new(|_| 0.0.into()))
    }

    /// The normal jumps inside a clock or a regime, as over a year. Beside each is the most time that they can
    /// be expected to have, when paths are weighted by e^(αX).
    pub(crate) fn hidden_jumps<N: Number>(&self, inputs: &Inputs<N>) -> Vec<(Jumps<N>, LogMgf<N>)> {
        let yearly =
            |values, first| Jumps::new(&Inputs { values, term: 1.0.into(), ..*inputs }, first);
        let mut all: Vec<(_, LogMgf<N>)> = Vec::new();
        for part in &self.parts {
            match part.block {
                Block::Clocked(family, clock) => {
                    let Some(first) = super::of::<N>(family).jumps else { continue };
                    let (own, _) = part.inputs(inputs);
                    all.push((
                        yearly(own.values.clone(), first),
                        clocks::mean_time(family, clock, &own),
                    ));
                }
                Block::Regimes => {
                    let (Inputs { term, .. }, lists) = part.inputs(inputs);
                    for state in 0..=lists[5].len() {
                        let entry = |list: &Vec<N>| *list.get(state).unwrap_or(&list[0]);
                        all.push((
                            yearly(lists[1..4].iter().map(entry).collect(), 0),
                            Box::new(move |_| term),
                        ));
                    }
                }
                _ => {}
            }
        }
        all
    }

    /// The index of the first parameter of a part that is SVCJ.
    pub(crate) fn svcj(&self) -> Option<usize> {
        let is_svcj =
            |part: &&Part| matches!(part.block, Block::Closed(family) if family.name() == "svcj");
        self.parts.iter().find(is_svcj).map(|part| part.values.start)
    }

    /// The number of its parts' values, and one for the term.
    pub(crate) fn variables(&self) -> usize {
        1 + self.parts.iter().map(|part| part.values.len()).sum::<usize>()
    }

    /// The work of one evaluation on these numbers, or 0 for a cheap closed form alone, which needs no limit.
    pub(crate) fn work<N: Number>(&self, with_slopes: bool) -> f64 {
        let digits = if N::ROUNDOFF < 0.25 * f64::EPSILON { WIDE_COST } else { 1.0 };
        let work = |part: &Part| match part.block {
            Block::Closed(_) if self.parts.len() == 1 && part.cost == 1.0 => 0.0,
            Block::Rough | Block::Lifted => part.cost,
            _ => part.cost * digits,
        };
        self.parts.iter().map(work).sum::<f64>() * if with_slopes { SLOPE_COST } else { 1.0 }
    }

    /// How far a contour may bend.
    pub(crate) fn bend(&self) -> Bend {
        let bend = |part: &Part| match part.block {
            _ if part.swells => Bend::None,
            Block::Piecewise | Block::Regimes => Bend::None,
            Block::Clocked(family, _) if super::of::<Precise>(family).jumps.is_some() => Bend::None,
            Block::Closed(_) if part.cost == 1.0 && part.jumps().is_none() => Bend::Steep,
            _ => Bend::Gentle,
        };
        self.parts.iter().map(bend).min().unwrap_or(Bend::None)
    }

    /// The power of 1/time that each value is in, or is in for a special case.
    pub(crate) fn per_time(&self) -> Vec<f64> {
        let powers = |part: &Part| -> Vec<f64> {
            let each: &[f64] = match part.block {
                Block::Closed(family) => super::of::<Precise>(family).per_time,
                Block::Clocked(family, clock) => {
                    let own = if clock == Clock::Cir { [1.0; 4] } else { [1.0, 1.0, 0.0, -1.0] };
                    return [&vec![0.0; family.parameters().len()][..], &own].concat();
                }
                Block::Piecewise => &[1.0, 1.0, 1.0, 1.0, 0.0, -1.0],
                Block::Regimes => &[0.5, 1.0, 0.0, 0.0, 1.0, 0.0],
                Block::Rough => &[1.0, 0.6, 1.0, 0.6, 0.0, 0.0],
                Block::Lifted => &[1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 1.0],
            };
            each.iter()
                .zip(&part.lengths)
                .flat_map(|(&power, &length)| vec![power; length])
                .collect()
        };
        self.parts.iter().flat_map(powers).collect()
    }
}

impl Part {
    /// Its own inputs among a model's, and its values as lists.
    fn inputs<N: Number>(&self, all: &Inputs<N>) -> (Inputs<N>, Vec<Vec<N>>) {
        let mut rest = &all.values[self.values.clone()];
        let own = Inputs { values: rest.to_vec(), ..*all };
        let list = |&length: &usize| rest.split_off(..length).unwrap_or_default().to_vec();
        (own, self.lengths.iter().map(list).collect())
    }

    fn jumps(&self) -> Option<usize> {
        let Block::Closed(family) = self.block else { return None };
        Some(self.values.start + super::of::<Precise>(family).jumps?)
    }
}
