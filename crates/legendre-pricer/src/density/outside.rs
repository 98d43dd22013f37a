//! What lies beyond one end of a density's range, and what it may add to an expectation.
//!
//! The mass there is small, but it need not be near: rare jumps lie far beyond a narrow diffusion,
//! and a call takes its value from far beyond a very broad law. So a payoff is probed outwards until
//! Chernoff's inequality leaves nothing.

use legendre_fourier::{ChernoffLadder, Side, Source};

/// The first probes are one length apart.
const EVEN_PROBES: usize = 64;
/// Each later one is this many times as far from the end.
const GROWTH: f64 = 1.25;
/// These reach from the narrowest law that has a density to beyond the broadest.
const MOST_PROBES: usize = 1400;
/// No payoff makes up for a chance below e to this power, or for as small a share of the forward.
const LEAST_LOG_CHANCE: f64 = -1400.0;
/// Up to here every moment's power of x is a double.
const FARTHEST: f64 = 1e18;
/// Far above any usual strike, and yet any spot times e to this power is a double.
const FAR_ABOVE: f64 = 300.0;
/// Past the point where it overflows, a payoff is taken to grow as the highest moment does, or as the
/// asset if that is faster.
const STEEPEST_POWER: f64 = 16.0;
/// If the probes run out while the last still adds this share of their sum, the sum has no limit.
const UNSPENT_SHARE: f64 = 1e-6;
/// The margin on what the probes find, which covers the step between them.
const SAFETY: f64 = 4.0;

#[derive(Debug, Clone, Default)]
pub(super) struct Outside {
    /// The most mass there may be.
    pub(super) mass: f64,
    /// The density of that mass, if it is a rare jump away and so as narrow as the bulk.
    pub(super) height: f64,
    /// The step outwards over which it first falls by a factor e; negative below the range.
    length: f64,
    probes: Vec<Probe>,
    /// Stands for the forward, if the range ends so far below it that most of it comes from out here.
    forward: Option<Probe>,
}

/// A value of X, and the logarithm of the most mass that lies beyond it.
#[derive(Debug, Clone, Copy)]
struct Probe {
    x: f64,
    log_chance: f64,
}

/// How a tail falls at `x`, the last point where its `mass` stands well above rounding.
#[derive(Clone, Copy)]
pub(super) struct Decay {
    pub(super) x: f64,
    pub(super) mass: f64,
    /// The step outwards over which it falls by a factor e.
    pub(super) length: f64,
    /// The power of the distance from the bulk that falls at that rate.
    pub(super) power: f64,
}

impl Decay {
    /// The same, if it falls no faster than this power.
    fn at_most(self, power: f64) -> Self {
        match self.power > power {
            true => Self { length: self.length * self.power / power, power, ..self },
            false => self,
        }
    }

    /// The logarithm of the mass beyond a point further out, if it falls no slower than that power.
    fn log_mass_beyond(self, x: f64) -> f64 {
        let fall = self.power * ((x - self.x) / (self.length * self.power)).ln_1p();
        self.mass.ln() - if self.power > 0.0 { fall } else { 0.0 }
    }
}

impl Outside {
    /// The tail past `end`. If it has no exponential moment, it falls on as the power last seen. If
    /// nothing is known of its moments, it falls on as the exponential last seen.
    pub(super) fn new(
        source: &dyn Source,
        breadth: f64,
        end: f64,
        mass: f64,
        decay: Decay,
    ) -> Self {
        let side = if decay.length > 0.0 { Side::Above } else { Side::Below };
        let (lower, upper) = source.strip();
        let has_moments = if side == Side::Above { upper > 0.0 } else { lower < 0.0 };
        let decay =
            if !has_moments && source.lacks_variance() { decay.at_most(2.0) } else { decay };
        let (length, likely) = (decay.length, mass.min(SAFETY * decay.log_mass_beyond(end).exp()));
        let ladder = has_moments.then(|| ChernoffLadder::for_any_scale(source, side)).flatten();

        let (mut probes, mut lengths, mut last_weight) = (Vec::new(), 0.0, f64::NEG_INFINITY);
        let is_unknown = ladder.is_none() && source.is_opaque();
        while probes.len() < if is_unknown { EVEN_PROBES } else { MOST_PROBES } {
            let x = end + lengths * length;
            let log_chance = match &ladder {
                Some(ladder) => ladder.log_bound(side.sign() * x).min(mass.ln()),
                None if is_unknown => likely.ln() - lengths,
                None => SAFETY.ln() + decay.log_mass_beyond(x),
            };
            probes.push(Probe { x, log_chance });
            // The asset's own weight must have begun to fall too, if it ever does.
            let is_spent = log_chance + x < last_weight.min(LEAST_LOG_CHANCE) || x > FARTHEST;
            if log_chance < LEAST_LOG_CHANCE && is_spent {
                break;
            }
            last_weight = log_chance + x;
            lengths = if probes.len() < EVEN_PROBES { lengths + 1.0 } else { lengths * GROWTH };
        }
        let misses_forward = side == Side::Above && upper >= 1.0 && end < -1.0;
        let forward = misses_forward.then_some(Probe { x: FAR_ABOVE, log_chance: -FAR_ABOVE });
        Self { mass, height: mass / breadth, length, probes, forward }
    }

    /// An estimate of the expectation out here of `size`, a function of X that is not negative and is
    /// smooth between `kinks`.
    pub(super) fn weight(
        &self,
        size: impl Fn(f64) -> f64,
        kinks: impl Iterator<Item = f64>,
    ) -> f64 {
        let last_finite =
            self.probes.iter().map(|probe| probe.x).take_while(|&x| size(x).is_finite()).last();
        let term = |log_chance: f64, x: f64| {
            let grown =
                |last: f64| size(last).ln() + STEEPEST_POWER * (x / last).abs().max(1.0).ln();
            let size = size(x);
            (log_chance
                + if size.is_finite() { size.ln() } else { last_finite.map_or(x, grown).max(x) })
            .exp()
        };
        let at_probe = |probe: &Probe| term(probe.log_chance, probe.x);
        let at_probes: f64 = self.probes.iter().chain(&self.forward).map(at_probe).sum();
        if self
            .probes
            .get(MOST_PROBES - 1)
            .is_some_and(|last| at_probe(last) > UNSPENT_SHARE * at_probes)
        {
            return f64::INFINITY;
        }
        // A payoff may start at a kink, and be gone or far less likely by the next probe.
        let at_kinks = kinks.filter_map(|kink| {
            let next = self.probes.partition_point(|probe| (kink - probe.x) * self.length >= 0.0);
            let log_chance = self.probes.get(next.checked_sub(1)?)?.log_chance;
            let past = self.probes.get(next).map_or(kink + self.length, |probe| probe.x);
            Some(term(log_chance, kink).max(term(log_chance, past)))
        });
        SAFETY * (at_probes + at_kinks.sum::<f64>()) + self.mass.min(f64::MIN_POSITIVE)
    }
}
