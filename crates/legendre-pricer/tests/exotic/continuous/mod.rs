//! Barriers and lookbacks that are watched at every time.

mod closed_forms;
mod curves;
mod limits;
mod one_jump_size;
mod published;
mod relations;

use legendre_pricer::exotic::{Lookback, PathPricer, SpotGreeks};

use crate::*;

const KOU: &str = "kou sigma=0.16 lambda=1 p=0.4 eta1=10 eta2=5";
const NIG: &str = "nig alpha=15 beta=-5 delta=0.5";
const VARIANCE_GAMMA: &str = "variance-gamma sigma=0.2 nu=0.2 theta=-0.1";

fn usual() -> Market {
    market(100.0, 0.05, 0.02)
}

fn single(knock: Knock, level: f64) -> Barrier {
    Barrier::new(knock, level).unwrap()
}

fn double(lower: f64, upper: f64) -> Barrier {
    Barrier::double(Knock::DoubleOut, lower, upper).unwrap()
}

fn rebated(barrier: Barrier, rebate: f64) -> Barrier {
    barrier.with_rebate(rebate).unwrap()
}

/// A pricer of barriers that last a year.
fn always<'a>(model: &'a Model, curves: impl Into<Curves>, barrier: Barrier) -> ExoticPricer<'a> {
    pricer(model, curves, Style::continuous_barrier(1.0, barrier))
}

/// The same for lookbacks.
fn extremes(model: &Model, curves: impl Into<Curves>) -> PathPricer<'_> {
    PathPricer::continuous(model, &curves.into(), 1.0).unwrap()
}

/// The price, delta and gamma, which must meet their tolerances.
#[track_caller]
fn all_three(found: Result<SpotGreeks, Error>) -> [Estimate; 3] {
    let found = found.unwrap();
    [found.price().unwrap(), found.delta().unwrap(), found.gamma().unwrap()]
}

#[track_caller]
fn assert_all_agree(found: [Result<SpotGreeks, Error>; 2], case: impl std::fmt::Debug) {
    let [one, other] = [all_three(found[0]), all_three(found[1])];
    (0..3).for_each(|order| assert_agree(one[order], other[order], (order, &case)));
}
