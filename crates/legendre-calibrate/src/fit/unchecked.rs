//! A fit as `serde` reads it, and the checks that give it the promises of one that was computed.

use legendre_pricer::Model;
use serde::Deserialize;

use super::{FittedParameter, Status};
use crate::error::{Error, require};
use crate::loss::{Loss, Weights};
use crate::quote::Quote;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Fit {
    model: Model,
    parameters: Vec<Parameter>,
    residuals: Vec<Residual>,
    converged: bool,
    is_cut_short: bool,
    iterations: usize,
    loss: Loss,
    weights: Weights,
    weighted_error: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Parameter {
    name: String,
    value: f64,
    standard_error: Option<f64>,
    status: Status,
    degrees_of_freedom: usize,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Residual {
    quote: Quote,
    model_vol: f64,
    model_price: f64,
}

impl TryFrom<Fit> for super::Fit {
    type Error = Box<dyn std::error::Error>;

    fn try_from(read: Fit) -> Result<Self, Self::Error> {
        let Fit { model, converged, is_cut_short, iterations, loss, weights, .. } = read;
        let own = FittedParameter::all_fixed(&model);
        let named = read.parameters.iter().map(|read| (read.name.as_str(), read.value));
        if !named.eq(own.iter().map(|own| (own.name, own.value))) {
            return Err(format!("the parameters are not those of {model}").into());
        }
        if !read.residuals.iter().any(|residual| residual.quote.weight() > 0.0) {
            return Err(Error::NoQuotes.into());
        }
        let parameters = read.parameters.into_iter().zip(own).map(|(read, own)| {
            let Parameter { standard_error, status, degrees_of_freedom, .. } = read;
            standard_error.map(|error| size("standard_error", error)).transpose()?;
            Ok(FittedParameter { standard_error, status, degrees_of_freedom, ..own })
        });
        let residuals = read.residuals.into_iter().map(|read| {
            let model_vol = size("model_vol", read.model_vol)?;
            let model_price = size("model_price", read.model_price)?;
            Ok(super::Residual { quote: read.quote, model_vol, model_price })
        });
        Ok(Self {
            parameters: parameters.collect::<Result<_, Error>>()?,
            residuals: residuals.collect::<Result<_, Error>>()?,
            weighted_error: size("weighted_error", read.weighted_error)?,
            model,
            converged,
            is_cut_short,
            iterations,
            loss,
            weights,
        })
    }
}

fn size(field: &'static str, value: f64) -> Result<f64, Error> {
    require(field, value, value >= 0.0 && value.is_finite(), "at least 0 and finite")
}
