use super::gamma_ou::GammaOu;
use super::heston::{START, V0};
use super::{NON_NEGATIVE, first};
use crate::{Family, Field, Formula, Model, ModelError, Number, Parameter, Range, Real, Strip};

const LAMBDA: Parameter =
    Parameter::new("lambda", "speed of decay of the variance", NON_NEGATIVE, (0.3, 8.0));
const A: Parameter = Parameter::new("a", "jumps a year, over lambda", NON_NEGATIVE, (0.2, 4.0));
const B: Parameter =
    Parameter::new("b", "1 / mean jump of the variance", Range::above(0.0), (5.0, 100.0));
const RHO: Parameter = Parameter::new(
    "rho",
    "jump of the log price, over that of the variance",
    Range::ANY,
    (-6.0, 0.0),
);

/// With `FORWARD`, from a start date onwards; with `BY_PRICE` too, paths are weighted by the price then.
pub(super) struct Bns<const FORWARD: bool = false, const BY_PRICE: bool = true>;

impl Model {
    /// The model of Barndorff-Nielsen and Shephard (2001), with a gamma Ornstein-Uhlenbeck variance:
    /// dv = −λv dt + dJ, where J jumps at the rate λa by exponential amounts of mean 1/b. The log price
    /// jumps by ρ times as much, so ρ is not a correlation.
    ///
    /// # Errors
    ///
    /// Unless `v0`, `lambda` and `a` are at least 0, and `b` is above both 0 and `rho`.
    pub fn bns(v0: f64, lambda: f64, a: f64, b: f64, rho: f64) -> Result<Self, ModelError> {
        Self::new::<Bns>(&[v0, lambda, a, b, rho])
    }
}

#[inline(always)]
fn variance<R: Real>(p: &[R], t: R) -> GammaOu<R> {
    let [_, lambda, a, b] = first(p);
    GammaOu { lambda, a, b, t }
}

impl<const FORWARD: bool, const BY_PRICE: bool> Formula for Bns<FORWARD, BY_PRICE> {
    const NAME: &'static str = if FORWARD { "forward-bns" } else { "bns" };
    const SUMMARY: &'static str = "variance that jumps up and decays";
    const PARAMETERS: &'static [Parameter] =
        if FORWARD { &[V0, LAMBDA, A, B, RHO, START] } else { &[V0, LAMBDA, A, B, RHO] };
    const CONDITION: Option<&'static str> = Some("rho < b");
    const LAWS_TESTED: bool = true;

    /// With w = z(z − 1)/2 and D = wε(T), ln m = v₀D + G(w, ρz) − zG(0, ρ).
    ///
    /// Before a start date s the jumps have b′ = b, or b − ρ if weighted by the price, and a′ = ab/b′. So
    /// v₀D becomes v₀D e^(−λs) + a′ ln(1 + D(1 − e^(−λs))/(b′ − D)).
    #[inline(always)]
    fn log_mgf<Z: Number>(p: &[Z::Real], t: Z::Real) -> impl Fn(Z) -> Z {
        let ([v0, lambda, a, b, rho], variance) = (first(p), variance(p, t));
        let (memory, drift) = (variance.memory(), lambda * t * a * rho / (b - rho));
        let start = FORWARD.then(|| ((-lambda * p[5]).exp(), -(-lambda * p[5]).exp_m1()));
        #[inline(always)]
        move |z: Z| {
            let w = z * (z - 1.0) / 2.0;
            let (d, jumps) = (w * memory, variance.jumps(w, z * rho) - z * drift);
            let Some((left, renewed)) = start else { return jumps + d * v0 };
            let log = jumps + d * (v0 * left);
            if (a * renewed).is_zero() {
                return log;
            }
            let decay = if BY_PRICE { b - rho } else { b };
            log + (d * renewed / (decay - d)).ln_1p() * (a * b / decay)
        }
    }

    fn strip(p: &[f64], t: f64) -> Strip {
        if [p[1], p[2], t].contains(&0.0) { Strip::WHOLE_LINE } else { Self::gradient_strip(p, t) }
    }

    /// ρz + D < b, and after a start date also D < b′.
    fn gradient_strip(p: &[f64], t: f64) -> Strip {
        let ([_, _, _, b, rho], half) = (first(p), 0.5 * variance(p, t).memory());
        let own = Strip::between_roots(half, rho - half, b);
        if FORWARD {
            let decay = if BY_PRICE { b - rho } else { b };
            own.intersection(Strip::between_roots(half, -half, decay))
        } else {
            own
        }
    }

    fn has_forward(p: &[f64]) -> bool {
        p[4] < p[3]
    }

    fn forward_start() -> Option<Family> {
        (!FORWARD).then_some(Family::of::<Bns<true>>())
    }

    fn cash_forward_start() -> Option<Family> {
        (!FORWARD).then_some(Family::of::<Bns<true, false>>())
    }
}
