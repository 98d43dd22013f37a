//! The weighted errors of a model against the quotes, and their derivatives.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use legendre_pricer::Model;
use nalgebra::{DMatrix, DVector};

use crate::loss::Loss;
use crate::quote::Quote;
use crate::smile::{Request, Smile, Value};
use crate::unit_option::UnitOption;

/// A pricing that takes more samples than this counts as more than one. Under Heston's model, an expiry of
/// an index chain takes about 170.
const SAMPLES_PER_PRICING: f64 = 256.0;

/// A quote as the loss sees it.
#[derive(Clone, Copy)]
struct Target {
    option: UnitOption,
    vol: f64,
    price: f64,
    vega: f64,
    /// The factor on its error, which is in volatility or in the price of `option`.
    factor: f64,
}

/// The quotes of positive weight, ordered by maturity.
pub(crate) struct Objective {
    loss: Loss,
    targets: Vec<Target>,
    smiles: Vec<Smile>,
    /// The loss if every volatility were off by 1, to first order.
    sensitivity: f64,
}

/// The weighted errors at one model.
pub(crate) struct Residuals {
    pub(crate) values: DVector<f64>,
    pub(crate) jacobian: DMatrix<f64>,
    /// How far the pricer's errors may have moved the loss.
    pub(crate) noise: f64,
    /// The uniform error in volatility that would give the same loss.
    pub(crate) vol_error: f64,
}

impl Residuals {
    pub(crate) fn loss(&self) -> f64 {
        self.values.norm_squared()
    }
}

impl Objective {
    /// `factors` multiply the quotes' errors, and some are positive.
    pub(crate) fn new(quotes: &[Quote], factors: &[f64], loss: Loss) -> Self {
        let largest_unit = quotes.iter().map(Quote::unit).fold(0.0, f64::max);
        let weighted = quotes.iter().zip(factors).filter(|(_, factor)| **factor > 0.0);
        let targets = weighted.map(|(quote, factor)| {
            let (option, vol) = (quote.option(), quote.vol());
            let unit = if loss == Loss::Price { quote.unit() / largest_unit } else { 1.0 };
            let (price, vega) = (option.price(vol), option.vega(vol));
            Target { option, vol, price, vega, factor: factor * unit }
        });
        let mut targets: Vec<Target> = targets.collect();
        targets.sort_by(|a, b| a.option.order(b.option));
        Self::of(targets, loss)
    }

    fn of(targets: Vec<Target>, loss: Loss) -> Self {
        let by_maturity = targets.chunk_by(|a, b| a.option.maturity() == b.option.maturity());
        let smiles =
            by_maturity.map(|targets| Smile::new(targets.iter().map(|t| (t.option, t.vega))));
        let slope = |target: &Target| if loss == Loss::Price { target.vega } else { 1.0 };
        let sensitivity: f64 = targets.iter().map(|t| (t.factor * slope(t)).powi(2)).sum();
        Self {
            loss,
            smiles: smiles.collect(),
            sensitivity: sensitivity.max(f64::MIN_POSITIVE),
            targets,
        }
    }

    /// At most `count` of the quotes, evenly spread over maturities and strikes.
    pub(crate) fn sample(&self, count: usize) -> Self {
        let stride = self.len().div_ceil(count);
        Self::of(self.targets.iter().copied().skip(stride / 2).step_by(stride).collect(), self.loss)
    }

    pub(crate) fn loss(&self) -> Loss {
        self.loss
    }

    pub(crate) fn len(&self) -> usize {
        self.targets.len()
    }

    /// The loss if every volatility were off by `error`.
    pub(crate) fn loss_at_vol_error(&self, error: f64) -> f64 {
        self.sensitivity * error * error
    }

    /// The residuals, good to about `accuracy` in volatility, or `None` if pricing fails. The
    /// Jacobian has a column for each parameter in `slopes`, times the factor there.
    ///
    /// With them is the work that they took, in the unit of
    /// [`with_work_limit`](crate::Calibration::with_work_limit).
    pub(crate) fn residuals(
        &self,
        model: &Model,
        slopes: &[(usize, f64)],
        accuracy: f64,
    ) -> (Option<Residuals>, u64) {
        let tally = &AtomicU64::new(0);
        let request = Request { model, kind: self.loss, accuracy, slopes, tally };
        let residuals = self.evaluate(request);
        let pricings = (self.smiles.len() * (1 + slopes.len())) as f64;
        // The middle maturity stands for all, since a model that is solved numerically must choose its
        // grid to tell its cost.
        let cost = self.smiles[self.smiles.len() / 2].cost(request);
        let pricings = pricings.max(tally.load(Relaxed) as f64 / SAMPLES_PER_PRICING);
        (residuals, (cost * pricings).ceil() as u64)
    }

    fn evaluate(&self, request: Request) -> Option<Residuals> {
        let slopes = request.slopes;
        let mut values = Vec::with_capacity(self.len());
        let mut gradients = Vec::with_capacity(self.len() * slopes.len());
        for smile in &self.smiles {
            smile.evaluate(request, &mut values, &mut gradients)?;
        }

        let mut noise = 0.0;
        let residuals = self.targets.iter().zip(values).map(|(target, Value { value, error })| {
            let market = if self.loss == Loss::Price { target.price } else { target.vol };
            let (residual, error) = (target.factor * (value - market), target.factor * error);
            noise += error * (2.0 * residual.abs() + error);
            residual
        });
        let values = DVector::from_iterator(self.len(), residuals);
        let jacobian = DMatrix::from_fn(self.len(), slopes.len(), |row, column| {
            self.targets[row].factor * gradients[row * slopes.len() + column]
        });
        let vol_error = values.norm() / self.sensitivity.sqrt();
        let is_finite = (vol_error + noise + jacobian.norm_squared()).is_finite();
        is_finite.then_some(Residuals { values, jacobian, noise, vol_error })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Expiry;

    /// Far enough out that most of these models price the wings under 10⁻²⁰.
    const STRIKES: [f64; 8] = [0.4, 0.7, 0.9, 1.0, 1.05, 1.15, 1.3, 1.6];
    const BUMP: f64 = 1e-4;

    #[test]
    fn the_jacobian_matches_central_differences_in_the_wings_too() {
        let models = [
            "black-scholes sigma=0.2",
            "heston v0=0.02 kappa=2 theta=0.05 xi=0.4 rho=-0.9",
            "kou sigma=0.1 lambda=0.5 p=0.1 eta1=150 eta2=5",
            "nig alpha=60 beta=-55 delta=0.2",
            "cgmy c=0.0096 g=0.01 m=900 y=1.7",
        ];
        let expiries = [0.07, 1.0].map(|maturity| Expiry::new(maturity, 1.0, 1.0).unwrap());
        let quotes =
            expiries.map(|expiry| STRIKES.map(|k| Quote::from_vol(expiry, k, 0.5).unwrap()));
        let objective = Objective::new(quotes.as_flattened(), &[1.0; 16], Loss::Vol);
        for model in models.map(|text| text.parse::<Model>().unwrap()) {
            let slopes: Vec<_> = model.values().iter().copied().enumerate().collect();
            let jacobian = objective.residuals(&model, &slopes, 1e-6).0.unwrap().jacobian;
            for (i, column) in jacobian.column_iter().enumerate() {
                let [up, down] = [BUMP, -BUMP].map(|bump| {
                    let mut values = model.values().to_vec();
                    values[i] *= 1.0 + bump;
                    let bumped = model.family().model(&values).unwrap();
                    objective.residuals(&bumped, &[], 1e-11).0.unwrap().values
                });
                let miss = (up - down) / (2.0 * BUMP) - column;
                assert!(miss.amax() < 1e-4, "{model}, parameter {i}: {miss} {column}");
            }
        }
    }
}
