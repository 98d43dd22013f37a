//! Removable singularities, and the models that others reduce to.

use charfn_models::{Complex64, Model};

use crate::model;

const POINTS: [(f64, f64); 4] = [(0.5, 0.0), (0.0, 1.0), (-0.5, 7.0), (1.5, 60.0)];

/// The greatest relative difference in ln m.
fn distance(a: &Model, b: &Model) -> f64 {
    let at = |(re, im), t| {
        let [a, b] = [a, b].map(|model| model.at(t).unwrap().log_mgf(Complex64::new(re, im)));
        (a - b).norm() / b.norm()
    };
    let distances = POINTS.into_iter().flat_map(|z| [0.01, 2.0].map(|t| at(z, t)));
    distances.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap()
}

/// Each `#` is the parameter that approaches the singularity, which is the number beside it. The
/// formulas' changes of form are crossed too.
#[test]
fn formulas_are_smooth_across_their_singularities() {
    let approaches = [
        ("heston v0=0.04 kappa=2 theta=0.09 xi=# rho=-0.6", 0.0),
        ("heston v0=0.04 kappa=# theta=0.09 xi=0.4 rho=-0.6", 0.0),
        ("heston v0=0.04 kappa=# theta=0.09 xi=# rho=0.6", 0.0),
        ("heston v0=0.04 kappa=2 theta=0.09 xi=0.4 rho=#", -1.0),
        ("heston v0=0.04 kappa=# theta=0.09 xi=0 rho=0", 1.0 / 64.0),
        ("bates v0=0.04 kappa=# theta=0.09 xi=# rho=0.6 lambda=1 mu=-0.1 gamma=#", 0.0),
        ("variance-gamma sigma=0.2 nu=# theta=-0.2", 0.0),
        ("cgmy c=1 g=4 m=9 y=#", 0.0),
        ("cgmy c=1 g=4 m=9 y=#", 0.5),
        ("cgmy c=1 g=4 m=9 y=#", 1.0),
    ];
    for (text, limit) in approaches {
        let at = |value: f64| text.replace('#', &format!("{value:e}")).parse::<Model>();
        let sizes = (3..20).chain([100, 160, 300]).map(|digits| 0.1_f64.powi(digits));
        for step in sizes.flat_map(|size| [size, -size]) {
            let Ok(near) = at(limit + step) else { continue };
            for start in [0.0, 1.0] {
                let [near, limit] =
                    [&near, &at(limit).unwrap()].map(|m| m.forward_start(start).unwrap());
                let distance = distance(&near, &limit);
                assert!(distance <= 200.0 * step.abs() + 1e-13, "{near}: {distance:e}");
            }
        }
    }
}

#[test]
fn models_reduce_to_simpler_ones() {
    let black = "black-scholes sigma=0.25";
    let reductions = [
        ("merton sigma=0.25 lambda=0 mu=-0.1 gamma=0.3", black),
        ("merton sigma=0.25 lambda=5 mu=0 gamma=0", black),
        ("kou sigma=0.25 lambda=0 p=0.3 eta1=1.5 eta2=0.5", black),
        ("heston v0=0.0625 kappa=3 theta=0.0625 xi=0 rho=-0.5", black),
        ("heston v0=0.0625 kappa=0 theta=0.3 xi=0 rho=1", black),
        ("variance-gamma sigma=0.25 nu=0 theta=-0.3", black),
        (
            "bates v0=0.0625 kappa=1 theta=0.0625 xi=0 rho=0 lambda=2 mu=-0.1 gamma=0.2",
            "merton sigma=0.25 lambda=2 mu=-0.1 gamma=0.2",
        ),
        (
            "bates v0=0.04 kappa=1 theta=0.09 xi=0.5 rho=-0.7 lambda=0 mu=-0.1 gamma=0.2",
            "heston v0=0.04 kappa=1 theta=0.09 xi=0.5 rho=-0.7",
        ),
        // C = 1/ν, 1/GM = σ²ν/2 and 1/M − 1/G = θν.
        ("cgmy c=4 g=8 m=16 y=0", "variance-gamma sigma=0.25 nu=0.25 theta=-0.25"),
        // Exponential jumps, at the rates C/M up and C/G down.
        ("cgmy c=12 g=4 m=12 y=-1", "kou sigma=0 lambda=4 p=0.25 eta1=12 eta2=4"),
    ];
    for (general, special) in reductions {
        let distance = distance(&model(general), &model(special));
        assert!(distance < 1e-13, "{general}: {distance:e}");
    }
}

#[test]
fn levy_strips_end_at_the_rates_of_the_tails() {
    let strips = [
        ("black-scholes sigma=0.2", f64::NEG_INFINITY, f64::INFINITY),
        ("merton sigma=0.2 lambda=1 mu=0 gamma=1", f64::NEG_INFINITY, f64::INFINITY),
        ("kou sigma=0.2 lambda=1 p=0.4 eta1=10 eta2=5", -5.0, 10.0),
        ("kou sigma=0.2 lambda=1 p=0 eta1=10 eta2=5", -5.0, f64::INFINITY),
        ("variance-gamma sigma=0.25 nu=0.25 theta=-0.25", -8.0, 16.0),
        ("variance-gamma sigma=0 nu=0.5 theta=0.5", f64::NEG_INFINITY, 4.0),
        ("nig alpha=15 beta=-5 delta=0.5", -10.0, 20.0),
        ("cgmy c=1 g=4 m=9 y=1.5", -4.0, 9.0),
    ];
    for (text, lower, upper) in strips {
        let strip = model(text).at(0.5).unwrap().strip();
        for (found, wanted) in [(strip.lower(), lower), (strip.upper(), upper)] {
            assert!(found == wanted || (found - wanted).abs() < 1e-14, "{text}: {strip:?}");
        }
    }
}

/// m is the mean, over the Poisson number of jumps, of the shifted and blurred rest.
#[test]
fn normal_jumps_come_apart_into_a_poisson_mixture() {
    let whole =
        model("bates v0=0.04 kappa=1 theta=0.09 xi=0.5 rho=-0.7 lambda=2 mu=-0.1 gamma=0.2");
    let (jumps, t, z) = (whole.normal_jumps().unwrap(), 0.75, Complex64::new(1.5, 3.0));
    let (expected, variance) = (jumps.rate * t, jumps.deviation.powi(2));
    let growth = jumps.mean + 0.5 * variance;
    let (mut sum, mut weight) = (Complex64::ZERO, (-expected).exp());
    for count in (0..30).map(f64::from) {
        let rest = jumps.rest.at(t).unwrap().blurred(count * variance);
        sum += weight * (rest.log_mgf(z) + z * (count * growth - expected * growth.exp_m1())).exp();
        weight *= expected / (count + 1.0);
    }
    assert!((sum - whole.at(t).unwrap().log_mgf(z).exp()).norm() < 1e-14);
    assert_eq!(jumps.rest.normal_jumps(), None);
}
