//! Numbers with their errors, and the errors to aim for.

use charfn_simd::{Block, LANES};

/// A computed number, and how far it may be from the exact one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Approx {
    /// The number.
    pub value: f64,
    /// At least |value − exact|. It is infinite or NaN where nothing is known.
    pub error: f64,
}

/// Eight numbers with their errors, as vector kernels load them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ApproxBlock {
    /// The numbers.
    pub value: Block,
    /// Their errors.
    pub error: Block,
}

impl ApproxBlock {
    /// Numbers of which nothing is known.
    pub(crate) const UNKNOWN: Self = Self { value: [0.0; LANES], error: [f64::INFINITY; LANES] };

    #[inline]
    pub(crate) fn get(&self, lane: usize) -> Approx {
        Approx { value: self.value[lane], error: self.error[lane] }
    }
}

/// The absolute errors to aim for. A result states the error that it really has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Targets {
    /// For the first column of results: the integral itself.
    pub value: f64,
    /// For each other column: its derivatives.
    pub derivative: f64,
}

impl Targets {
    /// The same target for every column.
    #[inline]
    pub const fn all(target: f64) -> Self {
        Self { value: target, derivative: target }
    }

    #[inline]
    pub(crate) fn of(self, column: usize) -> f64 {
        if column == 0 { self.value } else { self.derivative }
    }

    #[inline]
    pub(crate) fn map(self, f: impl Fn(f64) -> f64) -> Self {
        Self { value: f(self.value), derivative: f(self.derivative) }
    }

    #[inline]
    pub(crate) fn scaled(self, factor: f64) -> Self {
        self.map(|target| target * factor)
    }
}
