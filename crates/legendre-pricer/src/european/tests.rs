//! The ways to a price against each other. They share the model's formula and little else.

use legendre_fourier::{Method, Multiplier, Targets};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::assemble::assemble;
use super::setting::Setting;
use super::{Pricer, mixture, solve};
use crate::error::Outcome;
use crate::{Contract, Estimate, Family, Market, Model, Payoff, Tolerance};

/// A model, a maturity and a chain of one payoff, in no order and of awkward length.
fn draw(rng: &mut StdRng, family: Family) -> (Model, f64, Vec<Contract>) {
    let model = loop {
        let typical =
            family.parameters().iter().map(|p| rng.random_range(p.typical().0..p.typical().1));
        if let Ok(model) = family.model(&typical.collect::<Vec<_>>()) {
            break model;
        }
    };
    let maturity = rng.random_range(-5.0..3.0_f64).exp();
    let deviation = model.at(maturity).unwrap().cumulants().c2.sqrt().min(1.0);
    let payoff = Payoff::ALL[rng.random_range(0..Payoff::ALL.len())];
    let count = [1, 7, 9, 150][rng.random_range(0..4)];
    let contract =
        |_| Contract::new(payoff, 100.0 * (deviation * rng.random_range(-3.0..3.0)).exp());
    (model, maturity, (0..count).map(contract).collect())
}

fn assert_agree(first: &[Outcome], second: &[Outcome], case: &dyn std::fmt::Debug) {
    assert_eq!(first.len(), second.len());
    for (index, (a, b)) in first.iter().zip(second).enumerate() {
        let (a, b) = (Estimate::best(*a).unwrap(), Estimate::best(*b).unwrap());
        assert!(
            (a.value() - b.value()).abs() <= a.error() + b.error(),
            "{a} and {b} at {index} of {case:?}"
        );
    }
}

#[test]
fn the_two_engines_agree_within_their_errors() {
    let mut rng = StdRng::seed_from_u64(3);
    let market = Market::new(100.0, 0.04, 0.01).unwrap();
    let columns = [
        Multiplier::ONE,
        Multiplier::polynomial(0.0, 0.0, 1.0),
        Multiplier::ZERO.with_derivative(0, 1.0),
    ];
    for &family in Family::all() {
        let mut compared = 0;
        for round in 0..200 {
            let case @ (model, maturity, contracts) = &draw(&mut rng, family);
            let pricer = Pricer::new(model, &market, *maturity).unwrap();
            let setting = pricer.setting(
                pricer.law(),
                &columns[..[1, 3][round % 2]],
                &[1.0; 3],
                Tolerance::default(),
            );
            let strikes = setting.strikes(contracts);
            let integrand = setting.integrand(strikes.shape);

            // Each engine in turn is the sharp one, which lays bare the other's true error.
            let targets = |value| Targets { value, derivative: 100.0 * value };
            let [even, filon] =
                if round % 4 < 2 { [1e-7, 1e-13] } else { [1e-13, 1e-7] }.map(targets);
            let first = integrand.invert(&strikes.points, even).unwrap();
            if first.method() != Method::Trapezoid {
                continue;
            }
            let second = integrand.invert_along(0.5, &strikes.points, |_| filon);
            let [first, second] =
                [first, second].map(|inversion| assemble(&setting, &strikes, inversion).0);
            assert_agree(&first, &second, case);
            compared += 1;
        }
        assert!(compared >= 40, "only {compared} cases of {family:?} suit both engines");
    }
}

#[test]
fn the_poisson_sum_agrees_with_one_inversion() {
    let mut rng = StdRng::seed_from_u64(4);
    let market = Market::new(100.0, -0.01, 0.02).unwrap();
    let tolerance = Tolerance::new(1e-11).unwrap();
    for name in ["merton", "bates"].repeat(40) {
        let case @ (model, maturity, contracts) = &draw(&mut rng, Family::named(name).unwrap());
        let pricer = Pricer::new(model, &market, *maturity).unwrap().with_tolerance(tolerance);
        let setting = pricer.setting(pricer.law(), &[Multiplier::ONE], &[1.0], tolerance);
        let term = |setting: &Setting<'_>, contracts: &[Contract], _: usize| {
            solve::solve(setting, contracts, |_| Ok(()))
        };
        let sums = mixture::solve(&setting, contracts, term).unwrap();
        assert!(sums.iter().all(Result::is_ok), "{case:?}");
        assert_agree(&sums, &pricer.prices(contracts), case);
    }
}
