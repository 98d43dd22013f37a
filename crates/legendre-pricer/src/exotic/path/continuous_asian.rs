//! Options on the continuous arithmetic mean, under Black and Scholes's model.
//!
//! The past only lowers the strike, and the rest of the mean is proportional to the spot. So one solution of the
//! [equation](super::mean_equation) serves every strike and every past, and gives delta and gamma.

use super::mean_equation::{MeanEquation, black_deviation, duration_before};
use super::problem::PathProblem;
use crate::black::PutTerms;
use crate::european::is_black_scholes;
use crate::exotic::budget::{Accuracy, CashGreeks};
use crate::exotic::contract::{Asian, Past};
use crate::refinement::{richardson, with_changes};
use crate::{Error, Estimate, Tolerance};

/// Below this σ√T, the rounding of a strike hides the law's width, and the mean counts as certain.
const LEAST_DEVIATION: f64 = 1e-12;
/// Beyond this, the equation's drift could overflow at the grid's end.
const GREATEST_DEVIATION: f64 = 30.0;
/// No normal law reaches beyond this many deviations in doubles.
const FARTHEST: f64 = 40.0;
/// What lies beyond the grid may take this share of the tolerance.
const TAIL_SHARE: f64 = 1e-3;
/// A change of the difference that is below this is the rounding of Black's terms.
const ROUNDING: f64 = 16.0 * f64::EPSILON;
/// With fewer grids, no two extrapolations could be compared.
const FEWEST_GRIDS: u32 = 3;
/// Each takes four times the work of the one before, so the last has 16,384 times that of the first.
const MOST_GRIDS: u32 = 8;
/// The change between two grids may vanish at one strike by chance. So the greatest change counts, among that
/// strike and those this many times σ√T from the mean.
const PROBES: [f64; 7] = [-1.2, -0.7, -0.3, 0.0, 0.3, 0.7, 1.2];

pub(super) fn solve(
    problem: &PathProblem,
    contracts: &[Asian],
    accuracy: Accuracy,
) -> Vec<Result<CashGreeks, Error>> {
    match values(problem, contracts, accuracy) {
        Ok(values) => values.into_iter().map(Ok).collect(),
        Err(error) => vec![Err(error); contracts.len()],
    }
}

fn values(
    problem: &PathProblem,
    contracts: &[Asian],
    accuracy: Accuracy,
) -> Result<Vec<CashGreeks>, Error> {
    let is_lognormal = problem.model.parts().iter().all(|part| is_black_scholes(part.family()));
    let reason =
        "a continuous arithmetic Asian needs black-scholes; on dates, any Lévy model prices it";
    let sigma =
        problem.model.diffusion().filter(|_| is_lognormal).ok_or(Error::Unsupported { reason })?;
    let deviation = sigma * problem.fixings.maturity().sqrt();
    if deviation > GREATEST_DEVIATION {
        let reason =
            "a continuous Asian needs sigma times the root of the maturity to be at most 30";
        return Err(Error::Unsupported { reason });
    }
    let options = contracts.iter().map(|asian| Remaining::new(problem, asian));
    let options = options.collect::<Result<Vec<_>, _>>()?;
    if deviation < LEAST_DEVIATION {
        return Ok(options.iter().map(|option| option.certain(deviation)).collect());
    }

    Ok(extrapolated(problem, &options, deviation, accuracy))
}

/// The results from ever finer grids, until they are accurate enough or no finer one would help.
fn extrapolated(
    problem: &PathProblem,
    options: &[Remaining],
    deviation: f64,
    accuracy: Accuracy,
) -> Vec<CashGreeks> {
    let (tolerance, width) = (accuracy.demand.tolerance, deviation.min(1.0));
    let least = if tolerance.relative().is_some() { 0.0 } else { tolerance.absolute() };
    let reach = (-2.0 * (TAIL_SHARE * least.max(Tolerance::FLOOR) * width).ln()).sqrt();
    let equation = MeanEquation::new(&problem.periods, deviation, reach);
    // In convex order the mean is below the last price. So the difference is at most an option on that price,
    // which is out of the money by this many deviations, and has about these results.
    let distance = |option: &Remaining| {
        (option.log_strike().abs() / deviation - 0.5 * deviation).min(FARTHEST)
    };
    let tails =
        |d: f64| [0, 1, 2].map(|order| (-0.5 * d * d).exp() * width * (d / width).powi(order));

    let probes = PROBES.map(|probe| probe * deviation);
    let points: Vec<_> =
        probes.into_iter().chain(options.iter().map(Remaining::log_strike)).collect();
    let (mut differences, mut found) = (vec![Vec::new(); points.len()], Vec::new());
    for level in 0..MOST_GRIDS {
        let solution = equation.solve(level);
        differences.iter_mut().zip(&points).for_each(|(own, &x)| own.push(solution.at(x)));
        if level + 1 < FEWEST_GRIDS {
            continue;
        }
        let limits: Vec<_> = differences.iter().map(|own| limit(own)).collect();
        let (probes, limits) = limits.split_at(PROBES.len());
        let changes =
            [0, 1, 2].map(|order| probes.iter().map(|own| own[order].error()).fold(0.0, f64::max));
        let outside = tails(reach);
        let value = |(option, own): (&Remaining, &CashGreeks)| {
            let on_grid = |at: usize| {
                Estimate::new(own[at].value(), own[at].error().max(changes[at]) + outside[at])
            };
            let difference = match distance(option) {
                far if far >= reach => tails(far).map(|tail| Estimate::new(0.0, tail)),
                _ => std::array::from_fn(on_grid),
            };
            option.value(deviation, difference)
        };
        found = options.iter().zip(limits).map(value).collect();
        let is_final = |(option, found)| distance(option) >= reach || accuracy.excess(found) <= 1.0;
        let is_spent = 2 * equation.work(level + 1) > accuracy.demand.work;
        if is_spent || changes[0] <= ROUNDING || options.iter().zip(&found).all(is_final) {
            break;
        }
    }
    found
}

/// The best of the differences at one point on grids whose steps halve, by Romberg's method. The error is how far the
/// last grid moved it, which is about the error without that grid.
fn limit(grids: &[[f64; 3]]) -> CashGreeks {
    std::array::from_fn(|order| {
        let mut results = Vec::from_iter(grids.iter().map(|own| Estimate::new(own[order], 0.0)));
        richardson(&mut results, (1..).map(|term| f64::from(2 * term)));
        with_changes(&results, &[1.0])
    })
}

/// An option on what is left of the mean, in today's money.
struct Remaining {
    /// 1 for a call and −1 for a put.
    sign: f64,
    /// The value of the rest of the mean, and that of the strike less the past. The second may be negative.
    mean: f64,
    strike: f64,
    /// The rounding error of either.
    rounding: f64,
}

impl Remaining {
    fn new(problem: &PathProblem, asian: &Asian) -> Result<Self, Error> {
        let (maturity, curves) = (problem.fixings.maturity(), &problem.curves);
        let (average, years) = Past::weighed(asian.past, true)?.unwrap_or_default();
        let [past, rest] = [years, maturity].map(|own| own / (years + maturity));
        let (past, rest) = if years > 0.0 { (past * average, rest) } else { (0.0, 1.0) };
        let (mut duration, mut exponents) = (0.0, 0.0);
        for period in problem.periods.iter().rev() {
            let span = period.end - period.start;
            duration = duration_before(duration, period.rate - period.dividend, span);
            exponents += 1.0 + (period.rate.abs() + period.dividend.abs()) * span;
        }
        let growth = if maturity.is_normal() { duration / maturity } else { 1.0 };
        let (discount, strike) = (curves.discount(maturity), asian.contract.strike());
        let (mean, owed) = (discount * rest * curves.spot() * growth, discount * (strike - past));
        let rounding =
            4.0 * f64::EPSILON * ((1.0 + exponents) * (mean + owed.abs()) + discount * past);
        Ok(Self { sign: asian.contract.payoff().side().sign(), mean, strike: owed, rounding })
    }

    /// x, which is −∞ if the past alone has passed the strike.
    fn log_strike(&self) -> f64 {
        if self.strike > 0.0 { (self.strike / self.mean).ln() } else { f64::NEG_INFINITY }
    }

    /// The results where the asset's `deviation` σ√T is too small to resolve.
    fn certain(&self, deviation: f64) -> CashGreeks {
        let (paid, blur) = (self.sign * (self.mean - self.strike), self.mean * deviation);
        let is_on_kink = self.mean > 0.0 && paid.abs() <= FARTHEST * blur + self.rounding;
        let [doubt, unknown] = if is_on_kink { [blur, f64::INFINITY] } else { [0.0; 2] };
        let (share, rounding) =
            (f64::from(paid > 0.0), self.rounding * f64::from(paid > 0.0 || is_on_kink));
        [
            Estimate::new(share * paid.abs(), rounding + doubt),
            Estimate::new(
                share * self.sign * self.mean + 0.0,
                share * self.mean * self.relative() + unknown,
            ),
            Estimate::new(0.0, unknown),
        ]
    }

    /// The rounding error as a share of the two amounts.
    fn relative(&self) -> f64 {
        (self.rounding / (self.mean + self.strike.abs())).min(1.0)
    }

    /// Black's results, plus the `difference` for a mean of 1.
    fn value(&self, deviation: f64, difference: CashGreeks) -> CashGreeks {
        let (x, black) = (self.log_strike(), black_deviation(deviation));
        if !x.is_finite() {
            return self.certain(0.0);
        }
        // A call is the put with the parts of the mean and the strike exchanged.
        let (put, call) = (PutTerms::new(-x, black), PutTerms::new(x, black));
        let [asset, cash] =
            if self.sign > 0.0 { [call.cash, call.asset] } else { [put.asset, put.cash] };
        let (delta, gamma) = (self.sign * self.mean * asset, self.mean * call.density / black);
        let shift = self.rounding / self.strike.min(self.mean);
        let own = [
            (delta - self.sign * self.strike * cash, 2.0 * self.rounding * asset.max(cash)),
            (delta, delta.abs() * self.relative() + gamma * shift),
            (gamma, gamma * shift * (1.0 + call.d.abs() / black)),
        ];
        std::array::from_fn(|order| {
            let ((value, error), rest) = (own[order], difference[order]);
            Estimate::new(value + self.mean * rest.value(), error + self.mean * rest.error())
        })
    }
}
