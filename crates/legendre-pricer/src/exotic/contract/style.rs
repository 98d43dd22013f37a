//! When an option may be exercised, and what may end it.

use super::{Barrier, Schedule};
use crate::Tolerance;

/// The default tolerance of an option with a schedule, which one pass nearly always meets.
pub(crate) const SCHEDULE_TOLERANCE: Tolerance = Tolerance::of(1e-8);
/// That of one that is exercised or watched at every time. For an American option, each further digit
/// takes about three times the dates.
pub(crate) const CONTINUOUS_TOLERANCE: Tolerance = Tolerance::of(1e-6);

/// All that the options of a chain have in common: their dates, their exercise and their barrier.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(transparent))]
pub struct Style(pub(crate) Kind);

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "kebab-case"))]
pub(crate) enum Kind {
    European(f64),
    Bermudan(Schedule),
    American(f64),
    Barrier(Schedule, Barrier),
    ContinuousBarrier(f64, Barrier),
}

impl Style {
    /// Any payoff at a maturity in years. Without cash dividends, a [`Pricer`](crate::Pricer) does the
    /// same.
    pub fn european(maturity: f64) -> Self {
        Self(Kind::European(maturity))
    }

    /// Calls and puts that may be exercised on the dates of a schedule. Today is not one of them, so a
    /// price can be below what exercise would pay now.
    pub fn bermudan(schedule: Schedule) -> Self {
        Self(Kind::Bermudan(schedule))
    }

    /// Calls and puts that may be exercised at any time up to a maturity in years: today, and just
    /// before a cash dividend too.
    pub fn american(maturity: f64) -> Self {
        Self(Kind::American(maturity))
    }

    /// Any payoff at the last date of a schedule, subject to a barrier that is watched on all its
    /// dates.
    ///
    /// Today is not one of them. A spot beyond the barrier has knocked nothing yet, and matters only
    /// if it is still there on a date.
    pub fn barrier(schedule: Schedule, barrier: Barrier) -> Self {
        Self(Kind::Barrier(schedule, barrier))
    }

    /// Any payoff at a maturity in years, subject to a barrier that is watched at every time. A spot at
    /// or beyond the barrier has knocked already.
    pub fn continuous_barrier(maturity: f64, barrier: Barrier) -> Self {
        Self(Kind::ContinuousBarrier(maturity, barrier))
    }

    /// The last date, in years.
    pub fn maturity(&self) -> f64 {
        self.times()[self.times().len() - 1]
    }

    /// 10⁻⁶ of spot for American options and continuous barriers, and 10⁻⁸ for the others. Under
    /// Heston's and Bates's models a pricer has [looser
    /// ones](crate::exotic::ExoticPricer::tolerance).
    pub fn default_tolerance(&self) -> Tolerance {
        if self.is_continuous() { CONTINUOUS_TOLERANCE } else { SCHEDULE_TOLERANCE }
    }

    /// Whether it is exercised or watched at every time.
    pub(crate) fn is_continuous(&self) -> bool {
        matches!(self.0, Kind::American(_) | Kind::ContinuousBarrier(..))
    }

    /// Its barrier, if it has one.
    pub(crate) fn watched(&self) -> Option<Barrier> {
        match self.0 {
            Kind::Barrier(_, barrier) | Kind::ContinuousBarrier(_, barrier) => Some(barrier),
            _ => None,
        }
    }

    /// The same dates with another barrier.
    pub(crate) fn watching(&self, barrier: Barrier) -> Self {
        match &self.0 {
            Kind::Barrier(schedule, _) => Self::barrier(schedule.clone(), barrier),
            _ => Self::continuous_barrier(self.maturity(), barrier),
        }
    }

    /// The dates that the contract names.
    pub(crate) fn times(&self) -> &[f64] {
        match &self.0 {
            Kind::European(maturity)
            | Kind::American(maturity)
            | Kind::ContinuousBarrier(maturity, _) => std::slice::from_ref(maturity),
            Kind::Bermudan(schedule) | Kind::Barrier(schedule, _) => schedule.times(),
        }
    }

    /// The same with another maturity, and its other dates in proportion.
    pub(crate) fn stretched(&self, maturity: f64) -> Self {
        Self(match &self.0 {
            Kind::European(_) => Kind::European(maturity),
            Kind::American(_) => Kind::American(maturity),
            Kind::ContinuousBarrier(_, barrier) => Kind::ContinuousBarrier(maturity, *barrier),
            Kind::Bermudan(schedule) => Kind::Bermudan(schedule.stretched(maturity)),
            Kind::Barrier(schedule, barrier) => {
                Kind::Barrier(schedule.stretched(maturity), *barrier)
            }
        })
    }
}
