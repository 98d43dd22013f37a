//! One panel in frequency, integrated against e<sup>−iωx</sup> exactly.
//!
//! On a band of centre c and half-width h the transform is g(t) e<sup>is(ω − c)</sup>, with its linear phase
//! taken out so that g is a short Legendre series. With λ = h(x − s),
//!
//! ```text
//! ∫₋₁¹ Pₙ(t) e<sup>−iλt</sup> dt = 2(−i)ⁿ jₙ(λ),        ∫₋₁^∞ Pₙ(t) e<sup>−iλt</sup> dt = (−i)ⁿ hₙ(λ),
//! ```
//!
//! where hₙ = jₙ + iyₙ, and the second integral is the sum of the series by parts at t = −1.

use std::array;
use std::f64::consts::{FRAC_PI_2, PI};

use bessel_half::Bessel;
use num_complex::Complex64;

use super::rule::{JUDGED, NODES, RULE};
use super::transform::Transform;
use crate::Error;

/// From this |λ| on, no hₙ in use is much above 1/|λ|, and the series by parts has converged.
const FAR: f64 = NODES as f64;

/// Roundings in a sample, besides those that grow with its logarithm.
const BASE_ROUNDINGS: f64 = 2.0;

/// From here on the asymptotic series of Si reaches rounding. Both its series take this many terms.
const SI_ASYMPTOTIC: usize = 40;

/// A sum and an estimate of its error.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Sum {
    pub(crate) value: f64,
    pub(crate) error: f64,
}

/// The density at a point, and its integral from that point upwards.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Inversion {
    pub(crate) pdf: Sum,
    pub(crate) above: Sum,
}

/// A Legendre series on the band, its coefficients multiplied by (−i)ⁿ.
#[derive(Debug, Clone)]
struct Amplitude {
    rotated: [Complex64; NODES],
    /// The size of the last coefficients.
    tail: f64,
}

#[derive(Debug, Clone)]
pub(super) struct Band {
    centre: f64,
    half: f64,
    /// The slope s of the phase: the point in x that these frequencies describe.
    pub(super) slope: f64,
    /// The largest modulus sampled.
    pub(super) size: f64,
    /// The power of 1/ω at which the modulus falls across the band.
    pub(super) decay: f64,
    /// g.
    density: Amplitude,
    /// g/z. In a band that touches the pole z = 0, the pole is left out and added by `invert`.
    integral: Amplitude,
    /// The transform's value at that pole, or 0.
    residue: f64,
}

impl Amplitude {
    fn through(samples: &[Complex64; NODES]) -> Self {
        let coefficients = RULE.interpolate(samples);
        Self {
            rotated: array::from_fn(|n| coefficients[n] * (-Complex64::I).powu(n as u32)),
            tail: coefficients[NODES - JUDGED..].iter().map(|c| c.norm()).sum(),
        }
    }

    fn against<T: Copy>(&self, kernel: &[T; NODES]) -> Complex64
    where
        Complex64: std::ops::Mul<T, Output = Complex64>,
    {
        self.rotated.iter().zip(kernel).map(|(&c, &k)| c * k).sum()
    }
}

impl Band {
    /// Samples [`from`, `to`]. `guess` is a slope near enough to unwrap the phase between nodes.
    pub(super) fn sample(
        transform: &impl Transform,
        from: f64,
        to: f64,
        guess: f64,
    ) -> Result<Self, Error> {
        let (centre, nodes) = (from.midpoint(to), RULE.nodes(from, to));
        let values = transform.sample(&nodes)?;
        let size = values.iter().map(|value| value.norm()).fold(0.0, f64::max);
        let unwound = |slope: f64| -> [Complex64; NODES] {
            array::from_fn(|j| values[j] * Complex64::cis(slope * (centre - nodes[j])))
        };
        let turn: f64 = unwound(guess).windows(2).map(|g| (g[1] * g[0].conj()).arg()).sum();
        let slope = guess + turn / (nodes[NODES - 1] - nodes[0]);
        let g = unwound(slope);

        let alpha = transform.tilt().alpha;
        let residue = if from == 0.0 && alpha == 0.0 { transform.mass() } else { 0.0 };
        let pole = Complex64::from_polar(residue, slope * centre);
        let over_z = array::from_fn(|j| (g[j] - pole) / Complex64::new(alpha, nodes[j]));
        Ok(Self {
            centre,
            half: 0.5 * (to - from),
            slope,
            size,
            decay: (g[0].norm() / g[NODES - 1].norm()).ln() / (nodes[NODES - 1] / nodes[0]).ln(),
            density: Amplitude::through(&g),
            integral: Amplitude::through(&over_z),
            residue,
        })
    }

    pub(super) fn end(&self) -> f64 {
        self.centre + self.half
    }

    /// The size of the last coefficients of g.
    pub(super) fn tail(&self) -> f64 {
        self.density.tail
    }

    /// The relative rounding error to expect in a sample, from the size of its logarithm.
    pub(super) fn rounding(&self) -> f64 {
        let log_size = self.size.max(f64::MIN_POSITIVE).ln().abs();
        f64::EPSILON * (BASE_ROUNDINGS + log_size + self.end() * self.slope.abs())
    }

    /// Whether e<sup>−iωx</sup> turns so fast against this band that only its ends count.
    pub(super) fn is_far_from(&self, x: f64) -> bool {
        self.half * (x - self.slope).abs() >= FAR
    }

    /// Adds this band's share of (1/π) Re ∫ · e<sup>−iωx</sup> dω to `total`. With `onwards`, which needs
    /// [`is_far_from`](Self::is_far_from), the share of all higher frequencies comes with it.
    pub(super) fn invert(&self, x: f64, onwards: bool, total: &mut Inversion) {
        let lambda = self.half * (x - self.slope);
        let amplitudes = [&self.density, &self.integral];
        let sums = if onwards {
            let kernel = hankel(lambda);
            amplitudes.map(|amplitude| amplitude.against(&kernel))
        } else {
            let kernel = spherical_j::<NODES>(lambda);
            amplitudes.map(|amplitude| 2.0 * amplitude.against(&kernel))
        };
        let phase = Complex64::from_polar(self.half / PI, -self.centre * x);
        let reach = self.half / PI * (FAR / lambda.abs()).min(1.0);
        let rounding = self.rounding() + f64::EPSILON * self.centre * x.abs();
        for ((total, sum), amplitude) in
            [&mut total.pdf, &mut total.above].into_iter().zip(sums).zip(amplitudes)
        {
            total.value += (phase * sum).re;
            total.error += reach * amplitude.tail + self.half / PI * rounding * sum.l1_norm();
        }
        if self.residue != 0.0 {
            total.above.value += self.residue * (0.5 - sine_integral(2.0 * lambda) / PI);
            total.above.error += self.residue * f64::EPSILON * BASE_ROUNDINGS;
        }
    }
}

/// j₀(x), j₁(x), …; they vanish at infinity, the one argument here that can be refused.
fn spherical_j<const COUNT: usize>(x: f64) -> [f64; COUNT] {
    let mut values = [0.0; COUNT];
    Bessel::SphericalJ.fill(x, &mut values).map_or([0.0; COUNT], |()| values)
}

/// h₀(λ), h₁(λ), … by forward recurrence, which is stable at every order.
fn hankel(lambda: f64) -> [Complex64; NODES] {
    let inverse = lambda.recip();
    let mut previous = Complex64::from_polar(inverse, lambda);
    let mut current = -Complex64::I * previous;
    array::from_fn(|n| {
        (previous, current) = (current, current * ((2 * n + 1) as f64 * inverse) - previous);
        previous
    })
}

/// Si(z) = z Σ jₙ(z/2)², or its asymptotic series.
fn sine_integral(z: f64) -> f64 {
    if z.abs() < SI_ASYMPTOTIC as f64 {
        return z * spherical_j::<SI_ASYMPTOTIC>(0.5 * z).iter().rev().map(|j| j * j).sum::<f64>();
    }
    // π/2 − Si(z) = Re e^{iz}/z · Σ k! (−i/z)ᵏ for z > 0.
    let step = Complex64::new(0.0, -z.recip());
    let series =
        (1..SI_ASYMPTOTIC).rev().fold(Complex64::ONE, |sum, k| 1.0 + sum * step * k as f64);
    FRAC_PI_2.copysign(z) - (Complex64::cis(z) * series).re / z
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sine_integral_agrees_with_quadrature() {
        let rule = legendre_poly::GaussLegendre::new(200).unwrap();
        for z in [-150.0, -40.0, -39.9, -1.0, 1e-9, 7.0, 39.9, 40.0, 150.0] {
            let expected = rule.integrate(0.0, z, |t| t.sin() / t).unwrap();
            assert!((sine_integral(z) - expected).abs() < 1e-14, "z = {z}");
        }
    }
}
