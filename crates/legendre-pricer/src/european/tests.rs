//! The ways to a price against each other. They share the model's formula and little else.

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::assemble::assemble;
use super::{Outcome, Pricer, mixture};
use crate::engine::{self, Aims, Contour, Multiplier, Transform};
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
    let zero = Multiplier::ZERO;
    let columns = [
        Multiplier::ONE,
        Multiplier { quadratic: 1.0, ..zero },
        Multiplier { derivative: Some((0, 1.0)), ..zero },
    ];
    for &family in Family::all() {
        let mut compared = 0;
        for round in 0..200 {
            let case @ (model, maturity, contracts) = &draw(&mut rng, family);
            let pricer = Pricer::new(model, &market, *maturity).unwrap();
            let setting =
                pricer.setting(&columns[..[1, 3][round % 2]], &[1.0; 3], Tolerance::default());
            let transform = Transform::of(contracts[0].payoff());
            let (integrand, window) = (setting.integrand(transform), setting.window(contracts));

            // Each engine in turn is the sharp one, which lays bare the other's true error.
            let aims = |aim| Aims { price: aim, greek: 100.0 * aim };
            let (in_strike, in_frequency) =
                if round % 4 < 2 { (aims(1e-7), aims(1e-13)) } else { (aims(1e-13), aims(1e-7)) };
            let contour = Contour::plan(&integrand, &window, in_strike).unwrap();
            let Some(first) = engine::invert_in_strike(&integrand, &window, &contour, in_strike)
            else {
                continue;
            };
            let second = engine::invert_on(&integrand, &window, 0.5, |_| in_frequency);
            let [first, second] = [first, second]
                .map(|inversion| assemble(&setting, transform, &window, inversion).0);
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
        let setting = pricer.setting(&[Multiplier::ONE], &[1.0], tolerance);
        let sums =
            mixture::solve(&setting, Transform::of(contracts[0].payoff()), contracts).unwrap();
        assert!(sums.iter().all(Result::is_ok), "{case:?}");
        assert_agree(&sums, &pricer.prices(contracts), case);
    }
}
