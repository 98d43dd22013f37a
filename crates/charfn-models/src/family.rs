//! A model without its values.

use std::any::TypeId;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::str::FromStr;
use std::sync::LazyLock;

use crate::compose::{Compensator, Recipe};
use crate::model::Numeraire;
use crate::text::{closest, is_same_name, quoted};
use crate::transform::{Erased, Transform};
use crate::two_assets::TwoAssetFamily;
use crate::{Formula, Model, ModelError, Parameter, PartialModel, models, values};

/// Other spellings of the built-in models' names.
const SPELLINGS: [(&str, &str); 3] = [
    ("generalized-hyperbolic", "generalised-hyperbolic"),
    ("schöbel-zhu", "schobel-zhu"),
    ("schoebel-zhu", "schobel-zhu"),
];

/// A kind of model, such as Heston's, before its parameters have values.
///
/// ```
/// use charfn_models::Family;
///
/// let kou = Family::named("kou")?;
/// let names: Vec<_> = kou.parameters().iter().map(|p| p.name()).collect();
/// assert_eq!(names, ["sigma", "lambda", "p", "eta1", "eta2"]);
/// let model = kou.model(&[0.16, 1.0, 0.4, 10.0, 5.0])?;
/// assert_eq!(model.family().to_string().parse(), Ok(kou));
/// # Ok::<(), charfn_models::ModelError>(())
/// ```
#[derive(Clone, Copy)]
pub struct Family(pub(crate) &'static Definition);

/// What tells a family from every other.
pub(crate) enum Origin {
    Formula(fn() -> TypeId),
    Composed(&'static Recipe),
}

pub(crate) struct Definition {
    pub(crate) origin: Origin,
    pub(crate) name: &'static str,
    pub(crate) summary: &'static str,
    pub(crate) parameters: &'static [Parameter],
    pub(crate) condition: Option<&'static str>,
    pub(crate) levy: bool,
    pub(crate) laws_tested: bool,
    pub(crate) continuous_phase: bool,
    /// Whether its transform is solved to a [tolerance](Model::tolerance).
    pub(crate) numerical: bool,
    pub(crate) normal_jumps: Option<usize>,
    /// Only a Lévy formula has one.
    pub(crate) compensator: Option<Compensator>,
    pub(crate) transform: &'static dyn Transform,
}

impl Definition {
    /// That of a built-in model that is solved numerically, without its name and parameters.
    pub(crate) const fn numerical(id: fn() -> TypeId, transform: &'static dyn Transform) -> Self {
        Self {
            origin: Origin::Formula(id),
            name: "",
            summary: "",
            parameters: &[],
            condition: None,
            levy: false,
            laws_tested: true,
            continuous_phase: true,
            numerical: true,
            normal_jumps: None,
            compensator: None,
            transform,
        }
    }
}

impl Family {
    /// The family that a formula defines.
    pub const fn of<F: Formula>() -> Self {
        Self(
            &const {
                Definition {
                    origin: Origin::Formula(TypeId::of::<F>),
                    name: F::NAME,
                    summary: F::SUMMARY,
                    parameters: F::PARAMETERS,
                    condition: F::CONDITION,
                    levy: F::LEVY,
                    laws_tested: F::LAWS_TESTED,
                    continuous_phase: F::CONTINUOUS_PHASE,
                    numerical: false,
                    normal_jumps: F::NORMAL_JUMPS,
                    compensator: if F::LEVY { Some(Compensator::of::<F>()) } else { None },
                    transform: &Erased::<F>(PhantomData),
                }
            },
        )
    }

    /// The built-in blocks, of which [sums](Self::sum) and models [on a clock](Self::on_clock) are made.
    /// One that takes lists is here with two states or factors.
    pub fn all() -> &'static [Self] {
        static ALL: LazyLock<Vec<Family>> = LazyLock::new(models::all);
        &ALL
    }

    /// The family of this name, in any letter case, with `-` or `_` or neither.
    ///
    /// That is a built-in block, or a model string without numbers, such as `heston + nig @ cir` or
    /// `regime-switching sigma=?/?/?`. See `PartialModel` for one with some.
    ///
    /// # Errors
    ///
    /// [`ModelError::UnknownModel`], with a suggestion if a name is close; and the errors of a model
    /// string, if it joins several names or has a `?`.
    pub fn named(name: &str) -> Result<Self, ModelError> {
        if name.contains(['+', '@']) && !name.contains('=') || name.contains('?') {
            let partial: PartialModel = name.parse()?;
            if partial.values().iter().all(Option::is_none) {
                return Ok(partial.family());
            }
        }
        Self::block(name)
    }

    /// The built-in block of this name.
    pub(crate) fn block(name: &str) -> Result<Self, ModelError> {
        let find =
            |name| Self::all().iter().copied().find(|family| is_same_name(family.name(), name));
        let respelt = || find(SPELLINGS.iter().find(|pair| is_same_name(pair.0, name))?.1);
        find(name).or_else(respelt).ok_or_else(|| {
            if let Some(family) = TwoAssetFamily::in_text(name) {
                return ModelError::TwoAssets { model: family.name() };
            }
            let known: Vec<_> = Self::all().iter().map(|family| family.name()).collect();
            ModelError::UnknownModel {
                name: quoted(name),
                suggestion: closest(name, &known),
                known,
            }
        })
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

    /// Where the parameter of this name, in any letter case, stands among them.
    ///
    /// # Errors
    ///
    /// [`ModelError::UnknownParameter`], with a suggestion if a name is close.
    pub fn position(self, name: &str) -> Result<usize, ModelError> {
        position(self.name(), self.parameters(), name)
    }

    /// What the parameters must meet together, in words. Most such conditions keep the forward finite.
    pub fn condition(self) -> Option<&'static str> {
        self.0.condition
    }

    /// Whether increments are independent and stationary.
    pub fn is_levy(self) -> bool {
        self.0.levy
    }

    /// Whether this crate defines all of it, as opposed to a `Formula` from elsewhere.
    pub fn is_built_in(self) -> bool {
        match self.recipe() {
            Some(Recipe::Sum(parts)) => parts.iter().all(|part| part.is_built_in()),
            Some(Recipe::Clocked(inner, _) | Recipe::Forward(inner, _)) => inner.is_built_in(),
            Some(Recipe::Listed(_)) => true,
            None => {
                let formulas = || Self::all().iter().copied().filter(|f| f.recipe().is_none());
                let later = |numeraire| formulas().filter_map(move |f| f.forward_start(numeraire));
                let later = later(Numeraire::Asset).chain(later(Numeraire::Cash));
                formulas().chain(later).any(|f| f == self)
            }
        }
    }

    /// The model with these values, in the order of [`parameters`](Self::parameters).
    ///
    /// # Errors
    ///
    /// As [`Model::new`].
    pub fn model(self, values: &[f64]) -> Result<Model, ModelError> {
        Model::validated(self, values)
    }

    /// The same for values of which some may be missing.
    pub(crate) fn complete(self, values: &[Option<f64>]) -> Result<Model, ModelError> {
        self.model(&values::complete(self.name(), self.parameters(), values)?)
    }

    /// What it is made of, if it is made at run time.
    pub(crate) fn recipe(self) -> Option<&'static Recipe> {
        match self.0.origin {
            Origin::Formula(_) => None,
            Origin::Composed(recipe) => Some(recipe),
        }
    }

    /// See [`Formula::forward_start`]. A formula that takes lists names no parameters.
    pub(crate) fn forward_start(self, numeraire: Numeraire) -> Option<Self> {
        let forward = self.0.transform.forward_start(self, numeraire)?;
        let takes_lists = forward.parameters().is_empty() && self.parameters().is_empty();
        (takes_lists || forward.parameters().len() == self.parameters().len() + 1)
            .then_some(forward)
    }
}

/// Where the parameter of this name stands among those of a model or a clock.
pub(crate) fn position(
    model: &'static str,
    parameters: &[Parameter],
    name: &str,
) -> Result<usize, ModelError> {
    let names = || parameters.iter().map(Parameter::name);
    names().position(|known| known.eq_ignore_ascii_case(name)).ok_or_else(|| {
        let known: Vec<_> = names().collect();
        // Of the numbered parameters that a name stands for, none is the likeliest.
        let is_stem =
            names().any(|known| known.strip_suffix("_2").is_some_and(|stem| stem == name));
        let suggestion = closest(name, &known).filter(|_| !is_stem);
        ModelError::UnknownParameter { model, name: quoted(name), suggestion, known }
    })
}

impl PartialEq for Family {
    fn eq(&self, other: &Self) -> bool {
        match (&self.0.origin, &other.0.origin) {
            (Origin::Formula(own), Origin::Formula(other)) => own() == other(),
            _ => std::ptr::eq(self.0, other.0),
        }
    }
}

impl Eq for Family {}

impl Hash for Family {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self.0.origin {
            Origin::Formula(id) => id().hash(state),
            Origin::Composed(_) => std::ptr::hash(self.0, state),
        }
    }
}

impl FromStr for Family {
    type Err = ModelError;

    /// As [`Family::named`].
    fn from_str(name: &str) -> Result<Self, ModelError> {
        Self::named(name)
    }
}

impl fmt::Display for Family {
    /// Its name.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Family").field(&self.name()).finish()
    }
}
