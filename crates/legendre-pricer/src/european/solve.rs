//! Gets every contract to its tolerance: one shared inversion, then others for what that missed.

use super::assemble::assemble;
use super::setting::Setting;
use super::{Outcome, intrinsic, mixture};
use crate::engine::{self, Aims, Contour, Multiplier, Transform, Window};
use crate::error::is_amount;
use crate::{Contract, Error, Estimate, Payoff};

/// The shared inversion aims at undamped errors within these. Below the first, rounding takes over;
/// above the second, the work no longer falls.
const AIM_RANGE: [f64; 2] = [1e-14, 1e-4];
/// With a relative tolerance, the shared inversion serves prices down to this share of the forward.
const SHARED_PRICES: f64 = 1e-4;
/// A price below this share of its unit is about to underflow, and gets no more work.
const SMALLEST_PRICE: f64 = 1e-280;

/// The outcomes, a row of columns for each contract.
pub(super) fn solve(
    setting: &Setting<'_>,
    contracts: &[Contract],
    check: impl Fn(Contract) -> Result<Transform, Error>,
) -> Vec<Outcome> {
    let Some(&first) = contracts.first() else { return Vec::new() };
    if let Ok(transform) = check(first)
        && are_alike(contracts, transform)
    {
        return solve_alike(setting, transform, contracts);
    }

    let columns = setting.columns();
    let placeholder = |&contract| check(contract).map(|_| Estimate::new(0.0, f64::INFINITY));
    let mut outcomes: Vec<_> = contracts
        .iter()
        .map(placeholder)
        .flat_map(|outcome| std::iter::repeat_n(outcome, columns))
        .collect();
    for transform in Transform::ALL {
        let (rows, alike): (Vec<usize>, Vec<Contract>) = contracts
            .iter()
            .enumerate()
            .filter(|&(_, &contract)| check(contract).is_ok_and(|other| other == transform))
            .unzip();
        if !alike.is_empty() {
            for (row, found) in
                rows.into_iter().zip(solve_alike(setting, transform, &alike).chunks(columns))
            {
                outcomes[row * columns..][..columns].copy_from_slice(found);
            }
        }
    }
    outcomes
}

/// Whether all are valid and have this transform. It has no branches, as it runs over every strike.
fn are_alike(contracts: &[Contract], transform: Transform) -> bool {
    let bit = |payoff: Payoff| 1_u8 << payoff as u8;
    let allowed: u8 = Payoff::ALL
        .iter()
        .filter(|&&payoff| Transform::of(payoff) == transform)
        .map(|&payoff| bit(payoff))
        .sum();
    let note = |(seen, valid), contract: &Contract| {
        (seen | bit(contract.payoff()), valid & is_amount(contract.strike()))
    };
    let (seen, valid) = contracts.iter().fold((0, true), note);
    valid && seen & !allowed == 0
}

/// The same, for valid contracts of one transform.
pub(super) fn solve_alike(
    setting: &Setting<'_>,
    transform: Transform,
    contracts: &[Contract],
) -> Vec<Outcome> {
    solve_window(setting, transform, &setting.window(contracts))
}

/// The same, for contracts already in their window.
pub(super) fn solve_window(
    setting: &Setting<'_>,
    transform: Transform,
    window: &Window,
) -> Vec<Outcome> {
    let integrand = setting.integrand(transform);
    let [price, greek] = [0, 1].map(|column| {
        let allowance = setting.allowance(transform, column);
        let relative =
            allowance.relative.map_or(f64::INFINITY, |relative| relative * SHARED_PRICES);
        (allowance.absolute / setting.carry.unit(transform))
            .min(relative)
            .clamp(AIM_RANGE[0], AIM_RANGE[1])
    });
    let aims = Aims { price, greek };
    let Some(contour) = Contour::plan(&integrand, window, aims) else {
        return intrinsic::solve(setting, transform, window, aims);
    };
    let inversion = engine::invert(&integrand, window, &contour, aims);
    let (outcomes, all_met) = assemble(setting, transform, window, inversion);
    if all_met {
        return outcomes;
    }

    let contracts = &window.contracts(transform);
    let mut rows: Vec<usize> = (0..contracts.len()).collect();
    rows.sort_by(|&a, &b| contracts[a].strike().total_cmp(&contracts[b].strike()));
    let mut refiner = Refiner { setting, transform, contracts, outcomes };
    refiner.refine(&refiner.missing(&rows));
    refiner.rescue_prices();
    refiner.outcomes
}

struct Refiner<'a> {
    setting: &'a Setting<'a>,
    transform: Transform,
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
    /// also serves its neighbours. The rows still missing are halved, down to single strikes.
    fn refine(&mut self, rows: &[usize]) {
        if rows.is_empty() {
            return;
        }
        let (setting, transform) = (self.setting, self.transform);
        let contracts: Vec<_> = rows.iter().map(|&row| self.contracts[row]).collect();
        let (integrand, window) = (setting.integrand(transform), setting.window(&contracts));
        let middle = rows.len() / 2;
        let alpha =
            engine::saddle(&integrand, window.log_strikes().nth(middle).unwrap_or_default());
        let inversion =
            engine::invert_on(&integrand, &window, alpha, |index| self.aims(rows[index]));

        let exhausted = inversion.exhausted;
        let found = assemble(setting, transform, &window, inversion).0;
        for (&row, found) in rows.iter().zip(found.chunks(setting.columns())) {
            for (old, new) in self.outcomes[row * setting.columns()..].iter_mut().zip(found) {
                // A Greek that met its absolute tolerance gains the wing's relative accuracy too.
                keep_better(old, *new);
            }
        }
        if rows.len() > 1 && !exhausted {
            for half in [&rows[..middle], &rows[middle..]] {
                self.refine(&self.missing(half));
            }
        }
    }

    /// Solves for the prices that are still missing without their Greeks, which may have held them
    /// back; and if they are alone already, by the Poisson sum.
    fn rescue_prices(&mut self) {
        let (setting, transform) = (self.setting, self.transform);
        let worth_it = |price: &Outcome| {
            price.is_err()
                && Estimate::best(*price).is_none_or(|best| {
                    best.value() + best.error() > SMALLEST_PRICE * setting.carry.unit(transform)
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
            let alone =
                Setting { strip: setting.law.strip(), multipliers: &[Multiplier::ONE], ..*setting };
            solve_alike(&alone, transform, &contracts)
        } else {
            mixture::solve(setting, transform, &contracts).unwrap_or_default()
        };
        for (row, found) in rows.into_iter().zip(found) {
            keep_better(&mut self.outcomes[row * setting.columns()], found);
        }
    }

    /// The undamped errors that a row's missing results need. A price of unknown size, under a
    /// relative tolerance, needs 0: as little as can be had.
    fn aims(&self, row: usize) -> Aims {
        let unit = self.setting.carry.unit(self.transform);
        let aim = |(column, outcome): (usize, &Outcome)| match outcome {
            Ok(_) => f64::INFINITY,
            Err(Error::Tolerance { tolerance, .. }) => {
                tolerance / (unit * self.setting.scales[column])
            }
            Err(_) => 0.0,
        };
        let mut aims = self.row(row).iter().enumerate().map(aim);
        Aims { price: aims.next().unwrap_or_default(), greek: aims.fold(f64::INFINITY, f64::min) }
    }
}

fn keep_better(old: &mut Outcome, new: Outcome) {
    let merit = |outcome: &Outcome| {
        (outcome.is_ok(), -Estimate::best(*outcome).map_or(f64::INFINITY, |best| best.error()))
    };
    if merit(&new) > merit(old) {
        *old = new;
    }
}
