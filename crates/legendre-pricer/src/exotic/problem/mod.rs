//! A model, a market and a style; and which method each chain of contracts needs.

mod barrier;
mod flat;
mod greeks;
mod solve;

use std::borrow::Cow;

use super::contract::{BoundedPut, Kind, Style};
use super::model::HestonParts;
use crate::curves::Period;
use crate::{Contract, Curves, Error, Model, Pricer, Tolerance};

/// The default tolerances where the model has a variance, with a schedule and at every time. Each
/// further digit costs several times more in two dimensions than in one.
const TWO_FACTOR_SCHEDULE_TOLERANCE: Tolerance = Tolerance::of(1e-6);
const TWO_FACTOR_CONTINUOUS_TOLERANCE: Tolerance = Tolerance::of(1e-5);

/// All that contracts must have in common to share a solve.
#[derive(Clone, Debug)]
pub(crate) struct Problem<'a> {
    pub model: Cow<'a, Model>,
    pub curves: Curves,
    pub style: Style,
    periods: Vec<Period>,
    /// Those of the model, if it has a stochastic variance.
    heston: Option<HestonParts>,
}

/// How the contracts of a chain are priced.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Method {
    /// They are worth the same as European ones, and no cash dividend bears on them.
    European,
    Worthless,
    /// They are carried back from maturity: date by date, or continuously.
    Induction,
}

impl<'a> Problem<'a> {
    pub(crate) fn new(model: Cow<'a, Model>, curves: Curves, style: Style) -> Result<Self, Error> {
        let periods = curves.checked_periods(style.maturity())?;
        Ok(Self { heston: HestonParts::of(&model), model, curves, style, periods })
    }

    pub(crate) fn default_tolerance(&self) -> Tolerance {
        match self.heston {
            Some(_) if self.style.is_continuous() => TWO_FACTOR_CONTINUOUS_TOLERANCE,
            Some(_) if !self.is_plain() => TWO_FACTOR_SCHEDULE_TOLERANCE,
            _ => self.style.default_tolerance(),
        }
    }

    /// The same in another style, of the same maturity.
    fn in_style(&self, style: Style) -> Self {
        Self { style, ..self.clone() }
    }

    /// Whether the options are European, with no cash dividend.
    fn is_plain(&self) -> bool {
        matches!(self.style.0, Kind::European(_)) && !self.has_dividends()
    }

    /// Whether the barrier is watched today, and the spot has reached it.
    fn has_knocked(&self) -> bool {
        matches!(self.style.0, Kind::ContinuousBarrier(_, barrier) if barrier.is_reached_at(self.curves.spot()))
    }

    /// The market, with its periods up to maturity.
    pub(crate) fn market(&self) -> (&Curves, &[Period]) {
        (&self.curves, &self.periods)
    }

    fn has_dividends(&self) -> bool {
        !self.curves.paid_by(self.style.maturity()).is_empty()
    }

    /// A contract in its normal form, if it and the model can be priced together.
    pub(crate) fn put(&self, contract: Contract) -> Result<BoundedPut, Error> {
        let put = BoundedPut::new(contract, &self.style, self.curves.spot())?;
        let reason = "early exercise, barriers and cash dividends need a Lévy model, Heston, Bates, or \
                      a sum of one of those two with Lévy models";
        let is_served = self.is_plain() || self.model.family().is_levy() || self.heston.is_some();
        is_served.then_some(put).ok_or(Error::Unsupported { reason })
    }

    pub(crate) fn method(&self, put: &BoundedPut) -> Method {
        match self.style.watched() {
            Some(barrier) if self.has_knocked() && !barrier.knock().is_in() => Method::Worthless,
            None if put.is_cash => Method::European,
            _ if self.has_dividends() => Method::Induction,
            Some(barrier) if self.has_knocked() || self.stands_still() => {
                match barrier.is_reached_at(self.curves.spot()) == barrier.knock().is_in() {
                    true => Method::European,
                    false => Method::Worthless,
                }
            }
            Some(_) => Method::Induction,
            _ if self.periods.iter().any(|period| put.exercises_in(period)) => Method::Induction,
            _ => Method::European,
        }
    }

    /// Whether the asset is sure to be at today's price on every date. It can then be exactly at a
    /// barrier, which panels cannot tell from either side.
    fn stands_still(&self) -> bool {
        let maturity = self.style.maturity();
        let certain = || self.model.at(maturity).is_ok_and(|law| law.cumulants().c2 == 0.0);
        maturity == 0.0
            || self.periods.iter().all(|period| period.rate == period.dividend) && certain()
    }

    /// The pricer of the contracts without early exercise or a barrier.
    pub(crate) fn european_pricer(&self, tolerance: Tolerance) -> Result<Pricer<'_>, Error> {
        let maturity = self.style.maturity();
        Ok(Pricer::new(&self.model, &self.curves.market(maturity)?, maturity)?
            .with_tolerance(tolerance))
    }
}
