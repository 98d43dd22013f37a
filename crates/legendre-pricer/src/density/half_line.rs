//! Payoffs that are a sum of powers of S<sub>T</sub> on one side of a trigger, and their coefficients Vₙ.

use legendre_fourier::{Approx, Side};
use legendre_poly::exponential::scaled_integrals;

use crate::error::overflow;
use crate::market::log_return;
use crate::{Contract, Error};

/// `asset` · e<sup>`power` · x</sup> + `cash`, paid on one side of x = `edge`, where x = ln(S<sub>T</sub>/S₀).
#[derive(Debug, Clone, Copy)]
pub(crate) struct HalfLine {
    pub(super) side: Side,
    pub(crate) edge: f64,
    pub(super) power: f64,
    pub(crate) asset: f64,
    pub(crate) cash: f64,
}

impl HalfLine {
    /// One of the six European payoffs.
    pub(crate) fn european(contract: Contract, spot: f64) -> Self {
        let ((cash, asset), edge) = (contract.legs(), log_return(contract.strike(), spot));
        Self { side: contract.payoff().side(), edge, power: 1.0, asset: asset * spot, cash }
    }

    /// Parity: the payoff on `side`, and the amount by which its expectation falls short of this
    /// one's, given `moment` = E e<sup>px</sup>.
    pub(crate) fn moved_to(self, side: Side, moment: f64) -> (Self, f64) {
        if side == self.side {
            return (self, 0.0);
        }
        let moved = Self { side, asset: -self.asset, cash: -self.cash, ..self };
        (moved, self.asset * moment + self.cash)
    }

    /// What a tolerance is a share of: S₀ᵖ, or the cash if that is all that is paid.
    pub(super) fn unit(&self) -> f64 {
        if self.asset == 0.0 { self.cash.abs() } else { self.asset.abs() }
    }

    /// The side of the edge on which e<sup>px</sup> is bounded.
    pub(super) fn bounded_side(&self) -> Side {
        if self.power > 0.0 { Side::Below } else { Side::Above }
    }

    pub(super) fn is_bounded(&self) -> bool {
        self.asset == 0.0 || self.side == self.bounded_side()
    }

    pub(crate) fn at(&self, x: f64) -> f64 {
        match self.side.sign() * (x - self.edge) >= 0.0 {
            true if self.asset == 0.0 => self.cash,
            true => self.asset * (self.power * x).exp() + self.cash,
            false => 0.0,
        }
    }

    /// Vₙ = ∫ₐᵇ payoff · Pₙ for n = 0 to `degree`, each with one rounding of its terms as its error.
    /// `width` is b − a, which a caller may know better than the rounded ends tell.
    pub(crate) fn integrals(
        &self,
        (a, b): (f64, f64),
        width: f64,
        degree: usize,
    ) -> Result<Vec<Approx>, Error> {
        // A payoff below its edge is one above it in −t, and Pₙ(−t) = (−1)ⁿPₙ(t). An edge outside
        // the range leaves all of the range or none of it.
        let (sign, beta) = (self.side.sign(), 0.5 * width);
        let alpha = (sign * (self.edge - a.midpoint(b)) / beta).clamp(-1.0, 1.0);
        let mut integrals = vec![Approx::default(); degree + 1];
        for (amount, power) in [(self.asset, self.power), (self.cash, 0.0)] {
            if amount == 0.0 || alpha == 1.0 {
                continue;
            }
            let rate = sign * power * beta;
            let ln_peak = power * a.midpoint(b) + rate.max(rate * alpha);
            let factor = amount * beta * ln_peak.exp();
            let scaled = scaled_integrals(degree, alpha, rate).map_err(overflow)?;
            let rounding = f64::EPSILON * (factor * scaled[0]).abs() * (1.0 + ln_peak.abs());
            for (n, (integral, u)) in integrals.iter_mut().zip(scaled).enumerate() {
                integral.value += factor * u * if n % 2 == 0 { 1.0 } else { sign };
                integral.error += rounding;
            }
        }
        if integrals[0].value.is_finite() { Ok(integrals) } else { Err(overflow(())) }
    }
}
