//! Whether a series has enough terms, judged from its last coefficients.

/// Coefficients within this many times the samples' error are that error, and not a lack of terms.
const NOISE_FLOOR: f64 = 4.0;
/// Groups that each fall to this share of the one before, or lower, show a converging series. For
/// groups of two, that is a function analytic inside the Bernstein ellipse of radius 2.
const CONVERGING_RATIO: f64 = 0.25;

/// What the last coefficients of a Legendre series say about the terms that it leaves out.
///
/// It reads the last three groups of coefficients. A group is an eighth of them, rounded down to an
/// even number and at least two, so that a nearly even or odd function does not pass for a resolved
/// one. As |Pₙ| ≤ 1, a sum of sizes bounds what those terms add anywhere on the interval.
///
/// Every verdict assumes that the terms left out go on as the last ones did. None can see a feature
/// that fell between the samples.
///
/// ```
/// use legendre_poly::{Remainder, Resolution, Series};
///
/// let judge = |f: fn(f64) -> f64| {
///     Series::fit(-1.0, 1.0, 15, f).map(|fit| Resolution::of(fit.coefficients()).remainder(1e-16))
/// };
/// assert!(matches!(judge(|x| (5.0 * x).sin())?, Remainder::Converging(error) if error < 1e-5));
/// assert!(matches!(judge(f64::abs)?, Remainder::Stalled(error) if error > 1e-2));
/// # Ok::<(), legendre_poly::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Resolution {
    early: f64,
    middle: f64,
    late: f64,
}

/// An estimate of the terms that a series leaves out, from [`Resolution::remainder`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Remainder {
    /// The last coefficients are the samples' own error: more terms would gain nothing.
    Noise,
    /// The coefficients fall steadily, and those left out add up to about half of this.
    Converging(f64),
    /// They do not. What is left out is at least about this large, and may vary on any scale.
    Stalled(f64),
}

impl Resolution {
    /// Reads the coefficients of a series, or their moduli. A missing group counts as 0.
    #[inline(always)]
    pub fn of(coefficients: &[f64]) -> Self {
        let (count, size) = (coefficients.len(), (coefficients.len() / 16 * 2).max(2));
        let group = |back: usize| {
            let end = count.saturating_sub(back * size);
            coefficients[end.saturating_sub(size)..end].iter().map(|c| c.abs()).sum()
        };
        Self { early: group(2), middle: group(1), late: group(0) }
    }

    /// The sizes of the last group, summed.
    #[inline(always)]
    pub fn last(self) -> f64 {
        self.late
    }

    /// The sizes of the last two groups, summed: a cautious error, which extrapolates nothing.
    #[inline(always)]
    pub fn tail(self) -> f64 {
        self.middle + self.late
    }

    /// The verdict on a series whose samples each err by about `noise`.
    ///
    /// Its estimate is twice the size that the next group would have if the groups went on falling at
    /// the slower of their last two ratios. Where they do not fall, it is the larger of the last two.
    /// A NaN in any of the three groups gives [`Remainder::Stalled`].
    #[inline]
    pub fn remainder(self, noise: f64) -> Remainder {
        let Self { early, middle, late } = self;
        // `max` and `min` below would pass over a NaN.
        if (early + middle + late).is_nan() {
            return Remainder::Stalled(f64::NAN);
        }
        let floor = NOISE_FLOOR * noise;
        if late <= floor && middle <= floor {
            return Remainder::Noise;
        }
        let ratio = (late / middle).max(middle / early).min(1.0);
        let error = late.max(middle * ratio) * (2.0 * ratio).min(1.0);
        if ratio <= CONVERGING_RATIO || late <= floor {
            Remainder::Converging(error)
        } else {
            Remainder::Stalled(error)
        }
    }
}
