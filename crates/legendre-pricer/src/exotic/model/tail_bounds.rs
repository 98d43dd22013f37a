//! Where the walk is likely to be: Chernoff's bounds on its tails, and the peak of its density.
//!
//! Times here are fractions of the maturity.

use std::f64::consts::{FRAC_1_PI, LN_2, PI};

use charfn_simd::{Block, Kernel, LANES, Lanes, dispatch};
use legendre_fourier::{ChernoffLadder, Side, Source, Survey, breadth};

use crate::error::{Error, LOST_DIGITS};

/// The walk must stay within this distance of its start: two of the widest cells.
pub(crate) const LARGEST_DISTANCE: f64 = 8192.0;
/// The probability with which it may leave all the same, which is below any pass's cutoff.
const ESCAPE: f64 = 1e-18;
/// Blocks of frequencies at which the density's peak is judged. They double, up to the finest cells'.
const BLOCKS: usize = 6;
/// The least of those frequencies. Only a law broader than 64 has fallen there.
const LEAST_FREQUENCY: f64 = 1.0 / 64.0;
/// Revivals of |φ| below this fraction of the largest are taken to be over. The value is empirical.
const FAINT_REVIVAL: f64 = 1e-2;
/// A peak's sharpest part spans at least this fraction of its breadth. For Cauchy's law it is 1/π.
const CORE: f64 = 0.25;
/// The density's height is still growing if the last octave gives this fraction of it. An atom gives
/// a half.
const LAST_OCTAVE: f64 = 0.25;

/// What is known of the walk's distribution at all times, from a few values of its transform φ.
pub(crate) struct TailBounds {
    pub(super) below: ChernoffLadder,
    pub(super) above: ChernoffLadder,
    /// How narrow the density's other peaks can be, if jumps of nearly fixed size give it any.
    pub(super) side_breadth: f64,
    frequencies: [Block; BLOCKS],
    /// The logarithm of the envelope of |φ|.
    decay: [Block; BLOCKS],
    /// The phase of φ over ω: how fast features of size 1/ω move. The first is about the mean.
    velocities: [Block; BLOCKS],
}

impl TailBounds {
    /// The bounds for the walk to maturity, unless no row of cells could cover it.
    pub(crate) fn new(walk: &dyn Source) -> Result<Self, Error> {
        let [below, above] = [Side::Below, Side::Above].map(|side| ChernoffLadder::new(walk, side));
        if below.path_distance(ESCAPE).max(above.path_distance(ESCAPE)) > LARGEST_DISTANCE {
            let reason = "the model's tails are too heavy for a contract that depends on the path: \
                          the log of the price must stay within 8192 of today's until maturity";
            let is_lost = breadth(walk) == Err(legendre_fourier::Error::LostDigits);
            return Err(if is_lost { LOST_DIGITS } else { Error::Unsupported { reason } });
        }
        let frequency = |rung: usize| LEAST_FREQUENCY * (1_u64 << rung) as f64;
        let frequencies: [Block; BLOCKS] = std::array::from_fn(|block| {
            std::array::from_fn(|lane| frequency(block * LANES + lane))
        });
        let revivals = frequencies.map(|block| block.map(|omega| walk.revival(0.0, omega)));
        let (mut decay, mut velocities) = ([[0.0; LANES]; BLOCKS], [[0.0; LANES]; BLOCKS]);
        let (mut envelope, mut velocity) = (0.0_f64, 0.0);
        for (block, &omegas) in frequencies.iter().enumerate() {
            let survey = Survey::along(walk, 0.0, omegas);
            for lane in 0..LANES {
                // Where a value is lost, what was known at the frequency before it still stands.
                envelope = envelope.min(survey.ceiling(lane) + revivals[block][lane]);
                if !survey.is_lost(lane) {
                    velocity = survey.logs().im[lane] / omegas[lane];
                }
                (decay[block][lane], velocities[block][lane]) = (envelope, velocity);
            }
        }
        let revivals = revivals.as_flattened();
        let faint = FAINT_REVIVAL * revivals.iter().copied().fold(0.0, f64::max);
        let last_revival = revivals.iter().rposition(|&revival| revival > faint);
        let side_breadth = last_revival.map_or(f64::INFINITY, |rung| 1.0 / frequency(rung));
        Ok(Self { below, above, side_breadth, frequencies, decay, velocities })
    }

    /// An interval that the walk leaves before maturity, on each side, with at most this probability.
    pub(crate) fn range(&self, probability: f64) -> (f64, f64) {
        (-self.below.path_distance(probability), self.above.path_distance(probability))
    }

    /// About the walk's mean.
    pub(super) fn mean(&self) -> f64 {
        self.velocities[0][0]
    }

    /// Each frequency with the logarithm of the envelope and the velocity there, for a walk that has a
    /// further `drift`.
    fn rungs(&self, drift: f64) -> impl Iterator<Item = (f64, f64, f64)> {
        let ladder = self.frequencies.as_flattened().iter().zip(self.decay.as_flattened());
        let velocities = self.velocities.as_flattened();
        ladder.zip(velocities).map(move |((&omega, &decay), own)| (omega, decay, own + drift))
    }

    /// The distance that the walk covers in a `gap`, times the part of its distribution that stays
    /// sharper than that: |φ| at the frequency of that distance.
    pub(crate) fn certain_move(&self, gap: f64, drift: f64) -> f64 {
        let part = |(omega, decay, velocity): (f64, f64, f64)| {
            let far = velocity.abs() * gap;
            far * (omega * far).min(1.0) * (decay * gap).exp()
        };
        self.rungs(drift).map(part).fold(0.0, f64::max)
    }

    /// The part of the distribution at `time` that is sharper than a distance.
    pub(crate) fn sharper_than(&self, distance: f64, time: f64) -> f64 {
        let below = self.rungs(0.0).take_while(|rung| rung.0 * distance <= PI).last();
        below.map_or(1.0, |(_, decay, _)| (decay * time).exp())
    }

    /// Each frequency ω with |ln φ| there, which is the rate at which the walk moves by 1/ω, whether by
    /// drift or by chance.
    fn rates(&self, drift: f64) -> impl Iterator<Item = (f64, f64)> {
        self.rungs(drift).map(|(omega, decay, velocity)| (omega, decay.hypot(velocity * omega)))
    }

    /// How far the walk moves in a time. It is up to √2 times too far.
    pub(crate) fn reach(&self, time: f64, drift: f64) -> f64 {
        let first = self.rates(drift).find(|rung| rung.1 * time >= 1.0);
        first.map_or(0.0, |(omega, rate)| (rate * time).min(2.0) / omega)
    }

    /// How long the walk takes to move by a distance. It is up to twice too long.
    pub(crate) fn time_to_reach(&self, distance: f64, drift: f64) -> f64 {
        let below = self.rates(drift).take_while(|rung| rung.0 * distance <= 1.0).last();
        below.map_or(f64::INFINITY, |(omega, rate)| omega * distance / rate)
    }

    /// The breadth of the density's [peak](Self::peak).
    pub(crate) fn breadth(&self, time: f64) -> f64 {
        self.peak_at(time).breadth
    }

    /// That peak, outside a kernel.
    pub(crate) fn peak_at(&self, time: f64) -> Peak {
        struct PeakAt<'a>(&'a TailBounds, f64);
        impl Kernel for PeakAt<'_> {
            type Output = Peak;

            #[inline(always)]
            fn run<V: Lanes>(self, lanes: V) -> Peak {
                self.0.peak(lanes, self.1)
            }
        }
        dispatch(PeakAt(self, time))
    }

    /// The peak of the density at a time.
    #[inline(always)]
    pub(crate) fn peak<V: Lanes>(&self, lanes: V, time: f64) -> Peak {
        // The density is at most ∫|φ|dω/π. Its peak is where the frequencies that matter put it.
        let (mut total, mut moment) = (lanes.splat(0.0), lanes.splat(0.0));
        for block in 0..BLOCKS {
            let modulus = (lanes.load(&self.decay[block]) * time).exp();
            let octave = modulus * lanes.load(&self.frequencies[block]);
            total = total + octave;
            moment = octave.mul_add(lanes.load(&self.velocities[block]), moment);
        }
        let total = total.sum() + LEAST_FREQUENCY;
        let (place, breadth) = (time * moment.sum() / total, 1.0 / (total * LN_2 * FRAC_1_PI));
        // If the last octave still counts, the peak may be any amount narrower than it seems.
        let [decay, omega] = [&self.decay, &self.frequencies].map(|all| all[BLOCKS - 1][LANES - 1]);
        let is_sharper = (decay * time).exp() * omega > LAST_OCTAVE * total;
        Peak { place, breadth, core: if is_sharper { 0.0 } else { CORE * breadth } }
    }
}

/// The highest part of the walk's density at one time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Peak {
    /// How far it is from the start.
    pub place: f64,
    /// The reciprocal of its height.
    pub breadth: f64,
    /// The width of its sharpest part.
    pub core: f64,
}
