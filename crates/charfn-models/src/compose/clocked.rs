//! A Lévy model on a clock.

use std::array::from_fn;

use charfn_simd::{Block, ComplexBlock, dispatch};
use num_complex::Complex64;

use super::clock::Clock;
use super::compensator::Compensator;
use super::on_clock::{Errors, Gradients, Slope, Timing, Values};
use crate::model::Inner;
use crate::transform::Transform;
use crate::{Family, Law, Model, ModelError, Strip};

/// A law that revives anywhere does so at this frequency, but for a coincidence to the last digit.
const TRIAL_FREQUENCY: f64 = 1.0;

pub(super) struct Clocked {
    pub(super) levy: Family,
    pub(super) clock: Clock,
}

impl Clocked {
    fn compensator(&self) -> Compensator {
        self.levy.0.compensator.expect("only a Lévy formula is put on a clock")
    }

    /// The Lévy model at one year, and the rest.
    fn split<'a>(&self, law: Law<'a>) -> (Law<'a>, Timing) {
        let (levy, values) = (&law.model().pieces()[0], law.model().values());
        let variable = |index| values.get(levy.values().len() + index).copied();
        let variables = from_fn(|index| variable(index).unwrap_or(law.maturity()));
        let drift = self.compensator().value(levy.values());
        (Law::new(levy, 1.0), Timing { clock: self.clock, variables, drift })
    }
}

impl Transform for Clocked {
    fn values(&self, law: Law<'_>, points: &[ComplexBlock], logs: &mut [ComplexBlock]) {
        let (levy, timing) = &self.split(law);
        levy.sample(points, logs);
        dispatch(Values { timing, points, logs });
    }

    fn errors(
        &self,
        law: Law<'_>,
        points: &[ComplexBlock],
        logs: &mut [ComplexBlock],
        errors: &mut [Block],
    ) {
        let (levy, timing) = &self.split(law);
        levy.sample_with_errors(points, logs, errors);
        dispatch(Errors(Values { timing, points, logs }, errors));
    }

    fn gradients(
        &self,
        law: Law<'_>,
        points: &[ComplexBlock],
        logs: &mut [ComplexBlock],
        gradients: &mut [ComplexBlock],
    ) {
        let ((levy, timing), points) = (&self.split(law), &points[..points.len().min(logs.len())]);
        let drift_slopes = self.compensator().gradient(levy.model().values());
        let mut slopes = vec![ComplexBlock::default(); points.len() * drift_slopes.len()];
        levy.sample_with_gradients(points, logs, &mut slopes);
        dispatch(Gradients { timing, points, levy: [logs, &slopes, &drift_slopes], gradients });
        dispatch(Values { timing, points, logs });
    }

    fn slope_errors(
        &self,
        law: Law<'_>,
        points: &[ComplexBlock],
        direction: &[f64],
        slopes: &mut [ComplexBlock],
        errors: &mut [Block],
    ) {
        let (levy, timing) = &self.split(law);
        let (own, rest) = direction.split_at(direction.len().min(levy.model().values().len()));
        let weights = from_fn(|index| rest.get(index).copied().unwrap_or(0.0));
        let drift_slope = self.compensator().slope(levy.model().values(), own);
        for ((z, slope), error) in points.chunks(1).zip(slopes).zip(errors) {
            let (mut logs, mut sizes) = ([ComplexBlock::default(); 2], [Block::default(); 2]);
            levy.sample_with_errors(z, &mut logs, &mut sizes);
            levy.sample_slopes(z, own, &mut logs[1..], &mut sizes[1..]);
            let levy = [(logs[0], sizes[0]), (logs[1], sizes[1]), drift_slope];
            (*slope, *error) = dispatch(Slope { timing, weights, points: &z[0], levy });
        }
    }

    /// ψ is convex, so it is below the clock's explosion on an interval.
    fn strip(&self, law: Law<'_>, with_gradients: bool) -> Strip {
        let (levy, Timing { variables, drift, .. }) = self.split(law);
        let (outer, limit) = (levy.trusted_strip(with_gradients), self.clock.explosion(&variables));
        if limit == f64::INFINITY {
            return outer;
        }
        outer.narrowed(|z| {
            outer.contains(z) && levy.log_mgf(z.into()).re + z * drift.0.re[0] < limit
        })
    }

    fn cost(&self, law: Law<'_>) -> f64 {
        Law::new(&law.model().pieces()[0], 1.0).cost() + 1.0
    }

    fn inner(&self, values: &[f64], tolerance: f64) -> Inner {
        let own = values[..self.levy.parameters().len()].to_vec();
        Inner::Parts(Box::new([Model::unchecked(self.levy, own, tolerance)]))
    }

    fn check(&self, model: &Model) -> Result<(), ModelError> {
        let levy = &model.pieces()[0];
        levy.check()?;
        if self.compensator().value(levy.values()).0.get(0).is_finite() {
            return Ok(());
        }
        let condition = "the Lévy exponent that runs on the clock is finite";
        Err(ModelError::Condition { model: model.to_string(), condition })
    }

    fn check_maturity(&self, law: Law<'_>) -> Result<(), ModelError> {
        let Timing { variables, drift, .. } = self.split(law).1;
        if drift.0.re[0] < self.clock.explosion(&variables) {
            return Ok(());
        }
        let condition = "a shorter maturity, a calmer clock, or less drift on it";
        Err(ModelError::NoForward { model: law.model().to_string(), condition })
    }

    /// Where the Lévy model's jumps are a mixture of exponentials, so are those of the whole, since both
    /// clocks' are: it then never revives. Otherwise |E e^(ψY)| ≤ E e^(Y Re ψ), which rises with Re ψ.
    fn revival(&self, law: Law<'_>, alpha: f64, omega: f64) -> f64 {
        let levy = Law::new(&law.model().pieces()[0], 1.0);
        let own = levy.revival(alpha, omega);
        if own == 0.0 && levy.revival(alpha, TRIAL_FREQUENCY) == 0.0 {
            return 0.0;
        }
        let (z, timing) = (Complex64::new(alpha, omega), &self.split(law).1);
        let log = levy.log_mgf(z);
        let points = &ComplexBlock::pack(&[z, alpha.into()]);
        let logs = &mut ComplexBlock::pack(&[log, (log.re + own).into()]);
        dispatch(Values { timing, points, logs });
        let revival = logs[0].re[1] - logs[0].re[0];
        if revival < 0.0 { 0.0 } else { revival }
    }
}
