//! Sums the segments at each point.
//!
//! With λ = (b − k) × half-width, a segment's integral is half-width × e^(−ik × centre) times that of
//! its series against e^(iλt).
//!
//! Where |λ| is large, such an integral comes from the segment's two ends alone, and the ends of
//! neighbours cancel. So once every remaining segment is far from a point, the first of them is
//! integrated to infinity and the others are left out. That leaves out their noise too, which grows
//! with the frequency. It holds in Abel's sense even where h does not decay.

use std::f64::consts::{FRAC_1_PI, FRAC_PI_2};

use bessel_half::Bessel;
use charfn_simd::{ComplexLanes, Kernel, Lanes, Mask, Number, dispatch};
use legendre_poly::panel::Oscillation;
use num_complex::Complex64;

use super::segment::{Column, ROUNDING, Segment};
use crate::approx::ApproxBlock;
use crate::points::Points;

/// A polynomial of sixteen terms that is at most 1 has an integral against e^(iλt) of about 2 at
/// most, and past this |λ| it falls like 1/|λ|.
pub(super) const OSCILLATION_ONSET: f64 = 12.0;
/// The same for a smooth function or for independent errors, in place of the worst case.
/// The noise of a derivative is reckoned with this: its integrand may grow, and the worst case of each
/// segment would add up to a thousand times the true error.
const TYPICAL_ONSET: f64 = 1.0;
/// The same for rounding errors, which the series magnifies at its ends.
const ROUNDING_ONSET: f64 = 6.0;
/// From here on the asymptotic series of Si reaches rounding. Both its series take this many terms.
const SI_ASYMPTOTIC: usize = 40;
/// The error of the sine integral.
const SI_ERROR: f64 = 4.0 * f64::EPSILON;

/// The integrand from 0 up to some frequency, as series on adjoining segments.
#[derive(Clone, Debug, Default)]
pub(crate) struct Expansion {
    pub(crate) segments: Vec<Segment>,
    /// For each segment in turn, every column.
    pub(super) columns: Vec<Column>,
    /// For each column, ∫|h| beyond the last segment.
    pub(crate) tails: Vec<f64>,
    /// Whether the limit on segments ended it.
    pub(crate) is_exhausted: bool,
}

impl Expansion {
    /// The damped sums S(k): for each block of points in turn, one entry for each column.
    pub(crate) fn sums(&self, points: &Points) -> Vec<ApproxBlock> {
        dispatch(Integrate { expansion: self, points })
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.columns.iter().all(|column| column.mass.is_finite())
    }

    /// For each point, the index of the first segment from which all are far, or else their number.
    #[inline(always)]
    fn first_far<V: Lanes>(&self, k: V) -> V {
        let mut first = k.splat(self.segments.len() as f64);
        let mut all_far = first.le(first);
        for segment in self.segments.iter().rev() {
            all_far = all_far & k.splat(segment.far).le(lambda(segment, k).abs());
            if !all_far.any() {
                break;
            }
            first = V::select(all_far, first - 1.0, first);
        }
        first
    }
}

#[inline(always)]
fn lambda<V: Lanes>(segment: &Segment, k: V) -> V {
    (-k + segment.slope) * segment.half_width()
}

struct Integrate<'a> {
    expansion: &'a Expansion,
    points: &'a Points,
}

impl Kernel for Integrate<'_> {
    type Output = Vec<ApproxBlock>;

    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) -> Vec<ApproxBlock> {
        let Self { expansion, points } = self;
        let (zero, count) = (lanes.splat(0.0), expansion.tails.len());
        let mut sums = vec![ApproxBlock::default(); points.blocks.len() * count];
        for (block, sums) in points.blocks.iter().zip(sums.chunks_exact_mut(count)) {
            let k = lanes.load(&block.k);
            let first_far = expansion.first_far(k);
            let segments = expansion.segments.iter().zip(expansion.columns.chunks_exact(count));
            for (index, (segment, columns)) in
                segments.enumerate().take(first_far.greatest() as usize + 1)
            {
                let index = lanes.splat(index as f64);
                let (is_summed, lambda) = (index.le(first_far), lambda(segment, k));
                let is_last = is_summed & first_far.le(index);
                let oscillation = Oscillation::new(lambda);
                let shift = ComplexLanes::cis(k * -segment.centre());
                let inverse = lanes.splat(1.0) / lambda.abs();
                let [worst, typical, rounding] = [
                    (inverse * OSCILLATION_ONSET).min(lanes.splat(1.0)),
                    (inverse * TYPICAL_ONSET).min(lanes.splat(1.0)),
                    (inverse * ROUNDING_ONSET).min(lanes.splat(1.0)) * ROUNDING,
                ];
                let phase_error = lanes.load(&block.error) * segment.to;

                for (place, (sum, column)) in sums.iter_mut().zip(columns).enumerate() {
                    let mut integral = oscillation.integral(&column.series);
                    if is_last.any() {
                        let onwards = oscillation.integral_to_infinity(&column.series);
                        integral = ComplexLanes::select(is_last, onwards, integral);
                    }
                    let value = (integral * shift).re * (segment.half_width() * FRAC_1_PI);
                    let noise = (phase_error * column.mass + column.noise)
                        * if place == 0 { worst } else { typical };
                    let error =
                        (noise + rounding * column.mass + worst * column.truncation) * FRAC_1_PI;
                    sum.value =
                        (lanes.load(&sum.value) + V::select(is_summed, value, zero)).store();
                    sum.error =
                        (lanes.load(&sum.error) + V::select(is_summed, error, zero)).store();
                }
                if segment.has_pole {
                    // Half the residue, and the integral of the term that the series left out.
                    let pole =
                        lambda.store().map(|lambda| 0.5 + FRAC_1_PI * sine_integral(2.0 * lambda));
                    sums[0].value = (lanes.load(&sums[0].value) + lanes.load(&pole)).store();
                    sums[0].error = (lanes.load(&sums[0].error) + SI_ERROR).store();
                }
            }

            // What is unresolved counts in full, even on a segment that was left out.
            let needs_tail = lanes.splat(expansion.segments.len() as f64).le(first_far);
            for (place, (sum, &tail)) in sums.iter_mut().zip(&expansion.tails).enumerate() {
                let columns = expansion.columns[place..].iter().step_by(count);
                let unresolved: f64 = columns.map(|column| column.unresolved).sum();
                let rest = V::select(needs_tail, lanes.splat(tail), zero) + unresolved;
                sum.error = (lanes.load(&sum.error) + rest * FRAC_1_PI).store();
            }
        }
        sums
    }
}

/// Si(z) = z Σ jₙ(z/2)² (DLMF §10.60), or its asymptotic series.
fn sine_integral(z: f64) -> f64 {
    let mut j = [0.0; SI_ASYMPTOTIC];
    if z.abs() < SI_ASYMPTOTIC as f64 && Bessel::SphericalJ.fill(0.5 * z, &mut j).is_ok() {
        return z * j.iter().rev().map(|j| j * j).sum::<f64>();
    }
    // π/2 − Si(z) = Re e^(iz)/z · Σ k! (−i/z)ᵏ for z > 0.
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
