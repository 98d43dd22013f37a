//! A model's prices or implied volatilities at one maturity, no more accurately than asked.
//!
//! An error δ in a price is an error δ/vega in its volatility. One inversion, at an absolute
//! tolerance set by the market's least vega, usually serves the whole smile. Options whose vega
//! under the model is much smaller are priced again to a relative tolerance, which bounds the error
//! in volatility because out of the money price/vega is about the volatility at most.

use std::sync::atomic::AtomicU64;

use legendre_pricer::{Contract, Estimate, Market, Model, Pricer, Rows, Tolerance};

use crate::loss::Loss;
use crate::unit_option::UnitOption;

/// The absolute tolerances asked of the pricer, on a forward of 1, lie within these. Rounding takes over
/// just below the first.
const FINEST_TOLERANCE: f64 = 1e-13;
const COARSEST_TOLERANCE: f64 = 1e-5;

/// Derivatives only steer the search, and may be this many times less accurate than prices.
const GRADIENT_SLACK: f64 = 100.0;

/// An option is priced again if its volatility is this many times less accurate than asked.
const RETRY_SLACK: f64 = 10.0;

/// A price under this counts as this: the pricer resolves nothing smaller.
const LEAST_PRICE: f64 = 1e-250;

/// Nor does a price count as nearer to its ceiling than this share of it.
const HEADROOM: f64 = 1e-12;

/// No sample counts as dearer than this many of Heston's, which keeps sums of work from overflowing.
const DEAREST: f64 = 1e6;

/// What to compute of each option.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(crate) model: &'a Model,
    /// Prices, or volatilities.
    pub(crate) kind: Loss,
    /// The error in volatility that is acceptable.
    pub(crate) accuracy: f64,
    /// The parameters to differentiate in, each with a factor for its derivative.
    pub(crate) slopes: &'a [(usize, f64)],
    /// Where the pricer counts its samples.
    pub(crate) tally: &'a AtomicU64,
}

/// A price or an implied volatility, with a bound on its error.
#[derive(Clone, Copy, Default)]
pub(crate) struct Value {
    pub(crate) value: f64,
    pub(crate) error: f64,
}

/// The options of one maturity.
pub(crate) struct Smile {
    options: Vec<UnitOption>,
    least_vega: f64,
}

impl Smile {
    /// From one or more options of one maturity in order of strike, each with the market's vega.
    pub(crate) fn new(options: impl Iterator<Item = (UnitOption, f64)>) -> Self {
        let (options, vegas): (Vec<_>, Vec<_>) = options.unzip();
        Self { options, least_vega: vegas.into_iter().fold(f64::INFINITY, f64::min) }
    }

    /// Appends each option's value to `values` and its derivatives to `gradients`, or gives `None`
    /// if one cannot be priced. A derivative that does not exist counts as 0.
    pub(crate) fn evaluate(
        &self,
        request: Request,
        values: &mut Vec<Value>,
        gradients: &mut Vec<f64>,
    ) -> Option<()> {
        let (first, width) = (values.len(), request.slopes.len());
        values.resize(first + self.options.len(), Value::default());
        gradients.resize(values.len() * width, 0.0);
        let (values, gradients) = (&mut values[first..], &mut gradients[first * width..]);

        let (absolute, for_gradients) = self.tolerances(request);
        let tolerance = Tolerance::new(absolute).ok()?.with_greeks(for_gradients).ok()?;
        let mut rows: Vec<usize> = (0..self.options.len()).collect();
        self.price(request, tolerance, &rows, values, gradients)?;

        rows.retain(|&row| values[row].error > RETRY_SLACK * request.accuracy);
        if request.kind == Loss::Vol && !rows.is_empty() {
            let tolerance = tolerance.with_relative(request.accuracy).ok()?;
            self.price(request, tolerance, &rows, values, gradients)?;
        }
        continue_flat(values, gradients, width);
        Some(())
    }

    /// How many times as long a sample of the model takes as one of Heston's, at the accuracy asked for.
    /// It is held between 1 and [`DEAREST`], whatever a formula declares.
    pub(crate) fn cost(&self, request: Request) -> f64 {
        let (absolute, for_gradients) = self.tolerances(request);
        let model = request.model.with_tolerance(absolute.min(for_gradients / GRADIENT_SLACK));
        let cost = model.at(self.options[0].maturity()).map_or(1.0, |law| law.cost());
        if cost > 1.0 { cost.min(DEAREST) } else { 1.0 }
    }

    /// The absolute tolerances of prices and of their derivatives.
    fn tolerances(&self, request: Request) -> (f64, f64) {
        let absolute =
            (request.accuracy * self.least_vega).clamp(FINEST_TOLERANCE, COARSEST_TOLERANCE);
        let largest_factor = request.slopes.iter().map(|slope| slope.1.abs()).fold(1.0, f64::max);
        (absolute, (GRADIENT_SLACK * absolute / largest_factor).max(FINEST_TOLERANCE))
    }

    /// Fills these `rows` of `values` and `gradients`.
    fn price(
        &self,
        request: Request,
        tolerance: Tolerance,
        rows: &[usize],
        values: &mut [Value],
        gradients: &mut [f64],
    ) -> Option<()> {
        let market = Market::new(1.0, 0.0, 0.0).ok()?;
        let pricer = Pricer::new(request.model, &market, self.options[0].maturity()).ok()?;
        let pricer = pricer.with_tolerance(tolerance).with_tally(request.tally);
        let contracts: Vec<Contract> =
            rows.iter().map(|&row| self.options[row].contract()).collect();

        let parameters: Vec<_> = request.slopes.iter().map(|slope| slope.0).collect();
        let (prices, slopes) = pricer.prices_with_slopes(&contracts, &parameters);
        let prices: Vec<_> = prices.into_iter().map(Estimate::best).collect::<Option<_>>()?;
        let converted = match request.kind {
            Loss::Vol => self.vols(rows, &contracts, &prices)?,
            _ => prices
                .iter()
                .map(|price| (Value { value: price.value(), error: price.error() }, 1.0))
                .collect(),
        };
        let width = parameters.len();
        for (at, (&row, (value, in_price))) in rows.iter().zip(converted).enumerate() {
            values[row] = value;
            let terms = slopes[at * width..].iter().zip(request.slopes);
            for (entry, (slope, (_, factor))) in gradients[row * width..].iter_mut().zip(terms) {
                // A slope that is not known does not steer the search.
                *entry = if slope.is_nan() { 0.0 } else { slope * in_price * factor };
            }
        }
        Some(())
    }

    /// The volatility of each price, and the derivative of that in the price. The volatility of a price
    /// that cannot be told from 0 or from its ceiling has an infinite error.
    fn vols(
        &self,
        rows: &[usize],
        contracts: &[Contract],
        prices: &[Estimate],
    ) -> Option<Vec<(Value, f64)>> {
        let options = || rows.iter().map(|&row| self.options[row]).zip(prices);
        let resolve = |(option, price): (UnitOption, &Estimate)| {
            price
                .value()
                .max(price.error())
                .max(LEAST_PRICE)
                .min(option.ceiling() * (1.0 - HEADROOM))
        };
        let resolved: Vec<_> = options().map(resolve).collect();
        let (payoffs, strikes): (Vec<_>, Vec<_>) =
            contracts.iter().map(|c| (c.payoff(), c.strike())).unzip();
        let (maturity, mut numbers) = ([self.options[0].maturity()], vec![0.0; 2 * rows.len()]);
        let (vols, errors) = numbers.split_at_mut(rows.len());
        // A volatility that is less sure than a quote would need is still the best there is.
        Rows::new(&payoffs, &[1.0], &strikes, &maturity).implied_vols_into(&resolved, vols, errors);
        let convert =
            |((option, price), (&vol, resolved)): ((UnitOption, &Estimate), (&f64, f64))| {
                let slope =
                    (resolved == price.value() && vol > 0.0).then(|| option.vega(vol).recip());
                let (error, slope) =
                    slope.map_or((f64::INFINITY, 0.0), |slope| (price.error() * slope, slope));
                (vol > 0.0).then_some((Value { value: vol, error }, slope))
            };
        options().zip(vols.iter().zip(resolved)).map(convert).collect()
    }
}

/// Gives each unresolved volatility, which is only an upper limit, the value and derivatives of the
/// nearest resolved one if that is lower. A far wing then still pulls on the parameters.
fn continue_flat(values: &mut [Value], gradients: &mut [f64], width: usize) {
    if values.iter().all(|value| value.error.is_finite()) {
        return;
    }
    let (resolved, unresolved): (Vec<_>, Vec<_>) =
        (0..values.len()).partition(|&row| values[row].error.is_finite());
    for row in unresolved {
        let nearest =
            resolved.get(resolved.partition_point(|&other| other < row)).or(resolved.last());
        match nearest.filter(|&&other| values[other].value < values[row].value) {
            Some(&other) => {
                values[row] = values[other];
                gradients.copy_within(other * width..(other + 1) * width, row * width);
            }
            None => values[row].error = 0.0,
        }
    }
}
