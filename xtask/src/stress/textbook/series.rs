//! What is left of eˣ and ln(1 + x) without their first terms, which is accurate near 0.

use crate::stress::number::Number;

/// Below this a series takes over from a closed form, which would lose two digits there.
pub(super) const SMALL: f64 = 0.125;

/// 1 + r₁ + r₁r₂ + …, where the ratios rₙ are about `size` or less, and that is below 1.
pub(super) fn geometric<N: Number>(size: f64, ratio: impl Fn(f64) -> N) -> N {
    // One more term than the value needs serves its derivative.
    let terms = (N::ROUNDOFF.ln() / size.ln()).ceil() as usize + 1;
    (1..=terms).rfold(1.0.into(), |rest, n| rest * ratio(n as f64) + 1.0)
}

/// (eˣ − 1)/x.
pub(crate) fn exp_first<N: Number>(x: N) -> N {
    if x.size() < SMALL { exp_second(x) * x + 1.0 } else { (x.exp() - 1.0) / x }
}

/// (eˣ − 1 − x)/x².
pub(super) fn exp_second<N: Number>(x: N) -> N {
    if x.size() < SMALL { x.hypergeometric([1.0], 3.0) * 0.5 } else { (exp_first(x) - 1.0) / x }
}

/// ln(1 + x)/x.
pub(super) fn ln_first<N: Number>(x: N) -> N {
    if x.size() < SMALL { -(ln_second(x) * x) + 1.0 } else { (x + 1.0).ln() / x }
}

/// (x − ln(1 + x))/x².
pub(super) fn ln_second<N: Number>(x: N) -> N {
    if x.size() < SMALL {
        (-x).hypergeometric([1.0, 2.0], 3.0) * 0.5
    } else {
        (-ln_first(x) + 1.0) / x
    }
}
