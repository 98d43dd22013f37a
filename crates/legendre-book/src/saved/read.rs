//! Reading a saved fit.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use legendre_pricer::{Curves, Model};
use serde::Deserialize;
use serde_json::Value;

use super::FIT_FORMAT;
use crate::error::{Error, ErrorKind, Result, refuse, require};

/// Room for a fit to several hundred thousand quotes.
const MAX_FIT_BYTES: u64 = 128 << 20;

const HINT: &str = "expected what `legendre calibrate --format json` prints";

/// What pricing needs of a saved fit: its model, and the market that the model was fitted in.
///
/// ```
/// use legendre_book::saved::SavedFit;
///
/// let fit = SavedFit::from_json(
///     r#"{"format": 1, "model": "black-scholes sigma=0.25", "spot": 100,
///         "quotes": [{"maturity": 0.5, "strike": 105, "forward": 101, "discount": 0.98}]}"#,
/// )?;
/// assert!(fit.converged() && fit.spot() == Some(100.0));
/// assert!((fit.curves()?.forward(0.5) - 101.0).abs() < 1e-12);
/// # Ok::<(), legendre_book::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SavedFit {
    model: Model,
    converged: bool,
    spot: Option<f64>,
    cash_dividends: Vec<(f64, f64)>,
    curves: Result<Curves>,
}

/// The keys that are loosely typed, so that a later format is recognised as one, whatever it has
/// changed.
#[derive(Deserialize)]
struct Head {
    format: Option<Value>,
    model: Option<Value>,
    converged: Option<Value>,
}

/// The keys that give the market. A fault in them leaves the model usable.
#[derive(Deserialize)]
struct MarketKeys {
    spot: Option<f64>,
    #[serde(default)]
    quotes: Vec<ForwardKeys>,
    #[serde(default)]
    cash_dividends: Vec<(f64, f64)>,
}

/// All that the market needs of a quote. A fit that was written by hand may have no other key.
#[derive(Deserialize)]
struct ForwardKeys {
    maturity: f64,
    strike: f64,
    forward: f64,
    discount: f64,
}

impl SavedFit {
    /// Reads the fit in a file.
    ///
    /// # Errors
    ///
    /// If the file cannot be read or is over 128 MiB, and as [`from_json`](Self::from_json).
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        File::open(path)?.take(MAX_FIT_BYTES + 1).read_to_end(&mut bytes)?;
        require!(
            bytes.len() as u64 <= MAX_FIT_BYTES,
            Limit,
            "it is over the limit of {MAX_FIT_BYTES} bytes"
        );
        // Windows PowerShell's `>` writes UTF-16, with a byte-order mark.
        Self::from_json(&encoding_rs::UTF_8.decode(&bytes).0)
    }

    /// Reads the text of a fit. Only `format` and `model` must be there.
    ///
    /// # Errors
    ///
    /// If it is not a saved fit, is of a later format, or its model is not valid.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        let head: Head = parse(text)?;
        let Some(format) = head.format else { refuse!(Format, "it has no \"format\"; {HINT}") };
        match format.as_u64() {
            Some(FIT_FORMAT) => {}
            Some(later) if later > FIT_FORMAT => refuse!(
                Format,
                "it has format {later}, and this release reads format {FIT_FORMAT}; upgrade legendre"
            ),
            _ => refuse!(Format, "its format is {format}: expected {FIT_FORMAT}"),
        }
        let model = head.model.as_ref().and_then(Value::as_str);
        let Some(model) = model else { refuse!(Format, "it has no \"model\" string; {HINT}") };
        let market: Result<MarketKeys> = parse(text);
        Ok(Self {
            model: model.parse().map_err(Error::invalid)?,
            converged: head.converged != Some(false.into()),
            spot: market.as_ref().ok().and_then(|market| market.spot),
            cash_dividends: market
                .as_ref()
                .map_or(Vec::new(), |market| market.cash_dividends.clone()),
            curves: market.and_then(MarketKeys::curves),
        })
    }

    /// The fitted model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Whether the search ended at a minimum. A fit that does not say is taken to have.
    pub fn converged(&self) -> bool {
        self.converged
    }

    /// The price of the underlying, if the chain gave one.
    pub fn spot(&self) -> Option<f64> {
        self.spot
    }

    /// The cash dividends that the chain was read with, as times in years and amounts. The forwards of
    /// the [`curves`](Self::curves) allow for them already, and
    /// `Curves::with_cash_dividends_in_forwards` puts them back for
    /// early exercise.
    pub fn cash_dividends(&self) -> &[(f64, f64)] {
        &self.cash_dividends
    }

    /// The curves that have the fit's forward and discount factor at each of its expiries.
    ///
    /// Without a [`spot`](Self::spot), they start from the first expiry's discounted forward, as if
    /// no dividend but the fit's cash dividends were paid before it.
    ///
    /// # Errors
    ///
    /// If the fit has no quotes, or their figures are not valid.
    pub fn curves(&self) -> Result<&Curves, Error> {
        self.curves.as_ref().map_err(Error::clone)
    }
}

impl MarketKeys {
    /// Where the quotes of one maturity differ in their forwards, the nearest to the money counts.
    fn curves(mut self) -> Result<Curves> {
        let distance = |quote: &ForwardKeys| (quote.strike - quote.forward).abs();
        self.quotes.sort_by(|a, b| {
            a.maturity.total_cmp(&b.maturity).then(distance(a).total_cmp(&distance(b)))
        });
        self.quotes.dedup_by_key(|quote| quote.maturity);
        let Some(first) = self.quotes.first() else {
            refuse!(Format, "it has no \"quotes\" to take forwards from")
        };
        let paid = self.cash_dividends.iter().filter(|dividend| dividend.0 <= first.maturity);
        let paid: f64 =
            paid.map(|(time, cash)| cash * first.discount.powf(time / first.maturity)).sum();
        let spot = self.spot.unwrap_or(first.forward * first.discount + paid);
        let expiries = self.quotes.iter().map(|q| (q.maturity, q.forward, q.discount));
        Curves::from_forwards(spot, &expiries.collect::<Vec<_>>()).map_err(Error::invalid)
    }
}

pub(super) fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T> {
    serde_json::from_str(text).map_err(|error| Error::new(ErrorKind::Format, error).during(HINT))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fit(keys: &str) -> SavedFit {
        SavedFit::from_json(&format!(r#"{{"format":1,"model":"black-scholes sigma=0.2"{keys}}}"#))
            .unwrap()
    }

    #[test]
    fn the_curves_pass_through_each_expiry_at_the_money() {
        let fit = fit(r#","converged":false,"quotes":[
            {"maturity":2,"strike":90,"forward":108,"discount":0.9},
            {"maturity":1,"strike":50,"forward":103,"discount":0.96},
            {"maturity":1,"strike":100,"forward":104,"discount":0.95}]"#);
        let curves = fit.curves().unwrap();
        assert_eq!((fit.converged(), fit.spot(), curves.spot()), (false, None, 104.0 * 0.95));
        for (maturity, forward, discount) in [(1.0, 104.0, 0.95), (2.0, 108.0, 0.9)] {
            assert!((curves.forward(maturity) - forward).abs() < 1e-12);
            assert!((curves.discount(maturity) - discount).abs() < 1e-15);
        }
    }

    #[test]
    fn a_fault_in_the_market_leaves_the_model() {
        let negative = r#","quotes":[{"maturity":1,"strike":1,"forward":-1,"discount":1}]"#;
        for keys in ["", r#","quotes":7"#, r#","spot":"high""#, negative] {
            let fit = fit(keys);
            assert!(fit.curves().is_err() && fit.model().values() == [0.2], "{keys}");
        }
    }
}
