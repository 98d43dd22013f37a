//! What is being inverted: a law, a payoff's transform, and one multiplier for each result.

use charfn_models::{Law, Strip};
use charfn_simd::{Block, ComplexBlock, LANES, Number};

use crate::Payoff;

/// The Fourier transform R(z) of a payoff, the same for its call and its put.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Transform {
    /// 1/z(z − 1).
    Vanilla,
    /// 1/z.
    Cash,
    /// 1/(z − 1).
    Asset,
}

impl Transform {
    pub(crate) const ALL: [Self; 3] = [Self::Vanilla, Self::Cash, Self::Asset];

    #[inline]
    pub(crate) fn of(payoff: Payoff) -> Self {
        match payoff {
            Payoff::Call | Payoff::Put => Self::Vanilla,
            Payoff::DigitalCall | Payoff::DigitalPut => Self::Cash,
            Payoff::AssetCall | Payoff::AssetPut => Self::Asset,
        }
    }

    /// Its call, or its put.
    pub(crate) fn payoff(self, is_call: bool) -> Payoff {
        let [put, call] = match self {
            Self::Vanilla => [Payoff::Put, Payoff::Call],
            Self::Cash => [Payoff::DigitalPut, Payoff::DigitalCall],
            Self::Asset => [Payoff::AssetPut, Payoff::AssetCall],
        };
        if is_call { call } else { put }
    }

    #[inline(always)]
    pub(super) fn at<Z: Number>(self, z: Z) -> Z {
        match self {
            Self::Vanilla => z * (z - 1.0),
            Self::Cash => z,
            Self::Asset => z - 1.0,
        }
        .recip()
    }

    /// |R(α + iω)|.
    #[inline]
    pub(super) fn modulus(self, alpha: f64, omega: f64) -> f64 {
        let from = |pole: f64| (alpha - pole).powi(2) + omega * omega;
        let square = match self {
            Self::Vanilla => from(0.0) * from(1.0),
            Self::Cash => from(0.0),
            Self::Asset => from(1.0),
        };
        square.sqrt().recip()
    }

    /// The residues at z = 0 and z = 1.
    pub(crate) fn residues(self) -> [f64; 2] {
        match self {
            Self::Vanilla => [-1.0, 1.0],
            Self::Cash => [1.0, 0.0],
            Self::Asset => [0.0, 1.0],
        }
    }
}

/// M(z) = `constant` + `linear` z + `quadratic` z(z − 1) + a multiple of one derivative of ln m.
///
/// The price is F^z K^(1−z) m(z) under the integral, so differentiating it multiplies the integrand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Multiplier {
    pub(crate) constant: f64,
    pub(crate) linear: f64,
    pub(crate) quadratic: f64,
    /// The index of a parameter, or the index after the last for the maturity, and its weight.
    pub(crate) derivative: Option<(usize, f64)>,
}

impl Multiplier {
    pub(crate) const ZERO: Self =
        Self { constant: 0.0, linear: 0.0, quadratic: 0.0, derivative: None };
    pub(crate) const ONE: Self = Self { constant: 1.0, ..Self::ZERO };

    /// M at z = 0 and z = 1, where ln m is 0 whatever the parameters.
    pub(crate) fn at_poles(self) -> [f64; 2] {
        [self.constant, self.constant + self.linear]
    }

    /// The sizes of the terms of those two, which set their rounding errors.
    pub(crate) fn sizes_at_poles(self) -> [f64; 2] {
        [self.constant.abs(), self.constant.abs() + self.linear.abs()]
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Integrand<'a> {
    pub(crate) law: Law<'a>,
    pub(crate) strip: Strip,
    pub(crate) transform: Transform,
    /// The price's multiplier, 1, and then those of the Greeks.
    pub(crate) multipliers: &'a [Multiplier],
}

impl Integrand<'_> {
    pub(super) fn columns(&self) -> usize {
        self.multipliers.len()
    }

    pub(super) fn has_greeks(&self) -> bool {
        self.columns() > 1
    }

    /// How many derivatives of ln m each sample carries.
    pub(super) fn derivatives(&self) -> usize {
        if self.has_greeks() { self.law.model().values().len() + 1 } else { 0 }
    }

    /// s − α: the slope in k of the logarithm of the damping factor.
    #[inline]
    pub(crate) fn exponent(&self, alpha: f64) -> f64 {
        f64::from(self.transform != Transform::Cash) - alpha
    }

    /// The distance from α to the nearest pole of R or edge of the strip.
    pub(super) fn clearance(&self, alpha: f64) -> f64 {
        alpha
            .abs()
            .min((alpha - 1.0).abs())
            .min(self.strip.upper() - alpha)
            .min(alpha - self.strip.lower())
    }

    /// ln m at real points, and the sum of the sizes of its derivatives there (0 for prices alone).
    pub(super) fn on_real_axis(&self, points: Block) -> (Block, Block) {
        let points = [ComplexBlock { re: points, im: [0.0; LANES] }];
        let mut logs = [ComplexBlock::default()];
        if !self.has_greeks() {
            self.law.sample(&points, &mut logs);
            return (logs[0].re, [0.0; LANES]);
        }
        let mut gradients = vec![ComplexBlock::default(); self.derivatives()];
        self.law.sample_with_gradients(&points, &mut logs, &mut gradients);
        (
            logs[0].re,
            std::array::from_fn(|lane| gradients.iter().map(|slope| slope.re[lane].abs()).sum()),
        )
    }

    /// ln|m(α + iω)| at some frequencies, and the relative error to allow for in m there.
    pub(super) fn survey(&self, alpha: f64, frequencies: Block) -> (Block, Block) {
        /// The model's own estimate is typical of the worst error, not above it.
        const MARGIN: f64 = 2.0;
        let points = [ComplexBlock { re: [alpha; LANES], im: frequencies }];
        let (mut logs, mut errors) = ([ComplexBlock::default()], [Block::default()]);
        self.law.sample_with_errors(&points, &mut logs, &mut errors);
        (logs[0].re, errors[0].map(|error| MARGIN * error))
    }
}
