//! The put that every option here becomes, and what is known in closed form of its boundaries.

use charfn_simd::Lanes;

use crate::market::log_return;

/// A boundary has reached its perpetual level once its distance from it has fallen by e⁻³², or 10⁻¹⁴.
const SETTLED: f64 = 32.0;
/// Exercise that earns less than this fraction of the strike over the option's life is ignored.
const LEAST_GAIN: f64 = 1e-40;
/// A boundary that starts where exercise earns nothing first moves by this many standard
/// deviations. That is the root of the equation as the time left goes to 0.
const LEAST_DEVIATIONS: f64 = 0.6388;
/// e^h is finite up to this depth. A boundary that is deeper is beyond every spot.
const DEEPEST: f64 = 600.0;
/// Three constants of the first guess, fitted to random options. It is usually within 3%.
const GUESS_GAIN: f64 = 4.8;
const GUESS_FLOOR: f64 = 1.7;
const GUESS_DRIFT: f64 = 0.45;

/// A put with a strike of 1 and a maturity of 1. Also a direction in which to move its inputs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct UnitPut {
    /// σ√T.
    pub deviation: f64,
    /// rT.
    pub rate: f64,
    /// qT.
    pub dividend: f64,
}

impl UnitPut {
    /// The drift of ln S.
    pub(super) fn drift(self) -> f64 {
        self.rate - self.dividend - 0.5 * self.deviation * self.deviation
    }

    /// The drift of ln S with the share as numéraire.
    pub(super) fn share_drift(self) -> f64 {
        self.rate - self.dividend + 0.5 * self.deviation * self.deviation
    }

    /// The upper boundary of the exercise region, if there is a region. Exercise earns r − qS in
    /// each unit of time, so the region starts as the prices below the strike where that is positive.
    pub(super) fn upper_edge(self) -> Option<Edge> {
        let pays = self.rate - self.dividend.min(0.0) > LEAST_GAIN;
        pays.then(|| Edge::new(self, 1.0, self.rate >= self.dividend))
    }

    /// The lower boundary, which a region has when q < r < 0.
    pub(super) fn lower_edge(self) -> Option<Edge> {
        (self.dividend < self.rate && self.rate < 0.0).then(|| Edge::new(self, -1.0, false))
    }
}

/// One boundary B of the exercise region. It moves into the region as the time left grows, and its
/// *depth* h ≥ 0 says how far: ln B = `start` − `sign` × h.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub put: UnitPut,
    /// 1 for the upper boundary, and −1 for the lower.
    pub sign: f64,
    /// ln B at maturity: 0, or ln(r/q).
    pub start: f64,
    pub gain: Gain,
    /// Where it ends up, if it does.
    pub perpetual: Option<Perpetual>,
    starts_at_strike: bool,
}

/// What exercise earns on the boundary, for each unit of the share: r/B − q. It is held as
/// `at_start` + `scale` × (e^(±h) − 1), which does not cancel at small depths.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gain {
    pub at_start: f64,
    pub scale: f64,
}

/// The boundary of the option that never expires. That option's value is a power of the spot, S^γ,
/// where ½σ²γ(γ − 1) + (r − q)γ = r, and it meets the payoff smoothly at B = γ/(γ − 1).
#[derive(Clone, Copy, Debug)]
pub(super) struct Perpetual {
    pub depth: f64,
    /// The time left from which the boundary is at this depth, to rounding.
    pub time: f64,
    power: f64,
    /// √(μ² + 2rσ²), for the drift μ.
    radical: f64,
}

impl Edge {
    fn new(put: UnitPut, sign: f64, starts_at_strike: bool) -> Self {
        let UnitPut { rate, dividend, .. } = put;
        let start = if starts_at_strike { 0.0 } else { log_return(rate.abs(), dividend.abs()) };
        let gain = Gain::new(put, starts_at_strike);
        let mut edge = Self { put, sign, start, gain, perpetual: None, starts_at_strike };
        edge.perpetual = edge.find_perpetual();
        edge
    }

    fn find_perpetual(&self) -> Option<Perpetual> {
        let (put, drift) = (self.put, self.put.drift());
        let variance = put.deviation * put.deviation;
        let radical = (drift * drift + 2.0 * put.rate * variance).sqrt();
        // Each root in the form that does not cancel.
        let power = if self.sign * drift > 0.0 {
            -(drift + self.sign * radical) / variance
        } else {
            2.0 * put.rate / (drift - self.sign * radical)
        };
        // At B = γ/(γ − 1), the gain r/B − q is ½σ²(1 − γ).
        let growth = if self.starts_at_strike {
            -power.recip()
        } else {
            0.5 * variance * (1.0 - power) / put.dividend
        };
        let depth = self.sign * growth.ln_1p();
        // The boundary settles like e^(−λτ) with λ = μ²/2σ² + r, once the drift has had the time to
        // carry the share from the boundary to the strike.
        let distance = if self.sign > 0.0 { depth - self.start } else { depth };
        let travel = (put.share_drift() * distance / variance).max(0.0);
        let time = (SETTLED + travel) * 2.0 * variance / (radical * radical);
        (power < 0.0 && depth > 0.0 && time.is_finite()).then_some(Perpetual {
            depth,
            time,
            power,
            radical,
        })
    }

    /// ln B at a depth.
    pub(super) fn position(&self, depth: f64) -> f64 {
        self.start - self.sign * depth
    }

    /// e^(±h) − 1.
    #[inline(always)]
    pub(super) fn growth<V: Lanes>(&self, depth: V) -> V {
        (depth * self.sign).min(depth.splat(DEEPEST)).exp_m1()
    }

    /// B at some depths, and what exercise earns there, r − qB.
    #[inline(always)]
    pub(super) fn level_and_income<V: Lanes>(&self, depth: V) -> (V, V) {
        let level = (depth.min(depth.splat(DEEPEST)) * -self.sign + self.start).exp();
        (level, level * self.gain.at(self.growth(depth)))
    }

    /// The derivative of `start` in a direction.
    pub(super) fn start_slope(&self, towards: UnitPut) -> f64 {
        if self.starts_at_strike {
            0.0
        } else {
            towards.rate / self.put.rate - towards.dividend / self.put.dividend
        }
    }

    /// The derivative of `gain` in a direction.
    pub(super) fn gain_slope(&self, towards: UnitPut) -> Gain {
        Gain::new(towards, self.starts_at_strike)
    }

    /// The derivative of the perpetual depth in a direction.
    pub(super) fn perpetual_slope(&self, perpetual: Perpetual, towards: UnitPut) -> f64 {
        let Perpetual { power, radical, .. } = perpetual;
        let change = self.put.deviation * towards.deviation + towards.rate / power
            - towards.dividend / (power - 1.0);
        self.sign * self.start_slope(towards) + change / radical
    }

    /// A first guess at the depth, at some roots of the time left.
    ///
    /// Near maturity the upper boundary is where the chance of ending above the strike has fallen to
    /// what exercise earns over a standard deviation. It slows down as it nears its perpetual level.
    #[inline(always)]
    pub(super) fn guess<V: Lanes>(&self, root: V) -> V {
        let (deviation, square) = (self.put.deviation, root * root);
        let spread = square * deviation;
        let mut depth = spread * LEAST_DEVIATIONS;
        if self.sign > 0.0 {
            let earned =
                square * (square * self.gain.scale.max(0.0) + self.gain.at_start / deviation);
            let deviations =
                ((root.splat(1.0 / GUESS_GAIN) / earned + GUESS_FLOOR).ln() * 2.0).sqrt();
            depth = depth.max(spread * (deviations + spread * GUESS_DRIFT) + self.start);
        }
        let fraction = depth * self.perpetual.map_or(0.0, |perpetual| perpetual.depth.recip());
        depth / (fraction * fraction + 1.0).sqrt()
    }

    /// The root of the time left at which an upper boundary that starts below the strike first feels
    /// it. The boundary bends sharply soon after.
    pub(super) fn bend(&self) -> Option<f64> {
        if self.starts_at_strike || self.sign < 0.0 {
            return None;
        }
        // The √τ at which the strike is so many deviations away that the chance of passing it is qτ.
        let nearer = |root_time: f64| {
            let chance = self.put.dividend * root_time * root_time;
            let reach = self.put.deviation * (2.0 * (GUESS_FLOOR + 1.0 / chance).ln()).sqrt();
            let radical = (reach * reach - 4.0 * self.put.share_drift() * self.start).sqrt();
            -2.0 * self.start / (reach + radical)
        };
        Some(nearer(nearer(-self.start / self.put.deviation / 4.0)).sqrt())
            .filter(|root| *root > 0.0)
    }
}

impl Gain {
    fn new(put: UnitPut, starts_at_strike: bool) -> Self {
        if starts_at_strike {
            Self { at_start: put.rate - put.dividend, scale: put.rate }
        } else {
            Self { at_start: 0.0, scale: put.dividend }
        }
    }

    /// The gain where e^(±h) − 1 is `growth`.
    #[inline(always)]
    pub(super) fn at<V: Lanes>(self, growth: V) -> V {
        growth * self.scale + self.at_start
    }
}
