use charfn_simd::{ComplexLanes, Kernel, Lanes, dispatch};

use super::heston::{
    ForwardHeston, Heston, KAPPA, RHO, START, StartVariance, THETA, V0, XI, riccati,
    speed_before_start,
};
use super::merton::{GAMMA, Jumps, MU};
use super::riccati::Flow;
use super::{LAMBDA, NON_NEGATIVE, explosion, first};
use crate::{Family, Formula, Mask, Model, ModelError, Number, Parameter, Range, Real, Strip};

const MUV: Parameter =
    Parameter::new("muv", "mean jump of the variance", NON_NEGATIVE, (0.01, 0.2));
const RHOJ: Parameter = Parameter::new(
    "rhoj",
    "mean jump of the log price, over that of the variance",
    Range::ANY,
    (-1.5, 0.3),
);

/// With `FORWARD`, from a start date onwards; with `BY_PRICE` too, paths are weighted by the price then.
pub(super) struct Svcj<const FORWARD: bool = false, const BY_PRICE: bool = true>;

impl Model {
    /// Heston's model with simultaneous jumps in price and variance (Duffie, Pan and Singleton, 2000).
    /// At the rate λ, the variance rises by an exponential amount J of mean `muv`, and the log price by
    /// a normal amount of mean μ + `rhoj` J and deviation γ. At `muv` = 0 it is [`bates`](Self::bates).
    ///
    /// # Errors
    ///
    /// As [`bates`](Self::bates), and unless `muv` ≥ 0 and `muv` `rhoj` < 1.
    #[expect(clippy::too_many_arguments, reason = "the model has ten parameters")]
    pub fn svcj(
        v0: f64,
        kappa: f64,
        theta: f64,
        xi: f64,
        rho: f64,
        lambda: f64,
        mu: f64,
        gamma: f64,
        muv: f64,
        rhoj: f64,
    ) -> Result<Self, ModelError> {
        Self::new::<Svcj>(&[v0, kappa, theta, xi, rho, lambda, mu, gamma, muv, rhoj])
    }
}

/// ∫ ηD/(1 − ηD) dt. Here D/(1 − ηD) solves a Riccati equation too, and one with the same d.
#[inline(always)]
fn feedback<Z: Number>(flow: Flow<Z>, eta: Z) -> Z {
    let Flow { source, mut root, t, .. } = flow;
    let damping = flow.damping - 2.0 * eta * source;
    let xi_squared = flow.xi_squared - eta * (flow.damping + damping);
    // Where b + d passes through 0, the other root is the regular one. Its |w| stays below ¼.
    let mirrored = (damping + root).is_smaller(damping - root);
    if mirrored.any() {
        let is_small = ((damping + root) * t).is_smaller((root * -t).exp() / 2.0);
        root = Z::select(mirrored & is_small, -root, root);
    }
    eta * Flow { source, damping, root, xi_squared, t }.outlined_response().0
}

/// Heston's equations. Where d is 0 for every z it has no derivative, but that of d² is 0.
#[inline(always)]
fn flow<Z: Number>(p: &[Z::Real], t: Z::Real, z: Z) -> Flow<Z> {
    let flow = riccati(p, t).flow(z);
    if p[1].value() == 0.0 && p[3].value() == 0.0 {
        Flow { root: z.constant(0.0), ..flow }
    } else {
        flow
    }
}

/// The mean relative jump of the price.
#[inline(always)]
fn mean_jump<R: Real>(p: &[R]) -> R {
    let [mu, gamma, muv, rhoj] = first(&p[6..]);
    ((mu + gamma * gamma / 2.0).exp_m1() + muv * rhoj) / (1.0 - muv * rhoj)
}

/// The jumps' transform e^u ∫ dt/(c − `muv` D) less T, where u = μz + γ²z²/2 and c = 1 − `muv` `rhoj` z.
#[inline(never)]
fn jumps<Z: Number>(p: &[Z::Real], z: Z, flow: &Flow<Z>) -> Z {
    z.outlined(
        #[inline(always)]
        || {
            let [mu, gamma, muv, rhoj] = first(&p[6..]);
            let (growth, tilt) =
                ((z * (z * (gamma * gamma / 2.0) + mu)).exp_m1(), z * (muv * rhoj));
            let inverse = (1.0 - tilt).recip();
            ((growth + tilt) * flow.t + (growth + 1.0) * feedback(*flow, inverse * muv)) * inverse
        },
    )
}

/// All of ln m but v₀D, and D.
#[inline(never)]
fn coefficients<Z: Number>(p: &[Z::Real], t: Z::Real, z: Z) -> (Z, Z) {
    z.outlined(
        #[inline(always)]
        || {
            let (flow, lambda) = (flow(p, t, z), p[5]);
            let (integral, d) = flow.solve();
            let mut level = integral * (p[1] * p[2]);
            if !(lambda * t).is_zero() {
                level = level + (jumps(p, z, &flow) - z * (mean_jump(p) * t)) * lambda;
            }
            (level, d)
        },
    )
}

/// What D adds to ln m through the variance at a start date.
///
/// Until then the variance jumps at the rate λ′ = λ by the mean μ′ = `muv`. Weighted by the price, they are
/// λ(1 + mean jump) and `muv`/(1 − `muv` `rhoj`). With the τ and κ* of [`StartVariance`], those jumps add
///
/// λ′ μ′ τ y ln(1 + x)/x,  where y = D/(1 − μ′D) and x = (μ′κ* − ξ²/2) τy.
#[inline(never)]
fn at_start<Z: Number>(p: &[Z::Real], start: &StartVariance<Z::Real>, by_price: bool, d: Z) -> Z {
    d.outlined(
        #[inline(always)]
        || {
            let ([_, _, _, xi, _, lambda, _, _, muv, rhoj], diffusive) =
                (first(p), start.average(p, d));
            if lambda.is_zero() {
                return diffusive;
            }
            let (rate, size) = match by_price {
                true => (lambda * (1.0 + mean_jump(p)), muv / (1.0 - muv * rhoj)),
                false => (lambda, muv),
            };
            let y = d / (1.0 - size * d) * start.tau;
            diffusive + y * (y * (size * start.speed - xi * xi / 2.0)).ln_rel() * (rate * size)
        },
    )
}

impl<const FORWARD: bool, const BY_PRICE: bool> Formula for Svcj<FORWARD, BY_PRICE> {
    const NAME: &'static str = if FORWARD { "forward-svcj" } else { "svcj" };
    const SUMMARY: &'static str = "Heston with jumps in price and variance";
    const PARAMETERS: &'static [Parameter] = if FORWARD {
        &[V0, KAPPA, THETA, XI, RHO, LAMBDA, MU, GAMMA, MUV, RHOJ, START]
    } else {
        &[V0, KAPPA, THETA, XI, RHO, LAMBDA, MU, GAMMA, MUV, RHOJ]
    };
    const CONDITION: Option<&'static str> = Some("muv rhoj < 1 and mu + gamma²/2 < 700");
    const LAWS_TESTED: bool = true;
    const COST: f64 = 2.5;

    #[inline(always)]
    fn log_mgf<Z: Number>(p: &[Z::Real], t: Z::Real) -> impl Fn(Z) -> Z {
        let start = FORWARD.then(|| StartVariance::new(p, BY_PRICE));
        #[inline(always)]
        move |z: Z| {
            let (level, d) = coefficients(p, t, z);
            let Some(start) = start else { return level + d * p[0] };
            level + at_start(p, &start, BY_PRICE, d)
        }
    }

    fn strip(p: &[f64], t: f64) -> Strip {
        match (p[5] == 0.0 || t == 0.0, FORWARD) {
            (false, _) => Self::gradient_strip(p, t),
            (true, false) => Heston::strip(p, t),
            (true, true) => ForwardHeston::<BY_PRICE>::strip(p, t),
        }
    }

    /// Heston's, where also `muv` (`rhoj` z + D) < 1. Before a start date, μ′ times what D has become must
    /// stay below 1 too.
    fn gradient_strip(p: &[f64], t: f64) -> Strip {
        let [_, kappa, _, xi, rho, _, _, _, muv, rhoj] = first(p);
        let outer =
            if FORWARD { ForwardHeston::<BY_PRICE>::strip(p, t) } else { Heston::strip(p, t) };
        if muv == 0.0 {
            return outer;
        }
        let fits_start = |d: f64| {
            let earlier = explosion::value(0.0, speed_before_start(p, BY_PRICE), xi, d, p[10]);
            let tilt = if BY_PRICE { rhoj } else { 0.0 };
            earlier.is_some_and(|earlier| muv * (tilt + d.max(earlier)) < 1.0)
        };
        outer.narrowed(|z| {
            explosion::value(0.5 * z * (z - 1.0), kappa - rho * xi * z, xi, 0.0, t)
                .is_some_and(|d| muv * (rhoj * z + d) < 1.0 && (!FORWARD || fits_start(d)))
        })
    }

    fn has_forward(p: &[f64]) -> bool {
        p[8] * p[9] < 1.0 && Jumps::has_forward(&p[5..])
    }

    /// The jumps' transform is at most its value at α times e^(−γ²ω²/2).
    fn revival(p: &[f64], t: f64, alpha: f64, omega: f64) -> f64 {
        if p[5] == 0.0 || t == 0.0 {
            return 0.0;
        }
        let [at_alpha, here] = dispatch(RealParts { p, t, alpha, omega });
        let fall = -0.5 * (p[7] * omega).powi(2);
        let gap = at_alpha * fall.exp() + t * fall.exp_m1() - here;
        p[5] * if gap < 0.0 { 0.0 } else { gap }
    }

    fn forward_start() -> Option<Family> {
        (!FORWARD).then_some(Family::of::<Svcj<true>>())
    }

    fn cash_forward_start() -> Option<Family> {
        (!FORWARD).then_some(Family::of::<Svcj<true, false>>())
    }
}

/// The real part of [`jumps`] at α and at α + iω.
struct RealParts<'a> {
    p: &'a [f64],
    t: f64,
    alpha: f64,
    omega: f64,
}

impl Kernel for RealParts<'_> {
    type Output = [f64; 2];

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> [f64; 2] {
        let frequencies = std::array::from_fn(|lane| if lane == 0 { 0.0 } else { self.omega });
        let z = ComplexLanes::new(lanes.splat(self.alpha), lanes.load(&frequencies));
        first(&jumps(self.p, z, &flow(self.p, self.t, z)).re.store())
    }
}
