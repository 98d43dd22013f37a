//! Reading a cell as the value of a field, and saying why it is none.

use std::fmt::Display;

use super::field::{Field, Kind};
use super::parameters::SIGMA;
use crate::notation::name;
use crate::notation::number::{Decimal, NumberError};
use crate::notation::units::{
    self, DOUBTFUL_SHARE, DOUBTFUL_VOL, DOUBTFUL_YEARS, SHARES, TIMES, Unit,
};
use crate::{Cell, Error};

impl Kind {
    pub(crate) fn is_number(self) -> bool {
        !matches!(self, Self::Date | Self::Text)
    }

    pub(crate) fn units(self) -> &'static [Unit] {
        match self {
            Self::Share => SHARES,
            Self::Time => TIMES,
            _ => &[],
        }
    }

    #[inline]
    pub(crate) fn admits(self, value: f64) -> bool {
        match self {
            Self::Positive => value > 0.0,
            Self::Count => value >= 0.0 && value.fract() == 0.0 && value <= u32::MAX.into(),
            Self::Amount | Self::Share => true,
            Self::Time => value >= 0.0 && value.is_finite(),
            Self::Date | Self::Text => false,
        }
    }

    /// The number in `cell`, or what is wrong with it.
    fn read(self, cell: Cell, notation: Notation) -> Result<f64, String> {
        let convert = |(value, unit): (f64, Option<Unit>)| {
            unit.or(notation.unit).map_or(value, |unit| unit.convert(value))
        };
        match cell.measure(self.units(), notation.decimal).map(convert) {
            Ok(value) if self.admits(value) => Ok(value),
            Err(error @ NumberError::Ambiguous) => Err(error.to_string()),
            _ => Err(format!("expected {}", self.expected())),
        }
    }

    pub(crate) fn expected(self) -> &'static str {
        match self {
            Self::Positive => "a finite number above 0",
            Self::Amount => "a finite number",
            Self::Count => "a whole number, not negative and of at most nine digits",
            Self::Share => "a finite number, such as 0.05 or 5%",
            Self::Time => "a finite time of 0 or more, in years or as 30d, 2w, 6m or 1y",
            Self::Date => "a date such as 2026-06-19, or 2026-06-19 16:00",
            Self::Text => "text",
        }
    }
}

/// How the numbers in one column, or in the flags, are written.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Notation {
    pub(crate) decimal: Decimal,
    /// The unit of a number that has none of its own.
    pub(crate) unit: Option<Unit>,
}

impl Notation {
    pub(crate) const FLAG: Self = Self { decimal: Decimal::PresumedPoint, unit: None };
}

impl Field {
    /// The number that `text` gives this field, as a plain share or in years where it has a unit.
    pub(crate) fn read(self, text: &str) -> Result<f64, Error> {
        self.number(text.into(), Notation::FLAG).map_err(Error::invalid)
    }

    /// Reads a numeric field, as a plain share or in years where it has units.
    pub(crate) fn number(self, cell: Cell, notation: Notation) -> Result<f64, String> {
        self.kind().read(cell, notation).map_err(|why| self.fault(cell, why))
    }

    /// The size from which a number with no unit is more likely in another.
    #[inline]
    pub(crate) fn doubtful_size(self) -> f64 {
        match self.kind() {
            Kind::Share if self == Self::Vol => DOUBTFUL_VOL,
            Kind::Share if self == Self::FxRho => f64::INFINITY,
            Kind::Share => DOUBTFUL_SHARE,
            Kind::Time => DOUBTFUL_YEARS,
            _ => f64::INFINITY,
        }
    }

    /// The warning for a `cell` that was read as `value`, if it has probably lost its unit.
    pub(crate) fn doubt(self, cell: Cell, value: f64) -> Option<String> {
        let is_bare = || cell.as_text().is_none_or(|text| units::split(text).1.is_empty());
        let name = if self == Self::Vol { SIGMA } else { self.name() };
        (value.abs() >= self.doubtful_size() && is_bare()).then(|| match self.kind() {
            Kind::Time => format!("{name} {value} is read as years; for days write {value}d"),
            _ => format!(
                "{name} {value} is read as {:.0}%; for {value} percent write {value}%",
                100.0 * value
            ),
        })
    }

    /// A number that has been read, if it is above 0.
    pub(crate) fn positive(self, value: f64) -> Result<f64, String> {
        Kind::Positive
            .read(value.into(), Notation::FLAG)
            .map_err(|why| self.fault(value.into(), why))
    }

    /// Reads one of `words`, which `names` spells: first as it should be, then in other ways.
    pub(crate) fn word<T: Copy, N: AsRef<[&'static str]>>(
        self,
        cell: Cell,
        words: &[T],
        names: impl Fn(T) -> N,
    ) -> Result<T, String> {
        let text = cell.to_text();
        let find = |is_same: fn(&str, &str) -> bool| {
            let is_named = |word: &T| names(*word).as_ref().iter().any(|name| is_same(name, &text));
            words.iter().copied().find(is_named)
        };
        // Most cells are spelled exactly, which is much the cheaper test.
        find(str::eq_ignore_ascii_case).or_else(|| find(name::same_word)).ok_or_else(|| {
            let known: Vec<_> = words.iter().map(|&word| names(word).as_ref()[0]).collect();
            let hint = name::closest(&text, known.iter().copied())
                .map_or(String::new(), |name| format!(" (did you mean {name}?)"));
            self.fault(cell, format_args!("expected one of {}{hint}", known.join(", ")))
        })
    }

    /// The message for a value that this field cannot take.
    pub(crate) fn fault(self, cell: Cell, why: impl Display) -> String {
        format!("{self} is '{}': {why}", cell.excerpt())
    }
}

/// Reads the parameter of a model called `name`, which may be a percentage.
pub(crate) fn parameter(name: &str, cell: Cell, notation: Notation) -> Result<f64, String> {
    Kind::Share.read(cell, notation).map_err(|why| format!("{name} is '{}': {why}", cell.excerpt()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_convert_to_shares_and_years() {
        let share = |text| Field::Rate.read(text).ok();
        let years = |text| Field::Maturity.read(text).ok();
        assert_eq!(["3.57%", "-0,5 %", "25bp"].map(share), [0.0357, -0.005, 0.0025].map(Some));
        assert_eq!(["30d", "2W"].map(years), [30.0 / 365.0, 14.0 / 365.0].map(Some));
        assert_eq!(["6 months", "1e-3", "5%"].map(years), [Some(0.5), Some(0.001), None]);
        assert!(Field::Strike.read("-1").is_err());
    }
}
