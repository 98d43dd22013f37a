//! Heston's diffusion, as seen by a bounded put.

use crate::exotic::model::HestonParts;

/// Below this product of the reversion and a time, four terms of a series are better than a difference.
const SMALL_REVERSION: f64 = 1e-3;
/// The variance's range is sampled at this many times, which are closer together near today.
const RANGE_TIMES: u32 = 16;

/// The variance v and y = `sign` × ln S, under the measure whose numéraire is S^`tilt`:
///
/// ```text
/// dv = (inflow − reversion·v) dt + ξ√v dW,     dy = convexity·v dt + √v dB,     dW dB = ρ dt.
/// ```
///
/// The carry and any Lévy part are independent of both, and are not here.
#[derive(Clone, Copy, Debug)]
pub(crate) struct VarianceProcess {
    pub v0: f64,
    /// κθ.
    pub inflow: f64,
    /// κ − `tilt` × ρξ, by Girsanov's theorem. It can be negative.
    pub reversion: f64,
    pub xi: f64,
    pub rho: f64,
    /// ±½.
    pub convexity: f64,
}

impl VarianceProcess {
    pub(crate) fn new(heston: &HestonParts, sign: f64, tilt: f64) -> Self {
        let HestonParts { v0, kappa, theta, xi, rho, .. } = *heston;
        Self {
            v0,
            inflow: kappa * theta,
            reversion: kappa - tilt * rho * xi,
            xi,
            rho: sign * rho,
            convexity: sign * (tilt - 0.5),
        }
    }

    /// The integral of e^(−`reversion` × t) up to a time.
    fn memory(&self, time: f64) -> f64 {
        time * charfn_simd::Field::exp_rel(-self.reversion * time)
    }

    /// E v at a time.
    pub(crate) fn mean(&self, time: f64) -> f64 {
        self.v0 * (-self.reversion * time).exp() + self.inflow * self.memory(time)
    }

    /// The scale c of its law then, which is a noncentral gamma law with a tail like e^(−v/c).
    pub(crate) fn scale(&self, time: f64) -> f64 {
        0.5 * self.xi * self.xi * self.memory(time)
    }

    /// E ∫v dt over a `gap` that begins at a time.
    pub(crate) fn integral(&self, from: f64, gap: f64) -> f64 {
        let x = self.reversion * gap;
        let filling = match x.abs() < SMALL_REVERSION {
            true => 0.5 - x * (1.0 / 6.0 - x * (1.0 / 24.0 - x / 120.0)),
            false => (x + (-x).exp_m1()) / (x * x),
        };
        self.mean(from) * self.memory(gap) + self.inflow * gap * gap * filling
    }

    /// About the ratio of a step's characteristic function at two high frequencies, late in the variance's life. What
    /// is left of it there comes from the paths whose variance stays near 0. If Feller's condition fails they are
    /// many, and it falls only as a low power.
    pub(crate) fn persistence(&self, gap: f64, [lower, upper]: [f64; 2]) -> f64 {
        if self.xi == 0.0 {
            return 0.0;
        }
        let (power, rate) = (2.0 * self.inflow / self.xi / self.xi, self.inflow * gap / self.xi);
        (lower / upper).powf(power)
            * (rate * (1.0 - self.rho * self.rho).sqrt() * (lower - upper)).exp()
    }

    /// An interval that holds √v at each time up to a `horizon`, but for a probability of e^(−`level`) on
    /// each side. Its lower end is negative if v can reach 0.
    ///
    /// It follows from Chernoff's inequality, with ln E e^(uv) ≤ um/(1 − uc) for the mean m and the scale c.
    pub(crate) fn root_range(&self, horizon: f64, level: f64) -> [f64; 2] {
        let widen = |[lower, upper]: [f64; 2], at: u32| {
            let time = horizon * (f64::from(at) / f64::from(RANGE_TIMES)).powi(2);
            let (centre, radius) = (self.mean(time).sqrt(), (level * self.scale(time)).sqrt());
            [lower.min(centre - radius), upper.max(centre + radius)]
        };
        (0..=RANGE_TIMES).fold([f64::INFINITY, 0.0], widen)
    }
}
