//! A barrier, and what crossing it does.

use std::fmt;
use std::str::FromStr;

use crate::error::{AMOUNTS, amount, require};
use crate::{Error, UnknownName};

/// On which side a barrier lies, and whether reaching it ends the option or starts it.
///
/// A barrier that is watched continuously counts every time as a date, today included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Knock {
    /// Pays unless the asset is at or below the barrier on some date.
    DownOut,
    /// Pays unless the asset is at or above the barrier on some date.
    UpOut,
    /// Pays only if the asset is at or below the barrier on some date.
    DownIn,
    /// Pays only if the asset is at or above the barrier on some date.
    UpIn,
    /// Pays unless the asset is at or beyond either of two barriers on some date.
    DoubleOut,
    /// Pays only if the asset is at or beyond either of two barriers on some date.
    DoubleIn,
}

impl Knock {
    /// Every kind with one level, for [`Barrier::new`].
    pub const ALL: &[Self] = &[Self::DownOut, Self::UpOut, Self::DownIn, Self::UpIn];
    /// Every kind with two, for [`Barrier::double`].
    pub const DOUBLE: &[Self] = &[Self::DoubleOut, Self::DoubleIn];

    /// Its name, such as `down-out`, which is how it displays and parses.
    pub fn name(self) -> &'static str {
        match self {
            Self::DownOut => "down-out",
            Self::UpOut => "up-out",
            Self::DownIn => "down-in",
            Self::UpIn => "up-in",
            Self::DoubleOut => "double-out",
            Self::DoubleIn => "double-in",
        }
    }

    pub(crate) fn is_in(self) -> bool {
        matches!(self, Self::DownIn | Self::UpIn | Self::DoubleIn)
    }
}

impl FromStr for Knock {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        UnknownName::find("knock", text, &[Self::ALL, Self::DOUBLE].concat(), Self::name)
    }
}

impl fmt::Display for Knock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// One or two levels of the asset's price, what reaching one does, and any rebate.
///
/// ```
/// use legendre_pricer::exotic::{Barrier, Knock};
///
/// let single = Barrier::new(Knock::DownOut, 80.0)?;
/// let double = Barrier::double(Knock::DoubleOut, 80.0, 120.0)?.with_rebate(2.0)?;
/// # Ok::<(), legendre_pricer::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Barrier {
    knock: Knock,
    level: f64,
    upper_level: Option<f64>,
    rebate: f64,
}

impl Barrier {
    /// A barrier at a level.
    ///
    /// # Errors
    ///
    /// Unless the level is from 10⁻¹⁰⁰ to 10¹⁰⁰, and the kind has [one level](Knock::ALL).
    pub fn new(knock: Knock, level: f64) -> Result<Self, Error> {
        if Knock::DOUBLE.contains(&knock) {
            return Err(Error::Unsupported { reason: "a double barrier needs two levels" });
        }
        Ok(Self { knock, level: amount("barrier", level)?, upper_level: None, rebate: 0.0 })
    }

    /// A barrier on each side.
    ///
    /// # Errors
    ///
    /// Unless each level is from 10⁻¹⁰⁰ to 10¹⁰⁰, the upper is above the lower, and the kind has
    /// [two levels](Knock::DOUBLE).
    pub fn double(knock: Knock, lower: f64, upper: f64) -> Result<Self, Error> {
        if !Knock::DOUBLE.contains(&knock) {
            let reason = "only a double-out or double-in barrier has an upper_barrier";
            return Err(Error::Unsupported { reason });
        }
        let (level, upper) = (amount("barrier", lower)?, amount("upper_barrier", upper)?);
        require(upper > level, "upper_barrier", upper, "above barrier, which is the lower level")?;
        Ok(Self { knock, level, upper_level: Some(upper), rebate: 0.0 })
    }

    /// The same with an amount of cash that is paid in place of the payoff. A knock-out pays it
    /// when it is found knocked, and a knock-in pays it at maturity if it never was.
    ///
    /// # Errors
    ///
    /// Unless the rebate is from 0 to 10¹⁰⁰.
    pub fn with_rebate(self, rebate: f64) -> Result<Self, Error> {
        let valid = (0.0..=*AMOUNTS.end()).contains(&rebate);
        Ok(Self { rebate: require(valid, "rebate", rebate, "from 0 to 1e100")?, ..self })
    }

    /// What reaching it does.
    pub fn knock(self) -> Knock {
        self.knock
    }

    /// Its level, or the lower of two.
    pub fn level(self) -> f64 {
        self.level
    }

    /// The upper level of a double barrier.
    pub fn upper_level(self) -> Option<f64> {
        self.upper_level
    }

    /// Its rebate, which is 0 unless one was [given](Self::with_rebate).
    pub fn rebate(self) -> f64 {
        self.rebate
    }

    /// Its lower level and its upper one. It is not reached at the prices between them.
    pub(crate) fn sides(self) -> [Option<f64>; 2] {
        match self.knock {
            Knock::UpOut | Knock::UpIn => [None, Some(self.level)],
            _ => [Some(self.level), self.upper_level],
        }
    }

    pub(crate) fn is_reached_at(self, spot: f64) -> bool {
        let [lower, upper] = self.sides();
        lower.is_some_and(|lower| spot <= lower) || upper.is_some_and(|upper| spot >= upper)
    }

    pub(crate) fn without_rebate(self) -> Self {
        Self { rebate: 0.0, ..self }
    }

    /// The knock-out at the same levels, with no rebate.
    pub(crate) fn knock_out(self) -> Self {
        let knock = match self.knock {
            Knock::DownIn => Knock::DownOut,
            Knock::UpIn => Knock::UpOut,
            Knock::DoubleIn => Knock::DoubleOut,
            out => out,
        };
        Self { knock, ..self.without_rebate() }
    }
}
