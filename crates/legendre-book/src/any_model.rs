//! A model of one asset or of two, with or without all its values. A book reads and fills both alike.

use std::fmt;
use std::str::FromStr;

use legendre_pricer::charfn_models::{Parameter, PartialModel};
use legendre_pricer::two_assets::{PartialTwoAssetModel, TwoAssetFamily, TwoAssetModel};
use legendre_pricer::{Family, Model, ModelError};

/// Evaluates one expression for either variant.
macro_rules! either {
    ($any:expr, $own:ident => $result:expr) => {
        match $any {
            Assets::One($own) => $result,
            Assets::Two($own) => $result,
        }
    };
}

/// Something of a model of one asset, or the like of a model of two.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Assets<One, Two> {
    One(One),
    Two(Two),
}

pub(crate) type AnyFamily = Assets<Family, TwoAssetFamily>;
pub(crate) type AnyModel = Assets<Model, TwoAssetModel>;
pub(crate) type AnyPartial = Assets<PartialModel, PartialTwoAssetModel>;

impl<One, Two> Assets<One, Two> {
    pub(crate) fn one(&self) -> Option<&One> {
        if let Self::One(one) = self { Some(one) } else { None }
    }
}

impl<One: fmt::Display, Two: fmt::Display> fmt::Display for Assets<One, Two> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        either!(self, own => own.fmt(f))
    }
}

pub(crate) fn is_black_scholes(family: Family) -> bool {
    family.name() == "black-scholes" && family.is_built_in()
}

impl AnyFamily {
    /// Every built-in block, and then every model of two assets.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        let of_two = TwoAssetFamily::all().iter().copied().map(Self::Two);
        Family::all().iter().copied().map(Self::One).chain(of_two)
    }

    pub(crate) fn name(self) -> &'static str {
        either!(self, family => family.name())
    }

    pub(crate) fn summary(self) -> &'static str {
        either!(self, family => family.summary())
    }

    pub(crate) fn parameters(self) -> &'static [Parameter] {
        either!(self, family => family.parameters())
    }

    pub(crate) fn condition(self) -> Option<&'static str> {
        either!(self, family => family.condition())
    }

    pub(crate) fn model(self, values: &[f64]) -> Result<AnyModel, ModelError> {
        match self {
            Self::One(family) => family.model(values).map(Assets::One),
            Self::Two(family) => family.model(values).map(Assets::Two),
        }
    }

    /// The place of a parameter, or an error that suggests the nearest name.
    pub(crate) fn require(self, name: &str) -> Result<usize, ModelError> {
        either!(self, family => family.position(name))
    }

    /// The place of a parameter. Unlike [`require`](Self::require), this spends no time on a suggestion.
    pub(crate) fn position(self, name: &str) -> Option<usize> {
        self.parameters().iter().position(|parameter| parameter.name().eq_ignore_ascii_case(name))
    }
}

impl AnyModel {
    pub(crate) fn family(&self) -> AnyFamily {
        match self {
            Self::One(model) => Assets::One(model.family()),
            Self::Two(model) => Assets::Two(model.family()),
        }
    }

    pub(crate) fn values(&self) -> &[f64] {
        either!(self, model => model.values())
    }

    pub(crate) fn value(&self, name: &str) -> Option<f64> {
        Some(self.values()[self.family().position(name)?])
    }
}

impl AnyPartial {
    pub(crate) fn family(&self) -> AnyFamily {
        match self {
            Self::One(partial) => Assets::One(partial.family()),
            Self::Two(partial) => Assets::Two(partial.family()),
        }
    }

    pub(crate) fn values(&self) -> &[Option<f64>] {
        either!(self, partial => partial.values())
    }

    /// The model, with these values for the parameters that are left out.
    pub(crate) fn fill(&self, values: &[f64]) -> Result<AnyModel, ModelError> {
        match self {
            Self::One(partial) => partial.fill(values).map(Assets::One),
            Self::Two(partial) => partial.fill(values).map(Assets::Two),
        }
    }
}

impl FromStr for AnyPartial {
    type Err = ModelError;

    fn from_str(text: &str) -> Result<Self, ModelError> {
        match TwoAssetFamily::in_text(text) {
            Some(_) => text.parse().map(Self::Two),
            None => text.parse().map(Self::One),
        }
    }
}
