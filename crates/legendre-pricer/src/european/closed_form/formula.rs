//! Prices and Greeks.
//!
//! With A and D today's values of the asset and of cash at maturity, s = σ√T and ω = ±1, every result of
//! every payoff is a sum of four terms:
//!
//! A Φ(ωd₁),  D Φ(ωd₂),  g = A φ(d₁) = K D φ(d₂),  and g d₁.
//!
//! A normal tail is the density times Mills's ratio, so both share one exponential and keep their relative
//! accuracy. Out of the money they cancel by a factor of about |d|/s, which the error shows.

use charfn_simd::{Lanes, Mask, normal};
use legendre_fourier::Shape;

use crate::european::parity::{Judged, UNDERFLOW};
use crate::european::strikes::log_strike;
use crate::market::{AMOUNT_EPSILONS, LARGEST_GROWTH};
use crate::{Greek, Payoff, Tolerance, error};

/// The roundings of a term beyond those of its amount: 8 ε for each of the density and Mills's ratio, and
/// as many again for the products and the weight.
pub(super) const TERM_ROUNDING: f64 = 32.0 * f64::EPSILON;
/// The error of k is counted to first order, which holds while it is below this share of s. At d = 40, it
/// then moves the density by under a thousandth.
const LINEAR_SHARE: f64 = 1e-5;
/// Between these, the powers of s in the Greeks stay far inside a double.
const LEAST_DEVIATION: f64 = 1e-30;
const GREATEST_DEVIATION: f64 = 1e3;

/// Eight European options, without their volatilities.
#[derive(Clone, Copy)]
pub(in crate::european) struct Options<V: Lanes> {
    spot: V,
    pub(super) strike: V,
    pub(super) maturity: V,
    rate: V,
    dividend: V,
    /// ω.
    pub(super) side: V,
    /// Whether each is a call or a put, and whether it is a cash digital.
    pub(super) is_ramp: V::Mask,
    is_step: V::Mask,
    /// A and D, and their relative error.
    pub(super) asset: V,
    pub(super) cash: V,
    pub(super) rounding: V,
    /// ln(K/F), and its error.
    pub(super) k: [V; 2],
    /// Whether all its inputs are in their ranges.
    pub(super) is_valid: V::Mask,
}

/// The terms at some volatilities.
pub(in crate::european) struct Terms<V: Lanes> {
    options: Options<V>,
    sigma: V,
    inverse_deviation: V,
    d1: V,
    /// A Φ(ωd₁), D Φ(ωd₂) and g.
    terms: [V; 3],
    inverse_strike: V,
    /// The relative error of each, and the error of d.
    rounding: V,
    shift: V,
    /// The larger of |d₁| and |d₂|.
    farther: V,
    is_regular: V::Mask,
}

/// A payoff as numbers: ω, and then −1 for a call or a put, 1 for a cash digital and otherwise 0.
#[inline(always)]
pub(super) fn encode(payoff: Payoff) -> [f64; 2] {
    let shape = payoff.shape();
    [payoff.side().sign(), f64::from(shape == Shape::Step) - f64::from(shape == Shape::Ramp)]
}

impl<V: Lanes> Options<V> {
    /// The payoffs are [encoded](encode).
    #[inline(always)]
    pub(in crate::european) fn new(
        [side, shape]: [V; 2],
        [spot, strike, maturity, rate, dividend]: [V; 5],
    ) -> Self {
        let (zero, one) = (spot.splat(0.0), spot.splat(1.0));
        let (interest, dividends, growth) =
            (rate * maturity, dividend * maturity, (rate - dividend) * maturity);
        let is_valid = error::are_amounts(spot)
            & error::are_amounts(strike)
            & zero.lt(maturity)
            & interest.abs().le(spot.splat(LARGEST_GROWTH))
            & dividends.abs().le(spot.splat(LARGEST_GROWTH));
        Self {
            spot,
            strike,
            maturity,
            rate,
            dividend,
            side,
            is_ramp: shape.lt(zero),
            is_step: zero.lt(shape),
            asset: spot * discount(dividends),
            cash: discount(interest),
            rounding: (interest.abs() + dividends.abs() + AMOUNT_EPSILONS) * f64::EPSILON,
            k: log_strike(strike, [spot, one / spot], [growth, growth.abs()]),
            is_valid,
        }
    }

    #[inline(always)]
    pub(in crate::european) fn at(self, sigma: V) -> Terms<V> {
        let Self { strike, side, asset, cash, k: [k, k_error], .. } = self;
        let (zero, deviation) = (k.splat(0.0), sigma * self.maturity.sqrt());
        let reciprocal = k.splat(1.0) / (deviation * strike);
        let (inverse_deviation, inverse_strike) = (reciprocal * strike, reciprocal * deviation);
        let (middle, half) = (-k * inverse_deviation, deviation * 0.5);
        let (d1, d2) = (middle + half, middle - half);
        // The nearer d gives g, so that it underflows only if the result does.
        let is_high = zero.lt(k);
        let g =
            normal::density(V::select(is_high, d1, d2)) * V::select(is_high, asset, cash * strike);
        let terms = [
            normal::scaled_cdf(d1 * side, asset, g),
            normal::scaled_cdf(d2 * side, cash, g * inverse_strike),
            g,
        ];
        // Rounding d moves it as an error in k of a few ε times |k| + s² would.
        let k_error = k_error + (k.abs() + deviation * half) * (8.0 * f64::EPSILON);
        let is_regular = self.is_valid
            & k.splat(LEAST_DEVIATION).le(deviation)
            & deviation.le(k.splat(GREATEST_DEVIATION))
            & k_error.le(deviation * LINEAR_SHARE);
        Terms {
            options: self,
            sigma,
            inverse_deviation,
            d1,
            terms,
            inverse_strike,
            rounding: self.rounding + k_error * 2.0 + TERM_ROUNDING,
            shift: k_error * inverse_deviation * 2.0,
            farther: middle.abs() + half,
            is_regular,
        }
    }
}

/// e⁻ˣ, which costs nothing where there is no rate or no yield.
#[inline(always)]
fn discount<V: Lanes>(x: V) -> V {
    if x.abs().le(x.splat(0.0)).all() { x.splat(1.0) } else { (-x).exp() }
}

impl<V: Lanes> Terms<V> {
    /// The price, or a Greek, with the error that the tolerance allows it.
    #[inline(always)]
    pub(in crate::european) fn result(
        &self,
        greek: Option<Greek>,
        tolerance: Tolerance,
    ) -> Judged<V> {
        let Options { spot, strike, maturity, rate, dividend, side, is_ramp, is_step, .. } =
            self.options;
        let (zero, one) = (spot.splat(0.0), spot.splat(1.0));
        // The amounts of the asset and of cash that are paid, and the payoff's jump over K, over s.
        let asset = V::select(is_ramp, side, V::select(is_step, zero, one));
        let cash = V::select(is_ramp, -side * strike, V::select(is_step, one, zero));
        let jump = V::select(is_ramp, zero, V::select(is_step, self.inverse_strike, one))
            * side
            * self.inverse_deviation;
        // S²∂²V/∂S² is the first of these times g, plus the second times g d₁.
        let bend = [asset * side * self.inverse_deviation, -jump * self.inverse_deviation];
        let (half_variance, vega) = (self.sigma * self.sigma * -0.5, self.sigma * maturity);
        let (weights, scale) = match greek {
            None => ([asset, cash, zero, zero, zero], one),
            Some(Greek::Delta) => ([asset, zero, jump, zero, zero], one / spot),
            Some(Greek::Gamma) => ([zero, zero, zero, bend[0], bend[1]], one / (spot * spot)),
            Some(Greek::Theta) => {
                let carried = (dividend - rate) * jump;
                (
                    [
                        dividend * asset,
                        rate * cash,
                        carried,
                        half_variance * bend[0],
                        half_variance * bend[1],
                    ],
                    one,
                )
            }
            Some(Greek::Rho) => ([zero, -maturity * cash, maturity * jump, zero, zero], one),
            Some(Greek::Parameter(_)) => ([zero, zero, zero, vega * bend[0], vega * bend[1]], one),
        };
        let (value, error) = self.sum(weights, greek.is_some());
        let unit = V::select(is_step, one, spot);
        let limit =
            if greek.is_some() { tolerance.for_greek(1.0) } else { tolerance.for_price(1.0) };
        let value = if greek.is_some() { value } else { value.max(zero) };
        let allowed = limit.in_units(unit, (value.abs() - error).max(zero));
        Judged { value: value * scale + 0.0, error: error * scale, allowed: allowed * scale }
    }

    /// The sum of the terms times these weights, of which the third and the fourth are for g; and its error.
    #[inline(always)]
    fn sum(&self, weights: [V; 5], has_densities: bool) -> (V, V) {
        let [asset, cash, g] = self.terms;
        let parts = [weights[0] * asset, weights[1] * cash];
        let (mut value, mut size) = (parts[0] + parts[1], parts[0].abs() + parts[1].abs());
        // A shift of both d moves the tails by g, and those of a call or a put cancel.
        let mut slope = weights[1].mul_add(self.inverse_strike, weights[0]).abs();
        let mut largest = weights[0].abs() + weights[1].abs() * self.inverse_strike;
        if has_densities {
            let last = weights[4] * self.d1;
            let sizes = weights[2].abs() + weights[3].abs() + last.abs();
            (value, size) =
                (g.mul_add(weights[2] + weights[3] + last, value), g.mul_add(sizes, size));
            slope = slope + sizes * self.farther + weights[4].abs();
            largest = largest + sizes;
        }
        // A density or a product may have underflowed.
        let underflow = (largest * (self.options.asset + 1.0) + weights[1].abs() + 1.0) * UNDERFLOW;
        let error = size.mul_add(self.rounding, (g * slope).mul_add(self.shift, underflow));
        (value, V::select(self.is_regular, error, error.splat(f64::INFINITY)))
    }
}
