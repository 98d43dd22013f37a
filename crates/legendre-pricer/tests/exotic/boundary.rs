//! The integral equation for Black-Scholes Americans, against independent values, closed forms, its own
//! bumps and tighter solves, and the induction.

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::*;

/// An American option on a spot of 100.
#[derive(Clone, Copy, Debug)]
struct Case {
    sigma: f64,
    rate: f64,
    dividend: f64,
    maturity: f64,
    contract: Contract,
}

fn case([sigma, rate, dividend, maturity]: [f64; 4], contract: Contract) -> Case {
    Case { sigma, rate, dividend, maturity, contract }
}

impl Case {
    fn with<T>(self, tolerance: f64, ask: impl FnOnce(ExoticPricer) -> T) -> T {
        let model = Model::black_scholes(self.sigma).unwrap();
        let pricer =
            pricer(&model, market(100.0, self.rate, self.dividend), Style::american(self.maturity));
        ask(pricer.with_tolerance(Tolerance::new(tolerance).unwrap()))
    }

    #[track_caller]
    fn price(self, tolerance: f64) -> Estimate {
        self.with(tolerance, |pricer| pricer.price(self.contract))
            .unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    /// The price, delta, gamma, theta, rho and vega.
    fn greeks(self, tolerance: f64) -> [Result<Estimate, Error>; 6] {
        self.with(tolerance, |pricer| all(pricer.greeks(&[self.contract]).get(0).unwrap()))
    }

    /// An option that may be exercised early, with rates of any sign, and a volatility and a maturity of
    /// any size.
    fn draw(rng: &mut StdRng, least_sigma: f64) -> Self {
        let mut between = |low: f64, high: f64| rng.random_range(low.ln()..high.ln()).exp();
        let (sigma, maturity) = (between(least_sigma, 3.0), between(1e-5, 30.0));
        let (rate, other) = (rng.random_range(-0.06..0.15_f64), rng.random_range(-0.06..0.15));
        let dividend = [other, other, 0.0, rate, 1.02 * rate][rng.random_range(0..5)];
        let reach = [0.0, 2.0 * sigma * maturity.sqrt(), 0.5][rng.random_range(0..3)].min(1.5);
        let strike = 100.0 * (reach * rng.random_range(-1.0..1.0)).exp();
        match rng.random() {
            true if dividend > rate.min(0.0) => {
                case([sigma, rate, dividend, maturity], Contract::call(strike))
            }
            false if rate > dividend.min(0.0) => {
                case([sigma, rate, dividend, maturity], Contract::put(strike))
            }
            _ => Self::draw(rng, least_sigma),
        }
    }
}

fn all(row: legendre_pricer::Greeks) -> [Result<Estimate, Error>; 6] {
    [row.price(), row.delta(), row.gamma(), row.theta(), row.rho(), row.sensitivity("sigma")]
}

/// The first seven are from QuantLib's QdFp engine and finite differences. The rest have two boundaries,
/// and are from finite differences and extrapolated FFT Bermudans.
#[test]
fn prices_match_independent_values() {
    let (put, call) = (Contract::put, Contract::call);
    for (inputs, contract, reference, within) in [
        ([0.25, 0.05, 0.02, 1.0], put(60.0), 0.102320252, 1e-7),
        ([0.25, 0.05, 0.02, 1.0], put(140.0), 40.000000027, 2e-7),
        ([0.3, 0.02, 0.06, 0.5], call(100.0), 7.534143472, 5e-7),
        ([0.2, 0.05, 0.0, 1.0 / 365.0], put(101.0), 1.087407753, 1e-7),
        ([1.0, 0.08, 0.01, 5.0], put(60.0), 29.11664862, 2e-6),
        ([0.2, 0.04, 0.08, 3.0], put(220.0), 120.31414622, 1e-6),
        ([0.15, -0.01, 0.0, 1.0], call(90.0), 11.537720933, 2e-7),
        ([0.08, -0.005, -0.01, 5.0], put(100.0), 6.30537443, 2e-6),
        ([0.08, -0.005, -0.01, 5.0], put(220.0), 120.52868778, 1e-6),
        ([0.1, -0.012, -0.016, 1.0], put(140.0), 40.09129374, 1e-6),
        ([0.1, -0.02, -0.005, 3.0], call(100.0), 5.41477088, 2e-6),
    ] {
        for tolerance in [1e-4, 1e-6, 1e-11] {
            assert_covers(
                case(inputs, contract).price(tolerance),
                reference,
                within,
                (inputs, tolerance),
            );
        }
    }
}

/// The perpetual put is worth (K − B)(S/B)^γ. An option is as good as perpetual once the drift has had
/// the time to decide its fate, which at a low volatility is almost at once.
#[test]
fn a_long_life_or_a_low_volatility_gives_the_perpetual_put() {
    for inputs @ [sigma, rate, dividend, _] in [
        [1e-3_f64, 0.1, 0.0, 5.0],
        [1e-4, 0.05, 0.02, 0.5],
        [1e-7, 0.05, -0.02, 1.0],
        [0.2, 0.3, 0.1, 90.0],
        [0.4, 0.5, 0.8, 90.0],
        [3.0, 0.1, 0.0, 60.0],
        [0.01, -0.01, -0.06, 20.0],
    ] {
        let (variance, drift) = (sigma * sigma, rate - dividend - 0.5 * sigma * sigma);
        let power = -(drift + (drift * drift + 2.0 * rate * variance).sqrt()) / variance;
        let price = 100.0 / (1.0 - power) * (power * (-1.0 / power).ln_1p()).exp();
        let exact = [price, price * power / 100.0, price * power * (power - 1.0) / 1e4, 0.0];
        let option = case(inputs, Contract::put(100.0));
        assert!((option.price(1e-6).value() / price - 1.0).abs() < 1e-5, "{inputs:?}");
        for (found, exact) in option.greeks(1e-6).into_iter().zip(exact) {
            assert_covers(found.unwrap(), exact, 1e-12 * exact.abs(), inputs);
        }
    }
}

/// With r < q the holder waits until the dividend has fallen to the interest: until S = Kr/q.
#[test]
fn a_certain_path_is_exercised_at_its_best_time() {
    let time = (0.5_f64 * 1.8).ln() / -0.04;
    let (cash, asset) = (180.0 * (-0.04 * time).exp(), 100.0 * (-0.08 * time).exp());
    let exact = [cash - asset, -asset / 100.0, 2.0 * asset / 1e4, 0.0, -time * cash, 0.0];
    for sigma in [0.0, 1e-200, 1e-11, 1e-9, 1e-7] {
        let found = case([sigma, 0.04, 0.08, 5.0], Contract::put(180.0)).greeks(1e-9);
        // The noise is worth σ × vega/2, with a vega of σ t S²Γ.
        for (found, exact) in found.into_iter().zip(exact) {
            assert_covers(found.unwrap(), exact, 1e3 * sigma + 1e-12, sigma);
        }
    }
    let [price, delta, gamma, ..] = case([0.0, 0.05, 0.0, 1.0], Contract::put(100.0)).greeks(1e-6);
    assert_covers(price.unwrap(), 0.0, 0.0, "at the kink");
    assert!(delta.is_err() && gamma.is_err());
}

#[test]
fn an_option_that_is_exercised_today_has_exactly_its_payoff() {
    for (option, slope) in [
        (case([0.25, 0.05, 0.02, 1.0], Contract::put(163.0)), -1.0),
        (case([0.2, 0.01, 0.09, 2.0], Contract::call(37.0)), 1.0),
        (case([0.0, 0.05, 0.0, 2.0], Contract::put(163.0)), -1.0),
    ] {
        assert_eq!(
            option.greeks(1e-6).map(|greek| greek.unwrap().value()),
            [63.0, slope, 0.0, 0.0, 0.0, 0.0]
        );
    }
}

#[test]
fn random_options_meet_their_tolerances_and_agree_with_tighter_solves() {
    let mut rng = StdRng::seed_from_u64(1);
    for _ in 0..250 {
        let option = Case::draw(&mut rng, 1e-5);
        let tight = option.greeks(1e-9).map(best);
        assert_agree(option.price(1e-6), tight[0], option);
        assert_agree(option.price(1e-10), tight[0], option);
        for (at, (found, tight)) in option.greeks(1e-6).into_iter().zip(tight).enumerate() {
            assert_agree(
                found.unwrap_or_else(|error| panic!("{at}: {error}: {option:?}")),
                tight,
                (at, option),
            );
        }
    }
}

#[test]
fn random_options_agree_with_the_induction() {
    let mut rng = StdRng::seed_from_u64(2);
    for _ in 0..40 {
        let option = Case::draw(&mut rng, 0.02);
        let (model, market) =
            (diffusion(option.sigma), market(100.0, option.rate, option.dividend));
        let other = pricer(&model, market, Style::american(option.maturity)).price(option.contract);
        assert_agree(option.price(1e-6), best(other), option);
    }
}

/// Central differences of prices that are good to 10⁻¹⁰.
#[test]
fn theta_rho_and_vega_match_bumps() {
    const STEP: f64 = 1e-5;
    for (inputs, contract) in [
        ([0.25, 0.05, 0.02, 1.0], Contract::put(120.0)),
        ([0.3, 0.04, 0.05, 2.0], Contract::put(130.0)),
        ([0.3, 0.05, 0.05, 2.0], Contract::call(80.0)),
        ([0.3, 0.06, 0.04, 3.0], Contract::call(60.0)),
        ([0.08, -0.005, -0.01, 5.0], Contract::put(220.0)),
        ([0.1, -0.02, -0.005, 3.0], Contract::call(90.0)),
        ([0.02, 0.03, 0.09, 20.0], Contract::put(110.0)),
    ] {
        let slope = |input: usize| {
            let [up, down, far_up, far_down] = [STEP, -STEP, 2.0 * STEP, -2.0 * STEP].map(|step| {
                let mut moved = inputs;
                moved[input] += step;
                case(moved, contract).price(1e-12).value()
            });
            (8.0 * (up - down) - (far_up - far_down)) / (12.0 * STEP)
        };
        let [.., theta, rho, vega] = case(inputs, contract).greeks(1e-8);
        for (found, bumped) in [(theta, -slope(3)), (rho, slope(1)), (vega, slope(0))] {
            assert_covers(found.unwrap(), bumped, 1e-5 * bumped.abs().max(1.0), inputs);
        }
    }
}

/// With the future's price held, the rate moves the yield too. Its call and put then mirror each other.
#[test]
fn rho_on_a_future_moves_both_rates() {
    let model = Model::black_scholes(0.3).unwrap();
    let future = Curves::future(100.0, Curve::flat(0.05).unwrap()).unwrap();
    let table = pricer(&model, future, Style::american(2.0))
        .greeks(&[Contract::put(100.0), Contract::call(100.0)]);
    let [up, down] = [0.0501, 0.0499]
        .map(|rate| case([0.3, rate, rate, 2.0], Contract::put(100.0)).price(1e-11));
    for row in &table {
        assert_covers(row.rho().unwrap(), (up.value() - down.value()) / 2e-4, 1e-4, "rho");
    }
}

#[test]
fn a_long_chain_agrees_with_its_strikes_alone() {
    for inputs in [
        [0.25, 0.05, 0.02, 1.0],
        [0.1, 0.02, 0.06, 0.3],
        [0.08, -0.005, -0.01, 5.0],
        [0.002, 0.02, 0.06, 9.0],
    ] {
        let strikes = (0..120).map(|at| 55.0 + 0.8 * f64::from(at));
        let mut chain: Vec<_> =
            strikes.flat_map(|strike| [Contract::put(strike), Contract::call(strike)]).collect();
        chain.extend([Contract::put(-1.0), Contract::new(Payoff::DigitalPut, 90.0)]);
        let (prices, table) = case(inputs, chain[0])
            .with(1e-6, |pricer| (pricer.prices(&chain), pricer.greeks(&chain)));
        assert!(prices[240].is_err() && prices[241].is_err());
        for ((&contract, price), row) in chain[..240].iter().zip(prices).zip(&table).step_by(3) {
            let alone = case(inputs, contract).greeks(1e-8).map(best);
            assert_agree(price.unwrap(), alone[0], (inputs, contract));
            for (found, alone) in all(row).into_iter().zip(alone) {
                assert_agree(found.unwrap(), alone, (inputs, contract));
            }
        }
    }
}

#[test]
fn a_tolerance_that_is_out_of_reach_is_reported_and_a_relative_one_is_met() {
    let inputs = [0.25, 0.05, 0.02, 1.0];
    let far = case(inputs, Contract::put(10.0)).with(1e-6, |pricer| {
        pricer
            .with_tolerance(Tolerance::new(1e-6).unwrap().with_relative(1e-8).unwrap())
            .price(Contract::put(10.0))
    });
    let european = european(
        Contract::put(10.0),
        1.0,
        &model("black-scholes sigma=0.25"),
        &market(100.0, 0.05, 0.02),
    );
    assert!(far.unwrap().error() < 1e-28 && far.unwrap().value() < european + 1e-9);

    let wing = case(inputs, Contract::put(10.0));
    let beyond = wing.with(1e-6, |pricer| {
        pricer
            .with_tolerance(Tolerance::new(1e-6).unwrap().with_relative(1e-13).unwrap())
            .price(wing.contract)
    });
    assert!(matches!(beyond, Err(Error::Tolerance { .. })));
    assert_agree(best(beyond), far.unwrap(), "the best value");
}

/// The boundary at one time is that of a shorter option today, and just outside it the price leaves the
/// payoff as the parabola that the equation of Black and Scholes gives.
#[test]
fn the_boundary_is_where_the_price_leaves_the_payoff() {
    for (inputs @ [sigma, rate, dividend, maturity], contract) in [
        ([0.25, 0.05, 0.02, 1.0], Contract::put(100.0)),
        ([0.3, 0.05, 0.04, 3.0], Contract::call(100.0)),
        ([0.08, -0.005, -0.01, 5.0], Contract::put(100.0)),
    ] {
        let boundary =
            case(inputs, contract).with(1e-6, |pricer| pricer.exercise_boundary(contract)).unwrap();
        for left in [1.0, 0.4, 0.02, 1e-4, 1e-8].map(|share| share * maturity) {
            let shorter = case([sigma, rate, dividend, left], contract)
                .with(1e-9, |pricer| pricer.exercise_boundary(contract));
            let (own, other) = (
                boundary.spots(maturity - left).unwrap().unwrap(),
                shorter.unwrap().spots(0.0).unwrap().unwrap(),
            );
            for (own, other) in [(own.0, other.0), (own.1, other.1)]
                .into_iter()
                .filter(|ends| ends.0.value().is_normal())
            {
                assert_agree(own, other, (inputs, left));
                assert!(own.error() < 1e-3, "{own} {inputs:?} {left}");
            }
        }
        let (low, high) = boundary.spots(0.0).unwrap().unwrap();
        for (edge, step) in
            [(low.value(), -0.02), (high.value(), 0.02)].into_iter().filter(|end| end.0.is_normal())
        {
            let (model, (spot, sign)) = (
                Model::black_scholes(sigma).unwrap(),
                (edge + step, if contract.payoff().is_call() { -1.0 } else { 1.0 }),
            );
            let option = Exotic::american(contract, maturity).price(
                &model,
                &market(spot, rate, dividend),
                Tolerance::new(1e-12).unwrap(),
            );
            let parabola =
                sign * (100.0 * rate - dividend * edge) * (step / (sigma * edge)).powi(2);
            assert!(
                ((option.unwrap().value() - sign * (100.0 - spot)) / parabola - 1.0).abs() < 0.02,
                "{inputs:?}"
            );
        }
    }
}

#[test]
fn two_boundaries_meet_and_some_options_have_none() {
    let put = Contract::put(100.0);
    let boundary =
        |inputs| case(inputs, put).with(1e-6, |pricer| pricer.exercise_boundary(put)).unwrap();
    let closing = boundary([0.2, -0.005, -0.01, 5.0]);
    let (low, high) = closing.spots(5.0).unwrap().unwrap();
    assert!((low.value() - 50.0).abs() < 1e-12 && high.value() == 100.0);
    assert!(closing.spots(4.5).unwrap().is_some() && closing.spots(0.0).unwrap().is_none());
    assert!(matches!(closing.spots(5.1), Err(Error::Input { field: "time", .. })));
    assert_eq!(boundary([0.2, -0.01, 0.0, 5.0]).spots(4.9), Ok(None));
    assert_eq!(boundary([0.0, 0.02, 0.08, 5.0]).spots(1.0).unwrap().unwrap().1.value(), 25.0);

    let other = diffusion(0.2);
    let refusal =
        pricer(&other, market(100.0, 0.05, 0.0), Style::american(1.0)).exercise_boundary(put);
    assert!(matches!(refusal, Err(Error::Unsupported { .. })));
}

/// Its two boundaries meet within the last hundredth of its life, which no date of the induction is in.
#[test]
fn the_induction_allows_for_a_region_that_it_cannot_see() {
    let (market, put) = (market(100.0, -0.01924, -0.0195), Contract::put(107.5));
    let [equation, induction] = [Model::black_scholes(0.355).unwrap(), diffusion(0.355)]
        .map(|model| pricer(&model, market, Style::american(0.02)).greeks(&[put]));
    let [equation, induction] = [&equation, &induction].map(|table| table.get(0).unwrap());
    assert_agree(equation.delta().unwrap(), induction.delta().unwrap(), "delta");
    assert_agree(equation.gamma().unwrap(), induction.gamma().unwrap(), "gamma");
}

/// The region between the two boundaries opens between two dates, and three limits in a row agree by chance.
#[test]
fn the_induction_allows_for_the_opening_of_a_region() {
    let market = market(4500.0, -0.03123856982690978, -0.05735050687843138);
    let price = |text: &str, tolerance| {
        let model = model(text);
        let pricer = pricer(&model, market, Style::american(1.5334115310811447));
        let pricer = pricer.with_tolerance(Tolerance::new(tolerance).unwrap());
        best(pricer.price(Contract::put(8261.494760577234)))
    };
    let by_equation = price("black-scholes sigma=0.27167096427783866", 1e-9);
    let by_induction = price("merton sigma=0.27167096427783866 lambda=0 mu=0 gamma=0.1", 3e-8);
    assert_agree(by_induction, by_equation, ());
}
