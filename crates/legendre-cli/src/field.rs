//! The inputs of a price, each a column or a flag, and the values they accept.

use crate::input::header;
use crate::input::number::{self, Decimal, NumberError};
use crate::input::units::{self, SHARES, TIMES, Unit};

/// A message quotes at most this many characters of a value.
const QUOTED_LENGTH: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Field {
    Model,
    Spot,
    Rate,
    Dividend,
    Method,
    Degree,
    Harmonics,
    Width,
    Exercise,
    Dates,
    Barrier,
    Knock,
    Start,
    Maturity,
    Strike,
    Contract,
}

/// The values of a numeric field.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Quantity {
    Positive,
    Count,
    Share,
    Time,
}

impl Quantity {
    pub(crate) fn units(self) -> &'static [Unit] {
        match self {
            Self::Positive | Self::Count => &[],
            Self::Share => SHARES,
            Self::Time => TIMES,
        }
    }

    fn admits(self, value: f64) -> bool {
        match self {
            Self::Positive => value > 0.0,
            Self::Count => value >= 0.0 && value.fract() == 0.0 && value <= u32::MAX.into(),
            Self::Share => true,
            Self::Time => value >= 0.0 && value.is_finite(),
        }
    }

    pub(crate) fn expected(self) -> &'static str {
        match self {
            Self::Positive => "a finite number above 0",
            Self::Count => "a whole number, not negative and of at most nine digits",
            Self::Share => "a finite number, such as 0.05 or 5%",
            Self::Time => "a finite time of 0 or more, in years or as 30d, 2w, 6m or 1y",
        }
    }
}

impl Field {
    pub(crate) const ALL: [Self; 16] = {
        use Field::*;
        [
            Model, Spot, Rate, Dividend, Method, Degree, Harmonics, Width, Exercise, Dates,
            Barrier, Knock, Start, Maturity, Strike, Contract,
        ]
    };
    /// The fields that have no default.
    pub(crate) const REQUIRED: [Self; 4] = [Self::Model, Self::Spot, Self::Strike, Self::Maturity];

    /// The name of its column and of its flag.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Model => "model",
            Self::Spot => "spot",
            Self::Rate => "rate",
            Self::Dividend => "dividend",
            Self::Method => "method",
            Self::Degree => "degree",
            Self::Harmonics => "harmonics",
            Self::Width => "width",
            Self::Exercise => "exercise",
            Self::Dates => "dates",
            Self::Barrier => "barrier",
            Self::Knock => "knock",
            Self::Start => "start",
            Self::Maturity => "maturity",
            Self::Strike => "strike",
            Self::Contract => "contract",
        }
    }

    /// What it measures, unless it is a word.
    pub(crate) fn quantity(self) -> Option<Quantity> {
        match self {
            Self::Spot | Self::Strike | Self::Barrier | Self::Width => Some(Quantity::Positive),
            Self::Degree | Self::Harmonics | Self::Dates => Some(Quantity::Count),
            Self::Rate | Self::Dividend => Some(Quantity::Share),
            Self::Maturity | Self::Start => Some(Quantity::Time),
            Self::Model | Self::Method | Self::Exercise | Self::Knock | Self::Contract => None,
        }
    }

    /// Reads a numeric field, as a plain share or in years where it has units.
    pub(crate) fn number(self, text: &str, notation: Notation) -> Result<f64, String> {
        let quantity = self.quantity().unwrap_or(Quantity::Positive);
        let read = units::read(text, quantity.units()).and_then(|(number, unit)| {
            let value = number::parse(number, notation.decimal)?;
            Ok(unit.or(notation.unit).map_or(value, |unit| unit.convert(value)))
        });
        match read {
            Ok(value) if quantity.admits(value) => Ok(value),
            Err(error @ NumberError::Ambiguous) => Err(self.fault(text, error)),
            _ => Err(self.fault(text, format_args!("expected {}", quantity.expected()))),
        }
    }

    /// Reads one of `words`, which `names` spells: first as it should be, then in other ways.
    pub(crate) fn word<T: Copy, N: AsRef<[&'static str]>>(
        self,
        text: &str,
        words: &[T],
        names: impl Fn(T) -> N,
    ) -> Result<T, String> {
        let find = |is_same: fn(&str, &str) -> bool| {
            let is_named = |word: &T| names(*word).as_ref().iter().any(|name| is_same(name, text));
            words.iter().copied().find(is_named)
        };
        // Most cells are spelled exactly, which is much the cheaper test.
        find(str::eq_ignore_ascii_case).or_else(|| find(header::same_word)).ok_or_else(|| {
            let known: Vec<_> = words.iter().map(|&word| names(word).as_ref()[0]).collect();
            let hint = header::closest(text, known.iter().copied())
                .map_or(String::new(), |name| format!(" (did you mean {name}?)"));
            self.fault(text, format_args!("expected one of {}{hint}", known.join(", ")))
        })
    }

    /// The message for a value that this field cannot take.
    pub(crate) fn fault(self, text: &str, why: impl std::fmt::Display) -> String {
        let shown: String = text.chars().take(QUOTED_LENGTH).collect();
        let cut = if shown.len() < text.len() { "…" } else { "" };
        format!("{} is '{shown}{cut}': {why}", self.name())
    }
}

/// How the numbers in one column, or in the flags, are written.
#[derive(Clone, Copy)]
pub(crate) struct Notation {
    pub(crate) decimal: Decimal,
    /// The unit of a number that has none of its own.
    pub(crate) unit: Option<Unit>,
}

impl Notation {
    pub(crate) const FLAG: Self = Self { decimal: Decimal::PresumedPoint, unit: None };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_convert_to_shares_and_years() {
        let share = |text| Field::Rate.number(text, Notation::FLAG).ok();
        let years = |text| Field::Maturity.number(text, Notation::FLAG).ok();
        assert_eq!(["3.57%", "-0,5 %", "25bp"].map(share), [0.0357, -0.005, 0.0025].map(Some));
        assert_eq!(["30d", "2W"].map(years), [30.0 / 365.0, 14.0 / 365.0].map(Some));
        assert_eq!(["6 months", "1e-3", "5%"].map(years), [Some(0.5), Some(0.001), None]);
    }
}
