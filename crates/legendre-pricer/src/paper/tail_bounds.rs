//! The bounds on ε₁ and ε₄, which come from the mass outside the range (Section 4.3).

use super::ErrorAnalysis;
use super::expansion::bessel_row;
use crate::Error;

/// Chernoff's exponent is sought up to this multiple of 1/spread.
const MAX_EXPONENT: f64 = 1e3;

/// Each step of the search keeps two thirds of the interval; this many leave under 10⁻¹⁰ of it.
const SEARCH_STEPS: usize = 60;

impl ErrorAnalysis<'_> {
    /// A bound on |ε₁|.
    ///
    /// The paper's bound, the integral of |payoff| outside the range, is |ε₁| itself for these
    /// payoffs. This bounds that integral from the model's moments, by Chernoff's inequality.
    pub fn range_bound(&self) -> f64 {
        let ((a, b), payoff) = (self.range, self.payoff);
        // Below the range the payoff is at most its value at a; above, at most its leading term.
        let below = payoff.at(a).abs() * self.chernoff(0.0, a, -1.0);
        let (amount, power) =
            if payoff.asset == 0.0 { (payoff.cash, 0.0) } else { (payoff.asset, 1.0) };
        below + amount.abs() * self.chernoff(power, b.max(payoff.edge), 1.0)
    }

    /// The bound C<sub>N,M</sub> ε on |ε₄| (Proposition 4.5), which holds as printed and for every model.
    ///
    /// # Errors
    ///
    /// [`Error::Unsupported`] if it overflows.
    pub fn folding_bound(&self) -> Result<f64, Error> {
        // The paper's |Cₘⁿ| is (b − a)|jₙ(πm)|, and m and −m count alike.
        let (mut constant, mut row) = (0.0, vec![0.0; self.integrals.len()]);
        for m in 0..=self.truncation.harmonics() {
            bessel_row(m, &mut row)?;
            let terms = self.integrals.iter().zip(&row).enumerate();
            let sum: f64 = terms.map(|(n, (v, j))| (2 * n + 1) as f64 * (v * j).abs()).sum();
            constant += if m == 0 { sum } else { 2.0 * sum };
        }
        let (a, b) = self.range;
        let [low, high] = [a, b].map(|x| self.density.cdf(x));
        let below = (low.value() + low.error()).min(self.chernoff(0.0, a, -1.0));
        let above = (1.0 - high.value() + high.error()).min(self.chernoff(0.0, b, 1.0));
        Ok(constant * (below + above) / (b - a))
    }

    /// E[e<sup>pX</sup>; X beyond `edge` in `direction`] ≤ m(p + s) e<sup>−s·edge</sup> for any s of that direction.
    /// The logarithm of the right side is convex in s.
    fn chernoff(&self, power: f64, edge: f64, direction: f64) -> f64 {
        let strip = self.law.strip();
        let room = if direction > 0.0 { strip.upper() - power } else { power - strip.lower() };
        let ln_bound = |s: f64| {
            let ln_moment = self.law.log_mgf((power + direction * s).into()).re;
            if ln_moment.is_finite() { ln_moment - direction * s * edge } else { f64::INFINITY }
        };
        let (mut low, mut high) = (0.0, room.min(MAX_EXPONENT / self.spread));
        for _ in 0..SEARCH_STEPS {
            let third = (high - low) / 3.0;
            if ln_bound(low + third) <= ln_bound(high - third) {
                high -= third;
            } else {
                low += third;
            }
        }
        ln_bound(low).exp()
    }
}
