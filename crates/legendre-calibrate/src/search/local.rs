//! Levenberg-Marquardt in its trust-region form, within bounds.
//!
//! Prices are computed only as accurately as the residuals deserve, so the loss is slightly noisy.
//! A step's gain is therefore judged with the noise added to both the actual and the predicted
//! fall, which trusts the Jacobian once the two can no longer be told apart (Conn, Gould and Toint,
//! *Trust-Region Methods*).
//!
//! JᵀJ leaves out the curvature of the residuals themselves, and so converges only linearly to a fit
//! that is not exact. Once the loss falls slowly, it is corrected along the last step (after Fletcher
//! and Xu, *Hybrid methods for nonlinear least squares*, 1987).

use nalgebra::{DMatrix, DVector};

use super::space::Space;
use super::step::Quadratic;
use crate::objective::{Objective, Residuals};

/// The trust radius starts at a large but sensible [step](super::space), and grows to a few.
const FIRST_RADIUS: f64 = 1.0;
const MAX_RADIUS: f64 = 4.0;

/// A step is taken if the loss falls by this share of the predicted fall; below `POOR_GAIN` the
/// radius shrinks, and above `GOOD_GAIN` it grows.
const LEAST_GAIN: f64 = 1e-3;
const POOR_GAIN: f64 = 0.25;
const GOOD_GAIN: f64 = 0.75;
const SHRINK: f64 = 0.4;
const GROW: f64 = 2.0;

/// The accuracy in volatility of the first evaluation, and the finest ever asked for.
const COARSEST: f64 = 1e-4;
const FINEST: f64 = 1e-10;

/// Prices need only be so accurate that their noise is about this share of the fall that a step promises.
const NOISE_SHARE: f64 = 1e-2;
/// The curvature is corrected after a step that lowers the loss by less than this share.
const SLOW_FALL: f64 = 0.02;

/// A search that has lowered the error in volatility by less than `CREEP` over this many steps is
/// creeping along a valley that the quotes do not resolve, and has converged.
const CREEP_STEPS: usize = 10;
const CREEP: f64 = 1e-7;

/// When a descent stops, and how accurately it has priced by then.
#[derive(Clone, Copy)]
pub(super) struct Stopping {
    /// Stop when the next step promises less than this share of the loss.
    pub(super) tolerance: f64,
    /// In the end, price to this share of the root-mean-square error in volatility.
    pub(super) accuracy: f64,
    pub(super) max_steps: usize,
}

/// Where a search ended.
#[derive(Clone)]
pub(crate) struct Descent {
    pub(crate) x: DVector<f64>,
    pub(crate) loss: f64,
    /// JᵀJ, in coordinates.
    pub(crate) curvature: DMatrix<f64>,
    pub(crate) converged: bool,
    pub(crate) steps: usize,
    /// Whether the limit on work stopped it, or stopped any part of the search that it ends.
    pub(crate) is_cut_short: bool,
}

/// A point with its loss to second order.
struct Station {
    x: DVector<f64>,
    residuals: Residuals,
    quadratic: Quadratic,
}

impl Station {
    /// Prices the quotes at `x`, and adds the `work` of that whether or not it succeeds.
    fn at(
        objective: &Objective,
        space: &Space,
        x: DVector<f64>,
        accuracy: f64,
        work: &mut u64,
    ) -> Option<Self> {
        let model = space.model(&x).ok()?;
        let slopes = space.slopes(&model);
        let (residuals, own) = objective.residuals(&model, &slopes, accuracy);
        *work += own;
        let residuals = residuals?;
        let Residuals { values, jacobian, .. } = &residuals;
        let quadratic =
            Quadratic { gradient: jacobian.tr_mul(values), hessian: jacobian.tr_mul(jacobian) };
        Some(Self { x, residuals, quadratic })
    }
}

/// Descends from `start`, and takes no step once it has done the `work_limit`. It gives where it ended,
/// unless the quotes cannot be priced at the start, and its work.
pub(super) fn descend(
    objective: &Objective,
    space: &Space,
    start: DVector<f64>,
    stopping: Stopping,
    work_limit: u64,
) -> (Option<Descent>, u64) {
    let mut work = 0;
    let Some(mut here) = Station::at(objective, space, start, COARSEST, &mut work) else {
        return (None, work);
    };
    let mut errors = vec![here.residuals.vol_error];
    let mut quadratic = here.quadratic.clone();
    let mut radius = FIRST_RADIUS;
    let mut blocked = false;
    let (mut steps, mut is_cut_short) = (0, false);

    let converged = loop {
        let loss = here.residuals.loss();
        let step = quadratic.step(space, &here.x, radius);
        let predicted = quadratic.fall(&step);
        let creeping = errors
            .iter()
            .nth_back(CREEP_STEPS)
            .is_some_and(|old| old - here.residuals.vol_error < CREEP);
        if creeping || predicted <= stopping.tolerance * loss + objective.loss_at_vol_error(FINEST)
        {
            break !blocked;
        }
        if steps == stopping.max_steps {
            break false;
        }
        if work >= work_limit {
            is_cut_short = true;
            break false;
        }
        steps += 1;

        let expected_error = here.residuals.vol_error * (1.0 - predicted / loss).max(0.0).sqrt();
        let share = stopping.accuracy.max(NOISE_SHARE * predicted / loss);
        let accuracy = (share * expected_error).clamp(FINEST, COARSEST);
        let there =
            Station::at(objective, space, space.clamp(&here.x + &step), accuracy, &mut work);
        let gain = there.as_ref().map_or(0.0, |there| {
            let noise = here.residuals.noise + there.residuals.noise;
            (loss - there.residuals.loss() + noise) / (predicted + noise)
        });
        if gain < POOR_GAIN {
            radius = SHRINK * step.norm();
            blocked = there.is_none();
        } else if gain > GOOD_GAIN {
            radius = radius.max(GROW * step.norm()).min(MAX_RADIUS);
            blocked &= step.norm() > SHRINK * radius;
        }
        if let Some(there) = there.filter(|_| gain > LEAST_GAIN) {
            errors.push(there.residuals.vol_error);
            quadratic = there.quadratic.clone();
            if predicted < SLOW_FALL * loss {
                quadratic.correct(&step, &here.quadratic.gradient);
            }
            here = there;
        }
    };
    let (loss, curvature) = (here.residuals.loss(), here.quadratic.hessian);
    (Some(Descent { x: here.x, loss, curvature, converged, steps, is_cut_short }), work)
}
