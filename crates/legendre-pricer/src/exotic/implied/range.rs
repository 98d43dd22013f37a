//! The prices that volatilities give, and a scale on which they are nearly in proportion.

use crate::curves::Period;
use crate::exotic::boundary::CertainExercise;
use crate::exotic::contract::{Kind, Style};
use crate::{Contract, Curves, Error, Payoff, black};

/// The scale is that of a strike at most this factor from the forward, which a dividend can take to 0.
const FARTHEST_STRIKE: f64 = 1e20;
/// The rounding of a discounted payoff, as a fraction of the upper bound: a few ε for each of its
/// exponentials and products.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// The prices of one call or put, from zero volatility to infinite.
pub(super) struct PriceRange {
    pub lower: f64,
    pub upper: f64,
    /// What exercise pays today, or 0 if it is not allowed.
    pub today: f64,
    /// The rounding of `lower`.
    pub rounding: f64,
    /// An out-of-the-money call on a forward of 1, as far from the money as this option.
    unit_call: Contract,
    maturity: f64,
}

impl PriceRange {
    pub(super) fn new(curves: &Curves, style: &Style, contract: Contract) -> Result<Self, Error> {
        if !matches!(contract.checked()?.payoff(), Payoff::Call | Payoff::Put) {
            return Err(Error::Undefined {
                reason: "only calls and puts have an implied volatility",
            });
        }
        let ((cash, asset), maturity) = (contract.legs(), style.maturity());
        let (is_call, strike) = (contract.payoff().is_call(), contract.strike());
        let pays = |time: f64| curves.discount(time) * (cash + asset * curves.forward(time));
        // At a huge volatility the asset is soon nearly worthless, or else dwarfs the strike and the
        // dividends. So the holder gets all of what exercise delivers, at the best time.
        let delivers = |time: f64| match is_call {
            true => curves.spot() * (-curves.dividend().rate(time) * time).exp(),
            false => strike * curves.discount(time),
        };
        let (mut lower, mut upper, mut today) = (0.0_f64, 0.0_f64, 0.0);
        for &time in style.times() {
            (lower, upper) = (lower.max(pays(time)), upper.max(delivers(time)));
        }
        if matches!(style.0, Kind::American(_)) {
            today = pays(0.0).max(0.0);
            for period in curves.periods(maturity) {
                lower = lower.max(pays(period.start)).max(best_within(curves, period, contract));
                upper = upper.max(delivers(period.start));
            }
        }
        let moneyness =
            (strike / curves.forward(maturity)).clamp(1.0 / FARTHEST_STRIKE, FARTHEST_STRIKE);
        let unit_call = Contract::call(moneyness.max(moneyness.recip()));
        let rounding = if lower > 0.0 { ROUNDING * upper } else { 0.0 };
        Ok(Self { lower, upper, today, rounding, unit_call, maturity })
    }

    /// The volatility at which Black's formula has gone as far through its range as this price has. For
    /// a European option with no cash dividend, that is the implied volatility.
    pub(super) fn black_vol(&self, price: f64) -> f64 {
        match (price - self.lower) / (self.upper - self.lower) {
            fraction if fraction > 0.0 => {
                black::implied_vol(self.unit_call, 1.0, self.maturity, fraction)
                    .unwrap_or(f64::INFINITY)
            }
            _ => 0.0,
        }
    }

    /// The derivative of the price in that volatility.
    pub(super) fn black_vega(&self, vol: f64) -> f64 {
        (self.upper - self.lower)
            * black::vega(self.unit_call, 1.0, self.maturity, vol).unwrap_or(0.0)
    }
}

/// Today's value of exercise at the best time of a period, on a certain path.
fn best_within(curves: &Curves, period: Period, contract: Contract) -> f64 {
    let (span, forward) = (period.end - period.start, curves.forward(period.start));
    let (rate, dividend, strike) = (period.rate * span, period.dividend * span, contract.strike());
    let value = match contract.payoff().is_call() {
        true => forward * CertainExercise::best(dividend, rate, (strike / forward).ln()).value(),
        false => strike * CertainExercise::best(rate, dividend, (forward / strike).ln()).value(),
    };
    // What exercise pays at the start is known more exactly without logarithms.
    curves.discount(period.start) * (value - 4.0 * f64::EPSILON * strike.max(forward))
}
