//! When an American option can be worth exercising, and what waiting then costs.

use crate::curves::Period;
use crate::exotic::induction::Induction;

/// A period, or a part of one, in all of which or in none of which exercise can pay.
#[derive(Clone, Copy, Debug)]
pub(super) struct ExerciseInterval {
    pub period: Period,
    /// The most that waiting costs in a year, as a fraction of the unit. It is 0 if exercise cannot be
    /// better than at the end.
    pub interest: f64,
}

impl ExerciseInterval {
    pub(super) fn pays(&self) -> bool {
        self.interest > 0.0
    }
}

/// The intervals from today to maturity. Waiting through those that do not pay loses at most
/// `negligible`.
///
/// A put is not exercised while the interest until the next dividend is less than that dividend,
/// unless the asset may by then be worth less than the dividend. That is judged by how far it can
/// `fall` with a probability.
pub(super) fn intervals(
    induction: &Induction,
    negligible: f64,
    fall: impl Fn(f64) -> f64,
) -> Vec<ExerciseInterval> {
    let Induction { put, curves, periods, ceiling, .. } = induction;
    let dividends = curves.paid_by(put.maturity);
    let paid = dividends.iter().map(|dividend| dividend.1).sum::<f64>() / put.origin;
    let is_solvent = put.sign > 0.0 && paid > 0.0 && {
        let setback =
            |period: &Period| induction.drift(period).min(0.0) * (period.end - period.start);
        let setback = periods.iter().map(setback).sum::<f64>() / put.maturity;
        put.start - fall(negligible / (paid * ceiling).max(1.0)) + setback > paid.ln()
    };
    let (mut intervals, mut credit) = (Vec::new(), 0.0);
    for &period in periods.iter().rev() {
        // What the next dividend is worth to the holder today, less the interest until it.
        let due = &curves.paid_by(period.end)[curves.paid_by(period.start).len()..];
        if let Some(&(time, cash)) = due.first().filter(|_| is_solvent) {
            credit = cash / put.origin * curves.discount(time);
        }
        let (earned, lost) = put.yields(&period);
        let interest =
            if put.exercises_in(&period) { (earned.abs() + lost.abs()) * ceiling } else { 0.0 };
        let cost = (earned.max(0.0) - lost.min(0.0)) * ceiling;
        let idle =
            if interest > 0.0 && credit > 0.0 { period.end - credit / cost } else { period.end };
        if idle <= period.start {
            intervals.push(ExerciseInterval { period, interest: 0.0 });
        } else {
            let waiting = Period { start: idle, is_ex_dividend: false, ..period };
            intervals.extend(
                (idle < period.end).then_some(ExerciseInterval { period: waiting, interest: 0.0 }),
            );
            intervals.push(ExerciseInterval { period: Period { end: idle, ..period }, interest });
        }
        credit -= cost * (period.end - period.start);
    }
    intervals.reverse();
    intervals
}
