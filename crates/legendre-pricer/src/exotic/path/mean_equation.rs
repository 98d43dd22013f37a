//! The equation for an option on the continuous mean of a lognormal price.
//!
//! With τ years left, let the rest of the mean have the expectation q(τ), and let a put on it at the strike qeˣ
//! be worth q·p(τ, x). With λ = q′/q, the equation of Rogers and Shi (1995) is
//!
//! ∂p/∂τ = ½σ² (p″ − p′) − λ ((e⁻ˣ − 1) p′ + p).
//!
//! Its kink at τ = 0 is that of Black's put with the variance σ²τ/3. So it is solved for the difference w of the
//! two, which a call has too. In s = √(τ/T) and ξ = x/σ√τ that is smooth from the start, and its shape hardly
//! depends on σ²T, however small that is:
//!
//! s ∂w/∂s = ∂²w/∂ξ² + (ξ − σ√τ − 2λτ (e⁻ˣ − 1)/σ√τ) ∂w/∂ξ − 2λτ w + 2v φ(d₁) − 2λτ (Φ(d₁) − Φ(d₂)),
//!
//! where v, d₁ and d₂ are Black's. The differences are central in s and in η, where ξ = c sinh η. So their error is
//! a series in the square of the step, which Romberg's method removes.

use crate::black::PutTerms;
use crate::curves::Period;

/// The coarsest step in η, and c for a small σ√T. They were the best of those tried for σ√T from 0.01 to 6.
const COARSEST_STEP: f64 = 0.2;
const CORE: f64 = 1.5;
/// The coarsest grid has this many steps in s, and more in proportion to σ√T/2 and to the log forward's change/8.
const FEWEST_STEPS: f64 = 3.0;
/// A value between the nodes comes from this many of them. That errs far less than the differences do.
const STENCIL: usize = 10;

/// Black's deviation for a mean whose asset has this one.
pub(super) fn black_deviation(deviation: f64) -> f64 {
    deviation / 3.0_f64.sqrt()
}

/// 1/λ a `span` of time further from maturity, in which the forward grows at the rate `growth`.
pub(super) fn duration_before(duration: f64, growth: f64, span: f64) -> f64 {
    let exponent = growth * span;
    duration * exponent.exp() + span * charfn_simd::Field::exp_rel(exponent)
}

pub(super) struct MeanEquation<'a> {
    /// They end at a maturity above 0.
    periods: &'a [Period],
    /// σ√T.
    deviation: f64,
    /// c.
    core: f64,
    /// The coarsest grid's steps in η below 0 and above, and in s from 0 to 1.
    nodes: [usize; 2],
    steps: f64,
}

/// w today, at the nodes of one grid.
pub(super) struct Solution {
    values: Vec<f64>,
    step: f64,
    /// The index of η = 0, and dx/dη there.
    centre: usize,
    scale: f64,
}

impl<'a> MeanEquation<'a> {
    /// The equation for `reach` deviations on each side of the law, with paths weighted by cash or by the asset.
    pub(super) fn new(periods: &'a [Period], deviation: f64, reach: f64) -> Self {
        let core = CORE / (1.0 + deviation / 3.0);
        let nodes = [reach, reach + 0.5 * deviation]
            .map(|end| ((end / core).asinh() / COARSEST_STEP).ceil() as usize);
        let change: f64 =
            periods.iter().map(|p| (p.rate - p.dividend).abs() * (p.end - p.start)).sum();
        Self {
            periods,
            deviation,
            core,
            nodes,
            steps: FEWEST_STEPS * (1.0 + deviation / 2.0 + change / 8.0),
        }
    }

    /// At least the number of nodes times that of steps, on the grid that is halved `level` times.
    pub(super) fn work(&self, level: u32) -> usize {
        ((self.nodes[0] + self.nodes[1]) * (self.steps as usize + self.periods.len()))
            << (2 * level)
    }

    /// The solution on that grid. A step never straddles a change of the rates.
    pub(super) fn solve(&self, level: u32) -> Solution {
        let ([below, above], step) =
            (self.nodes.map(|count| count << level), COARSEST_STEP / f64::from(1 << level));
        let node = |index: usize| Node::new((index as f64 - below as f64) * step, self.core, step);
        let nodes: Vec<_> = (0..=below + above).map(node).collect();
        let (mut values, mut factors) = (vec![0.0; nodes.len()], vec![[0.0; 2]; nodes.len()]);
        let (maturity, mut duration) = (self.periods[self.periods.len() - 1].end, 0.0);
        for period in self.periods.iter().rev() {
            let (growth, earliest) = (period.rate - period.dividend, maturity - period.end);
            let [from, to] = [period.end, period.start].map(|time| (1.0 - time / maturity).sqrt());
            let count = ((self.steps * (to - from)).ceil() as usize) << level;
            let length = (to - from) / count as f64;
            for s in (0..count).map(|index| from + (index as f64 + 0.5) * length) {
                let left = maturity * s * s;
                let pull = 2.0 * left / duration_before(duration, growth, left - earliest);
                let middle =
                    Middle { deviation: self.deviation * s, pull, inertia: 2.0 * s / length };
                middle.advance(&nodes, &mut values, &mut factors);
            }
            duration = duration_before(duration, growth, period.end - period.start);
        }
        Solution { values, step, centre: below, scale: self.core * self.deviation }
    }
}

/// ξ, and the weights that turn the differences of w over neighbouring nodes into its derivatives in ξ.
struct Node {
    xi: f64,
    /// Of the central difference in the first derivative.
    slope: f64,
    /// Of the second difference, and of the central one, in the second derivative.
    curvature: [f64; 2],
}

impl Node {
    fn new(eta: f64, core: f64, step: f64) -> Self {
        let inverse = (core * eta.cosh() * step).recip();
        let square = inverse * inverse;
        Self {
            xi: core * eta.sinh(),
            slope: 0.5 * inverse,
            curvature: [square, -0.5 * step * eta.tanh() * square],
        }
    }
}

/// The middle of a step in s.
#[derive(Clone, Copy)]
struct Middle {
    /// σ√τ.
    deviation: f64,
    /// 2λτ.
    pull: f64,
    /// s over half the step.
    inertia: f64,
}

impl Middle {
    /// Crank and Nicolson's step: an implicit one to the middle, by Thomas's algorithm, and as far again. w is 0
    /// at both ends.
    fn advance(&self, nodes: &[Node], values: &mut [f64], factors: &mut [[f64; 2]]) {
        let (Self { deviation, pull, inertia }, inner) = (*self, 1..nodes.len() - 1);
        let black = black_deviation(deviation);
        for at in inner.clone() {
            let (Node { xi, slope, curvature }, [ratio, rest]) = (&nodes[at], factors[at - 1]);
            let x = deviation * xi;
            // Black's terms are taken in the nearer tail, where they keep their digits.
            let (terms, fall) = (PutTerms::new(x.abs(), black), (-x).exp_m1());
            let source = 2.0 * black * terms.density / (1.0 + fall.max(0.0))
                - pull * (terms.cash - terms.asset);
            let drift = (xi - deviation - pull * fall / deviation) * slope + curvature[1];
            let (lower, upper) = (curvature[0] - drift, curvature[0] + drift);
            let inverse = (inertia + 2.0 * curvature[0] + pull - lower * ratio).recip();
            factors[at] =
                [upper * inverse, (inertia * values[at] + source + lower * rest) * inverse];
        }
        let mut middle = 0.0;
        for at in inner.rev() {
            middle = factors[at][1] + factors[at][0] * middle;
            values[at] = 2.0 * middle - values[at];
        }
    }
}

impl Solution {
    /// w, w − w′ and w″ − w′ at x: its parts in the price, the cash delta and the cash gamma.
    pub(super) fn at(&self, x: f64) -> [f64; 3] {
        let (eta, last) = ((x / self.scale).asinh(), self.values.len() - 1);
        let place = eta / self.step + self.centre as f64;
        if !(0.0..=last as f64).contains(&place) {
            return [0.0; 3];
        }
        // Newton's form of the interpolating polynomial, and Horner's rule for it and two derivatives.
        let first = (place as usize + 1).saturating_sub(STENCIL / 2).min(last + 1 - STENCIL);
        let mut differences: [f64; STENCIL] = std::array::from_fn(|at| self.values[first + at]);
        for order in 1..STENCIL {
            for at in (order..STENCIL).rev() {
                differences[at] = (differences[at] - differences[at - 1]) / order as f64;
            }
        }
        let horner = |[value, slope, bend]: [f64; 3], (at, difference): (usize, &f64)| {
            let gap = place - (first + at) as f64;
            [value * gap + difference, slope * gap + value, bend * gap + 2.0 * slope]
        };
        let [value, slope, bend] = differences.iter().enumerate().rev().fold([0.0; 3], horner);
        let spacing = self.scale * eta.cosh() * self.step;
        let (slope, bend) =
            (slope / spacing, (bend - self.step * eta.tanh() * slope) / (spacing * spacing));
        [value, value - slope, bend - slope]
    }
}
