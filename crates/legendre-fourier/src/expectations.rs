//! The short way to expectations, which checks the source and adds the residues.

use charfn_simd::LANES;

use crate::approx::{Approx, Targets};
use crate::error::{Error, require};
use crate::integrand::Integrand;
use crate::inversion::{Method, ResidueWeights};
use crate::points::Points;
use crate::shape::{Shape, Side};
use crate::source::Source;
use crate::survey::Survey;

/// The roundings in a residue and in adding it.
const RESIDUE_ROUNDING: f64 = 4.0 * f64::EPSILON;
/// ln m(1) may be this far from 0, beyond its stated error: a few roundings of terms of size 1.
const MEAN_ROUNDING: f64 = 16.0 * f64::EPSILON;

/// The expectation of a `shape` on one `side` of each point, aiming at an absolute `tolerance`.
///
/// The source must have m(1) = 1: subtract ln m(1) from X and from the points to arrange that. Where
/// m(1) is infinite or unknown, use a [`Spectrum`](crate::Spectrum). Each result states the error
/// that it has, which is above the tolerance where that is out of reach.
///
/// # Errors
///
/// - [`Error::Input`] unless there is a point, all are finite, the tolerance is positive, the strip
///   reaches from 0 to 1, and m(1) = 1.
/// - [`Error::Certain`] if X is always 0.
/// - [`Error::LostDigits`] if the source has no digits on the contour.
pub fn expectations(
    source: &dyn Source,
    shape: Shape,
    side: Side,
    points: &[f64],
    tolerance: f64,
) -> Result<Vec<Approx>, Error> {
    let rows = Integrand::new(source, shape).expectations(side, points, Targets::all(tolerance))?;
    Ok(rows.into_iter().map(|row| row[0]).collect())
}

impl Integrand<'_> {
    /// As [`expectations`], with a row for each point and in it a result for each multiplier.
    ///
    /// ```
    /// use legendre_fourier::{CumulantFunction, Integrand, Multiplier, Shape, Side, Targets};
    ///
    /// // Shifting X multiplies the integrand by z, which turns a tail probability into the density.
    /// let normal = CumulantFunction::new(|z| 0.5 * z * (z - 1.0), f64::NEG_INFINITY, f64::INFINITY);
    /// let columns = [Multiplier::ONE, Multiplier::polynomial(0.0, 1.0, 0.0)];
    /// let steps = Integrand::new(&normal, Shape::Step).with_multipliers(&columns);
    /// let rows = steps.expectations(Side::Above, &[-0.5], Targets::all(1e-10))?;
    /// assert!((rows[0][0].value - 0.5).abs() <= rows[0][0].error);
    /// assert!((rows[0][1].value - 0.398_942_280_401_432_7).abs() <= rows[0][1].error);
    /// # Ok::<(), legendre_fourier::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`expectations`], with each target as a tolerance.
    pub fn expectations(
        &self,
        side: Side,
        points: &[f64],
        targets: Targets,
    ) -> Result<Vec<Vec<Approx>>, Error> {
        for tolerance in [targets.value, targets.derivative] {
            require(tolerance > 0.0, "tolerance", tolerance, "positive")?;
        }
        self.check_source()?;
        let inversion = self.invert(&Points::new(points)?, targets).ok_or(Error::Certain)?;
        if inversion.method() == Method::LostDigits {
            return Err(Error::LostDigits);
        }
        let weights = inversion.residue_weights();
        let row = |(index, &k): (usize, &f64)| {
            let result = |column| {
                self.with_residues(inversion.integral(index, column), column, k, side, weights)
            };
            (0..self.columns()).map(result).collect()
        };
        Ok(points.iter().enumerate().map(row).collect())
    }

    /// Checks that m(1) is finite, and is 1.
    fn check_source(&self) -> Result<(), Error> {
        let (lower, upper) = self.strip;
        require(lower <= 0.0, "the strip's lower edge", lower, "at most 0")?;
        require(upper >= 1.0, "the strip's upper edge", upper, "at least 1")?;
        let mean = Survey::along(self.source, 1.0, [0.0; LANES]);
        let log_mean = mean.logs().re[0];
        require(log_mean.abs() <= mean.errors()[0] + MEAN_ROUNDING, "ln m(1)", log_mean, "0")
    }

    /// The expectation on one side of k, from the integral in a column.
    fn with_residues(
        &self,
        mut sum: Approx,
        column: usize,
        k: f64,
        side: Side,
        weights: [ResidueWeights; 2],
    ) -> Approx {
        let (shape, multiplier) = (self.shape, self.multipliers[column]);
        for (pole, (residue, weights)) in shape.residues().into_iter().zip(weights).enumerate() {
            let weight = if side == Side::Above { weights.above } else { weights.below };
            let size = multiplier.sizes_at_poles()[pole];
            // The exponential may overflow where no multiple of it is wanted.
            if residue != 0.0 && weight != 0.0 && size != 0.0 {
                let term = residue * (shape.exponent(pole as f64) * k).exp();
                sum.value += weight * term * multiplier.at_poles()[pole];
                sum.error += term.abs() * size * (weights.error + RESIDUE_ROUNDING * weight.abs());
            }
        }
        Approx { value: sum.value * if shape.flips_below() { side.sign() } else { 1.0 }, ..sum }
    }
}
