//! From calls and puts to the unit put, and back to money.
//!
//! A call is a put with the spot and the strike exchanged, and the rate and the dividend yield too
//! (McDonald and Schroder, 1998). The value is homogeneous in spot and strike, so one boundary serves
//! every strike of a side.

use super::certain::{self, LEAST_DEVIATION};
use super::chain::interpolate;
use super::collocation::Target;
use super::equation::Directions;
use super::greeks::{DELTA, FIRST_DIRECTION, GAMMA, INTEGRALS, PRICE, THETA, first};
use super::put::UnitPut;
use super::region::Region;
use super::value::RegionValuation;
use crate::market::log_return;
use crate::tolerance::ErrorLimit;
use crate::{Contract, Estimate, Market};

/// The fraction of a price's error that is left to the boundary. The rest is the integral's.
const BOUNDARY_FRACTION: f64 = 0.7;
/// The first boundary is made for strikes up to this many times the spot. Higher ones are usually
/// exercised, and else get a finer boundary.
const HIGHEST_STRIKE: f64 = 2.0;
/// The fraction of delta's limit that the boundary's derivatives may take from rho and vega.
const DERIVATIVE_FRACTION: f64 = 0.3;
/// However little the boundary matters to the price, its relative error is at most this multiple of the
/// tolerance. That keeps three digits in the tiny prices of a tiny volatility.
const RELATIVE_MULTIPLE: f64 = 1e3;
/// The same with Greeks, which are not tiny then.
const GREEK_RELATIVE_MULTIPLE: f64 = 10.0;
/// A further boundary is finer by this many times the worst miss, and by at least the next factor.
const REFINEMENT_MARGIN: f64 = 4.0;
const LEAST_REFINEMENT: f64 = 30.0;
/// No boundary is made for a smaller error than this fraction of the strike, which is near rounding.
const FINEST_EFFECT: f64 = 1e-14;
/// After a miss, the integrals get this fraction of their usual error.
const RETRY_FRACTION: f64 = 1.0 / 16.0;

/// American options under Black-Scholes, in a flat market with no cash dividend.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FlatAmerican {
    pub sigma: f64,
    pub market: Market,
    pub maturity: f64,
    /// Whether rho moves the dividend yield with the rate.
    pub is_future: bool,
}

/// A contract as a multiple of the unit put at the spot eˣ.
#[derive(Clone, Copy)]
struct Position {
    /// Its place among the contracts.
    at: usize,
    x: f64,
    unit: f64,
    /// What exercise pays today, which may be negative.
    payoff: f64,
}

impl FlatAmerican {
    pub(super) fn unit_put(&self, is_call: bool) -> UnitPut {
        let (rate, dividend) =
            (self.market.rate() * self.maturity, self.market.dividend() * self.maturity);
        let (rate, dividend) = if is_call { (dividend, rate) } else { (rate, dividend) };
        UnitPut { deviation: self.sigma * self.maturity.sqrt(), rate, dividend }
    }

    /// Whether exercise before maturity ever pays, for the calls or for the puts.
    pub(crate) fn exercises_early(&self, is_call: bool) -> bool {
        let put = self.unit_put(is_call);
        put.rate > put.dividend.min(0.0)
    }

    /// The results of the contracts that `is_wanted`, which must be calls and puts with valid strikes.
    /// Each is within its limit if it can be. There is none if the boundary could not be found.
    ///
    /// The results are the first `N` of V, S∂V/∂S, S²∂²V/∂S², rho, ∂V/∂σ and theta.
    pub(crate) fn solve<const N: usize>(
        &self,
        contracts: &[Contract],
        is_wanted: impl Fn(Contract) -> bool,
        limits: &[ErrorLimit; N],
    ) -> Vec<Option<[Estimate; N]>> {
        let (spot, mut results) = (self.market.spot(), vec![None; contracts.len()]);
        for is_call in [false, true] {
            let is_own = |contract: Contract| contract.payoff().is_call() == is_call;
            let mut open = Vec::with_capacity(contracts.iter().filter(|&&own| is_own(own)).count());
            for (at, &contract) in contracts.iter().enumerate() {
                if is_own(contract) && is_wanted(contract) {
                    let strike = contract.strike();
                    let (asset, unit) = if is_call { (strike, spot) } else { (spot, strike) };
                    open.push(Position {
                        at,
                        x: log_return(asset, unit),
                        unit,
                        payoff: unit - asset,
                    });
                }
            }
            if !open.is_empty() {
                CallsOrPuts { american: self, is_call, limits, results: &mut results }.solve(open);
            }
        }
        results
    }
}

/// The calls or the puts of a chain.
struct CallsOrPuts<'a, const N: usize> {
    american: &'a FlatAmerican,
    is_call: bool,
    limits: &'a [ErrorLimit; N],
    results: &'a mut [Option<[Estimate; N]>],
}

impl<const N: usize> CallsOrPuts<'_, N> {
    /// Values the positions, with finer boundaries for those that miss their limits.
    fn solve(&mut self, mut open: Vec<Position>) {
        let (put, directions) = (self.american.unit_put(self.is_call), self.directions());
        if put.deviation < LEAST_DEVIATION {
            for position in open {
                self.keep(position, &first(&certain::greeks(put, directions, position.x)));
            }
            return;
        }
        let spot = self.american.market.spot();
        let unit = open
            .iter()
            .fold(spot, |unit, position| unit.max(position.unit))
            .min(HIGHEST_STRIKE * spot);
        let (mut target, mut fraction) = (self.first_target(unit), 1.0);
        while let Some(region) = Region::find(put, directions, target) {
            let valuation = RegionValuation::new(&region);
            let spots: Vec<_> = open.iter().map(|position| position.x).collect();
            let shared = self.unit_limits(unit, fraction);
            let smooth = (valuation.smooth_from(), put.deviation);
            let read = interpolate(&spots, smooth, |x| valuation.at(x, &shared));

            let (mut worst, mut read) = (0.0_f64, read.iter().flatten());
            open.retain(|&position| {
                if read
                    .next()
                    .and_then(Option::as_ref)
                    .is_some_and(|read| self.keep(position, read) <= 1.0)
                {
                    return false;
                }
                let own = self.unit_limits(position.unit, fraction);
                let excess = self.keep(position, &first(&valuation.at(position.x, &own)));
                worst = worst.max(excess);
                excess > 1.0
            });
            if open.is_empty() || target.effects[0] <= FINEST_EFFECT {
                return;
            }
            // A little under the finest, so that rounding cannot ask for one more.
            let least = 0.5 * FINEST_EFFECT / target.effects[0];
            let factor = (REFINEMENT_MARGIN * worst).max(LEAST_REFINEMENT).recip().max(least);
            target = Target {
                effects: target.effects.map(|effect| factor * effect),
                relative: factor * target.relative,
            };
            fraction = RETRY_FRACTION;
        }
    }

    /// The directions of rho and of vega, if Greeks are wanted.
    fn directions(&self) -> Directions {
        let moves = |is_rate: bool| f64::from(is_rate || self.american.is_future);
        let rho =
            UnitPut { deviation: 0.0, rate: moves(!self.is_call), dividend: moves(self.is_call) };
        (N > 1).then_some([rho, UnitPut { deviation: 1.0, rate: 0.0, dividend: 0.0 }])
    }

    fn first_target(&self, unit: f64) -> Target {
        let price = self.limits[PRICE].absolute / unit;
        let (derivative, multiple) = match self.limits.get(DELTA) {
            Some(delta) => (DERIVATIVE_FRACTION * delta.absolute / unit, GREEK_RELATIVE_MULTIPLE),
            None => (0.0, RELATIVE_MULTIPLE),
        };
        Target {
            effects: [BOUNDARY_FRACTION * price, derivative, derivative],
            relative: multiple * price,
        }
    }

    /// A fraction of the limits, for the integrals of the unit put. Rho and vega get that of delta.
    fn unit_limits(&self, unit: f64, fraction: f64) -> [ErrorLimit; INTEGRALS] {
        [PRICE, DELTA, GAMMA, DELTA, DELTA].map(|greek| {
            let ErrorLimit { absolute, relative, floor } = self.limits[greek.min(N - 1)];
            ErrorLimit {
                absolute: fraction * absolute / unit,
                relative: fraction * relative,
                floor: fraction * floor,
            }
        })
    }

    /// Keeps each result that is better than the one so far, and says how many times its limit the worst
    /// error is.
    #[inline(always)]
    fn keep(&mut self, position: Position, greeks: &[Estimate; N]) -> f64 {
        let found = self.in_money(position, greeks);
        let kept = self.results[position.at].get_or_insert(found);
        let mut worst = 0.0_f64;
        for ((kept, found), limit) in kept.iter_mut().zip(found).zip(self.limits) {
            if found.error() < kept.error() || !kept.is_finite() {
                *kept = found;
            }
            let allowed = limit.around(*kept);
            if kept.error() > allowed {
                worst = worst.max(kept.error() / allowed);
            }
        }
        worst
    }

    #[inline(always)]
    fn in_money(
        &self,
        Position { x, unit, payoff, .. }: Position,
        greeks: &[Estimate; N],
    ) -> [Estimate; N] {
        let times = |factor: f64, greek: Estimate| {
            let value = unit * factor * greek.value();
            Estimate::new(value, unit * factor * greek.error() + 2.0 * f64::EPSILON * value.abs())
        };
        // An option that is exercised today gets exactly its payoff and its slope.
        let snapped = |found: Estimate, exact: f64| match (found.value() - exact).abs() {
            gap if gap <= (8.0 + x.abs()) * f64::EPSILON * exact.abs() => {
                Estimate::new(exact, found.error() + gap)
            }
            _ => found,
        };
        let (maturity, spot) = (self.american.maturity, self.american.market.spot());
        std::array::from_fn(|result| match result {
            PRICE => snapped(times(1.0, greeks[PRICE]), payoff),
            DELTA if self.is_call => {
                let [price, delta] = [greeks[PRICE], greeks[result]];
                snapped(
                    times(
                        1.0,
                        Estimate::new(price.value() - delta.value(), price.error() + delta.error()),
                    ),
                    spot,
                )
            }
            DELTA => snapped(times(1.0, greeks[result]), -spot),
            GAMMA => times(1.0, greeks[result]),
            FIRST_DIRECTION => times(maturity, greeks[result]),
            THETA => times(maturity.recip(), greeks[result]),
            _ => times(maturity.sqrt(), greeks[result]),
        })
    }
}
