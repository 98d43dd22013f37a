//! The Black-Scholes volatilities of market prices.

use legendre_pricer::exotic::VolSolver;
use legendre_pricer::{Contract, Error, Market, Model, Payoff, RowError, Rows};
use rayon::prelude::*;

use super::exotic::style;
use super::{Engine, Measured, Outcome, Progress};
use crate::price::terms::{Quote, Style, Terms};

/// The relative rounding of a price, a forward or a discount factor, with margin.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// What turns the prices of one market and maturity into volatilities.
enum Inverter {
    Black(Market),
    /// For early exercise or cash dividends.
    Solver(VolSolver),
}

impl Engine {
    pub(super) fn implied(
        &self,
        terms: &Terms,
        contracts: &[Contract],
        quotes: &[Quote],
        progress: Progress,
    ) -> Result<Vec<Outcome>, Error> {
        let inverter = match terms.style {
            Style::European if !terms.has_cash_dividends() => Inverter::Black(terms.market()?),
            Style::European | Style::Bermudan { .. } | Style::American => {
                Inverter::Solver(VolSolver::new(&terms.curves()?, style(terms)?)?)
            }
            _ => {
                let reason = "implied volatilities are for calls and puts on the asset's own price, with no barrier, \
                     forward start or quanto";
                return Err(Error::Unsupported { reason });
            }
        };
        let outcome = |(&contract, quote): (&Contract, &Quote)| {
            let invert = |price| inverter.invert(terms, contract, price);
            let vol = invert(quote.price);
            let mut outcome = match &vol {
                Ok(vol) if !self.greeks.is_empty() => self.greeks_at(vol.value, terms, contract),
                Ok(_) => Outcome::default(),
                Err(fault) => Outcome::failed(fault),
            };
            let extras = outcome.extras();
            extras.implied_vol = vol.ok();
            [extras.bid_vol, extras.ask_vol] =
                [quote.bid, quote.ask].map(|price| invert(price?).ok());
            outcome
        };
        Ok(match inverter {
            Inverter::Black(_) => {
                progress(contracts.len() as u64);
                contracts.iter().zip(quotes).map(outcome).collect()
            }
            Inverter::Solver(_) => {
                contracts.par_iter().zip(quotes).map(outcome).inspect(|_| progress(1)).collect()
            }
        })
    }

    fn greeks_at(&self, vol: f64, terms: &Terms, contract: Contract) -> Outcome {
        let outcomes = Model::black_scholes(vol).map(|model| match terms.style {
            Style::European if !terms.has_cash_dividends() => {
                self.european(&model, terms, &[contract])
            }
            _ => Ok(self.exotics(&model, terms, &[contract], &|_| {})),
        });
        match outcomes {
            Ok(Ok(mut outcomes)) => outcomes.remove(0),
            Ok(Err(error)) => Outcome::failed(error),
            Err(error) => Outcome::failed(error),
        }
    }
}

impl Inverter {
    /// The volatility at which `contract` is worth `price`, or the bound that leaves it none.
    fn invert(&self, terms: &Terms, contract: Contract, price: f64) -> Result<Measured, String> {
        if !matches!(contract.payoff(), Payoff::Call | Payoff::Put) {
            return Err("implied volatilities are for calls and puts".into());
        }
        let maturity = *terms.maturity;
        let bounds = match self {
            Self::Black(market) => Bounds::european(market, maturity, contract),
            Self::Solver(solver) => {
                Bounds::exotic(solver, terms, contract).map_err(|e| e.to_string())?
            }
        };
        let (lower, upper) = (bounds.lower.0, bounds.upper.0);
        // Out of the money nothing is subtracted from the price, so it keeps its relative accuracy.
        let noise = ROUNDING * (price.abs() + if lower > 0.0 { bounds.size } else { 0.0 });
        let broken = |relation: &str, is_lower: bool| {
            let (end, (bound, name)) =
                if is_lower { ("lower", bounds.lower) } else { ("upper", bounds.upper) };
            format!("price {price} is {relation} its {end} bound {}, {name}", shown(bound))
        };
        match price {
            _ if price < lower - noise => return Err(broken("below", true)),
            _ if price > upper + noise => return Err(broken("above", false)),
            _ if maturity == 0.0 => {
                return Err("an option at expiry has no implied volatility".into());
            }
            _ if price <= lower + noise => return Err(broken("at", true)),
            _ if price >= upper - noise => return Err(broken("at", false)),
            _ => {}
        }
        let vol = match self {
            Self::Black(market) => black_vol(market, maturity, contract, price),
            Self::Solver(solver) => match solver.implied_vol(contract, price) {
                Err(Error::Undefined { .. }) => Ok(None),
                vol => vol.map(|vol| Some(vol.into())),
            },
        };
        vol.map_err(|error| error.to_string())?
            .ok_or_else(|| broken("too near", price - lower < upper - price))
    }
}

/// Black's volatility, unless the rounding of the price moves it too far.
fn black_vol(
    market: &Market,
    maturity: f64,
    contract: Contract,
    price: f64,
) -> Result<Option<Measured>, Error> {
    let payoff = [contract.payoff()];
    let [spot, strike, maturity, rate, dividend] =
        [market.spot(), contract.strike(), maturity, market.rate(), market.dividend()]
            .map(|only| [only]);
    let row =
        Rows::new(&payoff, &spot, &strike, &maturity).with_rates(&rate).with_dividends(&dividend);
    let [mut vol, mut error] = [[0.0]; 2];
    match row.implied_vols_into(&[price], &mut vol, &mut error).pop() {
        None => Ok(Some(Measured { value: vol[0], error: error[0] })),
        Some((_, RowError::Price(fault @ Error::Input { .. }))) => Err(fault),
        Some(_) => Ok(None),
    }
}

/// The least and the most that a call or put can be worth, each with what it is.
struct Bounds {
    lower: (f64, &'static str),
    upper: (f64, &'static str),
    /// The larger of the two amounts whose difference is the lower bound.
    size: f64,
}

impl Bounds {
    fn european(market: &Market, maturity: f64, contract: Contract) -> Self {
        let (forward, discount, strike) =
            (market.forward(maturity), market.discount(maturity), contract.strike());
        let (gain, most, name) = match contract.payoff().is_call() {
            true => (forward - strike, forward, "the discounted forward"),
            false => (strike - forward, strike, "the discounted strike"),
        };
        Self {
            lower: (discount * gain.max(0.0), "the discounted intrinsic value"),
            upper: (discount * most, name),
            size: discount * forward.max(strike),
        }
    }

    fn exotic(solver: &VolSolver, terms: &Terms, contract: Contract) -> Result<Self, Error> {
        let ((lower, upper), spot, strike) =
            (solver.price_bounds(contract)?, terms.carry.spot, contract.strike());
        let (gain, most, name) = match contract.payoff().is_call() {
            true => (spot - strike, spot, "the spot"),
            false => (strike - spot, strike, "the strike"),
        };
        let is_payoff = terms.style == Style::American && lower == gain;
        Ok(Self {
            lower: (
                lower,
                if is_payoff { "what exercise pays today" } else { "its value at zero volatility" },
            ),
            upper: (upper, if upper == most { name } else { "its limit at infinite volatility" }),
            size: upper,
        })
    }
}

/// A bound to ten digits, which hides the rounding of its arithmetic.
fn shown(bound: f64) -> f64 {
    format!("{bound:.9e}").parse().unwrap_or(bound)
}
