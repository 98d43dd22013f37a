//! A family of two assets with its values, and its model string.

use std::fmt;
use std::str::FromStr;

use super::{TwoAssetFamily, TwoAssetFormula, TwoAssetLaw};
use crate::compose::List;
use crate::text::{name_and_pairs, read_pairs, write_pairs};
use crate::transform::check_drift;
use crate::{ModelError, Parameter, Range, values};

/// A model of two assets with valid parameters.
///
/// Make one with a constructor such as [`TwoAssetModel::heston`], by parsing a model string, or from your
/// own [`TwoAssetFormula`]. It displays as a model string, which parses back exactly if it is built in.
#[derive(Clone, Debug, PartialEq)]
pub struct TwoAssetModel {
    family: TwoAssetFamily,
    values: Vec<f64>,
}

impl TwoAssetModel {
    /// The model that a formula defines, with these values.
    ///
    /// # Errors
    ///
    /// If the count is wrong, a value is outside its parameter's range, the values break the formula's
    /// condition, or the formula does not vanish at (1, 0) and (0, 1).
    pub fn new<F: TwoAssetFormula>(values: &[f64]) -> Result<Self, ModelError> {
        TwoAssetFamily::of::<F>().model(values)
    }

    pub(super) fn validated(family: TwoAssetFamily, values: &[f64]) -> Result<Self, ModelError> {
        values::check(family.name(), family.parameters(), values)?;
        let model = Self { family, values: values.to_vec() };
        if !(family.0.is_valid)(values) {
            let condition = family.condition().unwrap_or("it has other parameters");
            return Err(ModelError::Condition { model: model.to_string(), condition });
        }
        if !family.is_built_in() {
            for point in [[1.0, 0.0], [0.0, 1.0]] {
                check_drift(&model, model.at(1.0)?.log_moment_with_error(point))?;
            }
        }
        Ok(model)
    }

    /// The kind of model this is.
    pub fn family(&self) -> TwoAssetFamily {
        self.family
    }

    /// The parameters' values, in the order of [`TwoAssetFamily::parameters`].
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The value of the parameter of this name.
    pub fn value(&self, name: &str) -> Option<f64> {
        self.family.position(name).ok().map(|index| self.values[index])
    }

    /// The joint distribution of X₁ and X₂ at a maturity in years.
    ///
    /// # Errors
    ///
    /// Unless the maturity is finite and at least 0.
    pub fn at(&self, maturity: f64) -> Result<TwoAssetLaw<'_>, ModelError> {
        Range::at_least(0.0).check("maturity", maturity)?;
        Ok(TwoAssetLaw { model: self, maturity })
    }
}

/// The string of a model of two assets that may leave parameters out, or open with `?`. It is used as a
/// `PartialModel` is.
///
/// ```
/// use charfn_models::two_assets::{PartialTwoAssetModel, TwoAssetModel};
///
/// let partial: PartialTwoAssetModel = "black-scholes-2 sigma2=0.1".parse()?;
/// assert_eq!(partial.fill(&[0.2, 0.5]), TwoAssetModel::black_scholes(0.2, 0.1, 0.5));
/// # Ok::<(), charfn_models::ModelError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct PartialTwoAssetModel {
    family: TwoAssetFamily,
    values: List,
}

impl PartialTwoAssetModel {
    /// The kind of model this is.
    pub fn family(&self) -> TwoAssetFamily {
        self.family
    }

    /// The value of each parameter that has one. They are not checked until the model is filled.
    pub fn values(&self) -> &[Option<f64>] {
        &self.values
    }

    /// The parameters that have no value, each with its place among all.
    pub fn open(&self) -> impl Iterator<Item = (usize, &'static Parameter)> {
        values::open(self.family.parameters(), &self.values)
    }

    /// The model with these values for the [`open`](Self::open) parameters.
    ///
    /// # Errors
    ///
    /// As `PartialModel::fill`.
    pub fn fill(&self, values: &[f64]) -> Result<TwoAssetModel, ModelError> {
        let (family, all) = (self.family, values::filled(&self.values, values));
        family.model(&values::complete(family.name(), family.parameters(), &all)?)
    }
}

impl From<&TwoAssetModel> for PartialTwoAssetModel {
    fn from(model: &TwoAssetModel) -> Self {
        Self { family: model.family, values: model.values.iter().copied().map(Some).collect() }
    }
}

impl FromStr for PartialTwoAssetModel {
    type Err = ModelError;

    /// Reads as [`TwoAssetModel`] does.
    fn from_str(text: &str) -> Result<Self, ModelError> {
        let (name, pairs) = name_and_pairs(text);
        let family = TwoAssetFamily::named(&name)?;
        Ok(Self { family, values: read_pairs(family.name(), family.parameters(), &pairs)? })
    }
}

impl FromStr for TwoAssetModel {
    type Err = ModelError;

    /// Reads a built-in model's name and its `name=value` pairs, in any order and letter case, separated
    /// by spaces or commas.
    fn from_str(text: &str) -> Result<Self, ModelError> {
        text.parse::<PartialTwoAssetModel>()?.fill(&[])
    }
}

impl fmt::Display for TwoAssetModel {
    /// The model string.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.family.name())?;
        write_pairs(f, self.family.parameters(), &self.values)
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for TwoAssetModel {
    /// As its model string. A model that is not built in is refused.
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        crate::text::serialize(self, self.family.is_built_in(), serializer)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for TwoAssetModel {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}
