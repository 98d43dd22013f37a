//! What can be wrong with a model.

use crate::Range;
use crate::text::Short;

/// Why a model could not be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// A parameter, or the maturity, is NaN, infinite or out of range.
    #[error("{name} = {} is outside its valid range, {}", Short(*value), range.describe(name))]
    OutOfRange {
        /// What was given.
        name: &'static str,
        /// Its value.
        value: f64,
        /// The values it may take.
        range: Range,
    },
    /// Each parameter is in range, but together they leave the forward infinite.
    #[error("{model} has no finite forward: it needs {condition}")]
    NoForward {
        /// The model string.
        model: String,
        /// The condition, in terms of the parameters.
        condition: &'static str,
    },
    /// A `Formula` does not give ln m(1) = 0.
    #[error("{model} is not a martingale: ln m(1) = {}, and must be 0", Short(*log_mean))]
    NotMartingale {
        /// The model string.
        model: String,
        /// The real part of ln m(1).
        log_mean: f64,
    },
    /// The wrong number of values was given.
    #[error("{model} takes {expected} parameters, not {given}")]
    Count {
        /// The model's name.
        model: &'static str,
        /// How many parameters it has.
        expected: usize,
        /// How many values were given.
        given: usize,
    },
    /// No model has this name.
    #[error("unknown model {name:?}; {}", advice(*suggestion, known))]
    UnknownModel {
        /// The name as given.
        name: String,
        /// The closest name, if one is close.
        suggestion: Option<&'static str>,
        /// Every name.
        known: Vec<&'static str>,
    },
    /// The model has no parameter of this name.
    #[error("{model} has no parameter {name:?}; {}", advice(*suggestion, known))]
    UnknownParameter {
        /// The model's name.
        model: &'static str,
        /// The name as given.
        name: String,
        /// The closest name, if one is close.
        suggestion: Option<&'static str>,
        /// Every name.
        known: Vec<&'static str>,
    },
    /// A model string leaves out a parameter.
    #[error("{model} needs a value for {name}; its valid range is {}", range.describe(name))]
    Missing {
        /// The model's name.
        model: &'static str,
        /// The parameter.
        name: &'static str,
        /// The values it may take.
        range: Range,
    },
    /// A model string gives a parameter twice.
    #[error("{name} is given twice")]
    Repeated {
        /// The parameter.
        name: &'static str,
    },
    /// The values break a condition of the model other than a finite forward.
    #[error("{model} is not valid unless {condition}")]
    Condition {
        /// The model string, or the part of it that is at fault.
        model: String,
        /// The condition, in words.
        condition: &'static str,
    },
    /// A list is not as long as the others call for, or stands where one number must.
    #[error("{name} has {given} {}, and takes {expected}", if *given == 1 { "entry" } else { "entries" })]
    Length {
        /// The parameter.
        name: &'static str,
        /// How many entries it takes.
        expected: usize,
        /// How many were given.
        given: usize,
    },
    /// No clock has this name.
    #[error("unknown clock {name:?}; {}", advice(*suggestion, known))]
    UnknownClock {
        /// The name as given.
        name: String,
        /// The closest name, if one is close.
        suggestion: Option<&'static str>,
        /// Every name.
        known: Vec<&'static str>,
    },
    /// A clock was given to something other than one Lévy block.
    #[error("{model} takes no clock: only a single Lévy model does, such as nig or kou")]
    NotLevy {
        /// The model's name.
        model: &'static str,
    },
    /// A composition is too large.
    #[error("{rule}")]
    Limit {
        /// The limit, in words.
        rule: &'static str,
    },
    /// A piece of a model string is not `name=number`.
    #[error("cannot read {text:?}: write each parameter as name=number, with a decimal point")]
    Syntax {
        /// The piece.
        text: String,
    },
    /// A model of two assets was named where a model of one is needed.
    #[error("{model} is a model of two assets: it prices only spread and exchange options")]
    TwoAssets {
        /// Its name.
        model: &'static str,
    },
    /// A model of one asset was named where a model of two is needed.
    #[error("{model} is a model of one asset; for two, choose from {}", known.join(", "))]
    OneAsset {
        /// Its name.
        model: &'static str,
        /// The names of the models of two assets.
        known: Vec<&'static str>,
    },
}

fn advice(suggestion: Option<&str>, known: &[&str]) -> String {
    match suggestion {
        Some(name) => format!("did you mean {name}?"),
        None => format!("choose from {}", known.join(", ")),
    }
}
