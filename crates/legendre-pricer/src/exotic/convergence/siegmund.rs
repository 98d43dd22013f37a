//! A chain of knock-outs, from the distribution of the paths that survive to maturity.
//!
//! Turn the axis so that paths survive above 0, and let Gᵢ(u) be the probability of surviving i dates
//! and being above u. With X the next step,
//!
//! Gᵢ₊₁(u) = E Gᵢ(max(u, 0) − X), and G₀(u) = 1 if u is below the start.
//!
//! That is the backward induction of a digital option, for the reversed walk reflected at 0. This
//! is Siegmund duality: see Sigman and Ryan (2000), *Continuous-time monotone stochastic recursions
//! and duality*, Advances in Applied Probability 32, 426–445. Unlike the density, G is bounded even
//! where the law has atoms. A digital's price is a value of G, and a put's is an integral of it.
//!
//! With a second barrier the reversed walk is reflected there too. G then counts the paths that
//! have left through the top as above every u, and they cancel in the probability of an interval.

use charfn_simd::{Kernel, Lanes, dispatch};

use crate::exotic::contract::{BoundedPut, Event, Timeline};
use crate::exotic::induction::{Induction, Pass, PassSettings};
use crate::exotic::model::Starts;
use crate::exotic::value::{Node, RULE, ValueTree};
use crate::{Error, Estimate, Model};

/// A put's integral begins this far below its strike, where its weight e⁻⁴⁰ is below rounding.
const DEPTH: f64 = 40.0;
/// Over this width of ln S, the rule integrates a panel times an exponential to rounding.
const WIDEST_INTERVAL: f64 = 2.0;
/// A price is G(0) less an average of G, so it has up to this many times the error of one value.
const VALUES_IN_A_PRICE: f64 = 2.0;

/// How a chain's knock-outs are turned into one digital.
pub(super) struct SiegmundDual {
    put: BoundedPut,
    /// The sign of y in u.
    side: f64,
    /// The standard deviation of ln S at maturity.
    deviation: f64,
}

impl SiegmundDual {
    pub(super) fn new(put: BoundedPut, model: &Model) -> Self {
        let side = if put.event == Event::KnockOutAbove { -1.0 } else { 1.0 };
        let deviation = model.at(put.maturity).map_or(0.0, |law| law.cumulants().c2.sqrt());
        Self { put, side, deviation }
    }

    /// The digital whose value is G, discounted.
    pub(super) fn digital(&self) -> BoundedPut {
        let Self { put, side, .. } = *self;
        let (strike, sign) = (side * put.start, -side * put.sign);
        let (event, corridor) = (Event::Reflect, [0.0, put.corridor[1] - put.corridor[0]]);
        BoundedPut { event, is_digital: true, corridor, strike, start: 0.0, sign, ..put }
    }

    /// The value of each put, with the part of its error that no comparison of passes would show.
    pub(super) fn values(
        &self,
        induction: &Induction,
        puts: &[BoundedPut],
        timeline: &Timeline,
        settings: PassSettings,
    ) -> Result<(Vec<(Estimate, f64)>, Pass), Error> {
        let (digitals, top) = (puts.iter().filter(|put| put.is_digital), induction.put.corridor[1]);
        let starts =
            Starts::at(digitals.map(|put| (self.side * put.strike).clamp(0.0, top)).chain([0.0]));
        let pass =
            induction.run(&timeline.reversed(-self.side, Event::Reflect), &starts, settings)?;
        let (tree, scale) = (&pass.tree, self.put.sign.abs());
        let beyond = tree.leaf(top).map_or(0.0, |leaf| leaf.panel[0]);
        let values = dispatch(Distribution { tree, side: self.side, scale, beyond, puts });

        // The start and the strike are rounded, and the value changes over about one step's deviation.
        let step = self.deviation * (timeline.dates[0].gap / self.put.maturity).sqrt();
        let (errors, ceiling) = (pass.errors, induction.ceiling);
        let with_errors = |(put, value): (&BoundedPut, f64)| {
            let moved = 2.0 * f64::EPSILON * (put.start.abs() + put.strike.abs());
            let positions = moved * ceiling * (1.0 + step.max(f64::MIN_POSITIVE).recip());
            let [error, floor] = [errors.total, errors.floor]
                .map(|error| VALUES_IN_A_PRICE * error + positions)
                .map(|error| if error > ceiling { ceiling } else { error });
            (Estimate::new(value.clamp(0.0, ceiling), error), floor)
        };
        Ok((puts.iter().zip(values).map(with_errors).collect(), pass))
    }
}

/// G at maturity, and the puts to be read from it.
struct Distribution<'a> {
    tree: &'a ValueTree,
    side: f64,
    /// The change in y for a unit of |ln S|.
    scale: f64,
    /// G past the roots.
    beyond: f64,
    puts: &'a [BoundedPut],
}

impl Distribution<'_> {
    /// The cell of G around u. There is none below 0 or past the roots, where G is constant.
    fn leaf(&self, u: f64) -> Option<&Node> {
        self.tree.leaf(u).filter(|_| u >= 0.0)
    }

    /// The probability of surviving and ending below y, at eight points `u` of the `leaf` around `from`.
    #[inline(always)]
    fn below<V: Lanes>(&self, leaf: Option<&Node>, from: f64, u: V) -> V {
        let survival = self.tree.nodes[0].panel[0];
        let above = match leaf {
            Some(leaf) => leaf.values(u),
            None => u.splat(if from < 0.0 { survival } else { self.beyond }),
        };
        if self.side > 0.0 { -above + survival } else { above }
    }

    /// The integral from `lower` to `strike` of the payoff's slope times the probability below y.
    #[inline(always)]
    fn integral<V: Lanes>(&self, lanes: V, lower: f64, strike: f64) -> f64 {
        let (nodes, weights) = (RULE.nodes().as_chunks().0, RULE.gauss().weights().as_chunks().0);
        let (mut from, last) = if self.side > 0.0 { (lower, strike) } else { (-strike, -lower) };
        let mut sum = lanes.splat(0.0);
        while from < last {
            let leaf = self.leaf(from);
            let edge = leaf.map_or(if from < 0.0 { 0.0 } else { last }, |leaf| leaf.cell.upper());
            let to = edge.min(last).min(from + WIDEST_INTERVAL * self.scale);
            for (nodes, weights) in nodes.iter().zip(weights) {
                let u = (lanes.load(nodes) + 1.0) * (0.5 * (to - from)) + from;
                let slope = ((u * self.side - strike) * self.scale.recip()).exp();
                let weights = slope * lanes.load(weights) * (0.5 * (to - from) / self.scale);
                sum = self.below(leaf, from, u).mul_add(weights, sum);
            }
            from = to;
        }
        sum.sum()
    }
}

impl Kernel for Distribution<'_> {
    type Output = Vec<f64>;

    /// A put is worth the integral of its payoff's slope times the probability below. Each strike
    /// carries on from the one before it.
    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Vec<f64> {
        let mut order: Vec<_> = (0..self.puts.len()).collect();
        order.sort_by(|&a, &b| self.puts[a].strike.total_cmp(&self.puts[b].strike));
        let (mut values, mut before) = (vec![0.0; order.len()], (f64::NEG_INFINITY, 0.0));
        for at in order {
            let BoundedPut { strike, is_digital, .. } = self.puts[at];
            if is_digital {
                let u = self.side * strike;
                values[at] = self.below(self.leaf(u), u, lanes.splat(u)).store()[0];
            } else {
                let own = self.integral(lanes, before.0.max(strike - DEPTH * self.scale), strike);
                values[at] = before.1 * ((before.0 - strike) / self.scale).exp() + own;
                before = (strike, values[at]);
            }
        }
        values
    }
}
