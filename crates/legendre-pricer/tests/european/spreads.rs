//! Spread options, against published figures, cases that come down to one asset, and simulation.

use legendre_pricer::charfn_models::{Field, Number, Parameter, Range};
use legendre_pricer::two_assets::{
    Spread, SpreadPricer, TwoAssetFormula, TwoAssetMarket, TwoAssetModel,
};
use legendre_pricer::{Contract, Curves, Error, Market, Model, Pricer, Tolerance, black};

use crate::simulation::{assert_simulated, paths};
use crate::{Outcome, assert_near, model, overlap};

pub(crate) const MODELS: [&str; 3] = [
    "black-scholes-2 sigma1=0.3 sigma2=0.2 rho=0.6",
    "heston-2 v0=0.04 kappa=2 theta=0.06 xi=0.5 sigma1=1 sigma2=0.8 rho=0.6 rho1=-0.7 rho2=-0.4",
    "variance-gamma-2 a_plus=20 a_minus=24 alpha=0.4 lambda=10",
];
const STRIKES: [f64; 7] = [-30.0, -2.0, 0.0, 1e-6, 4.0, 25.0, 1e5];

pub(crate) fn pair(text: &str) -> TwoAssetModel {
    text.parse().unwrap()
}

/// Black and Scholes's model as Heston's with a constant variance, so that it goes by inversion.
pub(crate) fn by_inversion(sigma1: f64, sigma2: f64, rho: f64) -> TwoAssetModel {
    TwoAssetModel::heston(1.0, 1.0, 1.0, 0.0, sigma1, sigma2, rho, 0.0, 0.0).unwrap()
}

pub(crate) fn market() -> TwoAssetMarket {
    TwoAssetMarket::new([100.0, 96.0], 0.05, [0.02, 0.03]).unwrap()
}

/// The forwards in that market, and the discount factor.
fn carry(maturity: f64) -> ([f64; 2], f64) {
    let assets = market().assets().clone();
    (assets.each_ref().map(|curves| curves.forward(maturity)), assets[0].discount(maturity))
}

fn prices(model: &TwoAssetModel, maturity: f64, spreads: &[Spread]) -> Vec<Outcome> {
    SpreadPricer::new(model, &market(), maturity).unwrap().prices(spreads)
}

/// The price of a contract on one asset with this forward, at that market's interest rate.
fn european(model: &Model, forward: f64, maturity: f64, contract: Contract) -> f64 {
    let pricer = Pricer::new(model, &Market::new(forward, 0.05, 0.05).unwrap(), maturity).unwrap();
    pricer.with_tolerance(Tolerance::new(1e-12).unwrap()).price(contract).unwrap().value()
}

#[test]
fn published_figures() {
    for line in include_str!("books/spreads.csv").lines().skip(1) {
        let cells: Vec<_> = line.split(',').collect();
        let [spot, spot2, rate, dividend, dividend2, maturity, strike, price] =
            [1, 2, 3, 4, 5, 6, 7, 9].map(|at| cells[at].parse().unwrap());
        let market = TwoAssetMarket::new([spot, spot2], rate, [dividend, dividend2]).unwrap();
        let spread =
            if cells[8] == "spread-call" { Spread::call(strike) } else { Spread::put(strike) };
        let found = SpreadPricer::new(&pair(cells[0]), &market, maturity).unwrap().price(spread);
        assert_near(found, price, 1e-9, line);
        assert!(found.unwrap().error() <= 1e-8 * spot, "{line}");
    }
}

#[test]
fn an_exchange_option_has_margrabes_price() {
    let cases =
        [(0.3, 0.2, 0.6), (0.3, 0.2, 1.0), (0.2, 0.3, -1.0), (0.0, 0.2, 0.0), (0.2, 0.2, 1.0)];
    for (sigma1, sigma2, rho) in cases {
        let ([first, second], discount) = carry(2.0);
        let vol =
            f64::sqrt((sigma1 - sigma2) * (sigma1 - sigma2) + 2.0 * (1.0 - rho) * sigma1 * sigma2);
        let exact = [Contract::call(second), Contract::put(second)]
            .map(|contract| discount * black::price(contract, first, 2.0, vol).unwrap());
        let lognormal = TwoAssetModel::black_scholes(sigma1, sigma2, rho).unwrap();
        for model in [lognormal, by_inversion(sigma1, sigma2, rho)] {
            let found = prices(&model, 2.0, &[Spread::exchange(), Spread::put(0.0)]);
            found
                .into_iter()
                .zip(exact)
                .for_each(|(found, exact)| assert_near(found, exact, 1e-13, &model));
        }
    }
}

/// At a strike of 0 the call and the put are separate integrals. Elsewhere this tests the parity's signs.
#[test]
fn a_call_less_a_put_is_a_forward_contract() {
    let ([first, second], discount) = carry(1.0);
    for model in MODELS.map(pair) {
        let [calls, puts] =
            [Spread::call, Spread::put].map(|make| prices(&model, 1.0, &STRIKES.map(make)));
        for ((strike, call), put) in STRIKES.into_iter().zip(calls).zip(puts) {
            let (put, forward) = (put.unwrap(), discount * (first - second - strike));
            assert_near(call, put.value() + forward, put.error() + 1e-10, (&model, strike));
        }
    }
}

#[test]
fn the_quadrature_and_the_inversion_agree() {
    let cases = [
        (0.3, 0.2, 0.6, 1.0),
        (0.3, 0.3, 0.999, 0.5),
        (0.1, 0.4, 1.0, 1.0),
        (0.2, 0.1, -1.0, 3.0),
        (0.0, 0.3, 0.0, 1.0),
        (0.3, 0.2, 0.8, 1e-3),
        (1.5, 1.0, 0.3, 10.0),
    ];
    for (sigma1, sigma2, rho, maturity) in cases {
        let lognormal = TwoAssetModel::black_scholes(sigma1, sigma2, rho).unwrap();
        let [one, other] = [&lognormal, &by_inversion(sigma1, sigma2, rho)]
            .map(|model| prices(model, maturity, &STRIKES.map(Spread::call)));
        for (one, other) in one.into_iter().zip(other) {
            let agree = one.is_ok_and(|one| other.is_ok_and(|other| overlap(one, other)));
            assert!(agree, "{lognormal} at {maturity}: {one:?} against {other:?}");
        }
    }
}

/// The transform then does not decay at all in one direction.
#[test]
fn with_one_source_of_risk_a_spread_is_a_plain_option() {
    let heston =
        "heston-2 v0=0.04 kappa=1 theta=0.04 xi=1 sigma1=1 sigma2=0 rho=0 rho1=-0.7 rho2=0";
    let ([first, second], alone) =
        (carry(1.0).0, model("heston v0=0.04 kappa=1 theta=0.04 xi=1 rho=-0.7"));
    let strikes = [-30.0, 0.0, 4.0, 25.0];
    for (strike, found) in
        strikes.into_iter().zip(prices(&pair(heston), 1.0, &strikes.map(Spread::call)))
    {
        assert_near(
            found,
            european(&alone, first, 1.0, Contract::call(second + strike)),
            1e-10,
            strike,
        );
    }

    let together = pair("variance-gamma-2 a_plus=20 a_minus=24 alpha=1 lambda=10");
    let ([first, second], alone) =
        (carry(0.5).0, model("bilateral-gamma c1=10 eta1=20 c2=10 eta2=24"));
    let strikes = [3.0, 6.0];
    for (strike, found) in
        strikes.into_iter().zip(prices(&together, 0.5, &strikes.map(Spread::put)))
    {
        assert_near(
            found,
            european(&alone, first - second, 0.5, Contract::put(strike)),
            1e-10,
            strike,
        );
    }
}

/// Two copies of Merton's model, whose increments are the same for a share of the time.
struct SharedMerton;

impl TwoAssetFormula for SharedMerton {
    const NAME: &str = "shared-merton";
    const PARAMETERS: &[Parameter] = &[Parameter::new(
        "alpha",
        "share in common",
        Range::at_least(0.0).at_most(1.0),
        (0.1, 0.9),
    )];

    fn log_mgf<Z: Number>(p: &[Z::Real], t: Z::Real) -> impl Fn(Z, Z) -> Z {
        let jump = |z: Z| (z * (z * 0.02 - 0.1)).exp_m1() - z * Field::exp_m1(-0.08);
        let merton = move |z: Z| z * (z - 1.0) * 0.02 + jump(z);
        move |z1: Z, z2: Z| (merton(z1 + z2) * p[0] + (merton(z1) + merton(z2)) * (1.0 - p[0])) * t
    }

    fn has_moment(_: &[f64], _: f64, _: f64, _: f64) -> bool {
        true
    }
}

/// Each pair shares 40% of its increments, so three increments of one Lévy process make both prices.
#[test]
fn simulation_agrees_under_built_in_models_and_a_users_own() {
    let gamma =
        Model::variance_gamma((20.0_f64 / 480.0).sqrt(), 0.1, 10.0 / 20.0 - 10.0 / 24.0).unwrap();
    let cases = [
        (
            pair("black-scholes-2 sigma1=0.3 sigma2=0.3 rho=0.4"),
            model("black-scholes sigma=0.3"),
            1.0,
        ),
        (pair(MODELS[2]), gamma.clone(), 1.0),
        (pair(MODELS[2]), gamma, 0.05),
        (
            TwoAssetModel::new::<SharedMerton>(&[0.4]).unwrap(),
            model("merton sigma=0.2 lambda=1 mu=-0.1 gamma=0.2"),
            1.0,
        ),
    ];
    let unit = Curves::from(Market::new(1.0, 0.0, 0.0).unwrap());
    for (both, alone, maturity) in cases {
        let paths = paths(&alone, &unit, &[0.4, 1.0, 1.6].map(|share| share * maturity), 20_000);
        let ([first, second], discount) = carry(maturity);
        let spreads = [Spread::call(-10.0), Spread::exchange(), Spread::put(10.0)];
        let pricer = SpreadPricer::new(&both, &market(), maturity).unwrap();
        let prices = pricer.with_tolerance(Tolerance::new(1e-5).unwrap()).prices(&spreads);
        for (spread, found) in spreads.into_iter().zip(prices) {
            let paid = paths.iter().map(|path| {
                let excess =
                    first * path[1] - second * path[0] * path[2] / path[1] - spread.strike();
                discount * if spread.is_call() { excess } else { -excess }.max(0.0)
            });
            assert_simulated(found.unwrap(), paid, (&both, maturity, spread));
        }
    }
}

#[test]
fn a_relative_tolerance_holds_out_of_the_money() {
    let ([first, second], discount) = carry(1.0);
    let tolerance = SpreadPricer::TOLERANCE.with_relative(1e-6).unwrap();
    let lognormal = TwoAssetModel::black_scholes(0.2, 0.0, 0.0).unwrap();
    for (model, strike) in [(lognormal, 2000.0), (by_inversion(0.2, 0.0, 0.0), 120.0)] {
        let pricer = SpreadPricer::new(&model, &market(), 1.0).unwrap().with_tolerance(tolerance);
        let exact =
            discount * black::price(Contract::call(second + strike), first, 1.0, 0.2).unwrap();
        let found = pricer.price(Spread::call(strike));
        assert_near(found, exact, 1e-12 * exact, &model);
        assert!(found.unwrap().error() <= 1e-6 * exact, "{model}: {found:?}");
    }
}

#[test]
fn prices_scale_with_the_amounts_and_need_no_time() {
    for model in MODELS.map(pair) {
        let usual = prices(&model, 1.0, &[Spread::call(4.0)])[0].unwrap();
        for scale in [1e-95, 1e95] {
            let market =
                TwoAssetMarket::new([100.0 * scale, 96.0 * scale], 0.05, [0.02, 0.03]).unwrap();
            let found =
                SpreadPricer::new(&model, &market, 1.0).unwrap().price(Spread::call(4.0 * scale));
            assert_near(found, usual.value() * scale, usual.error() * scale, (&model, scale));
        }
        let spreads = [Spread::call(1.0), Spread::call(4.0), Spread::put(-1.0), Spread::put(9.0)];
        for (found, paid) in prices(&model, 0.0, &spreads).into_iter().zip([3.0, 0.0, 0.0, 5.0]) {
            assert_near(found, paid, 0.0, &model);
        }
    }
}

#[test]
fn bad_input_is_refused_by_name() {
    let field = |error| if let Some(Error::Input { field, .. }) = error { field } else { "" };
    assert_eq!(field(TwoAssetMarket::new([100.0, -1.0], 0.0, [0.0; 2]).err()), "spot2");
    let (model, steep) =
        (pair(MODELS[0]), TwoAssetMarket::new([1.0; 2], 0.0, [0.0, 200.0]).unwrap());
    assert_eq!(field(SpreadPricer::new(&model, &steep, 1.0).err()), "dividend2");
    assert_eq!(field(SpreadPricer::new(&model, &market(), -1.0).err()), "maturity");
    let found = prices(&model, 1.0, &[f64::NAN, 4.0, -1e200].map(Spread::call));
    assert_eq!(
        Vec::from_iter(found.iter().map(|found| field(found.err()))),
        ["strike", "", "strike"]
    );

    let [first, second] = market().assets().clone();
    let paying = second.with_cash_dividends(&[(0.5, 1.0)]).unwrap();
    let paying = TwoAssetMarket::from_curves(first, paying).unwrap();
    assert!(matches!(SpreadPricer::new(&model, &paying, 1.0), Err(Error::Unsupported { .. })));
}

/// So near expiry the price is the payoff, whose kink the roll-off blurs. Two passes miss it alike.
#[test]
fn a_spread_beside_its_kink_has_the_error_of_the_blur() {
    let model = by_inversion(0.21802901115362897, 0.28589436068336266, -0.3209056559596224);
    let ([first, second], strike) = ([62000.0, 55970.88187747834], 6017.654329135774);
    let market = TwoAssetMarket::new([first, second], 0.0, [0.0; 2]).unwrap();
    let pricer = SpreadPricer::new(&model, &market, 7e-61).unwrap();
    let found = pricer.price(Spread::call(strike)).unwrap_err().best().unwrap();
    assert!((found.value() - (first - second - strike)).abs() <= found.error(), "{found}");
}
