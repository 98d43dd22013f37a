//! The put's value at one spot: its payoff inside the exercise region, and outside it the European
//! value plus the premium.

use super::curve::BoundaryCurve;
use super::greeks::{DELTA, FIRST_DIRECTION, GAMMA, INTEGRALS, PRICE, THETA, UnitGreeks, ZEROS};
use super::premium::{Spot, Stretch};
use super::region::Region;
use super::sum::PremiumSum;
use crate::Estimate;
use crate::black::PutTerms;
use crate::tolerance::ErrorLimit;

/// The rounding of a term of Black's formula, as a fraction of it. A tail at d standard deviations has
/// 1 + d² times as much.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// A region, made ready to give values.
pub(super) struct RegionValuation<'a> {
    region: &'a Region,
    /// Each boundary today, if the region is open.
    today: [Option<Today>; 2],
    stretches: Vec<Stretch<'a>>,
    /// The largest |ln B| at which a boundary starts.
    farthest_start: f64,
    /// e^(−r) and e^(−q).
    discounts: (f64, f64),
}

/// A boundary today.
#[derive(Clone, Copy)]
struct Today {
    start: f64,
    sign: f64,
    depth: f64,
    error: f64,
    /// Gamma just outside it, which the equation of Black and Scholes gives: 2(r − qB)/σ².
    gamma: f64,
    /// The largest derivative of ln B in any direction.
    slope: f64,
}

impl Today {
    fn new(curve: &BoundaryCurve, region: &Region) -> Self {
        let (edge, piece, put) = (&curve.edge, curve.piece_at(1.0), region.put);
        let (depth, error) = (piece.depth().value(1.0), piece.point_error(1.0));
        let slopes = region.directions.iter().flatten().zip(&piece.layers[1..]);
        let slope = slopes
            .map(|(towards, layer)| {
                (edge.start_slope(*towards) - edge.sign * layer.value(1.0)).abs()
            })
            .fold(0.0, f64::max);
        let income = (put.rate - put.dividend * edge.position(depth).exp()).abs()
            + ROUNDING * put.rate.abs();
        let gamma = 2.0 * income / (put.deviation * put.deviation);
        Self { start: edge.start, sign: edge.sign, depth, error, gamma, slope }
    }

    /// How far x is outside it.
    fn distance(&self, x: f64) -> f64 {
        self.sign * (x - self.start) + self.depth
    }
}

impl<'a> RegionValuation<'a> {
    pub(super) fn new(region: &'a Region) -> Self {
        let curves = &region.curves;
        let mut stretches = Vec::with_capacity(curves.iter().map(|curve| curve.pieces.len()).sum());
        for curve in curves {
            for piece in curve.pieces.iter().filter(|piece| piece.start < region.reach) {
                let distance = |root: f64| (1.0 - root).sqrt().sqrt();
                let span = (distance(piece.end.min(region.reach)), distance(piece.start));
                if span.0 < span.1 {
                    stretches.push(Stretch::new(&curve.edge, piece, span, region.directions));
                }
            }
        }
        let today =
            |index| Some(Today::new(curves.get(index).filter(|_| region.reach == 1.0)?, region));
        Self {
            region,
            today: [0, 1].map(today),
            stretches,
            farthest_start: curves.iter().map(|curve| curve.edge.start.abs()).fold(0.0, f64::max),
            discounts: ((-region.put.rate).exp(), (-region.put.dividend).exp()),
        }
    }

    /// The x above which the value is smooth.
    pub(super) fn smooth_from(&self) -> f64 {
        self.today[0].map_or(f64::NEG_INFINITY, |upper| upper.start - upper.depth + upper.error)
    }

    /// The Greeks at the spot eˣ. The integrals' own errors are kept well within `limits`.
    pub(super) fn at(&self, x: f64, limits: &[ErrorLimit; INTEGRALS]) -> UnitGreeks {
        let spot = Spot {
            x,
            price: x.exp(),
            rounding: 2.0 * f64::EPSILON * (x.abs() + self.farthest_start),
        };
        if let Some(greeks) = self.exercised(spot) {
            return greeks;
        }
        let mut sum = PremiumSum::new(spot, self.european(spot), limits);
        self.stretches.iter().for_each(|stretch| sum.add(stretch));
        let mut greeks = sum.greeks;
        // The payoff is a lower bound, so raising the price to it can only bring it closer.
        let price = greeks[PRICE].value();
        if price < (1.0 - spot.price).max(0.0) {
            greeks[PRICE] = Estimate::new(price.max(-x.exp_m1()).max(0.0), greeks[PRICE].error());
        }
        if self.region.directions.is_some() {
            greeks[THETA] = self.theta(&greeks);
        }
        greeks
    }

    /// The payoff, if the spot is in the region or cannot be told from its boundary.
    fn exercised(&self, spot: Spot) -> Option<UnitGreeks> {
        let distances = self.today.iter().flatten().map(|today| (today.distance(spot.x), today));
        let (distance, nearest) = distances.max_by(|a, b| a.0.total_cmp(&b.0))?;
        let error = nearest.error + spot.rounding;
        if distance > error {
            return None;
        }
        // The spot is at most this far outside the true boundary, and the value leaves the payoff as a
        // parabola. Its curvature is doubled for safety.
        let outside = (distance + error).max(0.0);
        let gamma = if outside > 0.0 { 2.0 * nearest.gamma } else { 0.0 };
        let (slope, payoff) = (gamma * outside, -spot.x.exp_m1());
        let mut greeks = [Estimate::new(0.0, slope * nearest.slope); _];
        greeks[PRICE] = Estimate::new(payoff, slope * outside + 4.0 * f64::EPSILON * payoff.abs());
        greeks[DELTA] =
            Estimate::new(-spot.price, slope + (4.0 + spot.x.abs()) * f64::EPSILON * spot.price);
        greeks[GAMMA] = Estimate::new(0.0, gamma);
        greeks[THETA] = Estimate::new(0.0, 0.5 * gamma * self.region.put.deviation.powi(2));
        Some(greeks)
    }

    fn european(&self, Spot { x, price, .. }: Spot) -> UnitGreeks {
        let put = self.region.put;
        let PutTerms { d, cash, asset, density } =
            PutTerms::new(x + put.rate - put.dividend, put.deviation);
        let (cash, density) = (self.discounts.0 * cash, self.discounts.0 * density);
        let (asset, flux) = (price * self.discounts.1 * asset, density / put.deviation);
        // Rounding moves ln F by this much. That changes each term through its density, but in the price
        // the two changes cancel.
        let moved = 2.0 * f64::EPSILON * (x.abs() + put.rate.abs() + put.dividend.abs());
        let fraction = moved + ROUNDING * (1.0 + (d + put.deviation).max(0.0).powi(2));
        let mut greeks = ZEROS;
        greeks[PRICE] = Estimate::new(cash - asset, fraction * (cash + asset));
        let Some(directions) = self.region.directions else { return greeks };

        let steepness = moved * (1.0 + d.abs()) + ROUNDING * put.deviation * (1.0 + d * d);
        greeks[DELTA] = Estimate::new(-asset, fraction * asset + moved * flux);
        greeks[GAMMA] = Estimate::new(flux, flux * steepness / put.deviation);
        for (greek, towards) in greeks[FIRST_DIRECTION..].iter_mut().zip(directions) {
            let (cash, asset) = (cash * towards.rate, asset * towards.dividend);
            let error = fraction * (cash + asset) + flux * steepness;
            *greek = Estimate::new(density * towards.deviation - cash + asset, error);
        }
        greeks
    }

    /// Outside the region, the equation of Black and Scholes gives theta.
    fn theta(&self, greeks: &UnitGreeks) -> Estimate {
        let put = self.region.put;
        let weights = [put.rate, put.dividend - put.rate, -0.5 * put.deviation * put.deviation];
        let add = |sum: Estimate, (weight, greek): (f64, &Estimate)| {
            let error = weight.abs() * (greek.error() + ROUNDING * greek.value().abs());
            Estimate::new(sum.value() + weight * greek.value(), sum.error() + error)
        };
        weights.into_iter().zip(greeks).fold(Estimate::new(0.0, 0.0), add)
    }
}
