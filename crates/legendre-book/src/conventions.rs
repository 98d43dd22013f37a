//! How a book or a chain writes its dates and numbers, where it does not say so itself.

use crate::error::require;
use crate::notation::units::Unit;
use crate::setting::{self, Form, Setting, Settings};
use crate::{DateOrder, Field};

/// What the user says of a table's dates and units. The default leaves each to be judged from the table.
///
/// Its [settings](Settings::with_setting) are `date_order` (`dmy` or `mdy`), `vol_unit` and `rate_unit`
/// (`decimal` or `percent`), `time_unit` (from `hours` to `years`) and `strike_scale`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Conventions {
    /// Whether the day or the month comes first in a date like 03/04/2025.
    pub(crate) date_order: Option<DateOrder>,
    /// Whether the table writes a volatility of 20% as 0.2 or as 20.
    pub(crate) vol_unit: Option<ShareUnit>,
    /// Whether the table writes a rate or yield of 4% as 0.04 or as 4.
    pub(crate) rate_unit: Option<ShareUnit>,
    /// The unit of a time to expiry whose column does not name one.
    pub(crate) time_unit: Option<TimeUnit>,
    /// What the table's strikes have been multiplied by, as OptionMetrics does by 1000.
    pub(crate) strike_scale: Option<f64>,
}

impl Conventions {
    /// The word for the unit that was stated for `field`, and that unit unless it is plain decimals.
    pub(crate) fn stated(&self, field: Field) -> Option<(&'static str, Option<Unit>)> {
        let share = |unit: ShareUnit| (ShareUnit::WORDS[unit as usize], unit.unit());
        let time = |unit: TimeUnit| (TimeUnit::WORDS[unit as usize], Some(unit.unit()));
        match field {
            Field::Vol | Field::FxSigma => self.vol_unit.map(share),
            _ if field.is_rate() => self.rate_unit.map(share),
            Field::Maturity => self.time_unit.map(time),
            _ => None,
        }
    }
}

impl Settings for Conventions {
    const ALL: &'static [Setting<Self>] = &[
        Setting::word(
            "date_order",
            &["dmy", "mdy"],
            "Whether the day or the month comes first in a date like 03/04/2025",
            |own, at| own.date_order = Some([DateOrder::Dmy, DateOrder::Mdy][at]),
        ),
        Setting::word(
            "vol_unit",
            ShareUnit::WORDS,
            "Whether the file writes a volatility of 20% as 0.2 or as 20",
            |own, at| own.vol_unit = Some(ShareUnit::ALL[at]),
        ),
        Setting::word(
            "rate_unit",
            ShareUnit::WORDS,
            "Whether the file writes a rate or yield of 4% as 0.04 or as 4",
            |own, at| own.rate_unit = Some(ShareUnit::ALL[at]),
        ),
        Setting::word(
            "time_unit",
            TimeUnit::WORDS,
            "The unit of a time to expiry whose column does not name one",
            |own, at| own.time_unit = Some(TimeUnit::ALL[at]),
        ),
        Setting::text(
            "strike_scale",
            Form::Value("FACTOR"),
            "What the file's strikes have been multiplied by",
            |own, text| {
                let factor = setting::number(text)?;
                require!(factor.is_normal() && factor > 0.0, Invalid, "expected a number above 0");
                own.strike_scale = Some(factor);
                Ok(())
            },
        ),
    ];
}

/// How a rate or a volatility is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ShareUnit {
    /// As 0.2.
    Decimal,
    /// As 20.
    Percent,
}

impl ShareUnit {
    const ALL: [Self; 2] = [Self::Decimal, Self::Percent];
    const WORDS: &[&str] = &["decimal", "percent"];

    pub(crate) fn unit(self) -> Option<Unit> {
        (self == Self::Percent).then_some(Unit::Percent)
    }
}

/// The unit of a time to expiry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TimeUnit {
    /// A day has 24.
    Hours,
    /// A year has 365.
    Days,
    /// Of seven days.
    Weeks,
    /// A year has 12 equal ones.
    Months,
    /// Years.
    Years,
}

impl TimeUnit {
    const ALL: [Self; 5] = [Self::Hours, Self::Days, Self::Weeks, Self::Months, Self::Years];
    const WORDS: &[&str] = &["hours", "days", "weeks", "months", "years"];

    pub(crate) fn unit(self) -> Unit {
        match self {
            Self::Hours => Unit::Hour,
            Self::Days => Unit::Day,
            Self::Weeks => Unit::Week,
            Self::Months => Unit::Month,
            Self::Years => Unit::Year,
        }
    }
}
