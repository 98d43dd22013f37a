//! A first look at the source along a contour, for its decay and its own error.

use charfn_simd::{Block, ComplexBlock, LANES};

use crate::chernoff::Chernoff;
use crate::contour::Contour;
use crate::source::Source;
use crate::survey::Survey;

/// The most samples. Beyond this the expansion in frequency is cheaper for any number of points.
pub(super) const MOST_SAMPLES: usize = 2048;
/// The index of the sample at each step.
pub(super) const STEPS: [usize; LANES] = [0, 8, 24, 48, 96, 224, 640, MOST_SAMPLES];
/// Most laws need no more steps than this, which leaves a lane for each of a contour's premises.
const LOWER_STEPS: usize = LANES - 2;

/// The source at the samples of the [`STEPS`].
#[derive(Clone, Copy)]
pub(crate) struct Ladder {
    pub(super) survey: Survey,
    /// How many steps were surveyed. Any later lanes hold premises, and no plan may sample beyond these steps.
    steps: usize,
}

impl Ladder {
    /// All the steps.
    #[inline]
    pub(crate) fn whole(source: &dyn Source, contour: &Contour) -> Self {
        Self { survey: Survey::along(source, contour.alpha, frequencies(contour)), steps: LANES }
    }

    /// The lower steps, if the same survey confirms the contour's premises.
    #[inline]
    pub(crate) fn confirming(source: &dyn Source, contour: &Contour) -> Option<Self> {
        let mut points = ComplexBlock { re: [contour.alpha; LANES], im: frequencies(contour) };
        for (lane, premise) in (LOWER_STEPS..).zip(contour.premises) {
            (points.re[lane], points.im[lane]) = (premise.alpha, 0.0);
        }
        let survey = Survey::at(source, points);
        let found = &Chernoff::surveyed(&survey, points.re)[LOWER_STEPS..];
        let holds =
            |(found, premise): (&Chernoff, Chernoff)| found.log_moment <= premise.log_moment;
        found.iter().zip(contour.premises).all(holds).then_some(Self { survey, steps: LOWER_STEPS })
    }

    #[inline]
    pub(super) fn is_whole(&self) -> bool {
        self.steps == LANES
    }

    /// This ladder with all its steps.
    pub(super) fn completed(&self, source: &dyn Source, contour: &Contour) -> Self {
        if self.is_whole() { *self } else { Self::whole(source, contour) }
    }

    /// The last step before the source loses its digits.
    #[inline]
    pub(super) fn last_step(&self) -> Option<usize> {
        (0..self.steps).take_while(|&step| !self.survey.is_lost(step)).last()
    }
}

/// The frequency at each step.
#[inline]
pub(super) fn frequencies(contour: &Contour) -> Block {
    STEPS.map(|j| j as f64 * contour.spacing())
}
