//! Integrates a panel against e^(−iωk) for every strike.
//!
//! With λ = (b − k) × half-width, the identity ∫ Pₙ(t) e^(iλt) dt = 2iⁿ jₙ(λ) makes the integral
//! 2 × half-width × e^(−ik × centre) Σ aₙ iⁿ jₙ(λ).

use std::f64::consts::FRAC_1_PI;

use charfn_simd::{ComplexLanes, Kernel, LANES, Lanes, Mask, Number, dispatch};
use num_complex::Complex64;

use super::panel::{OSCILLATION_ONSET, Panel, TYPICAL_ONSET};
use super::rule::{END_DERIVATIVES, NODES};
use crate::engine::{Sum, Window};

/// From this |λ| on, jₙ is run upwards. That magnifies rounding by at most yₙ(9)/y₀(9) < 300 at
/// n = 15, where the coefficient is far smaller than the first. Below it, jₙ is run downwards.
const UPWARD_FROM: f64 = 9.0;
/// The terms of the power series of j₁₅ and j₁₆ that reach ε for |λ| < 9.
const SERIES_TERMS: usize = 17;
const HIGHEST_SERIES: [[f64; SERIES_TERMS]; 2] = [scaled_series(NODES - 1), scaled_series(NODES)];

/// jₙ(λ)(2n + 1)!!/λⁿ as a power series in λ² (DLMF 10.53.1).
const fn scaled_series(n: usize) -> [f64; SERIES_TERMS] {
    let mut series = [1.0; SERIES_TERMS];
    let mut m = 1;
    while m < SERIES_TERMS {
        series[m] = -series[m - 1] / (2 * m * (2 * n + 2 * m + 1)) as f64;
        m += 1;
    }
    series
}

/// j₀(λ) to j₁₅(λ), given e^(iλ).
#[inline(always)]
fn spherical_bessel<V: Lanes>(lambda: V, turn: ComplexLanes<V>) -> [V; NODES] {
    let small = lambda.abs().lt(lambda.splat(UPWARD_FROM));
    let mut j = [lambda; NODES];
    if !small.all() {
        let inverse = lambda.splat(1.0) / lambda;
        j[0] = turn.im * inverse;
        j[1] = (j[0] - turn.re) * inverse;
        for n in 1..NODES - 1 {
            j[n + 1] = j[n].mul_sub(inverse * (2 * n + 1) as f64, j[n - 1]);
        }
    }
    if small.any() {
        let square = lambda * lambda;
        let mut scaled = [square.polynomial(&HIGHEST_SERIES[0]); NODES + 1];
        scaled[NODES] = square.polynomial(&HIGHEST_SERIES[1]);
        for n in (1..NODES).rev() {
            let factor = square * (-1.0 / ((2 * n + 1) * (2 * n + 3)) as f64);
            scaled[n - 1] = scaled[n + 1].mul_add(factor, scaled[n]);
        }
        let mut scale = lambda.splat(1.0);
        for n in 0..NODES {
            j[n] = V::select(small, scaled[n] * scale, j[n]);
            scale = scale * (lambda * (1.0 / (2 * n + 3) as f64));
        }
    }
    j
}

/// Adds a panel to the sums; with the `last` one, the tail too.
pub(super) fn add(panel: &Panel<'_>, window: &Window, last: bool, sums: &mut [Sum]) {
    let ends: Vec<_> = if last {
        panel.series.iter().map(|series| series.end_derivatives()).collect()
    } else {
        Vec::new()
    };
    dispatch(Integrate { panel, window, ends: &ends, sums });
}

struct Integrate<'a> {
    panel: &'a Panel<'a>,
    window: &'a Window,
    /// Each column's derivatives at the right end; empty unless the tail is wanted.
    ends: &'a [[Complex64; END_DERIVATIVES]],
    sums: &'a mut [Sum],
}

impl Kernel for Integrate<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) {
        let Self { panel, window, ends, sums } = self;
        let (centre, half_width) = (panel.span.centre(), panel.span.half_width());
        for (strikes, sums) in window.blocks.iter().zip(sums.chunks_exact_mut(panel.series.len())) {
            let k = lanes.load(&strikes.k);
            let lambda = (-k + panel.slope) * half_width;
            let (turn, shift) = (ComplexLanes::cis(lambda), ComplexLanes::cis(k * -centre));
            let j = spherical_bessel(lambda, turn);
            let oscillation =
                lanes.splat(OSCILLATION_ONSET) / lambda.abs().max(lanes.splat(OSCILLATION_ONSET));
            let typical_oscillation =
                lanes.splat(TYPICAL_ONSET) / lambda.abs().max(lanes.splat(TYPICAL_ONSET));
            let phase_error = lanes.load(&strikes.k_error) * panel.span.to;

            for (column, (sum, series)) in sums.iter_mut().zip(&panel.series).enumerate() {
                // Even degrees carry ±1, and odd ones ±i.
                let mut parts = [ComplexLanes::new(lanes, lanes); 2];
                for n in 0..NODES {
                    let a = series.coefficients[n / LANES].get(n % LANES);
                    let (part, j) = (&mut parts[n % 2], if n % 4 < 2 { j[n] } else { -j[n] });
                    part.re = j.mul_add(lanes.splat(a.re), part.re);
                    part.im = j.mul_add(lanes.splat(a.im), part.im);
                }
                let mut integral =
                    ComplexLanes::new(parts[0].re - parts[1].im, parts[0].im + parts[1].re) * 2.0;
                let rounding = phase_error * series.mass + series.rounding;
                let rounding = if column == 0 {
                    rounding * oscillation
                } else {
                    rounding * typical_oscillation
                };
                let own = rounding + oscillation * series.truncation + series.unresolved;
                let mut error = own;

                if let Some(derivatives) = ends.get(column) {
                    let (tail, remainder) = by_parts(derivatives, lambda);
                    // The errors of the series reach the tail through its values at the end.
                    let remainder = remainder * half_width + own;
                    let onset = panel.by_parts_onset();
                    let better = lanes.splat(onset).le(lambda.abs())
                        & remainder.lt(lanes.splat(series.tail));
                    let with_tail = tail.mul_add(turn, integral);
                    integral = ComplexLanes::select(better, with_tail, integral);
                    error = error + V::select(better, remainder, lanes.splat(series.tail));
                }
                sum.value = ((integral * shift).re * (half_width * FRAC_1_PI)
                    + lanes.load(&sum.value))
                .store();
                sum.error = (error * FRAC_1_PI + lanes.load(&sum.error)).store();
            }
        }
    }
}

/// e^(−iλ) ∫₁^∞ p(t) e^(iλt) dt = Σ p⁽ʳ⁾(1) (i/λ)ʳ⁺¹, and twice its last two terms as the error.
///
/// The series holds in Abel's sense even where p does not decay, as for the density of variance
/// gamma near expiry.
#[inline(always)]
fn by_parts<V: Lanes>(
    derivatives: &[Complex64; END_DERIVATIVES],
    lambda: V,
) -> (ComplexLanes<V>, V) {
    let inverse = lambda.splat(1.0) / lambda;
    let mut sum = ComplexLanes::new(lambda.splat(0.0), lambda.splat(0.0));
    for derivative in derivatives.iter().rev() {
        sum = ComplexLanes::new(-(sum.im + derivative.im), sum.re + derivative.re).scale(inverse);
    }
    let [.., fourth, fifth] = derivatives;
    let (size, square) = (inverse.abs(), inverse * inverse);
    (sum, (size * fifth.l1_norm() + fourth.l1_norm()) * (square * square * size * 2.0))
}

#[cfg(test)]
mod tests {
    use bessel_half::Bessel;
    use charfn_simd::{Block, Path};

    use super::*;

    struct Sequence(Block);

    impl Kernel for Sequence {
        type Output = [Block; NODES];

        fn run<V: Lanes>(self, lanes: V) -> Self::Output {
            let lambda = lanes.load(&self.0);
            spherical_bessel(lambda, ComplexLanes::cis(lambda)).map(V::store)
        }
    }

    #[test]
    fn vector_bessel_matches_bessel_half() {
        for step in 0..400 {
            let x = f64::from(step) * 0.0731;
            let arguments = [
                x,
                -x,
                x * 1e-9,
                x * 0.31,
                UPWARD_FROM + x * 1e-3,
                UPWARD_FROM - x * 1e-3,
                x * 37.0,
                x * 1e3,
            ];
            for path in [Path::Avx2, Path::Portable] {
                let found = path.run(Sequence(arguments));
                for (lane, &x) in arguments.iter().enumerate() {
                    for (n, want) in
                        Bessel::SphericalJ.sequence(NODES - 1, x).unwrap().into_iter().enumerate()
                    {
                        // The coefficient that multiplies jₙ falls at least by halves.
                        let allowed = 8.0 * f64::EPSILON * 2.0_f64.powi(n as i32 / 2)
                            / x.abs().max(1.0).sqrt();
                        assert!((found[n][lane] - want).abs() <= allowed, "j_{n}({x}) on {path:?}");
                    }
                }
            }
        }
    }
}
