//! The Greeks that a book can have columns for, and which of them a request asks for.

use std::fmt;

use legendre_pricer::{Family, Greek};

use crate::Note;
use crate::any_model::{AnyFamily, is_black_scholes};
use crate::error::{Result, refuse};
use crate::notation::name;
use crate::note::note;
use crate::vocabulary::parameter_named;

/// What the column of a sensitivity has before its parameter's name.
const SENSITIVITY_PREFIX: &str = "d_";

/// A Greek as a column of a book. It prints as that column's name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum GreekColumn {
    Delta,
    Gamma,
    Theta,
    Rho,
    /// The derivative of the Black-Scholes price in the row's own implied volatility.
    Vega,
    Delta2,
    Gamma2,
    CrossGamma,
    /// The derivative in the parameter of this name.
    Sensitivity(&'static str),
}

impl GreekColumn {
    /// Those that every model has.
    pub(super) const OF_MARKET: [Self; 4] = [Self::Delta, Self::Gamma, Self::Theta, Self::Rho];
    /// Those of a spread in its second asset, and in both.
    pub(super) const OF_SPREADS: [Self; 3] = [Self::Delta2, Self::Gamma2, Self::CrossGamma];

    /// Whether a model of this family has what it is the derivative in.
    pub(super) fn applies_to(self, family: AnyFamily) -> bool {
        match self {
            Self::Sensitivity(name) => family.position(name).is_some(),
            _ => !Self::OF_SPREADS.contains(&self) || family.one().is_none(),
        }
    }

    /// The one called `text`, in any letter case. Unless the rows `have_models`, only those of Black and
    /// Scholes are known.
    fn named(text: &str, have_models: bool) -> Result<Self> {
        let of_spreads = Self::OF_SPREADS.into_iter().filter(|_| have_models);
        let known = Self::OF_MARKET.into_iter().chain([Self::Vega]).chain(of_spreads);
        let lower = text.trim().to_ascii_lowercase();
        let parameter = lower.strip_prefix(SENSITIVITY_PREFIX).filter(|_| have_models);
        let sensitivity = parameter.and_then(parameter_named).map(Self::Sensitivity);
        let own = known.clone().find(|greek| name::same_word(&greek.to_string(), text));
        if let Some(greek) = own.or(sensitivity) {
            return Ok(greek);
        }
        let names: Vec<_> = known.map(|greek| greek.to_string()).collect();
        let others = if have_models { ", or d_NAME for a parameter of the model" } else { "" };
        refuse!(Invalid, "--greeks has '{text}': expected one of {}{others}", names.join(", "))
    }
}

impl fmt::Display for GreekColumn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Delta => "delta",
            Self::Gamma => "gamma",
            Self::Theta => "theta",
            Self::Rho => "rho",
            Self::Vega => "vega",
            Self::Delta2 => "delta2",
            Self::Gamma2 => "gamma2",
            Self::CrossGamma => "cross_gamma",
            Self::Sensitivity(parameter) => return write!(f, "{SENSITIVITY_PREFIX}{parameter}"),
        })
    }
}

/// The Greeks that a request asks for.
#[derive(Clone, Debug)]
pub(super) enum GreekChoice {
    All,
    /// Only these, each once, in the order of their columns. There may be none.
    Only(Vec<GreekColumn>),
}

impl GreekChoice {
    pub(super) const NONE: Self = Self::Only(Vec::new());

    pub(super) fn named(
        names: impl IntoIterator<Item = impl AsRef<str>>,
        have_models: bool,
    ) -> Result<Self> {
        let mut greeks = Vec::new();
        for name in names {
            let greek = GreekColumn::named(name.as_ref(), have_models)?;
            greeks.extend((!greeks.contains(&greek)).then_some(greek));
        }
        Ok(Self::Only(greeks))
    }

    pub(super) fn is_empty(&self) -> bool {
        matches!(self, Self::Only(greeks) if greeks.is_empty())
    }

    pub(super) fn has(&self, greek: GreekColumn) -> bool {
        match self {
            Self::All => true,
            Self::Only(greeks) => greeks.contains(&greek),
        }
    }

    /// A warning for each that was asked for by name, and that none of a book's `families` has.
    pub(super) fn review(&self, families: &[AnyFamily], notes: &mut Vec<Note>) {
        let Self::Only(greeks) = self else { return };
        for greek in
            greeks.iter().filter(|greek| !families.iter().any(|&own| greek.applies_to(own)))
        {
            notes.push(note!(Gap, "--greeks has {greek}, but no model of the book has that Greek"));
        }
    }

    /// What a pricer must find for them under a model of this family. Vega is among its Greeks only
    /// under Black-Scholes, where it is the one sensitivity.
    pub(super) fn for_pricer(&self, family: Family) -> Vec<Greek> {
        let has_vega = self.has(GreekColumn::Vega) && is_black_scholes(family);
        let of_market = [Greek::Delta, Greek::Gamma, Greek::Theta, Greek::Rho].into_iter();
        let of_market = of_market.zip(GreekColumn::OF_MARKET).filter(|own| self.has(own.1));
        let parameters = family.parameters().iter().enumerate();
        let parameters =
            parameters.filter(|own| has_vega || self.has(GreekColumn::Sensitivity(own.1.name())));
        of_market.map(|own| own.0).chain(parameters.map(|own| Greek::Parameter(own.0))).collect()
    }
}
