//! The references against closed forms and published prices.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use legendre_pricer::{Contract, Market, Model, Payoff};

use super::series::{Problem, Rule};
use super::{Effort, European, Law, Quantity, moments};
use crate::stress::interval::Interval;
use crate::stress::number::{Ball, Number};

const EFFORTS: [Effort; 3] = [Effort::Quick, Effort::Wide, Effort::Sure];

fn law(model: &str, maturity: f64) -> Law {
    Law::new(&model.parse::<Model>().unwrap(), 0.0, maturity, true)
}

fn value(law: Law, rate: f64, contract: Contract, quantity: Quantity, effort: Effort) -> Interval {
    let mut european = European::new(law, Market::new(100.0, rate, 0.0).unwrap(), None, effort);
    european.values(contract, &[(quantity, 1e-12)])[0].into()
}

#[track_caller]
fn assert_near(found: Interval, exact: f64, within: f64) {
    assert!((found.value - exact).abs() + found.error <= within, "{found} for {exact}");
}

fn normal(x: f64) -> f64 {
    0.5 * libm::erfc(-x * FRAC_1_SQRT_2)
}

#[test]
fn greeks_are_those_of_black_and_scholes() {
    let (strike, rate, sigma, t) = (110.0_f64, 0.05, 0.3, 2.0_f64);
    let d1 = ((100.0 / strike).ln() + rate * t) / (sigma * t.sqrt()) + 0.5 * sigma * t.sqrt();
    let cash = strike * (-rate * t).exp() * normal(d1 - sigma * t.sqrt());
    let vega = 100.0 * (-0.5 * d1 * d1).exp() / TAU.sqrt() * t.sqrt();
    let exact = [
        (Quantity::Price, 100.0 * normal(d1) - cash),
        (Quantity::Delta, normal(d1)),
        (Quantity::Gamma, vega / (1e4 * sigma * t)),
        (Quantity::Theta, -0.5 * vega * sigma / t - rate * cash),
        (Quantity::Rho, t * cash),
        (Quantity::Sensitivity(0), vega),
    ];
    for ((quantity, exact), effort) in exact.into_iter().flat_map(|x| EFFORTS.map(|e| (x, e))) {
        let law = law("black-scholes sigma=0.3", t);
        assert_near(value(law, rate, Contract::call(strike), quantity, effort), exact, 1e-11);
    }
}

#[test]
fn models_at_their_limits_are_black_scholes() {
    let exact = 100.0 * (2.0 * normal(0.1) - 1.0);
    for model in [
        "heston v0=0.04 kappa=1e250 theta=0.04 xi=3 rho=-0.7",
        "heston v0=0.04 kappa=0 theta=0.5 xi=1e-200 rho=-0.7",
        "variance-gamma sigma=0.2 nu=1e-290 theta=1e100",
        "merton sigma=0 lambda=4e198 mu=0 gamma=1e-100",
        "kou sigma=0 lambda=2e198 p=0.3 eta1=1e100 eta2=1e100",
        "nig alpha=1e250 beta=3 delta=4e248",
        "cgmy c=2e248 g=1e250 m=1e250 y=1",
    ] {
        let put = value(law(model, 1.0), 0.0, Contract::put(100.0), Quantity::Price, Effort::Wide);
        assert_near(put, exact, 1e-11);
    }
}

#[test]
fn jumps_of_one_size_are_a_poisson_sum() {
    let (mut weight, mut exact) = ((-2.0_f64).exp(), 0.0);
    for count in 0..40 {
        let log = -0.1 * f64::from(count) - 2.0 * (-0.1_f64).exp_m1();
        exact += weight * (95.0 - 100.0 * log.exp()).max(0.0);
        weight *= 2.0 / f64::from(count + 1);
    }
    let law = law("merton sigma=0 lambda=2 mu=-0.1 gamma=0", 1.0);
    assert_near(value(law, 0.0, Contract::put(95.0), Quantity::Price, Effort::Quick), exact, 1e-11);
}

/// Fang and Oosterlee (2009).
#[test]
fn the_induction_gives_published_prices() {
    let everywhere = (f64::NEG_INFINITY, f64::INFINITY);
    let cases = [
        ("black-scholes sigma=0.2", [0.1, 0.0], 10, 110.0, None, 10.479520123),
        ("cgmy c=1 g=5 m=5 y=1.5", [0.1, 0.0], 10, 80.0, None, 28.829781986),
        ("nig alpha=15 beta=-5 delta=0.5", [0.05, 0.02], 12, 100.0, Some(1.2_f64), 5.995341168),
    ];
    for (model, [rate, dividend], dates, strike, ceiling, printed) in cases {
        let problem = Problem {
            law: &law(model, 1.0),
            market: Market::new(100.0, rate, dividend).unwrap(),
            times: &Vec::from_iter((1..=dates).map(|date| f64::from(date) / f64::from(dates))),
            cash: strike,
            asset: -1.0,
            pays: (everywhere.0, (strike / 100.0).ln()),
            rule: ceiling.map_or(Rule::Exercise, |ceiling| Rule::KnockOut {
                alive: (everywhere.0, ceiling.ln()),
                rebate: 0.0,
            }),
            bound: strike,
            tilt: 0.0,
        };
        assert_near(problem.solve([1e-9; 3], Effort::Sure).unwrap()[0], printed, 2e-8);
    }
}

#[test]
fn moments_are_those_of_a_normal_law() {
    let cumulants = moments::cumulants(&law("black-scholes sigma=2", 1.0), 4);
    // The mean is −2 and the variance 4.
    assert_near(moments::moment(&cumulants, 4).into(), 16.0 + 6.0 * 4.0 * 4.0 + 3.0 * 16.0, 1e-20);
}

/// The mean of a mixture's log return is the mean over its states, if it never leaves them.
#[test]
fn moments_are_not_misled_by_the_zeros_of_a_mixture() {
    let model =
        "regime-switching sigma=0.1 lambda=0.1/1 mu=-5/-0.1 gamma=0.1 rates=0 start=0.25/0.75";
    let mean = |lambda: f64, mu: f64| -0.005 + lambda * (mu - (mu + 0.005).exp_m1());
    let exact = 0.25 * mean(0.1, -5.0) + 0.75 * mean(1.0, -0.1);
    assert_near(moments::cumulants(&law(model, 1.0), 1)[1].into(), exact, 1e-12);
}

/// A bent contour crosses a cut here. The value is from SciPy's solution of the Riccati equations.
#[test]
fn no_sum_across_a_cut_passes_for_a_value() {
    let model = "svcj v0=0.03205029565439756 kappa=0.127811037485683 theta=0.08076721059085962 \
        xi=1.7629276581067599 rho=0.3708953604835248 lambda=0.048121545277134 mu=0.09245869031814824 \
        gamma=0.17024468333854897 muv=0.10757330785902317 rhoj=-0.8069602236482488";
    let law = Law::new(&model.parse().unwrap(), 0.0, 20.879188346063707, false);
    let market = Market::new(1.0, 0.013457648457091066, 0.04861685691348622).unwrap();
    let contract = Contract::new(Payoff::AssetPut, 1197815685584.208);
    let found = European::new(law, market, None, Effort::Quick)
        .values(contract, &[(Quantity::Price, 1e-12)]);
    assert!(
        Interval::from(found[0]).agrees_with(Interval { value: 0.331381905906334, error: 1e-12 })
    );
}

/// The logarithm in the jumps' term winds here. The value is from SciPy's solution of the Riccati equations.
#[test]
fn a_logarithm_that_winds_is_followed() {
    let model = "svcj v0=0 kappa=0.13 theta=0.09 xi=12 rho=0.9995 lambda=0.04 mu=-0.14 gamma=0.33 \
        muv=0.17 rhoj=-0.26";
    for (omega, exact) in [
        (0.3, (-0.0024521257718, 0.0002495949655)),
        (1.0, (-0.0047158297480, 0.0004396581788)),
        (3.0, (-0.0179370857113, 0.0047981763076)),
        (6.0, (-0.0344988746145, 0.0194511267417)),
    ] {
        let miss =
            law(model, 1.0).log_mgf::<f64>()(Ball::new(0.9, omega)) - Ball::new(exact.0, exact.1);
        assert!(miss.size() < 1e-11, "{omega}: {miss:?}");
    }
}

/// Two steps give the same sum by chance on the straight contour here. The value is from NumPy's sums along
/// twelve bent contours.
#[test]
fn sums_that_agree_by_chance_have_not_converged() {
    let model = "svcj v0=0.041670196911180256 kappa=0 theta=0.23270916492310906 xi=0.318342322980911 \
        rho=0.9999999996690402 lambda=0.10655333569632551 mu=-0.19482411282740913 \
        gamma=2.3159795968848106e-11 muv=0.01664891607167963 rhoj=-1.7319250467355802";
    let law = Law::new(&model.parse().unwrap(), 0.0, 42.10785420385657, false);
    let market = Market::new(1.085, -0.00010082585309761916, 0.05918003348268741).unwrap();
    let contract = Contract::new(Payoff::DigitalPut, 38.56379931411783);
    let found = European::new(law, market, None, Effort::Quick)
        .values(contract, &[(Quantity::Price, 1.1e-8)]);
    let (found, exact) =
        (Interval::from(found[0]), Interval { value: 1.004249929737253, error: 1e-14 });
    assert!(found.error < 1e-2 && found.agrees_with(exact), "{found}");
}

/// One state has no diffusion, so the integrand turns ever faster and hardly falls. The value is from SciPy's
/// matrix exponentials, on an even grid.
#[test]
fn sums_that_the_step_cannot_follow_have_not_converged() {
    let model = "regime-switching sigma=0.10943828432391202/0/0.19538302697016827 \
        lambda=0.14506696188479926/0.19404478002048142/0.47313207467948853 mu=-0.3455997918732815 \
        gamma=0.07149107054100534/0.25753903238882125/0.04969676187378149 \
        rates=0.23092242378968844/1/0.8184283485505089/0/1.522304577694905/2.9251529201840403 \
        start=0.03607211892351889/0.041356843962650366/0.922571037113831";
    let law = Law::new(&model.parse().unwrap(), 0.0, 1.53915826222554, false);
    let market = Market::new(62_000.0, 0.08057192295682535, 0.05255387613548089).unwrap();
    let found = European::new(law, market, None, Effort::Quick)
        .values(Contract::put(933.6032511515951), &[(Quantity::Price, 2.3e-11)]);
    let (found, exact) =
        (Interval::from(found[0]), Interval { value: 1.0802171184318e-8, error: 1e-20 });
    assert!(found.error < 1e-8 && found.agrees_with(exact), "{found}");
}

/// Far out, |m| revives after dips of many orders. The value is from NumPy's sums on an even grid.
#[test]
fn a_dip_of_jumps_on_a_clock_is_not_taken_for_the_tail() {
    let model = "merton sigma=0.13003390789920025 lambda=1.8456810072255956 mu=1.0000002879794223 \
        gamma=0.2020133792418119 @ cir y0=1.2544796226172383 kappa=4.701567125375574 \
        eta=1.2713789209222863 lambda=0.33616554315251235";
    let law = Law::new(&model.parse().unwrap(), 0.0, 0.8905571861880669, false);
    let contract = Contract::new(Payoff::DigitalCall, 418708452.12261164);
    let found = European::new(law, Market::new(4500.0, 0.0, 0.0).unwrap(), None, Effort::Wide)
        .values(contract, &[(Quantity::Price, 1e-17)]);
    assert_near(found[0].into(), 7.7404333341322e-9, 1e-16);
}

/// At so high an order the law is gamma's, and Bessel's integrand oscillates fast.
#[test]
fn a_bessel_function_of_high_order_is_right_or_unknown() {
    let gig =
        law("bilateral-gig a1=30 b1=1e-30 p1=18000 a2=30 b2=1e-30 p2=18000", 0.01).log_mgf::<f64>();
    let gamma = law("bilateral-gamma c1=18000 eta1=15 c2=18000 eta2=15", 0.01).log_mgf::<f64>();
    for omega in [0.1, 1.0, 3.0, 6.0] {
        let miss = gig(Ball::new(0.0, omega)) - gamma(Ball::new(0.0, omega));
        assert!(miss.is_known() || omega > 0.1);
        assert!(!miss.is_known() || miss.centre().norm() <= miss.radius + 1e-9, "{omega}");
    }
}

/// The value is from a plain sum along two vertical lines.
#[test]
fn a_contour_does_not_lean_towards_a_pole_of_high_order() {
    let model = "tempered-stable c1=0.5551167763407705 eta1=11.424391390328648 \
        y1=-27.904068544842797 c2=0.4657742964366024 eta2=2.8475794722407497 y2=0.19264780140379045";
    let law = Law::new(&model.parse().unwrap(), 0.0, 8.36806971389602, false);
    let market = Market::new(100.0, 0.023630218046907948, 0.03311166538368607).unwrap();
    let found = European::new(law, market, None, Effort::Wide)
        .values(Contract::put(40744.74218029736), &[(Quantity::Price, 1e-10)]);
    assert_near(found[0].into(), 33367.25009315818, 1e-9);
}

/// So near expiry a call is worth its payoff. The third harmonic of the jumps' ripple turns once in the
/// step 1/256, so three sums in a row have the same error.
#[test]
fn the_surest_reference_is_not_misled_by_a_harmonic() {
    let model = "svcj v0=0.005086620430531266 kappa=0.4487304051238703 theta=0.035637186764259504 \
        xi=0.16524214437105586 rho=-0.8804463888376193 lambda=0.6036445938767889 \
        mu=0.02237055031874824 gamma=0.035494934571246015 muv=0.1908764494044177 rhoj=0.15081537655654786";
    let law = Law::new(&model.parse().unwrap(), 0.0, 6.539120468769519e-116, false);
    let (market, strike) = (Market::new(62_000.0, 0.0, 0.0).unwrap(), 61994.63699565723);
    let found = European::new(law, market, None, Effort::Sure)
        .values(Contract::call(strike), &[(Quantity::Price, 5.8e-8)]);
    assert_near(found[0].into(), 62_000.0 - strike, 1e-10);
}

/// The variance moves ten million times within the maturity, which is faster than the first panel.
#[test]
fn a_rough_solution_that_outruns_its_panels_is_unknown() {
    let model = "rough-heston v0=0.05 kappa=2e6 theta=0.015 xi=1.6e7 rho=0 hurst=0.067";
    let log_mgf = Law::new(&model.parse().unwrap(), 0.0, 1.0, false).log_mgf::<f64>();
    assert!(!log_mgf(Ball::new(0.5, 1.0)).is_known());
}

/// The price comes from one jump, nine deviations above its mean, which gives it in closed form.
#[test]
fn a_dispute_over_a_tiny_price_gets_the_sum_over_jumps() {
    let ([lambda, mu, gamma], maturity, strike) = ([0.075, -0.3, 0.0323], 4e-42, 100.03);
    let model = Model::merton(0.5, lambda, mu, gamma).unwrap();
    let d = (mu - f64::ln(strike / 100.0)) / gamma;
    let paid = 100.0 * (mu + 0.5 * gamma * gamma).exp() * normal(d + gamma) - strike * normal(d);
    let (law, exact) = (Law::new(&model, 0.0, maturity, false), lambda * maturity * paid);
    let found = European::new(law, Market::new(100.0, 0.0, 0.0).unwrap(), None, Effort::Sure)
        .values(Contract::call(strike), &[(Quantity::Price, 1e-9 * exact)]);
    assert_near(found[0].into(), exact, 1e-8 * exact);
}
