//! A long chain as one function of ln(S/K), read at many points.
//!
//! Above the upper boundary every Greek is smooth on the scale of σ√T. So it is computed at the
//! nodes of one Legendre series, and each strike then costs a few nanoseconds. The price's series
//! is that of its logarithm, which is nearly a parabola far out of the money, and keeps the digits
//! of small prices.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use charfn_simd::{Kernel, LANES, Lanes, dispatch};
use legendre_poly::panel::{Monic, Panel, Rule};

use super::greeks::{PRICE, UnitGreeks, ZEROS, first};
use crate::Estimate;

/// The terms of a series, which resolve an ordinary chain to about 10⁻¹⁰.
const TERMS: usize = 3 * LANES;
/// With fewer spots than this, the series would save too little.
const FEWEST_SPOTS: usize = 32;
/// The x that a series of prices may cover, in standard deviations. It then still resolves them to about
/// the default tolerance.
const PRICE_SPAN: RangeInclusive<f64> = -4.0..=18.0;
/// The same with Greeks.
const GREEK_SPAN: RangeInclusive<f64> = -4.0..=4.5;
/// The rounding of a series and of its samples, as a fraction of the sizes of its terms.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

static RULE: LazyLock<Rule<TERMS>> = LazyLock::new(Rule::new);

/// The first `N` Greeks at those of the `spots` that a series can serve, given as x = ln S.
///
/// `greeks_at` must be smooth above `smooth_from`. A Greek's error is that of its series plus that of
/// the samples.
pub(super) fn interpolate<const N: usize>(
    spots: &[f64],
    (smooth_from, deviation): (f64, f64),
    greeks_at: impl Fn(f64) -> UnitGreeks,
) -> Option<Vec<Option<[Estimate; N]>>> {
    let span = if N == 1 { PRICE_SPAN } else { GREEK_SPAN };
    let span = smooth_from.max(span.start() * deviation)..=span.end() * deviation;
    let widen =
        |(low, high, count): (f64, f64, usize), &x: &f64| (low.min(x), high.max(x), count + 1);
    let (low, high, count) = spots
        .iter()
        .filter(|x| span.contains(x))
        .fold((f64::INFINITY, f64::NEG_INFINITY, 0), widen);
    if count < FEWEST_SPOTS || low == high {
        return None;
    }
    let (middle, radius) = (0.5 * (low + high), 0.5 * (high - low));
    let samples = RULE.nodes().map(|t| first::<N>(&greeks_at(middle + radius * t)));
    let places: Vec<_> = spots.iter().map(|x| (x - middle) / radius).collect();

    // The samples' largest error holds everywhere, and so does their largest relative error.
    let prices = samples.map(|sample| sample[PRICE]);
    let largest = |error: fn(&Estimate) -> f64| prices.iter().map(error).fold(0.0, f64::max);
    let (absolute, relative) =
        (largest(|price| price.error()), largest(|price| price.error() / price.value()));
    let (series, left_out) = fit(prices.map(|price| price.value().ln()))?;
    let price = |(x, value): (&f64, f64)| {
        let mut greeks = [ZEROS[PRICE]; N];
        greeks[PRICE] = Estimate::new(value, value * left_out + absolute.min(value * relative));
        span.contains(x).then_some(greeks)
    };
    let values = dispatch(Values { series, places: &places, is_logarithm: true });
    let mut found: Vec<_> = spots.iter().zip(values).map(price).collect();

    for greek in 1..N {
        let (series, left_out) = fit(samples.map(|sample| sample[greek].value()))?;
        // These errors grow steeply towards the boundary, so only the samples on either side count.
        let nearby = |place: f64| match RULE.nodes().partition_point(|&node| node < place) {
            0 => f64::INFINITY,
            above => {
                samples[above - 1][greek].error().max(samples[above.min(TERMS - 1)][greek].error())
            }
        };
        let values = dispatch(Values { series, places: &places, is_logarithm: false });
        for ((found, value), &place) in found.iter_mut().zip(values).zip(&places) {
            if let Some(greeks) = found {
                greeks[greek] = Estimate::new(value, left_out + nearby(place));
            }
        }
    }
    Some(found)
}

/// The series through some samples, and its error, if that is below 1.
fn fit(samples: [f64; TERMS]) -> Option<(Panel<TERMS>, f64)> {
    let series = RULE.interpolate(&samples);
    let size: f64 = series.coefficients().iter().map(|term| term.abs()).sum();
    let left_out = series.resolution().tail() + ROUNDING * size;
    (left_out < 1.0).then_some((series, left_out))
}

/// A series at many points, or its exponential.
struct Values<'a> {
    series: Panel<TERMS>,
    places: &'a [f64],
    is_logarithm: bool,
}

impl Kernel for Values<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Vec<f64> {
        let mut values = vec![0.0; self.places.len().next_multiple_of(LANES)];
        values[..self.places.len()].copy_from_slice(self.places);
        let series = Monic::from(&self.series);
        for block in values.as_chunks_mut().0 {
            let value = series.values(lanes.load(block));
            *block = if self.is_logarithm { value.exp() } else { value }.store();
        }
        values
    }
}
