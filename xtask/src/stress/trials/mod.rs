//! The kinds of case. A new contract is one file that implements [`Trial`], and one line in [`KINDS`].

mod boundary;
mod common;
mod continuous;
mod continuous_asian;
mod density;
mod differences;
mod dividends;
mod european;
mod exotic;
mod fixings;
mod heston;
mod heston_barrier;
mod implied;
mod returns;
mod spread;

use std::time::Duration;

use legendre_pricer::{Payoff, Tolerance};
use rand::SeedableRng;
use rand::rngs::StdRng;

use super::answer::{Answer, Refusal};
use super::interval::Interval;
use super::reference::Effort;
use super::setting::{Setting, weighted};

/// Bounds that say nothing.
pub(super) const UNBOUNDED: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

/// A European or spread Greek is allowed this many times its tolerance, as a share of its value.
const GREEK_ALLOWANCE: f64 = 100.0;

/// One random request, and the ways to check its results.
///
/// `claims` has a place for each result, which is filled if that result is to be checked. What comes
/// back has the same places, with [`Interval::UNKNOWN`] where nothing is known.
pub(super) trait Trial {
    fn setting(&self) -> &Setting;

    /// Asks the crates under test.
    fn solve(&self) -> Result<Vec<Answer>, Refusal>;

    /// Values found without those crates, sharper than the claims if the effort allows.
    fn references(&self, claims: &[Option<Interval>], effort: Effort) -> Vec<Interval>;

    /// Values found with them in another way, for the results that have no reference.
    fn second_solves(&self, claims: &[Option<Interval>]) -> Vec<Interval>;

    /// The least and the most that a result can be.
    fn bounds(&self, index: usize) -> [f64; 2];

    /// The name of a result, and the command that asks for it.
    fn describe(&self, index: usize) -> String;
}

pub(super) struct Kind {
    pub(super) name: &'static str,
    /// Its cases in about 10,000, which are fewer the dearer they are.
    weight: u32,
    /// A solve that takes longer is a fault: several times what the manual's limits on work allow.
    pub(super) time_limit: Duration,
    draw: fn(&mut StdRng) -> Box<dyn Trial>,
}

pub(super) const KINDS: [Kind; 21] = [
    Kind::new("prices", 8_402, 1, |rng| Box::new(european::Chain::draw(rng, false))),
    Kind::new("greeks", 550, 2, |rng| Box::new(european::Chain::draw(rng, true))),
    Kind::new("implied", 650, 1, |rng| Box::new(implied::Smile::draw(rng))),
    Kind::new("quanto", 60, 2, |rng| Box::new(european::Chain::quanto(rng))),
    Kind::new("spread", 2, 30, |rng| Box::new(spread::Spreads::draw(rng))),
    Kind::new("continuous-asian", 4, 10, |rng| Box::new(continuous_asian::Mean::draw(rng))),
    Kind::new("density", 110, 5, |rng| Box::new(density::Readings::draw(rng))),
    Kind::new("bermudan", 75, 10, |rng| Box::new(exotic::Ticket::bermudan(rng))),
    Kind::new("continuous", 2, 20, |rng| Box::new(continuous::Watched::draw(rng))),
    Kind::new("barrier", 60, 10, |rng| Box::new(exotic::Ticket::barrier(rng))),
    Kind::new("asian", 12, 10, |rng| Box::new(fixings::Fixed::asian(rng))),
    Kind::new("lookback", 25, 10, |rng| Box::new(fixings::Fixed::lookback(rng))),
    Kind::new("dividends", 50, 10, |rng| Box::new(dividends::Paying::draw(rng))),
    Kind::new("differences", 15, 30, |rng| Box::new(differences::Differences::draw(rng))),
    Kind::new("american", 15, 10, |rng| Box::new(exotic::Ticket::american(rng))),
    Kind::new("boundary", 10, 10, |rng| Box::new(boundary::BothWays::draw(rng))),
    Kind::new("heston", 2, 30, |rng| Box::new(heston::Dated::draw(rng))),
    Kind::new("geometric", 15, 10, |rng| Box::new(returns::Means::draw(rng))),
    Kind::new("cliquet", 10, 10, |rng| Box::new(returns::Ratchets::draw(rng))),
    Kind::new("variance", 10, 10, |rng| Box::new(returns::Squares::draw(rng))),
    Kind::new("heston-barrier", 1, 30, |rng| Box::new(heston_barrier::Watched::draw(rng))),
];

impl Kind {
    const fn new(
        name: &'static str,
        weight: u32,
        seconds: u64,
        draw: fn(&mut StdRng) -> Box<dyn Trial>,
    ) -> Self {
        Self { name, weight, time_limit: Duration::from_secs(seconds), draw }
    }
}

/// A case depends on its seed and number alone, and so not on the threads.
#[derive(Clone, Copy)]
pub(super) struct Case {
    pub(super) seed: u64,
    pub(super) number: u64,
}

impl Case {
    pub(super) fn kind(self) -> &'static Kind {
        self.begin().0
    }

    pub(super) fn draw(self) -> Box<dyn Trial> {
        let (kind, mut rng) = self.begin();
        (kind.draw)(&mut rng)
    }

    fn begin(self) -> (&'static Kind, StdRng) {
        let mut rng = StdRng::seed_from_u64(self.seed.rotate_left(u64::BITS / 2) ^ self.number);
        (weighted(&mut rng, &KINDS.each_ref().map(|kind| (kind, kind.weight))), rng)
    }
}

/// What a payoff's tolerance is a share of.
fn price_unit(payoff: Payoff, spot: f64) -> f64 {
    if matches!(payoff, Payoff::DigitalCall | Payoff::DigitalPut) { 1.0 } else { spot }
}

/// The error that the manual allows in a price of this size.
fn allowed_in_price(tolerance: Tolerance, unit: f64, size: f64) -> f64 {
    let relative = tolerance.relative().map_or(f64::INFINITY, |share| share * size);
    (tolerance.absolute() * unit).min(relative).max(Tolerance::FLOOR * size)
}

/// The same for a Greek of a European option or a spread.
fn allowed_in_greek(tolerance: Tolerance, unit: f64, size: f64) -> f64 {
    tolerance.greeks() * unit.max(GREEK_ALLOWANCE * size)
}

/// A tolerance that is tighter in every way by this factor.
fn tightened(tolerance: Tolerance, factor: f64) -> Tolerance {
    let tight = Tolerance::new(tolerance.absolute() / factor)
        .and_then(|tight| tight.with_greeks(tolerance.greeks() / factor))
        .expect("the tolerances are in range");
    tolerance.relative().and_then(|share| tight.with_relative(share / factor).ok()).unwrap_or(tight)
}

/// The values of a solve, if it gave any.
fn values_of(answers: Result<Vec<Answer>, Refusal>, count: usize) -> Vec<Interval> {
    let value = |answer: Answer| answer.claim.unwrap_or(Interval::UNKNOWN);
    answers.map_or(vec![Interval::UNKNOWN; count], |all| all.into_iter().map(value).collect())
}
