//! The dates of the Bermudan options whose limit is an American one.
//!
//! They are evenly spaced within stretches, and each option of the ladder has twice the dates of
//! the one before in every stretch. A stretch ends at each cash dividend and wherever a forward
//! rate changes. Stretches shrink geometrically towards today, so that whatever the time scale of
//! the walk's first meeting with the boundary, some of them have gaps to suit it. They do the same
//! after a dividend if the walk is nearly certain.

use super::intervals::ExerciseInterval;
use crate::Error;

/// The gap of the first option, as a fraction of the maturity, away from any such beginning.
const WIDEST_GAP: f64 = 1.0 / 8.0;
/// Each graded stretch ends this many times as long after the beginning as it starts.
const RATIO: f64 = 16.0;
/// It has this many dates in the first option.
const GRADED_DATES: f64 = 3.0;
/// The first stretch after today is no longer than this fraction of the maturity.
pub(super) const FIRST_STRETCH: f64 = WIDEST_GAP / RATIO;
/// None is shorter than this, at which the last option's gaps are still thirty times their rounding.
const SHORTEST_STRETCH: f64 =
    FIRST_STRETCH / (RATIO * RATIO * RATIO * RATIO * RATIO * RATIO * RATIO);
/// A count of dates that is whole but for rounding is not raised. The shortest stretch's count is good
/// to well within this.
const COUNT_SLACK: f64 = 1e-3;
/// The most dates of one option. Its pass alone then takes most of the work allowed.
pub(super) const MAX_DATES: usize = 45_056;

/// A time after which the stretches are graded, and the longest that the first may be. Both are in
/// years.
#[derive(Clone, Copy, Debug)]
pub(super) struct Beginning {
    pub time: f64,
    pub first: f64,
}

impl Beginning {
    /// How long after it each graded stretch ends, from the longest down.
    pub(super) fn ends(self, maturity: f64) -> impl Iterator<Item = f64> + Clone {
        let least = self.first.max(SHORTEST_STRETCH * maturity);
        std::iter::successors(Some(WIDEST_GAP * maturity), move |&end| {
            (end > least).then_some(end / RATIO)
        })
    }

    /// The gap that it asks of the first option at a time.
    fn gap(self, time: f64, maturity: f64) -> f64 {
        let mut ends = self.ends(maturity).peekable();
        let mut gap = WIDEST_GAP * maturity;
        while let Some(end) = ends.next_if(|&end| (self.time..self.time + end).contains(&time)) {
            gap = ends.peek().map_or(end, |start| (end - start) / GRADED_DATES);
        }
        gap
    }
}

#[derive(Clone, Copy, Debug)]
struct Stretch {
    start: f64,
    end: f64,
    /// Its dates in the first option. With none, exercise cannot pay before its end.
    dates: usize,
}

/// The stretches from today to maturity.
pub(super) struct Grading(Vec<Stretch>);

impl Grading {
    /// The stretches, unless an option with `parts` times the dates of the first would have too many.
    pub(super) fn new(
        intervals: &[ExerciseInterval],
        beginnings: &[Beginning],
        parts: usize,
    ) -> Result<Self, Error> {
        let maturity = intervals[intervals.len() - 1].period.end;
        let graded =
            beginnings.iter().flat_map(|from| from.ends(maturity).map(|end| from.time + end));
        let mut cuts: Vec<_> = graded.collect();
        cuts.sort_by(f64::total_cmp);
        let mut stretches = Vec::new();
        for interval @ ExerciseInterval { period, .. } in intervals {
            let (mut start, pays) = (period.start, interval.pays());
            let inside = cuts.iter().filter(|&&cut| pays && period.start < cut && cut < period.end);
            for &end in inside.chain([&period.end]) {
                let gaps =
                    beginnings.iter().map(|from| from.gap(0.5 * start + 0.5 * end, maturity));
                let gap = gaps.fold(WIDEST_GAP * maturity, f64::min);
                let dates = if pays {
                    (((end - start) / gap - COUNT_SLACK).ceil() as usize).max(1)
                } else {
                    0
                };
                stretches.extend((end > start).then_some(Stretch { start, end, dates }));
                start = end;
            }
        }
        let grading = Self(stretches);
        let reason = "an American option would need over 45056 dates for so many dividends or points \
                      of a curve";
        if grading.count(parts) > MAX_DATES {
            Err(Error::Unsupported { reason })
        } else {
            Ok(grading)
        }
    }

    /// How many dates there are when each gap is cut into `parts`.
    pub(super) fn count(&self, parts: usize) -> usize {
        self.0.iter().map(|stretch| (stretch.dates * parts).max(1)).sum()
    }

    /// Those dates.
    pub(super) fn times(&self, parts: usize) -> Vec<f64> {
        let mut times = Vec::with_capacity(self.count(parts));
        for &Stretch { start, end, dates } in &self.0 {
            let count = dates * parts;
            times.extend(
                (1..count).map(|date| start + (end - start) * (date as f64 / count as f64)),
            );
            times.push(end);
        }
        times
    }
}
