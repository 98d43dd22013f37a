//! Answers integrals against one law: whole, or else as a sum over the number of normal jumps.

use super::integral::{Column, keep_sharper};
use super::inverter::{Ending, Invert, inverter};
use super::{Effort, Integral, Kernel, Law};
use crate::stress::number::{Dual, Number, Precise, Real, Wide};

/// A result that errs by more than this share of its scale may be drowned by the jumps' swell.
const SWAMPED: f64 = 1e-9;
/// The sum over jumps ends where the weights are this share of the least aim, over its scale. The
/// margin is for Greeks, whose terms are not bounded by the weights.
const WEIGHT_SHARE: f64 = 1e-6;
/// Or else where they are this small.
const LEAST_WEIGHT: f64 = 1e-40;

pub(crate) struct Oracle {
    law: Law,
    effort: Effort,
    is_certain: bool,
    whole: Box<dyn Invert>,
    /// The law given each number of jumps, as far as it has been needed.
    parts: Vec<Box<dyn Invert>>,
}

impl Oracle {
    pub(crate) fn new(law: Law, effort: Effort) -> Self {
        let law = law.limited(effort);
        Self {
            whole: inverter(&law, effort),
            is_certain: law.is_certain(None),
            law,
            effort,
            parts: Vec::new(),
        }
    }

    /// Each column's result.
    pub(crate) fn values(&mut self, integral: &Integral) -> Vec<Precise> {
        if !self.is_certain {
            return self.invert(integral);
        }
        // Where X is 0 for sure the contour can go to infinity, which leaves only the residues. A
        // digital that is struck on the atom pays half.
        let nothing = vec![Precise::ZERO; integral.columns.len()];
        let [left, right] = [-1.0, 2.0].map(|alpha| integral.finish(alpha, &nothing));
        let (k, is_price) = (integral.k, integral.kernel != Kernel::Point);
        let value = |(index, &column): (usize, &Column)| {
            if !self.law.is_certain(column.variable) {
                self.invert(&Integral { columns: vec![column], ..*integral })[0]
            } else if k.re.abs() > k.radius {
                if k.re > Wide::ZERO { right[index] } else { left[index] }
            } else if k.is_zero() && is_price && column.polynomial[1..].iter().all(|c| c.is_zero())
            {
                (left[index] + right[index]) * 0.5
            } else {
                Precise::UNKNOWN
            }
        };
        integral.columns.iter().enumerate().map(value).collect()
    }

    fn invert(&mut self, integral: &Integral) -> Vec<Precise> {
        let (mut results, ending) = self.whole.invert(integral);
        // A dispute gets the sum whenever its aim is missed.
        let swamped = if self.effort == Effort::Sure { 0.0 } else { SWAMPED };
        let is_swamped = |(result, column): (&Precise, &Column)| {
            result.radius.to_f64() > column.aim.max(swamped * column.scale.size())
        };
        if (ending != Ending::Converged || results.iter().zip(&integral.columns).any(is_swamped))
            && let Some(sums) = self.sum_over_jumps(integral)
        {
            keep_sharper(&mut results, &sums);
        }
        results
    }

    /// Jumps of nearly one size leave no contour on which the integrand decays. Given that there are
    /// n of them, they only add to the variance, and shift X by n ln E e^J less the compensator.
    fn sum_over_jumps(&mut self, integral: &Integral) -> Option<Vec<Precise>> {
        let most_terms = if self.effort == Effort::Wide { 40 } else { 600 };
        let columns = &integral.columns;
        let jumps: Vec<_> = columns
            .iter()
            .map(|column| self.law.jumps::<Wide>(column.variable))
            .collect::<Option<_>>()?;
        let mut weights = Vec::from_iter(jumps.iter().map(|jumps| (-jumps.expected).exp()));
        let shift = |index: usize, count: usize| {
            jumps[index].log_mean() * count as f64 - jumps[index].compensator()
        };
        let expected = jumps[0].expected.value;
        let most_expected = expected.size() * jumps[0].log_mean().exp().size().max(1.0);
        if 2.0 * most_expected > most_terms as f64 {
            return None;
        }
        let least_aim = columns.iter().map(|c| c.aim / c.scale.size()).fold(1.0, f64::min);

        let mut sums = vec![Precise::ZERO; columns.len()];
        for count in 0..most_terms {
            // The weight in cash and in the asset. Past twice the mean, it bounds half of the rest.
            let k = integral.k - shift(0, count).value;
            let weight = weights[0].value.bound() * ((-k).exp() + 1.0).bound();
            let is_negligible = weight.to_f64() < LEAST_WEIGHT.max(WEIGHT_SHARE * least_aim);
            if is_negligible && count as f64 > 2.0 * most_expected + 1.0 {
                let rest = |column: &Column| weight * (column.scale / WEIGHT_SHARE.sqrt()).bound();
                return Some(
                    sums.iter().zip(columns).map(|(sum, c)| sum.widened(rest(c))).collect(),
                );
            }
            if count == self.parts.len() {
                self.parts.push(inverter(&self.law.given_jumps(count), self.effort));
            }
            let parts = (0..columns.len())
                .flat_map(|index| part(columns[index], weights[index], shift(index, count)));
            let part = Integral { k, columns: parts.collect(), ..*integral };
            for (sum, pair) in sums.iter_mut().zip(self.parts[count].invert(&part).0.chunks(2)) {
                *sum = *sum + pair[0] + pair[1];
            }
            if !sums.iter().any(|sum| sum.is_known()) {
                break;
            }
            for (weight, jumps) in weights.iter_mut().zip(&jumps) {
                *weight = *weight * jumps.expected / (count + 1) as f64;
            }
        }
        None
    }
}

/// A column's share of one term, by the product rule: through the law, and through its weight.
fn part(column: Column, weight: Dual<Precise>, shift: Dual<Precise>) -> [Column; 2] {
    /// About the number of terms that share the error.
    const TERMS: f64 = 32.0;
    let (Column { scale, polynomial: [constant, linear, quadratic], .. }, aim) =
        (column, column.aim / TERMS);
    let polynomial = [constant, linear + shift.slope, quadratic];
    [
        Column { scale: scale * weight.value, polynomial, aim, ..column },
        Column::plain(scale * weight.slope, aim),
    ]
}
