//! What can be asked of a law: (1/2πi) ∫ m(z) e^(−zk) R(z) W(z) dz, up a line in the strip.
//!
//! The kernel R is the transform of a payoff. Each column has its own weight W, which is 1 for a
//! price and is what differentiation brings down for a Greek.

use crate::stress::number::{Ball, Number, Precise, Real};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kernel {
    /// |e^(X − k) − 1|, on one side of k.
    Ramp,
    /// 1, on one side of k.
    Step,
    /// e^(X − k), on one side of k.
    ExponentialStep,
    /// The density at k.
    Point,
}

impl Kernel {
    pub(super) fn at<N: Number>(self, z: N) -> N {
        match self {
            Self::Ramp => (z * (z - 1.0)).recip(),
            Self::Step => z.recip(),
            Self::ExponentialStep => (z - 1.0).recip(),
            Self::Point => 1.0.into(),
        }
    }

    /// Its residues at 0 and 1.
    fn residues(self) -> [f64; 2] {
        match self {
            Self::Ramp => [-1.0, 1.0],
            Self::Step => [1.0, 0.0],
            Self::ExponentialStep => [0.0, 1.0],
            Self::Point => [0.0, 0.0],
        }
    }
}

/// Where the contour belongs.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Side {
    /// Right of both poles, for a payoff above k or a density.
    Above,
    /// Left of both, for a payoff below k.
    Below,
    /// Between them, for a call less the forward.
    Between,
}

/// W(z) = `constant` + `linear` z + `quadratic` z(z − 1) + ∂ ln m/∂`variable`.
#[derive(Clone, Copy)]
pub(super) struct Weight<R> {
    pub(super) constant: Ball<R>,
    pub(super) linear: Ball<R>,
    pub(super) quadratic: Ball<R>,
    pub(super) variable: Option<usize>,
    /// Whether W is 1, as for every price.
    pub(super) is_one: bool,
}

impl<R: Real> Weight<R> {
    /// W(z) without its derivative.
    #[inline]
    pub(super) fn at(&self, z: Ball<R>) -> Ball<R> {
        if self.linear.is_zero() && self.quadratic.is_zero() {
            return self.constant;
        }
        self.constant + z * (self.linear + (z - 1.0) * self.quadratic)
    }
}

/// One result: `scale` times the integral with one weight.
#[derive(Clone, Copy)]
pub(crate) struct Column {
    pub(super) scale: Precise,
    /// The weight's `constant`, `linear` and `quadratic`.
    pub(super) polynomial: [Precise; 3],
    pub(super) variable: Option<usize>,
    /// The error that would do. With 0, the result is as sharp as the effort allows.
    pub(super) aim: f64,
}

impl Column {
    pub(crate) fn new(scale: Precise, polynomial: [Precise; 3], aim: f64) -> Self {
        Self { scale, polynomial, variable: None, aim }
    }

    /// The column whose weight is 1.
    pub(crate) fn plain(scale: Precise, aim: f64) -> Self {
        Self::new(scale, [1.0, 0.0, 0.0].map(Precise::from), aim)
    }

    /// This column, with the derivative of ln m in a variable added to its weight.
    pub(crate) fn with_slope(self, variable: usize) -> Self {
        Self { variable: Some(variable), ..self }
    }

    pub(super) fn weight<R: Real>(&self) -> Weight<R> {
        let [constant, linear, quadratic] = self.polynomial.map(Ball::narrow);
        let is_one = [constant - 1.0, linear, quadratic].iter().all(|rest| rest.is_zero())
            && self.variable.is_none();
        Weight { constant, linear, quadratic, variable: self.variable, is_one }
    }
}

#[derive(Clone)]
pub(crate) struct Integral {
    pub(crate) kernel: Kernel,
    pub(crate) side: Side,
    pub(crate) k: Precise,
    pub(crate) columns: Vec<Column>,
}

impl Integral {
    /// The results, from the integrals along a contour that crosses the real axis at α.
    ///
    /// Moving it to where it belongs picks up residues. Every derivative of ln m is 0 at the poles.
    pub(super) fn finish(&self, alpha: f64, integrals: &[Precise]) -> Vec<Precise> {
        let (home, sign) = match (self.side, self.kernel) {
            (Side::Above, _) => (2.0, 1.0),
            (Side::Between, _) => (0.5, 1.0),
            (Side::Below, Kernel::Ramp) => (-1.0, 1.0),
            (Side::Below, _) => (-1.0, -1.0),
        };
        let [at_zero, at_one] = [0, 1].map(|pole| {
            let crossings = f64::from(home > pole as f64) - f64::from(alpha > pole as f64);
            crossings * self.kernel.residues()[pole]
        });
        let at_one = if at_one == 0.0 { Ball::ZERO } else { (-self.k).exp() * at_one };
        let finish = |(column, &integral): (&Column, &Precise)| {
            let [constant, linear, _] = column.polynomial;
            (integral + constant * at_zero + (constant + linear) * at_one) * column.scale * sign
        };
        self.columns.iter().zip(integrals).map(finish).collect()
    }

    /// Whether every result is within its aim.
    pub(super) fn is_met_by(&self, results: &[Precise]) -> bool {
        let is_met = |(column, result): (&Column, &Precise)| result.radius.to_f64() <= column.aim;
        self.columns.iter().zip(results).all(is_met)
    }
}

/// Keeps the sharper of two values of each result.
pub(super) fn keep_sharper(best: &mut [Precise], others: &[Precise]) {
    for (best, other) in best.iter_mut().zip(others) {
        if other.radius < best.radius {
            *best = *other;
        }
    }
}
