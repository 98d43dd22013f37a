//! Knock-outs under Heston's model: exactly, and by simulation.

#[path = "../../../../crates/legendre-pricer/tests/exotic/simulation.rs"]
#[expect(dead_code, reason = "the run needs only Heston's steps")]
mod simulation;

use std::f64::consts::PI;

use charfn_models::Complex64;
use legendre_pricer::{Contract, Payoff};
use rand::SeedableRng;
use rand::rngs::StdRng;

use super::Law;
use crate::stress::interval::Interval;
use crate::stress::number::Ball;
use crate::stress::setting::Setting;

/// The series is given up after this many terms.
const MOST_TERMS: u32 = 20_000;
/// It ends when this many terms like the last would add less than its rounding.
const TAIL_TERMS: f64 = 1e3;
/// The rounding of a term, for each radian of its phases.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

const PATHS: u32 = 4_000;
/// A barrier that is watched at every time is simulated in this many steps.
const STEPS: u32 = 32;
/// A simulation is allowed this many standard errors.
const STANDARD_ERRORS: f64 = 6.0;
/// It is also allowed this share of the largest payoff, for the bias of its steps and for events that no path met.
const BIAS_ON_DATES: f64 = 0.005;
/// The same with Brownian bridges, which take the variance as constant over a step.
const BIAS_OF_BRIDGES: f64 = 0.03;

/// A knock-out between two levels. A side with no barrier is at 0 or at infinity.
pub(crate) struct KnockOut<'a> {
    pub(crate) setting: &'a Setting,
    pub(crate) contract: Contract,
    pub(crate) levels: [f64; 2],
}

impl KnockOut<'_> {
    /// The cash and the shares that it pays in the money.
    fn legs(&self) -> [f64; 2] {
        let strike = self.contract.strike();
        match self.contract.payoff() {
            Payoff::Call => [-strike, 1.0],
            Payoff::Put => [strike, -1.0],
            Payoff::DigitalCall | Payoff::DigitalPut => [1.0, 0.0],
            _ => [0.0, 1.0],
        }
    }

    /// The ends of the corridor, and of its part that is in the money, as logarithms of returns.
    fn ranges(&self) -> [[f64; 2]; 2] {
        let log = |level: f64| (level / self.setting.spot).ln();
        let [lower, upper] = self.levels.map(log);
        let strike = log(self.contract.strike()).max(lower).min(upper);
        [
            [lower, upper],
            if self.contract.payoff().is_call() { [strike, upper] } else { [lower, strike] },
        ]
    }

    /// The price, delta and gamma between two barriers that are watched at every time, if ρ = 0 and the rate equals the yield.
    ///
    /// Then ln S is a Brownian motion with a drift of −½, on an independent clock. Each e^(x/2) sin ω(x − a)
    /// that vanishes at both barriers is an eigenfunction, and it decays by the model's m(½ + iω).
    pub(crate) fn by_sines(&self) -> [Interval; 3] {
        let Setting { ref model, spot, rate, maturity, .. } = *self.setting;
        let ([[lower, upper], paid], [cash, shares]) = (self.ranges(), self.legs());
        let log_mgf = Law::new(model, 0.0, maturity, false).log_mgf::<f64>();
        let mut sums = [Interval { value: 0.0, error: 0.0 }; 3];
        for term in 1..=MOST_TERMS {
            let omega = PI * f64::from(term) / (upper - lower);
            let wave = |power: f64, x: f64| Complex64::new(power * x, omega * (x - lower)).exp();
            let primitive = |x: f64| {
                [(cash, -0.5), (shares * spot, 0.5)]
                    .map(|(amount, power)| amount * wave(power, x) / Complex64::new(power, omega))
            };
            let [from, to] = paid.map(primitive);
            let integral = (to[0] + to[1] - from[0] - from[1]).im;
            let size: f64 = from.iter().chain(&to).map(|part| part.norm()).sum();
            let (z, log) = (Complex64::new(0.5, omega), log_mgf(Ball::new(0.5, omega)));
            let weight = 2.0 / (upper - lower) * (log.re - rate * maturity).exp();
            let doubt =
                log.radius.exp_m1() + ROUNDING * (1.0 + PI * f64::from(term) + upper - lower);
            let mut has_ended = true;
            for (sum, factor) in
                sums.iter_mut().zip([1.0.into(), z / spot, z * (z - 1.0) / spot / spot])
            {
                let bound = weight * size * factor.norm();
                sum.value += weight * integral * (factor * wave(0.5, 0.0)).im;
                sum.error += 2.0 * doubt * bound;
                has_ended &= TAIL_TERMS * bound <= 0.5 * sum.error;
            }
            if has_ended {
                return sums;
            }
        }
        [Interval::UNKNOWN; 3]
    }

    /// Bounds on its price if it is watched on these dates.
    pub(crate) fn simulated_on(&self, times: &[f64]) -> [f64; 2] {
        self.simulated(times, BIAS_ON_DATES, |_, _| 1.0)
    }

    /// The same at every time. Each step survives with the probability that a Brownian bridge does.
    pub(crate) fn simulated_continuously(&self) -> [f64; 2] {
        let time = |step| self.setting.maturity * f64::from(step) / f64::from(STEPS);
        let survival = |room: f64, variance: f64| -(-2.0 * room / variance).exp_m1();
        self.simulated(&Vec::from_iter((1..=STEPS).map(time)), BIAS_OF_BRIDGES, survival)
    }

    /// Bounds from seeded paths of Heston's model alone. The `survival` of a step that ends short of a barrier
    /// follows from the product of its ends' distances to that barrier, and from its variance.
    fn simulated(&self, times: &[f64], bias: f64, survival: fn(f64, f64) -> f64) -> [f64; 2] {
        let Setting { ref model, spot, rate, dividend, maturity, .. } = *self.setting;
        let &[v0, kappa, theta, xi, rho] = model.values() else {
            unreachable!("the model is Heston's")
        };
        let ([corridor, [from, to]], [cash, shares]) = (self.ranges(), self.legs());
        let rng = &mut StdRng::seed_from_u64(0);
        let mut path = |_| {
            let (mut x, mut v, mut alive) = (0.0, v0, (-rate * maturity).exp());
            for (start, end) in [0.0].iter().chain(times).zip(times) {
                let (gap, before) = (end - start, v);
                let shock = simulation::heston(rng, [kappa, theta, xi, rho], gap, &mut v);
                let next = x + (rate - dividend) * gap + shock;
                for level in corridor.into_iter().filter(|level| level.is_finite()) {
                    let room = (x - level) * (next - level);
                    alive *=
                        if room > 0.0 { survival(room, before.midpoint(v) * gap) } else { 0.0 };
                }
                x = next;
            }
            if (from..to).contains(&x) { alive * (cash + shares * spot * x.exp()) } else { 0.0 }
        };
        let (paid, count): (Vec<f64>, _) = ((0..PATHS).map(&mut path).collect(), f64::from(PATHS));
        let mean = paid.iter().sum::<f64>() / count;
        let deviation = paid.iter().map(|own| (own - mean).powi(2)).sum::<f64>().sqrt() / count;
        // Today's value of what bounds the payoff: the asset, or else the cash.
        let is_in_shares = shares > 0.0;
        let (amount, carry) = if is_in_shares { (spot, dividend) } else { (cash, rate) };
        let largest = amount * (-carry * maturity).exp();
        [-1.0, 1.0].map(|side| mean + side * (STANDARD_ERRORS * deviation + bias * largest))
    }
}
