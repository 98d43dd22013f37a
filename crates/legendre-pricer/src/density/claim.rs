//! Payoffs beyond calls and puts, to price against a density.

use std::fmt;
use std::sync::Arc;

use legendre_fourier::Side;

use super::half_line::HalfLine;
use crate::error::{amount, require};
use crate::market::log_return;
use crate::{Contract, Error};

/// The largest |power|, above which spotᵖ leaves the doubles for ordinary spots.
const MAX_POWER: f64 = 64.0;

/// What is paid at maturity, as a function of the asset's price S then.
///
/// Any [`Contract`] converts into one. Its numbers are checked when it is priced, by
/// [`Density::price`](super::Density::price).
#[derive(Clone)]
pub struct Claim<'a>(Kind<'a>);

#[derive(Clone)]
enum Kind<'a> {
    European(Contract),
    Gap { side: Side, trigger: f64, strike: f64 },
    Power { side: Side, power: f64, strike: f64 },
    Piecewise { payoff: Arc<dyn Fn(f64) -> f64 + Send + Sync + 'a>, kinks: Vec<f64> },
}

/// A checked claim, in terms of x = ln(S/S₀).
pub(super) enum CheckedClaim<'a> {
    Closed(HalfLine),
    Piecewise { payoff: &'a dyn Fn(f64) -> f64, kinks: Vec<f64> },
}

impl<'a> Claim<'a> {
    /// Pays S − `strike`, even if that is negative, when S is above `trigger`.
    pub fn gap_call(trigger: f64, strike: f64) -> Self {
        Self(Kind::Gap { side: Side::Above, trigger, strike })
    }

    /// Pays `strike` − S, even if that is negative, when S is below `trigger`.
    pub fn gap_put(trigger: f64, strike: f64) -> Self {
        Self(Kind::Gap { side: Side::Below, trigger, strike })
    }

    /// Pays max(Sᵖ − `strike`, 0), for a `power` p other than 0, from −64 to 64.
    pub fn power_call(power: f64, strike: f64) -> Self {
        Self(Kind::Power { side: Side::Above, power, strike })
    }

    /// Pays max(`strike` − Sᵖ, 0), for a `power` p other than 0, from −64 to 64.
    pub fn power_put(power: f64, strike: f64) -> Self {
        Self(Kind::Power { side: Side::Below, power, strike })
    }

    /// Pays `payoff(S)`, which is smooth except at the prices `kinks`, where it may also jump.
    ///
    /// List every kink: one that is left out can fall between the quadrature's nodes unseen.
    pub fn piecewise(payoff: impl Fn(f64) -> f64 + Send + Sync + 'a, kinks: &[f64]) -> Self {
        Self(Kind::Piecewise { payoff: Arc::new(payoff), kinks: kinks.to_vec() })
    }

    pub(super) fn checked(&self, spot: f64) -> Result<CheckedClaim<'_>, Error> {
        let line = match self.0 {
            Kind::European(contract) => HalfLine::european(contract.checked()?, spot),
            Kind::Gap { side, trigger, strike } => {
                let edge = log_return(amount("trigger", trigger)?, spot);
                require(strike.is_finite(), "strike", strike, "any finite number")?;
                let (asset, cash) = (side.sign() * spot, -side.sign() * strike);
                HalfLine { side, edge, power: 1.0, asset, cash }
            }
            Kind::Power { side, power, strike } => {
                let valid = power != 0.0 && power.abs() <= MAX_POWER;
                require(valid, "power", power, "from -64 to 64, other than 0")?;
                let unit = amount("spot to the power", spot.powf(power))?;
                let edge = log_return(amount("strike", strike)?, unit) / power;
                let (asset, cash) = (side.sign() * unit, -side.sign() * strike);
                let side = if side.sign() * power > 0.0 { Side::Above } else { Side::Below };
                HalfLine { side, edge, power, asset, cash }
            }
            Kind::Piecewise { ref payoff, ref kinks } => {
                let kinks = kinks.iter().map(|&kink| Ok(log_return(amount("kink", kink)?, spot)));
                return Ok(CheckedClaim::Piecewise {
                    payoff: payoff.as_ref(),
                    kinks: kinks.collect::<Result<_, Error>>()?,
                });
            }
        };
        Ok(CheckedClaim::Closed(line))
    }
}

impl From<Contract> for Claim<'_> {
    fn from(contract: Contract) -> Self {
        Self(Kind::European(contract))
    }
}

impl fmt::Debug for Claim<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = |side: Side| if side == Side::Above { "call" } else { "put" };
        match &self.0 {
            Kind::European(contract) => contract.fmt(f),
            Kind::Gap { side, trigger, strike } => {
                write!(f, "Claim::gap_{}({trigger:?}, {strike:?})", kind(*side))
            }
            Kind::Power { side, power, strike } => {
                write!(f, "Claim::power_{}({power:?}, {strike:?})", kind(*side))
            }
            Kind::Piecewise { kinks, .. } => write!(f, "Claim::piecewise(…, {kinks:?})"),
        }
    }
}
