//! One model of two assets at one maturity.

use charfn_simd::{Block, ComplexBlock};
use num_complex::Complex64;

use super::TwoAssetModel;
use super::family::{Definition, Request};
use crate::law::splat;
use crate::{scan, strip};

/// The joint distribution of X₁ and X₂, from [`TwoAssetModel::at`].
///
/// Values of ln m mean something only where the moment at the real parts is finite. That is so on the
/// triangle with the corners (0, 0), (1, 0) and (0, 1), and as far beyond as [`reach`](Self::reach) says.
#[derive(Clone, Copy, Debug)]
pub struct TwoAssetLaw<'a> {
    pub(super) model: &'a TwoAssetModel,
    pub(super) maturity: f64,
}

impl<'a> TwoAssetLaw<'a> {
    /// The model.
    pub fn model(&self) -> &'a TwoAssetModel {
        self.model
    }

    /// The maturity, in years.
    pub fn maturity(&self) -> f64 {
        self.maturity
    }

    /// ln m(z₁, z₂) = ln E exp(z₁X₁ + z₂X₂).
    pub fn log_mgf(&self, z1: Complex64, z2: Complex64) -> Complex64 {
        let mut log = [ComplexBlock::default()];
        self.sample(&[[splat(z1), splat(z2)]], &mut log);
        log[0].get(0)
    }

    /// The same at a real point, with its error.
    pub(super) fn log_moment_with_error(&self, point: [f64; 2]) -> (Complex64, f64) {
        let (mut log, mut error) = ([ComplexBlock::default()], [Block::default()]);
        self.sample_with_errors(&[point.map(|alpha| splat(alpha.into()))], &mut log, &mut error);
        (log[0].get(0), error[0][0])
    }

    /// The x, at most `limit`, up to which m is finite at `from` + x × `direction`. It must be finite at
    /// `from`.
    ///
    /// What a formula from outside this crate [declares](super::TwoAssetFormula::has_moment) is checked
    /// along the line, as in [`Law::strip`](crate::Law::strip).
    pub fn reach(&self, from: [f64; 2], direction: [f64; 2], limit: f64) -> f64 {
        let at = |asset: usize, x: f64| from[asset] + x * direction[asset];
        let (has_moment, values) = (self.definition().has_moment, self.model.values());
        let declared =
            strip::reach(limit, |x| has_moment(values, self.maturity, at(0, x), at(1, x)));
        if self.model.family().is_built_in() {
            return declared;
        }
        scan::sound_distance(declared, |distances, logs, errors| {
            let point = |x: &ComplexBlock| {
                [0, 1].map(|asset| ComplexBlock { re: x.re.map(|x| at(asset, x)), ..*x })
            };
            self.sample_with_errors(&Vec::from_iter(distances.iter().map(point)), logs, errors);
        })
    }

    /// For vector kernels: as [`Law::sample`](crate::Law::sample), at pairs of a block of z₁ and one of z₂.
    pub fn sample(&self, points: &[[ComplexBlock; 2]], logs: &mut [ComplexBlock]) {
        (self.definition().values)(self.request(points, logs));
    }

    /// As [`Law::sample_with_errors`](crate::Law::sample_with_errors).
    pub fn sample_with_errors(
        &self,
        points: &[[ComplexBlock; 2]],
        logs: &mut [ComplexBlock],
        errors: &mut [Block],
    ) {
        (self.definition().errors)(self.request(points, logs), errors);
    }

    /// As [`Law::sample_with_gradients`](crate::Law::sample_with_gradients).
    pub fn sample_with_gradients(
        &self,
        points: &[[ComplexBlock; 2]],
        logs: &mut [ComplexBlock],
        gradients: &mut [ComplexBlock],
    ) {
        (self.definition().gradients)(self.request(points, logs), gradients);
    }

    /// As [`Law::sample_derivative_errors`](crate::Law::sample_derivative_errors).
    pub fn sample_derivative_errors(
        &self,
        points: &[[ComplexBlock; 2]],
        direction: &[f64],
        errors: &mut [Block],
    ) {
        let slopes = &mut vec![ComplexBlock::default(); points.len()];
        (self.definition().slope_errors)(self.request(points, slopes), direction, errors);
    }

    fn definition(&self) -> &'static Definition {
        self.model.family().0
    }

    fn request<'b>(
        &'b self,
        points: &'b [[ComplexBlock; 2]],
        logs: &'b mut [ComplexBlock],
    ) -> Request<'b> {
        Request { values: self.model.values(), maturity: self.maturity, points, logs }
    }
}
