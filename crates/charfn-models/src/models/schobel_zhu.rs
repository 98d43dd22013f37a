use super::heston::{KAPPA, RHO, START, speed_before_start};
use super::riccati::Riccati;
use super::{NON_NEGATIVE, explosion, first};
use crate::{Family, Formula, Mask, Model, ModelError, Number, Parameter, Real, Strip};

const SIGMA0: Parameter = Parameter::new("sigma0", "volatility today", NON_NEGATIVE, (0.07, 0.6));
const THETA: Parameter = Parameter::new("theta", "long-run volatility", NON_NEGATIVE, (0.05, 0.5));
const XI: Parameter = Parameter::new("xi", "volatility of volatility", NON_NEGATIVE, (0.05, 1.2));

/// Inside this |dT|², 1 − h would lose more than 12 ε, and Lambert's continued fraction takes over.
const FRACTION_REACH: f64 = 1.0;
/// With this many levels it errs there by less than 4⁻⁸/(17!!)², which is far below ε.
const FRACTION_LEVELS: u8 = 8;

/// With `FORWARD`, from a start date onwards; with `BY_PRICE` too, paths are weighted by the price then.
pub(super) struct SchobelZhu<const FORWARD: bool = false, const BY_PRICE: bool = true>;

impl Model {
    /// A Gaussian stochastic volatility (Schöbel and Zhu, 1999): dσ = κ(θ − σ) dt + ξ dW, where W has
    /// correlation ρ with the price. At θ = 0 it is [`heston`](Self::heston) with the parameters σ₀²,
    /// 2κ, ξ²/2κ, 2ξ and ρ.
    ///
    /// # Errors
    ///
    /// Unless `sigma0`, `kappa`, `theta` and `xi` are at least 0, and −1 ≤ `rho` ≤ 1.
    pub fn schobel_zhu(
        sigma0: f64,
        kappa: f64,
        theta: f64,
        xi: f64,
        rho: f64,
    ) -> Result<Self, ModelError> {
        Self::new::<SchobelZhu>(&[sigma0, kappa, theta, xi, rho])
    }
}

/// The coefficient of σ₀² obeys Heston's equation with 2κ and 2ξ.
#[inline(always)]
fn riccati<R: Real>(p: &[R], t: R) -> Riccati<R> {
    let [_, kappa, _, xi, rho] = first(p);
    Riccati { kappa: 2.0 * kappa, xi: 2.0 * xi, rho, t }
}

/// ln m = A + Bσ₀ + Dσ₀². Let I and D be those of that equation, whose b and d are twice the b and d
/// here. With h = tanh(dT/2)/(dT/2), f = (1 − h)/(dT)² and k = κθT,
///
/// A = ξ²I + k²D ((f + h²/4)/h + bTf),  B = khD.
///
/// Both are even in d, and regular where it is 0.
#[inline(never)]
fn coefficients<Z: Number>(p: &[Z::Real], t: Z::Real, z: Z) -> [Z; 3] {
    z.outlined(
        #[inline(always)]
        || {
            let ([_, kappa, theta, xi], riccati) = (first(p), riccati(p, t));
            let flow = riccati.flow(z);
            let (half, square) = (flow.root * (t / 4.0), riccati.discriminant(z) * (t * t / 4.0));
            let mut h = half.tanh() / half;
            let mut f = (1.0 - h) / square;
            let small = square.is_smaller(z.constant(FRACTION_REACH));
            if small.any() {
                let v = square / 4.0;
                let mut fraction = z.constant(f64::from(2 * FRACTION_LEVELS + 1));
                for level in (1..FRACTION_LEVELS).rev() {
                    fraction = f64::from(2 * level + 1) + v / fraction;
                }
                f = Z::select(small, 0.25 / (fraction + v), f);
                h = Z::select(small, 1.0 - square * f, h);
            }
            let ((integral, d), k) = (flow.solve(), kappa * theta * t);
            let level = (f + h * h / 4.0) / h + flow.damping * f * (t / 2.0);
            [integral * (xi * xi) + d * level * (k * k), d * h * k, d]
        },
    )
}

/// The volatility at the start date is normal: its mean, and its variance over ξ².
#[inline(always)]
fn at_start<R: Real>(p: &[R], by_price: bool) -> (R, R) {
    let [sigma0, kappa, theta, _, _, start] = first(p);
    let decay = -speed_before_start(p, by_price) * start;
    (
        sigma0 * decay.exp() + kappa * theta * decay.exp_rel() * start,
        (2.0 * decay).exp_rel() * start,
    )
}

impl<const FORWARD: bool, const BY_PRICE: bool> Formula for SchobelZhu<FORWARD, BY_PRICE> {
    const NAME: &'static str = if FORWARD { "forward-schobel-zhu" } else { "schobel-zhu" };
    const SUMMARY: &'static str = "Gaussian stochastic volatility";
    const PARAMETERS: &'static [Parameter] = if FORWARD {
        &[SIGMA0, KAPPA, THETA, XI, RHO, START]
    } else {
        &[SIGMA0, KAPPA, THETA, XI, RHO]
    };
    const LAWS_TESTED: bool = true;
    const COST: f64 = 2.0;

    #[inline(always)]
    fn log_mgf<Z: Number>(p: &[Z::Real], t: Z::Real) -> impl Fn(Z) -> Z {
        let (mean, dispersion) = if FORWARD { at_start(p, BY_PRICE) } else { (p[0], p[0]) };
        #[inline(always)]
        move |z: Z| {
            let [a, b, d] = coefficients(p, t, z);
            let at_mean = (b + d * mean) * mean;
            if !FORWARD {
                return a + at_mean;
            }
            let variance = p[3] * p[3] * dispersion;
            let x = d * (-2.0 * variance);
            a - x.ln_1p() / 2.0 + (at_mean + b * b * (variance / 2.0)) / (x + 1.0)
        }
    }

    fn strip(p: &[f64], t: f64) -> Strip {
        explosion::strip(
            riccati(p, t),
            if FORWARD { 2.0 * p[3] * at_start(p, BY_PRICE).1 } else { 0.0 },
        )
    }

    fn forward_start() -> Option<Family> {
        (!FORWARD).then_some(Family::of::<SchobelZhu<true>>())
    }

    fn cash_forward_start() -> Option<Family> {
        (!FORWARD).then_some(Family::of::<SchobelZhu<true, false>>())
    }
}
