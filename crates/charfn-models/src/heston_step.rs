//! One step of Heston's model, for transforms of the returns between several dates.

use crate::models::explosion;
use crate::models::riccati::Riccati;
use crate::{Number, Real};

/// [Heston's model](crate::Model::heston) over a span of time, as a map between transforms of the variance.
///
/// With x the change of ln(S/F) over the step, and v and v′ the variances at its start and its end,
///
/// E(e<sup>zx + D′v′</sup> | v) = e<sup>κθI + Dv</sup>.
///
/// Going back from the last date, each step's D is the D′ of the one before. That gives the joint transform
/// of the returns between any dates, on which a geometric Asian option depends.
///
/// It is generic, so it can stand inside a [`Formula`](crate::Formula). The parameters are not checked.
///
/// ```
/// use charfn_models::HestonStep;
///
/// // Two half years make a year, and the twentieth moment explodes within it.
/// let [half, whole] = [0.5, 1.0].map(|years| HestonStep::new(1.5, 0.8, 0.0, years));
/// let in_two = half.real_slope(2.0, half.real_slope(2.0, 0.0).unwrap()).unwrap();
/// assert!((in_two - whole.real_slope(2.0, 0.0).unwrap()).abs() < 1e-14);
/// assert_eq!(whole.real_slope(20.0, 0.0), None);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct HestonStep<R>(Riccati<R>);

impl<R: Real> HestonStep<R> {
    /// The step of some `years` under these parameters.
    #[inline(always)]
    pub fn new(kappa: R, xi: R, rho: R, years: R) -> Self {
        Self(Riccati { kappa, xi, rho, t: years })
    }

    /// I and D, from z and D′. They mean something only where the [real slope](Self::real_slope) at the real
    /// parts of z and D′ exists.
    #[inline(always)]
    pub fn back<Z: Number<Real = R>>(self, z: Z, later: Z) -> (Z, Z) {
        self.0.flow(z).solve_from(later)
    }

    /// The same for D′ = 0.
    #[inline(always)]
    pub(crate) fn last<Z: Number<Real = R>>(self, z: Z) -> (Z, Z) {
        self.0.flow(z).solve()
    }
}

impl HestonStep<f64> {
    /// D for real z and D′, or `None` if the expectation is infinite.
    pub fn real_slope(self, z: f64, later: f64) -> Option<f64> {
        let Riccati { kappa, xi, rho, t } = self.0;
        explosion::value(0.5 * z * (z - 1.0), kappa - rho * xi * z, xi, later, t)
    }
}
