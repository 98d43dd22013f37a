//! A transform expanded once to rounding accuracy, and inverted at any points afterwards.

use charfn_simd::LANES;

use crate::approx::{Approx, Targets};
use crate::chernoff::Chernoff;
use crate::error::{Error, require};
use crate::filon::{self, Expansion, Limits, Start};
use crate::integrand::{Integrand, Multiplier};
use crate::points::Points;
use crate::shape::Shape;
use crate::source::Source;
use crate::survey::Survey;

/// The fall of ln|m| that measures the breadth: far above rounding, and well inside the bulk.
const FIRST_FALL: f64 = 1e-4;
/// The breadth is sought among the frequencies 2⁻ⁿ to 2ⁿ.
const BREADTH_OCTAVES: i32 = 200;
/// The first segment is this multiple of a power of two. It has few bits, so that every later edge is
/// exact, and it is not round, so that a kink in the transform is unlikely to hide on an edge.
const UNEVEN: f64 = 181.0 / 256.0;
/// It is at most this many times as wide as the strip's nearer edge is far.
const EDGE_DISTANCES: f64 = 8.0;
/// Frequencies below this share of the central peak's width describe far tails, and not the bulk.
const BULK_SHARE: f64 = 1.0 / 256.0;
/// Sampling ends at this multiple of 1/breadth in any case.
const HIGHEST_FREQUENCY: f64 = 1e30;
/// The most segments sampled, about 20 ms of work. Only a law that is nearly a lattice needs more.
const MOST_SEGMENTS: usize = 1 << 14;
/// The highest derivative. Beyond it, the power of the highest frequency could overflow.
const MOST_DERIVATIVES: u32 = 64;
/// The step's transform 1/z gives the tail, and times z the density.
const COLUMNS: [Multiplier; 2] = [Multiplier::ONE, Multiplier::polynomial(0.0, 1.0, 0.0)];

/// A transform along one vertical line, as Legendre series on segments that double in width.
///
/// Doubling makes the cost logarithmic in the highest frequency, so the transform may decay as slowly
/// as it likes, or not at all. Each point then costs some tens of nanoseconds for each segment.
#[derive(Clone, Debug)]
pub struct Spectrum {
    expansion: Expansion,
    scale: Chernoff,
    bulk: f64,
    /// Whether it is of the density itself, so that a tail is a probability.
    is_density: bool,
}

/// What a [`Spectrum`] gives at one point x.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Inverse {
    /// The density. At an atom or an infinite peak, its error is infinite.
    pub density: Approx,
    /// P(X > x) for α ≥ 0, and −P(X < x) for α < 0. The two differ by 1.
    pub tail: Approx,
}

impl Spectrum {
    /// Expands a source along Re z = `alpha`, which is 0 or inside the strip.
    ///
    /// Errors at x are in proportion to m(α) e<sup>−αx</sup>. So α = 0 suits the bulk, and another
    /// α keeps relative accuracy in the tail on its side.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] for any other α; [`Error::TooManyPeaks`]; and as for [`breadth`].
    pub fn new(source: &dyn Source, alpha: f64) -> Result<Self, Error> {
        let (lower, upper) = source.strip();
        let valid = alpha == 0.0 || (lower..=upper).contains(&alpha) && alpha.is_finite();
        require(valid, "alpha", alpha, "0, or in the source's strip")?;
        Self::expand(source, alpha, 0)
    }

    /// The same with α = 0, for the derivative of the density of some `order`. The tail is then its integral
    /// above x, which is minus the derivative of one order less.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new), and [`Error::Input`] for an order above 64.
    pub fn of_derivative(source: &dyn Source, order: u32) -> Result<Self, Error> {
        require(order <= MOST_DERIVATIVES, "order", order.into(), "at most 64")?;
        Self::expand(source, 0.0, order)
    }

    fn expand(source: &dyn Source, alpha: f64, order: u32) -> Result<Self, Error> {
        let integrand = Integrand::new(source, Shape::Step).with_multipliers(&COLUMNS);
        let integrand = Integrand { order, ..integrand };
        let peak = breadth(source)?.recip();
        let widest = if alpha == 0.0 { peak } else { peak.min(alpha.abs()) };
        let start = Start::find(&integrand, alpha, UNEVEN * widest.log2().floor().exp2())
            .map_err(|_| Error::LostDigits)?;

        // Each target is one rounding of the integral over the first segment.
        let density = f64::EPSILON * start.width().powi(order as i32 + 1);
        let targets = Targets { value: density / start.width().hypot(alpha), derivative: density };
        let limits = Limits { frequency: HIGHEST_FREQUENCY * peak, segments: MOST_SEGMENTS };
        // An edge of the strip nearby stands for mass far out, which may be too faint to force a split.
        let ((lower, upper), bulk_frequency) = (source.strip(), BULK_SHARE * start.width());
        let edges = [alpha - lower, upper - alpha].into_iter().filter(|&distance| distance > 0.0);
        let start = start.narrowed(EDGE_DISTANCES * edges.fold(f64::INFINITY, f64::min));
        let expansion = filon::expand(&integrand, &start, None, targets, limits);
        if expansion.is_exhausted {
            return Err(Error::TooManyPeaks);
        }
        if !expansion.is_finite() {
            return Err(Error::LostDigits);
        }
        let scale = Chernoff { alpha, log_moment: start.log_scale };
        let first_of_bulk = expansion.segments.iter().find(|segment| segment.to >= bulk_frequency);
        let bulk = first_of_bulk.unwrap_or(&expansion.segments[0]).slope;
        Ok(Self { expansion, scale, bulk, is_density: order == 0 })
    }

    /// The density and the tail at each point. Eight points cost the same as one.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if there is no point, or one is not finite.
    pub fn at(&self, points: &[f64]) -> Result<Vec<Inverse>, Error> {
        let sums = self.expansion.sums(&Points::new(points)?);
        let inverse = |(index, &x): (usize, &f64)| {
            let log_scale = self.scale.log_bound(x);
            let rounding = 1.0 + self.scale.log_moment.abs() + (self.scale.alpha * x).abs();
            let [tail, density] = [0, 1].map(|column| {
                let sum = sums[index / LANES * COLUMNS.len() + column].get(index % LANES);
                let error = sum.error + f64::EPSILON * rounding * sum.value.abs();
                Approx { value: sum.value * log_scale.exp(), error: error * log_scale.exp() }
            });
            // No probability is above 1, however little is known of it.
            let error =
                if self.is_density { tail.error.min(1.0 + tail.value.abs()) } else { tail.error };
            Inverse { density, tail: Approx { error, ..tail } }
        };
        Ok(points.iter().enumerate().map(inverse).collect())
    }

    /// Chernoff's inequality on this line, which is the scale of its errors.
    pub fn scale(&self) -> Chernoff {
        self.scale
    }

    /// How many segments it has. The cost of a point is in proportion.
    pub fn segments(&self) -> usize {
        self.expansion.segments.len()
    }

    /// The highest frequency that matters. No peak of the density is narrower than about its inverse.
    pub fn bandwidth(&self) -> f64 {
        self.expansion.segments[self.segments() - 1].to
    }

    /// The point that low frequencies describe: about the mean, but for any mass very far out.
    pub fn bulk(&self) -> f64 {
        self.bulk
    }

    /// The point that the highest frequencies describe: where the density is least smooth.
    pub fn sharpest(&self) -> f64 {
        self.expansion.segments[self.segments() - 1].slope
    }

    /// Whether the transform's modulus has a finite integral, which makes its inverse continuous.
    pub fn is_integrable(&self) -> bool {
        self.expansion.tails[1].is_finite()
    }
}

/// How broad a law is: the standard deviation, to a factor of two, of the normal law whose
/// characteristic function first falls as this one's does. It exists even if the variance does not.
///
/// # Errors
///
/// [`Error::Certain`] below 10⁻⁶⁰, [`Error::TooBroad`] above 10⁶⁰, and [`Error::LostDigits`] if the
/// source has none at the frequency where it falls.
pub fn breadth(source: &dyn Source) -> Result<f64, Error> {
    // A lost value may have fallen, so the search moves down from it to frequencies that are not lost.
    let look = |octave: i32| {
        let survey = Survey::along(source, 0.0, [2_f64.powi(octave); LANES]);
        (survey.is_lost(0) || survey.logs().re[0] < -FIRST_FALL, survey.is_lost(0))
    };
    let (starts_fallen, mut was_lost) = look(0);
    let direction = if starts_fallen { -1 } else { 1 };
    for octave in (1..=BREADTH_OCTAVES).map(|step| step * direction) {
        let (has_fallen, is_lost) = look(octave);
        if has_fallen != starts_fallen {
            let breadth = (2.0 * FIRST_FALL).sqrt() / 2_f64.powi(octave);
            return if is_lost || was_lost { Err(Error::LostDigits) } else { Ok(breadth) };
        }
        was_lost = is_lost;
    }
    Err(match (starts_fallen, was_lost) {
        (_, true) => Error::LostDigits,
        (true, false) => Error::TooBroad,
        (false, false) => Error::Certain,
    })
}
