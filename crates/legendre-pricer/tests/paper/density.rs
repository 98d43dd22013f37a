use std::f64::consts::PI;

use legendre_pricer::charfn_models::closed_form::ClosedForm;
use legendre_pricer::density::{Claim, Density};
use legendre_pricer::paper::Truncation;
use legendre_pricer::{Contract, Error, Payoff, Tolerance};
use num_complex::Complex64;

use crate::*;

fn resolved(text: &str, maturity: f64) -> Density {
    Density::new(&model(text), &unit_market(), maturity, Tolerance::default()).unwrap()
}

fn bare(phi: impl Fn(f64) -> Complex64) -> Density {
    Density::from_characteristic(phi, Tolerance::default()).unwrap()
}

/// Points across the whole range, and a little beyond it.
fn across(density: &Density) -> impl Iterator<Item = f64> {
    let ((a, b), median) = (density.range(), density.quantile(0.5).unwrap().value());
    let shares = (0..=102).map(|i| (f64::from(i) / 100.0).powi(3));
    shares.flat_map(move |share| [median + share * (a - median), median + share * (b - median)])
}

#[test]
fn agrees_with_the_closed_forms() {
    let narrow_bumps = "merton sigma=0.05 lambda=2 mu=-0.4 gamma=0.005";
    let reviving = "merton sigma=0.01 lambda=4 mu=-0.3 gamma=0.002";
    for text in [BLACK_SCHOLES, MERTON, KOU, narrow_bumps, reviving] {
        for maturity in [DAY, 0.1, 10.0] {
            let (model, tolerance) = (model(text), Tolerance::default());
            let density = Density::new(&model, &market(), maturity, tolerance).unwrap();
            let exact = ClosedForm::new(&model, maturity).unwrap();
            assert!(density.is_resolved(tolerance), "{text}, T = {maturity}");
            for x in across(&density) {
                let case = format!("{text}, T = {maturity}, x = {x}");
                let (pdf, cdf) = (exact.pdf(x - 0.02 * maturity), exact.cdf(x - 0.02 * maturity));
                assert_covers(density.pdf(x).unwrap(), pdf, 1e-13 * pdf + 1e-18, &case);
                assert_covers(density.cdf(x).unwrap(), cdf, 1e-14, &case);
            }
        }
    }
}

/// At a loose tolerance the range ends short of the jump, where the density rises again.
#[test]
fn a_rare_jump_beyond_the_range_is_in_the_error() {
    let model = model("merton sigma=0.055 lambda=1.5e-7 mu=1 gamma=0.03");
    let density = Density::new(&model, &unit_market(), 0.009, Tolerance::new(1e-4).unwrap());
    let (density, exact) = (density.unwrap(), ClosedForm::new(&model, 0.009).unwrap());
    assert!(density.range().1 < 1.0);
    assert_covers(density.pdf(1.0).unwrap(), exact.pdf(1.0), 0.0, "at the jump");
}

/// Next to α = 2 the power tail is hidden as far out as doubles can see. Its mass below −x is
/// 2(2 − α)σ²T/x², to first order in 2 − α.
#[test]
fn a_hidden_power_tail_is_in_the_error() {
    let (model, tolerance) =
        (model("log-stable sigma=0.2 alpha=1.9999999999"), Tolerance::new(1e-4));
    let density = Density::new(&model, &unit_market(), 0.3, tolerance.unwrap()).unwrap();
    let price = density.price(Contract::new(Payoff::DigitalPut, (-8.0_f64).exp())).unwrap();
    assert_covers(price, 2e-10 * 0.04 * 0.3 / 64.0, 0.0, "far out");
}

/// Jumps of −x come at the rate 2δ e^(−εx)/x, with ε = (π + β)/α = 10⁻⁷. So the mass below −x is 2δT E₁(εx).
#[test]
fn faint_mass_very_far_out_is_seen() {
    let density = resolved(&format!("meixner alpha=0.4 beta={} delta=2.5e-10", 4e-8 - PI), 2.4e-4);
    let exponential_integral = -(6e-7_f64).ln() - std::f64::consts::EULER_GAMMA;
    assert_covers(best(density.cdf(-6.0)), 1.2e-13 * exponential_integral, 1e-18, "at -6");
}

/// ln S is normal with a deviation of 10⁴ around 0, so an asset put at 1 pays e^x on a density that is flat there.
#[test]
fn a_payoff_is_not_lost_between_the_nodes_of_a_very_broad_law() {
    let density = bare(|u| (-0.5e8 * u * u).exp().into());
    let exact = (1.0 - 1e-8) / (1e4 * (2.0 * PI).sqrt());
    let closure = Claim::piecewise(|s| if s < 1.0 { s } else { 0.0 }, &[1.0]);
    for claim in [Contract::new(Payoff::AssetPut, 1.0).into(), closure] {
        assert_covers(best(density.price(claim)), exact, 1e-18, "an asset put");
    }
}

#[test]
fn random_models_agree_with_their_cumulants_and_the_default_engine() {
    const CLASSIC: [&str; 8] =
        ["black-scholes", "merton", "kou", "heston", "bates", "variance-gamma", "nig", "cgmy"];
    for (model, maturity) in draws(1, 4) {
        let case = format!("{model}, T = {maturity}");
        let density = Density::new(&model, &unit_market(), maturity, Tolerance::default()).unwrap();
        let c = model.at(maturity).unwrap().cumulants();
        let fourth = c.c4 + 3.0 * c.c2 * c.c2;
        assert_covers(density.mean().expect(&case), c.c1, 1e-13 * c.c2.sqrt(), &case);
        assert_covers(density.variance().expect(&case), c.c2, 1e-12 * c.c2, &case);
        assert_covers(best(density.central_moment(4)), fourth, 1e-9 * fourth, &case);
        for deviations in [-3.0, -0.7, 0.4, 2.0] {
            let x = c.c1 + deviations * c.c2.sqrt();
            let digital = Contract::new(Payoff::DigitalPut, x.exp());
            let expected = true_price(&model, &unit_market(), maturity, digital);
            assert_covers(density.cdf(x).expect(&case), expected.value(), expected.error(), &case);
            let Err(miss) = density.pdf(x) else { continue };
            // Near expiry, the other models' densities may miss the tolerance and say so: by any
            // amount beside a pole, and elsewhere by less than a hundred times.
            assert!(!CLASSIC.contains(&model.family().name()), "{case}, x = {x}: {miss}");
            let is_beside_pole =
                density.pole().is_some_and(|pole| (x - pole).abs() < 0.5 * c.c2.sqrt());
            let is_close = miss.best().is_some_and(|pdf| pdf.error() < 1e-8 * pdf.value().max(1.0));
            assert!(is_close || is_beside_pole, "{case}, x = {x}: {miss}");
        }
    }
}

#[test]
fn quantiles_agree_with_the_normal_law() {
    let density = resolved(BLACK_SCHOLES, 4.0);
    // Standard normal quantiles.
    for (p, z) in [(1e-9, -5.997_807_015_007_687), (0.5, 0.0), (0.975, 1.959_963_984_540_054)] {
        let quantile = density.quantile(p).unwrap();
        assert_covers(quantile, -0.125 + 0.5 * z, 1e-15, p);
        assert!(quantile.error() < 1e-5 && (p < 0.1 || quantile.error() < 1e-10), "{quantile}");
    }
    assert!(
        matches!(density.quantile(1e-300), Err(Error::Tolerance { best, .. }) if best.value().is_finite())
    );
}

#[test]
fn an_unbounded_density_is_reported_and_right_elsewhere() {
    // With σ = 0, variance gamma is a gamma law; here of shape ½, whose cdf is erf √y.
    let density = resolved("variance-gamma sigma=0 nu=0.5 theta=0.2", 0.25);
    let pole = density.pole().unwrap();
    assert!((pole - 0.5 * 0.9_f64.ln()).abs() < 1e-14, "{pole}");
    assert!(matches!(density.pdf(pole), Err(Error::Undefined { .. })));
    assert!(!density.is_resolved(Tolerance::default()));
    for y in [1e-9_f64, 1e-6, 1e-2, 1.0, 9.0] {
        let (x, exact) = (pole + 0.1 * y, (-y).exp() / (0.1 * (PI * y).sqrt()));
        assert_covers(best(density.pdf(x)), exact, 1e-15 / y * exact, y);
        assert_covers(best(density.cdf(x)), libm::erf(y.sqrt()), 1e-15 / y.sqrt(), y);
        assert!(y < 1e-2 || density.pdf(x).is_ok() && density.cdf(x).is_ok(), "{y}");
    }
    assert_covers(density.variance().unwrap(), 0.005, 1e-17, "variance");
}

#[test]
fn variance_gamma_is_unbounded_just_when_2t_is_at_most_nu() {
    for (maturity, unbounded) in [(DAY, true), (0.2, true), (0.21, false), (1.0, false)] {
        assert_eq!(resolved(VARIANCE_GAMMA, maturity).pole().is_some(), unbounded, "{maturity}");
    }
    assert!(resolved(VARIANCE_GAMMA, 0.6).is_resolved(Tolerance::default()));
}

#[test]
fn an_atom_is_a_pole_and_keeps_its_mass() {
    let density = resolved("merton sigma=0 lambda=1 mu=-0.1 gamma=0.2", 1.0);
    let pole = density.pole().unwrap();
    let [below, above] = [-1e-9, 1e-9].map(|step| best(density.cdf(pole + step)).value());
    assert!((above - below - (-1_f64).exp()).abs() < 1e-6, "{below} to {above}");
}

#[test]
fn bare_functions_agree_with_their_known_densities() {
    let laplace = bare(|u| Complex64::cis(3.0 * u) / (1.0 + u * u));
    let cauchy = bare(|u| (-u).exp().into());
    let logistic = bare(|u| (PI * u / (PI * u).sinh()).into());
    for x in [-30.0_f64, -2.0, 0.0, 0.3, 2.9, 11.0] {
        assert_covers(laplace.pdf(x).unwrap(), 0.5 * (-(x - 3.0).abs()).exp(), 1e-16, x);
        assert_covers(cauchy.pdf(x).unwrap(), 1.0 / (PI * (1.0 + x * x)), 1e-16, x);
        assert_covers(cauchy.cdf(x).unwrap(), 0.5 + x.atan() / PI, 1e-16, x);
        assert_covers(logistic.cdf(x).unwrap(), 1.0 / (1.0 + (-x).exp()), 1e-16, x);
    }
    assert_covers(logistic.variance().unwrap(), PI * PI / 3.0, 1e-15, "variance");
    assert!(matches!(cauchy.mean(), Err(Error::Tolerance { .. })));
}

#[test]
fn a_noisy_function_is_still_inverted() {
    let noisy = bare(|u| ((-0.5 * u * u).exp() * (1.0 + 1e-13 * (1e7 * u * u).sin())).into());
    assert_covers(noisy.pdf(0.0).unwrap(), (2.0 * PI).sqrt().recip(), 0.0, "pdf");
}

#[test]
fn the_papers_series_says_how_far_off_it_is() {
    let exact = ClosedForm::new(&model(BLACK_SCHOLES), 10.0).unwrap();
    for (terms, worst, resolved) in [(12, 0.01..0.1, false), (64, 0.0..1e-10, true)] {
        let truncation = Truncation::new(terms, terms).unwrap();
        let series = Density::truncated(&model(BLACK_SCHOLES), &unit_market(), 10.0, truncation);
        let series = series.unwrap();
        let errors = across(&series).map(|x| {
            assert_covers(series.pdf(x).unwrap(), exact.pdf(x), 1e-16, x);
            assert_covers(series.cdf(x).unwrap(), exact.cdf(x), 1e-15, x);
            series.pdf(x).unwrap().error()
        });
        let error = errors.fold(0.0, f64::max);
        assert!(worst.contains(&error), "N = {terms}: {error}");
        assert_eq!(series.is_resolved(Tolerance::default()), resolved);
    }
    let normal = |u: f64| (-0.5 * u * u).exp().into();
    let series = Density::truncated_from_characteristic(normal, Truncation::new(80, 80).unwrap());
    assert!((series.unwrap().variance().unwrap().value() - 1.0).abs() < 1e-12);
}

#[test]
fn refuses_what_has_no_density() {
    let build =
        |text, maturity| Density::new(&model(text), &market(), maturity, Tolerance::default());
    assert!(matches!(build(HESTON, 0.0), Err(Error::Undefined { .. })));
    assert!(matches!(build("black-scholes sigma=0", 1.0), Err(Error::Undefined { .. })));
    let lattice = "merton sigma=0 lambda=1 mu=0.1 gamma=0";
    assert!(matches!(build(lattice, 1.0), Err(Error::Unsupported { .. })));
    assert_eq!(field(build(HESTON, f64::NAN)), "maturity");

    let density = resolved(KOU, 1.0);
    assert_eq!([field(density.pdf(f64::NAN)), field(density.cdf(f64::NAN))], ["x"; 2]);
    assert_eq!([0.0, 1.0, f64::NAN].map(|p| field(density.quantile(p))), ["probability"; 3]);
    assert_eq!(field(density.moment(17)), "order");
    assert_eq!(density.cdf(f64::INFINITY).unwrap().value(), 1.0);
}

/// So large a ξ leaves a Cauchy-like law, whose range is vastly wider than its bulk. The reference is
/// from contour integrals in 33 digits.
#[test]
fn a_quantile_is_found_in_a_range_of_any_width() {
    let text = "bates v0=1.4678423750569462e-85 kappa=4.6792544145701985e-43 theta=1.4006184156159695e82 \
                xi=3.579236800393129e41 rho=0.5664130443788187 lambda=0.1631565526059043 mu=0 \
                gamma=0.04067788081427493";
    let market =
        legendre_pricer::Market::new(100.0, 0.0786624068238241, 0.03184594766668898).unwrap();
    let density =
        Density::new(&model(text), &market, 8.714194019820996, Tolerance::new(1e-8).unwrap());
    let found = density.unwrap().quantile(0.698751462856995).unwrap();
    assert!((found.value() - 0.3615309848777467).abs() <= found.error() + 1e-15, "{found}");
}

/// The fifth moment comes from where x⁵ overflows. Its value is from the cumulants in 33 digits.
#[test]
fn a_moment_counts_the_tail_where_its_power_overflows() {
    let text = "bates v0=0.1307073060640667 kappa=2.639831047849115 theta=0.12216127303536904 \
                xi=1.8095913547880247e39 rho=0.184816579760964 lambda=1.3044935822310417 \
                mu=-0.17674023450707854 gamma=0.1005590177077267";
    let found = resolved(text, 0.03477587523117032).moment(5).unwrap_err().best().unwrap();
    assert!((found.value() + 4.7153e297).abs() <= found.error(), "{found}");
}

/// Jumps have a chance of 10⁻²¹ and a size of 10³⁷. The mean is λT(μ + 1) less half the variance.
#[test]
fn a_moment_counts_jumps_too_large_for_the_usual_exponents() {
    let found = resolved("merton sigma=0.5 lambda=1e-20 mu=-1e37 gamma=1e17", 0.1).moment(1);
    let found = found.unwrap_err().best();
    assert!(found.is_none_or(|found| (found.value() + 1e16).abs() <= found.error()), "{found:?}");
}
