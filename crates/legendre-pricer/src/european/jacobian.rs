//! Prices with the slopes that a search for a best fit needs.

use legendre_fourier::{EvenSum, Multiplier};

use super::assemble::assemble;
use super::exposure::Kind;
use super::pricer::Pricer;
use super::setting::Setting;
use super::solve::are_alike;
use crate::error::Outcome;
use crate::{Contract, Error, Estimate, Greek};

impl Pricer<'_> {
    /// The price of each contract, and for each in turn its derivative in the parameters at these positions.
    ///
    /// The derivatives have no stated error. They are as a rule those of the very sums that give the prices,
    /// which is what a least-squares search needs, at about half the cost of [`gradients`](Self::gradients).
    /// One that is not known is NaN.
    ///
    /// # Panics
    ///
    /// If the model has no parameter at one of the positions.
    pub fn prices_with_slopes(
        &self,
        contracts: &[Contract],
        parameters: &[usize],
    ) -> (Vec<Result<Estimate, Error>>, Vec<f64>) {
        assert!(
            parameters.iter().all(|&index| index < self.model.values().len()),
            "the model lacks a parameter"
        );
        let greeks: Vec<_> = parameters.iter().copied().map(Greek::Parameter).collect();
        self.of_one_sum(contracts, &greeks).unwrap_or_else(|| {
            let (outcomes, slope) = (self.solve(contracts, &greeks, self.tolerance), |found| {
                Estimate::best(found).map_or(f64::NAN, Estimate::value)
            });
            let rows = || outcomes.chunks_exact(1 + greeks.len());
            (
                rows().map(|row| row[0]).collect(),
                rows().flat_map(|row| &row[1..]).copied().map(slope).collect(),
            )
        })
    }

    /// The same, if one even sum meets the tolerance of every price.
    fn of_one_sum(
        &self,
        contracts: &[Contract],
        greeks: &[Greek],
    ) -> Option<(Vec<Outcome>, Vec<f64>)> {
        let shape = contracts.first()?.payoff().shape();
        // A quanto's parameters move its forward too.
        let is_usual = !greeks.is_empty() && !matches!(self.exposure.kind, Kind::Quanto { .. });
        if !is_usual || !self.streams(shape, self.tolerance) || !are_alike(contracts, shape) {
            return None;
        }
        let slopes = greeks.iter().map(|&greek| self.multiplier(greek).0);
        let multipliers: Vec<_> = [Multiplier::ONE].into_iter().chain(slopes).collect();
        let setting = self.setting(self.law(), &multipliers, &[1.0], self.tolerance);
        let (strikes, target) = (setting.strikes(contracts), setting.shared_targets(shape).value);
        let mut sum = EvenSum::new();
        setting
            .integrand(shape)
            .sample_evenly(strikes.points.extent(), target, &mut sum)
            .then_some(())?;

        // ln m is 0 at both poles, so a parameter has no residue.
        let inversion = sum.invert(&strikes.points);
        let mut slopes = Vec::with_capacity(contracts.len() * greeks.len());
        for (row, contract) in contracts.iter().enumerate() {
            let sign = if shape.flips_below() { contract.payoff().side().sign() } else { 1.0 };
            let unit = sign * setting.carry.unit(shape);
            slopes.extend(
                (1..=greeks.len()).map(|column| unit * inversion.integral(row, column).value),
            );
        }
        let prices = Setting { multipliers: &multipliers[..1], ..setting };
        let (outcomes, all_met) = assemble(&prices, &strikes, inversion.into_first_column());
        (all_met && slopes.iter().all(|slope| slope.is_finite())).then_some((outcomes, slopes))
    }
}
