//! Swaps and calls on realised variance.
//!
//! With Q the sum of the squared log returns, a swap needs only E Q, which is a sum of second moments. A
//! call is the swap plus a [put on Q](super::sum).

use std::f64::consts::TAU;

use charfn_simd::{Block, ComplexBlock, LANES};

use super::notional::discounted;
use super::problem::PathProblem;
use super::steps::{Increments, Step, steps};
use super::sum::{ReturnSum, Summand};
use crate::error::{LOST_DIGITS, require};
use crate::exotic::budget::{Accuracy, CashGreeks};
use crate::exotic::contract::{Past, RealisedVariance};
use crate::exotic::model::HestonParts;
use crate::exotic::value::RULE;
use crate::{Error, Estimate, Model};

/// Up to this κΔ, the integrals over a step are taken by a rule that is exact to rounding there. Beyond it
/// their closed forms lose at most a factor of 20 to cancellation.
const CLOSED_FORM_FROM: f64 = 2.0;
/// The relative rounding error of a step's moments, or of cumulants in closed form.
const MOMENT_ROUNDING: f64 = 64.0 * f64::EPSILON;
/// The share of a call's tolerance for the put. The swap has only rounding.
const PUT_SHARE: f64 = 0.9;

pub(super) fn solve(
    problem: &PathProblem,
    contracts: &[RealisedVariance],
    accuracy: Accuracy,
) -> Vec<Result<CashGreeks, Error>> {
    let (maturity, returns) = (problem.fixings.maturity(), problem.fixings.times().len() as f64);
    let range = "above 0, since a realised variance is divided by it";
    if let Err(error) = require(maturity > 0.0, "maturity", maturity, range) {
        return vec![Err(error); contracts.len()];
    }
    let mean = mean(problem);
    // Each contract is some amount of one on Q, with another strike.
    let on_squares = |contract: &RealisedVariance| {
        let past = Past::weighed(contract.past, false).ok().flatten();
        let (average, count) = past.unwrap_or_default();
        let amount = returns / (returns + count) / maturity;
        let known = average * (count / (returns + count));
        let rounding = 4.0 * f64::EPSILON * (contract.strike + known);
        (amount, Estimate::new((contract.strike - known) / amount, rounding / amount))
    };
    let calls = contracts.iter().filter(|contract| contract.is_call);
    let strikes: Vec<_> = calls.map(|call| on_squares(call).1).collect();
    discounted(problem, accuracy, |target| {
        let (target, work) = (PUT_SHARE * target * maturity, accuracy.demand.work);
        let mut puts = ReturnSum { problem, summand: Summand::Square, target, work }
            .puts(&strikes)
            .into_iter();
        let expected = |contract: &RealisedVariance| {
            let (amount, strike) = on_squares(contract);
            let put = contract.is_call.then(|| puts.next()).flatten();
            let put = put.unwrap_or(Ok(Estimate::new(0.0, 0.0)));
            Estimate::sum(&[(amount, put), (amount, mean), (-amount, Ok(strike))])
        };
        contracts.iter().map(expected).collect()
    })
}

/// E Q. A log return is the carry, plus the Lévy part's move, plus Heston's, and those two are independent.
fn mean(problem: &PathProblem) -> Result<Estimate, Error> {
    let increments = Increments::of(&problem.model)?;
    let [drift, variance] =
        increments.levy().map_or(Ok([Estimate::new(0.0, 0.0); 2]), cumulants)?;
    let (mut sum, mut error) = (0.0, 0.0);
    for step in steps(problem) {
        let heston =
            increments.heston().map(|heston| heston_moments(heston, step)).unwrap_or_default();
        let means = [step.carry(), drift.value() * step.gap, heston.mean];
        let mean: f64 = means.iter().sum();
        let mean_error = drift.error() * step.gap
            + MOMENT_ROUNDING * means.iter().map(|term| term.abs()).sum::<f64>();
        sum += mean * mean + variance.value() * step.gap + heston.variance;
        error += mean_error * (2.0 * mean.abs() + mean_error) + variance.error() * step.gap;
        // The sum is rounded, and so is a gap, which is the difference of two dates.
        error += MOMENT_ROUNDING * heston.size + 2.0 * f64::EPSILON * sum;
    }
    Some(Estimate::new(sum, error)).filter(|mean| mean.is_finite()).ok_or(LOST_DIGITS)
}

/// A Lévy model's mean and variance over a year.
///
/// They are derivatives of ln m at 0. By Cauchy's inequality, an error δ of the formula on a circle of
/// radius r moves the first by at most δ/r and the second by 2δ/r².
fn cumulants(model: &Model) -> Result<[Estimate; 2], Error> {
    let law = model.at(1.0).map_err(|_| LOST_DIGITS)?;
    let (cumulants, strip) = (law.cumulants(), law.strip());
    // The circle on which the model itself finds its cumulants, where it has no closed form.
    let radius = (0.5 * strip.upper().min(-strip.lower())).min(1.0);
    if !cumulants.c2.is_finite() {
        let reason = "the log return has no finite variance under this model, so neither has a \
                      variance contract a finite price";
        return Err(if radius > 0.0 { LOST_DIGITS } else { Error::Undefined { reason } });
    }
    let angles: Block = std::array::from_fn(|lane| TAU * (lane as f64 + 0.5) / LANES as f64);
    let circle = ComplexBlock {
        re: angles.map(|angle| radius * angle.cos()),
        im: angles.map(|angle| radius * angle.sin()),
    };
    let mut errors = [Block::default()];
    law.sample_with_errors(&[circle], &mut [ComplexBlock::default()], &mut errors);
    let mean_error = errors[0].iter().sum::<f64>() / LANES as f64;
    let with_error = |cumulant: f64, order: i32| {
        let own =
            if radius > 0.0 { f64::from(order) * mean_error / radius.powi(order) } else { 0.0 };
        Estimate::new(cumulant, 2.0 * own + MOMENT_ROUNDING * cumulant.abs())
    };
    Ok([with_error(cumulants.c1, 1), with_error(cumulants.c2, 2)])
}

/// Those of Heston's part of a log return.
#[derive(Default)]
struct Moments {
    mean: f64,
    variance: f64,
    /// The sum of the sizes of the variance's terms.
    size: f64,
}

/// The return is x = −I/2 + ∫√v dW, with I = ∫v ds over the step. With b(τ) = (1 − e^(−κτ))/κ, a shock to
/// the variance at the time τ before the step's end moves I by b(τ) times as much. So
///
/// Var x = ∫ E v (1 − ρξb + ξ²b²/4) ds + b(Δ)² Var v/4,
///
/// where the last variance is that at the step's start.
fn heston_moments(heston: &HestonParts, Step { start, gap, .. }: Step) -> Moments {
    let HestonParts { v0, kappa, theta, xi, rho, .. } = *heston;
    let (remaining, before) = ((-kappa * start).exp(), response(kappa, start));
    let level = v0 * remaining + theta * (kappa * before);
    // Var v at the start, over ξ².
    let scatter = (v0 * remaining + 0.5 * theta * (kappa * before)) * before;
    let (from_level, from_theta) = step_integrals(kappa * gap);
    let [plain, linear, square] =
        std::array::from_fn(|power| (level * from_level[power] + theta * from_theta[power]) * gap);
    let (noise, carried) = (0.5 * xi * gap, 0.5 * xi * response(kappa, gap));
    let (even, odd) =
        (plain + noise * noise * square + carried * carried * scatter, 2.0 * rho * noise * linear);
    Moments { mean: -0.5 * plain, variance: even - odd, size: even + odd.abs() }
}

/// b(τ).
fn response(kappa: f64, time: f64) -> f64 {
    time * charfn_simd::Field::exp_rel(-kappa * time)
}

/// For a step of length 1 and a speed of reversion x: the integrals of 1, b and b² against the weight e^(−xs)
/// that the starting variance has in E v, and against the weight 1 − e^(−xs) of θ.
fn step_integrals(x: f64) -> ([f64; 3], [f64; 3]) {
    if x > CLOSED_FORM_FROM {
        let (end, mean) = ((-x).exp(), response(x, 1.0));
        let fading = [mean, (mean - end) / x, (mean * (1.0 + end) - 2.0 * end) / x / x];
        let whole = [1.0, (1.0 - mean) / x, (1.0 - 0.5 * mean * (3.0 - end)) / x / x];
        return (fading, std::array::from_fn(|power| whole[power] - fading[power]));
    }
    // The nodes are symmetric, so those in reverse are the times to the end.
    let responses = RULE.nodes().map(|node| response(x, node.midpoint(1.0)));
    let (mut fading, mut growing) = ([0.0; 3], [0.0; 3]);
    let pairs = responses.iter().zip(responses.iter().rev());
    for ((since, until), weight) in pairs.zip(RULE.gauss().weights()) {
        for (power, factor) in [1.0, *until, until * until].into_iter().enumerate() {
            fading[power] += 0.5 * weight * factor * (1.0 - x * since);
            growing[power] += 0.5 * weight * factor * (x * since);
        }
    }
    (fading, growing)
}
