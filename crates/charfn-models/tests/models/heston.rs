//! Heston's model against its differential equations and the formulas in the literature.

use charfn_models::{Complex64, Family, Model};
use rand::RngExt;

use crate::draw::log_uniform;
use crate::{for_draws, model};

fn heston() -> Family {
    Family::named("heston").unwrap()
}

fn parameters(model: &Model) -> [f64; 5] {
    model.values().try_into().unwrap()
}

/// Runs D′ = z(z − 1)/2 − (κ − ρξz)D + ξ²D²/2 and C′ = κθD for a time, by the classical
/// Runge-Kutta rule. The state is [C, D].
fn advance(model: &Model, z: Complex64, t: f64, [mut c, mut d]: [Complex64; 2]) -> [Complex64; 2] {
    let [_, kappa, theta, xi, rho] = parameters(model);
    let slope = |d: Complex64| 0.5 * z * (z - 1.0) - (kappa - rho * xi * z - 0.5 * xi * xi * d) * d;
    let stiffness = kappa + xi * (z.norm() + 1.0) + xi * xi * d.norm();
    let steps = (100.0 * (1.0 + stiffness * t)).ceil();
    let h = t / steps;
    for _ in 0..steps as usize {
        let second = d + 0.5 * h * slope(d);
        let third = d + 0.5 * h * slope(second);
        let fourth = d + h * slope(third);
        c += kappa * theta * h / 6.0 * (d + 2.0 * (second + third) + fourth);
        d += h / 6.0 * (slope(d) + 2.0 * (slope(second) + slope(third)) + slope(fourth));
    }
    [c, d]
}

/// The equations know nothing of branches, so this also shows that the logarithm is the right one.
/// Before a start date, paths are weighted by the price, which is z = 1.
#[test]
fn matches_the_riccati_equations() {
    for_draws(heston(), 150, |model, t, rng| {
        let start = if rng.random_bool(0.5) { 0.0 } else { rng.random_range(0.0..2.0) };
        let returns = model.forward_start(start).unwrap();
        let law = returns.at(t).unwrap();
        let alpha = rng.random_range(law.strip().lower().max(-9.0)..law.strip().upper().min(9.0));
        let z = Complex64::new(0.25 + 0.5 * alpha, log_uniform(rng, 0.1, 40.0));

        let at_start = advance(model, z, t, [Complex64::ZERO; 2]);
        let [c, d] = advance(model, Complex64::ONE, start, at_start);
        let (found, wanted) = (law.log_mgf(z), c + d * model.values()[0]);
        assert!(
            (found - wanted).norm() <= 1e-8 * wanted.norm(),
            "{returns}, T = {t}, z = {z}: {found} against {wanted}"
        );
    });
}

/// When E e^(αX) becomes infinite (Andersen and Piterbarg, 2007, proposition 3.1).
fn explosion_time(model: &Model, alpha: f64) -> f64 {
    let [_, kappa, _, xi, rho] = parameters(model);
    let (b, push) = (kappa - rho * xi * alpha, xi * xi * alpha * (alpha - 1.0));
    let uncorrelated = (xi * alpha).powi(2) * (1.0 - rho) * (1.0 + rho);
    let square = kappa * kappa + xi * alpha * (xi - 2.0 * kappa * rho) - uncorrelated;
    let root = square.abs().sqrt();
    if push <= 0.0 || square >= 0.0 && b >= 0.0 {
        f64::INFINITY
    } else if square > 0.0 {
        (2.0 * root * (root - b) / push).ln_1p() / root
    } else if square < 0.0 {
        2.0 * root.atan2(-b) / root
    } else {
        -2.0 / b
    }
}

#[test]
fn the_strip_ends_where_moments_explode() {
    /// Edges are found to this share, and a strip this wide need not end at an explosion.
    const PRECISION: f64 = 1e-6;
    const UNBOUNDED: f64 = 1e5;
    for_draws(heston(), 5000, |model, t, _| {
        let strip = model.at(t).unwrap().strip();
        for (pole, edge) in [(0.0, strip.lower()), (1.0, strip.upper())] {
            let edge = edge.clamp(-1e100, 1e100);
            let inside = pole + (edge - pole) * (1.0 - PRECISION);
            let outside = edge + (edge - 0.5) * PRECISION;
            let [late, early] = [inside, outside].map(|alpha| explosion_time(model, alpha));
            assert!(late >= t, "{model}, T = {t}: the moment {edge} explodes at {late}");
            assert!(early <= t || edge.abs() > UNBOUNDED, "{model}, T = {t}: {edge} is too near");
        }
    });
}

/// At an edge of a forward-start strip, m has a pole: it is huge just inside, and never falls on
/// the way there.
#[test]
fn the_forward_start_strip_ends_at_the_first_pole() {
    for_draws(heston(), 1000, |model, t, rng| {
        let start = log_uniform(rng, 0.01, 5.0);
        let returns = model.forward_start(start).unwrap();
        let (strip, whole) = (returns.at(t).unwrap().strip(), model.at(t).unwrap().strip());
        let [_, kappa, _, xi, rho] = parameters(model);
        // E e^(Dv) at the start date is finite while D × `spread` < 1.
        let speed = kappa - rho * xi;
        let time = if speed == 0.0 { start } else { -(-speed * start).exp_m1() / speed };
        let spread = 0.5 * xi * xi * time;
        let slope = Model::heston(1.0, kappa, 0.0, xi, rho).unwrap();

        for (pole, edge, limit) in
            [(0.0, strip.lower(), whole.lower()), (1.0, strip.upper(), whole.upper())]
        {
            let context = format!("{returns}, T = {t}, edge {edge} of {limit}");
            assert!((edge - pole).abs() <= (limit - pole).abs() * (1.0 + 1e-9) + 1e-9, "{context}");
            if (1e-3..1e5).contains(&(edge - pole).abs()) {
                let at = |share: f64| {
                    slope.at(t).unwrap().log_mgf((pole + (edge - pole) * share).into()).re * spread
                };
                let is_shared = (limit - pole) / (edge - pole) < 1.0 + 2e-6;
                assert!(at(1.0 - 1e-6) < 1.0 && (is_shared || at(1.0 + 1e-6) > 1.0), "{context}");
            }
        }
    });
}

/// Appendix B of Hok and Chan, with θ(4e^(−κT) − 5) where it prints θ(6e^(−κT) − 7).
fn printed_cumulants(model: &Model, t: f64) -> [f64; 2] {
    let [v0, kappa, theta, xi, rho] = parameters(model);
    let decay = (-kappa * t).exp();
    let c1 = (1.0 - decay) * (theta - v0) / (2.0 * kappa) - 0.5 * theta * t;
    let terms = [
        xi * t * kappa * decay * (v0 - theta) * (8.0 * kappa * rho - 4.0 * xi),
        kappa * rho * xi * (1.0 - decay) * (16.0 * theta - 8.0 * v0),
        2.0 * theta * kappa * t * (-4.0 * kappa * rho * xi + xi * xi + 4.0 * kappa * kappa),
        xi * xi * ((theta - 2.0 * v0) * decay * decay + theta * (4.0 * decay - 5.0) + 2.0 * v0),
        8.0 * kappa * kappa * (v0 - theta) * (1.0 - decay),
    ];
    [c1, terms.iter().sum::<f64>() / (8.0 * kappa.powi(3))]
}

#[test]
fn cumulants_match_appendix_b_as_corrected() {
    for_draws(heston(), 300, |model, t, _| {
        // The printed form cancels where κT is small.
        if parameters(model)[1] * t.min(1.0) > 0.05 {
            let (found, [c1, c2]) = (model.at(t).unwrap().cumulants(), printed_cumulants(model, t));
            assert!(
                (found.c1 - c1).abs() <= 1e-9 * c1.abs() && (found.c2 - c2).abs() <= 1e-8 * c2,
                "{model}, T = {t}: {found:?} against {c1}, {c2}"
            );
        }
    });
}

#[test]
fn the_mean_is_half_the_expected_variance_even_in_a_narrow_strip() {
    let model = model("heston v0=0.04 kappa=0 theta=0.1 xi=10 rho=-0.9");
    assert!((model.at(50.0).unwrap().cumulants().c1 + 1.0).abs() < 1e-9);
}
