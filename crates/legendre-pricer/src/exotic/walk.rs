//! The log-price as a Lévy process, in the measure and direction that make the payoff a bounded put.

use charfn_models::Law;
use charfn_simd::ComplexBlock;
use num_complex::Complex64;

use crate::{Error, Market, Model};

/// Whose units the price is counted in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Numeraire {
    Cash,
    Share,
}

/// Yₜ = ±ln(Sₜ/S₀) under a numeraire's measure, with exponent ψ(z) = ln E e^(zY₁).
#[derive(Clone, Copy, Debug)]
pub(super) struct Walk<'a> {
    law: Law<'a>,
    sign: f64,
    /// Where the measure puts z = 0 on the model's axis: 0 for cash, 1 for shares.
    tilt: f64,
    carry: f64,
    /// The yield of the numeraire, which discounts the price.
    pub rate: f64,
    /// The yield of the other asset.
    pub dividend: f64,
}

impl<'a> Walk<'a> {
    pub(super) fn new(
        model: &'a Model,
        market: &Market,
        numeraire: Numeraire,
        sign: f64,
    ) -> Result<Self, Error> {
        let (Ok(law), true) = (model.at(1.0), model.family().is_levy()) else {
            return Err(Error::Unsupported {
                reason: "early exercise and barriers need a Lévy model, with independent returns; \
                         Heston and Bates have none",
            });
        };
        let (tilt, rate, dividend) = match numeraire {
            Numeraire::Cash => (0.0, market.rate(), market.dividend()),
            Numeraire::Share => (1.0, market.dividend(), market.rate()),
        };
        let carry = sign * (market.rate() - market.dividend());
        Ok(Self { law, sign, tilt, carry, rate, dividend })
    }

    /// From a value and its two derivatives in Y, those in the spot: V, S∂V/∂S and S²∂²V/∂S², all
    /// in units of the numeraire.
    pub(super) fn in_spot(&self, [value, first, second]: [f64; 3]) -> [f64; 3] {
        let slope = self.sign * first;
        [value, self.tilt * value + slope, second + (2.0 * self.tilt - 1.0) * slope]
    }

    /// ψ at each point.
    pub(super) fn exponents(&self, points: &[ComplexBlock]) -> Vec<ComplexBlock> {
        let to_model = |z: &ComplexBlock| ComplexBlock {
            re: z.re.map(|re| self.tilt + self.sign * re),
            im: z.im.map(|im| self.sign * im),
        };
        let mut logs = vec![ComplexBlock::default(); points.len()];
        self.law.sample(&points.iter().map(to_model).collect::<Vec<_>>(), &mut logs);
        for (log, z) in logs.iter_mut().zip(points) {
            log.re = std::array::from_fn(|lane| log.re[lane] + self.carry * z.re[lane]);
            log.im = std::array::from_fn(|lane| log.im[lane] + self.carry * z.im[lane]);
        }
        logs
    }

    /// ψ at `N` points, a whole number of blocks.
    pub(super) fn exponents_at<const N: usize>(&self, points: [Complex64; N]) -> [Complex64; N] {
        let logs = self.exponents(&ComplexBlock::pack(&points));
        std::array::from_fn(|i| logs[i / charfn_simd::LANES].get(i % charfn_simd::LANES))
    }

    /// What must be added to Re ψ(iω) to make it non-increasing in ω.
    pub(super) fn revival(&self, omega: f64) -> f64 {
        self.law.revival(self.tilt, omega)
    }

    /// How far ψ is finite along the real axis, in a direction of ±1.
    pub(super) fn edge(&self, direction: f64) -> f64 {
        let strip = self.law.strip();
        if direction * self.sign > 0.0 {
            strip.upper() - self.tilt
        } else {
            self.tilt - strip.lower()
        }
    }
}
