//! What ever finer solves of one problem say of their limit.
//!
//! If each solve leaves the fraction r of the error of the one before, then the last change is (1 − r)/r times the
//! error that is left. So where r is known, that error is a multiple of the last change. But an error can change its
//! sign, and two results can then agree by chance, so earlier changes count too. None of this is a bound.
//!
//! | What is known of r | Rule |
//! | --- | --- |
//! | It has been measured for the method, which gives its own weights | [`with_changes`] |
//! | It is at most ½ | [`halving`] |
//! | Nothing, so it is read from the changes | [`at_seen_rate`] |
//! | The error is a sum of known powers of the step | [`richardson`], and then the first rule |
//!
//! Results come in order, from the coarsest. Each has the errors that a finer solve would not show.

use crate::Estimate;

/// The weights of the changes where r is at most ½, latest first. The last change is then above the error, and this
/// doubles it. At r = ¼, each earlier change adds as much again.
const HALVING_WEIGHTS: [f64; 3] = [2.0, 0.5, 0.125];
/// An r that is read from the changes is taken to be at most this, so that the error stays finite.
const SLOWEST_RATIO: f64 = 0.9;
/// In case the last change is small by chance, the error is then at least this fraction of the one before.
/// That is what two halvings leave, as they do of the blur at a kink.
const EARLIER_FRACTION: f64 = 0.25;

/// The last result, with its error raised by the changes times their `weights`, which are latest first.
pub(crate) fn with_changes(results: &[Estimate], weights: &[f64]) -> Estimate {
    let changes = results.array_windows().rev().map(|&[coarse, fine]| change(coarse, fine));
    let sum: f64 = changes.zip(weights).map(|(change, weight)| weight * change).sum();
    let last = results[results.len() - 1];
    Estimate::new(last.value(), last.error() + sum)
}

/// The last of three or four results, each with at most half the error of the one before.
pub(crate) fn halving(results: &[Estimate]) -> Estimate {
    // The own error of the last but one may hide as much of the last change.
    let (last, hidden) =
        (with_changes(results, &HALVING_WEIGHTS), results[results.len() - 2].error());
    Estimate::new(last.value(), last.error() + hidden)
}

/// The last of three results, with twice the sum of all later changes if they go on falling as these did.
pub(crate) fn at_seen_rate([coarse, middle, fine]: [Estimate; 3]) -> Estimate {
    let beyond_noise = |a: Estimate, b: Estimate| (change(a, b) - a.error() - b.error()).max(0.0);
    let (earlier, last) = (beyond_noise(coarse, middle), beyond_noise(middle, fine));
    let ratio = (last / earlier).min(SLOWEST_RATIO);
    let later = (2.0 * last / (1.0 - ratio)).max(EARLIER_FRACTION * earlier);
    Estimate::new(fine.value(), fine.error() + change(middle, fine) + later)
}

/// Richardson's extrapolation of results whose steps halve. The nth, counted from 0, loses the first n of these
/// `powers` of its step, or all of them.
pub(crate) fn richardson(results: &mut [Estimate], powers: impl IntoIterator<Item = f64>) {
    for (first, power) in (1..results.len()).zip(powers) {
        let gain = 1.0 / (power.exp2() - 1.0);
        for at in (first..results.len()).rev() {
            let (coarse, fine) = (results[at - 1], results[at]);
            // |δ((1 + g)·fine − g·coarse)| ≤ (1 + g)|δ fine| + g|δ coarse|.
            results[at] = Estimate::new(
                fine.value() + gain * (fine.value() - coarse.value()),
                fine.error() + gain * (fine.error() + coarse.error()),
            );
        }
    }
}

fn change(one: Estimate, other: Estimate) -> f64 {
    (one.value() - other.value()).abs()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn exact<const N: usize>(values: [f64; N]) -> [Estimate; N] {
        values.map(|value| Estimate::new(value, 0.0))
    }

    #[test]
    fn each_rule_covers_the_distance_to_a_limit_of_zero() {
        let falling = |ratio: f64| exact([1.0, ratio, ratio * ratio]);
        let by_halving = [-0.5, 0.1, 0.5].map(|ratio| halving(&falling(ratio)));
        let by_rate = [-0.5, 0.1, 0.5, 0.9].map(|ratio| at_seen_rate(falling(ratio)));
        let by_chance = [halving(&exact([1.0, 0.25, 0.25])), halving(&exact([1.0, 0.1, 0.1, 0.1]))];
        for found in [&by_halving[..], &by_rate, &by_chance].concat() {
            assert!((1.0..200.0).contains(&(found.error() / found.value())), "{found}");
        }
    }

    #[test]
    fn extrapolation_removes_one_more_power_from_each_result() {
        let mut results = exact([1.0, 0.5, 0.25].map(|h: f64| 7.0 + h * h + 8.0 * h.powi(4)));
        richardson(&mut results, [2.0, 4.0, 6.0]);
        for (found, expected) in results.into_iter().zip([16.0, 5.0, 7.0]) {
            assert!((found.value() - expected).abs() < 1e-14, "{found}");
        }
    }
}
