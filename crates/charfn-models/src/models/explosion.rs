//! Which moments of the Heston model are finite at a maturity (Andersen and Piterbarg, 2007).
//!
//! For real z, put y = −d²T²/4 and B = bT/2 in the notation of [`riccati`](super::riccati). Then D
//! has the denominator cos √y + B sin √y/√y, which is positive for z in [0, 1] and −1 where y = π².
//! The moment explodes at the one zero in between.

use std::f64::consts::PI;

use super::riccati::Riccati;
use crate::strip::{FARTHEST, PRECISION, Strip};

/// After a Newton step this small, the next would be far below the precision.
const LAST_STEP: f64 = 1e-7;
/// Past this, products of two coefficients could overflow, and only [0, 1] is vouched for.
const LARGEST_COEFFICIENT: f64 = 1e150;
/// Newton's method needs about four steps, and bisection alone would end within this many.
const MOST_STEPS: usize = 200;
/// Down to this y, cos √y and sin √y/√y come from Taylor series, which reach 10⁻¹⁴ for |y| ≤ π².
const SERIES_FROM: f64 = -PI * PI;
const SERIES_TERMS: usize = 14;

/// The strip on which D is finite and below 2/(ξ `dispersion`). A forward-start model needs that margin,
/// since its variance at the start date is random; otherwise `dispersion` is 0.
pub(super) fn strip(riccati: Riccati<f64>, dispersion: f64) -> Strip {
    if riccati.xi == 0.0 || riccati.t == 0.0 {
        return Strip::WHOLE_LINE;
    }
    let denominator = Denominator::new(riccati, dispersion);
    if !denominator.y.iter().chain(&denominator.b).all(|c| c.abs() < LARGEST_COEFFICIENT) {
        return Strip::new(0.0, 1.0);
    }
    // The two searches are independent, and the processor overlaps them when they run in step.
    let mut searches = [Search::new(&denominator, 0.0, -1.0), Search::new(&denominator, 1.0, 1.0)];
    for _ in 0..MOST_STEPS {
        if searches[0].step(&denominator) & searches[1].step(&denominator) {
            break;
        }
    }
    let [lower, upper] = searches.map(|search| search.inside * (1.0 - PRECISION));
    Strip::new(lower, upper)
}

/// The real D(t) from D(0) = `start`, or `None` if it explodes by then.
///
/// D − D(0) solves the same equation from 0, with another source and damping but the same d.
pub(crate) fn value(source: f64, damping: f64, xi: f64, start: f64, t: f64) -> Option<f64> {
    let (half_damping, noise) = (0.5 * damping * t, 0.5 * xi * t);
    let y = 2.0 * source * noise * noise - half_damping * half_damping;
    let root = y.abs().sqrt();
    let (cos, sinc) = match y {
        0.0 => (1.0, 1.0),
        ..0.0 => (1.0, root.tanh() / root),
        _ => (root.cos(), root.sin() / root),
    };
    let denominator = cos + (half_damping - xi * start * noise) * sinc;
    let push = source + start * (0.5 * xi * xi * start - damping);
    (y < PI * PI && denominator > 0.0).then(|| start + push * t * sinc / denominator)
}

/// y and B as quadratics in z, constant term first.
struct Denominator {
    y: [f64; 3],
    b: [f64; 3],
}

impl Denominator {
    fn new(Riccati { kappa, xi, rho, t }: Riccati<f64>, dispersion: f64) -> Self {
        // Rates are multiplied by the time before they are squared, so only κT and ξT need be in range.
        let (reversion, noise) = (0.5 * kappa * t, 0.5 * xi * t);
        let margin = (0.5 * dispersion * noise).max(0.25 * dispersion * xi * t);
        let slope = noise * (0.5 * (2.0 * kappa * rho - xi) * t);
        Self {
            y: [-reversion * reversion, slope, noise * noise * (1.0 - rho) * (1.0 + rho)],
            b: [reversion, margin - rho * noise, -margin],
        }
    }

    /// The z, in this direction from the origin, at which y has a positive value.
    fn point(&self, y: f64, direction: f64) -> f64 {
        let (constant, slope, curvature) = (y - self.y[0], direction * self.y[1], self.y[2]);
        let half_sum = 0.5 * (slope.abs() + (slope * slope + 4.0 * curvature * constant).sqrt());
        direction
            * if slope < 0.0 { half_sum / curvature } else { constant / half_sum }.min(FARTHEST)
    }

    /// Its value and slope at z, both perhaps times a positive function.
    #[inline(always)]
    fn at(&self, z: f64) -> (f64, f64) {
        let ((y, y_slope), (b, b_slope)) = (quadratic(self.y, z), quadratic(self.b, z));
        if b < 0.0 && y > 0.5 * PI * PI {
            // Both terms are negative. As |ρ| nears 1, B is so large that rounding could say otherwise.
            return (-1.0, f64::NAN);
        }
        let (cos, sinc, cos_slope, sinc_slope) = if y >= SERIES_FROM {
            let (cos, sinc) = (taylor::<0>(y), taylor::<1>(y));
            let slope = if y.abs() > LAST_STEP { (cos - sinc) * (0.5 / y) } else { -1.0 / 6.0 };
            (cos, sinc, -0.5 * sinc, slope)
        } else {
            // Divided by cosh √−y, which would overflow.
            let tanh = (-y).sqrt().tanh();
            let sinc = tanh / (-y).sqrt();
            (1.0, sinc, 0.0, (1.0 - tanh * tanh - sinc) * (0.5 / y))
        };
        (cos + b * sinc, (cos_slope + b * sinc_slope) * y_slope + b_slope * sinc)
    }
}

#[inline(always)]
fn quadratic(c: [f64; 3], z: f64) -> (f64, f64) {
    (c[0] + z * (c[1] + z * c[2]), c[1] + 2.0 * z * c[2])
}

/// Σ (−y)ⁿ/(2n + ODD)!, as two interleaved Horner chains.
#[inline(always)]
fn taylor<const ODD: usize>(y: f64) -> f64 {
    let series = const {
        let (mut series, mut n) = ([1.0; SERIES_TERMS], 1);
        while n < SERIES_TERMS {
            series[n] = -series[n - 1] / ((2 * n + ODD - 1) * (2 * n + ODD)) as f64;
            n += 1;
        }
        series
    };
    let step =
        |[even, odd]: [f64; 2], pair: &[f64]| [even * (y * y) + pair[0], odd * (y * y) + pair[1]];
    let [even, odd] = series.chunks_exact(2).rev().fold([0.0; 2], step);
    even + y * odd
}

/// Newton's method for one edge, kept within a bracket.
struct Search {
    inside: f64,
    outside: f64,
    next: f64,
    done: bool,
}

impl Search {
    #[inline(always)]
    fn new(denominator: &Denominator, pole: f64, direction: f64) -> Self {
        // Were B constant, the zero would be near y = π²(B + 1)/(B + 4). B is taken where y = π²/4.
        let b = quadratic(denominator.b, denominator.point(0.25 * PI * PI, direction)).0.max(-1.0);
        let next = denominator.point(PI * PI * (b + 1.0) / (b + 4.0), direction);
        Self { inside: pole, outside: denominator.point(PI * PI, direction), next, done: false }
    }

    /// Takes a step unless the edge is found, and says whether it is.
    #[inline(always)]
    fn step(&mut self, denominator: &Denominator) -> bool {
        if self.done {
            return true;
        }
        let bracketed = (self.next - self.inside) * (self.outside - self.next) > 0.0;
        let z = if bracketed { self.next } else { 0.5 * (self.inside + self.outside) };
        let (value, slope) = denominator.at(z);
        let step = value / slope;
        self.next = z - step;
        if step.abs() <= LAST_STEP * z.abs() && value.abs() <= PRECISION.sqrt() {
            (self.inside, self.done) = (self.next, true);
        } else {
            *if value > 0.0 { &mut self.inside } else { &mut self.outside } = z;
            self.done = (self.outside - self.inside).abs() <= PRECISION * self.inside.abs();
        }
        self.done
    }
}
