//! What is inverted.

use charfn_simd::{Block, ComplexBlock};

/// Something that gives the transform m(z) = E e<sup>zX</sup> of a real random variable X.
///
/// It works in logarithms, so that nothing overflows, and on blocks of eight points. Only
/// [`sample`](Self::sample) and [`strip`](Self::strip) are required. To invert a closure, use
/// [`Characteristic`](crate::Characteristic) or [`CumulantFunction`](crate::CumulantFunction).
///
/// The errors of results hold only if the strip is not overstated, and if the envelope and the
/// source's own errors are not understated.
pub trait Source {
    /// Writes ln m at each block of `points` to the same place in `logs`. It should be continuous along
    /// every vertical line in the strip, unless the source [is opaque](Self::is_opaque): each step of
    /// 2πi costs some speed.
    fn sample(&self, points: &[ComplexBlock], logs: &mut [ComplexBlock]);

    /// The real α, from the first to the second, between which m(α) is finite. It reaches 0.
    fn strip(&self) -> (f64, f64);

    /// As [`sample`](Self::sample), with the absolute error of each logarithm, from rounding or from
    /// anything else. It is asked for at a few frequencies only, so it must vary smoothly.
    ///
    /// By default the logarithm is taken to be right but for its last digits.
    fn sample_with_errors(
        &self,
        points: &[ComplexBlock],
        logs: &mut [ComplexBlock],
        errors: &mut [Block],
    ) {
        self.sample(points, logs);
        for (log, error) in logs.iter().zip(errors) {
            *error = std::array::from_fn(|lane| 2.0 * f64::EPSILON * log.get(lane).l1_norm());
        }
    }

    /// What must be added to ln|m(α + iω)| to give an envelope that never rises in ω ≥ 0.
    ///
    /// A law with several peaks has a transform that dips and revives. The default, 0, says that this
    /// one does not.
    fn revival(&self, _alpha: f64, _omega: f64) -> f64 {
        0.0
    }

    /// A guess at the standard deviation of X, from which searches start. It affects only speed,
    /// except that 0 says that X is certainly 0.
    fn deviation(&self) -> f64 {
        1.0
    }

    /// Whether X is known to have no variance. A tail then falls no faster than x⁻², however steep it seems.
    fn lacks_variance(&self) -> bool {
        false
    }

    /// About how many nanoseconds one sample takes. It affects the choice of method, and a dear source
    /// meets the limit on work sooner.
    fn cost(&self) -> f64 {
        crate::cost::SAMPLE_COST
    }

    /// For a source that is solved numerically, the relative error that a sum of its samples usually
    /// has. Contours are then chosen so as not to magnify that past the targets, and to keep away from
    /// where the source is least accurate. It affects no stated error.
    fn noise(&self) -> Option<f64> {
        None
    }

    /// Whether nothing is known but the values: the phase only up to multiples of 2π, and neither
    /// the envelope nor the error. All three are then inferred from the samples.
    fn is_opaque(&self) -> bool {
        false
    }

    /// In how many variables the source can be differentiated.
    fn variables(&self) -> usize {
        0
    }

    /// As [`sample`](Self::sample), with derivatives. For each block of points in turn, `gradients`
    /// receives one block for each variable. A source that has variables must implement this.
    fn sample_with_gradients(
        &self,
        points: &[ComplexBlock],
        logs: &mut [ComplexBlock],
        gradients: &mut [ComplexBlock],
    ) {
        self.sample(points, logs);
        gradients.fill(ComplexBlock { re: [f64::NAN; 8], im: [f64::NAN; 8] });
    }

    /// Writes the absolute error of the derivative of ln m along a direction, which has a weight for
    /// each variable. It is asked for at a few frequencies only, so it must vary smoothly.
    ///
    /// By default each derivative is taken to be right but for its last two digits.
    fn sample_derivative_errors(
        &self,
        points: &[ComplexBlock],
        direction: &[f64],
        errors: &mut [Block],
    ) {
        let mut gradients = vec![ComplexBlock::default(); self.variables()];
        for (z, errors) in points.chunks(1).zip(errors) {
            self.sample_with_gradients(z, &mut [ComplexBlock::default()], &mut gradients);
            *errors = std::array::from_fn(|lane| {
                let terms = gradients.iter().zip(direction).map(|(g, w)| g.get(lane) * w);
                100.0 * f64::EPSILON * terms.map(|term| term.l1_norm()).sum::<f64>()
            });
        }
    }
}
