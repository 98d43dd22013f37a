//! A model from its string, or from the path of a saved fit.

use std::path::Path;
use std::str::FromStr;

use legendre_pricer::charfn_models::PartialModel;
use legendre_pricer::{Curves, Family, Model, ModelError};

use crate::any_model::{AnyModel, AnyPartial, Assets};
use crate::error::{Error, Result};
use crate::notation::units::Unit;
use crate::note::note;
use crate::saved::SavedFit;
use crate::vocabulary::SIGMA;
use crate::{Field, Note};

/// The model that `text` spells, or else the one in the saved fit that it names. Parameters may be
/// percentages. A fit that did not converge adds a warning to `notes`.
pub(crate) fn read_model(text: &str, notes: &mut Vec<Note>) -> Result<Model, Error> {
    let model = read_partial_model(text, notes)?.fill(&[]);
    model.map_err(|error| Error::invalid(Field::Model.fault(text.into(), error)))
}

/// As [`read_model`], for a string that may leave parameters out.
pub(crate) fn read_partial_model(text: &str, notes: &mut Vec<Note>) -> Result<PartialModel> {
    read(text, notes, |model| model)
}

/// The same for a model of one asset or of two.
pub(crate) fn read_any_model(text: &str, notes: &mut Vec<Note>) -> Result<AnyPartial> {
    read(text, notes, Assets::One)
}

fn read<P: FromStr<Err = ModelError>>(
    text: &str,
    notes: &mut Vec<Note>,
    of_fit: fn(PartialModel) -> P,
) -> Result<P> {
    let model = match without_percentages(text).parse() {
        Ok(model) => Ok(model),
        Err(_) if is_path(text) => FittedModel::open(text).map(|fit| {
            notes.extend(fit.warning.map(|warning| note!(Doubt, "{warning}")));
            of_fit((&fit.model).into())
        }),
        Err(error) => Err(Error::invalid(error)),
    };
    model.map_err(|error| Error::new(error.kind(), Field::Model.fault(text.into(), error)))
}

/// What pricing needs of a saved fit.
pub(crate) struct FittedModel {
    pub(crate) model: Model,
    /// Its market, or why it has none.
    pub(crate) market: Result<FittedMarket>,
    /// What to tell whoever uses its model, if it did not converge.
    pub(crate) warning: Option<String>,
}

/// The forwards and discount factors that a model was fitted to.
#[derive(Clone)]
pub(crate) struct FittedMarket {
    pub(crate) curves: Curves,
    /// Whether the curves start from the chain's own spot, rather than from an estimate.
    pub(crate) has_spot: bool,
    /// The cash dividends that its forwards allow for.
    pub(crate) cash_dividends: Vec<(f64, f64)>,
}

impl FittedModel {
    pub(crate) fn open(path: &str) -> Result<Self> {
        let saved =
            SavedFit::open(path).map_err(|error| error.during("cannot read the saved fit"))?;
        Ok(Self::new(&saved, path))
    }

    /// `name` is what messages call it.
    pub(crate) fn new(saved: &SavedFit, name: &str) -> Self {
        let warning = (!saved.converged()).then(|| {
            format!("the fit {name} did not converge, so its model may not match the quotes")
        });
        let market = saved.curves().map(|curves| FittedMarket {
            curves: curves.clone(),
            has_spot: saved.spot().is_some(),
            cash_dividends: saved.cash_dividends().to_vec(),
        });
        Self { model: saved.model().clone(), market, warning }
    }
}

/// The warning for the model that `text` spells, if its volatility has probably lost a percent sign.
pub(crate) fn doubt_sigma(model: &AnyModel, text: &str) -> Option<String> {
    let sigma = model.value(SIGMA).filter(|_| !text.contains('%'))?;
    Field::Vol.doubt(sigma.into(), sigma)
}

/// A model string with each `20%` written as `0.2`.
pub(crate) fn without_percentages(text: &str) -> String {
    let pieces = text.split_inclusive('%').map(|piece| {
        let plain = || {
            let (before, number) = piece.strip_suffix('%')?.split_at(piece.rfind(['=', '/'])? + 1);
            let value = number.trim().replace('−', "-").parse().ok()?;
            Some(format!("{before}{:e} ", Unit::Percent.convert(value)))
        };
        plain().unwrap_or_else(|| piece.into())
    });
    pieces.collect()
}

/// Whether `text`, which is not a model, is meant as a path. A bare model name is not, even if a
/// file happens to have it.
pub(crate) fn is_path(text: &str) -> bool {
    let is_name = Family::named(text).is_ok();
    let looks_it = text.ends_with(".json") || text.contains(['/', '\\']) && !text.contains('=');
    looks_it || !is_name && Path::new(text).is_file()
}
