//! A model as a flag or a cell gives it: a saved fit, or a string that may leave parameters out.

use std::sync::Arc;

use legendre_pricer::ModelError;
use legendre_pricer::charfn_models::Parameter;

use super::files::Files;
use crate::any_model::{AnyFamily, AnyModel, AnyPartial, Assets};
use crate::model::{self, FittedModel};
use crate::{Decimal, Field};

#[derive(Clone)]
pub(super) struct Template {
    pub(super) partial: AnyPartial,
    /// The model, if no parameter is left out.
    pub(super) model: Option<AnyModel>,
    pub(super) fit: Option<Arc<FittedModel>>,
}

impl Template {
    /// What `text` spells or names, in a table whose decimal mark is `decimal`.
    pub(super) fn read(text: &str, decimal: Decimal, files: &Files) -> Result<Self, String> {
        let with_points = || Self::parse(&with_decimal_points(text)).ok();
        let template = Self::parse(text).or_else(|error| {
            if let Some(template) = (decimal == Decimal::Comma).then(with_points).flatten() {
                return Ok(template);
            }
            if !files.has_fit(text) && !model::is_path(text) {
                return Err(error.to_string());
            }
            let fit = files.fit(text)?;
            Ok(Self {
                partial: Assets::One((&fit.model).into()),
                model: Some(Assets::One(fit.model.clone())),
                fit: Some(fit),
            })
        });
        template.map_err(|why| Field::Model.fault(text.into(), why))
    }

    pub(super) fn parse(text: &str) -> Result<Self, ModelError> {
        let partial: AnyPartial = model::without_percentages(text).parse()?;
        let model =
            partial.values().iter().all(Option::is_some).then(|| partial.fill(&[])).transpose()?;
        Ok(Self { partial, model, fit: None })
    }

    pub(super) fn family(&self) -> AnyFamily {
        self.partial.family()
    }

    /// The parameters that it leaves out.
    pub(super) fn lacking(&self) -> impl Iterator<Item = &'static Parameter> {
        let all = self.family().parameters().iter().zip(self.partial.values());
        all.filter(|(_, value)| value.is_none()).map(|(parameter, _)| parameter)
    }

    pub(super) fn lacks(&self, name: &str) -> bool {
        self.lacking().any(|parameter| parameter.name() == name)
    }
}

/// A model string with its decimal commas, which unlike separators come before a digit, as points.
fn with_decimal_points(model: &str) -> String {
    let is_decimal = |at: usize| model[at + 1..].starts_with(|c: char| c.is_ascii_digit());
    model.char_indices().map(|(at, c)| if c == ',' && is_decimal(at) { '.' } else { c }).collect()
}
