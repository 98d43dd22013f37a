//! From a market to the problem that the methods solve, and from their rows back to money.

use charfn_models::two_assets::TwoAssetLaw;
use legendre_fourier::Targets;

use super::pair::{DELTAS, Pair, Row, VALUE, VARIABLES, combined};
use super::{Spread, TwoAssetMarket};
use crate::error::{Outcome, UNRESOLVED};
use crate::market::AMOUNT_EPSILONS;
use crate::tolerance::ErrorLimit;
use crate::{Error, Estimate, Tolerance};

/// A gamma or a sensitivity aims at this part of the share of itself that it may err by.
const FLOOR_SHARE: f64 = 0.5;
/// Targets stay within the range of a double, however unlike the two spots are.
const LEAST_TARGET: f64 = 1e-290;
/// A looser one would save no work.
const GREATEST_TARGET: f64 = 1e-3;

/// The market at one maturity.
#[derive(Clone, Copy, Debug)]
pub(super) struct Carry {
    pub spots: [f64; 2],
    /// The integrals to maturity of the interest rate, and of each dividend yield.
    interest: f64,
    dividends: [f64; 2],
    /// The weights in theta and in rho of the price, and of each forward times the derivative in it.
    theta: [f64; 3],
    rho: [f64; 3],
    /// The relative rounding error of a discounted amount.
    rounding: f64,
}

impl Carry {
    pub(super) fn new(market: &TwoAssetMarket, maturity: f64) -> Result<Self, Error> {
        let (flat, assets) = (market.flat(maturity)?, market.assets().each_ref());
        let (interest, dividends) =
            (flat[0].rate() * maturity, flat.map(|own| own.dividend() * maturity));
        let rate = assets[0].rate().rates(maturity).1;
        let [first, second] = assets.map(|curves| curves.dividend().rates(maturity).1 - rate);
        let growth = assets.map(|curves| if curves.is_future() { 0.0 } else { maturity });
        let exponents = interest.abs() + dividends[0].abs() + dividends[1].abs();
        Ok(Self {
            spots: flat.map(|own| own.spot()),
            interest,
            dividends,
            theta: [rate, first, second],
            rho: [-maturity, growth[0], growth[1]],
            rounding: (AMOUNT_EPSILONS + 2.0 * exponents) * f64::EPSILON,
        })
    }

    /// Today's value of an asset that is delivered at maturity.
    fn asset(&self, index: usize) -> f64 {
        self.spots[index] * (-self.dividends[index]).exp()
    }

    /// The logarithm of the size of the strike, over the forward of the long asset.
    pub(super) fn log_strike(&self, spread: Spread) -> f64 {
        let long = spread.long();
        (spread.strike().abs() / self.spots[long]).ln() + (self.dividends[long] - self.interest)
    }

    /// The problem with one asset long, for an error of `target` in a price. With a tolerance for `greeks`,
    /// those are wanted too.
    pub(super) fn pair<'a>(
        &self,
        law: TwoAssetLaw<'a>,
        long: usize,
        target: f64,
        greeks: Option<Tolerance>,
    ) -> Pair<'a> {
        let (short, limit) = (1 - long, greeks.map(|tolerance| tolerance.for_greek(self.spots[0])));
        let log_spots = (self.spots[short] / self.spots[long]).ln();
        // Theta and rho add up the errors of the results that they are made of.
        let [theta, rho] =
            [self.theta, self.rho].map(|weights| weights.map(f64::abs).iter().sum::<f64>());
        let derivative = limit.map_or(target, |limit| limit.absolute / (1.0 + theta.max(rho)));
        let [value, derivative] = [target.min(derivative), derivative]
            .map(|target| (target / self.asset(long)).clamp(LEAST_TARGET, GREATEST_TARGET));
        Pair {
            law,
            long,
            log_ratio: log_spots + (self.dividends[long] - self.dividends[short]),
            rounding: self.rounding + f64::EPSILON * log_spots.abs(),
            with_greeks: greeks.is_some(),
            targets: Targets { value, derivative },
            floor: limit.map_or(0.0, |limit| FLOOR_SHARE * limit.floor),
        }
    }

    /// An option's row in today's money. If it is not the option that the row is of, it differs from that by
    /// the forward contract: call − put = S₁ − S₂ − K.
    fn money(&self, spread: Spread, row: &Row) -> Row {
        let amount = |value: f64| Estimate::new(value, self.rounding * value.abs());
        let in_money = |own: &Estimate| {
            let own = Estimate::new(own.value(), own.error() + self.rounding * own.value().abs());
            combined(&[(self.asset(spread.long()), own)])
        };
        let mut row: Row = row.iter().map(in_money).collect();
        let sign = f64::from(spread.is_call()) - f64::from(spread.long() == 0);
        let [first, second] = [amount(self.asset(0)), amount(-self.asset(1))];
        let cash = amount(-spread.strike() * (-self.interest).exp());
        let forward = combined(&[(1.0, first), (1.0, second), (1.0, cash)]);
        for (own, forward) in row.iter_mut().zip([forward, first, second]) {
            *own = combined(&[(1.0, *own), (sign, forward)]);
        }
        row
    }

    /// An option's results in the order of [`SpreadGreeks`](super::SpreadGreeks), each if it is accurate enough.
    pub(super) fn judged(&self, spread: Spread, row: &Row, tolerance: Tolerance) -> Vec<Outcome> {
        let (mut row, [first, second]) = (self.money(spread, row), self.spots);
        if row.len() > VARIABLES {
            let parts = [row[VALUE], row[DELTAS], row[DELTAS + 1]];
            let [theta, rho] = [self.theta, self.rho]
                .map(|weights| combined(&[0, 1, 2].map(|part| (weights[part], parts[part]))));
            let ageing = row.pop().expect("the row has Greeks");
            row.extend([combined(&[(1.0, theta), (-1.0, ageing)]), rho]);
        }
        // The exact price is not negative, so raising a value to 0 can only bring it closer.
        row[VALUE] = Estimate::new(row[VALUE].value().max(0.0), row[VALUE].error());
        let units = [1.0, first, second, first * first, second * second, first * second];
        let judge = |(column, found): (usize, Estimate)| {
            let unit = units.get(column).unwrap_or(&1.0);
            let limit = if column == VALUE {
                tolerance.for_price(first)
            } else {
                tolerance.for_greek(first)
            };
            let best = Estimate::new(found.value() / unit, found.error() / unit);
            let limit = ErrorLimit { absolute: limit.absolute / unit, ..limit };
            if best.is_finite() { limit.judge(best) } else { Err(UNRESOLVED) }
        };
        row.into_iter().enumerate().map(judge).collect()
    }
}
