//! Predicted costs, in nanoseconds on one core with AVX2. Only their ratios matter.

/// The [cost](crate::Source::cost) of one sample of a source as dear as Heston's model.
pub const SAMPLE_COST: f64 = 22.0;
/// One sample's share of one point, in a direct sum.
pub(crate) const DIRECT_TERM: f64 = 0.2;
/// The same for one of several columns.
pub(crate) const SHARED_TERM: f64 = 0.13;
/// One sample's share of one Legendre series in k.
pub(crate) const SERIES_TERM: f64 = 1.8;
/// The rest of building such a series.
pub(crate) const SERIES: f64 = 140.0;
/// Evaluating it at one point.
pub(crate) const SERIES_POINT: f64 = 3.0;
/// An interpolant saves this share of a point's direct sum.
pub(crate) const INTERPOLATED_SHARE: f64 = 0.8;
/// Choosing its panels costs as much as the direct sums at this many points, and each panel as this many.
pub(crate) const INTERPOLANT_POINTS: f64 = 8.0;
pub(crate) const PANEL_POINTS: f64 = 14.0;
/// Expanding and judging one segment of frequencies, beyond its samples.
pub(crate) const SEGMENT: f64 = 300.0;
/// Integrating that segment for one point.
pub(crate) const SEGMENT_POINT: f64 = 8.0;

/// Up to this cost of a sample, a walk may take all the segments that its limit names.
const CHEAP_SAMPLE: f64 = 8.0 * SAMPLE_COST;
/// However dear the samples are, it may take this share of them, which is ample unless m ripples.
const LEAST_SHARE: f64 = 1.0 / 16.0;

/// The most segments that a source with samples of this cost gets, out of the `usual` number.
pub(crate) fn most_segments(usual: usize, sample: f64) -> usize {
    (usual as f64 * (CHEAP_SAMPLE / sample).clamp(LEAST_SHARE, 1.0)) as usize
}
