//! One model at one maturity, and the choice of a method for its contracts.
//!
//! Black and Scholes's model has [closed forms](super::closed_form), and the usual chain of any other
//! [streams](super::stream) through one sum. Whatever those leave goes to [`solve`].

use std::borrow::Cow;
use std::sync::atomic::AtomicU64;

use charfn_models::{Law, Model};
use charfn_simd::dispatch;
use legendre_fourier::{Multiplier, Shape};
use smallvec::{SmallVec, smallvec};

use super::closed_form::{Columns, Results, is_black_scholes};
use super::exposure::{Exposure, Kind};
use super::setting::{Carry, Setting, Underlying};
use super::stream::{self, Chain};
use super::strikes::Forward;
use super::{numerical, solve};
use crate::error::Outcome;
use crate::market::AMOUNT_EPSILONS;
use crate::source::{ModelSource, checked_law};
use crate::{Contract, Error, Estimate, Greek, Market, Payoff, Tolerance};

/// A column that is not allocated for a short chain.
pub(super) type Short<T> = SmallVec<[T; 32]>;

/// Prices European contracts under one model at one maturity.
///
/// Making one is cheap, and it keeps nothing between calls. The contracts of one call share their
/// samples of the model, so pass a whole chain at once. A price may then differ, within its error,
/// from that of the same contract in another chain.
///
/// ```
/// use legendre_pricer::{Market, Model, Payoff, Pricer};
///
/// let model = Model::variance_gamma(0.12, 0.2, -0.14)?;
/// let pricer = Pricer::new(&model, &Market::new(100.0, 0.1, 0.0)?, 0.1)?;
/// let prices = pricer.chain(Payoff::Call, &[90.0, 100.0, -1.0]);
///
/// assert!((prices[0]?.value() - 10.993703187).abs() < 1e-8); // Fang and Oosterlee, 2008
/// assert!(prices[2].is_err()); // a bad strike costs only its own price
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pricer<'a> {
    /// The model as given.
    pub(super) model: &'a Model,
    /// The model of the return that the contracts depend on.
    pub(super) returns: Cow<'a, Model>,
    pub(super) market: Market,
    /// The time from the start date, if there is one, to maturity.
    pub(super) term: f64,
    pub(super) exposure: Exposure,
    pub(super) carry: Carry,
    pub(super) tolerance: Tolerance,
    pub(super) tally: Option<&'a AtomicU64>,
}

impl<'a> Pricer<'a> {
    /// A pricer for this maturity, in years, at the default tolerance.
    ///
    /// # Errors
    ///
    /// Unless the maturity is finite and at least 0, and its products with the rate and the
    /// dividend yield are from −100 to 100. A model on a clock must have a finite forward then.
    pub fn new(model: &'a Model, market: &Market, maturity: f64) -> Result<Self, Error> {
        let term = checked_law(model, market, maturity)?.maturity();
        let growth = (market.rate() - market.dividend()) * term;
        let (interest, dividends) = (market.rate() * term, market.dividend() * term);
        let carry = Carry {
            forward: Forward { base: market.spot(), growth, growth_size: growth.abs() },
            asset: market.spot() * (-dividends).exp(),
            cash: (-interest).exp(),
            rounding: (AMOUNT_EPSILONS + interest.abs() + dividends.abs()) * f64::EPSILON,
        };
        let (returns, tolerance) = (Cow::Borrowed(model), Tolerance::default());
        let exposure = Exposure::of_spot(market, term);
        Ok(Self { model, returns, market: *market, term, exposure, carry, tolerance, tally: None })
    }

    /// The same pricer with another tolerance.
    #[must_use]
    pub fn with_tolerance(self, tolerance: Tolerance) -> Self {
        Self { tolerance, ..self }
    }

    /// The same pricer, which adds to a `tally` each value and each derivative that it takes of the model's
    /// transform. That measures its work in the same way on any machine.
    #[must_use]
    pub fn with_tally(self, tally: &'a AtomicU64) -> Self {
        Self { tally: Some(tally), ..self }
    }

    /// For each contract in turn, its price and then each of some Greeks, which the model has.
    pub(super) fn solve(
        &self,
        contracts: &[Contract],
        greeks: &[Greek],
        tolerance: Tolerance,
    ) -> Vec<Outcome> {
        let (count, width) = (contracts.len(), 1 + greeks.len());
        if count == 0 || width > 1 && !self.has_closed_form() {
            return self.invert(contracts, greeks, tolerance);
        }
        let is_mixed = contracts.iter().any(|other| other.payoff() != contracts[0].payoff());
        let payoffs = &contracts[..if is_mixed { count } else { 1 }];
        let payoffs: Short<_> = payoffs.iter().map(|contract| contract.payoff()).collect();
        let strikes: Short<_> = contracts.iter().map(|contract| contract.strike()).collect();
        let mut numbers: Short<f64> = smallvec![0.0; 2 * width * count];
        let mut pairs = numbers
            .chunks_exact_mut(2 * count)
            .map(|pair| <[_; 2]>::from(pair.split_at_mut(count)));
        let is_met = match greeks {
            [] => pairs.all(|outputs| self.quick_prices(&payoffs, &strikes, tolerance, outputs)),
            _ => {
                let mut results: Vec<_> =
                    [None].into_iter().chain(greeks.iter().copied().map(Some)).zip(pairs).collect();
                self.closed_forms(&payoffs, &strikes, tolerance, &mut results)
            }
        };
        if !is_met {
            return self.invert(contracts, greeks, tolerance);
        }
        let mut outcomes = vec![Ok(Estimate::new(0.0, 0.0)); count * width];
        for (column, pair) in numbers.chunks_exact(2 * count).enumerate() {
            let results = pair.iter().zip(&pair[count..]);
            for (row, (&value, &error)) in outcomes.chunks_exact_mut(width).zip(results) {
                row[column] = Ok(Estimate::new(value, error));
            }
        }
        outcomes
    }

    fn has_closed_form(&self) -> bool {
        matches!(self.exposure.kind, Kind::Spot) && is_black_scholes(self.model.family())
    }

    /// Whether one even sum is likely to be all that contracts of a shape need.
    pub(super) fn streams(&self, shape: Shape, tolerance: Tolerance) -> bool {
        let is_usual = tolerance.relative().is_none() && self.returns.tolerance().is_none();
        is_usual && !self.needs_cash_law(shape) && !self.has_closed_form()
    }

    /// Writes the prices and errors of contracts that need nothing unusual, and says whether all are such.
    /// There is one payoff, or one for each strike.
    pub(super) fn quick_prices(
        &self,
        payoffs: &[Payoff],
        strikes: &[f64],
        tolerance: Tolerance,
        outputs: [&mut [f64]; 2],
    ) -> bool {
        if self.has_closed_form() {
            return self.closed_forms(payoffs, strikes, tolerance, &mut [(None, outputs)]);
        }
        let shape = payoffs[0].shape();
        self.streams(shape, tolerance) && payoffs.iter().all(|payoff| payoff.shape() == shape) && {
            let sides: Short<_> = payoffs.iter().map(|payoff| payoff.side().sign()).collect();
            let setting = self.setting(self.law(), &[Multiplier::ONE], &[1.0], tolerance);
            stream::prices(&setting, Chain { shape, strikes, sides: &sides }, outputs)
        }
    }

    /// The same for any results under Black and Scholes's model.
    fn closed_forms(
        &self,
        payoffs: &[Payoff],
        strikes: &[f64],
        tolerance: Tolerance,
        results: &mut [(Option<Greek>, [&mut [f64]; 2])],
    ) -> bool {
        let market = &self.market;
        let numbers: [&[f64]; 5] =
            [&[market.spot()], strikes, &[self.term], &[market.rate()], &[market.dividend()]];
        let (columns, sigmas) = (Columns { payoffs, numbers }, self.model.values());
        dispatch(Results { columns, sigmas, tolerance, results }).is_empty()
    }

    /// As [`solve`](Self::solve), by as many inversions as it takes.
    pub(super) fn invert(
        &self,
        contracts: &[Contract],
        greeks: &[Greek],
        tolerance: Tolerance,
    ) -> Vec<Outcome> {
        if contracts.iter().any(|contract| self.needs_cash_law(contract.payoff().shape())) {
            return self.under_both_laws(contracts, greeks, tolerance);
        }
        let columns = [(Multiplier::ONE, 1.0)]
            .into_iter()
            .chain(greeks.iter().map(|&greek| self.multiplier(greek)));
        let (multipliers, scales): (SmallVec<[_; 12]>, SmallVec<[_; 12]>) = columns.unzip();
        let (multipliers, scales) = (&multipliers[..], &scales[..]);
        let under = |model: &Model, contracts: &[Contract], refines| {
            let law = model.at(self.term).expect("the maturity has been checked");
            let setting = Setting { refines, ..self.setting(law, multipliers, scales, tolerance) };
            solve::solve(&setting, contracts, |contract| contract.checked().map(drop))
        };
        if self.returns.tolerance().is_none() {
            return under(&self.returns, contracts, true);
        }
        // Each attempt has its own copy of the model, so no grid outlives the call.
        numerical::solve(contracts, multipliers.len(), tolerance, |contracts, own, refines| {
            under(&self.returns.with_tolerance(own), contracts, refines)
        })
    }

    /// What a Greek multiplies the integrand by, and then the result.
    pub(super) fn multiplier(&self, greek: Greek) -> (Multiplier, f64) {
        let (multiplier, spot) =
            (self.exposure.multiplier(greek, &self.returns), self.market.spot());
        match greek {
            Greek::Delta => (multiplier, 1.0 / spot),
            Greek::Gamma => (multiplier, 1.0 / (spot * spot)),
            _ => (multiplier, 1.0),
        }
    }

    pub(super) fn setting<'s>(
        &'s self,
        law: Law<'s>,
        multipliers: &'s [Multiplier],
        scales: &'s [f64],
        tolerance: Tolerance,
    ) -> Setting<'s> {
        let source = if multipliers.len() > 1 {
            ModelSource::for_derivatives(law)
        } else {
            ModelSource::new(law)
        };
        Setting {
            source: Underlying::Asset(source.with_tally(self.tally)),
            spot: self.market.spot(),
            carry: self.carry,
            tolerance,
            multipliers,
            scales,
            refines: true,
        }
    }

    pub(super) fn law(&self) -> Law<'_> {
        self.returns.at(self.term).expect("the maturity has been checked")
    }
}
