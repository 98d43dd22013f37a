//! Paths of the models from their dynamics, with no characteristic function.

use legendre_pricer::{Curve, Curves, Estimate, Model};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use rand_distr::{Exp1, Gamma, InverseGaussian, Poisson, StandardNormal};
use statrs::statistics::Statistics;

/// A price may be this many standard errors from its simulation.
const STANDARD_ERRORS: f64 = 4.5;
/// Heston's integrated variance is a trapezoid sum over steps no longer than this.
const HESTON_STEP: f64 = 1.0 / 24.0;

/// An uneven schedule, and models that can be simulated exactly on it.
pub(crate) const UNEVEN: [f64; 6] = [0.01, 0.1, 0.15, 0.3, 0.45, 0.5];
pub(crate) const LEVY_MODELS: [&str; 3] = [
    "kou sigma=0.1 lambda=3 p=0.4 eta1=20 eta2=10",
    "variance-gamma sigma=0.12 nu=0.2 theta=-0.14",
    "nig alpha=15 beta=-5 delta=0.5",
];

/// Curves steep enough for a simulation to show a rate that is misplaced in time.
pub(crate) fn steep_curves(spot: f64) -> Curves {
    let [rate, dividend] = [[(0.12, -0.1), (0.5, 0.3)], [(0.2, 0.25), (0.4, 0.05)]];
    Curves::new(spot, Curve::new(&rate).unwrap(), Curve::new(&dividend).unwrap()).unwrap()
}

/// The asset's price at each of some times, on each of `count` seeded paths.
pub(crate) fn paths(model: &Model, curves: &Curves, times: &[f64], count: usize) -> Vec<Vec<f64>> {
    let rng = &mut StdRng::seed_from_u64(7);
    let forwards: Vec<_> = times.iter().map(|&time| curves.forward(time)).collect();
    let mut path = |_| {
        let mut variances: Vec<_> = model.parts().iter().map(|part| part.values()[0]).collect();
        let (mut before, mut log) = (0.0, 0.0);
        let step = |(&time, forward): (&f64, &f64)| {
            for (part, variance) in model.parts().iter().zip(&mut variances) {
                log += log_return(rng, part, time - before, variance);
            }
            before = time;
            forward * f64::exp(log)
        };
        times.iter().zip(&forwards).map(step).collect()
    };
    (0..count).map(&mut path).collect()
}

/// The lowest, the highest and the last price over all times, on seeded paths of Kou's model. The `times`
/// include the points of the curves. Between them and the jumps, each extreme is that of a Brownian bridge.
pub(crate) fn extremes(kou: &Model, curves: &Curves, times: &[f64], count: usize) -> Vec<[f64; 3]> {
    let (rng, &[sigma, lambda, p, eta1, eta2]) = (&mut StdRng::seed_from_u64(7), kou.values())
    else {
        panic!("{kou} is not Kou's model")
    };
    let mut path = |_| {
        let (mut now, mut log, mut lowest, mut highest) = (0.0, 0.0_f64, 0.0_f64, 0.0_f64);
        for &time in times {
            while now < time {
                let next = time.min(now + rng.sample::<f64, _>(Exp1) / lambda);
                let (variance, carry) =
                    (sigma * sigma * (next - now), curves.forward(next) / curves.forward(now));
                let step = diffusion(rng, variance) + carry.ln()
                    - lambda * (next - now) * kou_growth([p, eta1, eta2]);
                let [fall, rise] = [(); 2]
                    .map(|()| (step * step + 2.0 * variance * rng.sample::<f64, _>(Exp1)).sqrt());
                (lowest, highest) =
                    (lowest.min(log + 0.5 * (step - fall)), highest.max(log + 0.5 * (step + rise)));
                log += step + if next < time { kou_jump(rng, [p, eta1, eta2]) } else { 0.0 };
                now = next;
            }
        }
        [lowest, highest, log].map(|log| curves.spot() * log.exp())
    };
    (0..count).map(&mut path).collect()
}

/// The stated error must reach the mean of what the paths pay, give or take its standard error.
#[track_caller]
pub(crate) fn assert_simulated(
    got: Estimate,
    paid: impl Iterator<Item = f64>,
    case: impl std::fmt::Debug,
) {
    let paid: Vec<_> = paid.collect();
    let (mean, error) = ((&paid).mean(), (&paid).std_dev() / (paid.len() as f64).sqrt());
    let miss = (got.value() - mean).abs();
    assert!(
        miss <= got.error() + STANDARD_ERRORS * error,
        "{got} against {mean} ± {error}: {case:?}"
    );
}

/// The logarithm of a martingale's return over a gap. Only Heston's and Bates's models use the `variance`.
fn log_return(rng: &mut StdRng, model: &Model, gap: f64, variance: &mut f64) -> f64 {
    match (model.family().name(), model.values()) {
        ("black-scholes", &[sigma]) => diffusion(rng, sigma * sigma * gap),
        ("merton", &[sigma, lambda, mu, gamma]) => {
            diffusion(rng, sigma * sigma * gap) + normal_jumps(rng, lambda * gap, mu, gamma)
        }
        ("kou", &[sigma, lambda, p, eta1, eta2]) => {
            let (rest, count) = (diffusion(rng, sigma * sigma * gap), poisson(rng, lambda * gap));
            let jumps: f64 = (0..count as usize).map(|_| kou_jump(rng, [p, eta1, eta2])).sum();
            rest + jumps - lambda * gap * kou_growth([p, eta1, eta2])
        }
        ("variance-gamma", &[sigma, nu, theta]) => {
            let clock: f64 = rng.sample(Gamma::new(gap / nu, nu).unwrap());
            let growth = -(-theta * nu - 0.5 * sigma * sigma * nu).ln_1p() / nu;
            theta * clock + sigma * clock.sqrt() * normal(rng) - growth * gap
        }
        ("nig", &[alpha, beta, delta]) => {
            let [gamma, shifted] =
                [beta, beta + 1.0].map(|beta| (alpha * alpha - beta * beta).sqrt());
            let scale = delta * gap;
            let clock: f64 =
                rng.sample(InverseGaussian::new(scale / gamma, scale * scale).unwrap());
            beta * clock + clock.sqrt() * normal(rng) - scale * (gamma - shifted)
        }
        ("heston", &[_, kappa, theta, xi, rho]) => {
            heston(rng, [kappa, theta, xi, rho], gap, variance)
        }
        ("bates", &[_, kappa, theta, xi, rho, lambda, mu, gamma]) => {
            heston(rng, [kappa, theta, xi, rho], gap, variance)
                + normal_jumps(rng, lambda * gap, mu, gamma)
        }
        _ => panic!("{model} has no simulation"),
    }
}

/// The variance moves by its exact noncentral chi-squared law. Given it and its integral, the log price
/// is normal (Broadie and Kaya, 2006).
pub(crate) fn heston(
    rng: &mut StdRng,
    [kappa, theta, xi, rho]: [f64; 4],
    gap: f64,
    variance: &mut f64,
) -> f64 {
    let steps = (gap / HESTON_STEP).ceil();
    let (step, first, mut integral) = (gap / steps, *variance, 0.0);
    let decay = (-kappa * step).exp();
    let scale = xi * xi * (1.0 - decay) / (2.0 * kappa);
    for _ in 0..steps as usize {
        let shape = 2.0 * kappa * theta / (xi * xi) + poisson(rng, *variance * decay / scale);
        let next = rng.sample(Gamma::new(shape, scale).unwrap());
        integral += 0.5 * (*variance + next) * step;
        *variance = next;
    }
    let shocks = (*variance - first - kappa * (theta * gap - integral)) / xi;
    rho * shocks - 0.5 * rho * rho * integral + diffusion(rng, (1.0 - rho * rho) * integral)
}

fn kou_jump(rng: &mut StdRng, [p, eta1, eta2]: [f64; 3]) -> f64 {
    rng.sample::<f64, _>(Exp1) / if rng.random_bool(p) { eta1 } else { -eta2 }
}

/// The mean return of a jump.
fn kou_growth([p, eta1, eta2]: [f64; 3]) -> f64 {
    p * eta1 / (eta1 - 1.0) + (1.0 - p) * eta2 / (eta2 + 1.0) - 1.0
}

fn normal_jumps(rng: &mut StdRng, expected: f64, mu: f64, gamma: f64) -> f64 {
    let count = poisson(rng, expected);
    count * mu + count.sqrt() * gamma * normal(rng) - expected * (mu + 0.5 * gamma * gamma).exp_m1()
}

fn diffusion(rng: &mut StdRng, variance: f64) -> f64 {
    variance.sqrt() * normal(rng) - 0.5 * variance
}

fn normal(rng: &mut StdRng) -> f64 {
    rng.sample(StandardNormal)
}

fn poisson(rng: &mut StdRng, mean: f64) -> f64 {
    Poisson::new(mean).map_or(0.0, |law| rng.sample(law))
}
