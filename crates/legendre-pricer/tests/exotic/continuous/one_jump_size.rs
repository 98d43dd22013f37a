//! A diffusion with jumps of one size. Its gamma has a kink one jump from a barrier, and its exponent never stops
//! oscillating. The chance of meeting one barrier is a single integral over time, since all jumps go one way.

use std::f64::consts::{SQRT_2, TAU};

use legendre_poly::GaussLegendre;

use super::*;

const RATE: f64 = 0.03;

/// The parameters of Merton's model, a maturity, and the logarithm of the barrier over the spot.
#[derive(Clone, Copy, Debug)]
struct Case {
    sigma: f64,
    lambda: f64,
    mu: f64,
    maturity: f64,
    barrier: f64,
}

impl Case {
    fn new([sigma, lambda, mu, maturity, barrier]: [f64; 5]) -> Self {
        Self { sigma, lambda, mu, maturity, barrier }
    }

    /// Let X be the log return, with the sign that puts the barrier below it, at −x. At a time, these are its
    /// density at −x with two derivatives in x, its chance of being above −x, and E X⁺.
    fn law(self, time: f64) -> [f64; 5] {
        let Self { sigma, lambda, mu, barrier, .. } = self;
        let (drift, s) = (RATE - 0.5 * sigma * sigma - lambda * mu.exp_m1(), sigma * time.sqrt());
        let density = |z: f64| (-0.5 * z * z).exp() / TAU.sqrt();
        let cdf = |z: f64| 0.5 * libm::erfc(-z / SQRT_2);
        let (mut sums, mut weight) = ([0.0; 5], (-lambda * time).exp());
        for jumps in (0..30).map(f64::from) {
            let mean = -barrier.signum() * (drift * time + jumps * mu);
            let z = (barrier.abs() + mean) / s;
            let (p, positive) = (density(z) / s, mean * cdf(mean / s) + s * density(mean / s));
            let terms = [p, -p * z / s, p * (z * z - 1.0) / (s * s), cdf(z), positive];
            sums = std::array::from_fn(|at| sums[at] + weight * terms[at]);
            weight *= lambda * time / (jumps + 1.0);
        }
        sums
    }

    /// The price, delta and gamma of a no-touch option. If the jumps lead away from the barrier, Kendall's identity
    /// gives the time of meeting it the density (x/t)pₜ(−x). Otherwise the chance of surviving is Seal's
    /// P(X > −x) − ∫ pₜ(−x) E X⁺(T − t)/(T − t) dt.
    fn exact(self) -> [f64; 3] {
        let (x, jumps_away) = (self.barrier.abs(), self.mu * self.barrier < 0.0);
        let [p, slope, _, above, _] = self.law(self.maturity);
        let mut chance = if jumps_away { [1.0, 0.0, 0.0] } else { [above, p, slope] };
        // The time from each end is a square, which removes the integrand's singularities there.
        for (root, weight) in GaussLegendre::new(200).unwrap().on(0.0, 1.0) {
            let near = 0.5 * self.maturity * root * root;
            for [time, left] in [[near, self.maturity - near], [self.maturity - near, near]] {
                let [p, slope, bend, ..] = self.law(time);
                let lost = match jumps_away {
                    true => [x * p, p + x * slope, 2.0 * slope + x * bend].map(|own| own / time),
                    false => [p, slope, bend].map(|own| own * self.law(left)[4] / left),
                };
                chance =
                    std::array::from_fn(|n| chance[n] - weight * self.maturity * root * lost[n]);
            }
        }
        let (discount, slope) = ((-RATE * self.maturity).exp(), -self.barrier.signum() * chance[1]);
        [chance[0], slope / 100.0, (chance[2] - slope) / 1e4].map(|own| discount * own)
    }

    #[track_caller]
    fn assert_covered(self, model: &Model, tolerance: f64) {
        let knock = if self.barrier > 0.0 { Knock::UpOut } else { Knock::DownOut };
        let barrier = single(knock, 100.0 * self.barrier.exp());
        let style = Style::continuous_barrier(self.maturity, barrier);
        let pricer = pricer(model, market(100.0, RATE, 0.0), style);
        let pricer = pricer.with_tolerance(Tolerance::new(tolerance).unwrap());
        let found = pricer.spot_greeks(&[Contract::cash()])[0].unwrap();
        let found = [found.price().unwrap(), found.delta().unwrap(), best(found.gamma())];
        assert!(found[2].error() < 1e-3, "{}: {self:?}", found[2]);
        for (found, exact) in found.into_iter().zip(self.exact()) {
            assert_covers(found, exact, 0.0, self);
        }
    }
}

#[test]
fn the_factors_against_kendall_and_seal() {
    for (case, tolerance) in [
        ([0.15, 0.3, -0.04, 0.1, 0.04], 1e-4),
        ([0.15, 1.0, -0.1, 0.3, -0.05], 1e-5),
        ([0.1, 0.3, 0.1, 1.0, 0.1], 1e-6),
    ] {
        let case = Case::new(case);
        case.assert_covered(
            &Model::merton(case.sigma, case.lambda, case.mu, 0.0).unwrap(),
            tolerance,
        );
    }
}

/// With ρ = 0, so small a ξ moves a price by its square.
#[test]
fn bates_with_a_still_variance_against_seal() {
    for case in
        [[0.2, 0.3, 0.05, 1.0, 0.05], [0.2, 0.3, -0.04, 0.1, -0.04], [0.1, 0.1, -0.1, 1.0, -0.1]]
    {
        let case @ Case { sigma, lambda, mu, .. } = Case::new(case);
        let variance = sigma * sigma;
        let text = format!(
            "bates v0={variance} kappa=1 theta={variance} xi=1e-8 rho=0 lambda={lambda} mu={mu} gamma=0"
        );
        case.assert_covered(&model(&text), 1e-4);
    }
}
