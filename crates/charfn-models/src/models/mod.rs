//! The built-in models, one to a file. Each names its formula, and gives `Model` a constructor.

mod bates;
mod bilateral_gamma;
mod bilateral_gig;
mod black_scholes;
mod bns;
mod cgmy;
pub(crate) mod explosion;
mod four_halves;
pub(crate) mod gamma_ou;
mod generalised_hyperbolic;
mod gig;
mod heston;
mod hull_white;
mod kou;
mod lifted_heston;
mod log_stable;
mod markov_chain;
mod meixner;
mod merton;
mod nig;
mod normal_tempered_stable;
mod piecewise_heston;
mod reciprocal;
mod regime_switching;
mod remainder;
pub(crate) mod riccati;
mod rough_heston;
mod schobel_zhu;
mod svcj;
mod tempered_stable;
mod three_halves;
mod variance_gamma;
mod winding;

pub(crate) use heston::{KAPPA, START, THETA, V0, XI};

use crate::compose::ListBlock;
use crate::{Family, Parameter, Range, Real};

pub(crate) static BUILT_IN: [Family; 21] = [
    Family::of::<black_scholes::BlackScholes>(),
    Family::of::<merton::Merton>(),
    Family::of::<kou::Kou>(),
    Family::of::<heston::Heston>(),
    Family::of::<bates::Bates>(),
    Family::of::<variance_gamma::VarianceGamma>(),
    Family::of::<nig::Nig>(),
    Family::of::<cgmy::Cgmy>(),
    Family::of::<meixner::Meixner>(),
    Family::of::<tempered_stable::TemperedStable>(),
    Family::of::<normal_tempered_stable::NormalTemperedStable>(),
    Family::of::<bilateral_gamma::BilateralGamma>(),
    Family::of::<generalised_hyperbolic::GeneralisedHyperbolic>(),
    Family::of::<bilateral_gig::BilateralGig>(),
    Family::of::<log_stable::LogStable>(),
    Family::of::<schobel_zhu::SchobelZhu>(),
    Family::of::<three_halves::ThreeHalves>(),
    Family::of::<four_halves::FourHalves>(),
    Family::of::<svcj::Svcj>(),
    Family::of::<bns::Bns>(),
    Family::of::<hull_white::HullWhite>(),
];

/// The blocks that take lists.
pub(crate) static LISTS: [&ListBlock; 3] =
    [&piecewise_heston::BLOCK, &regime_switching::BLOCK, &lifted_heston::BLOCK];

/// The closed forms, and then the blocks that are solved numerically or always take lists.
pub(crate) fn all() -> Vec<Family> {
    let [regimes, lifted] =
        [&regime_switching::BLOCK, &lifted_heston::BLOCK].map(ListBlock::usual_family);
    [&BUILT_IN[..], &[regimes, rough_heston::FAMILY, lifted]].concat()
}

/// Whether a family's condition is what makes its price a martingale. Without it the price is a strict local
/// martingale, whose mean is finite but below the forward, so the refusal must not speak of an infinite one.
pub(crate) fn can_bubble(family: Family) -> bool {
    [Family::of::<three_halves::ThreeHalves>(), Family::of::<four_halves::FourHalves>()]
        .contains(&family)
}

/// A number that is 0, times this, is declared as an error where there is no derivative in that number.
/// The value keeps its digits, and the derivative is lost.
const NO_DERIVATIVE: f64 = 1e100;

pub(crate) const NON_NEGATIVE: Range = Range::at_least(0.0);
const SIGMA: Parameter = Parameter::new("sigma", "volatility", NON_NEGATIVE, (0.05, 0.6));
const LAMBDA: Parameter = Parameter::new("lambda", "jumps a year", NON_NEGATIVE, (0.02, 4.0));

/// The first values of a slice, as an array to destructure.
#[inline(always)]
pub(crate) fn first<T: Copy, const N: usize>(values: &[T]) -> [T; N] {
    *values.first_chunk().expect("a model has a value for each parameter")
}

/// The diffusion of a model that only jumps.
fn pure_jumps<R: Real>(p: &[R]) -> Option<R> {
    Some(p[0] * 0.0)
}

/// That of one whose jumps become a Brownian motion with the volatility `sigma` where a `gap` is 0. There
/// it has no derivative in the gap.
fn brownian_limit<R: Real>(gap: R, sigma: R) -> Option<R> {
    if gap.value() == 0.0 { gap.is_zero().then_some(sigma) } else { pure_jumps(&[sigma]) }
}
