//! From damped sums to money: undoes the damping, adds the poles, and judges each error.

use charfn_simd::{Kernel, LANES, Lanes, Mask, dispatch};

use super::Outcome;
use super::setting::{Carry, Setting};
use crate::engine::{Inversion, StrikeBlock, Sum, Transform, Window};
use crate::{Error, Estimate};

/// Results smaller than this share of their unit may have underflowed on the way.
const UNDERFLOW: f64 = 1e-290;

const UNRESOLVED: Error = Error::Undefined {
    reason: "the Fourier integral does not converge in double precision at these inputs",
};

/// The outcomes, a row of columns for each contract, and whether all are within tolerance.
pub(super) fn assemble(
    setting: &Setting<'_>,
    transform: Transform,
    window: &Window,
    inversion: Inversion,
) -> (Vec<Outcome>, bool) {
    dispatch(Assemble { setting, transform, window, inversion })
}

/// How much of the residue at a pole a call and a put need, and the rounding error of that.
///
/// A call's contour lies right of both poles, and a put's left of both. Moving ours there crosses
/// the poles in between. Even sampling also adds 1/(e^(|α − pole|L) − 1) of each residue.
#[derive(Clone, Copy)]
struct PoleWeights {
    call: f64,
    put: f64,
    error: f64,
}

impl PoleWeights {
    fn new(pole: f64, inversion: &Inversion) -> Self {
        let distance = inversion.alpha - pole;
        let exponent = distance.abs() * inversion.period;
        let share = 1.0 / exponent.exp_m1();
        let error = if share > 0.0 { share * exponent * 4.0 * f64::EPSILON } else { 0.0 };
        if distance > 0.0 {
            Self { call: -share, put: -1.0 - share, error }
        } else {
            Self { call: 1.0 + share, put: share, error }
        }
    }
}

struct Assemble<'a> {
    setting: &'a Setting<'a>,
    transform: Transform,
    window: &'a Window,
    inversion: Inversion,
}

impl Kernel for Assemble<'_> {
    type Output = (Vec<Outcome>, bool);

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Self::Output {
        let Self { setting, transform, window, mut inversion } = self;
        let (carry, columns) = (&setting.carry, setting.columns());
        let weights = [0.0, 1.0].map(|pole| PoleWeights::new(pole, &inversion));
        undamp(lanes, setting, transform, window, &mut inversion);

        let mut misses = Vec::new();
        for column in 0..columns {
            let unit = carry.unit(transform);
            let fixed = unit * inversion.aliasing.of(column) + (unit + 1.0) * UNDERFLOW;
            let (residues, at_poles) =
                (transform.residues(), setting.multipliers[column].at_poles());
            let sizes = setting.multipliers[column].sizes_at_poles();
            let (allowance, factor) =
                (setting.allowance(transform, column), setting.scales[column]);
            for (block, strikes) in window.blocks.iter().enumerate() {
                let sum = &mut inversion.sums[block * columns + column];
                let (mut value, mut error) =
                    (lanes.load(&sum.value), lanes.load(&sum.error) + fixed);
                let (side, amounts) =
                    (lanes.load(&strikes.side), amounts(lanes, carry, transform, strikes));
                for pole in 0..2 {
                    let PoleWeights { call, put, error: weight_error } = weights[pole];
                    let weight = V::select(lanes.lt(side), lanes.splat(call), lanes.splat(put));
                    let residue = amounts[pole] * (residues[pole] * at_poles[pole]);
                    value = weight.mul_add(residue, value);
                    let size = amounts[pole] * (residues[pole].abs() * sizes[pole]);
                    error = size.mul_add(weight.abs() * carry.rounding + weight_error, error);
                }
                // Left of the poles, the integral of a digital is minus its put.
                if transform != Transform::Vanilla {
                    value = value * side;
                }
                if column == 0 {
                    let [least, most] = arbitrage_bounds(transform, side, amounts);
                    if (value.lt(least) | most.lt(value)).any() {
                        (value, error) =
                            confine(value, error, [least, most], carry.rounding, amounts);
                    }
                }

                let allowed = allowance.at((value.abs() - error).max(lanes));
                let met = error.le(allowed) & value.abs().le(lanes.splat(f64::MAX));
                if !met.all() {
                    misses.push((
                        block * LANES * columns + column,
                        met.bits(),
                        (allowed * factor).store(),
                    ));
                }
                // Adding 0 turns −0 into 0.
                *sum =
                    Sum { value: (value * factor + 0.0).store(), error: (error * factor).store() };
            }
        }

        let mut outcomes = transpose(&inversion.sums, columns);
        for &(first, met, allowed) in &misses {
            mark_misses(&mut outcomes[first..], columns, met, allowed);
        }
        outcomes.truncate(window.len * columns);
        (outcomes, misses.is_empty())
    }
}

/// Multiplies each sum by m(α) e^((s − α)k) and the unit of money.
#[inline(always)]
fn undamp<V: Lanes>(
    lanes: V,
    setting: &Setting<'_>,
    transform: Transform,
    window: &Window,
    inversion: &mut Inversion,
) {
    let (unit, exponent) =
        (setting.carry.unit(transform), setting.integrand(transform).exponent(inversion.alpha));
    let log_scale = lanes.splat(inversion.log_scale);
    let least_error = setting.carry.rounding + 2.0 * f64::EPSILON * inversion.log_scale.abs();
    for (strikes, sums) in
        window.blocks.iter().zip(inversion.sums.chunks_exact_mut(setting.columns()))
    {
        let scale = lanes.load(&strikes.k).mul_add(lanes.splat(exponent), log_scale).exp() * unit;
        let scale_error = lanes.load(&strikes.k_error) * exponent.abs() + least_error;
        for sum in sums {
            let value = lanes.load(&sum.value);
            let error = value.abs().mul_add(scale_error, lanes.load(&sum.error));
            *sum = Sum { value: (value * scale).store(), error: (error * scale).store() };
        }
    }
}

/// From blocks of strikes to a row for each contract.
#[inline(always)]
fn transpose(sums: &[Sum], columns: usize) -> Vec<Outcome> {
    let cell = |sum: &Sum, lane: usize| Ok(Estimate::new(sum.value[lane], sum.error[lane]));
    let mut outcomes = Vec::with_capacity(sums.len() * LANES);
    for sums in sums.chunks_exact(columns) {
        if let [price] = sums {
            outcomes.extend((0..LANES).map(|lane| cell(price, lane)));
            continue;
        }
        for lane in 0..LANES {
            outcomes.extend(sums.iter().map(|sum| cell(sum, lane)));
        }
    }
    outcomes
}

/// Today's value of what the poles at 0 and 1 stand for: the cash, and the asset.
#[inline(always)]
fn amounts<V: Lanes>(
    lanes: V,
    carry: &Carry,
    transform: Transform,
    strikes: &StrikeBlock,
) -> [V; 2] {
    let cash =
        if transform == Transform::Cash { lanes.splat(1.0) } else { lanes.load(&strikes.strike) };
    [cash * carry.cash, lanes.splat(carry.asset)]
}

/// The least and the most that a price can be under any model.
#[inline(always)]
fn arbitrage_bounds<V: Lanes>(transform: Transform, side: V, [cash, asset]: [V; 2]) -> [V; 2] {
    let zero = side.splat(0.0);
    match transform {
        Transform::Vanilla => {
            [((asset - cash) * side).max(zero), V::select(zero.lt(side), asset, cash)]
        }
        Transform::Cash => [zero, cash],
        Transform::Asset => [zero, asset],
    }
}

/// Moves a price inside its bounds, which brings it closer to the exact one. A price that lies
/// further out than its error proves that error wrong, and gets an infinite one.
#[inline(always)]
fn confine<V: Lanes>(
    value: V,
    error: V,
    [least, most]: [V; 2],
    rounding: f64,
    [cash, asset]: [V; 2],
) -> (V, V) {
    let confined = V::select(value.lt(least), least, V::select(most.lt(value), most, value));
    let (moved, zero) = ((confined - value).abs(), value.splat(0.0));
    // A bound other than 0 has been rounded, and is no larger than the amounts it is made of.
    let bound_error = V::select(
        zero.lt(moved) & zero.lt(confined),
        (cash.min(asset) * 2.0).min(most * 2.0).max(confined) * rounding,
        zero,
    );
    let consistent = moved.le(error + bound_error);
    (confined, V::select(consistent, error.max(bound_error), value.splat(f64::INFINITY)))
}

#[cold]
fn mark_misses(cells: &mut [Outcome], stride: usize, met: u8, allowed: [f64; LANES]) {
    for lane in (0..LANES).filter(|lane| met & (1 << lane) == 0) {
        let cell = &mut cells[lane * stride];
        *cell = cell.and_then(|best| {
            let known = best.value().is_finite() && best.error().is_finite();
            Err(if known {
                Error::Tolerance { best, tolerance: allowed[lane] }
            } else {
                UNRESOLVED
            })
        });
    }
}
