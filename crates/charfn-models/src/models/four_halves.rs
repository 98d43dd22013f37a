use super::heston::RHO;
use super::reciprocal::Reciprocal;
use super::riccati::{Flow, Riccati};
use super::three_halves::V0;
use super::{NO_DERIVATIVE, NON_NEGATIVE, explosion, first};
use crate::{Field, Formula, Mask, Model, ModelError, Number, Parameter, Range, Real, Strip};

/// Inside this |dT/2|², ln(sinh(dT/2)/(dT/2)) comes from four terms of its series, which err by 10⁻²⁰.
const SERIES_REACH: f64 = 1.0 / 1024.0;

pub(super) struct FourHalves;

impl Model {
    /// The 4/2 model (Grasselli, 2017). The volatility is a√v + b/√v, where v follows
    /// [`heston`](Self::heston)'s process. At b = 0 it is Heston's model with the parameters a²v₀, κ, a²θ,
    /// aξ and ρ, and at a = 0 it is a [3/2 model](Self::three_halves).
    ///
    /// Multiplying v by a constant can be undone by the other parameters, so a fit must fix one, such
    /// as a = 1.
    ///
    /// # Errors
    ///
    /// Unless `v0` and `xi` are above 0, `kappa`, `theta`, `a` and `b` are at least 0, and −1 ≤ `rho` ≤ 1.
    /// If `b` > 0, v must stay away from 0 for the price to be a martingale: 2κθ and 2κθ + 2ρξb must be
    /// at least ξ².
    pub fn four_halves(
        v0: f64,
        kappa: f64,
        theta: f64,
        xi: f64,
        rho: f64,
        a: f64,
        b: f64,
    ) -> Result<Self, ModelError> {
        Self::new::<FourHalves>(&[v0, kappa, theta, xi, rho, a, b])
    }
}

/// The equations of the part a√v, but for a factor a² that moves from ξ² to the source.
#[inline(always)]
fn riccati<R: Real>(p: &[R], t: R) -> Riccati<R> {
    let [_, kappa, _, xi, rho, a] = first(p);
    Riccati { kappa, xi: a * xi, rho, t }
}

#[inline(always)]
fn reciprocal<R: Real>(p: &[R]) -> Reciprocal<R> {
    let [_, kappa, theta, xi, rho, _, b] = first(p);
    Reciprocal { mu0: kappa / xi * theta / xi - 0.5, s: b / xi, rho }
}

/// The printed formula has terms that are huge at short maturities and cancel. They are those of
/// Heston's D and I, with the source a²z(z − 1)/2 and the damping B = κ − ρξaz. What is left is
///
/// ln m = abT z(z − 1) + v₀D + (κθ + ρξbz) I + the [reciprocal's part](super::reciprocal), at
///
/// ln x = ln(2v₀/ξ²T) − ln(sinh(dT/2)/(dT/2)) + (ξ²I − BT)/2.
#[inline(never)]
fn log_mgf<Z: Number>(p: &[Z::Real], t: Z::Real, z: Z) -> Z {
    z.outlined(
        #[inline(always)]
        || {
            let ([v0, kappa, theta, xi, rho, a, b], riccati) = (first(p), riccati(p, t));
            let heston = riccati.flow(z);
            let flow = Flow { source: heston.source * (a * a), xi_squared: xi * xi, ..heston };
            let (integral, d) = flow.solve();
            let log = heston.source * (2.0 * a * b * t)
                + d * v0
                + integral * (kappa * theta + rho * xi * b * z);

            let (reciprocal, inverse) = (reciprocal(p), xi * xi * t / (2.0 * v0));
            if b.value() == 0.0 {
                // The part is of the order b², unless v can come near 0.
                let is_smooth = reciprocal.mu0.value() > 0.0;
                return if is_smooth { log } else { log.with_error(z * (b * NO_DERIVATIVE)) };
            }
            if reciprocal.is_instant(inverse) && reciprocal.is_instant(kappa * t) {
                let first = reciprocal.first_order(z, inverse);
                return log + first.with_error(first * flow.damping * t);
            }
            let (decay, square) = (flow.root * -t, riccati.discriminant(z) * (t * t / 4.0));
            let mut ln_sinh = decay.exp_rel().ln() - decay / 2.0;
            let small = square.is_smaller(z.constant(SERIES_REACH));
            if small.any() {
                let series = (1.0 / 6.0
                    - (1.0 / 180.0 - (1.0 / 2835.0 - square / 37800.0) * square) * square)
                    * square;
                ln_sinh = Z::select(small, series, ln_sinh);
            }
            let ln_x = (integral * (xi * xi) - flow.damping * t) / 2.0 - ln_sinh - inverse.ln();
            log + reciprocal.log(z, ln_x)
        },
    )
}

impl Formula for FourHalves {
    const NAME: &str = "four-halves";
    const SUMMARY: &str = "volatility a√v + b/√v on Heston's variance";
    const PARAMETERS: &[Parameter] = &[
        V0,
        Parameter::new("kappa", "speed of mean reversion", NON_NEGATIVE, (0.5, 15.0)),
        Parameter::new("theta", "long-run variance", NON_NEGATIVE, (0.02, 0.4)),
        Parameter::new("xi", "volatility of variance", Range::above(0.0), (0.1, 2.0)),
        RHO,
        Parameter::new("a", "weight of √v in the volatility", NON_NEGATIVE, (0.3, 1.5)),
        Parameter::new("b", "weight of 1/√v in the volatility", NON_NEGATIVE, (0.001, 0.05)),
    ];
    const CONDITION: Option<&str> = Some("b = 0, or 2 kappa theta + 2 min(rho, 0) xi b ≥ xi²");
    const LAWS_TESTED: bool = true;
    const COST: f64 = 15.0;

    #[inline(always)]
    fn log_mgf<Z: Number>(p: &[Z::Real], t: Z::Real) -> impl Fn(Z) -> Z {
        #[inline(always)]
        move |z: Z| log_mgf(p, t, z)
    }

    fn strip(p: &[f64], t: f64) -> Strip {
        let heston = explosion::strip(riccati(p, t), 0.0);
        if p[6] == 0.0 { heston } else { heston.intersection(reciprocal(p).strip()) }
    }

    fn has_forward(p: &[f64]) -> bool {
        let Reciprocal { mu0, s, rho } = reciprocal(p);
        p[6] == 0.0 || mu0 + rho.min(0.0) * s >= 0.0
    }
}
