//! Models and bare characteristic functions, as sources for `legendre-fourier`.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use charfn_models::{Cumulants, Law, Model, Strip};
use charfn_simd::{Block, ComplexBlock, LANES};
use legendre_fourier::{Characteristic, SAMPLE_COST, Source};
use num_complex::Complex64;

use crate::error::{Error, not_inverted};
use crate::market::Market;

/// The volatility of the normal law that searches for a contour start from.
pub(crate) const USUAL_VOLATILITY: f64 = 0.2;
/// Averaged over the frequencies of a price, a numerical model errs by about this share of its tolerance.
const NOISE_SHARE: f64 = 1.0 / 10.0;

/// The transform of X = ln(S_T/F). Its variables are the model's parameters and then the maturity.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ModelSource<'a> {
    pub(crate) law: Law<'a>,
    /// Kept, since finding it may take a search.
    strip: Strip,
    /// Where the values and derivatives that are sampled are counted.
    tally: Option<&'a AtomicU64>,
}

impl<'a> ModelSource<'a> {
    #[inline]
    pub(crate) fn new(law: Law<'a>) -> Self {
        Self { law, strip: law.strip(), tally: None }
    }

    /// The same on the strip where its derivatives are finite too.
    pub(crate) fn for_derivatives(law: Law<'a>) -> Self {
        Self { law, strip: law.gradient_strip(), tally: None }
    }

    #[inline]
    pub(crate) fn with_tally(self, tally: Option<&'a AtomicU64>) -> Self {
        Self { tally, ..self }
    }

    /// The source of another law, with the same tally.
    pub(crate) fn with_law(self, law: Law<'a>) -> Self {
        Self::new(law).with_tally(self.tally)
    }

    #[inline]
    fn count(&self, blocks: usize) {
        if let Some(tally) = self.tally {
            tally.fetch_add((blocks * LANES) as u64, Relaxed);
        }
    }

    /// The source at a maturity that is yet to be checked, and ln(F/S₀).
    pub(crate) fn with_shift(
        model: &'a Model,
        market: &Market,
        maturity: f64,
    ) -> Result<(Self, f64), Error> {
        let law = checked_law(model, market, maturity)?;
        Ok((Self::new(law), (market.rate() - market.dividend()) * maturity))
    }
}

/// The law at a maturity that is yet to be checked.
#[inline]
pub(crate) fn checked_law<'a>(
    model: &'a Model,
    market: &Market,
    maturity: f64,
) -> Result<Law<'a>, Error> {
    let range = "short enough for the model's clock to leave the forward finite";
    let law = model.at(market.check_maturity(maturity)?);
    law.map_err(|_| Error::Input { field: "maturity", value: maturity, range })
}

impl Source for ModelSource<'_> {
    fn sample(&self, points: &[ComplexBlock], logs: &mut [ComplexBlock]) {
        self.count(points.len());
        self.law.sample(points, logs);
    }

    fn strip(&self) -> (f64, f64) {
        (self.strip.lower(), self.strip.upper())
    }

    fn sample_with_errors(
        &self,
        points: &[ComplexBlock],
        logs: &mut [ComplexBlock],
        errors: &mut [Block],
    ) {
        self.count(points.len());
        self.law.sample_with_errors(points, logs, errors);
    }

    fn revival(&self, alpha: f64, omega: f64) -> f64 {
        self.law.revival(alpha, omega)
    }

    fn deviation(&self) -> f64 {
        USUAL_VOLATILITY * self.law.maturity().sqrt()
    }

    /// A user's formula that has no mean either may only have left its cumulants out.
    fn lacks_variance(&self) -> bool {
        let Cumulants { c1, c2, .. } = self.law.cumulants();
        c2.is_infinite() && (c1.is_finite() || self.law.model().family().is_built_in())
    }

    fn cost(&self) -> f64 {
        SAMPLE_COST * self.law.cost()
    }

    fn noise(&self) -> Option<f64> {
        self.law.model().tolerance().map(|tolerance| NOISE_SHARE * tolerance)
    }

    fn variables(&self) -> usize {
        self.law.model().values().len() + 1
    }

    fn sample_with_gradients(
        &self,
        points: &[ComplexBlock],
        logs: &mut [ComplexBlock],
        gradients: &mut [ComplexBlock],
    ) {
        self.count(points.len() * (1 + self.variables()));
        self.law.sample_with_gradients(points, logs, gradients);
    }

    fn sample_derivative_errors(
        &self,
        points: &[ComplexBlock],
        direction: &[f64],
        errors: &mut [Block],
    ) {
        self.count(2 * points.len());
        self.law.sample_derivative_errors(points, direction, errors);
    }
}

/// Does some `work` on a user's characteristic function. A value that no such function can have is
/// the error, whatever came of the work.
pub(crate) fn with_characteristic<T>(
    function: impl Fn(f64) -> Complex64,
    work: impl FnOnce(&dyn Source) -> Result<T, Error>,
) -> Result<T, Error> {
    let source = Characteristic::new(function);
    source.check().map_err(not_inverted)?;
    let result = work(&source);
    source.check().map_err(not_inverted).and(result)
}
