//! The one rule for how far a source is to be trusted.

use charfn_simd::{Block, ComplexBlock, LANES};

use crate::source::Source;

/// A source's own estimate is typical of its worst error, not above it. Doubled, it has covered every
/// error found against 256-bit arithmetic.
const MARGIN: f64 = 2.0;

/// A source's values at eight points, with how far to trust them.
///
/// An error δ in ln m is a relative error δ in m only while δ is small. Beyond that the value may be
/// too small by any factor, and an error that is reckoned as a share of it would be too small as
/// well. So such a value [is lost](Self::is_lost), and no method sums it. All that remains of it is
/// its [`ceiling`](Self::ceiling).
#[derive(Clone, Copy, Debug)]
pub struct Survey {
    logs: ComplexBlock,
    errors: Block,
}

impl Survey {
    /// The error in ln m beyond which a value is lost. Up to here e<sup>δ</sup> − 1 is δ, to well
    /// within the margin.
    pub const LOST: f64 = 1e-2;

    /// The source at α + iω, for each frequency ω.
    #[inline]
    pub fn along(source: &dyn Source, alpha: f64, frequencies: Block) -> Self {
        Self::at(source, ComplexBlock { re: [alpha; LANES], im: frequencies })
    }

    #[inline]
    pub(crate) fn at(source: &dyn Source, points: ComplexBlock) -> Self {
        let (mut logs, mut errors) = ([ComplexBlock::default()], [Block::default()]);
        source.sample_with_errors(&[points], &mut logs, &mut errors);
        Self { logs: logs[0], errors: errors[0].map(|error| MARGIN * error) }
    }

    /// The values alone, as though they had no error.
    #[inline]
    pub(crate) fn unchecked(source: &dyn Source, points: ComplexBlock) -> Self {
        let mut logs = [ComplexBlock::default()];
        source.sample(&[points], &mut logs);
        Self { logs: logs[0], errors: [0.0; LANES] }
    }

    /// ln m at each point.
    #[inline]
    pub fn logs(&self) -> &ComplexBlock {
        &self.logs
    }

    /// The error to allow for in each logarithm.
    #[inline]
    pub fn errors(&self) -> &Block {
        &self.errors
    }

    /// Whether the value in a lane, from 0 to 7, is no number or has too large an error to be used.
    #[inline]
    pub fn is_lost(&self, lane: usize) -> bool {
        !(self.errors[lane] <= Self::LOST && self.ceiling(lane) < f64::INFINITY)
    }

    /// An upper bound on ln|m| in a lane, which holds even if its value is lost. It is never NaN.
    #[inline]
    pub fn ceiling(&self, lane: usize) -> f64 {
        let ceiling = self.logs.re[lane] + self.errors[lane];
        if ceiling.is_nan() || self.logs.im[lane].is_nan() { f64::INFINITY } else { ceiling }
    }
}
