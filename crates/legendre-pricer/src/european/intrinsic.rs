//! Prices when nothing is random: at zero maturity or zero volatility.

use charfn_simd::LANES;

use super::Outcome;
use super::assemble::assemble;
use super::setting::Setting;
use crate::engine::{self, Aims, Inversion, Sum, Transform, Window};
use crate::{Error, Estimate};

const ON_THE_KINK: Error =
    Error::Undefined { reason: "without volatility, the price has no derivative at the forward" };

/// The discounted intrinsic values, and their Greeks.
pub(super) fn solve(
    setting: &Setting<'_>,
    transform: Transform,
    window: &Window,
    aims: Aims,
) -> Vec<Outcome> {
    let columns = setting.columns();
    // A parameter or the maturity may bring in jumps, whose effect only an inversion shows. Each strike
    // has its own, since one on the kink would keep the others' from ending.
    let mut outcomes = if columns > 1 {
        let invert = |contract| {
            let window = setting.window(&[contract]);
            let inversion =
                engine::invert_on(&setting.integrand(transform), &window, 0.5, |_| aims);
            assemble(setting, transform, &window, inversion).0
        };
        window.contracts(transform).into_iter().flat_map(invert).collect()
    } else {
        vec![Err(ON_THE_KINK); window.len]
    };

    // The integral vanishes on a contour far out on the side of the strike, and the poles remain.
    let [low, high] = [-1.0, 2.0].map(|alpha| {
        let sums = vec![Sum::default(); window.blocks.len() * columns];
        let aliasing = Aims { price: 0.0, greek: 0.0 };
        let inversion = Inversion {
            alpha,
            log_scale: f64::MIN,
            period: f64::INFINITY,
            aliasing,
            sums,
            exhausted: false,
        };
        assemble(setting, transform, window, inversion).0
    });
    for (index, row) in outcomes.chunks_mut(columns).enumerate() {
        let (strikes, lane) = (&window.blocks[index / LANES], index % LANES);
        let (k, k_error) = (strikes.k[lane], strikes.k_error[lane]);
        let (low, high) = (&low[index * columns..], &high[index * columns..]);
        if k.abs() > k_error {
            let exact = if k < 0.0 { low } else { high };
            for (column, multiplier) in setting.multipliers.iter().enumerate() {
                if multiplier.derivative.is_none() {
                    // Out of the money no pole remains, and nothing has been rounded.
                    let worthless = k * strikes.side[lane] > 0.0;
                    row[column] =
                        if worthless { Ok(Estimate::new(0.0, 0.0)) } else { exact[column] };
                }
            }
        } else {
            row.fill(Err(ON_THE_KINK));
            row[0] = at_the_forward(setting, transform, k_error);
        }
    }
    outcomes
}

/// A call or put is worth nothing and a digital half. If the strike is only within rounding of the
/// forward, a digital may be worth all or nothing.
fn at_the_forward(setting: &Setting<'_>, transform: Transform, k_error: f64) -> Outcome {
    let (unit, rounding) = (setting.carry.unit(transform), setting.carry.rounding);
    let (value, error) = match (transform, k_error == 0.0) {
        (Transform::Vanilla, _) => (0.0, 2.0 * k_error),
        (_, true) => (0.5, 0.5 * rounding),
        (_, false) => (0.5, 0.5 + 2.0 * rounding),
    };
    setting.judge(transform, Estimate::new(unit * value, unit * error))
}
