//! Early exercise, barriers and contracts on a path. Each module is named after a kind of contract, or
//! after what it holds them to.

mod asians;
mod boundary;
mod bumps;
mod chains;
mod cliquets;
mod continuous;
mod continuous_asians;
mod curves;
mod deterministic;
mod dividends;
mod double_barriers;
mod european_integrals;
mod geometric;
mod heston;
mod heston_continuous;
mod heston_limits;
mod implied;
mod inexact_formulas;
mod limits;
mod lookbacks;
mod low_volatility;
mod magnitudes;
mod monte_carlo;
mod narrow_laws;
mod published;
mod realised_variance;
mod rebates;
mod relations;
mod sensitivities;
mod simulation;
mod spitzer;
mod textbook_cgmy;
mod tighter;

use legendre_pricer::exotic::{Barrier, Exotic, ExoticPricer, Knock, Schedule, Style};
use legendre_pricer::{
    Contract, Curve, Curves, Error, Estimate, Market, Model, Payoff, Pricer, Tolerance,
};

/// Each Lévy family at market-like parameters.
const USUAL: [&str; 6] = [
    "black-scholes sigma=0.25",
    "merton sigma=0.15 lambda=0.8 mu=-0.2 gamma=0.1",
    "kou sigma=0.16 lambda=1 p=0.4 eta1=10 eta2=5",
    "variance-gamma sigma=0.12 nu=0.2 theta=-0.14",
    "nig alpha=15 beta=-5 delta=0.5",
    "cgmy c=1 g=5 m=5 y=0.5",
];

/// Slow decay, atoms, several peaks and heavy tails on either side.
const HARD: [&str; 8] = [
    "variance-gamma sigma=0.24 nu=2 theta=-0.33",
    "cgmy c=0.2 g=14 m=29 y=0.1",
    "nig alpha=14 beta=-2 delta=0.01",
    "kou sigma=0.005 lambda=7 p=0.4 eta1=36 eta2=18",
    "merton sigma=0.03 lambda=1 mu=-0.25 gamma=0",
    "kou sigma=0.14 lambda=3 p=0.3 eta1=1.2 eta2=19",
    "cgmy c=0.04 g=0.08 m=20 y=1.2",
    "black-scholes sigma=4",
];

fn model(text: &str) -> Model {
    text.parse().unwrap()
}

fn all_models() -> impl Iterator<Item = Model> {
    USUAL.into_iter().chain(HARD).map(model)
}

fn market(spot: f64, rate: f64, dividend: f64) -> Market {
    Market::new(spot, rate, dividend).unwrap()
}

fn even(maturity: f64, dates: usize) -> Schedule {
    Schedule::even(maturity, dates).unwrap()
}

fn barrier(contract: Contract, schedule: Schedule, knock: Knock, level: f64) -> Exotic {
    Exotic::barrier(contract, schedule, Barrier::new(knock, level).unwrap())
}

fn watched(schedule: Schedule, knock: Knock, level: f64) -> Style {
    Style::barrier(schedule, Barrier::new(knock, level).unwrap())
}

fn pricer<'a>(model: &'a Model, curves: impl Into<Curves>, style: Style) -> ExoticPricer<'a> {
    ExoticPricer::new(model, &curves.into(), style).unwrap()
}

/// Black and Scholes's model under another name, so that its American options go by induction.
fn diffusion(sigma: f64) -> Model {
    Model::merton(sigma, 0.0, 0.0, 0.1).unwrap()
}

/// The price at the default tolerance, which must be met.
#[track_caller]
fn price(option: &Exotic, model: &Model, market: &Market) -> Estimate {
    match option.price(model, market, None) {
        Ok(price) => price,
        Err(error) => panic!("{error}: {option:?}, {model}, {market:?}"),
    }
}

/// A result, whether or not it met its tolerance.
fn best(result: Result<Estimate, Error>) -> Estimate {
    result.unwrap_or_else(|error| error.best().unwrap())
}

/// The European price, to a thousandth of the tolerances tested here where that can be had.
fn european(contract: Contract, maturity: f64, model: &Model, market: &Market) -> f64 {
    let pricer = Pricer::new(model, market, maturity).unwrap();
    best(pricer.with_tolerance(Tolerance::new(1e-11).unwrap()).price(contract)).value()
}

/// The stated error must cover the distance to a reference that is itself good to `slack`.
#[track_caller]
fn assert_covers(got: Estimate, reference: f64, slack: f64, case: impl std::fmt::Debug) {
    let miss = (got.value() - reference).abs();
    assert!(miss <= got.error() + slack, "{got} is {miss:e} from {reference}: {case:?}");
}

/// Two results for one thing must overlap.
#[track_caller]
fn assert_agree(one: Estimate, other: Estimate, case: impl std::fmt::Debug) {
    assert_covers(one, other.value(), other.error(), case);
}
