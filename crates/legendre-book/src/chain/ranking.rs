//! Several models fitted to one chain, the best first.

use legendre_calibrate::{Calibration, Fit, Progress, Quote, Status};

use super::review::review;
use crate::Note;
use crate::error::{Error, Result};
use crate::note::note;
use crate::output::Value;

/// The decimals shown of errors, and of the share of quotes within their spreads.
const ERROR_DECIMALS: usize = 5;
const SHARE_DECIMALS: usize = 3;

/// Fits to the same quotes, in order of the error that they minimised.
///
/// ```
/// use legendre_book::chain::Ranking;
/// use legendre_book::legendre_calibrate::{Calibration, Expiry, Family, Quote};
///
/// let expiry = Expiry::new(0.5, 100.0, 1.0)?;
/// let smile = [(80.0, 0.27), (90.0, 0.23), (100.0, 0.2), (110.0, 0.185), (120.0, 0.18)];
/// let quotes = smile.map(|(strike, vol)| Quote::from_vol(expiry, strike, vol).unwrap());
/// let calibrations = [Family::named("black-scholes")?, Family::named("nig")?].map(Calibration::new);
///
/// let ranking = Ranking::fit(&calibrations, &quotes, |_, _| (), &mut Vec::new())?;
/// assert_eq!(ranking.best().model().family().name(), "nig");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Ranking {
    fits: Vec<Fit>,
    failures: usize,
}

impl Ranking {
    /// The names of the values in each of the [`rows`](Self::rows). The last is the model string.
    pub const COLUMNS: &[&str] = &[
        "rank",
        "name",
        "parameters",
        "rmse",
        "price_rmse",
        "weighted_error",
        "inside_bid_ask",
        "converged",
        "model",
    ];

    /// Runs each calibration, which should all have the same loss and weights. `progress` is told the
    /// index of the one that is running. One that finds no model adds a warning to `notes`.
    ///
    /// # Errors
    ///
    /// If none finds a model.
    pub fn fit(
        calibrations: &[Calibration],
        quotes: &[Quote],
        progress: impl Fn(usize, Progress) + Sync,
        notes: &mut Vec<Note>,
    ) -> Result<Self, Error> {
        let (mut fits, mut failures) = (Vec::new(), Vec::new());
        for (index, calibration) in calibrations.iter().enumerate() {
            match calibration.fit_with_progress(quotes, |step| progress(index, step)) {
                Ok(fit) => fits.push(fit),
                Err(error) => failures.push(error),
            }
        }
        if fits.is_empty() {
            let reason =
                failures.first().map_or("there is no model to fit".into(), ToString::to_string);
            return Err(Error::invalid(reason));
        }
        notes.extend(
            failures.iter().map(|error| note!(Doubt, "{error}; it is left out of the ranking")),
        );
        fits.sort_by(|a, b| a.weighted_error().total_cmp(&b.weighted_error()));
        Ok(Self { fits, failures: failures.len() })
    }

    /// The fits, the best first. There is at least one.
    pub fn fits(&self) -> &[Fit] {
        &self.fits
    }

    /// The fit with the least error.
    pub fn best(&self) -> &Fit {
        &self.fits[0]
    }

    /// Whether every calibration found a model, and converged.
    pub fn is_ok(&self) -> bool {
        self.failures == 0 && self.fits.iter().all(Fit::converged)
    }

    /// A row for each fit. Its `parameters` are those that were not held.
    pub fn rows(&self) -> impl Iterator<Item = Vec<Value<'static>>> {
        self.fits.iter().zip(1_u32..).map(|(fit, rank)| {
            let fitted = fit.parameters().iter().filter(|p| p.status() != Status::Fixed);
            vec![
                Value::Fixed(rank.into(), 0),
                Value::text(fit.model().family().name()),
                Value::Fixed(fitted.count() as f64, 0),
                Value::Fixed(fit.rmse(), ERROR_DECIMALS),
                Value::Fixed(fit.price_rmse(), ERROR_DECIMALS),
                Value::Fixed(fit.weighted_error(), ERROR_DECIMALS),
                fit.share_inside_spread()
                    .map_or(Value::Empty, |share| Value::Fixed(share, SHARE_DECIMALS)),
                Value::text(if fit.converged() { "yes" } else { "no" }),
                Value::text(fit.model().to_string()),
            ]
        })
    }

    /// Adds the warnings of [`review`] to `notes`. Among several fits, each names its model.
    pub fn review(&self, notes: &mut Vec<Note>) {
        if let ([fit], 0) = (&self.fits[..], self.failures) {
            return review(fit, notes);
        }
        for (fit, rank) in self.fits.iter().zip(1..) {
            let (name, mut own) = (fit.model().family().name(), Vec::new());
            review(fit, &mut own);
            notes.extend(own.iter().map(|warning| note!(Doubt, "{rank}. {name}: {warning}")));
        }
    }
}
