//! The ways to ask for less: prices into slices, some Greeks, and slopes with no errors.

use legendre_pricer::{Contract, Error, Estimate, Family, Greek, Payoff, Pricer, Tolerance};
use rand::rngs::StdRng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};

use crate::draw::{Regime, log_uniform};
use crate::{columns, market, model, overlap, reaches};

const HESTON: &str = "heston v0=0.04 kappa=1.5 theta=0.06 xi=0.5 rho=-0.6";

fn ladder(count: usize) -> Vec<f64> {
    (0..count).map(|at| 50.0 + 100.0 * at as f64 / count as f64).collect()
}

/// Long chains are interpolated in the strike. A relative tolerance keeps a price off that path.
#[test]
fn long_chains_in_any_order_agree_with_single_prices() {
    let rng = &mut StdRng::seed_from_u64(4);
    let tight = Tolerance::new(1e-12).unwrap().with_relative(1e-3).unwrap();
    for name in ["heston", "bates", "merton", "kou", "nig", "cgmy"].repeat(12) {
        let (model, maturity) =
            (Regime::Market.model(rng, Family::named(name).unwrap()), Regime::Market.maturity(rng));
        let (count, width, payoff) = (
            rng.random_range(50..3000),
            log_uniform(rng, 1e-7, 2.0),
            *Payoff::ALL.choose(rng).unwrap(),
        );
        let mut strikes = Vec::from_iter(
            (0..count).map(|at| 95.0 * (width * (at as f64 / count as f64 - 0.5)).exp()),
        );
        if rng.random() {
            strikes.shuffle(rng);
        }
        let tolerance = Tolerance::new(log_uniform(rng, 1e-11, 1e-4)).unwrap();
        let pricer =
            |tolerance| Pricer::new(&model, &market(), maturity).unwrap().with_tolerance(tolerance);
        let (mut prices, mut errors) = (vec![0.0; count], vec![0.0; count]);
        assert_eq!(pricer(tolerance).chain_into(payoff, &strikes, &mut prices, &mut errors), []);
        for at in (0..count).step_by(count / 12).chain([count - 1]) {
            let alone =
                Estimate::best(pricer(tight).price(Contract::new(payoff, strikes[at]))).unwrap();
            assert!(
                reaches(alone, prices[at], errors[at]),
                "{model} {maturity} {payoff} {}",
                strikes[at]
            );
        }
    }
}

#[test]
fn a_usual_chain_allocates_nothing() {
    for text in [HESTON, "black-scholes sigma=0.2", "kou sigma=0.16 lambda=1 p=0.4 eta1=10 eta2=5"]
    {
        for count in [1, 21, 100, 1000] {
            let (model, strikes, mut prices, mut errors) =
                (model(text), ladder(count), vec![0.0; count], vec![0.0; count]);
            let mut price = || {
                let pricer = Pricer::new(&model, &market(), 1.0).unwrap();
                assert_eq!(pricer.chain_into(Payoff::Put, &strikes, &mut prices, &mut errors), []);
            };
            // The first call may build tables that all later ones share.
            price();
            assert_eq!(
                allocation_counter::measure(price).count_total,
                0,
                "{text} at {count} strikes"
            );
        }
    }
}

#[test]
fn a_bad_strike_costs_only_its_own_place() {
    for text in [HESTON, "black-scholes sigma=0.2"] {
        let (model, mut strikes, [mut prices, mut errors]) =
            (model(text), ladder(200), [[0.0; 200]; 2]);
        (strikes[7], strikes[199]) = (f64::NAN, -1.0);
        let pricer = Pricer::new(&model, &market(), 1.0).unwrap();
        let failed = pricer.chain_into(Payoff::Call, &strikes, &mut prices, &mut errors);
        assert!(matches!(failed[..], [(7, Error::Input { .. }), (199, Error::Input { .. })]));
        assert!(prices[7].is_nan() && errors[199].is_infinite());
        assert!(reaches(pricer.price(Contract::call(strikes[8])).unwrap(), prices[8], errors[8]));
        assert_eq!(pricer.chain_into(Payoff::Call, &[], &mut [], &mut []), []);
    }
}

#[test]
fn some_greeks_are_those_of_the_whole_table() {
    for text in [HESTON, "black-scholes sigma=0.2"] {
        let (model, contracts) =
            (model(text), [Contract::call(90.0), Contract::new(Payoff::DigitalPut, 120.0)]);
        let pricer = Pricer::new(&model, &market(), 0.7).unwrap();
        let (all, some) = (
            pricer.greeks(&contracts),
            pricer.some_greeks(&contracts, &[Greek::Parameter(0), Greek::Gamma]),
        );
        for (all, some) in all.iter().zip(&some) {
            for (column, (all, some)) in columns(all).into_iter().zip(columns(some)).enumerate() {
                assert_eq!(
                    some.is_ok_and(|some| overlap(some, all.unwrap())),
                    [0, 2, 5].contains(&column),
                    "{text}: {column}"
                );
            }
        }
    }
}

#[test]
fn slopes_are_near_the_sensitivities() {
    let (model, parameters) = (model(HESTON), [4, 0, 3]);
    let pricer = Pricer::new(&model, &market(), 0.7).unwrap();
    let [put, digital, asset] = [Payoff::Put, Payoff::DigitalPut, Payoff::AssetPut];
    for payoffs in [
        [Payoff::Call, put],
        [Payoff::DigitalCall, digital],
        [Payoff::AssetCall, asset],
        [put, digital],
    ] {
        let contracts = [Contract::new(payoffs[0], 115.0), Contract::new(payoffs[1], 80.0)];
        let (prices, slopes) = pricer.prices_with_slopes(&contracts, &parameters);
        for ((exact, price), slopes) in
            pricer.gradients(&contracts).iter().zip(prices).zip(slopes.chunks(3))
        {
            assert!(overlap(exact.price().unwrap(), price.unwrap()));
            for (parameter, slope) in parameters.into_iter().zip(slopes) {
                let exact = exact.sensitivities()[parameter].unwrap().value();
                assert!(
                    (slope - exact).abs() < 1e-5 * exact.abs(),
                    "{payoffs:?}: {slope} for {exact}"
                );
            }
        }
    }
}

#[test]
fn a_contract_with_no_price_has_no_slope() {
    let model = model(HESTON);
    let pricer = Pricer::new(&model, &market(), 1.0).unwrap();
    let (prices, slopes) = pricer.prices_with_slopes(&[100.0, -1.0].map(Contract::call), &[0]);
    assert!(prices[0].is_ok() && slopes[0] > 0.0);
    assert!(prices[1].is_err() && slopes[1].is_nan());
}
