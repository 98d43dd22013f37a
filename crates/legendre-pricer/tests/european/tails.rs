//! Greeks and digitals whose integrands or aliases seem to have died away, and have not.

use std::f64::consts::TAU;

use legendre_pricer::{Contract, Estimate, Market, Model, Payoff, Pricer, Tolerance};

use crate::model;
use crate::textbook_cgmy::TextbookCgmy;

#[track_caller]
fn assert_holds(found: Option<Estimate>, exact: f64) {
    assert!(found.is_none_or(|found| (found.value() - exact).abs() <= found.error()), "{found:?}");
}

/// |m| falls by e⁻²⁵ with the jumps, and then hardly at all. The values are from the stress run's
/// inversion in 33 digits.
#[test]
fn the_paths_with_no_jump_count_in_a_greeks_error() {
    let model = model(
        "bates v0=0.01169621879385138 kappa=0 theta=0.06799830472841467 xi=0.8347667288722478 \
        rho=-0.24351639383729773 lambda=1.0000000000046514 mu=-0.016992551539845746 gamma=0.19200462637225263",
    );
    let market = Market::new(62_000.0, 0.07542530190345645, 0.038417052542259286).unwrap();
    let pricer = Pricer::new(&model, &market, 24.782417267308148).unwrap();
    let table = pricer.greeks(&[Contract::new(Payoff::DigitalPut, 152486.42806980424)]);
    let greeks = table.get(0).unwrap();
    assert_holds(Some(greeks.gamma().unwrap()), 7.888256609723338e-12);
    assert_holds(Some(greeks.sensitivity("kappa").unwrap()), 0.04104242983342232);
    assert_holds(Some(greeks.sensitivity("mu").unwrap()), 0.03749233839451776);
}

/// At the money, theta is −σ/2√(2πT). Its integrand is flat far beyond any frequency that is sampled, and
/// the yield's falling term is the larger there.
#[test]
fn the_carry_does_not_hide_the_rest_of_theta() {
    let (sigma, maturity) = (5e-47, 1e-198);
    let (model, market) =
        (Model::black_scholes(sigma).unwrap(), Market::new(1.0, 0.0, 83.0).unwrap());
    let table = Pricer::new(&model, &market, maturity).unwrap().greeks(&[Contract::put(1.0)]);
    assert_holds(
        Estimate::best(table.get(0).unwrap().theta()),
        -0.5 * sigma / (TAU * maturity).sqrt(),
    );
}

/// The digits end before the price's integrand has begun to fall. The value is from the stress run's
/// inversion in 33 digits.
#[test]
fn a_greek_does_not_converge_where_its_price_does_not() {
    let values = [0.27807272949519835, 1.4051553480298034, 8.261301572532195, 1.0000000000000058];
    let model = Model::new::<TextbookCgmy>(&values).unwrap();
    let market = Market::new(62_000.0, 0.007729816540432408, 0.01726372632585738).unwrap();
    let tolerance = Tolerance::new(1e-10).unwrap().with_relative(1e-4).unwrap();
    let pricer =
        Pricer::new(&model, &market, 0.005296937244844497).unwrap().with_tolerance(tolerance);
    let table = pricer.greeks(&[Contract::new(Payoff::DigitalCall, 71089.3969949142)]);
    assert_holds(Estimate::best(table.get(0).unwrap().sensitivity("g")), -1.6212143196122088e-5);
}

/// Over 10⁷⁸ years, rho is 10⁷⁸ times a chance that underflows. The value is from the stress run's inversion in
/// 33 digits.
#[test]
fn a_greek_outlives_the_underflow_of_its_price() {
    let model = model(
        "variance-gamma sigma=1.8674272238434385e-40 nu=1.5774712455708935e77 theta=1.0448843529867357e-79 \
        + bns v0=1.015835080570296e-80 lambda=1.1099083231801997e-78 a=0.7004920778420295 \
        b=9.242583962655318e79 rho=-5.136080752928519e78",
    );
    let market = Market::new(1.0, 1.1195006141636244e-81, -1.8209528107036303e-77).unwrap();
    let pricer = Pricer::new(&model, &market, 4.660640666703168e78).unwrap();
    let table = pricer.with_tolerance(Tolerance::new(1e-6).unwrap()).greeks(&[Contract::put(1.0)]);
    assert_holds(Estimate::best(table.get(0).unwrap().rho()), -2.823897915216925e-240);
}

/// The digits end while the derivative's integrand is still small. The value is from the same inversion.
#[test]
fn a_greek_whose_integrand_has_yet_to_rise_is_not_known() {
    let values = [0.09547353589850825, 3.2346590466335354, 7.779882676478278, 0.9999999999999943];
    let model = Model::new::<TextbookCgmy>(&values).unwrap();
    let market = Market::new(1.0, 0.0506145247312053, -0.018146738014955855).unwrap();
    let pricer = Pricer::new(&model, &market, 0.0058544241988649996).unwrap();
    let table = pricer.greeks(&[Contract::new(Payoff::AssetCall, 1.0007915805820784)]);
    assert_holds(Estimate::best(table.get(0).unwrap().sensitivity("m")), 0.0132605);
}

/// The first state is never reached, so this is Merton's model, under which a jump up by 5% is ten deviations
/// away. But that state leads the formula's phase at low frequencies, and leaves steps of 2π in it.
#[test]
fn a_step_in_the_phase_does_not_end_the_integral() {
    let model = model(
        "regime-switching sigma=0.284/0 lambda=0.03543912372717331/0.1556706303264414 \
        mu=-0.37015837457055156/-0.2305800705782417 gamma=0/0.028436151752609436 \
        rates=1.261398014615272/0 start=0/1",
    );
    let market = Market::new(0.004, 0.0, 0.0).unwrap();
    let pricer = Pricer::new(&model, &market, 0.03494366334931455).unwrap();
    assert_holds(Some(pricer.price(Contract::new(Payoff::DigitalCall, 0.0042)).unwrap()), 0.0);
}

/// The paths with no jump make a peak far narrower than either tail, and an alias of this strike lands on it.
/// The strike is so far out that gamma is below 10⁻¹³.
#[test]
fn an_alias_in_a_sharp_bulk_is_in_a_greeks_error() {
    let model = model(
        "bns v0=0.00009384241787749307 lambda=5.930237896684498 a=1.0870790029067987 \
        b=7.462795332239522 rho=-0.3929597043390949",
    );
    let market = Market::new(1.0, 0.037059264151250854, -0.014339474177211535).unwrap();
    let pricer = Pricer::new(&model, &market, 0.012967543884084685).unwrap();
    let pricer = pricer.with_tolerance(Tolerance::default().with_relative(1e-8).unwrap());
    let table = pricer.greeks(&[Contract::new(Payoff::AssetPut, 1.5607336533422589)]);
    let gamma = table.get(0).unwrap().gamma().unwrap();
    assert!(gamma.value().abs() <= gamma.error() + 1e-13, "{gamma}");
}

/// The law is so narrow that its transform is 1 at every frequency, and its slope in β underflows. The value
/// is from the stress run's inversion in 33 digits.
#[test]
fn a_greek_whose_integrand_underflows_is_not_known_where_the_price_is_not() {
    let model = Model::meixner(2.3879138033469177e-179, -2.2654432588718545, 3.073124223361638e-39);
    let (model, market) = (model.unwrap(), Market::new(4500.0, 0.0, 0.0).unwrap());
    let pricer = Pricer::new(&model, &market, 2.772851544978205e39).unwrap();
    let table = pricer.greeks(&[Contract::new(Payoff::AssetPut, 4500.0)]);
    assert_holds(Estimate::best(table.get(0).unwrap().sensitivity("beta")), 30.64366835544661);
}

/// The strike is on the atom of the paths with no jump, whose chance is 6 × 10⁻⁵. The value is from the sum over jumps.
#[test]
fn a_digital_on_a_light_atom_has_half_of_it_in_its_error() {
    let model = model(
        "merton sigma=0 lambda=0.9568327103346618 mu=-9.645877044064444e-6 gamma=0.02402039911494032",
    );
    let market = Market::new(62000.0, 0.008313275672057936, -0.0033563173950614984).unwrap();
    let pricer = Pricer::new(&model, &market, 10.11721461247295).unwrap();
    let pricer = pricer.with_tolerance(Tolerance::new(1e-3).unwrap());
    let found = pricer.price(Contract::new(Payoff::AssetPut, 69581.76169139711));
    assert_holds(Some(found.unwrap()), 30220.841894646594);
}
