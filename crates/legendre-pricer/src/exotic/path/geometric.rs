//! Options on the geometric mean G, which are European options on G.
//!
//! Every fixing to come is today's price times the returns up to it. So ln G is a constant plus a
//! [weighted sum](super::weighted) of log returns, in which each has the share of the fixings that are
//! not yet made when it starts. A continuous mean is the limit of such sums.

use std::collections::BTreeMap;
use std::f64::consts::FRAC_PI_2;
use std::sync::LazyLock;

use legendre_fourier::Multiplier;
use legendre_poly::panel::Rule;

use super::problem::PathProblem;
use super::steps::{Increments, steps};
use super::weighted::{WeightedReturns, WeightedStep};
use crate::error::Outcome;
use crate::estimate::UNKNOWN;
use crate::european::OnSource;
use crate::exotic::budget::{Accuracy, CashGreeks, UNRESOLVED};
use crate::exotic::contract::{Asian, Fixings, Past};
use crate::outcome::or_best;
use crate::refinement::halving;
use crate::{Contract, Error, Estimate};

/// The rule on each panel of a continuous mean. One panel is exact under Black-Scholes.
static RULE: LazyLock<Rule<8>> = LazyLock::new(Rule::new);
/// The panels double at most this often, to 2,048 steps.
const MOST_DOUBLINGS: u32 = 8;
/// An error comes from this many solves. Heston's converge more slowly, so three are likelier to agree by chance.
const LEVY_SOLVES: usize = 3;
const HESTON_SOLVES: usize = 4;
/// The share of a continuous mean's tolerance for each inversion, whose errors also blur the changes.
const INVERSION_SHARE: f64 = 1.0 / 8.0;
/// The European solver allows a large Greek a hundred times its tolerance, and the pricer allows gamma ten.
const GREEK_SHARE: f64 = 0.1;

type Found = Result<CashGreeks, Error>;

pub(super) fn solve(problem: &PathProblem, contracts: &[Asian], accuracy: Accuracy) -> Vec<Found> {
    let mut results = vec![Err(UNRESOLVED); contracts.len()];
    let is_continuous = matches!(problem.fixings, Fixings::Continuous(_));
    let mut chains = BTreeMap::<_, Vec<_>>::new();
    for (at, asian) in contracts.iter().enumerate() {
        let past = Past::weighed(asian.past, is_continuous).ok().flatten();
        let (average, weight) = past.unwrap_or((problem.curves.spot(), 0.0));
        let key = (asian.with_today && !is_continuous, weight.to_bits(), average.to_bits());
        chains.entry(key).or_default().push(at);
    }
    for ((with_today, weight, average), places) in chains {
        let past = (f64::from_bits(average), f64::from_bits(weight));
        let chain: Vec<_> = places.iter().map(|&at| contracts[at].contract).collect();
        let found =
            GeometricMean::new(problem, with_today, past).and_then(|mean| match is_continuous {
                true => mean.continuous(&chain, accuracy),
                false => mean.on_dates(&chain, accuracy),
            });
        for (place, &at) in places.iter().enumerate() {
            results[at] = found.as_ref().map_or_else(|&error| Err(error), |found| found[place]);
        }
    }
    results
}

/// A geometric mean, of which some may be known.
struct GeometricMean<'a> {
    problem: &'a PathProblem<'a>,
    increments: Increments<'a>,
    /// The weight of all its fixings: their number, or their years.
    whole: f64,
    /// ∂ ln G/∂ ln S₀: the share of that which is not past.
    elasticity: f64,
    /// What the past adds to ln(G/S₀).
    known: f64,
}

impl<'a> GeometricMean<'a> {
    fn new(
        problem: &'a PathProblem<'a>,
        with_today: bool,
        (average, past): (f64, f64),
    ) -> Result<Self, Error> {
        let open = match &problem.fixings {
            Fixings::On(schedule) => schedule.times().len() as f64 + f64::from(with_today),
            Fixings::Continuous(maturity) => *maturity,
        };
        let whole = past + open;
        // A mean over no time at all is today's price.
        let (elasticity, share) =
            if whole > 0.0 { (open / whole, past / whole) } else { (1.0, 0.0) };
        let known = share * (average / problem.curves.spot()).ln();
        Ok(Self { problem, increments: Increments::of(&problem.model)?, whole, elasticity, known })
    }

    fn on_dates(&self, chain: &[Contract], accuracy: Accuracy) -> Result<Vec<Found>, Error> {
        let steps = steps(self.problem);
        let weight = |at: usize| (steps.len() - at) as f64 / self.whole;
        let numbered = || steps.iter().enumerate();
        let weighted =
            numbered().map(|(at, step)| WeightedStep { gap: step.gap, weight: weight(at) });
        let carries = numbered().map(|(at, step)| weight(at) * step.carry());
        self.invert(&Vec::from_iter(weighted), &Vec::from_iter(carries), chain, accuracy, 1.0)
    }

    /// The return at the time t has the weight 1 − t/T. With the nodes of a quadrature rule as weights and its
    /// weights as gaps, a Lévy model's ln m is that rule's sum for ∫ψ(wz)dw. The panels crowd towards
    /// w = 0, where ψ bends at high frequencies. Under Heston the error falls like the square of the gaps, but
    /// only once they are shorter than the time in which today's variance can be spent. So there they crowd towards
    /// today too.
    fn continuous(&self, chain: &[Contract], accuracy: Accuracy) -> Result<Vec<Found>, Error> {
        let maturity = self.problem.fixings.maturity();
        let carries = self.problem.periods.iter().filter(|period| period.end > 0.0).map(|period| {
            let weight = self.elasticity * (1.0 - period.start.midpoint(period.end) / maturity);
            weight * (period.rate - period.dividend) * (period.end - period.start)
        });
        let carries = Vec::from_iter(carries);
        let has_variance = self.increments.heston().is_some();
        let graded = |even: f64| if has_variance { (FRAC_PI_2 * even).sin() } else { even }.powi(2);
        let in_panels = |count: u32| {
            let edge = |panel: u32| graded(f64::from(panel) / f64::from(count));
            let nodes = (0..count).flat_map(|panel| {
                RULE.gauss().on(edge(panel), edge(panel + 1)).map(|(left, length)| WeightedStep {
                    gap: maturity * length,
                    weight: self.elasticity * left,
                })
            });
            let mut steps = Vec::from_iter(nodes);
            steps.reverse();
            self.invert(&steps, &carries, chain, accuracy, INVERSION_SHARE)
        };
        let compared = if has_variance { HESTON_SOLVES } else { LEVY_SOLVES };
        let (mut solves, mut best) = (Vec::new(), Vec::new());
        for doublings in 0..=MOST_DOUBLINGS {
            solves.push(in_panels(1 << doublings)?);
            let Some(first) = solves.len().checked_sub(compared) else { continue };
            let judged = |at: usize| -> Found {
                let own = solves[first..].iter().map(|solve| solve[at]);
                let own = own.collect::<Result<Vec<_>, _>>()?;
                let figure = |order: usize| Vec::from_iter(own.iter().map(|found| found[order]));
                Ok(std::array::from_fn(|order| halving(&figure(order))))
            };
            best = (0..chain.len()).map(judged).collect();
            let fine = &solves[solves.len() - 1];
            // More panels are no help to an option that the inversion itself cannot serve.
            let is_met = |found: &Found| found.is_ok_and(|found| accuracy.excess(&found) <= 1.0);
            if best.iter().zip(fine).all(|(best, fine)| is_met(best) || !is_met(fine)) {
                break;
            }
        }
        Ok(best)
    }

    /// The options' values to a `share` of their tolerance, when the curves add the `carries` to ln G.
    fn invert(
        &self,
        steps: &[WeightedStep],
        carries: &[f64],
        chain: &[Contract],
        accuracy: Accuracy,
        share: f64,
    ) -> Result<Vec<Found>, Error> {
        let (curves, maturity) = (&self.problem.curves, self.problem.fixings.maturity());
        let source = WeightedReturns::new(&self.increments, steps)?;
        let carry: f64 = carries.iter().sum();
        let roundings = (4.0 + (carries.len() as f64).sqrt()) * f64::EPSILON;
        let carry_error = roundings * carries.iter().map(|carry| carry.abs()).sum::<f64>();
        let known_error = 2.0 * f64::EPSILON * (self.known.abs() + f64::from(self.known != 0.0));
        let shift = Estimate::new(self.known + carry, known_error + carry_error);
        let on_mean = OnSource {
            source: &source,
            spot: curves.spot(),
            growth: Estimate::sum(&[(1.0, Ok(shift)), (1.0, Ok(source.log_mean))])?,
            interest: curves.rate().rate(maturity) * maturity,
        };

        // G is in proportion to S₀ᵉ, so S₀∂/∂S₀ multiplies the integrand by ez, and S₀²∂²/∂S₀² by ez(ez − 1).
        let e = self.elasticity;
        let delta = Multiplier::polynomial(0.0, e, 0.0);
        let all = [Multiplier::ONE, delta, Multiplier::polynomial(0.0, e * (e - 1.0), e * e)];
        let multipliers = &all[..if accuracy.demand.with_greeks { all.len() } else { 1 }];
        let tolerance = accuracy.demand.scaled(share).tolerance;
        let for_greeks = tolerance.with_greeks(GREEK_SHARE * share * accuracy.limits[1].floor);
        let outcomes = on_mean.solve(chain, multipliers, for_greeks.unwrap_or(tolerance));
        Ok(outcomes.chunks(multipliers.len()).map(cash_greeks).collect())
    }
}

/// A price and any Greeks, whether or not they met the European solver's tolerance.
fn cash_greeks(row: &[Outcome]) -> Found {
    let greek = |order| row.get(order).copied().and_then(Estimate::best).unwrap_or(UNKNOWN);
    Ok([or_best(row[0])?, greek(1), greek(2)])
}
