//! The density's coefficients Aₙ from its characteristic function (Theorem 2.1).
//!
//! With c and β the centre and half-width of the range, uₖ = πk/β and ψₖ = φ(uₖ) e<sup>−iuₖc</sup>, the
//! paper's terms for k and −k are conjugate, and its sum is real:
//!
//! ```text
//! Aₙ = (2n + 1)/2β · (δₙ₀ ψ₀ + 2 Σₖ₌₁ᴹ Re((−i)ⁿ ψₖ) jₙ(πk)).
//! ```
//!
//! The paper expands in ln(S<sub>T</sub>/K), where a change of strike moves the range and the density alike.
//! So Aₙ does not depend on the strike, and one series serves them all.

use std::f64::consts::PI;

use bessel_half::{Argument, Bessel};
use charfn_models::Law;
use legendre_poly::Series;
use num_complex::Complex64;

use super::Truncation;
use crate::Error;
use crate::density::overflow;
use crate::density::transform::{Contour, Transform};

/// The series for the density of X = ln(S<sub>T</sub>/S₀) − `shift`.
pub(crate) fn of_law(law: Law<'_>, shift: f64, truncation: Truncation) -> Result<Series, Error> {
    expand(&Contour::tilted(law, 0.0), truncation.range_of_law(law, shift), truncation)
}

/// The series for the density that has this characteristic function.
pub(crate) fn of_characteristic(
    characteristic: &impl Transform,
    truncation: Truncation,
) -> Result<Series, Error> {
    expand(characteristic, truncation.range_of(characteristic)?, truncation)
}

fn expand(
    characteristic: &impl Transform,
    (a, b): (f64, f64),
    truncation: Truncation,
) -> Result<Series, Error> {
    if !(b - a).is_normal() {
        return Err(Error::Undefined {
            reason: "the cumulants give no range: the variance is zero or infinite",
        });
    }
    let frequencies: Vec<_> = (1..=truncation.harmonics()).map(|k| frequency((a, b), k)).collect();
    let samples = characteristic.sample(&frequencies)?.into_iter().zip(frequencies);
    let centred = samples.map(|(phi, u)| phi * Complex64::cis(-u * a.midpoint(b)));
    let harmonics: Vec<_> = std::iter::once(Complex64::ONE).chain(centred).collect();
    from_harmonics(&harmonics, (a, b), truncation.degree())
}

/// uₖ.
pub(super) fn frequency((a, b): (f64, f64), k: usize) -> f64 {
    2.0 * PI * k as f64 / (b - a)
}

/// The series from ψ₀, ψ₁, …, summed from the smallest term up.
pub(super) fn from_harmonics(
    harmonics: &[Complex64],
    (a, b): (f64, f64),
    degree: usize,
) -> Result<Series, Error> {
    let (mut sums, mut row) = (vec![0.0; degree + 1], vec![0.0; degree + 1]);
    for (k, psi) in harmonics.iter().enumerate().rev().filter(|&(_, &psi)| psi != Complex64::ZERO) {
        bessel_row(k, &mut row)?;
        let psi = if k == 0 { *psi } else { 2.0 * psi };
        let rotated = [psi.re, psi.im, -psi.re, -psi.im];
        for (n, (sum, j)) in sums.iter_mut().zip(&row).enumerate() {
            *sum += rotated[n % 4] * j;
        }
    }
    sums.iter_mut().enumerate().for_each(|(n, sum)| *sum *= (2 * n + 1) as f64 / (b - a));
    Series::new(a, b, sums).map_err(overflow)
}

/// Fills `row` with j₀(πk), j₁(πk), ….
pub(super) fn bessel_row(k: usize, row: &mut [f64]) -> Result<(), Error> {
    Bessel::SphericalJ.fill(Argument::pi_times(k as f64), row).map_err(overflow)
}
