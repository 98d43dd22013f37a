//! Zero maturity and zero volatility, where a price is its discounted intrinsic value.

use legendre_pricer::{Contract, Error, Estimate, Family, Market, Model, Payoff, Pricer};
use rand::SeedableRng;
use rand::rngs::StdRng;

use crate::draw::Regime;
use crate::{market, model, pays};

const STILL: [&str; 9] = [
    "black-scholes sigma=0",
    "merton sigma=0 lambda=0 mu=-0.1 gamma=0.2",
    "merton sigma=0 lambda=3 mu=0 gamma=0",
    "kou sigma=0 lambda=0 p=0.4 eta1=10 eta2=5",
    "heston v0=0 kappa=2 theta=0 xi=0.5 rho=-0.7",
    "bates v0=0 kappa=0 theta=0.04 xi=0.5 rho=-0.7 lambda=0 mu=-0.1 gamma=0.2",
    "variance-gamma sigma=0 nu=0.2 theta=0",
    "nig alpha=15 beta=-5 delta=0",
    "cgmy c=0 g=5 m=5 y=0.5",
];

fn hold_intrinsic(model: &Model, maturity: f64) {
    let market = market();
    let pricer = Pricer::new(model, &market, maturity).unwrap();
    for &payoff in Payoff::ALL {
        for contract in [1e-3, 90.0, 101.0, 120.0, 1e6].map(|strike| Contract::new(payoff, strike))
        {
            let exact = market.discount(maturity) * pays(contract, market.forward(maturity));
            let price = pricer.price(contract).unwrap();
            let rounding = 1e-14 * (market.spot() + exact) * f64::from(exact > 0.0);
            assert!((price.value() - exact).abs() <= rounding, "{model}, {contract:?}: {price}");
        }
    }
    let vol = pricer.implied_vols(&[Contract::call(90.0)])[0];
    assert!(matches!(vol, Err(Error::Undefined { .. })), "{model}: {vol:?}");
}

#[test]
fn at_maturity_every_model_gives_the_payoff() {
    let rng = &mut StdRng::seed_from_u64(1);
    for &family in Family::all() {
        for regime in Regime::ALL.repeat(5) {
            hold_intrinsic(&regime.model(rng, family), 0.0);
        }
    }
}

#[test]
fn without_volatility_the_forward_is_certain() {
    for text in STILL {
        hold_intrinsic(&model(text), 2.0);
    }
}

#[test]
fn without_volatility_a_call_in_the_money_has_the_greeks_of_a_forward() {
    let (market, t, strike) = (market(), 2.0, 90.0);
    let (units, cash) = ((-market.dividend() * t).exp(), strike * market.discount(t));
    let theta = market.dividend() * market.spot() * units - market.rate() * cash;
    for model in STILL.map(model) {
        let table = Pricer::new(&model, &market, t).unwrap().greeks(&[Contract::call(strike)]);
        let row = table.get(0).unwrap();
        let pairs =
            [(row.delta(), units), (row.gamma(), 0.0), (row.theta(), theta), (row.rho(), t * cash)];
        for (found, exact) in pairs {
            let found = found.unwrap();
            assert!((found.value() - exact).abs() <= found.error() + 1e-13, "{model}: {found}");
        }
    }
}

#[test]
fn on_the_kink_a_digital_pays_half_and_delta_does_not_exist() {
    let model = model(STILL[0]);
    let pricer = Pricer::new(&model, &Market::new(100.0, 0.0, 0.0).unwrap(), 1.0).unwrap();
    let contracts =
        [Payoff::Call, Payoff::DigitalPut, Payoff::AssetCall].map(|p| Contract::new(p, 100.0));
    let prices: Vec<_> = pricer.prices(&contracts).iter().map(|p| p.unwrap().value()).collect();
    assert_eq!(prices, [0.0, 0.5, 50.0]);
    for row in pricer.greeks(&contracts).iter() {
        assert!(matches!(row.delta(), Err(Error::Undefined { .. })));
    }
}

/// At the forward, the call is S erf(σ√(T/8)).
#[test]
fn a_vanishing_volatility_is_not_taken_for_none() {
    for sigma in [1e-4, 1e-8, 1e-12] {
        let texts = [
            format!("black-scholes sigma={sigma}"),
            format!("heston v0={:e} kappa=0 theta=0.04 xi=0 rho=0", sigma * sigma),
            format!("variance-gamma sigma={sigma} nu=0 theta=-0.4"),
        ];
        for model in texts.map(|text| model(&text)) {
            let pricer = Pricer::new(&model, &Market::new(1.0, 0.0, 0.0).unwrap(), 1.0).unwrap();
            let price = pricer.price(Contract::call(1.0)).unwrap();
            assert!(crate::covers(price, libm::erf(sigma / 8_f64.sqrt())), "{model}: {price}");
        }
    }
}

#[test]
fn a_strike_on_the_kink_does_not_spoil_its_neighbours_at_expiry() {
    let heston = model("heston v0=0.04 kappa=1.5 theta=0.04 xi=0.3 rho=-0.7");
    let table =
        Pricer::new(&heston, &market(), 0.0).unwrap().greeks(&[90.0, 100.0].map(Contract::call));
    // The call in the money is a forward: its theta is qS − rK.
    let theta = table.get(0).unwrap().theta().unwrap();
    assert!(crate::covers(theta, 0.02 * 100.0 - 0.05 * 90.0), "{theta}");
    assert!(matches!(table.get(1).unwrap().theta(), Err(Error::Undefined { .. })));
}

#[test]
fn up_jumps_of_vanishing_size_leave_the_price_of_the_down_jumps() {
    let market = legendre_pricer::Market::new(100.0, 0.03, 0.0).unwrap();
    for m in [1e38, 1e100, 1e300] {
        let model = Model::cgmy(1.0, 5.0, m, 1.5).unwrap();
        let price =
            Pricer::new(&model, &market, 0.25).unwrap().price(Contract::put(100.0)).unwrap();
        assert!(crate::covers(price, 16.727_494_297_165_19), "M = {m:e}: {price}");
    }
}

/// Rates that are all s times as large, over a time s times as short, give the same law.
#[test]
fn lifted_heston_does_not_depend_on_the_unit_of_time() {
    let results = |s: f64| {
        let speeds = [4.0 * s, 30.0 * s];
        let model =
            Model::lifted_heston(0.04 * s, 2.0 * s, 0.09 * s, 0.5 * s, -0.5, &[0.3, 2.0], &speeds)
                .unwrap();
        let pricer = Pricer::new(&model, &Market::new(1.0, 0.0, 0.0).unwrap(), 1.0 / s).unwrap();
        let table = pricer.gradients(&[Contract::call(1.1)]);
        let row = table.get(0).unwrap();
        // The sensitivities to a pure number have no unit.
        [row.price(), row.sensitivity("rho"), row.sensitivity("weights_1")].map(Estimate::best)
    };
    let usual = results(1.0).map(Option::unwrap);
    for s in [1e-200, 1e200] {
        let scaled = results(s);
        assert!(scaled[0].is_some_and(|price| price.error() < 1e-10), "{s:e}");
        for (found, usual) in
            scaled.iter().zip(usual).filter_map(|(found, usual)| found.zip(Some(usual)))
        {
            assert!(
                (found.value() - usual.value()).abs() <= found.error() + usual.error(),
                "{s:e}: {found}"
            );
        }
    }
}
