//! Moments, from the cumulants that Cauchy's formula gives on a circle around 0.

use super::Law;
use crate::stress::number::{Ball, Number, Precise, Real, Wide};

/// The circle has this many points. Every other one gives a second value, and so the error.
const POINTS: usize = 64;
/// Its radius is this share of the distance to the nearest singularity, or of the scale of a ripple.
const RADIUS_SHARE: f64 = 0.2;
/// A formula without either is taken to have a singularity this far away.
const FARTHEST: f64 = 20.0;
/// A mixture has singularities that its strip does not show, where m is 0. So the circle is shrunk by the
/// same share, up to this often,
const SHRINKINGS: i32 = 6;
/// until the means of ln m and z ln m on it, which should be 0, are within this share of their size. Only the
/// second shows a phase that wraps.
const ANALYTIC: f64 = 1e-12;

/// The cumulants of X, from order 0 to `highest`. They are unknown if m has no negative moment.
pub(crate) fn cumulants(law: &Law, highest: usize) -> Vec<Precise> {
    let jump = law.jumps::<f64>(None).map_or(0.0, |j| j.mu.size() + j.half_variance.size().sqrt());
    let radius = RADIUS_SHARE
        * [-law.strip.lower(), law.strip.upper(), jump.recip()]
            .into_iter()
            .fold(FARTHEST, f64::min);
    let log_mgf = law.log_mgf::<Wide>();
    let turn = Ball::rounded(Wide::ZERO, Wide::tau(), 1.0) / POINTS as f64;
    let circle = |shrinkings: i32| {
        let radius = radius * RADIUS_SHARE.powi(shrinkings);
        let points = Vec::from_iter((0..POINTS).map(|j| (turn * j as f64).exp() * radius));
        let logs = Vec::from_iter(points.iter().map(|&z| log_mgf(z)));
        let turned = Vec::from_iter(logs.iter().zip(&points).map(|(&log, &z)| log * z / radius));
        let size = logs.iter().map(|log| log.size()).fold(0.0, f64::max);
        let is_zero = |sum: Precise| sum.centre().norm() <= ANALYTIC * size + sum.radius.to_f64();
        let is_analytic = is_zero(mean(&logs, 2)) && is_zero(mean(&turned, 2));
        (radius > 0.0 && is_analytic).then_some((points, logs))
    };
    let Some((points, mut terms)) = (0..=SHRINKINGS).find_map(circle) else {
        return vec![Precise::UNKNOWN; highest + 1];
    };
    let mut cumulants = vec![Precise::ZERO];
    for order in 1..=highest {
        terms.iter_mut().zip(&points).for_each(|(term, &z)| *term = *term / z * order as f64);
        cumulants.push(mean(&terms, 1).widened((mean(&terms, 1) - mean(&terms, 2)).bound()));
    }
    cumulants
}

/// The mean of one in every `stride` terms.
fn mean(terms: &[Precise], stride: usize) -> Precise {
    terms.iter().step_by(stride).fold(Precise::ZERO, |sum, &term| sum + term)
        / (POINTS / stride) as f64
}

/// The moment of this order, by mₙ = Σ C(n − 1, j − 1) κⱼ mₙ₋ⱼ.
pub(crate) fn moment(cumulants: &[Precise], order: usize) -> Precise {
    let mut moments = vec![Precise::from(1.0)];
    for n in 1..=order {
        let (mut sum, mut binomial) = (Precise::ZERO, 1.0);
        for j in 1..=n {
            sum = sum + cumulants[j] * moments[n - j] * binomial;
            binomial = binomial * (n - j) as f64 / j as f64;
        }
        moments.push(sum);
    }
    moments[order]
}
