//! Contracts, a model and a market, ready for any number of passes.

use std::array::from_fn;

use crate::curves::Period;
use crate::exotic::budget::{Accuracy, CashGreeks};
use crate::exotic::contract::BoundedPut;
use crate::exotic::stochastic_vol::step::Dynamics;
use crate::exotic::stochastic_vol::variance::Shear;
use crate::tolerance::ErrorLimit;
use crate::{Curves, Estimate};

/// A pass cuts off this many things, each with the probability `escape`: the two ends of its range, a step across
/// the end of the period, the variance's tail, and the last terms of its panels in the frequency.
const ESCAPES: f64 = 5.0;
/// Together they may cost this fraction of the tolerance.
const ESCAPE_FRACTION: f64 = 1.0 / 8.0;
/// The least and the greatest such probability. Below the first there is only rounding, and a shorter range than
/// the second's saves little.
const LEAST_ESCAPE: f64 = 1e-15;
const GREATEST_ESCAPE: f64 = 1e-6;
/// Such a probability changes by its own size over about this fraction of the walk's deviation. For a normal law,
/// that is so eight deviations away.
const TAIL_LENGTH: f64 = 1.0 / 8.0;
/// Each date rounds a value by about this many times ε of the largest.
const DATE_ROUNDING: f64 = 16.0;

/// Puts that differ only in their strikes and share their passes.
#[derive(Clone, Copy)]
pub(crate) struct Chain<'a> {
    pub puts: &'a [BoundedPut],
    pub dynamics: &'a Dynamics<'a>,
    pub curves: &'a Curves,
    pub periods: &'a [Period],
    pub accuracy: Accuracy,
    /// The largest value that they can have.
    pub ceiling: f64,
    /// The probability that may be neglected.
    pub escape: f64,
    /// The curves along which the value is interpolated in the variance.
    pub shear: Shear,
}

impl<'a> Chain<'a> {
    pub(crate) fn new(
        puts: &'a [BoundedPut],
        dynamics: &'a Dynamics<'a>,
        (curves, periods): (&'a Curves, &'a [Period]),
        accuracy: Accuracy,
    ) -> Self {
        let ceiling = puts[0].ceiling(curves, periods);
        let largest = ceiling * puts.iter().map(|put| put.unit).fold(0.0, f64::max);
        let limits = accuracy.limits.iter().take(accuracy.orders());
        let length = (TAIL_LENGTH * dynamics.deviation).min(1.0);
        let allowed = (0..).zip(limits).map(|(order, limit)| limit.at(0.0) * length.powi(order));
        let escape = ESCAPE_FRACTION / ESCAPES * allowed.fold(f64::INFINITY, f64::min) / largest;
        let escape = escape.clamp(LEAST_ESCAPE, GREATEST_ESCAPE);
        Self { puts, dynamics, curves, periods, accuracy, ceiling, escape, shear: Shear::NONE }
    }

    /// The errors in a value and its two derivatives that no comparison of passes would show, given those of the
    /// `steps` to some number of `dates`.
    pub(super) fn floor(&self, dates: usize, steps: [f64; 3]) -> [f64; 3] {
        let neglected = ESCAPES * self.escape + DATE_ROUNDING * f64::EPSILON * dates as f64;
        let length = (TAIL_LENGTH * self.dynamics.deviation).min(1.0);
        from_fn(|order| self.ceiling * (neglected / length.powi(order as i32) + steps[order]))
    }

    /// A put's price, cash delta and cash gamma, from its value and derivatives in y and their errors.
    pub(crate) fn in_money(
        &self,
        put: &BoundedPut,
        [value, slope, bend]: [f64; 3],
        errors: [f64; 3],
    ) -> CashGreeks {
        let values = put.in_spot([value.clamp(0.0, self.ceiling), slope, bend]);
        // The start and the strike are rounded: |δV| ≤ |δy| × |∂V/∂y|, and |∂V/∂k| ≤ about the ceiling.
        let moved = 2.0 * f64::EPSILON * (put.start.abs() + put.strike.abs());
        // Whatever was lost, the value and its approximation are between 0 and the ceiling.
        let price = (errors[0] + moved * (self.ceiling + slope.abs())).min(self.ceiling);
        // Cash delta is ±V′, plus V for a call; and cash gamma is V″ ± V′.
        let errors = [price, price + errors[1], errors[1] + errors[2]];
        from_fn(|order| Estimate::new(put.unit * values[order], put.unit * errors[order]))
    }

    /// How many times their limits some errors are, at worst. A relative limit is for the value as it stands, so
    /// that errors which dwarf it can still be compared.
    pub(crate) fn excess(&self, put: &BoundedPut, values: [f64; 3], errors: [f64; 3]) -> f64 {
        let figures = self.in_money(put, values, errors).into_iter().zip(self.accuracy.limits);
        let wanted = figures.take(self.accuracy.orders());
        let limit = |figure: Estimate, limit: ErrorLimit| {
            limit.at(figure.value().abs().max(self.escape * put.unit))
        };
        wanted.map(|(figure, own)| figure.error() / limit(figure, own)).fold(0.0, f64::max)
    }
}
