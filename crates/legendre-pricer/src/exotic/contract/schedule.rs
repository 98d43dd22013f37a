//! The dates on which an option may be exercised or its barrier is watched.

use crate::Error;
use crate::curves::TIME_ROUNDING;
use crate::error::require;

/// A regular schedule has at most this many distinct gaps, and the transition over each is kept. A
/// business calendar has five or so.
pub(crate) const REGULAR_GAPS: usize = 32;

/// The most dates of any other schedule. Building the transitions of that many takes about a second.
const MAX_IRREGULAR_DATES: usize = 2_000;

/// Dates in years from today, in order. The last is the maturity.
#[derive(Clone, Debug, PartialEq)]
pub struct Schedule(Vec<f64>);

impl Schedule {
    /// The most dates that a schedule may have: forty years of business days.
    pub const MAX_DATES: usize = 10_000;

    /// Equally spaced dates, the last at maturity. Today is not one of them, unless the maturity is 0.
    ///
    /// # Errors
    ///
    /// Unless the maturity is finite and at least 0, and there are from 1 to 10,000 dates.
    pub fn even(maturity: f64, dates: usize) -> Result<Self, Error> {
        let valid = maturity.is_finite() && maturity >= 0.0;
        require(valid, "maturity", maturity, "finite and at least 0")?;
        let time = |date| maturity * (date as f64 / dates as f64);
        Ok(Self((1..=checked_count(dates)?).map(time).collect()))
    }

    /// Any dates. Each distinct gap between them has a cost of its own, of about twenty dates.
    ///
    /// # Errors
    ///
    /// Unless there are from 1 to 10,000 dates, each finite, above 0 and later than the one before.
    /// With more than 32 distinct gaps, the limit is 2,000 dates.
    pub fn from_times(times: &[f64]) -> Result<Self, Error> {
        checked_count(times.len())?;
        times.iter().try_fold(0.0, |before, &time| {
            let range = "finite, above 0 and later than the date before";
            require(time.is_finite() && time > before, "date", time, range)
        })?;
        let valid = times.len() <= MAX_IRREGULAR_DATES || is_regular(times);
        let range = "at most 2000 when more than 32 of the gaps between them differ";
        require(valid, "dates", times.len() as f64, range)?;
        Ok(Self(times.to_vec()))
    }

    /// The dates.
    pub fn times(&self) -> &[f64] {
        &self.0
    }

    /// The last date.
    pub fn maturity(&self) -> f64 {
        self.0[self.0.len() - 1]
    }

    /// The dates in the same proportions, ending at another maturity.
    pub(super) fn stretched(&self, maturity: f64) -> Self {
        Self(self.0.iter().map(|time| maturity * (time / self.maturity())).collect())
    }
}

fn checked_count(dates: usize) -> Result<usize, Error> {
    let valid = (1..=Schedule::MAX_DATES).contains(&dates);
    require(valid, "dates", dates as f64, "a whole number from 1 to 10000").map(|_| dates)
}

/// Whether there are few distinct gaps.
fn is_regular(times: &[f64]) -> bool {
    let (mut gaps, slack) = (vec![times[0]], TIME_ROUNDING * times[times.len() - 1]);
    times.windows(2).map(|pair| pair[1] - pair[0]).all(|gap| {
        if gaps.iter().all(|known| (known - gap).abs() > slack) {
            gaps.push(gap);
        }
        gaps.len() <= REGULAR_GAPS
    })
}
