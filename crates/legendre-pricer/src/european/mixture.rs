//! The last resort for models with normal jumps: a Poisson sum over the number of jumps.
//!
//! Such a law can have narrow peaks far apart. Its transform then never decays, or is far larger on
//! every contour than a price in a trough between the peaks. Each term of the sum has one peak, and
//! all are positive, so the sum keeps their relative accuracy.

use charfn_models::{NormalJumps, poisson};
use legendre_fourier::Multiplier;

use super::setting::{Carry, Setting};
use super::strikes::Forward;
use crate::error::Outcome;
use crate::{Contract, Estimate};

/// The limit on work: the most terms.
const MOST_JUMPS: u16 = 600;
/// And about the most contours that they may take together.
const MOST_CONTOURS: f64 = 4096.0;
/// The share of the tolerance for the terms left out, and for the errors of those taken.
const SHARE: f64 = 0.4;
/// A term whose weight is below e^this is counted as error, since its price would underflow.
const LEAST_LOG_WEIGHT: f64 = -400.0;
/// A term may be worth its whole ceiling, so that must allow for the rounding of its weight.
const CEILING_MARGIN: f64 = 1.0 + 1e-6;

/// The prices of contracts of one shape, or `None` if the model has no such jumps or too many.
/// `solve_term` prices them for one number of jumps, and halves the strikes that miss at most so often.
pub(super) fn solve(
    setting: &Setting<'_>,
    contracts: &[Contract],
    solve_term: impl Fn(&Setting<'_>, &[Contract], usize) -> Vec<Outcome>,
) -> Option<Vec<Outcome>> {
    let (model, maturity) = setting.source.law().map(|law| (law.model(), law.maturity()))?;
    let NormalJumps { rest, rate, mean, deviation, .. } = model.normal_jumps()?;
    let (variance, law) = (deviation * deviation, rest.at(maturity).ok()?);
    // The expected number of jumps, with paths weighted by cash and by the asset.
    let log_growth = mean + 0.5 * variance;
    let expected = [rate * maturity, rate * maturity * log_growth.exp()];
    if expected[0].max(expected[1]) > 0.5 * f64::from(MOST_JUMPS) {
        return None;
    }
    let compensation = expected[0] * log_growth.exp_m1();
    // There are about twice as many terms as jumps are expected, and h halvings make 2ʰ⁺¹ contours.
    let terms = 2.0 * expected[0].max(expected[1]).max(1.0);
    let halvings = (MOST_CONTOURS / (2.0 * terms)).log2() as usize;

    let limit = setting.limit(contracts[0].payoff().shape(), 0);
    let mut sums = vec![(0.0, 0.0); contracts.len()];
    let mut outcomes = Vec::new();
    for jumps in 0..=MOST_JUMPS {
        let n = f64::from(jumps);
        let log_weights = expected.map(|expected| poisson::log_weight(expected, jumps.into()));
        let weights = log_weights.map(f64::exp);
        let whole = &setting.carry;
        if log_weights[0].max(log_weights[1]) > LEAST_LOG_WEIGHT {
            let sizes = expected[0]
                + expected[1]
                + n * (expected[0].ln().abs() + log_growth.abs())
                + libm::lgamma(n + 1.0);
            let forward = Forward {
                growth: whole.forward.growth + n * log_growth - compensation,
                growth_size: whole.forward.growth_size
                    + (n + expected[1]) * (mean.abs() + variance)
                    + compensation.abs(),
                ..whole.forward
            };
            if !forward.growth.is_finite() {
                return None;
            }
            let carry = Carry {
                forward,
                cash: whole.cash * weights[0],
                asset: whole.asset * weights[1],
                rounding: whole.rounding + 2.0 * f64::EPSILON * sizes,
            };
            // Each term may err by its own weight's share of the tolerance.
            let tolerance =
                setting.tolerance.scaled(SHARE * 0.5 * (weights[0] + weights[1]), SHARE);
            let (source, multipliers) =
                (setting.source.with_law(law.blurred(n * variance)), &[Multiplier::ONE]);
            let term = Setting { source, carry, tolerance, multipliers, ..*setting };
            for (sum, price) in sums.iter_mut().zip(solve_term(&term, contracts, halvings)) {
                let price = Estimate::best(price)?;
                *sum = (sum.0 + price.value(), sum.1 + price.error() + f64::EPSILON * sum.0);
            }
        } else {
            for (sum, &contract) in sums.iter_mut().zip(contracts) {
                sum.1 += ceiling(whole, contract, weights);
            }
        }

        // Past the mean, the later weights are below a geometric series.
        let later = [0, 1].map(|i| {
            if n + 1.0 > expected[i] {
                weights[i] * expected[i] / (n + 1.0 - expected[i])
            } else {
                1.0
            }
        });
        let mut finished = true;
        outcomes.clear();
        for (&(value, error), &contract) in sums.iter().zip(contracts) {
            let left_out = ceiling(whole, contract, later);
            finished &= left_out <= (SHARE * limit.at(value)).max(SHARE * error);
            outcomes.push(limit.judge(Estimate::new(value, error + left_out)));
        }
        if finished {
            break;
        }
    }
    Some(outcomes)
}

/// The most that a contract can be worth on paths of this probability under each weighting.
fn ceiling(carry: &Carry, contract: Contract, [by_cash, by_asset]: [f64; 2]) -> f64 {
    let (cash, asset) = contract.legs();
    CEILING_MARGIN
        * (cash.max(0.0) * carry.cash * by_cash + asset.max(0.0) * carry.asset * by_asset)
}
