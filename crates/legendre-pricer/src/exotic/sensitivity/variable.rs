//! What a price can be differentiated in, and how far each such input may be moved.

use std::borrow::Cow;

use charfn_models::{Complex64, Parameter};
use charfn_simd::{ComplexBlock, LANES};

use super::stencil::{Placement, Stencil};
use crate::curves::TIME_ROUNDING;
use crate::{Curves, Family, Greek, Model};

/// A parameter near 0 changes a price over at least this fraction of its typical span.
const SPAN_FRACTION: f64 = 0.25;
/// The rate changes a price when it moves the forward by the law's deviation. A narrower law counts as
/// this wide, since most of its prices are smooth all the same.
const LEAST_DEVIATION: f64 = 0.01;
/// An American boundary also depends on the ratio of the rate to the yield. So the scale is at most this
/// many times the larger of them, or of the next constant.
const RATE_SCALES: f64 = 4.0;
const LEAST_RATE: f64 = 0.02;
/// A law whose transform has not died by this frequency has features narrower than a step may move it.
const ROUGH_FREQUENCY: f64 = 1e4;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Variable {
    /// The other dates of a schedule move in proportion. Dividends and curves stay.
    Maturity,
    /// The whole curve.
    Rate,
    Parameter(usize),
}

impl Variable {
    /// Those of theta, rho and each parameter, in the order of a row of Greeks.
    pub(crate) fn all(family: Family) -> impl Iterator<Item = Self> {
        let parameters = (0..family.parameters().len()).map(Self::Parameter);
        [Self::Maturity, Self::Rate].into_iter().chain(parameters)
    }

    /// The Greek that is the derivative in it.
    pub(crate) fn greek(self) -> Greek {
        match self {
            Self::Maturity => Greek::Theta,
            Self::Rate => Greek::Rho,
            Self::Parameter(index) => Greek::Parameter(index),
        }
    }
}

/// The inputs of a price that hold its variables.
#[derive(Clone, Copy)]
pub(crate) struct Variables<'a> {
    pub model: &'a Model,
    pub curves: &'a Curves,
    /// The dates that the contract names. The last is the maturity.
    pub times: &'a [f64],
    pub is_american: bool,
}

/// The same with one variable moved.
pub(crate) struct Moved<'a> {
    pub model: Cow<'a, Model>,
    pub curves: Curves,
    /// The new maturity, if that is the variable.
    pub maturity: Option<f64>,
}

/// How a variable may be moved.
pub(super) struct Freedom {
    /// The change over which a price may change by its own size.
    pub scale: f64,
    /// How far it can fall and rise before it leaves its range, or the price stops being smooth.
    room: [f64; 2],
    /// Its size, which sets its rounding.
    size: f64,
}

impl Freedom {
    /// That of a model's parameter, at its value.
    fn of_parameter(parameter: Parameter, value: f64) -> Self {
        let (range, (low, high)) = (parameter.range(), parameter.typical());
        let room = [value - range.lower(), range.upper() - value];
        // A price can change as fast as the end of a range is near.
        let ends = room.into_iter().filter(|&room| room > 0.0);
        let scale = ends.fold(value.abs().max(SPAN_FRACTION * (high - low)), f64::min);
        Self { scale, room, size: value.abs() }
    }

    /// Whether the variable can only fall, or only rise.
    pub(super) fn is_one_sided(&self) -> bool {
        self.room.iter().filter(|&&room| room > 0.0).count() == 1
    }

    /// A stencil with about this step, or a shorter one. The step is a power of two, so that the
    /// variable moves by exactly as much.
    pub(super) fn stencil(&self, step: f64) -> Option<Stencil> {
        let [below, above] = self.room;
        let (placement, sign, step) = match below.min(above) >= 3.0 * step {
            true => (Placement::Centre, 1.0, step),
            false => (
                Placement::End,
                if above >= below { 1.0 } else { -1.0 },
                step.min(below.max(above) / 5.0),
            ),
        };
        let step = step.log2().floor().exp2();
        (step.is_normal() && step > 4.0 * f64::EPSILON * self.size)
            .then_some(Stencil { step: sign * step, placement })
    }
}

impl<'a> Variables<'a> {
    fn maturity(self) -> f64 {
        self.times[self.times.len() - 1]
    }

    pub(super) fn freedom(self, variable: Variable) -> Freedom {
        let (Self { model, curves, times, is_american }, maturity) = (self, self.maturity());
        match variable {
            Variable::Maturity => {
                Freedom { scale: maturity, room: room_of_maturity(curves, times), size: maturity }
            }
            Variable::Rate => {
                let variance = model.at(maturity).map_or(0.0, |law| law.cumulants().c2);
                let scale = variance.sqrt().clamp(LEAST_DEVIATION, 1.0) / maturity;
                let [size, dividend] =
                    [curves.rate(), curves.dividend()].map(|c| c.rate(maturity).abs());
                let scale = if is_american {
                    scale.min(RATE_SCALES * size.max(dividend).max(LEAST_RATE))
                } else {
                    scale
                };
                Freedom { scale, room: [f64::INFINITY; 2], size }
            }
            Variable::Parameter(index) => {
                let (parameter, value) =
                    (model.family().parameters()[index], model.values()[index]);
                let freedom = Freedom::of_parameter(parameter, value);
                match freedom.room.contains(&0.0) && !self.has_slope(index) {
                    true => Freedom { room: [0.0; 2], ..freedom },
                    false => freedom,
                }
            }
        }
    }

    /// Whether the model's formula knows its slope in a parameter. At the end of a range it may not, as for
    /// σ^α at 0 with α near 1, and differences from one side would not show it.
    fn has_slope(self, index: usize) -> bool {
        // Every strip holds z = ½.
        let half = ComplexBlock { re: [0.5; LANES], im: [0.0; LANES] };
        self.model.at(self.maturity()).is_ok_and(|law| law.derivative_errors(half, index)[0] < 1.0)
    }

    /// Whether the law at the first date has an atom, a pole or an edge, or nearly so.
    pub(super) fn has_rough_law(self) -> bool {
        self.model.at(self.times[0]).is_ok_and(|law| {
            let log = law.log_mgf(Complex64::new(0.5, ROUGH_FREQUENCY)).re;
            log + law.revival(0.5, ROUGH_FREQUENCY) > f64::EPSILON.ln()
        })
    }

    /// The inputs with a variable moved, unless that makes the model invalid.
    pub(super) fn moved(self, variable: Variable, change: f64) -> Option<Moved<'a>> {
        let mut moved =
            Moved { model: Cow::Borrowed(self.model), curves: self.curves.clone(), maturity: None };
        match variable {
            Variable::Maturity => moved.maturity = Some(self.maturity() + change),
            Variable::Rate => moved.curves = self.curves.with_rates_shifted(change),
            Variable::Parameter(index) => {
                let mut values = self.model.values().to_vec();
                values[index] += change;
                moved.model = Cow::Owned(self.model.family().model(&values).ok()?);
            }
        }
        Some(moved)
    }
}

/// How far the maturity can fall and rise before a date passes a dividend or a point of a curve.
///
/// A date on a dividend comes after it, and so can only rise. One on a point of a curve has the rates
/// before it, and so falls, unless another date must rise.
fn room_of_maturity(curves: &Curves, times: &[f64]) -> [f64; 2] {
    let maturity = times[times.len() - 1];
    let narrow = |[below, above]: [f64; 2], (mark, tie): (f64, f64)| {
        let after = times.partition_point(|&time| time < mark + tie * TIME_ROUNDING * maturity);
        let room = |time: f64| {
            let is_on = (time - mark).abs() <= TIME_ROUNDING * maturity;
            if is_on { 0.0 } else { maturity * (mark / time - 1.0).abs() }
        };
        let earlier = after.checked_sub(1).map(|at| times[at]);
        [
            times.get(after).map_or(below, |&time| below.min(room(time))),
            earlier.map_or(above, |time| above.min(room(time))),
        ]
    };
    let dividends = curves.cash_dividends().iter().map(|dividend| (dividend.0, -1.0));
    let room = dividends.fold([maturity, f64::INFINITY], narrow);
    let tie = if room[0] == 0.0 { -1.0 } else { 1.0 };
    curves.knots().map(|knot| (knot, tie)).fold(room, narrow)
}
