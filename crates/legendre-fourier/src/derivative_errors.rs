//! What the errors of the source's derivatives add to the results.
//!
//! The source is asked at the frequencies 0, w, 2w, 4w, …, and between two of them the greater error
//! counts. Asking for each variable would cost as much as the samples do. So it is first asked along
//! one direction in which all variables move: terms that cancel in any derivative are in that one too,
//! and so is their rounding. Where its error is negligible, it stands for that of each variable.

use charfn_simd::{Block, ComplexBlock, LANES};

use crate::integrand::Integrand;
use crate::power::power_of_two;
use crate::source::Source;

/// Twice the margin for values, since an error may peak between two frequencies, where a formula
/// changes from a series to a closed form.
const MARGIN: f64 = 4.0;
/// The weights of the mixed direction are 1 plus the fractional parts of the multiples of this, so
/// that no simple combination of variables stands still.
const GOLDEN_SECTION: f64 = 0.618_033_988_749_895;
/// The error of a derivative that is lost. It is finite, so that a sample of 0 still adds nothing.
const GREATEST_ERROR: f64 = 1e300;

pub(crate) struct DerivativeErrors<'a> {
    integrand: &'a Integrand<'a>,
    alpha: f64,
    /// w.
    width: f64,
    /// For each block of frequencies in turn, once it has been asked for: the errors in each
    /// variable, and then along the mixed direction.
    known: Vec<Option<Block>>,
}

impl<'a> DerivativeErrors<'a> {
    /// Those along Re z = `alpha`, if the integrand has any derivative of the source.
    #[inline]
    pub(crate) fn new(integrand: &'a Integrand<'a>, alpha: f64, width: f64) -> Option<Self> {
        (integrand.variables() > 0).then(|| Self { integrand, alpha, width, known: Vec::new() })
    }

    /// Adds to the error of each column what comes from some samples within one octave, which end at
    /// `frequency` and whose sizes in the first column sum to `mass`.
    pub(crate) fn add(&mut self, frequency: f64, mass: f64, negligible: f64, errors: &mut [f64]) {
        let octaves = (frequency / self.width).log2().ceil().clamp(0.0, f64::MAX_EXP.into());
        let (rung, mixed) = (octaves as usize + 1, self.integrand.source.variables());
        let shared = mass * self.below(rung, mixed);
        for (error, multiplier) in errors.iter_mut().zip(self.integrand.multipliers) {
            let Some((variable, weight)) = multiplier.derivative else { continue };
            let is_negligible = weight.abs() * shared <= negligible;
            *error += weight.abs()
                * if is_negligible { shared } else { mass * self.below(rung, variable) };
        }
    }

    /// The error between a frequency of the ladder and the one before.
    fn below(&mut self, rung: usize, variable: usize) -> f64 {
        self.at(rung - 1, variable).max(self.at(rung, variable))
    }

    fn at(&mut self, rung: usize, variable: usize) -> f64 {
        let (source, block) = (self.integrand.source, rung / LANES);
        let slots = source.variables() + 1;
        self.known.resize(self.known.len().max((block + 1) * slots), None);
        let frequency = |lane: usize| match block * LANES + lane {
            0 => 0.0,
            rung => self.width * power_of_two(rung as i32 - 1),
        };
        let ask = || {
            let points =
                ComplexBlock { re: [self.alpha; LANES], im: std::array::from_fn(frequency) };
            errors_at(source, points, variable)
        };
        self.known[block * slots + variable].get_or_insert_with(ask)[rung % LANES]
    }
}

/// The errors to allow the derivative in a variable, or past the last one along the mixed direction.
pub(crate) fn errors_at(source: &dyn Source, points: ComplexBlock, variable: usize) -> Block {
    let weight = |index: usize| {
        if variable < source.variables() {
            f64::from(index == variable)
        } else {
            1.0 + (index as f64 * GOLDEN_SECTION).fract()
        }
    };
    let (direction, mut errors) =
        (Vec::from_iter((0..source.variables()).map(weight)), [[0.0; LANES]]);
    source.sample_derivative_errors(&[points], &direction, &mut errors);
    errors[0].map(|error| (MARGIN * error).min(GREATEST_ERROR))
}
