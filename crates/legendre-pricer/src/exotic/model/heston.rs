//! A model as Heston's diffusion plus an independent Lévy process.

use crate::Model;

/// The parameters of Heston's model, dv = κ(θ − v)dt + ξ√v dW, and what is added to it.
#[derive(Clone, Debug)]
pub(crate) struct HestonParts {
    pub v0: f64,
    pub kappa: f64,
    pub theta: f64,
    pub xi: f64,
    pub rho: f64,
    /// The sum of the other parts, if there are any. Bates's jumps are among them.
    pub levy: Option<Model>,
}

impl HestonParts {
    /// The parts of Heston's or Bates's model, alone or in a sum with Lévy models.
    pub(crate) fn of(model: &Model) -> Option<Self> {
        let (mut levy, others): (Vec<_>, Vec<_>) =
            model.parts().iter().cloned().partition(|part| part.family().is_levy());
        let [other] = &others[..] else { return None };
        let (&[v0, kappa, theta, xi, rho], jumps) = other.values().split_first_chunk()?;
        match (other.family().name(), jumps) {
            _ if !other.family().is_built_in() => return None,
            ("heston", []) => {}
            ("bates", &[lambda, mu, gamma]) => {
                levy.push(Model::merton(0.0, lambda, mu, gamma).ok()?)
            }
            _ => return None,
        }
        let mut levy = levy.into_iter();
        let levy = match levy.next() {
            Some(first) => Some(levy.try_fold(first, |sum, part| sum.plus(&part)).ok()?),
            None => None,
        };
        Some(Self { v0, kappa, theta, xi, rho, levy })
    }

    /// The Lévy model that this would be if its variance were held at a value.
    pub(crate) fn at_variance(&self, variance: f64) -> Option<Model> {
        let diffusion = Model::black_scholes(variance.sqrt()).ok()?;
        match &self.levy {
            Some(levy) if variance == 0.0 => Some(levy.clone()),
            Some(levy) => diffusion.plus(levy).ok(),
            None => Some(diffusion),
        }
    }

    /// The Lévy model that it is, if its variance never moves.
    pub(crate) fn as_levy(&self) -> Option<Model> {
        let has_drift = self.kappa != 0.0 && self.theta != self.v0;
        let is_still = !has_drift && (self.xi == 0.0 || self.v0 == 0.0);
        is_still.then(|| self.at_variance(self.v0))?
    }
}
