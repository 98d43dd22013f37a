//! One pass at a given resolution.

use std::array::from_fn;

use super::chain::Chain;
use super::domain::Domain;
use super::exercise::Boundary;
use super::sweep::Sweep;
use crate::Error;
use crate::exotic::budget::UNRESOLVED;
use crate::exotic::contract::Date;
use crate::exotic::stochastic_vol::step::{Direction, FIRST_HORIZON};
use crate::exotic::stochastic_vol::value::{Axis, ORDERS, ValueSpectrum};

/// When an American option's spot is near its boundary, its first gaps are so short that the walk hardly leaves a cell.
/// Those dates get this many times the frequencies, since the error there is the square of the cell.
const ZOOM: usize = 4;
/// An error that oscillates at the top frequency can vanish at the spot, but not with its slope. So a change
/// between passes counts the change of the slope too, over this many cells, which is two radians there.
const SLOPE_CELLS: f64 = 1.3;

/// How fine a pass is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Resolution {
    /// The nodes in the variance.
    pub nodes: usize,
    /// The distance between samples in y.
    pub cell: f64,
}

/// What a pass found.
pub(crate) struct Pass {
    /// Each put's value and its derivatives in y, as fractions of its unit.
    found: Vec<[f64; ORDERS]>,
    cell: f64,
    /// The errors of a value and of its first two derivatives that no comparison of passes would show.
    pub floor: [f64; 3],
    pub work: usize,
    /// One for each date of exercise before maturity, in order.
    pub boundaries: Vec<Boundary>,
}

impl Pass {
    /// A put's value and its first two derivatives.
    pub(crate) fn values(&self, put: usize) -> [f64; 3] {
        from_fn(|order| self.found[put][order])
    }

    /// How far those are from another pass's.
    pub(crate) fn change(&self, other: &Self, put: usize) -> [f64; 3] {
        let change = |order: usize| (self.found[put][order] - other.found[put][order]).abs();
        from_fn(|order| change(order).hypot(SLOPE_CELLS * self.cell * change(order + 1)))
    }

    /// Makes a pass over some dates.
    pub(crate) fn new(
        chain: &Chain,
        domain: &Domain,
        dates: &[Date],
        resolution: Resolution,
    ) -> Result<Self, Error> {
        let (put, axis) = (&chain.puts[0], Axis::covering(domain.outer, resolution.cell));
        let has_survivors = put.has_barrier() && chain.puts.len() > 1;
        let direction = if has_survivors { Direction::Forwards } else { Direction::Backwards };
        let (early, zoomed) = (short_dates(chain, dates), axis.finer(ZOOM));
        let mut sweep = Sweep::new((chain, domain), (&axis, resolution.nodes), dates, direction)?;
        let (mut late, mut value) = (None, ValueSpectrum::zeros(&axis, resolution.nodes));
        let found = if has_survivors {
            sweep.forwards()?
        } else {
            let settled = sweep.backwards(&mut value, None, early)?;
            if early > 0 {
                sweep.stepper.enter(&dates[early - 1], std::slice::from_mut(&mut value));
                value.extend_to(&zoomed);
                let finer = Sweep::new(
                    (chain, domain),
                    (&zoomed, resolution.nodes),
                    &dates[..early],
                    direction,
                )?;
                late = Some(std::mem::replace(&mut sweep, finer));
                sweep.backwards(&mut value, settled, 0)?;
            }
            sweep.read(value)
        };
        if !found.as_flattened().iter().all(|value| value.is_finite()) {
            return Err(UNRESOLVED);
        }
        let (mut errors, mut work, mut boundaries) = ([0.0; 3], 0, Vec::new());
        for sweep in std::iter::once(sweep).chain(late) {
            errors = from_fn(|order| errors[order] + sweep.stepper.errors()[order]);
            work += sweep.work()? as usize;
            boundaries.extend(sweep.boundaries.into_iter().rev());
        }
        let cell = if early > 0 { zoomed.cell } else { axis.cell };
        Ok(Self { found, cell, floor: chain.floor(dates.len(), errors), work, boundaries })
    }
}

/// How many dates an American option has up to the first horizon, if their gaps shrink towards today.
fn short_dates(chain: &Chain, dates: &[Date]) -> usize {
    let count = dates.partition_point(|date| date.time <= FIRST_HORIZON * chain.dynamics.maturity);
    let is_graded = count > 0 && 2.0 * dates[0].gap < dates[count - 1].gap;
    if chain.puts[0].is_american && is_graded { count } else { 0 }
}
