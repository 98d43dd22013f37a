//! Many European options that each have their own inputs, as columns.

use charfn_simd::dispatch;

use super::closed_form::{Columns, ImpliedVols, Results, is_black_scholes};
use super::pricer::Pricer;
use super::prices::record;
use crate::column::entry;
use crate::error::{Outcome, require};
use crate::{
    Contract, Error, Estimate, Family, Greek, Market, ModelError, Payoff, Tolerance, black,
};

/// A volatility must be this sure, or to this share of itself above 1: a hundredth of the basis point to
/// which volatilities are quoted.
const VOL_TOLERANCE: f64 = 1e-6;
/// A strike within this share of the forward may be on either side of it. That is above the rounding of a
/// forward at the largest rates.
const AT_THE_MONEY: f64 = 1e-12;

const NO_PARAMETER: Error = Error::Undefined { reason: "the model has no such parameter" };

/// Why a row has no result, or none within the tolerance.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RowError {
    /// Its parameters make no model.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// It could not be priced.
    #[error(transparent)]
    Price(#[from] Error),
}

/// European options that each have their own market, maturity, strike and model parameters: the rows of a
/// risk run or a training set. For many strikes under one model, a [`Pricer`] is faster.
///
/// Every column has one entry, which serves all rows, or one for each row. Results are written into the
/// caller's slices, and the rows that failed are returned in order. Such a row holds its best value and
/// error if it has any, and otherwise NaN and infinity.
///
/// Under `black-scholes`, eight rows at a time go through closed forms.
///
/// ```
/// use legendre_pricer::{Family, Payoff, Rows};
///
/// let rows = Rows::new(&[Payoff::Call], &[100.0], &[100.0, 110.0, -1.0], &[1.0, 0.5, 1.0]).with_rates(&[0.05]);
/// let (mut prices, mut errors) = ([0.0; 3], [0.0; 3]);
/// let failed = rows.prices_into(Family::named("black-scholes")?, &[&[0.2, 0.3, 0.2]], &mut prices, &mut errors);
/// assert!((prices[0] - 10.450583572185565).abs() <= errors[0] && errors[0] < 1e-11);
/// assert_eq!(failed.len(), 1); // a bad strike costs only its own row
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Panics
///
/// Each method panics unless its two outputs are equally long, and every column is that long or has one
/// entry.
#[derive(Clone, Copy, Debug)]
pub struct Rows<'a> {
    columns: Columns<'a>,
    tolerance: Tolerance,
}

impl<'a> Rows<'a> {
    /// Rows with no interest or dividends, at the default tolerance. Maturities are in years.
    pub fn new(
        payoffs: &'a [Payoff],
        spots: &'a [f64],
        strikes: &'a [f64],
        maturities: &'a [f64],
    ) -> Self {
        let columns = Columns { payoffs, numbers: [spots, strikes, maturities, &[0.0], &[0.0]] };
        Self { columns, tolerance: Tolerance::default() }
    }

    /// The same rows with these continuously compounded interest rates.
    #[must_use]
    pub fn with_rates(mut self, rates: &'a [f64]) -> Self {
        self.columns.numbers[3] = rates;
        self
    }

    /// The same rows with these dividend yields.
    #[must_use]
    pub fn with_dividends(mut self, yields: &'a [f64]) -> Self {
        self.columns.numbers[4] = yields;
        self
    }

    /// The same rows with another tolerance.
    #[must_use]
    pub fn with_tolerance(self, tolerance: Tolerance) -> Self {
        Self { tolerance, ..self }
    }

    /// Writes the prices and their errors. There is a column of `parameters` for each of the family's.
    pub fn prices_into(
        &self,
        family: Family,
        parameters: &[&[f64]],
        prices: &mut [f64],
        errors: &mut [f64],
    ) -> Vec<(usize, RowError)> {
        self.results_into(family, parameters, None, [prices, errors])
    }

    /// The same for one Greek.
    pub fn greek_into(
        &self,
        family: Family,
        parameters: &[&[f64]],
        greek: Greek,
        values: &mut [f64],
        errors: &mut [f64],
    ) -> Vec<(usize, RowError)> {
        self.results_into(family, parameters, Some(greek), [values, errors])
    }

    /// Writes the Black-Scholes volatilities at which calls and puts have these `prices`, and how far the
    /// rounding of the inputs may move them. That must be under 10⁻⁶, or that share of a volatility above 1.
    pub fn implied_vols_into(
        &self,
        prices: &[f64],
        vols: &mut [f64],
        errors: &mut [f64],
    ) -> Vec<(usize, RowError)> {
        self.check_lengths(&[prices], [vols.len(), errors.len()]);
        let outputs = [&mut *vols, &mut *errors];
        dispatch(ImpliedVols { columns: self.columns, prices, outputs });
        let (allowed, mut failed) = (|vol: f64| VOL_TOLERANCE * vol.max(1.0), Vec::new());
        for (row, (vol, error)) in vols.iter_mut().zip(errors).enumerate() {
            if error.is_finite() && *error <= allowed(*vol) {
                continue;
            }
            let judged = self.implied_vol(row, entry(prices, row)).and_then(|best| {
                let tolerance = allowed(best.value());
                (best.error() <= tolerance)
                    .then_some(best)
                    .ok_or(Error::Tolerance { best, tolerance })
            });
            failed.extend(record(judged, vol, error).map(|failure| (row, failure.into())));
        }
        failed
    }

    fn results_into(
        &self,
        family: Family,
        parameters: &[&[f64]],
        greek: Option<Greek>,
        [values, errors]: [&mut [f64]; 2],
    ) -> Vec<(usize, RowError)> {
        self.check_lengths(parameters, [values.len(), errors.len()]);
        let exists = !matches!(greek, Some(Greek::Parameter(index)) if index >= parameters.len());
        // The rows that go through a pricer each.
        let rest = match parameters {
            &[sigmas] if is_black_scholes(family) && exists => {
                let Self { columns, tolerance } = *self;
                let results = &mut [(greek, [&mut *values, &mut *errors])];
                dispatch(Results { columns, sigmas, tolerance, results })
            }
            _ => (0..values.len()).collect(),
        };
        let (mut failed, mut own) = (Vec::new(), Vec::new());
        for row in rest {
            own.clear();
            own.extend(parameters.iter().map(|column| entry(column, row)));
            let found = family.model(&own).map(|model| {
                let (contract, market, maturity) = self.option(row)?;
                let pricer = Pricer::new(&model, &market, maturity)?.with_tolerance(self.tolerance);
                match greek {
                    None => pricer.price(contract),
                    Some(_) if !exists => Err(NO_PARAMETER),
                    Some(greek) => pricer.solve(&[contract], &[greek], self.tolerance)[1],
                }
            });
            let (value, error) = (&mut values[row], &mut errors[row]);
            let failure = match found {
                Ok(outcome) => record(outcome, value, error).map(RowError::Price),
                Err(invalid) => {
                    (*value, *error) = (f64::NAN, f64::INFINITY);
                    Some(RowError::Model(invalid))
                }
            };
            failed.extend(failure.map(|failure| (row, failure)));
        }
        failed
    }

    fn option(&self, row: usize) -> Result<(Contract, Market, f64), Error> {
        let [spot, strike, maturity, rate, dividend] =
            self.columns.numbers.map(|column| entry(column, row));
        Ok((
            Contract::new(entry(self.columns.payoffs, row), strike),
            Market::new(spot, rate, dividend)?,
            maturity,
        ))
    }

    /// One row's volatility, by the method that reaches every price.
    fn implied_vol(&self, row: usize, price: f64) -> Outcome {
        /// The relative rounding of a price, a forward or a discount factor, with margin.
        const ROUNDING: f64 = 4.0 * f64::EPSILON;
        let (contract, market, maturity) = self.option(row)?;
        let (forward, discount) =
            (market.forward(market.check_maturity(maturity)?), market.discount(maturity));
        require(price.is_finite() && price >= 0.0, "price", price, "finite and at least 0")?;
        let vol = black::implied_vol(contract, forward, maturity, price / discount)?;
        let exponents = 1.0 + (market.rate().abs() + market.dividend().abs()) * maturity;
        let noise = ROUNDING
            * exponents
            * (price / discount
                + forward.max(contract.strike()) * f64::from(is_near_money(contract, forward)));
        let best = Estimate::new(
            vol,
            noise / black::vega(contract, forward, maturity, vol)? + ROUNDING * vol,
        );
        let reason = "the price is too near a bound to determine a volatility";
        if best.is_finite() && vol > 0.0 { Ok(best) } else { Err(Error::Undefined { reason }) }
    }

    fn check_lengths(&self, more: &[&[f64]], [count, other]: [usize; 2]) {
        let lengths = self.columns.numbers.iter().chain(more).map(|column| column.len());
        let fits = lengths
            .chain([self.columns.payoffs.len()])
            .all(|length| length == 1 || length == count);
        assert!(
            fits && count == other,
            "every column must have one entry or {count}, and so must the errors"
        );
    }
}

/// Whether the price of a contract has an intrinsic value in it, or might for the rounding of the forward.
fn is_near_money(contract: Contract, forward: f64) -> bool {
    (forward - contract.strike()) * contract.payoff().side().sign() > -AT_THE_MONEY * forward
}
