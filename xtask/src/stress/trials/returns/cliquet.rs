//! One cliquet. Local bounds alone have a reference, and global ones a lattice convolution.

use legendre_pricer::exotic::Cliquet;
use legendre_pricer::{Contract, Market, Tolerance};
use rand::RngExt;
use rand::rngs::StdRng;

use super::lattice::{self, Summand};
use super::{Dated, Step, TIGHTER};
use crate::stress::answer::{Answer, Refusal};
use crate::stress::interval::Interval;
use crate::stress::number::{Number, Precise};
use crate::stress::reference::returns::Exponential;
use crate::stress::reference::{Effort, European, Law, Quantity};
use crate::stress::setting::{Setting, pick};
use crate::stress::trials::{Trial, tightened, values_of};

/// With more dates than this, the spreads' references would take most of the run.
const MOST_SPREADS: usize = 6;

pub(in crate::stress::trials) struct Ratchets {
    dated: Dated,
    /// The floor and the cap, which are infinite if absent.
    local: [f64; 2],
    global: [f64; 2],
    /// The one past return.
    past: f64,
}

impl Ratchets {
    pub(in crate::stress::trials) fn draw(rng: &mut StdRng) -> Self {
        let is_global = rng.random_bool(0.6);
        let dated = Dated::draw(rng, is_global, &[1e-5, 1e-8, 1e-8, 1e-10]);
        let dates = dated.times.len() as f64;
        let step = dated.setting.deviation(dated.setting.maturity).min(1.0) / dates.sqrt();
        // Whole multiples of one size put global bounds on the sum's atoms.
        let size = step * pick(rng, &[0.1, 0.5, 0.5, 1.0]);
        let mut bounds = |centre: f64, scale: f64, presence: f64| {
            let floor = (centre + scale * rng.random_range(-2.0..0.5)).round();
            let cap = floor + (scale * rng.random_range(0.0..4.0)).ceil();
            [(floor, -1.0), (cap, 1.0)].map(|(multiple, side)| {
                if rng.random_bool(presence) { multiple * size } else { side * f64::INFINITY }
            })
        };
        let local = bounds(0.0, 1.0, 0.8);
        let [low, high] = [-step, step].map(|usual| usual.clamp(local[0], local[1]) / size);
        let spread = 0.5 * (high - low) * dates.sqrt();
        let global = bounds(dates * low.midpoint(high), spread, 0.8 * f64::from(is_global));
        Self { dated, local, global, past: pick(rng, &[0.0, 0.0, 0.37 * size]) }
    }

    fn cliquet(&self) -> Cliquet {
        let setters = [
            Cliquet::with_local_floor,
            Cliquet::with_local_cap,
            Cliquet::with_global_floor,
            Cliquet::with_global_cap,
        ];
        let given = setters.into_iter().zip([self.local, self.global].concat());
        let running = Cliquet::default().with_past_fixings(self.past, 1);
        given
            .filter(|(_, bound)| bound.is_finite())
            .fold(running, |own, (set, bound)| set(own, bound))
    }

    fn answers(&self, tolerance: Tolerance) -> Result<Vec<Answer>, Refusal> {
        let kind = if self.is_global() {
            "Cliquet with global bounds"
        } else {
            "Cliquet with local bounds only"
        };
        self.dated.answers(kind, &[self.cliquet()], tolerance)
    }

    fn is_global(&self) -> bool {
        self.global.iter().any(|bound| bound.is_finite())
    }

    /// The expected sum of the returns, as the floors plus spreads, within about an `aim`.
    fn mean(&self, aim: f64, effort: Effort) -> Precise {
        let ([floor, cap], aim) = (self.clipping(), aim / self.dated.times.len() as f64);
        let clipped = |step| {
            self.covered(step, cap, aim, effort) - self.covered(step, floor, aim, effort) + floor
        };
        self.dated.steps().into_iter().map(clipped).fold(self.past.into(), |sum, term| sum + term)
    }

    /// The local bounds, with a floor that no return is below.
    fn clipping(&self) -> [f64; 2] {
        let [floor, cap] = self.local;
        [floor.max(-1.0).min(cap), cap]
    }

    /// E min(1 + return, 1 + bound).
    fn covered(&self, (start, gap, carry): Step, bound: f64, aim: f64, effort: Effort) -> Precise {
        let (Setting { model, .. }, strike) = (&self.dated.setting, 1.0 + bound);
        let forward = Interval::from(carry.exp());
        let found = match strike {
            ..=0.0 => return Precise::from(bound) + 1.0,
            f64::INFINITY => return carry.exp(),
            _ if model.family().is_levy() => {
                Market::new(forward.value, 0.0, 0.0).ok().map(|market| {
                    let mut european =
                        European::new(Law::new(model, 0.0, gap, false), market, None, effort);
                    -european.values(Contract::put(strike), &[(Quantity::Price, aim)])[0] + strike
                })
            }
            _ => {
                let (steps, deviation) =
                    (&[(start, 0.0), (gap, 1.0)], self.dated.setting.deviation(gap));
                let ratio = Exponential { model, steps, constant: carry, deviation };
                ratio.covered_calls(&[strike], aim).map(|found| found.1[0][0])
            }
        };
        found.map_or(Precise::UNKNOWN, |found| {
            found.widened((forward.error + f64::EPSILON * strike).into())
        })
    }

    /// The price with global bounds, from puts on the sum.
    fn on_lattice(&self) -> Option<Interval> {
        let summand = Summand::Return(self.clipping());
        let put = |bound: f64| match bound.is_finite() {
            true => lattice::put(&self.dated, summand, bound - self.past),
            false => Some(Precise::ZERO),
        };
        let [floor, cap] = self.global;
        let capped = match cap.is_finite() {
            true => -put(cap)? + cap,
            false if self.dated.times.len() <= MOST_SPREADS => self.mean(1e-10, Effort::Quick),
            false => return None,
        };
        Some(((capped + put(floor)?) * self.dated.discount()).into())
    }
}

impl Trial for Ratchets {
    fn setting(&self) -> &Setting {
        &self.dated.setting
    }

    fn solve(&self) -> Result<Vec<Answer>, Refusal> {
        self.answers(self.dated.tolerance)
    }

    fn references(&self, claims: &[Option<Interval>], effort: Effort) -> Vec<Interval> {
        let is_cheap = self.dated.times.len() <= MOST_SPREADS && effort != Effort::Wide;
        let claim = claims[0].filter(|_| is_cheap && !self.is_global());
        let price =
            |claim: Interval| (self.mean(0.1 * claim.error, effort) * self.dated.discount()).into();
        vec![claim.map_or(Interval::UNKNOWN, price)]
    }

    fn second_solves(&self, claims: &[Option<Interval>]) -> Vec<Interval> {
        let tighter = || values_of(self.answers(tightened(self.dated.tolerance, TIGHTER)), 1)[0];
        vec![lattice::or_else(
            self.is_global().then(|| self.on_lattice()).flatten(),
            claims[0],
            tighter,
        )]
    }

    fn bounds(&self, _: usize) -> [f64; 2] {
        let (dates, discount) =
            (self.dated.times.len() as f64, Interval::from(self.dated.discount()));
        let sums = self.clipping().map(|bound| self.past + dates * bound);
        sums.map(|sum| discount.value * sum.clamp(self.global[0], self.global[1]))
    }

    fn describe(&self, _: usize) -> String {
        self.dated.describe(self.cliquet())
    }
}
