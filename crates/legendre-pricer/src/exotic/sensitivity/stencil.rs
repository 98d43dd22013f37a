//! A derivative from five equally spaced values that each have an error.

use crate::Estimate;

/// The error is this many times the third and fourth differences, over the step. That is three times
/// the change from the formula of second order, and covers a kink or a jump in curvature anywhere.
const TRUNCATION: f64 = 0.5;
/// The same from one side, where the formula of third order errs by a third of the third difference.
const ONE_SIDED_TRUNCATION: f64 = 1.0;
/// Those differences multiply the values' errors by up to 3 + 16, or 8 + 16 from one side.
const DIFFERENCE_NOISE: f64 = 24.0;
/// Beyond that noise, differences above this fraction of the first show a feature narrower than the
/// step, whose slope may be anything.
const ROUGH: f64 = 0.125;

/// Where the point of the derivative stands among the five.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Placement {
    Centre,
    /// The other four are a whole number of steps on from it. The step may be negative.
    End,
}

/// Five points, at one of which a derivative is wanted.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stencil {
    pub step: f64,
    pub placement: Placement,
}

impl Stencil {
    /// The five changes of the variable.
    pub(super) fn changes(self) -> [f64; 5] {
        let first = if self.placement == Placement::Centre { -2.0 } else { 0.0 };
        [0.0, 1.0, 2.0, 3.0, 4.0].map(|place| (first + place) * self.step)
    }

    /// The formula of fourth order, times twelve steps.
    fn weights(self) -> [f64; 5] {
        match self.placement {
            Placement::Centre => [1.0, -8.0, 0.0, 8.0, -1.0],
            Placement::End => [-25.0, 48.0, -36.0, 16.0, -3.0],
        }
    }

    /// The error of the derivative for each unit of error in the values.
    pub(super) fn gain(self) -> f64 {
        self.weights().iter().map(|weight| weight.abs()).sum::<f64>() / (12.0 * self.step.abs())
    }

    /// The derivative, and the part of its error that a shorter step would reduce. Errors in the values above
    /// `tolerance` are no excuse for rough differences: a price on a jump has such an error.
    pub(super) fn derivative(self, values: [Estimate; 5], tolerance: f64) -> (Estimate, f64) {
        let first: [f64; 4] = std::array::from_fn(|at| values[at + 1].value() - values[at].value());
        let third = [0, 1].map(|at| first[at + 2] - 2.0 * first[at + 1] + first[at]);
        let (own_third, margin) = match self.placement {
            Placement::Centre => (0.5 * (third[0] + third[1]), TRUNCATION),
            Placement::End => (third[0], ONE_SIDED_TRUNCATION),
        };
        let fourth = (third[1] - third[0]).abs();
        let high = own_third.abs() + fourth;
        let noise = values.iter().map(|value| value.error()).fold(0.0, f64::max);
        let steepest = first.iter().map(|change| change.abs()).fold(0.0, f64::max);
        let excused = DIFFERENCE_NOISE * noise.min(tolerance);
        // From one side, a bend within the first step shifts only the first value, by however little.
        let curvature = (first[2] - first[1]).abs().max((first[3] - first[2]).abs());
        let starts_bent = self.placement == Placement::End && fourth > excused + ROUGH * curvature;
        let is_rough = starts_bent || high > excused + ROUGH * steepest;
        let truncation = if is_rough { f64::INFINITY } else { margin * high / self.step.abs() };
        // The weights add up to 0, so taking one value away from all keeps the sum from cancelling.
        let terms = self.weights().into_iter().zip(values);
        let sum: f64 = terms.map(|(weight, at)| weight * (at.value() - values[2].value())).sum();
        (Estimate::new(sum / (12.0 * self.step), self.gain() * noise + truncation), truncation)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn miss(placement: Placement, step: f64, f: impl Fn(f64) -> f64, exact: f64) -> (f64, f64) {
        let stencil = Stencil { step, placement };
        let (found, _) =
            stencil.derivative(stencil.changes().map(|x| Estimate::new(f(x), 1e-15)), 1e-15);
        ((found.value() - exact).abs(), found.error())
    }

    #[test]
    fn the_error_covers_a_smooth_function_from_any_side() {
        for (placement, step) in
            [(Placement::Centre, 1e-3), (Placement::End, 1e-3), (Placement::End, -1e-3)]
        {
            let (miss, error) = miss(placement, step, |x| (3.0 * x).exp(), 3.0);
            assert!(miss < error && error < 3e-5, "{placement:?}: {miss} {error}");
        }
    }

    #[test]
    fn the_error_covers_a_kink_or_a_jump_in_curvature_anywhere() {
        for at in (-45..45).map(|place| f64::from(place) / 20.0 + 0.01) {
            for power in [1, 2] {
                let f = |x: f64| 100.0 * x + (x - at).max(0.0).powi(power);
                let slope = if at < 0.0 { f64::from(power) * (-at).powi(power - 1) } else { 0.0 };
                let (miss, error) = miss(Placement::Centre, 1.0, f, 100.0 + slope);
                assert!(miss <= error + 1e-12 && error.is_finite(), "{at} {power}: {miss} {error}");
            }
        }
    }

    #[test]
    fn a_bend_within_the_first_step_has_no_derivative_from_that_side() {
        assert_eq!(miss(Placement::End, 1.0, |x| x.hypot(1e-3), 0.0).1, f64::INFINITY);
    }

    #[test]
    fn an_unknown_value_on_a_step_does_not_hide_it() {
        let values = [(1.0, 0.0), (1.0, 0.0), (0.5, 0.5), (0.0, 0.0), (0.0, 0.0)];
        let values = values.map(|(value, error)| Estimate::new(value, error));
        let (found, _) =
            Stencil { step: 1.0, placement: Placement::Centre }.derivative(values, 1e-8);
        assert_eq!(found.error(), f64::INFINITY);
    }

    #[test]
    fn a_step_narrower_than_the_stencil_has_no_derivative() {
        assert_eq!(miss(Placement::Centre, 1.0, |x| (1e3 * x).tanh(), 1e3).1, f64::INFINITY);
    }
}
