//! Gets every contract to its tolerance: one shared inversion, then others for what that missed.

use legendre_fourier::{Method, Multiplier, Shape, Targets};

use super::assemble::assemble;
use super::setting::Setting;
use super::{intrinsic, mixture};
use crate::error::{Outcome, is_amount};
use crate::estimate::UNKNOWN;
use crate::outcome::keep_better;
use crate::{Contract, Error, Estimate, Payoff};

/// A price below this share of its unit is about to underflow, and gets no more work.
const SMALLEST_PRICE: f64 = 1e-280;
/// The limit on work for a source that is no single formula: its strikes share at most 63 contours.
const DEAR_HALVINGS: usize = 5;

/// The outcomes, a row of columns for each contract.
pub(super) fn solve(
    setting: &Setting<'_>,
    contracts: &[Contract],
    check: impl Fn(Contract) -> Result<(), Error>,
) -> Vec<Outcome> {
    let Some(&first) = contracts.first() else { return Vec::new() };
    if check(first).is_ok() && are_alike(contracts, first.payoff().shape()) {
        return solve_alike(setting, contracts);
    }

    let columns = setting.columns();
    let placeholder = |&contract| check(contract).map(|_| UNKNOWN);
    let mut outcomes: Vec<_> = contracts
        .iter()
        .map(placeholder)
        .flat_map(|outcome| std::iter::repeat_n(outcome, columns))
        .collect();
    for shape in Payoff::ALL.iter().filter(|payoff| payoff.is_call()).map(|call| call.shape()) {
        let (rows, alike): (Vec<usize>, Vec<Contract>) = contracts
            .iter()
            .enumerate()
            .filter(|&(_, &contract)| contract.payoff().shape() == shape && check(contract).is_ok())
            .unzip();
        if !alike.is_empty() {
            for (row, found) in rows.into_iter().zip(solve_alike(setting, &alike).chunks(columns)) {
                outcomes[row * columns..][..columns].copy_from_slice(found);
            }
        }
    }
    outcomes
}

/// Whether all are valid and have this shape. It has no branches, as it runs over every strike.
pub(super) fn are_alike(contracts: &[Contract], shape: Shape) -> bool {
    let bit = |payoff: Payoff| 1_u8 << payoff as u8;
    let allowed: u8 = Payoff::ALL
        .iter()
        .filter(|&&payoff| payoff.shape() == shape)
        .map(|&payoff| bit(payoff))
        .sum();
    let note = |(seen, valid), contract: &Contract| {
        (seen | bit(contract.payoff()), valid & is_amount(contract.strike()))
    };
    let (seen, valid) = contracts.iter().fold((0, true), note);
    valid && seen & !allowed == 0
}

/// The same, for valid contracts of one shape.
fn solve_alike(setting: &Setting<'_>, contracts: &[Contract]) -> Vec<Outcome> {
    solve_within(setting, contracts, usize::MAX)
}

/// The same, where the strikes that miss are halved at most this often.
fn solve_within(setting: &Setting<'_>, contracts: &[Contract], halvings: usize) -> Vec<Outcome> {
    let strikes = &setting.strikes(contracts);
    let (shape, targets) = (strikes.shape, setting.shared_targets(strikes.shape));
    let Some(inversion) = setting.integrand(shape).invert(&strikes.points, targets) else {
        return intrinsic::solve(setting, strikes, targets);
    };
    let (outcomes, all_met) = assemble(setting, strikes, inversion);
    if all_met || !setting.refines {
        return outcomes;
    }

    let mut rows: Vec<usize> = (0..contracts.len()).collect();
    rows.sort_by(|&a, &b| contracts[a].strike().total_cmp(&contracts[b].strike()));
    let mut refiner = Refiner { setting, shape, contracts, outcomes };
    let is_cheap = setting.source.law().is_some_and(|law| law.model().tolerance().is_none());
    let halvings = if is_cheap { halvings } else { halvings.min(DEAR_HALVINGS) };
    refiner.refine(&refiner.missing(&rows), halvings);
    refiner.rescue_prices();
    refiner.outcomes
}

struct Refiner<'a> {
    setting: &'a Setting<'a>,
    shape: Shape,
    contracts: &'a [Contract],
    outcomes: Vec<Outcome>,
}

impl Refiner<'_> {
    fn row(&self, row: usize) -> &[Outcome] {
        &self.outcomes[row * self.setting.columns()..][..self.setting.columns()]
    }

    fn missing(&self, rows: &[usize]) -> Vec<usize> {
        rows.iter().copied().filter(|&row| self.row(row).iter().any(Result::is_err)).collect()
    }

    /// Inverts for these rows, in order of strike, through the saddle point of the middle one. That
    /// also serves its neighbours. The rows still missing are halved, down to single strikes, or
    /// as often as `halvings` allows.
    fn refine(&mut self, rows: &[usize], halvings: usize) {
        if rows.is_empty() {
            return;
        }
        let (setting, shape) = (self.setting, self.shape);
        let contracts: Vec<_> = rows.iter().map(|&row| self.contracts[row]).collect();
        let (integrand, strikes) = (setting.integrand(shape), setting.strikes(&contracts));
        let middle = rows.len() / 2;
        let alpha = integrand.saddle(strikes.points.iter().nth(middle).unwrap_or_default());
        let inversion =
            integrand.invert_along(alpha, &strikes.points, |index| self.targets(rows[index]));

        let exhausted = inversion.method() == Method::Exhausted;
        let found = assemble(setting, &strikes, inversion).0;
        for (&row, found) in rows.iter().zip(found.chunks(setting.columns())) {
            for (old, new) in self.outcomes[row * setting.columns()..].iter_mut().zip(found) {
                // A Greek that met its absolute tolerance gains the wing's relative accuracy too.
                keep_better(old, *new);
            }
        }
        if rows.len() > 1 && !exhausted && halvings > 0 {
            for half in [&rows[..middle], &rows[middle..]] {
                self.refine(&self.missing(half), halvings - 1);
            }
        }
    }

    /// Solves for the prices that are still missing without their Greeks, which may have held them
    /// back; and if they are alone already, by the Poisson sum.
    fn rescue_prices(&mut self) {
        let (setting, shape) = (self.setting, self.shape);
        let worth_it = |price: &Outcome| {
            price.is_err()
                && Estimate::best(*price).is_none_or(|best| {
                    best.value() + best.error() > SMALLEST_PRICE * setting.carry.unit(shape)
                })
        };
        let (rows, contracts): (Vec<usize>, Vec<Contract>) = self
            .contracts
            .iter()
            .enumerate()
            .filter(|&(row, _)| worth_it(&self.row(row)[0]))
            .unzip();
        let found = if rows.is_empty() {
            Vec::new()
        } else if setting.columns() > 1 {
            let alone = Setting {
                source: setting.source.for_prices(),
                multipliers: &[Multiplier::ONE],
                ..*setting
            };
            solve_alike(&alone, &contracts)
        } else {
            mixture::solve(setting, &contracts, solve_within).unwrap_or_default()
        };
        for (row, found) in rows.into_iter().zip(found) {
            keep_better(&mut self.outcomes[row * setting.columns()], found);
        }
    }

    /// The errors in the integral that a row's missing results need. A price of unknown size, under a
    /// relative tolerance, needs 0: as little as can be had.
    fn targets(&self, row: usize) -> Targets {
        let unit = self.setting.carry.unit(self.shape);
        let target = |(column, outcome): (usize, &Outcome)| match outcome {
            Ok(_) => f64::INFINITY,
            Err(Error::Tolerance { tolerance, .. }) => {
                tolerance / (unit * self.setting.scales[column])
            }
            Err(_) => 0.0,
        };
        let mut targets = self.row(row).iter().enumerate().map(target);
        Targets {
            value: targets.next().unwrap_or_default(),
            derivative: targets.fold(f64::INFINITY, f64::min),
        }
    }
}
