//! The saved fit, format 1. Keys may be added; none may change its name or meaning.

use std::collections::BTreeMap;

use legendre_calibrate::{FittedParameter, Residual, Side};
use serde::Serialize;

use super::Outcome;
use super::settings::{LossArg, WeightsArg};
use crate::model::FIT_FORMAT;

#[derive(Serialize)]
struct SavedFit<'a> {
    format: u64,
    model: String,
    converged: bool,
    rmse: f64,
    price_rmse: f64,
    inside_bid_ask: Option<f64>,
    loss: LossArg,
    weights: WeightsArg,
    parameters: Vec<SavedParameter>,
    quotes: Vec<SavedQuote>,
    dropped: &'a BTreeMap<String, usize>,
}

#[derive(Serialize)]
struct SavedParameter {
    name: &'static str,
    value: f64,
    standard_error: Option<f64>,
    status: String,
}

#[derive(Serialize)]
pub(super) struct SavedQuote {
    pub(super) maturity: f64,
    pub(super) strike: f64,
    pub(super) forward: f64,
    pub(super) discount: f64,
    pub(super) market_vol: f64,
    pub(super) model_vol: f64,
    pub(super) contract: &'static str,
    pub(super) market_price: f64,
    pub(super) model_price: f64,
    pub(super) bid: Option<f64>,
    pub(super) ask: Option<f64>,
}

impl From<&FittedParameter> for SavedParameter {
    fn from(parameter: &FittedParameter) -> Self {
        Self {
            name: parameter.name(),
            value: parameter.value(),
            standard_error: parameter.standard_error(),
            status: parameter.status().to_string(),
        }
    }
}

impl From<&Residual> for SavedQuote {
    fn from(residual: &Residual) -> Self {
        let quote = residual.quote();
        let (bid, ask) = quote.bid_ask().unzip();
        Self {
            maturity: quote.expiry().maturity(),
            strike: quote.strike(),
            forward: quote.expiry().forward(),
            discount: quote.expiry().discount(),
            market_vol: quote.vol(),
            model_vol: residual.model_vol(),
            contract: if quote.side() == Side::Call { "call" } else { "put" },
            market_price: quote.price(),
            model_price: residual.model_price(),
            bid,
            ask,
        }
    }
}

pub(super) fn json(Outcome { settings, dropped, fit, .. }: &Outcome) -> String {
    let saved = SavedFit {
        format: FIT_FORMAT,
        model: fit.model().to_string(),
        converged: fit.converged(),
        rmse: fit.rmse(),
        price_rmse: fit.price_rmse(),
        inside_bid_ask: fit.share_inside_spread(),
        loss: settings.loss,
        weights: settings.weights,
        parameters: fit.parameters().iter().map(Into::into).collect(),
        quotes: fit.residuals().iter().map(Into::into).collect(),
        dropped,
    };
    serde_json::to_string_pretty(&saved).expect("every key is text") + "\n"
}
