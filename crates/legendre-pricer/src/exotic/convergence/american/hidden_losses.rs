//! What a ladder of Bermudan options can lose without its showing from one rung to the next.
//!
//! Waiting for a time costs the holder at most the interest on the strike, and any negative yield on the
//! asset. So each loss here is that interest times a time.
//!
//! | Where | Why the rungs do not show it | The time |
//! | --- | --- | --- |
//! | A start next to the boundary | A drift can carry the walk away before the first date | The first gap |
//! | A start between this boundary and its limit | Every rung exercises at once | That of crossing between them |
//! | A nearly certain walk, after a dividend | As for the start | The next gap, times the chance of being there |
//! | A nearly certain walk that drifts to the boundary | The date nearest the best time stays the same | Quadratic in the gap |
//! | A narrow region between two boundaries | It closes before any date sees it | A gap, times the chance of being there |
//!
//! At a volatility σ and a drift μ, the first kind is earned within a time σ²/μ². The perpetual option
//! shows its size, which is about σ²/2eμ of the strike.

use super::grading::Beginning;
use super::intervals::ExerciseInterval;
use crate::exotic::induction::{Induction, Sighting};

/// A start is next to the boundary if the walk gets there in this many gaps. For a diffusion that is
/// four deviations of one gap.
pub(super) const NEAR_GAPS: f64 = 32.0;
/// A band is narrow if the walk is as broad after this many gaps. For a diffusion, its region then
/// closes within about three.
const NARROW_GAPS: f64 = 4.0;
/// The boundary's limit is within this many times its last change. At an error of 1/n, it is one.
const BOUNDARY_CHANGES: f64 = 2.0;
/// A loss is spread over at least this fraction of the walk's breadth, which is 0.6 deviations of a
/// normal law. Its derivatives follow from that.
const LEAST_WIDTH: f64 = 0.25;
/// The walk's peak matters within this many of its breadths: ten deviations of a normal law.
const PEAK_BREADTHS: f64 = 4.0;

/// A bound on a value's error and on its first two derivatives in y, as fractions of the unit.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Loss(pub [f64; 3]);

impl Loss {
    /// Adds a loss that changes by its own size over a `length`.
    fn add(&mut self, size: f64, length: f64) {
        if size > 0.0 {
            self.0 =
                [self.0[0] + size, self.0[1] + size / length, self.0[2] + size / length / length];
        }
    }
}

/// Where one ladder can have such losses.
pub(super) struct HiddenLosses<'a> {
    induction: &'a Induction<'a>,
    intervals: &'a [ExerciseInterval],
    /// The intervals at whose starts the walk may suddenly find itself next to the boundary.
    sudden: Vec<&'a ExerciseInterval>,
}

impl<'a> HiddenLosses<'a> {
    pub(super) fn new(induction: &'a Induction<'a>, intervals: &'a [ExerciseInterval]) -> Self {
        let rises = |interval: &ExerciseInterval| interval.period.rate > interval.period.dividend;
        let is_sudden = |[before, interval]: &&[ExerciseInterval; 2]| {
            interval.pays()
                && (interval.period.is_ex_dividend
                    || rises(before) != rises(interval)
                    || !before.pays())
        };
        let sudden = intervals.array_windows().filter(is_sudden).map(|pair| &pair[1]).collect();
        Self { induction, intervals, sudden }
    }

    /// How far the walk moves in some years of an interval.
    pub(super) fn reach(&self, interval: &ExerciseInterval, years: f64) -> f64 {
        let Induction { put, tails, .. } = self.induction;
        tails.reach(years / put.maturity, self.induction.drift(&interval.period))
    }

    fn certain_move(&self, interval: &ExerciseInterval, gap: f64) -> f64 {
        let Induction { put, tails, .. } = self.induction;
        tails.certain_move(gap / put.maturity, self.induction.drift(&interval.period))
    }

    /// The loss in the first `gap` of a sudden interval, for a walk of some breadth.
    fn sudden_loss(&self, interval: &ExerciseInterval, gap: f64, breadth: f64) -> f64 {
        interval.interest * gap * (self.certain_move(interval, gap) / breadth).min(1.0)
    }

    /// The gradings that keep those losses within `allowed` together, once each first stretch has been
    /// cut into `parts`.
    pub(super) fn beginnings(&self, allowed: f64, parts: f64) -> Vec<Beginning> {
        let Induction { put, tails, .. } = self.induction;
        let graded = |interval: &&ExerciseInterval| {
            let time = interval.period.start;
            let breadth = tails.breadth(time / put.maturity);
            let is_enough = |&first: &f64| {
                self.sudden_loss(interval, first / parts, breadth) * self.sudden.len() as f64
                    <= allowed
            };
            let mut firsts = Beginning { time, first: 0.0 }.ends(put.maturity).peekable();
            let is_graded = firsts.next_if(is_enough).is_none();
            is_graded.then(|| Beginning { time, first: firsts.find(is_enough).unwrap_or(0.0) })
        };
        self.sudden.iter().filter_map(graded).collect()
    }

    /// The losses of a walk from each of some `starts` in the last rung. Today's boundary is `known`
    /// within a distance of them, and `before` is the first date of the rung before.
    pub(super) fn losses(
        &self,
        starts: impl Iterator<Item = f64>,
        (sightings, before): (&[Sighting], Option<Sighting>),
        known: f64,
        with_greeks: bool,
    ) -> Vec<Loss> {
        let after = |time: f64| sightings.partition_point(|seen| seen.time <= time);
        let widest_gap = |interval: &ExerciseInterval| {
            let inside = &sightings[after(interval.period.start)..after(interval.period.end)];
            inside.iter().map(|seen| seen.gap).fold(0.0, f64::max)
        };
        let mut shared = Loss::default();
        for interval in self.intervals {
            let gap = widest_gap(interval);
            shared.0[0] =
                shared.0[0].max(0.5 * interval.interest * gap * self.certain_move(interval, gap));
        }
        self.intervals.iter().for_each(|interval| {
            self.add_narrow_region(&mut shared, interval, widest_gap(interval))
        });
        let sudden = self.sudden.iter().filter_map(|interval| {
            let first = sightings.get(after(interval.period.start))?;
            let zone =
                self.reach(interval, NEAR_GAPS * first.gap) + PEAK_BREADTHS * first.peak.breadth;
            Some((first, self.sudden_loss(interval, first.gap, first.peak.breadth), zone))
        });
        let (sudden, today): (Vec<_>, _) = (sudden.collect(), &self.intervals[0]);
        let first = sightings.first().filter(|_| today.pays());
        let first = first.map(|first| (first, self.reach(today, NEAR_GAPS * first.gap)));

        let loss_from = |start: f64| {
            let mut loss = shared;
            if let Some((first, zone)) = first
                && let Some(boundary) = boundary_near(first, start, known)
            {
                if (boundary - start).abs() <= zone {
                    loss.add(today.interest * first.gap, LEAST_WIDTH * first.peak.breadth);
                }
                let earlier = before.and_then(|before| boundary_near(&before, boundary, known));
                let doubt =
                    BOUNDARY_CHANGES * earlier.map_or(known, |earlier| (earlier - boundary).abs());
                if (boundary - start).abs() < doubt {
                    loss.add(self.crossing_loss(doubt), 0.5 * doubt);
                }
            }
            for &(first, size, zone) in &sudden {
                let is_near = boundary_near(first, start + first.peak.place, zone).is_some();
                loss.add(size, if is_near { LEAST_WIDTH * first.peak.breadth } else { 1.0 });
            }
            if with_greeks {
                self.add_arrival(&mut loss, start, sightings);
            }
            loss
        };
        starts.map(loss_from).collect()
    }

    /// With a negative rate, exercise earns something only in a band below the strike. If the walk
    /// crosses that band in a few gaps, the region may open after the interval's last date.
    fn add_narrow_region(&self, loss: &mut Loss, interval: &ExerciseInterval, gap: f64) {
        let Induction { put, tails, ceiling, .. } = self.induction;
        let (earned, lost) = put.yields(&interval.period);
        let (width, breadth) =
            ((lost / earned).ln(), tails.breadth(interval.period.end / put.maturity));
        if interval.pays()
            && earned < 0.0
            && width < tails.breadth(NARROW_GAPS * gap / put.maturity)
        {
            loss.add(
                (earned - lost) * ceiling * gap * (width / breadth).min(1.0),
                LEAST_WIDTH * breadth,
            );
        }
    }

    /// The most that waiting is worth at a distance outside today's boundary. Its slope is at most 1.
    fn crossing_loss(&self, distance: f64) -> f64 {
        let (Induction { put, tails, ceiling, .. }, today) = (self.induction, &self.intervals[0]);
        let time =
            tails.time_to_reach(distance, self.induction.drift(&today.period)) * put.maturity;
        (today.interest * time).min(ceiling * distance)
    }

    /// Where a sharp peak drifts into the region of exercise, a Bermudan value is linear in the
    /// spot between the starts whose best date changes. So it lacks the curvature of the American
    /// one, and its slope is that of another time.
    fn add_arrival(&self, loss: &mut Loss, start: f64, sightings: &[Sighting]) {
        let Induction { put, tails, periods, .. } = self.induction;
        let is_inside = |seen: &Sighting| {
            seen.region
                .is_some_and(|(lower, upper)| (lower..upper).contains(&(start + seen.peak.place)))
        };
        let step = |[before, seen]: &[Sighting; 2]| seen.peak.place - before.peak.place;
        // In the last gap there is no date, but exercise then pays wherever it earns more than it loses.
        let (earned, lost) = put.yields(&periods[periods.len() - 1]);
        let arrives_last = |pair: &&[Sighting; 2]| {
            let pays = |steps: f64| {
                let y = start + pair[1].peak.place + steps * step(pair);
                y < 0.0 && earned > lost * y.exp()
            };
            pays(2.0) && !pays(-2.0)
        };
        let arrival = sightings.array_windows().find(|[_, seen]| is_inside(seen));
        let arrival = arrival.or_else(|| sightings.last_chunk().filter(arrives_last));
        if let Some(pair @ [_, seen]) = arrival.filter(|_| !is_inside(&sightings[0])) {
            let interval = &self.intervals
                [self.intervals.partition_point(|interval| interval.period.end < seen.time)];
            let sharp = tails.sharper_than(step(pair).abs(), seen.time / put.maturity);
            let slope = sharp * interval.interest * seen.gap;
            if slope > 0.0 {
                loss.0 = [loss.0[0], loss.0[1] + slope, loss.0[2] + 2.0 * slope / step(pair).abs()];
            }
        }
    }
}

/// The boundary nearest to a point, if one is within a distance.
pub(super) fn boundary_near(sighting: &Sighting, y: f64, distance: f64) -> Option<f64> {
    let (lower, upper) = sighting.region?;
    let nearest = if (lower - y).abs() < (upper - y).abs() { lower } else { upper };
    ((nearest - y).abs() <= distance).then_some(nearest)
}
