//! The names that the parameters of models go by, in columns and flags.

use std::collections::BTreeSet;
use std::sync::{LazyLock, Mutex, PoisonError};

use legendre_pricer::Family;
use legendre_pricer::charfn_models::{Clock, Parameter};

use crate::any_model::{AnyFamily, Assets};
use crate::notation::name::same_word;

/// The parameter that [`Field::Vol`](super::Field::Vol) fills.
pub(crate) const SIGMA: &str = "sigma";

/// Models whose names, with those of the blocks and the clocks, have every parameter that lacks a
/// number: a date, and lists for which one number stands.
const WITH_LISTS: [&str; 3] =
    ["heston until=?", "regime-switching rates=?", "lifted-heston weights=? speeds=?"];
/// No model string has a name more often than this: 56 rates in each of 8 parts.
const HIGHEST_NUMBER: u16 = 448;

/// The names of the built-in models' and clocks' parameters, each once, in alphabetical order.
///
/// A name that occurs more than once in a model is numbered, as `kappa_2` is. [`parameter_named`] knows
/// all of those too.
pub(crate) fn parameter_names() -> &'static [&'static str] {
    static NAMES: LazyLock<Vec<&str>> = LazyLock::new(|| {
        let lists = WITH_LISTS.iter().filter_map(|name| Family::named(name).ok());
        let of_models =
            AnyFamily::all().chain(lists.map(Assets::One)).flat_map(AnyFamily::parameters);
        let of_clocks = Clock::ALL.iter().flat_map(|clock| clock.parameters());
        Vec::from_iter(of_models.chain(of_clocks).map(Parameter::name).collect::<BTreeSet<_>>())
    });
    &NAMES
}

/// The parameter of some model string that a title or a flag names, in any letter case.
pub(crate) fn parameter_named(text: &str) -> Option<&'static str> {
    let known = |text: &str| parameter_names().iter().copied().find(|name| same_word(name, text));
    let numbered = || {
        let (stem, number) = text.trim().rsplit_once('_')?;
        let number = number.parse().ok().filter(|number| (1..=HIGHEST_NUMBER).contains(number))?;
        let first = || known(&format!("{stem}_1"))?.strip_suffix("_1");
        Some(kept(format!("{}_{number}", known(stem).or_else(first)?)))
    };
    numbered().or_else(|| known(text))
}

/// The one lasting copy of a name. There are only so many.
fn kept(name: String) -> &'static str {
    static KEPT: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    let name = kept.get(&*name).copied().unwrap_or_else(|| name.leak());
    kept.insert(name);
    name
}

#[cfg(test)]
mod tests {
    use super::parameter_named;

    #[test]
    fn only_a_parameter_can_be_numbered() {
        assert_eq!(parameter_named("Kappa_12"), Some("kappa_12"));
        assert_eq!(parameter_named("desk_1"), None);
    }
}
