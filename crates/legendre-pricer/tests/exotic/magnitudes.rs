//! Inputs of every magnitude from 1e-300 to 1e300 give a right result or a refusal.

use legendre_pricer::Family;
use legendre_pricer::exotic::{Lookback, PathPricer};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::*;

/// A usual value, or one time in five a number of any size, with either sign if the usual one may.
fn draw(rng: &mut StdRng, (low, high): (f64, f64)) -> f64 {
    let usual = rng.random_range(low..high);
    let decades = [6.0, 30.0, 300.0][rng.random_range(0..3)];
    let wild = 10_f64.powf(rng.random_range(-decades..decades)).copysign(usual);
    if rng.random_bool(0.2) { wild } else { usual }
}

/// Holds a random option to European prices. Gives nothing if an input or a price is refused.
fn check_one(rng: &mut StdRng) -> Option<Result<Estimate, Error>> {
    let families: Vec<Family> = Family::all().iter().copied().filter(|f| f.is_levy()).collect();
    let family = families[rng.random_range(0..families.len())];
    let values: Vec<f64> = family.parameters().iter().map(|p| draw(rng, p.typical())).collect();
    let [spot, strike, level] = [(); 3].map(|()| draw(rng, (80.0, 125.0)));
    let [rate, dividend] = [(); 2].map(|()| draw(rng, (-0.03, 0.1)));
    let (maturity, dates) = (draw(rng, (0.05, 3.0)), [1, 1, 3][rng.random_range(0..3)]);
    let contract = Contract::new(Payoff::ALL[rng.random_range(0..Payoff::ALL.len())], strike);
    let knock = Knock::ALL[rng.random_range(0..Knock::ALL.len())];
    let (model, market) = (family.model(&values).ok()?, Market::new(spot, rate, dividend).ok()?);

    let is_vanilla = matches!(contract.payoff(), Payoff::Call | Payoff::Put);
    let (is_american, has_barrier) = (rng.random_bool(0.1), !is_vanilla || rng.random_bool(0.3));
    // On a single date, a barrier at the strike either changes nothing or takes all.
    let level = if dates == 1 { strike } else { level };
    let option = match (has_barrier, is_american) {
        (true, _) => {
            Exotic::barrier(contract, even(maturity, dates), Barrier::new(knock, level).ok()?)
        }
        (false, true) => Exotic::american(contract, maturity),
        (false, false) => Exotic::bermudan(contract, even(maturity, dates)),
    };
    let tolerance = Tolerance::new(if is_american { 1e-4 } else { 1e-8 }).unwrap();
    let result = option.price(&model, &market, tolerance);
    let found = Estimate::best(result)?;
    let european = Estimate::best(Pricer::new(&model, &market, maturity).unwrap().price(contract))?;

    let (whole, is_call) = (european.value(), contract.payoff().is_call());
    let (lower, upper) = match (has_barrier, dates == 1) {
        (true, true) if matches!(knock, Knock::DownOut | Knock::UpIn) == is_call => (whole, whole),
        (true, true) => (0.0, 0.0),
        (true, false) => (0.0, whole),
        (false, true) if !is_american => (whole, whole),
        // Exercise gains at most the interest on what is received and on what is given up.
        (false, _) => {
            let interest = |amount: f64, rate: f64| amount * (-rate * maturity).exp_m1().abs();
            (whole, whole + interest(strike, rate) + interest(spot, dividend))
        }
    };
    let slack = european.error() + 4.0 * f64::EPSILON * whole;
    assert_covers(found, found.value().clamp(lower, upper), slack, (&model, market, option));
    Some(result)
}

#[test]
fn random_inputs_are_held_to_european_prices() {
    const CASES: u64 = 1500;
    let results = (0..CASES).filter_map(|seed| check_one(&mut StdRng::seed_from_u64(seed)));
    let met = results.filter(Result::is_ok).count() as u64;
    assert!(3 * met > CASES, "{met}");
}

/// A price depends on time only through the variance and the growth, and is homogeneous in money.
/// With years of 1e±300, the square of the formula's error overflows, and the model is refused.
#[test]
fn the_units_of_time_and_money_change_nothing() {
    let prices = |year: f64, money: f64| {
        let model = Model::black_scholes(0.25 / year.sqrt()).unwrap();
        let (market, put) = (market(money, 0.05 / year, 0.02 / year), Contract::put(1.1 * money));
        let knock_in = barrier(put, even(year, 12), Knock::DownIn, 0.8 * money);
        [Exotic::bermudan(put, even(year, 12)), Exotic::american(put, year), knock_in]
            .map(|option| price(&option, &model, &market))
    };
    for case @ (year, money) in [(1e-120, 1e99), (1e120, 1e-99), (1e-40, 1e-9), (1e40, 1e9)] {
        for (found, usual) in prices(year, money).into_iter().zip(prices(1.0, 1.0)) {
            assert_covers(found, money * usual.value(), money * usual.error(), case);
        }
    }
}

/// Downward jumps are then too small to matter.
#[test]
fn a_wild_decay_gives_the_limit_or_a_refusal() {
    let option = barrier(Contract::call(131.8), even(0.3, 3), Knock::UpIn, 110.0);
    let result = |g| {
        option.price(&Model::cgmy(0.024, g, 4.8, 1.42).unwrap(), &market(100.0, 0.0, 0.0), None)
    };
    match result(4.82e126) {
        Ok(found) => assert_covers(found, best(result(1e9)).value(), 1e-3, "g"),
        Err(error) => assert!(matches!(error, Error::Undefined { .. }), "{error}"),
    }
}

/// The variance is about 10¹⁰⁰, and the expected highest price is about half of that.
#[test]
fn a_continuous_lookback_does_not_pass_over_a_vast_law() {
    let model = model("normal-tempered-stable alpha=23.1 beta=-16.8 delta=8e105 y=0.39");
    let curves = market(1.0, 0.0, 0.03).into();
    let pricer = PathPricer::continuous(&model, &curves, 0.006).unwrap();
    let found = Estimate::best(pricer.price(Lookback::fixed(Contract::call(0.02))));
    assert!(found.is_none_or(|found| found.value() + found.error() > 1e90), "{found:?}");
}
