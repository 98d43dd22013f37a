//! The dates on which an option may be exercised or its barrier is watched.

use crate::Error;
use crate::error::require;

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
        Ok(Self(even_times(maturity, checked_count(dates)?)))
    }

    /// Any dates. Each distinct gap between them has a cost of its own, of about twenty dates.
    ///
    /// # Errors
    ///
    /// Unless there are from 1 to 10,000 dates, each finite, above 0 and later than the one before.
    pub fn from_times(times: &[f64]) -> Result<Self, Error> {
        checked_count(times.len())?;
        times.iter().try_fold(0.0, |before, &time| {
            let range = "finite, above 0 and later than the date before";
            require(time.is_finite() && time > before, "date", time, range)
        })?;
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
}

fn checked_count(dates: usize) -> Result<usize, Error> {
    let valid = (1..=Schedule::MAX_DATES).contains(&dates);
    require(valid, "dates", dates as f64, "a whole number from 1 to 10000").map(|_| dates)
}

pub(super) fn even_times(maturity: f64, dates: usize) -> Vec<f64> {
    (1..=dates).map(|date| maturity * (date as f64 / dates as f64)).collect()
}
