//! A density as a value, and how its answers are judged.

use legendre_poly::Series;
use num_complex::Complex64;

use super::panels::Panels;
use super::refine;
use crate::error::require;
use crate::source::{ModelSource, with_characteristic};
use crate::{Error, Estimate, Market, Model, Tolerance};

/// The highest moment; beyond it the range no longer holds the moment's weight.
const MAX_MOMENT: u32 = 16;

/// The distribution of x = ln(S<sub>T</sub>/S₀), as Legendre series.
#[derive(Debug, Clone)]
pub struct Density {
    panels: Panels,
    fidelity: Fidelity,
    /// The model and maturity, if the panels stand for their whole law.
    pub(super) model: Option<(Model, f64)>,
    pub(super) spot: f64,
    pub(super) discount: f64,
}

#[derive(Debug, Clone)]
enum Fidelity {
    /// The panels know their errors, and answers are held to this.
    Resolved(Tolerance),
    /// Errors are distances from a resolved density, if one could be built.
    Truncated(Option<Panels>),
}

impl Density {
    /// The density of a model at `maturity` years, to a tolerance.
    ///
    /// # Errors
    ///
    /// - [`Error::Input`] unless the maturity is finite and at least 0.
    /// - [`Error::Undefined`] if S<sub>T</sub> is certain, as at zero maturity or volatility, or
    ///   if the model's formula has lost its digits.
    /// - [`Error::Unsupported`] if the law is close to a lattice, like Merton's with σ and γ near 0.
    pub fn new(
        model: &Model,
        market: &Market,
        maturity: f64,
        tolerance: Tolerance,
    ) -> Result<Self, Error> {
        let (source, shift) = ModelSource::with_shift(model, market, maturity)?;
        let panels = refine::panels(&source, shift, finest(tolerance))?;
        let density = Self::bare(panels, Fidelity::Resolved(tolerance));
        Self { model: Some((model.clone(), maturity)), ..density }.with_market(market, maturity)
    }

    /// The density whose characteristic function is u ↦ E e<sup>iux</sup>, to a tolerance.
    ///
    /// The function is called only at real u ≥ 0. Once it has fallen to rounding over an octave, it
    /// is taken not to rise again. The spot and the discount factor are 1 until
    /// [`with_market`](Self::with_market).
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new), and [`Error::Input`] if the function is not 1 at 0, or a value is
    /// NaN or above 1 in modulus.
    pub fn from_characteristic(
        characteristic: impl Fn(f64) -> Complex64,
        tolerance: Tolerance,
    ) -> Result<Self, Error> {
        let panels = with_characteristic(characteristic, |source| {
            refine::panels(source, 0.0, finest(tolerance))
        })?;
        Ok(Self::bare(panels, Fidelity::Resolved(tolerance)))
    }

    /// Sets the spot and the discount factor that [`price`](Self::price) uses. The distribution of
    /// x stays as it is.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] unless the maturity is finite and at least 0.
    pub fn with_market(self, market: &Market, maturity: f64) -> Result<Self, Error> {
        let discount = market.discount(market.check_maturity(maturity)?);
        Ok(Self { spot: market.spot(), discount, ..self })
    }

    /// The density at `x`.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if `x` is NaN, [`Error::Undefined`] at a [`pole`](Self::pole), and
    /// [`Error::Tolerance`] where the density is unresolved.
    pub fn pdf(&self, x: f64) -> Result<Estimate, Error> {
        require(!x.is_nan(), "x", x, "any number")?;
        match self.answer(1.0, |panels| Ok(self.confine(panels.pdf(x), f64::MAX))) {
            Err(Error::Tolerance { best, .. }) if best.error().is_infinite() => {
                Err(Error::Undefined {
                    reason: "the density is unbounded here, as far as double precision can tell",
                })
            }
            answer => answer,
        }
    }

    /// The chance that ln(S<sub>T</sub>/S₀) is at most `x`.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if `x` is NaN, and [`Error::Tolerance`] where the density is unresolved.
    pub fn cdf(&self, x: f64) -> Result<Estimate, Error> {
        require(!x.is_nan(), "x", x, "any number")?;
        self.answer(1.0, |panels| Ok(self.confine(panels.cdf(x), 1.0)))
    }

    /// The x at which the cdf is `probability`. Its error is about the cdf's over the pdf, and so
    /// grows in the tails; it is not held to the tolerance.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] unless 0 < `probability` < 1, and [`Error::Tolerance`] if it is so near 0
    /// or 1 that the cdf's error hides it.
    pub fn quantile(&self, probability: f64) -> Result<Estimate, Error> {
        let valid = 0.0 < probability && probability < 1.0;
        require(valid, "probability", probability, "above 0 and below 1")?;
        let best = self.measure(|panels| Ok(panels.quantile(probability)))?;
        match self.fidelity {
            Fidelity::Resolved(tolerance) if !best.is_finite() => {
                Err(Error::Tolerance { best, tolerance: finest(tolerance) })
            }
            _ => Ok(best),
        }
    }

    /// E x.
    ///
    /// # Errors
    ///
    /// [`Error::Tolerance`], as when the tails are too heavy for a mean.
    pub fn mean(&self) -> Result<Estimate, Error> {
        self.moment(1)
    }

    /// The variance of x.
    ///
    /// # Errors
    ///
    /// As for [`mean`](Self::mean).
    pub fn variance(&self) -> Result<Estimate, Error> {
        self.central_moment(2)
    }

    /// E xⁿ for n = `order`.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if `order` is above 16; otherwise as for [`mean`](Self::mean).
    pub fn moment(&self, order: u32) -> Result<Estimate, Error> {
        let order = check_order(order)?;
        self.answer(1.0, |panels| panels.moment(0.0, order))
    }

    /// E (x − E x)ⁿ for n = `order`.
    ///
    /// # Errors
    ///
    /// As for [`moment`](Self::moment).
    pub fn central_moment(&self, order: u32) -> Result<Estimate, Error> {
        let order = check_order(order)?;
        self.answer(1.0, |panels| panels.central_moment(order))
    }

    /// The interval of x outside which the density is taken as 0.
    pub fn range(&self) -> (f64, f64) {
        self.panels.range()
    }

    /// The x at which the density is unbounded, as far as double precision can tell.
    pub fn pole(&self) -> Option<f64> {
        match &self.fidelity {
            Fidelity::Resolved(_) => self.panels.pole(),
            Fidelity::Truncated(reference) => reference.as_ref()?.pole(),
        }
    }

    /// Whether the pdf meets `tolerance` at every x.
    pub fn is_resolved(&self, tolerance: Tolerance) -> bool {
        match &self.fidelity {
            Fidelity::Resolved(_) => self.panels.meets(finest(tolerance)),
            Fidelity::Truncated(None) => false,
            Fidelity::Truncated(Some(reference)) => {
                reference.nodes().chain(self.panels.edges()).all(|x| {
                    self.pdf(x)
                        .is_ok_and(|pdf| pdf.error() <= finest(tolerance) * pdf.value().max(1.0))
                })
            }
        }
    }

    fn bare(panels: Panels, fidelity: Fidelity) -> Self {
        Self { panels, fidelity, model: None, spot: 1.0, discount: 1.0 }
    }

    /// One series, whose errors are its distances from a resolved `reference`.
    pub(crate) fn of_series(
        series: Series,
        shift: f64,
        reference: Option<Panels>,
    ) -> Result<Self, Error> {
        Ok(Self::bare(Panels::exact(series, shift)?, Fidelity::Truncated(reference)))
    }

    /// Asks the panels, and judges the answer against the larger of its size and `unit`.
    pub(super) fn answer(
        &self,
        unit: f64,
        ask: impl Fn(&Panels) -> Result<Estimate, Error>,
    ) -> Result<Estimate, Error> {
        let best = self.measure(ask)?;
        let Fidelity::Resolved(tolerance) = self.fidelity else { return Ok(best) };
        tolerance.for_density(unit).judge(best)
    }

    fn measure(&self, ask: impl Fn(&Panels) -> Result<Estimate, Error>) -> Result<Estimate, Error> {
        let found = ask(&self.panels)?;
        let Fidelity::Truncated(reference) = &self.fidelity else { return Ok(found) };
        let truth = reference.as_ref().and_then(|panels| ask(panels).ok());
        let distance = |truth: Estimate| (found.value() - truth.value()).abs() + truth.error();
        Ok(Estimate::new(found.value(), truth.map_or(f64::INFINITY, distance)))
    }

    /// Takes off rounding that left a resolved value below 0 or above `most`. The error stays.
    fn confine(&self, estimate: Estimate, most: f64) -> Estimate {
        match self.fidelity {
            Fidelity::Resolved(_) => {
                Estimate::new(estimate.value().clamp(0.0, most), estimate.error())
            }
            Fidelity::Truncated(_) => estimate,
        }
    }
}

fn finest(tolerance: Tolerance) -> f64 {
    tolerance.for_density(1.0).absolute
}

fn check_order(order: u32) -> Result<i32, Error> {
    require(order <= MAX_MOMENT, "order", order.into(), "from 0 to 16").map(|order| order as i32)
}
