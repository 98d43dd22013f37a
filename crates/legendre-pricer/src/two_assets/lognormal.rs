//! Two lognormal prices, by one quadrature.
//!
//! Given the short asset's price S, the long one is lognormal with a forward F and the deviation
//! v = s_L √(1 − ρ²), so the option is worth Black's formula at the strike S + K. Let y be the normal variable
//! behind S, with paths weighted by F. Then
//!
//! U = ∫ φ(y) (Φ(d₁) − e^(−g) Φ(d₂)) dy,  where g = ln(F/(S + K)) and d₁,₂ = g/v ± v/2.
//!
//! g is concave in y, so it is monotone on each side of its peak. As v falls to 0 the integrand gets a kink
//! at each root of g. The range is therefore cut at the peak, and halved until d₁ changes slowly on each piece
//! where it matters and each piece's Legendre series has converged. At v = 0 that closes in on the roots,
//! which then give the gammas.

use std::sync::LazyLock;

use charfn_simd::{Block, Kernel, LANES, Lanes, dispatch, normal};
use legendre_poly::Remainder;
use legendre_poly::panel::Rule;

use super::pair::{CROSS_GAMMA, DELTAS, GAMMAS, Pair, Row, VALUE, VARIABLES, combined};
use crate::estimate::UNKNOWN;
use crate::{Error, Estimate};

const NODES: usize = 32;
static RULE: LazyLock<Rule<NODES>> = LazyLock::new(Rule::new);

/// The rule resolves the normal density to rounding on a piece this wide, and d₁ may change by twice as much.
const WIDTH: f64 = 6.0;
/// y and d₁ matter within at least this distance of 0, where the density is 10⁻¹⁸.
const LEAST_REACH: f64 = 9.0;
/// Each piece, and the tails, may take this share of the target. Few integrals have a tenth as many pieces
/// that come near it.
const PIECE_SHARE: f64 = 1.0 / 128.0;
/// A piece is not halved below this width, which is a few roundings of y.
const NARROWEST: f64 = 1e-13;
/// The limit on work. Closing in on two roots takes 200 pieces.
const MOST_PIECES: usize = 2048;
/// Below this share of the slope of g, rounding would spoil the gammas, and v counts as 0.
const LEAST_DEVIATION: f64 = 1e-10;
/// Beyond this σ√T, e^(−g) could fall away between the end of a piece and its first node.
const GREATEST_DEVIATION: f64 = 100.0;

/// The row of a strike under `black-scholes-2`. Its derivatives in the variables follow from the gammas, by
/// the heat equation.
pub(super) fn solve(pair: &Pair<'_>, log_strike: f64) -> Result<Row, Error> {
    let (t, values) = (pair.law.maturity(), pair.law.model().values());
    let [sigma1, sigma2, rho] = [values[0], values[1], values[2]];
    let deviations = pair.ordered(sigma1, sigma2).map(|sigma| sigma * t.sqrt());
    if deviations[0].max(deviations[1]) > GREATEST_DEVIATION {
        let reason =
            "a spread needs each volatility times the root of the maturity to be at most 100";
        return Err(Error::Unsupported { reason });
    }
    let mut row = dispatch(Integral::new(pair, log_strike, deviations, rho));
    if pair.with_greeks {
        let [first, second, cross] = [row[GAMMAS], row[GAMMAS + 1], row[CROSS_GAMMA]];
        let [variance1, variance2] = [sigma1 * sigma1, sigma2 * sigma2];
        row.extend([
            combined(&[(t * sigma1, first), (t * rho * sigma2, cross)]),
            combined(&[(t * sigma2, second), (t * rho * sigma1, cross)]),
            combined(&[(t * sigma1 * sigma2, cross)]),
            combined(&[
                (0.5 * variance1, first),
                (0.5 * variance2, second),
                (rho * sigma1 * sigma2, cross),
            ]),
        ]);
        // On the kink a volatility of 0 is no reason for a derivative of 0.
        if !first.is_finite() && t > 0.0 {
            row[VARIABLES..].fill(UNKNOWN);
        }
    }
    Ok(row)
}

/// The row of a strike whose payoff is certain. A parameter or time may bring in jumps, so the derivatives
/// in them are not known, unless there is no time for a parameter to act.
pub(super) fn certain(pair: &Pair<'_>, log_strike: f64) -> Row {
    let mut row = dispatch(Integral::new(pair, log_strike, [0.0; 2], 0.0));
    if pair.with_greeks && pair.law.maturity() == 0.0 {
        row.resize(pair.columns() - 1, Estimate::new(0.0, 0.0));
    }
    row.resize(pair.columns(), UNKNOWN);
    row
}

#[derive(Clone, Copy)]
struct Integral<'a> {
    pair: &'a Pair<'a>,
    /// ln F and ln S, each as its value at y = 0 and its slope.
    long: [f64; 2],
    short: [f64; 2],
    log_strike: f64,
    /// v, or 0 if it is too small to resolve.
    deviation: f64,
    reach: f64,
    /// The error of g, with any deviation that is left out.
    blur: f64,
}

impl<'a> Integral<'a> {
    /// The `deviations` are σ√T of the long asset and of the short one.
    fn new(pair: &'a Pair<'a>, log_strike: f64, [own, other]: [f64; 2], rho: f64) -> Self {
        let (shared, rest) = (rho * own, own * ((1.0 - rho) * (1.0 + rho)).sqrt());
        let long = [0.5 * shared * shared, shared];
        let short = [pair.log_ratio + other * (shared - 0.5 * other), other];
        let least = PIECE_SHARE * pair.targets.value.min(pair.targets.derivative);
        let (reach, slope) = ((-2.0 * least.ln()).sqrt().max(LEAST_REACH), shared.abs() + other);
        let rounding = pair.rounding + 2.0 * f64::EPSILON * (1.0 + slope * (slope + reach));
        let is_resolved = rest > (LEAST_DEVIATION * slope).max(reach * rounding);
        let (deviation, blur) = if is_resolved { (rest, rounding) } else { (0.0, rounding + rest) };
        Self { pair, long, short, log_strike, deviation, reach, blur }
    }

    /// g, and the share t = S/(S + K).
    #[inline(always)]
    fn moneyness<V: Lanes>(&self, y: V) -> [V; 2] {
        let (short, strike) = (y * self.short[1] + self.short[0], y.splat(self.log_strike));
        let (lesser, one) = ((-(short - strike).abs()).exp(), y.splat(1.0));
        let g = y * self.long[1] + self.long[0] - (short.max(strike) + lesser.ln_1p());
        [g, V::select(strike.lt(short), one, lesser) / (lesser + 1.0)]
    }

    /// dg/dy, from t.
    fn slope(&self, share: f64) -> f64 {
        self.long[1] - share * self.short[1]
    }

    /// The first pieces: even ones, and a cut at the peak of g.
    fn pieces(&self) -> Vec<[f64; 2]> {
        let count = (2.0 * self.reach / WIDTH).ceil();
        let even = (0..=count as usize).map(|cut| self.reach * (2.0 * cut as f64 / count - 1.0));
        let odds = self.long[1] / self.slope(1.0).abs();
        let peak = (odds.ln() + self.log_strike - self.short[0]) / self.short[1];
        let has_peak = self.slope(1.0) < 0.0 && peak.abs() < self.reach;
        let mut cuts: Vec<_> = even.chain(has_peak.then_some(peak)).collect();
        cuts.sort_by(f64::total_cmp);
        cuts.windows(2).map(|ends| [ends[0], ends[1]]).collect()
    }

    /// The integrand of each result up to the cross gamma.
    #[inline(always)]
    fn integrands<V: Lanes>(&self, y: V) -> [V; VARIABLES] {
        let ([g, share], v, weight) = (self.moneyness(y), self.deviation, normal::density(y));
        let d = g * v.recip().min(f64::MAX) + 0.5 * v;
        let density = normal::density(d);
        let long = normal::scaled_cdf(d, y.splat(1.0), density) * weight;
        let paid = normal::scaled_cdf(d - v, (-g).exp(), density) * weight;
        let gamma = density * weight * if v > 0.0 { v.recip() } else { 0.0 };
        let [delta1, delta2] = self.pair.ordered(long, -paid * share);
        let [gamma1, gamma2] = self.pair.ordered(gamma, gamma * share * share);
        [long - paid, delta1, delta2, gamma1, gamma2, -gamma * share]
    }

    /// Each result on a piece, and whether all have converged.
    #[inline(always)]
    fn quadrature<V: Lanes>(
        &self,
        lanes: V,
        [from, to]: [f64; 2],
    ) -> ([Estimate; VARIABLES], bool) {
        let (rule, width) = (&*RULE, to - from);
        let (mut samples, mut sums) = ([[0.0; NODES]; VARIABLES], [lanes; VARIABLES]);
        let weights = rule.gauss().weights().as_chunks::<LANES>().0;
        for (block, nodes) in rule.nodes().as_chunks::<LANES>().0.iter().enumerate() {
            let values = self.integrands(lanes.load(nodes) * (0.5 * width) + from.midpoint(to));
            for (column, value) in values.into_iter().enumerate() {
                samples[column].as_chunks_mut().0[block] = value.store();
                sums[column] = value.mul_add(lanes.load(&weights[block]), sums[column]);
            }
        }
        // An error in g moves the value by the long delta, and a delta by the long gamma.
        let [delta, gamma] = [DELTAS, GAMMAS].map(|at| 0.5 * sums[at + self.pair.long].sum());
        let rounding = f64::EPSILON * (8.0 + (from * from).max(to * to)) + self.blur;
        let steepness = self.reach / self.deviation.max(f64::MIN_POSITIVE.sqrt());
        let (mut results, mut has_converged) = ([UNKNOWN; VARIABLES], true);
        for column in 0..self.pair.columns().min(VARIABLES) {
            let mean = 0.5 * sums[column].sum();
            let noise = match column {
                VALUE => 2.0 * rounding * delta,
                DELTAS..GAMMAS => rounding * mean.abs() + self.blur * gamma,
                _ => (rounding + self.blur * steepness) * mean.abs(),
            };
            let rest = match rule.analyse(lanes, &samples[column]).resolution().remainder(noise) {
                Remainder::Noise => 0.0,
                Remainder::Converging(rest) | Remainder::Stalled(rest) => rest,
            };
            has_converged &= rest * width <= PIECE_SHARE * self.pair.target(column);
            results[column] = Estimate::new(mean * width, (rest + noise) * width);
        }
        (results, has_converged)
    }

    /// Each result on a narrowest piece around a root of g, where the share is t.
    fn at_root(&self, y: f64, share: f64) -> [Estimate; VARIABLES] {
        let (density, slope) = (normal::PEAK * (-0.5 * y * y).exp(), self.slope(share).abs());
        let (gamma, shift) = (density / slope, (NARROWEST + self.blur / slope).min(WIDTH));
        // Moving the root changes the density, t and the slope.
        let noise = shift * (1.0 + y.abs() + self.short[1] * (2.0 + self.short[1] / slope));
        let noise = noise + 4.0 * f64::EPSILON * self.short[1] / slope;
        let [gamma1, gamma2] = self.pair.ordered(gamma, gamma * share * share);
        let [gamma1, gamma2, cross] =
            [gamma1, gamma2, -gamma * share].map(|value| Estimate::new(value, noise * value.abs()));
        let delta = Estimate::new(0.0, density * shift);
        [Estimate::new(0.0, self.blur * density * shift), delta, delta, gamma1, gamma2, cross]
    }
}

impl Kernel for Integral<'_> {
    type Output = Row;

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Row {
        let (v, tails) = (self.deviation, (-0.5 * self.reach * self.reach).exp());
        let mut row = vec![Estimate::new(0.0, tails); self.pair.columns().min(VARIABLES)];
        let (mut pending, mut taken, mut is_on_kink) = (self.pieces(), 0, false);
        while let Some([from, to]) = pending.pop() {
            let ends: Block = std::array::from_fn(|lane| if lane == 0 { from } else { to });
            let [g, shares] = self.moneyness(lanes.load(&ends));
            let (g, shares) = (g.store(), shares.store());
            // v d₁ at the two ends, in order.
            let [low, high] = [g[0].min(g[1]), g[0].max(g[1])].map(|g| g + 0.5 * v * v);
            let is_steep =
                low <= self.reach * v && high > -self.reach * v && high - low > 2.0 * WIDTH * v;
            let is_flat = self.slope(shares[0]).powi(2) <= self.blur;
            is_on_kink |= v == 0.0 && is_flat && g[0].abs() <= self.reach * self.blur;

            taken += 1;
            let may_halve = to - from > NARROWEST && taken < MOST_PIECES;
            let (results, is_done) = match is_steep {
                false => self.quadrature(lanes, [from, to]),
                true if v == 0.0 && to - from <= NARROWEST => (self.at_root(from, shares[0]), true),
                true => ([UNKNOWN; VARIABLES], false),
            };
            if !is_done && may_halve {
                pending.extend([[from, from.midpoint(to)], [from.midpoint(to), to]]);
                continue;
            }
            for (sum, part) in row.iter_mut().zip(results) {
                *sum = Estimate::new(sum.value() + part.value(), sum.error() + part.error());
            }
        }
        if is_on_kink {
            row[VALUE] = Estimate::new(row[VALUE].value(), row[VALUE].error() + self.blur);
            row[DELTAS..].fill(UNKNOWN);
        }
        row
    }
}
