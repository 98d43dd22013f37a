//! Turning the end of a search into a [`Fit`].

use std::sync::atomic::AtomicU64;

use legendre_pricer::Model;

use crate::fit::{Fit, FittedParameter, Residual, Status};
use crate::loss::{Loss, Weights};
use crate::objective::Objective;
use crate::quote::Quote;
use crate::search::{Descent, Space};
use crate::smile::{Request, Smile};
use crate::uncertainty::standard_errors;

/// The accuracy asked of the reported volatilities, which keeps them within 10⁻⁸.
const ACCURACY: f64 = 1e-9;

/// The fit at the end of `descent` on `objective`, unless it cannot be priced.
pub(crate) fn fit(
    quotes: &[Quote],
    objective: &Objective,
    weights: Weights,
    space: &Space,
    descent: Descent,
) -> Option<Fit> {
    let model = space.model(&descent.x).ok()?;
    Some(Fit {
        parameters: parameters(&model, objective.len(), space, &descent),
        residuals: residuals(&model, quotes)?,
        converged: descent.converged,
        is_cut_short: descent.is_cut_short,
        iterations: descent.steps,
        loss: objective.loss(),
        weights,
        weighted_error: (descent.loss / objective.loss_at_vol_error(1.0)).sqrt(),
        model,
    })
}

fn parameters(
    model: &Model,
    quotes: usize,
    space: &Space,
    descent: &Descent,
) -> Vec<FittedParameter> {
    let mut parameters = FittedParameter::all_fixed(model);
    let slopes = space.slopes(model);
    let mut free = Vec::new();
    for (axis, &(i, _)) in slopes.iter().enumerate() {
        parameters[i].status = space.status(&descent.x, axis);
        if parameters[i].status == Status::Free {
            free.push(axis);
        }
    }
    if quotes > free.len() {
        let degrees_of_freedom = quotes - free.len();
        let variance = descent.loss / degrees_of_freedom as f64;
        let curvature = descent.curvature.select_rows(&free).select_columns(&free);
        for (&axis, error) in free.iter().zip(standard_errors(curvature, variance)) {
            let (i, slope) = slopes[axis];
            parameters[i].standard_error = error.map(|error| error * slope);
            parameters[i].degrees_of_freedom = degrees_of_freedom;
        }
    }
    parameters
}

fn residuals(model: &Model, quotes: &[Quote]) -> Option<Vec<Residual>> {
    let mut residuals: Vec<_> =
        quotes.iter().map(|&quote| Residual { quote, model_vol: 0.0, model_price: 0.0 }).collect();
    let tally = &AtomicU64::new(0);
    let request = Request { model, kind: Loss::Vol, accuracy: ACCURACY, slopes: &[], tally };
    let maturity = |residual: &Residual| residual.quote.expiry().maturity();
    let mut sorted: Vec<&mut Residual> = residuals.iter_mut().collect();
    sorted.sort_by(|a, b| a.quote.option().order(b.quote.option()));
    for expiry in sorted.chunk_by_mut(|a, b| maturity(a) == maturity(b)) {
        let with_vega = |quote: Quote| (quote.option(), quote.option().vega(quote.vol()));
        let smile = Smile::new(expiry.iter().map(|residual| with_vega(residual.quote)));
        let mut vols = Vec::new();
        smile.evaluate(request, &mut vols, &mut Vec::new())?;
        for (residual, vol) in expiry.iter_mut().zip(vols) {
            residual.model_vol = vol.value;
            residual.model_price = residual.quote.unit() * residual.quote.option().price(vol.value);
        }
    }
    Some(residuals)
}
