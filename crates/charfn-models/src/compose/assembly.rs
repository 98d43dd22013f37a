//! Independent pieces whose ln m add, each with some of the whole's values.
//!
//! A sum has a piece for each part. A block with lists is one piece, which has a value for every entry:
//! a parameter that stands for a whole list is several of its inputs.

use charfn_simd::{Block, ComplexBlock, LANES};

use super::recipe::Recipe;
use crate::model::{Inner, Numeraire};
use crate::transform::Transform;
use crate::{Cumulants, Family, Law, Model, ModelError, Strip};

/// The pieces after the first are evaluated on the stack, this many blocks at a time.
const CHUNK: usize = 12;

pub(super) struct Piece {
    pub(super) family: Family,
    /// For each of its values, where that stands among the whole's.
    pub(super) inputs: Vec<usize>,
}

impl Piece {
    /// This piece from a start date onwards, which is the whole's value at this index.
    pub(super) fn starting_at(mut self, index: usize, numeraire: Numeraire) -> Option<Self> {
        if !self.family.is_levy() {
            self.family = self.family.forward_start(numeraire)?;
            self.inputs.push(index);
        }
        Some(self)
    }

    /// Where each of its variables stands among the whole's. The last is the maturity.
    fn variables(&self, whole: Law<'_>) -> impl Iterator<Item = usize> {
        self.inputs.iter().copied().chain([whole.model().values().len()])
    }
}

pub(super) struct Assembly(pub(super) Vec<Piece>);

fn laws(whole: Law<'_>) -> impl Iterator<Item = Law<'_>> {
    whole.model().pieces().iter().map(move |piece| Law::new(piece, whole.maturity()))
}

fn add(sum: &mut ComplexBlock, term: &ComplexBlock) {
    for lane in 0..LANES {
        sum.re[lane] += term.re[lane];
        sum.im[lane] += term.im[lane];
    }
}

/// Adds up what each piece gives for one block at a time, and their errors with the sum's rounding.
fn add_with_errors(
    whole: Law<'_>,
    points: &[ComplexBlock],
    (sums, errors): (&mut [ComplexBlock], &mut [Block]),
    term: impl Fn(usize, Law<'_>, &[ComplexBlock], &mut [ComplexBlock], &mut [Block]),
) {
    for ((z, sum), error) in points.chunks(1).zip(sums).zip(errors) {
        (*sum, *error) = Default::default();
        for (index, law) in laws(whole).enumerate() {
            let (mut value, mut own) = ([ComplexBlock::default()], [Block::default()]);
            term(index, law, z, &mut value, &mut own);
            add(sum, &value[0]);
            for lane in 0..LANES {
                error[lane] += own[0][lane] + f64::EPSILON * sum.get(lane).l1_norm();
            }
        }
    }
}

impl Transform for Assembly {
    fn values(&self, whole: Law<'_>, points: &[ComplexBlock], logs: &mut [ComplexBlock]) {
        let (mut laws, mut terms) = (laws(whole), [ComplexBlock::default(); CHUNK]);
        laws.next().inspect(|first| first.sample(points, logs));
        for law in laws {
            for (points, logs) in points.chunks(CHUNK).zip(logs.chunks_mut(CHUNK)) {
                law.sample(points, &mut terms);
                logs.iter_mut().zip(&terms[..points.len()]).for_each(|(log, term)| add(log, term));
            }
        }
    }

    fn errors(
        &self,
        whole: Law<'_>,
        points: &[ComplexBlock],
        logs: &mut [ComplexBlock],
        errors: &mut [Block],
    ) {
        add_with_errors(whole, points, (logs, errors), |_, law, z, log, error| {
            law.sample_with_errors(z, log, error);
        });
    }

    fn gradients(
        &self,
        whole: Law<'_>,
        points: &[ComplexBlock],
        logs: &mut [ComplexBlock],
        gradients: &mut [ComplexBlock],
    ) {
        let width = whole.model().values().len() + 1;
        let count = points.len().min(logs.len()).min(gradients.len() / width);
        logs[..count].fill(ComplexBlock::default());
        gradients[..count * width].fill(ComplexBlock::default());
        for (piece, law) in self.0.iter().zip(laws(whole)) {
            let own_width = piece.inputs.len() + 1;
            let mut room = vec![ComplexBlock::default(); count * (1 + own_width)];
            let (terms, slopes) = room.split_at_mut(count);
            law.sample_with_gradients(points, terms, slopes);
            logs.iter_mut().zip(&*terms).for_each(|(log, term)| add(log, term));
            for (row, own) in gradients.chunks_mut(width).zip(slopes.chunks(own_width)) {
                piece.variables(whole).zip(own).for_each(|(at, slope)| add(&mut row[at], slope));
            }
        }
    }

    fn slope_errors(
        &self,
        whole: Law<'_>,
        points: &[ComplexBlock],
        direction: &[f64],
        slopes: &mut [ComplexBlock],
        errors: &mut [Block],
    ) {
        add_with_errors(whole, points, (slopes, errors), |index, law, z, slope, error| {
            let weight = |variable: usize| direction.get(variable).copied().unwrap_or(0.0);
            let own: Vec<_> = self.0[index].variables(whole).map(weight).collect();
            if own.iter().any(|&weight| weight != 0.0) {
                law.sample_slopes(z, &own, slope, error);
            }
        });
    }

    fn strip(&self, whole: Law<'_>, with_gradients: bool) -> Strip {
        let strips = laws(whole).map(|law| law.trusted_strip(with_gradients));
        strips.fold(Strip::WHOLE_LINE, Strip::intersection)
    }

    fn cost(&self, whole: Law<'_>) -> f64 {
        laws(whole).map(|law| law.cost()).sum()
    }

    fn inner(&self, values: &[f64], tolerance: f64) -> Inner {
        let model = |piece: &Piece| {
            let own = piece.inputs.iter().map(|&index| values[index]);
            Model::unchecked(piece.family, own.collect(), tolerance)
        };
        Inner::Parts(self.0.iter().map(model).collect())
    }

    fn check(&self, whole: &Model) -> Result<(), ModelError> {
        let outcome = whole.pieces().iter().try_for_each(Model::check);
        match (whole.family().recipe(), whole.family().condition()) {
            (Some(Recipe::Listed(_)), Some(condition)) if outcome.is_err() => {
                Err(ModelError::Condition { model: whole.to_string(), condition })
            }
            _ => outcome,
        }
    }

    fn check_maturity(&self, whole: Law<'_>) -> Result<(), ModelError> {
        whole.model().pieces().iter().try_for_each(|piece| piece.at(whole.maturity()).map(drop))
    }

    fn revival(&self, whole: Law<'_>, alpha: f64, omega: f64) -> f64 {
        laws(whole).map(|law| law.revival(alpha, omega)).sum()
    }

    fn cumulants(&self, whole: Law<'_>) -> Option<Cumulants> {
        let each = laws(whole).map(|law| law.cumulants());
        each.reduce(|a, b| Cumulants::new(a.c1 + b.c1, a.c2 + b.c2, a.c4 + b.c4))
    }

    fn forward_start(&self, whole: Family, numeraire: Numeraire) -> Option<Family> {
        let recipe = Recipe::Forward(whole, numeraire);
        recipe.pieces().map(|_| recipe.vital_family())
    }
}
