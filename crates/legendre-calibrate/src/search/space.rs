//! The coordinates that the search moves in.
//!
//! Each free parameter gets one axis on which a step of 1 is a large but sensible change. A
//! parameter bounded only below (a variance, a speed, an intensity) matters by its order of
//! magnitude, so its axis is logarithmic, from just below the bound so that the bound is reachable.

use legendre_pricer::charfn_models::Parameter;
use legendre_pricer::{Family, Model};
use nalgebra::DVector;

use crate::constraint::Constraint;
use crate::fit::Status;

/// A logarithmic axis starts this share of the typical width below the valid range.
const LOG_OFFSET: f64 = 0.01;

/// The typical values span this much of a linear axis.
const LINEAR_SPAN: f64 = 3.0;

/// A coordinate this close to its limit is on it: the difference is rounding.
const SNAP: f64 = 1e-12;

/// A point this close to the edge of the joint condition is reported as on it.
const TOUCH: f64 = 1e-4;

#[derive(Clone, Copy)]
enum Scale {
    Linear { unit: f64 },
    Log { origin: f64 },
}

impl Scale {
    fn of(parameter: &Parameter) -> Self {
        let (range, (low, high)) = (parameter.range(), parameter.typical());
        if range.lower().is_finite() && range.upper().is_infinite() {
            Self::Log { origin: range.lower() - LOG_OFFSET * (high - low) }
        } else {
            Self::Linear { unit: (high - low) / LINEAR_SPAN }
        }
    }

    fn coordinate(self, value: f64) -> f64 {
        match self {
            Self::Linear { unit } => value / unit,
            Self::Log { origin } => (value - origin).ln(),
        }
    }

    fn value(self, coordinate: f64) -> f64 {
        match self {
            Self::Linear { unit } => coordinate * unit,
            Self::Log { origin } => origin + coordinate.exp(),
        }
    }

    /// d value / d coordinate.
    fn slope(self, value: f64) -> f64 {
        match self {
            Self::Linear { unit } => unit,
            Self::Log { origin } => value - origin,
        }
    }
}

struct Axis {
    /// Which of the model's parameters this is.
    parameter: usize,
    scale: Scale,
    /// The constraint's ends, as coordinates.
    limits: (f64, f64),
}

/// The free parameters of a family, as a box of coordinates.
pub(crate) struct Space<'a> {
    family: Family,
    constraints: &'a [Constraint],
    axes: Vec<Axis>,
}

impl<'a> Space<'a> {
    pub(crate) fn new(family: Family, constraints: &'a [Constraint]) -> Self {
        let free = constraints.iter().enumerate().filter(|(_, constraint)| !constraint.is_fixed());
        let axes = free.map(|(parameter, constraint)| {
            let scale = Scale::of(&family.parameters()[parameter]);
            let limits = (scale.coordinate(constraint.lower), scale.coordinate(constraint.upper));
            Axis { parameter, scale, limits }
        });
        Self { family, constraints, axes: axes.collect() }
    }

    pub(crate) fn dimension(&self) -> usize {
        self.axes.len()
    }

    /// The end of axis `i` that lies in the sign of `direction`.
    pub(super) fn limit(&self, i: usize, direction: f64) -> f64 {
        if direction > 0.0 { self.axes[i].limits.1 } else { self.axes[i].limits.0 }
    }

    /// The nearest point of the box.
    pub(super) fn clamp(&self, mut x: DVector<f64>) -> DVector<f64> {
        for (x, &Axis { limits: (lower, upper), .. }) in x.iter_mut().zip(&self.axes) {
            if *x < lower + SNAP {
                *x = lower;
            } else if *x > upper - SNAP {
                *x = upper;
            }
        }
        x
    }

    /// The point of the box nearest to a model's parameter values.
    pub(crate) fn point(&self, values: &[f64]) -> DVector<f64> {
        let coordinates =
            self.axes.iter().map(|axis| axis.scale.coordinate(values[axis.parameter]));
        self.clamp(DVector::from_iterator(self.axes.len(), coordinates))
    }

    /// The point at the given `shares` of the way across each axis's typical values, after these
    /// are stretched about their middle by `stretch`. Where the bounds leave none, it is the way
    /// across the whole axis.
    pub(crate) fn typical_point(
        &self,
        shares: impl IntoIterator<Item = f64>,
        stretch: f64,
    ) -> DVector<f64> {
        let coordinates = self.axes.iter().zip(shares).map(|(axis, share)| {
            let (low, high) = self.family.parameters()[axis.parameter].typical();
            let (low, high) = (axis.scale.coordinate(low), axis.scale.coordinate(high));
            let extra = 0.5 * (stretch - 1.0) * (high - low);
            let (low, high) = ((low - extra).max(axis.limits.0), (high + extra).min(axis.limits.1));
            let (low, high) = if low < high { (low, high) } else { axis.limits };
            low + share * (high - low)
        });
        DVector::from_iterator(self.axes.len(), coordinates)
    }

    /// The model at the point of the box nearest to `x`, or why its joint condition fails.
    pub(crate) fn model(&self, x: &DVector<f64>) -> Result<Model, legendre_pricer::ModelError> {
        let mut values: Vec<f64> = self.constraints.iter().map(|c| c.lower).collect();
        for (axis, &x) in self.axes.iter().zip(x) {
            let Constraint { lower, upper } = self.constraints[axis.parameter];
            values[axis.parameter] = match x {
                x if x <= axis.limits.0 => lower,
                x if x >= axis.limits.1 => upper,
                x => axis.scale.value(x).clamp(lower, upper),
            };
        }
        self.family.model(&values)
    }

    /// Whether the model at `x` meets its joint condition.
    pub(super) fn admits(&self, x: &DVector<f64>) -> bool {
        self.model(x).is_ok()
    }

    /// What keeps the point `x` from moving along axis `i`.
    pub(crate) fn status(&self, x: &DVector<f64>, i: usize) -> Status {
        let is_walled = |shift: f64| {
            let mut moved = x.clone();
            moved[i] += shift;
            !self.admits(&moved)
        };
        match self.axes[i].limits {
            (lower, _) if x[i] <= lower => Status::AtLowerBound,
            (_, upper) if x[i] >= upper => Status::AtUpperBound,
            _ if is_walled(-TOUCH) || is_walled(TOUCH) => Status::AtJointBound,
            _ => Status::Free,
        }
    }

    /// For each axis, its parameter's position and d parameter / d coordinate at `model`.
    pub(crate) fn slopes(&self, model: &Model) -> Vec<(usize, f64)> {
        let slope = |axis: &Axis| axis.scale.slope(model.values()[axis.parameter]);
        self.axes.iter().map(|axis| (axis.parameter, slope(axis))).collect()
    }
}
