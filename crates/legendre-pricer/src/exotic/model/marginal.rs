//! The walk's distribution on one date, as the weight that an error on each cell has in the price.
//!
//! With several starts, a weight is the greatest that any of them gives.

use charfn_simd::Lanes;
use legendre_fourier::dyadic::Cell;

use super::starts::Starts;
use super::tail_bounds::{Peak, TailBounds};
use crate::exotic::value::RIM;

/// The density is nearly even across a cell that is this fraction of its breadth. For a normal law,
/// that is 0.4 deviations.
const NARROW: f64 = 1.0 / 6.0;
/// Where the density is bounded, an error counts by its mean size. For the Legendre polynomials that
/// make up the errors, of degree 8 and more, that is under this fraction of their greatest.
pub(crate) const MEAN_SIZE: f64 = 0.25;
/// A fixing can carry the peak far from the rest of the walk, so no distance from it counts as more than
/// this. Only a law that is sharper than a day's of a usual diffusion gains from knowing its peak.
const FIXED_DISTANCE: f64 = 1.0 / 64.0;

/// What has happened to the walk besides its steps.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Course {
    Free,
    Paid(Payouts),
    /// It has paid a fixing on every date. Those move each start by a different amount, so with several
    /// starts its peak may be anywhere that its tails allow.
    Fixed(Payouts),
    Reflected(Walls),
}

/// The ends of a corridor, at which the walk is put back whenever it has passed them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Walls {
    pub corridor: [f64; 2],
    /// The peak of the walk's shortest step.
    pub step: Peak,
    /// The most that the curves can set the walk back.
    pub setback: f64,
}

/// The cash dividends paid so far. Positions here are x = ln S, whichever way the walk's own run.
///
/// Let M be the growth of an asset that pays none, m its least value so far, and D the sum paid. Then
/// mS₀ − D ≤ S ≤ MS₀, and each tail of S follows from one side of that. Until the asset has fallen to 0,
/// S + D is also at most S₀ times the greatest growth so far.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Payouts {
    /// The multiple of x in the walk.
    pub sign: f64,
    /// ln D.
    pub log_total: f64,
    /// How far they have moved the walk's peak.
    pub drop: f64,
    /// No dividend takes x below this.
    pub floor: f64,
    /// The most that the curves can set the walk back.
    pub setback: f64,
}

impl Payouts {
    /// A bound on the chance of being between two positions of the walk, which the curves have moved by
    /// `shift`, from any start in a `hull`.
    #[inline(always)]
    fn bound<V: Lanes>(
        &self,
        lanes: V,
        at: &Marginal,
        hull: (f64, f64),
        [lower, upper]: [f64; 2],
    ) -> f64 {
        let (Marginal { tails, time, shift, .. }, scale) = (*at, self.sign.abs());
        let (rises, falls, [low, high], [least, most]) = match self.sign > 0.0 {
            true => (&tails.above, &tails.below, [lower, upper], [hull.0, hull.1]),
            false => (&tails.below, &tails.above, [-upper, -lower], [-hull.1, -hull.0]),
        };
        let fall = (least - self.cum_dividend(high)).max(scale * self.floor - high) - self.setback;
        if let Course::Fixed(_) = at.course {
            return match fall > 0.0 {
                true => falls.path_bound(lanes, time, fall),
                false => {
                    rises.path_bound(lanes, time, self.cum_dividend(low) - most - self.setback)
                }
            };
        }
        let rise = low - most - self.sign.signum() * shift;
        // A dividend also lifts to the floor what lies below it, and the walk goes on from there. That is
        // negligible above the start, by the choice of the floor.
        let lifted = match low < most {
            true => rises.path_bound(lanes, time, low - scale * self.floor - self.setback),
            false => 0.0,
        };
        (rises.bound(lanes, time, rise) + lifted).min(falls.path_bound(lanes, time, fall))
    }

    /// ln(S + D) from ln S, both at the scale of the walk.
    #[inline(always)]
    fn cum_dividend(&self, position: f64) -> f64 {
        let x = position / self.sign.abs();
        self.sign.abs() * (x.max(self.log_total) + (-(x - self.log_total).abs()).exp().ln_1p())
    }
}

/// The walk's distribution at one time, which is a fraction of the maturity.
#[derive(Clone, Copy)]
pub(crate) struct Marginal<'a> {
    tails: &'a TailBounds,
    starts: &'a Starts,
    time: f64,
    /// How far the curves have moved the walk from where their mean rates would put it.
    shift: f64,
    course: Course,
    pub peak: Peak,
    /// For today, how far the first step moves the peak.
    lead: f64,
}

impl<'a> Marginal<'a> {
    #[inline(always)]
    pub(crate) fn new<V: Lanes>(
        lanes: V,
        (tails, starts): (&'a TailBounds, &'a Starts),
        time: f64,
        shift: f64,
        course: Course,
    ) -> Self {
        let mut peak = tails.peak(lanes, time);
        peak.place += match course {
            Course::Paid(payouts) | Course::Fixed(payouts) => shift + payouts.drop,
            _ => shift,
        };
        Self { tails, starts, time, shift, course, peak, lead: 0.0 }
    }

    /// This distribution, as the one on the date before `later`. Today's is a point, but the value
    /// there has been smoothed and moved by the first step, which so lends it a core and a lead.
    pub(crate) fn before(self, later: &Self) -> Self {
        if self.time > 0.0 {
            return self;
        }
        let peak = Peak { core: later.peak.core, ..self.peak };
        Self { peak, lead: later.peak.place.abs(), ..self }
    }

    /// The positions at which the value is resolved, however narrow the walk.
    pub(crate) fn window(&self) -> (f64, f64) {
        self.starts.window(self.time, self.peak.place)
    }

    /// Whether the density's peak keeps to the [`RIM`] of a cell, or is as close outside it.
    #[inline(always)]
    pub(crate) fn is_on_rim(&self, cell: Cell) -> bool {
        let rim = RIM * cell.width();
        match self.course {
            Course::Reflected(Walls { corridor, step, .. })
                if step.core.max(step.place.abs()) < rim
                    && (cell.lower() == corridor[0] || cell.upper() == corridor[1]) =>
            {
                return true;
            }
            // The payoff's kink is the only feature that can hide on an edge.
            Course::Fixed(_) => return self.peak.core < rim && matches!(cell.index, -1 | 0),
            _ => {}
        }
        let is_near = |edge: f64| {
            let start = edge - self.peak.place;
            self.starts.to_point(start, start) < rim
        };
        self.peak.core.max(self.lead) < rim && (is_near(cell.lower()) || is_near(cell.upper()))
    }

    /// Whether the density's peak is in a cell or next to it, and is narrower.
    #[inline(always)]
    pub(crate) fn is_point_in(&self, cell: Cell) -> bool {
        let (width, Peak { place, core, .. }) = (cell.width(), self.peak);
        let [lower, upper] = [cell.lower() - width - place, cell.upper() + width - place];
        core < width
            && (matches!(self.course, Course::Fixed(_)) || self.starts.has_point(lower, upper))
    }

    /// An estimate from above of the expected error, if that on a cell is at most 1.
    #[inline(always)]
    pub(crate) fn weight<V: Lanes>(&self, lanes: V, cell: Cell) -> f64 {
        self.weight_from(lanes, cell, self.starts.hull(self.time))
    }

    /// The same without the starts' margin. Only this much of a weight has counted on every later date, and
    /// so vouches for the value.
    #[inline(always)]
    pub(crate) fn lasting_weight<V: Lanes>(&self, lanes: V, cell: Cell) -> f64 {
        self.weight_from(lanes, cell, self.starts.hull(1.0))
    }

    #[inline(always)]
    fn weight_from<V: Lanes>(&self, lanes: V, cell: Cell, hull: (f64, f64)) -> f64 {
        let Self { tails, starts, time, shift, peak, .. } = *self;
        let (lower, upper) = (cell.lower(), cell.upper());
        // With one peak, the density ≤ about the tail's probability over the distance to that peak.
        let share = |distance: f64, breadth: f64| {
            (MEAN_SIZE * cell.width() / distance.min(tails.side_breadth).max(breadth)).min(1.0)
        };
        // A reflected walk starts afresh from a wall, and if the curves have driven it there, they may drive
        // all of it away again. A ramp spreads its starts with a density of up to 1.
        let reflected = match self.course {
            Course::Reflected(Walls { corridor, step, setback }) => {
                let driven = if setback > 0.0 { setback + peak.place.abs() } else { 0.0 };
                let distance = (lower - corridor[0]).min(corridor[1] - upper) - driven;
                share(distance.min(1.0), step.breadth.min(1.0))
            }
            _ => 0.0,
        };
        if time == 0.0 {
            return reflected + f64::from(starts.has_point(lower, upper));
        }
        // P(cell) ≤ P(the tail that holds it).
        let above = lower - shift - hull.1;
        let tail = match self.course {
            Course::Paid(payouts) | Course::Fixed(payouts) => {
                payouts.bound(lanes, self, hull, [lower, upper])
            }
            _ if above > tails.mean() * time => tails.above.bound(lanes, time, above),
            _ => tails.below.bound(lanes, time, hull.0 + shift - upper),
        };
        let distance = starts.distance(lower - peak.place, upper - peak.place);
        let distance = match self.course {
            Course::Fixed(_) if hull.0 < hull.1 => 0.0,
            Course::Fixed(_) => distance.min(FIXED_DISTANCE),
            _ => distance,
        };
        reflected + tail * share(distance, peak.breadth)
    }

    /// The weights of the halves of a cell of known weight.
    #[inline(always)]
    pub(crate) fn halve<V: Lanes>(&self, lanes: V, cell: Cell, weight: f64) -> [f64; 2] {
        let sharpest =
            if let Course::Reflected(walls) = self.course { walls.step } else { self.peak };
        if self.time > 0.0 && cell.width() <= NARROW * sharpest.breadth {
            return [0.5 * weight; 2];
        }
        let [lower, upper] = cell.halves();
        [self.weight(lanes, lower), self.weight(lanes, upper)]
    }
}
