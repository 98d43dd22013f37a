//! The smiles of fits that have been saved.

use legendre_calibrate::{Expiry, Quote, Side};
use serde::Deserialize;

use super::read::{SavedFit, parse};
use crate::chain::chart_of_smiles;
use crate::error::{Error, Result, require};
use crate::plot::Chart;

#[derive(Deserialize)]
struct Keys {
    rmse: f64,
    quotes: Vec<SmileKeys>,
}

/// What a chart needs of a quote, which is more than pricing does.
#[derive(Deserialize)]
struct SmileKeys {
    maturity: f64,
    strike: f64,
    forward: f64,
    discount: f64,
    market_vol: f64,
    contract: String,
    bid: Option<f64>,
    ask: Option<f64>,
}

impl SmileKeys {
    fn quote(&self) -> Result<Quote, legendre_calibrate::Error> {
        let expiry = Expiry::new(self.maturity, self.forward, self.discount)?;
        let side = if self.contract == "call" { Side::Call } else { Side::Put };
        match self.bid.zip(self.ask) {
            Some((bid, ask)) => Quote::from_bid_ask(expiry, side, self.strike, bid, ask),
            None => Quote::from_vol(expiry, self.strike, self.market_vol),
        }
    }
}

/// As [`chain::smiles`](crate::chain::smiles), from the texts of one or more fits to the same quotes.
///
/// # Errors
///
/// If a text is not a whole saved fit, or its model cannot be priced at one of the expiries.
pub fn smiles(texts: &[&str]) -> Result<Chart, Error> {
    let read = |text: &&str| Ok((SavedFit::from_json(text)?, parse::<Keys>(text)?));
    let fits = texts.iter().map(read).collect::<Result<Vec<_>>>()?;
    let quotes = fits.iter().take(1).flat_map(|(_, keys)| &keys.quotes).map(SmileKeys::quote);
    let mut quotes = quotes.collect::<Result<Vec<_>, _>>().map_err(Error::invalid)?;
    require!(!quotes.is_empty(), Format, "the fit has no quotes to draw");
    quotes.sort_by(|a, b| a.expiry().maturity().total_cmp(&b.expiry().maturity()));
    let expiries = quotes.chunk_by(|a, b| a.expiry().maturity() == b.expiry().maturity());
    let models: Vec<_> = fits.iter().map(|(fit, keys)| (fit.model(), keys.rmse)).collect();
    chart_of_smiles(&models, &expiries.map(<[Quote]>::to_vec).collect::<Vec<_>>())
}
