//! The serialised forms of the types whose fields must be checked when they are read.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::budget::{SpotGreeks, UNRESOLVED};
use super::contract::{Barrier, Knock, Schedule};
use super::convergence::ExerciseRegion;
use crate::error::{Outcome, require};
use crate::{Error, Estimate};

/// Writes a type as a form that has the methods `of` and `checked`.
macro_rules! serialise_as {
    ($($type:ty: $form:ty),*) => {$(
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                <$form>::of(self).serialize(serializer)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                <$form>::deserialize(deserializer)?.checked().map_err(de::Error::custom)
            }
        }
    )*};
}

serialise_as!(Barrier: BarrierForm, Schedule: Times, ExerciseRegion: RegionForm, SpotGreeks: GreeksForm);

#[derive(Serialize, Deserialize)]
#[serde(rename = "Barrier", deny_unknown_fields)]
struct BarrierForm {
    knock: Knock,
    level: f64,
    #[serde(default)]
    upper_level: Option<f64>,
    #[serde(default)]
    rebate: f64,
}

impl BarrierForm {
    fn of(barrier: &Barrier) -> Self {
        Self {
            knock: barrier.knock(),
            level: barrier.level(),
            upper_level: barrier.upper_level(),
            rebate: barrier.rebate(),
        }
    }

    fn checked(self) -> Result<Barrier, Error> {
        let barrier = match self.upper_level {
            Some(upper) => Barrier::double(self.knock, self.level, upper),
            None => Barrier::new(self.knock, self.level),
        };
        barrier?.with_rebate(self.rebate)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(transparent)]
struct Times(Vec<f64>);

impl Times {
    fn of(schedule: &Schedule) -> Self {
        Self(schedule.times().to_vec())
    }

    /// An even schedule may repeat a date, as it does at maturity 0.
    fn checked(self) -> Result<Schedule, Error> {
        let even = self.0.last().and_then(|&last| Schedule::even(last, self.0.len()).ok());
        even.filter(|even| even.times() == self.0).map_or_else(|| Schedule::from_times(&self.0), Ok)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "ExerciseRegion", deny_unknown_fields)]
struct RegionForm {
    time: f64,
    /// An infinite upper end is none, since many formats have no such number.
    spots: Option<(f64, Option<f64>)>,
}

impl RegionForm {
    fn of(&ExerciseRegion { time, spots }: &ExerciseRegion) -> Self {
        Self {
            time,
            spots: spots.map(|(lower, upper)| (lower, upper.is_finite().then_some(upper))),
        }
    }

    fn checked(self) -> Result<ExerciseRegion, Error> {
        let is_size = |x: f64| x.is_finite() && x >= 0.0;
        let time = require(is_size(self.time), "time", self.time, "finite and at least 0")?;
        let spots = self.spots.map(|(lower, upper)| (lower, upper.unwrap_or(f64::INFINITY)));
        if let Some((lower, upper)) = spots {
            require(
                is_size(lower) && lower <= upper,
                "lowest spot",
                lower,
                "from 0 to the highest",
            )?;
        }
        Ok(ExerciseRegion { time, spots })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "SpotGreeks", deny_unknown_fields)]
struct GreeksForm {
    price: OutcomeForm,
    delta: OutcomeForm,
    gamma: OutcomeForm,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Figure", rename_all = "kebab-case", deny_unknown_fields)]
enum OutcomeForm {
    Met(Estimate),
    Missed { best: Estimate, tolerance: f64 },
    Undefined,
}

impl GreeksForm {
    fn of(greeks: &SpotGreeks) -> Self {
        let [price, delta, gamma] = greeks.0.map(|outcome| match outcome {
            Ok(estimate) => OutcomeForm::Met(estimate),
            Err(Error::Tolerance { best, tolerance }) => OutcomeForm::Missed { best, tolerance },
            Err(_) => OutcomeForm::Undefined,
        });
        Self { price, delta, gamma }
    }

    fn checked(self) -> Result<SpotGreeks, Error> {
        let outcome = |form| -> Result<Outcome, Error> {
            Ok(match form {
                OutcomeForm::Met(estimate) => Ok(estimate),
                OutcomeForm::Missed { best, tolerance } => {
                    let is_missed = (0.0..best.error()).contains(&tolerance);
                    require(
                        is_missed,
                        "tolerance",
                        tolerance,
                        "from 0 to the error that missed it",
                    )?;
                    Err(Error::Tolerance { best, tolerance })
                }
                OutcomeForm::Undefined => Err(UNRESOLVED),
            })
        };
        Ok(SpotGreeks([outcome(self.price)?, outcome(self.delta)?, outcome(self.gamma)?]))
    }
}
