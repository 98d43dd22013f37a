//! Where the walk is likely to be: Chernoff's bounds on its tails, and the peak of its density.

use std::f64::consts::{FRAC_1_PI, LN_2, LOG2_E};

use charfn_simd::{Block, LANES, Lanes};
use num_complex::Complex64;

use super::cell::{Cell, power_of_two};
use super::walk::Walk;

/// Exponents θ tried in Chernoff's bound. They double, which loses at most a ninth of its logarithm.
/// They end at 2¹⁹. Around a walk that is nearly certain, a sharper bound would only chase the edges
/// of the cells, and a blunter one would have the kinks of many dates resolved.
const TILTS: usize = 24;

/// The least θ, where the strip allows it. Only deviations of a hundred call for less.
const LEAST_TILT: f64 = 1.0 / 16.0;

/// Frequencies at which the density's peak is judged. They double too.
const FREQUENCIES: usize = 48;

/// The least of those frequencies.
const LEAST_FREQUENCY: f64 = 1.0 / 64.0;

/// Revivals of |φ| below this share of the largest are taken to be over.
const FAINT_REVIVAL: f64 = 1e-2;

/// The density is nearly even across a cell that is this share of its breadth.
const NARROW: f64 = 1.0 / 6.0;

/// Where the density is bounded, an error counts by its mean size. For the Legendre polynomials that
/// make up the errors, of degree 8 and more, that is under this share of their greatest.
const MEAN_SIZE: f64 = 0.25;

/// Probabilities below two to this power count as that.
const LEAST_EXPONENT: f64 = -200.0;

/// One tail: P(±Yₜ > a) ≤ exp(tψ(±θ) − θa) for every θ ≥ 0 in the strip.
struct Tail {
    tilts: [Block; TILTS / LANES],
    exponents: [Block; TILTS / LANES],
}

impl Tail {
    fn new(walk: &Walk, direction: f64) -> Self {
        let edge = walk.edge(direction);
        let least = LEAST_TILT * edge.min(1.0);
        // The harmonic sum doubles while far from the strip's edge, then halves the gap to it.
        let tilts: [f64; TILTS] =
            std::array::from_fn(|i| 1.0 / (1.0 / (least * power_of_two(i as i32)) + 1.0 / edge));
        let logs = walk.exponents_at(tilts.map(|tilt| Complex64::from(direction * tilt)));
        let exponents = logs.map(|log| if log.re.is_finite() { log.re } else { f64::INFINITY });
        Self { tilts: blocks(&tilts), exponents: blocks(&exponents) }
    }

    /// A distance that the walk passes before `time` with at most a given probability. Doob's
    /// inequality extends Chernoff's to the whole path when ψ is replaced by max(ψ, 0).
    fn reach(&self, time: f64, probability: f64) -> f64 {
        let (pairs, log) = (self.pairs(), probability.ln());
        pairs.map(|(tilt, psi)| (time * psi.max(0.0) - log) / tilt).fold(f64::INFINITY, f64::min)
    }

    fn pairs(&self) -> impl Iterator<Item = (f64, f64)> {
        let tilts = self.tilts.as_flattened().iter().copied();
        tilts.zip(self.exponents.as_flattened().iter().copied())
    }

    /// The logarithm of the bound on lying beyond `distance` at `time`.
    #[inline(always)]
    fn log_bound<V: Lanes>(&self, lanes: V, time: f64, distance: f64) -> f64 {
        let mut least = lanes.splat(0.0);
        for (tilts, exponents) in self.tilts.iter().zip(&self.exponents) {
            let gain = lanes.load(tilts) * distance;
            least = least.min(lanes.load(exponents).mul_sub(lanes.splat(time), gain));
        }
        least.least()
    }
}

fn blocks<const B: usize>(values: &[f64]) -> [Block; B] {
    std::array::from_fn(|block| std::array::from_fn(|lane| values[block * LANES + lane]))
}

/// What is known of the walk's distribution at all times, from a few values of ψ.
pub(super) struct Spread {
    below: Tail,
    above: Tail,
    /// E Y₁.
    mean: f64,
    /// How narrow the density's other peaks can be, if jumps of nearly fixed size give it any.
    side_breadth: f64,
    frequencies: [Block; FREQUENCIES / LANES],
    /// Re ψ(iω), raised to its envelope.
    decay: [Block; FREQUENCIES / LANES],
    /// Im ψ(iω)/ω: how fast features of size 1/ω move.
    velocities: [Block; FREQUENCIES / LANES],
}

impl Spread {
    pub(super) fn new(walk: &Walk) -> Self {
        let omegas: [f64; FREQUENCIES] =
            std::array::from_fn(|i| LEAST_FREQUENCY * power_of_two(i as i32));
        let logs = walk.exponents_at(omegas.map(|omega| Complex64::new(0.0, omega)));
        let revivals = omegas.map(|omega| walk.revival(omega));
        let faint = FAINT_REVIVAL * revivals.iter().copied().fold(0.0, f64::max);
        let last_revival = revivals.iter().rposition(|&revival| revival > faint);
        let decay: [f64; FREQUENCIES] =
            std::array::from_fn(|i| (logs[i].re + revivals[i]).min(0.0));
        let velocities: [f64; FREQUENCIES] = std::array::from_fn(|i| logs[i].im / omegas[i]);
        Self {
            below: Tail::new(walk, -1.0),
            above: Tail::new(walk, 1.0),
            mean: velocities[0],
            side_breadth: last_revival.map_or(f64::INFINITY, |i| 1.0 / omegas[i]),
            frequencies: blocks(&omegas),
            decay: blocks(&decay),
            velocities: blocks(&velocities),
        }
    }

    /// An interval that the walk leaves before `time`, on each side, with at most this probability.
    pub(super) fn range(&self, time: f64, probability: f64) -> (f64, f64) {
        (-self.below.reach(time, probability), self.above.reach(time, probability))
    }

    /// The speed of the walk, times the share of its distribution that stays sharper over a `gap`
    /// than the distance it covers: |φ| at the frequency of that distance.
    pub(super) fn certain_speed(&self, gap: f64) -> f64 {
        let ladder = self.frequencies.as_flattened().iter().zip(self.decay.as_flattened());
        let speed = |((omega, decay), velocity): ((&f64, &f64), &f64)| {
            velocity.abs() * (omega * velocity.abs() * gap).min(1.0) * (decay * gap).exp()
        };
        ladder.zip(self.velocities.as_flattened()).map(speed).fold(0.0, f64::max)
    }

    /// The distribution at `time` of a walk that starts anywhere in an interval.
    #[inline(always)]
    pub(super) fn at<V: Lanes>(&self, lanes: V, start: (f64, f64), time: f64) -> Snapshot<'_> {
        // The density is at most ∫|φ|dω/π. Its peak is where the frequencies that matter put it.
        let (mut total, mut moment) = (lanes.splat(0.0), lanes.splat(0.0));
        for block in 0..FREQUENCIES / LANES {
            let modulus = (lanes.load(&self.decay[block]) * time).exp();
            let share = modulus * lanes.load(&self.frequencies[block]);
            total = total + share;
            moment = share.mul_add(lanes.load(&self.velocities[block]), moment);
        }
        let total = total.sum() + LEAST_FREQUENCY;
        let (velocity, breadth) = (moment.sum() / total, 1.0 / (total * LN_2 * FRAC_1_PI));
        Snapshot { spread: self, start, time, velocity, breadth }
    }
}

/// The walk's distribution at one time.
pub(super) struct Snapshot<'a> {
    spread: &'a Spread,
    start: (f64, f64),
    time: f64,
    /// How fast the density's peak moves.
    pub velocity: f64,
    /// The reciprocal of the density's height.
    breadth: f64,
}

impl Snapshot<'_> {
    /// Whether half of a cell's chance will do for each of its halves. It is never too little.
    #[inline(always)]
    pub(super) fn is_even_on(&self, cell: Cell) -> bool {
        self.time > 0.0 && cell.width() <= NARROW * self.breadth
    }

    /// An estimate from above of the expected error, if that on a cell is at most 1.
    ///
    /// A density with one peak is at most the tail's probability over the distance to that peak.
    #[inline(always)]
    pub(super) fn chance<V: Lanes>(&self, lanes: V, cell: Cell) -> f64 {
        let (lower, upper) = (cell.lower() - self.start.1, cell.upper() - self.start.0);
        if self.time == 0.0 {
            return if lower <= 0.0 && upper > 0.0 { 1.0 } else { 0.0 };
        }
        let (tail, distance) = if lower > self.spread.mean * self.time {
            (&self.spread.above, lower)
        } else {
            (&self.spread.below, -upper)
        };
        let exponent = (tail.log_bound(lanes, self.time, distance) * LOG2_E).max(LEAST_EXPONENT);
        let peak = self.velocity * self.time;
        let away = (lower - peak).max(peak - upper).min(self.spread.side_breadth);
        let share = MEAN_SIZE * cell.width() / away.max(self.breadth);
        power_of_two(exponent as i32) * share.min(1.0)
    }
}
