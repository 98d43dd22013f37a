//! A model of two assets without its values.

use std::any::TypeId;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use charfn_simd::{Block, ComplexBlock};

use super::{BUILT_IN, TwoAssetFormula, TwoAssetModel};
use crate::family::position;
use crate::text::{closest, is_same_name, name_and_pairs, quoted};
use crate::{Family, ModelError, Parameter, evaluate};

pub(super) type Request<'a> = evaluate::Request<'a, [ComplexBlock; 2]>;

/// A kind of model of two assets, before its parameters have values.
#[derive(Clone, Copy)]
pub struct TwoAssetFamily(pub(super) &'static Definition);

/// A formula with its type erased.
pub(super) struct Definition {
    id: fn() -> TypeId,
    name: &'static str,
    summary: &'static str,
    parameters: &'static [Parameter],
    condition: Option<&'static str>,
    pub(super) is_valid: fn(&[f64]) -> bool,
    pub(super) has_moment: fn(&[f64], f64, f64, f64) -> bool,
    pub(super) values: fn(Request<'_>),
    pub(super) errors: fn(Request<'_>, &mut [Block]),
    pub(super) gradients: fn(Request<'_>, &mut [ComplexBlock]),
    pub(super) slope_errors: fn(Request<'_>, &[f64], &mut [Block]),
}

impl TwoAssetFamily {
    /// The family that a formula defines.
    pub const fn of<F: TwoAssetFormula>() -> Self {
        Self(
            &const {
                Definition {
                    id: TypeId::of::<F>,
                    name: F::NAME,
                    summary: F::SUMMARY,
                    parameters: F::PARAMETERS,
                    condition: F::CONDITION,
                    is_valid: F::is_valid,
                    has_moment: F::has_moment,
                    values: evaluate::values::<F, _>,
                    errors: evaluate::errors::<F, _>,
                    gradients: evaluate::gradients::<F, _>,
                    slope_errors: evaluate::slope_errors::<F, _>,
                }
            },
        )
    }

    /// The built-in families.
    pub fn all() -> &'static [Self] {
        &BUILT_IN
    }

    /// The built-in family of this name, in any letter case, with `-` or `_` or neither.
    ///
    /// # Errors
    ///
    /// [`ModelError::OneAsset`] for a model of one asset, and otherwise [`ModelError::UnknownModel`].
    pub fn named(name: &str) -> Result<Self, ModelError> {
        Self::find(name).ok_or_else(|| {
            let known: Vec<_> = Self::all().iter().map(|family| family.name()).collect();
            match Family::named(name) {
                Ok(family) => ModelError::OneAsset { model: family.name(), known },
                Err(_) => {
                    let suggestion = closest(name, &known);
                    ModelError::UnknownModel { name: quoted(name), suggestion, known }
                }
            }
        })
    }

    /// The built-in family whose name a model string begins with, if any. A program that accepts models of
    /// one asset and of two asks this first, to know which kind to parse.
    pub fn in_text(text: &str) -> Option<Self> {
        Self::find(&name_and_pairs(text).0)
    }

    fn find(name: &str) -> Option<Self> {
        Self::all().iter().copied().find(|family| is_same_name(family.name(), name))
    }

    /// Its name in a model string.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// What it is, in a phrase.
    pub fn summary(self) -> &'static str {
        self.0.summary
    }

    /// Its parameters, in the order that values take.
    pub fn parameters(self) -> &'static [Parameter] {
        self.0.parameters
    }

    /// As [`Family::position`].
    pub fn position(self, name: &str) -> Result<usize, ModelError> {
        position(self.name(), self.parameters(), name)
    }

    /// What the parameters must meet together, in words.
    pub fn condition(self) -> Option<&'static str> {
        self.0.condition
    }

    /// Whether this crate defines it.
    pub fn is_built_in(self) -> bool {
        Self::all().contains(&self)
    }

    /// The model with these values, in the order of [`parameters`](Self::parameters).
    ///
    /// # Errors
    ///
    /// As [`TwoAssetModel::new`].
    pub fn model(self, values: &[f64]) -> Result<TwoAssetModel, ModelError> {
        TwoAssetModel::validated(self, values)
    }
}

impl PartialEq for TwoAssetFamily {
    fn eq(&self, other: &Self) -> bool {
        (self.0.id)() == (other.0.id)()
    }
}

impl Eq for TwoAssetFamily {}

impl Hash for TwoAssetFamily {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.0.id)().hash(state);
    }
}

impl FromStr for TwoAssetFamily {
    type Err = ModelError;

    /// As [`TwoAssetFamily::named`].
    fn from_str(name: &str) -> Result<Self, ModelError> {
        Self::named(name)
    }
}

impl fmt::Display for TwoAssetFamily {
    /// Its name.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for TwoAssetFamily {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("TwoAssetFamily").field(&self.name()).finish()
    }
}
