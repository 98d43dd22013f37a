//! The premium for early exercise, and its derivatives, as an integral over one stretch of time.
//!
//! Below a boundary B the holder earns r − qS. Discounted and averaged, that is
//!
//! ```text
//! ∫ r e^(−rs) Φ(−d) − qS e^(−qs) Φ(−d − σ√s) ds,     d = (ln(S/B) + (r − q − ½σ²)s)/σ√s,
//! ```
//!
//! with B at the time s from today. The integral is taken in the *distance* η, where the root of the
//! time left is 1 − η⁴. That crowds the points towards today, where a spot near the boundary needs them.

use std::sync::LazyLock;

use charfn_simd::{Block, Kernel, LANES, Lanes, dispatch, normal};
use legendre_poly::panel::Rule;

use super::equation::Directions;
use super::greeks::{DELTA, FIRST_DIRECTION, GAMMA, INTEGRALS, PRICE};
use super::piece::{LAYERS, POINT_MARGIN, Piece, time_between};
use super::put::Edge;

/// The points of one stretch. They resolve an ordinary option to 10⁻⁸ without dividing it.
const SAMPLES: usize = 4 * LANES;
static RULE: LazyLock<Rule<SAMPLES>> = LazyLock::new(Rule::new);

/// The fraction of the integrand's last eight coefficients that is taken for the rule's error. The rule
/// is exact to twice their degree, and the errors that were measured are below half of this.
const PRICE_TAIL_FRACTION: f64 = 1.0 / 128.0;
/// The same for the Greeks, whose integrands are sharper.
const GREEK_TAIL_FRACTION: f64 = 1.0 / 16.0;

/// Today's price of the asset, as a fraction of the strike.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    /// Its logarithm.
    pub x: f64,
    pub price: f64,
    /// The error of x less a boundary's start.
    pub rounding: f64,
}

/// An integral over a stretch.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Integral {
    pub value: f64,
    /// The error of the rule, which dividing the stretch lowers.
    pub rule_error: f64,
    /// The effect of the boundary's error.
    pub boundary_error: f64,
    /// The integral of the sizes of the terms, which sets the rounding.
    pub size: f64,
}

/// What the spots share at one block of points.
#[derive(Clone, Copy, Default)]
struct Sample {
    elapsed: Block,
    /// σ√s, and its reciprocal.
    deviation: Block,
    sharpness: Block,
    /// σ√s × d, less the spot's distance from the boundary's start.
    shift: Block,
    /// e^(−rs) ds/dt and e^(−qs) ds/dt, for the rule's variable t.
    cash_weight: Block,
    asset_weight: Block,
    /// B, and r − qB.
    level: Block,
    income: Block,
    /// The error of ln B.
    error: Block,
    /// The derivatives of ln B.
    slopes: [Block; LAYERS - 1],
}

/// The point of a stretch that is nearest to today.
pub(super) struct FirstPoint {
    /// σ√s.
    pub deviation: f64,
    /// The boundary's start less ln B.
    pub shift: f64,
    /// |r − qB|.
    pub income: f64,
}

/// A span of distances within one piece of a boundary.
pub(super) struct Stretch<'a> {
    pub edge: &'a Edge,
    pub piece: &'a Piece,
    pub near: f64,
    pub far: f64,
    pub directions: Directions,
    samples: [Sample; SAMPLES / LANES],
}

impl<'a> Stretch<'a> {
    pub(super) fn new(
        edge: &'a Edge,
        piece: &'a Piece,
        (near, far): (f64, f64),
        directions: Directions,
    ) -> Self {
        let mut stretch = Self { edge, piece, near, far, directions, samples: Default::default() };
        dispatch(Prepare(&mut stretch));
        stretch
    }

    /// The stretch of a part of its span.
    pub(super) fn part(&self, span: (f64, f64)) -> Self {
        Self::new(self.edge, self.piece, span, self.directions)
    }

    /// Its point that is nearest to today.
    pub(super) fn first(&self) -> FirstPoint {
        let Sample { deviation, shift, elapsed, income, .. } = &self.samples[0];
        let shift = shift[0] - elapsed[0] * self.edge.put.drift();
        FirstPoint { deviation: deviation[0], shift, income: income[0].abs() }
    }

    /// The integrals at a spot. Without directions, only that of the price.
    pub(super) fn integrals(&self, spot: Spot) -> [Integral; INTEGRALS] {
        if self.directions.is_some() {
            dispatch(Integrate::<INTEGRALS> { stretch: self, spot })
        } else {
            dispatch(Integrate::<1> { stretch: self, spot })
        }
    }
}

struct Prepare<'a, 'b>(&'a mut Stretch<'b>);

impl Kernel for Prepare<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) {
        let Stretch { edge, piece, near, far, directions, ref mut samples } = *self.0;
        let (put, radius) = (edge.put, 0.5 * (far - near));
        for (sample, nodes) in samples.iter_mut().zip(RULE.nodes().as_chunks().0) {
            let distance = (lanes.load(nodes) + 1.0) * radius + near;
            let cube = distance * distance * distance;
            let gap = cube * distance;
            // Rounding could take the root far outside a very short piece.
            let root = (-gap + 1.0).max(lanes.splat(piece.start)).min(lanes.splat(piece.end));
            let elapsed = time_between(lanes.splat(1.0), gap);
            let (deviation, depth) = (elapsed.sqrt() * put.deviation, piece.depth().at(root));
            let time = root * root * root * cube * (16.0 * radius);
            let (level, income) = edge.level_and_income(depth);
            *sample = Sample {
                elapsed: elapsed.store(),
                deviation: deviation.store(),
                sharpness: (lanes.splat(1.0) / deviation).store(),
                shift: (depth * edge.sign + elapsed * put.drift()).store(),
                cash_weight: ((elapsed * -put.rate).exp() * time).store(),
                asset_weight: ((elapsed * -put.dividend).exp() * time).store(),
                level: level.store(),
                income: income.store(),
                error: piece.errors(root).store(),
                slopes: Default::default(),
            };
            for (layer, towards) in directions.iter().flatten().enumerate() {
                let slope =
                    piece.layers[layer + 1].at(root) * -edge.sign + edge.start_slope(*towards);
                sample.slopes[layer] = slope.store();
            }
        }
    }
}

/// The first `N` Greeks.
struct Integrate<'a, const N: usize> {
    stretch: &'a Stretch<'a>,
    spot: Spot,
}

impl<const N: usize> Kernel for Integrate<'_, N> {
    type Output = [Integral; INTEGRALS];

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Self::Output {
        let (rule, mut integrands) = (&*RULE, [[0.0; SAMPLES]; N]);
        let (mut errors, mut sizes) = ([lanes; N], [lanes; N]);
        for (block, weights) in rule.gauss().weights().as_chunks().0.iter().enumerate() {
            let terms = self.terms(lanes, &self.stretch.samples[block]);
            for (greek, [value, error, size]) in terms.into_iter().enumerate().take(N) {
                integrands[greek].as_chunks_mut().0[block] = value.store();
                errors[greek] = error.mul_add(lanes.load(weights), errors[greek]);
                sizes[greek] = size.mul_add(lanes.load(weights), sizes[greek]);
            }
        }
        let mut integrals = [Integral::default(); INTEGRALS];
        for greek in 0..N {
            let series = rule.analyse(lanes, &integrands[greek]);
            let fraction = if greek == PRICE { PRICE_TAIL_FRACTION } else { GREEK_TAIL_FRACTION };
            integrals[greek] = Integral {
                value: 2.0 * series[0],
                rule_error: fraction * series.size_from(lanes, SAMPLES / LANES - 1),
                boundary_error: errors[greek].sum(),
                size: sizes[greek].sum(),
            };
        }
        integrals
    }
}

impl<const N: usize> Integrate<'_, N> {
    /// For each Greek, its integrand, the effect on that of the boundary's error, and its size.
    #[inline(always)]
    fn terms<V: Lanes>(&self, lanes: V, sample: &Sample) -> [[V; 3]; INTEGRALS] {
        let Stretch { edge, piece, directions, .. } = self.stretch;
        let (put, elapsed) = (edge.put, lanes.load(&sample.elapsed));
        let (deviation, sharpness) = (lanes.load(&sample.deviation), lanes.load(&sample.sharpness));
        let (level, income) = (lanes.load(&sample.level), lanes.load(&sample.income));
        let d = (lanes.load(&sample.shift) + (self.spot.x - edge.start)) * sharpness;
        let cash_weight = lanes.load(&sample.cash_weight);
        let density = (d * d * -0.5).exp() * (cash_weight * normal::PEAK);
        let cash = normal::scaled_cdf(-d, cash_weight, density);
        // S e^(−qs) φ(d + σ√s) = B e^(−rs) φ(d).
        let asset_weight = lanes.load(&sample.asset_weight) * self.spot.price;
        let asset = normal::scaled_cdf(-(d + deviation), asset_weight, density * level);
        let (interest, dividends) = (cash * put.rate, asset * put.dividend);
        // The derivative of the integrand in ln B.
        let flux = density * sharpness;
        let pull = income * flux;

        let mut terms = [[lanes; 3]; INTEGRALS];
        let moved = lanes.load(&sample.error) + self.spot.rounding;
        terms[PRICE] = [interest - dividends, pull.abs() * moved, interest.abs() + dividends.abs()];
        let Some(directions) = directions.filter(|_| N > 1) else { return terms };

        // Each derivative in x or in ln B multiplies a term by about (1 + |d|)/σ√s at most.
        let moved = lanes.load(&sample.error) * POINT_MARGIN + self.spot.rounding;
        let steep = pull.abs() * d.abs() * sharpness;
        let pull_error = (steep + flux * level * put.dividend.abs()) * moved;
        terms[DELTA] =
            [-dividends - pull, steep * moved + pull.abs() * moved, dividends.abs() + pull.abs()];
        let curvature = pull.abs() * (d * d + 1.0) * sharpness + flux * d.abs() * put.rate.abs();
        terms[GAMMA] = [
            flux * put.rate + pull * d * sharpness,
            curvature * sharpness * moved + pull_error,
            flux * put.rate.abs() + steep,
        ];
        for (layer, towards) in directions.into_iter().enumerate() {
            let slope = lanes.load(&sample.slopes[layer]);
            let spread = towards.deviation / put.deviation;
            let push = slope - elapsed * (towards.rate - towards.dividend) + d * deviation * spread;
            let direct = [
                (cash - interest * elapsed) * towards.rate,
                (dividends * elapsed - asset) * towards.dividend,
                density * deviation * (put.rate * spread),
            ];
            let income_change = -level * (slope * put.dividend + towards.dividend) + towards.rate;
            let reach = push.abs() + deviation * spread;
            let error = pull.abs() * piece.mean_errors[layer + 1]
                + (steep * reach + pull.abs() * spread + flux * income_change.abs()) * moved;
            let size = direct[0].abs() + direct[1].abs() + direct[2].abs() + (pull * push).abs();
            terms[FIRST_DIRECTION + layer] =
                [direct[0] + direct[1] + direct[2] + pull * push, error, size];
        }
        terms
    }
}
