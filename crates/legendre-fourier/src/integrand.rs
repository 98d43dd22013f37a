//! What is integrated: a source, a shape's transform, and one multiplier for each result.

use std::fmt;

use charfn_simd::{Block, ComplexBlock, LANES};

use crate::shape::Shape;
use crate::source::Source;

/// A factor M(z) under the integral, which gives one column of results.
///
/// Differentiating an expectation multiplies its integrand: by z for a shift of X, and by the
/// derivative of ln m for a variable of the source.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Multiplier {
    pub(crate) constant: f64,
    pub(crate) linear: f64,
    pub(crate) quadratic: f64,
    /// A variable of the source, and the weight of the derivative of ln m in it.
    pub(crate) derivative: Option<(usize, f64)>,
}

impl Multiplier {
    /// M = 1, for the expectation itself.
    pub const ONE: Self = Self::polynomial(1.0, 0.0, 0.0);
    /// M = 0.
    pub const ZERO: Self = Self::polynomial(0.0, 0.0, 0.0);

    /// M = `constant` + `linear` z + `quadratic` z(z − 1).
    pub const fn polynomial(constant: f64, linear: f64, quadratic: f64) -> Self {
        Self { constant, linear, quadratic, derivative: None }
    }

    /// This polynomial plus `weight` times the derivative of ln m in one of the source's variables.
    #[must_use]
    pub const fn with_derivative(self, variable: usize, weight: f64) -> Self {
        Self { derivative: Some((variable, weight)), ..self }
    }

    /// Whether it involves a derivative of the source.
    pub fn has_derivative(self) -> bool {
        self.derivative.is_some()
    }

    /// M at z = 0 and z = 1, where ln m is 0 whatever the variables.
    #[inline]
    pub fn at_poles(self) -> [f64; 2] {
        [self.constant, self.constant + self.linear]
    }

    /// The sizes of the terms of those two, which set their rounding errors.
    #[inline]
    pub fn sizes_at_poles(self) -> [f64; 2] {
        [self.constant.abs(), self.constant.abs() + self.linear.abs()]
    }
}

/// The expectation of a [`Shape`] and its derivatives, as integrals along a line z = α + iω:
///
/// I(k) = (1/2π) ∫ m(z) R(z) M(z) e<sup>(s − z)k</sup> dω.
///
/// With α right of both poles of R, this is the expectation above k. Elsewhere it lacks some
/// residues, which an [`Inversion`](crate::Inversion) tells.
///
/// The source must have m(0) = m(1) = 1, which shifting X arranges wherever m(1) is finite.
/// [`expectations`](Self::expectations) checks that and adds the residues. The other methods take it on trust.
#[derive(Clone, Copy)]
pub struct Integrand<'a> {
    pub(crate) source: &'a dyn Source,
    pub(crate) strip: (f64, f64),
    pub(crate) shape: Shape,
    pub(crate) multipliers: &'a [Multiplier],
    /// Every column has the further factor (−z) to this power.
    pub(crate) order: u32,
}

impl fmt::Debug for Integrand<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Integrand").field("shape", &self.shape).finish_non_exhaustive()
    }
}

impl<'a> Integrand<'a> {
    /// The integrand with one column of results, the expectation.
    #[inline]
    pub fn new(source: &'a dyn Source, shape: Shape) -> Self {
        Self { source, strip: source.strip(), shape, multipliers: &[Multiplier::ONE], order: 0 }
    }

    /// The integrand with a column for each multiplier. All columns share the samples.
    ///
    /// # Panics
    ///
    /// Unless the first is [`Multiplier::ONE`], and each derivative is in a variable of the source.
    #[inline]
    #[must_use]
    pub fn with_multipliers(self, multipliers: &'a [Multiplier]) -> Self {
        assert!(multipliers.first() == Some(&Multiplier::ONE), "the first multiplier must be 1");
        let mut derivatives = multipliers.iter().filter_map(|multiplier| multiplier.derivative);
        assert!(
            derivatives.all(|(variable, _)| variable < self.source.variables()),
            "the source lacks a variable"
        );
        Self { multipliers, ..self }
    }

    pub(crate) fn columns(&self) -> usize {
        self.multipliers.len()
    }

    pub(crate) fn has_derivatives(&self) -> bool {
        self.columns() > 1
    }

    /// How many derivatives of ln m each sample carries.
    pub(crate) fn variables(&self) -> usize {
        let needed = self.multipliers.iter().any(|multiplier| multiplier.has_derivative());
        if needed { self.source.variables() } else { 0 }
    }

    /// The distance from α to the nearest of 0, 1 and the strip's edges.
    pub(crate) fn clearance(&self, alpha: f64) -> f64 {
        alpha.abs().min((alpha - 1.0).abs()).min(self.strip.1 - alpha).min(alpha - self.strip.0)
    }

    /// The sum of the sizes of the derivatives of ln m at real points; 0 if none is wanted.
    pub(crate) fn gradient_sizes(&self, alphas: Block) -> Block {
        if self.variables() == 0 {
            return [0.0; LANES];
        }
        let points = [ComplexBlock { re: alphas, im: [0.0; LANES] }];
        let mut gradients = vec![ComplexBlock::default(); self.variables()];
        self.source.sample_with_gradients(&points, &mut [ComplexBlock::default()], &mut gradients);
        std::array::from_fn(|lane| gradients.iter().map(|slope| slope.re[lane].abs()).sum())
    }
}
