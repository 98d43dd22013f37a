//! Prices against a density.

use super::claim::{CheckedClaim, Claim};
use super::half_line::HalfLine;
use super::panels::Panels;
use super::value::Density;
use crate::error::overflow;
use crate::{Error, Estimate};

/// Roundings in the amount that parity adds.
const PARITY_ROUNDINGS: f64 = 4.0;

impl Density {
    /// The discounted expectation of a [`Claim`] or a [`Contract`](crate::Contract).
    ///
    /// European, gap and power payoffs are integrated in closed form through Uₙ, and closures by
    /// adaptive quadrature. The tolerance is a share of the price or of the spot (spotᵖ for powers,
    /// 1 for cash digitals), whichever is larger.
    ///
    /// # Errors
    ///
    /// - [`Error::Input`] if a strike, trigger or kink is not from 10⁻¹⁰⁰ to 10¹⁰⁰ (a gap's strike
    ///   need only be finite), a power is out of range, or a closure's value is not finite.
    /// - [`Error::Undefined`] if a power option is worth infinitely much under the model.
    /// - [`Error::Tolerance`] if the payoff grows too fast for the density's tails.
    pub fn price<'a>(&self, claim: impl Into<Claim<'a>>) -> Result<Estimate, Error> {
        let claim = claim.into();
        let claim = claim.checked(self.spot)?;
        let unit = if let CheckedClaim::Closed(line) = &claim { line.unit() } else { self.spot };
        self.answer(unit, |panels| {
            let mean = match &claim {
                CheckedClaim::Closed(line) => self.closed_form(panels, line),
                CheckedClaim::Piecewise { payoff, kinks } => {
                    panels.expectation(&|x| payoff(self.spot * x.exp()), kinks)
                }
            }?;
            Ok(Estimate::new(self.discount * mean.value(), self.discount * mean.error()))
        })
    }

    /// An unbounded payoff can have weight beyond any range. Where the model's moment is known, it
    /// is also priced by parity from the bounded one, and the smaller error wins.
    fn closed_form(&self, panels: &Panels, line: &HalfLine) -> Result<Estimate, Error> {
        let direct = panels.closed_form(line);
        let Some((model, maturity)) = self.model.as_ref().filter(|_| !line.is_bounded()) else {
            return direct;
        };
        let law = model.at(*maturity).expect("the maturity has been checked");
        if line.power != 1.0 && !law.strip().contains(line.power) {
            return Err(Error::Undefined {
                reason: "the price is not finite: the model has no moment of that power",
            });
        }
        let (ln_moment, ln_error) = if line.power == 1.0 {
            (0.0.into(), 0.0)
        } else {
            law.log_mgf_with_error(line.power.into())
        };
        let exponent = ln_moment.re + line.power * panels.shift;
        let (bounded, parity) = line.moved_to(line.bounded_side(), exponent.exp());
        let rounding = ln_error + f64::EPSILON * (PARITY_ROUNDINGS + exponent.abs());
        let error = rounding * (line.asset.abs() * exponent.exp() + line.cash.abs());
        let rest = panels.closed_form(&bounded)?;
        let by_parity = Estimate::new(parity + rest.value(), error + rest.error());
        // The direct price has missed what lies beyond the range if parity contradicts it.
        let is_refuted = |direct: Estimate| {
            (direct.value() - by_parity.value()).abs() > direct.error() + by_parity.error()
        };
        match direct {
            Ok(direct) if direct.error() < by_parity.error() && !is_refuted(direct) => Ok(direct),
            _ if by_parity.value().is_finite() => Ok(by_parity),
            _ => Err(overflow(by_parity)),
        }
    }
}
